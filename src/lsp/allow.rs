//! Where a `cfpn: allow` directive can go, so that it silences a finding and changes nothing else.
//!
//! The text around an item suggests a few places that lie in no comment and no action. Whether one
//! lies in a string, or breaks a statement, only the reader knows, so each is tried on it.

use super::buffer::Buffer;
use crate::model::Model;
use crate::read::Input;
use crate::source::finding::Finding;
use crate::source::{SourceFile, Span};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reach {
    /// One rule, definition or node.
    Item,
    File,
}

/// A place for a comment, and the white space that goes around it there.
struct Gap<'a> {
    offset: usize,
    before: &'a str,
    after: &'a str,
    reach: Reach,
}

pub(super) struct Allower<'a> {
    buffer: &'a Buffer<'a>,
    input: &'a Input,
    items: Vec<u32>,
}

impl<'a> Allower<'a> {
    pub(super) fn new(buffer: &'a Buffer<'a>, input: &'a Input) -> Self {
        Self { buffer, input, items: input.model.item_starts() }
    }

    /// An empty span of the document, and the text to insert there. `None` if no place will do.
    pub(super) fn insertion(&self, finding: &Finding) -> Option<(Span, String, Reach)> {
        let file = self.input.sources.file_of(finding.primary.span);
        let comments = self.input.format.dialect().comments;
        let gaps = self.gaps(file, finding.primary.span);
        let mut attempts =
            gaps.iter().flat_map(|gap| comments.iter().map(move |marks| (gap, marks)));
        attempts.find_map(|(&Gap { offset, before, after, reach }, (opener, closer))| {
            let comment = format!("{opener} cfpn: allow {} {closer}", finding.code);
            let mut text = format!("{before}{}{after}", comment.trim_end());
            let own = file.span(offset..offset);
            let span = self.input.sources.as_saved(own);
            if span != self.input.sources.as_drawn(own) {
                // It goes into a JSON string.
                text = text.escape_default().to_string();
            }
            self.reads_back(span, &text, reach).then_some((span, text, reach))
        })
    }

    /// The best one first.
    fn gaps(&self, file: &'a SourceFile, span: Span) -> Vec<Gap<'a>> {
        let text = &file.text;
        let earlier = &self.items[..self.items.partition_point(|&item| item <= span.start)];
        let own = earlier.iter().rev().map(|&start| Span { start, end: start });
        let mut names = own.take_while(|&name| file.holds(name)).map(|name| file.range(name).start);
        let mut gaps = Vec::new();
        if let Some(name) = names.next() {
            let previous = names.next();
            // A directive is for the first item on its line or after it.
            let is_next_after = |offset: usize| previous.is_none_or(|previous| previous < offset);
            let start = [self.head(text, name), name].into_iter().find(|&at| is_next_after(at));
            gaps.extend(start.map(|start| above(text, start, Reach::Item)));
            // Above the first thing in a file, it would cover the whole file.
            let line = file.line_range(file.line_of(name));
            if is_next_after(line.start) && !self.may_open_block(&text[name..line.end]) {
                gaps.push(Gap { offset: line.end, before: " ", after: "", reach: Reach::Item });
            }
        }
        let declaration = text.strip_prefix("<?xml").and_then(|rest| rest.split_once("?>"));
        let top = declaration.map_or(0, |(_, rest)| text.len() - rest.trim_start().len());
        gaps.push(above(text, top, Reach::File));
        gaps
    }

    /// Where the item begins whose name is at `name`: at a keyword or mark on its line, or its tag.
    /// Nothing that closes a comment, a string or an action is passed on the way back.
    fn head(&self, text: &str, name: usize) -> usize {
        let name = if self.is_xml() { text[..name].rfind('<').unwrap_or(name) } else { name };
        let is_head = |c: char| c.is_alphanumeric() || " \t_<?!%[]{".contains(c);
        let start = text[..name].trim_end_matches(is_head).len();
        name - text[start..name].trim_start().len()
    }

    fn is_xml(&self) -> bool {
        self.input.format.dialect().comments.contains(&("<!--", "-->"))
    }

    /// Whether the rest of a line may leave a comment or a tag open. Some comments nest.
    fn may_open_block(&self, rest: &str) -> bool {
        let comments = self.input.format.dialect().comments.iter();
        let mut blocks = comments.filter(|(_, closer)| *closer != "\n");
        self.is_xml() || blocks.any(|(opener, _)| rest.contains(opener))
    }

    /// Whether the file says the same with the insertion, and has one more directive of this reach.
    fn reads_back(&self, span: Span, insertion: &str, reach: Reach) -> bool {
        let file = self.input.saved_file();
        let (before, after) = file.text.split_at(file.range(span).start);
        let Ok(new) = self.buffer.read(&[before, insertion, after].concat()) else { return false };
        let directives = |input: &Input| {
            let understood = input.directives.iter().flatten();
            understood.filter(|directive| directive.at_top == (reach == Reach::File)).count()
        };
        let old = self.input;
        (new.format, new.findings.len(), outline(&new.model))
            == (old.format, old.findings.len(), outline(&old.model))
            && directives(&new) == directives(old) + 1
    }
}

/// A line of its own before `offset`, which is moved to the next line if others share its own.
fn above(text: &str, offset: usize, reach: Reach) -> Gap<'_> {
    let start = text[..offset].trim_end_matches([' ', '\t']).len();
    if start == 0 || text[..start].ends_with('\n') {
        Gap { offset: start, before: &text[start..offset], after: "\n", reach }
    } else {
        Gap { offset, before: "\n", after: "\n", reach }
    }
}

/// The names in a model and the number of its parts, one of which changes if a comment is read as text.
fn outline(model: &Model) -> (Vec<&str>, usize) {
    match model {
        Model::Grammar(grammar) => {
            (grammar.symbols().map(|symbol| grammar.name(symbol)).collect(), grammar.expr_count())
        }
        Model::Processes(model) => {
            (model.names.ids().map(|id| &model.names[id]).collect(), model.terms.len())
        }
        Model::Net(net) => {
            let places = net.place_names.ids().map(|id| &net.place_names[id]);
            let transitions = net.transition_names.ids().map(|id| &net.transition_names[id]);
            (places.chain(transitions).collect(), net.inputs.len() + net.outputs.len())
        }
    }
}
