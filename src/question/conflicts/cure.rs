//! What usually helps against a conflict, by its cause and by the shapes of its alternatives.

use super::diagnosis::Diagnosis;
use super::plan::Generator;
use super::{Cause, ConflictKind, ParserKind, Survey};
use crate::base::graph::Components;
use crate::base::id::IdSet;
use crate::grammar::lr::Clash;
use crate::grammar::{ProductionId, Productions, Symbol, VariableId};
use crate::translate::text::LrGrammar;

pub(super) struct Cures<'a> {
    survey: &'a Survey<'a>,
    productions: &'a Productions,
    /// The variables that can begin with each other.
    corners: Components<VariableId>,
    nullable: IdSet<VariableId>,
}

impl<'a> Cures<'a> {
    pub(super) fn new(survey: &'a Survey<'a>) -> Self {
        let productions = &survey.rules.table.productions;
        let nullable = productions.nullable();
        let edges = productions.heads.iter().flat_map(|(production, &head)| {
            leading(&productions.bodies[production], &nullable).map(move |own| (head, own))
        });
        let corners =
            Components::new(productions.variable_count, Vec::from_iter(edges).into_iter());
        Self { survey, productions, corners, nullable }
    }

    pub(super) fn of(&self, kind: ConflictKind, diagnosis: &Diagnosis) -> &'static str {
        let Diagnosis { clash, cause, .. } = *diagnosis;
        let generator = self.survey.plan.generator;
        match (cause, kind) {
            (_, ConflictKind::FirstFirst | ConflictKind::FirstFollow) => self.top_down(kind, clash),
            (Cause::Merging, _) if generator == Some(Generator::Bison) => {
                "`%define lr.type ielr` keeps the contexts apart"
            }
            (Cause::Merging, _) => {
                "give one context its own copy of a rule, or use an LR(1) parser"
            }
            (Cause::CoarseLookahead, _) if self.survey.plan.parser == ParserKind::Lalr => {
                "give the inner use of the recursive rule a name of its own"
            }
            (Cause::CoarseLookahead, _) => "use an LALR(1) parser",
            _ if self.is_code(clash.reduced) || self.is_code(clash.item.production) => {
                "move the action behind the tokens that tell the alternatives apart"
            }
            (Cause::Lookahead, _) if self.is_list_to_the_right(clash) => {
                "make the list left-recursive, so that each item is reduced as it is read"
            }
            (Cause::Lookahead, _) => {
                "put the choice off: write the shorter alternative out where its rule is used, or \
                 let both share one rule as far as they are alike"
            }
            _ if self.survey.accepts(clash) => "keep the start rule from deriving just itself",
            (_, ConflictKind::ShiftReduce) => self.shift_reduce(clash),
            (_, ConflictKind::ReduceReduce) if generator == Some(Generator::Lark) => {
                "let only one of the two match this, or give one rule a priority, as in `name.2:`"
            }
            (_, ConflictKind::ReduceReduce) => {
                "let only one of the two match this, or make one rule of them"
            }
        }
    }

    fn shift_reduce(&self, clash: Clash) -> &'static str {
        let (reduced, rival) = self.bodies(clash);
        let is_open = reduced.last().is_some_and(|last| last.variable().is_some());
        let takes_operand = is_open && clash.item.matched == 1 && reduced.len() > 1;
        let has_operator = rival.get(1).is_some_and(|next| next.variable().is_none());
        let has_optional_end = is_open && rival.starts_with(reduced);
        match self.survey.plan.generator {
            Some(Generator::TreeSitter) => {
                "rank the two with `prec`, `prec.left` or `prec.right`, or list them in `conflicts`"
            }
            Some(Generator::Bison) if takes_operand && has_operator => {
                "rank the operators with `%left`, `%right` or `%nonassoc`; `%prec` gives an \
                 alternative the level of a token"
            }
            _ if takes_operand => {
                "give each level of precedence a rule of its own, which is recursive on one side only"
            }
            Some(Generator::Bison) if has_optional_end => {
                "a shift joins the token to the nearest phrase; if that is meant, give it a higher \
                 `%precedence` than the shorter alternative"
            }
            _ if has_optional_end => {
                "a shift joins the token to the nearest phrase; to say so in the rules, allow only \
                 complete phrases before it"
            }
            _ if reduced.is_empty() => {
                "keep what can be left out from beginning as what follows it does, or write both \
                 cases out where it is used"
            }
            _ => {
                "end the shorter alternative with a token of its own, or let only one of the two match"
            }
        }
    }

    fn top_down(&self, kind: ConflictKind, clash: Clash) -> &'static str {
        let is_left_recursive = |choice| {
            let production = LrGrammar::chosen_by(choice);
            let head = self.productions.heads[production];
            leading(&self.productions.bodies[production], &self.nullable)
                .any(|own| self.corners.together(head, own))
        };
        if clash.reductions().into_iter().any(is_left_recursive) {
            "remove the left recursion: `A → A x | y` becomes `A → y B` and `B → x B | ε`"
        } else if kind == ConflictKind::FirstFirst {
            "take out what the two begin with, and choose after it: `x y | x z` becomes `x (y | z)`"
        } else {
            "keep what can be left out from beginning as what follows it does"
        }
    }

    /// Of the reduction, and of its rival.
    fn bodies(&self, clash: Clash) -> (&[Symbol], &[Symbol]) {
        (&self.productions.bodies[clash.reduced], &self.productions.bodies[clash.item.production])
    }

    /// Whether it is the empty rule that Bison makes for an action in the middle.
    fn is_code(&self, production: ProductionId) -> bool {
        self.survey.plan.generator == Some(Generator::Bison)
            && self.productions.bodies[production].is_empty()
            && !self.survey.rules.map.origins.contains_key(&self.productions.heads[production])
    }

    fn is_list_to_the_right(&self, clash: Clash) -> bool {
        let (reduced, rival) = self.bodies(clash);
        let list = Symbol::Variable(self.productions.heads[clash.reduced]);
        rival.len() > reduced.len() && rival.starts_with(reduced) && rival.last() == Some(&list)
    }
}

/// The variables of a body before which there need be nothing.
fn leading<'b>(
    body: &'b [Symbol],
    nullable: &IdSet<VariableId>,
) -> impl Iterator<Item = VariableId> + use<'b> {
    let can_vanish = |own: &&Symbol| own.variable().is_some_and(|own| nullable.contains(own));
    body.iter()
        .take(body.iter().take_while(can_vanish).count() + 1)
        .filter_map(|own| own.variable())
}
