//! A file as a run of items, and the rules that they make.

use std::borrow::Cow;
use std::ops::ControlFlow;

use pest::iterators::{Pair, Pairs};
use pest::{Parser, RuleType};
use rustc_hash::FxHashMap;

use crate::base::text::{clipped, floor_boundary};
use crate::model::{Authorship, ExprId, Grammar, GrammarBuilder, Rule, SymbolId, SymbolKind};
use crate::read::Reading;
use crate::read::syntax::{Outcome, Syntax};
use crate::source::{SourceFile, Span};

/// How much of a file is looked at to tell its notation.
const SAMPLE_BYTES: usize = 64 << 10;

/// Hands the tokens of each item to `visit`, and reports the faults that it returns.
pub(in crate::read) fn for_each_item<'a, P: Parser<R>, R: RuleType + Sync + 'static>(
    item: R,
    file: &'a SourceFile,
    reading: &mut Reading,
    mut visit: impl FnMut(Pairs<'a, R>, &mut Reading) -> Outcome + Send,
) {
    // These grammars are flat and take every text, so there is no failure to word or resume from.
    let syntax = Syntax { item, nesting: &[], describe: |_| None, resumes: |_| false };
    let mut errors = 0;
    syntax.for_each_item::<P>(file, &file.text, reading, |item, reading| {
        match visit(item.into_inner(), reading) {
            Ok(()) => ControlFlow::Continue(()),
            Err(fault) => reading.report_among(*fault, &mut errors),
        }
    });
}

/// The tokens of each item near the start of a text.
pub(in crate::read) fn sample<P: Parser<R>, R: RuleType>(
    item: R,
    text: &str,
) -> impl Iterator<Item = Pairs<'_, R>> {
    let mut rest = &text[..floor_boundary(text, SAMPLE_BYTES)];
    std::iter::from_fn(move || {
        let item = P::parse(item, rest).ok()?.next().filter(|item| !item.as_str().is_empty())?;
        rest = &rest[item.as_str().len()..];
        Some(item.into_inner())
    })
}

/// The name and the sign of a rule's head, which are its first and last tokens.
pub(in crate::read) fn name_and_sign<R: RuleType>(head: Pair<'_, R>) -> (&str, &str) {
    let mut tokens = head.into_inner().map(|token| token.as_str());
    (tokens.next().unwrap_or_default(), tokens.next_back().unwrap_or_default())
}

/// The words of a text, with one plain space between each two.
pub(in crate::read) fn single_spaced(text: &str) -> Cow<'_, str> {
    if text.split(' ').all(|word| !word.is_empty() && !word.contains(char::is_whitespace)) {
        return text.into();
    }
    text.split_whitespace().collect::<Vec<_>>().join(" ").into()
}

/// A grammar in the making.
pub(in crate::read) struct Rules {
    pub(in crate::read) builder: GrammarBuilder,
    /// What is left of a name without the differences that the notation ignores.
    essence: fn(&str) -> String,
    /// The symbol that stands for all the spellings of a name, by their essence.
    spellings: FxHashMap<String, SymbolId>,
    /// Held back until the end, since the first rule of a grammar is its default start.
    inline: Vec<Rule>,
}

impl Rules {
    pub(in crate::read) fn new(essence: fn(&str) -> String) -> Self {
        let builder = GrammarBuilder::default();
        Self { builder, essence, spellings: FxHashMap::default(), inline: Vec::new() }
    }

    /// The symbol to define for a name that has many spellings. The first definition's is shown.
    pub(in crate::read) fn spelling(&mut self, name: &str) -> SymbolId {
        *self.spellings.entry((self.essence)(name)).or_insert_with(|| self.builder.name(name))
    }

    pub(in crate::read) fn has_spelling(&self, name: &str) -> bool {
        self.spellings.contains_key(&(self.essence)(name))
    }

    /// Makes a rule of a body that has no name, and goes by `text`.
    pub(in crate::read) fn inline(&mut self, text: &str, span: Span, body: ExprId) -> SymbolId {
        let mut name = clipped(text).into_owned();
        if self.builder.so_far().find(SymbolKind::Variable, &name).is_some() {
            name = format!("{name} ({})", self.inline.len() + 1);
        }
        let symbol = self.builder.name(&name);
        self.inline.push(Rule { authorship: Authorship::Inline, ..Rule::new(symbol, span, body) });
        symbol
    }

    pub(in crate::read) fn finish(mut self) -> Grammar {
        for rule in self.inline {
            self.builder.define(rule);
        }
        if !self.spellings.is_empty() {
            for symbol in self.builder.so_far().symbols() {
                let grammar = self.builder.so_far();
                if grammar.kind(symbol) != SymbolKind::Undefined {
                    continue;
                }
                let essence = (self.essence)(grammar.name(symbol));
                let meant = *self.spellings.entry(essence).or_insert(symbol);
                if meant != symbol {
                    self.builder.alias(symbol, meant);
                }
            }
        }
        self.builder.finish()
    }
}
