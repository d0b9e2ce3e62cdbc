//! The net as PNML, for TINA, for LoLA, and as a commutative grammar.

use std::fmt::Display;
use std::io::{self, Write};

use super::names::{self, Identifiers, restricted};
use super::xml;
use crate::base::text::quoted;
use crate::petri::net::WeightedPlace;
use crate::translate::{SourceMap, System};

/// Each arc as its place, and with `sign` its weight if that is not 1.
fn weighted(
    arcs: &[WeightedPlace],
    name: impl Fn(&WeightedPlace) -> String,
    sign: &str,
    separator: &str,
) -> String {
    let spell = |arc: &WeightedPlace| match arc.weight {
        1 => name(arc),
        weight => format!("{}{sign}{weight}", name(arc)),
    };
    arcs.iter().map(spell).collect::<Vec<_>>().join(separator)
}

/// An XML name. One that starts with `cfpn-` is kept for the net, its page and its arcs.
fn pnml_id(name: &str) -> String {
    let id = restricted(name, |c| c.is_ascii_alphanumeric() || "_-.".contains(c));
    let starts_well = id.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_');
    if starts_well && !id.starts_with("cfpn-") { id } else { format!("_{id}") }
}

fn pnml_label(tag: &str, text: impl Display) -> String {
    format!("<{tag}><text>{text}</text></{tag}>")
}

/// A display name from a net file gives way only to a name that had to change to be the id.
fn pnml_name(id: &str, name: &str, title: Option<&str>) -> String {
    pnml_label("name", xml(title.filter(|_| id == name).unwrap_or(name)))
}

pub(super) fn pnml(out: &mut dyn Write, system: &System<'_>) -> io::Result<()> {
    const GRAMMAR: &str = "http://www.pnml.org/version-2009/grammar";
    let net = &system.net;
    let naming = system.naming();
    let ids = Identifiers::all_distinct(system, pnml_id);
    let model = if let SourceMap::Net(map) = &system.map { Some(map.model) } else { None };
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(out, r#"<pnml xmlns="{GRAMMAR}/pnml">"#)?;
    writeln!(out, r#"  <net id="cfpn-net" type="{GRAMMAR}/ptnet">"#)?;
    writeln!(out, r#"    <page id="cfpn-page">"#)?;
    for (place, id) in ids.places.iter() {
        let title = model.and_then(|model| model.places[place].title.as_deref());
        let name = pnml_name(id, &naming.place_name(place), title);
        let marking = match net.tokens(place) {
            0 => String::new(),
            tokens => pnml_label("initialMarking", tokens),
        };
        writeln!(out, r#"      <place id="{id}">{name}{marking}</place>"#)?;
    }
    let mut arcs = 0;
    for (transition, id) in ids.transitions.iter() {
        let title = model.and_then(|model| model.transitions[transition].title.as_deref());
        let name = pnml_name(id, &naming.step_name(net, transition), title);
        writeln!(out, r#"      <transition id="{id}">{name}</transition>"#)?;
        let inputs =
            net.inputs(transition).iter().map(|arc| (&ids.places[arc.place], id, arc.weight));
        let outputs =
            net.outputs(transition).iter().map(|arc| (id, &ids.places[arc.place], arc.weight));
        for (source, target, weight) in inputs.chain(outputs) {
            arcs += 1;
            let ends = format!(r#"source="{source}" target="{target}""#);
            let weight =
                if weight == 1 { String::new() } else { pnml_label("inscription", weight) };
            writeln!(out, r#"      <arc id="cfpn-{arcs}" {ends}>{weight}</arc>"#)?;
        }
    }
    writeln!(out, "    </page>\n  </net>\n</pnml>")
}

/// A name, in braces unless it is a plain word.
fn tina_name(name: &str) -> String {
    const KEYWORDS: [&str; 6] = ["tr", "pl", "pr", "lb", "nt", "net"];
    if name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_') && !KEYWORDS.contains(&name) {
        return name.into();
    }
    format!("{{{}}}", name.replace('\\', "\\\\").replace('{', "\\{").replace('}', "\\}"))
}

pub(super) fn tina(out: &mut dyn Write, system: &System<'_>) -> io::Result<()> {
    let net = &system.net;
    let ids = Identifiers::by_kind(system, |name| restricted(name, |_| true));
    writeln!(out, "net cfpn")?;
    for (place, name) in ids.places.iter() {
        writeln!(out, "pl {} ({})", tina_name(name), net.tokens(place))?;
    }
    let side = |arcs| weighted(arcs, |arc| tina_name(&ids.places[arc.place]), "*", " ");
    for (transition, name) in ids.transitions.iter() {
        let arcs = format!("{} -> {}", side(net.inputs(transition)), side(net.outputs(transition)));
        writeln!(out, "tr {} {}", tina_name(name), arcs.trim())?;
    }
    Ok(())
}

fn lola_name(name: &str) -> String {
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
    let is_allowed =
        |c: char| c.is_alphanumeric() || (c.is_ascii_graphic() && !",;:(){}".contains(c));
    let id = restricted(name, is_allowed);
    if KEYWORDS.contains(&id.as_str()) || id.starts_with("/*") { format!("_{id}") } else { id }
}

pub(super) fn lola(out: &mut dyn Write, system: &System<'_>) -> io::Result<()> {
    let net = &system.net;
    let ids = Identifiers::by_kind(system, lola_name);
    let side =
        |arcs: &[WeightedPlace]| weighted(arcs, |arc| ids.places[arc.place].clone(), ": ", ", ");
    writeln!(out, "PLACE\n  {};", ids.places.values().join(",\n  "))?;
    writeln!(out, "\nMARKING\n  {};", side(&net.marking_arcs()))?;
    for (transition, name) in ids.transitions.iter() {
        writeln!(out, "\nTRANSITION {name}")?;
        writeln!(out, "  CONSUME {};", side(net.inputs(transition)))?;
        writeln!(out, "  PRODUCE {};", side(net.outputs(transition)))?;
    }
    Ok(())
}

/// A variable `at_NAME` for each place, which can also become the terminal `NAME`.
pub(super) fn commutative_grammar(out: &mut dyn Write, system: &System<'_>) -> io::Result<()> {
    let net = system.state_net();
    let as_variable =
        |name: &str| restricted(name, |c| !c.is_whitespace() && !"<>'\"\\".contains(c));
    let variables = names::of_places(system, as_variable);
    let terminals = names::of_places(system, str::to_owned);
    let side = |arcs: &[WeightedPlace]| {
        weighted(arcs, |arc| format!("<at_{}>", variables[arc.place]), "^", " ")
    };
    let or_empty = |arcs: &[WeightedPlace]| if arcs.is_empty() { "ε".into() } else { side(arcs) };
    writeln!(out, "{}", format!("%start {}", side(&net.marking_arcs())).trim_end())?;
    for (place, variable) in variables.iter() {
        writeln!(out, "<at_{variable}> -> {}", quoted(&terminals[place]))?;
    }
    for transition in net.transitions() {
        writeln!(
            out,
            "{} -> {}",
            or_empty(net.inputs(transition)),
            or_empty(net.outputs(transition))
        )?;
    }
    Ok(())
}
