//! The messages that have arrived and wait for their turn.

use std::collections::VecDeque;
use std::sync::mpsc::Receiver;

use gen_lsp_types::json_rpc::Id;
use gen_lsp_types::{CancelNotification, CancelParams, Notification};
use serde::Deserialize;

use super::wire::Incoming;

pub(super) struct Inbox {
    arrivals: Receiver<Incoming>,
    waiting: VecDeque<Incoming>,
}

impl Inbox {
    pub(super) fn new(arrivals: Receiver<Incoming>) -> Self {
        Self { arrivals, waiting: VecDeque::new() }
    }

    /// Whether files should be checked first: nothing waits, or a request that needs the results.
    pub(super) fn is_time_to_check(&mut self) -> bool {
        while let Ok(message) = self.arrivals.try_recv() {
            self.admit(message);
        }
        self.waiting
            .front()
            .is_none_or(|next| matches!(next, Incoming::Request(request) if !request.is_cancelled))
    }

    /// Waits for the next message. `None` once the editor has gone.
    pub(super) fn next(&mut self) -> Option<Incoming> {
        self.waiting.pop_front().or_else(|| self.arrivals.recv().ok())
    }

    /// A cancellation overtakes the messages before it, to reach its request.
    fn admit(&mut self, message: Incoming) {
        if let Incoming::Notification { method, params } = &message
            && method == CancelNotification::METHOD.as_str()
            && let Ok(cancelled) = CancelParams::deserialize(params)
        {
            let id = Id::from(cancelled.id);
            let request = self.waiting.iter_mut().rev().find_map(|earlier| match earlier {
                Incoming::Request(request) if request.id == id => Some(request),
                _ => None,
            });
            request.into_iter().for_each(|request| request.is_cancelled = true);
        } else {
            self.waiting.push_back(message);
        }
    }
}
