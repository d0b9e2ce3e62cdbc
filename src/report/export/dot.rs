//! A scene for Graphviz.

use std::io::{self, Write};

use super::scene::{Edge, Node, Scene};
use super::svg::{ACCENT, TINT};

/// In a label, a backslash starts an escape and an ampersand an entity.
pub(super) fn text(plain: &str) -> String {
    plain.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}

fn accent(highlighted: bool) -> String {
    if highlighted { format!(", color=\"{ACCENT}\", penwidth=2") } else { String::new() }
}

impl Scene {
    pub(crate) fn write_dot(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "digraph net {{\n  rankdir=LR;")?;
        writeln!(out, r#"  fontname="sans-serif";"#)?;
        let line_break = if self.legend.is_empty() { "" } else { "\\n" };
        writeln!(out, r#"  label="{}{line_break}{}";"#, text(&self.caption), self.legend)?;
        writeln!(out, r#"  node [fontname="sans-serif"];"#)?;
        for (index, node) in self.nodes.iter().enumerate() {
            writeln!(out, "  n{index} [{}];", node_attributes(node))?;
        }
        for &Edge { from, to, weight, highlighted } in &self.edges {
            let label = if weight == 1 { String::new() } else { weight.to_string() };
            writeln!(out, r#"  n{from} -> n{to} [label="{label}"{}];"#, accent(highlighted))?;
        }
        writeln!(out, "}}")
    }
}

fn node_attributes(node: &Node) -> String {
    let shape = if node.is_place() { "ellipse" } else { "box" };
    let tokens = match node.tokens.as_ref().map(|count| (count.to_u64(), count)) {
        None | Some((Some(0), _)) => String::new(),
        Some((Some(few @ 1..=3), _)) => format!("\\n{}", "●".repeat(few as usize)),
        Some((_, many)) => format!("\\n{}", many.brief()),
    };
    let mut attributes = format!(r#"shape={shape}, label="{}{tokens}""#, text(&node.label));
    if node.highlighted {
        attributes += &format!(r#"{}, style=filled, fillcolor="{TINT}""#, accent(true));
    }
    attributes
}
