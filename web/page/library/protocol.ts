// The requests that `web/src/lib.rs` takes, and as much of each reply as the page reads.

import type { FormatName } from "../formats";
import type { Source, Workspace } from "../state/workspace";

export type Request = { source: Source } & (
  | { task: "check" }
  | { task: "describe"; line: number; column: number }
  | { task: "facts" }
  | ({ task: "sample" } & Pick<Workspace, "order" | "seed" | "spelt">)
  | { task: "ask"; words: string }
  | { task: "compare"; other: Source; by: string; within: boolean }
  | { task: "simulate"; steps: number[]; position: number }
);

interface Replies {
  check: Checked;
  describe: { name: string; facts: string[] } | null;
  facts: Facts;
  sample: { sentences: string[]; reason?: string; assumptions: string[] };
  ask: Answered;
  compare: Answered;
  simulate: Simulated;
}

export type ReplyTo<Asked extends Request> = Replies[Asked["task"]];

export type Outcome<Reply> = { reply: Reply } | { failure: Failure };

export interface Failure {
  message: string;
  diagnostics: Diagnostic[];
}

/** Lines and columns count from 1, and a column is a code point. The end is just past the stretch. */
export interface Location {
  file: string;
  line: number;
  column: number;
  end_line: number;
  end_column: number;
}

export interface Remark extends Location {
  message: string;
}

export interface Diagnostic extends Remark {
  code: string;
  severity: "error" | "warning" | "note";
  label: string;
  related: Remark[];
  notes: string[];
  fix: string | null;
}

export interface Checked {
  format: FormatName;
  engine: string | null;
  /** There may be more than are listed. */
  total: number;
  diagnostics: Diagnostic[];
  failure: Failure | null;
}

/** `start` and `end` count bytes of UTF-8. A node is listed before its children. */
export interface TreeNode {
  name: string;
  rule: boolean;
  text?: string;
  start: number;
  end: number;
  depth: number;
  children: number[];
}

export type Verdict = "yes" | "no" | "unknown";

export interface Answered {
  record: {
    answer: Verdict;
    summary: string;
    assumptions: string[];
    locations: Remark[];
    evidence: {
      conflicts?: unknown[];
      side?: "left" | "right";
      trees?: [TreeNode[], TreeNode[]];
      inputs?: { tree?: TreeNode[] }[];
    };
  };
  notes: string[];
  conflicts: Diagnostic[];
  route: { run: number[]; loop: number[] } | null;
}

/** Null is a verdict that was not reached, or a length of something that never ends. */
export type Fact = string | number | boolean | null | string[];

export interface Row {
  name: string;
  line: number;
  [column: string]: Fact;
}

export type Facts = Partial<
  Record<"variables" | "processes" | "actions" | "places" | "transitions", Row[]> &
    Record<"empty" | "finite" | "deadlock" | "terminates" | "bounded" | "live" | "safe", Fact> &
    Record<"start" | "classes", string[]>
> & { assumptions: string[] };

export interface Move extends Location {
  number: number;
  label: string;
  detail: string | null;
}

export interface Simulated {
  steps: Move[];
  position: number;
  state: Record<string, string>;
  /** There may be more enabled steps than are listed. */
  total: number;
  enabled: Move[];
  picture: string;
  assumptions: string[];
}
