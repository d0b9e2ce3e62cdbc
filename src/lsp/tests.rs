//! Sessions whose messages have all arrived before the server starts, so that timing plays no part.

use std::sync::mpsc;

use serde_json::{Value, json};

use super::inbox::Inbox;
use super::server::Server;
use super::wire::{self, Reader};
use crate::read::ReadOptions;

const URI: &str = "file:///nowhere/g.cfg";

fn framed(message: Value) -> Vec<u8> {
    let mut bytes = Vec::new();
    wire::write(&mut bytes, &message).unwrap();
    bytes
}

fn request(id: impl Into<Value>, method: &str, params: Value) -> Vec<u8> {
    framed(json!({ "jsonrpc": "2.0", "id": id.into(), "method": method, "params": params }))
}

fn notice(method: &str, params: Value) -> Vec<u8> {
    framed(json!({ "jsonrpc": "2.0", "method": method, "params": params }))
}

fn initialize() -> Vec<u8> {
    request(0, "initialize", json!({ "capabilities": {} }))
}

fn open() -> Vec<u8> {
    let item = json!({ "uri": URI, "languageId": "cfg", "version": 1, "text": "S -> 'a'\n" });
    notice("textDocument/didOpen", json!({ "textDocument": item }))
}

fn change(version: i32, change: Value) -> Vec<u8> {
    let document = json!({ "uri": URI, "version": version });
    notice(
        "textDocument/didChange",
        json!({ "textDocument": document, "contentChanges": [change] }),
    )
}

fn append(version: i32, text: &str) -> Vec<u8> {
    let end = json!({ "line": 0, "character": 9999 });
    change(version, json!({ "range": { "start": end, "end": end }, "text": text }))
}

fn hover(id: impl Into<Value>) -> Vec<u8> {
    let position = json!({ "line": 0, "character": 0 });
    request(
        id,
        "textDocument/hover",
        json!({ "textDocument": { "uri": URI }, "position": position }),
    )
}

/// Whether the session was orderly, and what the server sent.
fn session(input: &[Vec<u8>]) -> (bool, Vec<Value>) {
    let (sender, arrivals) = mpsc::channel();
    Reader::new(&input.concat()[..]).for_each(move |message| sender.send(message).unwrap());
    let mut out = Vec::new();
    let orderly = Server::new(&ReadOptions::default(), &mut out).run(Inbox::new(arrivals));
    let frames = str::from_utf8(&out).unwrap().split("Content-Length: ").skip(1);
    let body = |frame: &str| serde_json::from_str(frame.split_once("\r\n\r\n").unwrap().1).unwrap();
    (orderly, frames.map(body).collect())
}

/// Each message in brief.
fn outline(input: &[Vec<u8>]) -> Vec<String> {
    let brief = |sent: &Value| match (sent["method"].as_str(), sent.get("error")) {
        (Some("textDocument/publishDiagnostics"), _) => {
            let version = sent["params"].get("version").map_or("none".into(), Value::to_string);
            format!(
                "version {version} has {}",
                sent["params"]["diagnostics"].as_array().unwrap().len()
            )
        }
        (Some(method), _) => method.into(),
        (None, Some(error)) => format!("{} fails {}", sent["id"], error["code"]),
        (None, None) => format!("{} ok", sent["id"]),
    };
    session(input).1.iter().map(brief).collect()
}

#[test]
fn of_rapid_edits_only_the_last_is_checked() {
    let mut input = vec![initialize(), open()];
    input.extend((2..100).map(|version| append(version, " 'b'")));
    input.push(append(100, " Missing"));
    assert_eq!(outline(&input), ["0 ok", "version 100 has 1"]);
}

#[test]
fn a_request_is_answered_on_the_text_of_its_time() {
    let input = [initialize(), open(), append(2, " 'b'"), hover(1), append(3, " 'c'")];
    assert_eq!(outline(&input), ["0 ok", "version 2 has 0", "1 ok", "version 3 has 0"]);
    let card = session(&input).1[2]["result"]["contents"]["value"].to_string();
    assert!(card.contains("shortest sentence: 2"), "{card}");
}

#[test]
fn a_cancelled_request_is_refused_and_costs_no_check() {
    let cancel = |id: Value| notice("$/cancelRequest", json!({ "id": id }));
    let input = [
        initialize(),
        open(),
        hover(1),
        hover("two"),
        append(2, " 'b'"),
        hover(3),
        cancel(json!(1)),
        cancel(json!("two")),
        cancel(json!("3")),
        cancel(json!(4)),
        hover(4),
    ];
    let expected =
        ["0 ok", "1 fails -32800", "\"two\" fails -32800", "version 2 has 0", "3 ok", "4 ok"];
    assert_eq!(outline(&input), expected);
}

