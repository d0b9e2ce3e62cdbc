import type { JSX } from "preact";
import { useContext } from "preact/hooks";
import { rangeOf } from "../editor/positions";
import type { Remark } from "../library/protocol";
import { Prose, Rest } from "./prose";
import { Targets } from "./texts";

/** Characters that are shown before a marked stretch, of it, and after it. */
const BEFORE = 32;
const MARKED = 60;
const AFTER = 24;

const MOST_REMARKS = 50;

/** Remarks on the source, each with its line. A click selects the stretch in its editor. */
export function Excerpts({ remarks }: { remarks: readonly Remark[] }): JSX.Element | null {
  if (remarks.length === 0) return null;
  const hasSeveralFiles = new Set(remarks.map(({ file }) => file)).size > 1;
  return (
    <div class="excerpts">
      {remarks.slice(0, MOST_REMARKS).map((remark, index) => (
        <Excerpt key={index} remark={remark} namesFile={hasSeveralFiles} />
      ))}
      <Rest shown={MOST_REMARKS} total={remarks.length} />
    </div>
  );
}

function Excerpt({ remark, namesFile }: { remark: Remark; namesFile: boolean }): JSX.Element {
  const target = useContext(Targets).get(remark.file);
  const message = (
    <span class="remark">
      {(namesFile || !target) && <span class="file">{remark.file}</span>}
      {!target && `at column ${remark.column} `}
      <Prose text={remark.message} />
    </span>
  );
  const number = <span class="number">{remark.line}</span>;
  if (!target) {
    return (
      <div class="excerpt">
        {number}
        {message}
      </div>
    );
  }
  const range = rangeOf(target.text, remark);
  const line = target.text.lineAt(range.from);
  const before = line.text.slice(0, range.from - line.from).trimStart();
  const marked = line.text.slice(range.from - line.from, range.to - line.from);
  const after = marked.length > MARKED ? "" : line.text.slice(range.to - line.from);
  return (
    <button type="button" class="excerpt" onClick={() => target.select(range)}>
      {number}
      <span class="source">
        {before.length > BEFORE ? `…${before.slice(-BEFORE)}` : before}
        <mark>{clipped(marked, MARKED) || " "}</mark>
        {clipped(after, AFTER)}
      </span>
      {message}
    </button>
  );
}

export function clipped(text: string, most: number): string {
  return text.length > most ? `${text.slice(0, most)}…` : text;
}
