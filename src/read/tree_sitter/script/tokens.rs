//! JavaScript, and so JSON too, cut into tokens: just well enough to find keys, names and strings.

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Word,
    String,
    Pattern,
    Sign,
}

#[derive(Clone, Copy)]
pub(super) struct Token<'a> {
    pub(super) kind: Kind,
    /// Without quotes or slashes, unless nothing is between them.
    pub(super) text: &'a str,
    /// What is between them.
    inside: &'a str,
}

impl Token<'_> {
    pub(super) fn is_sign(&self, sign: &str) -> bool {
        self.kind == Kind::Sign && self.text == sign
    }

    /// What it stands for. The escapes that are not decoded are the same in both languages.
    pub(super) fn value(&self) -> String {
        let mut characters = self.inside.chars();
        let mut value = String::new();
        while let Some(character) = characters.next() {
            match (character, self.kind) {
                ('\\', Kind::String) => match characters.next() {
                    Some(plain @ ('\\' | '"' | '\'' | '`' | '/')) => value.push(plain),
                    other => value.extend([Some('\\'), other].into_iter().flatten()),
                },
                _ => value.push(character),
            }
        }
        value
    }
}

pub(super) fn tokens(text: &str) -> Vec<Token<'_>> {
    let is_in_word = |c: char| c.is_alphanumeric() || c == '_' || c == '$';
    let mut tokens: Vec<Token<'_>> = Vec::new();
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next() {
        if let Some(after) = after_comment(rest) {
            rest = after.trim_start();
            continue;
        }
        let (kind, length) = match first {
            '"' | '\'' | '`' => (Kind::String, quoted_length(rest)),
            '/' if !tokens.last().is_some_and(ends_value) => (Kind::Pattern, quoted_length(rest)),
            _ if is_in_word(first) => {
                (Kind::Word, rest.find(|c| !is_in_word(c)).unwrap_or(rest.len()))
            }
            _ => (Kind::Sign, first.len_utf8()),
        };
        let (whole, after) = rest.split_at(length);
        let inside = match kind {
            Kind::String | Kind::Pattern => whole[1..].strip_suffix(first).unwrap_or(&whole[1..]),
            Kind::Word | Kind::Sign => whole,
        };
        tokens.push(Token { kind, text: if inside.is_empty() { whole } else { inside }, inside });
        rest = after.trim_start();
    }
    tokens
}

fn after_comment(text: &str) -> Option<&str> {
    let after = |(opener, closer)| {
        Some(
            text.strip_prefix::<&str>(opener)?
                .split_once::<&str>(closer)
                .map_or("", |(_, after)| after),
        )
    };
    [("//", "\n"), ("/*", "*/")].into_iter().find_map(after)
}

/// After a value, `/` divides.
fn ends_value(token: &Token<'_>) -> bool {
    match token.kind {
        Kind::Sign => matches!(token.text, ")" | "]"),
        _ => token.text != "return",
    }
}

/// Up to the mark that closes the first, or to the end of the line if that comes sooner.
fn quoted_length(text: &str) -> usize {
    let mark = text.as_bytes()[0];
    let mut bytes = text.bytes().enumerate().skip(1);
    let mut is_in_class = false;
    while let Some((at, byte)) = bytes.next() {
        match byte {
            b'\\' => _ = bytes.next(),
            b'[' | b']' if mark == b'/' => is_in_class = byte == b'[',
            b'\n' if mark != b'`' => return at,
            _ if byte == mark && !is_in_class => return at + 1,
            _ => {}
        }
    }
    text.len()
}
