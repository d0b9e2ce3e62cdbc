//! Finds the pieces of syntax that only one engine has, or that neither takes as they are spelt.

use pest::iterators::Pair;

use super::{Rule, Walk};
use crate::base::text::code;
use crate::read::lark::refusals::By;
use crate::source::Span;

impl Walk<'_> {
    pub(super) fn check_spelling(&mut self, item: &Pair<Rule>) {
        self.check_backslashes(item.as_str());
        for part in item.clone().into_inner().flatten() {
            let (span, text) = (self.span(&part), part.as_str());
            if self.module.extension.is_none() && is_extension(part.as_rule(), text) {
                self.module.extension = text.lines().next().map(|line| self.file.span_of(line));
            }
            match part.as_rule() {
                Rule::name if !text.is_ascii() => {
                    let what = format!("the name {}", code(text));
                    self.refuse(By::Both, span, what, "use only ASCII letters, digits and `_`");
                }
                Rule::operator if text == "?" => self.check_after_question_mark(span),
                Rule::bar => self.check_before_bar(span),
                Rule::extend | Rule::replace => {
                    self.refuse(By::Llguidance, span, code(text), "write one whole definition");
                }
                Rule::declare => {
                    self.refuse(By::Llguidance, span, "`%declare`", "define the terminal")
                }
                Rule::parameters => {
                    self.refuse(By::Llguidance, span, "a template", "write a rule for each use");
                }
                Rule::signed => self.refuse(By::Llguidance, span, "a priority", "remove it"),
                _ => {}
            }
        }
    }

    /// The engines take `?name` for the start of a definition.
    fn check_after_question_mark(&mut self, span: Span) {
        let by = match self.file.text.as_bytes().get(self.file.range(span).end) {
            Some(b'a'..=b'z') => By::Both,
            Some(b'_') => By::Lark,
            _ => return,
        };
        self.refuse(by, span, "a name right after `?`", "put a space between them");
    }

    fn check_before_bar(&mut self, span: Span) {
        let before = self.file.text_before(span).trim_end_matches([' ', '\t']);
        let Some(above) = before.strip_suffix('\n') else { return };
        let line = above.trim_end_matches('\n').rsplit('\n').next().unwrap_or_default().trim();
        if line.is_empty() || line.starts_with('#') || line.starts_with("//") {
            let what = "a `|` below a line that has only a comment or spaces";
            self.refuse(By::Llguidance, span, what, "move the comment to the end of a line");
        }
    }

    fn check_backslashes(&mut self, item: &str) {
        for line in item.lines().map(str::trim_end).filter(|line| line.ends_with('\\')) {
            // A backslash that may be in a comment continues nothing.
            if !line.contains('#') && !line.contains("//") {
                let span = self.file.span_of(&line[line.len() - 1..]);
                self.refuse(By::Llguidance, span, "a `\\` that continues a line", "join the lines");
            }
        }
    }
}

fn is_extension(rule: Rule, text: &str) -> bool {
    match rule {
        Rule::name => text.contains('-'),
        Rule::and
        | Rule::application
        | Rule::attributes
        | Rule::bounds
        | Rule::condition
        | Rule::negation
        | Rule::nested
        | Rule::options
        | Rule::parametric
        | Rule::reference
        | Rule::schema
        | Rule::special
        | Rule::substring => true,
        _ => false,
    }
}
