//! Putting the user's text into messages.

use std::borrow::Cow;

use crate::count::Count;
use crate::limits;

/// Whether a character would move the cursor, start an escape sequence or reorder the line.
pub(crate) fn is_disruptive(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// The text with its disruptive characters written as escapes.
pub(crate) fn escaped(text: &str) -> Cow<'_, str> {
    if !text.contains(is_disruptive) {
        return text.into();
    }
    let mut safe = String::new();
    for character in text.chars() {
        if is_disruptive(character) {
            safe.extend(character.escape_default());
        } else {
            safe.push(character);
        }
    }
    safe.into()
}

/// The text, escaped and cut to a length that suits a message.
pub(crate) fn clipped(text: &str) -> Cow<'_, str> {
    match text.char_indices().nth(limits::QUOTED_CHARS) {
        Some((end, _)) => format!("{}…", escaped(&text[..end])).into(),
        None => escaped(text),
    }
}

/// The text in backticks, as messages name things.
pub(crate) fn code(text: &str) -> String {
    format!("`{}`", clipped(text))
}

/// "a, b and c", with `conjunction` for "and". A long list ends by counting the rest.
pub(crate) fn listed(items: impl IntoIterator<Item = String>, conjunction: &str) -> String {
    const SHOWN: usize = 8;
    let mut items = items.into_iter();
    let mut shown: Vec<String> = items.by_ref().take(SHOWN).collect();
    match items.count() {
        0 => {}
        rest => shown.push(format!("{rest} more")),
    }
    match shown.pop() {
        Some(last) if !shown.is_empty() => format!("{} {conjunction} {last}", shown.join(", ")),
        last => last.unwrap_or_default(),
    }
}

/// Source text as a name: on one line, and cut where it is too long to be one.
pub(crate) fn shortened(text: &str) -> String {
    let mut name = String::new();
    let head = text.char_indices().nth(limits::NAME_CHARS).map_or(text, |(end, _)| &text[..end]);
    for word in head.split_whitespace() {
        name.extend([if name.is_empty() { "" } else { " " }, word]);
    }
    name + if head.len() < text.len() { "…" } else { "" }
}

/// The text in single quotes, as questions take it.
pub(crate) fn quoted(text: &str) -> String {
    format!("'{}'", escaped(&text.replace('\\', "\\\\").replace('\'', "\\'")))
}

/// "a → b → c", with the middle of a long path left out.
pub(crate) fn path<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    elided(names.into_iter().collect(), |name| clipped(name).into(), " → ")
}

/// The items joined, or the first and the last few with a count of those between.
pub(crate) fn elided<T>(items: Vec<T>, show: impl Fn(&T) -> String, separator: &str) -> String {
    const EDGE: usize = 6;
    let between = items.len().saturating_sub(2 * EDGE);
    let mut shown: Vec<String> =
        items.iter().take(if between > 1 { EDGE } else { usize::MAX }).map(&show).collect();
    if between > 1 {
        shown.push(format!("… {between} more …"));
        shown.extend(items[EDGE + between..].iter().map(&show));
    }
    shown.join(separator)
}

/// "1 token", "2 tokens".
pub(crate) fn counted(count: &Count, noun: &str) -> String {
    format!("{} {noun}{}", count.brief(), if *count == 1.into() { "" } else { "s" })
}
