//! An ambiguous sentence with its two trees. All of it follows from the witness, so that `verify`
//! can tell it again and compare.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::base::limits;
use crate::base::text::{clipped_to, code};
use crate::grammar::ambiguity::{Branch, Witness};
use crate::grammar::{ProductionId, Symbol};
use crate::model::SymbolId;
use crate::question::narrate::Narration;
use crate::question::parse::{Node, NodeKind, Tree, Vocabulary, outline};
use crate::read::Input;
use crate::source::finding::Label;
use crate::translate::text::{Alphabet, ProductionMap, Ranked, Shape};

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
        let branches = witness.branches(&ranked.rules.productions);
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
        match &self.letters
            [letters.start.min(self.letters.len())..letters.end.min(self.letters.len())]
        {
            [] => "",
            all @ [first, ..] => {
                &self.text[first.0.start as usize..all[all.len() - 1].0.end as usize]
            }
        }
    }

    /// On each side, the outermost alternative that it alone has so.
    fn labels(&self) -> Vec<Label> {
        let Ranked { spans, rules, map, .. } = self.ranked;
        let label = |(side, branches): (&str, &Vec<Branch>)| {
            let written = branches.iter().filter(|own| {
                spans[own.production].is_some() && !rules.joins.contains(&own.production)
            });
            let is_alternative = |own: &Branch| map.alternatives[own.production].is_some();
            let branch = written.max_by_key(|own| (is_alternative(own), own.range().len()))?;
            Some(Label::new(spans[branch.production]?, format!("{side} {}", self.reading(branch))))
        };
        ["one takes this for", "the other takes this for"]
            .into_iter()
            .zip(&self.differences)
            .filter_map(label)
            .collect()
    }

    /// The text of a node, with brackets around each part that is a variable's and not one letter.
    fn reading(&self, branch: &Branch) -> String {
        let body = &self.ranked.rules.productions.bodies[branch.production];
        if branch.range().is_empty() {
            return "nothing".into();
        }
        let part = |(bounds, symbol): (&[usize], &Symbol)| {
            let text = self.text_of(bounds[0]..bounds[1]);
            let is_group =
                symbol.variable().is_some() && body.len() > 1 && bounds[1] != bounds[0] + 1;
            if is_group { format!("⟨{text}⟩") } else { text.into() }
        };
        let gap = if self.ranked.alphabet == Alphabet::Tokens { " " } else { "" };
        code(&Vec::from_iter(branch.bounds.windows(2).zip(body).map(part)).join(gap))
    }

    /// In the author's rules. Where those are alike, the alternatives that differ are nodes too, and
    /// failing that all the parts that differ.
    fn trees(&self, input: &Input) -> [Vec<Node>; 2] {
        let Ranked { grammar, map, alphabet, spans, .. } = self.ranked;
        let vocabulary =
            Vocabulary::new(grammar, &input.sources, *alphabet == Alphabet::Characters);
        let mut shapes = ProductionMap {
            shapes: map.shapes.clone(),
            alternatives: map.alternatives.clone(),
            ..ProductionMap::default()
        };
        let mut trees = self.outlines(&shapes, &vocabulary);
        let is_alternative = |own: ProductionId| map.alternatives[own].is_some();
        // A row of operators must stay flat, to be grouped.
        let heads = &self.ranked.rules.productions.heads;
        let origin = |own| map.origins.get(&heads[own]);
        let operators = map.shapes.iter().filter(|(_, own)| matches!(own, Shape::Operator(..)));
        let rows = Vec::from_iter(operators.filter_map(|(own, _)| origin(own)));
        let is_no_row = |own: ProductionId| origin(own).is_none_or(|own| !rows.contains(&own));
        for is_shown in [&is_alternative as &dyn Fn(ProductionId) -> bool, &is_no_row] {
            if trees[0] != trees[1] {
                break;
            }
            for production in self.differences.iter().flatten().map(|own| own.production) {
                let Some(span) = spans[production].filter(|_| is_shown(production)) else {
                    continue;
                };
                shapes.shapes[production] = match map.shapes[production] {
                    Shape::Flat => Shape::Part(None, span),
                    Shape::Node(rule) => Shape::Part(Some(rule), span),
                    other => other,
                };
            }
            trees = self.outlines(&shapes, &vocabulary);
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
