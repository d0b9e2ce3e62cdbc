//! Tells rules from the prose, examples and programs that also have lines such as `name = value`.
//!
//! What can hardly be anything else is a rule. From there, rules vouch for the candidates that they
//! need, that use them, or that stand beside them. A rule with a slip in it is so taken too, and
//! gets its syntax error.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Block;
use super::candidates::{Candidate, Division};

/// Rules that stand together are an appendix if they have this many exact repeats.
const APPENDIX_RULES: usize = 3;

/// Ranges of the text.
pub(super) struct Selection {
    /// In order, and apart.
    pub(super) kept: Vec<Range<usize>>,
    pub(super) strays: Vec<Range<usize>>,
    /// The names of the candidates that are left out although they could be rules.
    pub(super) doubts: Vec<Range<usize>>,
    /// The name of the first rule that is left out for an earlier one, which is spelt otherwise.
    pub(super) respelt: Option<Range<usize>>,
}

/// In plain text, as against Markdown and XML, even `name = "word"` is hardly a setting.
pub(super) fn select(text: &str, blocks: &[Block], is_plain_text: bool) -> Selection {
    let mut division = Division::default();
    blocks.iter().for_each(|block| division.add(text, block));
    let Division { candidates, extras: kept, strays } = division;
    let mut selection = Selection { kept, strays, doubts: Vec::new(), respelt: None };
    let name_of = |own: &Candidate<'_>| {
        let start = own.range.end - text[own.range.clone()].trim_start().len();
        start..start + own.shape.name.len()
    };
    let mut rules = Vec::new();
    let verdicts = vouched_for(&candidates, is_plain_text);
    let taken = candidates.iter().zip(&verdicts).filter(|&(_, &is_rule)| is_rule);
    let names = FxHashSet::from_iter(taken.map(|(own, _)| key(own.shape.name)));
    for (own, is_rule) in candidates.iter().zip(verdicts) {
        if is_rule {
            rules.push(own);
        } else if own.is_spaced && (own.is_plausible() || own.is_akin_to(&names)) {
            selection.doubts.push(name_of(own));
        }
    }
    for (rule, repeat) in rules.iter().zip(repeats(&rules)) {
        match repeat {
            None => selection.kept.push(rule.range.clone()),
            Some(Repeat::Exact) => {}
            Some(Repeat::Respelt) => _ = selection.respelt.get_or_insert(name_of(rule)),
        }
    }
    if rules.is_empty() {
        selection.doubts.clear();
    }
    // A comment may lie within a rule.
    selection.kept.sort_by_key(|range| range.start);
    selection.kept.dedup_by(|later, earlier| later.end <= earlier.end);
    selection
}

/// How a rule restates one from elsewhere, as those in an appendix that collects the grammar do.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Repeat {
    Exact,
    /// The appendices of HTTP are written by a tool, which spells out lists and tidies the rest.
    Respelt,
}

fn repeats(rules: &[&Candidate<'_>]) -> Vec<Option<Repeat>> {
    let mut firsts = FxHashMap::default();
    let mut repeats = Vec::new();
    let mut exact_in_run: FxHashMap<usize, usize> = FxHashMap::default();
    for &rule in rules {
        let first = *firsts.entry((key(rule.shape.name), rule.shape.extends)).or_insert(rule);
        repeats.push(match first.shape.tokens == rule.shape.tokens {
            _ if first.run == rule.run => None,
            true => Some(Repeat::Exact),
            false => (!rule.shape.extends).then_some(Repeat::Respelt),
        });
        *exact_in_run.entry(rule.run).or_default() +=
            usize::from(repeats.last() == Some(&Some(Repeat::Exact)));
    }
    let is_list = |token: &&str| token.trim_matches(|c: char| c.is_ascii_digit()) == "#";
    let is_http = rules.iter().any(|rule| rule.shape.tokens.iter().any(is_list));
    for (repeat, rule) in repeats.iter_mut().zip(rules) {
        let is_appendix = is_http && exact_in_run[&rule.run] >= APPENDIX_RULES;
        *repeat = repeat.filter(|&repeat| repeat == Repeat::Exact || is_appendix);
    }
    repeats
}

/// The rules of a document, word for word.
pub(super) struct Spellings<'a>(FxHashSet<(String, bool, Vec<&'a str>)>);

impl<'a> Spellings<'a> {
    pub(super) fn of(rules: &'a str) -> Self {
        Self(rules_in(rules).iter().map(spelling).collect())
    }

    /// All of an included file but the rules that it repeats, if it does repeat some.
    pub(super) fn news_in(&self, text: &str) -> Option<Vec<Range<usize>>> {
        let (mut news, mut start) = (Vec::new(), 0);
        for repeat in rules_in(text).iter().filter(|own| self.0.contains(&spelling(own))) {
            news.push(start..repeat.range.start);
            start = repeat.range.end;
        }
        (start > 0).then(|| news.into_iter().chain(std::iter::once(start..text.len())).collect())
    }
}

