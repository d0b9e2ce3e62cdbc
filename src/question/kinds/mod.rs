//! The questions. Each is one file here and one row in the table below.
//!
//! A file holds the arguments, as the command line takes them and as answers record them, the
//! public constructors, and the way to an answer: a [`NetQuestion`](super::ask::NetQuestion) where
//! that is a goal on the net, and otherwise an [`Ask`].

mod ambiguous;
mod bounded;
mod compare;
mod conflicts;
mod cover;
mod deadlock;
mod diverges;
mod empty;
mod equivalent;
mod fair;
mod finite;
mod fireable;
mod included;
mod live;
mod livelock;
mod member;
mod nullable;
mod parse;
mod persistent;
mod reach;
mod run;
mod safe;
mod satisfies;
mod sound;
mod terminates;
mod unbounded;

use std::str::FromStr;

pub use compare::Comparison;
pub(crate) use deadlock::retell as retell_deadlock;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
pub(crate) use sound::retell as retell_soundness;

use super::ask::Ask;
use super::words::WordParser;
use crate::source::error::Error;

/// Declares the questions: `Name(arguments)`, or `Name = value` for one that takes none.
macro_rules! questions {
    ($($(#[$doc:meta])* $name:ident $(($arguments:ty))? $(= $value:path)?,)*) => {
        #[derive(Clone, Debug, PartialEq, Eq, clap::Subcommand, Serialize, Deserialize, JsonSchema)]
        #[serde(tag = "question", content = "arguments", rename_all = "kebab-case")]
        pub(crate) enum Query { $($(#[$doc])* $name $(($arguments))?,)* }

        impl Query {
            pub(crate) fn kind(&self) -> &dyn Ask {
                match self {$(
                    $(Self::$name(arguments) => arguments as &$arguments,)?
                    $(Self::$name => &$value,)?
                )*}
            }
        }
    };
}

questions! {
    /// Does each text match the grammar, as its own engine would read it?
    Parse(parse::Parse),
    /// Does some sentence have two derivations that precedence does not rank?
    Ambiguous = ambiguous::Ambiguous,
    /// Does the grammar have no sentence?
    Empty = empty::Empty,
    /// Does it have finitely many sentences?
    Finite(finite::Finite),
    /// Does a rule derive the empty string?
    Nullable(nullable::Nullable),
    /// Does some sentence have exactly these terminals, in any order?
    Member(member::Member),
    /// Does an LL(1) or LR parser for it have conflicts, and why?
    Conflicts(conflicts::Conflicts),
    /// Can a state be reached in which nothing is enabled?
    Deadlock(deadlock::Deadlock),
    /// Can a state be reached from which these actions never happen again?
    Livelock(livelock::Livelock),
    /// Can each action always happen again?
    Live(live::Live),
    /// Does every run end?
    Terminates(terminates::Terminates),
    /// Is there a limit on each process or place, and what is it?
    Bounded(bounded::Bounded),
    /// Can each of these grow without limit?
    Unbounded(unbounded::Unbounded),
    /// Does no place ever hold two tokens?
    Safe = safe::Safe,
    /// Does no step ever disable another?
    Persistent = persistent::Persistent,
    /// Can exactly this state be reached?
    Reach(reach::Reach),
    /// Can this state, or a larger one, be reached?
    Cover(cover::Cover),
    /// Can the actions happen exactly this often, in some order?
    Fireable(fireable::Fireable),
    /// Do two grammars have the same sentences, or two systems the same behaviour?
    Compare(compare::Compare),
    /// Do two files allow the same counts of terminals, or the same states?
    Equivalent(equivalent::Equivalent),
    /// Does the second file allow all that the first does?
    Included(included::Included),
    /// Is there an infinite run that is fair?
    Fair(fair::Fair),
    /// Is there an infinite run that satisfies a formula?
    Run(run::Run),
    /// Does the start satisfy a Hennessy-Milner formula with recursion?
    Satisfies(satisfies::Satisfies),
    /// Can silent steps go on for ever?
    Diverges = diverges::Diverges,
    /// Can every case of a workflow net finish, and cleanly, and is no transition dead?
    Sound(sound::Sound),
}

/// Something to [ask](crate::Document::ask) about a document.
///
/// Each question has a constructor. With any of its flags, it can also be parsed from the words of
/// the command line, without the file:
///
/// ```
/// use cfpn::Question;
///
/// assert_eq!("live reply --level 3".parse::<Question>()?, Question::live(["reply"], 3));
/// assert!("cover 'Worker^3 Server'".parse::<Question>().is_ok());
/// # Ok::<(), cfpn::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Question(pub(crate) Query);

fn strings(names: impl IntoIterator<Item = impl Into<String>>) -> Vec<String> {
    names.into_iter().map(Into::into).collect()
}

impl FromStr for Question {
    type Err = Error;

    fn from_str(words: &str) -> Result<Self, Error> {
        #[derive(clap::Parser)]
        struct Words {
            #[command(subcommand)]
            query: Query,
        }
        WordParser::new().parse(words).map(|Words { query }| Self(query)).map_err(Error::new)
    }
}
