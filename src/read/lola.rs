//! LoLA's place/transition nets: the places, then the marking, then the transitions.

#[cfg(test)]
mod tests;

use std::ops::ControlFlow::{Break, Continue};

use super::syntax::Syntax;
use super::{Dialect, Engine, Reading};
use crate::base::id::Id;
use crate::base::node::{PlaceId, TransitionId};
use crate::base::text::code;
use crate::model::{Model, NamedNet, NetArc};
use crate::source::finding::Finding;
use crate::source::lint_code::LintCode;
use crate::source::{SourceFile, Span};

pub(super) const DIALECT: Dialect = Dialect {
    extensions: &["lola", "llnet", "hllola"],
    shared_extensions: &["net"],
    recognises,
    is_foreign: is_stream_specification,
    read,
    comments: &[("{", "}"), ("/*", "*/")],
    engine: Engine { name: "LoLA", refuses_redefinition: true, ..Engine::NONE },
};

#[derive(pest_derive::Parser)]
#[grammar = "grammars/lola.pest"]
struct LolaParser;

type Pair<'a> = pest::iterators::Pair<'a, Rule>;

const HEAD: Syntax<Rule> = Syntax {
    item: Rule::head_item,
    nesting: &[],
    describe,
    resumes: |line| starts_with_word(line, "MARKING") || starts_with_word(line, "TRANSITION"),
};

const BODY: Syntax<Rule> =
    Syntax { item: Rule::body_item, resumes: |line| starts_with_word(line, "TRANSITION"), ..HEAD };

fn describe(rule: Rule) -> Option<&'static str> {
    Some(match rule {
        Rule::head_item => "`PLACE`, more places or `MARKING`",
        Rule::body_item | Rule::transition => "`TRANSITION`",
        Rule::consume => "`CONSUME`",
        Rule::produce => "`PRODUCE`",
        Rule::name => "a name",
        Rule::number => "a number",
        Rule::colon => "`:`",
        Rule::comma => "`,`",
        Rule::no_semicolon => "`;`",
        _ => return None,
    })
}

fn starts_with_word(text: &str, word: &str) -> bool {
    let rest = text.trim_start_matches([' ', '\t']).strip_prefix(word);
    rest.is_some_and(|rest| rest.starts_with([' ', '\t', '\n', ';', '{']))
}

/// Whether the first word after the comments opens a net, and a marking follows.
fn recognises(text: &str) -> bool {
    let mut rest = text.trim_start();
    loop {
        let after_comment = if rest.starts_with('{') {
            let line = rest.lines().next().unwrap_or_default();
            line.rfind('}').or_else(|| rest.find('}')).map(|end| &rest[end + 1..])
        } else {
            rest.strip_prefix("/*").and_then(|rest| Some(rest.split_once("*/")?.1))
        };
        match after_comment {
            Some(after) => rest = after.trim_start(),
            None => break,
        }
    }
    ["PLACE", "SORT"].iter().any(|word| starts_with_word(rest, word)) && rest.contains("MARKING")
}

/// The monitoring language Lola has the same extension, and declares streams where a net has places.
fn is_stream_specification(file: &SourceFile) -> bool {
    !file.text.contains("PLACE") && file.text.lines().any(|line| starts_with_word(line, "input"))
}

fn read(file: &SourceFile, reading: &mut Reading) -> Model {
    let mut reader = Reader { file, net: NamedNet::default(), stage: Stage::Start };
    let body = HEAD.for_each_item::<LolaParser>(file, &file.text, reading, |item, reading| {
        reader.item(item, reading);
        if matches!(reader.stage, Stage::Body { .. }) { Break(()) } else { Continue(()) }
    });
    BODY.for_each_item::<LolaParser>(file, body, reading, |item, reading| {
        reader.item(item, reading);
        Continue(())
    });
    if reader.stage == Stage::Places {
        let end = file.text.trim_end().len();
        reader.missing("MARKING", file.span(end..end), reading);
    }
    name_open_comments(file, reading);
    reader.net.into()
}

