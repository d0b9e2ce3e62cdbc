//! `compare`: two grammars have the same sentences, or two systems behave alike.

use std::path::PathBuf;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Query, Question};
use crate::model::{Model, Relation};
use crate::question::ask::{Ask, Doubt, NetQuestion};
use crate::question::evidence::{Claims, Side};
use crate::question::inquiry::Inquiry;
use crate::question::outcome::Outcome;
use crate::question::pair::{Operand, Pair};
use crate::question::{behaviour, language};
use crate::read::Input;
use crate::source::error::Error;

#[derive(Clone, Debug, Default, PartialEq, Eq, clap::Args, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[schemars(inline)]
pub(crate) struct Compare {
    /// The right side [default: the same file]
    other: Option<PathBuf>,
    /// The sense in which they are the same [default: language for grammars, else bisimulation]
    #[arg(long, value_enum, value_name = "RELATION")]
    by: Option<Relation>,
    /// Ask only whether the left is within the right
    #[arg(long)]
    within: bool,
    /// Start the left side at this rule or process
    #[arg(long, value_name = "NAME")]
    left: Vec<String>,
    /// Start the right side at this rule or process
    #[arg(long, value_name = "NAME")]
    right: Vec<String>,
    /// Take the left side as it was at this git revision
    #[arg(long, value_name = "REVISION")]
    since: Option<String>,
}

/// What to [compare](Question::compare) a document with, and in which sense. The document is the
/// left side.
///
/// ```
/// # use cfpn::{Comparison, Document, Format, Question, Verdict};
/// let grammar = Document::parse("Even -> a a Even | ε\nAny -> a Any | ε", Format::Cfg)?;
/// let rules = Comparison::new().left("Even").right("Any");
/// assert_eq!(grammar.ask(&Question::compare(rules.clone()))?.verdict(), Verdict::No);
/// assert_eq!(grammar.ask(&Question::compare(rules.within()))?.verdict(), Verdict::Yes);
/// # Ok::<(), cfpn::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Comparison(Compare);

impl Comparison {
    /// Of the document with itself, by language if it is a grammar, and else by bisimulation.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes the right side from this file. A start that the document has is for both.
    #[must_use]
    pub fn file(mut self, path: impl Into<PathBuf>) -> Self {
        self.0.other = Some(path.into());
        self
    }

    /// Compares in this sense.
    #[must_use]
    pub fn by(mut self, relation: Relation) -> Self {
        self.0.by = Some(relation);
        self
    }

    /// Asks only whether the left is within the right.
    #[must_use]
    pub fn within(mut self) -> Self {
        self.0.within = true;
        self
    }

    /// Starts the left side at this rule or process.
    #[must_use]
    pub fn left(mut self, name: impl Into<String>) -> Self {
        self.0.left.push(name.into());
        self
    }

    /// Starts the right side at this rule or process.
    #[must_use]
    pub fn right(mut self, name: impl Into<String>) -> Self {
        self.0.right.push(name.into());
        self
    }

    /// Takes the left side, with all that it imports, as it was at this revision. It runs `git`.
    #[must_use]
    pub fn since(mut self, revision: impl Into<String>) -> Self {
        self.0.since = Some(revision.into());
        self
    }

    /// Of two inputs, each from the start that it was opened with unless another is named.
    pub(crate) fn between(mut self, left: &Input, right: &Input) -> Self {
        for (names, input) in [(&mut self.0.left, left), (&mut self.0.right, right)] {
            if names.is_empty() {
                names.clone_from(&input.start);
            }
        }
        self.file(&right.main_file().path)
    }
}

impl Question {
    /// Do two grammars have the same sentences, or do two systems behave alike? For a second
    /// document that is open, see [`Document::compare_with`](crate::Document::compare_with).
    ///
    /// ```
    /// # use cfpn::{Comparison, Document, Question, Verdict};
    /// let nested = Document::open("examples/nested.cfg")?;
    /// let answer = nested.ask(&Question::compare(Comparison::new().file("examples/paired.cfg")))?;
    /// assert_eq!(answer.verdict(), Verdict::No);
    /// # Ok::<(), cfpn::Error>(())
    /// ```
    pub fn compare(comparison: Comparison) -> Self {
        Self(Query::Compare(comparison.0))
    }
}

