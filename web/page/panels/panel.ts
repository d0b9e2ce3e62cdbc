import type { Kind } from "../formats";
import type { Checking } from "../library/checking";
import type { Workspace } from "../state/workspace";

/** What every panel is given. */
export interface PanelProps {
  workspace: Workspace;
  change: (change: Partial<Workspace>) => void;
  kind: Kind;
  checking: Checking;
}
