//! A language server, on the same calls as `check`.

mod diagnostics;
mod hover;
mod position;
mod symbols;

use std::collections::{BTreeMap, BTreeSet};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use serde_json::{Value, json};

use crate::answer::Effort;
use crate::diagnostic::Diagnostic;
use crate::document::{Document, Options};
use crate::error::Error;
use crate::lint::Levels;
use crate::read::Format;
use crate::uri;

/// For `expect` directives and for hovers, which must not hold up typing.
const PATIENCE: Duration = Duration::from_millis(500);

/// A file as the editor has it.
struct Buffer {
    text: String,
    language: Option<Format>,
    version: Value,
    /// `None` while the text is of no known format.
    checked: Option<(Document, Vec<Diagnostic>)>,
}

struct Server<'a> {
    connection: &'a Connection,
    options: &'a Options,
    effort: Effort,
    buffers: BTreeMap<String, Buffer>,
    /// The buffers that have changed since they were checked.
    stale: BTreeSet<String>,
}

/// Serves until the editor leaves. Tells whether it said goodbye.
pub(crate) fn serve(options: &Options) -> Result<bool, Error> {
    let (connection, threads) = Connection::stdio();
    let capabilities = json!({
        "positionEncoding": "utf-16",
        "textDocumentSync": { "openClose": true, "change": 2, "save": true },
        "hoverProvider": true,
        "definitionProvider": true,
        "referencesProvider": true,
        "codeActionProvider": { "codeActionKinds": ["quickfix"] },
    });
    let greeting = json!({ "capabilities": capabilities, "serverInfo": { "name": "cfpn", "version": env!("CARGO_PKG_VERSION") } });
    let greeted = connection
        .initialize_start()
        .and_then(|(id, _)| connection.initialize_finish(id, greeting));
    greeted.map_err(|error| Error::new(format!("the editor broke off: {error}")))?;
    let effort = Effort { timeout: PATIENCE, ..Effort::default() };
    let orderly = Server {
        connection: &connection,
        options,
        effort,
        buffers: BTreeMap::new(),
        stale: BTreeSet::new(),
    }
    .run();
    drop(connection);
    threads.join().map_err(|error| Error::new(format!("the editor broke off: {error}")))?;
    Ok(orderly)
}

