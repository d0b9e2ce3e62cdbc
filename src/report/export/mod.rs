//! The canonical net of any document, in the formats of other tools and as a picture; and the tree
//! of a text, as a picture.

mod aut;
mod dot;
mod layout;
mod names;
mod nets;
mod numbering;
mod scene;
mod svg;
pub(crate) mod tree;

use std::io::{self, Write};

pub(crate) use scene::Scene;

use crate::base::budget::Stop;
use crate::base::limits;
use crate::base::text::escaped;
use crate::question::{Effort, Simulator, StateTable};
use crate::source::error::Error;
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
    /// The states and steps of a finite process or net, in Aldebaran format
    Aut,
}

pub(crate) type Writer<'a> = Box<dyn Fn(&mut dyn Write) -> io::Result<()> + 'a>;

/// Does what can be refused or cut short before anything is written.
pub(crate) fn prepare<'a>(
    system: &'a System<'_>,
    target: ExportFormat,
    effort: &Effort,
) -> Result<Result<Writer<'a>, Stop>, Error> {
    Ok(Ok(match target {
        ExportFormat::Pnml => Box::new(|out| nets::pnml(out, system)),
        ExportFormat::Tina => Box::new(|out| nets::tina(out, system)),
        ExportFormat::Lola => Box::new(|out| nets::lola(out, system)),
        ExportFormat::Cg => Box::new(|out| nets::commutative_grammar(out, system)),
        ExportFormat::Dot => Box::new(|out| Scene::whole(system, usize::MAX).write_dot(out)),
        ExportFormat::Svg => {
            Box::new(|out| Scene::whole(system, limits::DRAWN_NODES).write_svg(out))
        }
        ExportFormat::Aut => match StateTable::of(system, effort)? {
            Ok(table) => Box::new(move |out| aut::write(out, &table)),
            Err(stop) => return Ok(Err(stop)),
        },
    }))
}

impl Simulator<'_> {
    /// A picture of the net in this state, with the enabled steps highlighted.
    pub fn to_svg(&self) -> String {
        let mut svg = Vec::new();
        Scene::of_state(self).write_svg(&mut svg).expect("a vector takes every byte");
        String::from_utf8_lossy(&svg).into()
    }
}

/// Text for XML, which has no way to hold most control characters.
fn xml(text: &str) -> String {
    quick_xml::escape::escape(escaped(text)).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}
