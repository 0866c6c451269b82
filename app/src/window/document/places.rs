//! From rows to places and back, and from one document to that of the edited model.

use std::collections::HashMap;
use std::sync::Arc;

use glam::DVec3;
use planish_edit::Place;
use planish_model::{Bounds, Material, Model, Occurrence};
use planish_render::Element;
use planish_tessellate::Detail;

use super::file::Trouble;
use super::job::Job;
use super::loading::locate;
use super::open::{Document, Placed};
use super::selection::Choice;

/// Whether every place means the same in both.
pub(crate) fn same_tree(a: &Model, b: &Model) -> bool {
    fn same(a: &[Occurrence], b: &[Occurrence]) -> bool {
        let faces = |occurrence: &Occurrence| {
            Vec::from_iter(occurrence.node.bodies.iter().map(|body| body.shape.face_count()))
        };
        let alike = |(a, b): (&Occurrence, &Occurrence)| {
            Arc::ptr_eq(&a.node, &b.node)
                || (faces(a) == faces(b) && same(&a.node.children, &b.node.children))
        };
        a.len() == b.len() && a.iter().zip(b).all(alike)
    }
    same(&a.roots, &b.roots)
}

impl Document {
    /// An edge or a vertex stands for its body.
    pub(crate) fn place_of(&self, choice: Choice) -> Place {
        let (mut place, mut row) = (Place::default(), Some(choice.row));
        if choice.element != Element::Body {
            row = self.tree.body_row(self.tree.rows[choice.row].instances.start);
        }
        while let Some(step) = row.map(|row| &self.tree.rows[row]) {
            match step.kind.is_node() {
                true => place.path.insert(0, step.index),
                false => place.body = Some(step.index),
            }
            row = step.parent;
        }
        Place { face: choice.element.face(), ..place }
    }

    pub(crate) fn selected_places(&self) -> Vec<Place> {
        self.selection.choices().map(|choice| self.place_of(choice)).collect()
    }

    fn choice_at(&self, place: &Place) -> Option<Choice> {
        let rows = &self.tree.rows;
        let steps =
            place.path.iter().map(|&index| (true, index)).chain(place.body.map(|index| (false, index)));
        let (mut found, mut below) = (None, 0..rows.len());
        for step in steps {
            let siblings = std::iter::successors(Some(below.start), |&row| Some(rows.get(row)?.end));
            let row = siblings
                .take_while(|row| below.contains(row))
                .find(|&row| (rows[row].kind.is_node(), rows[row].index) == step)?;
            (found, below) = (Some(row), row + 1..rows[row].end);
        }
        Some(match place.face {
            Some(face) => {
                Choice { row: self.tree.row_of(rows[found?].instances.start), element: Element::Face(face) }
            }
            None => Choice::whole(found?),
        })
    }

    /// The material of the first body that is selected.
    pub(crate) fn selected_material(&self) -> Option<Material> {
        self.bodies[self.selection.items().first()?.instance].body.style.material.as_deref().cloned()
    }

    /// The middle of the selected bodies, where the model puts them.
    pub(crate) fn selection_centre(&self) -> DVec3 {
        let at_rest = |instance: usize| {
            let bounds = self.scene.bounds(instance);
            let shift =
                self.bodies[instance].placement.translation - self.scene.placement(instance).translation;
            Bounds { min: bounds.min + shift, max: bounds.max + shift }
        };
        self.selection.instances().into_iter().map(at_rest).fold(Bounds::EMPTY, Bounds::union).centre()
    }

    /// Takes back what the gizmo showed.
    pub(crate) fn return_to_places(&mut self) {
        self.instances()
            .for_each(|instance| self.scene.set_placement(instance, self.bodies[instance].placement));
        self.exploded = (0.0, false);
    }

    /// Starts making the document for an edited model.
    pub(crate) fn successor(&self, context: &egui::Context, model: Arc<Model>) -> Job<Self> {
        let (mut files, coarse) = (self.files.clone(), self.coarse.clone());
        Job::start(context, move |progress| {
            let detail = Detail::with_coarse(&model, &coarse, progress).map_err(|error| error.to_string())?;
            let (places, instances) = locate(&model, model.problems.iter());
            let mut findings = Vec::new();
            for (index, file) in files.iter_mut().enumerate() {
                (file.roots, file.instances) =
                    if index == 0 { (model.roots.len(), instances) } else { (0, 0) };
                let problems = file.origin.model().problems.iter().chain(&file.remarks).cloned();
                findings.extend(problems.map(|problem| Trouble {
                    file: index,
                    item: places.get(&problem.id).copied(),
                    problem,
                }));
            }
            Ok(Self::new(files, model, detail, findings))
        })
    }

    /// Takes over the view of the document before an edit, and selects what the edit made.
    pub(crate) fn follow(&mut self, earlier: &Self, places: &[Place]) {
        self.files.truncate(earlier.files.len());
        self.findings.retain(|finding| finding.file < earlier.files.len());
        for (file, earlier) in self.files.iter_mut().zip(&earlier.files) {
            (file.source, file.stamp, file.unit) = (earlier.source.clone(), earlier.stamp, earlier.unit);
        }
        self.continue_from(earlier);
        // The camera stays, even if it was fitted to a model that has since grown.
        self.navigation.steer();
        self.tree.unfold_like(&earlier.tree);
        let key = |placed: &Placed| {
            (
                Arc::as_ptr(&placed.body.shape),
                placed.placement.to_cols_array().map(|x| (x * 1e6).round() as i64),
            )
        };
        let unmoved: HashMap<_, usize> = earlier.bodies.iter().map(key).zip(0..).collect();
        let alike = same_tree(&self.model, &earlier.model);
        for (instance, placed) in self.bodies.iter().enumerate() {
            let Some(before) = alike.then_some(instance).or_else(|| unmoved.get(&key(placed)).copied())
            else {
                continue;
            };
            self.scene.set_visibility(instance, earlier.scene.visibility(before));
            // A fine mesh is as good as the coarse one that the refiner believes to be there.
            if Arc::ptr_eq(&placed.body.shape, &earlier.bodies[before].body.shape) {
                self.scene.set_mesh(instance, earlier.scene.mesh(before));
            }
        }
        self.recount();
        let choices = Vec::from_iter(places.iter().filter_map(|place| self.choice_at(place)));
        choices.first().into_iter().for_each(|choice| self.tree.reveal(choice.row));
        self.selection.replace(&self.tree, choices);
    }
}
