import type { JSX } from "preact";
import { useRef } from "preact/hooks";
import { Answer } from "../evidence/answer";
import { Prose } from "../evidence/prose";
import { useInquiry } from "../library/inquiry";
import { OFFERS, type Offer } from "./catalogue";
import type { PanelProps } from "./panel";

const firstWord = (words: string) => words.trim().split(" ")[0];

export function Questions({ workspace, change, kind }: PanelProps): JSX.Element {
  const { first, question } = workspace;
  const draft = workspace.draft ?? question;
  const field = useRef<HTMLInputElement>(null);
  const inquiry = useInquiry(
    question === "" ? undefined : { task: "ask", source: first, words: question },
  );

  const chosen = OFFERS[kind].find(({ words }) => firstWord(words) === firstWord(draft));
  const choose = ({ words, needsMore }: Offer) => {
    change(needsMore ? { question: "", draft: `${words} ` } : { question: words, draft: null });
    if (needsMore) field.current?.focus();
  };
  const submit = (event: Event) => {
    event.preventDefault();
    if (draft.trim() === question) inquiry.again(1);
    else change({ question: draft.trim(), draft: null });
  };

  return (
    <>
      <div class="chips">
        {OFFERS[kind].map((offer) => (
          <button
            key={offer.words}
            type="button"
            aria-pressed={offer === chosen}
            onClick={() => choose(offer)}
          >
            {offer.title}
          </button>
        ))}
      </div>
      <form class="question" onSubmit={submit}>
        <input
          ref={field}
          type="text"
          aria-label="Question"
          placeholder="Pick a question, or type it as for the command"
          spellcheck={false}
          autocapitalize="off"
          maxLength={10_000}
          value={draft}
          onInput={(event) => change({ draft: event.currentTarget.value })}
        />
        <button type="submit">Ask</button>
      </form>
      {chosen && (
        <p class="quiet">
          <Prose text={chosen.hint} />
        </p>
      )}
      <Answer inquiry={inquiry} change={kind === "grammar" ? undefined : change} />
    </>
  );
}
