//! A tree as a flat list, which can be of any depth. It is part of the JSON format.

use std::ops::Range;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::bytes::Bytes;
use super::tree::{NodeId, NodeKind, Tree};
use super::vocabulary::Vocabulary;
use crate::base::text::quoted;

/// A node of the tree of a text: a rule that the author wrote, or a leaf.
///
/// ```
/// # use cfpn::{Document, Format};
/// let grammar = Document::parse("S -> a S b | c", Format::Cfg)?;
/// let parsed = grammar.parser()?.with_tree().parse("a c b");
/// let tree = parsed.tree().unwrap();
/// let children = Vec::from_iter(tree[0].children().iter().map(|&child| tree[child].name()));
/// assert_eq!(children, ["a", "S", "b"]);
/// assert_eq!((tree[3].text(), tree[3].depth(), tree[3].range()), (Some("c"), 2, 2..3));
/// # Ok::<(), cfpn::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[schemars(description = "A node of the tree of a text: a rule that the author wrote, or a leaf.")]
pub struct Node {
    /// The rule or the token, or the text in quotes if that has no name.
    name: String,
    /// Whether it is a rule.
    rule: bool,
    /// What it matches, if it has no children.
    #[serde(skip_serializing_if = "Option::is_none")]
    text: Option<String>,
    #[serde(flatten)]
    bytes: Bytes,
    /// How many nodes are above it.
    depth: usize,
    /// Their indices in the list of nodes.
    children: Vec<usize>,
}

impl Node {
    /// The rule or the token, or the text in quotes if that has no name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether it is a rule, and neither a token nor characters that its parent spells out.
    pub fn is_rule(&self) -> bool {
        self.rule
    }

    /// What it matches, if it has no children.
    pub fn text(&self) -> Option<&str> {
        self.text.as_deref()
    }

    /// Its bytes in the text.
    pub fn range(&self) -> Range<usize> {
        self.bytes.range()
    }

    /// How many nodes are above it.
    pub fn depth(&self) -> usize {
        self.depth
    }

    /// Their indices in the [list of nodes](super::Parsed::tree).
    pub fn children(&self) -> &[usize] {
        &self.children
    }
}

/// A node of the tree, or characters that a rule spells out between its children.
enum Part {
    Node(NodeId),
    Characters(Range<u32>),
}

/// The nodes, each before its children.
pub(crate) fn outline(tree: &Tree, text: &str, vocabulary: &Vocabulary<'_>) -> Vec<Node> {
    let mut nodes: Vec<Node> = Vec::with_capacity(tree.nodes.len());
    let roots = tree.roots.iter().rev();
    let mut pending = Vec::from_iter(roots.map(|&root| (Part::Node(root), None::<usize>)));
    while let Some((part, parent)) = pending.pop() {
        let index = nodes.len();
        let (kind, range, parts) = match part {
            Part::Characters(range) => (NodeKind::Token(None), range, Vec::new()),
            Part::Node(node) => {
                let (kind, range) = tree.nodes[node].clone();
                (kind, range, parts_of(tree, node, vocabulary.is_of_characters))
            }
        };
        let bytes = Bytes::of(&range);
        let own_text = &text[bytes.range()];
        nodes.push(Node {
            name: match kind {
                NodeKind::Rule(symbol) | NodeKind::Token(Some(symbol)) => vocabulary.name(symbol),
                NodeKind::Part(rule, span) => vocabulary.part(rule, span),
                NodeKind::Token(None) => quoted(own_text),
            },
            rule: !matches!(kind, NodeKind::Token(_)),
            text: parts.is_empty().then(|| own_text.into()),
            bytes,
            depth: parent.map_or(0, |parent| nodes[parent].depth + 1),
            children: Vec::with_capacity(parts.len()),
        });
        if let Some(parent) = parent {
            nodes[parent].children.push(index);
        }
        pending.extend(parts.into_iter().rev().map(|part| (part, Some(index))));
    }
    nodes
}

fn parts_of(tree: &Tree, node: NodeId, is_of_characters: bool) -> Vec<Part> {
    let (whole, children) = (&tree.nodes[node].1, &tree.children[node]);
    let has_gaps = is_of_characters && !children.is_empty();
    let gap =
        |range: Range<u32>| (has_gaps && !range.is_empty()).then_some(Part::Characters(range));
    let mut parts = Vec::new();
    let mut done = whole.start;
    for &child in children {
        let range = &tree.nodes[child].1;
        parts.extend(gap(done..range.start));
        parts.push(Part::Node(child));
        done = done.max(range.end);
    }
    parts.extend(gap(done..whole.end));
    parts
}
