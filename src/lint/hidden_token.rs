//! Parser rules that need a token which the lexer never hands over.

use rustc_hash::{FxHashMap, FxHashSet};

use super::lexing::{self, Company, Lexing, Scribe, Sentences, Specimen, misreading};
use super::{Lint, Subject};
use crate::base::budget::{Budget, Stop};
use crate::base::count::so_many;
use crate::base::id::IdSet;
use crate::grammar::{Item, TerminalId};
use crate::model::{Command, Expr, ExprId, Grammar, Layer, Mark, Repeat, SymbolId, SymbolKind};
use crate::question::parse::{Destiny, MakerId};
use crate::source::diagnostic::Severity;
use crate::source::finding::Finding;
use crate::source::lint_code::LintCode;
use crate::translate::text::Terminal;

pub(super) const LINT: Lint = Lint {
    code: LintCode::declare("hidden-token"),
    page: include_str!("../../docs/lints/hidden-token.md"),
    default: Some(Severity::Warning),
    check: Some(check),
};

/// For so many uses of a token, a sentence is tried.
const TRIED_USES: usize = 8;

fn check(subject: &Subject<'_>, findings: &mut Vec<Finding>) {
    lexing::run(subject, LINT.code, findings, find);
}

/// A token that the parser asks for and cannot get.
#[derive(Clone, Copy)]
struct Withheld {
    token: SymbolId,
    /// A fragment has none.
    maker: Option<MakerId>,
}

/// How much a rule loses with one use of such a token.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Need {
    /// To leave out what is optional comes to the same as to skip it.
    None,
    /// It stands alone in a group, so that only a rejected text shows a loss.
    Doubtful,
    /// An alternative of the rule is lost, or some other symbol.
    Sure,
}

fn find(lexing: &Lexing, budget: &Budget, findings: &mut Vec<Finding>) -> Result<(), Stop> {
    let (grammar, mut all) = (lexing.grammar, withheld(lexing));
    // A parser that lives on the tokens of a named channel is meant to be given that channel.
    let is_on_channel = |own: &Withheld| {
        own.maker.is_some_and(|maker| has_named_channel(grammar, lexing.maker(maker).symbol))
    };
    let is_token = |own: &SymbolId| {
        grammar.kind(*own) != SymbolKind::Variable && lexing.first_uses[*own].is_some()
    };
    let count = all.iter().filter(|own| is_on_channel(own)).count();
    if count > 2 && 2 * count > grammar.symbols().filter(is_token).count() {
        all.retain(|own| !is_on_channel(own));
    }
    if all.is_empty() {
        return Ok(());
    }
    let needs = needs(grammar, &IdSet::of(grammar.symbol_count(), all.iter().map(|own| own.token)));
    if needs.is_empty() {
        return Ok(());
    }
    let (syntax, scribe) = (lexing.syntax(), &mut lexing.scribe(budget));
    let sentences = &mut lexing.sentences(&syntax, budget)?;
    for own in all {
        let Some(&terminal) = syntax.map.terminal_ids.get(&Terminal::Token(own.token)) else {
            continue;
        };
        let mut nodes = FxHashSet::default();
        let uses =
            sentences.uses[terminal].iter().filter(|&&item| nodes.insert(sentences.node(item)));
        let uses = Vec::from_iter(
            uses.filter_map(|&item| Some((item, *needs.get(&sentences.node(item))?))),
        );
        let tried = &uses[..uses.len().min(TRIED_USES)];
        let loss =
            match own.lost_sentence((lexing, budget), (scribe, sentences), terminal, tried)? {
                None => unwritten_loss(lexing, sentences, terminal, tried)?,
                shown => shown,
            };
        if let Some((item, note)) = loss {
            let (finding, cure) =
                own.explain(lexing, own.finding(lexing, sentences, item, uses.len() - 1));
            findings.push(finding.note(note).help(cure));
        }
    }
    Ok(())
}

/// A use that is surely lost, but whose sentence has a token with no text, and a note that says so.
fn unwritten_loss(
    lexing: &Lexing,
    sentences: &mut Sentences,
    terminal: TerminalId,
    uses: &[(Item, Need)],
) -> Result<Option<(Item, String)>, Stop> {
    for &(item, _) in uses.iter().filter(|&&(_, need)| need == Need::Sure) {
        let frame = sentences.frame(terminal, &[item])?;
        if let Some(token) = sentences.textless(&frame) {
            let name = lexing.name(token);
            return Ok(Some((
                item,
                format!("its shortest sentence has {name}, which has no text"),
            )));
        }
    }
    Ok(None)
}

fn has_named_channel(grammar: &Grammar, token: SymbolId) -> bool {
    let mut marks =
        grammar.rules_of(token).iter().flat_map(|&rule| grammar.marks(grammar.rules[rule].body));
    marks.any(
        |own| matches!(&own.mark, Mark::Command(Command::Channel(name)) if &*name.text != "HIDDEN"),
    )
}

fn withheld(lexing: &Lexing) -> Vec<Withheld> {
    let (grammar, makers) = (lexing.grammar, &lexing.design.makers);
    let shown = makers.values().iter().filter(|own| own.can_be_shown()).filter_map(|own| own.token);
    let mut done = IdSet::of(grammar.symbol_count(), shown);
    let by_maker = makers.iter().filter(|(_, own)| {
        !own.can_be_shown() || own.token.is_some_and(|token| token != own.symbol)
    });
    let by_maker = by_maker.flat_map(|(id, own)| {
        [own.token, Some(own.symbol)]
            .into_iter()
            .flatten()
            .map(move |token| Withheld { token, maker: Some(id) })
    });
    let fragments = grammar.rules.values().iter().filter(|rule| rule.layer == Layer::Fragment);
    let all = by_maker.chain(fragments.map(|rule| Withheld { token: rule.symbol, maker: None }));
    all.filter(|own| lexing.first_uses[own.token].is_some() && done.insert(own.token)).collect()
}

