import type { Diagnostic as Mark } from "@codemirror/lint";
import type { Text } from "@codemirror/state";
import { render } from "preact";
import { Lines, Prose } from "../evidence/prose";
import type { Diagnostic } from "../library/protocol";
import { rangeOf } from "./positions";

/** A diagnostic as the editor underlines it. */
export function markOf(text: Text, diagnostic: Diagnostic): Mark {
  const { severity, message, code, notes } = diagnostic;
  return {
    ...rangeOf(text, diagnostic),
    severity: severity === "note" ? "info" : severity,
    source: code,
    message,
    renderMessage() {
      const dom = document.createElement("div");
      render(
        <div>
          <Prose text={message} />
          <Lines lines={notes} />
        </div>,
        dom,
      );
      return dom;
    },
  };
}
