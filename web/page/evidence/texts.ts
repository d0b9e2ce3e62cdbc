import { Text } from "@codemirror/state";
import { createContext } from "preact";
import { useMemo } from "preact/hooks";
import type { Range } from "../editor/positions";

/** A text on the page that evidence can point into. */
export interface Target {
  text: Text;
  /** Takes the keyboard and the page there too, unless told to keep the focus. */
  select: (range: Range, options?: { keepFocus: boolean }) => void;
  /** Only an editor has it. */
  replace?: (range: Range, text: string) => void;
}

/** By the names that locations give them. */
export const Targets = createContext<ReadonlyMap<string, Target>>(new Map());

export function useLines(text: string): Text {
  return useMemo(() => Text.of(text.split("\n")), [text]);
}
