//! The `pnml` format, which is refused as unsupported.

use super::{Dialect, Engine};
use crate::finding::Finding;
use crate::model::NamedNet;

pub(super) const DIALECT: Dialect = Dialect {
    extensions: &[],
    shared_extensions: &[],
    recognises: |_| false,
    read: |file, reading| {
        reading.report(Finding::unsupported(file.span(0..0), "this format has no reader"));
        NamedNet::default().into()
    },
    comments: &[],
    engine: Engine::NONE,
};
