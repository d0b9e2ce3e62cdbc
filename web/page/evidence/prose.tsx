import type { JSX } from "preact";

/** A run of backticks, and all up to the next run of that length. */
const CODE_SPAN = /(?<!`)(`+)(?!`)(.*?[^`])\1(?!`)/gs;

/** Advice for the command line, and the same for the page. */
const ADVICE = [
  ["name it with `--from`", "choose it under Format"],
  ["`--start` names another", "the field Start names another"],
] as const;

/** A message of the library, which has the user's words between backticks. */
export function Prose(props: { text: string }): JSX.Element {
  const text = ADVICE.reduce((text, [flag, control]) => text.replace(flag, control), props.text);
  const parts: (string | JSX.Element)[] = [];
  let end = 0;
  for (const { 0: whole, 1: fence, 2: code = "", index } of text.matchAll(CODE_SPAN)) {
    parts.push(text.slice(end, index), <code>{fence === "`" ? code : code.slice(1, -1)}</code>);
    end = index + whole.length;
  }
  return <>{[...parts, text.slice(end)]}</>;
}

/** Notes, of which many open with a word and a colon. */
export function Lines({ lines }: { lines: readonly string[] }): JSX.Element | null {
  if (lines.length === 0) return null;
  return (
    <ul class="lines">
      {lines.map((line, index) => {
        const lead = /^[a-zA-Z ]{1,20}: /.exec(line)?.[0] ?? "";
        return (
          <li key={index}>
            {lead && <span class="lead">{lead}</span>}
            <Prose text={line.slice(lead.length)} />
          </li>
        );
      })}
    </ul>
  );
}

export function Assumptions({ all }: { all: readonly string[] }): JSX.Element {
  return (
    <div class="quiet">
      <Lines lines={all.map((text) => `assuming: ${text}`)} />
    </div>
  );
}

/** Says so if a list is cut short. */
export function Rest({ shown, total }: { shown: number; total: number }): JSX.Element | null {
  if (shown >= total) return null;
  return (
    <p class="quiet">
      {shown} of {total.toLocaleString("en")} are shown.
    </p>
  );
}
