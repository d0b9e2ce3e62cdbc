//! A shape, written in any format. In the templates, `#` stands for a number.

use crate::shape::Symbol::{self, Terminal, Variable};
use crate::shape::{Alternative, Shape, TERMINALS};

pub(crate) const EXTENSIONS: [&str; 16] = [
    "cfg", "y", "bpp", "cg", "ccs", "g4", "abnf", "ebnf", "bnf", "gbnf", "lark", "json", "pest",
    "pnml", "tina", "lola",
];

type Pieces = Box<dyn Iterator<Item = String>>;

impl Shape {
    pub(crate) fn text(self, extension: &str, size: usize) -> Pieces {
        let alternatives = self.alternatives(size);
        let symbols = (0..TERMINALS).map(Terminal).chain((0..self.variables(size)).map(Variable));
        let places = symbols.map(|symbol| spell(symbol, "v#", "T#"));
        match extension {
            "bpp" | "ccs" => between("init V0;\n", alternatives.map(process), ""),
            "tina" => between("pl v0 (1)\n", alternatives.map(tina_transition), ""),
            "lola" => {
                let places = places.map(|place| format!(",\n{place}"));
                let head = between("PLACE spare", places, ";\nMARKING v0;\n");
                Box::new(head.chain(alternatives.map(lola_transition)))
            }
            "pnml" => {
                let nodes = places.map(pnml_place).chain(alternatives.map(pnml_transition));
                between("<pnml><net id=\"net\">\n", nodes, "</net></pnml>\n")
            }
            _ => {
                let notation = notation(extension);
                let tokens: String = (0..TERMINALS).map(|token| format!(" T{token}")).collect();
                let rules = alternatives.map(move |own| notation.piece(&own));
                between(&notation.prelude.replace(" TOKENS", &tokens), rules, notation.coda)
            }
        }
    }
}

fn between(first: &str, middle: impl Iterator<Item = String> + 'static, last: &str) -> Pieces {
    Box::new([first.to_owned()].into_iter().chain(middle).chain([last.to_owned()]))
}

/// How a grammar format spells things.
#[derive(Clone, Copy)]
struct Notation {
    prelude: &'static str,
    /// What comes before the first alternative, and after the last.
    rule: [&'static str; 2],
    variable: &'static str,
    terminal: &'static str,
    or: &'static str,
    then: &'static str,
    empty: &'static str,
    coda: &'static str,
}

const BNF: Notation = Notation {
    prelude: "",
    rule: ["v# ::= ", "\n"],
    variable: "v#",
    terminal: "\"#;\"",
    or: " | ",
    then: " ",
    empty: "\"\"",
    coda: "",
};

const YACC: Notation = Notation {
    prelude: "%token TOKENS\n%%\n",
    rule: ["v# : ", " ;\n"],
    terminal: "T#",
    empty: "%empty",
    ..BNF
};

const TREE_SITTER: Notation = Notation {
    prelude: r#"{"name":"shape","rules":{"top":{"type":"SYMBOL","name":"v0"}"#,
    rule: [",\n\"v#\":{\"type\":\"CHOICE\",\"members\":[{\"type\":\"SEQ\",\"members\":[", "]}]}"],
    variable: r#"{"type":"SYMBOL","name":"v#"}"#,
    terminal: r#"{"type":"STRING","value":"T#"}"#,
    or: r#"]},{"type":"SEQ","members":["#,
    then: ",",
    empty: r#"{"type":"STRING","value":"x"}"#,
    coda: "}}\n",
};

fn notation(extension: &str) -> Notation {
    let lark = ["v#: ", "\n"];
    match extension {
        "cfg" | "cg" => Notation { rule: ["v# -> ", "\n"], terminal: "'T#'", empty: "ε", ..BNF },
        "y" => YACC,
        "g4" => Notation { prelude: "grammar Shape;\n", terminal: "'T#'", empty: "", ..YACC },
        "abnf" => Notation { rule: ["v# = ", "\n"], or: " / ", ..BNF },
        "ebnf" => Notation { terminal: "'#;'", empty: "'x'?", ..BNF },
        "bnf" => Notation { rule: ["<v#> ::= ", "\n"], variable: "<v#>", ..BNF },
        "gbnf" => Notation { prelude: "root ::= v0\n", ..BNF },
        "lark" => {
            Notation { prelude: "start: v0\n", rule: lark, terminal: "\"T#\"", empty: "", ..BNF }
        }
        "pest" => Notation { rule: ["v# = { ", " }\n"], then: " ~ ", ..BNF },
        "json" => TREE_SITTER,
        _ => panic!("`.{extension}` is no grammar format"),
    }
}

impl Notation {
    fn piece(&self, own: &Alternative) -> String {
        let body = joined(&own.symbols, self.variable, self.terminal, self.then);
        framed(own, self.rule, self.or, if body.is_empty() { self.empty } else { &body })
    }
}

fn spell(symbol: Symbol, variable: &str, terminal: &str) -> String {
    match symbol {
        Variable(number) => variable.replace('#', &number.to_string()),
        Terminal(number) => terminal.replace('#', &number.to_string()),
    }
}

fn joined(symbols: &[Symbol], variable: &str, terminal: &str, joint: &str) -> String {
    let words: Vec<_> = symbols.iter().map(|&symbol| spell(symbol, variable, terminal)).collect();
    words.join(joint)
}

/// The body, with the head of its rule if it is the first, and the end if it is the last.
fn framed(own: &Alternative, [head, end]: [&str; 2], or: &str, body: &str) -> String {
    let before =
        if own.position == 0 { spell(Variable(own.variable), head, "") } else { or.into() };
    format!("{before}{body}{}", if own.is_last { end } else { "" })
}

/// The first terminal is the action, and the variables run on in parallel.
fn process(own: Alternative) -> String {
    let (terminals, variables): (Vec<Symbol>, Vec<Symbol>) =
        own.symbols.iter().partition(|symbol| matches!(symbol, Terminal(_)));
    let action = terminals.first().map_or("step".into(), |&first| spell(first, "", "t#"));
    let rest = if variables.is_empty() { "0".into() } else { joined(&variables, "V#", "", " | ") };
    framed(&own, ["V# = ", ";\n"], " + ", &format!("{action}.({rest})"))
}

fn tina_transition(Alternative { variable, position, symbols, .. }: Alternative) -> String {
    format!("tr v{variable}_{position} v{variable} -> {}\n", joined(&symbols, "v#", "T#", " "))
}

fn lola_transition(Alternative { variable, position, symbols, .. }: Alternative) -> String {
    let outputs = joined(&symbols, "v#", "T#", ", ");
    format!("TRANSITION v{variable}_{position} CONSUME v{variable}; PRODUCE {outputs};\n")
}

fn pnml_place(id: String) -> String {
    let marking = if id == "v0" { "<initialMarking><text>1</text></initialMarking>" } else { "" };
    format!("<place id=\"{id}\">{marking}</place>\n")
}

fn pnml_transition(Alternative { variable, position, symbols, .. }: Alternative) -> String {
    let id = format!("v{variable}_{position}");
    let input = format!("<arc id=\"{id}_in\" source=\"v{variable}\" target=\"{id}\"/>");
    let output = |(at, symbol)| {
        format!("<arc id=\"{id}_{at}\" source=\"{id}\" target=\"{}\"/>", spell(symbol, "v#", "T#"))
    };
    let outputs: String = symbols.into_iter().enumerate().map(output).collect();
    format!("<transition id=\"{id}\"/>{input}{outputs}\n")
}
