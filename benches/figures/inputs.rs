//! Grammars of five shapes and any size, in every format.

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Shape {
    /// Three alternatives for each variable, with near and far references: one huge component.
    Mixed,
    /// Each variable needs the next.
    Chain,
    /// One cycle through all variables, with one way out.
    Ring,
    /// Each variable is two of the next.
    Doubling,
    /// One variable with all the alternatives, on one line.
    Wide,
}

pub(crate) const SHAPES: [Shape; 5] =
    [Shape::Mixed, Shape::Chain, Shape::Ring, Shape::Doubling, Shape::Wide];

pub(crate) const EXTENSIONS: [&str; 16] = [
    "cfg", "y", "bpp", "cg", "ccs", "g4", "abnf", "ebnf", "bnf", "gbnf", "lark", "json", "pest",
    "pnml", "tina", "lola",
];

const TERMINALS: usize = 200;

#[derive(Clone, Copy)]
enum Symbol {
    Terminal(usize),
    Variable(usize),
}
use Symbol::{Terminal, Variable};

/// One alternative, with its variable and its position among that variable's alternatives.
struct Alternative {
    variable: usize,
    position: usize,
    is_last: bool,
    symbols: Vec<Symbol>,
}

impl Shape {
    fn alternatives(self, size: usize) -> impl Iterator<Item = Alternative> {
        let mut random = fastrand::Rng::with_seed(1);
        (0..size).flat_map(move |at| {
            let (next, mut token) = (Variable(at + 1), || Terminal(random.usize(..TERMINALS)));
            let tokens = [token(), token(), token(), token()];
            let bodies = match self {
                Self::Wide => vec![
                    [1, TERMINALS, TERMINALS.pow(2)]
                        .map(|unit| Terminal(at / unit % TERMINALS))
                        .into(),
                ],
                Self::Ring if at + 1 == size => {
                    vec![vec![Terminal(1), Variable(0)], vec![Terminal(2)]]
                }
                _ if at + 1 == size => vec![vec![Terminal(1)]],
                Self::Chain | Self::Ring => vec![vec![Terminal(0), next]],
                Self::Doubling => vec![vec![next, next]],
                Self::Mixed => {
                    let (near, far) = (
                        Variable((at + random.usize(1..=20)).min(size - 1)),
                        Variable(random.usize(..size)),
                    );
                    vec![
                        vec![tokens[0], next],
                        vec![tokens[1], near, tokens[2], far],
                        if at % 7 == 6 { vec![] } else { vec![tokens[3]] },
                    ]
                }
            };
            let count = bodies.len();
            bodies.into_iter().enumerate().map(move |(position, symbols)| match self {
                Self::Wide => {
                    Alternative { variable: 0, position: at, is_last: at + 1 == size, symbols }
                }
                _ => {
                    Alternative { variable: at, position, is_last: position + 1 == count, symbols }
                }
            })
        })
    }

