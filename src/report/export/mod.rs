//! The canonical net of any document, in the formats of other tools and as a picture; and the tree
//! of a text, as a picture.

mod dot;
mod layout;
mod names;
mod nets;
mod scene;
mod svg;
pub(crate) mod tree;

use std::io::{self, Write};

pub(crate) use scene::Scene;

use crate::base::limits;
use crate::base::text::escaped;
use crate::translate::System;

/// A format that [`Document::export`](crate::Document::export) writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, clap::ValueEnum)]
#[non_exhaustive]
pub enum ExportFormat {
    /// A place/transition net in PNML
    Pnml,
    /// A net for TINA
    Tina,
    /// A net for LoLA
    Lola,
    /// The commutative grammar whose language is the set of reachable states
    Cg,
    /// A picture for Graphviz
    Dot,
    /// A picture
    Svg,
}

pub(crate) fn write(
    out: &mut dyn Write,
    system: &System<'_>,
    target: ExportFormat,
) -> io::Result<()> {
    match target {
        ExportFormat::Pnml => nets::pnml(out, system),
        ExportFormat::Tina => nets::tina(out, system),
        ExportFormat::Lola => nets::lola(out, system),
        ExportFormat::Cg => nets::commutative_grammar(out, system),
        ExportFormat::Dot => Scene::whole(system, usize::MAX).write_dot(out),
        ExportFormat::Svg => Scene::whole(system, limits::DRAWN_NODES).write_svg(out),
    }
}

/// Text for XML, which has no way to hold most control characters.
fn xml(text: &str) -> String {
    quick_xml::escape::escape(escaped(text)).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}
