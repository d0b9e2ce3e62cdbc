//! Modal formulas as CAAL writes them: `X max= <->tt and [-]X; X`.
//!
//! A formula that tells two systems apart can nest as deep as their runs are long, so the brackets
//! go on a stack, where pest would recurse.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::cursor::{Cursor, is_in_action};
use crate::base::suggest::unknown;
use crate::base::text::{code, escaped};
use crate::process::{Extreme, FormulaId, Formulas, LabelId, Moves, Quantifier};
use crate::question::arguments::Fault;
use crate::translate::{Labels, Name};

/// Gives the label of an action, or says why there is none.
pub(crate) type Find<'a> = &'a mut dyn FnMut(&Name) -> Result<LabelId, String>;

/// The text of a formula. An action that is not `is_known` to each file that the formula is meant
/// for is put in quotes, so that it does not pass for a slip.
pub(crate) fn print(
    formulas: &Formulas,
    formula: FormulaId,
    labels: &Labels,
    is_known: &dyn Fn(LabelId) -> bool,
) -> String {
    formulas.print(formula, &|label| {
        let name = &labels[label];
        let is_plain = name.chars().all(is_in_action) && !matches!(name, "" | "-" | "τ");
        if is_plain && is_known(label) {
            return name.into();
        }
        format!("\"{}\"", escaped(&name.replace('\\', "\\\\").replace('"', "\\\"")))
    })
}

/// Definitions and one formula, parted by `;`.
pub(crate) fn parse(text: &str, find: Find<'_>) -> Result<(Formulas, FormulaId), Fault> {
    let (formulas, variables) = Default::default();
    let mut reader = Reader { cursor: Cursor::new(text), find, formulas, variables };
    let formula = reader.statements()?;
    reader.check_variables(formula)?;
    Ok((reader.formulas, formula))
}

struct Reader<'a, 'f> {
    cursor: Cursor<'a>,
    find: Find<'f>,
    formulas: Formulas,
    variables: FxHashMap<&'a str, Variable>,
}

struct Variable {
    id: FormulaId,
    /// Its definition, or else its first use.
    range: Range<usize>,
    is_defined: bool,
}

/// What has been read within one pair of round brackets.
#[derive(Default)]
struct Group {
    opening: Range<usize>,
    alternatives: Vec<FormulaId>,
    conjuncts: Vec<FormulaId>,
    /// The modalities before the next operand.
    prefixes: Vec<(Quantifier, Moves)>,
}

fn is_variable(word: &str) -> bool {
    word.starts_with(char::is_uppercase) && !matches!(word, "T" | "F")
}

