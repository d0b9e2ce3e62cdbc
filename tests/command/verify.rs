//! Whatever a saved answer claims is checked, or is named as unchecked.

use std::collections::BTreeSet;

use cfpn::{Document, Format, Options, Verdict};
use serde_json::{Value, json};

use crate::support::{Folder, pointers};
use crate::{read, root};

/// The answers of the first release, each with its document, opened under the name that it has there.
fn saved_answers() -> Vec<(Document, Value)> {
    let with_document = |line| {
        let answer: Value = serde_json::from_str(line).unwrap();
        let file = answer["file"].as_str().unwrap();
        let text = std::fs::read(root().join("tests/saved").join(file)).unwrap();
        (Options::new().parse(file, text).unwrap(), answer)
    };
    read("tests/saved/version-1.jsonl").lines().map(with_document).collect()
}

fn cfg(text: &str) -> Document {
    Document::parse(text, Format::Cfg).unwrap()
}

fn ask(document: &Document, words: &str) -> Value {
    serde_json::from_str(&document.ask(&words.parse().unwrap()).unwrap().to_json()).unwrap()
}

fn verdict(document: &Document, answer: &Value) -> Verdict {
    document.verify(&answer.to_string()).unwrap()
}

/// Other values of the same type.
fn forgeries(value: &Value) -> Vec<Value> {
    match value {
        Value::Bool(flag) => vec![json!(!flag)],
        Value::Number(number) => vec![json!(number.as_u64().unwrap() + 1)],
        Value::String(text) => vec![json!(format!("{text}1")), json!(format!("x{text}"))],
        Value::Array(items) => match items.split_first() {
            Some((first, rest)) => {
                vec![json!(rest), items.iter().chain([first]).cloned().collect()]
            }
            None => vec![json!(["x"])],
        },
        Value::Null | Value::Object(_) => Vec::new(),
    }
}

/// Whether the answer is refused, or a field that starts with `path` is named.
fn is_noticed(document: &Document, answer: &Value, path: &str) -> bool {
    document.verification(&answer.to_string()).map_or(true, |found| {
        found.verdict() == Verdict::No || found.unchecked().iter().any(|own| own.starts_with(path))
    })
}

#[test]
fn a_change_to_any_field_is_refused_or_named() {
    let mut forged_fields = BTreeSet::new();
    for (document, honest) in saved_answers() {
        for pointer in pointers(&honest, String::new()) {
            let mut keys = pointer.split('/').skip(1);
            let (field, part) = (keys.next().unwrap_or_default(), keys.next().unwrap_or_default());
            // Another certificate may prove the same, and one certificate may settle two questions.
            if part == "certificate" || ["arguments", "start"].contains(&field) {
                continue;
            }
            for value in forgeries(honest.pointer(&pointer).unwrap()) {
                let mut forged = honest.clone();
                *forged.pointer_mut(&pointer).unwrap() = value;
                if ["evidence", "bounds", "nullable", "stuck"].contains(&field) {
                    assert_eq!(verdict(&document, &forged), Verdict::No, "{pointer} in {forged}");
                }
                assert!(is_noticed(&document, &forged, field), "{pointer} in {forged}");
                forged_fields.insert(if field == "evidence" { part } else { field }.to_owned());
            }
        }
    }
    let all = "answer assumptions bounds file from length locations loop method nullable ordered \
        question run sentence state stuck subject summary total trap version";
    assert_eq!(forged_fields, all.split(' ').map(String::from).collect());
}

#[test]
fn a_claim_that_the_answer_lacked_is_refused() {
    let step = json!([{ "name": "x", "times": "1" }]);
    let claims = json!({ "nullable": ["x"], "bounds": { "x": "1" }, "stuck": true });
    let evidence = json!({
        "subject": "x", "sentence": "x", "length": "1", "total": "1", "run": step, "loop": step,
        "ordered": true, "state": { "x": "1" }, "only_in": "x", "trap": ["x"],
    });
    for (document, honest) in saved_answers() {
        for (pointer, additions) in [("", &claims), ("/evidence", &evidence)] {
            for (key, value) in additions.as_object().unwrap() {
                let mut forged = honest.clone();
                let field = &mut forged.pointer_mut(pointer).unwrap()[key];
                if std::mem::replace(field, value.clone()).is_null() {
                    assert_eq!(verdict(&document, &forged), Verdict::No, "{key} in {forged}");
                }
            }
        }
    }
}

