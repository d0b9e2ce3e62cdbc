import { readdirSync, readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { expect, test } from "./playground";

/** It has too many states to search, and this formula is about them all. */
const VAST = "pl p (1000000000)\npl r (1000000000)\ntr t p*2 r*3 -> q\ntr u q*2 -> p*3 r*5\n";
const ABOUT_ALL = "satisfies 'X max= [-]X; X'";

test("a long question shows its work, spares the page, and stops", async ({ playground, page }) => {
  await playground.write(VAST);
  await playground.ask(ABOUT_ALL);
  await expect(page.getByRole("status")).toHaveText("Working…");
  await playground.editor.press("ControlOrMeta+Home");
  await page.keyboard.type("net vast\n");
  await playground.button("Stop").click();
  await expect(page.getByRole("status")).toContainText("Stopped");
  await expect(playground.editor).toContainText("net vastpl p (1000000000)");

  await playground.button("Start again").click();
  await expect(page.getByRole("status")).toHaveText("Working…");
  await playground.button("Is it safe?").click();
  await expect(playground.verdict).toContainText(/^no/);
});

test("an unknown offers a longer search", async ({ playground, page }) => {
  // Far fewer steps keep this short.
  await page.evaluate(() => {
    const post = Worker.prototype.postMessage;
    Worker.prototype.postMessage = function (job: { request: string }) {
      const request = JSON.parse(job.request);
      request.seconds = 1;
      post.call(this, { ...job, request: JSON.stringify(request) });
    };
  });
  await playground.write(VAST);
  await playground.ask(ABOUT_ALL);
  await expect(playground.verdict).toContainText(/^unknown/);
  await expect(playground.panel).not.toContainText("--timeout");
  await expect(playground.button("Search ten times as long")).toBeVisible();
});

test("the answer for an earlier text takes no click", async ({ playground, page }) => {
  await playground.write("pl p (1)\ntr t p -> q");
  await playground.ask("deadlock");
  const step = playground.button("Step through this run");
  await expect(step).toBeVisible();
  // No worker answers from here on, so the earlier answer stays.
  await page.evaluate(() => {
    Worker.prototype.postMessage = () => {};
  });
  await playground.write("pl r (1)\ntr u r -> r");
  await step.click();
  await playground.panel.locator("button.excerpt").click();
  await expect(playground.editor).not.toBeFocused();
  await expect(page.getByRole("tab", { selected: true })).toHaveText("Questions");
});

test("what overflows the browser's stack is named, and does no harm", async ({ playground }) => {
  const nested = (depth: number) => `start: ${"(".repeat(depth)}"a"${")".repeat(depth)}\n`;
  await playground.open("deep.lark", nested(50_000));
  await expect(playground.verdict).toContainText("nested more deeply");
  await playground.write(nested(100));
  await expect(playground.verdict).toContainText("clean");
});

test("the user's text stays text, in pictures too", async ({ playground, page }) => {
  const markup = '</text><img src=x><b>&"';
  await playground.open(`${markup}.net`, `pl {${markup}} (1)\ntr {<i>t} {${markup}} -> q`);
  await expect(page.locator(".file-name").first()).toHaveText(`${markup}.net`);
  await playground.show("Facts");
  await expect(playground.button(markup)).toBeVisible();
  await playground.ask("deadlock");
  await expect(playground.panel).toContainText("<i>t");
  await expect(page.locator(".bar, .results").locator("img, i, b")).toHaveCount(0);

  await playground.button("Step through this run").click();
  await expect(playground.panel.locator(".token")).toHaveText([markup]);
  const labels = await playground.panel
    .getByRole("img")
    .evaluate(async (image: HTMLImageElement) => {
      await image.decode();
      const svg = decodeURIComponent(image.src.slice(image.src.indexOf(",") + 1));
      const picture = new DOMParser().parseFromString(svg, "image/svg+xml");
      return [...picture.querySelectorAll("text")].map((text) => text.textContent);
    });
  expect(labels).toContain(markup);
});

test("the keyboard gets through the editor, the tabs and a run", async ({ playground, page }) => {
  await playground.pick("token game");
  await expect(playground.button("take_order")).toBeVisible();
  await playground.editor.press("Tab");
  await expect(page.getByRole("tab", { name: "Picture and run" })).toBeFocused();
  await page.keyboard.press("ArrowRight");
  await page.keyboard.press("ArrowRight");
  await expect(page.getByRole("tab", { name: "Problems", selected: true })).toBeFocused();

  await playground.show("Picture and run");
  for (const state of [["cooking", "waiting"], ["cooking ×2"]]) {
    await playground.panel.locator("[aria-busy=false] .enabled button").first().press("Enter");
    await expect(playground.panel.locator(".token")).toHaveText(state);
  }
  await page.keyboard.press("Tab");
  await expect(playground.button("taste")).toBeFocused();
});

test("the keyboard keeps a place when its button goes", async ({ playground }) => {
  await playground.pick("Philosophers");
  await playground.button("Step through this run").press("Enter");
  await expect(playground.panel).toBeFocused();
  await playground.button("Share").click();
  await playground.button("Dismiss").press("Enter");
  await expect(playground.panel).toBeFocused();
});

test("no panel is wider than a narrow screen", async ({ playground, page }) => {
  await page.setViewportSize({ width: 340, height: 700 });
  for (const example of ["What a model may say", "Philosophers"]) {
    await playground.pick(example);
    await expect(page.getByRole("tab", { name: "Compare" })).toBeVisible();
    for (const tab of await page.getByRole("tab").all()) {
      await tab.click();
      await expect(page.locator("[aria-busy=true]")).toHaveCount(0);
      const overflows = await page
        .locator("html, .pane, .panel")
        .evaluateAll((all) => all.filter((box) => box.scrollWidth > box.clientWidth).length);
      expect(overflows, await tab.innerText()).toBe(0);
    }
  }
});

test("the theme follows the system, until it is chosen", async ({ playground, page }) => {
  const root = page.locator("html");
  await expect(root).toHaveCSS("color-scheme", "light");
  await page.emulateMedia({ colorScheme: "dark" });
  await expect(root).toHaveCSS("color-scheme", "dark");
  await playground.button("Dark theme").click();
  await page.reload();
  await expect(playground.button("Dark theme")).toHaveAttribute("aria-pressed", "false");
  await expect(root).toHaveCSS("color-scheme", "light");
});

test("what is searched for can be read in the dark", async ({ playground, page }) => {
  await page.emulateMedia({ colorScheme: "dark" });
  await playground.editor.press("ControlOrMeta+f");
  const field = page.getByRole("textbox", { name: "Find" });
  await expect(field).toHaveCSS("background-color", "rgb(29, 27, 26)");
});

test("the compressed download is under 3 MB", () => {
  const sizes = readdirSync("dist").map((name) => gzipSync(readFileSync(`dist/${name}`)).length);
  expect(sizes.reduce((sum, size) => sum + size)).toBeLessThan(3_000_000);
});
