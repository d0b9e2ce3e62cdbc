//! Tells by how they open the files of tools that use `.bnf` for languages of their own.

pub(in crate::read) const GRAMMAR_KIT: &str = "Grammar-Kit";

/// Each tool with what its files open with. Grammar-Kit puts its attributes first, in braces.
const OPENINGS: [(&str, &str); 2] = [(GRAMMAR_KIT, "{"), ("a speech recogniser", "#BNF+")];

/// The tool that a text is for, and the slice that gives it away.
pub(in crate::read) fn tool_by_opening(text: &str) -> Option<(&'static str, &str)> {
    let opening = after_comments(text);
    let (tool, sign) = OPENINGS.into_iter().find(|(_, sign)| opening.starts_with(sign))?;
    Some((tool, &opening[..sign.len()]))
}

fn after_comments(mut text: &str) -> &str {
    loop {
        text = text.trim_start();
        let comment = |(open, close)| text.strip_prefix(open)?.split_once(close);
        match [("/*", "*/"), ("//", "\n")].into_iter().find_map(comment) {
            Some((_, after)) => text = after,
            None => return text,
        }
    }
}
