//! Any bytes are read, checked and questioned with no panic, no hang and no refuted answer.

#![no_main]

use std::sync::LazyLock;
use std::time::Duration;

use cfpn::{Options, Question, Verdict};

/// Short, because the readers are the target and a search would take all the time.
const SEARCH: Duration = Duration::from_millis(5);

/// Without a format the content decides, which puts detection to the test.
static OPTIONS: LazyLock<Options> = LazyLock::new(|| match std::env::var("CFPN_FORMAT") {
    Ok(name) => {
        Options::new().format(name.parse().expect("CFPN_FORMAT is a name that `--from` takes"))
    }
    Err(_) => Options::new(),
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(document) = OPTIONS.parse("input", bytes) else { return };
    // Displaying a diagnostic looks up its span, which must lie on characters of the file.
    for diagnostic in document.check().expect("no start was asked for") {
        assert!(!diagnostic.to_string().contains('\n'), "a diagnostic displays as one line");
    }
    for question in [Question::finite(), Question::deadlock()] {
        if let Ok(answer) = document.ask_within(&question, SEARCH) {
            let verdict = document.verify(&answer.to_json()).expect("an answer reads back");
            assert_ne!(verdict, Verdict::No, "the checker refutes {answer}");
            assert!(!answer.to_string().is_empty());
        }
    }
});
