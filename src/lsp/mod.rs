//! A language server, on the same calls as `check`. It follows version 3.17 of the protocol.
//!
//! One thread reads messages and another acts on them, in order. A file is checked only when no
//! edit is waiting, or a request needs it, so that typing never builds up a backlog of checks.

mod allow;
mod buffer;
mod capabilities;
mod diagnostics;
mod fixes;
mod inbox;
mod position;
mod requests;
mod server;
#[cfg(test)]
mod tests;
mod wire;

use std::sync::mpsc;
use std::{io, thread};

use crate::read::ReadOptions;
use crate::source::error::Error;

/// Serves until the editor leaves. Tells whether it said goodbye.
pub(crate) fn serve(options: &ReadOptions) -> Result<bool, Error> {
    let (sender, arrivals) = mpsc::channel();
    let read =
        move || wire::Reader::new(io::stdin().lock()).all(|message| sender.send(message).is_ok());
    // It is not joined, since an editor may keep the stream open after `exit`.
    thread::Builder::new()
        .spawn(read)
        .map_err(|cause| Error::new(format!("cannot listen to the editor: {cause}")))?;
    Ok(server::Server::new(options, io::stdout().lock()).run(inbox::Inbox::new(arrivals)))
}
