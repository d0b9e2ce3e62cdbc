//! Tells which terminals of two grammars are the same, however each file quotes or names them.

use rustc_hash::{FxHashMap, FxHashSet};

use super::grammar::Role;
use super::{GrammarMap, Name, Naming, ProcessMap, SourceMap, System};
use crate::base::text::code;
use crate::model::{Command, Layer, Mark, SymbolKind};
use crate::petri::net::{PlaceId, Subnet, Traps};
use crate::read::Parsing;

/// What a terminal is matched by.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Identity {
    /// The text that it is.
    Text(String),
    /// The name of a token, or the words of a class or of prose.
    Name(String),
}

/// The terminals that can stand in a sentential form of one grammar.
struct Terminals {
    all: Vec<(PlaceId, Identity)>,
    /// The string of each named token that is one.
    spellings: FxHashMap<PlaceId, Identity>,
    identities: FxHashSet<Identity>,
    /// A bare word is its own text, as in a textbook, and not the name of some token.
    quotes_are_optional: bool,
}

/// Which places of two systems are the same.
#[derive(Default)]
pub(crate) struct Matching {
    /// For each of two grammars, a key for each terminal in use, and for each of two process systems
    /// one for each component. Equal keys are the same. Any other pair has none.
    pub(crate) keys: [Option<FxHashMap<PlaceId, String>>; 2],
    /// What matching by those takes for granted.
    pub(crate) assumption: Option<String>,
    /// One side has two places for one term, so that its states may differ in nothing else.
    pub(crate) splits_a_term: bool,
}

impl Matching {
    pub(crate) fn of(systems: [&System<'_>; 2]) -> Self {
        if let [SourceMap::Process(one), SourceMap::Process(other)] = systems.map(|own| &own.map) {
            let [(first, one_splits), (second, other_splits)] =
                ProcessMap::matching_keys([one, other]);
            return Self {
                keys: [Some(first), Some(second)],
                assumption: None,
                splits_a_term: one_splits || other_splits,
            };
        }
        let [Some(one), Some(other)] = systems.map(Terminals::of) else { return Self::default() };
        let theirs: FxHashMap<_, _> = other.spelt_names().collect();
        let differing = one
            .spelt_names()
            .find(|(name, text)| theirs.get(name).is_some_and(|other| other != text));
        Self {
            keys: [Some(one.keys(&other)), Some(other.keys(&one))],
            assumption: differing.map(|(name, _)| {
                format!(
                    "tokens of one name are the same, although {} is spelt differently",
                    code(name)
                )
            }),
            splits_a_term: false,
        }
    }
}

impl Terminals {
    fn of(system: &System<'_>) -> Option<Self> {
        let net = &system.net;
        let variables = system.variables()?;
        let unproductive = Traps::new(net).split(&variables).trap;
        let in_use = Subnet::whole(net).avoiding(&unproductive).below(net.marked());
        let variables = net.place_set(variables);
        let places = in_use.iter().filter(|&place| !variables.contains(place));
        let (all, spellings) = if let SourceMap::Grammar(map) = &system.map {
            (identities(map, places), spellings(map))
        } else {
            let text = |place| Name::parse(&system.naming().place_name(place)).text;
            (
                places.map(|place| (place, Identity::Text(text(place)))).collect(),
                FxHashMap::default(),
            )
        };
        let identities = all.iter().map(|(_, identity)| identity.clone()).collect();
        let quotes_are_optional = system.input.engine().undefined_derives_nothing;
        Some(Self { all, spellings, identities, quotes_are_optional })
    }

    /// The named tokens that are one string, each with that.
    fn spelt_names(&self) -> impl Iterator<Item = (&str, &Identity)> {
        self.all.iter().filter_map(|(place, identity)| match identity {
            Identity::Name(name) => Some((name.as_str(), self.spellings.get(place)?)),
            Identity::Text(_) => None,
        })
    }

    fn keys(&self, other: &Self) -> FxHashMap<PlaceId, String> {
        let mut taken = self.identities.clone();
        let mut meant = |place, identity: &Identity| {
            // A token that the other side does not name is the string that it stands for.
            let spelt = self.spellings.get(&place).cloned();
            let spelt = spelt.filter(|_| !other.may_mean(identity, self));
            spelt.filter(|spelt| taken.insert(spelt.clone())).unwrap_or_else(|| identity.clone())
        };
        let key = |(place, identity): &(PlaceId, Identity)| {
            let key = match meant(*place, identity) {
                Identity::Name(name) if self.tells_apart(&name, other) => format!("name {name}"),
                Identity::Name(text) | Identity::Text(text) => format!("text {text}"),
            };
            (*place, key)
        };
        self.all.iter().map(key).collect()
    }

