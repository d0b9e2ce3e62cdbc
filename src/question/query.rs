//! Every question with its arguments, as the command line takes it and as answers record it.

use std::path::{Path, PathBuf};

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::petri::goal::How;

#[derive(Clone, Debug, PartialEq, Eq, clap::Subcommand, Serialize, Deserialize, JsonSchema)]
#[serde(tag = "question", content = "arguments", rename_all = "kebab-case")]
pub(crate) enum Query {
    /// Does the grammar have no sentence?
    Empty,
    /// Does it have finitely many sentences?
    Finite {
        /// Delete all terminals but these first
        #[arg(long, value_name = "TERMINAL", allow_hyphen_values = true)]
        only: Vec<String>,
    },
    /// Does a rule derive the empty string?
    Nullable {
        /// Rules that must all be nullable [default: the start]
        #[arg(value_name = "RULE")]
        rules: Vec<String>,
    },
    /// Does some sentence have exactly these terminals, in any order?
    Member {
        /// Terminals, such as 'a^2 b'; 0 is none
        counts: String,
    },
    /// Can a state be reached in which nothing is enabled?
    Deadlock {
        /// Ask only that none of these is enabled
        #[arg(value_name = "ACTION")]
        actions: Vec<String>,
        /// Do not count ending as 0
        #[arg(long)]
        stuck: bool,
    },
    /// Can a state be reached from which these actions never happen again?
    Livelock {
        /// The actions that would all be lost
        #[arg(value_name = "ACTION", required = true)]
        actions: Vec<String>,
    },
    /// Can each action always happen again?
    Live {
        /// Actions that must each be live [default: all]
        #[arg(value_name = "ACTION")]
        actions: Vec<String>,
        /// 1: can happen; 2: any number of times; 3: for ever on some run; 4: always can again; 5: for ever on every run
        #[arg(long, default_value_t = 4, value_parser = clap::value_parser!(u8).range(1..=5))]
        level: u8,
    },
    /// Does every run end?
    Terminates {
        /// Ask only about runs that are fair in this sense (see `fair`)
        #[arg(long, value_name = "NOTION")]
        assuming: Option<String>,
        /// A set that the notion takes
        #[arg(long = "set", value_name = "SET", requires = "assuming")]
        sets: Vec<String>,
    },
    /// Is there a limit on each process or place, and what is it?
    Bounded {
        /// Processes, places or symbols [default: the whole state]
        #[arg(value_name = "NAME")]
        names: Vec<String>,
    },
    /// Can each of these grow without limit?
    Unbounded {
        /// Processes, places or symbols
        #[arg(value_name = "NAME", required = true)]
        names: Vec<String>,
        /// The sense in which they must
        #[arg(long, value_enum, default_value_t)]
        how: How,
        /// Count only the states that have none of this
        #[arg(long, value_name = "NAME")]
        while_empty: Vec<String>,
    },
    /// Does no place ever hold two tokens?
    Safe,
    /// Does no step ever disable another?
    Persistent,
    /// Can exactly this state be reached?
    Reach {
        /// A state, such as 'Worker^3 Server'; 0 is the empty one
        counts: String,
    },
    /// Can this state, or a larger one, be reached?
    Cover {
        /// A state, such as 'Worker^3'
        counts: String,
    },
    /// Can the actions happen exactly this often, in some order?
    Fireable {
        /// Actions, such as 'request^2 halt'; the others do not happen
        counts: String,
    },
    /// Do two files allow the same counts of terminals, or the same states?
    Equivalent {
        /// The file to compare with
        other: PathBuf,
    },
    /// Does the second file allow all that the first does?
    Included {
        /// The file that should allow at least as much
        other: PathBuf,
    },
    /// Is there an infinite run that is fair?
    Fair {
        /// impartial, weak, strong, weak-sets, strong-sets, bounded-strong, lookahead:K, lookahead:any,
        /// state, predicate, equal, or m1 to m3 and t1 to t3, each also with -prime
        #[arg(long)]
        notion: String,
        /// A set that the notion takes: actions, or states parted by `;`
        #[arg(long = "set", value_name = "SET")]
        sets: Vec<String>,
    },
    /// Is there an infinite run that satisfies a formula?
    Run {
        /// Built from NAME >= n, fires(A), enabled(A), !, &, |, X and F; or GF of one with no X or F
        formula: String,
        /// Ask for a finite run, which allows keeps(NAME), returns(NAME) and coverable(COUNTS)
        #[arg(long)]
        finite: bool,
    },
}

impl Query {
    /// The second file, if this is a comparison.
    pub(crate) fn other_file(&self) -> Option<&Path> {
        match self {
            Self::Equivalent { other } | Self::Included { other } => Some(other),
            _ => None,
        }
    }

    /// The arguments that may name terminals.
    pub(super) fn terminal_words(&self) -> Vec<&String> {
        match self {
            Self::Finite { only: names } | Self::Bounded { names } => names.iter().collect(),
            Self::Fair { sets, .. } | Self::Terminates { sets, .. } => sets.iter().collect(),
            Self::Unbounded { names, while_empty, .. } => names.iter().chain(while_empty).collect(),
            Self::Member { counts } | Self::Reach { counts } | Self::Cover { counts } => {
                vec![counts]
            }
            Self::Run { formula, .. } => vec![formula],
            _ => Vec::new(),
        }
    }
}
