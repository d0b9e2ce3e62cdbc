import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Gallery } from "./gallery/gallery";
import { useSession } from "./state/session";
import { ThemeButton } from "./theme";
import { Workbench } from "./workbench";

export function App(): JSX.Element {
  const session = useSession();
  const { notice } = session;
  const [showsGallery, setShowsGallery] = useState(false);
  const [isDropping, setDropping] = useState(false);

  // These come before the editor's own handlers, which would paste the file into the text.
  const dragOver = (event: DragEvent) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    setDropping(true);
  };
  const drop = (event: DragEvent) => {
    setDropping(false);
    const file = event.dataTransfer?.files[0];
    if (file === undefined) return;
    event.preventDefault();
    event.stopPropagation();
    const isOnSecond = (event.target as Element).closest("[data-source=second]") !== null;
    session.open(file, isOnSecond ? "second" : "first");
  };

  return (
    <div
      class={`app ${isDropping ? "dropping" : ""}`}
      onDragOverCapture={dragOver}
      onDragLeaveCapture={() => setDropping(false)}
      onDropCapture={drop}
    >
      <header>
        <h1>
          <img src="icon.svg" alt="" />
          cfpn <span>playground</span>
        </h1>
        <p class="quiet">Grammars, processes and Petri nets. Nothing leaves your browser.</p>
        <button type="button" onClick={() => setShowsGallery(true)}>
          Examples
        </button>
        <button type="button" class="primary" onClick={session.share}>
          Share
        </button>
        <ThemeButton />
      </header>
      {notice && (
        <div class={`notice ${notice.isFault ? "error" : "note"}`} role="alert">
          <p>{notice.text}</p>
          {notice.undo && (
            <button type="button" onClick={notice.undo}>
              Undo
            </button>
          )}
          <button type="button" onClick={() => session.tell(undefined)}>
            Dismiss
          </button>
        </div>
      )}
      <Workbench key={session.generation} session={session} />
      {showsGallery && <Gallery onPick={session.replace} onClose={() => setShowsGallery(false)} />}
    </div>
  );
}
