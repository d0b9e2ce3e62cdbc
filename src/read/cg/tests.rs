use crate::model::{Model, Start};
use crate::read::{Format, testing};

fn outline(text: &str) -> String {
    testing::outline(Format::Cg, text)
}

fn findings(text: &str) -> Vec<String> {
    testing::findings(Format::Cg, text)
}

#[test]
fn counts_stay_counts() {
    assert_eq!(
        outline("S^1 -> S^1000000000 'a' ^ 2 | <b c>^0; <b c> -> ε^2;"),
        "S = S{1000000000,1000000000} 'a'{2,2} | b c{0,0}\nb c = ε"
    );
}

#[test]
fn the_start_takes_counts() {
    let text = "%start S^2 A 'a'\nS -> A\nA -> a";
    let (Model::Grammar(grammar), _) = testing::read(Format::Cg, text) else { panic!() };
    let Start::Together(start) = &grammar.start else { panic!() };
    let shown = start.iter().map(|&(symbol, count)| {
        format!("{:?} {}^{count}", grammar.kind(symbol), grammar.name(symbol))
    });
    assert_eq!(shown.collect::<Vec<_>>(), ["Variable S^2", "Variable A^1", "Token a^1"]);
}

#[test]
fn any_name_can_be_written() {
    assert_eq!(
        outline(r"< a|#'<;-^ > -> < a|#'<;-^ > '\\' '\'\n\u{e9}'"),
        r" a|#'<;-^  =  a|#'<;-^  '\' ''\né'"
    );
}

#[test]
fn it_is_never_compact() {
    let (_, reading) = testing::read(Format::Cg, "S -> aSb | ε");
    assert!(matches!(&reading.findings[..], [doubt] if doubt.doubtful));
    assert_eq!(
        findings("%compact"),
        ["syntax at \"%compact\": a commutative grammar is never compact"]
    );
}

#[test]
fn several_symbols_on_the_left_give_a_net() {
    assert_eq!(
        outline("%start A B^5 A\n%token idle\nA B^2 -> AB 'x' | \nAB -> <A> x^3 'A'"),
        "idle=0 A=2 B=5 AB=0 x=0 'A'=0\n\
         rule1: A B^2 -> AB x\nrule2: A B^2 ->\nrule3: AB -> A x^3 'A'"
    );
}

#[test]
fn a_net_starts_with_its_first_left_side() {
    assert_eq!(outline("A^2 -> B"), "A=2 B=0\nrule1: A^2 -> B");
}

#[test]
fn a_left_side_may_be_empty_or_quoted() {
    assert_eq!(
        outline("%start\nε -> A\n-> 'a>b'\n%empty -> A^0\n'a>b' -> ε"),
        "A=0 a>b=0\nrule1: -> A\nrule2: -> a>b\nrule3: ->\nrule4: a>b ->"
    );
}

#[test]
fn a_transition_has_its_alternative_as_title() {
    let (Model::Net(net), _) = testing::read(Format::Cg, "A B -> C^2 d | # x") else { panic!() };
    let titles: Vec<_> =
        net.transitions.values().iter().map(|node| node.title.as_deref()).collect();
    assert_eq!(titles, [Some("C^2 d"), Some("ε")]);
}

#[test]
fn faults() {
    let text =
        "S -> a^1e9\nS -> <a\nS -> (a b)^2\nS -> '\\q' a² b^99999999999999999999\nS + S -> a";
    assert_eq!(
        findings(text),
        [
            "syntax at \"^\": `^` must stand between a symbol and a whole number",
            "syntax at \"<\": this `<` is not closed on its line",
            "syntax at \"^2\": a count applies to one symbol, not to a group",
            "syntax at \"\\\\q\": `\\q` is not an escape",
            "syntax at \"a²\": `a²` ends in a superscript",
            "limit at \"^99999999999999999999\": the count `99999999999999999999` is too large",
            "syntax at \"+\": only spaces part the symbols on the left of a rule",
        ]
    );
}
