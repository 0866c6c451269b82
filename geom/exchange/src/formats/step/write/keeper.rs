//! What a model still has of the file that it came from, and what that file must lose.

use std::sync::Arc;

use planish_model::{Body, Model, Node, Shape, SourceId as Id};
use rustc_hash::{FxHashMap, FxHashSet};

use super::records::SourceRecords;
use crate::Source;
use crate::formats::step::read::origins::Origin;
use crate::hiding::Variants;
use crate::part21::{File, Kind, Record, Value};

/// An origin, and the node as it was read from there.
pub(super) type Counterpart<'a> = (&'a Origin, &'a Arc<Node>);

pub(super) struct Keeper<'a> {
    pub(super) records: SourceRecords<'a>,
    pub(super) origins: &'a [Origin],
    variants: &'a Variants,
    /// By id, the index of each origin that the model shows, and its node as it was read.
    read: FxHashMap<Id, (usize, &'a Arc<Node>)>,
    /// The ids that nodes of referenced files have too.
    ambiguous: FxHashSet<Id>,
    /// The nodes that are as they were read, and wholly from this file.
    whole: FxHashSet<*const Node>,
    /// The origins that some node has.
    claimed: FxHashSet<usize>,
    /// The representations, bodies and topology that belong to more than one origin or body.
    shared: FxHashSet<Id>,
}

/// The ids of a body's own record and of its topology.
pub(super) fn ids_of(body: &Body) -> Vec<Id> {
    let mut ids = vec![body.id];
    ids.extend(body.shape.elements().map(|(id, _)| id));
    if let Shape::Brep(brep) = &*body.shape {
        ids.extend(brep.shells.iter().map(|shell| shell.id));
        ids.extend(brep.faces.iter().flat_map(|face| &face.loops).map(|bound| bound.id));
    }
    ids.retain(|id| id.get().is_some());
    ids.sort_unstable();
    ids.dedup();
    ids
}

impl<'a> Keeper<'a> {
    /// `source` was read from the file, and `model` is to be saved.
    pub(super) fn new(file: &'a File<'a>, origins: &'a [Origin], source: &'a Source, model: &Model) -> Self {
        let indices: FxHashMap<Id, usize> = origins.iter().map(|origin| origin.id).zip(0..).collect();
        let variants = &source.variants;
        let mut keeper = Self {
            records: SourceRecords::new(file),
            origins,
            variants,
            read: FxHashMap::default(),
            ambiguous: FxHashSet::default(),
            whole: FxHashSet::default(),
            claimed: FxHashSet::default(),
            shared: FxHashSet::default(),
        };
        let (mut seen, mut met) = (FxHashSet::default(), FxHashSet::default());
        let nodes = source.model().nodes().into_iter().map(|node| variants.plain(node));
        for node in nodes.filter(|node| met.insert(Arc::as_ptr(node))) {
            let named = |&&index: &&usize| origins[index].name.is_empty() || origins[index].name == node.name;
            let Some(&index) = indices.get(&node.id).filter(named) else {
                keeper.ambiguous.insert(node.id);
                continue;
            };
            let origin = &origins[index];
            keeper.read.insert(node.id, (index, node));
            let bodies = Vec::from_iter(own_bodies((origin, node)));
            let family = origin.family.iter().map(|space| space.representation).filter(|&id| id != node.id);
            let ids = bodies.iter().flat_map(|body| ids_of(body)).chain(family);
            keeper.shared.extend(ids.filter(|&id| !seen.insert(id)));
            let has_all = bodies.len() == node.bodies.len() && origin.children.len() == node.children.len();
            let mut children = node.children.iter().map(|child| Arc::as_ptr(variants.plain(&child.node)));
            if has_all && children.all(|child| keeper.whole.contains(&child)) {
                keeper.whole.insert(Arc::as_ptr(node));
            }
        }
        keeper.whole_claims(model);
        keeper
    }

    /// The origins of whole nodes are theirs, whatever edited copies of them there are.
    fn whole_claims(&mut self, model: &Model) {
        let mut pending =
            Vec::from_iter(model.roots.iter().map(|root| (&root.node, self.whole(&root.node).is_some())));
        let mut seen = FxHashSet::default();
        while let Some((node, by_itself)) = pending.pop() {
            // What hides a variant's bodies is kept only with the records that place it.
            let described = if by_itself { self.variants.plain(node) } else { node };
            let kept = self.whole(described).is_some_and(|(origin, _)| by_itself || can_be_placed(origin));
            if seen.insert((Arc::as_ptr(node), kept)) {
                self.claimed.extend(self.read.get(&node.id).filter(|_| kept).map(|read| read.0));
                pending.extend(node.children.iter().map(|child| (&child.node, kept)));
            }
        }
    }

