//! The two sides of `compare`, opened, and what is asked of them.

use std::sync::Arc;

use super::effort::Effort;
use super::evidence::Side;
use crate::base::text::{code, escaped};
use crate::read::Input;
use crate::source::error::Error;
use crate::source::finding::Label;
use crate::source::{Sources, Span};
use crate::translate::System;

/// A file, and where in it to start.
pub(super) struct Operand<'a> {
    pub(super) input: &'a Input,
    /// If it is empty, the file's own.
    pub(super) start: &'a [String],
    /// What tells it from the other side in a message, with its backticks.
    pub(super) name: String,
    /// What its spans move by in the sources of the pair.
    shift: u32,
}

impl<'a> Operand<'a> {
    pub(super) fn system(&self) -> Result<System<'a>, Error> {
        System::starting_at(self.input, self.start, Vec::new())
    }

    /// A remark on a piece of this side, for an outcome that has the [`Pair::sources`].
    pub(super) fn label(&self, span: Span, text: impl Into<String>) -> Label {
        Label::new(Span { start: span.start + self.shift, end: span.end + self.shift }, text)
    }
}

pub(super) struct Pair<'a> {
    /// The left and the right.
    pub(super) sides: [Operand<'a>; 2],
    /// It is enough that the left is within the right.
    pub(super) within: bool,
    /// The revision at which the left was read.
    pub(super) since: Option<&'a str>,
    pub(super) effort: &'a Effort,
    /// The files of both sides, for `Outcome::other_sources`.
    pub(super) sources: Arc<Sources>,
}

impl<'a> Pair<'a> {
    /// The files of the side that was `asked` keep their spans.
    pub(super) fn new(
        sides: [(&'a Input, &'a [String]); 2],
        asked: Side,
        effort: &'a Effort,
    ) -> Result<Self, Error> {
        let [first, second] = [asked, asked.other()].map(|side| sides[side as usize].0);
        let is_one_file = std::ptr::eq(first, second);
        let (sources, shift) = if is_one_file {
            (first.sources.clone(), 0)
        } else {
            let mut sources = Sources::clone(&first.sources);
            let shift = sources.append(&second.sources).map_err(|error| second.error(error))?;
            (sources.into(), shift)
        };
        let has_one_start = sides[0].1 == sides[1].1;
        let mut sides = Side::BOTH.map(|side| {
            let (input, start) = sides[side as usize];
            let file = format!("`{}`", escaped(&input.main_file().path.to_string_lossy()));
            let name = match start {
                _ if start.is_empty() || has_one_start => file,
                _ if is_one_file => code(&start.join(" | ")),
                _ => format!("{} of {file}", code(&start.join(" | "))),
            };
            Operand { input, start, name, shift: if side == asked { 0 } else { shift } }
        });
        if sides[0].name == sides[1].name {
            sides[0].name.insert_str(0, "the left ");
            sides[1].name.insert_str(0, "the right ");
        }
        Ok(Self { sides, within: false, since: None, effort, sources })
    }

    pub(super) fn side(&self, side: Side) -> &Operand<'a> {
        &self.sides[side as usize]
    }

    /// What an answer rests on, given what each side does. What only one does is said to be its own.
    pub(super) fn assumptions(&self, each: [Vec<String>; 2]) -> Vec<String> {
        let mut all = Vec::from_iter(each[0].iter().filter(|text| each[1].contains(text)).cloned());
        let shared = all.len();
        for (operand, texts) in self.sides.iter().zip(each) {
            for text in texts {
                if !all[..shared].contains(&text) {
                    all.push(format!("in {}, {text}", operand.name));
                }
            }
        }
        all
    }
}
