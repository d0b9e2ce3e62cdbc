//! What can be told from a token's text alone.

use std::borrow::Cow;

use crate::base::text::unescape;

const PRIMES: [char; 4] = ['\'', '’', '′', '″'];
pub(super) const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];

/// Bare text with the characters of typeset mathematics replaced by those on a keyboard.
#[inline]
pub(super) fn plain(text: &str) -> Cow<'_, str> {
    if text.is_ascii() { text.into() } else { retyped(text) }
}

#[cold]
fn retyped(text: &str) -> Cow<'_, str> {
    let replacement = |character| match character {
        '’' | '′' => Some("'"),
        '″' => Some("''"),
        '‐'..='—' | '−' => Some("-"),
        '∗' => Some("*"),
        'ˆ' => Some("^"),
        '…' => Some("..."),
        'ɛ' | '𝜀' | '𝜖' => Some("ε"),
        '𝜆' => Some("λ"),
        _ => None,
    };
    if text.chars().all(|character| replacement(character).is_none()) {
        return text.into();
    }
    let mut plain = String::new();
    for character in text.chars() {
        plain.push_str(replacement(character).unwrap_or(character.encode_utf8(&mut [0; 4])));
    }
    plain.into()
}

pub(super) fn is_empty_mark(word: &str) -> bool {
    matches!(word, "ε" | "ϵ" | "λ" | "Λ" | "epsilon" | "%empty")
}

/// Whether an author could have meant the empty word by something that is no mark for it.
pub(super) fn resembles_empty_mark(word: &str) -> bool {
    ["eps", "lambda", "epsilon"].iter().any(|mark| word.eq_ignore_ascii_case(mark))
}

/// The same characters as `letter` in the pest grammar.
pub(super) fn is_letter(character: char) -> bool {
    character.is_alphanumeric() && character != 'ˆ'
        || character == '_'
        || pest::unicode::MARK(character)
}

/// Whether NLTK allows this character in a name.
pub(super) fn is_name_part(character: char) -> bool {
    is_letter(character) || matches!(character, '/' | '^' | '<' | '>' | '-')
}

/// The length in bytes of the primes that `text` starts with.
pub(super) fn primes(text: &str) -> usize {
    text.len() - text.trim_start_matches(PRIMES).len()
}

/// The length in bytes of the name or the one sign that `text` starts with.
pub(super) fn name_or_sign(text: &str) -> usize {
    match text.len() - text.trim_start_matches(is_letter).len() {
        0 => text.chars().next().map_or(0, char::len_utf8),
        letters => letters + primes(&text[letters..]),
    }
}

/// One capital, which digits or primes may follow.
pub(super) fn is_one_capital(name: &str) -> bool {
    let mut characters = name.chars();
    characters.next().is_some_and(char::is_uppercase)
        && characters.all(|character| character.is_numeric() || PRIMES.contains(&character))
}

/// Whether a name has more than one character, its primes aside.
pub(super) fn is_long(name: &str) -> bool {
    name.trim_end_matches(PRIMES).chars().nth(1).is_some()
}

/// NLTK's `[0.25]`.
pub(super) fn is_probability(word: &str) -> bool {
    let inside = word.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
    inside.is_some_and(|number| number.contains('.') && number.parse::<f64>().is_ok())
}

/// The digits of a count such as `^3`.
pub(super) fn digits(count: &str) -> &str {
    count[1..].trim_start()
}

/// The text between a pair of quotes or brackets.
pub(super) fn inside(token: &str) -> &str {
    let mut characters = token.chars();
    characters.next();
    characters.next_back();
    characters.as_str()
}

/// The text with its escapes replaced, or else the first faulty one.
pub(super) fn unescaped(text: &str) -> Result<Cow<'_, str>, &str> {
    if !text.contains('\\') {
        return Ok(text.into());
    }
    let mut done = String::new();
    let mut rest = text;
    while let Some(at) = rest.find('\\') {
        done.push_str(&rest[..at]);
        let escape = &rest[at..];
        let (character, after) = unescape(&escape[1..]).ok_or_else(|| faulty_escape(escape))?;
        done.push(character);
        rest = after;
    }
    Ok((done + rest).into())
}

/// The escape that `text` starts with: up to its closing brace, or else the backslash and its letter.
fn faulty_escape(text: &str) -> &str {
    let brace = text.strip_prefix("\\u{").and_then(|_| text.find('}'));
    &text[..brace.map_or_else(|| text.chars().take(2).map(char::len_utf8).sum(), |at| at + 1)]
}
