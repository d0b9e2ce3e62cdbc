//! Tests that are kept in the grammar.

use serde_json::json;

use super::field_of_each;
use crate::support::Folder;

#[test]
fn each_input_of_a_line_is_held_to_it() {
    let grammar = "S -> a S b | C\nC -> c\n\
        # cfpn: expect parse --text 'a c b' good\n\
        # cfpn: expect not parse --text '' bad\n\
        # cfpn: expect not parse --text acb --start C\n\
        # cfpn: expect parse good bad\n\
        # cfpn: expect not parse --text ac --text c\n\
        # cfpn: expect not parse bad gone\n\
        # cfpn: expect not parse -\n\
        # cfpn: expect parse\n";
    let folder = Folder::with(&[
        ("sub/g.cfg", grammar),
        ("sub/good/1", "c"),
        ("sub/bad/1", "a\nc c"),
        ("sub/bad/2", "b"),
    ]);
    let found = &folder.json("check sub/g.cfg")["diagnostics"];
    assert_eq!(field_of_each(found, "line"), json!([6, 7, 8, 9, 10]));
    let notes = found[0]["notes"].to_string().replace(r"\\", "/");
    assert_eq!(notes, r#"["at sub/bad/1:2:3","it also fails at sub/bad/2:1:1"]"#);
    assert_eq!(field_of_each(&found[0]["related"], "column"), json!([10]));
    assert_eq!(found[1]["notes"], json!(["at text#2"]));
    assert!(found[2]["label"].as_str().unwrap().contains("gone"));
}
