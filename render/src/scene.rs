//! What stands where. A scene needs no GPU, so it can be built on any thread.

use std::sync::{Arc, Weak};

use glam::{DAffine3, DVec3};
use planish_model::{Bounds, Model, ModelMesh, ShapeMesh, Style};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::palette::{Paint, Palette};
use crate::prepared::{Prepared, box_reach, unique};

/// How an instance is shown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Visibility {
    /// In its colours.
    #[default]
    Shown,
    /// Faintly; picking passes through it.
    Ghost,
    /// Not at all.
    Hidden,
}

/// One mesh in one place.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Instance {
    /// The mesh. Instances that share the `Arc` share the GPU's copy and their draw calls.
    pub mesh: Arc<ShapeMesh>,
    /// From the mesh's coordinates to the model's. It may scale or mirror.
    pub placement: DAffine3,
    /// Its colours.
    pub style: Arc<Style>,
    /// How it is shown at first.
    pub visibility: Visibility,
}

/// Instances, known by their index. Methods panic on an index that the scene does not have.
#[derive(Clone, Debug)]
pub struct Scene {
    pub(crate) entries: Vec<Entry>,
    pub(crate) palette: Palette,
    /// By the address of the mesh, which a live `Prepared` keeps from being used again.
    prepared: FxHashMap<usize, Weak<Prepared>>,
    revision: u64,
}

#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub(crate) prepared: Arc<Prepared>,
    pub(crate) placement: DAffine3,
    /// In the model's coordinates.
    pub(crate) bounds: Bounds,
    pub(crate) paint: Paint,
    pub(crate) visibility: Visibility,
}

impl Instance {
    /// A shown instance with no colour.
    pub fn new(mesh: Arc<ShapeMesh>, placement: DAffine3) -> Self {
        Self { mesh, placement, style: Arc::default(), visibility: Visibility::Shown }
    }
}

impl Scene {
    /// A scene of these instances.
    pub fn new(instances: Vec<Instance>) -> Self {
        let distinct: FxHashMap<usize, &Arc<ShapeMesh>> =
            instances.iter().map(|instance| (address(&instance.mesh), &instance.mesh)).collect();
        let prepared: FxHashMap<usize, Arc<Prepared>> = distinct
            .into_par_iter()
            .map(|(key, mesh)| (key, Arc::new(Prepared::new(mesh.clone()))))
            .collect();

        let (palette, paints) =
            Palette::new(instances.iter().map(|instance| (&instance.style, instance.mesh.faces.len())));
        let entries = instances.iter().zip(paints).map(|(instance, paint)| {
            let prepared = prepared[&address(&instance.mesh)].clone();
            let bounds = prepared.bounds.transformed(&instance.placement);
            Entry { prepared, placement: instance.placement, bounds, paint, visibility: instance.visibility }
        });
        Self {
            entries: entries.collect(),
            palette,
            prepared: prepared.iter().map(|(&key, mesh)| (key, Arc::downgrade(mesh))).collect(),
            revision: unique(),
        }
    }

    /// One instance for each of [`Model::placed_bodies`], in that order.
    pub fn of_model(model: &Model, meshes: &ModelMesh) -> Self {
        let empty = Arc::new(ShapeMesh::default());
        let instances = model.placed_bodies().into_iter().map(|placed| Instance {
            mesh: meshes.get(&placed.body.shape).unwrap_or(&empty).clone(),
            placement: placed.placement,
            style: placed.style,
            visibility: if placed.body.hidden { Visibility::Hidden } else { Visibility::Shown },
        });
        Self::new(instances.collect())
    }

    /// The number of instances.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether there are no instances.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// A number that changes whenever the scene does, and that no different scene has.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    /// The mesh of an instance.
    pub fn mesh(&self, instance: usize) -> &Arc<ShapeMesh> {
        &self.entries[instance].prepared.mesh
    }

    /// Gives an instance another mesh of the same faces. A mesh that is new to the scene costs one pass
    /// over its vertices; one that another instance has costs nothing.
    pub fn set_mesh(&mut self, instance: usize, mesh: &Arc<ShapeMesh>) {
        if Arc::ptr_eq(self.mesh(instance), mesh) {
            return;
        }
        if self.prepared.len() > 2 * self.entries.len() {
            self.prepared.retain(|_, prepared| prepared.strong_count() > 0);
        }
        let known = self.prepared.entry(address(mesh)).or_default();
        let prepared = known.upgrade().unwrap_or_else(|| Arc::new(Prepared::new(mesh.clone())));
        *known = Arc::downgrade(&prepared);
        let entry = &mut self.entries[instance];
        entry.bounds = prepared.bounds.transformed(&entry.placement);
        entry.prepared = prepared;
        self.revision = unique();
    }

    /// From an instance's coordinates to the model's.
    pub fn placement(&self, instance: usize) -> DAffine3 {
        self.entries[instance].placement
    }

    /// Moves an instance.
    pub fn set_placement(&mut self, instance: usize, placement: DAffine3) {
        let entry = &mut self.entries[instance];
        entry.placement = placement;
        entry.bounds = entry.prepared.bounds.transformed(&placement);
        self.revision = unique();
    }

    /// How an instance is shown.
    pub fn visibility(&self, instance: usize) -> Visibility {
        self.entries[instance].visibility
    }

    /// Shows, ghosts or hides an instance.
    pub fn set_visibility(&mut self, instance: usize, visibility: Visibility) {
        if std::mem::replace(&mut self.entries[instance].visibility, visibility) != visibility {
            self.revision = unique();
        }
    }

    /// A box round an instance, in the model's coordinates; loose if the instance is turned.
    pub fn bounds(&self, instance: usize) -> Bounds {
        self.entries[instance].bounds
    }

    /// The greatest `p · direction` over all that is not hidden; minus infinity if there is nothing.
    pub fn reach(&self, direction: DVec3) -> f64 {
        self.reach_of(
            (0..self.len()).filter(|&index| self.visibility(index) != Visibility::Hidden),
            direction,
        )
    }

    /// The greatest `p · direction` over some instances, hidden or not.
    pub fn reach_of(&self, instances: impl IntoIterator<Item = usize>, direction: DVec3) -> f64 {
        let mut candidates: Vec<(f64, &Entry)> = instances
            .into_iter()
            .map(|index| &self.entries[index])
            .map(|entry| (box_reach(&entry.bounds, direction), entry))
            .collect();
        candidates.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        let mut best = f64::NEG_INFINITY;
        for (at_most, entry) in candidates {
            if at_most <= best {
                break;
            }
            let shift = entry.placement.translation.dot(direction);
            let local = entry.placement.matrix3.transpose() * direction;
            best = best.max(entry.prepared.reach(local, best - shift) + shift);
        }
        best
    }
}

fn address(mesh: &Arc<ShapeMesh>) -> usize {
    Arc::as_ptr(mesh).addr()
}
