//! What the lints on tokens share: the engine's lexer, a search for its texts, and `parse` to try them.

mod draft;
mod screen;
mod scribe;
mod sentences;
mod stages;

use std::cell::{Cell, OnceCell};
use std::ops::Range;
use std::sync::Arc;

pub(super) use self::draft::Draft;
use self::screen::Suspects;
pub(super) use self::scribe::{Obstacles, Scribe, Want};
pub(super) use self::sentences::{Sentences, Specimen};
pub(super) use self::stages::Company;
use self::stages::Stages;
use super::Subject;
use crate::base::budget::{Budget, Stop};
use crate::base::id::IdVec;
use crate::base::limits;
use crate::base::text::{code, quoted, shown};
use crate::grammar::TerminalId;
use crate::model::{Authorship, Expr, Grammar, Layer, SymbolId, SymbolKind};
use crate::question::parse::{
    self, Blueprint, Design, Detail, Fate, Maker, MakerId, Reading, Recogniser, Syntax, Token,
};
use crate::read::Input;
use crate::source::finding::Finding;
use crate::source::lint_code::LintCode;
use crate::source::{SourceFile, Span};
use crate::translate::text::Terminal;

pub(super) struct Lexing<'a> {
    input: &'a Input,
    pub(super) grammar: &'a Grammar,
    starts: Vec<SymbolId>,
    pub(super) blueprint: Box<dyn Blueprint + 'a>,
    pub(super) design: Design,
    pub(super) suspects: Suspects,
    /// For each symbol, the first place where a parser rule asks for it.
    pub(super) first_uses: IdVec<SymbolId, Option<Span>>,
    /// The lint in hand has left out a proof that was too long.
    has_given_up: Cell<bool>,
    /// Made when there is first a text to try.
    recogniser: OnceCell<Result<Box<dyn Recogniser + 'a>, Stop>>,
}

/// What `parse` makes of a specimen.
pub(super) struct Trial {
    /// Where it is rejected, and the token that stands there.
    rejection: Option<(Range<u32>, Option<SymbolId>)>,
    tokens: Vec<Token>,
}

