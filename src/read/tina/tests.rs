use crate::model::Model;
use crate::read::Format::Tina;
use crate::read::testing::{findings, outline, read};

fn assumptions(text: &str) -> Vec<String> {
    read(Tina, text).1.guesses.into_iter().map(|assumption| assumption.text).collect()
}

#[track_caller]
fn assert_fault(text: &str, expected: &str) {
    assert_eq!(findings(Tina, text), [expected]);
}

#[test]
fn nodes_are_declared_by_use_and_repeats_merge() {
    assert_eq!(
        outline(Tina, "net n\ntr t a b*2 -> c\n# more\ntr t -> a # too\npl b (3)\ntr idle\npl d"),
        "a=0 b=3 c=0 d=0\nt: a b^2 -> c a\nidle: ->"
    );
}

#[test]
fn a_place_lists_who_fills_it_and_who_empties_it() {
    assert_eq!(outline(Tina, "pl p (1) in*2 -> out"), "p=1\nin: -> p^2\nout: p ->");
}

#[test]
fn counts_take_multipliers() {
    assert_eq!(
        outline(Tina, "pl p (2K) pl q (18E) tr t p*3M ->"),
        "p=2000 q=18000000000000000000\nt: p^3000000 ->"
    );
    assert_fault("pl p (19E)", "limit at \"19E\": the count `19E` is too large");
    assert_fault("pl p (10E) pl p (10E)", "limit at \"(10E)\": `p` has too many tokens");
}

#[test]
fn repeated_markings_add_up_as_an_assumption() {
    assert_eq!(outline(Tina, "pl p (1)\npl p (2)"), "p=3");
    assert_eq!(assumptions("pl p (1)\npl p (2)").len(), 1);
}

#[test]
fn a_read_arc_is_a_loop() {
    assert_eq!(outline(Tina, "tr t p?2 -> q"), "p=0 q=0\nt: p^2 -> q p^2");
    assert_eq!(outline(Tina, "pl p -> t?1 t?3 t?2"), "p=0\nt: p^3 -> p^3");
}

#[test]
fn a_read_arc_counts_the_tokens_that_a_normal_arc_takes() {
    assert_eq!(outline(Tina, "tr t p?5 ->\npl p -> t*2"), "p=0\nt: p^2 p^3 -> p^3");
    assert_eq!(outline(Tina, "tr t p p p?2 ->"), "p=0\nt: p p ->");
}

#[test]
fn braces_quote_any_name() {
    assert_eq!(
        outline(Tina, r"tr {go #1} {p} p {tr} -> {a\{b\}\\\n} 2é' trap"),
        "p=0 tr=0 a{b}\\\\n=0 2é'=0 trap=0\ngo #1: p p tr -> a{b}\\\\n 2é' trap"
    );
}

#[test]
fn the_last_label_is_the_title_and_the_declaration_is_the_span() {
    let text = "tr t : one p ->\npl p : {the place}\nlb t two\nnt n 1 {a note}\npl p";
    let (Model::Net(net), _) = read(Tina, text) else { panic!("not a net") };
    assert_eq!(net.transitions.values()[0].title.as_deref(), Some("two"));
    assert_eq!(net.places.values()[0].title.as_deref(), Some("the place"));
    assert_eq!(net.places.values()[0].span.start, 19);
}

#[test]
fn only_an_interval_that_constrains_is_an_assumption() {
    assert_eq!(assumptions("tr t [0,w[ p -> q"), [""; 0]);
    for interval in ["]0,w[", "[1,w[", "[2,2]", "] 0 , 3 ["] {
        assert_eq!(assumptions(&format!("tr t {interval} p -> q")).len(), 1, "{interval}");
    }
    assert_fault("tr t [2,2[", "syntax at \"[2,2[\": this time interval is empty");
}

#[test]
fn a_declaration_may_go_on_over_lines() {
    assert_eq!(outline(Tina, "tr t a\n  -> b\nc"), "a=0 b=0 c=0\nt: a -> b c");
    assert_eq!(assumptions("tr t a\n  -> b\n  c"), [""; 0]);
    assert_eq!(assumptions("tr t a -> b\nNET n").len(), 1);
}

#[test]
fn what_would_change_the_answers_is_refused_by_name() {
    assert_fault("tr t p?-1 ->", "unsupported at \"p?-1\": inhibitor arcs are not supported");
    assert_fault("pl p -> t!1", "unsupported at \"t!1\": stopwatch arcs are not supported");
    assert_fault("tr t p!-1 ->", "unsupported at \"p!-1\": stopwatch arcs are not supported");
    assert_fault("pr a b > c", "unsupported at \"pr a\": priorities are not supported");
}

#[test]
fn each_faulty_declaration_has_one_error() {
    assert_eq!(
        findings(Tina, "# c\ntr a p*x ->\ntr b p q\ntr c -> p?1\ntr d {p -> q\npl {p} (1\n"),
        [
            "syntax at \"x\": unexpected `x` (expected a number)",
            "syntax at \"q\": these arcs have no `->`",
            "syntax at \"p?1\": an arc into a place can only have a `*` weight",
            "syntax at \"{\": this `{` is never closed",
            "syntax at \"\": the text ends too early (expected `)`)",
        ]
    );
    assert!(findings(Tina, "tr t p → q")[0].contains("arrow"));
}

#[test]
fn other_net_files_are_not_claimed() {
    let recognises = Tina.dialect().recognises;
    assert!(recognises("# c\nnet n\npl p (1)"));
    assert!(recognises("nett n\ntr t p -> q\npl p (1)"));
    for other in ["*Vertices 2\n1 a", "net GND\nnet VCC", "tr -d x", "PLACE p;", "pl -> a", ""] {
        assert!(!recognises(other), "{other}");
    }
}

#[test]
fn a_label_is_the_action_of_its_transition() {
    let text = "tr t : go p ->\ntr u p ->\ntr v p ->\nlb v go\ntr w : {} p ->";
    let (Model::Net(net), _) = read(Tina, text) else { panic!("not a net") };
    assert!(net.transitions.ids().map(|id| net.action(id)).eq(["go", "u", "go", "w"].map(Some)));
}