    /// Whether some terminal here is the one that `asker` knows by this name.
    fn may_mean(&self, identity: &Identity, asker: &Self) -> bool {
        let (Identity::Name(word) | Identity::Text(word)) = identity;
        self.identities.contains(identity)
            || !self.tells_apart(word, asker)
                && self.identities.contains(&Identity::Text(word.clone()))
    }

    /// Whether the token of this name differs from the literal of this text, between the two.
    fn tells_apart(&self, word: &str, other: &Self) -> bool {
        let has_both = |side: &Self| {
            [Identity::Name, Identity::Text]
                .iter()
                .all(|kind| side.identities.contains(&kind(word.into())))
        };
        !self.quotes_are_optional && !other.quotes_are_optional || has_both(self) || has_both(other)
    }
}

fn identities(
    map: &GrammarMap<'_>,
    places: impl Iterator<Item = PlaceId>,
) -> Vec<(PlaceId, Identity)> {
    let mut all = Vec::from_iter(places.map(|place| (place, identity(map, place))));
    if map.engine.parsing == Parsing::Bison {
        // `"a"` keeps its quotes where the file has `'a'` too, which counts only if that is in use.
        let in_use: FxHashSet<_> = all.iter().map(|(_, identity)| identity.clone()).collect();
        for (_, identity) in &mut all {
            if let Identity::Text(text) = identity
                && let Name { text, quoted: true } = Name::parse(text)
                && !in_use.contains(&Identity::Text(text.clone()))
            {
                *identity = Identity::Text(text);
            }
        }
    }
    all
}

fn identity(map: &GrammarMap<'_>, place: PlaceId) -> Identity {
    let grammar = map.grammar;
    match map.role(place) {
        Role::Symbol(symbol) if grammar.kind(symbol) == SymbolKind::Literal => {
            let ignores_case =
                grammar.declarations.literal_tokens_ignore_case && !map.counts_characters();
            of_string(grammar.name(symbol), ignores_case)
        }
        _ => match map.characters(place).and_then(|set| set.only()) {
            Some(only) => Identity::Text(only.into()),
            None => Identity::Name(without_layout(&map.place_name(place))),
        },
    }
}

fn of_string(text: &str, ignores_case: bool) -> Identity {
    match text.to_lowercase() {
        small if ignores_case && small != text.to_uppercase() => {
            Identity::Name(format!("{small:?}i"))
        }
        _ => Identity::Text(text.into()),
    }
}

/// `~(A | B)` and `"a" .. "c"` go by their source text, in which blanks outside quotes mean nothing.
fn without_layout(wording: &str) -> String {
    let mut kept = String::new();
    let (mut quote, mut is_escaped) = (None, false);
    for character in wording.chars() {
        match quote {
            None if character.is_whitespace() && wording.starts_with(['~', '"']) => continue,
            None => quote = Some(character).filter(|own| matches!(own, '"' | '\'')),
            Some(open) if character == open && !is_escaped => quote = None,
            Some(_) => {}
        }
        is_escaped = character == '\\' && !is_escaped;
        kept.push(character);
    }
    kept
}

/// The string of each named token that the lexer makes of that string, and of no other.
fn spellings(map: &GrammarMap<'_>) -> FxHashMap<PlaceId, Identity> {
    let grammar = map.grammar;
    if map.counts_characters() {
        return FxHashMap::default();
    }
    let mut altered = FxHashSet::default();
    for rule in grammar.rules.values().iter().filter(|rule| rule.layer == Layer::Token) {
        for marked in
            grammar.alternatives(rule.body).chain([rule.body]).flat_map(|own| grammar.marks(own))
        {
            match &marked.mark {
                Mark::Command(Command::Type(other)) => {
                    altered.extend(grammar.resolve(other).into_iter().chain([rule.symbol]))
                }
                Mark::Command(Command::Skip | Command::More | Command::Channel(_)) => {
                    altered.extend([rule.symbol])
                }
                _ => {}
            }
        }
    }
    // A declared token has no rule, and a rule that ignores case has classes in place of letters.
    let quoted = grammar.declarations.spellings.keys().filter_map(|text| {
        let token = grammar.token_spelt(text)?;
        Some((token, of_string(text, grammar.kind(token) == SymbolKind::Lexical)))
    });
    let exact = grammar
        .symbols()
        .filter_map(|token| Some((token, Identity::Text(grammar.string_of(token)?))));
    let all = quoted.chain(exact).filter(|(token, _)| !altered.contains(token));
    all.map(|(token, identity)| (map.terminal_place(token), identity)).collect()
}
