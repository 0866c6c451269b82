//! Sorting the items of representations into bodies, links to other shapes, and things that are neither.

use glam::DAffine3;
use planish_model::{Colour, Problem, ProblemKind};
use rustc_hash::FxHashSet;

use super::catalog::{self, listed};
use super::placement::mapped_representation;
use super::plan::Planner;
use super::topology::Members;
use super::units::Units;
use super::{report::Report, tessellated};
use crate::part21::{Decoded, Kind, Record};

/// What a body is made from.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Stuff {
    Faces,
    Triangles,
    Wires,
}

#[derive(Clone)]
pub(super) struct BodyPlan<'a> {
    /// What gives it its id and name.
    pub(super) record: Record<'a>,
    pub(super) items: Vec<Record<'a>>,
    pub(super) stuff: Stuff,
    pub(super) units: Units,
    /// The colour of its representation.
    pub(super) colour: Option<Colour>,
    /// Whether its representation is invisible.
    pub(super) hidden: bool,
}

pub(super) enum Target<'a> {
    Representation(Record<'a>),
    Body(BodyPlan<'a>),
}

/// Another shape, placed among a representation's items.
pub(super) struct Link<'a> {
    pub(super) record: Record<'a>,
    pub(super) target: Target<'a>,
    pub(super) placement: DAffine3,
}

#[derive(Default)]
pub(super) struct Contents<'a> {
    pub(super) bodies: Vec<BodyPlan<'a>>,
    pub(super) links: Vec<Link<'a>>,
}

/// The state of one walk over a node's representations.
#[derive(Default)]
struct Walk<'a> {
    contents: Contents<'a>,
    /// Bodies that count only if the node has no others: loose geometry is mostly for construction.
    spare: Vec<BodyPlan<'a>>,
    /// Each representation to visit, with the colour and invisibility of what brought it in.
    pending: Vec<(Record<'a>, Option<Colour>, bool)>,
    seen: FxHashSet<Record<'a>>,
}

/// Words in the names of entities that describe a shape but are no part of it.
const INERT_WORDS: [&str; 16] = [
    "ANNOTATION",
    "AREA",
    "CALLOUT",
    "CAMERA",
    "DRAUGHTING",
    "ELEMENT",
    "NODE",
    "ORIENTATION",
    "PLACEMENT",
    "PLANAR_",
    "POINT",
    "REPRESENTATION_ITEM",
    "STYLE",
    "TEXT",
    "_2D",
    "VERTEX",
];

