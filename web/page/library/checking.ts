import { useRef } from "preact/hooks";
import type { FormatName } from "../formats";
import type { Source } from "../state/workspace";
import { type Inquiry, KEYSTROKE_SECONDS, replyOf, useInquiry } from "./inquiry";
import type { Checked, Diagnostic } from "./protocol";

/** A text, checked as it is typed. */
export interface Checking {
  source: Source;
  inquiry: Inquiry<Checked>;
  /** What the last check read it as. */
  detected: FormatName | undefined;
  /** The chosen format, or else the last that was detected, since a half-typed text may have none. */
  format: FormatName | undefined;
  /** The engine that was chosen, or that the text calls for. */
  engine: string | undefined;
  /** None while a check is under way. */
  diagnostics: Diagnostic[] | undefined;
}

const NONE: Diagnostic[] = [];

export function useChecking(source: Source): Checking {
  const request = source.text.trim() === "" ? undefined : ({ task: "check", source } as const);
  const inquiry = useInquiry(request, KEYSTROKE_SECONDS);
  const checked = replyOf(inquiry);
  const last = useRef(checked?.format);
  last.current = checked?.format ?? last.current;
  return {
    source,
    inquiry,
    detected: checked?.format,
    format: source.format || last.current,
    engine: checked?.engine ?? undefined,
    diagnostics: inquiry.status === "working" ? undefined : (checked?.diagnostics ?? NONE),
  };
}
