import { EditorSelection, type SelectionRange, type Text } from "@codemirror/state";
import { EditorView } from "@codemirror/view";
import type { JSX } from "preact";
import { useRef } from "preact/hooks";
import { Pane } from "./editor/pane";
import { type Target, Targets, useLines } from "./evidence/texts";
import { FORMATS } from "./formats";
import { useChecking } from "./library/checking";
import { panelShown, Tabs } from "./panels/tabs";
import type { Session } from "./state/session";
import { secondSource, type Which } from "./state/workspace";

/** The editors, and beside them the panels whose evidence points into them. */
export function Workbench({ session }: { session: Session }): JSX.Element {
  const { workspace, change } = session;
  const first = useChecking(workspace.first);
  const second = useChecking(secondSource(workspace));
  const kind = first.format && FORMATS[first.format].kind;
  const panel = panelShown(workspace.panel, kind);
  const isAboutOther = panel === "compare" || (panel === "run" && workspace.run.isOfOther);

  const views = useRef(new Map<Which, EditorView>()).current;
  const target = (which: Which, text: Text): Target => ({
    text,
    select({ from, to }, options) {
      const view = views.get(which);
      if (!view) return;
      const selection = EditorSelection.range(to, from);
      if (options?.keepFocus) return selectInPlace(view, selection);
      view.dispatch({ selection, effects: EditorView.scrollIntoView(selection, { y: "center" }) });
      view.focus();
    },
    replace: ({ from, to }, insert) =>
      views.get(which)?.dispatch({ changes: { from, to, insert } }),
  });
  const targets = new Map([
    [first.source.name, target("first", useLines(first.source.text))],
    [second.source.name, target("second", useLines(second.source.text))],
  ]);

  return (
    <main>
      <div class="editors">
        <Pane
          {...{ session }}
          which="first"
          checking={first}
          onReady={(view) => views.set("first", view)}
        />
        <Pane
          {...{ session }}
          which="second"
          checking={second}
          hidden={!isAboutOther || workspace.against !== "text"}
          onReady={(view) => views.set("second", view)}
        />
      </div>
      <Targets.Provider value={targets}>
        <Tabs {...{ workspace, change, kind }} checking={first} />
      </Targets.Provider>
    </main>
  );
}

/** Scrolls the editor alone. On a narrow screen the page would else jump away from the panel. */
function selectInPlace(view: EditorView, selection: SelectionRange): void {
  view.dispatch({ selection });
  const { top, bottom } = view.lineBlockAt(selection.from);
  const { scrollTop, clientHeight } = view.scrollDOM;
  if (top < scrollTop || bottom > scrollTop + clientHeight) {
    view.scrollDOM.scrollTop = top - clientHeight / 2;
  }
}
