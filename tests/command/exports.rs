//! Exported nets give the same answers, and pictures keep the user's text as text.

use quick_xml::events::Event;

use crate::support::Folder;
use crate::with_examples;

/// Names that each target must escape, or that clash once it has.
const AWKWARD: &str = "pl {a b} (2)\npl a_b\npl {<&\"'>} (1)\npl PLACE\npl {tr}\npl {1\\}\\\\}\n\
                       tr {a b} {a b} -> a_b*3 PLACE\ntr {x;y} {<&\"'>} -> {tr} {1\\}\\\\}\ntr {x:y} {tr} -> {<&\"'>}\n";

/// What `info` says of a net, with no names or lines.
fn verdicts(folder: &Folder, file: &str) -> serde_json::Value {
    let info = folder.json(&format!("info {file}"));
    let column = |rows: &str, key: &str| {
        info[rows].as_array().unwrap().iter().map(|row| row[key].clone()).collect::<Vec<_>>()
    };
    let whole = ["classes", "deadlock", "terminates", "bounded", "safe", "live"]
        .map(|key| info[key].clone());
    serde_json::json!([
        whole,
        column("places", "bounded"),
        column("places", "tokens"),
        column("transitions", "liveness")
    ])
}

#[test]
fn a_net_is_the_same_after_a_trip_through_each_format() {
    let folder = with_examples();
    folder.write("awkward.tina", AWKWARD);
    for source in [
        "awkward.tina",
        "examples/kitchen.net",
        "examples/helpdesk.pnml",
        "examples/connections.lola",
        "examples/water.cg",
    ] {
        for target in ["pnml", "tina", "lola"] {
            let copy = format!("copy.{target}");
            folder.write(&copy, folder.run(&format!("export {source} --to {target}")).out);
            assert_eq!(verdicts(&folder, &copy), verdicts(&folder, source), "{source} as {target}");
        }
    }
}

#[test]
fn processes_and_grammars_export_with_their_answers() {
    let folder = with_examples();
    for source in [
        "server.bpp",
        "pool.bpp",
        "philosophers.ccs",
        "mutex.ccs",
        "arithmetic.cfg",
        "endpoint.abnf",
        "Query.g4",
    ] {
        for target in ["pnml", "tina", "lola"] {
            folder.write(
                format!("copy.{target}"),
                folder.run(&format!("export examples/{source} --to {target}")).out,
            );
            for question in ["deadlock", "terminates", "safe"] {
                let [own, copied] = [format!("examples/{source}"), format!("copy.{target}")]
                    .map(|file| folder.run(&format!("{question} {file}")).code);
                assert_eq!(own, copied, "{question} of {source} as {target}");
            }
        }
    }
}

#[test]
fn the_language_of_the_commutative_grammar_is_the_set_of_states() {
    let folder = with_examples();
    folder.write("awkward.tina", AWKWARD);
    for source in ["examples/server.bpp", "examples/pool.bpp", "examples/water.cg", "awkward.tina"]
    {
        folder.write("copy.cg", folder.run(&format!("export {source} --to cg")).out);
        let question = if source.ends_with(".cg") {
            "member copy.cg 'H2^2 O2 H2O^2'".into()
        } else {
            format!("equivalent {source} copy.cg")
        };
        assert_eq!(folder.run(&question).code, 0, "{question} on {source}");
    }
}

/// The text in an SVG file, which must be well formed.
fn text_of(svg: &str) -> String {
    let (mut reader, mut text) = (quick_xml::Reader::from_str(svg), String::new());
    loop {
        match reader.read_event().unwrap() {
            Event::Eof => return text,
            Event::Text(piece) => text += &piece,
            Event::GeneralRef(name) => {
                text += quick_xml::escape::resolve_predefined_entity(&name).unwrap()
            }
            _ => {}
        }
    }
}

#[test]
fn pictures_show_names_as_they_are() {
    let folder = Folder::with(&[("awkward.tina", AWKWARD)]);
    assert!(text_of(&folder.run("export awkward.tina --to svg").out).contains("<&\"'>"));
    let dot = folder.run("export awkward.tina --to dot").out;
    assert!(dot.contains(r#"label="<&amp;\"'>\n●""#) && dot.contains(r#"label="1}\\""#), "{dot}");
}

#[test]
fn a_picture_of_a_large_net_is_cut_down_to_the_evidence() {
    let ring: String = (0..300).map(|at| format!("P{at} = a{at}.P{};\n", (at + 1) % 300)).collect();
    let folder = Folder::with(&[("ring.bpp", &ring.replace("P5 = ", "P5 = quit.0 + "))]);
    assert_eq!(folder.run("deadlock ring.bpp --picture out.svg").code, 0);
    let text = text_of(&std::fs::read_to_string(folder.path("out.svg")).unwrap());
    assert!(
        text.contains("quit") && text.contains("of 601 nodes") && !text.contains("a150"),
        "{text}"
    );
}

#[test]
fn a_picture_never_replaces_a_source_file() {
    let folder = Folder::with(&[("p.bpp", "P = a.0;\n"), ("odd.svg", "P = a.0;\n")]);
    for words in [
        "deadlock p.bpp --picture p.bpp",
        "deadlock odd.svg --from bpp --picture ./odd.svg",
        "deadlock p.bpp --picture no/such.svg",
    ] {
        assert_eq!(folder.run(words).code, 2, "{words}");
    }
    assert_eq!(
        ["p.bpp", "odd.svg"].map(|name| std::fs::read_to_string(folder.path(name)).unwrap()),
        ["P = a.0;\n"; 2]
    );
}
