//! What the editor and the server tell each other that they can do.

use std::collections::BTreeSet;

use gen_lsp_types::{
    CodeActionKind, CodeActionOptions, DidChangeWatchedFilesNotification,
    DidChangeWatchedFilesRegistrationOptions, FileSystemWatcher, GlobPattern, InitializeResult,
    Notification, PositionEncodingKind, Registration, RegistrationParams, ServerCapabilities,
    ServerInfo, TextDocumentSyncKind, TextDocumentSyncOptions,
};
use serde_json::Value;

use crate::config;
use crate::read::{Format, Script};

#[derive(Clone, Copy)]
pub(super) struct Editor {
    pub(super) watches_files: bool,
    /// It takes edits that name the version which they are for.
    pub(super) takes_versions: bool,
}

impl Editor {
    /// From the parameters of `initialize`. They are not parsed whole, since an oddity among the
    /// hundreds of other capabilities would then stop the session.
    pub(super) fn new(params: &Value) -> Self {
        let workspace = &params["capabilities"]["workspace"];
        Self {
            watches_files: workspace["didChangeWatchedFiles"]["dynamicRegistration"] == true,
            takes_versions: workspace["workspaceEdit"]["documentChanges"] == true,
        }
    }
}

pub(super) fn greeting() -> InitializeResult {
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::Incremental),
        save: Some(true.into()),
        ..Default::default()
    };
    let code_action_kinds = Some(vec![CodeActionKind::QuickFix]);
    let actions = CodeActionOptions { code_action_kinds, ..Default::default() };
    let capabilities = ServerCapabilities {
        position_encoding: Some(PositionEncodingKind::UTF16),
        text_document_sync: Some(sync.into()),
        hover_provider: Some(true.into()),
        definition_provider: Some(true.into()),
        references_provider: Some(true.into()),
        code_action_provider: Some(actions.into()),
        ..Default::default()
    };
    let info = ServerInfo { name: "cfpn".into(), version: Some(env!("CARGO_PKG_VERSION").into()) };
    InitializeResult { capabilities, server_info: Some(info) }
}

/// Asks to be told of every file that an open one could depend on, whether it exists yet or not.
pub(super) fn watch() -> RegistrationParams {
    let dialects = Format::ALL.iter().map(|format| format.dialect());
    let extensions: BTreeSet<_> = dialects
        .flat_map(|own| own.extensions.iter().chain(own.shared_extensions))
        .copied()
        .collect();
    let pattern = format!("**/*.{{{}}}", Vec::from_iter(extensions).join(","));
    let watch = |glob| FileSystemWatcher { glob_pattern: GlobPattern::Pattern(glob), kind: None };
    let watchers =
        [pattern, format!("**/{{{},{}}}", config::FILE_NAME, Script::NAME)].map(watch).into();
    let registration = Registration {
        id: "imports".into(),
        method: DidChangeWatchedFilesNotification::METHOD.into(),
        register_options: serde_json::to_value(DidChangeWatchedFilesRegistrationOptions {
            watchers,
        })
        .ok(),
    };
    RegistrationParams { registrations: vec![registration] }
}
