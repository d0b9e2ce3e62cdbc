//! The time from an edit to its diagnostics, over the real protocol.

use std::io::BufReader;
use std::process::{Command, Stdio};
use std::time::Instant;

use lsp_server::{Message, Notification, Request};
use serde_json::json;

use crate::inputs::Shape;
use crate::measure::{Bench, CFPN, heading, row, time};

pub(crate) fn edits(_: &Bench) {
    let real =
        std::env::var_os("CFPN_BENCH_POSTGRES").and_then(|path| std::fs::read_to_string(path).ok());
    let generated: String = Shape::Mixed.text("y", 10_000).collect();
    heading(&["Grammar", "Size", "Median of 21 edits", "Slowest"]);
    for (name, text) in [("generated, 30,000 alternatives", generated)]
        .into_iter()
        .chain(real.map(|text| ("PostgreSQL", text)))
    {
        let mut server = Command::new(CFPN)
            .arg("lsp")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let (mut requests, mut replies) =
            (server.stdin.take().unwrap(), BufReader::new(server.stdout.take().unwrap()));
        let mut exchange = |messages: Vec<Message>| {
            let start = Instant::now();
            messages.into_iter().for_each(|message| message.write(&mut requests).unwrap());
            Message::read(&mut replies).unwrap().unwrap();
            start.elapsed().as_secs_f64()
        };
        let notice = |method: &str, params| Message::from(Notification::new(method.into(), params));
        exchange(vec![Request::new(0.into(), "initialize".into(), json!({})).into()]);
        exchange(vec![
            notice("initialized", json!({})),
            notice(
                "textDocument/didOpen",
                json!({ "textDocument": { "uri": "file:///g.y", "text": text } }),
            ),
        ]);
        // The whole text is sent each time, which is the slower of the two ways.
        let edit = |version: usize| json!({ "textDocument": { "uri": "file:///g.y" }, "contentChanges": [{ "text": " ".repeat(version) + &text }] });
        let mut times: Vec<f64> = (0..21)
            .map(|version| exchange(vec![notice("textDocument/didChange", edit(version))]))
            .collect();
        times.sort_by(f64::total_cmp);
        row(&[name, &format!("{} KB", text.len() / 1000), &time(times[10]), &time(times[20])]);
        drop(requests);
        server.wait().unwrap();
    }
}
