//! The language server, as a process, over its protocol.

mod allow;
mod project;

use std::io::{BufReader, Write};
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
    fn start(capabilities: Value) -> Self {
        let folder = Folder::with(&[("Base.g4", "parser grammar Base;\nitem : 'x' ;\n")]);
        let mut server =
            folder.command("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let replies = BufReader::new(server.stdout.take().unwrap());
        let mut editor = Self { folder, server, replies, uri: String::new() };
        let greeting = editor.request("initialize", json!({ "capabilities": capabilities }));
        assert_eq!(greeting["capabilities"]["hoverProvider"], true);
        editor.send(Notification::new("initialized".into(), json!({})));
        editor
    }

    /// Starts the server and opens a file. Also returns the diagnostics.
    fn open(name: &str, text: &str) -> (Self, Value) {
        let mut editor = Self::start(json!({}));
        let diagnostics = editor.switch_to(name, text);
        (editor, diagnostics)
    }

    fn switch_to(&mut self, name: &str, text: &str) -> Value {
        self.uri = self.uri_of(name);
        let item = json!({ "uri": self.uri, "languageId": "", "version": 1, "text": text });
        self.notify("didOpen", json!({ "textDocument": item }))
    }

    fn uri_of(&self, name: &str) -> String {
        format!("file://{}", self.folder.path(name).display())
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

/// The position that follows a text.
fn end_of(text: &str) -> (u32, u32) {
    let last = text.rsplit('\n').next().unwrap();
    (text.matches('\n').count() as u32, last.encode_utf16().count() as u32)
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
fn hover_tells_of_rules_actions_and_places() {
    let (mut editor, _) = Editor::open("g.abnf", "code = [\"-\"] 1*3digit\n");
    assert_eq!(
        editor.hover(0, 1),
        "`code`\n\n- nullable: no\n- shortest sentence: 1, as in `\"0\"`\n- longest sentence: 4, as in `\"-000\"`\n- FIRST: `'-' [0-9]`\n- FOLLOW: `$`"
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
    assert_eq!(found, json!({ "uri": editor.uri_of("Base.g4"), "range": range(1, 0, 4) }));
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

#[test]
fn a_byte_order_mark_counts_as_the_editor_counts_it() {
    let (mut editor, diagnostics) =
        Editor::open("g.cfg", "\u{feff}Top -> Itme Item\nItem -> Top | 'x'\n");
    assert_eq!(diagnostics[0]["range"], range(0, 8, 12));
    assert_eq!(editor.at("definition", 1, 8)[0]["range"], range(0, 1, 4));
    assert_eq!(editor.at("hover", 0, 12)["range"], range(0, 8, 12));
    assert_eq!(editor.at("hover", 1, 0)["range"], range(1, 0, 4));
    let edit = editor.at("codeAction", 0, 8)[0]["edit"]["changes"][&editor.uri][0].clone();
    assert_eq!(
        editor.change(json!({ "range": edit["range"], "text": edit["newText"] })),
        json!([])
    );
    editor.leave();
}

#[test]
fn code_actions_are_of_the_kinds_asked_for_and_name_their_version() {
    let mut editor =
        Editor::start(json!({ "workspace": { "workspaceEdit": { "documentChanges": true } } }));
    editor.switch_to("g.cfg", "Top -> Itme Item\nItem -> 'x'\n");
    let document = json!({ "uri": editor.uri, "version": 1 });
    let mut actions = |only: Value| {
        let context = json!({ "diagnostics": [], "only": only });
        let params =
            json!({ "textDocument": document, "range": range(0, 7, 7), "context": context });
        editor.request("textDocument/codeAction", params).as_array().unwrap().clone()
    };
    for only in [Value::Null, json!(["quickfix"]), json!([""]), json!(["source", "quickfix"])] {
        let found = actions(only);
        assert_eq!(found.len(), 2);
        assert_eq!(found[0]["edit"]["documentChanges"][0]["textDocument"], document);
    }
    for only in ["refactor", "source.fixAll", "quick", "quickfix.other"] {
        assert!(actions(json!([only])).is_empty(), "{only}");
    }
    editor.leave();
}

#[test]
fn a_file_is_checked_again_when_an_import_appears_changes_or_goes() {
    let watches = json!({ "didChangeWatchedFiles": { "dynamicRegistration": true } });
    let mut editor = Editor::start(json!({ "workspace": watches }));
    let request = editor.receive();
    let registration = &request["params"]["registrations"][0];
    assert_eq!(request["method"], "client/registerCapability");
    assert_eq!(registration["method"], "workspace/didChangeWatchedFiles");
    let pattern = registration["registerOptions"]["watchers"][0]["globPattern"].to_string();
    assert!(pattern.contains(",g4,") && pattern.contains(",lark,"), "{pattern}");

    // A check of this one would show among the replies.
    editor.switch_to("unrelated.cfg", "S -> 'a'\n");
    for (main, text, import, sound, faulty) in [
        (
            "G.g4",
            "grammar G;\nimport P;\ntop : item EOF ;\n",
            "P.g4",
            "parser grammar P;\nitem : 'x' ;\n",
            "parser grammar P;\nitem : item 'x' ;\n",
        ),
        (
            "g.lark",
            "start: item\n%import .sub.p.item\n",
            "sub/p.lark",
            "item: \"x\"\n",
            "item: item \"x\"\n",
        ),
    ] {
        assert_ne!(editor.switch_to(main, text), json!([]));
        for (kind, content) in [(1, Some(sound)), (2, Some(faulty)), (2, Some(sound)), (3, None)] {
            match content {
                Some(content) => editor.folder.write(import, content),
                None => std::fs::remove_file(editor.folder.path(import)).unwrap(),
            }
            let changes = json!({ "changes": [{ "uri": editor.uri_of(import), "type": kind }] });
            editor.send(Notification::new("workspace/didChangeWatchedFiles".into(), changes));
            let published = editor.receive()["params"].take();
            assert_eq!(published["uri"], editor.uri);
            assert_eq!(
                published["diagnostics"] == json!([]),
                content == Some(sound),
                "{published}"
            );
        }
    }
    editor.leave();
}

#[test]
fn a_huge_content_length_does_not_end_the_server() {
    let (mut editor, _) = Editor::open("g.cfg", "S -> 'a'\n");
    let stream = editor.server.stdin.as_mut().unwrap();
    stream.write_all(b"Content-Length: 9000000000000000000\r\n\r\n{}").unwrap();
    // The refusal has a null id, which the client that these tests use does not take.
    let refusal = Message::read(&mut editor.replies).unwrap_err().to_string();
    assert!(refusal.contains("-32700"), "{refusal}");
    assert!(editor.hover(0, 0).is_string());
    editor.leave();
}

#[test]
fn the_program_of_a_caal_project_is_shown_where_it_is_spelt() {
    let (mut editor, diagnostics) =
        Editor::open("p.caal", "{\n\"ccs\": \"P = a.Q;\\nQ = b.P + c.R;\"\n}");
    assert_eq!(diagnostics[0]["range"], range(1, 30, 31));
    let found = editor.at("definition", 1, 14);
    assert_eq!(found, json!([{ "uri": editor.uri, "range": range(1, 18, 19) }]));
    editor.leave();
}

#[test]
fn a_declared_token_has_a_definition() {
    let mut editor = Editor::start(json!({}));
    let tree_sitter = "{\"name\": \"g\", \"externals\": [\n{\"type\": \"SYMBOL\", \"name\": \"NUM\"}],\n\"rules\": {\"s\":\n{\"name\": \"NUM\", \"type\": \"SYMBOL\"}}}";
    for (name, text) in [
        ("token.y", "%token <int> OTHER NUM 300 \"number\"\n%%\ns : OTHER NUM ;\n"),
        ("left.y", "%left NUM\n%%\ns : NUM ;\n"),
        ("G.g4", "grammar G;\ntokens { NUM }\ns : NUM EOF ;\n"),
        ("g.lark", "%declare NUM\nstart: NUM\n"),
        ("g.cfg", "%token NUM\nS -> NUM\n"),
        ("grammar.json", tree_sitter),
    ] {
        editor.switch_to(name, text);
        let [(line, start), (used_line, used)] =
            [text.find("NUM"), text.rfind("NUM")].map(|at| end_of(&text[..at.unwrap()]));
        let declaration = json!({ "uri": editor.uri, "range": range(line, start, start + 3) });
        assert_eq!(editor.at("definition", used_line, used), json!([declaration]), "{name}");
        assert_eq!(editor.at("references", line, start).as_array().unwrap().len(), 2, "{name}");
    }
    editor.leave();
}
