//! The language server, as a process, over its protocol.

use std::io::BufReader;
use std::process::{Child, ChildStdout, Stdio};

use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};

use crate::support::Folder;

struct Editor {
    folder: Folder,
    server: Child,
    replies: BufReader<ChildStdout>,
    uri: String,
}

impl Editor {
    /// Starts the server and opens a file. Also returns the diagnostics.
    fn open(name: &str, text: &str) -> (Self, Value) {
        let folder = Folder::with(&[("Base.g4", "parser grammar Base;\nitem : 'x' ;\n")]);
        let mut server =
            folder.command("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (replies, uri) = (
            BufReader::new(server.stdout.take().unwrap()),
            format!("file://{}", folder.path(name).display()),
        );
        let mut editor = Self { folder, server, replies, uri };
        assert_eq!(
            editor.request("initialize", json!({ "capabilities": {} }))["capabilities"]["hoverProvider"],
            true
        );
        editor.send(Notification::new("initialized".into(), json!({})));
        let diagnostics = editor.notify("didOpen", json!({ "textDocument": { "uri": editor.uri, "languageId": "", "version": 1, "text": text } }));
        (editor, diagnostics)
    }

    fn send(&mut self, message: impl Into<Message>) {
        message.into().write(self.server.stdin.as_mut().unwrap()).unwrap();
    }

    fn receive(&mut self) -> Value {
        serde_json::to_value(
            Message::read(&mut self.replies).unwrap().expect("the server has ended"),
        )
        .unwrap()
    }

    fn request(&mut self, method: &str, params: Value) -> Value {
        self.send(Request::new(1.into(), method.into(), params));
        let reply = self.receive();
        reply.get("result").unwrap_or(&reply).clone()
    }

    fn notify(&mut self, method: &str, params: Value) -> Value {
        self.send(Notification::new(format!("textDocument/{method}"), params));
        self.receive()["params"]["diagnostics"].clone()
    }

    fn change(&mut self, change: Value) -> Value {
        self.notify("didChange", json!({ "textDocument": { "uri": self.uri, "version": 2 }, "contentChanges": [change] }))
    }

    fn at(&mut self, method: &str, line: u32, character: u32) -> Value {
        let position = json!({ "line": line, "character": character });
        let params = json!({ "textDocument": { "uri": self.uri }, "position": position, "range": { "start": position, "end": position } });
        self.request(&format!("textDocument/{method}"), params)
    }

    fn hover(&mut self, line: u32, character: u32) -> Value {
        self.at("hover", line, character)["contents"]["value"].clone()
    }

    fn leave(mut self) {
        self.request("shutdown", Value::Null);
        self.send(Notification::new("exit".into(), Value::Null));
        assert!(self.server.wait().unwrap().success());
    }
}

fn range(line: u32, start: u32, end: u32) -> Value {
    json!({ "start": { "line": line, "character": start }, "end": { "line": line, "character": end } })
}

#[test]
fn a_misspelt_name_is_found_in_utf_16_and_fixed() {
    let (mut editor, diagnostics) =
        Editor::open("g.cfg", "Item -> 'x'\r\n%start Top\r\nTop -> '🙂é' Itme\r\n");
    assert_eq!(
        (&diagnostics[0]["code"], &diagnostics[0]["range"]),
        (&json!("undefined"), &range(2, 13, 17))
    );
    let edit = editor.at("codeAction", 2, 14)[0]["edit"]["changes"][&editor.uri][0].clone();
    assert_eq!(
        editor.change(json!({ "range": edit["range"], "text": edit["newText"] })),
        json!([])
    );
    assert_eq!(editor.at("definition", 2, 13)[0]["range"], range(0, 0, 4));
    assert_eq!(
        editor
            .at("references", 0, 1)
            .as_array()
            .unwrap()
            .iter()
            .map(|found| &found["range"])
            .collect::<Vec<_>>(),
        [&range(0, 0, 4), &range(2, 13, 17)]
    );
    editor.leave();
}

