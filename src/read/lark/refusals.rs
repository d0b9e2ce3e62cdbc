//! What Lark or llguidance refuses in the text of one file, whatever its names mean.

use rustc_hash::FxHashSet;

use super::is_llguidance;
use super::tree::Module;
use crate::base::text::code;
use crate::read::Reading;
use crate::source::Span;
use crate::source::finding::Finding;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum By {
    Lark,
    Llguidance,
    Both,
}

pub(super) struct Refusal {
    pub(super) by: By,
    pub(super) span: Span,
    pub(super) what: String,
    pub(super) cure: &'static str,
}

/// Reports that the engine in hand refuses `what`.
pub(super) fn refuse(span: Span, what: &str, cure: &str, reading: &mut Reading) {
    let engine = if is_llguidance(reading) { super::LLGUIDANCE.name } else { super::LARK.name };
    reading.report(Finding::refused(span, format!("{engine} refuses {what}")).help(cure));
}

pub(super) fn report(module: &Module, reading: &mut Reading) {
    let other = if is_llguidance(reading) { By::Lark } else { By::Llguidance };
    for Refusal { span, what, cure, .. } in module.refusals.iter().filter(|it| it.by != other) {
        refuse(*span, what, cure, reading);
    }
    if is_llguidance(reading) {
        report_imports(module, reading);
    } else if let Some(span) = module.extension {
        let what = format!("{}, which only llguidance has", code(reading.sources.text(span)));
        refuse(span, &what, "use Lark's own syntax, or name the engine `llguidance`", reading);
    }
    module.nested.iter().for_each(|nested| report(nested, reading));
}

fn report_imports(module: &Module, reading: &mut Reading) {
    let mut seen = FxHashSet::default();
    for import in &module.imports {
        if import.is_relative || import.path != ["common"] {
            let what = "an import from anywhere but `common`";
            refuse(import.span, what, "copy the definitions into this file", reading);
        }
        for &(there, here) in &import.names {
            if !seen.insert([there, here].map(|name| reading.sources.text(name).to_owned())) {
                refuse(here, "a second import of one name", "remove it", reading);
            }
        }
    }
}
