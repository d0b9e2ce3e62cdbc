//! `satisfies`, `diverges`, `sound`, the state graph, and the lints that ask them.

use serde_json::json;

use crate::support::Folder;
use crate::{findings, findings_in, snapshot, transcript};

const MACHINE: (&str, &str) = ("m.ccs", "M = coin.tea.M + coin.coffee.M;\n");
const SPAWNER: (&str, &str) =
    ("s.bpp", "S = fork.(S | W) + stop.0;\nW = tau.W + work.0;\ninit S;\n");

/// A place/transition net in PNML, from arcs such as `start>a`. Transitions have one letter.
fn pnml(arcs: &str, inside: &str) -> String {
    let mut nodes = Vec::from_iter(arcs.split([' ', '>']));
    nodes.sort_unstable();
    nodes.dedup();
    let node = |id: &&str| match *id {
        "start" => {
            "<place id='start'><initialMarking><text>1</text></initialMarking></place>\n".into()
        }
        _ => format!("<{} id='{id}'/>\n", if id.len() == 1 { "transition" } else { "place" }),
    };
    let arc = |arc: &str| format!("<arc id='a' source='{}'/>\n", arc.replace('>', "' target='"));
    let body = String::from_iter(nodes.iter().map(node).chain(arcs.split(' ').map(arc)));
    format!("<pnml><net id='n'>\n{body}{inside}</net></pnml>")
}

fn finals(places: &[&str]) -> String {
    let marking =
        |place| format!("<marking><place idref='{place}'><text>1</text></place></marking>");
    format!("<finalmarkings>{}</finalmarkings>", String::from_iter(places.iter().map(marking)))
}

#[test]
fn a_verdict_on_a_formula_is_told_on_the_source() {
    let commands = [
        "satisfies m.ccs '[coin]<tea>tt'",
        "satisfies m.ccs '<coin>(<tea>tt and [coffee]ff)'",
        "satisfies m.ccs 'X min= <tea>tt or (<->tt and [-]X); X'",
        "satisfies m.ccs '[\"cofee\"]ff'",
        "satisfies s.bpp 'X max= <->tt and [-]X; X'",
        "satisfies s.bpp '<fork><fork><<work>><<work>>[work]ff'",
        "diverges s.bpp",
        "export m.ccs --to aut",
        "export s.bpp --to aut",
    ];
    snapshot("modal_answers", transcript(&Folder::with(&[MACHINE, SPAWNER]), &commands[..]));
}

#[test]
fn a_malformed_formula_gets_its_place_and_cause() {
    let formulas = [
        "<cofee>tt",
        "<coin tt",
        "<<coin>tt",
        "<>tt",
        "(<coin>tt or ff",
        "tt & ff",
        "X = tt; X",
        "X max= [-]Y; X",
        "X max= tt; X min= ff; X",
        "X max= Y; Y min= X; X",
        "X max= [-]X",
        "<\"coin>tt",
        "not <coin>tt",
    ];
    let commands = formulas.map(|formula| format!("satisfies m.ccs '{formula}'"));
    let text = transcript(&Folder::with(&[MACHINE]), &commands);
    snapshot("modal_faults", text);
}

#[test]
fn brackets_nest_without_limit() {
    let formula = "<coin>([coffee]ff and <tea>(".repeat(2000) + "tt" + &"))".repeat(2000);
    assert_eq!(Folder::with(&[MACHINE]).run(&format!("satisfies m.ccs '{formula}'")).code, 0);
}