#[test]
fn an_unknown_or_repeated_key_is_noticed_in_every_object() {
    for (document, honest) in saved_answers() {
        for pointer in pointers(&honest, String::new()) {
            let Some(object) = honest.pointer(&pointer).unwrap().as_object() else { continue };
            let mut forged = honest.clone();
            forged.pointer_mut(&pointer).unwrap()["EXTRA"] = "7".into();
            let path = pointer.split('/').nth(1).unwrap_or("EXTRA");
            assert!(is_noticed(&document, &forged, path), "{forged}");
            for (key, value) in object {
                let twice = forged
                    .to_string()
                    .replace(r#""EXTRA":"7""#, &format!("{}:{value}", json!(key)));
                assert!(
                    document.verify(&twice).map_or(true, |found| found == Verdict::No),
                    "{twice}"
                );
            }
        }
    }
}

#[test]
fn of_a_fresh_answer_only_the_method_is_unchecked() {
    let grammar = cfg("S -> a S | Missing | b");
    for words in ["empty", "finite", "nullable", "member 'a b'", "bounded", "terminates"] {
        let found = grammar.verification(&ask(&grammar, words).to_string()).unwrap();
        assert_eq!(
            (found.verdict(), found.unchecked()),
            (Verdict::Yes, &["method".to_owned()][..])
        );
    }
}

#[test]
fn a_certificate_is_held_to_the_arguments_and_the_start() {
    let grammar = cfg("S -> a S | T\nT -> b");
    for (words, pointer, value) in [
        ("finite --only b", "/arguments/only/0", json!("a")),
        ("member 'a b'", "/arguments/counts", json!("a^2 b")),
        ("live S --level 3", "/arguments/level", json!(4)),
        ("terminates", "/arguments/sets", json!(["S"])),
        ("livelock S", "/arguments/actions", json!([])),
        ("finite", "/start", json!(["T"])),
        ("empty", "/question", json!("safe")),
        ("empty", "/answer", json!("yes")),
    ] {
        let mut forged = ask(&grammar, words);
        *forged.pointer_mut(pointer).unwrap() = value;
        assert_eq!(verdict(&grammar, &forged), Verdict::No, "{forged}");
    }
}

#[test]
fn a_start_on_the_command_line_must_be_that_of_the_answer() {
    let folder = Folder::with(&[("g.cfg", "S -> a S | T\nT -> b\nU -> c\n")]);
    for (asked, given, code) in [
        ("--start T", "", 0),
        ("--start T", "--start T", 0),
        ("", "--start S", 0),
        ("--start T --start U", "--start U --start T", 0),
        ("", "--start T", 1),
        ("--start T", "--start U", 1),
        ("--start T --start U", "--start T --start S", 1),
        ("", "--start Missing", 2),
    ] {
        // This certificate holds from every start.
        folder.write(
            "answer.json",
            folder.run(&format!("nullable g.cfg T {asked} --format json")).out,
        );
        assert_eq!(
            folder.run(&format!("verify g.cfg answer.json {given}")).code,
            code,
            "{asked}, {given}"
        );
    }
}

/// The shortest sentence is worked out by brute force, by improving lengths until none changes.
#[test]
fn a_sentence_stays_verified_exactly_while_it_is_a_shortest() {
    let mut dice = fastrand::Rng::with_seed(14);
    let (mut kept, mut lost) = (0, 0);
    for _ in 0..150 {
        // Symbols from 3 are terminals. The first rules give each variable a sentence.
        let mut rules: Vec<(usize, Vec<usize>)> =
            (0..3).map(|own| (own, vec![own + 1, 3, own + 1])).collect();
        let text = |rules: &[(usize, Vec<usize>)]| {
            let line = |(own, body): &(usize, Vec<usize>)| {
                let body: Vec<_> =
                    body.iter().map(|&symbol| ["S", "T", "U", "a"][symbol]).collect();
                format!("{} -> {}\n", ["S", "T", "U"][*own], body.join(" "))
            };
            cfg(&rules.iter().map(line).collect::<String>())
        };
        let mut rule =
            || (dice.usize(..3), (0..dice.usize(1..6)).map(|_| dice.usize(..4)).collect());
        rules.extend([rule(), rule()]);
        let answer = ask(&text(&rules), "empty");
        rules.push(rule());
        let mut lengths = [99, 99, 99, 1];
        for (own, body) in rules.iter().cycle().take(4 * rules.len()) {
            lengths[*own] =
                lengths[*own].min(body.iter().map(|&symbol| lengths[symbol]).sum::<usize>());
        }
        let is_shortest = answer["evidence"]["length"].as_str() == Some(&lengths[0].to_string());
        assert_eq!(verdict(&text(&rules), &answer) == Verdict::Yes, is_shortest, "{rules:?}");
        *(if is_shortest { &mut kept } else { &mut lost }) += 1;
    }
    assert!(kept > 20 && lost > 20, "{kept} and {lost}");
}

#[test]
fn a_sentence_must_come_from_the_whole_certificate() {
    let grammar = cfg("S -> a T\nT -> b");
    let mut split = ask(&grammar, "member 'a b'");
    split["evidence"]["certificate"] = json!([{ "run": [[0, "1"]] }, { "run": [[1, "1"]] }]);
    assert_eq!(verdict(&grammar, &split), Verdict::Yes);
    split["evidence"]["sentence"] = "a T".into();
    assert_eq!(verdict(&grammar, &split), Verdict::No);

    let grammar = cfg("S -> a");
    let mut unspelt = ask(&grammar, "empty");
    unspelt["evidence"]["certificate"] = json!([{ "run": [[0, "1"]] }]);
    unspelt["evidence"]["sentence"] = "S".into();
    assert_eq!(verdict(&grammar, &unspelt), Verdict::No);
}

#[test]
fn the_digits_of_a_huge_count_are_named_as_unchecked() {
    let chain: String = (0..4097).map(|at| format!("v{at} -> v{0} v{0}\n", at + 1)).collect();
    let grammar = cfg(&(chain + "v4097 -> 'a'"));
    let mut forged = ask(&grammar, "finite");
    forged["evidence"]["length"] = "9".repeat(1300).into();
    assert_eq!(
        grammar.verification(&forged.to_string()).unwrap().unchecked(),
        ["method", "evidence.length"]
    );
}

#[test]
fn both_outputs_name_what_is_unchecked_and_what_is_assumed() {
    let folder = Folder::with(&[("g.cfg", "S -> Missing 'x'\n")]);
    let mut forged = folder.json("empty g.cfg");
    let assumptions = std::mem::replace(&mut forged["assumptions"], json!([]));
    forged["summary"] = "the language has a sentence".into();
    forged["reason"] = "none".into();
    forged["evidence"]["note\u{1b}"] = true.into();
    folder.write("answer.json", forged.to_string());
    let unchecked = ["method", "summary", "assumptions", "evidence.note\u{1b}", "reason"];
    assert_eq!(
        folder.json("verify g.cfg answer.json"),
        json!({ "version": 1, "verified": true, "reason": null, "unchecked": unchecked, "assumptions": assumptions })
    );
    let shown = folder.run("verify g.cfg answer.json");
    let line =
        r" = not checked: `method`, `summary`, `assumptions`, `evidence.note\u{1b}`, `reason`";
    assert!(
        shown.code == 0 && shown.out.contains(line) && shown.out.contains("assuming: `Missing`"),
        "{}",
        shown.out
    );
}

#[test]
fn an_answer_with_no_certificate_is_unchecked_throughout() {
    let grammar = cfg("S -> a");
    let json = grammar.equivalent_to(&grammar).unwrap().to_json();
    let found = grammar.verification(&json).unwrap();
    assert_eq!(found.verdict(), Verdict::Unknown);
    assert!(found.unchecked().contains(&"answer".into()), "{found}");
    let forged = json.replace(r#""evidence":{}"#, r#""evidence":{"certificate":[]}"#);
    assert_eq!(grammar.verify(&forged).unwrap(), Verdict::No);
}

#[test]
fn a_name_of_two_symbols_has_a_bound_only_if_they_agree() {
    let antlr = |rule: &str| Document::parse(&format!("grammar G; {rule}"), Format::Antlr).unwrap();
    assert_eq!(ask(&antlr("s : '.' . ;"), "bounded")["bounds"]["."], "1");
    let grammar = antlr("s : '.' '.' . ;");
    let answer = ask(&grammar, "bounded");
    assert_eq!(answer["bounds"].get("."), Some(&Value::Null));
    assert_eq!(verdict(&grammar, &answer), Verdict::Yes);
    for bound in ["1", "2"] {
        let mut forged = answer.clone();
        forged["bounds"]["."] = bound.into();
        assert_eq!(verdict(&grammar, &forged), Verdict::No);
    }
}
