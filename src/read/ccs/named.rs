//! Sets and relabellings that have names, which may be used before they are declared.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use crate::base::id::{Id, IdVec};
use crate::base::text::code;
use crate::source::Span;
use crate::source::finding::Finding;
use crate::source::lint_code::LintCode;

/// The names of some rows of a table. All uses of a name share its row.
pub(super) struct Named<I> {
    /// What a row is, in messages.
    kind: &'static str,
    rows: FxHashMap<Box<str>, Row<I>>,
}

struct Row<I> {
    id: I,
    first_mention: Span,
    declaration: Option<Span>,
}

impl<I: Id> Named<I> {
    pub(super) fn new(kind: &'static str) -> Self {
        Self { kind, rows: FxHashMap::default() }
    }

    fn row<T>(&mut self, table: &mut IdVec<I, Vec<T>>, name: &str, span: Span) -> &mut Row<I> {
        match self.rows.entry(name.into()) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => {
                let id = table.push(Vec::new());
                entry.insert(Row { id, first_mention: span, declaration: None })
            }
        }
    }

    /// The row of a name, which is empty until the name is declared.
    pub(super) fn mention<T>(&mut self, table: &mut IdVec<I, Vec<T>>, name: &str, span: Span) -> I {
        self.row(table, name, span).id
    }

    /// Fills the row of a name. Returns a warning if that replaces an earlier declaration.
    pub(super) fn declare<T>(
        &mut self,
        table: &mut IdVec<I, Vec<T>>,
        name: &str,
        span: Span,
        members: Vec<T>,
    ) -> Option<Finding> {
        let row = self.row(table, name, span);
        table[row.id] = members;
        let earlier = row.declaration.replace(span)?;
        let message = format!("the {} {} is declared twice", self.kind, code(name));
        let finding = Finding::new(LintCode::DUPLICATE, span, message).subject(name);
        Some(finding.label("this one counts everywhere").related(earlier, "this one is ignored"))
    }

    /// The names with no declaration, each with its row and its first use, in the order of use.
    pub(super) fn undeclared(&self) -> Vec<(I, &str, Span)> {
        let rows = self.rows.iter().filter(|(_, row)| row.declaration.is_none());
        let mut names: Vec<_> =
            rows.map(|(name, row)| (row.id, &**name, row.first_mention)).collect();
        names.sort_unstable();
        names
    }

    /// Questions refuse it, since an empty row in its place would give wrong answers.
    pub(super) fn undefined(&self, name: &str, span: Span) -> Finding {
        let message = format!("the {} {} is not declared", self.kind, code(name));
        Finding::new(LintCode::UNDEFINED, span, message).subject(name).doubtful(true)
    }
}
