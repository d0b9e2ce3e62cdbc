//! The `$name`s in a rule's code, which ANTLR must resolve.

use pest::iterators::Pair;
use rustc_hash::FxHashMap;

use super::head::Head;
use super::is_token_name;
use super::rules::Walk;
use super::syntax::{self, Rule};
use crate::base::text::code;

/// What every parser rule has.
const PREDEFINED: [&str; 5] = ["ctx", "parser", "start", "stop", "text"];

impl<'i> Walk<'i> {
    /// ANTLR looks for a name in one alternative. This takes any in the rule.
    pub(super) fn check_attributes(&mut self, head: &Head<'i>, definition: Pair<'i, Rule>) {
        // Whether each name is a value by itself. A rule is none.
        let mut names = FxHashMap::from_iter([(head.name, false)]);
        let mut values = Vec::from(PREDEFINED);
        let mut actions = Vec::new();
        for part in definition.into_inner().flatten() {
            let words = syntax::identifiers(part.as_str());
            match part.as_rule() {
                Rule::words | Rule::name => {
                    names.extend(words.map(|one| (one, is_token_name(one))))
                }
                Rule::arguments if self.span(&part) < head.colon => values.extend(words),
                Rule::action => actions.push(part.as_str()),
                _ => {}
            }
        }
        let labels = self.labels.iter().filter(|label| label.is_list || label.rule.is_none());
        names.extend(labels.map(|label| label.name).chain(values).map(|name| (name, true)));

        for (reference, after) in actions.into_iter().flat_map(references) {
            let fault = match names.get(&reference[1..]) {
                _ if after.starts_with("::") => continue,
                _ if self.is_lexical => "cannot stand in a lexer rule",
                None => "names nothing in this rule",
                Some(false) if !after.starts_with('.') => "needs an attribute, such as `.ctx`",
                Some(_) => continue,
            };
            self.refuse(self.file.span_of(reference), format!("{} {fault}", code(reference)));
        }
    }
}

/// Each `$name` outside comments, with the code after it.
fn references(mut code: &str) -> impl Iterator<Item = (&str, &str)> {
    std::iter::from_fn(move || {
        loop {
            let rest = &code[code.find(['$', '\\', '/'])?..];
            let past = |end| rest.split_once(end).map_or("", |(_, after)| after);
            code = match rest.as_bytes() {
                [b'/', b'/', ..] => past("\n"),
                [b'/', b'*', ..] => past("*/"),
                [b'\\', b'$' | b'\\', ..] => &rest[2..],
                [b'$', b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => {
                    code = rest[1..].trim_start_matches(|c: char| c.is_alphanumeric() || c == '_');
                    return Some((&rest[..rest.len() - code.len()], code));
                }
                _ => &rest[1..],
            };
        }
    })
}
