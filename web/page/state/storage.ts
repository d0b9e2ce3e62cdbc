// What the browser keeps between visits. Storage may be full or forbidden, and then throws.

import { isExample } from "../gallery/examples";
import { type Workspace, workspaceOf } from "./workspace";

const CURRENT = "cfpn.current";
const EARLIER = "cfpn.earlier";
const MOST_EARLIER = 4;

type Store = "sessionStorage" | "localStorage";

/** A tab's own storage comes first, so that two tabs each keep their work through a reload. */
export function currentWork(): Workspace | undefined {
  return read("sessionStorage", CURRENT)[0] ?? read("localStorage", CURRENT)[0];
}

/** Tells whether it will survive a reload. */
export function keep(workspace: Workspace): boolean {
  const [own] = read("sessionStorage", CURRENT);
  const [shared] = read("localStorage", CURRENT);
  // Another tab may have left its work for the next visit. An idle tab must not write over that.
  if (JSON.stringify(own) === JSON.stringify(workspace)) return true;
  if (own && shared && losesWork(shared, own) && losesWork(shared, workspace)) setAside(shared);
  const stores = ["sessionStorage", "localStorage"] as const;
  return stores.map((store) => write(store, CURRENT, [workspace])).includes(true);
}

export function losesWork(before: Workspace, after: Workspace): boolean {
  return (["first", "second"] as const).some((which) =>
    losesText(before[which].text, after[which].text),
  );
}

export function losesText(before: string, after: string): boolean {
  return before !== after && before.trim() !== "" && !isExample(before);
}

/** The user's own work that something else took the place of, the latest first. */
export function earlierWork(): Workspace[] {
  return read("localStorage", EARLIER);
}

export function setAside(workspace: Workspace): void {
  const differs = ({ first, second }: Workspace) =>
    first.text !== workspace.first.text || second.text !== workspace.second.text;
  const others = earlierWork().filter(differs);
  const all = [workspace, ...others].slice(0, MOST_EARLIER);
  while (all.length > 0 && !write("localStorage", EARLIER, all)) all.pop();
  if (all.length === 0) write("localStorage", EARLIER, others);
}

function read(store: Store, key: string): Workspace[] {
  try {
    return JSON.parse(window[store].getItem(key) ?? "[]").map(workspaceOf);
  } catch {
    return [];
  }
}

function write(store: Store, key: string, workspaces: Workspace[]): boolean {
  try {
    // If there is no room, an older copy must not stand in for this one.
    window[store].removeItem(key);
    window[store].setItem(key, JSON.stringify(workspaces));
    return true;
  } catch {
    return false;
  }
}
