//! A rule whose name is in capitals, which makes it a terminal.

use super::Expander;
use crate::base::text::code;
use crate::read::lark::imports::ScopeId;
use crate::read::lark::tree::Kind;
use crate::source::Span;
use crate::source::diagnostic::Severity;
use crate::source::finding::Finding;
use crate::source::lint_code::LintCode;

pub(super) const START_CURE: &str = "write `start` in lower case, to make it a rule";

impl Expander<'_> {
    /// Reports the use of a rule in a terminal, once for each terminal that should be a rule.
    pub(super) fn rule_in_terminal(&mut self, span: Span, scope: ScopeId) {
        let program = self.program;
        let used = program.scopes[scope].text(span);
        let finding =
            Finding::syntax(span, format!("a terminal cannot use the rule {}", code(used)));
        let is_defined = |name: &str| program.definitions.contains_key(name);
        let capitals = used.to_uppercase();
        if !is_defined(used) && is_defined(&capitals) {
            return self.reading.report(finding.slip_for(&capitals));
        }
        let Some((name, is_told)) = &mut self.terminal else { return self.reading.report(finding) };
        let owner = program.scopes[scope].text(*name);
        // A name that mixes cases has been reported as that.
        if !std::mem::replace(is_told, true) && !owner.contains(|c: char| c.is_ascii_lowercase()) {
            let cure =
                format!("write {} in lower case, to make it a rule", code(&owner.to_lowercase()));
            let finding = finding.subject(owner).related(*name, "capitals make this a terminal");
            self.reading.report(finding.help(cure));
        }
    }

    /// A `START` that no rule uses and that is more than a word, where there is no `start`.
    pub(super) fn start_in_capitals(&self) -> Option<Span> {
        let definitions = &self.program.definitions;
        let sites = definitions.get("START").filter(|_| !definitions.contains_key("start"))?;
        let definition = self.program.definition(sites[0]);
        let is_word = matches!(definition.body.kind, Kind::String | Kind::Pattern);
        let is_used = self.tokens.iter().any(|&token| self.builder.so_far().name(token) == "START");
        (!is_word && !is_used).then_some(definition.name)
    }

    /// It is no error, since a program may give Lark another start.
    pub(super) fn check_start_in_capitals(&mut self) {
        if let Some(name) = self.start_in_capitals()
            && !self.reading.is_spoilt()
        {
            let message = "there is no rule `start`, since capitals make `START` a terminal";
            let finding = Finding::new(LintCode::UNDEFINED, name, message).subject("start");
            self.reading.report(finding.fix("start").at_most(Severity::Warning).help(START_CURE));
        }
    }
}
