import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching, syntaxHighlighting } from "@codemirror/language";
import { lintGutter, lintKeymap, setDiagnostics } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { Compartment, EditorState, type Transaction } from "@codemirror/state";
import {
  activateHover,
  drawSelection,
  EditorView,
  highlightActiveLineGutter,
  highlightSpecialChars,
  keymap,
  lineNumbers,
  placeholder,
} from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";
import type { JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { FormatName } from "../formats";
import { Lane } from "../library/lane";
import type { Diagnostic } from "../library/protocol";
import { MOST_CHARACTERS, type Source } from "../state/workspace";
import { highlighting } from "./highlighting";
import { hover } from "./hover";
import { markOf } from "./marks";

interface Props {
  /** Its text is read once. After that the editor has the text, and reports each change. */
  source: Source;
  label: string;
  hint: string;
  format: FormatName | undefined;
  /** Those of the text as it is. Without any, the earlier marks move along with the edits. */
  diagnostics: Diagnostic[] | undefined;
  onReady: (view: EditorView) => void;
  /** `isNew` if nothing of the earlier text is left. */
  onEdit: (text: string, isNew: boolean) => void;
  onTooLarge: () => void;
}

const language = new Compartment();

/** Tab is left to the browser, so that the keyboard can always leave the editor. */
const KEYS = keymap.of([
  {
    key: "Mod-i",
    run(view) {
      activateHover(view, view.state.selection.main.head, 1);
      return true;
    },
  },
  ...defaultKeymap,
  ...historyKeymap,
  ...searchKeymap,
  ...lintKeymap,
]);

export function Editor(props: Props): JSX.Element {
  const { format, diagnostics } = props;
  const latest = useRef(props);
  latest.current = props;
  const [lane] = useState(() => new Lane());
  const [view] = useState(() => viewOf(lane, () => latest.current));
  const holder = useRef<HTMLDivElement>(null);

  useLayoutEffect(() => {
    holder.current?.append(view.dom);
    latest.current.onReady(view);
    return () => {
      view.destroy();
      lane.close();
    };
  }, [view, lane]);

  useLayoutEffect(() => {
    view.dispatch({ effects: language.reconfigure(highlighting(format)) });
  }, [view, format]);

  useLayoutEffect(() => {
    if (diagnostics === undefined) return;
    const own = diagnostics.filter(({ file }) => file === latest.current.source.name);
    const marks = own.map((diagnostic) => markOf(view.state.doc, diagnostic));
    view.dispatch(setDiagnostics(view.state, marks));
  }, [view, diagnostics]);

  return <div class="editor" ref={holder} />;
}

function viewOf(lane: Lane, props: () => Props): EditorView {
  const fits = ({ newDoc }: Transaction) => {
    if (newDoc.length > MOST_CHARACTERS) props().onTooLarge();
    return newDoc.length <= MOST_CHARACTERS;
  };
  return new EditorView({
    doc: props().source.text,
    extensions: [
      lineNumbers(),
      lintGutter(),
      highlightActiveLineGutter(),
      highlightSpecialChars(),
      drawSelection(),
      bracketMatching(),
      EditorView.lineWrapping,
      history(),
      KEYS,
      language.of([]),
      syntaxHighlighting(classHighlighter),
      hover(lane, () => props().source),
      placeholder(props().hint),
      EditorView.contentAttributes.of({ "aria-label": props().label, tabindex: "0" }),
      EditorState.changeFilter.of(fits),
      EditorView.updateListener.of(({ docChanged, changes, state }) => {
        if (!docChanged) return;
        let kept = 0;
        changes.iterGaps((_from, _to, length) => {
          kept += length;
        });
        props().onEdit(state.doc.toString(), kept === 0 && changes.length > 0);
      }),
    ],
  });
}
