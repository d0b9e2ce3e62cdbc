//! What an answer claims. These types are part of the JSON format, and the source of its schema.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::conflicts::{Conflict, ParserKind};
use super::parse::{Coverage, Node, Parsed};
use super::quantity::Quantity;
use crate::base::count::Count;
use crate::petri::goal::{Bounds, Proof};
use crate::process::{Correspondence, Region};

/// The version of every JSON output.
pub(crate) const VERSION: u32 = 1;

/// All that an answer claims beside its verdict.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
pub(crate) struct Claims {
    /// For `nullable`, every rule that derives the empty string.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) nullable: Option<Vec<String>>,
    /// For `bounded`, the bound of each name. It is null where it was not worked out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) bounds: Option<BTreeMap<String, Option<Count>>>,
    /// For `deadlock`, whether a state is shown that is other than 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) stuck: Option<bool>,
    /// For `conflicts`, the kind of parser that the answer is about.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) parser: Option<ParserKind>,
    /// For `conflicts`, as Bison counts them. It is missing for LL(1), and where it is not known.
    #[serde(skip_deserializing, skip_serializing_if = "Option::is_none")]
    pub(crate) shift_reduce: Option<u64>,
    /// As `shift_reduce`.
    #[serde(skip_deserializing, skip_serializing_if = "Option::is_none")]
    pub(crate) reduce_reduce: Option<u64>,
    /// For `conflicts` of LL(1): of the extra entries in the cells of its table, those where both
    /// alternatives can begin with the token.
    #[serde(skip_deserializing, skip_serializing_if = "Option::is_none")]
    pub(crate) first_first: Option<u64>,
    /// The other extra entries.
    #[serde(skip_deserializing, skip_serializing_if = "Option::is_none")]
    pub(crate) first_follow: Option<u64>,
    #[serde(default)]
    pub(crate) evidence: Evidence,
}

impl Claims {
    /// Leaves out the channels that `saved` does not name, as an answer of an earlier release does not.
    pub(super) fn drop_channels_beyond(&mut self, saved: &Self) {
        let (own, saved) = (&mut self.evidence, &saved.evidence);
        for (own, saved) in [(&mut own.run, &saved.run), (&mut own.cycle, &saved.cycle)] {
            let steps = own.iter_mut().flatten().zip(saved.iter().flatten());
            steps
                .filter(|(_, saved)| saved.channel.is_none())
                .for_each(|(own, _)| own.channel = None);
        }
    }

    /// A class of characters goes by its members, and a release may correct those of one such as
    /// `\s`. Leaves the bounds of the classes that only one of the two has out of both.
    pub(super) fn drop_respelt_classes(&mut self, saved: &mut Self) {
        let (Some(own), Some(saved)) = (&mut self.bounds, &mut saved.bounds) else { return };
        own.retain(|name, _| !name.starts_with('[') || saved.contains_key(name));
        saved.retain(|name, _| !name.starts_with('[') || own.contains_key(name));
    }

    /// The length of a sentence, as the checker takes it.
    pub(super) fn length_as_total(&self) -> Bounds {
        Bounds { each: Vec::new(), total: self.evidence.length.clone() }
    }
}

