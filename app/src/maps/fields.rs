//! The fields of a scene's bodies, each made once for a mesh however often that is placed.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use glam::{DAffine3, DMat3};
use planish_inspect::{CurvatureKind, Spread, curvature_field, normal_field};
use planish_model::{Cancelled, FaceMesh, Field, Progress, Shape, ShapeMesh};
use planish_render::{Scene, Visibility};
use rayon::prelude::*;

/// What a field holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Quantity {
    Curvature(CurvatureKind),
    /// No values, but normals that are good enough for reflections.
    Normals,
    /// The tolerance of each face's mesh, in millimetres.
    Tolerance,
}

/// A body that is in the picture.
pub(crate) struct Subject {
    instance: usize,
    shape: Arc<Shape>,
    mesh: Arc<ShapeMesh>,
    turn: DMat3,
}

/// What a legend needs to know of some fields.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Survey {
    /// Of the values that are not next to nothing.
    pub(crate) spread: Spread,
    /// Whether any body has triangles alone.
    pub(crate) estimated: bool,
}

pub(crate) struct Mapped {
    fields: Vec<(usize, Arc<Field>)>,
    pub(crate) survey: Survey,
}

/// The quantity, the address of the mesh, and how the placement stretches it.
type Key = (Quantity, usize, [i64; 10]);

#[derive(Clone)]
struct Made {
    /// Keeps the key's address from being used again.
    _mesh: Arc<ShapeMesh>,
    field: Arc<Field>,
    spread: Arc<Spread>,
}

/// Keeps the fields that were last asked for.
#[derive(Default)]
pub(crate) struct Fields(Mutex<HashMap<Key, Made>>);

impl Subject {
    /// The instances that are not hidden, given the shape of each.
    pub(crate) fn all<'a>(scene: &Scene, shapes: impl Iterator<Item = &'a Arc<Shape>>) -> Vec<Self> {
        let shown =
            shapes.enumerate().filter(|(instance, _)| scene.visibility(*instance) != Visibility::Hidden);
        let subject = |(instance, shape): (usize, &Arc<Shape>)| Self {
            instance,
            shape: shape.clone(),
            mesh: scene.mesh(instance).clone(),
            turn: scene.placement(instance).matrix3,
        };
        shown.map(subject).collect()
    }

    fn scale(&self) -> f64 {
        self.turn.determinant().abs().cbrt()
    }

    /// Copies that are only turned, moved or mirrored have the same key.
    fn key(&self, quantity: Quantity) -> Key {
        let metric = (self.turn.transpose() * self.turn / self.scale().powi(2)).to_cols_array();
        let numbers = std::array::from_fn(|k| metric.get(k).copied().unwrap_or(self.scale().ln()));
        (quantity, Arc::as_ptr(&self.mesh).addr(), numbers.map(|number| (number * 1e5).round() as i64))
    }

    fn make(&self, quantity: Quantity, progress: &Progress) -> Result<Made, Cancelled> {
        let Self { shape, mesh, turn, .. } = self;
        let (field, spread) = match quantity {
            Quantity::Curvature(kind) => {
                let field = curvature_field(shape, mesh, turn, kind, progress)?;
                // What is flat or developable but for rounding has no say in the range.
                let size_mm = mesh.bounds().transformed(&DAffine3::from_mat3(*turn)).diagonal();
                let spread = Spread::of(&field, 1e-3 / size_mm.powi(power(kind)));
                (field, spread)
            }
            Quantity::Normals => (normal_field(shape, mesh, progress)?, Spread::default()),
            Quantity::Tolerance => {
                let levels = |face: &Arc<FaceMesh>| {
                    let count = if face.tolerance_mm > 0.0 { face.positions.len() } else { 0 };
                    vec![(face.tolerance_mm * self.scale()) as f32; count]
                };
                (
                    Field { mesh: mesh.clone(), values: mesh.faces.iter().map(levels).collect() },
                    Spread::default(),
                )
            }
        };
        Ok(Made { _mesh: mesh.clone(), field: Arc::new(field), spread: Arc::new(spread) })
    }
}

impl Fields {
    /// Makes the fields that are not at hand, and forgets those that are no longer wanted.
    pub(crate) fn map(
        &self,
        quantity: Quantity,
        subjects: &[Subject],
        progress: &Progress,
    ) -> Result<Mapped, Cancelled> {
        let keys: Vec<Key> = subjects.iter().map(|subject| subject.key(quantity)).collect();
        let mut distinct: HashMap<Key, (&Subject, f64)> = HashMap::new();
        for (key, subject) in keys.iter().zip(subjects) {
            distinct.entry(*key).or_insert((subject, 0.0)).1 += subject.scale().powi(2);
        }
        progress.begin("Mapping", distinct.values().map(|(subject, _)| subject.mesh.faces.len()).sum());
        // The lock is not held during the work, which runs on rayon.
        let known = |key: &Key| self.0.lock().ok()?.get(key).cloned();
        let made: HashMap<Key, Made> = (distinct.par_iter())
            .map(|(key, (subject, _))| {
                Ok((*key, known(key).map_or_else(|| subject.make(quantity, progress), Ok)?))
            })
            .collect::<Result<_, Cancelled>>()?;

        let survey = Survey {
            spread: Spread::sum(distinct.iter().map(|(key, (_, weight))| (&*made[key].spread, *weight))),
            estimated: subjects
                .iter()
                .any(|subject| matches!(*subject.shape, Shape::Faceted(_)) && subject.shape.face_count() > 0),
        };
        let keyed = keys.iter().zip(subjects);
        let fields = keyed.map(|(key, subject)| (subject.instance, made[key].field.clone())).collect();
        if let Ok(mut kept) = self.0.lock() {
            *kept = made;
        }
        Ok(Mapped { fields, survey })
    }
}

impl Mapped {
    /// Gives each instance its field, and takes away those of the others.
    pub(crate) fn apply(&self, scene: &mut Scene) {
        let mut fields = self.fields.iter().peekable();
        for instance in 0..scene.len() {
            scene
                .set_field(instance, fields.next_if(|(owner, _)| *owner == instance).map(|(_, field)| field));
        }
    }
}

/// The power of the length that a curvature is one over.
pub(super) fn power(kind: CurvatureKind) -> i32 {
    if kind == CurvatureKind::Gaussian { 2 } else { 1 }
}
