//! What the server takes from the files around a buffer.

use lsp_server::Notification;
use serde_json::{Value, json};

use super::Editor;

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
