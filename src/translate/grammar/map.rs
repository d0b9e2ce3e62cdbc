//! From the net of a grammar back to its rules.

use std::borrow::Cow;

use super::start::{find_name, find_rule};
use super::{GrammarMap, Role, place_of, spell_again, spell_out};
use crate::base::count::Count;
use crate::base::id::{Id, IdSet, IdVec, ids};
use crate::base::limits;
use crate::base::suggest::unknown;
use crate::base::text::{quoted, shortened};
use crate::model::{CharSet, Expr, ExprId, Layer, SymbolId, SymbolKind};
use crate::petri::net::{Net, PlaceId, TransitionId, WeightedPlace};
use crate::source::Span;
use crate::translate::{ActionTable, Name, Naming};

impl GrammarMap<'_> {
    pub(super) fn place_count(&self) -> usize {
        self.grammar.symbol_count() + self.helpers.roles.len()
    }

    pub(crate) fn role(&self, place: PlaceId) -> Role {
        match place.index().checked_sub(self.grammar.symbol_count()) {
            Some(helper) => self.helpers.roles[helper],
            None => Role::Symbol(SymbolId::from_index(place.index())),
        }
    }

    pub(crate) fn helper(&self, role: Role) -> Option<PlaceId> {
        self.helpers.places.get(&role).copied()
    }

    /// The symbol that a place is, or in whose rule it stands.
    pub(crate) fn owner(&self, place: PlaceId) -> Option<SymbolId> {
        match self.role(place) {
            Role::Symbol(symbol) | Role::Group(_, symbol) | Role::Extra(_, symbol) => Some(symbol),
            Role::Token(symbol) | Role::Remainder(symbol) => Some(symbol),
            Role::Start | Role::Atom(_) => None,
        }
    }

    /// Whether the place is one that a sentence leaves empty. Undefined names aside.
    pub(crate) fn is_rewritten(&self, place: PlaceId) -> bool {
        match self.role(place) {
            Role::Symbol(symbol) => {
                self.grammar.kind(symbol).has_rules() || self.split.binary_search(&symbol).is_ok()
            }
            Role::Group(..) | Role::Extra(..) | Role::Start => true,
            Role::Token(_) | Role::Atom(_) | Role::Remainder(_) => false,
        }
    }

    pub(crate) fn is_variable(&self, place: PlaceId) -> bool {
        let is_undefined = |symbol| self.grammar.kind(symbol) == SymbolKind::Undefined;
        let undefined = matches!(self.role(place), Role::Symbol(symbol) if is_undefined(symbol));
        self.is_rewritten(place) || undefined && self.engine.undefined_derives_nothing
    }

    pub(crate) fn variables(&self) -> Vec<PlaceId> {
        ids(self.place_count()).filter(|&place| self.is_variable(place)).collect()
    }

    /// The symbols that the start or a root leads to, by any use at all.
    pub(crate) fn reachable(&self) -> IdSet<SymbolId> {
        self.grammar.reachable_from(self.start.iter().chain(&self.grammar.roots).copied())
    }

    /// The rules that the author wrote, each once, with the span of its name. Lexical ones count
    /// only if the start is one.
    pub(crate) fn written(&self) -> impl Iterator<Item = (SymbolId, Span)> {
        let grammar = self.grammar;
        let lexical = self.starts_in_lexer();
        let mut seen = IdSet::none(grammar.symbol_count());
        grammar
            .written_rules()
            .filter(move |rule| seen.insert(rule.symbol))
            .filter(move |rule| lexical || rule.layer == Layer::Syntax)
            .map(|rule| (rule.symbol, rule.name_span))
    }

    pub(crate) fn starts_in_lexer(&self) -> bool {
        self.start.iter().any(|&symbol| self.grammar.kind(symbol) == SymbolKind::Lexical)
    }

    /// Whether the terminals of a sentence are characters, and not tokens.
    pub(crate) fn counts_characters(&self) -> bool {
        self.engine.reads_characters || self.starts_in_lexer()
    }

    /// The characters that a terminal place stands for, if it is a literal of one or a class.
    pub(crate) fn characters(&self, place: PlaceId) -> Option<Cow<'_, CharSet>> {
        match self.role(place) {
            Role::Symbol(symbol) => self.grammar.characters(symbol),
            Role::Atom(index) => Some(Cow::Borrowed(&self.atoms[index])),
            Role::Remainder(symbol) => {
                let outside = self.grammar.class(symbol)?.complement();
                let taken = self.atoms.iter().chain([&outside]).flat_map(CharSet::ranges).copied();
                Some(Cow::Owned(CharSet::new(taken).complement()))
            }
            _ => None,
        }
    }

    fn only_character(&self, place: PlaceId) -> Option<Cow<'_, str>> {
        Some(self.characters(place)?.only()?.to_string().into())
    }

    /// The name of a terminal where only terminals are spoken of, so that a rule is no namesake.
    pub(crate) fn terminal_name(&self, place: PlaceId) -> Cow<'_, str> {
        let grammar = self.grammar;
        let text = match self.role(place) {
            Role::Symbol(symbol) => Some(grammar.name(symbol).into()),
            _ => self.only_character(place),
        };
        let Some(text) = text else { return self.place_name(place) };
        let namesake = grammar.find(SymbolKind::Variable, &text);
        let is_rule = |other| {
            self.is_variable(place_of(other))
                && self.helper(Role::Token(other)).is_none_or(|_| self.starts_in_lexer())
        };
        if namesake.is_some_and(is_rule) { text } else { self.place_name(place) }
    }

    pub(crate) fn origin(&self, transition: TransitionId) -> Option<ExprId> {
        self.origins.values().get(transition.index()).copied()
    }

    /// The outputs of a transition, in the order of the source.
    pub(crate) fn items(&self, net: &Net, transition: TransitionId) -> Vec<WeightedPlace> {
        let input = net.input(transition);
        let outputs = net.outputs(transition);
        let (Some(expr), Some(owner), [_, ..]) =
            (self.origin(transition), self.owner(input), outputs)
        else {
            return outputs.to_vec();
        };
        let mut items = Vec::new();
        let spell =
            if matches!(self.role(input), Role::Extra(..)) { spell_again } else { spell_out };
        spell(self.grammar, expr, owner, &mut items, &mut |role| self.helpers.places[&role]);
        items
    }

    /// What a transition rewrites its input to.
    pub(crate) fn alternative_text(&self, net: &Net, transition: TransitionId) -> String {
        let word = |arc: &WeightedPlace| {
            format!("{}{}", self.place_label(arc.place), Count::from(arc.weight).exponent())
        };
        let words: Vec<String> =
            self.items(net, transition).iter().take(limits::NAME_CHARS / 2 + 1).map(word).collect();
        if words.is_empty() { "ε".into() } else { shortened(&words.join(" ")) }
    }

    /// Where the alternative behind a transition has one of its outputs.
    pub(crate) fn use_span(&self, net: &Net, transition: TransitionId, output: PlaceId) -> Span {
        let grammar = self.grammar;
        let mut found = None;
        if let (Some(origin), Role::Symbol(symbol)) = (self.origin(transition), self.role(output)) {
            grammar.walk(origin, &mut Vec::new(), |expr| {
                if grammar.expr(expr) == Expr::Symbol(symbol) {
                    found.get_or_insert(expr);
                }
            });
        }
        found.map_or_else(|| self.step_span(net, transition), |expr| grammar.span(expr))
    }

    pub(crate) fn rule(&self, name: &Name) -> Result<SymbolId, String> {
        find_rule(self.grammar, self.engine, &name.text)
    }

    /// Where a symbol is defined, or else first used.
    pub(crate) fn symbol_span(&self, symbol: SymbolId) -> Span {
        let grammar = self.grammar;
        if let Some(&rule) = grammar.rules_of(symbol).first() {
            return grammar.rules[rule].name_span;
        }
        let first_uses = self.first_uses.get_or_init(|| {
            let mut spans = IdVec::filled(grammar.symbol_count(), Span::default());
            for expr in grammar.exprs().rev() {
                if let Expr::Symbol(symbol) | Expr::Mention(symbol) = grammar.expr(expr) {
                    spans[symbol] = grammar.span(expr);
                }
            }
            spans
        });
        first_uses[symbol]
    }

    /// The place that a symbol has in a sentence. That of a lexical rule is not its own.
    pub(in crate::translate) fn terminal_place(&self, symbol: SymbolId) -> PlaceId {
        let token = self.helper(Role::Token(symbol)).filter(|_| !self.starts_in_lexer());
        token.unwrap_or(place_of(symbol))
    }

    /// The named token that is exactly this string, if sentences are of tokens and can have it.
    fn token_spelt(&self, text: &str) -> Option<PlaceId> {
        let token = self.grammar.token_spelt(text).filter(|_| !self.counts_characters())?;
        // Of several tokens that are this string, the one that it stands for may be in no rule.
        let in_use = |token| self.helper(Role::Token(token));
        let is_alike = |&other: &SymbolId| self.grammar.string_of(other).as_deref() == Some(text);
        in_use(token).or_else(|| self.grammar.symbols().filter(is_alike).find_map(in_use))
    }

    /// A literal has quotes where a name is spelt like it.
    fn literal_name<'t>(&self, text: Cow<'t, str>) -> Cow<'t, str> {
        if self.grammar.find(SymbolKind::Variable, &text).is_none() {
            text
        } else {
            quoted(&text).into()
        }
    }
}

