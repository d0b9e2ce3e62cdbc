//! Numbers as XML Schema writes them, with an optional sign and any leading zeros.

/// The digits of an `xsd:nonNegativeInteger`, which may still be too many.
pub(super) fn natural(text: &str) -> Option<&str> {
    let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
    let is_digit =
        |byte: u8| if text.starts_with('-') { byte == b'0' } else { byte.is_ascii_digit() };
    (!digits.is_empty() && digits.bytes().all(is_digit)).then_some(digits)
}

pub(super) fn count(text: &str) -> Option<u64> {
    natural(text)?.parse().ok()
}

/// Whether two settings are the same text, or two spellings of one `xsd:decimal`.
pub(super) fn same(one: &str, other: &str) -> bool {
    one == other || decimal(one).is_some_and(|one| Some(one) == decimal(other))
}

/// Whether it is below zero, and the digits that matter on each side of the point.
fn decimal(text: &str) -> Option<(bool, &str, &str)> {
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
    let mut digits = whole.bytes().chain(fraction.bytes()).peekable();
    if digits.peek().is_none() || !digits.all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let (whole, fraction) = (whole.trim_start_matches('0'), fraction.trim_end_matches('0'));
    let is_zero = whole.is_empty() && fraction.is_empty();
    Some((text.starts_with('-') && !is_zero, whole, fraction))
}
