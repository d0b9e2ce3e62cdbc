//! The properties of a CAAL project, and the Workbench commands that state one.

use serde::Deserialize;
use serde_json::value::RawValue;

use crate::base::text::{code, shortened};
use crate::model::{Assertion, Binding, Processes, Property, Relation, SavedFormula};
use crate::source::SourceFile;

/// The commands that compare two agents, each with whether it asks only that the first is within the second.
const COMPARISONS: [(&str, Relation, bool); 6] = [
    ("strongeq", Relation::Bisimulation, false),
    // These differ only in the divergent agent, which is refused.
    ("strongpre", Relation::Bisimulation, false),
    ("eq", Relation::WeakBisimulation, false),
    ("branchingeq", Relation::Branching, false),
    ("mayeq", Relation::WeakTraces, false),
    ("maypre", Relation::WeakTraces, true),
];

const OTHER_COMPARISONS: &str =
    "cong contraction diveq musteq mustpre pre precong testeq testpre twothirdseq twothirdspre";

/// Keeps what a command states. `name` and `rest`, which lacks the `;`, are slices of `file`.
pub(super) fn command(model: &mut Processes, file: &SourceFile, name: &str, rest: &str) {
    let rest = rest.trim();
    let arguments = rest.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')?.split_once(','));
    let arguments = arguments.ok_or_else(|| "it needs two arguments in brackets".to_owned());
    let assertion = match COMPARISONS.iter().find(|(own, ..)| *own == name) {
        Some(&(_, relation, within)) => arguments.map(|(left, right)| Assertion::Related {
            left: left.trim().into(),
            right: right.trim().into(),
            relation,
            within,
        }),
        None if matches!(name, "checkprop" | "checkpropold" | "cp") => {
            arguments.map(|(process, formula)| Assertion::Satisfies {
                process: process.trim().into(),
                formula: SavedFormula::Workbench(file.span_of(formula)),
            })
        }
        None if OTHER_COMPARISONS.split(' ').any(|own| own == name) => {
            Err("cfpn does not have this relation".into())
        }
        None if name == "prop" => return model.bindings.extend(proposition(file, rest)),
        None if name == "input" => return model.inputs.push(file.span_of(rest.trim_matches('"'))),
        None => return,
    };
    let title = code(&shortened(&format!("{name}{rest}")));
    model.properties.push(Property { span: file.span_of(name), title, assertion });
}

/// `prop P;` only prints `P`.
fn proposition(file: &SourceFile, text: &str) -> Option<Binding> {
    let (name, rest) = text.split_at(text.find(['(', '='])?);
    Some(Binding { is_set: false, name: file.span_of(name.trim_end()), text: file.span_of(rest) })
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Project<'a> {
    #[serde(borrow)]
    properties: Option<&'a RawValue>,
    input_mode: Option<serde_json::Value>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Saved<'a> {
    #[serde(borrow)]
    class_name: &'a RawValue,
    options: Options,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct Options {
    process: String,
    definitions: Option<String>,
    top_formula: String,
    #[serde(rename = "type")]
    strength: String,
    first_process: String,
    second_process: String,
}

/// The program is whole without its properties, so one that cannot be read spoils nothing.
pub(super) fn of_project(file: &SourceFile) -> Vec<Property> {
    let Ok(Project { properties: Some(list), input_mode }) = serde_json::from_str(&file.text)
    else {
        return Vec::new();
    };
    let is_timed = input_mode.is_some_and(|mode| mode == "TCCS");
    let read = |raw: &RawValue| {
        let Ok(Saved { class_name, options }) = serde_json::from_str(raw.get()) else {
            let assertion = Err("it is not as CAAL saves one".into());
            return Property {
                span: file.span_of(raw.get()),
                title: "this property".into(),
                assertion,
            };
        };
        let (title, assertion) = assertion(class_name.get().trim_matches('"'), options);
        let assertion =
            if is_timed { Err("the project is in timed CCS".into()) } else { assertion };
        Property { span: file.span_of(class_name.get()), title, assertion }
    };
    let each = serde_json::from_str(list.get()).unwrap_or_else(|_| vec![list]);
    each.into_iter().map(read).collect()
}

/// A title, and what the property says.
fn assertion(class: &str, options: Options) -> (String, Result<Assertion, String>) {
    let Options { process, top_formula, strength, .. } = options;
    if class == "HML" {
        let top = code(&shortened(top_formula.trim_end().trim_end_matches(';')));
        let title = format!("{top} of {}", code(&process));
        // The last definition needs no `;`, and may end in a comment.
        let text = format!("{}\n;{top_formula}", options.definitions.unwrap_or_default());
        return (title, Ok(Assertion::Satisfies { process, formula: SavedFormula::Caal(text) }));
    }
    let (left, right) = (options.first_process, options.second_process);
    let pick = |strong, weak: Option<Relation>| match &*strength {
        "strong" => Some(strong),
        "weak" => weak,
        _ => None,
    };
    let bisimulation = pick(Relation::Bisimulation, Some(Relation::WeakBisimulation));
    let traces = pick(Relation::Traces, Some(Relation::WeakTraces));
    let (noun, relation, within) = match class {
        "Bisimulation" => ("bisimilarity", bisimulation, false),
        "Simulation" => ("simulation", pick(Relation::Simulation, None), true),
        "SimulationEquivalence" => {
            ("simulation equivalence", pick(Relation::Simulation, None), false)
        }
        "TraceEquivalence" => ("trace equivalence", traces, false),
        "TraceInclusion" => ("trace inclusion", traces, true),
        _ => ("comparison", None, false),
    };
    let strength = if matches!(&*strength, "strong" | "weak") { &strength } else { "the" };
    let title = format!("{strength} {noun} of {} and {}", code(&left), code(&right));
    let relation = relation.ok_or_else(|| "cfpn does not have this relation".into());
    (title, relation.map(|relation| Assertion::Related { left, right, relation, within }))
}
