//! What one command costs on an input, and on ten times as much.

use crate::measure::{Bench, CFPN, Cost};

/// A ratio of times above this is measured again.
const SUSPECT: f64 = 13.0;

const SMALL_RUNS: usize = 5;

pub(crate) struct Growth {
    small: Cost,
    pub(crate) large: Cost,
}

impl Growth {
    /// A short run often falls into a quiet moment of a shared machine, and a long one seldom does.
    /// So the small input counts with the mean of several runs, and a suspect ratio is measured up to
    /// twice more, keeping the best time for each size. The outputs stay in `small.out` and `large.out`.
    pub(crate) fn of(bench: &Bench, [small, large]: &[String; 2]) -> Self {
        let round = || {
            let runs = [(); SMALL_RUNS].map(|()| run(bench, small));
            bench.keep_output("small.out");
            let wall = runs.iter().map(|cost| cost.wall).sum::<f64>() / SMALL_RUNS as f64;
            let large = run(bench, large);
            bench.keep_output("large.out");
            Self { small: Cost { wall, ..runs[0] }, large }
        };
        let mut best = round();
        for _ in 0..2 {
            if best.time() > SUSPECT {
                let Self { small, large } = round();
                best =
                    Self { small: best.small.or_better(small), large: best.large.or_better(large) };
            }
        }
        best
    }

    pub(crate) fn time(&self) -> f64 {
        self.large.wall / self.small.wall
    }

    pub(crate) fn memory(&self) -> f64 {
        self.large.megabytes / self.small.megabytes
    }
}

/// A command that gave up, or evidence that was rejected, would make the figure worthless.
fn run(bench: &Bench, words: &str) -> Cost {
    let cost = bench.once(CFPN, words).unwrap();
    let finished = cost.code == 0 || cost.code == 1 && !words.starts_with("verify");
    assert!(finished, "`cfpn {words}` exited with {}", cost.code);
    cost
}
