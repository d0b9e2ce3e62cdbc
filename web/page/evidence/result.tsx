import type { ComponentChildren, JSX } from "preact";
import { useContext, useEffect, useRef, useState } from "preact/hooks";
import type { Inquiry } from "../library/inquiry";
import { Refusal } from "./diagnostics";
import { Targets } from "./texts";

interface Props<Reply> {
  inquiry: Inquiry<Reply>;
  children: (reply: Reply) => ComponentChildren;
}

/**
 * A reply, or why there is none. The last one stays as it was until the next has come, but faded
 * and deaf to clicks, since its places, fixes and steps are those of an earlier text.
 */
export function Result<Reply>({ inquiry, children }: Props<Reply>): JSX.Element {
  const { status, outcome } = inquiry;
  const targets = useContext(Targets);
  const drawn = useRef<JSX.Element | null>(null);
  if (status !== "working") {
    drawn.current = (
      <Targets.Provider value={targets}>
        {outcome &&
          ("reply" in outcome ? children(outcome.reply) : <Refusal failure={outcome.failure} />)}
      </Targets.Provider>
    );
  }
  return (
    <div class="result" aria-busy={status === "working"}>
      {status === "working" && <Working onStop={inquiry.stop} />}
      {status === "stopped" && (
        <p class="progress" role="status">
          Stopped.
          <button type="button" onClick={() => inquiry.again(1)}>
            Start again
          </button>
        </p>
      )}
      <div
        class="outcome"
        aria-live="polite"
        onClickCapture={(event) => status === "working" && event.stopPropagation()}
      >
        {drawn.current}
      </div>
    </div>
  );
}

/** Most replies come sooner, and a sign of work would only flicker. */
const TICK_MS = 500;

function Working({ onStop }: { onStop: () => void }): JSX.Element | null {
  const [elapsed, setElapsed] = useState(0);
  useEffect(() => {
    const start = performance.now();
    const timer = setInterval(() => setElapsed(performance.now() - start), TICK_MS);
    return () => clearInterval(timer);
  }, []);
  if (elapsed === 0) return null;
  return (
    <p class="progress">
      <span class="spinner" />
      <span role="status">Working…</span>
      <span class="quiet">{Math.round(elapsed / 1000)} s</span>
      <button type="button" onClick={onStop}>
        Stop
      </button>
    </p>
  );
}