impl Naming for GrammarMap<'_> {
    fn place_name(&self, place: PlaceId) -> Cow<'_, str> {
        let grammar = self.grammar;
        match self.role(place) {
            Role::Symbol(symbol) if grammar.kind(symbol) == SymbolKind::Literal => {
                self.literal_name(grammar.name(symbol).into())
            }
            Role::Symbol(symbol) | Role::Token(symbol) => grammar.name(symbol).into(),
            // A library's rule has no text of its own.
            Role::Group(_, owner) | Role::Extra(_, owner) if grammar.is_library(owner) => {
                grammar.name(owner).into()
            }
            Role::Group(expr, _) | Role::Extra(expr, _) => {
                shortened(self.sources.text(grammar.span(expr))).into()
            }
            Role::Start => {
                let names: Vec<&str> =
                    self.start.iter().take(8).map(|&symbol| grammar.name(symbol)).collect();
                shortened(&names.join(" | ")).into()
            }
            Role::Atom(_) | Role::Remainder(_) => match self.only_character(place) {
                Some(only) => self.literal_name(only),
                None => self.characters(place).unwrap_or_default().to_string().into(),
            },
        }
    }

    fn place_label(&self, place: PlaceId) -> Cow<'_, str> {
        let text = match self.role(place) {
            Role::Symbol(symbol) if self.grammar.kind(symbol) == SymbolKind::Literal => {
                Some(self.grammar.name(symbol).into())
            }
            _ => self.only_character(place),
        };
        let Some(text) = text else { return self.place_name(place) };
        let plain = !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || c == '_');
        if plain { self.literal_name(text) } else { quoted(&text).into() }
    }

    fn place_span(&self, place: PlaceId) -> Span {
        match (self.role(place), self.owner(place).or(self.start.first().copied())) {
            (Role::Group(expr, _) | Role::Extra(expr, _), _) => self.grammar.span(expr),
            (_, symbol) => symbol.map(|symbol| self.symbol_span(symbol)).unwrap_or_default(),
        }
    }

    fn is_listed(&self, place: PlaceId) -> bool {
        match self.role(place) {
            Role::Symbol(symbol) => {
                let kind = self.grammar.kind(symbol);
                let is_alias = self.grammar.find(kind, self.grammar.name(symbol)) != Some(symbol);
                !is_alias && (kind != SymbolKind::Lexical || self.starts_in_lexer())
            }
            Role::Token(_) => !self.starts_in_lexer(),
            Role::Atom(_) => true,
            Role::Group(..) | Role::Extra(..) | Role::Start | Role::Remainder(_) => false,
        }
    }

    fn step_name(&self, net: &Net, transition: TransitionId) -> Cow<'_, str> {
        self.place_name(net.input(transition))
    }

    fn step_span(&self, net: &Net, transition: TransitionId) -> Span {
        self.origin(transition)
            .map_or_else(|| self.place_span(net.input(transition)), |expr| self.grammar.span(expr))
    }

    fn actions(&self, net: &Net) -> ActionTable<'_> {
        let mut table = ActionTable::default();
        for (symbol, span) in self.written() {
            let alternatives = net.consumers(place_of(symbol)).iter().copied();
            table.push(self.grammar.name(symbol), span, alternatives);
        }
        table
    }

    fn find_places(&self, name: &Name) -> Result<Vec<WeightedPlace>, String> {
        let grammar = self.grammar;
        let text = name.text.as_str();
        let place = |symbol| self.terminal_place(symbol);
        let of_kind = |kind| grammar.find(kind, text).map(place);
        let atom = || {
            let is_text = |atom: &CharSet| atom.only().is_some_and(|only| only.to_string() == text);
            self.helper(Role::Atom(self.atoms.iter().position(is_text)?))
        };
        let named = || find_name(grammar, self.engine, text).map(place);
        let spelt =
            || self.token_spelt(text).or_else(|| of_kind(SymbolKind::Literal)).or_else(atom);
        let found = if name.quoted { spelt().or_else(named) } else { named().or_else(spelt) };
        match found.or_else(|| of_kind(SymbolKind::Class)).or_else(|| of_kind(SymbolKind::Opaque)) {
            Some(place) => Ok(vec![WeightedPlace::one(place)]),
            None => {
                let known = grammar.symbols().map(|symbol| Cow::from(grammar.name(symbol)));
                Err(unknown("rule or terminal", text, known))
            }
        }
    }

    fn find_action(&self, net: &Net, name: &Name) -> Result<Vec<TransitionId>, String> {
        Ok(net.consumers(place_of(self.rule(name)?)).to_vec())
    }
}
