import { expect, test } from "./playground";

test("it opens on a fault, whose evidence selects its source", async ({ playground }) => {
  await expect(playground.verdict).toContainText("OFF never wins");
  await playground.panel.getByRole("button", { name: "takes them all" }).click();
  await expect(playground.editor).toBeFocused();
  await expect.poll(() => playground.selection()).toBe("NAME");
});

test("facts have FIRST and FOLLOW, and lead to each rule", async ({ playground }) => {
  await playground.write("S -> Item b\nItem -> a | ε");
  await playground.show("Facts");
  const cells = playground.panel.getByRole("row", { name: /^Item/ }).getByRole("cell");
  await expect(cells).toHaveText(["yes", "a ε", "b", "0", "1", "yes"]);
  await playground.button("Item").click();
  await expect.poll(() => playground.selection()).toBe("Item");
});

test("a large set opens on request", async ({ playground }) => {
  await playground.write("S -> a | b | c | d | e | f | g | h | i | j");
  await playground.show("Facts");
  await playground.button("2 more").click();
  await expect(playground.panel.locator(".set").first()).toHaveText("a b c d e f g h i j fewer");
});

test("a text gets its tree, or the place where it fails", async ({ playground, page }) => {
  await playground.write(`root ::= "😀'" word\nword ::= [a-zé]+`);
  await playground.show("Try a text");
  const trial = page.getByRole("textbox", { name: "Text to try" });
  const selected = () =>
    trial.evaluate((area: HTMLTextAreaElement) =>
      area.value.slice(area.selectionStart, area.selectionEnd),
    );

  await trial.fill("😀'été");
  await expect(playground.verdict).toContainText("yes");
  await page
    .getByRole("figure", { name: "Its tree" })
    .getByRole("button", { name: "word" })
    .click();
  expect(await selected()).toBe("été");

  await trial.fill("😀'é7");
  await expect(playground.verdict).toContainText(/^no/);
  await playground.panel.locator("button.excerpt", { hasText: "😀'é7" }).click();
  expect(await selected()).toBe("7");
});

test("a long text gets its verdict without a tree", async ({ playground, page }) => {
  await playground.write("root ::= [a-z]*");
  await playground.show("Try a text");
  await page.getByRole("textbox", { name: "Text to try" }).fill("a".repeat(20_001));
  await expect(playground.panel).toContainText("too long for its tree");
  await expect(playground.verdict).toContainText(/^yes/);
});

test("a text can have the line ends that ABNF wants", async ({ playground, page }) => {
  await playground.open("line.abnf", 'line = "ok" CRLF\n');
  await playground.show("Try a text");
  await page.getByRole("textbox", { name: "Text to try" }).fill("ok\n");
  await expect(playground.verdict).toContainText(/^no/);
  await page.getByLabel("Lines end in CR LF").check();
  await expect(playground.verdict).toContainText(/^yes/);
});

test("samples are sentences, and one can be tried", async ({ playground, page }) => {
  await playground.write("S -> a S b | c");
  await playground.show("Samples");
  await expect(playground.panel.locator("samp").nth(2)).toHaveText("a a c b b");
  await page.getByLabel("Sentences").selectOption("covering");
  await page.getByLabel("Spell out tokens").check();
  await playground.button("Try").first().click();
  await expect(playground.verdict).toContainText("the text matches S");
});

test("conflicts depend on the parser", async ({ playground, page }) => {
  await playground.write("S -> S a | a");
  await playground.show("Conflicts");
  await expect(playground.verdict).toContainText(/^no/);
  await page.getByLabel("Parser").selectOption("ll1");
  await expect(playground.verdict).toContainText(/^yes/);
  await expect(playground.panel.locator("mark")).toHaveText(["a", "S a"]);
});

test("a long list of conflicts says that it is cut short", async ({ playground }) => {
  const numbers = [...Array(201).keys()];
  const start = `S -> ${numbers.map((n) => `t${n} E${n}`).join(" | ")}`;
  const rules = numbers.map((n) => `E${n} -> E${n} o${n} E${n} | x`);
  await playground.write([start, ...rules].join("\n"));
  await playground.show("Conflicts");
  await expect(playground.panel).toContainText("200 of 201 are shown.");
});

test("an ambiguous sentence has two trees, with what differs marked", async ({ playground }) => {
  await playground.write("S -> A | B\nA -> x\nB -> x");
  await playground.show("Ambiguity");
  await expect(playground.verdict).toContainText("x has two derivations");
  await expect(playground.panel.locator(".differs")).toHaveText(["A", "B"]);
});

test("a grammar takes questions about counts", async ({ playground }) => {
  await playground.write("S -> a S b | c");
  await playground.show("Questions");
  await playground.button("Is it finite?").click();
  await expect(playground.verdict).toContainText(/^no/);
  await playground.ask("member 'a^2 b^2 c'");
  await expect(playground.verdict).toContainText(/^yes/);
});

test("a copy is the same, until a change gives a sentence", async ({ playground }) => {
  await playground.write("S -> a S b | c");
  await playground.show("Compare");
  await playground.button("Copy the first text").click();
  await expect(playground.verdict).toContainText(/^yes/);
  await playground.secondEditor.press("End");
  await playground.page.keyboard.type(" | d e");
  await expect(playground.verdict).toContainText('"d e" is accepted by second/untitled');
  await playground.panel.locator("button.excerpt", { hasText: "d e" }).first().click();
  await expect(playground.secondEditor).toBeFocused();
  await playground.page.getByLabel("Only whether").check();
  await expect(playground.verdict).toContainText(/^yes/);
});

test("a sample is neither shown nor tried as another text", async ({ playground, page }) => {
  await playground.open("ends.gbnf", String.raw`root ::= " " | "a\rb" | "c\r\nd" | "e\r\nf\ng"`);
  await playground.show("Samples");
  await page.getByLabel("Spell out tokens").check();
  await expect(playground.panel.locator("[aria-busy=false] .samples li")).toHaveText([
    '" "Try',
    String.raw`"a\rb"`,
    "c dTry",
    String.raw`"e\r\nf\ng"`,
  ]);
  await playground.button("Try").last().click();
  await expect(playground.verdict).toContainText("the text matches");
});
