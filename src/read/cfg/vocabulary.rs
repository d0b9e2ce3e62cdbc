//! The names that a file defines or declares, and how bare words split in their light.

use super::spelling;
use super::written::{Convention, Kind, Language, Token, Written};
use crate::base::id::Id;
use crate::base::text::code;
use crate::model::{GrammarBuilder, SymbolId, SymbolKind};
use crate::read::Reading;
use crate::source::finding::Finding;

/// The longest name, in characters, that is looked for inside a word. It bounds the work per character.
const LONGEST_COMPACT_NAME: usize = 32;

/// What a file says of a name, other than by using it bare.
#[derive(Clone, Copy, Default)]
pub(super) struct Role {
    /// It is on a left side without angle brackets.
    pub(super) bare_rule: bool,
    /// It is on a left side with them.
    pub(super) angled_rule: bool,
    /// It is anywhere with them.
    pub(super) angled: bool,
    pub(super) declared: bool,
    /// It is used as a variable by itself, unlike the `S` of the name `NP<S>`.
    stands_alone: bool,
}

/// How bare words are split.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Style {
    /// Into characters, the longest known name first.
    Compact,
    /// Into names and signs.
    Words,
    /// As `Words`, but the rules are named as in a compact file, so that words are suspect.
    /// `spaced` is whether some alternative shows that spaces part the symbols.
    Suspect { spaced: bool },
}

pub(super) struct Vocabulary {
    pub(super) builder: GrammarBuilder,
    pub(super) style: Style,
    /// The names on all left sides, in order.
    pub(super) heads: Vec<SymbolId>,
    /// By symbol. These names are the first to get ids, so the later ones need no row.
    roles: Vec<Role>,
    /// The characters in the longest name to look for inside words.
    longest_name: usize,
    has_upper_case_rule: bool,
    has_lower_case_rule: bool,
}

impl Vocabulary {
    pub(super) fn new(written: &Written, is_net: bool, reading: &mut Reading) -> Self {
        let mut vocabulary = Self {
            builder: GrammarBuilder::default(),
            style: Style::Words,
            heads: Vec::new(),
            roles: Vec::new(),
            longest_name: 0,
            has_upper_case_rule: false,
            has_lower_case_rule: false,
        };
        for &token in written.rules().flat_map(|rule| rule.left) {
            vocabulary.define(written, token, is_net);
        }
        let everywhere = written.tokens.iter().chain(written.start.iter().flatten());
        for &token in everywhere.filter(|token| token.kind == Kind::Angled) {
            vocabulary.enter(written, token).1.angled = true;
        }
        for &token in &written.declared {
            vocabulary.declare(written, token, is_net, reading);
        }
        if !is_net && written.convention != Convention::Nltk {
            vocabulary.choose_style(written, reading);
        }
        vocabulary
    }

    fn enter(&mut self, written: &Written, token: Token) -> (SymbolId, &mut Role) {
        let text = written.text(token.span);
        let symbol = match token.kind {
            Kind::Word => self.builder.name(&spelling::plain(text)),
            _ => self.builder.name(spelling::inside(text)),
        };
        self.roles.resize(self.builder.so_far().symbol_count(), Role::default());
        (symbol, &mut self.roles[symbol.index()])
    }

    fn define(&mut self, written: &Written, token: Token, is_net: bool) {
        let text = written.text(token.span);
        let is_name = match token.kind {
            Kind::Word => !(is_net && spelling::is_empty_mark(&spelling::plain(text))),
            kind => kind == Kind::Angled,
        };
        if is_name {
            let (symbol, role) = self.enter(written, token);
            role.bare_rule |= token.kind == Kind::Word;
            role.angled_rule |= token.kind == Kind::Angled;
            self.heads.push(symbol);
            self.has_upper_case_rule |= text.starts_with(char::is_uppercase);
            self.has_lower_case_rule |= text.starts_with(char::is_lowercase);
        }
    }

    fn declare(&mut self, written: &Written, token: Token, is_net: bool, reading: &mut Reading) {
        let (symbol, role) = self.enter(written, token);
        role.declared = true;
        let has_rule = role.bare_rule || role.angled_rule;
        let clashes = match token.kind {
            Kind::Word => role.bare_rule,
            kind => has_rule && kind == Kind::Angled,
        };
        if clashes && !is_net {
            let name = code(written.text(token.span));
            let message = format!("{name} is declared to be a terminal, but it has a rule");
            reading.report(Finding::syntax(token.span, message).help("quote it where it is one"));
        } else if !has_rule {
            self.builder.declare_token_at(symbol, token.span);
        }
    }

