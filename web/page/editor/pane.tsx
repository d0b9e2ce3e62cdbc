import type { EditorView } from "@codemirror/view";
import type { JSX } from "preact";
import { useRef } from "preact/hooks";
import { Choice, Field } from "../controls";
import { FORMAT_NAMES, FORMATS } from "../formats";
import type { Checking } from "../library/checking";
import { programIn, tooLarge } from "../state/files";
import type { Session } from "../state/session";
import { changed, type Source, UNTITLED, type Which } from "../state/workspace";
import { Editor } from "./editor";

interface Props {
  session: Session;
  which: Which;
  checking: Checking;
  hidden?: boolean;
  onReady: (view: EditorView) => void;
}

const WORDS = {
  first: { label: "Source", hint: "Type a grammar, a process or a net, or drop a file here." },
  second: { label: "Second source", hint: "The text to compare with, in any format." },
};

/** An editor, under the controls for how its text is read. */
export function Pane({ session, which, checking, hidden, onReady }: Props): JSX.Element {
  const source = session.workspace[which];
  const { format, detected } = checking;
  const change = (change: Partial<Source>) => session.change({ [which]: { ...source, ...change } });
  const picker = useRef<HTMLInputElement>(null);

  // What was true of a file is not true of a text that is pasted over it, until that is undone.
  const displaced = useRef<Source | undefined>(undefined);
  const edit = (text: string, isNew: boolean) => {
    if (text === displaced.current?.text) {
      change(displaced.current);
      displaced.current = undefined;
    } else if (isNew && source.name !== UNTITLED[which] && text !== source.text) {
      displaced.current = source;
      change({ text, name: UNTITLED[which], engine: "", start: "" });
    } else {
      change({ text });
    }
  };
  const open = (input: HTMLInputElement) => {
    const file = input.files?.[0];
    if (file) session.open(file, which);
    // Else choosing the same file again would be no change.
    input.value = "";
  };

  const program = format === "ccs" ? programIn(source.text) : undefined;
  const unpack = (text: string) => {
    const name = source.name.replace(/\.caal$/, ".ccs");
    const workspace = changed(session.workspace, { [which]: { ...source, name, text } });
    session.replace(workspace, "The program, without the project's properties,");
  };

  const engines = new Set([...((format && FORMATS[format].engines) ?? []), source.engine]);
  engines.delete("");
  const engine = checking.engine ?? [...engines][0];
  return (
    <section class="pane" aria-label={WORDS[which].label} data-source={which} hidden={hidden}>
      <div class="bar">
        <span class="file-name" title={source.name}>
          {source.name}
        </span>
        <button type="button" onClick={() => picker.current?.click()}>
          Open…
        </button>
        <input type="file" hidden ref={picker} onChange={(event) => open(event.currentTarget)} />
        <div class="controls">
          {program !== undefined && (
            <button type="button" class="primary" onClick={() => unpack(program)}>
              Edit the program
            </button>
          )}
          <Choice
            label="Format"
            value={source.format}
            options={[
              ["", detected && !source.format ? `${FORMATS[detected].title} (detected)` : "Detect"],
              ...FORMAT_NAMES.map((name) => [name, FORMATS[name].title] as const),
            ]}
            onChange={(format) => change({ format, engine: "" })}
          />
          {engines.size > 0 && (
            <Choice
              label="Engine"
              value={source.engine}
              options={[
                ["", source.engine ? "Default" : `${engine} (default)`],
                ...[...engines].map((name) => [name, name] as const),
              ]}
              onChange={(engine) => change({ engine })}
            />
          )}
          <Field
            label="Start"
            hint="default"
            value={source.start}
            onChange={(start) => change({ start })}
          />
        </div>
      </div>
      <Editor
        {...WORDS[which]}
        source={checking.source}
        format={format}
        diagnostics={checking.diagnostics}
        onReady={onReady}
        onEdit={edit}
        onTooLarge={() => session.tell({ text: tooLarge("That text"), isFault: true })}
      />
    </section>
  );
}
