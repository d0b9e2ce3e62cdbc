//! Where `cfpn: allow` directives silence a lint.

use rustc_hash::FxHashSet;

use crate::read::directive::{Directive, Verb};
use crate::read::{Input, Script};
use crate::source::Span;
use crate::source::finding::Finding;
use crate::source::lint_code::LintCode;

pub(super) struct Allowances<'a> {
    input: &'a Input,
    /// Where each rule, definition or node starts. It lasts until the next.
    items: Vec<u32>,
    /// A lint with the start of the item that allows it, or else of the file.
    allowed: FxHashSet<(LintCode, Scope)>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Scope {
    File(u32),
    Item(u32),
}

impl<'a> Allowances<'a> {
    /// Directives that cannot be understood are added to `findings`.
    pub(super) fn new(input: &'a Input, findings: &mut Vec<Finding>) -> Self {
        findings.extend(input.directives.iter().filter_map(|directive| directive.clone().err()));
        let mut directives: Vec<_> = input.directives.iter().flatten().collect();
        directives.retain(|directive| directive.verb == Verb::Allow);
        let mut items = Vec::new();
        if !directives.is_empty() {
            items = input.model.item_starts();
            items.extend(input.script.iter().flat_map(Script::item_starts));
            items.sort_unstable();
        }
        let mut this = Self { input, items, allowed: FxHashSet::default() };
        for directive in directives {
            let file = input.sources.file_of(directive.span);
            let scope = this.scope(directive);
            let names = input.sources.text(directive.words).split([' ', '\t', ',']);
            for name in names.filter(|name| !name.is_empty()) {
                match super::find(name) {
                    Ok(lint) => this.allowed.extend(scope.map(|scope| (lint.code, scope))),
                    Err(message) => findings.push(Finding::syntax(file.span_of(name), message)),
                }
            }
        }
        this
    }

    /// `None` if no item follows the directive. After a rule on its line, it is meant for that one.
    fn scope(&self, directive: &Directive) -> Option<Scope> {
        if directive.at_top {
            let script = self.input.script.as_ref();
            let is_script = script.is_some_and(|script| script.file.holds(directive.span));
            return Some(if is_script { self.whole() } else { self.file_scope(directive.span) });
        }
        let file = self.input.sources.file_of(directive.span);
        let line = file.line_range(file.line_of(file.range(directive.span).start));
        let line_start = file.span(line).start;
        let next = self.items.get(self.items.partition_point(|&start| start < line_start));
        next.copied().map(Scope::Item)
    }

    fn file_scope(&self, span: Span) -> Scope {
        Scope::File(self.input.sources.file_of(span).span(0..0).start)
    }

    /// Whether the lint is allowed for the whole of the main file.
    pub(super) fn cover_all(&self, code: LintCode) -> bool {
        self.allowed.contains(&(code, self.whole()))
    }

    /// The main file's directives cover what it imports too.
    fn whole(&self) -> Scope {
        self.file_scope(self.input.main_file().span(0..0))
    }

    pub(super) fn allow(&self, finding: &Finding) -> bool {
        if self.allowed.is_empty() {
            return false;
        }
        let span = finding.primary.span;
        let span =
            self.input.script.as_ref().and_then(|script| script.origin(span)).unwrap_or(span);
        let item = self.items[..self.items.partition_point(|&start| start <= span.start)].last();
        let files = [self.file_scope(span), self.whole()];
        let mut scopes = item.copied().map(Scope::Item).into_iter().chain(files);
        !finding.spoils_model() && scopes.any(|scope| self.allowed.contains(&(finding.code, scope)))
    }
}
