//! The second pass: tokens to symbols.

use std::cell::OnceCell;

use rustc_hash::FxHashSet;

use super::doubt::Doubt;
use super::vocabulary::{Role, Style, Vocabulary};
use super::written::{Convention, Kind, Language, Token, Written, span_of};
use super::{conventions, spelling};
use crate::base::text::code;
use crate::model::{GrammarBuilder, SymbolId, SymbolKind};
use crate::read::Reading;
use crate::source::Span;
use crate::source::finding::Finding;

/// With fewer quoted terminals for each bare one, a file mixes the two on purpose.
const QUOTED_FOR_EACH_SLIP: usize = 4;

/// One symbol where it is written.
#[derive(Clone, Copy)]
pub(in crate::read) struct Use {
    pub(in crate::read) symbol: SymbolId,
    pub(in crate::read) span: Span,
    /// The number after `^`, and the span of the symbol with it.
    pub(super) count: Option<(u64, Span)>,
}

impl Use {
    pub(in crate::read) fn copies(self) -> u64 {
        self.count.map_or(1, |(count, _)| count)
    }
}

pub(in crate::read) struct Resolver<'a> {
    written: &'a Written,
    reading: &'a mut Reading,
    vocabulary: Vocabulary,
    is_net: bool,
    /// A rule was lost to a syntax error, so that any doubt about a word could be a mere echo.
    is_spoilt: bool,
    /// Each doubt is raised once for each spelling.
    raised: FxHashSet<(Doubt, &'a str)>,
    /// The left side of the rule at hand.
    rule: Span,
    /// The latest mark for the empty word in the alternative at hand.
    empty_mark: Option<Span>,
    /// Counted only if some word is in doubt.
    nltk_terminals: OnceCell<usize>,
    /// The first use of each bare name that was taken for a terminal, with its rule.
    bare_terminals: Vec<(Span, Span)>,
}

impl<'a> Resolver<'a> {
    pub(in crate::read) fn new(written: &'a Written, reading: &'a mut Reading) -> Self {
        let is_net = written.is_net();
        Self {
            written,
            vocabulary: Vocabulary::new(written, is_net, reading),
            is_net,
            is_spoilt: reading.is_spoilt(),
            reading,
            raised: FxHashSet::default(),
            rule: Span::default(),
            empty_mark: None,
            nltk_terminals: OnceCell::new(),
            bare_terminals: Vec::new(),
        }
    }

    pub(in crate::read) fn builder(&mut self) -> &mut GrammarBuilder {
        &mut self.vocabulary.builder
    }

    /// The names on all left sides, in order.
    pub(in crate::read) fn take_heads(&mut self) -> Vec<SymbolId> {
        std::mem::take(&mut self.vocabulary.heads)
    }

    /// Makes each quoted terminal one with the bare terminal that is spelt like it.
    pub(super) fn finish(mut self) -> GrammarBuilder {
        self.doubt_bare_terminals();
        let builder = self.builder();
        for symbol in builder.so_far().symbols() {
            let grammar = builder.so_far();
            if grammar.kind(symbol) == SymbolKind::Token
                && let Some(literal) = grammar.find(SymbolKind::Literal, grammar.name(symbol))
            {
                builder.alias(literal, symbol);
            }
        }
        self.vocabulary.declare_parts_of_names();
        self.vocabulary.builder
    }

    /// The symbols of `%start`.
    pub(in crate::read) fn start(&mut self) -> Option<Vec<Use>> {
        let tokens = self.written.start.as_deref()?;
        let span = span_of(tokens).unwrap_or_default();
        let text = self.written.text(span);
        let is_one_name = match tokens {
            [only] => only.kind == Kind::Word && !spelling::is_empty_mark(text),
            _ => self.written.language == Language::Cfg,
        };
        let mut uses = Vec::new();
        if is_one_name && !self.is_net {
            // Whatever its case, a lone start is meant to be a variable.
            let symbol = self.builder().name(&spelling::plain(text));
            self.vocabulary.note_use(symbol);
            uses.push(Use { symbol, span, count: None });
        } else {
            self.resolve(tokens, span, &mut uses);
        }
        Some(uses)
    }

