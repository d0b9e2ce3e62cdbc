//! Nets that structure decides.

use crate::growth::Growth;
use crate::measure::{Bench, about};
use crate::table::{heading, ratio, row, time};

/// A description, a size, the questions, and the piece of a TINA net for each position.
type Family = (&'static str, usize, &'static [&'static str], fn(usize, usize) -> String);

const FAMILIES: [Family; 4] = [
    ("independent two-state loops", 100_000, &["live"], |at, _| {
        format!("pl on{at} (1)\ntr down{at} on{at} -> off{at}\ntr up{at} off{at} -> on{at}\n")
    }),
    ("stages of a server that spawns workers", 100_000, &["live"], |at, size| match at {
        0 => "pl server (1)\ntr request server -> server stage1\n".into(),
        _ if at + 1 == size => format!("tr reply stage{at} ->\n"),
        _ => format!("tr work{at} stage{at} -> stage{}\n", at + 1),
    }),
    ("doublings", 1000, &["bounded end"], |at, size| {
        let next = if at + 1 == size { "end".into() } else { format!("p{}", at + 1) };
        format!("pl p{at} ({})\ntr double{at} p{at} -> {next}*2\n", u8::from(at == 0))
    }),
    (
        "conflict-free transitions",
        1_000_000,
        &["live --level 1", "live", "deadlock", "bounded"],
        buffer,
    ),
];

/// Part of a ring of buffers, in which each transition waits for both of its neighbours.
fn buffer(at: usize, size: usize) -> String {
    let next = (at + 1) % size;
    let full = u8::from(at == 0);
    let places = format!("pl full{at} ({full})\npl free{at} ({})\n", 1 - full);
    format!("{places}tr t{at} full{at} free{next} -> free{at} full{next}\n")
}

pub(crate) fn linear(bench: &Bench) {
    heading("Net | Question | Answer | Time | Against a tenth");
    for (what, size, questions, piece) in FAMILIES {
        for (file, size) in [("tenth.tina", size / 10), ("whole.tina", size)] {
            bench.write(file, (0..size).map(|at| piece(at, size)));
        }
        for question in questions {
            let files = ["tenth.tina", "whole.tina"];
            let growth =
                Growth::of(bench, &files.map(|file| about(question, file) + " --format short"));
            bench.rename("large.out", "output");
            row(&[
                &format!("{size} {what}"),
                &format!("`{question}`"),
                bench.output().trim(),
                &time(growth.large.wall),
                &ratio(growth.time()),
            ]);
        }
    }
}
