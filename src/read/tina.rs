//! TINA's `.net`: a net is the sum of its declarations, and a node is declared by any use.

#[cfg(test)]
mod tests;

use std::borrow::Cow;
use std::ops::ControlFlow;

use rustc_hash::FxHashMap;

use super::syntax::{Outcome, Syntax, too_large};
use super::{Dialect, Engine, Reading};
use crate::base::id::Id;
use crate::base::node::{PlaceId, TransitionId};
use crate::model::{Label, Model, NamedNet, NetArc};
use crate::source::finding::Finding;
use crate::source::{SourceFile, Span};

pub(super) const DIALECT: Dialect = Dialect {
    extensions: &["tina"],
    shared_extensions: &["net"],
    recognises,
    is_foreign: |_| false,
    read,
    comments: &[("#", "\n")],
    engine: Engine { name: "TINA", ..Engine::NONE },
};

#[derive(pest_derive::Parser)]
#[grammar = "grammars/tina.pest"]
struct TinaParser;

type Pair<'a> = pest::iterators::Pair<'a, Rule>;
type Parts<'a> = std::iter::Peekable<pest::iterators::Pairs<'a, Rule>>;

const SYNTAX: Syntax<Rule> =
    Syntax { item: Rule::item, nesting: &[], describe, resumes: |line| keyword(line).is_some() };

fn describe(rule: Rule) -> Option<&'static str> {
    Some(match rule {
        Rule::item => "a declaration such as `tr` or `pl`",
        Rule::name => "a name",
        Rule::number => "a number",
        Rule::weight => "a weight such as `*2`",
        Rule::marking => "a marking such as `(1)`",
        Rule::arrow => "`->`",
        Rule::bracket => "a square bracket",
        Rule::close => "`)`",
        Rule::comma => "`,`",
        Rule::infinity => "`w`",
        Rule::order => "`<` or `>`",
        _ => return None,
    })
}

/// The keyword of the declaration that a line starts with.
fn keyword(line: &str) -> Option<&'static str> {
    let line = line.trim_start_matches([' ', '\t']);
    ["tr", "pl", "pr", "lb", "nt", "net"].into_iter().find(|keyword| {
        let rest = line.strip_prefix(keyword).filter(|rest| rest.starts_with([' ', '\t', '{']));
        rest.is_some_and(|rest| {
            let starts_name = |c: char| c.is_alphanumeric() || matches!(c, '{' | '_' | '\'');
            rest.trim_start_matches([' ', '\t']).starts_with(starts_name)
        })
    })
}

/// Circuit netlists and graph files are called `.net` too, and some have lines that start `net`.
fn recognises(text: &str) -> bool {
    let lines =
        text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
    let keywords: Vec<_> = lines.take(200).map(keyword).collect();
    let declarations = keywords.iter().flatten().count();
    let has_nodes = keywords.iter().any(|keyword| matches!(keyword, Some("tr" | "pl" | "nt")));
    keywords == [Some("net")]
        || has_nodes && (keywords[0].is_some() || 2 * declarations >= keywords.len())
}

fn read(file: &SourceFile, reading: &mut Reading) -> Model {
    let mut reader = Reader {
        file,
        net: NamedNet::default(),
        read_arcs: Vec::new(),
        declared_places: Vec::new(),
        declared_transitions: Vec::new(),
    };
    SYNTAX.for_each_item::<TinaParser>(file, &file.text, reading, |item, reading| {
        for declaration in item.into_inner() {
            if let Err(finding) = reader.declare(declaration, reading) {
                reading.report(*finding);
            }
        }
        ControlFlow::Continue(())
    });
    add_read_arcs(&mut reader.net, &reader.read_arcs);
    reader.net.into()
}

/// A read arc asks for tokens that a normal arc may then take, so only the excess is a loop.
fn add_read_arcs(net: &mut NamedNet, read_arcs: &[NetArc]) {
    let ends = |arc: &NetArc| (arc.transition, arc.place);
    let mut excess: FxHashMap<_, u64> = FxHashMap::default();
    for arc in read_arcs {
        let needed = excess.entry(ends(arc)).or_default();
        *needed = arc.weight.max(*needed);
    }
    for arc in &net.inputs {
        if let Some(needed) = excess.get_mut(&ends(arc)) {
            *needed = needed.saturating_sub(arc.weight);
        }
    }
    for arc in read_arcs {
        if let Some(weight @ 1..) = excess.remove(&ends(arc)) {
            net.inputs.push(NetArc { weight, ..*arc });
            net.outputs.push(NetArc { weight, ..*arc });
        }
    }
}

