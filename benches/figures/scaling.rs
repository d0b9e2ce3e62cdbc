//! What ten times the input costs.

use crate::inputs::{EXTENSIONS, SHAPES, Shape};
use crate::measure::{Bench, Cost, heading, row, time};

const SIZES: [usize; 2] = [33_334, 333_334];

/// The questions for a format, of which each is also verified. `LAST` is the last variable.
fn questions(extension: &str) -> &'static [&'static str] {
    match extension {
        "cfg" => &["empty", "finite", "nullable"],
        "bpp" => &[
            "deadlock",
            "livelock ACTION",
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
    fn time(&self) -> f64 {
        self.costs[1].wall / self.costs[0].wall
    }

    fn memory(&self) -> f64 {
        self.costs[1].megabytes / self.costs[0].megabytes
    }
}

fn measure(bench: &Bench, extension: &str, shape: Shape) -> Vec<Growth> {
    let files = SIZES.map(|size| format!("{size}.{extension}"));
    SIZES
        .iter()
        .zip(&files)
        .for_each(|(&size, file)| bench.write(file, shape.text(extension, size)));
    let mut all = Vec::new();
    for command in ["check", "info"].iter().chain(questions(extension)) {
        let (name, arguments) = command.split_once(' ').unwrap_or((command, ""));
        let run = |side: usize| {
            let last = format!("V{}", if shape == Shape::Wide { 0 } else { SIZES[side] - 1 });
            let asked = bench.cfpn(&format!(
                "{name} {} {} --format json",
                files[side],
                arguments.replace("LAST", &last).replace("ACTION", "t1")
            ));
            assert_ne!(asked.code, 3, "{command} on {shape:?}");
            bench.keep_output("answer.json");
            let verified = (!["check", "info"].contains(command))
                .then(|| bench.cfpn(&format!("verify {} answer.json", files[side])));
            assert!(verified.is_none_or(|cost| cost.code == 0), "verify {command} on {shape:?}");
            (asked, verified)
        };
        let ((small, small_check), (large, large_check)) = (run(0), run(1));
        all.push(Growth {
            what: format!("`{command}`, {shape:?}").to_lowercase(),
            costs: [small, large],
        });
        all.extend(small_check.zip(large_check).map(|costs| Growth {
            what: format!("`verify` of `{command}`, {shape:?}").to_lowercase(),
            costs: costs.into(),
        }));
    }
    all
}

/// A row for each format, with the worst of all shapes and commands. Every case goes to standard error.
pub(crate) fn shapes(bench: &Bench) {
    heading(&[
        "Format",
        "Cases",
        "`check`, mixed",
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
        let costs = [100_000, 1_000_000].map(|size| {
            bench.write(file, (0..size).map(|at| piece(at, size)));
            bench.cfpn(command)
        });
        let growth =
            Growth { what: format!("`{}`", command.replace(&format!(" {file}"), "")), costs };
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
