//! Each group of conflicts, in the words and on the lines of the source.

use rustc_hash::FxHashSet;

use super::cure::Cures;
use super::diagnosis::Diagnosis;
use super::plan::Generator;
use super::{Cause, Conflict, Group, ParserKind, Survey};
use crate::base::budget::Budget;
use crate::base::limits;
use crate::base::text::{clipped, code, listed};
use crate::grammar::lr::{Action, Clash};
use crate::grammar::{ProductionId, TerminalId};
use crate::source::diagnostic::{Diagnostic, Remark, Severity};
use crate::source::finding::{Finding, Label};
use crate::source::lint_code::LintCode;
use crate::translate::text::LrGrammar;

/// The tokens at the end of an input or a sentence that a note shows.
const SHOWN_TOKENS: usize = 40;

/// An input that is longer than this is no help.
const LONGEST_INPUT: usize = 10_000;

impl Survey<'_> {
    /// The first groups, up to a limit. Finding the causes may take `steps` of the budget, and finding the
    /// inputs as many.
    pub(crate) fn explain(&self, groups: &[&Group], steps: u64, budget: &Budget) -> Vec<Conflict> {
        if groups.is_empty() {
            return Vec::new();
        }
        let groups = &groups[..groups.len().min(limits::EXPLAINED_CONFLICTS)];
        let cures = Cures::new(self);
        let diagnoses = self.diagnose(groups, steps, budget);
        let tell = |(group, own): (&&Group, _)| self.tell(group, &own, cures.of(group.kind, &own));
        groups.iter().zip(diagnoses).map(tell).collect()
    }

    fn tell(&self, group: &Group, diagnosis: &Diagnosis, cure: &str) -> Conflict {
        let Diagnosis { clash, cause, .. } = *diagnosis;
        let mut seen = FxHashSet::default();
        let terminals = [&clash].into_iter().chain(&group.clashes).map(|own| own.terminal);
        let terminals = Vec::from_iter(terminals.filter(|&own| seen.insert(own)));
        let names = |row: &[TerminalId]| Vec::from_iter(row.iter().map(|&own| self.name(own)));
        let input = diagnosis.input.as_deref().filter(|own| own.len() <= LONGEST_INPUT).map(names);
        let (sentence, choice) = (diagnosis.sentence.as_deref().map(names), self.choice(clash));

        let [own, rival] = self.labels(clash);
        let mut finding =
            Finding::new(LintCode::CONFLICT, own.span, self.title(group, clash, &terminals))
                .label(&own.text)
                .related(rival.span, &rival.text);
        finding.subject = self.owner(clash.reduced).map(|rule| self.plan.grammar.name(rule).into());
        if let Some(input) = &input {
            let marked = [&input[..], &["•".into(), self.name(clash.terminal)]].concat();
            finding = finding.note(format!("input: {}", row(&marked)));
        }
        let finding =
            finding.note(&choice).note(self.reason(cause, sentence.as_deref())).help(cure);
        let sources = self.plan.input.sources.clone();
        Conflict {
            kind: group.kind,
            count: group.count,
            tokens: names(&terminals),
            alternatives: [own, rival].map(|label| Remark::of(&sources, &label)),
            input,
            choice,
            cause,
            sentence,
            cure: cure.into(),
            diagnostic: Diagnostic { finding, severity: Severity::Note, sources },
        }
    }

    /// "2 shift/reduce conflicts in `sum`, before '+' and '*'".
    fn title(&self, group: &Group, clash: Clash, terminals: &[TerminalId]) -> String {
        let kind = group.kind.title();
        let what = match group.count {
            count if count > 1 && self.miscount.is_none() => format!("{count} {kind} conflicts"),
            _ => format!("{kind} conflict"),
        };
        let rules = [clash.reduced, clash.item.production].map(|own| self.owner(own));
        let place = match rules.map(|rule| rule.map(|rule| code(self.plan.grammar.name(rule)))) {
            [Some(one), Some(other)] if one != other => format!(" between {one} and {other}"),
            [Some(one), _] => format!(" in {one}"),
            [None, _] => String::new(),
        };
        let tokens = listed(terminals.iter().map(|&own| self.words(own)), "or");
        format!("{what}{place}, before {tokens}")
    }

    fn name(&self, terminal: TerminalId) -> String {
        self.rules.map.terminals[terminal].name(self.plan.grammar)
    }

    /// A terminal in a sentence of a message.
    pub(crate) fn words(&self, terminal: TerminalId) -> String {
        match terminal {
            TerminalId::END => "the end of the input".into(),
            _ => clipped(&self.name(terminal)).into(),
        }
    }

    /// For the reduction, and for its rival.
    fn labels(&self, clash: Clash) -> [Label; 2] {
        let LrGrammar { table, map, spans, .. } = &self.rules;
        let reduction = |production: ProductionId, verb: &str| {
            let text = match self.plan.parser {
                ParserKind::Ll1 if self.is_empty_choice(production) => "take nothing here",
                ParserKind::Ll1 => "take this",
                _ if table.productions.bodies[production].is_empty() => {
                    "reduce this, which is empty"
                }
                _ => "reduce this",
            };
            Label::new(spans[production], format!("{verb} {text}"))
        };
        let rival = match clash.rival {
            Action::Reduce(production) => reduction(production, "or"),
            Action::Shift(_) if self.accepts(clash) => {
                Label::new(spans[clash.item.production], "or accept the input")
            }
            Action::Shift(_) => {
                let span = self.plan.grammar.span(map.awaited(clash.item));
                Label::new(span, format!("or shift {} for this", self.words(clash.terminal)))
            }
        };
        [reduction(clash.reduced, "the parser can"), rival]
    }

    /// Whether the rival of the reduction is to accept the input.
    pub(super) fn accepts(&self, clash: Clash) -> bool {
        let table = &self.rules.table;
        table.productions.heads[clash.item.production] == table.root
    }

    fn is_empty_choice(&self, choice: ProductionId) -> bool {
        self.rules.table.productions.bodies[LrGrammar::chosen_by(choice)].len() == 1
    }

    /// What the engine does about a conflict.
    fn choice(&self, clash: Clash) -> String {
        let table = &self.rules.table;
        let conflict =
            table.conflict(clash.state, clash.terminal).expect("a clash is of a conflict");
        let line = |production| self.plan.input.sources.line(self.rules.spans[production]);
        let reductions = conflict.survivors.iter().filter_map(|own| own.reduction()).count();
        let action = match table.method.followed(conflict) {
            [] => "makes the token an error here".into(),
            [Action::Shift(_)] if self.accepts(clash) => "accepts".into(),
            [Action::Shift(_)] => "shifts".into(),
            &[Action::Reduce(first)] if self.plan.parser == ParserKind::Ll1 => {
                format!("takes the earlier, on line {}", line(first))
            }
            &[Action::Reduce(first)] => format!("reduces the earlier, on line {}", line(first)),
            [_, _, ..] => "follows both".to_owned(),
        };
        match self.plan.generator {
            Some(Generator::Bison) => format!("Bison's parser {action}"),
            Some(Generator::Lark) if reductions > 1 => {
                "Lark refuses this for its LALR parser".into()
            }
            Some(Generator::Lark) => format!("Lark's LALR parser {action}"),
            Some(Generator::TreeSitter) => {
                "tree-sitter follows both if `conflicts` lists the rules, and else refuses".into()
            }
            None if self.plan.parser == ParserKind::Ll1 => {
                format!("a parser that tries them in order {action}")
            }
            None => format!("a parser with Yacc's defaults {action}"),
        }
    }

    fn reason(&self, cause: Cause, sentence: Option<&[String]>) -> String {
        let words = match (cause, sentence) {
            (Cause::Ambiguity, Some([])) => "ambiguous: the empty input can be read both ways",
            (Cause::Ambiguity, Some(sentence)) => {
                return format!("ambiguous: {} can be read both ways", row(sentence));
            }
            (Cause::Lookahead, _) => {
                "a want of lookahead: no sentence can be read both ways, but the next token does \
                 not tell which is right"
            }
            (Cause::Merging, _) => {
                "made by merging: LALR(1) has one state for contexts that canonical LR(1) keeps \
                 apart, with no conflict"
            }
            (Cause::CoarseLookahead, _) => {
                "made by coarse lookaheads: the token cannot follow the reduction here, as exact \
                 LALR(1) tables know"
            }
            (Cause::Unknown | Cause::Ambiguity, _) => {
                "it is not known whether a sentence can be read both ways; `cfpn ambiguous` \
                 searches for longer"
            }
        };
        words.into()
    }
}

/// The last of the tokens, with spaces between.
fn row(tokens: &[String]) -> String {
    let (hidden, shown) = tokens.split_at(tokens.len().saturating_sub(SHOWN_TOKENS));
    let gap = (!hidden.is_empty()).then(|| "…".into());
    Vec::from_iter(gap.into_iter().chain(shown.iter().map(|own| clipped(own)))).join(" ")
}
