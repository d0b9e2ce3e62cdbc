// The questions that are offered for each kind of document, in the words of the command line.

import type { Kind } from "../formats";

export interface Offer {
  words: string;
  title: string;
  /** What may or must follow the words. */
  hint: string;
  needsMore?: true;
}

const COUNTS = "counts in quotes, as in `'Worker^2 Server'`";

const OF_GRAMMARS: Offer[] = [
  { words: "empty", title: "Is it empty?", hint: "Whether there is no sentence at all." },
  { words: "finite", title: "Is it finite?", hint: "Whether there are finitely many sentences." },
  { words: "nullable", title: "Is it nullable?", hint: "Add rules to ask about those." },
  {
    words: "member",
    title: "Has it these terminals…",
    hint: "Add counts in quotes, as in `'a^2 b'`. Their order does not matter.",
    needsMore: true,
  },
];

const OF_SYSTEMS: Offer[] = [
  {
    words: "deadlock",
    title: "Can it deadlock?",
    hint: "Add `--stuck` if ending as 0 is no fault.",
  },
  { words: "live", title: "Is it live?", hint: "Add actions, or `--level` from 0 to 5." },
  {
    words: "terminates",
    title: "Does it terminate?",
    hint: "Add `--assuming weak` for fair runs.",
  },
  { words: "bounded", title: "Is it bounded?", hint: "Add names to ask about those." },
  { words: "safe", title: "Is it safe?", hint: "Whether no place ever holds two tokens." },
  { words: "persistent", title: "Is it persistent?", hint: "Whether no step disables another." },
  {
    words: "fair --notion weak",
    title: "Is there a fair run?",
    hint: "Other notions include `strong` and `impartial`.",
  },
  { words: "reach", title: "Can it reach…", hint: `Add a state, as ${COUNTS}.`, needsMore: true },
  { words: "cover", title: "Can it cover…", hint: `Add the least ${COUNTS}.`, needsMore: true },
  {
    words: "fireable",
    title: "Can it fire…",
    hint: "Add how often each action happens, as in `'request^2 reply'`.",
    needsMore: true,
  },
  { words: "livelock", title: "Can it lose…", hint: "Add actions.", needsMore: true },
  { words: "unbounded", title: "Can this grow…", hint: "Add names.", needsMore: true },
  {
    words: "run",
    title: "Is there a run where…",
    hint: "Add a temporal formula in quotes, as in `'GF fires(reply)'`.",
    needsMore: true,
  },
];

const OF_LABELLED: Offer[] = [
  {
    words: "satisfies",
    title: "Does it satisfy…",
    hint: "Add a modal formula in quotes, as in `'[coin]<tea>tt'`.",
    needsMore: true,
  },
  { words: "diverges", title: "Can it diverge?", hint: "Whether silent steps can go on for ever." },
];

const SOUND: Offer = {
  words: "sound",
  title: "Is it a sound workflow?",
  hint: "Add `--final` with counts to say where a case ends.",
};

const plainFirst = (offers: Offer[]) => [
  ...offers.filter(({ needsMore }) => !needsMore),
  ...offers.filter(({ needsMore }) => needsMore),
];

export const OFFERS: Record<Kind, Offer[]> = {
  grammar: OF_GRAMMARS,
  commutative: plainFirst([...OF_GRAMMARS, ...OF_SYSTEMS]),
  process: plainFirst([...OF_SYSTEMS, ...OF_LABELLED]),
  net: plainFirst([...OF_SYSTEMS, ...OF_LABELLED, SOUND]),
};
