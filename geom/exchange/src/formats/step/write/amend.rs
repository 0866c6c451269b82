//! Bringing a product of the source up to date, with as little change to its records as will do.

use std::sync::Arc;

use planish_kernel::Frame;
use planish_model::{Body, Cancelled, Node, SourceId as Id};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Writer;
use super::body::{Sort, Written};
use super::keeper::{Counterpart, Keeper, can_be_placed, ids_of};
use super::product::{Product, Usage, identity};
use crate::formats::step::read::attributes::MATERIAL;
use crate::part21::{Kind, Record};

const PLAIN_STYLES: [Kind; 2] = [Kind::StyledItem, Kind::OverRidingStyledItem];

/// A body's records as the source has them.
fn as_read(body: &Body) -> Written {
    let sort = if body.shape.face_count() == 0 { Sort::Wires } else { Sort::Sheet };
    let faces = (0..body.shape.face_count()).map(|face| vec![body.shape.face_id(face)]);
    Written { items: vec![(body.id, sort)], faces: faces.collect(), wires: Vec::new() }
}

fn same_bodies(a: &Node, b: &Node) -> bool {
    a.bodies.len() == b.bodies.len()
        && a.bodies.iter().zip(&b.bodies).all(|(a, b)| Arc::ptr_eq(&a.shape, &b.shape))
}

/// Whether two nodes have the same shapes in the same places.
fn same_geometry(a: &Arc<Node>, b: &Arc<Node>) -> bool {
    Arc::ptr_eq(a, b)
        || (same_bodies(a, b)
            && a.children.len() == b.children.len()
            && (a.children.iter().zip(&b.children))
                .all(|(a, b)| a.placement == b.placement && same_geometry(&a.node, &b.node)))
}