impl<'a> Reader<'a, '_> {
    fn statements(&mut self) -> Result<FormulaId, Fault> {
        let mut top = None;
        while !self.cursor.is_at_end() {
            let range = self.cursor.next_range();
            if self.cursor.eat(";") {
                continue;
            } else if let Some((name, extreme)) = self.head()? {
                let variable = self.variable(name, range.clone());
                if std::mem::replace(&mut variable.is_defined, true) {
                    return Err(Fault::new(range, format!("{} is defined twice", code(name))));
                }
                variable.range = range;
                let (id, body) = (variable.id, self.formula()?);
                self.formulas.define(id, extreme, body);
            } else if top.replace(self.formula()?).is_some() {
                return Err(Fault::new(range, "this is a second formula; join them with `and`"));
            }
            if !self.cursor.eat(";") && !self.cursor.is_at_end() {
                return Err(self.cursor.expected("`and`, `or` or `;`"));
            }
        }
        let hint =
            if self.variables.is_empty() { "" } else { " after the definitions, as in `; X`" };
        top.ok_or_else(|| self.cursor.expected(&format!("a formula{hint}")))
    }

    /// `X max=` or `X min=`, if that comes next.
    fn head(&mut self) -> Result<Option<(&'a str, Extreme)>, Fault> {
        let mut ahead = self.cursor.clone();
        let name = ahead.word();
        if is_variable(name) && ahead.clone().eat("=") {
            return Err(ahead.expected("`max=` or `min=`"));
        }
        let extreme = match &*ahead.word().to_lowercase() {
            "max" => Extreme::Greatest,
            "min" => Extreme::Least,
            _ => return Ok(None),
        };
        if !is_variable(name) {
            let message = "a variable starts with a capital, and is not `T` or `F`";
            return Err(Fault::new(self.cursor.next_range(), message));
        }
        ahead.expect("=")?;
        self.cursor = ahead;
        Ok(Some((name, extreme)))
    }

    fn variable(&mut self, name: &'a str, range: Range<usize>) -> &mut Variable {
        let new = || Variable { id: self.formulas.variable(), range, is_defined: false };
        self.variables.entry(name).or_insert_with(new)
    }

    fn formula(&mut self) -> Result<FormulaId, Fault> {
        let (mut group, mut outer) = (Group::default(), Vec::new());
        loop {
            while let Some(brackets) = self.cursor.open_modality() {
                let moves = Moves { labels: self.labels()?, weak: brackets.weak };
                self.cursor.close_modality(brackets)?;
                group.prefixes.push((brackets.quantifier, moves));
            }
            let opening = self.cursor.next_range();
            if self.cursor.eat("(") {
                outer.push(std::mem::replace(&mut group, Group { opening, ..Group::default() }));
                continue;
            }
            let mut operand = self.atom()?;
            while let Some(whole) = self.join(&mut group, operand) {
                let Some(next) = outer.pop() else { return Ok(whole) };
                if self.cursor.is_at_end() {
                    return Err(Fault::new(group.opening, "this `(` is never closed"));
                } else if !self.cursor.eat(")") {
                    return Err(self.cursor.expected("`and`, `or` or `)`"));
                }
                (group, operand) = (next, whole);
            }
        }
    }

    /// Adds an operand to a group. Returns the whole of that, unless `and` or `or` follows.
    fn join(&mut self, group: &mut Group, operand: FormulaId) -> Option<FormulaId> {
        let formulas = &mut self.formulas;
        let prefixed = |body, (quantifier, moves)| formulas.modality(quantifier, moves, body);
        let conjunct = group.prefixes.drain(..).rev().fold(operand, prefixed);
        group.conjuncts.push(conjunct);
        if self.cursor.eat_word("and") {
            return None;
        }
        group.alternatives.push(formulas.junction(Quantifier::All, group.conjuncts.drain(..)));
        let goes_on = self.cursor.eat_word("or");
        (!goes_on).then(|| formulas.junction(Quantifier::Some, group.alternatives.drain(..)))
    }

    fn atom(&mut self) -> Result<FormulaId, Fault> {
        let atom = match self.cursor.peek_word() {
            "tt" | "T" => self.formulas.constant(true),
            "ff" | "F" => self.formulas.constant(false),
            name if is_variable(name) => self.variable(name, self.cursor.next_range()).id,
            "not" => {
                let message =
                    "a formula has no `not`; write the opposite, as `[a]ff` is of `<a>tt`";
                return Err(Fault::new(self.cursor.next_range(), message));
            }
            _ => return Err(self.cursor.expected("`tt`, `ff`, a variable, `<`, `[` or `(`")),
        };
        self.cursor.word();
        Ok(atom)
    }

    fn labels(&mut self) -> Result<Option<Vec<LabelId>>, Fault> {
        let (mut labels, mut is_any) = (Vec::new(), false);
        loop {
            let (name, range) = self.cursor.action()?;
            if name.text == "-" && !name.quoted {
                is_any = true;
            } else {
                labels.push((self.find)(&name).map_err(|message| Fault::new(range, message))?);
            }
            if !self.cursor.eat(",") {
                labels.sort_unstable();
                labels.dedup();
                return Ok((!is_any).then_some(labels));
            }
        }
    }

    fn check_variables(&self, formula: FormulaId) -> Result<(), Fault> {
        let mut variables = Vec::from_iter(&self.variables);
        variables.sort_by_key(|(_, own)| own.id);
        if let Some((name, own)) = variables.iter().find(|(_, own)| !own.is_defined) {
            let defined = variables.iter().filter(|(_, own)| own.is_defined);
            let message = unknown("variable", name, defined.map(|(name, _)| (**name).into()));
            return Err(Fault::new(own.range.clone(), message));
        }
        let alternating = self.formulas.alternating(formula);
        variables.iter().find(|(_, own)| Some(own.id) == alternating).map_or(
            Ok(()),
            |(name, own)| {
                let name = code(name);
                let message =
                    format!("{name} and a variable of the other kind depend on each other");
                Err(Fault::new(own.range.clone(), message))
            },
        )
    }
}
