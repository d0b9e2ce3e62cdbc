//! An end of the input after which something must still be matched.

use std::collections::BTreeMap;

use super::end_of_input::is_end;
use super::study::{self, Study};
use super::trials::{self, Text, Trials};
use super::{Lint, Subject};
use crate::base::budget::Stop;
use crate::base::graph::closure;
use crate::base::id::{Id, IdSet};
use crate::base::text::{code, listed};
use crate::grammar::peg::Expression;
use crate::grammar::{
    Item, ProductionId, Productions, Shortest, Surroundings, Symbol, TerminalId, VariableId,
};
use crate::model::{Anchor, Expr, ExprId, Grammar, Layer, Rule, SymbolId, ZeroWidth};
use crate::question::parse::Fate;
use crate::source::diagnostic::Severity;
use crate::source::finding::Finding;
use crate::source::lint_code::LintCode;
use crate::translate::text::{Alphabet, ContextFree, Flattening, Origin, Predicates};

pub(super) const LINT: Lint = Lint {
    code: LintCode::declare("early-end"),
    page: include_str!("../../docs/lints/early-end.md"),
    default: Some(Severity::Warning),
    check: Some(check),
};

struct Fault<'a> {
    /// The end, or a use of a rule that always comes to it.
    place: ExprId,
    end: ExprId,
    follower: ExprId,
    owner: &'a str,
    note: String,
}

fn check(subject: &Subject<'_>, findings: &mut Vec<Finding>) {
    trials::run(subject, LINT.code, findings, |mut trials, findings| {
        let (grammar, engine) = (trials.grammar, trials.map.engine);
        let is_lexical = |rule: &Rule| engine.parsing.has_lexer() && rule.layer != Layer::Syntax;
        let [in_rules, in_tokens] =
            [false, true].map(|layer| has_inner_end(grammar, |rule| is_lexical(rule) == layer));
        if engine.parsing.keeps_first_match() {
            return if in_rules || in_tokens {
                study::run(trials, findings, in_expressions)
            } else {
                Ok(())
            };
        }
        if in_rules {
            in_productions(&mut trials, Alphabet::of(engine), &subject.entry_rules(), findings)?;
        }
        if in_tokens && grammar.declarations.end_token.is_some() {
            let tokens = grammar
                .rules
                .values()
                .iter()
                .filter(|rule| rule.layer == Layer::Token && !grammar.is_library(rule.symbol));
            in_productions(
                &mut trials,
                Alphabet::Characters,
                &Vec::from_iter(tokens.map(|rule| rule.symbol)),
                findings,
            )?;
        }
        Ok(())
    });
}

/// Whether some of the rules has an end anywhere but last in one that none of them uses. Few have.
fn has_inner_end(grammar: &Grammar, counts: impl Fn(&Rule) -> bool) -> bool {
    let (token, mut pending) = (grammar.end_token(), Vec::new());
    let (mut used, mut closed) = (IdSet::none(grammar.symbol_count()), Vec::new());
    for rule in grammar.rules.values().iter().filter(|rule| counts(rule)) {
        pending.push((rule.body, true));
        while let Some((expr, is_last)) = pending.pop() {
            let parts = grammar.children(expr);
            let first_last = match grammar.expr(expr) {
                _ if is_end(grammar, token, expr) && !is_last => return true,
                _ if is_end(grammar, token, expr) => {
                    closed.push(rule.symbol);
                    continue;
                }
                Expr::Symbol(symbol) => {
                    used.insert(symbol);
                    continue;
                }
                Expr::Sequence(_) if is_last => parts
                    .iter()
                    .rposition(|&part| grammar.expr(part) != Expr::ZeroWidth(ZeroWidth::Action))
                    .unwrap_or(0),
                Expr::Repeat(repeat) if repeat.min > 1 => parts.len(),
                _ => 0,
            };
            pending.extend(
                parts
                    .iter()
                    .enumerate()
                    .map(|(index, &part)| (part, is_last && index >= first_last)),
            );
        }
    }
    closed.into_iter().any(|symbol| used.contains(symbol))
}