fn rules_in(text: &str) -> Vec<Candidate<'_>> {
    let mut division = Division::default();
    division.add(text, &Block { range: 0..text.len(), is_marked: true });
    division.candidates
}

fn spelling<'a>(Candidate { shape, .. }: &Candidate<'a>) -> (String, bool, Vec<&'a str>) {
    (key(shape.name), shape.extends, shape.tokens.clone())
}

fn key(name: &str) -> String {
    name.to_ascii_uppercase()
}

impl Candidate<'_> {
    /// Whether it would do for a rule that is missing. Each test below is stricter than the last.
    fn is_conceivable(&self) -> bool {
        let is_foreign = self.shape.is_foreign() && !self.shape.is_well_formed();
        self.is_possible() || self.is_spaced && self.stands_apart && !is_foreign
    }

    /// Whether it looks like nothing else.
    fn is_possible(&self) -> bool {
        let shape = &self.shape;
        let is_parameter = !self.is_spaced && shape.operators == 0 && !shape.is_unmistakable;
        self.stands_apart && !is_parameter && !shape.is_prose() && !shape.is_foreign()
    }

    /// Whether it also looks like a rule.
    fn is_plausible(&self) -> bool {
        self.is_possible() && (self.shape.is_well_formed() || self.shape.signs() > 0)
    }

    /// Whether it reads as a rule, though maybe as a statement too, and has names such as these.
    fn is_akin_to(&self, rules: &FxHashSet<String>) -> bool {
        let shape = &self.shape;
        self.stands_apart
            && shape.is_well_formed()
            && !shape.is_prose()
            && (shape.is_hyphenated() || shape.uses.iter().any(|name| rules.contains(&key(name))))
    }

    /// Whether it would be as much at home in a program, as `name = "text";` would.
    fn could_be_statement(&self) -> bool {
        let shape = &self.shape;
        shape.has_code
            && shape.signs() < 2
            && !(shape.extends || shape.is_unmistakable || shape.is_hyphenated())
    }

    /// Whether it is a rule with nothing to vouch for it.
    fn is_evident(&self) -> bool {
        let shape = &self.shape;
        let is_hyphenated = shape.is_hyphenated();
        let evidence = match shape.is_well_formed() {
            _ if !self.is_spaced => shape.is_well_formed() && shape.is_unmistakable,
            true => {
                shape.extends
                    || shape.is_unmistakable
                    || shape.signs() > 0 && (shape.tokens.len() > 1 || is_hyphenated)
            }
            false => shape.signs() > 1 && (shape.is_unmistakable || is_hyphenated),
        };
        evidence && self.is_possible()
    }
}

/// Which of the candidates are rules.
fn vouched_for(all: &[Candidate<'_>], is_plain_text: bool) -> Vec<bool> {
    let marked: FxHashSet<_> =
        all.iter().filter(|own| own.is_marked).map(|own| key(own.shape.name)).collect();
    // Beside a rule that is marked as one, another of its name is an example.
    let is_open = |own: &Candidate<'_>| own.shape.extends || !marked.contains(&key(own.shape.name));
    let mut definers: FxHashMap<String, Vec<usize>> = FxHashMap::default();
    let mut users = definers.clone();
    for (at, own) in all.iter().enumerate().filter(|(_, own)| !own.is_marked && is_open(own)) {
        if own.is_conceivable() {
            definers.entry(key(own.shape.name)).or_default().push(at);
        }
        if own.is_plausible() {
            own.shape.uses.iter().for_each(|name| users.entry(key(name)).or_default().push(at));
        }
    }
    let is_seed = |own: &Candidate<'_>| {
        let is_one_terminal = || {
            own.is_plausible()
                && (own.shape.tokens.len(), own.shape.signs()) == (1, 1)
                && (is_plain_text || users.contains_key(&key(own.shape.name)))
        };
        own.is_marked
            || marked.is_empty()
                && !own.could_be_statement()
                && (own.is_evident() || is_one_terminal())
    };
    let mut is_rule: Vec<bool> = all.iter().map(is_seed).collect();
    let mut pending: Vec<usize> = (0..all.len()).filter(|&at| is_rule[at]).collect();
    for own in pending.iter().map(|&at| &all[at].shape).filter(|shape| !shape.extends) {
        definers.remove(&key(own.name));
    }
    while let Some(at) = pending.pop() {
        let rule = &all[at];
        let needed =
            rule.shape.uses.iter().filter_map(|name| definers.remove(&key(name))).flatten();
        let using = users.remove(&key(rule.shape.name)).into_iter().flatten();
        let beside = [at.wrapping_sub(1), at + 1].into_iter().filter(|&other| {
            all.get(other).is_some_and(|own| {
                own.run == rule.run && own.is_conceivable() && !own.shape.is_prose() && is_open(own)
            })
        });
        for other in needed.chain(using).chain(beside) {
            if !std::mem::replace(&mut is_rule[other], true) {
                pending.push(other);
            }
        }
    }
    is_rule
}