    fn choose_style(&mut self, written: &Written, reading: &mut Reading) {
        let mut names = written.rules().map(|rule| rule.left[0].span);
        let is_short = |span| written.text(span).chars().count() <= LONGEST_COMPACT_NAME;
        match written.compact {
            Some(false) => {}
            Some(true) => {
                if let Some(long) = names.find(|&name| !is_short(name)) {
                    let message = format!(
                        "a name in a compact grammar has at most {LONGEST_COMPACT_NAME} characters"
                    );
                    reading.report(Finding::limit(long, message));
                }
                self.measure_names();
                self.style = Style::Compact;
            }
            None => {
                if names.all(|name| is_short(name) && spelling::is_one_capital(written.text(name)))
                {
                    self.measure_names();
                    self.style = self.style_of_one_capital_rules(written);
                }
            }
        }
    }

    fn measure_names(&mut self) {
        let grammar = self.builder.so_far();
        let lengths = grammar.symbols().map(|symbol| grammar.name(symbol).chars().count());
        self.longest_name = lengths.max().unwrap_or(0).min(LONGEST_COMPACT_NAME);
    }

    fn style_of_one_capital_rules(&self, written: &Written) -> Style {
        let mut spaced = false;
        let mut two_words = false;
        let mut hidden_rule = false;
        for (tokens, _) in written.rules().flat_map(|rule| rule.alternatives()) {
            spaced |= tokens.windows(2).any(|two| two[0].span.end < two[1].span.start);
            let mut words = tokens.iter().filter(|token| token.kind == Kind::Word);
            let first = words.next();
            two_words |= words.next().is_some();
            hidden_rule |= first.is_some_and(|word| self.hides_rule(written.text(word.span)));
            if spaced && two_words {
                break;
            }
        }
        let may_be_compact = written.language == Language::Cfg;
        if may_be_compact && hidden_rule && !two_words {
            Style::Compact
        } else {
            Style::Suspect { spaced }
        }
    }

    pub(super) fn role(&self, symbol: SymbolId) -> Role {
        self.roles.get(symbol.index()).copied().unwrap_or_default()
    }

    pub(super) fn note_use(&mut self, variable: SymbolId) {
        if let Some(role) = self.roles.get_mut(variable.index()) {
            role.stands_alone = true;
        }
    }

    /// What is only a part of other names keeps its place in the numbering, as an unused terminal.
    pub(super) fn declare_parts_of_names(&mut self) {
        for (index, role) in self.roles.iter().enumerate() {
            if role.angled && !role.stands_alone {
                self.builder.declare_token(SymbolId::from_index(index));
            }
        }
    }

    /// The name that this bare text spells as a whole, if it has a bare rule or is declared.
    pub(super) fn known(&self, text: &str) -> Option<(SymbolId, Role)> {
        let symbol = self.builder.so_far().find(SymbolKind::Variable, &spelling::plain(text))?;
        let role = self.role(symbol);
        (role.bare_rule || role.declared).then_some((symbol, role))
    }

    /// Whether some bare rule's name starts with a letter of the same case as this one.
    pub(super) fn looks_like_variable(&self, name: &str) -> bool {
        self.has_upper_case_rule && name.starts_with(char::is_uppercase)
            || self.has_lower_case_rule && name.starts_with(char::is_lowercase)
    }

    /// Whether a compact reading would find a rule's name in `word`, and something beside it.
    pub(super) fn hides_rule(&self, word: &str) -> bool {
        let mut rest = word;
        while !rest.is_empty() {
            let piece;
            (piece, rest) = rest.split_at(self.compact_symbol(rest));
            if piece.len() < word.len() && self.known(piece).is_some_and(|(_, role)| role.bare_rule)
            {
                return true;
            }
        }
        false
    }

    /// The length in bytes of the first symbol of a bare text.
    pub(super) fn first_symbol(&self, text: &str) -> usize {
        match self.style {
            Style::Compact => self.compact_symbol(text),
            Style::Words | Style::Suspect { .. } => spelling::name_or_sign(text),
        }
    }

    fn compact_symbol(&self, text: &str) -> usize {
        let mut ends = text.char_indices().map(|(at, character)| at + character.len_utf8());
        let first = ends.next().unwrap_or(0);
        let longer = ends.take(self.longest_name.saturating_sub(1));
        let length =
            longer.filter(|&end| self.known(&text[..end]).is_some()).last().unwrap_or(first);
        length + spelling::primes(&text[length..])
    }
}
