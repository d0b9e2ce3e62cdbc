//! The library gives what the command prints.

use cfpn::{Document, ExportFormat, Format, Question, Sampling};
use serde_json::{Value, json};

use crate::{root, with_examples};

fn example(name: &str) -> Document {
    Document::open(root().join("examples").join(name)).unwrap()
}

fn text(value: Option<impl ToString>) -> Value {
    value.map(|value| value.to_string()).into()
}

#[test]
fn info_has_the_rows_of_the_command() {
    let folder = with_examples();
    for file in ["imports.y", "server.bpp", "kitchen.net"] {
        let (info, printed) =
            (example(file).info().unwrap(), folder.json(&format!("info examples/{file}")));
        assert_eq!(serde_json::from_str::<Value>(&info.to_json()).unwrap(), printed);
        let variables = info.variables().iter().map(|row| {
            json!({
                "name": row.name(), "line": row.line(), "productive": row.is_productive(),
                "reachable": row.is_reachable(), "useful": row.is_useful(), "nullable": row.is_nullable(),
                "finite": !row.longest().is_some_and(|longest| longest.is_unbounded()),
                "shortest": text(row.shortest()), "longest": text(row.longest()),
            })
        });
        let processes = info.processes().iter().map(|row| {
            json!({
                "name": row.name(), "line": row.line(), "norm": text(row.norm()),
                "reachable": row.is_reachable(), "bounded": row.is_bounded(),
            })
        });
        let places = info.places().iter().map(|row| {
            json!({
                "name": row.name(), "line": row.line(), "tokens": row.tokens().to_string(),
                "bounded": row.is_bounded(),
            })
        });
        let actions = info.actions().iter().map(
            |row| json!({ "name": row.name(), "line": row.line(), "liveness": row.liveness() }),
        );
        let rows: Vec<Value> = variables.chain(processes).chain(places).chain(actions).collect();
        let tables = ["variables", "processes", "places", "actions", "transitions"];
        let tables = tables.iter().filter_map(|key| printed[key].as_array());
        assert_eq!(rows, tables.flatten().cloned().collect::<Vec<_>>(), "{file}");
    }
    let printed = folder.run("info examples/server.bpp").out;
    assert_eq!(example("server.bpp").info().unwrap().to_string(), printed.trim_end());
}

#[test]
fn samples_sets_and_exports_are_those_of_the_command() {
    let (folder, grammar) = (with_examples(), example("arithmetic.cfg"));
    let printed = |tool: &str, flags: &str| {
        folder.run(&format!("{tool} examples/arithmetic.cfg {flags}")).out
    };
    let samples = grammar.sample(&Sampling::random(4, 7).max_length(9)).unwrap();
    assert_eq!(
        samples.sentences().join("\n") + "\n",
        printed("sample", "-n 4 --seed 7 --max-length 9")
    );
    let sets = grammar.semilinear().unwrap();
    let lines: String = sets.sets().unwrap().iter().map(|set| format!("{set}\n")).collect();
    assert_eq!(lines, printed("semilinear", ""));
    assert_eq!(grammar.export(ExportFormat::Pnml).unwrap(), printed("export", "--to pnml"));
}

#[test]
fn each_constructor_makes_the_question_of_its_words() {
    for (question, words) in [
        (Question::member("a b"), "member 'a b'"),
        (Question::stuck(), "deadlock --stuck"),
        (Question::livelock(["a", "b"]), "livelock a b"),
        (Question::unbounded(["P"]), "unbounded P"),
        (Question::persistent(), "persistent"),
        (Question::fireable("a^2"), "fireable a^2"),
        (Question::equivalent("g.cfg"), "equivalent g.cfg"),
        (Question::included("g.cfg"), "included g.cfg"),
        (Question::fair("weak"), "fair --notion weak"),
        (Question::run("fires(a)"), "run fires(a)"),
        (Question::finite_run("fires(a)"), "run fires(a) --finite"),
    ] {
        assert_eq!(question, words.parse().unwrap());
    }
}

#[test]
fn what_the_command_line_would_refuse_is_an_error() {
    let grammar = Document::parse("S -> a S | b", Format::Cfg).unwrap();
    assert!(grammar.ask(&Question::livelock([""; 0])).is_err());
    assert!(grammar.ask(&Question::unbounded([""; 0])).is_err());
    assert!(grammar.sample(&Sampling::shortest(usize::MAX)).is_err());
    assert!(grammar.sample(&Sampling::random(1, 1).max_length(u64::MAX)).is_err());
}

#[test]
fn a_diagnostic_has_the_json_of_the_command() {
    let mut printed = with_examples().json("check examples/imports.y")["diagnostics"][0].take();
    let own = example("imports.y").check().unwrap()[0].to_json();
    let path = root().join("examples").join("imports.y");
    printed["file"] = json!(path);
    printed["related"].as_array_mut().unwrap().iter_mut().for_each(|own| own["file"] = json!(path));
    assert_eq!(serde_json::from_str::<Value>(&own).unwrap(), printed);
}

#[test]
fn a_name_is_described_at_any_of_its_columns_and_nowhere_else() {
    let grammar = Document::parse("S -> '😀'   Tail\r\nTail -> x", Format::Cfg).unwrap();
    let name = |line, column| grammar.describe(line, column).map(|own| own.name().to_owned());
    for (line, column) in [(1, 12), (1, 15), (2, 1)] {
        assert_eq!(name(line, column).as_deref(), Some("Tail"));
    }
    for (line, column) in [(0, 1), (1, 0), (1, 10), (1, 99), (3, 1), (usize::MAX, usize::MAX)] {
        assert_eq!(name(line, column), None);
    }
}

#[test]
fn two_starts_of_one_text_are_told_apart_in_a_comparison_of_states() {
    let from =
        |start| cfpn::Options::new().start(start).parse("p.bpp", "X = a.X; Y = b.Y;").unwrap();
    let answer = from("X").included_in(&from("Y")).unwrap().to_string();
    assert!(
        answer.contains("`p.bpp` from `X` allows X, and `p.bpp` from `Y` does not"),
        "{answer}"
    );
}
