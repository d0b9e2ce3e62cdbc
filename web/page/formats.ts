// What the page must know of each format. The library does all the reading.

/** A commutative grammar has no order, so it gets the panels of a net. */
export type Kind = "grammar" | "commutative" | "process" | "net";

interface Format {
  title: string;
  kind: Kind;
  /** The first is the default. */
  engines?: readonly string[];
}

const TABLE = {
  cfg: { title: "CFG", kind: "grammar" },
  bison: { title: "Bison", kind: "grammar" },
  antlr: { title: "ANTLR", kind: "grammar" },
  lark: { title: "Lark", kind: "grammar", engines: ["lark-earley", "lark-lalr", "llguidance"] },
  gbnf: { title: "GBNF", kind: "grammar", engines: ["llama.cpp", "xgrammar"] },
  pest: { title: "pest", kind: "grammar" },
  "tree-sitter": { title: "tree-sitter", kind: "grammar" },
  abnf: { title: "ABNF", kind: "grammar" },
  ebnf: { title: "EBNF", kind: "grammar" },
  bnf: { title: "BNF", kind: "grammar" },
  cg: { title: "Commutative", kind: "commutative" },
  bpp: { title: "BPP", kind: "process" },
  ccs: { title: "CCS", kind: "process" },
  pnml: { title: "PNML", kind: "net" },
  tina: { title: "TINA", kind: "net" },
  lola: { title: "LoLA", kind: "net" },
} satisfies Record<string, Format>;

export type FormatName = keyof typeof TABLE;

export const FORMATS: Readonly<Record<FormatName, Format>> = TABLE;

export const FORMAT_NAMES = Object.keys(TABLE) as FormatName[];
