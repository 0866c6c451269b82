//! The tree of a file, and which items make each body, before any geometry is decoded.
//!
//! The product structure decides what contains what. Representations only say where things stand,
//! except where there is no product structure to ask.

use std::collections::VecDeque;

use glam::DAffine3;
use planish_model::{Cancelled, Problem, ProblemKind, Progress, SourceId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::catalog::{self, Catalog, listed};
use super::contents::{BodyPlan, Contents, Link, Target};
use super::placement::Placer;
use super::report::Report;
use super::style::Styles;
use crate::part21::{Decoded, File, Kind, Record};

pub(super) struct NodePlan<'a> {
    /// The product definition, representation or solid that it stands for.
    pub(super) record: Option<Record<'a>>,
    pub(super) name: String,
    /// Its representations, the one that it names as its shape first.
    pub(super) family: Vec<Record<'a>>,
    pub(super) bodies: Vec<BodyPlan<'a>>,
    pub(super) children: Vec<ChildPlan<'a>>,
}

pub(super) struct ChildPlan<'a> {
    pub(super) node: usize,
    pub(super) placement: DAffine3,
    /// The occurrence in the product structure.
    pub(super) usage: Option<Record<'a>>,
    /// The mapped item, replica or unclaimed relationship that places it.
    pub(super) link: Option<Record<'a>>,
}

pub(super) struct Planner<'a, 'p> {
    pub(super) file: &'a File<'a>,
    pub(super) report: &'a Report,
    pub(super) catalog: &'p Catalog<'a>,
    pub(super) styles: &'p Styles<'a>,
    pub(super) placer: Placer<'a>,
    pub(super) nodes: Vec<NodePlan<'a>>,
    /// The representations and items that some node shows, or has chosen not to.
    pub(super) used: FxHashSet<Record<'a>>,
    /// The first product whose family has a representation.
    pub(super) reached: FxHashMap<Record<'a>, Record<'a>>,
    /// The construction geometry that was passed over beside a node's bodies.
    pub(super) passed_over: Vec<Record<'a>>,
    /// Each product with each member of its family.
    families: FxHashSet<(Record<'a>, Record<'a>)>,
    indices: FxHashMap<Record<'a>, usize>,
    /// The nodes before this one have their bodies and children.
    filled: usize,
}

impl<'a, 'p> Planner<'a, 'p> {
    pub(super) fn new(
        file: &'a File<'a>,
        catalog: &'p Catalog<'a>,
        styles: &'p Styles<'a>,
        report: &'a Report,
    ) -> Self {
        Self {
            file,
            report,
            catalog,
            styles,
            placer: Placer::new(file, report),
            nodes: Vec::new(),
            used: FxHashSet::default(),
            reached: catalog.owners.clone(),
            passed_over: Vec::new(),
            families: FxHashSet::default(),
            indices: FxHashMap::default(),
            filled: 0,
        }
    }

    /// Plans a node for every product, and for whatever they place.
    pub(super) fn add_products(&mut self, progress: &Progress) -> Result<(), Cancelled> {
        for &product in &self.catalog.products {
            self.product_node(product);
        }
        self.fill(progress)
    }

    /// Fills the nodes that are still empty, and those that they bring in.
    pub(super) fn fill(&mut self, progress: &Progress) -> Result<(), Cancelled> {
        while let Some(node) = self.nodes.get(self.filled) {
            progress.check()?;
            if let Some(record) = node.record.filter(|_| node.bodies.is_empty()) {
                let family = node.family.clone();
                let Contents { bodies, links } = self.contents(record, &family);
                let children = self.children(record, links);
                let node = &mut self.nodes[self.filled];
                (node.bodies, node.children) = (bodies, children);
            }
            self.filled += 1;
        }
        Ok(())
    }

