//! The escapes `\x41`, `\u0041` and `\U00000041`, which patterns, Lark's strings and GBNF all have.

/// How many digits follow the letter of such an escape. `None` for any other letter.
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
