// The page as a user finds their way on it. Every test also fails on an uncaught error, on a
// complaint of the browser, and on a request to another host.

import { test as base, expect, type Locator, type Page } from "@playwright/test";

export { expect };

export class Playground {
  readonly page: Page;
  readonly editor: Locator;
  readonly secondEditor: Locator;
  readonly panel: Locator;
  /** The badge and the message of the panel's first card. */
  readonly verdict: Locator;
  readonly notice: Locator;

  constructor(page: Page) {
    this.page = page;
    this.editor = page.getByRole("textbox", { name: "Source", exact: true });
    this.secondEditor = page.getByRole("textbox", { name: "Second source" });
    this.panel = page.getByRole("tabpanel");
    this.verdict = this.panel.locator("[aria-busy=false] h3").first();
    this.notice = page.getByRole("alert");
  }

  button(name: string): Locator {
    return this.page.getByRole("button", { name, exact: true });
  }

  async show(tab: string): Promise<void> {
    await this.page.getByRole("tab", { name: tab }).click();
  }

  async pick(example: string): Promise<void> {
    await this.button("Examples").click();
    await this.page.getByRole("dialog").getByRole("button", { name: example }).click();
  }

  /** Pastes over all of an editor's text. */
  async write(text: string, editor = this.editor): Promise<void> {
    await editor.press("ControlOrMeta+a");
    await editor.evaluate((element, text) => {
      const clipboardData = new DataTransfer();
      clipboardData.setData("text/plain", text);
      element.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
    }, text);
  }

  async open(name: string, content: string | Buffer): Promise<void> {
    const chooser = this.page.waitForEvent("filechooser");
    await this.button("Open…").first().click();
    await (await chooser).setFiles({ name, mimeType: "text/plain", buffer: Buffer.from(content) });
  }

  async ask(words: string): Promise<void> {
    await this.show("Questions");
    await this.page.getByRole("textbox", { name: "Question" }).fill(words);
    await this.page.keyboard.press("Enter");
  }

  /** What is selected in the editor that has the keyboard. */
  selection(): Promise<string> {
    return this.page.evaluate(() => String(getSelection()));
  }
}

export const test = base.extend<{ playground: Playground }>({
  playground: async ({ page, context, baseURL }, use) => {
    const faults: string[] = [];
    context.on("weberror", (fault) => faults.push(String(fault.error())));
    context.on("console", (message) => faults.push(message.text()));
    context.on("request", (request) => {
      if (!request.url().startsWith(`${baseURL}/`)) faults.push(request.url());
    });
    await page.goto("/");
    await use(new Playground(page));
    expect(faults).toEqual([]);
  },
});
