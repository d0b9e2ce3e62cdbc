import { gzipSync } from "node:zlib";
import { expect, Playground, test } from "./playground";

const OWN = "Mine -> 'my' 'own' 'wörk 😀'";

function fragmentOf(json: string): string {
  return `#1.${gzipSync(json).toString("base64url")}`;
}

test("work survives a reload, each tab's its own", async ({ playground, page, context }) => {
  await playground.write(OWN);
  await playground.show("Samples");
  await page.reload();
  await expect(playground.editor).toHaveText(OWN);
  await expect(playground.panel.locator("samp")).toContainText("my own");

  const other = new Playground(await context.newPage());
  await other.page.goto("/");
  await expect(other.editor).toHaveText(OWN);
  await other.write("S -> other");
  await other.page.reload();
  await page.reload();
  await expect(playground.editor).toHaveText(OWN);
  await expect(other.editor).toHaveText("S -> other");
});

test("one tab does not wipe out what another left", async ({ playground, page, context }) => {
  await page.reload();
  const other = new Playground(await context.newPage());
  await other.page.goto("/");
  await other.write(OWN);
  await other.page.goto("about:blank");

  await page.reload();
  const later = new Playground(await context.newPage());
  await later.page.goto("/");
  await expect(later.editor).toHaveText(OWN);
  await later.page.goto("about:blank");

  await playground.write("S -> other");
  await page.reload();
  await playground.pick("Mine");
  await expect(playground.editor).toHaveText(OWN);
});

test("a link holds the whole state, down to the step of a run", async ({
  playground,
  page,
  browser,
}) => {
  await playground.pick("Philosophers");
  await playground.button("Step through this run").click();
  await playground.button("Next").click();
  await playground.button("Share").click();
  await expect(playground.notice).toContainText("The link is");

  const stranger = new Playground(await browser.newPage());
  await stranger.page.goto(page.url());
  await expect(stranger.editor).toContainText("Three philosophers");
  await expect(stranger.panel.locator(".taken")).toHaveText(["think"]);
  // The link must not undo an edit at the next reload.
  await stranger.write(OWN);
  await stranger.page.reload();
  await expect(stranger.editor).toHaveText(OWN);
  await stranger.page.close();
});

test("a link of version 1 opens, with defaults for what it lacks", async ({ playground, page }) => {
  await page.goto(`/${fragmentOf('{"first":{"text":"S -> a b"},"panel":"try","trial":"a b"}')}`);
  await expect(playground.verdict).toContainText("the text matches S");
});

test("a link's text is placed as the editor has it", async ({ playground, page }) => {
  const text = '\ufeff; half of \ud83d\r\n\r\nlist = item itme\r\nitem = "x"\r\n';
  await page.goto(`/${fragmentOf(JSON.stringify({ first: { name: "list.abnf", text } }))}`);
  await playground.button("Change it to item").click();
  await expect(playground.editor).toContainText('list = item itemitem = "x"');
});

test("a link's impossible run does not block the steps", async ({ playground, page }) => {
  const first = { text: "pl p (1)\ntr t p -> q\ntr u q -> r" };
  for (const run of [{ position: 9 }, { steps: [1, 1], position: 2 }]) {
    await page.goto(`/${fragmentOf(JSON.stringify({ first, panel: "run", run }))}`);
    await playground.panel.locator("[aria-busy=false] .enabled").getByText("t").click();
    await expect(playground.panel.locator(".token")).toHaveText("q");
    await expect(playground.panel).toContainText("Step 1 of 1");
  }
});

test("work that something takes the place of can be had back", async ({ playground, page }) => {
  await playground.write(OWN);
  await playground.pick("token game");
  await playground.button("Undo").click();
  await expect(playground.editor).toHaveText(OWN);

  for (const text of ["S -> one", "S -> two"]) {
    await page.goto(`/${fragmentOf(JSON.stringify({ first: { text } }))}`);
    await expect(playground.editor).toHaveText(text);
  }
  await page.reload();
  await playground.pick("Mine");
  await expect(playground.editor).toHaveText(OWN);
});

test("a damaged link is refused, and the text stays", async ({ playground, page }) => {
  await playground.write(OWN);
  const sound = fragmentOf('{"first":{"text":"S -> a"}}');
  const damaged = [
    sound.slice(0, -6),
    `${sound.slice(0, 24)}${sound[24] === "A" ? "B" : "A"}${sound.slice(25)}`,
    "#1.%%%",
    "#section",
    fragmentOf('{"first":{"text":7}}'),
    fragmentOf('{"panel":"constructor"}'),
    fragmentOf(" ".repeat(100_000_000)),
  ];
  for (const fragment of damaged) {
    await page.goto(`/${fragment}`);
    await expect(playground.notice).toContainText("This link is damaged");
    await expect(playground.editor).toHaveText(OWN);
    await playground.button("Dismiss").click();
  }
});

test("a huge file, a huge paste and a binary file are refused", async ({ playground }) => {
  await playground.write(OWN);
  await playground.open("huge.cfg", "S -> a\n".repeat(500_000));
  await expect(playground.notice).toContainText("huge.cfg is too large");
  await playground.write("S -> a\n".repeat(500_000));
  await expect(playground.notice).toContainText("That text is too large");
  await playground.open("picture.cfg", Buffer.from([0x89, 0x50, 0x4e, 0x47, 0, 0, 0, 13]));
  await expect(playground.notice).toContainText("picture.cfg is not a text file");
  await expect(playground.editor).toHaveText(OWN);
});

test("the user is told where the browser keeps nothing", async ({ playground, page }) => {
  await page.addInitScript(() => {
    Storage.prototype.setItem = () => {
      throw new DOMException("no room", "QuotaExceededError");
    };
  });
  await page.reload();
  await playground.write(OWN);
  await expect(playground.notice).toContainText("a reload would lose it");
  await expect(playground.verdict).toContainText("clean");
});

test("a text that was tried on an example can be had back", async ({ playground, page }) => {
  await playground.show("Try a text");
  await page.getByLabel("Text to try").fill("set cellar to 12;");
  await playground.pick("The token game");
  await playground.button("Undo").click();
  await expect(page.getByLabel("Text to try")).toHaveValue("set cellar to 12;");
});