    /// The counterpart of a node whose records need no change.
    pub(super) fn whole(&self, node: &Arc<Node>) -> Option<Counterpart<'a>> {
        let &(index, read) = self.read.get(&node.id).filter(|_| self.whole.contains(&Arc::as_ptr(node)))?;
        Some((&self.origins[index], read))
    }

    /// The product that a changed node was, unless another node has claimed it.
    pub(super) fn claim(&mut self, node: &Node) -> Option<Counterpart<'a>> {
        let &(index, read) = self.read.get(&node.id)?;
        let same =
            self.origins[index].is_product && (!self.ambiguous.contains(&node.id) || read.name == node.name);
        (same && self.claimed.insert(index)).then(|| (&self.origins[index], read))
    }

    /// Whether each of a node's bodies is one item of one of its representations, and nobody else's.
    pub(super) fn is_regular(&self, (origin, read): Counterpart) -> bool {
        let alone = |id: &Id| !self.shared.contains(id);
        can_be_placed(origin)
            && own_bodies((origin, read)).count() == read.bodies.len()
            && origin.family.iter().all(|space| alone(&space.representation))
            && origin.bodies.iter().all(|(id, holder)| holder.is_some() && alone(id))
    }

    pub(super) fn take_over(&mut self, id: Id) -> bool {
        !self.shared.contains(&id) && self.records.take_over(id)
    }

    /// Drops what belongs to these alone.
    pub(super) fn drop_own(&mut self, ids: impl IntoIterator<Item = Id>) {
        self.records.drop(ids.into_iter().filter(|id| !self.shared.contains(id)));
    }

    /// Drops a node's representations, and its references to files that held its shape.
    pub(super) fn drop_shape(&mut self, (origin, read): Counterpart) {
        self.drop_own(origin.family.iter().map(|space| space.representation));
        self.drop_own(own_bodies((origin, read)).flat_map(ids_of));
        self.records.drop(origin.placing.iter().copied());
        for property in self.records.users_of_kind(origin.id, &[Kind::ProductDefinitionShape]) {
            let links = self.records.users_of_kind(property.id(), &[Kind::ShapeDefinitionRepresentation]);
            self.records.drop(links.into_iter().map(Record::id));
        }
        if origin.bodies.is_empty() && origin.children.is_empty() {
            self.forget_files(origin.id);
        }
    }

    fn forget_files(&mut self, product: Id) {
        for reference in self.records.users_of_kind(product, &[Kind::DocumentReference]) {
            self.records.drop([reference.id()]);
        }
        if let Some(parts) = self.records.change(product).filter(|parts| !parts.complex) {
            parts.parts[0].0 = "PRODUCT_DEFINITION".into();
            parts.parts[0].1.truncate(4);
        }
    }

    pub(super) fn drop_styles(&mut self, ids: impl IntoIterator<Item = Id>, kinds: &[Kind]) {
        for id in ids {
            self.records.drop(self.records.users_of_kind(id, kinds).into_iter().map(Record::id));
        }
    }

    /// Drops the properties of a record whose names pass a test.
    pub(super) fn drop_properties(&mut self, id: Id, named: impl Fn(&str) -> bool) {
        let properties = self.records.users_of_kind(id, &[Kind::PropertyDefinition]);
        self.records.drop(properties.into_iter().filter(|property| named(&property.name())).map(Record::id));
    }

    pub(super) fn set_text(&mut self, id: Id, declarer: &str, position: usize, text: &str) {
        if let Some(value) = self.records.change(id).and_then(|parts| parts.attribute(declarer, position)) {
            *value = Value::Text(text.into());
        }
    }

    /// Adds items to a representation. With `any_sort`, it becomes one that may hold anything.
    pub(super) fn add_items(&mut self, representation: Id, items: impl Iterator<Item = Id>, any_sort: bool) {
        let Some(parts) = self.records.change(representation) else { return };
        if let Some(Value::List(values)) = parts.attribute("REPRESENTATION", 1) {
            values.extend(items.map(|item| Value::Reference(item.0)));
        }
        if any_sort && !parts.complex {
            parts.parts[0].0 = "SHAPE_REPRESENTATION".into();
            parts.parts[0].1.truncate(3);
        }
    }

    /// The version and the product of a product definition.
    pub(super) fn lineage(&self, definition: Id) -> Option<[Record<'a>; 2]> {
        let mut fields = self.records.file.get(definition.0)?.fields(Kind::ProductDefinition, 0).ok()?;
        let version = fields.skip(2).ok()?.record().ok()?;
        Some([version, version.at(2).ok()?.record().ok()?])
    }

    /// Drops the nodes that the model has lost.
    pub(super) fn drop_unclaimed(&mut self) {
        let lost = self.read.values().filter(|read| !self.claimed.contains(&read.0));
        for (index, read) in Vec::from_iter(lost.copied()) {
            let origin = &self.origins[index];
            self.drop_shape((origin, read));
            self.drop_own([origin.id]);
            if let Some([version, product]) = self.lineage(origin.id).filter(|_| origin.is_product) {
                let definitions =
                    self.records.users(version.id()).filter(|r| r.kind().is_product_definition());
                let versions = self.records.users(product.id()).filter(|r| r.entity().contains("FORMATION"));
                if definitions.count() == 1 && versions.count() == 1 {
                    self.records.drop([product.id()]);
                }
            }
        }
    }
}

/// Whether an occurrence can name it.
pub(super) fn can_be_placed(origin: &Origin) -> bool {
    origin.is_product && !origin.family.is_empty()
}

/// The bodies that a node had from this file, and not from one that it refers to.
fn own_bodies<'a>((origin, read): Counterpart<'a>) -> impl Iterator<Item = &'a Body> {
    let ids: FxHashSet<Id> = origin.bodies.iter().map(|body| body.0).collect();
    read.bodies.iter().filter(move |body| ids.contains(&body.id))
}
