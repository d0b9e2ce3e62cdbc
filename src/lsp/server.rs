//! One session: its phases, its open files, and what each message does to them.

use std::collections::BTreeMap;
use std::io::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use gen_lsp_types::json_rpc::{Id, RequestObject, ResponseObject};
use gen_lsp_types::{
    self as lsp, ErrorCodes, LspErrorCodes, LspNotificationMethod as Notice,
    LspRequestMethod as Method, Uri,
};
use serde::Serialize;
use serde_json::{Value, from_value};

use super::buffer::{Buffer, Changed, Opened};
use super::capabilities::{self, Editor};
use super::diagnostics;
use super::inbox::Inbox;
use super::requests::{self, Handler, OpenFile};
use super::wire::{self, Incoming, Request, refusal};
use crate::question::Effort;
use crate::read::ReadOptions;
use crate::source::uri;

/// For `expect` directives and for hovers, which must not hold up typing.
const PATIENCE: Duration = Duration::from_millis(500);

#[derive(Clone, Copy)]
enum Phase {
    Starting,
    Serving(Editor),
    ShutDown,
}

pub(super) struct Server<'a, W> {
    out: W,
    options: &'a ReadOptions,
    effort: Effort,
    phase: Phase,
    /// By their URIs.
    buffers: BTreeMap<String, Buffer<'a>>,
}

/// `None` if the work panics. A fault on one version of one file should not end the session.
fn contained<T>(work: impl FnOnce() -> T) -> Option<T> {
    catch_unwind(AssertUnwindSafe(work)).ok()
}

impl<'a, W: Write> Server<'a, W> {
    pub(super) fn new(options: &'a ReadOptions, out: W) -> Self {
        let effort = Effort { timeout: PATIENCE, ..Effort::default() };
        Self { out, options, effort, phase: Phase::Starting, buffers: BTreeMap::new() }
    }

    /// Tells whether the editor shut the server down before it left.
    pub(super) fn run(mut self, mut inbox: Inbox) -> bool {
        loop {
            // After each check, more may have arrived.
            if inbox.is_time_to_check() && self.check_one().is_some() {
                continue;
            }
            match inbox.next() {
                Some(Incoming::Request(request)) => {
                    let response = self.respond(request);
                    self.send(&response);
                }
                Some(Incoming::Notification { method, params }) => {
                    match (method.as_str().into(), self.phase) {
                        (Notice::Exit, _) => break,
                        (notice, Phase::Serving(editor)) => {
                            if let Err(cause) = self.take_notice(notice, params, editor) {
                                self.log(format!("{method} is ignored: {cause}"));
                            }
                        }
                        (_, Phase::Starting | Phase::ShutDown) => {}
                    }
                }
                Some(Incoming::Response) => {}
                Some(Incoming::Malformed(response)) => self.send(&response),
                None => break,
            }
        }
        matches!(self.phase, Phase::ShutDown)
    }

    /// If the editor has gone, the loop ends by itself.
    fn send(&mut self, message: &impl Serialize) {
        let _ = wire::write(&mut self.out, message);
    }

    fn log(&mut self, message: String) {
        let params = lsp::LogMessageParams { kind: lsp::MessageType::Error, message };
        self.send(&RequestObject::from_notification::<lsp::LogMessageNotification>(params));
    }

    fn publish(&mut self, uri: Uri, version: Option<i32>, diagnostics: Vec<lsp::Diagnostic>) {
        let params = lsp::PublishDiagnosticsParams { uri, version, diagnostics };
        self.send(&RequestObject::from_notification::<lsp::PublishDiagnosticsNotification>(params));
    }