impl Compare {
    /// The starts that it names in the file that is asked.
    pub(crate) fn own_starts(self) -> Vec<String> {
        if self.other.is_some() { self.left } else { [self.left, self.right].concat() }
    }

    /// Opens both sides, and hands them to `work` with the relation that fits them.
    fn on_pair<E: From<Error>>(
        &self,
        inquiry: &Inquiry<'_>,
        work: impl FnOnce(&Pair<'_>, Relation) -> Result<Outcome, E>,
    ) -> Result<Outcome, E> {
        let Self { other, by, within, left, right, since } = self;
        if other.is_none() && since.is_none() && left.is_empty() && right.is_empty() {
            let advice = "name a second file, `--since REVISION`, or `--left NAME --right NAME`";
            return Err(Error::new(format!("there is nothing to compare with; {advice}")).into());
        }
        let input = inquiry.input;
        let earlier = since.as_deref().map(|revision| input.at_revision(revision)).transpose()?;
        let other = other.as_deref().map(&inquiry.open_other).transpose()?;
        let sides = [(earlier.as_ref(), left), (other.as_deref(), right)].map(|(own, names)| {
            let own = own.unwrap_or(input);
            let start = [names, &inquiry.start].into_iter().find(|names| !names.is_empty());
            (own, &start.unwrap_or(&own.start)[..])
        });
        let asked = if earlier.is_some() { Side::Right } else { Side::Left };
        let pair = Pair::new(sides, asked, inquiry.effort)?;
        let pair = Pair { within: *within, since: since.as_deref(), ..pair };
        work(&pair, fitting(*by, &pair)?)
    }
}

/// The relation that was asked for, or else the default, if the sides are of a kind that has it.
fn fitting(asked: Option<Relation>, pair: &Pair<'_>) -> Result<Relation, Error> {
    if let Some(side) = pair.sides.iter().find(|side| side.input.engine().commutative) {
        return Err(side.input.error("its sentences have no order to compare; try `equivalent`"));
    }
    let is_grammar = |side: &Operand<'_>| matches!(side.input.model, Model::Grammar(_));
    let [left, right] = &pair.sides;
    match (is_grammar(left), is_grammar(right), asked) {
        (true, true, None | Some(Relation::Language)) => Ok(Relation::Language),
        (true, true, Some(_)) => Err(left.input.error("grammars are compared only by `language`")),
        (false, false, Some(Relation::Language)) => {
            Err(left.input.error("`language` is for grammars; try `--by traces`"))
        }
        (false, false, asked) => Ok(asked.unwrap_or(Relation::Bisimulation)),
        (is_left, ..) => {
            let (grammar, other) = if is_left { (left, right) } else { (right, left) };
            let (grammar, other) = (&grammar.name, &other.name);
            Err(Error::new(format!("{grammar} is a grammar and {other} is not; try `equivalent`")))
        }
    }
}

impl Ask for Compare {
    fn answer(&self, inquiry: &mut Inquiry<'_>) -> Result<Outcome, Error> {
        self.on_pair(inquiry, |pair, relation| match relation {
            Relation::Language => language::compare(pair),
            _ => behaviour::compare(pair, relation),
        })
    }

    fn confirm(
        &self,
        inquiry: &mut Inquiry<'_>,
        holds: bool,
        claims: &Claims,
    ) -> Result<Outcome, Doubt> {
        self.on_pair(inquiry, |pair, relation| match relation {
            Relation::Language => language::confirm(pair, holds, claims),
            _ => behaviour::confirm(pair, relation, holds, claims),
        })
    }

    fn as_net_question(&self) -> Option<&dyn NetQuestion> {
        None
    }
}
