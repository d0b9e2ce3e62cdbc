//! Holds the answers about grammars against sentences that are enumerated from the definitions.

mod comparison;
mod counting;
mod grammar;
mod language;
mod oracle;
mod solver;
#[path = "../support/mod.rs"]
mod support;

use cfpn::{Answer, Document, Verdict};

use support::AMPLE_STEPS;

/// Asks a question, and checks that its certificate, if it has one, proves it and not its opposite.
fn ask(document: &Document, words: &str) -> (bool, serde_json::Value) {
    let answer: Answer = document.ask_within_steps(&words.parse().unwrap(), AMPLE_STEPS).unwrap();
    assert_ne!(answer.verdict(), Verdict::Unknown, "{words}");
    let (holds, json) = (answer.verdict() == Verdict::Yes, answer.to_json());
    let saved: serde_json::Value = serde_json::from_str(&json).unwrap();
    if holds || saved["method"] == "communication-free" {
        assert_eq!(document.verify(&json).unwrap(), Verdict::Yes, "{json}");
        let mut flipped = saved.clone();
        flipped["answer"] = if holds { "no" } else { "yes" }.into();
        assert_eq!(document.verify(&flipped.to_string()).unwrap(), Verdict::No, "{json}");
    }
    (holds, saved)
}

/// Counts the outcomes of a property test, which shows little unless both are common.
#[derive(Default)]
struct Mix([usize; 2]);

impl Mix {
    fn add(&mut self, outcome: bool) {
        self.0[usize::from(outcome)] += 1;
    }

    fn assert_mixed(&self) {
        assert!(
            self.0.iter().all(|&count| count * 25 > self.0[0] + self.0[1]),
            "a poor mix: {:?}",
            self.0
        );
    }
}
