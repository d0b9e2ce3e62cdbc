//! Where `cfpn: allow` directives silence a lint.

use rustc_hash::FxHashSet;

use crate::directive::Verb;
use crate::document::Document;
use crate::finding::Finding;
use crate::source::Span;

pub(super) struct Allowances<'a> {
    document: &'a Document,
    /// Where each rule, definition or node starts. It lasts until the next.
    items: Vec<u32>,
    /// A lint with the start of the item that allows it, or else of the file.
    allowed: FxHashSet<(&'static str, Scope)>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Scope {
    File(u32),
    Item(u32),
}

impl<'a> Allowances<'a> {
    /// Directives that cannot be understood are added to `findings`.
    pub(super) fn new(document: &'a Document, findings: &mut Vec<Finding>) -> Self {
        findings.extend(document.directives.iter().filter_map(|directive| directive.clone().err()));
        let directives: Vec<_> = document
            .directives
            .iter()
            .flatten()
            .filter(|directive| directive.verb == Verb::Allow)
            .collect();
        let items = if directives.is_empty() { Vec::new() } else { document.model.item_starts() };
        let mut this = Self { document, items, allowed: FxHashSet::default() };
        for directive in directives {
            let file = document.sources.file_of(directive.span);
            let line_start =
                file.span(file.line_range(file.line_of(file.range(directive.span).start))).start;
            // After a rule on its line, it is meant for that one.
            let next = this.items.get(this.items.partition_point(|&start| start < line_start));
            let scope = if directive.at_top {
                Some(this.file_scope(directive.span))
            } else {
                next.map(|&start| Scope::Item(start))
            };
            for name in document
                .sources
                .text(directive.words)
                .split([' ', '\t', ','])
                .filter(|name| !name.is_empty())
            {
                match super::find(name) {
                    Ok(lint) => this.allowed.extend(scope.map(|scope| (lint.name, scope))),
                    Err(message) => findings.push(Finding::syntax(file.span_of(name), message)),
                }
            }
        }
        this
    }

    fn file_scope(&self, span: Span) -> Scope {
        Scope::File(self.document.sources.file_of(span).span(0..0).start)
    }

    pub(super) fn allow(&self, finding: &Finding) -> bool {
        let span = finding.primary.span;
        let item = self.items[..self.items.partition_point(|&start| start <= span.start)].last();
        let mut scopes = item
            .map(|&start| Scope::Item(start))
            .into_iter()
            .chain([self.file_scope(span), Scope::File(0)]);
        !finding.spoils_model() && scopes.any(|scope| self.allowed.contains(&(finding.code, scope)))
    }
}
