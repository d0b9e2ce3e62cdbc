//! Display names, and the pictures of runs.

use crate::support::Folder;

const ORDERS: &str = r#"<pnml><net id="n" type="ptnet"><page id="g">
<place id="p1"><name><text>new order</text></name><initialMarking><text>1</text></initialMarking></place>
<place id="p2"><name><text>wait</text></name></place>
<place id="p3"><name><text>wait</text></name></place>
<transition id="t1"><name><text>check</text></name></transition>
<transition id="t2"><name><text>check</text></name></transition>
<transition id="t3"><name><text>ship</text></name></transition>
<arc id="a" source="p1" target="t1"/><arc id="b" source="t1" target="p2"/>
<arc id="c" source="p2" target="t2"/><arc id="d" source="t2" target="p3"/>
<arc id="e" source="p2" target="t3"/><arc id="f" source="p3" target="t3"/>
</page></net></pnml>"#;

#[test]
fn people_get_display_names_and_json_gets_ids() {
    let folder = Folder::with(&[("n.pnml", ORDERS)]);
    let shown = folder.run("deadlock n.pnml").out;
    assert!(shown.contains("'new order' ─check (t1)→ wait (p2) ─check (t2)→ wait (p3)"), "{shown}");
    assert!(folder.run("live n.pnml t3 --level 0").out.contains("`ship` can never happen"));
    assert!(folder.run("info n.pnml").out.contains("wait (p3)"));
    assert_eq!(folder.run("live n.pnml 'check (t2)' --level 1").code, 0);
    assert_eq!(folder.run("live n.pnml 'check (t3)' --level 1").code, 2);
    assert!(folder.run("semilinear n.pnml").out.contains("wait (p2)"));
    assert_eq!(folder.json("semilinear n.pnml")["sets"][0]["text"], "p1");
    let evidence = &folder.json("deadlock n.pnml")["evidence"];
    assert_eq!(
        (&evidence["run"][1]["name"], &evidence["state"]["p3"]),
        (&"t2".into(), &"1".into())
    );
    assert_eq!(folder.json("live n.pnml --level 1")["evidence"]["subject"], "t3");
}

#[test]
fn a_picture_numbers_the_steps_and_shows_the_last_state() {
    let folder = Folder::with(&[("n.pnml", ORDERS)]);
    folder.run("deadlock n.pnml --picture run.dot");
    let picture = std::fs::read_to_string(folder.path("run.dot")).unwrap();
    for label in ["1: check (t1)", "2: check (t2)", "ship", "new order", "wait (p3)\\n●"] {
        assert!(picture.contains(&format!("label=\"{label}\"")), "{label}\n{picture}");
    }
    assert!(picture.contains("the state after step 2"), "{picture}");
}

#[test]
fn a_count_that_is_wider_than_its_place_stands_above_it() {
    let folder = Folder::with(&[("n.net", "pl few (9999)\npl many (123456)\ntr t few -> many\n")]);
    let picture = folder.run("export n.net --to svg").out;
    let height = |text: &str| {
        let line = picture.lines().find(|line| line.contains(&format!(">{text}<"))).unwrap();
        line.split('"').nth(3).unwrap().parse::<u32>().unwrap()
    };
    // A name stands below its place, whose radius is 17.
    assert!(height("many") - height("123456") > height("few") - height("9999") + 17, "{picture}");
}

#[test]
fn a_long_name_keeps_the_id_that_tells_it_from_another() {
    let text = ORDERS.replace("wait", "waiting for the approval of the manager");
    let picture = Folder::with(&[("n.pnml", &text)]).run("export n.pnml --to dot").out;
    assert!(picture.contains("waiting for th…e manager (p2)"), "{picture}");
}

#[test]
fn a_picture_owns_up_to_the_steps_between_the_rounds_of_a_loop() {
    let text = "pl x (5000)\ntr xy x -> y n\ntr yx y -> x\ntr kx x ->\ntr ky y ->\n";
    let folder = Folder::with(&[("n.net", text)]);
    folder.run("fair n.net --notion weak --picture run.dot");
    let picture = std::fs::read_to_string(folder.path("run.dot")).unwrap();
    assert!(picture.contains("more often where that disables the others"), "{picture}");
}