/// Runs a lint on the tokens of a grammar that has a lexer, and tells if its steps run out.
pub(super) fn run(
    subject: &Subject<'_>,
    lint: LintCode,
    findings: &mut Vec<Finding>,
    check: fn(&Lexing<'_>, &Budget, &mut Vec<Finding>) -> Result<(), Stop>,
) {
    let outcome = match subject.lexing.get_or_init(|| Lexing::new(subject, findings)) {
        Ok(Some(lexing)) => {
            let budget = budget(limits::TOKEN_STEPS, lexing.grammar);
            let outcome = check(lexing, &budget, findings);
            if lexing.has_given_up.take() { Err(Stop::Work) } else { outcome }
        }
        Ok(None) => Ok(()),
        Err(stop) => Err(stop.clone()),
    };
    findings.extend(subject.unfinished(lint, &outcome));
}

/// The note that shows a sentence, and what goes wrong with it.
pub(super) fn misreading(text: &str, is_rejected: bool) -> String {
    let outcome = if is_rejected { "rejects it" } else { "takes it for something else" };
    format!("the rules derive {}, but the parser {outcome}", shown(text))
}

fn budget(steps: u64, grammar: &Grammar) -> Budget {
    Budget::steps(steps + limits::STEPS_PER_NODE * grammar.expr_count() as u64)
}

impl<'a> Lexing<'a> {
    pub(super) fn new(subject: &Subject<'a>, findings: &[Finding]) -> Result<Option<Self>, Stop> {
        let engine = subject.input.engine();
        let Some(facts) = subject.grammar().filter(|_| engine.parsing.has_lexer()) else {
            return Ok(None);
        };
        let grammar = facts.grammar;
        // No automaton can be made of a token that begins with itself.
        let recursive = findings.iter().filter(|own| own.code == LintCode::LEFT_RECURSION);
        let mut names =
            recursive.filter_map(|own| grammar.find(SymbolKind::Lexical, own.subject.as_ref()?));
        if grammar.declarations.lexer_code.is_some()
            || names.any(|symbol| grammar.kind(symbol) == SymbolKind::Lexical)
        {
            return Ok(None);
        }
        let (starts, budget) = (subject.entry_rules(), budget(limits::LEXER_STEPS, grammar));
        let Some(blueprint) = parse::blueprint(grammar, engine, &starts, &budget)? else {
            return Ok(None);
        };
        let design = blueprint.design();
        let suspects = match design.goes_by_mode {
            true => Suspects::find(grammar, Stages::new(&*blueprint, &design, &budget))?,
            false => Suspects::all(design.makers.len()),
        };
        Ok(Some(Self {
            input: subject.input,
            grammar,
            starts,
            blueprint,
            design,
            suspects,
            first_uses: first_uses(grammar),
            has_given_up: Cell::new(false),
            recogniser: OnceCell::new(),
        }))
    }

    pub(super) fn scribe<'s>(&'s self, budget: &'s Budget) -> Scribe<'s> {
        Scribe::new(Stages::new(&*self.blueprint, &self.design, budget), &self.has_given_up)
    }

    pub(super) fn syntax(&self) -> Syntax<'_> {
        self.blueprint.syntax(&self.design.makers)
    }

    pub(super) fn sentences<'s>(
        &'s self,
        syntax: &'s Syntax<'s>,
        budget: &'s Budget,
    ) -> Result<Sentences<'s>, Stop> {
        Ok(Sentences::new(
            syntax,
            self.grammar,
            &self.design,
            self.blueprint.lookout(budget)?,
            budget,
        ))
    }

    /// The makers from which the parser gets a terminal.
    pub(super) fn shown(&self, syntax: &Syntax, terminal: TerminalId) -> Vec<MakerId> {
        self.design.shown(&syntax.makers[terminal])
    }

    /// All the makers that the parser can ever have the lexer look for.
    pub(super) fn all_rivals(&self, scribe: &mut Scribe) -> Result<Company, Stop> {
        let has_contexts = self.blueprint.lookout(scribe.stages.budget)?.is_some();
        let makers =
            self.design.makers.iter().filter(|(_, own)| has_contexts && own.token.is_some());
        scribe.company(&Vec::from_iter(makers.map(|(id, _)| id)))
    }

    pub(super) fn maker(&self, id: MakerId) -> &Maker {
        &self.design.makers[id]
    }

    /// Whether a parser rule asks for the token that a maker makes.
    pub(super) fn is_used(&self, maker: &Maker) -> bool {
        // The rules may spell out a token that has a name too.
        !self.design.goes_by_mode
            || maker.token.is_some_and(|token| self.first_uses[token].is_some())
    }

    /// The other files whose parsers get these tokens. `None` if there must be one, and none is found.
    pub(super) fn parsers_elsewhere(&self) -> Option<Vec<Arc<SourceFile>>> {
        let parsers = (self.input.engine().parsers_beside)(&self.input.sources);
        (!parsers.is_empty() || !self.starts.is_empty()).then_some(parsers)
    }

    /// Whether a maker has a rule that the author wrote for this grammar.
    pub(super) fn is_written(&self, maker: &Maker) -> bool {
        !self.grammar.is_library(maker.symbol)
    }

    pub(super) fn name(&self, symbol: SymbolId) -> String {
        match self.grammar.kind(symbol) {
            SymbolKind::Literal => quoted(self.grammar.name(symbol)),
            _ => code(self.grammar.name(symbol)),
        }
    }

    pub(super) fn terminal_name(&self, syntax: &Syntax, terminal: TerminalId) -> String {
        match &syntax.map.terminals[terminal] {
            Terminal::Token(token) => self.name(*token),
            other => code(&other.name(self.grammar)),
        }
    }

    /// Its rule, unless it is a literal or comes from a library that the author may never have seen.
    pub(super) fn definition(&self, maker: &Maker) -> Option<Span> {
        let is_at_hand = self.design.goes_by_mode || self.is_written(maker);
        Some(maker.span).filter(|&span| is_at_hand && span != Span::default())
    }

    /// Where the grammar says to skip it, outside its rule.
    pub(super) fn skipping(&self, maker: &Maker) -> Option<Span> {
        let mut skipped = self.grammar.declarations.skipped.iter();
        skipped.find(|own| self.grammar.resolve(own) == Some(maker.symbol)).map(|own| own.span)
    }

    /// Its definition, or else a use. `None` if only a library knows of it.
    pub(super) fn place(&self, maker: &Maker) -> Option<Span> {
        self.definition(maker).or(self.first_uses[maker.symbol]).or_else(|| self.skipping(maker))
    }

    pub(super) fn span(&self, maker: &Maker) -> Span {
        self.place(maker).unwrap_or(maker.span)
    }

    /// `None` if the verdict is unknown.
    pub(super) fn try_out(&self, text: &str, budget: &Budget) -> Result<Option<Trial>, Stop> {
        let (grammar, engine) = (self.grammar, self.input.engine());
        // A reading looks at each token of the grammar, however short its text is.
        budget.spend(self.design.makers.len())?;
        let own = self::budget(limits::LEXER_STEPS, grammar);
        let prepare = || parse::prepare(grammar, engine, &self.starts, &own);
        let recogniser = self.recogniser.get_or_init(prepare).as_ref().map_err(Stop::clone)?;
        let Reading { fate, tokens } =
            recogniser.read(text, Detail { tokens: true, tree: false }, budget)?;
        Ok(match fate {
            Fate::Accepted(_) => Some(Trial { rejection: None, tokens }),
            Fate::Rejected(own) => Some(Trial { rejection: Some((own.at, own.found)), tokens }),
            Fate::Open(_) => None,
        })
    }
}

impl Trial {
    pub(super) fn of_tokens(tokens: Vec<Token>) -> Self {
        Self { rejection: None, tokens }
    }

    pub(super) fn is_rejected(&self) -> bool {
        self.rejection.is_some()
    }

    /// Whether it is rejected for something that stands before the last token of a draft.
    pub(super) fn fails_before(&self, draft: &Draft) -> bool {
        self.rejection.as_ref().is_some_and(|(at, _)| (at.start as usize) < draft.last.0)
    }

    /// Whether the lexer has made this token of the end of a draft, hidden or not as is asked.
    pub(super) fn has(&self, token: Option<SymbolId>, is_hidden: bool, draft: &Draft) -> bool {
        let refused = self.rejection.iter().map(|(at, found)| (*found, false, at.end));
        let all = self.tokens.iter().map(|own| (own.symbol, own.is_hidden, own.range.end));
        all.chain(refused).any(|own| own == (token, is_hidden, draft.text.len() as u32))
    }
}

fn first_uses(grammar: &Grammar) -> IdVec<SymbolId, Option<Span>> {
    let (mut first_uses, mut stack) = (IdVec::filled(grammar.symbol_count(), None), Vec::new());
    let rules = grammar.rules.values().iter();
    for rule in
        rules.filter(|own| own.layer == Layer::Syntax && own.authorship != Authorship::Library)
    {
        grammar.walk(rule.body, &mut stack, |expr| {
            if let Expr::Symbol(symbol) = grammar.expr(expr) {
                first_uses[symbol].get_or_insert_with(|| grammar.span(expr));
            }
        });
    }
    first_uses
}
