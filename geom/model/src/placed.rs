//! The tree written out: every body where it stands, in the colours that it has there.

use std::sync::Arc;

use glam::DAffine3;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Body, Colour, Model, Node, Occurrence, Override, Shape, Style};

/// One body in one place.
#[derive(Clone, Debug)]
pub struct PlacedBody<'a> {
    /// The body.
    pub body: &'a Body,
    /// From the body's coordinates to the model's.
    pub placement: DAffine3,
    /// Its colours here, with inherited and overriding ones applied. Copies that look like their body
    /// share its `Arc`.
    pub style: Arc<Style>,
}

/// An override, and the part of its path that is still to be walked.
type Pending<'a> = (&'a [usize], &'a Override);

impl Model {
    /// Every body as often as it is placed, depth first: a node's own bodies, then its children's.
    pub fn placed_bodies(&self) -> Vec<PlacedBody<'_>> {
        let mut placed = Vec::new();
        for root in &self.roots {
            place(root, DAffine3::IDENTITY, None, Vec::new(), &mut placed);
        }
        placed
    }

    /// Every node once, each after all that it places.
    pub fn nodes(&self) -> Vec<&Arc<Node>> {
        fn visit<'a>(node: &'a Arc<Node>, seen: &mut FxHashSet<*const Node>, nodes: &mut Vec<&'a Arc<Node>>) {
            if seen.insert(Arc::as_ptr(node)) {
                node.children.iter().for_each(|child| visit(&child.node, seen, nodes));
                nodes.push(node);
            }
        }
        let (mut seen, mut nodes) = (FxHashSet::default(), Vec::new());
        self.roots.iter().for_each(|root| visit(&root.node, &mut seen, &mut nodes));
        nodes
    }

    /// The model without its hidden bodies. Every node stays, and every other body keeps its colours.
    pub fn visible(&self) -> Self {
        let mut shown: FxHashMap<*const Node, Arc<Node>> = FxHashMap::default();
        let placed = |occurrence: &Occurrence, shown: &FxHashMap<*const Node, Arc<Node>>| {
            let overrides = occurrence.overrides.iter().filter_map(|rule| {
                let Some(body) = rule.body else { return Some(rule.clone()) };
                let mut steps = rule.path.iter();
                let node =
                    steps.try_fold(&occurrence.node, |node, &step| Some(&node.children.get(step)?.node))?;
                let before = node.bodies.get(..body)?.iter().filter(|other| !other.hidden).count();
                (!node.bodies.get(body)?.hidden).then(|| Override { body: Some(before), ..rule.clone() })
            });
            let node = shown[&Arc::as_ptr(&occurrence.node)].clone();
            Occurrence { node, overrides: overrides.collect(), ..occurrence.clone() }
        };
        for node in self.nodes() {
            let mut pruned = Node::clone(node);
            pruned.bodies.retain(|body| !body.hidden);
            pruned.children = node.children.iter().map(|child| placed(child, &shown)).collect();
            shown.insert(Arc::as_ptr(node), Arc::new(pruned));
        }
        Self { roots: self.roots.iter().map(|root| placed(root, &shown)).collect(), ..self.clone() }
    }

    /// Every shape once, in the order of first use.
    pub fn shapes(&self) -> Vec<&Arc<Shape>> {
        let (mut nodes, mut seen, mut shapes) = (FxHashSet::default(), FxHashSet::default(), Vec::new());
        let mut stack: Vec<&Arc<Node>> = self.roots.iter().rev().map(|root| &root.node).collect();
        while let Some(node) = stack.pop() {
            if nodes.insert(Arc::as_ptr(node)) {
                shapes.extend(
                    node.bodies
                        .iter()
                        .map(|body| &body.shape)
                        .filter(|shape| seen.insert(Arc::as_ptr(shape))),
                );
                stack.extend(node.children.iter().rev().map(|child| &child.node));
            }
        }
        shapes
    }
}

/// `pending` lists the overrides of the occurrences above, the weakest first.
fn place<'a>(
    occurrence: &'a Occurrence,
    parent: DAffine3,
    inherited: Option<Colour>,
    mut pending: Vec<Pending<'a>>,
    placed: &mut Vec<PlacedBody<'a>>,
) {
    let (node, placement) = (&occurrence.node, parent * occurrence.placement);
    let inherited = node.colour.or(inherited);
    pending.splice(0..0, occurrence.overrides.iter().map(|rule| (&rule.path[..], rule)));
    for (index, body) in node.bodies.iter().enumerate() {
        let mut style = body.style.clone();
        if style.colour.is_none() && inherited.is_some() {
            Arc::make_mut(&mut style).colour = inherited;
        }
        for (_, rule) in
            pending.iter().filter(|(rest, rule)| rest.is_empty() && rule.body.is_none_or(|b| b == index))
        {
            let style = Arc::make_mut(&mut style);
            match rule.face {
                Some(face) if face < body.shape.face_count() => {
                    style.faces.resize(body.shape.face_count(), None);
                    style.faces[face] = Some(rule.colour);
                }
                Some(_) => {}
                None => *style = Style { material: style.material.take(), ..Style::of(rule.colour) },
            }
        }
        placed.push(PlacedBody { body, placement, style });
    }
    for (index, child) in node.children.iter().enumerate() {
        let below = pending.iter().filter_map(|&(rest, rule)| match rest.split_first() {
            Some((&next, rest)) => (next == index).then_some((rest, rule)),
            None => rule.body.is_none().then_some((rest, rule)),
        });
        place(child, placement, inherited, below.collect(), placed);
    }
}
