use super::DIALECT;
use crate::model::{Model, NamedNet};
use crate::read::{Format, testing};

fn document(members: &str) -> String {
    format!("<pnml><net id='n'>{members}</net></pnml>")
}

/// A place `p` and a transition `t` with one arc, which has these attributes and labels.
fn with_arc(attributes: &str, labels: &str) -> String {
    format!(
        "<place id='p'/><transition id='t'/><arc source='p' target='t' {attributes}>{labels}</arc>"
    )
}

fn outline(members: &str) -> String {
    testing::outline(Format::Pnml, &document(members))
}

fn findings(members: &str) -> Vec<String> {
    testing::findings(Format::Pnml, &document(members))
}

fn assumptions(members: &str) -> Vec<String> {
    let (_, reading) = testing::read(Format::Pnml, &document(members));
    assert_eq!(reading.findings, []);
    reading.guesses.into_iter().map(|assumption| assumption.text).collect()
}

#[test]
fn the_standard_form_has_a_namespace_and_pages() {
    let text = r#"<?xml version="1.0"?><!DOCTYPE pnml><x:pnml xmlns:x="urn:x"><x:net id="n">
        <x:page id="a"><x:arc id="1" source="t" target="q"/><x:page id="b"><x:place id="p">
          <x:initialMarking><x:graphics/><x:text> 5000000000 </x:text></x:initialMarking>
        </x:place></x:page></x:page>
        <x:page id="c"><x:place id="q"/><x:transition id="t"/><!-- <x:place id="r"/> -->
          <x:arc id="1" source="p" target="t"><x:inscription><x:text>2</x:text></x:inscription></x:arc>
        </x:page></x:net></x:pnml>"#;
    assert_eq!(testing::outline(Format::Pnml, text), "p=5000000000 q=0\nt: p^2 -> q");
}

#[test]
fn nodes_have_the_span_of_their_id_and_a_title() {
    let text = document(
        "<arc source='a&amp;b' target='t'/><place id='a&#38;b'><name><text>x &lt; <![CDATA[&é]]>\
         </text></name></place><transition id='t' name='go'/>",
    );
    let (Model::Net(net), reading) = testing::read(Format::Pnml, &text) else { panic!() };
    let (place, transition) = (&net.places.values()[0], &net.transitions.values()[0]);
    assert_eq!(reading.sources.text(place.span), "a&#38;b");
    assert_eq!((place.title.as_deref(), transition.title.as_deref()), (Some("x < &é"), Some("go")));
    assert!(net.place_names.find("a&b").is_some() && net.inputs.len() == 1);
}

#[test]
fn references_stand_for_the_end_of_their_chain() {
    let members = "<referencePlace id='r2' ref='r1'/><referencePlace id='r1' ref='p'/>\
        <place id='p'/><transition id='t'/><referenceTransition id='u' ref='t'/>\
        <arc source='r2' target='u'/><arc source='t' target='r1'/>";
    assert_eq!(outline(members), "p=0\nt: p -> p");
}

#[test]
fn deep_pages_and_long_chains_need_no_stack() {
    let count = 20_000;
    let link = |n| format!("<page><referencePlace id='{n}' ref='{}'/>", n + 1);
    let pages = (0..count).map(link).collect::<String>() + &"</page>".repeat(count);
    let rest = format!("<place id='{count}'/><transition id='t'/><arc source='0' target='t'/>");
    assert_eq!(outline(&(pages + &rest)), "20000=0\nt: 20000 ->");
}

#[test]
fn final_markings_and_tool_data_hold_no_nodes() {
    let members = "<place id='p'><toolspecific><place id='x'/>&any;</toolspecific></place>\
        <finalmarkings><marking><place idref='p'><text>1</text></place></marking></finalmarkings>";
    assert_eq!(outline(members), "p=0");
    assert!(assumptions(members).is_empty());
}

#[test]
fn one_colour_of_pipe_is_no_colour() {
    let members = "<token id='Red'/><place id='p'><capacity><value>0</value></capacity>\
        <initialMarking><value>Blue,0,Red,4</value></initialMarking></place><transition id='t'/>\
        <arc source='p' target='t'><inscription><value>Red,2</value></inscription>\
        <type value='normal'/></arc>\
        <arc source='t' target='p'><inscription><value>Red,0</value></inscription></arc>";
    assert_eq!(outline(members), "p=4\nt: p^2 ->");
}