    fn take_notice(
        &mut self,
        notice: Notice<'_>,
        params: Value,
        editor: Editor,
    ) -> serde_json::Result<()> {
        match notice {
            Notice::Initialized if editor.watches_files => {
                let (id, params) = (Id::String("watch".into()), capabilities::watch());
                self.send(&RequestObject::from_request::<lsp::RegistrationRequest>(id, params));
            }
            Notice::TextDocumentDidOpen => {
                let Opened { text_document: item } = from_value(params)?;
                self.buffers.insert(item.uri.to_string(), Buffer::new(item, self.options));
            }
            Notice::TextDocumentDidChange => {
                let changed: Changed = from_value(params)?;
                if let Some(buffer) = self.buffers.get_mut(&changed.text_document.uri.0) {
                    buffer.change(changed);
                }
            }
            // An editor that watches no files tells of a changed import in this way only.
            Notice::TextDocumentDidSave => {
                self.buffers.values_mut().for_each(|own| own.is_stale = true)
            }
            Notice::TextDocumentDidClose => {
                let uri = from_value::<lsp::DidCloseTextDocumentParams>(params)?.text_document.uri;
                self.buffers.remove(&uri.0);
                self.publish(uri, None, Vec::new());
            }
            Notice::WorkspaceDidChangeWatchedFiles => {
                for event in from_value::<lsp::DidChangeWatchedFilesParams>(params)?.changes {
                    let path = uri::path(event.uri.as_ref());
                    self.buffers
                        .values_mut()
                        .for_each(|own| own.is_stale |= own.may_depend_on(&path));
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// `None` if no buffer is stale.
    fn check_one(&mut self) -> Option<()> {
        let buffer = self.buffers.values_mut().find(|buffer| buffer.is_stale)?;
        let (uri, version) = (buffer.uri.clone(), buffer.version);
        let diagnostics = contained(|| buffer.check(&self.effort));
        let failure = || vec![diagnostics::failure("cfpn failed on this text")];
        self.publish(uri, version, diagnostics.unwrap_or_else(failure));
        Some(())
    }

    fn respond(&mut self, request: Request) -> ResponseObject {
        let Request { id, method, params, is_cancelled } = request;
        match (self.phase, method.as_str().into()) {
            (Phase::Starting, Method::Initialize) => {
                self.phase = Phase::Serving(Editor::new(&params));
                ResponseObject::from_success::<lsp::InitializeRequest>(id, capabilities::greeting())
            }
            (Phase::Starting, _) => {
                refusal(id, ErrorCodes::ServerNotInitialized, "`initialize` must come first")
            }
            (Phase::ShutDown, _) => refusal(id, ErrorCodes::InvalidRequest, "cfpn is shut down"),
            (_, Method::Initialize) => {
                refusal(id, ErrorCodes::InvalidRequest, "cfpn is initialized already")
            }
            _ if is_cancelled => {
                refusal(id, i32::from(LspErrorCodes::RequestCancelled).into(), "it was cancelled")
            }
            (_, Method::Shutdown) => {
                self.phase = Phase::ShutDown;
                ResponseObject::from_success::<lsp::ShutdownRequest>(id, ())
            }
            (Phase::Serving(editor), method) => match method {
                Method::TextDocumentHover => self.inquire::<lsp::HoverRequest>(id, params, editor),
                Method::TextDocumentDefinition => {
                    self.inquire::<lsp::DefinitionRequest>(id, params, editor)
                }
                Method::TextDocumentReferences => {
                    self.inquire::<lsp::ReferencesRequest>(id, params, editor)
                }
                Method::TextDocumentCodeAction => {
                    self.inquire::<lsp::CodeActionRequest>(id, params, editor)
                }
                _ => refusal(id, ErrorCodes::MethodNotFound, format!("cfpn has no {method}")),
            },
        }
    }

    /// Of a file that is not open, or could not be read, there is nothing to say.
    fn inquire<R: Handler>(&self, id: Id, params: Value, editor: Editor) -> ResponseObject {
        let params = match from_value(requests::with_context(params)) {
            Ok(params) => params,
            Err(cause) => return refusal(id, ErrorCodes::InvalidParams, cause),
        };
        let buffer = self.buffers.get(&R::uri(&params).0);
        let file = buffer.and_then(|buffer| OpenFile::new(buffer, editor, &self.effort));
        match contained(|| file.map(|file| R::answer(&file, params))) {
            Some(result) => ResponseObject::from_success::<R>(id, result.unwrap_or_default()),
            None => refusal(id, ErrorCodes::InternalError, "cfpn failed"),
        }
    }
}
