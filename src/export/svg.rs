//! A scene as SVG.

use std::io::{self, Write};

use rustc_hash::FxHashSet;
use unicode_width::UnicodeWidthStr;

use super::layout::Layout;
use super::scene::{Edge, Node, Scene};
use super::xml;

pub(super) const ACCENT: &str = "#c2410c";
pub(super) const TINT: &str = "#ffedd5";
const INK: &str = "#334155";

const RADIUS: f64 = 17.0;
const ROW: f64 = 70.0;
const GAP: f64 = 46.0;
const MARGIN: f64 = 40.0;

/// A little over the mean width of a character, since the viewer chooses the font.
const CHARACTER: f64 = 7.6;

fn text_width(text: &str) -> f64 {
    text.width() as f64 * CHARACTER
}

/// Half the width of a node's outline.
fn reach(node: &Node) -> f64 {
    if node.tokens.is_some() { RADIUS } else { text_width(&node.label) / 2.0 + 9.0 }
}

fn pen(highlighted: bool) -> String {
    if highlighted {
        format!(r#"stroke="{ACCENT}" stroke-width="2.2""#)
    } else {
        format!(r#"stroke="{INK}" stroke-width="1.2""#)
    }
}

impl Scene {
    pub(crate) fn write_svg(&self, out: &mut dyn Write) -> io::Result<()> {
        let layout = Layout::new(self);
        let mut widths = vec![2.0 * RADIUS; layout.column.iter().max().map_or(0, |last| last + 1)];
        for (node, &column) in self.nodes.iter().zip(&layout.column) {
            widths[column] = widths[column].max(2.0 * reach(node)).max(text_width(&node.label));
        }
        let lefts: Vec<f64> = widths
            .iter()
            .scan(MARGIN, |left, width| Some(std::mem::replace(left, *left + width + GAP)))
            .collect();
        let (top, bottom) = layout
            .height
            .iter()
            .map(|&own| (own, own))
            .reduce(|all, own| (all.0.min(own.0), all.1.max(own.1)))
            .unwrap_or_default();
        let centre = |slot: usize| {
            (
                lefts[layout.column[slot]] + widths[layout.column[slot]] / 2.0,
                MARGIN + (layout.height[slot] - top) * ROW,
            )
        };
        let drawn = widths.iter().map(|width| width + GAP).sum::<f64>() - GAP;
        let width = drawn.max(text_width(&self.caption)) + 2.0 * MARGIN;
        let height =
            (bottom - top) * ROW + 2.0 * MARGIN + if self.caption.is_empty() { 10.0 } else { 44.0 };

        writeln!(
            out,
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0}" height="{height:.0}" viewBox="0 0 {width:.0} {height:.0}""#
        )?;
        writeln!(
            out,
            r#"     font-family="sans-serif" font-size="13" text-anchor="middle" fill="{INK}">"#
        )?;
        for (id, colour) in [("plain", INK), ("accent", ACCENT)] {
            let shape = r#"viewBox="0 0 10 10" refX="9" refY="5" markerWidth="9" markerHeight="9" markerUnits="userSpaceOnUse" orient="auto""#;
            writeln!(
                out,
                r#"  <marker id="{id}" {shape}><path d="M0 0L10 5L0 10z" fill="{colour}"/></marker>"#
            )?;
        }
        writeln!(out, r#"  <rect width="100%" height="100%" fill="white"/>"#)?;
        let pairs: FxHashSet<(usize, usize)> =
            self.edges.iter().map(|edge| (edge.from, edge.to)).collect();
        for (edge, route) in self.edges.iter().zip(&layout.routes) {
            let points = route.iter().map(|&slot| centre(slot)).collect();
            self.write_edge(out, edge, points, pairs.contains(&(edge.to, edge.from)))?;
        }
        self.nodes
            .iter()
            .enumerate()
            .try_for_each(|(slot, node)| write_node(out, node, centre(slot)))?;
        if !self.caption.is_empty() {
            writeln!(
                out,
                r#"  <text x="{:.0}" y="{:.0}" font-weight="bold">{}</text>"#,
                width / 2.0,
                height - 18.0,
                xml(&self.caption)
            )?;
        }
        writeln!(out, "</svg>")
    }

    fn write_edge(
        &self,
        out: &mut dyn Write,
        edge: &Edge,
        mut points: Vec<(f64, f64)>,
        has_twin: bool,
    ) -> io::Result<()> {
        let last = points.len() - 1;
        let direction = (points[last].0 - points[0].0).signum();
        // Edges that run backwards leave and arrive a little lower, apart from those that run forwards.
        let shift = if direction < 0.0 {
            7.0
        } else if has_twin {
            -7.0
        } else {
            0.0
        };
        points[0] =
            (points[0].0 + direction * (reach(&self.nodes[edge.from]) - 1.0), points[0].1 + shift);
        points[last] =
            (points[last].0 - direction * reach(&self.nodes[edge.to]), points[last].1 + shift);
        let mut path = format!("M{:.0} {:.0}", points[0].0, points[0].1);
        for pair in points.windows(2) {
            let middle = (pair[0].0 + pair[1].0) / 2.0;
            path += &format!(
                "C{middle:.0} {:.0} {middle:.0} {:.0} {:.0} {:.0}",
                pair[0].1, pair[1].1, pair[1].0, pair[1].1
            );
        }
        let marker = if edge.highlighted { "accent" } else { "plain" };
        writeln!(
            out,
            r#"  <path d="{path}" fill="none" {} marker-end="url(#{marker})"/>"#,
            pen(edge.highlighted)
        )?;
        if edge.weight > 1 {
            let (x, y) = (
                (points[0].0 + points[1].0) / 2.0,
                (points[0].1 + points[1].1) / 2.0 + if shift > 0.0 { 15.0 } else { -6.0 },
            );
            writeln!(out, r#"  <text x="{x:.0}" y="{y:.0}">{}</text>"#, edge.weight)?;
        }
        Ok(())
    }
}

fn write_node(out: &mut dyn Write, node: &Node, (x, y): (f64, f64)) -> io::Result<()> {
    let (style, label) = (
        format!(
            r#"fill="{}" {}"#,
            if node.highlighted { TINT } else { "white" },
            pen(node.highlighted)
        ),
        xml(&node.label),
    );
    let Some(tokens) = node.tokens else {
        writeln!(
            out,
            r#"  <rect x="{:.0}" y="{:.0}" width="{:.0}" height="28" rx="3" {style}/>"#,
            x - reach(node),
            y - 14.0,
            2.0 * reach(node)
        )?;
        return writeln!(out, r#"  <text x="{x:.0}" y="{:.0}">{label}</text>"#, y + 4.5);
    };
    writeln!(out, r#"  <circle cx="{x:.0}" cy="{y:.0}" r="{RADIUS}" {style}/>"#)?;
    match tokens {
        0 => {}
        1 => writeln!(out, r#"  <circle cx="{x:.0}" cy="{y:.0}" r="5"/>"#)?,
        _ => writeln!(out, r#"  <text x="{x:.0}" y="{:.0}">{tokens}</text>"#, y + 4.5)?,
    }
    // The outline keeps a name readable where an edge passes behind it.
    let outline = r#"stroke="white" stroke-width="4" paint-order="stroke""#;
    writeln!(out, r#"  <text x="{x:.0}" y="{:.0}" {outline}>{label}</text>"#, y + RADIUS + 15.0)
}
