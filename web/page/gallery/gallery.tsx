import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { clipped } from "../evidence/excerpt";
import { FORMATS } from "../formats";
import { earlierWork } from "../state/storage";
import type { Workspace } from "../state/workspace";
import { SHELVES } from "./examples";

interface Props {
  onPick: (workspace: Workspace, what: string) => void;
  onClose: () => void;
}

export function Gallery({ onPick, onClose }: Props): JSX.Element {
  const dialog = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => dialog.current?.showModal(), []);
  const pick = (workspace: Workspace, what: string) => {
    dialog.current?.close();
    onPick(workspace, what);
  };
  const earlier = earlierWork();
  return (
    <dialog ref={dialog} aria-label="Examples" onClose={onClose}>
      <div class="controls">
        <h2>Examples</h2>
        <button type="button" onClick={() => dialog.current?.close()}>
          Close
        </button>
      </div>
      {earlier.length > 0 && (
        <section>
          <h3>Your earlier work</h3>
          <div class="shelf">
            {earlier.map((workspace, index) => (
              <button
                key={index}
                type="button"
                onClick={() => pick(workspace, "Your earlier work")}
              >
                <small>{clipped(workspace.first.name, 24)}</small>
                {clipped(workspace.first.text.trim(), 48)}
              </button>
            ))}
          </div>
        </section>
      )}
      {SHELVES.map(({ title, examples }) => (
        <section key={title}>
          <h3>{title}</h3>
          <div class="shelf">
            {examples.map(({ format, title, workspace }) => (
              <button
                key={title}
                type="button"
                data-format={format}
                onClick={() => pick(workspace, "The example")}
              >
                <small>{FORMATS[format].title}</small>
                {title}
              </button>
            ))}
          </div>
        </section>
      ))}
    </dialog>
  );
}