fn in_expressions(study: &mut Study<'_, '_>, findings: &mut Vec<Finding>) -> Result<(), Stop> {
    let parts = study.parts;
    let ends = Vec::from_iter(parts.ends.iter().map(|&(end, barred)| (end, vec![barred])));
    let mut told = IdSet::none(study.trials.grammar.expr_count());
    for blockage in study.blockages(&ends)? {
        let route = &blockage.example.route;
        if let [.., outer, _] = route[..]
            && matches!(
                parts.peg.expressions[outer.whole],
                Expression::Choice(_) | Expression::Repeat { .. }
            )
            && parts.alternative(route[route.len() - 1].whole).is_some()
        {
            continue;
        }
        let followed = route.len() - blockage.depth;
        let call = (followed + 1..route.len())
            .find(|&depth| parts.names.contains_key(&route[depth].whole));
        let (place, above) =
            call.map_or((blockage.blocker, route.len()), |depth| (route[depth - 1].whole, depth));
        if let [Some(place), Some(end), Some(follower)] =
            [place, blockage.blocker, blockage.follower].map(|id| study.origin(id))
            && told.insert(place)
        {
            let fault = Fault {
                place,
                end,
                follower,
                owner: study.owner(&route[..above]),
                note: blockage.example.note(),
            };
            findings.push(describe(&study.trials, fault));
        }
    }
    Ok(())
}

/// The rules, and where the end can come in them.
struct Endings<'a> {
    rules: &'a ContextFree<'a>,
    shortest: Shortest<'a>,
    surroundings: Surroundings<'a>,
    /// The variables that can match at the end.
    silent: IdSet<VariableId>,
}

fn in_productions(
    trials: &mut Trials<'_, '_>,
    alphabet: Alphabet,
    starts: &[SymbolId],
    findings: &mut Vec<Finding>,
) -> Result<(), Stop> {
    let (grammar, budget) = (trials.grammar, trials.budget);
    let rules = &ContextFree::new(
        Flattening::new(grammar, trials.map.engine, alphabet, Predicates::Hold),
        starts,
    );
    let endings = Endings::new(rules);
    let early = endings.early_items();
    if early.is_empty() {
        return Ok(());
    }
    let Some(mut speller) = trials.speller(alphabet)? else { return Ok(()) };
    let (bodies, uses) = (&rules.productions.bodies, &rules.map.uses);
    for (place, item) in early {
        let outer = endings.surroundings.items(rules.productions.heads[item.production]);
        let path = Vec::from_iter([item].into_iter().chain(outer));
        budget.spend(path.len())?;
        let sides = |item: &Item| bodies[item.production].split_at(item.matched as usize + 1);
        let mut before = Vec::new();
        for item in path.iter().rev() {
            before.pop();
            before.extend(sides(item).0);
        }
        let after = Vec::from_iter(path.iter().flat_map(|item| sides(item).1).copied());
        let [mut row, mut rest] = [
            endings.shortest.sentence(&before, budget)?,
            endings.shortest.sentence(&after, budget)?,
        ];
        row.retain(|&own| own != TerminalId::END);
        rest.retain(|&own| own != TerminalId::END);
        let position = row.len();
        let row = Vec::from_iter(row.into_iter().chain(rest).map(|own| &rules.map.terminals[own]));
        let Some((text, range)) = speller.spell(&row, position)? else { continue };
        // The root has a production for each start, in their order.
        let start = starts[path[path.len() - 1].production.index()];
        let text = Text { text, start: (!trials.map.start.contains(&start)).then_some(start) };
        let reading = trials.read(&text)?;
        if !reading.is_some_and(
            |own| matches!(own.fate, Fate::Rejected(own) if own.at.start >= range.start),
        ) {
            continue;
        }
        let follower = path.iter().find_map(|item| {
            let index = sides(item).1.iter().position(|&own| !endings.is_silent(own))?;
            Some(uses[item.production][item.matched as usize + 1 + index])
        });
        let owner = path.iter().find_map(|item| {
            match rules.map.origins.get(&rules.productions.heads[item.production])? {
                Origin::Rule(symbol) => Some(grammar.name(*symbol)),
                Origin::Part(_) => None,
            }
        });
        let (Some(follower), Some(owner)) = (follower, owner) else { continue };
        let note = format!("{} is rejected", trials.show(&text));
        findings.push(describe(
            trials,
            Fault { place, end: endings.end_within(item), follower, owner, note },
        ));
    }
    Ok(())
}

impl<'a> Endings<'a> {
    fn new(rules: &'a ContextFree<'a>) -> Self {
        let productions = &rules.productions;
        let mut erased =
            Productions { variable_count: productions.variable_count, ..Productions::default() };
        for (production, &head) in productions.heads.iter() {
            erased.add(
                head,
                productions.bodies[production].iter().copied().filter(|&own| !may_be_nothing(own)),
            );
        }
        let shortest = Shortest::new(productions);
        Self {
            rules,
            surroundings: shortest.surroundings(rules.root),
            shortest,
            silent: erased.nullable(),
        }
    }

    fn is_silent(&self, symbol: Symbol) -> bool {
        symbol.variable().map_or(may_be_nothing(symbol), |own| self.silent.contains(own))
    }

