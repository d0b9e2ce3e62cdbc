//! An ambiguous sentence with its two trees. All of it follows from the witness, so that `verify`
//! can tell it again and compare.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::limits;
use crate::base::text::{clipped_to, code};
use crate::grammar::ProductionId;
use crate::grammar::ambiguity::{Branch, Witness};
use crate::model::SymbolId;
use crate::question::narrate::Narration;
use crate::question::parse::{Node, NodeKind, Tree, Vocabulary, outline};
use crate::read::Input;
use crate::source::Span;
use crate::source::finding::Label;
use crate::translate::text::{Alphabet, Origin, ProductionMap, Ranked, Shape};

struct Sentence<'a> {
    ranked: &'a Ranked<'a>,
    witness: &'a Witness,
    /// Tokens have a space between them.
    text: String,
    /// The bytes of each letter, and the token that it is.
    letters: Vec<(Range<u32>, Option<SymbolId>)>,
    /// The nodes of each derivation that the other lacks, each after its children.
    differences: [Vec<Branch>; 2],
}

/// The derivation whose alternative comes first in the source comes first.
pub(super) fn in_order(ranked: &Ranked<'_>, mut witness: Witness) -> Witness {
    let sentence = Sentence::new(ranked, &witness);
    let [one, other] = [0, 1].map(|side| sentence.outermost(side).map(|(span, _)| span));
    if other < one {
        witness.derivations.reverse();
    }
    witness
}

pub(super) fn retell(ranked: &Ranked<'_>, witness: &Witness, input: &Input) -> Narration {
    let sentence = Sentence::new(ranked, witness);
    let text = &sentence.text;
    let subject = match (text.is_empty(), input.engine().parsing.has_lexer()) {
        (true, _) => "the empty sentence has".into(),
        (false, true) => format!("the row of tokens {} has", code(text)),
        (false, false) => format!("{} has", code(text)),
    };
    let mut told = Narration {
        summary: format!("{subject} two derivations"),
        labels: sentence.labels(),
        ..Narration::default()
    };
    let whole = clipped_to(text, limits::SENTENCE_CHARS);
    if text.chars().count() > limits::QUOTED_CHARS {
        told.notes.push(format!("sentence: {whole}"));
    }
    let evidence = &mut told.claims.evidence;
    evidence.sentence = Some(whole.into());
    evidence.tokens =
        Some((0..sentence.letters.len()).map(|at| sentence.text_of(at..at + 1).into()).collect());
    evidence.trees = Some(sentence.trees(input));
    evidence.derivations = Some(witness.reductions());
    told
}

/// A count such as `2*5x` takes several symbols, and is one part of what the author wrote.
fn join_counts(ranked: &Ranked<'_>, branch: &mut Branch) {
    let (productions, production) = (&ranked.rules.productions, branch.production);
    let part =
        |variable| ranked.map.origins.get(&variable).filter(|own| matches!(own, Origin::Part(_)));
    let (own, body) = (part(productions.heads[production]), &productions.bodies[production]);
    let parts = Vec::from_iter(
        body.iter().map(|symbol| part(symbol.variable()?).filter(|&it| Some(it) != own)),
    );
    let inner = parts.windows(2).map(|pair| pair[0].is_none() || pair[0] != pair[1]);
    let mut is_bound = [true].into_iter().chain(inner);
    branch.bounds.retain(|_| is_bound.next().unwrap_or(true));
}

impl<'a> Sentence<'a> {
    fn new(ranked: &'a Ranked<'a>, witness: &'a Witness) -> Self {
        let (mut text, mut letters) = (String::new(), Vec::new());
        for &terminal in &witness.sentence[..witness.sentence.len() - 1] {
            if ranked.alphabet == Alphabet::Tokens && !letters.is_empty() {
                text.push(' ');
            }
            let ((own, token), start) = (ranked.letter(terminal), text.len() as u32);
            text += &own;
            letters.push((start..text.len() as u32, token));
        }
        let mut branches = witness.branches(&ranked.rules.productions);
        branches.iter_mut().flatten().for_each(|branch| join_counts(ranked, branch));
        let differences = [0, 1].map(|side| {
            let mut others = FxHashMap::<&Branch, usize>::default();
            branches[1 - side].iter().for_each(|own| *others.entry(own).or_default() += 1);
            let is_own = |branch: &&Branch| {
                let left = others.get_mut(*branch).filter(|left| **left > 0);
                left.map(|left| *left -= 1).is_none()
            };
            branches[side].iter().filter(is_own).cloned().collect()
        });
        Self { ranked, witness, text, letters, differences }
    }