impl<'a> Planner<'a, '_> {
    /// What a product or a representation shows through its family of representations.
    pub(super) fn contents(&mut self, owner: Record<'a>, family: &[Record<'a>]) -> Contents<'a> {
        let mut walk = Walk::default();
        self.walk(owner, family, &mut walk);
        let is_empty = |walk: &Walk| walk.contents.bodies.is_empty() && walk.contents.links.is_empty();
        let is_part = !self.catalog.usages.contains_key(&owner);
        if is_empty(&walk) && is_part {
            // A derived part may borrow another product's shape.
            let borrowed = family.iter().flat_map(|&member| self.catalog.neighbours(member));
            let borrowed: Vec<_> =
                borrowed.copied().filter(|other| !self.is_assembly_shape(*other)).collect();
            self.walk(owner, &borrowed, &mut walk);
        }
        self.add_aspects(owner, &mut walk);
        let Walk { mut contents, spare, seen, .. } = walk;
        let has_only_wires = contents.bodies.iter().all(|body| body.stuff == Stuff::Wires);
        if is_part && contents.links.is_empty() && has_only_wires {
            contents.bodies.extend(spare);
        } else {
            self.passed_over.extend(spare.into_iter().flat_map(|body| body.items));
        }
        drop_linked_twins(&mut contents.bodies);
        self.used.extend(seen);
        contents
    }

    /// Counts the curves and surfaces that the file holds only for construction.
    pub(super) fn report_supplements(&self) {
        let supplements = self.catalog.supplements.iter();
        let held = supplements.flat_map(|&supplement| catalog::items(supplement)?.known_records()).flatten();
        let mut items: FxHashSet<Record> = held.chain(self.passed_over.iter().copied()).collect();
        items.retain(|item| !is_mere_reference(item.kind()));
        if let Some(&first) = items.iter().min_by_key(|item| item.id()) {
            let message = format!("curves and surfaces for construction are not shown ({})", items.len());
            self.report.warn(ProblemKind::Unsupported, first, message);
        }
    }

    fn is_assembly_shape(&self, representation: Record<'a>) -> bool {
        self.reached.get(&representation).is_some_and(|owner| self.catalog.usages.contains_key(owner))
    }

    /// Whether a representation or its family has more than axes.
    pub(super) fn has_shapes(&self, representation: Record<'a>) -> bool {
        let family = self.catalog.family(&[representation], None);
        let items = family.into_iter().flat_map(|member| catalog::items(member)?.known_records()).flatten();
        items.into_iter().any(|item| (Kind::Face..=Kind::MappedItem).contains(&item.kind()))
    }

    fn walk(&mut self, owner: Record<'a>, family: &[Record<'a>], walk: &mut Walk<'a>) {
        walk.pending = family.iter().rev().map(|&member| (member, None, false)).collect();
        while let Some((representation, colour, hidden)) = walk.pending.pop() {
            if walk.seen.insert(representation) {
                let id = representation.id();
                let colour = self.styles.surface_colour(id).or(colour);
                let hidden = hidden || self.styles.is_hidden(id);
                self.visit(representation, colour, hidden, walk);
                self.add_relations(owner, representation, walk);
            }
        }
    }

    fn visit(
        &mut self,
        representation: Record<'a>,
        colour: Option<Colour>,
        hidden: bool,
        walk: &mut Walk<'a>,
    ) {
        let mut items = self.report.records(catalog::items(representation));
        items.retain(|&item| !is_mere_reference(item.kind()) && walk.seen.insert(item));
        if items.is_empty() {
            return;
        }
        let units = self.placer.units.of(representation);
        let body = |record, items, stuff| BodyPlan { record, items, stuff, units, colour, hidden };
        let (mut faces, mut meshes, mut surfaces, mut curves) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        let mut items = std::collections::VecDeque::from(items);
        while let Some(item) = items.pop_front() {
            let bodies = &mut walk.contents.bodies;
            match item.kind() {
                Kind::MappedItem => {
                    _ = self.report.accept(self.add_mapped(item, representation, (colour, hidden), walk))
                }
                Kind::SolidReplica => {
                    let link = self.replica(item, representation).map(|(solid, placement)| {
                        walk.seen.insert(solid);
                        let target = Target::Body(body(solid, vec![solid], Stuff::Faces));
                        Link { record: item, target, placement }
                    });
                    walk.contents.links.extend(self.report.accept(link));
                }
                Kind::GeometricSet => {
                    let (mut sheets, mut wires) = (Vec::new(), Vec::new());
                    for element in self.report.records(item.at(1)) {
                        match element.kind() {
                            kind if kind.is_surface() || kind.is_face() => sheets.push(element),
                            kind if kind.is_curve() || kind.is_edge() => wires.push(element),
                            kind if !is_mere_reference(kind) && walk.seen.insert(element) => {
                                items.push_back(element)
                            }
                            _ => {}
                        }
                    }
                    bodies.extend((!sheets.is_empty()).then(|| body(item, sheets, Stuff::Faces)));
                    bodies.extend((!wires.is_empty()).then(|| body(item, wires, Stuff::Wires)));
                }
                Kind::WireframeModel => bodies.push(body(item, vec![item], Stuff::Wires)),
                kind if kind.is_solid() || kind.is_shell() || kind == Kind::SurfaceModel => {
                    bodies.push(body(item, vec![item], Stuff::Faces));
                }
                Kind::TessellatedSolid | Kind::TessellatedShell | Kind::TessellatedGeometricSet => {
                    bodies.push(body(item, vec![item], Stuff::Triangles));
                }
                kind if kind.is_tessellated() => meshes.push(item),
                kind if kind.is_face() => faces.push(item),
                kind if kind.is_surface() => surfaces.push(item),
                kind if kind.is_curve() || kind.is_edge() => curves.push(item),
                _ => report_unknown(item, self.report),
            }
        }
        let gathered = |(items, stuff): (Vec<Record<'a>>, Stuff)| match items[..] {
            [] => None,
            [only] => Some(body(only, items, stuff)),
            _ => Some(body(representation, items, stuff)),
        };
        let shown = [(faces, Stuff::Faces), (meshes, Stuff::Triangles)];
        walk.contents.bodies.extend(shown.into_iter().filter_map(gathered));
        let spare = [(surfaces, Stuff::Faces), (curves, Stuff::Wires)];
        walk.spare.extend(spare.into_iter().filter_map(gathered));
    }

    /// A mapped item that moves nothing and is no product only gathers more representations.
    fn add_mapped(
        &mut self,
        item: Record<'a>,
        holder: Record<'a>,
        (colour, hidden): (Option<Colour>, bool),
        walk: &mut Walk<'a>,
    ) -> Decoded<()> {
        let shown = mapped_representation(item)?;
        if shown.kind() == Kind::Supplement || super::units::is_flat(shown) {
            return Ok(());
        }
        let placement = self.placer.mapped(item, holder);
        let placement = self.settle(item, Some(placement), true);
        let is_plain = placement == DAffine3::IDENTITY && self.styles.surface_colour(item.id()).is_none();
        if is_plain && !self.reached.contains_key(&shown) {
            let family = self.catalog.family(&[shown], None);
            let hidden = hidden || self.styles.is_hidden(item.id());
            walk.pending.extend(family.into_iter().rev().map(|member| (member, colour, hidden)));
        } else {
            walk.contents.links.push(Link { record: item, target: Target::Representation(shown), placement });
        }
        Ok(())
    }

    /// The solid behind a replica, and where the replica puts it.
    fn replica(&mut self, item: Record<'a>, holder: Record<'a>) -> Decoded<(Record<'a>, DAffine3)> {
        let (mut solid, mut placement) = (item, DAffine3::IDENTITY);
        for _ in 0..crate::limits::GEOMETRY_DEPTH {
            if solid.kind() != Kind::SolidReplica {
                return solid
                    .kind()
                    .is_solid()
                    .then_some((solid, placement))
                    .ok_or_else(|| solid.is_not("a solid"));
            }
            let mut fields = solid.at(1)?;
            solid = fields.record()?;
            placement *= self.placer.item(fields.record()?, holder)?;
        }
        Err(super::geometry::too_deep(item))
    }

    /// Relationships that place a representation with no occurrence to go with them.
    fn add_relations(&mut self, owner: Record<'a>, representation: Record<'a>, walk: &mut Walk<'a>) {
        for &relation in listed(&self.catalog.transformed, representation) {
            let [first, second] = relation.representations;
            let owners = [first, second].map(|member| self.reached.get(&member).copied());
            let reversed = match owners {
                [Some(first), Some(second)] if first == second => continue,
                [Some(first), Some(second)] => {
                    let uses =
                        |parent, child| listed(&self.catalog.usages, parent).iter().any(|u| u.1 == child);
                    !self.catalog.usages.contains_key(&second) && uses(first, second)
                }
                [Some(_), None] => self.has_shapes(second) && !self.has_shapes(first),
                _ => false,
            };
            let (child, parent) = if reversed { (second, first) } else { (first, second) };
            if parent == representation && child != owner {
                let placement =
                    self.placer.relation(relation).map(|p| if reversed { p.inverse() } else { p });
                let placement = self.settle(relation.record, Some(placement), true);
                let target = Target::Representation(child);
                walk.contents.links.push(Link { record: relation.record, target, placement });
            }
        }
    }

    /// Early AP203 attaches each body of a hybrid model to an aspect of the shape. Today's aspects mostly
    /// point at faces and bodies that are shown already.
    fn add_aspects(&mut self, product: Record<'a>, walk: &mut Walk<'a>) {
        let mut extra = Walk { seen: std::mem::take(&mut walk.seen), ..Walk::default() };
        let whole_body = |item: &Record| {
            item.kind().is_solid() || matches!(item.kind(), Kind::SurfaceModel | Kind::GeometricSet)
        };
        let mut shapes = listed(&self.catalog.aspects, product).to_vec();
        shapes.retain(|&shape| {
            let items = catalog::items(shape).and_then(|mut fields| fields.known_records());
            items.is_ok_and(|items| items.iter().any(|item| whole_body(item) && !extra.seen.contains(item)))
        });
        self.walk(product, &shapes, &mut extra);
        walk.seen = extra.seen;
        let mut bodies = extra.contents.bodies;
        bodies.retain(|body| whole_body(&body.record));
        if bodies.is_empty() {
            return;
        }
        let faces = |body: &BodyPlan<'a>| {
            let members = Members::of(body.record.id(), &body.items, &Report::default());
            members.shells.into_iter().flat_map(|shell| shell.faces)
        };
        let exact = walk.contents.bodies.iter().filter(|body| body.stuff == Stuff::Faces);
        let mut shown: FxHashSet<Record> = exact.flat_map(faces).collect();
        for body in bodies {
            if body.record.kind() == Kind::GeometricSet {
                walk.spare.push(body);
            } else if faces(&body).all(|face| shown.insert(face)) {
                walk.contents.bodies.push(body);
            }
        }
    }
}

