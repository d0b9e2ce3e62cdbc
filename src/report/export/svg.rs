//! A scene as SVG.

use std::fmt::Display;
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
pub(super) const MARGIN: f64 = 40.0;

/// A little over the mean width of a character, since the viewer chooses the font.
const CHARACTER: f64 = 7.6;

pub(super) fn text_width(text: &str) -> f64 {
    text.width() as f64 * CHARACTER
}

/// Half the width of a node's outline.
fn reach(node: &Node) -> f64 {
    if node.is_place() { RADIUS } else { text_width(&node.label) / 2.0 + 9.0 }
}

pub(super) fn pen(highlighted: bool) -> String {
    if highlighted {
        format!(r#"stroke="{ACCENT}" stroke-width="2.2""#)
    } else {
        format!(r#"stroke="{INK}" stroke-width="1.2""#)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Point {
    pub(super) x: f64,
    pub(super) y: f64,
}

fn legend_height(scene: &Scene) -> f64 {
    if scene.legend.is_empty() { 0.0 } else { 20.0 }
}

/// A layout in pixels.
struct Canvas {
    /// One for each slot.
    centres: Vec<Point>,
    width: f64,
    height: f64,
}

impl Canvas {
    fn new(scene: &Scene, layout: &Layout) -> Self {
        let mut widths = vec![2.0 * RADIUS; layout.column_count()];
        for (node, &column) in scene.nodes.iter().zip(&layout.column) {
            let count = node.tokens.as_ref().map_or(0.0, |tokens| text_width(&tokens.brief()));
            let width = (2.0 * reach(node)).max(text_width(&node.label)).max(count);
            widths[column] = widths[column].max(width);
        }
        let mut middles = Vec::new();
        let mut left = MARGIN;
        for width in &widths {
            middles.push(left + width / 2.0);
            left = left + width + GAP;
        }
        let top = layout.height.iter().copied().reduce(f64::min).unwrap_or_default();
        let bottom = layout.height.iter().copied().reduce(f64::max).unwrap_or_default();
        let centre = |(&column, height): (&usize, &f64)| Point {
            x: middles[column],
            y: MARGIN + (height - top) * ROW,
        };
        let drawn = widths.iter().map(|width| width + GAP).sum::<f64>() - GAP;
        let footer = if scene.caption.is_empty() { 10.0 } else { 44.0 } + legend_height(scene);
        Self {
            centres: layout.column.iter().zip(&layout.height).map(centre).collect(),
            width: drawn.max(text_width(&scene.caption)).max(text_width(&scene.legend))
                + 2.0 * MARGIN,
            height: (bottom - top) * ROW + 2.0 * MARGIN + footer,
        }
    }
}

/// Opens the picture, and defines the arrowheads.
pub(super) fn write_head(out: &mut dyn Write, width: f64, height: f64) -> io::Result<()> {
    const FONT: &str = r#"font-family="sans-serif" font-size="13" text-anchor="middle""#;
    const ARROW: &str = concat!(
        r#"viewBox="0 0 10 10" refX="9" refY="5" markerWidth="9" markerHeight="9" "#,
        r#"markerUnits="userSpaceOnUse" orient="auto""#
    );
    write!(out, r#"<svg xmlns="http://www.w3.org/2000/svg" "#)?;
    write!(out, r#"width="{width:.0}" height="{height:.0}" "#)?;
    writeln!(out, r#"viewBox="0 0 {width:.0} {height:.0}""#)?;
    writeln!(out, r#"     {FONT} fill="{INK}">"#)?;
    for (id, colour) in [("plain", INK), ("accent", ACCENT)] {
        let path = format!(r#"<path d="M0 0L10 5L0 10z" fill="{colour}"/>"#);
        writeln!(out, r#"  <marker id="{id}" {ARROW}>{path}</marker>"#)?;
    }
    writeln!(out, r#"  <rect width="100%" height="100%" fill="white"/>"#)
}

impl Scene {
    pub(crate) fn write_svg(&self, out: &mut dyn Write) -> io::Result<()> {
        let layout = Layout::new(self);
        let canvas = Canvas::new(self, &layout);
        write_head(out, canvas.width, canvas.height)?;
        let pairs: FxHashSet<(usize, usize)> =
            self.edges.iter().map(|edge| (edge.from, edge.to)).collect();
        for (edge, route) in self.edges.iter().zip(&layout.routes) {
            let points = route.iter().map(|&slot| canvas.centres[slot]).collect();
            let has_twin = pairs.contains(&(edge.to, edge.from));
            self.write_edge(out, edge, points, has_twin)?;
        }
        for (node, &centre) in self.nodes.iter().zip(&canvas.centres) {
            write_node(out, node, centre)?;
        }
        let last_line = Point { x: canvas.width / 2.0, y: canvas.height - 18.0 };
        if !self.caption.is_empty() {
            let at = Point { y: last_line.y - legend_height(self), ..last_line };
            write_text(out, at, r#" font-weight="bold""#, xml(&self.caption))?;
        }
        if !self.legend.is_empty() {
            write_text(out, last_line, "", &self.legend)?;
        }
        writeln!(out, "</svg>")
    }

    fn write_edge(
        &self,
        out: &mut dyn Write,
        edge: &Edge,
        mut points: Vec<Point>,
        has_twin: bool,
    ) -> io::Result<()> {
        let last = points.len() - 1;
        let direction = (points[last].x - points[0].x).signum();
        let is_backward = direction < 0.0;
        // Edges that run backwards leave and arrive a little lower, apart from those that run forwards.
        let shift = match (is_backward, has_twin) {
            (true, _) => 7.0,
            (false, true) => -7.0,
            (false, false) => 0.0,
        };
        points[0].x += direction * (reach(&self.nodes[edge.from]) - 1.0);
        points[0].y += shift;
        points[last].x -= direction * reach(&self.nodes[edge.to]);
        points[last].y += shift;
        let marker = if edge.highlighted { "accent" } else { "plain" };
        let path = curve(&points);
        let pen = pen(edge.highlighted);
        writeln!(out, r#"  <path d="{path}" fill="none" {pen} marker-end="url(#{marker})"/>"#)?;
        if edge.weight > 1 {
            let x = (points[0].x + points[1].x) / 2.0;
            let y = (points[0].y + points[1].y) / 2.0 + if is_backward { 15.0 } else { -6.0 };
            write_text(out, Point { x, y }, "", edge.weight)?;
        }
        Ok(())
    }
}

/// A path through the points that is level at each.
fn curve(points: &[Point]) -> String {
    let mut path = format!("M{:.0} {:.0}", points[0].x, points[0].y);
    for (from, &Point { x, y }) in points.iter().zip(&points[1..]) {
        let middle = (from.x + x) / 2.0;
        path += &format!("C{middle:.0} {:.0} {middle:.0} {y:.0} {x:.0} {y:.0}", from.y);
    }
    path
}

/// Each of the `attributes` has a space before it.
pub(super) fn write_text(
    out: &mut dyn Write,
    Point { x, y }: Point,
    attributes: &str,
    text: impl Display,
) -> io::Result<()> {
    writeln!(out, r#"  <text x="{x:.0}" y="{y:.0}"{attributes}>{text}</text>"#)
}

fn write_node(out: &mut dyn Write, node: &Node, Point { x, y }: Point) -> io::Result<()> {
    let fill = if node.highlighted { TINT } else { "white" };
    let style = format!(r#"fill="{fill}" {}"#, pen(node.highlighted));
    let baseline = Point { x, y: y + 4.5 };
    let Some(tokens) = &node.tokens else {
        let corner = format!(r#"x="{:.0}" y="{:.0}""#, x - reach(node), y - 14.0);
        let width = 2.0 * reach(node);
        writeln!(out, r#"  <rect {corner} width="{width:.0}" height="28" rx="3" {style}/>"#)?;
        return write_text(out, baseline, "", xml(&node.label));
    };
    writeln!(out, r#"  <circle cx="{x:.0}" cy="{y:.0}" r="{RADIUS}" {style}/>"#)?;
    // The outline keeps a text readable where an edge passes behind it.
    let outline = r#" stroke="white" stroke-width="4" paint-order="stroke""#;
    let dot = format!(r#"  <circle cx="{x:.0}" cy="{y:.0}" r="5"/>"#);
    match (tokens.to_u64(), tokens.brief()) {
        (Some(0), _) => {}
        (Some(1), _) => writeln!(out, "{dot}")?,
        (_, count) if text_width(&count) < 2.0 * RADIUS => write_text(out, baseline, "", count)?,
        (_, count) => {
            writeln!(out, "{dot}")?;
            write_text(out, Point { x, y: y - RADIUS - 5.0 }, outline, count)?;
        }
    }
    write_text(out, Point { x, y: y + RADIUS + 15.0 }, outline, xml(&node.label))
}
