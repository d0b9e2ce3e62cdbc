import type { Extension } from "@codemirror/state";
import { hoverTooltip } from "@codemirror/view";
import { render } from "preact";
import { Lines } from "../evidence/prose";
import { KEYSTROKE_SECONDS } from "../library/inquiry";
import type { Lane } from "../library/lane";
import type { Source } from "../state/workspace";
import { positionAt } from "./positions";

/** Shows what the library knows of the name under the pointer. */
export function hover(lane: Lane, source: () => Source): Extension {
  return hoverTooltip(async ({ state }, offset) => {
    const word = state.wordAt(offset);
    if (word === null) return null;
    const position = positionAt(state.doc, word.from);
    const request = { task: "describe", source: source(), ...position } as const;
    const outcome = await lane.run(request, KEYSTROKE_SECONDS);
    if (outcome === undefined || "failure" in outcome || outcome.reply === null) return null;
    const dom = document.createElement("div");
    render(
      <div class="description">
        <strong>{outcome.reply.name}</strong>
        <Lines lines={outcome.reply.facts} />
      </div>,
      dom,
    );
    return { pos: word.from, end: word.to, create: () => ({ dom }) };
  });
}