/// The uses of the `hidden` tokens that are not optional.
fn needs(grammar: &Grammar, hidden: &IdSet<SymbolId>) -> FxHashMap<ExprId, Need> {
    let rules = grammar.rules.values().iter().filter(|rule| rule.layer == Layer::Syntax);
    let mut pending = Vec::from_iter(rules.map(|rule| (rule.body, Need::Sure, true)));
    let mut needs = FxHashMap::default();
    while let Some((expr, need, is_whole_rule)) = pending.pop() {
        let parts = grammar.children(expr);
        let is_empty = |&own: &ExprId| grammar.expr(own) == Expr::Sequence(&[]);
        let need = match grammar.expr(expr) {
            Expr::Symbol(symbol) if hidden.contains(symbol) && need != Need::None => {
                needs.insert(expr, need);
                continue;
            }
            Expr::Sequence(_) if is_solid(grammar, expr, hidden) => Need::Sure,
            Expr::Repeat(Repeat { min: 0, .. }) => Need::None,
            Expr::Choice(_) if parts.iter().any(is_empty) => Need::None,
            Expr::Choice(_) if is_whole_rule => need,
            Expr::Choice(_) | Expr::Repeat(_) => need.min(Need::Doubtful),
            _ => need,
        };
        pending.extend(parts.iter().map(|&part| (part, need, false)));
    }
    needs
}

/// Whether it needs more than `hidden` tokens. It recurses as deep as brackets nest.
fn is_solid(grammar: &Grammar, expr: ExprId, hidden: &IdSet<SymbolId>) -> bool {
    let mut parts = grammar.children(expr).iter().map(|&part| is_solid(grammar, part, hidden));
    match grammar.expr(expr) {
        Expr::Symbol(symbol) => !hidden.contains(symbol),
        Expr::Repeat(Repeat { min: 0, .. }) => false,
        Expr::Choice(_) => parts.all(|is_solid| is_solid),
        _ => parts.any(|is_solid| is_solid),
    }
}

impl Withheld {
    /// The first of the `uses` whose sentence goes wrong, and a note that shows that.
    fn lost_sentence(
        self,
        (lexing, budget): (&Lexing, &Budget),
        (scribe, sentences): (&mut Scribe, &mut Sentences),
        terminal: TerminalId,
        uses: &[(Item, Need)],
    ) -> Result<Option<(Item, String)>, Stop> {
        for &(item, need) in uses {
            let specimen = self.specimen(scribe, sentences, terminal, item)?;
            let Some(Specimen { text, head, .. }) = specimen else { continue };
            let Some(trial) = lexing.try_out(&text, budget)? else { continue };
            let is_telling = trial.is_rejected() && !trial.fails_before(&head);
            if !trial.has(Some(self.token), false, &head) && (need == Need::Sure || is_telling) {
                return Ok(Some((item, misreading(&text, trial.is_rejected()))));
            }
        }
        Ok(None)
    }

    fn specimen(
        self,
        scribe: &mut Scribe,
        sentences: &mut Sentences,
        terminal: TerminalId,
        item: Item,
    ) -> Result<Option<Specimen>, Stop> {
        let want = scribe.want(self.maker.as_slice(), Company::NONE)?;
        let text = match self.maker {
            Some(maker) => scribe
                .text_of(want.clone())?
                .map_or_else(|| scribe.own_text(maker), |text| Ok(Some(text)))?,
            None => sentences.sample(self.token),
        };
        let Some(text) = text else { return Ok(None) };
        let frame = sentences.frame(terminal, &[item])?;
        sentences.write(scribe, &frame, want.spelt(text), false)
    }

    fn finding(
        self,
        lexing: &Lexing,
        sentences: &Sentences,
        item: Item,
        other_uses: usize,
    ) -> Finding {
        let message =
            format!("{} is needed, but the parser never sees it", lexing.name(self.token));
        let label = match other_uses {
            0 => "needed here".into(),
            count => {
                format!("needed here, and at {}", so_many(count, "more place"))
            }
        };
        let span = lexing.grammar.span(sentences.node(item));
        Finding::new(LINT.code, span, message).subject(lexing.grammar.name(self.token)).label(label)
    }

    /// Points at the cause, and tells the cure.
    fn explain(self, lexing: &Lexing, finding: Finding) -> (Finding, String) {
        let grammar = lexing.grammar;
        let Some(maker) = self.maker.map(|own| lexing.maker(own)) else {
            let rule = &grammar.rules[grammar.rules_of(self.token)[0]];
            let cure = "drop the word `fragment`, or ask for a token that is made of it";
            return (finding.related(rule.name_span, "a fragment is no token"), cure.into());
        };
        let (cause, cure) = match (maker.destiny, maker.token) {
            (Destiny::Hidden, _) => (
                "is skipped, or sent to another channel".into(),
                "take it out of the parser's rules, or let the lexer hand it over".into(),
            ),
            (Destiny::Joined, _) => (
                "becomes the start of the next token".into(),
                "ask for the token that ends it, or drop `more`".into(),
            ),
            (_, token) => {
                let other = lexing.name(token.unwrap_or(maker.symbol));
                (format!("becomes {other}"), format!("ask for {other}"))
            }
        };
        (finding.related(lexing.skipping(maker).unwrap_or(lexing.span(maker)), cause), cure)
    }
}
