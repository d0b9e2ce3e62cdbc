//! Bytes as editors save them, to one form of text.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::SourceError;

/// Decodes UTF-8, UTF-16 or Windows-1252, drops a byte-order mark and turns line breaks into `\n`.
pub(super) fn decode(mut bytes: Vec<u8>) -> Result<String, SourceError> {
    let (encoding, mark) = Encoding::for_bom(&bytes).unwrap_or_else(|| (unmarked(&bytes), 0));
    bytes.drain(..mark);
    let text = if encoding == UTF_8 {
        String::from_utf8(bytes).unwrap_or_else(|not_utf8| {
            WINDOWS_1252.decode_without_bom_handling(not_utf8.as_bytes()).0.into_owned()
        })
    } else {
        encoding.decode_without_bom_handling(&bytes).0.into_owned()
    };
    if let Some(offset) = memchr::memchr(0, text.as_bytes()) {
        return Err(SourceError::Binary { offset });
    }
    if memchr::memchr(b'\r', text.as_bytes()).is_none() {
        return Ok(text);
    }
    Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
}

/// UTF-16 without a mark shows in its zeros: they fill one half of most pairs of bytes.
fn unmarked(bytes: &[u8]) -> &'static Encoding {
    let pairs = bytes.chunks_exact(2).take(256);
    let zeros = |half: usize| pairs.clone().filter(|pair| pair[half] == 0).count();
    match (zeros(0), zeros(1)) {
        (0, odd) if odd * 2 > pairs.len() => UTF_16LE,
        (even, 0) if even * 2 > pairs.len() => UTF_16BE,
        _ => UTF_8,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_way_of_saving_gives_the_same_text() {
        let text = "S -> é\nT -> b\n";
        let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        for saved in [
            [b"\xEF\xBB\xBF", text.as_bytes()].concat(),
            [b"\xFF\xFE", &little[..]].concat(),
            [b"\xFE\xFF", &big[..]].concat(),
            little,
            big,
            b"S -> \xE9\r\nT -> b\r".to_vec(),
        ] {
            assert_eq!(decode(saved).unwrap(), text);
        }
    }

    #[test]
    fn binary_is_refused() {
        let result = decode(b"\x7fELF\x02\x01\x01\0\0\0".to_vec());
        assert!(matches!(result, Err(SourceError::Binary { offset: 7 })));
    }
}