/// The node that a declaration is about.
#[derive(Clone, Copy)]
enum Subject {
    Place(PlaceId),
    Transition(TransitionId),
}

struct Reader<'a> {
    file: &'a SourceFile,
    net: NamedNet,
    /// They wait for the end, since a later declaration may add a normal arc with the same ends.
    read_arcs: Vec<NetArc>,
    /// Which nodes have had a declaration of their own. Nodes past the end have not.
    declared_places: Vec<bool>,
    declared_transitions: Vec<bool>,
}

impl Reader<'_> {
    fn span(&self, pair: &Pair<'_>) -> Span {
        self.file.span_of(pair.as_str())
    }

    fn declare(&mut self, declaration: Pair<'_>, reading: &mut Reading) -> Outcome {
        let rule = declaration.as_rule();
        let text = declaration.as_str();
        let mut parts = declaration.into_inner().peekable();
        let (name, span) = self.next_name(&mut parts)?;
        let subject = match rule {
            Rule::place => {
                let place = self.net.place(&name, span);
                if first_time(&mut self.declared_places, place) {
                    self.net.places[place].span = span;
                }
                Subject::Place(place)
            }
            Rule::transition => {
                let transition = self.net.transition(&name, span);
                if first_time(&mut self.declared_transitions, transition) {
                    self.net.transitions[transition].span = span;
                }
                Subject::Transition(transition)
            }
            Rule::priority => {
                let span = self.file.span_of(&text[.."pr".len()]).to(span);
                return Err(Finding::unsupported(span, "priorities are not supported").into());
            }
            Rule::label => {
                let transition = self.net.transition_names.find(&name).map(Subject::Transition);
                let known = transition.or(self.net.place_names.find(&name).map(Subject::Place));
                return self.label(known, &mut parts);
            }
            _ => return parts.try_for_each(|part| self.name(&part).map(drop)),
        };
        if parts.next_if(|part| part.as_rule() == Rule::colon).is_some() {
            self.label(Some(subject), &mut parts)?;
        }
        let detail = parts.next_if(|part| matches!(part.as_rule(), Rule::marking | Rule::interval));
        match (subject, detail) {
            (Subject::Place(place), Some(marking)) => self.marking(place, marking, reading)?,
            (Subject::Transition(_), Some(interval)) => self.interval(interval, reading)?,
            (_, None) => {}
        }
        self.arcs(subject, parts, reading)
    }

    fn next_name<'t>(&self, parts: &mut Parts<'t>) -> Outcome<(Cow<'t, str>, Span)> {
        self.name(&parts.next().expect("the grammar has a name here"))
    }

    fn name<'t>(&self, name: &Pair<'t>) -> Outcome<(Cow<'t, str>, Span)> {
        if name.as_rule() == Rule::unclosed {
            let brace = self.file.span_of(&name.as_str()[..1]);
            let finding = Finding::syntax(brace, "this `{` is never closed");
            return Err(finding.note(r"within braces, write `\{`, `\}` and `\\`").into());
        }
        Ok((unquoted(name.as_str()), self.span(name)))
    }

    fn label(&mut self, subject: Option<Subject>, parts: &mut Parts<'_>) -> Outcome {
        let (label, _) = self.next_name(parts)?;
        let node = match subject {
            Some(Subject::Place(place)) => &mut self.net.places[place],
            Some(Subject::Transition(transition)) => {
                self.net.labels[transition] =
                    if label.is_empty() { Label::Id } else { Label::Title };
                &mut self.net.transitions[transition]
            }
            None => return Ok(()),
        };
        node.title = (!label.is_empty()).then(|| label.into());
        Ok(())
    }

    /// The first number in a weight or a marking.
    fn count_in(&self, pair: Pair<'_>) -> Outcome<u64> {
        self.number(&pair.into_inner().next().expect("the grammar has a number here"))
    }

    fn number(&self, number: &Pair<'_>) -> Outcome<u64> {
        let text = number.as_str();
        let digits = text.trim_end_matches(char::is_alphabetic);
        let thousands = "KMGTPE".find(&text[text.len() - 1..]).map_or(0, |index| index as u32 + 1);
        let value = digits.parse().ok().and_then(|n: u64| n.checked_mul(1000u64.pow(thousands)));
        value.ok_or_else(|| too_large(text, self.span(number)).into())
    }

    fn marking(&mut self, place: PlaceId, marking: Pair<'_>, reading: &mut Reading) -> Outcome {
        let span = self.span(&marking);
        let count = self.count_in(marking)?;
        if self.net.tokens[place] > 0 {
            reading.assume(span, "a place with several markings holds their sum");
        }
        self.net.add_tokens(place, count, span)
    }

    fn interval(&self, interval: Pair<'_>, reading: &mut Reading) -> Outcome {
        let text = interval.as_str();
        let span = self.span(&interval);
        let mut bounds = interval.into_inner().filter(|part| part.as_rule() == Rule::number);
        let mut bound = || bounds.next().map(|number| self.number(&number)).transpose();
        let (earliest, latest) = (bound()?, bound()?);
        let (has_earliest, has_latest) = (text.starts_with('['), text.ends_with(']'));
        let is_point = earliest == latest && has_earliest && has_latest;
        if latest.is_some() && earliest >= latest && !is_point {
            return Err(Finding::syntax(span, "this time interval is empty").into());
        }
        if (earliest, has_earliest, latest) != (Some(0), true, None) {
            let text = "time intervals are ignored, which allows runs that timing forbids";
            reading.assume(span, text);
        }
        Ok(())
    }

    fn arcs(&mut self, subject: Subject, mut parts: Parts<'_>, reading: &mut Reading) -> Outcome {
        let mut past_arrow = false;
        let mut last_span = None;
        while let Some(part) = parts.next() {
            if part.as_rule() == Rule::arrow {
                past_arrow = true;
                continue;
            }
            let (name, span) = self.name(&part)?;
            if self.file.text_before(span).ends_with('\n') {
                // It may as well be a misspelt keyword.
                reading.assume(span, "a line with no keyword continues the declaration above it");
            }
            let (transition, place, is_input) = match subject {
                Subject::Transition(own) => (own, self.net.place(&name, span), !past_arrow),
                Subject::Place(own) => (self.net.transition(&name, span), own, past_arrow),
            };
            let weight = parts.next_if(|part| part.as_rule() == Rule::weight);
            let span = weight.as_ref().map_or(span, |weight| span.to(self.span(weight)));
            let mark = weight.as_ref().map_or("*", Pair::as_str);
            let weight = weight.map_or(Ok(1), |weight| self.count_in(weight))?;
            self.arcs_marked(mark, is_input, span)?.push(NetArc { transition, place, weight });
            last_span = Some(span);
        }
        match last_span {
            Some(span) if !past_arrow => {
                let finding = Finding::syntax(span, "these arcs have no `->`");
                Err(finding.help("put it between what comes in and what goes out").into())
            }
            _ => Ok(()),
        }
    }

    /// The list that an arc belongs in, by the mark that its weight starts with.
    fn arcs_marked(&mut self, mark: &str, is_input: bool, span: Span) -> Outcome<&mut Vec<NetArc>> {
        let refusal = match (mark.as_bytes(), is_input) {
            ([b'*', ..], true) => return Ok(&mut self.net.inputs),
            ([b'*', ..], false) => return Ok(&mut self.net.outputs),
            (_, false) => Finding::syntax(span, "an arc into a place can only have a `*` weight"),
            ([b'?', b'-', ..], _) => Finding::unsupported(span, "inhibitor arcs are not supported"),
            ([b'?', ..], _) => return Ok(&mut self.read_arcs),
            _ => Finding::unsupported(span, "stopwatch arcs are not supported"),
        };
        Err(refusal.into())
    }
}

/// Marks `id` in a list that grows on demand, and tells whether it was unmarked.
fn first_time(seen: &mut Vec<bool>, id: impl Id) -> bool {
    if seen.len() <= id.index() {
        seen.resize(id.index() + 1, false);
    }
    !std::mem::replace(&mut seen[id.index()], true)
}

/// A name without its braces and escapes, so that `{p}` and `p` are one node.
fn unquoted(name: &str) -> Cow<'_, str> {
    let inner = name.strip_prefix('{').and_then(|rest| rest.strip_suffix('}')).unwrap_or(name);
    if !inner.contains('\\') {
        return inner.into();
    }
    let mut characters = inner.chars().peekable();
    let unescaped = std::iter::from_fn(|| match characters.next()? {
        '\\' => characters.next_if(|next| matches!(next, '{' | '}' | '\\')).or(Some('\\')),
        plain => Some(plain),
    });
    unescaped.collect()
}
