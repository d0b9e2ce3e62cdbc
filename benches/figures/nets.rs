//! Nets that structure decides, and the state search beside LoLA.

use std::path::{Path, PathBuf};

use crate::growth::Growth;
use crate::measure::{Bench, CFPN, about, given, word};
use crate::table::{heading, ratio, row, time};

/// Without `--nolog`, LoLA sends usage statistics to its makers.
pub(crate) const LOLA_FLAGS: &str = "--nolog --quiet --json=lola.json";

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

fn philosopher(at: usize, size: usize) -> String {
    let next = (at + 1) % size;
    format!(
        "pl think{at} (1)\npl fork{at} (1)\n\
         tr left{at} think{at} fork{at} -> wait{at}\n\
         tr right{at} wait{at} fork{next} -> eat{at}\n\
         tr done{at} eat{at} -> think{at} fork{at} fork{next}\n"
    )
}

pub(crate) fn files_in(folder: PathBuf) -> impl Iterator<Item = PathBuf> {
    let walk = ignore::WalkBuilder::new(folder).sort_by_file_name(Ord::cmp).build();
    walk.map(|entry| entry.unwrap().into_path()).filter(|path| path.is_file())
}

pub(crate) fn beside_lola(bench: &Bench) {
    heading("Net | States | cfpn `bounded` | LoLA, all states | cfpn `deadlock` | LoLA, deadlock");
    bench.write("14 philosophers.tina", (0..14).map(|at| philosopher(at, 14)));
    search(bench, &bench.path("14 philosophers.tina"));
    given("CFPN_BENCH_NETS").into_iter().flat_map(files_in).for_each(|file| search(bench, &file));
}

/// Both tools read the net as cfpn exports it for LoLA.
fn search(bench: &Bench, file: &Path) {
    bench.once(CFPN, &format!("export {} --to lola", word(file)));
    let first_place =
        bench.output().lines().nth(1).unwrap().trim_matches([' ', ',', ';']).to_owned();
    bench.keep_output("net.lola");
    let own = |question: &str| time(bench.cfpn(&about(question, "net.lola --timeout 600")).wall);
    let lola = |task: &str| {
        let cost = bench.best("lola", &format!("net.lola {LOLA_FLAGS} {task}"), 1.0);
        cost.map_or("not installed".into(), |cost| time(cost.wall))
    };
    let all_states = lola("--check=full --stubborn=off");
    // The contest calls every file `model.pnml`, and names its folder.
    let named = if file.ends_with("model.pnml") { file.parent().unwrap() } else { file };
    row(&[
        &named.file_stem().unwrap().to_string_lossy(),
        &states_seen_by_lola(bench).unwrap_or_default(),
        // The exact bound of one place takes all the states, where no structure gives it.
        &own(&format!("bounded {first_place}")),
        &all_states,
        &own("deadlock"),
        &lola("'--formula=REACHABLE DEADLOCK'"),
    ]);
}

fn states_seen_by_lola(bench: &Bench) -> Option<String> {
    let report = std::fs::read(bench.path("lola.json")).ok()?;
    let report: serde_json::Value = serde_json::from_slice(&report).ok()?;
    Some(report["analysis"]["stats"]["states"].to_string())
}
