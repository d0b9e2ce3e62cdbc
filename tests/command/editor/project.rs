//! What the server takes from the files around a buffer.

use lsp_server::Notification;
use serde_json::{Value, json};

use super::{Editor, range};
use crate::scripts::{SCRIPT, generated};

impl Editor {
    /// Saves a configuration, tells of it, and returns the new diagnostics.
    fn configure(&mut self, text: &str) -> Value {
        self.folder.write("cfpn.toml", text);
        let changes = json!({ "changes": [{ "uri": self.uri_of("cfpn.toml"), "type": 2 }] });
        self.send(Notification::new("workspace/didChangeWatchedFiles".into(), changes));
        self.receive()["params"]["diagnostics"].clone()
    }
}

#[test]
fn a_change_to_the_configuration_is_noticed() {
    let (mut editor, before) = Editor::open("g.cfg", "S -> 'a'\nOld -> 'b' 'b'\n");
    assert_eq!(before[0]["severity"], 2);
    assert_eq!(editor.configure("lints.unreachable = 'deny'")[0]["severity"], 1);
    assert_eq!(editor.configure("[[files]]\nglob = '*'\nstart = ['S', 'Old']"), json!([]));
    let faulty = editor.configure("lints.unreachabel = 'deny'")[0]["message"].to_string();
    assert!(faulty.contains("cfpn.toml:1:7") && faulty.contains("`unreachable`"), "{faulty}");
    assert_eq!(editor.configure("exclude = '*.cfg'"), json!([]));
    editor.leave();
}

#[test]
fn a_document_has_its_diagnostics_hovers_and_fixes_in_place() {
    let text = "Text\n\n> ```abnf\n> top = item / item\n> item = \"é\"\n> ```\n";
    let (mut editor, diagnostics) = Editor::open("a.md", text);
    assert_eq!(diagnostics[0]["range"], range(3, 15, 19));
    assert_eq!(editor.at("definition", 3, 9)[0]["range"], range(4, 2, 6));
    assert_eq!(editor.at("codeAction", 3, 16).as_array().unwrap().len(), 1);
    assert_eq!(editor.change(json!({ "text": "Only text\n" })), json!([]));
    editor.leave();
}

#[test]
fn a_generated_grammar_keeps_its_diagnostics_and_links_them_to_the_script() {
    let mut editor = Editor::start(json!({}));
    let json = generated();
    editor.folder.write("grammar.js", format!("// cfpn: allow duplicate\n{SCRIPT}"));
    editor.folder.write("src/grammar.json", &json);
    let diagnostics = editor.switch_to("src/grammar.json", &json);
    let line = json.lines().position(|line| line.contains("itme")).unwrap();
    assert_eq!(diagnostics[0]["range"]["start"]["line"], line);
    let origin = &diagnostics[0]["relatedInformation"][0]["location"];
    assert_eq!(
        [&origin["uri"], &origin["range"]],
        [&json!(editor.uri_of("grammar.js")), &range(6, 34, 38)]
    );
    assert!(diagnostics.as_array().unwrap().iter().all(|own| own["code"] != "duplicate"));
    editor.leave();
}
