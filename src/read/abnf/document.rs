//! ABNF within a document: Markdown, xml2rfc, or the text of an RFC or a draft.
//!
//! Each kind gives its blocks of preformatted text. `selection` tells the rules in those from the
//! rest, and the reader gets an excerpt that has only the rules.

mod candidates;
mod markdown;
mod pages;
mod selection;
mod shape;
mod xml2rfc;

use std::cell::LazyCell;
use std::ops::Range;
use std::sync::Arc;

use self::selection::Spellings;
use self::shape::Shape;
use crate::base::limits::IMPORTS;
use crate::base::text::code;
use crate::read::syntax::too_many_imports;
use crate::read::xml::has_root;
use crate::read::{Format, Reading};
use crate::source::diagnostic::Severity;
use crate::source::finding::Finding;
use crate::source::lint_code::LintCode;
use crate::source::{Excerpt, SourceError, SourceFile, Span};

#[derive(Clone, Copy)]
enum Kind {
    Markdown,
    Xml,
    Text,
}

/// Preformatted text, as a range of the excerpt.
struct Block {
    range: Range<usize>,
    /// Its author says that it is ABNF.
    is_marked: bool,
}

/// What a document has that may be ABNF.
struct Blocks<'a> {
    excerpt: Excerpt<'a>,
    blocks: Vec<Block>,
    /// The files whose text belongs in a block, and where they are named.
    includes: Vec<(String, Span)>,
    /// Where the excerpt has an entity as it is spelt, for want of its text.
    entities: Vec<usize>,
    fault: Option<Finding>,
}

impl Blocks<'_> {
    /// Ends a block, whose text began at `start` of the excerpt and ends at `end` of the document.
    fn close(&mut self, start: usize, end: usize, is_marked: bool) {
        self.excerpt.push("\n\n", end..end);
        self.blocks.push(Block { range: start..self.excerpt.text().len(), is_marked });
    }
}

/// Whether the language that a block is tagged with is ABNF. `None` if it is surely another.
fn is_abnf(language: &str) -> Option<bool> {
    match language.to_ascii_lowercase().trim_start_matches("language-") {
        name if name.starts_with("abnf") => Some(true),
        "" | "text" | "txt" | "plain" | "text/plain" | "ascii-art" | "bnf" => Some(false),
        _ => None,
    }
}

/// `None` for a file that is to be read whole.
fn kind(file: &SourceFile) -> Option<Kind> {
    let text = &file.text;
    let extension = file.path.extension().unwrap_or_default().to_ascii_lowercase();
    if extension == "xml" {
        return text.trim_start().starts_with('<').then_some(Kind::Xml);
    }
    if Format::by_extension(&file.path).next().is_some() {
        return None;
    }
    let mut lines =
        text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with(';'));
    let opens_with_rule = lines.clone().next().is_none_or(|first| candidates::is_head(first, ""));
    match extension.to_str() {
        _ if has_root(text, "rfc") => Some(Kind::Xml),
        _ if opens_with_rule && !pages::has_footer(text) => None,
        Some("md" | "markdown" | "mkd" | "mdx") => Some(Kind::Markdown),
        _ if pages::has_footer(text) => Some(Kind::Text),
        _ if markdown::has_abnf_fence(text) => Some(Kind::Markdown),
        _ => lines.any(|line| Shape::of(line).is_prose()).then_some(Kind::Text),
    }
}

/// Whether a file is read for its ABNF without being asked to.
pub(in crate::read) fn is_evident(file: &SourceFile) -> bool {
    kind(file).is_some_and(|kind| match kind {
        Kind::Markdown => markdown::has_abnf_fence(&file.text),
        Kind::Xml => has_root(&file.text, "rfc"),
        Kind::Text => pages::has_footer(&file.text) || pages::has_masthead(&file.text),
    })
}

/// Whether a file that is read whole, such as a list of names, has no sign of being a grammar.
pub(in crate::read) fn is_other_text(file: &SourceFile) -> bool {
    let mut pairs = file.text.lines().zip(file.text.lines().skip(1).chain([""]));
    Format::by_extension(&file.path).next().is_none()
        && !pairs.any(|(line, next)| candidates::is_head(line, next))
}

/// The rules of a document, as a file of their own. `None` if `file` is no document.
pub(in crate::read) fn excerpt(
    file: &SourceFile,
    reading: &mut Reading,
) -> Result<Option<Arc<SourceFile>>, SourceError> {
    let Some(kind) = kind(file) else { return Ok(None) };
    let (blocks, includes, entities) = Default::default();
    let mut found = Blocks { excerpt: Excerpt::of(file), blocks, includes, entities, fault: None };
    match kind {
        Kind::Markdown => markdown::gather(&mut found),
        Kind::Xml => xml2rfc::gather(&mut found),
        Kind::Text => pages::gather(&mut found),
    }
    let is_plain_text = matches!(kind, Kind::Text);
    let selection = selection::select(found.excerpt.text(), &found.blocks, is_plain_text);
    found.excerpt.keep_only(&selection.kept);
    let rules = reading.sources.add_excerpt(found.excerpt)?;

    reading.findings.extend(found.fault);
    for stray in selection.strays {
        let finding =
            Finding::syntax(rules.span(stray), "this block of ABNF does not start with a rule");
        reading.report(
            finding.help("a rule starts with `name =`; tag the block otherwise if it has none"),
        );
    }
    for doubt in selection.doubts.into_iter().map(|name| rules.span(name)) {
        reading.assume(doubt, "what only looks a little like a rule is taken for prose");
        // Elsewhere, its author could have marked it.
        if is_plain_text {
            let message = "this could be a rule, but is taken for prose";
            let finding = Finding::new(LintCode::AMBIGUOUS_SYMBOL, doubt, message);
            reading.report(
                finding.at_most(Severity::Note).note("no rule uses it or stands beside it"),
            );
        }
    }
    if let Some(name) = selection.respelt {
        reading.assume(rules.span(name), "an appendix is taken to restate the rules before it");
    }
    if let Some(&at) = found.entities.iter().find(|&&at| rules.text[at..].starts_with('&')) {
        reading
            .assume(rules.span(at..at + 1), "an entity with no plain text is read as it is spelt");
    }
    include(&rules, &found.includes, reading)?;
    Ok(Some(rules))
}

/// `document` is the excerpt with its rules.
fn include(
    document: &SourceFile,
    includes: &[(String, Span)],
    reading: &mut Reading,
) -> Result<(), SourceError> {
    let spelt = LazyCell::new(|| Spellings::of(&document.text));
    for (index, (name, span)) in includes.iter().enumerate() {
        let path = document.path.with_file_name("").join(name);
        if index == IMPORTS {
            reading.report(too_many_imports(*span));
            break;
        } else if !reading.sources.store.is_file(&path) {
            // Often a build makes it, out of the other blocks.
            reading.assume(*span, "a file that is included and cannot be found is left out");
            let message = format!("cannot find the file {}, whose rules are left out", code(name));
            reading.report(
                Finding::new(LintCode::UNDEFINED, *span, message).at_most(Severity::Warning),
            );
        } else if reading.extra_files.iter().all(|earlier| earlier.path != path) {
            let Some(mut file) = reading.import(&path, *span) else { continue };
            if let Some(news) = spelt.news_in(&file.text) {
                let mut excerpt = Excerpt::of(&file);
                excerpt.push(&file.text, 0..file.text.len());
                excerpt.keep_only(&news);
                file = reading.sources.add_excerpt(excerpt)?;
            }
            reading.extra_files.push(file);
        }
    }
    Ok(())
}