#[test]
fn the_allow_fix_silences_its_diagnostic() {
    let (mut editor, diagnostics) =
        Editor::open("g.y", "%%\ns : 'x' ;\nold\n  : 'y' ;\nolder : 'z' ;\n");
    assert_eq!(diagnostics.as_array().unwrap().len(), 2);
    let edit = editor.at("codeAction", 2, 1)[0]["edit"]["changes"][&editor.uri][0].clone();
    let left = editor.change(json!({ "range": edit["range"], "text": edit["newText"] }));
    assert_eq!((left.as_array().unwrap().len(), &left[0]["range"]), (1, &range(5, 0, 5)));
    editor.leave();
}

#[test]
fn hover_tells_of_rules_actions_and_places() {
    let (mut editor, _) = Editor::open("g.abnf", "code = [\"-\"] 1*3digit\n");
    assert_eq!(
        editor.hover(0, 1),
        "`code`\n\n- nullable: no\n- shortest sentence: 1, as in `\"0\"`\n- longest sentence: 4, as in `\"-000\"`"
    );
    editor.leave();
    let (mut editor, _) = Editor::open("p.bpp", "Idle = take.Idle + quit.0;\ninit Idle^2;\n");
    assert_eq!(editor.hover(0, 8), "`take`\n\n- liveness: 3 can repeat for ever");
    assert_eq!(editor.hover(0, 13), "`Idle`\n\n- bound: 2\n- norm, the fewest steps to 0: 1");
    editor.leave();
    let (mut editor, _) = Editor::open("n.tina", "pl seed (1)\ntr grow seed -> seed leaf\n");
    assert_eq!(editor.hover(1, 22), "`leaf`\n\n- tokens at the start: 0\n- bound: unbounded");
    assert_eq!(editor.hover(1, 4), "`grow`\n\n- liveness: 5 on every run");
    editor.leave();
}

#[test]
fn a_definition_may_be_in_an_imported_file() {
    let (mut editor, _) = Editor::open("G.g4", "grammar G;\nimport Base;\ntop : item EOF ;\n");
    let found = editor.at("definition", 2, 7)[0].clone();
    assert_eq!(
        found,
        json!({ "uri": format!("file://{}", editor.folder.path("Base.g4").display()), "range": range(1, 0, 4) })
    );
    editor.leave();
}

#[test]
fn no_half_typed_file_and_no_odd_request_ends_the_server() {
    for path in crate::files_in("examples")
        .iter()
        .filter(|path| path.extension().is_some_and(|own| own != "rs"))
    {
        let text = crate::read(path);
        let (mut editor, _) = Editor::open(path.file_name().unwrap().to_str().unwrap(), &text);
        for (end, _) in text.char_indices().step_by(text.len() / 12 + 1) {
            assert!(editor.change(json!({ "text": &text[..end] })).is_array());
            let line = text[..end].matches('\n').count() as u32;
            for method in ["hover", "references", "codeAction"] {
                assert!(
                    editor.at(method, line.saturating_sub(1), 2).get("error").is_none(),
                    "{method} in {}",
                    path.display()
                );
            }
        }
        assert_eq!(editor.at("hover", 9999, 9999).get("error"), None);
        assert_eq!(editor.request("textDocument/unheardOf", json!(7))["error"]["code"], -32601);
        editor.leave();
    }
}

#[test]
fn many_references_on_one_line_are_all_counted_in_utf_16() {
    const USES: u32 = 5000;
    let text = format!("A -> 'a'\n%start S\nS ->{}\n", " '🙂' A".repeat(USES as usize));
    let (mut editor, _) = Editor::open("g.cfg", &text);
    let found = editor.at("references", 0, 0);
    for at in 1..=USES {
        assert_eq!(found[at as usize]["range"], range(2, 7 * at + 3, 7 * at + 4));
    }
    editor.leave();
}
