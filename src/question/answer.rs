//! An answer, as a program sees it.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::conflicts::{Conflict, ConflictKind};
use super::evidence::{Difference, Evidence, NamedStep, Side, VERSION};
use super::inquiry::Inquiry;
use super::kinds::Query;
use super::narrate::{Journey, Narration};
use super::outcome::Outcome;
use super::parse::{Coverage, Node, Parsed};
use super::quantity::Quantity;
use super::record::Record;
use super::verdict::Verdict;
use crate::petri::goal::Method;
use crate::source::Sources;
use crate::source::diagnostic::Remark;
use crate::source::error::Error;
use crate::source::finding::Label;

/// A verdict with its evidence. It displays as the `cfpn` command shows it.
///
/// Which kinds of evidence it has depends on the question and the verdict.
#[derive(Clone)]
pub struct Answer {
    pub(crate) record: Record,
    pub(crate) labels: Vec<Label>,
    pub(crate) notes: Vec<String>,
    pub(crate) journey: Option<Journey>,
    pub(crate) sources: Arc<Sources>,
}

impl Answer {
    /// Decides a question.
    pub(crate) fn to(query: &Query, inquiry: &mut Inquiry<'_>) -> Result<Self, Error> {
        let outcome = query.kind().answer(inquiry)?;
        Ok(Self::new(query, inquiry, outcome))
    }

    pub(super) fn new(query: &Query, inquiry: &Inquiry<'_>, outcome: Outcome) -> Self {
        let Outcome { verdict, method, narration, assumptions, other_sources } = outcome;
        let Narration { summary, labels, mut notes, claims, journey } = narration;
        if let Some(method) = method.filter(|&method| method != Method::CommunicationFree) {
            notes.push(format!("method: {}", method.words()));
        }
        let input = inquiry.input;
        let sources = other_sources.unwrap_or_else(|| input.sources.clone());
        let record = Record {
            version: VERSION,
            query: query.clone(),
            file: input.main_file().path.to_string_lossy().into(),
            from: input.format.name().into(),
            engine: input.engine_name.map(|engine| engine.name().into()),
            start: inquiry.start.clone(),
            answer: verdict,
            method,
            reason: (verdict == Verdict::Unknown).then(|| summary.clone()),
            summary,
            assumptions,
            locations: labels.iter().map(|label| Remark::of(&sources, label)).collect(),
            claims,
        };
        Self { record, labels, notes, journey, sources }
    }

    /// Yes, no or unknown.
    pub fn verdict(&self) -> Verdict {
        self.record.answer
    }

    /// The answer in one line, in words that may change between releases.
    pub fn summary(&self) -> &str {
        &self.record.summary
    }

    /// The lines that are shown under the summary, in words that may change between releases.
    ///
    /// ```
    /// # use cfpn::{Document, Format, Question};
    /// let answer = Document::parse("Bell = ring.0;", Format::Bpp)?.ask(&Question::deadlock())?;
    /// assert!(answer.notes()[0].contains("ring"));
    /// # Ok::<(), cfpn::Error>(())
    /// ```
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// What was guessed or read approximately on the way to this answer.
    pub fn assumptions(&self) -> &[String] {
        &self.record.assumptions
    }

    /// A sentence, or a family of them such as `aⁿ c bⁿ`, shortened if it is long.
    ///
    /// ```
    /// # use cfpn::{Document, Format, Question};
    /// let answer = Document::parse("S -> a S b | c c", Format::Cfg)?.ask(&Question::empty())?;
    /// assert_eq!(answer.sentence(), Some("c c"));
    /// assert_eq!(answer.length().unwrap(), 2);
    /// # Ok::<(), cfpn::Error>(())
    /// ```
    pub fn sentence(&self) -> Option<&str> {
        self.evidence().sentence.as_deref()
    }

    /// After `ambiguous` or `compare`, the terminals of the sentence, or the actions of the trace.
    pub fn tokens(&self) -> Option<&[String]> {
        self.evidence().tokens.as_deref()
    }

    /// After `ambiguous`, two trees of the sentence. Each lists its nodes before their children.
    ///
    /// ```
    /// # use cfpn::{Document, Format, Question};
    /// let grammar = Document::parse("S -> A | B\nA -> x\nB -> x", Format::Cfg)?;
    /// let answer = grammar.ask(&Question::ambiguous())?;
    /// assert_eq!(answer.trees().unwrap().map(|nodes| nodes[1].name()), ["A", "B"]);
    /// # Ok::<(), cfpn::Error>(())
    /// ```
    pub fn trees(&self) -> Option<[&[Node]; 2]> {
        Some(self.evidence().trees.as_ref()?.each_ref().map(Vec::as_slice))
    }

