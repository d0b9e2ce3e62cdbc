//! Random grammars, and their text.

use cfpn::{Document, Format};
use fastrand::Rng;

#[derive(Clone, Debug)]
pub(crate) enum Item {
    Terminal(char),
    Variable(usize),
    /// Alternatives, from `min` to `max` times.
    Repeat(Vec<Vec<Item>>, usize, Option<usize>),
}

/// The alternatives of each variable. The first one is the start.
#[derive(Clone, Debug)]
pub(crate) struct Grammar(pub(crate) Vec<Vec<Vec<Item>>>);

pub(crate) struct Shape {
    pub(crate) variables: usize,
    pub(crate) terminals: u8,
    /// How deep groups and repetitions nest.
    pub(crate) depth: usize,
}

impl Shape {
    pub(crate) fn grammar(&self, random: &mut Rng) -> Grammar {
        let variables = random.usize(1..=self.variables);
        Grammar((0..variables).map(|_| self.alternatives(random, variables, self.depth)).collect())
    }

    fn alternatives(&self, random: &mut Rng, variables: usize, depth: usize) -> Vec<Vec<Item>> {
        let sequence = |random: &mut Rng| {
            (0..random.usize(..=3)).map(|_| self.item(random, variables, depth)).collect()
        };
        (0..random.usize(1..=3)).map(|_| sequence(random)).collect()
    }

    fn item(&self, random: &mut Rng, variables: usize, depth: usize) -> Item {
        match random.u8(..10) {
            0 | 1 if depth > 0 => {
                let min = random.usize(..=2);
                let max =
                    (random.u8(..4) > 0).then(|| min + random.usize(usize::from(min == 0)..=2));
                Item::Repeat(self.alternatives(random, variables, depth - 1), min, max)
            }
            ..6 => Item::Terminal(char::from(b'a' + random.u8(..self.terminals))),
            _ => Item::Variable(random.usize(..variables)),
        }
    }
}

pub(crate) fn name(variable: usize) -> String {
    if variable == 0 { "root".into() } else { format!("v{variable}") }
}

fn spell(alternatives: &[Vec<Item>], empty: &str) -> String {
    let item = |item: &Item| match item {
        Item::Terminal(letter) => format!("\"{letter}\""),
        Item::Variable(variable) => name(*variable),
        Item::Repeat(body, 1, Some(1)) => format!("({})", spell(body, empty)),
        Item::Repeat(body, min, max) => format!(
            "({}){{{min},{}}}",
            spell(body, empty),
            max.map(|max| max.to_string()).unwrap_or_default()
        ),
    };
    let sequence = |items: &Vec<Item>| {
        if items.is_empty() {
            empty.into()
        } else {
            items.iter().map(item).collect::<Vec<_>>().join(" ")
        }
    };
    alternatives.iter().map(sequence).collect::<Vec<_>>().join(" | ")
}

impl Grammar {
    fn text(&self, sign: &str, empty: &str) -> String {
        self.0
            .iter()
            .enumerate()
            .map(|(variable, body)| format!("{} {sign} {}\n", name(variable), spell(body, empty)))
            .collect()
    }

    pub(crate) fn gbnf(&self) -> String {
        self.text("::=", "\"\"")
    }

    /// Only for a grammar with no groups. Each terminal is declared, so that questions may name it.
    pub(crate) fn cfg(&self) -> String {
        format!("%token a b c d\n{}", self.text("->", "ε").replace('"', ""))
    }

    pub(crate) fn document(&self, format: Format) -> Document {
        Document::parse(&if format == Format::Cfg { self.cfg() } else { self.gbnf() }, format)
            .unwrap()
    }

    /// Puts the alternatives of a variable in place of one of its uses, if there is any.
    pub(crate) fn unfold(&mut self, random: &mut Rng) {
        let mut uses = Vec::new();
        for (rule, body) in self.0.iter().enumerate() {
            for (alternative, items) in body.iter().enumerate() {
                uses.extend(items.iter().enumerate().filter_map(|(at, item)| {
                    if let Item::Variable(used) = item {
                        Some((rule, alternative, at, *used))
                    } else {
                        None
                    }
                }));
            }
        }
        if let Some((rule, alternative, at, used)) = random.choice(uses) {
            let (inner, outer) = (self.0[used].clone(), self.0[rule].remove(alternative));
            self.0[rule]
                .extend(inner.iter().map(|items| [&outer[..at], items, &outer[at + 1..]].concat()));
        }
    }
}
