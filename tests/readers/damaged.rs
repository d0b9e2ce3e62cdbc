//! Files that are empty, cut short or no text at all.

use cfpn::{Document, Options, Question};

use crate::{EXAMPLES, errors};

#[test]
fn an_empty_file_is_an_error_that_says_so() {
    for example in EXAMPLES {
        for text in ["", " \n\t\n", "\u{feff}"] {
            let document = Document::parse(text, example.format).unwrap();
            let errors = errors(&document);
            assert!(
                matches!(&errors[..], [only] if only.contains("empty")),
                "{example:?}: {errors:?}"
            );
            assert!(document.ask(&Question::deadlock()).is_err(), "{example:?}");
        }
    }
}

#[test]
fn a_binary_file_is_refused() {
    for example in EXAMPLES {
        let error = Options::new().parse(example.file, b"PK\x03\x04\x14\0\0\0\x08\0").unwrap_err();
        assert!(error.to_string().contains("it is not text"), "{error}");
    }
}

#[test]
fn noise_without_a_zero_byte_is_an_error() {
    let mut random = fastrand::Rng::with_seed(1);
    for example in EXAMPLES {
        let noise: Vec<u8> = std::iter::repeat_with(|| random.u8(1..)).take(2000).collect();
        let document = Options::new().format(example.format).parse("noise", noise).unwrap();
        assert!(!errors(&document).is_empty(), "{example:?}");
    }
}

#[test]
fn a_file_cut_short_gets_an_answer_or_an_error_within_it() {
    let (mut answered, mut refused) = (0, 0);
    for example in EXAMPLES {
        let text = example.text();
        for end in (1..text.len()).step_by(text.len() / 40) {
            let start = &text[..end];
            let document = Document::parse(start, example.format).unwrap();
            let lines = start.split('\n').count();
            assert!(document.check().unwrap().iter().all(|found| found.line() <= lines), "{start}");
            if document.ask(&Question::deadlock()).is_ok() {
                answered += 1;
            } else {
                assert!(!errors(&document).is_empty(), "{start}");
                refused += 1;
            }
        }
    }
    assert!(answered > 50 && refused > 50, "{answered} answered, {refused} refused");
}
