//! Names as users type them, with or without quotes.

use crate::base::text::unescape;

/// A name as a user gave it in a question.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Name {
    pub(crate) text: String,
    pub(crate) quoted: bool,
}

impl Name {
    /// One argument as a name. It is quoted if a quote opens it and only its last character closes that.
    pub(crate) fn parse(text: &str) -> Self {
        match between_quotes(text) {
            Some(inner) => Self { text: unescaped(inner), quoted: true },
            None => Self { text: text.into(), quoted: false },
        }
    }
}

fn between_quotes(text: &str) -> Option<&str> {
    let quote = text.chars().next().filter(|first| matches!(first, '\'' | '"'))?;
    let inner = text[1..].strip_suffix(quote)?;
    let mut characters = inner.chars();
    while let Some(character) = characters.next() {
        if character == quote || character == '\\' && characters.next().is_none() {
            return None;
        }
    }
    Some(inner)
}

fn unescaped(text: &str) -> String {
    let mut plain = String::new();
    let mut rest = text;
    while let Some((before, after)) = rest.split_once('\\') {
        // A backslash that starts no escape stands for itself.
        let (character, following) = unescape(after).unwrap_or(('\\', after));
        plain.push_str(before);
        plain.push(character);
        rest = following;
    }
    plain + rest
}
