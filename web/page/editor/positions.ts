// The library counts code points and bytes, and JavaScript units of UTF-16.

import type { Text } from "@codemirror/state";
import type { Location } from "../library/protocol";

export interface Range {
  from: number;
  to: number;
}

/** A place past the end of a line, or of the text, is taken to be at that end. */
function offsetAt(text: Text, line: number, column: number): number {
  if (line > text.lines) return text.length;
  const own = text.line(Math.max(line, 1));
  // A line can have a million characters, so only those that take two units are visited.
  let offset = Math.max(column - 1, 0);
  for (const { index } of own.text.matchAll(/[\ud800-\udbff]/g)) {
    if (index >= offset) break;
    offset++;
  }
  return Math.min(own.from + offset, own.to);
}

export function rangeOf(text: Text, location: Location): Range {
  const from = offsetAt(text, location.line, location.column);
  return { from, to: Math.max(from, offsetAt(text, location.end_line, location.end_column)) };
}

/** The name where it first stands as a word of its own in a line, or else all of the line. */
export function rangeOfName(text: Text, line: number, name: string): Range {
  const own = text.line(Math.min(Math.max(line, 1), text.lines));
  const literal = name.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
  const at = own.text.search(new RegExp(`(?<![\\p{L}\\d_])${literal}(?![\\p{L}\\d_])`, "u"));
  return at < 0 ? own : { from: own.from + at, to: own.from + at + name.length };
}

export function positionAt(text: Text, offset: number): { line: number; column: number } {
  const line = text.lineAt(offset);
  return { line: line.number, column: [...line.text.slice(0, offset - line.from)].length + 1 };
}

/** What the first so many bytes of a text's UTF-8 spell. */
export function prefixOf(text: string, bytes: number): string {
  return new TextDecoder().decode(new TextEncoder().encode(text).subarray(0, bytes));
}
