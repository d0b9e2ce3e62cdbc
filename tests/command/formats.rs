//! The output that programs read.

use serde_json::Value;

use crate::support::Folder;
use crate::{read, snapshot, transcript, with_examples};

const FAULTY: (&str, &str) =
    ("a, b: 100%.cfg", "Top -> Itme | Loop\nItem -> 'x'\nLoop -> '[x](y)' Loop\n");

#[test]
fn short_and_github_have_one_line_for_each_diagnostic() {
    let folder = Folder::with(&[FAULTY]);
    snapshot(
        "line_formats",
        transcript(
            &folder,
            &["check . --format short", "check . --format github", "check . --format json"],
        ),
    );
}

#[test]
fn sarif_has_a_rule_a_place_and_related_places_for_each_result() {
    let log: Value =
        serde_json::from_str(&Folder::with(&[FAULTY]).run("check . --format sarif").out).unwrap();
    let run = &log["runs"][0];
    assert!(
        log["version"] == "2.1.0"
            && run["tool"]["driver"]["rules"]
                .as_array()
                .unwrap()
                .iter()
                .any(|rule| rule["id"] == "unproductive")
    );
    snapshot("sarif", format!("{:#}", run["results"]));
}

#[test]
fn every_json_output_fits_its_schema_and_the_schemas_in_docs_are_current() {
    let folder = with_examples();
    folder.write("answer.json", folder.run("live examples/pool.bpp --format json").out);
    let outputs = [
        ("check", vec!["check examples".to_owned()]),
        (
            "info",
            ["pairs.cfg", "imports.y", "mutex.ccs", "kitchen.net"]
                .map(|file| format!("info examples/{file}"))
                .into(),
        ),
        ("sample", vec!["sample examples/imports.y".into()]),
        ("semilinear", vec!["semilinear examples/server.bpp".into()]),
        ("verify", vec!["verify examples/pool.bpp answer.json".into()]),
        (
            "answer",
            crate::docs::help_examples(&folder)
                .into_iter()
                .filter(|words| {
                    matches!(folder.run(words).out.split(':').next(), Some("yes" | "no"))
                })
                .chain(["parse examples/Query.g4 examples/queries gone --tokens --tree --coverage"
                    .into()])
                .collect(),
        ),
    ];
    for (name, commands) in outputs {
        let text = read(format!("docs/schemas/{name}.json"));
        assert_eq!(
            folder.run(&format!("schema {name}")).out,
            text,
            "write it anew with `cfpn schema {name}`"
        );
        let (mut compiler, mut schemas) = (boon::Compiler::new(), boon::Schemas::new());
        compiler.add_resource("urn:schema", serde_json::from_str(&text).unwrap()).unwrap();
        let schema = compiler.compile("urn:schema", &mut schemas).unwrap();
        assert!(
            !commands.is_empty()
                && schemas.validate(&serde_json::json!({ "version": 1 }), schema).is_err()
        );
        for words in commands {
            schemas
                .validate(&folder.json(&words), schema)
                .unwrap_or_else(|error| panic!("{words}: {error:#}"));
        }
    }
}

#[test]
fn counts_in_json_are_exact_up_to_two_to_the_4096() {
    let chain = |length: usize| {
        (0..length).map(|at| format!("v{at} -> v{0} v{0}\n", at + 1)).collect::<String>()
            + &format!("v{length} -> 'a'")
    };
    let info = Folder::with(&[("g.cfg", &chain(4097))]).json("info g.cfg");
    assert_eq!(info["variables"][0]["longest"], "huge");
    assert_eq!(info["variables"][1]["shortest"].as_str().unwrap().len(), 1234);
}

#[test]
fn completions_and_the_manual_know_the_commands() {
    let folder = Folder::with(&[]);
    for words in ["completions bash", "completions zsh", "completions fish", "man"] {
        let text = folder.run(words).out;
        assert!(text.contains("semilinear") && text.contains("stuck"), "{words}");
    }
}

#[test]
fn info_keeps_a_name_that_looks_like_its_own_json() {
    const NAME: &str = r#""variables":[]"#;
    let folder = Folder::with(&[("g.cfg", &format!("<{NAME}> -> B\nB -> 'b'\n"))]);
    let info = folder.json("info g.cfg");
    assert_eq!(info["start"][0], NAME);
    assert_eq!([&info["variables"][0]["name"], &info["variables"][1]["name"]], [NAME, "B"]);
}
