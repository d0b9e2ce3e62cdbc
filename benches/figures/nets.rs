//! Nets that structure decides, and the state search beside LoLA.

use crate::measure::{Bench, CFPN, given, heading, row, time};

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
    // A ring of buffers, in which each transition waits for both of its neighbours.
    (
        "conflict-free transitions",
        1_000_000,
        &["live --level 1", "live", "deadlock", "bounded"],
        |at, size| {
            let (next, full) = ((at + 1) % size, u8::from(at == 0));
            format!(
                "pl full{at} ({full})\npl free{at} ({})\ntr t{at} full{at} free{next} -> free{at} full{next}\n",
                1 - full
            )
        },
    ),
];

pub(crate) fn linear(bench: &Bench) {
    heading(&["Net", "Question", "Answer", "Time", "Against a tenth"]);
    for (what, size, questions, piece) in FAMILIES {
        for (file, size) in [("tenth.tina", size / 10), ("whole.tina", size)] {
            bench.write(file, (0..size).map(|at| piece(at, size)));
        }
        for question in questions {
            let (name, arguments) = question.split_once(' ').unwrap_or((question, ""));
            let [tenth, whole] = ["tenth", "whole"]
                .map(|file| bench.cfpn(&format!("{name} {file}.tina {arguments} --format short")));
            row(&[
                &format!("{size} {what}"),
                &format!("`{question}`"),
                bench.output().trim(),
                &time(whole.wall),
                &format!("{:.1}×", whole.wall / tenth.wall),
            ]);
        }
    }
}

/// Both tools read the net as cfpn exports it for LoLA.
pub(crate) fn beside_lola(bench: &Bench) {
    let philosopher = |at: usize| {
        let (own, next) = (format!("fork{at}"), format!("fork{}", (at + 1) % 14));
        format!(
            "pl think{at} (1)\npl {own} (1)\ntr left{at} think{at} {own} -> wait{at}\ntr right{at} wait{at} {next} -> eat{at}\ntr done{at} eat{at} -> think{at} {own} {next}\n"
        )
    };
    bench.write("14 philosophers.tina", (0..14).map(philosopher));
    let mut files = vec![bench.path("14 philosophers.tina")];
    if let Some(folder) = given("CFPN_BENCH_NETS").and_then(|word| shlex::split(&word)?.pop()) {
        files.extend(
            ignore::WalkBuilder::new(folder)
                .sort_by_file_name(Ord::cmp)
                .build()
                .map(|entry| entry.unwrap().into_path())
                .filter(|path| path.is_file()),
        );
    }
    heading(&[
        "Net",
        "States",
        "cfpn `bounded`",
        "LoLA, all states",
        "cfpn `deadlock`",
        "LoLA `REACHABLE DEADLOCK`",
    ]);
    for file in files {
        bench.once(
            CFPN,
            &format!("export {} --to lola", shlex::try_quote(file.to_str().unwrap()).unwrap()),
        );
        bench.keep_output("net.lola");
        let first_place = std::fs::read_to_string(bench.path("net.lola"))
            .unwrap()
            .lines()
            .nth(1)
            .unwrap()
            .trim_matches([' ', ',', ';'])
            .to_owned();
        let lola = |task: &str| {
            bench
                .best("lola", &format!("net.lola --quiet --json=lola.json {task}"), 1.0)
                .map_or("not installed".into(), |cost| time(cost.wall))
        };
        // The exact bound of one place takes all the states, where no structure gives it.
        let (own_full, their_full) = (
            bench.cfpn(&format!("bounded net.lola {first_place} --timeout 600")),
            lola("--check=full --stubborn=off"),
        );
        let report: Option<serde_json::Value> = std::fs::read(bench.path("lola.json"))
            .ok()
            .and_then(|json| serde_json::from_slice(&json).ok());
        let states = report
            .map(|report| report["analysis"]["stats"]["states"].to_string())
            .unwrap_or_default();
        let name = if file.ends_with("model.pnml") { file.parent().unwrap() } else { &file }
            .file_stem()
            .unwrap()
            .to_string_lossy();
        row(&[
            &name,
            &states,
            &time(own_full.wall),
            &their_full,
            &time(bench.cfpn("deadlock net.lola --timeout 600").wall),
            &lola("'--formula=REACHABLE DEADLOCK'"),
        ]);
    }
}
