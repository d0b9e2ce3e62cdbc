//! Hands a problem to an installed Z3, as SMT-LIB. It holds numbers only, and none of the user's text.

use dashu_int::IBig;

use super::{Condition, Flow, Problem, Solution, Sum};
use crate::base::budget::{Budget, Stop};
use crate::base::id::Id;
use crate::base::text::code;
use crate::base::{child, limits};

pub(crate) fn is_installed() -> bool {
    child::run("z3", &["-version".into()], String::new(), &Budget::steps(u64::MAX)).is_ok()
}

pub(super) fn solve(problem: &Problem, budget: &Budget) -> Result<Option<Solution>, Stop> {
    let reply = child::run("z3", &arguments(budget), script(problem), budget)?;
    let mut words =
        reply.split(|c: char| c.is_whitespace() || c == '(' || c == ')').filter(|w| !w.is_empty());
    let values = match words.next() {
        Some("unsat") => return Ok(None),
        Some("timeout") => return Err(Stop::Time),
        Some("sat") => words.skip(1).step_by(2).map(|value| value.parse().ok()).collect(),
        _ => None,
    };
    let solution = values.filter(|values: &Solution| values.len() == problem.upper.len());
    solution.map(Some).ok_or_else(|| Stop::Beyond(format!("z3 replied {}", code(reply.trim()))))
}

fn arguments(budget: &Budget) -> Vec<String> {
    let memory = format!("-memory:{}", limits::SEARCH_BYTES >> 20);
    // Z3's own limit ends it even if this process is killed outright.
    let time = budget.time_left().map(|left| format!("-T:{}", left.as_secs().min(1 << 20) + 2));
    ["-in".into(), memory].into_iter().chain(time).collect()
}

fn script(problem: &Problem) -> String {
    let mut lines = vec!["(set-logic QF_LIA)".to_owned()];
    let names: Vec<String> = problem.upper.ids().map(|var| format!("x{}", var.index())).collect();
    for (name, upper) in names.iter().zip(problem.upper.values()) {
        let upper = upper.as_ref().map(ToString::to_string).unwrap_or_default();
        lines.push(format!("(declare-const {name} Int) (assert (<= 0 {name} {upper}))"));
    }
    for condition in &problem.conditions {
        lines.push(format!("(assert {})", formula(condition)));
    }
    for (number, flow) in problem.flows.iter().enumerate() {
        grounded(flow, number, &mut lines);
    }
    lines.push("(check-sat)".into());
    if !names.is_empty() {
        lines.push(format!("(get-value ({}))", names.join(" ")));
    }
    lines.join("\n")
}

/// Each node gets a depth. A node that is left must be supplied, or entered from a shallower one.
fn grounded(flow: &Flow, number: usize, lines: &mut Vec<String>) {
    let depth = |node: usize| format!("d{number}_{node}");
    let mut reasons: Vec<String> =
        flow.supply.iter().map(|supply| format!("(> {} 0)", term(supply))).collect();
    let mut leaving = vec![Sum::default(); flow.supply.len()];
    for step in &flow.moves {
        leaving[step.from] = std::mem::take(&mut leaving[step.from]).plus(&step.count);
        let used = format!("(> {} 0)", term(&step.count));
        for &to in &step.to {
            reasons[to] += &format!(" (and {used} (< {} {}))", depth(step.from), depth(to));
        }
    }
    lines.extend((0..reasons.len()).map(|node| format!("(declare-const {} Int)", depth(node))));
    for (leaving, reasons) in leaving.iter().zip(reasons) {
        if *leaving != Sum::default() {
            lines.push(format!("(assert (or (= {} 0) {reasons}))", term(leaving)));
        }
    }
}

fn formula(condition: &Condition) -> String {
    let all = |parts: &[Condition]| parts.iter().map(formula).collect::<Vec<_>>().join(" ");
    match condition {
        Condition::NonNegative(sum) => format!("(>= {} 0)", term(sum)),
        Condition::Zero(sum) => format!("(= {} 0)", term(sum)),
        Condition::All(parts) => format!("(and true {})", all(parts)),
        Condition::Any(parts) => format!("(or false {})", all(parts)),
    }
}

fn term(sum: &Sum) -> String {
    let number = |value: &IBig| {
        if *value < IBig::ZERO { format!("(- {})", -value) } else { value.to_string() }
    };
    let terms =
        sum.terms.iter().map(|(var, factor)| format!(" (* {} x{})", number(factor), var.index()));
    format!("(+ 0 {}{})", number(&sum.constant), terms.collect::<String>())
}