/// A comment may stand anywhere, so one that is never closed first shows as a stray character.
fn name_open_comments(file: &SourceFile, reading: &mut Reading) {
    for finding in reading.findings.iter_mut().filter(|finding| finding.code == LintCode::SYNTAX) {
        let span = finding.primary.span;
        let rest = file.holds(span).then(|| file.text_from(span));
        let opening = |mark: &str| rest.filter(|rest| rest.starts_with(mark))?.get(..mark.len());
        if let Some(mark) = opening("{").or(opening("/*")).filter(|_| span.start < span.end) {
            *finding = Finding::syntax(file.span_of(mark), "this comment is never closed");
        }
    }
}

/// The last section that was read.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Start,
    Places,
    /// The marking or a transition. Places are looked up from here on.
    Body {
        all_places_read: bool,
    },
}

/// Where the entries of a list of counts go.
#[derive(Clone, Copy)]
enum Target {
    Marking,
    Inputs(TransitionId),
    Outputs(TransitionId),
}

struct Reader<'a> {
    file: &'a SourceFile,
    net: NamedNet,
    stage: Stage,
}

impl Reader<'_> {
    fn span(&self, pair: &Pair<'_>) -> Span {
        self.file.span_of(pair.as_str())
    }

    fn item(&mut self, item: Pair<'_>, reading: &mut Reading) {
        for section in item.into_inner() {
            match section.as_rule() {
                Rule::joined_comments | Rule::prelude => self.remark(&section, reading),
                rule => {
                    self.enter(&section, reading);
                    match rule {
                        Rule::places | Rule::more_places => self.places(section, reading),
                        _ => self.counts(section, reading),
                    }
                }
            }
        }
    }

    /// Checks that the sections come in their order.
    fn enter(&mut self, section: &Pair<'_>, reading: &mut Reading) {
        let rule = section.as_rule();
        let span = self.first_word(section);
        match (self.stage, rule) {
            (Stage::Body { .. }, _) => return,
            (Stage::Start, Rule::places) => {}
            (Stage::Start, _) => self.missing("PLACE", span, reading),
            (Stage::Places, Rule::transition) => self.missing("MARKING", span, reading),
            (Stage::Places, Rule::places) => {
                let finding = Finding::syntax(span, "there is already a `PLACE` section");
                reading.report(finding.help("further places follow a `;` with no keyword"));
            }
            (Stage::Places, _) => {}
        }
        self.stage = match rule {
            Rule::places | Rule::more_places => Stage::Places,
            _ => Stage::Body { all_places_read: !reading.is_spoilt() },
        };
    }

    /// Reports a missing section, unless an earlier error may have hidden it.
    fn missing(&self, keyword: &str, span: Span, reading: &mut Reading) {
        if !reading.is_spoilt() {
            reading.report(Finding::syntax(span, format!("the `{keyword}` section is missing")));
        }
    }

    fn first_word(&self, pair: &Pair<'_>) -> Span {
        let text = pair.as_str();
        self.file.span_of(&text[..text.find([' ', '\t', '\n', ',', ';']).unwrap_or(text.len())])
    }

    /// Deals with a pair that adds nothing to the net.
    fn remark(&self, pair: &Pair<'_>, reading: &mut Reading) {
        match pair.as_rule() {
            Rule::fairness => {
                reading.assume(self.span(pair), "`WEAK FAIR` and `STRONG FAIR` are ignored");
            }
            Rule::joined_comments => {
                let text = "a `{` comment runs to the last `}` of its line, as in LoLA 2";
                reading.assume(self.span(pair), text);
            }
            Rule::prelude | Rule::sort | Rule::variables => {
                let message = "high-level nets are not supported";
                let finding = Finding::unsupported(self.first_word(pair), message);
                reading.report(finding.help("unfold it to a place/transition net first"));
            }
            Rule::no_semicolon => {
                let end = self.file.text_before(self.span(pair)).trim_end().len();
                let finding = Finding::syntax(self.file.span(end..end), "a `;` is missing");
                reading.report(finding);
            }
            _ => {}
        }
    }

    fn places(&mut self, section: Pair<'_>, reading: &mut Reading) {
        let mut opens_list = true;
        for part in section.into_inner() {
            if part.as_rule() != Rule::name {
                self.remark(&part, reading);
                if part.as_rule() == Rule::sort {
                    return;
                }
                continue;
            }
            let name = part.as_str();
            let span = self.span(&part);
            let known = self.net.places.len();
            let place = self.net.place(name, span);
            if place.index() < known {
                // LoLA lets a repeat pass at the head of a list.
                let earlier = self.net.places[place].span;
                let finding = duplicate("place", name, span, earlier);
                reading.report(finding.fatal(!opens_list).doubtful(!opens_list));
            }
            opens_list = false;
        }
    }

    /// Reads the marking or a transition.
    fn counts(&mut self, section: Pair<'_>, reading: &mut Reading) {
        let mut target = (section.as_rule() == Rule::marking).then_some(Target::Marking);
        let mut parts = section.into_inner().peekable();
        while let Some(part) = parts.next() {
            match (part.as_rule(), target) {
                (Rule::name, None) => {
                    target = Some(Target::Inputs(self.transition(&part, reading)));
                }
                (Rule::name, Some(target)) => {
                    while let Some(comment) = parts.next_if(is(Rule::joined_comments)) {
                        self.remark(&comment, reading);
                    }
                    self.count(target, &part, parts.next_if(is(Rule::number)), reading);
                }
                (Rule::produce, Some(Target::Inputs(own))) => target = Some(Target::Outputs(own)),
                _ => self.remark(&part, reading),
            }
        }
    }

    fn count(
        &mut self,
        target: Target,
        name: &Pair<'_>,
        number: Option<Pair<'_>>,
        reading: &mut Reading,
    ) {
        let place = self.place(name, reading);
        let weight = number.map_or(1, |number| reading.count(number.as_str(), self.span(&number)));
        let arc = |transition| NetArc { transition, place, weight };
        match target {
            Target::Marking => {
                if let Err(finding) = self.net.add_tokens(place, weight, self.span(name)) {
                    reading.report(*finding);
                }
            }
            Target::Inputs(transition) => self.net.inputs.push(arc(transition)),
            Target::Outputs(transition) => self.net.outputs.push(arc(transition)),
        }
    }

    fn transition(&mut self, name: &Pair<'_>, reading: &mut Reading) -> TransitionId {
        let span = self.span(name);
        let name = name.as_str();
        let known = self.net.transitions.len();
        let transition = self.net.transition(name, span);
        if transition.index() < known {
            let earlier = self.net.transitions[transition].span;
            reading.report(duplicate("transition", name, span, earlier).fatal(true).doubtful(true));
        }
        transition
    }

    /// The place of this name. An undeclared one is added, so that it is reported once.
    fn place(&mut self, name: &Pair<'_>, reading: &mut Reading) -> PlaceId {
        let span = self.span(name);
        let name = name.as_str();
        let known = self.net.places.len();
        let place = self.net.place(name, span);
        if place.index() == known && self.stage == (Stage::Body { all_places_read: true }) {
            let message = format!("the place {} is not declared", code(name));
            let finding =
                Finding::new(LintCode::UNDEFINED, span, message).subject(name).doubtful(true);
            reading.report(finding.help("list it under `PLACE`"));
        }
        place
    }
}

fn is(rule: Rule) -> impl Fn(&Pair<'_>) -> bool {
    move |pair| pair.as_rule() == rule
}

fn duplicate(kind: &str, name: &str, span: Span, earlier: Span) -> Finding {
    let message = format!("the {kind} {} is declared twice", code(name));
    Finding::new(LintCode::DUPLICATE, span, message)
        .subject(name)
        .related(earlier, "first declared here")
}