#[test]
fn tapaal_writes_attributes_and_constants() {
    let text = "<pnml><constant name='k' value='3'/><net active='false'><place id='x'/></net>\
        <net><place id='p' initialMarking='2' invariant='&lt; inf'/><transition id='t'/>\
        <inputArc source='p' target='t' inscription='[0,inf)'/>\
        <arc source='t' target='p' type='normal' inscription='1' weight='k'/></net></pnml>";
    assert_eq!(testing::outline(Format::Pnml, text), "p=2\nt: p -> p^3");
    assert_eq!(testing::read(Format::Pnml, text).1.guesses, []);
}

#[test]
fn a_high_level_net_of_dots_is_plain() {
    let members = "<place id='p'><type><structure><usersort declaration='dot'/></structure></type>\
        <hlinitialMarking><text>any</text><structure><numberof><subterm><numberconstant value='7'/>\
        </subterm><subterm><dotconstant/></subterm></numberof></structure></hlinitialMarking></place>";
    assert_eq!(outline(members), "p=7");
    let term = "<hlinscription><numberconstant value='3'/><dotconstant/></hlinscription>";
    assert_eq!(outline(&with_arc("weight='1'", term)), "p=0\nt: p^3 ->");
}

#[test]
fn a_subprocess_of_woped_replaces_its_transition() {
    let members = "<place id='in'><initialMarking><text>1</text></initialMarking></place>\
        <place id='out'/><transition id='sub'/>\
        <arc source='in' target='sub'/><arc source='sub' target='out'/>\
        <page id='sub'><net><place id='in'/><place id='out'/><transition id='step'/>\
        <arc source='in' target='step'/><arc source='step' target='out'/></net></page>";
    assert_eq!(outline(members), "in=1 out=0\nstep: in -> out");
}

#[test]
fn special_arcs_are_refused_by_name_and_once() {
    for (members, spanned, arcs) in [
        (with_arc("type='tapnInhibitor'", ""), "tapnInhibitor", "inhibitor arcs"),
        (with_arc("", "<type value='inhibitor'/>"), "inhibitor", "inhibitor arcs"),
        (with_arc("", "<arctype><text>reset</text></arctype>"), "reset", "reset arcs"),
        (with_arc("type='transport'", ""), "transport", "transport arcs"),
        (with_arc("type='odd'", ""), "odd", "arcs of the type `odd`"),
        ("<inhibitorArc/><inhibitorArc/>".into(), "inhibitorArc", "inhibitor arcs"),
        ("<transportArc/>".into(), "transportArc", "transport arcs"),
    ] {
        let expected = format!("unsupported at {spanned:?}: {arcs} are not supported");
        assert_eq!(findings(&members), [expected]);
    }
}

#[test]
fn what_else_changes_the_firing_rule_is_refused() {
    let inscribed =
        |text| with_arc("", &format!("<inscription><value>{text}</value></inscription>"));
    for (members, what) in [
        ("<place id='p'><capacity><value>2</value></capacity></place>".into(), "capacities"),
        ("<transition id='t' priority='1'/><transition id='u' priority='0'/>".into(), "priorities"),
        ("<transition id='t'/><transition id='u' priority='5'/>".into(), "priorities"),
        ("<transition id='t' priority='5'/><transition id='u'/>".into(), "priorities"),
        (inscribed("Red,1,Blue,1"), "coloured nets"),
        (inscribed("Red,1") + "<place id='q' initialMarking='1'/>", "coloured nets"),
        (with_arc("", "<hlinscription><variable/></hlinscription>"), "coloured nets"),
        ("<place id='p'><type><usersort declaration='Id'/></type></place>".into(), "coloured nets"),
        (inscribed("Default,#(p)"), "weights that depend on the marking"),
        (inscribed("<b>2</b>"), "`<b>` is not supported in `<inscription>`"),
        ("<group><place id='p'/></group>".into(), "`<group>` is not supported here"),
        ("<page id='x'><net/></page>".into(), "nets inside nets"),
        ("</net><net>".into(), "more than one net"),
    ] {
        let [finding] = &findings(&members)[..] else { panic!("not one finding in {members}") };
        assert!(finding.starts_with("unsupported") && finding.contains(what), "{finding}");
    }
}

