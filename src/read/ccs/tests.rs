use std::path::Path;

use crate::model::{Action, Model, Processes, Term, TermId};
use crate::read::Format::{self, Bpp, Ccs};
use crate::read::Reading;
use crate::read::testing::{findings, read};

fn processes(format: Format, text: &str) -> (Box<Processes>, Reading) {
    let (Model::Processes(system), reading) = read(format, text) else { panic!("not processes") };
    assert_eq!(reading.findings, []);
    (system, reading)
}

fn show_action(system: &Processes, action: Action) -> String {
    match action {
        Action::Tau => "τ".into(),
        Action::Plain(channel) => system.channels[channel].into(),
        Action::Co(channel) => format!("'{}", &system.channels[channel]),
    }
}

/// A term with brackets around every operator but a prefix.
fn show(system: &Processes, term: TermId) -> String {
    let join = |operands: &[TermId], sign| {
        let operands: Vec<_> = operands.iter().map(|&operand| show(system, operand)).collect();
        format!("({})", operands.join(sign))
    };
    match system.terms[term].0 {
        Term::Nil => "0".into(),
        Term::Name(process) => system.names[process].into(),
        Term::Prefix { action, then, .. } => {
            format!("{}.{}", show_action(system, action), show(system, then))
        }
        Term::Choice(operands) => join(&system.operands[operands], " + "),
        Term::Parallel(operands) => join(&system.operands[operands], " | "),
        Term::Copies { of, count } => format!("({} × {count})", show(system, of)),
        Term::Restrict { inner, hidden } => {
            let hidden = system.restrictions[hidden].iter().map(|&id| &system.channels[id]);
            format!("({} \\ {})", show(system, inner), hidden.collect::<Vec<_>>().join(","))
        }
        Term::Relabel { inner, renamings } => {
            let renamings = system.relabellings[renamings].iter().map(|renaming| {
                format!(" {}/{}", show_action(system, renaming.new), &system.channels[renaming.old])
            });
            format!("({}{})", show(system, inner), renamings.collect::<String>())
        }
    }
}

fn show_all(system: &Processes) -> String {
    let definitions = system.definitions.iter().map(|definition| {
        format!("{} = {}", &system.names[definition.process], show(system, definition.body))
    });
    let init = system.init.map(|init| format!("init {}", show(system, init)));
    definitions.chain(init).collect::<Vec<_>>().join("; ")
}

fn outline(format: Format, text: &str) -> String {
    show_all(&processes(format, text).0)
}

#[track_caller]
fn assert_fault(format: Format, text: &str, expected: &str) {
    assert_eq!(findings(format, text), [expected]);
}

#[test]
fn choice_is_loosest_then_parallel_then_prefix() {
    assert_eq!(
        outline(Bpp, "P = a.b.Q | R + c.(Q + 0) | 'd.nil + tau.P;"),
        "P = ((a.b.Q | R) + (c.(Q + 0) | 'd.0) + τ.P)"
    );
}

#[test]
fn suffixes_bind_tighter_than_a_prefix() {
    assert_eq!(outline(Ccs, "P = a.Q[b/a]\\{b};"), "P = a.((Q b/a) \\ b)");
    assert_eq!(
        outline(Bpp, "init a.P^3 | (P | Q) ^ 2^5;"),
        "init (a.(P × 3) | (((P | Q) × 2) × 5))"
    );
}

#[test]
fn a_caret_is_part_of_a_name_in_ccs_only() {
    assert_eq!(outline(Ccs, "P^3 = a^.P^3;"), "P^3 = a^.P^3");
    assert_eq!(outline(Bpp, "Q = P^3# copies\n;"), "Q = (P × 3)");
    assert_fault(Ccs, "P = (a.0)^2;", "syntax at \"^2\": CCS has no `^` for copies");
}

#[test]
fn only_ccs_synchronises() {
    assert!(processes(Ccs, "").0.synchronises);
    assert!(!processes(Bpp, "").0.synchronises);
    assert_fault(
        Bpp,
        "P = Q \\ L ;",
        "unsupported at \"\\\\ L\": a restriction is not supported in BPP",
    );
}

#[test]
fn names_hold_marks_and_any_script() {
    assert_eq!(outline(Ccs, "agent T-1' = in?.'out!'.T#2;"), "T-1' = in?.'out!'.T#2");
    assert_eq!(outline(Bpp, "Été = café.τ.机器; 机器 = 茶.0;"), "Été = café.τ.机器; 机器 = 茶.0");
    assert_eq!(outline(Ccs, "P = init.set.agent.nil.nil;"), "P = init.set.agent.nil.0");
}

