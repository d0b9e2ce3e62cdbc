//! `compare` on grammars that differ by one edit.

use std::path::Path;

use crate::measure::{Bench, CFPN, given, word};
use crate::table::{heading, median, row, time, worst};

pub(crate) fn changes(bench: &Bench) {
    heading("Task | Answer | Time");
    if let Some(folder) = given("CFPN_BENCH_MUTANTS") {
        mutants(bench, &folder);
    }
    if let Some(file) = given("CFPN_BENCH_POSTGRES") {
        postgres(bench, &file);
    }
}

/// Each `NAME-KIND-NUMBER.cfg` of a folder is a mutant of its `NAME.cfg`.
fn mutants(bench: &Bench, folder: &Path) {
    let (mut times, mut answers) = (Vec::new(), Vec::new());
    for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_name().unwrap().to_string_lossy();
        let Some((original, _)) = name.split_once('-') else { continue };
        let original = word(&folder.join(format!("{original}.cfg")));
        let cost =
            bench.once(CFPN, &format!("compare {original} {} --timeout 3", word(&path))).unwrap();
        times.push(cost.wall);
        answers.push(cost.verdict());
    }
    let count = |word| answers.iter().filter(|&&own| own == word).count();
    let (equal, refuted, most) = (count("yes"), count("no"), worst(&times));
    row(&[
        &format!("{} mutants of real grammars", times.len()),
        &format!("{refuted} refuted, {equal} proved equal"),
        &format!("{} in the median, at most {}", time(median(times)), time(most)),
    ]);
}

fn postgres(bench: &Bench, file: &Path) {
    let text = std::fs::read_to_string(file).unwrap();
    let alternative = |at: usize| at + text[at..].find("| a_expr").unwrap();
    let first = text.find("| a_expr IS NOT UNKNOWN").unwrap();
    let second = alternative(first + 1);
    let third = alternative(second + 1);
    let swapped = [&text[..first], &text[second..third], &text[first..second], &text[third..]];
    for (task, edited) in [
        ("one alternative removed", [&text[..first], &text[second..]].concat()),
        ("a rule renamed", text.replace("c_expr", "primary_expr")),
        ("two alternatives swapped", swapped.concat()),
    ] {
        bench.write("edited.y", [edited]);
        let cost = bench.cfpn(&format!("compare {} edited.y", word(file)));
        row(&[&format!("PostgreSQL's grammar, {task}"), cost.verdict(), &time(cost.wall)]);
    }
}
