//! The questions of the Model Checking Contest, each within a few seconds, and beside LoLA.

use std::path::{Path, PathBuf};

use crate::measure::{Bench, CFPN, about, given, word};
use crate::table::{heading, median, row, time};

/// Without `--nolog`, LoLA sends usage statistics to its makers.
const LOLA_FLAGS: &str = "--nolog --quiet --json=lola.json";

const SECONDS: u32 = 3;

const QUESTIONS: [&str; 4] = ["deadlock", "safe", "live --level 1", "live"];

/// A verdict, if there is one, and the time that it took.
type Attempt = (Option<bool>, f64);

pub(crate) fn questions(bench: &Bench) {
    let Some(folder) = given("CFPN_BENCH_CONTEST") else { return };
    let nets = Vec::from_iter(files_in(folder));
    heading("Question | Nets | Answered | Median time | With a certificate that passes");
    for question in QUESTIONS {
        let asked = nets.iter().map(|net| ask(bench, question, net));
        let (own, verified): (Vec<_>, Vec<_>) = asked.unzip();
        report(
            &format!("`{question}`"),
            &own,
            &verified.iter().filter(|&&own| own).count().to_string(),
        );
        if question == "deadlock"
            && let Some(theirs) =
                nets.iter().map(|net| lola(bench, net)).collect::<Option<Vec<_>>>()
        {
            for (net, (own, theirs)) in nets.iter().zip(own.iter().zip(&theirs)) {
                assert!(own.0.zip(theirs.0).is_none_or(|(own, theirs)| own == theirs), "{net:?}");
            }
            report("`deadlock`, by LoLA", &theirs, "");
        }
    }
}

fn files_in(folder: PathBuf) -> impl Iterator<Item = PathBuf> {
    let walk = ignore::WalkBuilder::new(folder).sort_by_file_name(Ord::cmp).build();
    walk.map(|entry| entry.unwrap().into_path()).filter(|path| path.is_file())
}

fn report(what: &str, attempts: &[Attempt], verified: &str) {
    let answered = attempts.iter().filter(|(verdict, _)| verdict.is_some()).count();
    let middle = time(median(attempts.iter().map(|&(_, wall)| wall).collect()));
    row(&[what, &attempts.len().to_string(), &answered.to_string(), &middle, verified]);
}

/// Also tells whether the answer passes `verify`.
fn ask(bench: &Bench, question: &str, net: &Path) -> (Attempt, bool) {
    let file = format!("{} --timeout {SECONDS} --format json", word(net));
    let cost = bench.once(CFPN, &about(question, &file)).unwrap();
    bench.keep_output("answer.json");
    let checked = bench.once(CFPN, &format!("verify {} answer.json", word(net))).unwrap();
    assert!(matches!(checked.code, 0 | 3), "`{question}` on {net:?} fails its check");
    (((cost.code <= 1).then_some(cost.code == 0), cost.wall), checked.code == 0)
}

/// It reads the net as cfpn exports it. `None` if it is not installed.
fn lola(bench: &Bench, net: &Path) -> Option<Attempt> {
    bench.once(CFPN, &format!("export {} --to lola", word(net)));
    bench.keep_output("net.lola");
    bench.write("lola.json", []);
    let task = format!("--timelimit={SECONDS} '--formula=REACHABLE DEADLOCK'");
    let cost = bench.once("lola", &format!("net.lola {LOLA_FLAGS} {task}"))?;
    let report = std::fs::read(bench.path("lola.json")).unwrap();
    let report: serde_json::Value = serde_json::from_slice(&report).unwrap_or_default();
    Some((report["analysis"]["result"].as_bool(), cost.wall))
}