/// The certificate, and what it says in the names of the source.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
pub(crate) struct Evidence {
    /// The one of several names for which the answer is no.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) subject: Option<String>,
    /// For `sound`, what fails: `option-to-complete`, `proper-completion`, `no-dead-transitions`,
    /// or `boundedness`, without which the first two cannot both hold.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) condition: Option<String>,
    /// A sentence, or a family of them, shortened if it is long.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) sentence: Option<String>,
    /// For `ambiguous` and `compare`, the terminals of a sentence or the actions of a trace. For
    /// `conflicts`, tokens on the way through which the parser has one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) tokens: Option<Vec<String>>,
    /// For `ambiguous`, two trees of that sentence. Each lists its nodes before their children.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) trees: Option<[Vec<Node>; 2]>,
    /// For `ambiguous`, what `cfpn verify` checks: the productions that each derivation reduces.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) derivations: Option<[Vec<u32>; 2]>,
    /// For an unknown `ambiguous`, the rules that remain in doubt.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) in_doubt: Option<Vec<String>>,
    /// For an unknown `ambiguous`, the length of sentences up to which the search went.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) searched: Option<u64>,
    /// For `compare`, the side that has that sentence or trace.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) side: Option<Side>,
    /// For `compare`, a modal formula that holds on that side alone, as `satisfies` takes it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) formula: Option<String>,
    /// For `compare`, the other side lacks the trace even if a place with more tokens than this
    /// never runs out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) ceiling: Option<u32>,
    /// For `compare`, two distances that would be the same if the sides were bisimilar.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) distances: Option<Distances>,
    /// For `compare`, what shows that two processes or nets behave alike.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) relation: Option<Correspondence>,
    /// For `compare`, that sentence as a text for `parse`, where it has one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) text: Option<String>,
    /// For `compare`, a sentence that only the other side has.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) converse: Option<Difference>,
    /// The length of the shortest sentence for `empty`, and of the longest for `finite`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) length: Option<Count>,
    /// For `bounded` with no names, the most tokens in any state.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) total: Option<Count>,
    /// Steps from the initial state.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) run: Option<Vec<NamedStep>>,
    /// Steps that can follow the run again and again.
    #[serde(rename = "loop", skip_serializing_if = "Option::is_none")]
    pub(crate) cycle: Option<Vec<NamedStep>>,
    /// Whether the steps are in an order in which they can fire. If not, some order exists.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) ordered: Option<bool>,
    /// The state after the run, or the counts that tell two files apart.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) state: Option<BTreeMap<String, Count>>,
    /// For `equivalent` and `included`, the file that allows that state.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) only_in: Option<String>,
    /// Names of which at least one is in every reachable state.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) trap: Option<Vec<String>>,
    /// For `parse`, what came of each input.
    #[serde(skip_deserializing, skip_serializing_if = "Vec::is_empty")]
    pub(crate) inputs: Vec<Parsed>,
    /// For `parse --coverage`, what the accepted inputs use of the grammar.
    #[serde(skip_deserializing, skip_serializing_if = "Option::is_none")]
    pub(crate) coverage: Option<Coverage>,
    /// For `conflicts`, each group of them, in the order of the source.
    #[serde(skip_deserializing, skip_serializing_if = "Vec::is_empty")]
    pub(crate) conflicts: Vec<Conflict>,
    /// For `unknown`, each method that was tried and how far it got, in words.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) tried: Vec<String>,
    /// What `cfpn verify` checks. It is missing where a method leaves nothing short to check.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) certificate: Option<Proof>,
}

impl Evidence {
    /// Whether there is anything in it that `verify` can hold to the file.
    pub(super) fn has_proof(&self) -> bool {
        self.certificate.is_some()
            || self.tokens.is_some()
            || self.formula.is_some()
            || self.distances.is_some()
            || self.relation.is_some()
    }
}

/// The fewest steps in which each side can empty the last region: all their digits, or `unbounded`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub(crate) struct Distances {
    pub(crate) left: String,
    pub(crate) right: String,
    pub(crate) regions: Vec<Region>,
}

/// One of the two things that are compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Side {
    /// The first file, or the earlier revision.
    Left,
    /// The second file, or the file as it is.
    Right,
}

impl Side {
    pub(crate) const BOTH: [Self; 2] = [Self::Left, Self::Right];

    pub(crate) fn other(self) -> Self {
        Self::BOTH[1 - self as usize]
    }
}

/// A sentence that only one of two grammars has.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[schemars(description = "")]
pub struct Difference {
    pub(crate) side: Side,
    pub(crate) tokens: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) text: Option<String>,
}

impl Difference {
    /// The side that accepts it.
    pub fn side(&self) -> Side {
        self.side
    }

    /// Its terminals, as that side names them.
    pub fn tokens(&self) -> &[String] {
        &self.tokens
    }

    /// A text that this side accepts and the other rejects. There is none if the two were compared
    /// on tokens.
    pub fn text(&self) -> Option<&str> {
        self.text.as_deref()
    }
}

impl Evidence {
    pub(super) fn differences(&self) -> Vec<Difference> {
        let first = self.side.zip(self.tokens.clone());
        let first =
            first.map(|(side, tokens)| Difference { side, tokens, text: self.text.clone() });
        first.into_iter().chain(self.converse.clone()).collect()
    }
}

/// A step of a run, and how often it is taken.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[schemars(description = "")]
pub struct NamedStep {
    /// The action, the transition, or the rule or expression that is rewritten.
    pub(crate) name: String,
    /// The components that take the step, or what the rule is rewritten to.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) detail: Option<String>,
    /// For a handshake, whose name is `tau`, the channel that it is on.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) channel: Option<String>,
    pub(crate) times: Count,
}

impl NamedStep {
    /// The action, the transition, or the rule or expression that is rewritten.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The components that take the step, or what the rule is rewritten to.
    pub fn detail(&self) -> Option<&str> {
        self.detail.as_deref()
    }

    /// For a handshake, whose name is `tau`, the channel that it is on.
    pub fn channel(&self) -> Option<&str> {
        self.channel.as_deref()
    }

    /// How often it is taken.
    pub fn times(&self) -> Quantity {
        Quantity::of(&self.times)
    }
}
