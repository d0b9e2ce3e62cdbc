//! `parse` beside the engines themselves, on the same grammars and texts.

use std::path::Path;

use crate::measure::{Bench, CFPN, given, word};
use crate::table::{heading, median, ratio, row, time};

/// So many texts of each peer get a process of their own, evenly spread over the list.
const SAMPLE: usize = 20;

/// Both Python programs take a grammar, a start and files, and print how many they accept.
const LARK: &str = "import sys, lark
parse = lark.Lark.open(sys.argv[1], start=sys.argv[2]).parse
Rejected = lark.UnexpectedInput";

/// `abnf` refuses a grammar that restates a core rule, unless it is read into the base class.
const ABNF: &str = "import sys, abnf
abnf.Rule.from_file(sys.argv[1])
parse = abnf.Rule(sys.argv[2]).parse_all
Rejected = abnf.ParseError";

const EACH_FILE: &str = "accepted = 0
for name in sys.argv[3:]:
    try:
        parse(open(name, encoding='utf-8', newline='').read())
        accepted += 1
    except Rejected:
        pass
print(accepted)";

const JSON: &str = r#"grammar Json;
text : value EOF ;
value : STRING | NUMBER | 'true' | 'false' | 'null'
    | '[' (value (',' value)*)? ']' | '{' (pair (',' pair)*)? '}' ;
pair : STRING ':' value ;
STRING : '"' (~["\\] | '\\' .)* '"' ;
NUMBER : '-'? [0-9]+ ('.' [0-9]+)? ;
SPACE : [ \t\r\n]+ -> skip ;"#;

const RECORD: &str = r#"{"id": 31415, "name": "a \"quoted\" word", "tags": ["red", "green"], "price": -12.5, "sold": null},"#;

/// Texts for one rule of one grammar.
struct Job<'a> {
    grammar: &'a str,
    start: &'a str,
    texts: Vec<&'a str>,
}

/// A program and its words.
type Command = (&'static str, String);

/// Those of cfpn and of the peer, for each job.
type Times = Vec<[f64; 2]>;

pub(crate) fn beside_engines(bench: &Bench) {
    let jar = given("CFPN_BENCH_ANTLR").as_deref().map(word);
    heading("Peer | A process for | Runs | cfpn | Peer | Faster in all | In the median");
    if let Some(list) = given("CFPN_BENCH_TEXTS") {
        let list = std::fs::read_to_string(list).unwrap();
        let cases = Vec::from_iter(list.lines().map(|line| Vec::from_iter(line.split('\t'))));
        // ANTLR's interpreter reads only the last file that it is given.
        if let Some(jar) = &jar {
            let times = sample(bench, &singly(&cases, ".g4"), |job| interpreter(jar, job));
            report("ANTLR's interpreter", "each text", times);
        }
        for (peer, extension, program) in
            [("Lark's Earley", ".lark", LARK), ("Python's `abnf`", ".abnf", ABNF)]
        {
            let jobs = singly(&cases, extension);
            report(peer, "each text", sample(bench, &jobs, |job| python(program, job)));
            report(peer, "all texts", sample(bench, &together(jobs), |job| python(program, job)));
        }
    }
    if let Some(jar) = &jar {
        beside_generated_java(bench, jar);
    }
}

/// Each of the `cases` is a grammar, a start and a text.
fn singly<'a>(cases: &[Vec<&'a str>], extension: &str) -> Vec<Job<'a>> {
    let own = cases.iter().filter(|case| case[0].ends_with(extension));
    own.map(|case| Job { grammar: case[0], start: case[1], texts: vec![case[2]] }).collect()
}

