// Colours by a look at each line. They need not be exact, since the library does the reading.

import { StreamLanguage } from "@codemirror/language";
import { simpleMode } from "@codemirror/legacy-modes/mode/simple-mode";
import type { Extension } from "@codemirror/state";
import type { FormatName } from "../formats";

interface Rule {
  regex: RegExp;
  token?: string;
  next?: string;
}

const rule = (token: string) => (regex: RegExp) => ({ regex, token });
const comment = rule("comment");
const keyword = rule("keyword");
const string = rule("string");
const pattern = rule("string-2");
const number = rule("number");
const definition = rule("def");
const terminal = rule("typeName");

/** Each kind of comment that can span lines has a state, named here with what ends it. */
const COMMENT_ENDS = { c: /.*?\*\//, pascal: /.*?\*\)/, xml: /.*?-->/, brace: /.*\}/ };

const opens = (next: keyof typeof COMMENT_ENDS, regex: RegExp) => ({ ...comment(regex), next });

const C_COMMENTS = [comment(/\/\/.*/), opens("c", /\/\*/)];
const HASH_COMMENT = comment(/#.*/);
const ESCAPING_STRING = string(/"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'/);
const PLAIN_STRING = string(/"[^"]*"|'[^']*'/);
const CLASS = pattern(/\[(?:[^\]\\]|\\.)*\]/);
const CAPITALS = terminal(/[A-Z][A-Z\d_]*\b/);
const NUMBER = number(/\d+\b/);
const WORD = { regex: /\w+/ };
const OPERATOR = { regex: /[-|*+?~=:;!&^<>\\→]/, token: "operator" };

const ARROW_GRAMMAR = [
  HASH_COMMENT,
  keyword(/%\s*\w+|ε/),
  definition(/\w+(?=\s*(?:->|→|::=))/),
  PLAIN_STRING,
];

const PROCESS = [
  HASH_COMMENT,
  keyword(/(?:init|set|agent|tau|nil)\b/),
  definition(/[A-Z][\w']*(?=\s*=)/),
  terminal(/[A-Z][\w']*/),
  string(/'\w+/),
];

const RULES: Record<FormatName, Rule[]> = {
  cfg: ARROW_GRAMMAR,
  cg: ARROW_GRAMMAR,
  bison: [
    ...C_COMMENTS,
    keyword(/%[%{}]|%[\w-]+/),
    definition(/[\w.-]+(?=\s*:)/),
    ESCAPING_STRING,
    CAPITALS,
  ],
  antlr: [
    ...C_COMMENTS,
    keyword(/(?:grammar|lexer|parser|import|options|tokens|fragment|mode|channel|skip|EOF)\b/),
    definition(/\w+(?=\s*:)/),
    ESCAPING_STRING,
    CLASS,
    terminal(/[A-Z]\w*/),
  ],
  lark: [
    comment(/\/\/.*|#.*/),
    keyword(/%\w+/),
    definition(/\w+(?=(?:\{[^}]*\}|\.-?\d+)?\s*:)/),
    ESCAPING_STRING,
    pattern(/\/(?:[^/\\]|\\.)+\/[a-z]*/),
    CAPITALS,
  ],
  gbnf: [HASH_COMMENT, definition(/[\w-]+(?=\s*::=)/), ESCAPING_STRING, CLASS],
  pest: [...C_COMMENTS, definition(/\w+(?=\s*=)/), ESCAPING_STRING, CAPITALS],
  "tree-sitter": [
    definition(/"(?:[^"\\]|\\.)*"(?=\s*:)/),
    terminal(/"[A-Z_\d]+"/),
    ESCAPING_STRING,
  ],
  abnf: [
    comment(/;.*/),
    definition(/[\w-]+(?=\s*=)/),
    string(/(?:%[si])?"[^"]*"|<[^>]*>/),
    number(/%[bdx][\da-f.-]+|\d+/i),
    CAPITALS,
  ],
  ebnf: [
    ...C_COMMENTS,
    opens("pascal", /\(\*/),
    definition(/[\w-]+(?=\s*(?:::)?=)/),
    PLAIN_STRING,
    number(/#x[\da-f]+|\[\d+\]/i),
    pattern(/\[[^\]\s]+\]/),
  ],
  bnf: [
    comment(/(?:;|#|\/\/) .*/),
    definition(/<[^<>]+>(?=\s*::=)/),
    terminal(/<[^<>]+>/),
    PLAIN_STRING,
  ],
  bpp: PROCESS,
  ccs: [comment(/\*.*/), ...PROCESS],
  pnml: [
    opens("xml", /<!--/),
    keyword(/<[/?]?[\w:-]+|[/?]?>/),
    terminal(/[\w:-]+(?==)/),
    PLAIN_STRING,
  ],
  tina: [HASH_COMMENT, keyword(/(?:net|pl|tr|nt|lb|pr)\b/), string(/\{(?:[^}\\]|\\.)*\}/)],
  lola: [
    opens("c", /\/\*/),
    opens("brace", /\{/),
    keyword(/(?:PLACE|MARKING|TRANSITION|CONSUME|PRODUCE|SAFE|STRONG|WEAK|FAIR)\b/),
  ],
};

export function highlighting(format: FormatName | undefined): Extension {
  if (format === undefined) return [];
  const comments = Object.entries(COMMENT_ENDS).map(([name, end]) => [
    name,
    [{ ...comment(end), next: "start" }, comment(/.+/)],
  ]);
  const start = [...RULES[format], NUMBER, WORD, OPERATOR];
  return StreamLanguage.define(simpleMode({ start, ...Object.fromEntries(comments) }));
}
