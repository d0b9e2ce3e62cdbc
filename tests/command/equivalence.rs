//! `compare` for processes and nets.

use cfpn::{Comparison, Document, Format, Question, Relation, Verdict};
use serde_json::{Value, json};

use crate::support::Folder;
use crate::{findings, snapshot, transcript, with_examples};

const PROCESSES: &str = "\
Both = a.(tau.b.0 + c.0) + a.b.0;
Slow = a.(tau.b.0 + c.0);
Server = ask.(Server | reply.0);
Double = ask.(Double | reply.0 | Idle) + ask.(reply.0 | Server);
Eager = ask.(Eager | reply.reply.0);
Idle = 0;
Any = ask.Any + reply.Any;
Asking = ask.Asking;
Maker = tau.(Maker | job.0);
Jobs = job.Jobs;
Quitter = job.Quitter + stop.0;
Many = a.(Many | Many);
Hidden = (Left | Right) \\ {s};
Left = a.Left + 's.Left + a.Left;
Right = a.Right;
Pool = (Source | Worker) \\ {job};
Source = ask.(Source | 'job.0);
Worker = job.reply.Worker;
Copy = (Hand | Spring) \\ {task};
Hand = task.reply.Hand;
Spring = ask.('task.0 | Spring);
Undecided = ask.(Undecided | tau.reply.0);
";

fn folder() -> Folder {
    let folder = with_examples();
    folder.write("p.ccs", PROCESSES);
    let doubling = (1..=70).map(|at| format!("X{at} = a.(X{0} | X{0});\n", at - 1));
    let names = "X0 = a.0;\nWhole = X70;\nHalves = X69 | X69;\nMended = X69 | X69 | X0;\n";
    folder.write("d.bpp", names.to_owned() + &String::from_iter(doubling));
    folder
}

/// The answer, once `verify` has confirmed it.
fn verified(folder: &Folder, arguments: &str) -> Value {
    let answer = folder.json(&format!("compare {arguments}"));
    assert_eq!(verification(folder, &answer), 0, "{arguments}: {answer}");
    answer
}

fn verification(folder: &Folder, answer: &Value) -> i32 {
    folder.write("answer.json", answer.to_string());
    folder.run(&format!("verify {} answer.json", answer["file"].as_str().unwrap())).code
}

fn between(left: &str, right: &str, by: &str) -> String {
    format!("p.ccs --left {left} --right {right} --by {by}")
}

#[test]
fn a_difference_is_told_on_both_sources() {
    let commands = [
        "compare p.ccs --left Server --right Eager",
        "compare examples/buffers.ccs --left Chain --right Buffer",
        "compare examples/vending.ccs --left Late --right Early --by simulation",
        "compare examples/peterson.ccs --left Peterson --right Lock --by weak-bisimulation",
        "compare p.ccs --left Both --right Slow --by branching",
        "compare d.bpp --left Whole --right Halves",
        "compare p.ccs examples/server.bpp --left Server",
        "compare p.ccs --left Server --right Double --by weak-traces",
        "compare p.ccs --left Server --right Any --within",
    ];
    snapshot("behaviour_comparisons", transcript(&folder(), &commands));
}

#[test]
fn the_examples_meet_their_specifications() {
    let folder = with_examples();
    for name in ["peterson", "alternating-bit", "buffers", "vending"] {
        assert_eq!(findings(&folder, &format!("examples/{name}.ccs")), [""; 0], "{name}");
    }
    let faults = [
        ("peterson", "'raise1.'give2.", "'give2.'raise1."),
        ("alternating-bit", "gotA1.Ack1 + gotB1", "gotA1.'getA.Ack1 + gotB1"),
        ("buffers", "Three = 'get.Two", "Three = 'get.Two + put.Three"),
    ];
    for (name, right, wrong) in faults {
        let text = crate::read(format!("examples/{name}.ccs"));
        folder.write("faulty.ccs", text.replace(right, wrong));
        let found = findings(&folder, "faulty.ccs");
        assert!(found.iter().any(|line| line.starts_with("error[expect")), "{name}: {found:?}");
    }
}

#[test]
fn infinite_systems_get_answers_that_verify() {
    let folder = folder();
    let cases = [
        (between("Server", "Double", "bisimulation"), "yes"),
        (between("Server", "Double", "branching"), "yes"),
        ("d.bpp --left Whole --right Mended".into(), "yes"),
        ("d.bpp --left Whole --right Halves".into(), "no"),
        (between("Many", "Hidden", "bisimulation"), "yes"),
        (between("Pool", "Copy", "weak-bisimulation"), "yes"),
        (between("Pool", "Server", "bisimulation"), "no"),
        (between("Pool", "Eager", "weak-bisimulation"), "no"),
        (between("Pool", "Any", "weak-traces --within"), "yes"),
        (between("Asking", "Server", "simulation --within"), "yes"),
        (between("Server", "Asking", "simulation --within"), "no"),
        (between("Maker", "Jobs", "weak-traces"), "yes"),
        (between("Quitter", "Maker", "weak-traces --within"), "no"),
    ];
    for (arguments, expected) in cases {
        assert_eq!(verified(&folder, &arguments)["answer"], expected, "{arguments}");
    }
}

#[test]
fn what_nothing_settles_is_unknown_and_never_no() {
    let document = Document::parse(PROCESSES, Format::Ccs).unwrap();
    for [left, right] in [["Server", "Undecided"], ["Maker", "Jobs"]] {
        let comparison = Comparison::new().left(left).right(right).by(Relation::WeakBisimulation);
        let answer = document.ask_within_steps(&Question::compare(comparison), 1_500_000).unwrap();
        assert_eq!(answer.verdict(), Verdict::Unknown, "{answer}");
    }
}

#[test]
fn satisfies_takes_the_formula_as_it_is_written() {
    let folder = folder();
    let cases = [
        ["Both", "Slow", "branching"],
        ["Both", "Slow", "bisimulation"],
        ["Server", "Eager", "traces"],
        ["Pool", "Eager", "weak-traces"],
        ["Jobs", "Quitter", "simulation"],
    ];
    for [left, right, by] in cases {
        let evidence = &verified(&folder, &between(left, right, by))["evidence"];
        let formula = shlex::try_quote(evidence["formula"].as_str().unwrap()).unwrap();
        for (side, start) in [("left", left), ("right", right)] {
            let code = folder.run(&format!("satisfies p.ccs {formula} --start {start}")).code;
            assert_eq!(code, i32::from(evidence["side"] != side), "{start} {formula}");
        }
    }
}

#[test]
fn a_net_shows_its_labels_and_a_free_handshake_shows_tau() {
    let folder = Folder::with(&[
        ("n.net", "pl p (1)\ntr t1 : {pay in} p -> q\ntr t2 : tau q -> r\ntr go r -> p\n"),
        ("m.net", "pl p (1)\ntr t : {pay in} p -> q\ntr u : go q -> p\n"),
        ("count.net", "pl p (2)\ntr t : {pay in} p*2 -> q paid\ntr u : go q -> p*2\n"),
        ("free.ccs", "Free = a.0 | 'a.0;\nTurns = a.'a.0 + 'a.a.0;\nAll = Turns + tau.0;\n"),
    ]);
    assert_eq!(verified(&folder, "n.net m.net --by branching")["answer"], "yes");
    assert_eq!(verified(&folder, "count.net m.net")["answer"], "yes");
    let evidence = &verified(&folder, "n.net m.net --by traces --within")["evidence"];
    assert_eq!(evidence["tokens"], json!(["pay in", "tau"]));
    assert_eq!(evidence["formula"], "<\"pay in\"><tau>tt");
    assert_eq!(verified(&folder, "free.ccs --left Free --right All")["answer"], "yes");
    let evidence = &verified(&folder, "free.ccs --left Free --right Turns")["evidence"];
    assert_eq!((&evidence["tokens"], &evidence["side"]), (&json!(["tau"]), &json!("left")));
}

#[test]
fn verify_rejects_evidence_that_was_changed() {
    let folder = folder();
    let vending = "examples/vending.ccs --left Late --right Early";
    let buffers = "examples/buffers.ccs --left Chain --right Buffer --by weak-bisimulation";
    let (trace, doubling) =
        (between("Server", "Eager", "traces"), "d.bpp --left Whole --right Halves");
    let changes = [
        (vending, "/evidence/formula", json!("<coin>tt")),
        (vending, "/evidence/formula", json!("<coin")),
        (vending, "/evidence/side", json!("left")),
        (vending, "/arguments/by", json!("traces")),
        (vending, "/answer", json!("yes")),
        (buffers, "/evidence/relation/states/0/classes/1/3", json!(0)),
        (buffers, "/evidence/relation/states/0/classes/0", json!([])),
        (buffers, "/arguments/by", json!("bisimulation")),
        (buffers, "/answer", json!("no")),
        (&trace, "/evidence/tokens/1", json!("ask")),
        (&trace, "/evidence/certificate/0/run/0/0", json!(999)),
        (&trace, "/arguments/within", json!(true)),
        (doubling, "/evidence/distances/left", json!("7")),
        (doubling, "/evidence/distances/regions/0/step", json!(999)),
        (doubling, "/arguments/right", json!(["Mended"])),
    ];
    for (arguments, pointer, value) in changes {
        let mut answer = verified(&folder, arguments);
        *answer.pointer_mut(pointer).unwrap() = value;
        assert_eq!(verification(&folder, &answer), 1, "{arguments} {pointer}");
    }
}

/// `D0` and `W0` have the same traces, and come apart only at the end of a long chain.
#[test]
fn a_difference_too_deep_to_read_is_still_confirmed() {
    let link = |at: usize| format!("D{at} = a.D{0} + b.0;\nW{at} = a.W{0} + b.0;\n", at + 1);
    let ends = "D150 = c.(a.0 + b.0);\nW150 = c.a.0 + c.b.0;\n";
    let folder = Folder::with(&[("deep.ccs", &(String::from_iter((0..150).map(link)) + ends))]);
    let evidence = |by| {
        verified(&folder, &format!("deep.ccs --left D0 --right W0 --by {by}"))["evidence"].take()
    };
    assert!(evidence("bisimulation")["distances"].is_object());
    for by in ["branching", "simulation"] {
        assert!(evidence(by)["formula"].as_str().unwrap().len() > 450, "{by}");
    }
    assert!(evidence("traces")["relation"].is_object());
}

#[test]
fn a_restriction_under_recursion_is_an_assumption_only_where_a_side_comes_to_it() {
    let folder =
        Folder::with(&[("r.ccs", r"A = a.tau.A; B = a.tau.a.tau.B; R = (a.'x.0 | x.R) \ {x};")]);
    let assumptions = |right: &str| {
        let answer = folder.json(&format!("compare r.ccs --left A --right {right}"));
        assert_eq!(answer["answer"], "yes");
        answer["assumptions"].as_array().unwrap().len()
    };
    assert_eq!(["B", "R"].map(assumptions), [0, 1]);
}
