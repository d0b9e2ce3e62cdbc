//! The net as PNML, for TINA, for LoLA, and as a commutative grammar.

use std::io::{self, Write};

use super::names::{Identifiers, restricted};
use super::xml;
use crate::net::Arc;
use crate::text::quoted;
use crate::translate::{System, Way};

/// Each arc as its place, and with `sign` its weight if that is not 1.
fn weighted(arcs: &[Arc], name: impl Fn(&Arc) -> String, sign: &str, separator: &str) -> String {
    let spell = |arc: &Arc| match arc.weight {
        1 => name(arc),
        weight => format!("{}{sign}{weight}", name(arc)),
    };
    arcs.iter().map(spell).collect::<Vec<_>>().join(separator)
}

pub(super) fn pnml(out: &mut dyn Write, system: &System<'_>) -> io::Result<()> {
    // An id is an XML name. One that starts with `cfpn-` is kept for the net, its page and its arcs.
    let as_id =
        |name: &str| match restricted(name, |c| c.is_ascii_alphanumeric() || "_-.".contains(c)) {
            id if id.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
                && !id.starts_with("cfpn-") =>
            {
                id
            }
            id => format!("_{id}"),
        };
    let (net, back, ids) = (&system.net, system.back(), Identifiers::new(system, true, as_id));
    let model = if let Way::Net(way) = &system.way { Some(way.model) } else { None };
    // A display name from a net file gives way only to an id that had to change.
    let title =
        |id: &str, name: &str, own: Option<&str>| xml(own.filter(|_| id == name).unwrap_or(name));
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(out, r#"<pnml xmlns="http://www.pnml.org/version-2009/grammar/pnml">"#)?;
    writeln!(
        out,
        r#"  <net id="cfpn-net" type="http://www.pnml.org/version-2009/grammar/ptnet">"#
    )?;
    writeln!(out, r#"    <page id="cfpn-page">"#)?;
    for (place, id) in ids.places.iter() {
        let name = title(
            id,
            &back.place_name(place),
            model.and_then(|model| model.places[place].title.as_deref()),
        );
        let tokens = Some(net.tokens(place)).filter(|&tokens| tokens > 0);
        let tokens = tokens
            .map(|tokens| format!("<initialMarking><text>{tokens}</text></initialMarking>"))
            .unwrap_or_default();
        writeln!(
            out,
            r#"      <place id="{id}"><name><text>{name}</text></name>{tokens}</place>"#
        )?;
    }
    let mut arcs = 0;
    for (transition, id) in ids.transitions.iter() {
        let name = title(
            id,
            &back.step_name(net, transition),
            model.and_then(|model| model.transitions[transition].title.as_deref()),
        );
        writeln!(
            out,
            r#"      <transition id="{id}"><name><text>{name}</text></name></transition>"#
        )?;
        let inputs =
            net.inputs(transition).iter().map(|arc| (&ids.places[arc.place], id, arc.weight));
        for (source, target, weight) in inputs.chain(
            net.outputs(transition).iter().map(|arc| (id, &ids.places[arc.place], arc.weight)),
        ) {
            arcs += 1;
            let weight = if weight == 1 {
                String::new()
            } else {
                format!("<inscription><text>{weight}</text></inscription>")
            };
            writeln!(
                out,
                r#"      <arc id="cfpn-{arcs}" source="{source}" target="{target}">{weight}</arc>"#
            )?;
        }
    }
    writeln!(out, "    </page>\n  </net>\n</pnml>")
}

pub(super) fn tina(out: &mut dyn Write, system: &System<'_>) -> io::Result<()> {
    let (net, ids) =
        (&system.net, Identifiers::new(system, false, |name| restricted(name, |_| true)));
    let spell = |name: &str| {
        let is_keyword = ["tr", "pl", "pr", "lb", "nt", "net"].contains(&name);
        match name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_') && !is_keyword {
            true => name.to_owned(),
            false => format!(
                "{{{}}}",
                name.replace('\\', "\\\\").replace('{', "\\{").replace('}', "\\}")
            ),
        }
    };
    writeln!(out, "net cfpn")?;
    for (place, name) in ids.places.iter() {
        writeln!(out, "pl {} ({})", spell(name), net.tokens(place))?;
    }
    let side = |arcs| weighted(arcs, |arc| spell(&ids.places[arc.place]), "*", " ");
    for (transition, name) in ids.transitions.iter() {
        let arcs = format!("{} -> {}", side(net.inputs(transition)), side(net.outputs(transition)));
        writeln!(out, "tr {} {}", spell(name), arcs.trim())?;
    }
    Ok(())
}

pub(super) fn lola(out: &mut dyn Write, system: &System<'_>) -> io::Result<()> {
    const KEYWORDS: [&str; 11] = [
        "CONSUME",
        "PRODUCE",
        "TRANSITION",
        "PLACE",
        "MARKING",
        "SAFE",
        "WEAK",
        "STRONG",
        "FAIR",
        "VAR",
        "GUARD",
    ];
    let as_id = |name: &str| match restricted(name, |c| {
        c.is_alphanumeric() || c.is_ascii_graphic() && !",;:(){}".contains(c)
    }) {
        id if KEYWORDS.contains(&id.as_str()) || id.starts_with("/*") => format!("_{id}"),
        id => id,
    };
    let (net, ids) = (&system.net, Identifiers::new(system, false, as_id));
    let side = |arcs: &[Arc]| weighted(arcs, |arc| ids.places[arc.place].clone(), ": ", ", ");
    writeln!(
        out,
        "PLACE\n  {};\n\nMARKING\n  {};",
        ids.places.values().join(",\n  "),
        side(&net.marking_arcs())
    )?;
    for (transition, name) in ids.transitions.iter() {
        writeln!(
            out,
            "\nTRANSITION {name}\n  CONSUME {};\n  PRODUCE {};",
            side(net.inputs(transition)),
            side(net.outputs(transition))
        )?;
    }
    Ok(())
}

/// A variable `at_NAME` for each place, which can also become the terminal `NAME`.
pub(super) fn commutative_grammar(out: &mut dyn Write, system: &System<'_>) -> io::Result<()> {
    let net = system.state_net();
    let variables = Identifiers::new(system, false, |name| {
        restricted(name, |c| !c.is_whitespace() && !"<>'\"\\".contains(c))
    })
    .places;
    let terminals = Identifiers::new(system, false, str::to_owned).places;
    let side =
        |arcs: &[Arc]| weighted(arcs, |arc| format!("<at_{}>", variables[arc.place]), "^", " ");
    let or_empty = |arcs: &[Arc]| if arcs.is_empty() { "ε".into() } else { side(arcs) };
    writeln!(out, "{}", format!("%start {}", side(&net.marking_arcs())).trim_end())?;
    for (place, variable) in variables.iter() {
        writeln!(out, "<at_{variable}> -> {}", quoted(&terminals[place]))?;
    }
    net.transitions().try_for_each(|t| {
        writeln!(out, "{} -> {}", or_empty(net.inputs(t)), or_empty(net.outputs(t)))
    })
}
