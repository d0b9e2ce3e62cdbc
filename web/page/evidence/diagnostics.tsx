import type { JSX } from "preact";
import { useContext } from "preact/hooks";
import { rangeOf } from "../editor/positions";
import type { Diagnostic, Failure } from "../library/protocol";
import { clipped, Excerpts } from "./excerpt";
import { Lines, Prose } from "./prose";
import { Targets } from "./texts";

export function Diagnostics({ all }: { all: readonly Diagnostic[] }): JSX.Element {
  return (
    <>
      {all.map((diagnostic, index) => (
        <Card key={index} diagnostic={diagnostic} />
      ))}
    </>
  );
}

function Card({ diagnostic }: { diagnostic: Diagnostic }): JSX.Element {
  const { severity, code, message, label, related, notes, fix } = diagnostic;
  const target = useContext(Targets).get(diagnostic.file);
  return (
    <article class={`card ${severity}`}>
      <h3>
        <span class="badge">{severity}</span>
        <span class="headline">
          <Prose text={message} />
        </span>
        <span class="code">{code}</span>
      </h3>
      <Excerpts remarks={[{ ...diagnostic, message: label }, ...related]} />
      <Lines lines={notes} />
      {fix !== null && target?.replace && (
        <button
          type="button"
          onClick={() => target.replace?.(rangeOf(target.text, diagnostic), fix)}
        >
          {fix === "" ? "Remove it" : "Change it to "}
          {fix !== "" && <code>{clipped(fix, 40)}</code>}
        </button>
      )}
    </article>
  );
}

/** Why a request has no reply. */
export function Refusal({ failure }: { failure: Failure }): JSX.Element {
  if (failure.diagnostics.length > 0) return <Diagnostics all={failure.diagnostics} />;
  return (
    <article class="card error">
      <h3>
        <span class="badge">error</span>
        <span class="headline">
          <Prose text={failure.message} />
        </span>
      </h3>
    </article>
  );
}