    /// The symbols of all `%token` lines.
    pub(in crate::read) fn declared(&mut self) -> Vec<Use> {
        let mut all = Vec::new();
        let mut uses = Vec::new();
        for token in &self.written.declared {
            self.resolve(std::slice::from_ref(token), token.span, &mut uses);
            all.append(&mut uses);
        }
        all
    }

    /// Puts in `uses` the symbols of one side of the rule whose left side is at `rule`.
    pub(in crate::read) fn resolve(&mut self, tokens: &[Token], rule: Span, uses: &mut Vec<Use>) {
        uses.clear();
        self.rule = rule;
        let is_bare = |token: &Token| matches!(token.kind, Kind::Word | Kind::Angled);
        let touch = |one: &Token, next: &Token| {
            one.span.end == next.span.start && is_bare(one) && is_bare(next)
        };
        for run in tokens.chunk_by(touch) {
            // NLTK allows angle brackets inside a name, as in `NP^<S>`.
            let whole = run[0].span.to(run[run.len() - 1].span);
            if run.len() > 1 && self.vocabulary.known(self.written.text(whole)).is_some() {
                self.word(whole, uses);
            } else {
                run.iter().for_each(|&token| self.token(token, uses));
            }
        }
        if let Some(mark) = self.empty_mark.take().filter(|_| !uses.is_empty()) {
            self.doubt(Doubt::EmptyAmongOthers, mark);
        }
        if let [only @ Token { kind: Kind::Word, .. }] = tokens
            && matches!(self.written.text(only.span), "..." | "…")
            && self.vocabulary.known("...").is_none()
        {
            self.doubt(Doubt::Ellipsis, only.span);
        }
    }

    fn token(&mut self, Token { kind, span }: Token, uses: &mut Vec<Use>) {
        let symbol = match kind {
            Kind::Word => return self.word(span, uses),
            Kind::Count => return self.count(span, uses),
            Kind::Separator => return,
            Kind::Quoted => self.quoted(span),
            Kind::Angled => self.angled(span),
        };
        uses.push(Use { symbol, span, count: None });
    }

    fn quoted(&mut self, span: Span) -> SymbolId {
        let token = self.written.text(span);
        let text = spelling::inside(token);
        if text.is_empty() {
            self.reading.assume(span, "a pair of quotes is one terminal, not the empty word");
        }
        if self.written.language == Language::Cfg {
            return self.builder().literal(text);
        }
        let unescaped = spelling::unescaped(text).unwrap_or_else(|escape| {
            let at = self.reading.sources.file_of(span).span_of(escape);
            let finding = Finding::syntax(at, format!("{} is not an escape", code(escape)));
            let help = r#"the escapes are `\\`, `\'`, `\"`, `\n`, `\r`, `\t` and `\u{e9}`"#;
            self.reading.report(finding.help(help));
            text.into()
        });
        self.builder().literal(&unescaped)
    }

    fn angled(&mut self, span: Span) -> SymbolId {
        let name = spelling::inside(self.written.text(span));
        let symbol = self.builder().name(name);
        self.vocabulary.note_use(symbol);
        let role = self.vocabulary.role(symbol);
        if self.written.language == Language::Cfg && role.bare_rule && !role.angled_rule {
            self.reading.assume(span, "angle brackets around the name of a rule are no terminals");
        }
        symbol
    }

    fn count(&mut self, span: Span, uses: &mut [Use]) {
        let count = self.reading.count(spelling::digits(self.written.text(span)), span);
        let after_mark = |used: &Use| self.empty_mark.is_some_and(|mark| mark > used.span);
        let Some(used) = uses.last_mut().filter(|used| !after_mark(used)) else { return };
        used.count = Some((count, used.span.to(span)));
        if matches!(self.written.text(used.span), ")" | "]" | "}") {
            let finding = Finding::syntax(span, "a count applies to one symbol, not to a group");
            self.reading
                .report(finding.help("give each symbol its own count, or quote the bracket"));
        }
    }

