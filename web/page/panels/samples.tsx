import type { JSX } from "preact";
import { Choice, Switch } from "../controls";
import { clipped } from "../evidence/excerpt";
import { Assumptions, Lines } from "../evidence/prose";
import { Result } from "../evidence/result";
import { useInquiry } from "../library/inquiry";
import type { PanelProps } from "./panel";

export function Samples({ workspace, change }: PanelProps): JSX.Element {
  const { first, order, seed, spelt } = workspace;
  const inquiry = useInquiry({ task: "sample", source: first, order, seed, spelt });
  const tryOut = (text: string) =>
    change({ panel: "try", trial: text.replaceAll("\r\n", "\n"), crlf: text.includes("\r\n") });
  return (
    <>
      <div class="controls">
        <Choice
          label="Sentences"
          value={order}
          options={[
            ["shortest", "The shortest"],
            ["random", "At random"],
            ["covering", "Using every alternative"],
          ]}
          onChange={(order) => change({ order })}
        />
        <Switch label="Spell out tokens" value={spelt} onChange={(spelt) => change({ spelt })} />
        {order === "random" && (
          <button type="button" onClick={() => change({ seed: (seed + 1) % 2 ** 32 })}>
            Draw again
          </button>
        )}
      </div>
      <Result inquiry={inquiry}>
        {({ sentences, reason, assumptions }) => (
          <>
            <ol class="samples">
              {sentences.map((sentence, index) => (
                <li key={index}>
                  <samp>{clipped(visible(sentence), 2000)}</samp>
                  {spelt && fitsTextArea(sentence) && (
                    <button type="button" class="link" onClick={() => tryOut(sentence)}>
                      Try
                    </button>
                  )}
                </li>
              ))}
            </ol>
            <Lines lines={reason ? [reason] : []} />
            <Assumptions all={assumptions} />
          </>
        )}
      </Result>
    </>
  );
}

/** A text area has one kind of line end, so it would turn any other sentence into a different one. */
function fitsTextArea(sentence: string): boolean {
  return !sentence.includes("\r") || !/[\r\n]/.test(sentence.replaceAll("\r\n", ""));
}

/** In quotes and with escapes, if it would else look like nothing or like another sentence. */
function visible(sentence: string): string {
  if (sentence === "") return "ε";
  const isPlain =
    sentence.trim() !== "" && fitsTextArea(sentence) && !/[^\P{Cc}\t\r\n]/u.test(sentence);
  return isPlain ? sentence : JSON.stringify(sentence);
}