    /// After an unknown `ambiguous`, the rules that remain in doubt.
    pub fn in_doubt(&self) -> &[String] {
        self.evidence().in_doubt.as_deref().unwrap_or_default()
    }

    /// The length of the shortest sentence for `empty`, and of the longest for `finite`.
    pub fn length(&self) -> Option<Quantity> {
        self.evidence().length.as_ref().map(Quantity::of)
    }

    /// Steps from the initial state.
    ///
    /// ```
    /// # use cfpn::{Document, Format, Question};
    /// let server = Document::parse("Server = request.(Worker | Server); Worker = reply.0;", Format::Bpp)?;
    /// let answer = server.ask(&Question::reach("Server Worker^3"))?;
    /// let [step] = answer.run().unwrap() else { panic!("one step, repeated") };
    /// assert_eq!((step.name(), step.times().to_u64()), ("request", Some(3)));
    /// assert_eq!(answer.state().unwrap()["Worker"], 3);
    /// # Ok::<(), cfpn::Error>(())
    /// ```
    pub fn run(&self) -> Option<&[NamedStep]> {
        self.evidence().run.as_deref()
    }

    /// Steps that can be added to the run again and again.
    ///
    /// ```
    /// # use cfpn::{Document, Format, Question};
    /// let answer = Document::parse("Clock = tick.Clock;", Format::Bpp)?.ask(&Question::terminates())?;
    /// assert_eq!(answer.cycle().unwrap()[0].name(), "tick");
    /// assert!(answer.is_ordered());
    /// # Ok::<(), cfpn::Error>(())
    /// ```
    pub fn cycle(&self) -> Option<&[NamedStep]> {
        self.evidence().cycle.as_deref()
    }

    /// Whether there are steps, listed in an order in which they can fire. If they are not, some
    /// such order exists.
    pub fn is_ordered(&self) -> bool {
        self.evidence().ordered == Some(true)
    }

    /// The state after the run, or the counts that tell two documents apart.
    pub fn state(&self) -> Option<BTreeMap<&str, Quantity>> {
        self.evidence().state.as_ref().map(Quantity::by_name)
    }

    /// After a comparison, the path of the document that alone allows that state.
    pub fn only_in(&self) -> Option<&str> {
        self.evidence().only_in.as_deref()
    }

    /// After `compare`, the side that alone has the sentence or the trace.
    pub fn side(&self) -> Option<Side> {
        self.evidence().side
    }

    /// After `compare` of processes or nets, a modal formula that holds on that side alone.
    ///
    /// ```
    /// # use cfpn::{Comparison, Document, Format, Question, Side, Verdict};
    /// let late = Document::parse("Late = coin.(tea.Late + coffee.Late);", Format::Ccs)?;
    /// let early = Document::parse("Early = coin.tea.Early + coin.coffee.Early;", Format::Ccs)?;
    /// let answer = late.compare_with(&early, Comparison::new())?;
    /// let formula = Question::satisfies(answer.formula().unwrap());
    /// let holder = if answer.side() == Some(Side::Left) { late } else { early };
    /// assert_eq!(holder.ask(&formula)?.verdict(), Verdict::Yes);
    /// # Ok::<(), cfpn::Error>(())
    /// ```
    pub fn formula(&self) -> Option<&str> {
        self.evidence().formula.as_deref()
    }

    /// After `compare`, a sentence or a trace that only one side has, and for grammars one that only
    /// the other has if that was found too.
    ///
    /// ```
    /// # use cfpn::{Comparison, Document, Format, Side};
    /// let old = Document::parse("month = 2DIGIT\n", Format::Abnf)?;
    /// let new = Document::parse("month = 1*2DIGIT\n", Format::Abnf)?;
    /// let differences = old.compare_with(&new, Comparison::new())?.differences();
    /// assert_eq!((differences[0].side(), differences[0].text()), (Side::Right, Some("0")));
    /// # Ok::<(), cfpn::Error>(())
    /// ```
    pub fn differences(&self) -> Vec<Difference> {
        self.evidence().differences()
    }

    /// The one of several names for which the answer is no.
    pub fn subject(&self) -> Option<&str> {
        self.evidence().subject.as_deref()
    }

