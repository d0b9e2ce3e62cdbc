// All that the user has entered or chosen. A link and the browser's storage hold exactly this.
// Every field has a default, so what was saved before a field existed still opens.

import * as v from "valibot";
import { FORMAT_NAMES } from "../formats";

/** The longest text, in UTF-16 units. Two such fit in a browser's storage. */
export const MOST_CHARACTERS = 2_000_000;

/** The longest run. Each step is taken again whenever the state is shown. */
export const MOST_STEPS = 2000;

/** A text as an editor holds it. In any other form, its places would not be the editor's. */
export function asEdited(text: string): string {
  return text
    .replace(/^\ufeff/, "")
    .replace(/\r\n?/g, "\n")
    .toWellFormed();
}

const text = (initial = "") =>
  v.optional(v.pipe(v.string(), v.maxLength(MOST_CHARACTERS), v.transform(asEdited)), initial);
const flag = (initial: boolean) => v.optional(v.boolean(), initial);
const whole = v.pipe(v.number(), v.integer(), v.minValue(0), v.maxValue(2 ** 32 - 1));
const choice = <const Name extends string>(first: Name, ...others: Name[]) =>
  v.optional(v.picklist([first, ...others]), first);

/** The names of the two texts until they come from a file. Their format is then told by content. */
export const UNTITLED = { first: "untitled", second: "second" } as const;

export type Which = keyof typeof UNTITLED;

/** An empty `format`, `engine` or `start` leaves the choice to the library. */
const source = (which: Which) =>
  v.optional(
    v.object({
      name: text(UNTITLED[which]),
      text: text(),
      format: choice("", ...FORMAT_NAMES),
      engine: text(),
      start: text(),
    }),
    {},
  );

const RUN = v.object({
  /** Whether it is a run of the right side of the comparison. */
  isOfOther: flag(false),
  /** The answer that it is the evidence of, unless it was made by hand. */
  shows: text(),
  steps: v.optional(v.pipe(v.array(whole), v.maxLength(MOST_STEPS)), []),
  /** So many of the last steps can repeat for ever. */
  loopLength: v.optional(whole, 0),
  /** So many of the steps have been taken. */
  position: v.optional(whole, 0),
});

const WORKSPACE = v.object({
  first: source("first"),
  second: source("second"),
  panel: choice(
    "problems",
    "facts",
    "try",
    "samples",
    "conflicts",
    "ambiguity",
    "questions",
    "run",
    "compare",
  ),
  trial: text(),
  crlf: flag(false),
  order: choice("shortest", "random", "covering"),
  seed: v.optional(whole, 1),
  spelt: flag(false),
  parser: choice("", "ll1", "lr0", "slr", "lalr", "ielr", "lr1"),
  question: text(),
  /** The next question, while it is being typed. */
  draft: v.optional(v.nullable(text()), null),
  against: choice("text", "start"),
  otherStart: text(),
  by: text(),
  within: flag(false),
  run: v.optional(RUN, {}),
});

export type Workspace = v.InferOutput<typeof WORKSPACE>;
export type Sketch = v.InferInput<typeof WORKSPACE>;
export type Source = Workspace["first"];
export type Run = Workspace["run"];
export type PanelName = Workspace["panel"];

export const NO_RUN: Run = v.parse(RUN, {});

/** Fills in the defaults, and throws if anything is of the wrong shape or size. */
export function workspaceOf(sketch: unknown): Workspace {
  const workspace = v.parse(WORKSPACE, sketch);
  const { steps, position, loopLength } = workspace.run;
  return Math.max(position, loopLength) > steps.length ? { ...workspace, run: NO_RUN } : workspace;
}

/**
 * Steps are numbers, which mean something else once what they are a run of has changed. If the
 * opposite side has changed they are still a run, but may no longer show a difference.
 */
export function changed(workspace: Workspace, change: Partial<Workspace>): Workspace {
  const next = { ...workspace, ...change };
  const isFirstSame = readsAlike(workspace.first, next.first);
  const isOtherSame = readsAlike(otherSource(workspace), otherSource(next));
  if (isFirstSame && isOtherSame) return next;
  const isStillRun = workspace.run.isOfOther ? isOtherSame : isFirstSame;
  return { ...next, run: isStillRun ? { ...next.run, shows: "" } : NO_RUN };
}

function readsAlike(one: Source, other: Source): boolean {
  return (["text", "format", "start"] as const).every((key) => one[key] === other[key]);
}

/** The second text under a name of its own, since evidence tells the two apart by name. */
export function secondSource({ first, second }: Workspace): Source {
  return second.name === first.name ? { ...second, name: `second/${second.name}` } : second;
}

/** The right side of the comparison. */
export function otherSource(workspace: Workspace): Source {
  return workspace.against === "start"
    ? { ...workspace.first, start: workspace.otherStart }
    : secondSource(workspace);
}

export function subjectOfRun(workspace: Workspace): Source {
  return workspace.run.isOfOther ? otherSource(workspace) : workspace.first;
}
