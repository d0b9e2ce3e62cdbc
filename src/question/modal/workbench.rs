//! Modal formulas as the Edinburgh Concurrency Workbench writes them: `max(X. <->T & [-]X)`.
//!
//! A proposition is read anew at each use, with its parameters standing for the arguments. What the
//! manual leaves open is refused, so that no property is said to fail on a guess.

use super::Vocabulary;
use super::cursor::{Brackets, Cursor};
use crate::base::budget::Budget;
use crate::base::limits;
use crate::base::text::code;
use crate::model::Binding;
use crate::process::{Extreme, FormulaId, Formulas, LabelId, Moves, Quantifier};
use crate::question::arguments::Fault;
use crate::source::{Sources, Span};
use crate::translate::Name;

/// Of the `bindings`, the last for each name counts.
pub(in crate::question) fn parse(
    sources: &Sources,
    formula: Span,
    bindings: &[Binding],
    vocabulary: &mut Vocabulary<'_>,
) -> Result<(Formulas, FormulaId), Fault> {
    let (formulas, open) = Default::default();
    let budget = Budget::steps(limits::CHECK_STEPS);
    let mut reader = Reader { sources, bindings, vocabulary, formulas, open, budget, depth: 0 };
    let top = reader.whole(&mut Cursor::new(sources.text(formula)), &mut Vec::new())?;
    if reader.formulas.alternating(top).is_some() {
        return Err(refusal("a `min` and a `max` in it depend on each other"));
    }
    Ok((reader.formulas, top))
}

/// The text that is at fault may be that of any proposition, so there is no place.
fn refusal(message: impl Into<String>) -> Fault {
    Fault::new(0..0, message)
}

#[derive(Clone)]
struct Actions {
    names: Vec<Name>,
    is_complement: bool,
}

#[derive(Clone)]
enum Meaning {
    Formula(FormulaId),
    Actions(Actions),
}

/// Parameters and variables, the innermost last.
type Scope<'a> = Vec<(&'a str, Meaning)>;

fn meaning<'s>(scope: &'s Scope<'_>, name: &str) -> Option<&'s Meaning> {
    scope.iter().rfind(|(own, _)| *own == name).map(|(_, meaning)| meaning)
}

struct Reader<'a, 'r, 'v> {
    sources: &'a Sources,
    bindings: &'a [Binding],
    vocabulary: &'r mut Vocabulary<'v>,
    formulas: Formulas,
    /// The variables whose bodies are being read.
    open: Vec<FormulaId>,
    budget: Budget,
    depth: usize,
}

impl<'a> Reader<'a, '_, '_> {
    fn spend(&self, steps: usize) -> Result<(), Fault> {
        self.budget.spend(steps).map_err(|_| refusal("its propositions expand to too much"))
    }