impl<'a> Writer<'a> {
    pub(super) fn keeper(&mut self) -> &mut Keeper<'a> {
        self.keeper.as_mut().expect("only a keeper gives counterparts")
    }

    /// The product for a node that the source has, or had before it was changed.
    pub(super) fn kept_product(&mut self, node: &Arc<Node>) -> Result<Option<Product>, Cancelled> {
        let Some(keeper) = &mut self.keeper else { return Ok(None) };
        if let Some((origin, _)) = keeper.whole(node).filter(|(origin, _)| can_be_placed(origin)) {
            let links = origin.children.iter().map(|child| child.link).collect();
            let (space, bodies) = (origin.family[0], node.bodies.iter().map(as_read).collect());
            let axes = self.origin_in(space);
            return Ok(Some(Product { definition: origin.id, space, origin: axes, bodies, links }));
        }
        let Some((origin, read)) = keeper.claim(node) else { return Ok(None) };
        if let Some([_, product]) = keeper.lineage(origin.id).filter(|_| identity(node) != identity(read)) {
            for (position, text) in identity(node).into_iter().enumerate() {
                keeper.set_text(product.id(), "PRODUCT", position, text);
            }
        }
        let shape = keeper.records.users_of_kind(origin.id, &[Kind::ProductDefinitionShape]);
        let property = shape.first().map(|record| record.id());
        let regular = keeper.is_regular((origin, read));
        let measured = regular && same_geometry(node, read);
        if let Some(property) = property.filter(|_| !measured) {
            let aspects = keeper.records.users_of_kind(property, &[Kind::ShapeAspect]);
            let aspects = aspects.into_iter().map(Record::id).filter(|_| !same_bodies(node, read));
            for subject in aspects.chain([property, origin.id]) {
                keeper.drop_properties(subject, |name| {
                    name.replace('_', " ").ends_with("validation property") && !name.starts_with("pmi")
                });
            }
        }
        keeper.drop_properties(origin.id, |name| name == MATERIAL);
        let usages = self.usages(node, (origin, read))?;
        if !regular {
            self.keeper().drop_shape((origin, read));
            let notes = read.pmi.notes.iter().map(|note| note.id);
            self.keeper().records.drop(notes.filter(|_| !origin.bodies.is_empty()));
            return self.shape(node, origin.id, property, usages).map(Some);
        }
        let product = self.amend(node, (origin, read), usages)?;
        if let Some(property) = property.filter(|_| !measured) {
            self.validation(node, property);
        }
        Ok(Some(product))
    }

    /// Axes at the origin of a kept representation: its own, or else new ones.
    fn origin_in(&mut self, space: crate::formats::step::read::origins::Space) -> Id {
        self.space = space;
        let axes = self.frame(&Frame::WORLD);
        self.keeper().add_items(space.representation, [axes].into_iter(), false);
        axes
    }

    /// Keeps each usage that still joins the same two products, and drops all that places or colours them.
    fn usages(&mut self, node: &Node, (origin, read): Counterpart<'a>) -> Result<Vec<Usage>, Cancelled> {
        let children = self.children(node)?;
        let keeper = self.keeper();
        let old = origin.children.iter().zip(&read.children).filter_map(|(child, read)| {
            Some((child.usage?, (keeper.origins[child.node].id, read.name.as_str())))
        });
        let mut old: FxHashMap<Id, (Id, &str)> = old.collect();
        let contexts =
            [Kind::ContextDependentOverRidingStyledItem, Kind::PresentationStyleByContext, Kind::StyledItem];
        let mut naming = origin.placing.clone();
        for &usage in old.keys() {
            let shapes = keeper.records.users_of_kind(usage, &[Kind::ProductDefinitionShape]);
            naming.extend(shapes.into_iter().map(Record::id).chain([usage]));
        }
        keeper.drop_styles(naming, &contexts);
        keeper.records.drop(origin.placing.iter().copied());
        let usages = node.children.iter().zip(children).map(|(occurrence, child)| {
            let &(_, name) = old.get(&occurrence.id).filter(|old| old.0 == child.definition)?;
            old.remove(&occurrence.id);
            if occurrence.name != name {
                keeper.set_text(occurrence.id, "PRODUCT_DEFINITION_RELATIONSHIP", 1, &occurrence.name);
            }
            let shapes = keeper.records.users_of_kind(occurrence.id, &[Kind::ProductDefinitionShape]);
            Some((occurrence.id, shapes.first().map(|shape| shape.id())))
        });
        let usages = usages.collect();
        keeper.records.drop(old.into_keys());
        Ok(usages)
    }

    fn amend(
        &mut self,
        node: &Node,
        (origin, read): Counterpart<'a>,
        usages: Vec<Usage>,
    ) -> Result<Product, Cancelled> {
        let (children, space) = (self.children(node)?, origin.family[0]);
        let same_look = |(a, b): (&Body, &Body)| a.style == b.style && a.hidden == b.hidden;
        let repaint = !same_bodies(node, read)
            || node.colour != read.colour
            || !node.bodies.iter().zip(&read.bodies).all(same_look);
        if repaint {
            let family = origin.family.iter().map(|space| space.representation);
            let keeper = self.keeper();
            let painted = read.bodies.iter().flat_map(ids_of).chain(family);
            let file = keeper.records.file;
            let is_no_edge = |id: &Id| file.get(id.0).is_some_and(|record| !record.kind().is_edge());
            keeper.drop_styles(painted.filter(is_no_edge), &PLAIN_STYLES);
            node.colour.into_iter().for_each(|colour| self.paint(space.representation, colour));
        }

        self.renamed = Some(FxHashMap::default());
        let mut left = FxHashMap::from_iter(read.bodies.iter().map(|body| (body.id, body)));
        let mut bodies = Vec::new();
        for body in &node.bodies {
            let before = left.remove(&body.id);
            let written = self.amend_body(body, before, (origin, read));
            if repaint {
                self.paint_body(body, &written);
            }
            bodies.push(written);
        }
        if repaint {
            self.mark_own_bodies(node, &bodies);
        }
        self.keeper().drop_own(left.into_values().flat_map(ids_of));
        if !same_bodies(node, read) {
            // Whatever else stood for the same bodies, such as a tessellated twin, is out of date.
            let shown: FxHashSet<Id> = read.bodies.iter().map(|body| body.id).collect();
            self.keeper().drop_own(origin.bodies.iter().map(|body| body.0).filter(|id| !shown.contains(id)));
            self.keeper().drop_styles(shown, &[Kind::TessellatedSolid, Kind::TessellatedShell]);
        }
        let renamed = self.renamed.take().unwrap_or_default();

        let (own_axes, axes) = (self.origin_in(space), self.axes(node));
        self.keeper().add_items(space.representation, axes.iter().flatten().copied(), false);
        let mut product =
            Product { definition: origin.id, space, origin: own_axes, bodies, links: Vec::new() };
        self.place_children(node, &mut product, &children, axes, usages)?;
        self.materials(node, &product);

        let stale = read.pmi.notes.iter().filter(|note| !node.pmi.notes.contains(note));
        self.keeper().records.drop(stale.map(|note| note.id).chain(crate::save::lost_drawings(read, node)));
        let present: FxHashSet<Id> = node.bodies.iter().flat_map(ids_of).collect();
        for note in node.pmi.notes.iter().filter(|note| !read.pmi.notes.contains(note)) {
            let targets = note.targets.iter().filter(|id| present.contains(id));
            self.note(note, targets.map(|id| *renamed.get(id).unwrap_or(id)).collect(), &product);
        }
        Ok(product)
    }

    /// A changed shape is written again under the ids that it had, so that whatever refers to them stands.
    fn amend_body(&mut self, body: &Body, before: Option<&Body>, (origin, _): Counterpart<'a>) -> Written {
        if let Some(before) = before.filter(|before| Arc::ptr_eq(&before.shape, &body.shape)) {
            if body.name != before.name {
                self.keeper().set_text(body.id, "REPRESENTATION_ITEM", 0, &body.name);
            }
            return as_read(body);
        }
        let holder = origin.bodies.iter().find(|known| before.is_some() && known.0 == body.id);
        self.space = holder.and_then(|known| known.1).unwrap_or(origin.family[0]);
        self.keeper().drop_own(before.into_iter().flat_map(ids_of));
        self.in_place = before.is_some();
        let written = self.body(body);
        self.in_place = false;
        let same_sort = before.is_some_and(|before| before.shape.is_solid() == body.shape.is_solid());
        let added =
            written.items.iter().map(|item| item.0).filter(|&item| before.is_none() || item != body.id);
        let representation = self.space.representation;
        self.keeper().add_items(representation, added, !same_sort || written.items.len() > 1);
        written
    }
}
