//! The escapes that several formats have: `\x41`, `\u0041`, `\U00000041`, and those of JSON.

/// How many digits follow `\x`, `\u` or `\U`. `None` for any other letter.
pub(in crate::read) fn hex_digits(letter: char) -> Option<usize> {
    match letter {
        'x' => Some(2),
        'u' => Some(4),
        'U' => Some(8),
        _ => None,
    }
}

/// Takes a number of exactly `length` hexadecimal digits from the front of `rest`.
pub(in crate::read) fn take_hex(rest: &mut &str, length: usize) -> Option<u32> {
    let is_hex = |digits: &str| digits.bytes().all(|digit| digit.is_ascii_hexdigit());
    let (digits, after) = rest.split_at_checked(length).filter(|(digits, _)| is_hex(digits))?;
    *rest = after;
    u32::from_str_radix(digits, 16).ok()
}

/// Takes what follows a backslash in a string of JSON.
pub(in crate::read) fn take_json_escape(rest: &mut &str) -> Option<char> {
    let letter = rest.chars().next()?;
    *rest = &rest[letter.len_utf8()..];
    match letter {
        '"' | '\\' | '/' => Some(letter),
        'b' => Some('\u{8}'),
        'f' => Some('\u{c}'),
        'n' => Some('\n'),
        'r' => Some('\r'),
        't' => Some('\t'),
        'u' => {
            let unit = take_hex(rest, 4)?;
            char::from_u32(unit).or_else(|| {
                *rest = rest.strip_prefix("\\u")?;
                char::decode_utf16([unit, take_hex(rest, 4)?].map(|unit| unit as u16)).next()?.ok()
            })
        }
        _ => None,
    }
}