    fn bound(&self, name: &str, is_set: bool) -> Result<Cursor<'a>, Fault> {
        let is_it = |own: &&Binding| own.is_set == is_set && self.sources.text(own.name) == name;
        let kind = if is_set { "set" } else { "proposition" };
        let missing = || refusal(format!("no {kind} {} is defined before it", code(name)));
        let text = self.sources.text(self.bindings.iter().rfind(is_it).ok_or_else(missing)?.text);
        self.spend(self.bindings.len() + text.len())?;
        Ok(Cursor::new(text))
    }

    fn whole(&mut self, text: &mut Cursor<'a>, scope: &mut Scope<'a>) -> Result<FormulaId, Fault> {
        let formula = self.formula(text, scope)?;
        if text.is_at_end() { Ok(formula) } else { Err(text.expected("`&`, `|` or `=>`")) }
    }

    fn formula(
        &mut self,
        text: &mut Cursor<'a>,
        scope: &mut Scope<'a>,
    ) -> Result<FormulaId, Fault> {
        self.depth += 1;
        if self.depth > limits::FORMULA_NESTING {
            let most = limits::FORMULA_NESTING;
            return Err(refusal(format!("it is nested more than {most} levels deep")));
        }
        let mut operands = vec![self.operand(text, scope)?];
        let mut operator = None;
        while let Some(sign) = ["&", "|", "=>"].into_iter().find(|sign| text.eat(sign)) {
            if operator.replace(sign).is_some_and(|earlier| earlier != sign || sign == "=>") {
                return Err(refusal("it needs brackets between its `&`, `|` and `=>`"));
            }
            operands.push(self.operand(text, scope)?);
        }
        if operator == Some("=>") {
            operands[0] = self.negation(operands[0])?;
        }
        self.depth -= 1;
        let quantifier = if operator == Some("&") { Quantifier::All } else { Quantifier::Some };
        Ok(self.formulas.junction(quantifier, operands))
    }

    fn operand(
        &mut self,
        text: &mut Cursor<'a>,
        scope: &mut Scope<'a>,
    ) -> Result<FormulaId, Fault> {
        // `None` is a negation.
        let mut prefixes = Vec::new();
        loop {
            if let Some(brackets) = text.open_modality() {
                let actions = self.actions(text, scope)?;
                text.close_modality(brackets)?;
                prefixes.push(Some((brackets.quantifier, self.moves(actions, brackets)?)));
            } else if text.eat("~") {
                prefixes.push(None);
            } else {
                break;
            }
        }
        let atom = self.atom(text, scope)?;
        prefixes.into_iter().rev().try_fold(atom, |body, prefix| match prefix {
            None => self.negation(body),
            Some((quantifier, moves)) if moves.labels.as_ref().is_some_and(Vec::is_empty) => {
                Ok(self.formulas.junction(quantifier, []))
            }
            Some((quantifier, moves)) => Ok(self.formulas.modality(quantifier, moves, body)),
        })
    }

    fn negation(&mut self, formula: FormulaId) -> Result<FormulaId, Fault> {
        self.spend(self.formulas.len())?;
        let parts = self.formulas.parts(formula);
        if self.open.iter().any(|&variable| parts.contains(variable)) {
            return Err(refusal("a variable in it is negated"));
        }
        Ok(self.formulas.negation(formula))
    }

    fn atom(&mut self, text: &mut Cursor<'a>, scope: &mut Scope<'a>) -> Result<FormulaId, Fault> {
        if text.eat("(") {
            let inner = self.formula(text, scope)?;
            return text.expect(")").map(|()| inner);
        }
        self.spend(scope.len())?;
        match text.word() {
            "" => Err(text.expected("a formula")),
            word @ ("T" | "F") => Ok(self.formulas.constant(word == "T")),
            "min" => self.fixpoint(Extreme::Least, text, scope),
            "max" => self.fixpoint(Extreme::Greatest, text, scope),
            name => match meaning(scope, name) {
                Some(&Meaning::Formula(formula)) => Ok(formula),
                _ => self.proposition(name, text, scope),
            },
        }
    }

    fn fixpoint(
        &mut self,
        extreme: Extreme,
        text: &mut Cursor<'a>,
        scope: &mut Scope<'a>,
    ) -> Result<FormulaId, Fault> {
        text.expect("(")?;
        let variable = self.formulas.variable();
        scope.push((text.word(), Meaning::Formula(variable)));
        self.open.push(variable);
        text.expect(".")?;
        let body = self.formula(text, scope)?;
        self.formulas.define(variable, extreme, body);
        self.open.pop();
        scope.pop();
        text.expect(")").map(|()| variable)
    }

    /// The use of a proposition. Its arguments are read in step with its parameters.
    fn proposition(
        &mut self,
        name: &str,
        text: &mut Cursor<'a>,
        scope: &mut Scope<'a>,
    ) -> Result<FormulaId, Fault> {
        let (mut definition, mut parameters) = (self.bound(name, false)?, Scope::new());
        let mut sign = "(";
        while definition.eat(sign) {
            text.expect(sign)?;
            let parameter = definition.word();
            let argument = if parameter.starts_with(char::is_uppercase) {
                Meaning::Formula(self.formula(text, scope)?)
            } else {
                Meaning::Actions(self.action_argument(text, scope)?)
            };
            parameters.push((parameter, argument));
            sign = ",";
        }
        if !parameters.is_empty() {
            text.expect(")")?;
            definition.expect(")")?;
        }
        definition.expect("=")?;
        self.whole(&mut definition, &mut parameters)
    }

    fn action_argument(&self, text: &mut Cursor<'a>, scope: &Scope<'a>) -> Result<Actions, Fault> {
        if text.eat("{") {
            let actions = self.actions(text, scope)?;
            return text.expect("}").map(|()| actions);
        }
        let is_complement = text.eat("-");
        let names = Vec::from_iter(text.action().ok().map(|(name, _)| name));
        self.resolved(Actions { names, is_complement }, scope)
    }

    fn actions(&self, text: &mut Cursor<'a>, scope: &Scope<'a>) -> Result<Actions, Fault> {
        let is_complement = text.eat("-");
        self.resolved(Actions { names: names(text)?, is_complement }, scope)
    }

    /// Only a name that stands alone can be a parameter or a set.
    fn resolved(&self, written: Actions, scope: &Scope<'a>) -> Result<Actions, Fault> {
        let [Name { text: name, .. }] = &written.names[..] else { return Ok(written) };
        self.spend(scope.len())?;
        let mut actions = match meaning(scope, name) {
            Some(Meaning::Actions(actions)) => actions.clone(),
            _ if name.starts_with(char::is_uppercase) => {
                let mut set = self.bound(name, true)?;
                set.expect("{")?;
                Actions { names: names(&mut set)?, is_complement: false }
            }
            _ => return Ok(written),
        };
        actions.is_complement ^= written.is_complement;
        self.spend(actions.names.len()).map(|()| actions)
    }

    fn moves(&mut self, actions: Actions, Brackets { weak, .. }: Brackets) -> Result<Moves, Fault> {
        let (silence, misfit) = if weak { ("eps", "tau") } else { ("tau", "eps") };
        let mut labels = Vec::new();
        for name in &actions.names {
            if name.text == misfit {
                return Err(refusal(format!(
                    "it has `{misfit}` in a modality that takes `{silence}`"
                )));
            }
            labels.push(if name.text == silence {
                LabelId::SILENT
            } else {
                self.vocabulary.admit(name)
            });
        }
        labels.sort_unstable();
        labels.dedup();
        if actions.is_complement {
            if weak && !labels.contains(&LabelId::SILENT) {
                return Err(refusal(
                    "it is unclear whether the `-` of a weak modality takes in `eps`",
                ));
            } else if labels.is_empty() {
                return Ok(Moves { labels: None, weak });
            }
            let all = self.vocabulary.labels.ids();
            labels = all.filter(|label| labels.binary_search(label).is_err()).collect();
            self.spend(labels.len())?;
        }
        Ok(Moves { labels: Some(labels), weak })
    }
}

/// Actions parted by commas, of which there may be none.
fn names(text: &mut Cursor<'_>) -> Result<Vec<Name>, Fault> {
    let mut names = Vec::from_iter(text.action().ok().map(|(name, _)| name));
    while text.eat(",") {
        names.push(text.action()?.0);
    }
    Ok(names)
}
