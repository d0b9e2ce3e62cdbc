//! Questions as users put them, in the names of their source, and how those become goals.

pub(crate) mod answer;
mod formula;
mod pose;
mod query;
mod resolve;
mod syntax;

use std::str::FromStr;

pub(crate) use pose::Posed;
pub(crate) use query::Query;

use crate::base::text::escaped;
use crate::source::error::Error;

/// Something to [ask](crate::Document::ask) about a document.
///
/// The common questions have constructors. Every question can be parsed from the words of the
/// command line, without the file:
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

impl Question {
    /// Does the grammar have no sentence?
    pub fn empty() -> Self {
        Self(Query::Empty)
    }

    /// Does the grammar have finitely many sentences?
    pub fn finite() -> Self {
        Self(Query::Finite { only: Vec::new() })
    }

    /// Does the start derive the empty string?
    pub fn nullable() -> Self {
        Self(Query::Nullable { rules: Vec::new() })
    }

    /// Can a state be reached in which nothing is enabled?
    pub fn deadlock() -> Self {
        Self(Query::Deadlock { actions: Vec::new(), stuck: false })
    }

    /// Does every run end?
    pub fn terminates() -> Self {
        Self(Query::Terminates { assuming: None, sets: Vec::new() })
    }

    /// Can every action, from every reachable state, happen again?
    pub fn all_live() -> Self {
        Self(Query::Live { actions: Vec::new(), level: 4 })
    }

    /// Is each of these actions live at a level from 1 to 5?
    pub fn live(actions: impl IntoIterator<Item = impl Into<String>>, level: u8) -> Self {
        Self(Query::Live { actions: strings(actions), level })
    }

    /// Is there a limit on the size of a state?
    pub fn all_bounded() -> Self {
        Self(Query::Bounded { names: Vec::new() })
    }

    /// Is there a limit on each of these processes or places?
    pub fn bounded(names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self(Query::Bounded { names: strings(names) })
    }

    /// Does no place ever hold two tokens?
    pub fn safe() -> Self {
        Self(Query::Safe)
    }

    /// Can this state, such as `"Worker^3 Server"`, be reached?
    pub fn reach(counts: impl Into<String>) -> Self {
        Self(Query::Reach { counts: counts.into() })
    }

    /// Can this state, or a larger one, be reached?
    pub fn cover(counts: impl Into<String>) -> Self {
        Self(Query::Cover { counts: counts.into() })
    }
}

impl FromStr for Question {
    type Err = Error;

    fn from_str(words: &str) -> Result<Self, Error> {
        #[derive(clap::Parser)]
        struct Words {
            #[command(subcommand)]
            query: Query,
        }
        parse_words(words).map(|Words { query }| Self(query)).map_err(Error::new)
    }
}

/// Parses words as a shell would split them. The error is one line.
pub(crate) fn parse_words<T: clap::Parser>(words: &str) -> Result<T, String> {
    let words = shlex::split(words).ok_or("a quote is not closed")?;
    let command =
        T::command().no_binary_name(true).disable_help_flag(true).disable_help_subcommand(true);
    let parsed = command
        .arg_required_else_help(false)
        .try_get_matches_from(words)
        .and_then(|found| T::from_arg_matches(&found));
    parsed.map_err(|error| one_line(&error))
}

/// The message of a usage error, without its leading `error:` and its advice on the command line.
fn one_line(error: &clap::Error) -> String {
    let text = error.render().to_string().replace("subcommand", "question");
    let is_advice = |line: &str| line.starts_with("Usage:") || line.starts_with("For more");
    let lines = text.lines().take_while(|line| !is_advice(line));
    let words: Vec<&str> = lines.flat_map(str::split_whitespace).skip(1).collect();
    escaped(&words.join(" ")).into()
}
