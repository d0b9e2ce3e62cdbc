//! The answer to `parse`: a verdict for each input, with its tokens and its tree.

use std::fmt;
use std::io::{self, Write};

use super::human::{self, Block};
use crate::base::text::{clipped, escaped, quoted};
use crate::question::parse::{Coverage, Lexeme, Node, Parsed};
use crate::question::{Answer, Verdict};
use crate::source::diagnostic::Diagnostic;

/// Deeper nodes are indented no further, and tell their depth.
const INDENTED_LEVELS: usize = 40;

/// The tokens of a column line up unless their names are longer than this.
const NAME_WIDTH: usize = 24;

impl Answer {
    /// The inputs that were read, if there are several. A lone one's verdict is the answer itself.
    pub(super) fn several_inputs(&self) -> impl Iterator<Item = &Parsed> {
        let several = if self.inputs().len() > 1 { self.inputs() } else { &[] };
        several.iter().filter(|input| input.error().is_none())
    }

    pub(super) fn unused(&self) -> &[Diagnostic] {
        self.coverage().map_or(&[], Coverage::unused)
    }
}

impl Parsed {
    /// The summary as one of many, which names its input unless a label does.
    pub(super) fn summary_among_many(&self) -> String {
        if self.diagnostic.file() == self.input() {
            return self.summary().into();
        }
        format!("{}: {}", self.input().display(), self.summary())
    }

    fn block<'a>(&'a self, message: &'a str) -> Block<'a> {
        let Diagnostic { finding, sources, .. } = &self.diagnostic;
        Block::of_verdict(self.verdict(), message, self.labels().collect(), &finding.notes, sources)
    }
}

/// What stands before the answer: of several inputs, those that have something to show.
pub(super) fn before(
    out: &mut dyn Write,
    answer: &Answer,
    expected: bool,
    colour: bool,
) -> io::Result<()> {
    for input in answer.several_inputs() {
        let has_details = input.tokens().is_some() || input.tree().is_some();
        if has_details || input.verdict() != Verdict::of(expected) {
            input.block(&input.summary_among_many()).write(out, colour)?;
            details(out, input)?;
            writeln!(out)?;
        }
    }
    if !answer.unused().is_empty() {
        human::diagnostics(out, answer.unused(), colour)?;
        writeln!(out)?;
    }
    Ok(())
}

/// The tokens and the tree of an input, as far as it has them.
pub(super) fn details(out: &mut dyn Write, input: &Parsed) -> io::Result<()> {
    match input.tokens() {
        None => {}
        Some([]) => writeln!(out, "\nthere are no tokens")?,
        Some(all) => tokens(out, all)?,
    }
    if let Some(nodes @ [_, ..]) = input.tree() {
        writeln!(out)?;
        for node in nodes {
            write!(out, "{:1$}", "", 2 * node.depth().min(INDENTED_LEVELS))?;
            if node.depth() > INDENTED_LEVELS {
                write!(out, "[{}] ", node.depth())?;
            }
            writeln!(out, "{}", caption(node))?;
        }
    }
    Ok(())
}

fn tokens(out: &mut dyn Write, all: &[Lexeme]) -> io::Result<()> {
    let place = |token: &Lexeme| format!("{}:{}", token.line(), token.column());
    let place_width = all.iter().map(|token| place(token).len()).max().unwrap_or(0);
    let name_widths = all.iter().map(|token| token.name().chars().count());
    let name_width = name_widths.max().unwrap_or(0).min(NAME_WIDTH);
    writeln!(out)?;
    all.iter().try_for_each(|token| {
        let (place, name, text) = (place(token), clipped(token.name()), quoted(token.text()));
        let remark = if token.is_hidden() { "  hidden" } else { "" };
        writeln!(out, "{place:place_width$}  {name:name_width$}  {}{remark}", clipped(&text))
    })
}

/// A node's name, with the text of a leaf unless the name says it.
pub(super) fn caption(node: &Node) -> String {
    let name = clipped(node.name());
    match node.text().filter(|&text| node.is_rule() || text != node.name()).map(quoted) {
        Some(text) if text != node.name() => format!("{name} {}", clipped(&text)),
        _ => name.into(),
    }
}

/// One line for each of several inputs.
pub(super) fn short(out: &mut dyn Write, answer: &Answer) -> io::Result<()> {
    answer.several_inputs().try_for_each(|input| {
        let line = format!("{}: {}: {}", input.place(), input.verdict(), input.summary());
        writeln!(out, "{}", escaped(&line))
    })
}

impl fmt::Display for Parsed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        human::display(f, |out| {
            self.block(self.summary()).write(out, false)?;
            details(out, self)
        })
    }
}

impl fmt::Display for Coverage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rules = format!("{} of {} rules", self.used_rules(), self.rules());
        write!(
            f,
            "{rules}, and {} of {} alternatives",
            self.used_alternatives(),
            self.alternatives()
        )
    }
}