    pub(super) fn add_node(
        &mut self,
        record: Option<Record<'a>>,
        name: String,
        family: Vec<Record<'a>>,
    ) -> usize {
        self.indices.extend(record.map(|record| (record, self.nodes.len())));
        self.nodes.push(NodePlan { record, name, family, bodies: Vec::new(), children: Vec::new() });
        self.nodes.len() - 1
    }

    fn product_node(&mut self, product: Record<'a>) -> usize {
        if let Some(&index) = self.indices.get(&product) {
            return index;
        }
        let family = self.catalog.family(listed(&self.catalog.shapes, product), Some(product));
        for &member in &family {
            self.reached.entry(member).or_insert(product);
            self.families.insert((product, member));
        }
        let name = catalog::product_name(product).unwrap_or_else(|cause| {
            if product.kind().is_product_definition() {
                let message = format!("a product's name is lost: {}", cause.message);
                self.report.add(Problem::warning(cause.kind, cause.id, message));
            }
            String::new()
        });
        self.add_node(Some(product), name, family)
    }

    /// The node of the product that owns a representation, or else one of its own.
    pub(super) fn representation_node(&mut self, representation: Record<'a>) -> usize {
        let owner = self.reached.get(&representation).unwrap_or(&representation);
        self.indices.get(owner).copied().unwrap_or_else(|| self.own_node(representation))
    }

    fn own_node(&mut self, representation: Record<'a>) -> usize {
        self.indices.get(&representation).copied().unwrap_or_else(|| {
            let mut family = self.catalog.family(&[representation], None);
            family.retain(|member| *member == representation || !self.reached.contains_key(member));
            self.add_node(Some(representation), representation.name(), family)
        })
    }

    fn link_node(&mut self, parent: Record<'a>, target: Target<'a>) -> usize {
        match target {
            // A part may show one of its own representations again, as a pattern does.
            Target::Representation(shown) if self.reached.get(&shown) == Some(&parent) => {
                self.own_node(shown)
            }
            Target::Representation(shown) => self.representation_node(shown),
            Target::Body(body) => self.indices.get(&body.record).copied().unwrap_or_else(|| {
                let index = self.add_node(Some(body.record), body.record.name(), Vec::new());
                self.nodes[index].bodies.push(body);
                index
            }),
        }
    }

    /// The occurrences of a product, then the links that are none of them.
    fn children(&mut self, parent: Record<'a>, links: Vec<Link<'a>>) -> Vec<ChildPlan<'a>> {
        let mut linked: Vec<Option<ChildPlan>> = Vec::with_capacity(links.len());
        let (mut by_record, mut by_node) = (FxHashMap::default(), FxHashMap::<_, VecDeque<_>>::default());
        for Link { record, target, placement } in links {
            let node = self.link_node(parent, target);
            by_record.insert(record, linked.len());
            by_node.entry(node).or_default().push_back(linked.len());
            linked.push(Some(ChildPlan { node, placement, usage: None, link: Some(record) }));
        }
        let usages = listed(&self.catalog.usages, parent);
        // Occurrences that name their mapped item choose first.
        let named: Vec<_> = (usages.iter())
            .map(|&(usage, _)| {
                let (item, holder) = self.mapped_item(usage)?;
                let placement =
                    by_record.get(&item).and_then(|&i| linked[i].take()).map(|link| link.placement);
                Some((item, placement.map_or_else(|| self.placer.mapped(item, holder), Ok)))
            })
            .collect();

