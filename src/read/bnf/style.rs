//! Tells from its content which conventions a file of BNF follows.

use super::{Parser, Rule};
use crate::read::notation::rules::sample;

/// The conventions of one file.
#[derive(Clone, Copy)]
pub(in crate::read) struct Style {
    /// How many rules the sample has.
    pub(in crate::read) rules: usize,
    /// Terminals are in quotes, so that every bracket outside them is an operator.
    pub(super) is_quoted: bool,
    /// As in the SQL standards, braces only group, and there is prose between the rules.
    pub(super) is_sql: bool,
    /// Every rule ends in `;`, which is then no terminal.
    pub(super) has_terminators: bool,
}

impl Style {
    /// Reads the text as if it were quoted, and sees how well that fits.
    pub(in crate::read) fn of(text: &str) -> Self {
        let mut rules = 0;
        let mut terminators = 0;
        let mut is_sql = false;
        let mut strings = 0;
        let mut doubtful_strings = 0;
        let mut words = 0;
        let mut strays = 0;
        for tokens in sample::<Parser, _>(Rule::quoted_item, text) {
            let mut is_terminated = false;
            for token in tokens {
                let text = token.as_str();
                match token.as_rule() {
                    Rule::head => rules += 1,
                    // In `" <text> "` the quotes themselves may be the terminals.
                    Rule::string if holds_syntax(text) => doubtful_strings += 1,
                    // Two quotes that are terminals, in different alternatives or around a name.
                    Rule::broken_string if text.contains(['|', '<']) => strays += 2,
                    Rule::string | Rule::broken_string | Rule::escaped_quote => strings += 1,
                    Rule::word => words += 1,
                    Rule::stray | Rule::unclosed => strays += 1,
                    Rule::remark | Rule::dots => is_sql = true,
                    Rule::line_comment => is_sql |= matches!(text, "--p" | "--hr"),
                    _ => {}
                }
                is_terminated = text.trim_end() == ";";
            }
            terminators += usize::from(is_terminated);
        }
        let is_quoted = match strings {
            0 => doubtful_strings > 0 && words + strays == 0,
            _ => strings >= strays,
        };
        Self { rules, is_quoted, is_sql, has_terminators: rules > 1 && terminators == rules }
    }
}

fn holds_syntax(string: &str) -> bool {
    let name = string.split_once('<').map_or("", |(_, after)| after);
    string.contains(" | ") || name.starts_with(char::is_alphanumeric) && name.contains('>')
}