/// One job for each run of those with the same grammar and start.
fn together(mut jobs: Vec<Job<'_>>) -> Vec<Job<'_>> {
    jobs.dedup_by(|next, kept| {
        let is_alike = (next.grammar, next.start) == (kept.grammar, kept.start);
        kept.texts.extend(next.texts.iter().filter(|_| is_alike));
        is_alike
    });
    jobs
}

fn sample(bench: &Bench, jobs: &[Job<'_>], peer: impl Fn(&Job<'_>) -> Command) -> Option<Times> {
    let spread = jobs.iter().step_by(jobs.len().div_ceil(SAMPLE).max(1));
    spread.map(|job| race(bench, job, peer(job))).collect()
}

/// The time of cfpn and of the peer. `None` if that cannot be run.
fn race(bench: &Bench, job: &Job<'_>, (program, words): Command) -> Option<[f64; 2]> {
    let Job { grammar, start, texts } = job;
    let own = format!("parse {} --start {start} {}", words_of(&[grammar]), words_of(texts));
    let [own, theirs] = bench.race([(CFPN, &own), (program, &words)], 1.0);
    let own = own.filter(|own| own.code <= 1).expect("cfpn has a verdict on each text");
    let theirs = theirs.filter(|theirs| theirs.code == 0)?;
    if let Ok(accepted) = bench.output().trim().parse::<usize>() {
        assert_eq!(own.code == 0, accepted == texts.len(), "they disagree on {texts:?}");
    }
    Some([own.wall, theirs.wall])
}

fn report(peer: &str, what: &str, times: Option<Times>) {
    let Some(times) = times.filter(|times| !times.is_empty()) else {
        return row(&[peer, what, "not run", "", "", "", ""]);
    };
    let [own, theirs] = [0, 1].map(|side| times.iter().map(|pair| pair[side]).sum::<f64>());
    let middle = ratio(median(times.iter().map(|[own, theirs]| theirs / own).collect()));
    let [own_mean, their_mean] = [own, theirs].map(|sum| time(sum / times.len() as f64));
    row(&[
        peer,
        what,
        &times.len().to_string(),
        &own_mean,
        &their_mean,
        &ratio(theirs / own),
        &middle,
    ]);
}

fn words_of(paths: &[&str]) -> String {
    Vec::from_iter(paths.iter().map(|path| word(Path::new(path)))).join(" ")
}

fn interpreter(jar: &str, Job { grammar, start, texts }: &Job<'_>) -> Command {
    let lexer = grammar.strip_suffix("Parser.g4").map(|stem| format!("{stem}Lexer.g4"));
    let grammars = words_of(&Vec::from_iter([*grammar].into_iter().chain(lexer.as_deref())));
    let class = "org.antlr.v4.gui.Interpreter";
    ("java", format!("-cp {jar} {class} {grammars} {start} -encoding UTF-8 {}", words_of(texts)))
}

fn python(preparation: &str, Job { grammar, start, texts }: &Job<'_>) -> Command {
    let program = format!("{preparation}\n{EACH_FILE}");
    ("python3", format!("-c {} {start} {}", words_of(&[&program, grammar]), words_of(texts)))
}

fn beside_generated_java(bench: &Bench, jar: &str) {
    bench.write("Json.g4", [JSON.to_owned()]);
    let records = std::iter::repeat_n(RECORD, 10_000_000 / RECORD.len());
    bench.write("large.json", ["["].into_iter().chain(records).chain(["0]"]).map(str::to_owned));
    let steps = [
        ("java", format!("-cp {jar} org.antlr.v4.Tool -no-listener Json.g4")),
        ("javac", format!("-cp {jar} JsonLexer.java JsonParser.java")),
    ];
    let is_built = steps
        .iter()
        .all(|(program, words)| bench.once(program, words).is_some_and(|own| own.code == 0));
    let job = Job { grammar: "Json.g4", start: "text", texts: vec!["large.json"] };
    let words = format!("-cp {jar}:. org.antlr.v4.gui.TestRig Json text large.json");
    let runs = (0..5).filter(|_| is_built).map(|_| race(bench, &job, ("java", words.clone())));
    report("ANTLR's generated Java", "10 MB of JSON", runs.collect());
}
