//! The `grammar.js` that a `grammar.json` was generated from, and the way back into it.
//!
//! It is a program, and is not run. Its rules are found by their keys, and within a rule the n-th
//! name, string or call is the n-th in the JSON, if the two have equally many of that one.

mod outline;
mod tokens;

use std::path::Path;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use self::outline::{Leaf, Member};
use crate::read::Dialect;
use crate::read::directive::{self, Directive};
use crate::source::finding::{Finding, Label};
use crate::source::{SourceFile, Sources, Span};

#[derive(Debug)]
pub(crate) struct Script {
    pub(crate) file: Arc<SourceFile>,
    json: Arc<SourceFile>,
    /// Worked out on the first finding.
    origins: OnceLock<Origins>,
}

/// Spans of the JSON, in order, each with one of the script.
#[derive(Debug, Default)]
struct Origins {
    leaves: Vec<(Span, Span)>,
    /// A whole rule or setting, with its key.
    members: Vec<(Span, Span)>,
}

impl Script {
    pub(crate) const NAME: &str = "grammar.js";

    /// The one in the folder of `json`, or above that if it is `src`.
    pub(super) fn beside(json: &SourceFile, sources: &mut Sources) -> Option<Self> {
        let store = sources.store.clone();
        let folder = json.path.parent().filter(|_| store.is_file(&json.path))?;
        let above = match folder.file_name() {
            Some(_) => folder.with_file_name(Self::NAME),
            None => folder.join("..").join(Self::NAME),
        };
        let is_in_src =
            || store.identity(&json.path).parent().is_some_and(|own| own.ends_with("src"));
        let is_file = |path: &Path| store.is_file(path);
        let path = Some(folder.join(Self::NAME))
            .filter(|path| is_file(path))
            .or_else(|| Some(above).filter(|path| is_file(path) && is_in_src()))?;
        let json = sources.files().iter().find(|file| file.holds(json.span(0..0)))?.clone();
        Some(Self { file: sources.load(&path).ok()?, json, origins: OnceLock::new() })
    }

    pub(in crate::read) fn directives(&self) -> Vec<Result<Directive, Finding>> {
        let dialect = Dialect { comments: &[("//", "\n"), ("/*", "*/")], ..super::DIALECT };
        directive::scan(&self.file, &dialect)
    }

    /// The offsets of the keys of its rules and settings.
    pub(crate) fn item_starts(&self) -> Vec<u32> {
        outline::members(&self.file).iter().map(|member| member.key.start).collect()
    }

    /// Where a span of the JSON comes from, as nearly as can be told.
    pub(crate) fn origin(&self, span: Span) -> Option<Span> {
        let origins = self.origins();
        look_up(&origins.leaves, span).or_else(|| look_up(&origins.members, span))
    }

    /// Moves each label of a finding to its origin. If the main one has none, it goes to its rule.
    pub(crate) fn trace_back(&self, finding: &mut Finding) {
        let Origins { leaves, members } = self.origins();
        for label in &mut finding.related {
            label.span = look_up(leaves, label.span).unwrap_or(label.span);
        }
        let generated = finding.primary.span;
        if let Some(origin) = look_up(leaves, generated) {
            finding.primary.span = origin;
            let [written, spelt] = [(&self.file, origin), (&self.json, generated)]
                .map(|(file, span)| file.text.get(file.range(span)));
            finding.fix = finding.fix.take().filter(|_| written == spelt);
        } else if let Some(key) = look_up(members, generated).filter(|_| !finding.spoils_model()) {
            let own =
                std::mem::replace(&mut finding.primary, Label::new(key, "in what this generates"));
            let text = if own.text.is_empty() { "here".into() } else { own.text };
            finding.related.insert(0, Label::new(own.span, text));
            finding.fix = None;
        }
    }

    fn origins(&self) -> &Origins {
        self.origins.get_or_init(|| {
            Origins::new(&outline::members(&self.json), &outline::members(&self.file))
        })
    }
}

impl Origins {
    fn new(generated: &[Member], written: &[Member]) -> Self {
        let mut origins = Self::default();
        // As in an object, the last of two equal keys counts.
        let by_key: FxHashMap<_, _> =
            written.iter().map(|own| ((own.is_rule, &*own.name), own)).collect();
        if name_of(written).is_some_and(|name| Some(name) != name_of(generated)) {
            return origins;
        }
        for member in generated {
            let Some(source) = by_key.get(&(member.is_rule, &*member.name)) else { continue };
            origins.members.push((member.extent, source.key));
            origins.leaves.push((member.key, source.key));
            let sources = grouped(source);
            for (leaf, spans) in grouped(member) {
                match sources.get(leaf).map(Vec::as_slice) {
                    Some(all) if all.len() == spans.len() => {
                        origins.leaves.extend(spans.into_iter().zip(all.iter().copied()));
                    }
                    // A helper such as `commaSep` copies its argument, and makes calls of its own.
                    Some(&[only]) if matches!(leaf, Leaf::Text(_)) => {
                        origins.leaves.extend(spans.into_iter().map(|span| (span, only)));
                    }
                    _ => {}
                }
            }
        }
        origins.leaves.sort_unstable();
        origins
    }
}

/// The name of the grammar, if it is spelt out.
fn name_of(members: &[Member]) -> Option<&Leaf> {
    let setting = members.iter().rfind(|member| !member.is_rule && member.name == "name")?;
    setting.leaves.first().map(|(leaf, _)| leaf)
}

fn grouped(member: &Member) -> FxHashMap<&Leaf, Vec<Span>> {
    let mut spans: FxHashMap<_, Vec<_>> = FxHashMap::default();
    member.leaves.iter().for_each(|(leaf, span)| spans.entry(leaf).or_default().push(*span));
    spans
}

fn look_up(pairs: &[(Span, Span)], span: Span) -> Option<Span> {
    let before = &pairs[..pairs.partition_point(|(own, _)| own.start <= span.start)];
    before.last().filter(|(own, _)| span.start < own.end).map(|&(_, origin)| origin)
}