    fn word(&mut self, span: Span, uses: &mut Vec<Use>) {
        let word = self.written.text(span);
        if self.written.language == Language::Cg && word.ends_with(spelling::SUPERSCRIPTS) {
            let finding = Finding::syntax(span, format!("{} ends in a superscript", code(word)));
            self.reading.report(finding.help("write a count as in `X^2`, or a name as in `<X²>`"));
        }
        if self.settled(word, span, uses) {
            return;
        }
        if spelling::is_probability(word) && !self.is_spoilt {
            let finding = Finding::unsupported(span, "this is a probabilistic grammar");
            self.reading.report(finding.help("remove the probabilities, or quote the brackets"));
            self.is_spoilt = true;
        }
        if self.vocabulary.style == Style::Compact && spelling::resembles_empty_mark(word) {
            self.doubt(Doubt::NotEmpty, span);
        }
        if self.vocabulary.first_symbol(word) < word.len() && self.nltk_terminals() > 0 {
            self.doubt(Doubt::Split, span);
        }
        let mut rest = word;
        let mut start = span.start;
        while !rest.is_empty() {
            let piece;
            (piece, rest) = rest.split_at(self.vocabulary.first_symbol(rest));
            let span = Span { start, end: start + piece.len() as u32 };
            start = span.end;
            if piece.len() == word.len() || !self.settled(piece, span, uses) {
                uses.push(Use { symbol: self.undeclared(piece, span), span, count: None });
            }
        }
    }

    /// Takes bare text that is a known name or a mark for the empty word, and tells whether it is.
    fn settled(&mut self, text: &str, span: Span, uses: &mut Vec<Use>) -> bool {
        let symbol = match self.vocabulary.known(text) {
            Some((_, Role { bare_rule: false, angled_rule: true, .. })) if !self.is_net => {
                self.builder().literal(&spelling::plain(text))
            }
            Some((symbol, _)) => symbol,
            None if spelling::is_empty_mark(&spelling::plain(text)) => {
                self.empty_mark = Some(span);
                return true;
            }
            None => return false,
        };
        uses.push(Use { symbol, span, count: None });
        true
    }

    /// A name or a sign that has no bare rule and is not declared.
    fn undeclared(&mut self, text: &str, span: Span) -> SymbolId {
        let name = spelling::plain(text);
        if !name.starts_with(spelling::is_letter) {
            return self.builder().literal(&name);
        }
        let symbol = self.builder().name(&name);
        let is_terminal = self.written.convention == Convention::Grammophone
            || !self.vocabulary.looks_like_variable(&name);
        if self.vocabulary.role(symbol).angled {
            if self.is_net {
                return symbol;
            }
            self.doubt(Doubt::Unbracketed, span);
            return self.builder().literal(&name);
        }
        match self.vocabulary.style {
            Style::Suspect { .. } if self.vocabulary.hides_rule(text) => {
                self.doubt(Doubt::HidesRule, span);
            }
            _ if !is_terminal && !self.is_net => {}
            _ if spelling::resembles_empty_mark(text) => self.doubt(Doubt::NotEmpty, span),
            Style::Suspect { spaced: false } if spelling::is_long(text) => {
                self.doubt(Doubt::LongWord, span);
            }
            _ => {}
        }
        if is_terminal && self.builder().so_far().kind(symbol) == SymbolKind::Undefined {
            self.bare_terminals.push((span, self.rule));
            self.builder().declare_token(symbol);
        }
        symbol
    }

    fn nltk_terminals(&self) -> usize {
        *self.nltk_terminals.get_or_init(|| conventions::nltk_terminals(self.written))
    }

    /// Where nearly all terminals are quoted, a bare one is likely a slip for a rule's name.
    fn doubt_bare_terminals(&mut self) {
        let bare = std::mem::take(&mut self.bare_terminals);
        // A word that is in doubt already, as a whole or in part, needs no second warning.
        if bare.is_empty() || !self.raised.is_empty() {
            return;
        }
        if bare.len() * QUOTED_FOR_EACH_SLIP <= self.nltk_terminals() {
            for (span, rule) in bare {
                self.rule = rule;
                self.doubt(Doubt::Unquoted, span);
            }
        }
    }

    fn doubt(&mut self, doubt: Doubt, span: Span) {
        if !self.is_spoilt && self.raised.insert((doubt, self.written.text(span))) {
            doubt.report(span, self.rule, self.reading);
        }
    }
}
