//! Adds the definitions of one grammar to those that its imports brought.

use super::{Declared, Loader, ScopeId, Site};
use crate::base::text::code;
use crate::read::lark::is_terminal_name;
use crate::read::lark::refusals::refuse;
use crate::read::lark::tree::Mode;
use crate::source::Span;
use crate::source::finding::Finding;
use crate::source::lint_code::LintCode;

impl Loader<'_> {
    pub(super) fn define_all(&mut self, scope: ScopeId) {
        let module = self.program.scopes[scope].module.clone();
        for &span in &module.declared {
            let name = self.program.final_name(scope, span).into_owned();
            self.check_is_new(&name, scope, span);
            self.program.declared.insert(name, Declared { span, is_abstract: true });
        }
        // After an error, a definition that seems to be missing may just not have been read.
        let has_changes = module.definitions.iter().any(|it| it.mode != Mode::Define);
        let reports_missing = has_changes && !self.reading.is_spoilt();
        for (index, definition) in module.definitions.iter().enumerate() {
            let site = Site { scope, index };
            let name = self.program.final_name(scope, definition.name).into_owned();
            if !self.program.scopes[scope].is_imported() {
                self.program.visible.push(name.clone());
            }
            match definition.mode {
                Mode::Define if self.is_linted(&name, scope) => {}
                Mode::Define => self.check_is_new(&name, scope, definition.name),
                Mode::Extend | Mode::Override => self.check_change(&name, site, reports_missing),
            }
            let sites = self.program.definitions.entry(name).or_default();
            if definition.mode == Mode::Override {
                sites.clear();
            }
            sites.push(site);
        }
    }

    fn first_site(&self, name: &str) -> Option<Site> {
        self.program.definitions.get(name).map(|sites| sites[0])
    }

    /// Whether `duplicate` sees that `scope` defines this again. It passes over imported rules.
    fn is_linted(&self, name: &str, scope: ScopeId) -> bool {
        let is_own = |scope| !self.program.scopes[scope].is_imported();
        is_own(scope) && self.first_site(name).is_some_and(|first| is_own(first.scope))
    }

    /// `name` is the final one of what `scope` defines or declares at `span`.
    fn check_is_new(&mut self, name: &str, scope: ScopeId, span: Span) {
        let program = &self.program;
        let defined = self.first_site(name).map(|site| (site.scope, program.definition(site).name));
        let declared = program.declared.get(name).map(|declared| declared.span);
        // Two of the files that the user gave may import the same thing.
        if defined.is_some_and(|(_, earlier)| earlier == span) || declared == Some(span) {
            return;
        }
        let as_imported = |(scope, span): (ScopeId, Span)| {
            let scope = &program.scopes[scope];
            let aliases = scope.import.as_ref().map(|import| &import.aliases);
            aliases.and_then(|aliases| aliases.get(scope.text(span))).copied().unwrap_or(span)
        };
        let Some(one) = defined.map(as_imported).or(declared) else { return };
        let other = as_imported((scope, span));
        let written = self.reading.sources.text(other);
        let message = format!("{} is defined twice", code(written));
        let finding =
            Finding::new(LintCode::DUPLICATE, other, message).subject(written).fatal(true);
        let finding = finding.related(one, "imported, declared or defined here too");
        self.reading.report(finding.help("remove one of the two"));
    }

    /// An `%extend` or an `%override` of `name`.
    fn check_change(&mut self, name: &str, site: Site, reports_missing: bool) {
        let program = &self.program;
        let definition = program.definition(site);
        let span = definition.name;
        let written = program.scopes[site.scope].text(span);
        let is_extension = definition.mode == Mode::Extend;
        let fault = |message| Finding::syntax(span, message).subject(written);
        match (program.definitions.get(name), program.declared.get(name)) {
            (None, None) if reports_missing => {
                let verb = if is_extension { "extend" } else { "override" };
                self.reading
                    .report(fault(format!("there is no earlier {} to {verb}", code(written))));
            }
            (None, Some(declared)) if is_extension && declared.is_abstract => {
                refuse(span, "`%extend` of what is only declared", "use `%override`", self.reading);
            }
            (None, _) => {}
            (Some(sites), _) if is_extension => {
                if program.definition(sites[0]).parameters.len() != definition.parameters.len() {
                    self.reading.report(fault(format!(
                        "this extends {} with other parameters",
                        code(written)
                    )));
                }
            }
            (Some(sites), _) => {
                if is_terminal_name(written) && sites.iter().any(|it| it.scope != site.scope) {
                    let text =
                        "an overridden terminal changes the imported terminals that use it too";
                    self.reading.assume(span, text);
                }
            }
        }
    }
}