#[test]
fn comments_go_wherever_a_token_could_start() {
    assert_eq!(outline(Ccs, "# one\nP = a* two;\n . #three;\n 0#four\n; * five"), "P = a.0");
}

#[test]
fn sets_and_relabellings_may_be_declared_after_their_use() {
    assert_eq!(
        outline(Ccs, "P = Q\\L | Q\\c | Q\\'d | Q\\{} | Q[R]; set L = {a, 'b}; relabel R = [x/y];"),
        "P = ((Q \\ a,b) | (Q \\ c) | (Q \\ d) | (Q \\ ) | (Q x/y))"
    );
}

#[test]
fn an_unknown_set_blocks_questions_and_reported_once() {
    let text = "P = Q\\L | Q\\L;";
    assert_fault(Ccs, text, "undefined at \"L\": the set `L` is not declared");
    assert!(read(Ccs, text).1.findings[0].doubtful);
    assert_fault(Ccs, "P = Q[R];", "undefined at \"R\": the relabelling `R` is not declared");
}

#[test]
fn a_set_declared_twice_is_a_duplicate() {
    assert_fault(
        Ccs,
        "set L = {a}; set L = {b};",
        "duplicate at \"L\": the set `L` is declared twice (this one counts everywhere)",
    );
}

#[test]
fn renamings_take_co_actions_and_tau() {
    assert_eq!(outline(Bpp, "P = Q['a/b, c/'d, tau/e, 'a/b];"), "P = (Q 'a/b 'c/d τ/e)");
    assert_fault(Ccs, "P = Q[a/x, b/x];", "syntax at \"x\": `x` is given two new names");
}

#[test]
fn tau_is_no_channel() {
    assert_fault(Ccs, "P = 'tau.0;", "syntax at \"'tau\": `tau` has no co-action");
    assert_fault(Ccs, "P = Q\\tau;", "syntax at \"tau\": `tau` cannot be restricted");
    assert_fault(Ccs, "P = Q[a/tau];", "syntax at \"tau\": `tau` cannot be relabelled");
}

#[test]
fn workbench_commands_are_skipped() {
    let text = "prop Ok(P) =\n max(X. P & [-]X); * x;\necho \"a; b\";\nagent P = a.P;\n\
                agent P; eq(P, a.P); input \"more.cwb\"; quit;";
    let (system, reading) = processes(Ccs, text);
    assert_eq!(show_all(&system), "P = a.P");
    assert_eq!(reading.guesses.len(), 1);
}

#[test]
fn a_command_swallows_no_definition() {
    assert_fault(Ccs, "size P\nagent P = a.P;", "syntax at \"\": a `;` is missing");
    assert_fault(
        Bpp,
        "inti P;",
        "syntax at \"inti\": unexpected `inti` \
         (expected a definition, `init`, `set` or a Workbench command)",
    );
}

#[test]
fn what_is_beyond_ccs_is_refused_by_name() {
    for (text, spanned, message) in [
        ("agent B(a, P) = a.P;", "B", "parameters are not supported"),
        ("B(x) = a.0;", "B", "parameters are not supported"),
        ("P = (a.B(b, (c.0)) | Q);", "B", "parameters are not supported"),
        ("P = in(x).P;", "in", "actions that carry values are not supported"),
        ("P = (a.@) + b.0;", "@", "the divergent process `@` is not supported"),
        ("P = 5.a.0;", "5", "the delay `5` of timed CCS is not supported"),
        ("P = Q ++ R;", "++", "the strong choice `++` of timed CCS is not supported"),
        ("P = Q || R;", "||", "the synchronising merge `||` is not supported"),
    ] {
        assert_fault(Ccs, text, &format!("unsupported at {spanned:?}: {message}"));
    }
}

#[test]
fn the_case_of_a_name_must_fit_its_position() {
    assert_fault(Bpp, "P = a.b;", "syntax at \"b\": the action `b` has no process after it");
    assert_fault(
        Bpp,
        "P = a.q; q = b.q;",
        "syntax at \"q\": `q` cannot name a process (start with a capital)",
    );
    assert_fault(
        Bpp,
        "P = Q.R;",
        "syntax at \"Q\": `Q` cannot name an action (start with a small letter)",
    );
}

#[test]
fn pasted_typography_is_named() {
    assert_fault(Ccs, "P = ā.0;", "syntax at \"ā\": `ā` has an overline");
    assert!(findings(Ccs, "P = ’a.0;")[0].contains("curly quote"));
    assert!(findings(Ccs, "P =\u{a0}a.0;")[0].contains("non-breaking space"));
}

