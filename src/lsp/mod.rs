//! A language server, on the same calls as `check`.

mod buffer;
mod diagnostics;
mod hover;
mod position;
mod requests;
mod symbols;

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use serde_json::{Value, json};

use buffer::{Buffer, Checked};
use position::Locator;
use requests::Inquiry;

use crate::question::Effort;
use crate::read::ReadOptions;
use crate::source::error::Error;
use crate::source::uri;

/// For `expect` directives and for hovers, which must not hold up typing.
const PATIENCE: Duration = Duration::from_millis(500);

struct Server<'a> {
    connection: &'a Connection,
    options: &'a ReadOptions,
    effort: Effort,
    buffers: BTreeMap<String, Buffer>,
    /// The buffers that have changed since they were checked.
    stale: BTreeSet<String>,
}

/// Serves until the editor leaves. Tells whether it said goodbye.
pub(crate) fn serve(options: &ReadOptions) -> Result<bool, Error> {
    let (connection, threads) = Connection::stdio();
    let (id, _) = connection.initialize_start().map_err(broken_off)?;
    connection.initialize_finish(id, greeting()).map_err(broken_off)?;
    let mut server = Server {
        connection: &connection,
        options,
        effort: Effort { timeout: PATIENCE, ..Effort::default() },
        buffers: BTreeMap::new(),
        stale: BTreeSet::new(),
    };
    let orderly = server.run();
    drop(connection);
    threads.join().map_err(broken_off)?;
    Ok(orderly)
}

fn broken_off(cause: impl Display) -> Error {
    Error::new(format!("the editor broke off: {cause}"))
}

fn greeting() -> Value {
    json!({
        "capabilities": {
            "positionEncoding": "utf-16",
            "textDocumentSync": { "openClose": true, "change": 2, "save": true },
            "hoverProvider": true,
            "definitionProvider": true,
            "referencesProvider": true,
            "codeActionProvider": { "codeActionKinds": ["quickfix"] },
        },
        "serverInfo": { "name": "cfpn", "version": env!("CARGO_PKG_VERSION") },
    })
}

/// `None` if the work panics. A fault on one version of one file should not end the session.
fn contained<T>(work: impl FnOnce() -> T) -> Option<T> {
    catch_unwind(AssertUnwindSafe(work)).ok()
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
                Message::Request(request) => {
                    self.check_stale();
                    self.send(self.reply(request));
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
        let uri = params["textDocument"]["uri"].as_str()?;
        match method {
            "textDocument/didOpen" => {
                self.buffers.insert(uri.into(), Buffer::opened(params)?);
            }
            "textDocument/didChange" => self.buffers.get_mut(uri)?.change(params)?,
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
                let checked = buffer.check(&uri::path(&uri), self.options, &self.effort)?;
                let locator = Locator::new(&uri, &checked.input);
                let published = diagnostics::published(&locator, &checked.diagnostics);
                Some((checked, published))
            };
            let (checked, published) = contained(check).flatten().unzip();
            self.publish(&uri, &buffer.version, published.unwrap_or_default());
            buffer.checked = checked;
            self.buffers.insert(uri, buffer);
        }
    }

    fn reply(&self, Request { id, method, params }: Request) -> Response {
        let Some(handler) = requests::handler(&method) else {
            let message = format!("cfpn has no {method}");
            return Response::new_err(id, ErrorCode::MethodNotFound as i32, message);
        };
        match contained(|| handler(&self.inquiry(&params)?)) {
            Some(result) => Response::new_ok(id, result.unwrap_or(Value::Null)),
            None => Response::new_err(id, ErrorCode::InternalError as i32, "cfpn failed".into()),
        }
    }

    /// `None` unless the file is open and has been read.
    fn inquiry<'a>(&'a self, params: &'a Value) -> Option<Inquiry<'a>> {
        let uri = params["textDocument"]["uri"].as_str()?;
        let Checked { input, diagnostics } = self.buffers.get(uri)?.checked.as_ref()?;
        Some(Inquiry {
            params,
            locator: Locator::new(uri, input),
            diagnostics,
            effort: &self.effort,
        })
    }
}
