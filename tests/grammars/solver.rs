//! The built-in solver on hard problems whose answers are known, and against Z3 where that is installed.

use cfpn::{Document, Format};
use fastrand::Rng;

use crate::grammar::Shape;
use crate::support::Folder;
use crate::{Mix, ask};

#[test]
fn covering_agrees_with_the_truth_table_of_the_formula_that_it_encodes() {
    const VARIABLES: usize = 8;
    let mut mix = Mix::default();
    for seed in 0..60 {
        let mut random = Rng::with_seed(seed);
        let clauses: Vec<[(usize, bool); 3]> =
            (0..36).map(|_| [(); 3].map(|()| (random.usize(..VARIABLES), random.bool()))).collect();
        let satisfies = |bits: usize| {
            clauses.iter().all(|clause| {
                clause.iter().any(|&(variable, value)| (bits >> variable & 1 == 1) == value)
            })
        };
        let mut net = String::new();
        for (variable, value) in
            (0..VARIABLES).flat_map(|variable| [(variable, false), (variable, true)])
        {
            let met: String = (0..clauses.len())
                .filter(|&at| clauses[at].contains(&(variable, value)))
                .map(|at| format!(" c{at}"))
                .collect();
            net += &format!(
                "tr t{variable}{value} x{variable} ->{met}\n{}",
                if value { format!("pl x{variable} (1)\n") } else { String::new() }
            );
        }
        let all: String = (0..clauses.len()).map(|at| format!(" c{at}")).collect();
        let (holds, _) =
            ask(&Document::parse(&net, Format::Tina).unwrap(), &format!("cover '{all}'"));
        assert_eq!(holds, (0..1 << VARIABLES).any(satisfies), "seed {seed}");
        mix.add(holds);
    }
    mix.assert_mixed();
}

#[test]
fn membership_is_exact_at_two_to_the_seventy() {
    let chain: String =
        (0..70).map(|level| format!("v{level} -> v{0} v{0}\n", level + 1)).collect();
    let document = Document::parse(&(chain + "v70 -> 'a' | 'b' 'b'"), Format::Cfg).unwrap();
    let total = 1u128 << 70;
    let member = |a: u128, b: u128| ask(&document, &format!("member 'a^{a} b^{b}'")).0;
    assert_eq!(
        [member(total, 0), member(total - 1, 0), member(total - 5, 10), member(total - 5, 9)],
        [true, false, true, false]
    );
}

/// CI sets `CFPN_TEST_Z3`, so that there this cannot pass for want of Z3.
#[test]
fn the_built_in_solver_agrees_with_z3() {
    if std::process::Command::new("z3").arg("-version").output().is_err() {
        assert!(std::env::var_os("CFPN_TEST_Z3").is_none(), "z3 is not on the PATH");
        let refusal = Folder::with(&[("g.cfg", "S -> a")]).run("member g.cfg a --solver z3");
        return assert!(refusal.code == 2 && refusal.err.contains("z3"));
    }
    let mut mix = Mix::default();
    for seed in 0..100 {
        let mut random = Rng::with_seed(seed);
        let grammar = Shape { variables: 6, terminals: 3, depth: 0 }.grammar(&mut random);
        let folder = Folder::with(&[("g.cfg", &grammar.cfg())]);
        let scale = 10u64.pow(random.u32(1..12));
        let [a, b, c] = [(); 3].map(|()| random.u64(..scale));
        let words = match seed % 3 {
            0 => "unbounded g.cfg a b --how on-one-run".into(),
            1 => format!("cover g.cfg 'a^{a} b^{b}'"),
            _ => format!("member g.cfg 'a^{a} b^{b} c^{c}'"),
        };
        let [own, theirs] = ["built-in", "z3"]
            .map(|solver| folder.run(&format!("{words} --solver {solver} --timeout 600")).code);
        assert!(own == theirs && own < 2, "{words}: {own} and {theirs} on\n{}", grammar.cfg());
        mix.add(own == 0);
    }
    mix.assert_mixed();
}