#[test]
fn nothing_is_served_before_initialize_or_after_shutdown() {
    let (shutdown, exit) = (request(3, "shutdown", Value::Null), notice("exit", Value::Null));
    let input = [
        hover(1),
        open(),
        initialize(),
        initialize(),
        hover(2),
        shutdown,
        open(),
        hover(4),
        exit.clone(),
        hover(5),
    ];
    let expected = ["1 fails -32002", "0 ok", "0 fails -32600", "2 ok", "3 ok", "4 fails -32600"];
    assert_eq!(outline(&input), expected);
    assert!(session(&input).0);
    assert!(!session(&[initialize(), exit.clone()]).0);
    assert_eq!(session(&[exit, initialize()]), (false, Vec::new()));
}

#[test]
fn a_broken_frame_is_refused_and_the_next_is_served() {
    let long = [b"Content-Length: 99999999999\r\n\r\n", &[b'x'; (1 << 16) - 5][..]].concat();
    let deep = [b"Content-Length: 100000\r\n\r\n", &[b'['; 100_000][..]].concat();
    for broken in [
        &b"Content-Length: 5\r\n\r\n{oops"[..],
        b"Content-Length: 4\r\n\r\n\"\xff\xfe\"",
        b"Content-Length: 0\r\n\r\n",
        b"Content-Length: 3\r\n\r\n{\"id\": 7}",
        b"Content-Length: 400000000\r\n\r\n{}",
        b"Content-Length: 18446744073709551615\r\n\r\n",
        b"Content-Length: 99999999999999999999999999\r\n\r\n{}",
        b"Content-Length: -2\r\n\r\n{}",
        b"Content-Type: text/plain\r\n\r\n{}",
        b"\xff\xfe no header\r\n\r\n",
        &long,
        &deep,
    ] {
        let found = outline(&[initialize(), broken.into(), hover(1)]);
        assert_eq!(found, ["0 ok", "null fails -32700", "1 ok"], "{:.60}", broken.escape_ascii());
    }
}

#[test]
fn headers_come_in_any_order_and_case() {
    let body = "{\n\"id\": 1,\n\"method\": \"Content-Length: 1\"\n}";
    let (length, kind) =
        (format!("content-length:{}", body.len()), "Content-Type: x; charset=utf-8");
    for header in [format!("\r\n{length}\r\n{kind}\r\n\r\n"), format!("{kind}\n{length}\n\n")] {
        let mut reader = Reader::new(std::io::Cursor::new(header + body));
        assert!(
            matches!(reader.next(), Some(wire::Incoming::Request(_))) && reader.next().is_none()
        );
    }
}

#[test]
fn a_message_of_the_wrong_shape_is_refused_and_changes_nothing() {
    let before_start = json!({ "line": -1, "character": 0 });
    let input = [
        initialize(),
        open(),
        framed(json!([1, 2])),
        framed(json!({ "id": 1, "method": 7 })),
        framed(json!({ "id": {}, "method": "shutdown" })),
        framed(json!({ "id": "watch", "result": null })),
        notice("textDocument/didOpen", json!(7)),
        notice("$/unheardOf", json!(7)),
        change(2, json!({ "range": { "start": before_start, "end": before_start }, "text": "?" })),
        request(2, "textDocument/hover", json!({ "textDocument": { "uri": URI } })),
        request(3, "textDocument/codeAction", json!("all")),
        request(4, "$/unheardOf", Value::Null),
    ];
    let expected = [
        "0 ok",
        "null fails -32600",
        "1 fails -32600",
        "null fails -32600",
        "window/logMessage",
        "window/logMessage",
        "version 1 has 0",
        "2 fails -32602",
        "3 fails -32602",
        "4 fails -32601",
    ];
    assert_eq!(outline(&input), expected);
}

#[test]
fn a_version_that_is_not_known_is_left_out() {
    let unversioned = json!({ "textDocument": { "uri": URI, "text": "S -> 'a'\n" } });
    let [open, close] = ["didOpen", "didClose"]
        .map(|own| notice(&format!("textDocument/{own}"), unversioned.clone()));
    let found = outline(&[initialize(), open, hover(1), close]);
    assert_eq!(found, ["0 ok", "version none has 0", "1 ok", "version none has 0"]);
}

#[test]
fn a_file_that_cannot_be_read_does_not_look_clean() {
    assert_eq!(outline(&[initialize(), open(), append(2, "\0")]), ["0 ok", "version 2 has 1"]);
}
