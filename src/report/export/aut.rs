//! The Aldebaran format, which CADP and mCRL2 read.

use std::io::{self, Write};

use crate::base::id::{Id, IdVec};
use crate::base::text::escaped;
use crate::process::LabelId;
use crate::question::StateTable;

pub(super) fn write(
    out: &mut dyn Write,
    StateTable { labels, steps }: &StateTable,
) -> io::Result<()> {
    // A label ends at the next quote, whatever comes before that.
    let spell = |label| escaped(&labels[label]).replace('"', "\\u{22}");
    let spellings: IdVec<LabelId, String> = labels.ids().map(spell).collect();
    writeln!(out, "des (0, {}, {})", steps.item_count(), steps.len())?;
    for state in steps.ids() {
        for &(label, next) in &steps[state] {
            writeln!(out, "({}, \"{}\", {})", state.index(), spellings[label], next.index())?;
        }
    }
    Ok(())
}
