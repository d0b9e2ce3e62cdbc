//! The trees of a text as a picture: side by side, each with its leaves in the order of the text.

use std::io::{self, Write};

use super::svg::{MARGIN, Point, TINT, pen, text_width, write_head, write_text};
use super::{dot, xml};
use crate::base::limits;
use crate::question::parse::Node;
use crate::report::parse::caption;

const LEVEL: f64 = 56.0;
const BOX_HEIGHT: f64 = 28.0;
const PADDING: f64 = 9.0;
const GAP: f64 = 12.0;

pub(crate) fn dot(out: &mut dyn Write, trees: &[&[Node]]) -> io::Result<()> {
    writeln!(out, "digraph tree {{\n  ordering=out;")?;
    writeln!(out, r#"  node [fontname="sans-serif", shape=box];"#)?;
    let mut first = 0;
    for nodes in trees {
        for (index, node) in (first..).zip(*nodes) {
            let label = dot::text(&caption(node));
            let fill = format!(r#", style=filled, fillcolor="{TINT}""#);
            writeln!(
                out,
                r#"  n{index} [label="{label}"{}];"#,
                if node.is_rule() { "" } else { &fill }
            )?;
            let mut children = node.children().iter().map(|child| first + child);
            children.try_for_each(|child| writeln!(out, "  n{index} -> n{child};"))?;
        }
        first += nodes.len();
    }
    writeln!(out, "}}")
}

/// A node that is drawn.
struct Shape<'a> {
    node: &'a Node,
    label: String,
    /// Those that are drawn, by their indices among the shapes.
    children: Vec<usize>,
    /// The width that it takes with all that is under it.
    room: f64,
    /// Where that room starts.
    left: f64,
}

impl Shape<'_> {
    fn width(&self) -> f64 {
        text_width(&self.label) + 2.0 * PADDING
    }

    fn centre(&self) -> Point {
        Point { x: self.left + self.room / 2.0, y: MARGIN + self.node.depth() as f64 * LEVEL }
    }

    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let (Point { x, y }, width) = (self.centre(), self.width());
        let corner = format!(r#"x="{:.0}" y="{:.0}""#, x - width / 2.0, y - BOX_HEIGHT / 2.0);
        let fill = if self.node.is_rule() { "white" } else { TINT };
        let size = format!(r#"width="{width:.0}" height="{BOX_HEIGHT}" rx="3""#);
        writeln!(out, r#"  <rect {corner} {size} fill="{fill}" {}/>"#, pen(false))?;
        write_text(out, Point { x, y: y + 4.5 }, r#" xml:space="preserve""#, xml(&self.label))
    }
}

/// The nodes nearest the top, each before its children, from `left` to the edge given with them.
fn shapes(nodes: &[Node], left: f64) -> (Vec<Shape<'_>>, f64) {
    let mut drawn = Vec::from_iter(0..nodes.len());
    drawn.sort_by_key(|&index| nodes[index].depth());
    drawn.truncate(limits::DRAWN_NODES);
    drawn.sort_unstable();
    let shape = |&index: &usize| {
        let node = &nodes[index];
        let children = node.children().iter().filter_map(|own| drawn.binary_search(own).ok());
        Shape { node, label: caption(node), children: children.collect(), room: 0.0, left: 0.0 }
    };
    let mut shapes = Vec::from_iter(drawn.iter().map(shape));
    let room_under = |shapes: &[Shape<'_>], index: usize| -> f64 {
        shapes[index].children.iter().map(|&child| shapes[child].room).sum()
    };
    for index in (0..shapes.len()).rev() {
        shapes[index].room = room_under(&shapes, index).max(shapes[index].width() + GAP);
    }
    let mut right = left + MARGIN;
    for index in 0..shapes.len() {
        if shapes[index].node.depth() == 0 {
            shapes[index].left = right;
            right += shapes[index].room;
        }
        let mut left = shapes[index].centre().x - room_under(&shapes, index) / 2.0;
        for child in shapes[index].children.clone() {
            shapes[child].left = left;
            left += shapes[child].room;
        }
    }
    (shapes, right + MARGIN)
}

pub(crate) fn svg(out: &mut dyn Write, trees: &[&[Node]]) -> io::Result<()> {
    let (mut drawn, mut width) = (Vec::new(), 0.0);
    for nodes in trees {
        let (own, right) = shapes(nodes, width);
        drawn.push(own);
        width = right;
    }
    let bottom = drawn.iter().flatten().map(|shape| shape.centre().y).fold(0.0, f64::max) + MARGIN;
    let (shown, all) =
        (drawn.iter().flatten().count(), trees.iter().map(|own| own.len()).sum::<usize>());
    let footer = format!("the top {shown} of {all} nodes");
    let is_cut = shown < all;
    let width = if is_cut { width.max(text_width(&footer) + 2.0 * MARGIN) } else { width };
    write_head(out, width, bottom + if is_cut { BOX_HEIGHT } else { 0.0 })?;
    for (shapes, shape) in drawn.iter().flat_map(|own| own.iter().map(move |shape| (own, shape))) {
        let from = shape.centre();
        for to in shape.children.iter().map(|&child| shapes[child].centre()) {
            let (top, low) = (from.y + BOX_HEIGHT / 2.0, to.y - BOX_HEIGHT / 2.0);
            let path = format!("M{:.0} {top:.0}L{:.0} {low:.0}", from.x, to.x);
            writeln!(out, r#"  <path d="{path}" {}/>"#, pen(false))?;
        }
        shape.write(out)?;
    }
    if is_cut {
        write_text(out, Point { x: width / 2.0, y: bottom }, r#" font-weight="bold""#, footer)?;
    }
    writeln!(out, "</svg>")
}
