import type { JSX } from "preact";
import { useContext, useRef } from "preact/hooks";
import { Switch } from "../controls";
import { prefixOf, type Range } from "../editor/positions";
import { Answer } from "../evidence/answer";
import { Targets, useLines } from "../evidence/texts";
import { Tree } from "../evidence/tree";
import { useInquiry } from "../library/inquiry";
import type { TreeNode } from "../library/protocol";
import { tooLarge } from "../state/files";
import { MOST_CHARACTERS } from "../state/workspace";
import type { PanelProps } from "./panel";

/** What locations call the text that is tried. */
const NAME = "text";

/** The tree of a longer text is so large that the page would freeze while it takes it in. */
const MOST_DRAWN_CHARACTERS = 20_000;

export function Try({ workspace, change }: PanelProps): JSX.Element {
  const { first, trial, crlf } = workspace;
  // A text area has only line feeds, and many an ABNF grammar wants more.
  const text = crlf ? trial.replaceAll("\n", "\r\n") : trial;
  const isDrawn = trial.length <= MOST_DRAWN_CHARACTERS;
  const words = `parse ${isDrawn ? "--tree " : ""}--text='${text.replaceAll("'", "'\\''")}'`;
  const inquiry = useInquiry({ task: "ask", source: first, words });

  const area = useRef<HTMLTextAreaElement>(null);
  const select = ({ from, to }: Range) => {
    area.current?.focus();
    area.current?.setSelectionRange(from, to);
  };
  const offsetOf = (bytes: number) => prefixOf(text, bytes).replaceAll("\r", "").length;
  const pick = ({ start, end }: TreeNode) => select({ from: offsetOf(start), to: offsetOf(end) });
  const targets = new Map([[NAME, { text: useLines(trial), select }], ...useContext(Targets)]);

  return (
    <>
      <textarea
        ref={area}
        aria-label="Text to try"
        placeholder="Type a text, to see whether it matches"
        rows={3}
        spellcheck={false}
        autocapitalize="off"
        maxLength={MOST_CHARACTERS}
        value={trial}
        onInput={(event) => change({ trial: event.currentTarget.value })}
      />
      {trial.length === MOST_CHARACTERS && <p role="alert">{tooLarge("The rest of the text")}</p>}
      {trial.includes("\n") && (
        <div class="controls">
          <Switch label="Lines end in CR LF" value={crlf} onChange={(crlf) => change({ crlf })} />
        </div>
      )}
      <Targets.Provider value={targets}>
        <Answer inquiry={inquiry} hoped="yes">
          {({ record }) => {
            if (!isDrawn && record.answer === "yes") {
              return <p class="quiet">The text is too long for its tree to be drawn.</p>;
            }
            const nodes = record.evidence.inputs?.[0]?.tree;
            return nodes?.length ? <Tree caption="Its tree" nodes={nodes} onPick={pick} /> : null;
          }}
        </Answer>
      </Targets.Provider>
    </>
  );
}
