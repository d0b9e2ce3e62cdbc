//! A scene for Graphviz.

use std::io::{self, Write};

use super::scene::Scene;
use super::svg::{ACCENT, TINT};

/// In a label, a backslash starts an escape and an ampersand an entity.
fn text(plain: &str) -> String {
    plain.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}

impl Scene {
    pub(crate) fn write_dot(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(
            out,
            "digraph net {{\n  rankdir=LR;\n  fontname=\"sans-serif\";\n  label=\"{}\";",
            text(&self.caption)
        )?;
        writeln!(out, "  node [fontname=\"sans-serif\"];")?;
        let accent = |highlighted| {
            if highlighted { format!(", color=\"{ACCENT}\", penwidth=2") } else { String::new() }
        };
        for (index, node) in self.nodes.iter().enumerate() {
            let (shape, tokens) = match node.tokens {
                None => ("box", String::new()),
                Some(tokens @ 0..=3) => (
                    "ellipse",
                    format!(
                        "{}{}",
                        if tokens == 0 { "" } else { "\\n" },
                        "●".repeat(tokens as usize)
                    ),
                ),
                Some(tokens) => ("ellipse", format!("\\n{tokens}")),
            };
            let fill = if node.highlighted {
                format!(", style=filled, fillcolor=\"{TINT}\"")
            } else {
                String::new()
            };
            writeln!(
                out,
                "  n{index} [shape={shape}, label=\"{}{tokens}\"{}{fill}];",
                text(&node.label),
                accent(node.highlighted)
            )?;
        }
        for edge in &self.edges {
            let weight = if edge.weight == 1 { String::new() } else { edge.weight.to_string() };
            writeln!(
                out,
                "  n{} -> n{} [label=\"{weight}\"{}];",
                edge.from,
                edge.to,
                accent(edge.highlighted)
            )?;
        }
        writeln!(out, "}}")
    }
}