#[test]
fn a_formula_about_a_net_names_its_labels() {
    let net = "<pnml><net id='n'><place id='p'><initialMarking><text>1</text></initialMarking></place>\
        <place id='q'/><transition id='t1'><toolspecific tool='ProM' activity='$invisible$'/></transition>\
        <transition id='t2'><name><text>check \"ticket\"</text></name></transition>\
        <arc id='a' source='p' target='t1'/><arc id='b' source='t1' target='q'/>\
        <arc id='c' source='q' target='t2'/></net></pnml>";
    let folder = Folder::with(&[("n.pnml", net), ("g.cfg", "S -> a")]);
    assert_eq!(folder.run(r#"satisfies n.pnml '<<"check \"ticket\"">>tt'"#).code, 0);
    assert_eq!(folder.run(r#"satisfies n.pnml '<"check \"ticket\"">tt'"#).code, 1);
    assert!(folder.run("satisfies n.pnml '<t1>tt'").err.contains("that of `t1` is `tau`"));
    assert!(folder.run("export n.pnml --to aut").out.contains(r#""check \u{22}ticket\u{22}""#));
    for words in ["satisfies g.cfg tt", "diverges g.cfg", "sound g.cfg", "export g.cfg --to aut"] {
        assert_eq!(folder.run(words).code, 2, "{words}");
    }
}

#[test]
fn a_forged_verdict_or_run_is_rejected() {
    let folder = Folder::with(&[MACHINE]);
    let answer = folder.json("satisfies m.ccs '[coin]<tea>tt'");
    for (pointer, forged, code) in [
        ("/answer", json!("no"), 0),
        ("/answer", json!("yes"), 1),
        ("/arguments/formula", json!("[coin]<->tt"), 1),
        ("/evidence/certificate/0/run/0/0", json!(0), 1),
        ("/evidence/certificate/1/choices/0", json!(0), 1),
    ] {
        let mut answer = answer.clone();
        *answer.pointer_mut(pointer).unwrap() = forged;
        folder.write("answer.json", answer.to_string());
        assert_eq!(folder.run("verify m.ccs answer.json").code, code, "{answer}");
    }
}

/// The order of options and of choices is part of the format.
#[test]
fn a_saved_strategy_keeps_verifying() {
    let text = "M = a.(b.M + tau.N) + a.N; N = tau.M + c.N + b.0; init M | N;";
    let answer = json!({
        "version": 1,
        "question": "satisfies",
        "arguments": { "formula": "X max= (<<c>>tt or [a]ff) and [a,c,tau]X; X" },
        "answer": "no",
        "evidence": {
            "run": [{ "name": "tau", "detail": "N", "times": "1" }],
            "ordered": true,
            "state": { "M": "2" },
            "certificate": [{ "run": [[2, "1"]] }, { "choices": [1, 2, 0, 0] }],
        },
    });
    let folder = Folder::with(&[("k.ccs", text), ("answer.json", &answer.to_string())]);
    assert_eq!(folder.run("verify k.ccs answer.json").code, 0);
}

#[test]
fn tokens_that_no_step_takes_leave_a_formula_exact() {
    let folder = Folder::with(&[("log.net", "pl idle (1)\ntr a idle -> idle log\n")]);
    for (formula, verdict) in [("X max= <a>tt and [-]X; X", "yes"), ("X min= [a]X; X", "no")] {
        let answer = folder.json(&format!("satisfies log.net '{formula}'"));
        assert_eq!(answer["answer"], verdict);
        folder.write("answer.json", answer.to_string());
        assert_eq!(folder.run("verify log.net answer.json").code, 0, "{formula}");
    }
}

#[test]
fn a_trace_that_is_missing_past_endless_silent_runs_is_confirmed_as_a_formula() {
    let text = "P = a.B; B = tau.(B | B) + b.0; Q = a.D; D = tau.(D | D) + d.0;";
    let folder = Folder::with(&[("w.ccs", text)]);
    let answer = folder.json("compare w.ccs --left P --right Q --by weak-traces --within");
    let formula = answer["evidence"]["formula"].as_str().unwrap();
    let code =
        |formula, start| folder.run(&format!("satisfies w.ccs '{formula}' --start {start}")).code;
    assert_eq!([code(formula, "P"), code(formula, "Q")], [0, 1]);
    let never = "X max= [b]ff and [-]X; X";
    assert_eq!([code(never, "P"), code(never, "Q")], [1, 0]);
}

#[test]
fn a_net_with_no_token_or_with_a_transition_named_tau_is_owned_up_to() {
    let folder = Folder::with(&[
        ("idle.net", "tr a p -> p\n"),
        ("case.net", "tr a start -> end\n"),
        ("tau.net", "pl start (1)\ntr tau start -> end\n"),
    ]);
    for (file, assumption) in [
        ("idle.net", "no place is marked, so nothing can happen"),
        ("case.net", "a case starts with a token on the source, `start`"),
        ("tau.net", "a transition that goes by `tau` is silent"),
    ] {
        for words in ["compare FILE FILE", "satisfies FILE tt", "diverges FILE"] {
            let answer = folder.json(&words.replace("FILE", file));
            assert_eq!(answer["assumptions"], json!([assumption]), "{words}");
        }
    }
}

#[test]
fn workflow_nets_with_no_token_are_watched_from_their_sources() {
    let folder = Folder::with(&[
        ("pay.net", "tr ask start -> open\ntr pay open -> end\n"),
        ("refuse.net", "tr ask start -> open\ntr refuse open -> end\n"),
    ]);
    assert_eq!(
        folder.json("compare pay.net refuse.net")["evidence"]["tokens"],
        json!(["ask", "pay"])
    );
    assert_eq!(folder.run("satisfies pay.net '<ask><pay>tt'").code, 0);
    let graph = folder.run("export pay.net --to aut");
    assert!(graph.out.starts_with("des (0, 2, 3)"), "{}", graph.out);
    assert!(graph.err.contains("a token on the source"), "{}", graph.err);
}

#[test]
fn a_silent_loop_that_grows_is_found_behind_a_visible_one() {
    let text = "A = (a.'x.(A | B) + 'x.(A | B)); B = b.0; C = x.C; init (A | C) \\ {x};";
    let folder = Folder::with(&[("d.ccs", text), ("n.ccs", &text.replace(" + 'x.(A | B)", ""))]);
    assert_eq!(folder.run("diverges d.ccs").code, 0);
    assert_eq!(folder.json("diverges n.ccs")["method"], "state-equation");
}

#[test]
fn each_way_of_being_unsound_is_told() {
    let folder = Folder::with(&[
        ("left.net", "tr fork start -> a b\ntr x a -> end\ntr y b -> end\n"),
        ("stuck.net", "tr x start -> a\ntr y start -> b\ntr join a b -> end\n"),
        ("spin.net", "tr x start -> end\ntr y start -> a\ntr spin a -> a\n"),
        ("dead.net", "tr x start -> a\ntr y a -> end\ntr both a*2 -> end\n"),
        ("pile.net", "tr x start -> a\ntr more a -> a b\ntr y a c -> end\ntr z b c -> c\n"),
        ("two.net", "tr x start -> a\ntr y start -> b\n"),
        ("typo.pnml", &pnml("start>a a>end", &finals(&["edn"]))),
    ]);
    let files =
        ["left.net", "stuck.net", "spin.net", "dead.net", "pile.net", "two.net", "typo.pnml"];
    let commands = files.map(|file| format!("sound {file}"));
    snapshot("unsound", transcript(&folder, &commands));
    for file in &files[..5] {
        folder.write("answer.json", folder.run(&format!("sound {file} --format json")).out);
        assert_eq!(folder.run(&format!("verify {file} answer.json")).code, 0, "{file}");
    }
    assert_eq!(folder.run("sound typo.pnml --final end").code, 0);
    assert_eq!(folder.run("sound left.net --final 0").code, 2);
}

#[test]
fn a_case_that_finishes_is_no_deadlock_and_no_starvation() {
    let two_ends = "start>a a>won start>b b>lost";
    for (name, text) in [
        ("unmarked.net", "tr a start -> mid\ntr again mid -> mid\ntr b mid -> end".into()),
        ("either.pnml", pnml(two_ends, &finals(&["won", "lost"]))),
        ("idle.pnml", pnml("start>a a>start start>b b>end end>c c>end", &finals(&["end"]))),
        ("empty.pnml", pnml("start>a a>end", "<finalmarkings><marking/></finalmarkings>")),
    ] {
        let folder = Folder::with(&[(name, &text)]);
        assert_eq!(findings(&folder, &format!("{name} --deny deadlock")), [""; 0], "{name}");
        assert_eq!(folder.run(&format!("sound {name}")).code, 0, "{name}");
    }
    assert_eq!(
        Folder::with(&[("w.pnml", &pnml(two_ends, &finals(&["won", "lost"])))])
            .run("deadlock w.pnml")
            .code,
        0
    );
    assert_eq!(
        findings_in("one.pnml", &pnml(two_ends, &finals(&["won"]))),
        ["warning[unsound] -:3"]
    );
    let stuck = Folder::with(&[("one.pnml", &pnml(two_ends, &finals(&["won"])))]);
    assert_eq!(stuck.run("check one.pnml --deny deadlock").code, 1);
    assert_eq!(findings_in("none.pnml", &pnml(two_ends, "")), ["note[deadlock] start:2"]);
}

fn saved_properties(name: &str, text: &str) -> String {
    let out = Folder::with(&[(name, text)]).run(&format!("check {name} --format short")).out;
    out.lines()
        .filter(|line| line.contains("[saved-property]"))
        .flat_map(|line| [line, "\n"])
        .collect()
}

#[test]
fn the_properties_of_a_workbench_script_are_checked_or_said_to_be_unchecked() {
    let script = "agent Old = a.0;
checkprop(Old, <a>T);
agent Old = b.0;
agent Impl = a.tau.'b.Impl;
agent Spec = a.'b.Spec;
set Seen = {a, 'b};
prop Can(k) = <<k>>T;
prop Always(P) = max(X. P & [-]X);
checkprop(Impl, Always(Can(Seen)) & Can(a) & ~Can({'b}) & [-a]F & (<a>T => [a]<tau>T));
checkprop(Impl, Always(<Seen>T));
prop Can(k) = F;
cp(Impl, Can(a));
checkprop(Impl, <a>T & F | T);
checkprop(Impl, [[-]]F);
checkprop(Impl, max(X. min(Y. <a>X | <->Y)));
checkprop(Impl, max(X. ~X));
prop Loop = Loop;
checkprop(Impl, Loop);
checkprop(Impl, Missing);
checkprop(a.0, T);
cong(Impl, Spec);
eq(Impl, Spec);
mayeq(Impl, Spec);
maypre(Old, Spec);
strongeq(Impl, Spec);
size(Impl);
";
    snapshot("saved_workbench", saved_properties("s.cwb", script));
}

#[test]
fn so_are_those_of_a_file_that_it_reads() {
    let script = "agent P = a.P;\nagent Q = b.Q;\ninput \"claims.cwb\";\n";
    let folder = Folder::with(&[("s.cwb", script), ("claims.cwb", "eq(P, Q);\n")]);
    let alone = folder.run("check s.cwb --format short").out;
    assert!(alone.contains("s.cwb:3:8: note[saved-property]: any properties in"), "{alone}");
    let both = folder.run("check s.cwb --with claims.cwb --format short").out;
    assert!(both.contains("does not hold") && !both.contains("not checked"), "{both}");
}

#[test]
fn a_branch_that_never_ends_is_unsound_in_a_net_of_a_workflow_tool() {
    let drawn = pnml("start>a a>open open>b b>end open>c c>lost lost>d d>lost", "");
    let by_woped = "<transition id='a'><toolspecific tool='WoPeD' version='1.0'/></transition>";
    let saved = drawn.replace("<transition id='a'/>", by_woped);
    let folder = Folder::with(&[("drawn.pnml", &drawn), ("saved.pnml", &saved)]);
    assert!(!folder.run("check drawn.pnml").out.contains("unsound"));
    let report = folder.run("check saved.pnml").out;
    assert!(report.contains("warning[unsound]") && !report.contains("[deadlock]"), "{report}");
}

#[test]
fn the_properties_of_a_caal_project_are_checked_or_said_to_be_unchecked() {
    let formula = |definitions, top| {
        let options = json!({ "process": "Impl", "definitions": definitions, "topFormula": top });
        json!({ "className": "HML", "status": 3, "options": options })
    };
    let relation = |class, strength, left, right| {
        let options =
            json!({ "type": strength, "time": null, "firstProcess": left, "secondProcess": right });
        json!({ "className": class, "status": 3, "options": options })
    };
    let properties = [
        formula("X max= <->tt and [-]X * always", "X and [crash]ff;"),
        formula("", "[a]<b>tt;"),
        formula("", "<a>;"),
        relation("Bisimulation", "weak", "Impl", "Spec"),
        relation("Bisimulation", "strong", "Impl", "Spec"),
        relation("Simulation", "strong", "Once", "Spec"),
        relation("SimulationEquivalence", "strong", "Once", "Spec"),
        relation("Simulation", "weak", "Impl", "Spec"),
        relation("TraceInclusion", "weak", "Spec", "Once"),
        relation("TraceEquivalence", "weak", "Impl", "Gone"),
        json!(7),
    ];
    let program = "Impl = a.tau.b.Impl;\nSpec = a.b.Spec;\nOnce = a.0;";
    let project = json!({ "ccs": program, "properties": properties, "inputMode": "CCS" });
    snapshot("saved_caal", saved_properties("p.caal", &format!("{project:#}")));
}
