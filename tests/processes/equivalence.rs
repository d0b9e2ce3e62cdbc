//! `compare`, between a term and the graph of the terms that it leads to.

use cfpn::{Comparison, Document, Format, Relation, Side, Verdict};
use serde_json::Value;

use crate::graph::Graph;
use crate::{BPP, CCS, FREE_CCS, RELABELLED_BPP, cases};

/// A process for each state. The last one has the `extra` summand too.
fn spelt_out(graph: &Graph, extra: &str) -> Document {
    let definition = |(state, edges): (usize, &Vec<_>)| {
        let steps = edges.iter().map(|(action, next)| format!("{action}.S{next} + "));
        let last = if state + 1 == graph.edges.len() { extra } else { "0" };
        format!("S{state} = {}{last};\n", String::from_iter(steps))
    };
    let text = String::from_iter(graph.edges.iter().enumerate().map(definition));
    Document::parse(&(text + "init S0;"), Format::Ccs).unwrap()
}

#[test]
fn a_term_has_exactly_the_steps_of_its_graph() {
    let calculi = [BPP, RELABELLED_BPP, FREE_CCS, CCS].into_iter();
    for case in calculi.flat_map(|calculus| cases(20, calculus, true)) {
        let compare = |extra, by| {
            let graph = spelt_out(&case.graph, extra);
            case.document.compare_with(&graph, Comparison::new().by(by)).unwrap()
        };
        for by in [Relation::Bisimulation, Relation::Branching, Relation::Traces] {
            assert_eq!(compare("0", by).verdict(), Verdict::Yes, "{by:?}\n{}", case.system);
        }
        let answer = compare("fresh.0", Relation::Traces);
        assert_eq!(answer.side(), Some(Side::Right), "{}", case.system);
        let saved: Value = serde_json::from_str(&answer.to_json()).unwrap();
        let length = saved["evidence"]["tokens"].as_array().unwrap().len();
        assert_eq!(Some(&(length - 1)), case.graph.distances.last(), "{}", case.system);
    }
}
