//! What ten times the input costs, in every format and shape.

use crate::growth::Growth;
use crate::measure::{Bench, about};
use crate::notation::EXTENSIONS;
use crate::shape::{SHAPES, Shape};
use crate::table::{heading, memory, ratio, row, time, worst};

/// Variables in the smaller input, for `check` in the three main formats and for everything else.
const MAIN_SIZE: usize = 33_334;
const SIZE: usize = 10_000;

const NAMES: [&str; 2] = ["small", "large"];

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

struct Case {
    what: String,
    growth: Growth,
}

/// Writes an input of `size` variables and one of ten times as many.
fn write_inputs(bench: &Bench, extension: &str, shape: Shape, size: usize) {
    for (name, size) in NAMES.into_iter().zip([size, 10 * size]) {
        bench.write(&format!("{name}.{extension}"), shape.text(extension, size));
    }
}

fn measure(bench: &Bench, extension: &str, shape: Shape) -> Vec<Case> {
    let case = |what: String, words: [String; 2]| Case {
        what: format!("{what}, {shape:?}").to_lowercase(),
        growth: Growth::of(bench, &words),
    };
    let ask = |question: &str| {
        let words = [("small", SIZE), ("large", 10 * SIZE)].map(|(name, size)| {
            let last = format!("V{}", shape.variables(size) - 1);
            about(&question.replace("LAST", &last), &format!("{name}.{extension} --format json"))
        });
        case(format!("`{question}`"), words)
    };
    let is_main = ["cfg", "y", "bpp"].contains(&extension);
    write_inputs(bench, extension, shape, if is_main { MAIN_SIZE } else { SIZE });
    // Tables are not linear, and only a Bison file gets them unasked.
    let mut cases = vec![ask(if extension == "y" { "check --allow conflict" } else { "check" })];
    write_inputs(bench, extension, shape, SIZE);
    cases.push(ask("info"));
    for question in questions(extension) {
        cases.push(ask(question));
        let words = NAMES.map(|name| {
            bench.rename(&format!("{name}.out"), &format!("{name}.answer"));
            format!("verify {name}.{extension} {name}.answer")
        });
        cases.push(case(format!("`verify` of `{question}`"), words));
    }
    cases
}

/// A row for each format, with the worst of all shapes and commands. Every case goes to standard error.
pub(crate) fn shapes(bench: &Bench) {
    heading("Format | Cases | `check`, large mixed | Worst time | In | Worst memory");
    let only = std::env::var("CFPN_BENCH_FORMATS").unwrap_or(EXTENSIONS.join(","));
    for extension in EXTENSIONS.into_iter().filter(|own| only.split(',').any(|one| one == *own)) {
        let all: Vec<Case> =
            SHAPES.iter().flat_map(|&shape| measure(bench, extension, shape)).collect();
        for Case { what, growth } in &all {
            let times = format!("{} {}", time(growth.large.wall), ratio(growth.time()));
            let sizes = format!("{} {}", memory(growth.large.megabytes), ratio(growth.memory()));
            eprintln!("{extension} {what}: {times} {sizes}");
        }
        let slowest =
            all.iter().max_by(|a, b| a.growth.time().total_cmp(&b.growth.time())).unwrap();
        row(&[
            &format!("`.{extension}`"),
            &all.len().to_string(),
            &time(all[0].growth.large.wall),
            &ratio(slowest.growth.time()),
            &slowest.what,
            &ratio(worst(&Vec::from_iter(all.iter().map(|case| case.growth.memory())))),
        ]);
    }
}