    fn text_of(&self, letters: Range<usize>) -> &str {
        let [start, end] = [letters.start, letters.end].map(|own| own.min(self.letters.len()));
        match &self.letters[start..end] {
            [] => "",
            all @ [first, ..] => {
                &self.text[first.0.start as usize..all[all.len() - 1].0.end as usize]
            }
        }
    }

    /// The outermost alternative that only one side has so.
    fn outermost(&self, side: usize) -> Option<(Span, &Branch)> {
        let Ranked { spans, rules, map, .. } = self.ranked;
        let own =
            self.differences[side].iter().filter(|own| !rules.joins.contains(&own.production));
        let written = own.filter_map(|branch| Some((spans[branch.production]?, branch)));
        written
            .max_by_key(|(_, own)| (map.alternatives[own.production].is_some(), own.range().len()))
    }

    fn labels(&self) -> Vec<Label> {
        let both = [0, 1].map(|side| self.outermost(side));
        let subjects =
            if both.contains(&None) { ["only one of them"; 2] } else { ["one", "the other"] };
        let label = |(outermost, subject): (Option<(Span, &Branch)>, &str)| {
            let (span, branch) = outermost?;
            Some(Label::new(span, format!("{subject} derives {} here", self.reading(branch))))
        };
        both.into_iter().zip(subjects).filter_map(label).collect()
    }

    /// The text of a node, with brackets around each of its parts that is not one letter.
    fn reading(&self, branch: &Branch) -> String {
        if branch.range().is_empty() {
            return "nothing".into();
        }
        let part = |bounds: &[usize]| match self.text_of(bounds[0]..bounds[1]) {
            text if branch.bounds.len() == 2 || bounds[1] == bounds[0] + 1 => text.into(),
            text => format!("⟨{text}⟩"),
        };
        let gap = if self.ranked.alphabet == Alphabet::Tokens { " " } else { "" };
        code(&Vec::from_iter(branch.bounds.windows(2).map(part)).join(gap))
    }

    /// In the author's rules. Where those are alike, the alternatives that only one side has are nodes
    /// too, and failing that all the parts that differ.
    fn trees(&self, input: &Input) -> [Vec<Node>; 2] {
        let Ranked { grammar, map, alphabet, spans, rules, .. } = self.ranked;
        let vocabulary =
            Vocabulary::new(grammar, &input.sources, *alphabet == Alphabet::Characters);
        let [one, other] = self
            .differences
            .each_ref()
            .map(|branches| FxHashSet::from_iter(branches.iter().map(|own| own.production)));
        let alternatives =
            one.symmetric_difference(&other).filter(|&&own| map.alternatives[own].is_some());
        // A row of operators must stay flat, to be grouped.
        let origin = |own: ProductionId| map.origins.get(&rules.productions.heads[own]);
        let operators = map.shapes.iter().filter(|(_, own)| matches!(own, Shape::Operator(..)));
        let rows = Vec::from_iter(operators.filter_map(|(own, _)| origin(own)));
        let parts =
            one.union(&other).filter(|&&own| origin(own).is_none_or(|own| !rows.contains(&own)));

        let mut shown = ProductionMap {
            shapes: map.shapes.clone(),
            alternatives: map.alternatives.clone(),
            ..ProductionMap::default()
        };
        let mut trees = self.outlines(&shown, &vocabulary);
        for productions in [Vec::from_iter(alternatives), Vec::from_iter(parts)] {
            if trees[0] != trees[1] {
                break;
            }
            for &production in productions {
                shown.shapes[production] = match (map.shapes[production], spans[production]) {
                    (Shape::Flat, Some(span)) => Shape::Part(None, span),
                    (Shape::Node(rule), Some(span)) => Shape::Part(Some(rule), span),
                    (other, _) => other,
                };
            }
            trees = self.outlines(&shown, &vocabulary);
        }
        trees
    }

    fn outlines(&self, map: &ProductionMap, vocabulary: &Vocabulary<'_>) -> [Vec<Node>; 2] {
        let end = self.text.len() as u32;
        let leaf = |position: u32| match self.letters.get(position as usize) {
            Some((range, token)) => (range.clone(), token.map(|own| NodeKind::Token(Some(own)))),
            None => (end..end, None),
        };
        let Ranked { grammar, rules, .. } = self.ranked;
        self.witness.derivations.each_ref().map(|steps| {
            let tree = Tree::of_derivation(steps, grammar, (&rules.productions, map), leaf);
            outline(&tree, &self.text, vocabulary)
        })
    }
}
