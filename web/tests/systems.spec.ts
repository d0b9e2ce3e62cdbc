import { expect, type Playground, test } from "./playground";

const SERVER = "Server = request.(Worker | Server) + halt.0;\nWorker = reply.0;\ninit Server;";

function stepper({ panel }: Playground) {
  const settled = panel.locator("[aria-busy=false]");
  return { state: settled.locator(".token"), enabled: settled.locator(".enabled") };
}

test("a process has its own panels and facts", async ({ playground, page }) => {
  await playground.write(SERVER);
  await expect(page.getByRole("tab")).toHaveText([
    /^Problems/,
    "Facts",
    "Questions",
    "Picture and run",
    "Compare",
  ]);
  await playground.show("Facts");
  await expect(playground.panel.getByRole("row", { name: /^halt/ })).toContainText("can happen");
});

test("a bad question is told its fault", async ({ playground }) => {
  await playground.write(SERVER);
  await playground.ask("live rpely");
  await expect(playground.verdict).toContainText("did you mean reply?");
  await playground.ask("reach 'Worker");
  await expect(playground.verdict).toContainText("a quote is not closed");
  await playground.ask("satisfies '<reply>'");
  await expect(playground.panel.locator(".excerpt")).toContainText("at column 8");
});

test("a name in the facts selects itself, not a part of another", async ({ playground, page }) => {
  await playground.write("Start = a.Start;");
  await playground.show("Facts");
  await playground.button("a").click();
  await page.keyboard.type("go");
  await expect(playground.editor).toHaveText("Start = go.Start;");
});

test("a half-typed question outlasts a look at the facts", async ({ playground, page }) => {
  const question = page.getByRole("textbox", { name: "Question" });
  await playground.write(SERVER);
  await playground.show("Questions");
  await question.fill("reach 'Wor");
  await playground.show("Facts");
  await playground.show("Questions");
  await expect(question).toHaveValue("reach 'Wor");
});

test("the program of a CAAL project can be taken out", async ({ playground, page }) => {
  const project = { ccs: "* A clock\r\nClock = tick.Clock;", inputMode: "CCS" };
  await playground.open("clock.caal", JSON.stringify(project));
  await playground.button("Edit the program").click();
  await expect(page.locator(".file-name").first()).toHaveText("clock.ccs");
  await expect(playground.editor.locator(".cm-line")).toHaveText(project.ccs.split("\r\n"));
});

test("the facts of a CAAL project lead into its program", async ({ playground }) => {
  const project = { title: "Clock", ccs: "* A clock\nClock = tick.Clock;", inputMode: "CCS" };
  await playground.open("clock.caal", JSON.stringify(project, null, 2));
  await playground.show("Facts");
  await playground.button("tick").click();
  await expect.poll(() => playground.selection()).toBe("tick");
});

test("a run is stepped through by hand, and back", async ({ playground }) => {
  await playground.write(SERVER);
  await playground.show("Picture and run");
  const { state, enabled } = stepper(playground);
  const picture = playground.panel.getByRole("img");
  await expect(state).toHaveText(["Server"]);
  const atStart = await picture.getAttribute("src");
  for (const after of ["Worker", "Worker ×2"]) {
    await enabled.getByRole("button", { name: "request" }).click();
    await expect(state).toHaveText(["Server", after]);
  }
  await expect(picture).not.toHaveAttribute("src", String(atStart));
  await playground.button("Back").click();
  await enabled.getByRole("button", { name: "halt" }).click();
  await expect(state).toHaveText(["Worker"]);
  await expect(playground.panel.locator(".trail button")).toHaveText(["request", "halt"]);

  await playground.write(SERVER.replace("halt", "stop"));
  await expect(playground.panel).toContainText("Step 0 of 0");
});

test("a wide picture is not shrunk, and follows the run", async ({ playground }) => {
  const chain = Array.from({ length: 30 }, (_, n) => `tr t${n} p${n} -> p${n + 1}\n`);
  await playground.write(`pl p0 (1)\n${chain.join("")}`);
  await playground.ask("deadlock");
  await playground.button("Step through this run").click();
  await playground.panel.locator(".trail").getByText("t20").click();
  const frame = playground.panel.locator(".picture .scroller");
  await expect.poll(() => frame.evaluate(({ scrollLeft }) => scrollLeft)).toBeGreaterThan(2000);
});

test("a counter-example leads to its deadlock", async ({ playground }) => {
  await playground.pick("Philosophers");
  await playground.button("Step through this run").click();
  await expect(stepper(playground).enabled).toContainText("think");
  const next = playground.button("Next");
  while ((await next.getAttribute("aria-disabled")) === "false") await next.click();
  await expect(stepper(playground).enabled).toHaveText("Nothing can happen.");
});

test("a loop can be gone round again", async ({ playground }) => {
  await playground.write("Start = go.Clock;\nClock = tick.Clock;\ninit Start;");
  await playground.ask("terminates");
  await playground.button("Step through this run").click();
  await playground.button("Next").dblclick();
  await playground.button("Loop again").click();
  await expect(playground.panel.locator(".taken")).toHaveText(["go", "tick", "tick"]);
});

test("the trace of a comparison is a run of the side that has it", async ({ playground, page }) => {
  await playground.write("A = a.A;");
  await playground.show("Compare");
  await playground.write("B = a.B + b.Done;\nDone = c.0;\ninit B;", playground.secondEditor);
  await page.getByLabel("By").selectOption("traces");
  await playground.button("Step through this run").click();
  await playground.button("Next").click();
  await expect(stepper(playground).state).toHaveText(["Done"]);
  await expect(playground.secondEditor).toBeVisible();
});

test("two starts of one text are compared in each sense", async ({ playground, page }) => {
  await playground.pick("Same traces");
  await expect(playground.verdict).toContainText(/^no.*Early/);
  await page.getByLabel("By").selectOption("traces");
  await expect(playground.verdict).toContainText(/^yes/);
});

test("a run is no evidence once the opposite side has changed", async ({ playground }) => {
  await playground.write("X = a.b.0 + a.c.0;");
  await playground.show("Compare");
  await playground.write("X = a.b.0;", playground.secondEditor);
  await playground.page.getByLabel("By", { exact: true }).selectOption("traces");
  await playground.button("Step through this run").click();
  await expect(playground.panel).toContainText("Evidence that");

  await playground.show("Compare");
  await playground.write("X = a.(b.0 + c.0);", playground.secondEditor);
  await expect(playground.verdict).toContainText("the same traces");
  await playground.show("Picture and run");
  await expect(playground.panel).toContainText("Step 0 of 2");
  await expect(playground.panel).not.toContainText("Evidence that");
});