    /// The text in pieces. The start is variable 0.
    pub(crate) fn text(self, extension: &str, size: usize) -> Box<dyn Iterator<Item = String>> {
        let variables = if self == Self::Wide { 1 } else { size };
        let places = (0..TERMINALS)
            .map(Terminal)
            .chain((0..variables).map(Variable))
            .map(|symbol| spell(symbol, "v#", "T#"));
        let (alternatives, one) =
            (self.alternatives(size), |text: &str| [text.to_owned()].into_iter());
        let notation = |rule, variable, terminal, joints, empty| Notation {
            rule,
            variable,
            terminal,
            joints,
            empty,
        };
        let (prelude, notation, coda) = match extension {
            "pnml" => {
                let marking = |place: &str| {
                    if place == "v0" {
                        "<initialMarking><text>1</text></initialMarking>"
                    } else {
                        ""
                    }
                };
                let places = places.map(move |place| {
                    format!("<place id=\"{place}\">{}</place>\n", marking(&place))
                });
                return Box::new(
                    one("<pnml><net id=\"net\">\n")
                        .chain(places)
                        .chain(alternatives.map(pnml))
                        .chain(one("</net></pnml>\n")),
                );
            }
            "tina" => {
                return Box::new(one("pl v0 (1)\n").chain(
                    alternatives.map(|own| transition(&own, ["tr ", " ", " -> ", " ", "\n"])),
                ));
            }
            "lola" => {
                let steps = alternatives.map(|own| {
                    transition(&own, ["TRANSITION ", " CONSUME ", "; PRODUCE ", ", ", ";\n"])
                });
                return Box::new(
                    one("PLACE spare")
                        .chain(places.map(|place| format!(",\n{place}")))
                        .chain(one(";\nMARKING v0;\n"))
                        .chain(steps),
                );
            }
            "bpp" | "ccs" => return Box::new(one("init V0;\n").chain(alternatives.map(process))),
            "cfg" | "cg" => {
                (String::new(), notation(["v# -> ", "\n"], "v#", "'T#'", [" | ", " "], "ε"), "")
            }
            "y" => {
                let tokens: String = (0..TERMINALS).map(|token| format!(" T{token}")).collect();
                (
                    format!("%token{tokens}\n%%\n"),
                    notation(["v# : ", " ;\n"], "v#", "T#", [" | ", " "], "%empty"),
                    "",
                )
            }
            "g4" => (
                "grammar Shape;\n".into(),
                notation(["v# : ", " ;\n"], "v#", "'T#'", [" | ", " "], ""),
                "",
            ),
            "abnf" => {
                (String::new(), notation(["v# = ", "\n"], "v#", "\"#;\"", [" / ", " "], "\"\""), "")
            }
            "ebnf" => {
                (String::new(), notation(["v# ::= ", "\n"], "v#", "'#;'", [" | ", " "], "'x'?"), "")
            }
            "bnf" => (
                String::new(),
                notation(["<v#> ::= ", "\n"], "<v#>", "\"#;\"", [" | ", " "], "\"\""),
                "",
            ),
            "gbnf" => (
                "root ::= v0\n".into(),
                notation(["v# ::= ", "\n"], "v#", "\"#;\"", [" | ", " "], "\"\""),
                "",
            ),
            "lark" => (
                "start: v0\n".into(),
                notation(["v#: ", "\n"], "v#", "\"T#\"", [" | ", " "], ""),
                "",
            ),
            "pest" => (
                String::new(),
                notation(["v# = { ", " }\n"], "v#", "\"#;\"", [" | ", " ~ "], "\"\""),
                "",
            ),
            _ => {
                let rule = [
                    ",\n\"v#\":{\"type\":\"CHOICE\",\"members\":[{\"type\":\"SEQ\",\"members\":[",
                    "]}]}",
                ];
                let (variable, terminal) =
                    (r#"{"type":"SYMBOL","name":"v#"}"#, r#"{"type":"STRING","value":"T#"}"#);
                let prelude = r#"{"name":"shape","rules":{"top":{"type":"SYMBOL","name":"v0"}"#;
                (
                    prelude.into(),
                    notation(
                        rule,
                        variable,
                        terminal,
                        [r#"]},{"type":"SEQ","members":["#, ","],
                        r#"{"type":"STRING","value":"x"}"#,
                    ),
                    "}}\n",
                )
            }
        };
        Box::new(
            one(&prelude).chain(alternatives.map(move |own| notation.piece(&own))).chain(one(coda)),
        )
    }
}

/// How a grammar format spells things, with `#` for a number.
struct Notation {
    /// What comes before the first alternative, and after the last.
    rule: [&'static str; 2],
    variable: &'static str,
    terminal: &'static str,
    /// Between two alternatives, and between two symbols.
    joints: [&'static str; 2],
    empty: &'static str,
}

fn spell(symbol: Symbol, variable: &str, terminal: &str) -> String {
    match symbol {
        Variable(number) => variable.replace('#', &number.to_string()),
        Terminal(number) => terminal.replace('#', &number.to_string()),
    }
}

impl Alternative {
    fn joined(&self, variable: &str, terminal: &str, joint: &str) -> String {
        self.symbols
            .iter()
            .map(|&symbol| spell(symbol, variable, terminal))
            .collect::<Vec<_>>()
            .join(joint)
    }

    fn framed(&self, [opening, closing]: [&str; 2], joint: &str, body: &str) -> String {
        let before = if self.position == 0 {
            spell(Variable(self.variable), opening, "")
        } else {
            joint.into()
        };
        format!("{before}{body}{}", if self.is_last { closing } else { "" })
    }
}

impl Notation {
    fn piece(&self, own: &Alternative) -> String {
        let body = own.joined(self.variable, self.terminal, self.joints[1]);
        own.framed(self.rule, self.joints[0], if body.is_empty() { self.empty } else { &body })
    }
}

/// The first terminal is the action, and the variables run on in parallel.
fn process(own: Alternative) -> String {
    let action = own
        .symbols
        .iter()
        .find(|symbol| matches!(symbol, Terminal(_)))
        .map_or("step".into(), |&first| spell(first, "", "t#"));
    let spawned: Vec<String> = own
        .symbols
        .iter()
        .filter(|symbol| matches!(symbol, Variable(_)))
        .map(|&symbol| spell(symbol, "V#", ""))
        .collect();
    own.framed(
        ["V# = ", ";\n"],
        " + ",
        &format!(
            "{action}.({})",
            if spawned.is_empty() { "0".into() } else { spawned.join(" | ") }
        ),
    )
}

fn transition(own: &Alternative, [keyword, input, arrow, joint, end]: [&str; 5]) -> String {
    format!(
        "{keyword}v{0}_{1}{input}v{0}{arrow}{2}{end}",
        own.variable,
        own.position,
        own.joined("v#", "T#", joint)
    )
}

fn pnml(own: Alternative) -> String {
    let id = format!("v{}_{}", own.variable, own.position);
    let arc = |(at, &symbol)| {
        format!("<arc id=\"{id}_{at}\" source=\"{id}\" target=\"{}\"/>", spell(symbol, "v#", "T#"))
    };
    let outputs: String = own.symbols.iter().enumerate().map(arc).collect();
    format!(
        "<transition id=\"{id}\"/><arc id=\"{id}_in\" source=\"v{}\" target=\"{id}\"/>{outputs}\n",
        own.variable
    )
}
