//! Spots what Grammar-Kit adds to EBNF, outside strings and comments.

use super::{Parser, Rule};
use crate::read::notation::rules::{name_and_sign, sample};

/// Words before the name of a rule. `left`, `inner` and `upper` too often start a name with spaces.
const MODIFIERS: [&str; 4] = ["external", "fake", "meta", "private"];

/// What a rule sets in braces, as in `{pin=1}`. Any other name there may be a slip in plain EBNF.
const ATTRIBUTES: [&str; 9] = [
    "elementType",
    "extends",
    "implements",
    "methods",
    "mixin",
    "name",
    "pin",
    "recoverWhile",
    "rightAssociative",
];

/// The name of the first attribute or `<<call>>`, or else the first modifier.
pub(in crate::read) fn first_construct(text: &str) -> Option<&str> {
    let mut tokens = Vec::new();
    let mut modifier = None;
    for token in sample::<Parser, _>(Rule::iso_item, text).flatten() {
        match token.as_rule() {
            Rule::comment => {}
            // An attribute at the start of a line looks like a rule of ISO's.
            Rule::iso_head => {
                let (name, sign) = name_and_sign(token);
                let first_word = name.split_once(' ').map(|(first, _)| first);
                modifier = modifier
                    .or(first_word.filter(|word| sign == "::=" && MODIFIERS.contains(word)));
                tokens.extend([name, sign]);
            }
            _ => tokens.push(token.as_str()),
        }
    }
    // REx writes `<<` as well, but after its `<?TOKENS?>`.
    let has_calls =
        tokens.windows(2).any(|pair| pair == [">", ">"]) && !text.contains("<?TOKENS?>");
    let construct = tokens.windows(3).find_map(|three| match *three {
        ["{", name, "="] if ATTRIBUTES.contains(&name) => Some(name),
        ["<", "<", name] if has_calls && name.starts_with(char::is_alphabetic) => Some(name),
        _ => None,
    });
    // Where commas part the terms, `meta identifier` is one name.
    construct.or(modifier.filter(|_| !tokens.contains(&",")))
}
