//! Strong bisimilarity: of large finite systems beside exploring them, and of infinite BPP.

use fastrand::Rng;

use crate::measure::{Bench, CFPN, given};
use crate::table::{heading, median, memory, ratio, row, time, worst};

const CELLS: usize = 20;
const SEEDS: u64 = 50;

/// A description, and two TINA nets with a million states. They differ in structure, so that
/// only their states can show them alike.
type Finite = (&'static str, fn(bool) -> String);

const FINITE: [Finite; 3] = [
    ("a chain of 20 buffers", chain),
    ("20 switches", switches),
    ("two counters to 999", counters),
];

fn cells(count: usize, tokens: usize) -> String {
    (0..count).map(|at| format!("pl free{at} ({tokens})\n")).collect()
}

/// The second net of each pair has two tokens for each one of the first.
fn weight(is_doubled: bool) -> usize {
    1 + usize::from(is_doubled)
}

fn chain(is_doubled: bool) -> String {
    let (w, last) = (weight(is_doubled), CELLS - 1);
    let pass = |at: usize| {
        let next = at + 1;
        format!("tr t{at} : tau full{at}*{w} free{next}*{w} -> free{at}*{w} full{next}*{w}\n")
    };
    let ends = format!("tr put free0*{w} -> full0*{w}\ntr get full{last}*{w} -> free{last}*{w}\n");
    cells(CELLS, w) + &ends + &String::from_iter((0..last).map(pass))
}

/// Each of so many places is emptied and filled by actions of its own.
fn independent(count: usize, room: usize, is_doubled: bool) -> String {
    let w = weight(is_doubled);
    let steps = |at| {
        format!(
            "tr up{at} free{at}*{w} on -> full{at}*{w} on\ntr down{at} full{at}*{w} -> free{at}*{w}\n"
        )
    };
    cells(count, room * w) + "pl on (1)\n" + &String::from_iter((0..count).map(steps))
}

fn switches(is_doubled: bool) -> String {
    independent(CELLS, 1, is_doubled)
}

fn counters(is_doubled: bool) -> String {
    independent(2, 999, is_doubled)
}

/// A random system, and a copy of it in which each pair of processes that a step starts is one
/// process. So the two are bisimilar, and their processes do not match one for one.
fn bpp(size: usize, can_end: bool, rng: &mut Rng) -> String {
    let mut rules = vec![Vec::new(); size];
    for (process, own) in rules.iter_mut().enumerate() {
        let mut rule = |fewest: usize, among: usize| {
            let count = if among == 0 { 0 } else { rng.usize(fewest..=2) };
            (rng.char('a'..='c'), Vec::from_iter((0..count).map(|_| rng.usize(..among))))
        };
        own.extend([rule(1, size), if can_end { rule(0, process) } else { rule(1, size) }]);
    }
    let step = |name: char, (action, started): &(char, Vec<usize>), beside: &[usize]| {
        let parts = started.iter().chain(beside).map(|process| format!(" | {name}{process}"));
        format!("{action}.(0{})", String::from_iter(parts))
    };
    let joined = |rule @ (action, started): &(char, Vec<usize>)| match started[..] {
        [one, other] => {
            let firsts =
                |own: usize, rest| rules[own].iter().map(move |rule| step('Q', rule, &[rest]));
            let firsts = Vec::from_iter(firsts(one, other).chain(firsts(other, one)));
            format!("{action}.({})", firsts.join(" + "))
        }
        _ => step('Q', rule, &[]),
    };
    let definitions = rules.iter().enumerate().map(|(process, own)| {
        let plain = Vec::from_iter(own.iter().map(|rule| step('P', rule, &[]))).join(" + ");
        let copy = Vec::from_iter(own.iter().map(joined)).join(" + ");
        format!("P{process} = {plain};\nQ{process} = {copy};\n")
    });
    definitions.collect()
}

pub(crate) fn bisimilarity(bench: &Bench) {
    if let Some(released) = given("CFPN_BENCH_RELEASED") {
        finite(bench, released.to_str().unwrap());
    }
    infinite(bench);
}

fn finite(bench: &Bench, released: &str) {
    heading("Two systems of a million states | Exploring both | `compare` | Ratio | Memory");
    for (what, net) in FINITE {
        bench.write("left.tina", [net(false)]);
        bench.write("right.tina", [net(true)]);
        // The first release finds the bound of a place by the plain search, which keeps no edges.
        let explore = |file| format!("bounded {file} full0 --timeout 600");
        let (left, right) = (explore("left.tina"), explore("right.tina"));
        let compare = "compare left.tina right.tina --timeout 600";
        let costs = bench.race([(released, &left), (released, &right), (CFPN, compare)], 10.0);
        let [left, right, compare] = costs.map(Option::unwrap);
        assert_eq!(compare.code, 0, "{what}");
        let both = left.wall + right.wall;
        let (times, held) = (ratio(compare.wall / both), memory(compare.megabytes));
        row(&[what, &time(both), &time(compare.wall), &times, &held]);
    }
    println!();
}

fn infinite(bench: &Bench) {
    heading("Random BPP systems | Median | Worst");
    for (size, can_end, what) in [(1000, true, "that can all end"), (30, false, "that cannot end")]
    {
        let seconds = Vec::from_iter((0..SEEDS).map(|seed| {
            bench.write("pair.bpp", [bpp(size, can_end, &mut Rng::with_seed(seed))]);
            let last = size - 1;
            let cost =
                bench.once(CFPN, &format!("compare pair.bpp --left P{last} --right Q{last}"));
            assert_eq!(cost.unwrap().code, 0, "{size} processes, seed {seed}");
            cost.unwrap().wall
        }));
        let slowest = worst(&seconds);
        row(&[&format!("{size} processes {what}"), &time(median(seconds)), &time(slowest)]);
    }
}
