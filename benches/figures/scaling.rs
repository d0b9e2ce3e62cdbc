//! What ten times the input costs.

use crate::inputs::{EXTENSIONS, SHAPES, Shape};
use crate::measure::{Bench, CFPN, Cost, heading, row, time};

/// Variables in the smaller input, for `check` in the three main formats and for everything else.
const MAIN_SIZE: usize = 33_334;
const SIZE: usize = 10_000;

/// The questions for a format, of which each is also verified. `LAST` is the last variable.
fn questions(extension: &str) -> &'static [&'static str] {
    match extension {
        "cfg" => &["empty", "finite", "nullable"],
        "bpp" => &[
            "deadlock",
            "livelock t1",
            "live",
            "live --level 2",
            "live --level 5",
            "terminates",
            "bounded",
            "bounded LAST",
            "unbounded LAST --how persistently",
            "safe",
            "reach 0",
        ],
        "tina" => &["live"],
        _ => &[],
    }
}

struct Growth {
    what: String,
    costs: [Cost; 2],
}

impl Growth {
    /// A short run often falls into a quiet moment of a shared machine, and a long one seldom does.
    /// So the small input counts with the mean of five runs, and a ratio above 13 is measured up to
    /// twice more, keeping the best time for each size.
    fn of(bench: &Bench, what: String, [small, large]: [String; 2]) -> Self {
        let run = |words: &str| {
            let cost = bench.once(CFPN, words).unwrap();
            assert!(
                cost.code == 0 || cost.code == 1 && !words.starts_with("verify"),
                "`cfpn {words}` exited with {}",
                cost.code
            );
            cost
        };
        let round = || {
            let runs = [(); 5].map(|()| run(&small));
            bench.keep_output("small.out");
            let costs = [
                Cost { wall: runs.iter().map(|cost| cost.wall).sum::<f64>() / 5.0, ..runs[0] },
                run(&large),
            ];
            bench.keep_output("large.out");
            costs
        };
        let mut this = Self { what, costs: round() };
        for _ in 0..2 {
            if this.time() > 13.0 {
                this.costs
                    .iter_mut()
                    .zip(round())
                    .for_each(|(best, new)| best.wall = best.wall.min(new.wall));
            }
        }
        this
    }

    fn time(&self) -> f64 {
        self.costs[1].wall / self.costs[0].wall
    }

    fn memory(&self) -> f64 {
        self.costs[1].megabytes / self.costs[0].megabytes
    }
}

fn measure(bench: &Bench, extension: &str, shape: Shape) -> Vec<Growth> {
    let write = |size: usize| {
        [("small", size), ("large", 10 * size)].map(|(name, size)| {
            let file = format!("{name}.{extension}");
            bench.write(&file, shape.text(extension, size));
            (file, format!("V{}", if shape == Shape::Wide { 0 } else { size - 1 }))
        })
    };
    let (mut all, mut inputs) = (
        Vec::new(),
        write(if ["cfg", "y", "bpp"].contains(&extension) { MAIN_SIZE } else { SIZE }),
    );
    for &command in ["check", "info"].iter().chain(questions(extension)) {
        let (name, arguments) = command.split_once(' ').unwrap_or((command, ""));
        let words = inputs.each_ref().map(|(file, last)| {
            format!("{name} {file} {} --format json", arguments.replace("LAST", last))
        });
        all.push(Growth::of(bench, format!("`{command}`, {shape:?}").to_lowercase(), words));
        if command == "check" {
            inputs = write(SIZE);
        } else if command != "info" {
            let words = ["small", "large"].map(|name| {
                std::fs::rename(
                    bench.path(&format!("{name}.out")),
                    bench.path(&format!("{name}.answer")),
                )
                .unwrap();
                format!("verify {name}.{extension} {name}.answer")
            });
            all.push(Growth::of(
                bench,
                format!("`verify` of `{command}`, {shape:?}").to_lowercase(),
                words,
            ));
        }
    }
    all
}