#[test]
fn each_faulty_statement_has_one_error() {
    assert_eq!(
        findings(Ccs, "A = a.(B | (C);\nB = b. + 0;\nC = c.0\nD = A\\{a;\nE a.0;\nF = A[a/b"),
        [
            "syntax at \"(\": this `(` is never closed",
            "syntax at \"+\": unexpected `+` (expected a name, an action, `(` or `0`)",
            "syntax at \"\": a `;` is missing",
            "syntax at \"{\": this `{` is never closed",
            "syntax at \"a\": unexpected `a` (expected `=`)",
            "syntax at \"[\": this `[` is never closed",
        ]
    );
}

#[test]
fn an_error_after_a_comment_is_reported_once() {
    assert_eq!(findings(Ccs, "* one\nA = +;\nB = 0;\n* two\nC = +;").len(), 2);
}

#[test]
fn a_missing_semicolon_is_placed_before_the_comment() {
    let (_, reading) = read(Bpp, "A = a.A * why;\nB = b.B;");
    assert_eq!(reading.findings[0].primary.span.start, 7);
}

#[test]
fn there_is_one_init() {
    assert_fault(Bpp, "init P; init Q;", "syntax at \"init\": there is already an `init`");
}

#[test]
fn further_files_add_definitions_and_keep_the_start() {
    let mut reading = Reading::default();
    let mut add = |text: &str| reading.sources.add(Path::new("input"), text.into()).unwrap();
    let (main, extra) = (add("init P\\L;"), add("P = a.P; set L = {a}; init P;"));
    reading.extra_files.push(extra);
    let Model::Processes(system) = reading.read(Ccs, &main) else { panic!() };
    assert_eq!(show_all(&system), "P = a.P; init (P \\ a)");
}

#[test]
fn spans_hold_the_brackets_of_operands_only() {
    let (system, reading) = processes(Bpp, "P = ( 'a . (Q | R) + (0)^2 ) ; * end");
    let texts: Vec<_> = system.terms.values().iter().map(|t| reading.sources.text(t.1)).collect();
    assert_eq!(texts, ["Q", "R", "Q | R", "'a . (Q | R)", "0", "(0)^2", "'a . (Q | R) + (0)^2"]);
    assert!(matches!(system.terms.values()[3].0, Term::Prefix { action_end: 8, .. }));
}

#[test]
fn a_caal_project_is_read_from_its_ccs_field() {
    let (system, reading) = processes(Ccs, r#"{"title": "t", "ccs": "* c\r\nP = a.P\\{b};"}"#);
    assert_eq!(show_all(&system), "P = a.(P \\ b)");
    let file = reading.sources.file_of(system.definitions[0].name_span);
    assert_eq!(file.path, Path::new("input#ccs"));
    assert!(findings(Ccs, r#"{"title": "é"}"#)[0].contains("needs one `ccs` field"));
    assert!(findings(Ccs, r#"{"ccs": "é"#)[0].contains("not valid JSON"));
}

#[test]
fn chains_are_loops_and_brackets_are_limited() {
    let (system, _) = processes(Bpp, &format!("P = {}0;", "a.".repeat(100_000)));
    assert_eq!(system.terms.len(), 100_001);
    let (system, _) = processes(Bpp, &format!("P = {}0;", "Q + ".repeat(100_000)));
    assert_eq!(system.operands.item_count(), 100_001);
    let nested = |depth| format!("P = {}0{};", "(".repeat(depth), ")".repeat(depth));
    assert_eq!(outline(Bpp, &nested(500)), "P = 0");
    assert!(findings(Bpp, &nested(100_000))[0].starts_with("limit"));
    assert!(findings(Bpp, "P = Q^99999999999999999999;")[0].starts_with("limit"));
}

#[test]
fn content_tells_the_two_languages_from_each_other_and_from_grammars() {
    let verdicts = |text| [Bpp, Ccs].map(|format| (format.dialect().recognises)(text));
    assert_eq!(verdicts("* it's a clock\ninit P';\nP' = tick.P';"), [true, true]);
    assert_eq!(verdicts("P = a.0 | 'a.0;"), [false, true]);
    assert_eq!(verdicts(r#"{"ccs": "", "inputMode": "CCS"}"#), [false, true]);
    for other in ["S = A | B;", "S = \"a\", S.", "Host = example.org\n", "S -> a.b", "{}", ""] {
        assert_eq!(verdicts(other), [false, false], "{other}");
    }
}