/// Whether items of a kind only mark places and directions, or annotate.
fn is_mere_reference(kind: Kind) -> bool {
    (Kind::RepresentationItem..=Kind::CartesianTransformationOperator3d).contains(&kind)
        || matches!(kind, Kind::VertexPoint | Kind::TessellatedVertex | Kind::Plane | Kind::Line)
        || kind > Kind::MappedItem
}

fn report_unknown(item: Record, report: &Report) {
    let entity = item.entity();
    let is_inert = || INERT_WORDS.iter().any(|word| entity.contains(word)) && !is_solid_name(&entity);
    if item.kind() != Kind::Other || is_inert() {
        return;
    }
    let make = if is_solid_name(&entity) { Problem::error } else { Problem::warning };
    let message = format!("{entity} is not supported, and is left out");
    report.add(make(ProblemKind::Unsupported, item.id(), message));
}

fn is_solid_name(entity: &str) -> bool {
    !entity.contains("_2D")
        && ["SOLID", "BREP", "BOOLEAN", "SURFACE", "SHELL"].iter().any(|word| entity.contains(word))
}

/// Leaves out tessellated bodies that say which exact one, also shown here, they stand for.
fn drop_linked_twins(bodies: &mut Vec<BodyPlan>) {
    if bodies.iter().any(|body| body.stuff == Stuff::Triangles) {
        let exact = bodies.iter().filter(|body| body.stuff == Stuff::Faces);
        let mut shown = FxHashSet::default();
        for body in exact {
            let members = Members::of(body.record.id(), &body.items, &Report::default());
            shown.extend(members.shells.iter().map(|shell| shell.id).chain([body.record.id()]));
        }
        bodies.retain(|body| {
            tessellated::exact_twin(body.record).is_none_or(|twin| !shown.contains(&twin.id()))
        });
    }
}
