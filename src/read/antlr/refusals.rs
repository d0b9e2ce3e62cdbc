//! What ANTLR refuses once it has all the files of a grammar.

use super::Reader;
use super::outline::Kind;
use crate::base::text::code;
use crate::model::{Layer, SymbolKind};
use crate::read::Reading;
use crate::source::SourceFile;
use crate::source::finding::Finding;
use crate::source::lint_code::LintCode;

impl Reader {
    pub(super) fn report_refusals(&self, main: &SourceFile, reading: &mut Reading) {
        if reading.is_spoilt() {
            return reading.findings.retain(Finding::spoils_model);
        }
        self.check_label_names(&mut reading.findings);
        self.check_arguments(&mut reading.findings);
        let mut lacks = Vec::new();
        self.check_lexer_names(main, &mut lacks);
        self.check_operands(&mut lacks);
        self.check_literals(&mut lacks);
        self.check_rules(&mut lacks);
        // A grammar that imports this one may have what it lacks.
        if !lacks.is_empty() && !self.is_imported(main, reading) {
            reading.findings.append(&mut lacks);
        }
        // A vocabulary is a grammar of its own, and is checked as that.
        let is_vocabulary = |span| self.vocabularies.iter().any(|file| file.holds(span));
        reading.findings.retain(|one| !is_vocabulary(one.primary.span));
    }

    fn check_rules(&self, findings: &mut Vec<Finding>) {
        let grammar = self.builder.so_far();
        let rules = grammar.rules.values();
        if let Some(header) = self.header.filter(|header| header.kind == Kind::Combined)
            && !rules.is_empty()
            && rules.iter().all(|rule| rule.layer != Layer::Syntax)
        {
            let finding = Finding::refused(header.name, "this grammar has no parser rules");
            findings.push(finding.help("call it a `lexer grammar`"));
        }
        for (&symbol, &span) in &self.lexical_uses {
            if grammar.kind(symbol) == SymbolKind::Token {
                let name = grammar.name(symbol);
                let message = format!("{} has no rule for a lexer rule to use", code(name));
                findings.push(Finding::new(LintCode::UNDEFINED, span, message).subject(name));
            }
        }
    }
}
