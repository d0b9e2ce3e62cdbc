//! The JSON of `check` and `verify`, and the schemas of all JSON output.

use std::io::{self, Write};

use schemars::generate::SchemaSettings;
use schemars::{JsonSchema, Schema};
use serde::{Serialize, Serializer};

use crate::question::info::Info;
use crate::question::{Record, Samples, Semilinear, VERSION, Verdict, Verification};
use crate::source::diagnostic::{Diagnostic, Location, Remark, Severity};

pub(crate) fn write(out: &mut dyn Write, value: &impl Serialize) -> io::Result<()> {
    // A buffer of a known type makes the many small writes cheap.
    let mut out = io::BufWriter::with_capacity(1 << 16, out);
    serde_json::to_writer(&mut out, value)?;
    writeln!(out)?;
    out.flush()
}

/// What `check` found.
#[derive(Serialize, JsonSchema)]
pub(crate) struct Check<'a> {
    version: u32,
    #[serde(serialize_with = "entries")]
    #[schemars(with = "Vec<Entry<'a>>")]
    diagnostics: &'a [Diagnostic],
}

#[derive(Serialize, JsonSchema)]
#[schemars(rename = "Diagnostic")]
struct Entry<'a> {
    /// The name of the lint.
    code: &'a str,
    severity: Severity,
    /// The rule, process or action concerned, or for `undefined` the missing name.
    subject: Option<&'a str>,
    message: &'a str,
    #[serde(flatten)]
    location: Location,
    /// A remark on that place.
    label: &'a str,
    related: Vec<Remark>,
    notes: &'a [String],
    /// Text to put in that place.
    fix: Option<&'a str>,
}

impl<'a> Check<'a> {
    pub(crate) fn new(diagnostics: &'a [Diagnostic]) -> Self {
        Self { version: VERSION, diagnostics }
    }
}

impl<'a> Entry<'a> {
    fn new(diagnostic: &'a Diagnostic) -> Self {
        let Diagnostic { finding, sources, severity } = diagnostic;
        Self {
            code: diagnostic.code(),
            severity: *severity,
            subject: diagnostic.subject(),
            message: diagnostic.message(),
            location: diagnostic.location(),
            label: &finding.primary.text,
            related: finding.related.iter().map(|label| Remark::of(sources, label)).collect(),
            notes: &finding.notes,
            fix: finding.fix.as_deref(),
        }
    }
}

/// Each is written before the next is made, so that a million of them are never held twice.
fn entries<S: Serializer>(all: &[Diagnostic], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(all.iter().map(Entry::new))
}

impl Diagnostic {
    /// All of it, with its related places, notes and fix, as `cfpn check --format json` lists it.
    ///
    /// ```
    /// # use cfpn::{Document, Format};
    /// let found = Document::parse("S -> a | B\nB -> b B", Format::Cfg)?.check()?;
    /// assert!(found[0].to_json().starts_with(r#"{"code":"unproductive","severity":"error","#));
    /// # Ok::<(), cfpn::Error>(())
    /// ```
    pub fn to_json(&self) -> String {
        serde_json::to_string(&Entry::new(self)).expect("an entry has only strings for keys")
    }
}

/// What `verify` found.
#[derive(Serialize, JsonSchema)]
pub(crate) struct Verify<'a> {
    version: u32,
    /// Whether the evidence proves the answer. Null where there is none to check.
    verified: Option<bool>,
    reason: Option<&'a str>,
    /// The fields that were not checked, of an answer that is not rejected.
    unchecked: &'a [String],
    /// What the proof rests on, whatever the saved answer owns up to.
    assumptions: &'a [String],
}

impl<'a> Verify<'a> {
    pub(crate) fn new(found: &'a Verification) -> Self {
        let verdict = found.verdict();
        Self {
            version: VERSION,
            verified: (verdict != Verdict::Unknown).then_some(verdict == Verdict::Yes),
            reason: found.reason(),
            unchecked: found.unchecked(),
            assumptions: found.assumptions(),
        }
    }
}

/// A kind of JSON output.
#[derive(Clone, Copy, clap::ValueEnum)]
pub(crate) enum Output {
    Answer,
    Check,
    Info,
    Sample,
    Semilinear,
    Verify,
}

impl Output {
    pub(crate) fn schema(self) -> Schema {
        let generator = SchemaSettings::draft2020_12().for_serialize().into_generator();
        match self {
            Self::Answer => generator.into_root_schema_for::<Record>(),
            Self::Check => generator.into_root_schema_for::<Check<'_>>(),
            Self::Info => generator.into_root_schema_for::<Info>(),
            Self::Sample => generator.into_root_schema_for::<Samples>(),
            Self::Semilinear => generator.into_root_schema_for::<Semilinear>(),
            Self::Verify => generator.into_root_schema_for::<Verify<'_>>(),
        }
    }
}
