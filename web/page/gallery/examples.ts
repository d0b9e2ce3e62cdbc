// An example for each format, opened on the panel that has most to say about it.

import claim from "../../../examples/claim.pnml" with { type: "text" };
import connections from "../../../examples/connections.lola" with { type: "text" };
import dice from "../../../examples/dice.bnf" with { type: "text" };
import endpoint from "../../../examples/endpoint.abnf" with { type: "text" };
import english from "../../../examples/english.cfg" with { type: "text" };
import filter from "../../../examples/filter.ebnf" with { type: "text" };
import kitchen from "../../../examples/kitchen.net" with { type: "text" };
import nested from "../../../examples/nested.cfg" with { type: "text" };
import paired from "../../../examples/paired.cfg" with { type: "text" };
import peterson from "../../../examples/peterson.ccs" with { type: "text" };
import philosophers from "../../../examples/philosophers.ccs" with { type: "text" };
import recipe from "../../../examples/recipe.lark" with { type: "text" };
import script from "../../../examples/script.y" with { type: "text" };
import sections from "../../../examples/sections.pest" with { type: "text" };
import server from "../../../examples/server.bpp" with { type: "text" };
import toolCall from "../../../examples/tool-call.gbnf" with { type: "text" };
import treeSitter from "../../../examples/tree-sitter/grammar.json" with { type: "text" };
import vending from "../../../examples/vending.ccs" with { type: "text" };
import water from "../../../examples/water.cg" with { type: "text" };
import type { FormatName } from "../formats";
import { type Sketch, type Workspace, workspaceOf } from "../state/workspace";
import thermostat from "./Thermostat.g4" with { type: "text" };

interface Example {
  format: FormatName;
  title: string;
  workspace: Workspace;
}

function example(format: FormatName, title: string, sketch: Sketch): Example {
  return { format, title, workspace: workspaceOf(sketch) };
}

const FIRST = example("antlr", "A keyword that never wins", {
  first: { name: "Thermostat.g4", text: thermostat },
  trial: "turn hall off;",
});

export const OPENING = FIRST.workspace;

export const SHELVES: { title: string; examples: Example[] }[] = [
  {
    title: "Grammars",
    examples: [
      FIRST,
      example("bison", "Two conflicts, and their cures", {
        first: { name: "script.y", text: script },
        panel: "conflicts",
      }),
      example("cfg", "An ambiguous sentence", {
        first: { name: "english.cfg", text: english },
        panel: "ambiguity",
        trial: "the heron watches a frog",
      }),
      example("cfg", "Same counts, another language", {
        first: { name: "nested.cfg", text: nested },
        second: { name: "paired.cfg", text: paired },
        panel: "compare",
      }),
      example("gbnf", "What a model may say", {
        first: { name: "tool-call.gbnf", text: toolCall },
        panel: "samples",
        order: "covering",
        spelt: true,
        trial: '{"tool": "forecast", "arguments": {"city": "Oslo", "days": 15}}',
      }),
      example("lark", "A recipe and its tree", {
        first: { name: "recipe.lark", text: recipe },
        panel: "try",
        trial: '"Toast" needs 2 slices then grill slices',
      }),
      example("pest", "A settings file", {
        first: { name: "sections.pest", text: sections },
        panel: "try",
        trial: "[lamp]\nlit = on\n",
      }),
      example("tree-sitter", "Sentences of a grammar.json", {
        first: { name: "grammar.json", text: treeSitter },
        panel: "samples",
      }),
      example("abnf", "Why an address is refused", {
        first: { name: "endpoint.abnf", text: endpoint },
        panel: "try",
        trial: "192.0.2.7:http",
      }),
      example("ebnf", "FIRST and FOLLOW", {
        first: { name: "filter.ebnf", text: filter },
        panel: "facts",
      }),
      example("bnf", "Dice rolls at random", {
        first: { name: "dice.bnf", text: dice },
        panel: "samples",
        order: "random",
        spelt: true,
      }),
    ],
  },
  {
    title: "Processes",
    examples: [
      example("ccs", "Philosophers who starve", {
        first: { name: "philosophers.ccs", text: philosophers },
        panel: "questions",
        question: "deadlock",
      }),
      example("ccs", "Same traces, another behaviour", {
        first: { name: "vending.ccs", text: vending, start: "Late" },
        panel: "compare",
        against: "start",
        otherStart: "Early",
      }),
      example("ccs", "Peterson's lock and its specification", {
        first: { name: "peterson.ccs", text: peterson, start: "Peterson" },
        panel: "compare",
        against: "start",
        otherStart: "Lock",
        by: "weak-traces",
      }),
      example("bpp", "A server with ever more workers", {
        first: { name: "server.bpp", text: server },
        panel: "questions",
        question: "bounded",
      }),
    ],
  },
  {
    title: "Petri nets",
    examples: [
      example("tina", "The token game", {
        first: { name: "kitchen.net", text: kitchen },
        panel: "run",
      }),
      example("pnml", "Is this workflow sound?", {
        first: { name: "claim.pnml", text: claim },
        panel: "questions",
        question: "sound",
      }),
      example("lola", "A pool of connections", {
        first: { name: "connections.lola", text: connections },
        panel: "facts",
      }),
      example("cg", "A reaction and its reverse", {
        first: { name: "water.cg", text: water },
        panel: "run",
      }),
    ],
  },
];

const TEXTS = new Set(
  SHELVES.flatMap(({ examples }) => examples).flatMap(({ workspace }) => [
    workspace.first.text,
    workspace.second.text,
    workspace.trial,
  ]),
);

export function isExample(text: string): boolean {
  return TEXTS.has(text);
}
