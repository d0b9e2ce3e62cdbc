use dashu_int::UBig;

use super::*;

fn random_sum(random: &mut fastrand::Rng, vars: &[Var]) -> Sum {
    let mut sum = Sum::constant(random.i32(-6..=6));
    for _ in 0..random.usize(1..=3) {
        sum.add_term(vars[random.usize(..vars.len())], random.i32(-4..=4));
    }
    sum
}

fn random_condition(random: &mut fastrand::Rng, vars: &[Var], depth: u8) -> Condition {
    let kind = random.u8(..if depth == 0 { 3 } else { 5 });
    let mut parts = || (0..2).map(|_| random_condition(random, vars, depth - 1)).collect();
    match kind {
        3 => Condition::Any(parts()),
        4 => Condition::All(parts()),
        0 => Condition::Zero(random_sum(random, vars)),
        _ => Condition::NonNegative(random_sum(random, vars)),
    }
}

#[test]
fn each_method_agrees_with_enumeration() {
    const BOUND: u32 = 4;
    let budget = Budget::steps(u64::MAX);
    let mut solvable = 0;
    for seed in 0..1500 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut problem = Problem::default();
        let vars: Vec<Var> = (0..4).map(|_| problem.variable()).collect();
        vars.iter().for_each(|&var| problem.require(Sum::of([var]).at_most(BOUND - 1)));
        (0..3).for_each(|_| problem.require(random_condition(&mut random, &vars, 2)));
        let point =
            |code: u32| (0..4).map(|digit| UBig::from(code / BOUND.pow(digit) % BOUND)).collect();
        let expected = (0..BOUND.pow(4)).any(|code| problem.is_solved_by(&point(code)));
        solvable += usize::from(expected);

        let Some(reduced) = presolve::reduce(&problem, &budget).unwrap() else {
            assert!(!expected, "seed {seed}");
            continue;
        };
        let by_clauses = unary::Unary::encode(&reduced.problem).unwrap().solve(&budget);
        for found in [by_clauses, branch::Search::new(&reduced.problem).run(&budget)] {
            let valid =
                found.unwrap().map(|solution| problem.is_solved_by(&reduced.restore(&solution)));
            assert_eq!(valid, expected.then_some(true), "seed {seed}");
        }
    }
    assert!((300..1200).contains(&solvable), "{solvable} solvable problems are a poor mix");
}

/// Whether naturals satisfy equations, each given as factors and a right-hand side.
fn solvable(equations: &[(&[i64], u128)]) -> bool {
    let mut problem = Problem::default();
    let vars: Vec<Var> = equations[0].0.iter().map(|_| problem.variable()).collect();
    for (factors, value) in equations {
        let mut sum = Sum::default();
        vars.iter().zip(*factors).for_each(|(&var, &factor)| sum.add_term(var, factor));
        problem.require(sum.equals(*value));
    }
    Solver::BuiltIn.solve(&problem, &Budget::steps(200_000)).unwrap().is_some()
}

#[test]
fn parity_obstacles_are_seen_whatever_the_size_of_the_numbers() {
    let large = 10u128.pow(30);
    assert!(!solvable(&[(&[1, 1, 2, 0], large + 1), (&[1, 1, 0, 2], large)]));
    assert!(!solvable(&[(&[1, -1, 2, 0], 1), (&[1, -1, 0, -2], 0)]));
    assert!(solvable(&[(&[1_000_003, 999_983], large)]));
    // Neither value of the first variable gives a multiple of three.
    assert!(!solvable(&[(&[1, 0, 6, 9], large + 1), (&[1, 1, 0, 0], 1)]));
}
