//! Putting the user's text into messages.

use std::borrow::Cow;

use crate::base::limits;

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

/// The first `most` characters, and "…" if there are more.
fn head(text: &str, most: usize) -> (&str, &'static str) {
    text.char_indices().nth(most).map_or((text, ""), |(end, _)| (&text[..end], "…"))
}

/// The text, escaped and cut to a length that suits a message.
pub(crate) fn clipped(text: &str) -> Cow<'_, str> {
    clipped_to(text, limits::QUOTED_CHARS)
}

/// The text, escaped and cut after `most` characters.
pub(crate) fn clipped_to(text: &str, most: usize) -> Cow<'_, str> {
    match head(text, most) {
        (whole, "") => escaped(whole),
        (head, ellipsis) => format!("{}{ellipsis}", escaped(head)).into(),
    }
}

/// The text in backticks, as messages name things.
pub(crate) fn code(text: &str) -> String {
    format!("`{}`", clipped(text))
}

/// A text that a grammar reads, within a message.
pub(crate) fn shown(text: &str) -> String {
    match text {
        "" => "the empty text".into(),
        _ if text.contains('`') => clipped_to(&quoted(text), limits::NAME_CHARS).into(),
        _ => format!("`{}`", clipped_to(text, limits::NAME_CHARS)),
    }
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
    let (head, ellipsis) = head(text, limits::NAME_CHARS);
    head.split_whitespace().collect::<Vec<_>>().join(" ") + ellipsis
}

/// The text in single quotes, as questions take it.
pub(crate) fn quoted(text: &str) -> String {
    format!("'{}'", escaped(&text.replace('\\', "\\\\").replace('\'', "\\'")))
}

/// The character that the text after a backslash spells in such quotes, and the rest of that text.
pub(crate) fn unescape(text: &str) -> Option<(char, &str)> {
    if let Some(braced) = text.strip_prefix("u{") {
        let (digits, rest) = braced.split_once('}')?;
        return Some((char::from_u32(u32::from_str_radix(digits, 16).ok()?)?, rest));
    }
    let character = match text.chars().next()? {
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        sign @ ('\\' | '\'' | '"') => sign,
        _ => return None,
    };
    Some((character, &text[1..]))
}

/// "a → b → c", with the middle of a long path left out.
pub(crate) fn path<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    elided(&Vec::from_iter(names), |name| clipped(name).into(), " → ")
}

/// The items joined, or the first and the last few with a count of those between.
pub(crate) fn elided<T>(items: &[T], show: impl Fn(&T) -> String, separator: &str) -> String {
    const EDGE: usize = 6;
    let between = items.len().saturating_sub(2 * EDGE);
    if between <= 1 {
        return items.iter().map(show).collect::<Vec<_>>().join(separator);
    }
    let mut shown: Vec<String> = items[..EDGE].iter().map(&show).collect();
    shown.push(format!("… {between} more …"));
    shown.extend(items[EDGE + between..].iter().map(&show));
    shown.join(separator)
}

/// The last boundary of a character that is not past `offset`.
pub(crate) fn floor_boundary(text: &str, offset: usize) -> usize {
    (0..=offset.min(text.len())).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0)
}
