import type { ComponentChildren, JSX } from "preact";
import type { Inquiry } from "../library/inquiry";
import type { Answered, Verdict } from "../library/protocol";
import type { Workspace } from "../state/workspace";
import { Diagnostics } from "./diagnostics";
import { Excerpts } from "./excerpt";
import { Assumptions, Lines, Prose, Rest } from "./prose";
import { Result } from "./result";

interface Props {
  inquiry: Inquiry<Answered>;
  /** The verdict that is good news, where one is. */
  hoped?: Verdict;
  /** Opens the run of the evidence, where the document has a panel for runs. */
  change?: ((change: Partial<Workspace>) => void) | undefined;
  /** More evidence, under the rest. */
  children?: (answered: Answered) => ComponentChildren;
}

/** It is for the command. The page has a button instead. */
const ADVICE_ON_TIME = "help: allow more with `--timeout";

/** A verdict with its evidence. */
export function Answer({ inquiry, hoped, change, children }: Props): JSX.Element {
  return (
    <Result inquiry={inquiry}>
      {(answered) => {
        const { record, notes, conflicts, route } = answered;
        const { answer, summary, locations, assumptions } = record;
        return (
          <>
            <article class={`card ${tone(answer, hoped)}`}>
              <h3>
                <span class="badge">{answer}</span>
                <span class="headline">
                  <Prose text={summary} />
                </span>
              </h3>
              {conflicts.length === 0 && <Excerpts remarks={locations} />}
              <Lines lines={notes.filter((note) => !note.startsWith(ADVICE_ON_TIME))} />
              <Assumptions all={assumptions} />
              {route && change && (
                <button
                  type="button"
                  class="primary"
                  onClick={() => change(opening(answered, route))}
                >
                  Step through this run
                </button>
              )}
              {answer === "unknown" && (
                <button type="button" onClick={() => inquiry.again(10)}>
                  Search ten times as long
                </button>
              )}
            </article>
            <Diagnostics all={conflicts} />
            <Rest shown={conflicts.length} total={record.evidence.conflicts?.length ?? 0} />
            {children?.(answered)}
          </>
        );
      }}
    </Result>
  );
}

function tone(verdict: Verdict, hoped: Verdict | undefined): string {
  if (verdict === "unknown") return "warning";
  if (hoped === undefined) return "note";
  return verdict === hoped ? "good" : "error";
}

function opening({ record }: Answered, route: NonNullable<Answered["route"]>): Partial<Workspace> {
  const run = {
    isOfOther: record.evidence.side === "right",
    shows: record.summary,
    steps: [...route.run, ...route.loop],
    loopLength: route.loop.length,
    position: 0,
  };
  return { panel: "run", run };
}
