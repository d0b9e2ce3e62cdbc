//! What other programs make of the output of `check`.

use serde_json::Value;

use crate::support::Folder;

fn sarif_run(folder: &Folder) -> Value {
    let mut log: Value = serde_json::from_str(&folder.run("check . --format sarif").out).unwrap();
    log["runs"][0].take()
}

#[test]
fn sarif_describes_each_rule_and_spells_no_placeholder() {
    let run = sarif_run(&Folder::with(&[("g.bnf", "<a> ::= <b{0}>\n")]));
    let message = run["results"][0]["message"]["text"].as_str().unwrap();
    assert!(message.contains("b{{0}}"), "{message}");
    for rule in run["tool"]["driver"]["rules"].as_array().unwrap() {
        let [short, full, help] = ["shortDescription", "fullDescription", "help"]
            .map(|key| rule[key]["text"].as_str().unwrap());
        assert!(!short.is_empty() && full.starts_with(short) && full.len() <= 1024, "{rule}");
        for text in [full, help] {
            assert!(!text.replace("{{", "").replace("}}", "").contains(['{', '}']), "{text}");
        }
    }
}

#[test]
fn a_fault_in_a_caal_project_is_placed_in_the_project_file() {
    let project = r#"{
 "title": "\"ccs\": \"P = b.Q;\"",
 "ccs": "* caf\u00e9\r\nP = a.0 \\ {c} + b.Q;\n"
}"#;
    let folder = Folder::with(&[("p.caal", project)]);
    let column = project.lines().nth(2).unwrap().find('Q').unwrap() + 1;
    let printed = |style: &str| folder.run(&format!("check p.caal --format {style}")).out;
    assert!(printed("short").contains(&format!("p.caal:3:{column}: error[undefined]")));
    assert!(printed("github").contains(&format!("::error file=p.caal,line=3,col={column},")));
    for style in ["short", "github", "json", "sarif"] {
        assert!(!printed(style).replace("%23", "#").contains("#ccs"), "{style}");
    }
    assert!(!folder.run("deadlock p.caal --format json").out.contains("#ccs"));
}

#[test]
fn a_directive_in_a_caal_project_is_read_once() {
    let project = r#"{"ccs": "* cfpn: expect not deadlock\nP = a.P;\n", "title": "t"}"#;
    assert_eq!(crate::findings_in("p.caal", project), [""; 0]);
}
