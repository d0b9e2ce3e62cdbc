//! How an editor saves a file changes nothing.

use cfpn::{Format, Options};

use crate::{EXAMPLES, Example, errors, findings};

/// The example with a name that ASCII lacks, and Windows-1252 has.
fn accented(example: Example) -> String {
    example.text().replace(example.name, &format!("{}é", example.name))
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn encodings_and_line_breaks_change_nothing() {
    for example in EXAMPLES {
        let text = accented(example);
        let marked = format!("\u{feff}{text}");
        let expected = findings(&example.open(&*text));
        for (way, bytes) in [
            ("UTF-8 with a mark", marked.clone().into()),
            ("UTF-16 LE", utf16(&marked, u16::to_le_bytes)),
            ("UTF-16 BE", utf16(&marked, u16::to_be_bytes)),
            ("UTF-16 without a mark", utf16(&text, u16::to_le_bytes)),
            ("Windows-1252", text.chars().map(|c| u8::try_from(c).unwrap()).collect()),
            ("CRLF", text.replace('\n', "\r\n").into()),
            ("CR", text.replace('\n', "\r").into()),
            ("tabs", text.replace("  ", "\t\t").into()),
            ("blanks at the ends of lines", text.replace('\n', " \t\n").into()),
            ("no last line break", text.trim_end().into()),
        ] {
            assert_eq!(findings(&example.open(bytes)), expected, "{} with {way}", example.file);
        }
    }
}

#[test]
fn the_name_of_a_file_changes_nothing() {
    for example in EXAMPLES {
        let text = example.text();
        let expected = findings(&example.open(&*text));
        for path in [example.file.to_uppercase(), format!("übung 2/文法 {}", example.file)] {
            let document = Options::new().parse(&path, &*text).unwrap();
            assert_eq!(findings(&document), expected, "{path}");
        }
    }
}

#[test]
fn names_may_be_in_any_script() {
    for example in EXAMPLES {
        for ending in ["é", "ж", "語"] {
            let name = format!("{}{ending}", example.name);
            let text = example.text().replace(example.name, &name);
            assert!(text.matches(&name).count() > 1, "{example:?}");
            let mut errors = errors(&example.open(text));
            // These engines take only ASCII.
            let is_strict = matches!(
                example.format,
                Format::Bison | Format::Gbnf | Format::Lark | Format::Pest
            );
            errors.retain(|error| !is_strict || !error.starts_with("refused"));
            assert_eq!(errors, [""; 0], "{name} in {}", example.file);
        }
    }
}
