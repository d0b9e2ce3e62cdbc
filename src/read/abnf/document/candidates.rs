//! The stretches of a block that start as a rule does, and where each of them ends.

use std::ops::Range;

use super::Block;
use super::shape::Shape;

/// The line that stands for the end of one page and the start of the next.
pub(super) const PAGE_BREAK: &str = "\u{c}\n";

/// With a name this short, `v= …` is how a tag of a protocol is explained.
const TAG_LETTERS: usize = 3;

pub(super) struct Candidate<'a> {
    pub(super) range: Range<usize>,
    pub(super) shape: Shape<'a>,
    pub(super) is_marked: bool,
    /// The same for those that have only blank lines and comments between them, and are in line.
    pub(super) run: usize,
    /// It is not in the middle of a paragraph.
    pub(super) stands_apart: bool,
    /// Its `=` has a blank beside it, as that of a parameter in an example has not.
    pub(super) is_spaced: bool,
}

#[derive(Default)]
pub(super) struct Division<'a> {
    pub(super) candidates: Vec<Candidate<'a>>,
    /// The lines outside those that are read all the same: comments, and the rest of a rule.
    pub(super) extras: Vec<Range<usize>>,
    /// The first line of each marked block that opens with something else than a rule.
    pub(super) strays: Vec<Range<usize>>,
}

/// What has come since the latest line of a rule.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Gap {
    None,
    BlankLine,
    PageBreak,
}

/// The candidate whose end is yet to be found.
struct Open {
    indent: usize,
    /// Where its name ends.
    name_end: usize,
    depth: isize,
    is_unfinished: bool,
}

impl Open {
    /// Whether a line that is no head belongs to it.
    fn goes_on_with(&self, line: &str, shape: &Shape<'_>, gap: Gap) -> bool {
        let indent = indent(line);
        let is_needed = self.is_unfinished || self.depth > 0;
        let is_abnf = shape.has_only_tokens() && shape.signs() > 0;
        if indent < self.indent {
            return false;
        }
        if cannot_start(line) && (gap == Gap::None || shape.has_only_tokens()) {
            return true;
        }
        let is_deeper = indent > self.indent;
        match gap {
            Gap::None if is_deeper => is_needed || !shape.is_prose(),
            _ if shape.is_prose() => false,
            Gap::None => is_needed || shape.signs() > 0,
            _ if is_needed => is_deeper || is_abnf,
            Gap::BlankLine => indent > self.name_end && is_abnf,
            Gap::PageBreak => {
                is_deeper && is_abnf || indent > self.name_end && shape.has_only_tokens()
            }
        }
    }
}

/// Whether a line opens with what can only be the rest of a rule.
fn cannot_start(line: &str) -> bool {
    line.trim_start().starts_with(['/', '|', ')', ']', '='])
}

fn indent(line: &str) -> usize {
    let blanks = line.chars().take_while(|c| c.is_whitespace());
    blanks.fold(0, |column, blank| if blank == '\t' { column / 8 * 8 + 8 } else { column + 1 })
}

/// The name that a line starts with, and the rest.
fn split_name(line: &str) -> (&str, &str) {
    let line = line.trim_start();
    let end = line.find(|c: char| !c.is_alphanumeric() && c != '-' && c != '_');
    line.split_at(if line.starts_with(char::is_alphabetic) { end.unwrap_or(line.len()) } else { 0 })
}

/// Whether a line starts a rule, whose sign may be on the `next` one.
pub(super) fn is_head(line: &str, next: &str) -> bool {
    let (name, rest) = split_name(line);
    let sign = if rest.trim().is_empty() { next } else { rest }.trim_start();
    !name.is_empty() && sign.strip_prefix('=').is_some_and(|body| !body.starts_with(['=', '>']))
}

impl<'a> Division<'a> {
    pub(super) fn add(&mut self, text: &'a str, block: &Block) {
        let first = self.candidates.len();
        let mut lines = text[block.range.clone()].split_inclusive('\n');
        let (mut open, mut gap, mut previous) = (None::<Open>, Gap::BlankLine, "");
        let (mut end, mut is_adrift) = (block.range.start, false);
        while let Some(line) = lines.next() {
            let range = end..end + line.len();
            end = range.end;
            let words = line.trim();
            if words.is_empty() {
                gap = gap.max(if line.contains('\u{c}') { Gap::PageBreak } else { Gap::BlankLine });
                continue;
            } else if words.starts_with("<CODE BEGINS>") || words.starts_with("<CODE ENDS>") {
                (open, gap) = (None, Gap::BlankLine);
                continue;
            } else if words.starts_with(';') {
                self.extras.push(range);
                previous = ":";
                continue;
            }
            if is_head(line, lines.clone().find(|next| !next.trim().is_empty()).unwrap_or_default())
            {
                let ((name, rest), indent) = (split_name(line), indent(line));
                let is_in_line =
                    open.as_ref().is_some_and(|open| block.is_marked || open.indent == indent);
                let latest = self.candidates.last().filter(|_| is_in_line);
                self.candidates.push(Candidate {
                    range,
                    shape: Shape::default(),
                    is_marked: block.is_marked,
                    run: latest.map_or(self.candidates.len(), |latest| latest.run),
                    stands_apart: gap > Gap::None
                        || open.is_some()
                        || previous.trim_end().ends_with(':')
                        || self::indent(previous) != indent,
                    is_spaced: rest.starts_with(char::is_whitespace)
                        || name.len() > TAG_LETTERS && rest.starts_with("= "),
                });
                let shape = Shape::of(line);
                let depth = shape.depth;
                let is_unfinished = shape.is_unfinished || rest.trim().is_empty();
                open = Some(Open { indent, name_end: indent + name.len(), depth, is_unfinished });
            } else if let Some((own, latest)) = open.as_mut().zip(self.candidates.last_mut()) {
                let shape = Shape::of(line);
                if block.is_marked || own.goes_on_with(line, &shape, gap) {
                    (own.depth, own.is_unfinished) = (own.depth + shape.depth, shape.is_unfinished);
                    latest.range.end = end;
                } else {
                    open = None;
                }
            } else if block.is_marked && !is_adrift {
                // A rule may go on in the next block.
                let latest = self.candidates.last().filter(|latest| latest.is_marked);
                match latest.filter(|latest| cannot_start(line) || !latest.shape.is_well_formed()) {
                    Some(_) => self.extras.push(range),
                    None => {
                        let start = range.start + line.len() - line.trim_start().len();
                        self.strays.push(start..start + words.len());
                        is_adrift = true;
                    }
                }
            }
            (gap, previous) = (Gap::None, line);
        }
        for candidate in &mut self.candidates[first..] {
            candidate.shape = Shape::of(&text[candidate.range.clone()]);
        }
    }
}