#[test]
fn equal_priorities_change_nothing() {
    let members = "<transition id='t' priority='3'/><transition id='u'><priority>3</priority>\
        <timed><value>false</value></timed><rate><value>1.0</value></rate></transition>";
    assert!(assumptions(members).is_empty());
}

#[test]
fn time_is_ignored_and_owned_up_to() {
    for members in [
        with_arc("type='timed' inscription='[2,5]'", ""),
        "<place id='p' invariant='&lt;= 3'/>".into(),
        "<transition id='t' urgent='true'/>".into(),
        "<transition id='t'><timed><value>true</value></timed></transition>".into(),
        "<transition id='t'><toolspecific tool='WoPeD'><time>5</time></toolspecific></transition>"
            .into(),
    ] {
        assert_eq!(assumptions(&members), [super::TIMING], "{members}");
    }
}

#[test]
fn other_approximations_are_owned_up_to() {
    let mixed = "<transition id='t' priority='2'><timed>true</timed></transition>\
        <transition id='u' priority='1'><timed>false</timed></transition>";
    assert_eq!(assumptions(mixed)[1], "immediate transitions get no priority over timed ones");
    assert_eq!(assumptions("<transition id='t' guard='x'/>"), ["guards on data are taken to hold"]);
    assert_eq!(
        assumptions("<place id='p'><cost/></place>"),
        ["elements that cfpn does not know are ignored"]
    );
}

#[test]
fn faults_in_the_net_come_together_and_once_each() {
    let members = "<place id='p'/><place id='q' initialMarking='-1'/><place/>\
        <place id='twice'/><transition id='twice'/><arc source='p' target='twice'/>\
        <arc source='p' target='q'/><arc source='p' target='lost'/><arc source='lost' target='q'/>\
        <referencePlace id='a' ref='b'/><referencePlace id='b' ref='a'/><arc source='a' target='p'/>\
        <referenceTransition id='c' ref='p'/>\
        <place id='r' initialMarking='1'><initialMarking>2</initialMarking></place>";
    assert_eq!(
        findings(members),
        [
            r#"syntax at "-1": the marking `-1` is not a number of tokens (expected digits)"#,
            r#"syntax at "place": this `<place>` has no `id`"#,
            r#"syntax at "twice": two nodes have the id `twice`"#,
            r#"syntax at "2": this marking is given as both 1 and 2"#,
            r#"syntax at "lost": no place or transition has the id `lost`"#,
            r#"syntax at "a": the reference `a` leads back to itself"#,
            r#"syntax at "c": the reference `c` leads to no transition"#,
            r#"syntax at "p' target='q": this arc joins two places, `p` and `q`"#,
        ]
    );
}

#[test]
fn a_count_past_the_limit_is_an_error() {
    let found = findings("<place id='p' initialMarking='18446744073709551616'/>");
    assert!(found[0].starts_with("limit"), "{found:?}");
}

#[test]
fn broken_xml_is_reported_at_its_cause() {
    for (text, spanned, message) in [
        ("<pnml><net><arc source='a' target='b'/>", "net", "this `<net>` is never closed"),
        ("<pnml><net><page></net></pnml>", "page", "this `<page>` is never closed"),
        ("<pnml><net></nett></pnml>", "nett", "`</nett>` closes nothing"),
        ("<pnml><!-- </pnml>", "<", "this comment is never closed"),
        ("<pnml><net id='n></net></pnml>", "<", "a quote in this tag is never closed"),
        ("<pnml><net type='a' type='b'/></pnml>", "type", "this element has `type` twice"),
        ("<pnml><net>arc/></net></pnml>", "arc", "unexpected `arc` (expected an element)"),
        ("<pnml><net id=“n”/></pnml>", "“", "unexpected curly quote `“`"),
        ("<pnml><net\u{a0}id='n'/></pnml>", "\u{a0}", "unexpected non-breaking space"),
        ("<pnml><net type='a & b'/></pnml>", "a & b", "an `&` here starts no valid reference"),
        ("<html/>", "html", "this is not PNML"),
    ] {
        let [finding] = &testing::findings(Format::Pnml, text)[..] else { panic!("{text}") };
        assert!(finding.starts_with(&format!("syntax at {spanned:?}: {message}")), "{finding}");
    }
}

