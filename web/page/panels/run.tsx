import type { JSX } from "preact";
import { useContext, useLayoutEffect, useRef } from "preact/hooks";
import { rangeOf } from "../editor/positions";
import { clipped } from "../evidence/excerpt";
import { Picture } from "../evidence/picture";
import { Assumptions, Prose, Rest } from "../evidence/prose";
import { Result } from "../evidence/result";
import { Targets } from "../evidence/texts";
import { useInquiry } from "../library/inquiry";
import type { Move, Simulated } from "../library/protocol";
import { MOST_STEPS, NO_RUN, type Run, subjectOfRun } from "../state/workspace";
import type { PanelProps } from "./panel";

const MOST_PLACES = 200;

export function Stepper({ workspace, change }: PanelProps): JSX.Element {
  const { run } = workspace;
  const { steps, position } = run;
  const source = subjectOfRun(workspace);
  const inquiry = useInquiry({ task: "simulate", source, steps, position });
  const go = (run: Run) => change({ run });
  const next = onward(run);
  // Unlike a disabled button, one that only says so keeps the keyboard's place.
  const button = (title: string, to: Run | undefined) => (
    <button type="button" aria-disabled={to === undefined} onClick={() => to && go(to)}>
      {title}
    </button>
  );
  return (
    <>
      {run.shows !== "" && (
        <p class="shows">
          Evidence that <Prose text={run.shows} />
          {run.isOfOther && " (a run of the right side)"}
        </p>
      )}
      <div class="controls">
        {button("Restart", position > 0 ? { ...run, position: 0 } : undefined)}
        {button("Back", position > 0 ? { ...run, position: position - 1 } : undefined)}
        {button(next && position === steps.length ? "Loop again" : "Next", next)}
        <span class="quiet">
          Step {position} of {steps.length}
        </span>
        {button("Clear", steps.length > 0 ? NO_RUN : undefined)}
      </div>
      <Result inquiry={inquiry}>
        {(simulated) => (
          <State
            {...{ run, simulated }}
            onGo={(position) => go({ ...run, position })}
            // A link may hold a step that is not enabled, and the run then ends before it.
            onTake={(move) => go(taking({ ...run, position: simulated.position }, move.number))}
          />
        )}
      </Result>
    </>
  );
}

/** The run one step further on, if it has such a step. */
function onward(run: Run): Run | undefined {
  const { steps, position, loopLength } = run;
  if (position < steps.length) return { ...run, position: position + 1 };
  if (loopLength === 0 || steps.length + loopLength > MOST_STEPS) return undefined;
  return { ...run, steps: [...steps, ...steps.slice(-loopLength)], position: position + 1 };
}

/** A step other than the next one begins a run by hand. */
function taking(run: Run, step: number): Run {
  const planned = onward(run);
  if (planned?.steps[run.position] === step) return planned;
  if (run.position >= MOST_STEPS) return run;
  const steps = [...run.steps.slice(0, run.position), step];
  return { ...NO_RUN, isOfOther: run.isOfOther, steps, position: steps.length };
}

interface StateProps {
  run: Run;
  simulated: Simulated;
  onGo: (position: number) => void;
  onTake: (move: Move) => void;
}

function State({ run, simulated, onGo, onTake }: StateProps): JSX.Element {
  const { steps, position, state, enabled, total, picture, assumptions } = simulated;
  const targets = useContext(Targets);
  const show = (move: Move) => {
    const target = targets.get(move.file);
    target?.select(rangeOf(target.text, move), { keepFocus: true });
  };
  const last = steps[position - 1];
  const places = Object.entries(state);

  // The button of a step may go once that is taken, and the keyboard's place would go with it.
  const choices = useRef<HTMLDivElement>(null);
  const hasChosen = useRef(false);
  useLayoutEffect(() => {
    if (last) show(last);
    if (hasChosen.current && document.activeElement === document.body) choices.current?.focus();
    hasChosen.current = false;
  }, [simulated]);

  return (
    <>
      <dl class="stepper">
        <dt>Run</dt>
        <dd class="chips trail">
          {steps.length === 0 && (
            <span class="quiet">Take a step, or ask a question for a run.</span>
          )}
          {steps.map((move, index) => (
            <button
              key={index}
              type="button"
              tabIndex={-1}
              class={`${index < position ? "taken" : ""} ${index >= steps.length - run.loopLength ? "loops" : ""}`}
              aria-current={move === last ? "step" : undefined}
              onClick={() => (move === last ? show(move) : onGo(index + 1))}
            >
              {clipped(move.label, 30)}
            </button>
          ))}
        </dd>
        <dt>State</dt>
        <dd class="chips state">
          {places.length === 0 && <span class="quiet">Nothing is left.</span>}
          {places.slice(0, MOST_PLACES).map(([name, count]) => (
            <span key={name} class="token">
              {clipped(name, 40)}
              {count !== "1" && <b> ×{clipped(count, 20)}</b>}
            </span>
          ))}
          <Rest shown={MOST_PLACES} total={places.length} />
        </dd>
        <dt>Enabled</dt>
        <dd>
          <div class="chips enabled" ref={choices} tabIndex={-1}>
            {total === 0 && <strong class="stuck">Nothing can happen.</strong>}
            {enabled.map((move) => (
              <button
                key={move.number}
                type="button"
                class={move.number === steps[position]?.number ? "primary" : ""}
                onClick={() => {
                  hasChosen.current = true;
                  onTake(move);
                }}
              >
                {clipped(move.label, 40)}
                {move.detail && move.detail !== move.label && (
                  <small> {clipped(move.detail, 40)}</small>
                )}
              </button>
            ))}
            <Rest shown={enabled.length} total={total} />
          </div>
        </dd>
      </dl>
      <Picture svg={picture} caption="The net in this state, with the enabled steps in colour" />
      <Assumptions all={assumptions} />
    </>
  );
}
