//! The time from an edit to its diagnostics, over the real protocol.

use std::io::BufReader;
use std::process::{Command, Stdio};
use std::time::Instant;

use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};

use crate::measure::{Bench, CFPN, given};
use crate::shape::Shape;
use crate::table::{heading, median, row, time, worst};

const EDITS: usize = 21;
const URI: &str = "file:///g.y";

pub(crate) fn edits(_: &Bench) {
    heading(&format!("Grammar | Size | Median of {EDITS} edits | Slowest"));
    edit("generated, 30,000 alternatives", &Shape::Mixed.text("y", 10_000).collect::<String>());
    if let Some(file) = given("CFPN_BENCH_POSTGRES") {
        edit("PostgreSQL", &std::fs::read_to_string(file).unwrap());
    }
}

fn notice(method: &str, params: Value) -> Message {
    Notification::new(method.into(), params).into()
}

fn edit(name: &str, text: &str) {
    let mut command = Command::new(CFPN);
    let mut server =
        command.arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut requests = server.stdin.take().unwrap();
    let mut replies = BufReader::new(server.stdout.take().unwrap());
    let mut exchange = |messages: Vec<Message>| {
        let start = Instant::now();
        messages.into_iter().for_each(|message| message.write(&mut requests).unwrap());
        Message::read(&mut replies).unwrap().unwrap();
        start.elapsed().as_secs_f64()
    };
    exchange(vec![Request::new(0.into(), "initialize".into(), json!({})).into()]);
    let opened = json!({ "textDocument": { "uri": URI, "text": text } });
    exchange(vec![notice("initialized", json!({})), notice("textDocument/didOpen", opened)]);
    // The whole text is sent each time, which is the slower of the two ways.
    let times = (0..EDITS).map(|blanks| {
        let changes = json!([{ "text": " ".repeat(blanks) + text }]);
        let params = json!({ "textDocument": { "uri": URI }, "contentChanges": changes });
        exchange(vec![notice("textDocument/didChange", params)])
    });
    let times: Vec<f64> = times.collect();
    let slowest = worst(&times);
    row(&[name, &format!("{} KB", text.len() / 1000), &time(median(times)), &time(slowest)]);
    drop(requests);
    server.wait().unwrap();
}
