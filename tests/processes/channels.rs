//! Fairness to the handshakes on each channel.

use cfpn::{Document, Format, Question, Verdict};
use fastrand::Rng;
use serde_json::Value;

use crate::support::AMPLE_STEPS;

const JOB: &str =
    "Job = poll.Job + stop.0; Boss = 'poll.Boss + 'stop.0; init (Job | Boss) \\ {poll, stop};";

fn verdict(document: &Document, question: &str) -> Verdict {
    let answer = document.ask_within_steps(&question.parse().unwrap(), AMPLE_STEPS).unwrap();
    let json = answer.to_json();
    assert!(!json.contains("\"certificate\"") || document.verify(&json).unwrap() == Verdict::Yes);
    answer.verdict()
}

/// Beside a partner that offers everything, each handshake is the action that it would be alone.
#[test]
fn by_channel_a_hidden_action_is_owed_what_a_visible_one_is() {
    let mut differences = 0;
    for seed in 0..60 {
        let mut rng = Rng::with_seed(seed);
        let mut text = String::new();
        // The ring makes every definition reachable.
        for state in 0..3 {
            let mut action = || ["a", "b", "c"][rng.usize(..3)];
            let [first, second] = [action(), action()];
            let next = ["P0", "P1", "P2", "0"][rng.usize(..4)];
            text += &format!("P{state} = {first}.P{} + {second}.{next};", (state + 1) % 3);
        }
        let visible = Document::parse(&format!("{text} init P0;"), Format::Ccs).unwrap();
        text += "All = 'a.All + 'b.All + 'c.All; init (P0 | All) \\ {a, b, c};";
        let hidden = Document::parse(&text, Format::Ccs).unwrap();
        for notion in ["weak", "strong", "impartial", "equal"] {
            let question = format!("fair --notion {notion}");
            let expected = verdict(&visible, &question);
            assert_eq!(
                verdict(&hidden, &format!("{question} --by-channel")),
                expected,
                "{notion} {text}"
            );
            differences += usize::from(verdict(&hidden, &question) != expected);
        }
    }
    assert!(differences > 10, "{differences}");
}

#[test]
fn a_set_can_name_a_channel() {
    let job = Document::parse(JOB, Format::Ccs).unwrap();
    assert_eq!(verdict(&job, "terminates --assuming weak"), Verdict::No);
    assert_eq!(verdict(&job, "terminates --assuming weak --by-channel"), Verdict::Yes);
    for (set, holds) in [("poll", Verdict::Yes), ("'tau(stop)'", Verdict::No)] {
        assert_eq!(verdict(&job, &format!("fair --notion t2 --set {set} --by-channel")), holds);
    }
    let error = job.ask(&"fair --notion t2 --set poll".parse().unwrap()).unwrap_err();
    assert!(error.to_string().contains("--by-channel"));
    let error = job.ask(&"fair --notion t2 --set tau --by-channel".parse().unwrap()).unwrap_err();
    assert!(error.to_string().contains("name its channel"));
}

#[test]
fn by_channel_tau_is_what_is_no_handshake() {
    let text = r"A = tau.0 + 'x.A; B = x.B; init (A | B) \ {x};";
    let document = Document::parse(text, Format::Ccs).unwrap();
    assert_eq!(verdict(&document, "fair --notion t2 --set tau"), Verdict::Yes);
    assert_eq!(verdict(&document, "fair --notion t2 --set tau --by-channel"), Verdict::No);
}

#[test]
fn nothing_is_owed_to_the_channel_of_an_unused_definition() {
    let text = r"A = 'y.A; B = y.B; Unused = ('y.0 | y.Unused) \ {y}; init (A | B) \ {y};";
    let document = Document::parse(text, Format::Ccs).unwrap();
    for notion in ["impartial", "t3 --set 'tau(y)'", "t3-prime --set y"] {
        let question = format!("fair --by-channel --notion {notion}");
        assert_eq!(verdict(&document, &question), Verdict::Yes, "{notion}");
    }
}

#[test]
fn a_saved_handshake_is_a_tau_with_its_channel() {
    let job = Document::parse(JOB, Format::Ccs).unwrap();
    let json = job.ask(&Question::deadlock()).unwrap().to_json();
    let step = &serde_json::from_str::<Value>(&json).unwrap()["evidence"]["run"][0];
    assert_eq!([&step["name"], &step["channel"]], ["tau", "stop"]);
    let with = |channel| job.verify(&json.replace(r#""channel":"stop","#, channel)).unwrap();
    assert_eq!([with(""), with(r#""channel":"poll","#)], [Verdict::Yes, Verdict::No]);
}