/// A row for each format, with the worst of all shapes and commands. Every case goes to standard error.
pub(crate) fn shapes(bench: &Bench) {
    heading(&[
        "Format",
        "Cases",
        "`check`, large mixed",
        "Worst time of `check`",
        "Worst time",
        "In",
        "Worst memory",
    ]);
    let only = std::env::var("CFPN_BENCH_FORMATS").ok();
    for extension in EXTENSIONS
        .into_iter()
        .filter(|own| only.as_ref().is_none_or(|only| only.split(',').any(|wanted| wanted == *own)))
    {
        let all: Vec<Growth> =
            SHAPES.iter().flat_map(|&shape| measure(bench, extension, shape)).collect();
        all.iter().for_each(|own| {
            eprintln!(
                "{extension} {}: {} {:.1}× {:.0} MB {:.1}×",
                own.what,
                time(own.costs[1].wall),
                own.time(),
                own.costs[1].megabytes,
                own.memory()
            )
        });
        let slowest = all.iter().max_by(|one, other| one.time().total_cmp(&other.time())).unwrap();
        let checks = all
            .iter()
            .filter(|own| own.what.starts_with("`check"))
            .map(Growth::time)
            .fold(0.0, f64::max);
        let memory = all.iter().map(Growth::memory).fold(0.0, f64::max);
        let ratios = [checks, slowest.time(), memory].map(|ratio| format!("{ratio:.1}×"));
        row(&[
            &format!("`.{extension}`"),
            &all.len().to_string(),
            &time(all[0].costs[1].wall),
            &ratios[0],
            &ratios[1],
            &slowest.what,
            &ratios[2],
        ]);
    }
}

/// A description, a command with `FILE.extension`, and the piece of text for each of `size` positions.
type Hazard = (&'static str, &'static str, fn(usize, usize) -> String);

const HAZARDS: [Hazard; 9] = [
    ("undefined names, each with a suggestion", "check FILE.cfg --format short", |at, size| {
        format!("v{at} -> vx{at} v{}\n", (at + 1) % size)
    }),
    ("rules that can never finish", "check FILE.cfg --format json", |at, _| {
        format!("v{at} -> 'a' v{at}\n")
    }),
    ("repeated alternatives on one line of 20 MB", "check FILE.cfg --format short", |at, _| {
        format!("{} 'one' 'two' 'three'", if at == 0 { "S ->" } else { " |" })
    }),
    ("syntax errors", "check FILE.y", |at, _| {
        format!("{}v{at} : : ;\n", if at == 0 { "%%\n" } else { "" })
    }),
    ("rules on one derivation cycle", "check FILE.cfg", |at, size| {
        format!("v{at} -> v{} | 'a'\n", (at + 1) % size)
    }),
    ("rules on one left-recursive cycle", "check FILE.pest", |at, size| {
        format!("v{at} = {{ v{} ~ \"a\" | \"b\" }}\n", (at + 1) % size)
    }),
    ("repetitions over one chain of empty rules", "check FILE.abnf --format short", |at, size| {
        if at + 1 == size {
            format!("v{at} = \"\"\n")
        } else {
            format!("v{at} = v{0} / \"a\" *v{0}\n", at + 1)
        }
    }),
    ("processes on one unguarded cycle", "check FILE.bpp", |at, size| {
        format!("V{at} = a.0 + V{};\n", (at + 1) % size)
    }),
    ("actions, each with its own level", "info FILE.bpp", |at, size| {
        format!("V{at} = a{at}.V{at} + b{at}.V{};\n", (at + 1).min(size - 1))
    }),
];

pub(crate) fn hazards(bench: &Bench) {
    heading(&["A million …", "Command", "Time", "Against a tenth", "Memory", "Against a tenth"]);
    for (what, command, piece) in HAZARDS {
        let file = command.split(' ').nth(1).unwrap();
        let words = [100_000, 1_000_000].map(|size| {
            bench.write(&format!("{size}{file}"), (0..size).map(|at| piece(at, size)));
            command.replace(file, &format!("{size}{file}"))
        });
        let growth =
            Growth::of(bench, format!("`{}`", command.replace(&format!(" {file}"), "")), words);
        let costs = growth.costs;
        row(&[
            what,
            &growth.what,
            &time(costs[1].wall),
            &format!("{:.1}×", growth.time()),
            &format!("{:.0} MB", costs[1].megabytes),
            &format!("{:.1}×", growth.memory()),
        ]);
    }
}
