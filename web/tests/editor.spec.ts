import { readdirSync } from "node:fs";
import { expect, test } from "./playground";

test("faults are marked as they are typed, and a fix can be applied", async ({
  playground,
  page,
}) => {
  await playground.open("list.abnf", 'list = item *("," item)\nitem = "x"\n');
  await expect(playground.verdict).toContainText("clean");
  await playground.editor.press("End");
  await page.keyboard.type(" itme");
  await expect(page.locator(".cm-lintRange")).toHaveText(["itme"]);
  await playground.button("Change it to item").click();
  await expect(playground.verdict).toContainText("clean");
  await expect(page.locator(".cm-lintRange")).toHaveCount(0);
});

test("a mark is in its place after characters beyond 16 bits", async ({ playground, page }) => {
  await playground.write('root ::= "😀😀" missing');
  await expect(page.locator(".cm-lintRange")).toHaveText(["missing"]);
});

test("a name is highlighted, and described by pointer or key", async ({ playground, page }) => {
  await expect(playground.verdict).toBeVisible();
  const rule = playground.editor.locator(".tok-definition", { hasText: "command" });
  await rule.hover();
  await expect(page.locator(".description")).toContainText("FIRST: SET TURN");
  await playground.write("Clock = tick.Clock;");
  await expect(page.getByRole("tab", { name: "Picture" })).toBeVisible();
  await playground.editor.press("Home");
  await playground.editor.press("ControlOrMeta+i");
  await expect(page.locator(".description")).toContainText("bound: 1");
});

test("the format is detected, and can be changed with its engine", async ({ playground, page }) => {
  const format = page.getByLabel("Format").first();
  await playground.write('root ::= root "," [a-z] | [a-z]');
  await format.selectOption("gbnf");
  await expect(playground.verdict).toContainText("left-recursion");
  await expect(page.getByLabel("Engine").locator(":checked")).toHaveText("llama.cpp (default)");
  await page.getByLabel("Engine").selectOption("xgrammar");
  await expect(playground.verdict).toContainText("clean");
  await format.selectOption("");
  await playground.write("pl p (1)\ntr t p -> p");
  await expect(format.locator(":checked")).toHaveText("TINA (detected)");
  await playground.write('file = { "a"+ }');
  await expect(format.locator(":checked")).toHaveText("pest (detected)");
  await playground.write("?!");
  await expect(playground.verdict).toContainText(
    "its format cannot be told; choose it under Format",
  );
});

test("every format has an example, and every example an answer", async ({ playground, page }) => {
  await playground.button("Examples").click();
  const cards = page.locator("[data-format]");
  const formats = await cards.evaluateAll((all) => all.map((card) => card.dataset.format));
  const documented = readdirSync("../docs/formats").map((name) => name.replace(".md", ""));
  expect(new Set(formats)).toEqual(new Set(documented));
  for (const index of formats.keys()) {
    const title = await cards.nth(index).locator("small").innerText();
    await cards.nth(index).click();
    await expect(page.getByLabel("Format").first().locator(":checked")).toHaveText(
      `${title} (detected)`,
    );
    await expect(playground.panel.locator("[aria-busy=false] .outcome > *").first()).toBeVisible();
    await expect(playground.panel.locator(".badge", { hasText: /error|unknown/ })).toHaveCount(0);
    await playground.button("Examples").click();
  }
});

test("a file is opened in any encoding that the command takes", async ({ playground }) => {
  const text = "S -> 'é' T\r\nT -> 'x'\r\n";
  for (const [encoding, mark] of [
    ["utf8", "\ufeff"],
    ["utf16le", "\ufeff"],
    ["latin1", ""],
  ] as const) {
    await playground.open(`${encoding}.cfg`, Buffer.from(mark + text, encoding));
    await expect(playground.page.locator(".file-name").first()).toHaveText(`${encoding}.cfg`);
    await expect(playground.editor).toHaveText("S -> 'é' TT -> 'x'");
  }
});

test("a file that is dropped on an editor takes its place", async ({ playground, page }) => {
  await playground.show("Compare");
  const dataTransfer = await page.evaluateHandle(() => {
    const transfer = new DataTransfer();
    transfer.items.add(new File(["S -> a"], "dropped.cfg"));
    return transfer;
  });
  await playground.secondEditor.dispatchEvent("drop", { dataTransfer });
  await expect(playground.secondEditor).toHaveText("S -> a");
  await playground.editor.dispatchEvent("drop", { dataTransfer });
  await expect(playground.editor).toHaveText("S -> a");
});

test("a file's text comes back with its name, engine and start", async ({ playground, page }) => {
  await playground.open("two.lark", 'start: "x"\nother: "y"');
  const source = page.getByRole("region", { name: "Source", exact: true });
  await source.getByLabel("Engine").selectOption("lark-lalr");
  await source.getByLabel("Start").fill("other");
  await playground.write("S -> a");
  await expect(source).toContainText("untitled");

  await playground.editor.press("ControlOrMeta+z");
  await expect(source).toContainText("two.lark");
  await expect(source.getByLabel("Engine")).toHaveValue("lark-lalr");
  await expect(source.getByLabel("Start")).toHaveValue("other");
});