        let mut children = Vec::with_capacity(usages.len());
        for (&(usage, product), named) in usages.iter().zip(named) {
            let mut node = self.product_node(product);
            // A file may place the same occurrence in both encodings.
            let twin = named.map(|(item, placement)| (Some(item), placement)).or_else(|| {
                let queue = by_node.get_mut(&node)?;
                let link = std::iter::from_fn(|| queue.pop_front()).find_map(|i| linked[i].take())?;
                Some((link.link, Ok(link.placement)))
            });
            let link = twin.as_ref().and_then(|twin| twin.0);
            let placement = match self.catalog.placements.get(&usage) {
                Some(&relation) => {
                    let (placement, shown) = self.related_placement(relation, parent, product);
                    if self.nodes[node].family.is_empty() && !self.catalog.usages.contains_key(&product) {
                        node = self.adopt(node, shown);
                    }
                    Some(placement)
                }
                None => twin.map(|twin| twin.1),
            };
            let placement = self.settle(usage, placement, !self.nodes[node].family.is_empty());
            children.push(ChildPlan { node, placement, usage: Some(usage), link });
        }
        children.extend(linked.into_iter().flatten());
        children
    }

    /// Gives a product with no shape of its own the one that its occurrence places, if that has any.
    fn adopt(&mut self, product: usize, shown: Record<'a>) -> usize {
        if self.reached.contains_key(&shown) || !self.has_shapes(shown) {
            return product;
        }
        let node = self.own_node(shown);
        self.nodes[node].name = self.nodes[product].name.clone();
        node
    }

    /// The mapped item in an occurrence's own shape, with that shape.
    fn mapped_item(&self, usage: Record<'a>) -> Option<(Record<'a>, Record<'a>)> {
        listed(&self.catalog.shapes, usage).iter().find_map(|&shape| {
            let items = catalog::items(shape).ok()?.known_records().ok()?;
            let mut mapped = items.into_iter().filter(|item| item.kind() == Kind::MappedItem);
            mapped.next().filter(|_| mapped.next().is_none()).map(|item| (item, shape))
        })
    }

    /// The placement that a relationship gives a child, whichever way round it names the two, and the
    /// child's representation.
    fn related_placement(
        &mut self,
        relation: catalog::Relation<'a>,
        parent: Record<'a>,
        child: Record<'a>,
    ) -> (Decoded<DAffine3>, Record<'a>) {
        let [first, second] = relation.representations;
        let fits = |inner, outer| {
            [(child, inner), (parent, outer)].iter().filter(|p| self.families.contains(p)).count()
        };
        let reversed = fits(second, first) > fits(first, second);
        let placement = self.placer.relation(relation);
        if reversed { (placement.map(|placement| placement.inverse()), second) } else { (placement, first) }
    }

    /// The placement, or else no movement and a report.
    pub(super) fn settle(
        &self,
        record: Record,
        placement: Option<Decoded<DAffine3>>,
        matters: bool,
    ) -> DAffine3 {
        match placement {
            Some(Ok(placement)) => return placement,
            Some(Err(cause)) => {
                let message = format!("the occurrence is left at its parent's origin ({cause})");
                self.report.add(Problem::error(ProblemKind::Placement, record.id(), message));
                self.report.add(*cause);
            }
            None if matters => {
                let message = "the occurrence has no placement, and is left at its parent's origin";
                self.report.warn(ProblemKind::Placement, record, message);
            }
            None => {}
        }
        DAffine3::IDENTITY
    }

    /// The nodes that nothing places, then one node of each cycle that those do not reach.
    pub(super) fn roots(&self) -> Vec<usize> {
        let mut placed = vec![false; self.nodes.len()];
        self.nodes.iter().flat_map(|node| &node.children).for_each(|child| placed[child.node] = true);
        let (mut roots, mut seen) = (Vec::new(), vec![false; self.nodes.len()]);
        let all = 0..self.nodes.len();
        let tops = all.clone().filter(|&node| !placed[node]);
        for root in tops.chain(all.filter(|&node| !self.nodes[node].children.is_empty())) {
            if std::mem::replace(&mut seen[root], true) {
                continue;
            }
            roots.push(root);
            let mut stack = vec![root];
            while let Some(node) = stack.pop() {
                let children = self.nodes[node].children.iter().map(|child| child.node);
                stack.extend(children.filter(|&child| !std::mem::replace(&mut seen[child], true)));
            }
        }
        roots
    }
}

impl NodePlan<'_> {
    pub(super) fn id(&self) -> SourceId {
        self.record.map(Record::id).unwrap_or_default()
    }
}
