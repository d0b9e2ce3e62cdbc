//! Writes a row of terminals as a text that the engine reads so.

use std::ops::Range;

use super::lexing::{Company, Draft, Lexing, Scribe, Specimen};
use crate::base::budget::{Budget, Stop};
use crate::base::limits;
use crate::base::text::quoted;
use crate::model::{Grammar, SymbolId, SymbolKind};
use crate::question::example;
use crate::question::parse::Syntax;
use crate::translate::text::Terminal;

/// A text, and where one of its terminals stands.
pub(super) type Spelt = (String, Range<u32>);

pub(super) enum Speller<'a, 's> {
    /// A character is itself, and a token goes by its name.
    Plain(&'a Grammar),
    /// By a lexer in which the parser has no say.
    Lexer(&'a Lexing<'s>, Box<(Syntax<'a>, Scribe<'a>)>),
}

impl Speller<'_, '_> {
    /// With the place of the terminal at `position`. `None` if no text is found.
    pub(super) fn spell(
        &mut self,
        row: &[&Terminal],
        position: usize,
    ) -> Result<Option<Spelt>, Stop> {
        let (lexing, (syntax, scribe)) = match self {
            _ if position >= row.len() => return Ok(None),
            Self::Plain(grammar) => return Ok(plainly(grammar, row, position)),
            Self::Lexer(lexing, tools) => (lexing, &mut **tools),
        };
        let mut wants = Vec::new();
        for &terminal in row {
            let Some(&terminal) = syntax.map.terminal_ids.get(terminal) else { return Ok(None) };
            wants.push(scribe.want(&lexing.shown(syntax, terminal), Company::NONE)?);
        }
        let (first, rest) = wants.split_at(position + 1);
        let (count, head) = scribe.write(Draft::default(), first)?;
        let range = last_token(&head);
        let (more, whole) = scribe.write(head, rest)?;
        Ok((count == first.len() && more == rest.len()).then_some((whole.text, range)))
    }
}

fn last_token(draft: &Draft) -> Range<u32> {
    draft.last.0 as u32..draft.text.len() as u32
}

fn plainly(grammar: &Grammar, row: &[&Terminal], position: usize) -> Option<Spelt> {
    let (mut text, mut range) = (String::new(), 0..0);
    for (index, &terminal) in row.iter().enumerate() {
        let word = match *terminal {
            Terminal::Character(ref set) => example(set)?.to_string(),
            Terminal::Token(token) => {
                text += if index > 0 { " " } else { "" };
                match (grammar.kind(token), grammar.name(token)) {
                    (SymbolKind::Literal, name) if name.chars().count() == 1 => quoted(name),
                    (SymbolKind::Literal, name) if !name.starts_with('"') => format!("{name:?}"),
                    (_, name) => name.into(),
                }
            }
            Terminal::End | Terminal::Unknown | Terminal::AnyTokenBut(_) => return None,
        };
        if index == position {
            range = text.len() as u32..(text.len() + word.len()) as u32;
        }
        text += &word;
    }
    Some((text, range))
}

/// A short sentence in which `token` is written as `text`.
pub(super) fn sentence_with(
    lexing: &Lexing<'_>,
    token: SymbolId,
    text: String,
    budget: &Budget,
) -> Result<Option<Spelt>, Stop> {
    budget.spend(limits::PASS_STEPS * lexing.grammar.expr_count())?;
    let (syntax, scribe) = (lexing.syntax(), &mut lexing.scribe(budget));
    let mut sentences = lexing.sentences(&syntax, budget)?;
    let is_made_so = |&terminal: &_| {
        syntax.makers[terminal].iter().any(|&own| lexing.maker(own).symbol == token)
    };
    let Some(terminal) = syntax.makers.ids().find(is_made_so) else { return Ok(None) };
    let Some(&item) = sentences.uses[terminal].first() else { return Ok(None) };
    let (want, frame) = (
        scribe.want(&syntax.makers[terminal], Company::NONE)?.spelt(text),
        sentences.frame(terminal, &[item])?,
    );
    let specimen = sentences.write(scribe, &frame, want, true)?;
    Ok(specimen.map(|Specimen { text, head, .. }| (text, last_token(&head))))
}
