import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { Lane } from "./lane";
import type { Outcome, ReplyTo, Request } from "./protocol";

/** A request as it goes on. */
export interface Inquiry<Reply> {
  status: "working" | "stopped" | "done";
  /** Until it is done, this is the outcome of an earlier request. */
  outcome: Outcome<Reply> | undefined;
  stop: () => void;
  /** Asks again, with so many times the limit on searches. */
  again: (factor: number) => void;
}

/** The command's own limit. What runs at every keystroke gets less. */
const SECONDS = 20;
export const KEYSTROKE_SECONDS = 2;

/** The pause in typing after which a text is looked at. */
const TYPING_MS = 250;

/** Keeps the reply to a request up to date as that changes. */
export function useInquiry<Asked extends Request>(
  request: Asked | undefined,
  seconds = SECONDS,
): Inquiry<ReplyTo<Asked>> {
  type Ended = { attempt: object; outcome: Outcome<ReplyTo<Asked>> | undefined };
  const [lane] = useState(() => new Lane());
  const json = JSON.stringify(request);
  const [, redraw] = useState(0);
  const [ended, setEnded] = useState<Ended | undefined>(undefined);

  const texts = [request?.source.text, request?.task === "compare" ? request.other.text : ""];
  const current = useRef({ request, json, texts, seconds, delay: 0 });
  if (current.current.json !== json) {
    const isTyped = texts.some((text, index) => text !== current.current.texts[index]);
    current.current = { request, json, texts, seconds, delay: isTyped ? TYPING_MS : 0 };
  }
  const attempt = current.current;

  const timer = useRef<number | undefined>(undefined);
  const cancel = () => {
    clearTimeout(timer.current);
    lane.stop();
  };
  useLayoutEffect(() => {
    const asked = attempt.request;
    if (asked === undefined) return setEnded({ attempt, outcome: undefined });
    const ask = async () => {
      const outcome = await lane.run(asked, attempt.seconds);
      if (outcome && attempt === current.current) setEnded({ attempt, outcome });
    };
    timer.current = window.setTimeout(ask, attempt.delay);
    return cancel;
  }, [attempt]);
  useLayoutEffect(() => () => lane.close(), [lane]);

  const wasStopped = request !== undefined && ended?.outcome === undefined;
  return {
    status: ended?.attempt !== attempt ? "working" : wasStopped ? "stopped" : "done",
    outcome: ended?.outcome,
    stop: () => {
      cancel();
      setEnded({ attempt, outcome: undefined });
    },
    again: (factor) => {
      current.current = { ...attempt, seconds: attempt.seconds * factor, delay: 0 };
      redraw((count) => count + 1);
    },
  };
}

export function replyOf<Reply>({ outcome }: Inquiry<Reply>): Reply | undefined {
  return outcome && "reply" in outcome ? outcome.reply : undefined;
}
