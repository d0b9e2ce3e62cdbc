// The workspace as the page holds it: where it comes from, and how it is kept and passed on.

import { useCallback, useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import { OPENING } from "../gallery/examples";
import { textOf } from "./files";
import { fragmentOf, workspaceIn } from "./link";
import { currentWork, keep, losesText, losesWork, setAside } from "./storage";
import { changed, type Which, type Workspace } from "./workspace";

interface Notice {
  text: string;
  isFault: boolean;
  undo?: () => void;
}

export interface Session {
  workspace: Workspace;
  /** It grows whenever a text is replaced from outside its editor. */
  generation: number;
  notice: Notice | undefined;
  tell: (notice: Notice | undefined) => void;
  change: (change: Partial<Workspace>) => void;
  /** Keeps the user's own work within reach. `what` names the newcomer. */
  replace: (workspace: Workspace, what: string) => void;
  open: (file: File, which: Which) => void;
  share: () => void;
}

const SAVE_DELAY_MS = 300;

export function useSession(): Session {
  const [workspace, setWorkspace] = useState(() => currentWork() ?? OPENING);
  const [generation, setGeneration] = useState(0);
  const [notice, tell] = useState<Notice | undefined>(undefined);
  const latest = useRef(workspace);

  const set = useCallback((next: Workspace) => {
    latest.current = next;
    setWorkspace(next);
  }, []);
  const complain = useCallback((error: Error) => tell({ text: error.message, isFault: true }), []);

  const change = useCallback(
    (change: Partial<Workspace>) => {
      forgetLink();
      set(changed(latest.current, change));
    },
    [set],
  );

  const swap = useCallback(
    (next: Workspace, what: string) => {
      const before = latest.current;
      if (losesWork(before, next)) setAside(before);
      // A text to try gets an Undo, but must not push a grammar out of the few that are set aside.
      const isLost = losesWork(before, next) || losesText(before.trial, next.trial);
      set(next);
      setGeneration((count) => count + 1);
      const undo = () => {
        forgetLink();
        swap(before, "Your earlier work");
      };
      const text = `${what} has taken the place of your text.`;
      tell(isLost ? { text, isFault: false, undo } : undefined);
    },
    [set],
  );

  const replace = (next: Workspace, what: string) => {
    forgetLink();
    swap(next, what);
  };

  const open = (file: File, which: Which) => {
    textOf(file).then((text) => {
      const source = { name: file.name, text, format: "", engine: "", start: "" } as const;
      const now = latest.current;
      const anew =
        which === "first" ? ({ panel: "problems", question: "", draft: null } as const) : {};
      replace(changed(now, { [which]: source, ...anew }), file.name);
    }, complain);
  };

  const share = () => {
    fragmentOf(latest.current).then(async (fragment) => {
      history.replaceState(null, "", fragment);
      const where = (await isCopied(location.href)) ? "is copied" : "is in the address bar";
      tell({ text: `The link ${where}. It holds your text, and needs no server.`, isFault: false });
    }, complain);
  };

  useLayoutEffect(() => {
    const follow = () => {
      if (location.hash === "") return;
      workspaceIn(location.hash).then((linked) => swap(linked, "The link"), complain);
    };
    follow();
    addEventListener("hashchange", follow);
    return () => removeEventListener("hashchange", follow);
  }, [swap, complain]);

  useEffect(() => {
    const save = () => {
      if (keep(workspace)) return;
      complain(new Error("This browser does not keep your work, so a reload would lose it."));
    };
    const timer = setTimeout(save, SAVE_DELAY_MS);
    return () => clearTimeout(timer);
  }, [workspace, complain]);

  useLayoutEffect(() => {
    const save = () => keep(latest.current);
    addEventListener("pagehide", save);
    return () => removeEventListener("pagehide", save);
  }, []);

  return { workspace, generation, notice, tell, change, replace, open, share };
}

/** A link that stayed in the address bar would undo later edits at the next reload. */
function forgetLink(): void {
  if (location.hash !== "") history.replaceState(null, "", location.pathname + location.search);
}

/** There is no clipboard on a plain HTTP page, or without the user's leave. */
async function isCopied(text: string): Promise<boolean> {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    return false;
  }
}