impl Server<'_> {
    fn run(&mut self) -> bool {
        let mut shutting_down = false;
        for message in &self.connection.receiver {
            match message {
                Message::Notification(notice) if notice.method == "exit" => break,
                Message::Notification(notice) => {
                    self.take_notice(&notice.method, &notice.params);
                }
                Message::Request(Request { id, method, .. }) if method == "shutdown" => {
                    shutting_down = true;
                    self.send(Response::new_ok(id, Value::Null));
                }
                Message::Request(Request { id, method, params }) => {
                    self.check_stale();
                    self.send(
                        match catch_unwind(AssertUnwindSafe(|| self.reply(&method, &params))) {
                            Ok(Some(result)) => Response::new_ok(id, result),
                            Ok(None) => Response::new_err(
                                id,
                                ErrorCode::MethodNotFound as i32,
                                format!("cfpn has no {method}"),
                            ),
                            Err(_) => Response::new_err(
                                id,
                                ErrorCode::InternalError as i32,
                                "cfpn failed".into(),
                            ),
                        },
                    );
                }
                Message::Response(_) => {}
            }
            // Of several edits in a row, only the last needs checking.
            if self.connection.receiver.is_empty() {
                self.check_stale();
            }
        }
        shutting_down
    }

    /// If the editor has gone, the loop ends by itself.
    fn send(&self, message: impl Into<Message>) {
        let _ = self.connection.sender.send(message.into());
    }

    fn publish(&self, uri: &str, version: &Value, diagnostics: Vec<Value>) {
        let params = json!({ "uri": uri, "version": version, "diagnostics": diagnostics });
        self.send(Notification::new("textDocument/publishDiagnostics".into(), params));
    }

    /// `None` for a notice that is of no concern, or makes no sense.
    fn take_notice(&mut self, method: &str, params: &Value) -> Option<()> {
        let about = &params["textDocument"];
        let uri = about["uri"].as_str()?;
        match method {
            "textDocument/didOpen" => {
                let language = about["languageId"].as_str().and_then(Format::named);
                let buffer = Buffer {
                    text: about["text"].as_str()?.into(),
                    language,
                    version: about["version"].clone(),
                    checked: None,
                };
                self.buffers.insert(uri.into(), buffer);
            }
            "textDocument/didChange" => {
                let buffer = self.buffers.get_mut(uri)?;
                buffer.version = about["version"].clone();
                for change in params["contentChanges"].as_array()? {
                    let [start, end] = ["start", "end"]
                        .map(|end| position::offset_in(&buffer.text, &change["range"][end]));
                    let range = start
                        .zip(end)
                        .map_or(0..buffer.text.len(), |(start, end)| start..end.max(start));
                    buffer.text.replace_range(range, change["text"].as_str()?);
                }
            }
            // Other files may import this one.
            "textDocument/didSave" => self.stale.extend(self.buffers.keys().cloned()),
            "textDocument/didClose" => {
                self.publish(uri, &Value::Null, Vec::new());
                self.buffers.remove(uri);
            }
            _ => return None,
        }
        self.stale.insert(uri.into());
        Some(())
    }

    fn check_stale(&mut self) {
        for uri in std::mem::take(&mut self.stale) {
            let Some(mut buffer) = self.buffers.remove(&uri) else { continue };
            let check = || {
                let open = |options: &Options| options.parse(uri::path(&uri), buffer.text.as_str());
                // A file that was recognised stays in its format while it is half typed.
                let known = buffer
                    .checked
                    .as_ref()
                    .map(|(document, _)| document.format)
                    .or(buffer.language);
                let document = open(self.options)
                    .or_else(|error| {
                        known
                            .map_or(Err(error), |format| open(&self.options.clone().format(format)))
                    })
                    .ok()?;
                let diagnostics = document.check_with(&Levels::default(), &self.effort).ok()?;
                let published = diagnostics::published(&uri, &document, &diagnostics);
                Some(((document, diagnostics), published))
            };
            let (checked, published) = catch_unwind(AssertUnwindSafe(check)).ok().flatten().unzip();
            self.publish(&uri, &buffer.version, published.unwrap_or_default());
            buffer.checked = checked;
            self.buffers.insert(uri, buffer);
        }
    }

    /// `None` for a method that is not served.
    fn reply(&self, method: &str, params: &Value) -> Option<Value> {
        let uri = params["textDocument"]["uri"].as_str().unwrap_or_default();
        let checked = self.buffers.get(uri).and_then(|buffer| buffer.checked.as_ref());
        let under_cursor = || {
            let document = &checked?.0;
            Some((
                document,
                symbols::Symbol::at(
                    document,
                    position::span_at(document.main_file(), &params["position"])?,
                )?,
            ))
        };
        let locations = |document, spans: Vec<_>| {
            spans.into_iter().map(|span| position::location(uri, document, span)).collect::<Value>()
        };
        let result = match method {
            "textDocument/hover" => under_cursor().and_then(|(document, symbol)| {
                let contents = json!({ "kind": "markdown", "value": hover::text(document, &symbol, &self.effort)? });
                Some(json!({ "contents": contents, "range": position::range(&document.sources, symbol.span) }))
            }),
            "textDocument/definition" => under_cursor().map(|(document, symbol)| locations(document, symbol.definitions)),
            "textDocument/references" => under_cursor().map(|(document, mut symbol)| {
                symbol.uses.extend(symbol.definitions.into_iter().filter(|_| params["context"]["includeDeclaration"] != false));
                symbol.uses.sort_unstable();
                symbol.uses.dedup();
                locations(document, symbol.uses)
            }),
            "textDocument/codeAction" => checked.map(|(document, all)| diagnostics::fixes(uri, document, all, &params["range"]).into()),
            _ => return None,
        };
        Some(result.unwrap_or(Value::Null))
    }
}