    /// After `sound`, what fails: `option-to-complete`, `proper-completion`, `no-dead-transitions`,
    /// or `boundedness`, without which the first two cannot both hold.
    pub fn condition(&self) -> Option<&str> {
        self.evidence().condition.as_deref()
    }

    /// Names of which every step that takes one leaves one.
    pub fn trap(&self) -> Option<&[String]> {
        self.evidence().trap.as_deref()
    }

    /// After `nullable`, every rule that derives the empty string.
    pub fn nullable(&self) -> Option<&[String]> {
        self.record.claims.nullable.as_deref()
    }

    /// After a question about bounds, those that were worked out.
    ///
    /// ```
    /// # use cfpn::{Document, Format, Question};
    /// let server = Document::parse("Server = request.(Worker | Server); Worker = reply.0;", Format::Bpp)?;
    /// let answer = server.ask(&Question::all_bounded())?;
    /// assert_eq!(answer.bounds()["Server"], 1);
    /// assert!(answer.bounds()["Worker"].is_unbounded());
    /// # Ok::<(), cfpn::Error>(())
    /// ```
    pub fn bounds(&self) -> BTreeMap<&str, Quantity> {
        let all = self.record.claims.bounds.iter().flatten();
        all.filter_map(|(name, bound)| Some((name.as_str(), Quantity::of(bound.as_ref()?))))
            .collect()
    }

    /// After a question about the bound of the whole state, the most tokens in any state.
    pub fn total(&self) -> Option<Quantity> {
        self.evidence().total.as_ref().map(Quantity::of)
    }

    /// After a question about bounds, that of one name: a decimal number, `huge` or `unbounded`.
    pub fn bound(&self, name: &str) -> Option<String> {
        self.record.claims.bounds.as_ref()?.get(name)?.as_ref().map(ToString::to_string)
    }

    /// After `parse`, what came of each input.
    ///
    /// ```
    /// # use cfpn::{Document, Format, Question, Verdict};
    /// let grammar = Document::parse("S -> a S b | c", Format::Cfg)?;
    /// let answer = grammar.ask(&Question::parse_texts(["acb", "ac"]))?;
    /// let verdicts = Vec::from_iter(answer.inputs().iter().map(|input| input.verdict()));
    /// assert_eq!(verdicts, [Verdict::Yes, Verdict::No]);
    /// # Ok::<(), cfpn::Error>(())
    /// ```
    pub fn inputs(&self) -> &[Parsed] {
        &self.evidence().inputs
    }

    /// After `parse --coverage`, what the accepted inputs use of the grammar.
    pub fn coverage(&self) -> Option<&Coverage> {
        self.evidence().coverage.as_ref()
    }

    /// After `conflicts`, each group of them, in the order of the source.
    pub fn conflicts(&self) -> &[Conflict] {
        &self.evidence().conflicts
    }

    /// After `conflicts`, the number of one kind, if the parser can have such and it is known.
    ///
    /// ```
    /// # use cfpn::{Document, Format, Question, conflicts::ConflictKind};
    /// let answer = Document::parse("E -> E + E | E * E | x", Format::Cfg)?.ask(&Question::conflicts())?;
    /// assert_eq!(answer.conflict_count(ConflictKind::ShiftReduce), Some(4));
    /// # Ok::<(), cfpn::Error>(())
    /// ```
    pub fn conflict_count(&self, kind: ConflictKind) -> Option<u64> {
        let claims = &self.record.claims;
        match kind {
            ConflictKind::ShiftReduce => claims.shift_reduce,
            ConflictKind::ReduceReduce => claims.reduce_reduce,
            ConflictKind::FirstFirst => claims.first_first,
            ConflictKind::FirstFollow => claims.first_follow,
        }
    }

    /// Whether the answer is the `expected` one. For `parse`, it must be so for each input.
    pub(crate) fn meets(&self, expected: bool) -> Verdict {
        match self.inputs() {
            [] => Verdict::of_all([self.verdict()].into_iter(), expected),
            inputs => Verdict::of_all(inputs.iter().map(Parsed::verdict), expected),
        }
    }

    /// The whole answer with its certificate, as `--format json` prints it and `cfpn verify` takes it.
    pub fn to_json(&self) -> String {
        serde_json::to_string(&self.record).expect("a record has only strings for keys")
    }

    fn evidence(&self) -> &Evidence {
        &self.record.claims.evidence
    }
}

impl std::fmt::Debug for Answer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Answer({}: {})", self.verdict(), self.summary())
    }
}
