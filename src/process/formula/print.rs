//! A formula as text, in CAAL's syntax.

use std::fmt::Write;

use rustc_hash::FxHashMap;

use super::{Extreme, FormulaId, Formulas, Moves, Node, Quantifier};
use crate::base::id::{IdSet, IdVec};
use crate::process::net::LabelId;

/// A part that is used twice gets a variable if it has more nodes than this, so that the text is
/// linear in the size of the table.
const REPEATED_NODES: usize = 8;

enum Piece {
    Text(&'static str),
    /// A formula, and whether it must bind as tightly as a modality.
    Part(FormulaId, bool),
}

impl Formulas {
    /// The text of a formula, with the definitions of its variables before it.
    pub(crate) fn print(&self, formula: FormulaId, spell: &dyn Fn(LabelId) -> String) -> String {
        let named = self.named_parts(formula);
        let name = |at: usize| if named.len() == 1 { "X".into() } else { format!("X{}", at + 1) };
        let names = named.iter().enumerate().map(|(at, &(part, _))| (part, name(at))).collect();
        let mut printer = Printer { formulas: self, names: &names, spell, text: String::new() };
        for (part, extreme) in named.iter().copied() {
            let word = if extreme == Extreme::Least { "min" } else { "max" };
            let _ = write!(printer.text, "{} {word}= ", names[&part]);
            let pieces = match self[part] {
                Node::Fixpoint(_, body) => vec![Piece::Part(body, false)],
                _ => printer.open(part, false),
            };
            printer.write(pieces);
            printer.text += "; ";
        }
        printer.write(vec![Piece::Part(formula, false)]);
        printer.text
    }

    /// The fixpoints, and the large parts that are used twice, each with the kind of its circle.
    fn named_parts(&self, formula: FormulaId) -> Vec<(FormulaId, Extreme)> {
        let parts = self.parts(formula);
        let circles = self.components(&parts);
        let is_least = |&part: &FormulaId| matches!(self[part], Node::Fixpoint(Extreme::Least, _));
        let least =
            IdSet::of(self.len(), parts.iter().filter(is_least).map(|part| circles.of[part]));
        let mut uses = IdVec::filled(self.len(), 0usize);
        parts.iter().flat_map(|part| self[part].operands()).for_each(|&part| uses[part] += 1);
        let mut sizes = IdVec::filled(self.len(), 1usize);
        let mut named = Vec::new();
        for part in parts.iter() {
            let operands = self[part].operands().iter();
            let size = operands.fold(1usize, |size, &operand| size.saturating_add(sizes[operand]));
            let is_repeated = uses[part] > 1 && size > REPEATED_NODES;
            if is_repeated || matches!(self[part], Node::Fixpoint(..)) {
                let is_least = least.contains(circles.of[part]);
                named.push((part, if is_least { Extreme::Least } else { Extreme::Greatest }));
            } else {
                sizes[part] = size;
            }
        }
        named
    }
}

struct Printer<'a> {
    formulas: &'a Formulas,
    names: &'a FxHashMap<FormulaId, String>,
    spell: &'a dyn Fn(LabelId) -> String,
    text: String,
}

impl Printer<'_> {
    /// The last piece is written first.
    fn write(&mut self, mut pending: Vec<Piece>) {
        while let Some(piece) = pending.pop() {
            match piece {
                Piece::Text(text) => self.text += text,
                Piece::Part(part, is_tight) => match self.names.get(&part) {
                    Some(name) => self.text += name,
                    None => pending.extend(self.open(part, is_tight)),
                },
            }
        }
    }

    /// Writes the beginning of a node, and returns the rest of it, last piece first.
    fn open(&mut self, part: FormulaId, is_tight: bool) -> Vec<Piece> {
        match &self.formulas[part] {
            Node::Junction(quantifier, operands) if operands.is_empty() => {
                vec![Piece::Text(if *quantifier == Quantifier::All { "tt" } else { "ff" })]
            }
            Node::Junction(quantifier, operands) => {
                let word = if *quantifier == Quantifier::All { " and " } else { " or " };
                let (open, close) = if is_tight { ("(", ")") } else { ("", "") };
                self.text += open;
                let joined = operands
                    .iter()
                    .rev()
                    .flat_map(|&own| [Piece::Text(word), Piece::Part(own, true)]);
                [Piece::Text(close)].into_iter().chain(joined.skip(1)).collect()
            }
            Node::Modality(quantifier, moves, body) => {
                self.modality(*quantifier, moves);
                vec![Piece::Part(*body, true)]
            }
            Node::Fixpoint(..) => vec![Piece::Part(part, true)],
        }
    }

    fn modality(&mut self, quantifier: Quantifier, moves: &Moves) {
        let (open, close) = match (quantifier, moves.weak) {
            (Quantifier::Some, false) => ("<", ">"),
            (Quantifier::Some, true) => ("<<", ">>"),
            (Quantifier::All, false) => ("[", "]"),
            (Quantifier::All, true) => ("[[", "]]"),
        };
        let labels = moves.labels.as_ref().map_or("-".into(), |labels| {
            Vec::from_iter(labels.iter().map(|&label| (self.spell)(label))).join(",")
        });
        let _ = write!(self.text, "{open}{labels}{close}");
    }
}
