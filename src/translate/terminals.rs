//! Tells which terminals of two grammars are the same, however each file quotes or names them.

use rustc_hash::{FxHashMap, FxHashSet};

use super::grammar::Role;
use super::{GrammarMap, Name, Naming, ProcessMap, SourceMap, System};
use crate::model::SymbolKind;
use crate::petri::net::{PlaceId, Subnet};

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
    spellings: FxHashMap<PlaceId, String>,
    identities: FxHashSet<Identity>,
    /// A bare word is its own text, as in a textbook, and not the name of some token.
    quotes_are_optional: bool,
}

/// For each grammar, a key for each terminal in use. Equal keys are the same terminal.
/// Two process systems get keys for their components instead, and any other pair gets none.
pub(crate) fn matching_keys(systems: [&System<'_>; 2]) -> [Option<FxHashMap<PlaceId, String>>; 2] {
    if let [SourceMap::Process(one), SourceMap::Process(other)] = systems.map(|own| &own.map) {
        return ProcessMap::matching_keys([one, other]).map(Some);
    }
    let [Some(one), Some(other)] = systems.map(Terminals::of) else { return [None, None] };
    [Some(one.keys(&other)), Some(other.keys(&one))]
}

impl Terminals {
    fn of(system: &System<'_>) -> Option<Self> {
        let net = &system.net;
        let variables = net.place_set(system.variables()?);
        let in_use = Subnet::whole(net).below(net.marked());
        let places = in_use.iter().filter(|&place| !variables.contains(place));
        let mut spellings = FxHashMap::default();
        let all: Vec<_> = if let SourceMap::Grammar(map) = &system.map {
            for text in map.grammar.declarations.spellings.keys() {
                let token = map.grammar.token_spelt(text).filter(|_| !map.counts_characters());
                spellings.extend(token.map(|token| (map.terminal_place(token), text.to_string())));
            }
            places.map(|place| (place, identity(map, place))).collect()
        } else {
            let text = |place| Name::parse(&system.naming().place_name(place)).text;
            places.map(|place| (place, Identity::Text(text(place)))).collect()
        };
        let identities = all.iter().map(|(_, identity)| identity.clone()).collect();
        let quotes_are_optional = system.input.engine().undefined_derives_nothing;
        Some(Self { all, spellings, identities, quotes_are_optional })
    }

    fn keys(&self, other: &Self) -> FxHashMap<PlaceId, String> {
        let mut taken = self.identities.clone();
        let mut meant = |place, identity: &Identity| {
            // A token that the other side does not name is the string that it stands for.
            let spelt = self.spellings.get(&place).map(|text| Identity::Text(text.clone()));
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

fn identity(map: &GrammarMap<'_>, place: PlaceId) -> Identity {
    if let Some(only) = map.characters(place).and_then(|set| set.only()) {
        return Identity::Text(only.into());
    }
    match map.role(place) {
        Role::Symbol(symbol) if map.grammar.kind(symbol) == SymbolKind::Literal => {
            Identity::Text(map.grammar.name(symbol).into())
        }
        _ => Identity::Name(map.place_name(place).into()),
    }
}