#[test]
fn declared_entities_are_not_expanded() {
    for members in
        ["&more;", "<place id='&more;'/>", "<place id='p'><marking>&more;</marking></place>"]
    {
        let text = format!("<!DOCTYPE pnml [<!ENTITY more '1'>]>{}", document(members));
        assert_eq!(
            testing::findings(Format::Pnml, &text),
            [r#"unsupported at "&more;": the entity `more` is not expanded"#]
        );
    }
}

#[test]
fn only_the_outermost_element_tells_the_format() {
    assert!((DIALECT.recognises)("<?xml version='1.0'?>\n<!-- saved -->\n<pnml><broken"));
    assert!(!(DIALECT.recognises)("<project><pnml/></project>"));
    assert!(!(DIALECT.recognises)("<a> ::= <pnml>"));
}

#[test]
fn the_example_has_one_input_to_each_transition() {
    let text = include_str!("../../../examples/helpdesk.pnml");
    let outline = testing::outline(Format::Pnml, text);
    assert!(outline.lines().skip(1).all(|line| line.split(' ').nth(2) == Some("->")), "{outline}");
}

fn net(members: &str) -> NamedNet {
    let (Model::Net(net), reading) = testing::read(Format::Pnml, &document(members)) else {
        panic!("not a net")
    };
    assert_eq!(reading.findings, []);
    *net
}

#[test]
fn a_name_is_the_action_unless_the_transition_is_silent() {
    let name = "<name><text>pay</text></name>";
    let net = net(&format!(
        "<transition id='a'>{name}<toolspecific tool='ProM' activity='pay'/></transition>
        <transition id='b'/>
        <transition id='pay'>{name}</transition>
        <transition id='c'>{name}<toolspecific tool='ProM' activity='$invisible$'/></transition>
        <transition id='d' invisible='true'>{name}</transition>
        <transition id='e'><toolspecific tool='StochasticPetriNet'>
            <property key='invisible'>true</property></toolspecific></transition>"
    ));
    let actions: Vec<_> = net.transitions.ids().map(|id| net.action(id)).collect();
    assert_eq!(actions, [Some("pay"), Some("b"), Some("pay"), None, None, None]);
}

#[test]
fn final_markings_are_kept_and_a_faulty_one_spoils_only_itself() {
    let entry = |id, count| format!("<place idref='{id}'><text>{count}</text></place>");
    let markings = [
        entry("p", "0") + &entry("r", "2"),
        entry("p", "1") + &entry("gone", "1"),
        entry("p", "many"),
    ];
    let net = net(&format!(
        "<finalmarkings><marking>{}</marking></finalmarkings>
        <place id='p'><finalMarking><text>3</text></finalMarking></place>
        <place id='q'/><referencePlace id='r' ref='q'/>",
        markings.join("</marking><marking>")
    ));
    let shown = net.final_markings.iter().map(|marking| {
        let named = marking.tokens.iter().map(|&(place, count)| (&net.place_names[place], count));
        marking.unreadable.is_none().then(|| named.collect::<Vec<_>>())
    });
    assert_eq!(shown.collect::<Vec<_>>(), [Some(vec![("q", 2)]), None, None, Some(vec![("p", 3)])]);
}

#[test]
fn a_number_may_have_a_sign_and_leading_zeros() {
    let members =
        "<place id='p' capacity='+0'><initialMarking><text> +02 </text></initialMarking></place>
        <place id='q' initialMarking='-0'><capacity><value>00</value></capacity></place>
        <transition id='t' priority='+3'><rate><value>1.00</value></rate></transition>
        <transition id='u' priority='03'/>
        <arc source='p' target='t'><inscription><value>Default,+3</value></inscription></arc>
        <arc source='u' target='q' weight='+2'/>
        <finalmarkings><marking><place idref='p'><text>-0</text></place></marking></finalmarkings>";
    assert_eq!(outline(members), "p=2 q=0\nt: p^3 ->\nu: -> q^2");
    assert_eq!(assumptions(members), [""; 0]);
    assert_eq!(net(members).final_markings[0].unreadable, None);
    for bad in ["-2", "+", "++2", "+ 2", "2.0"] {
        assert_eq!(findings(&format!("<place id='p' initialMarking='{bad}'/>")).len(), 1, "{bad}");
    }
    let ranked = "<transition id='t' priority='3'/><transition id='u' priority='-3'/>";
    assert_eq!(findings(ranked).len(), 1);
}
