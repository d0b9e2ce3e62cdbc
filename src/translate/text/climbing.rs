//! ANTLR's left-recursive rules, whose alternatives are operators in the order of their precedence.
//!
//! As written, such a rule is as ambiguous as can be. Its sentences are those of a flat row of
//! operands and operators, which is not, and the row is grouped afterwards:
//!
//! ```text
//! rule → row      row → operand | row infix operand | row suffix      operand → primary | prefix operand
//! ```

use super::flatten::{Body, Flattening};
use super::{Origin, Shape};
use crate::grammar::{Symbol, VariableId};
use crate::model::{Associativity, Expr, ExprId, Grammar, Mark, Rule};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fixity {
    Prefix,
    Infix,
    Suffix,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Operator {
    pub(crate) fixity: Fixity,
    /// The higher binds more tightly.
    pub(crate) precedence: u32,
    /// The least precedence of an operator that its right operand takes in.
    pub(crate) reach: u32,
}

impl Flattening<'_> {
    /// `false`, with nothing added, if no alternative of the rule starts with the rule itself.
    pub(super) fn add_operators(&mut self, head: VariableId, rule: &Rule) -> bool {
        let grammar = self.grammar;
        let alternatives = Vec::from_iter(grammar.alternatives(rule.body));
        let forms = Vec::from_iter(alternatives.iter().map(|&own| form(grammar, rule, own)));
        if !forms.iter().any(|(fixity, _)| matches!(fixity, Some(Fixity::Infix | Fixity::Suffix))) {
            return false;
        }
        let [row, operand, prefix, infix, suffix] =
            [(); 5].map(|()| self.productions.add_variable());
        let origins =
            [row, operand, prefix, infix, suffix].map(|own| (own, Origin::Part(rule.body)));
        self.map.origins.extend(origins);
        let variables = |all: &[VariableId]| {
            Body::from_iter(all.iter().map(|&own| (Symbol::Variable(own), rule.body)))
        };
        self.add(head, variables(&[row]), Shape::Expression, None);
        for (head, body) in [
            (row, &[operand][..]),
            (row, &[row, infix, operand]),
            (row, &[row, suffix]),
            (operand, &[prefix, operand]),
        ] {
            self.add(head, variables(body), Shape::Flat, None);
        }
        let precedences = (0..alternatives.len() as u32).rev();
        for ((&alternative, (fixity, parts)), precedence) in
            alternatives.iter().zip(forms).zip(precedences)
        {
            let mut body = Body::new();
            parts.into_iter().for_each(|part| self.spell(part, &mut body));
            let to_the_right = Mark::Associativity(Associativity::Right);
            let groups_left = fixity == Some(Fixity::Infix)
                && !grammar.marks(alternative).iter().any(|marked| marked.mark == to_the_right);
            let reach = precedence + u32::from(groups_left);
            let shape =
                |fixity| Shape::Operator(rule.symbol, Operator { fixity, precedence, reach });
            let head = match fixity {
                None => operand,
                Some(Fixity::Prefix) => prefix,
                Some(Fixity::Infix) => infix,
                Some(Fixity::Suffix) => suffix,
            };
            self.add(head, body, fixity.map_or(Shape::Node(rule.symbol), shape), Some(alternative));
        }
        true
    }
}

/// What kind of operator an alternative is, and its parts without the operands.
fn form(grammar: &Grammar, rule: &Rule, alternative: ExprId) -> (Option<Fixity>, Vec<ExprId>) {
    let Expr::Sequence(parts @ [first, _, ..]) = grammar.expr(alternative) else {
        return (None, vec![alternative]);
    };
    let is_operand = |part: ExprId| grammar.expr(part) == Expr::Symbol(rule.symbol);
    let last = parts.iter().rposition(|&part| !matches!(grammar.expr(part), Expr::ZeroWidth(_)));
    let right = last.filter(|&last| last > 0 && is_operand(parts[last]));
    let has_left = is_operand(*first);
    let fixity = match (has_left, right) {
        (true, Some(_)) => Some(Fixity::Infix),
        (true, None) => Some(Fixity::Suffix),
        (false, Some(_)) => Some(Fixity::Prefix),
        (false, None) => None,
    };
    let inner = (usize::from(has_left)..parts.len()).filter(|&at| Some(at) != right);
    (fixity, inner.map(|at| parts[at]).collect())
}