    /// The position in a production from which on nothing need follow.
    fn first_last(&self, production: ProductionId) -> usize {
        self.rules.productions.bodies[production]
            .iter()
            .rposition(|&own| !self.is_silent(own))
            .unwrap_or(0)
    }

    /// The nodes that come to the end and are never last, each with an item that waits for it. A rule
    /// that is never last has the fault in itself, and not in its uses.
    fn early_items(&self) -> BTreeMap<ExprId, Item> {
        let ContextFree { productions, root, map, .. } = self.rules;
        let (by_head, open) = (productions.by_head(), Shortest::without_end(productions));
        let last = closure(productions.variable_count, [*root], |head| {
            let tails = by_head[head]
                .iter()
                .flat_map(|&own| &productions.bodies[own][self.first_last(own)..]);
            tails.filter_map(|symbol| symbol.variable())
        });
        let always_ends = |symbol| match symbol {
            Symbol::Terminal(own) => own == TerminalId::END,
            Symbol::Variable(own) => {
                open.length(symbol).is_none()
                    && last.contains(own)
                    && matches!(map.origins.get(&own), Some(Origin::Rule(_)))
            }
        };
        let mut verdicts = BTreeMap::new();
        for (production, &head) in productions.heads.iter() {
            let (body, first_last) = (&productions.bodies[production], self.first_last(production));
            if head == *root
                || self.surroundings.length(head).and(self.shortest.length_of(body)).is_none()
            {
                continue;
            }
            // An end that is a whole alternative only lets a text stop short, and costs none.
            if *body == [Symbol::Terminal(TerminalId::END)] && by_head[head].len() > 1 {
                continue;
            }
            for (matched, _) in (0..).zip(body).filter(|&(_, &symbol)| always_ends(symbol)) {
                let item = Item { production, matched };
                let verdict = verdicts.entry(map.awaited(item)).or_insert(Some(item));
                verdict.take_if(|_| last.contains(head) && matched as usize >= first_last);
            }
        }
        verdicts.into_iter().filter_map(|(node, item)| Some((node, item?))).collect()
    }

    /// An end in the shortest sentence of what an item waits for, which always has one.
    fn end_within(&self, item: Item) -> ExprId {
        let ContextFree { productions, map, .. } = self.rules;
        let (mut pending, mut seen) = (vec![item], IdSet::none(productions.variable_count));
        while let Some(next) = pending.pop() {
            match productions.bodies[next.production][next.matched as usize] {
                Symbol::Terminal(TerminalId::END) => return map.awaited(next),
                Symbol::Variable(own) if seen.insert(own) => {
                    let production = self.shortest.production(own).into_iter();
                    pending.extend(production.flat_map(|production| {
                        (0..productions.bodies[production].len() as u32)
                            .map(move |matched| Item { production, matched })
                    }));
                }
                _ => {}
            }
        }
        map.awaited(item)
    }
}

fn may_be_nothing(symbol: Symbol) -> bool {
    matches!(symbol, Symbol::Terminal(TerminalId::END | TerminalId::UNKNOWN))
}

fn describe(
    trials: &Trials<'_, '_>,
    Fault { place, end, follower, owner, note }: Fault<'_>,
) -> Finding {
    let grammar = trials.grammar;
    let (ending, next) = (trials.quote(place), trials.quote(follower));
    let message = format!("in {}, {next} must follow {ending}, which ends the input", code(owner));
    let finding = Finding::new(LINT.code, grammar.span(place), message)
        .subject(owner)
        .label("no input is left after this")
        .related(grammar.span(follower), "can never match there")
        .note(note);
    if place != end {
        let anchors = start_anchor(grammar, place).into_iter().chain([end]);
        let anchors = listed(anchors.map(|own| trials.quote(own)), "and");
        let help =
            format!("move all of {ending} but its {anchors} into a new rule, and use that here");
        finding.related(grammar.span(end), "the input ends here").help(help)
    } else if trials.spelling(end) == "$" && trials.map.engine.parsing.has_lexer() {
        finding.help("remove it, or write `\\$` for a dollar sign")
    } else {
        finding.help("match the end only once, last in the entry rule")
    }
}

/// The anchor with which the rule that is `used` begins, if it has one.
fn start_anchor(grammar: &Grammar, used: ExprId) -> Option<ExprId> {
    let Expr::Symbol(symbol) = grammar.expr(used) else { return None };
    let first =
        *grammar.children(grammar.rules[*grammar.rules_of(symbol).first()?].body).first()?;
    (grammar.expr(first) == Expr::ZeroWidth(ZeroWidth::Anchor(Anchor::Start))).then_some(first)
}
