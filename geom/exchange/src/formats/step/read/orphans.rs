//! Shapes that belong to no product: all that some files have, and what damage cuts loose in others.

use planish_model::{Cancelled, ProblemKind, Progress};
use rustc_hash::FxHashSet;

use super::catalog::{self, listed};
use super::contents::{BodyPlan, Stuff};
use super::placement::mapped_representation;
use super::plan::Planner;
use super::units::is_flat;
use crate::part21::{Kind, Record};

impl<'a> Planner<'a, '_> {
    /// Shows what no product reaches, if no product has a shape or the file is `damaged`. Otherwise such
    /// solids are leftovers, and are only reported.
    pub(super) fn add_orphans(&mut self, damaged: bool, progress: &Progress) -> Result<(), Cancelled> {
        if self.has_faces() && !damaged {
            for &solid in self.catalog.solids.iter().filter(|solid| !self.used.contains(solid)) {
                let message = "the solid belongs to no product, and is not shown";
                self.report.warn(ProblemKind::Placement, solid, message);
            }
            return Ok(());
        }
        self.add_free_representations(progress)?;
        let solids: Vec<_> =
            self.catalog.solids.iter().copied().filter(|solid| !self.used.contains(solid)).collect();
        self.add_loose(solids.into_iter().map(|solid| vec![solid]).collect(), Stuff::Faces);
        if self.nodes.iter().all(|node| node.bodies.is_empty()) {
            self.add_fragments();
        }
        Ok(())
    }

    fn has_faces(&self) -> bool {
        self.nodes.iter().flat_map(|node| &node.bodies).any(|body| body.stuff != Stuff::Wires)
    }

    fn add_free_representations(&mut self, progress: &Progress) -> Result<(), Cancelled> {
        let items =
            |shape| catalog::items(shape).and_then(|mut fields| fields.known_records()).unwrap_or_default();
        let mut free: Vec<Record> = self.catalog.representations.clone();
        free.retain(|shape| !self.used.contains(shape) && !self.catalog.occurrences.contains_key(shape));
        free.retain(|&shape| !is_flat(shape));
        let (mut placed, mut placing) = (FxHashSet::default(), FxHashSet::default());
        for &shape in &free {
            let mapped = items(shape)
                .into_iter()
                .filter(|item| item.kind() == Kind::MappedItem && !self.used.contains(item));
            let related =
                listed(&self.catalog.transformed, shape).iter().map(|relation| relation.representations[0]);
            for child in mapped.flat_map(mapped_representation).chain(related.filter(|&child| child != shape))
            {
                placed.insert(child);
                placing.insert(shape);
            }
        }
        // The tops of trees come first, so that what they place is not shown a second time.
        free.sort_by_key(|shape| (placed.contains(shape), !placing.contains(shape)));
        let bare = self.catalog.solids.is_empty() && !self.has_faces();
        for shape in free {
            let is_new = |item: &Record| {
                let whole = (Kind::ManifoldSolidBrep..=Kind::TessellatedSolid).contains(&item.kind());
                let helper = matches!(item.kind(), Kind::GeometricSet | Kind::WireframeModel);
                whole && (bare || !helper) && !self.used.contains(item)
            };
            if !self.used.contains(&shape) && (placing.contains(&shape) || items(shape).iter().any(is_new)) {
                self.representation_node(shape);
                self.fill(progress)?;
            }
        }
        Ok(())
    }

    /// The largest kind of piece that a file with no body has.
    fn add_fragments(&mut self) {
        let all = |wanted: fn(Kind) -> bool| self.file.records().filter(move |record| wanted(record.kind()));
        let each = |wanted| all(wanted).map(|record| vec![record]).collect::<Vec<_>>();
        let meshes = each(|kind| matches!(kind, Kind::TessellatedSolid | Kind::TessellatedShell));
        let shells = each(|kind| kind == Kind::ConnectedFaceSet);
        let mut faces: Vec<_> = all(|kind| kind == Kind::FaceSurface).collect();
        if faces.is_empty() && all(Kind::is_edge).next().is_none() {
            faces =
                all(|kind| (Kind::BSplineSurface..=Kind::BSplineSurfaceWithKnots).contains(&kind)).collect();
        }
        if !shells.is_empty() {
            self.add_loose(shells, Stuff::Faces);
        } else if !meshes.is_empty() {
            self.add_loose(meshes, Stuff::Triangles);
        } else if !faces.is_empty() {
            self.add_loose(vec![faces], Stuff::Faces);
        }
    }

    /// Adds a part of bodies that no representation gives a unit.
    fn add_loose(&mut self, bodies: Vec<Vec<Record<'a>>>, stuff: Stuff) {
        let Some(first) = bodies.first() else { return };
        let units = self.placer.units.fallback();
        let message = format!("the shape belongs to no representation; {} is assumed", units.length_name());
        self.report.warn(ProblemKind::Unit, first[0], message);
        let node = self.add_node(None, String::new(), Vec::new());
        let plan = |record, items| BodyPlan { record, items, stuff, units, colour: None, hidden: false };
        self.nodes[node].bodies = bodies.into_iter().map(|items| plan(items[0], items)).collect();
    }
}
