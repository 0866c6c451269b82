//! What stands where. A scene needs no GPU, so it can be built on any thread.

use std::ops::Range;
use std::sync::{Arc, OnceLock, Weak};

use glam::{DAffine3, DVec3};
use planish_model::{Bounds, Field, Model, ModelMesh, Shape, ShapeMesh, ShellKind, Style};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::Section;
use crate::caps::{Caps, Slice};
use crate::palette::{Paint, Palette};
use crate::prepared::{Prepared, unique};
use crate::section::Left;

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
    /// Whether it encloses material, so that a section caps it.
    pub solid: bool,
}

/// Instances, known by their index. Methods panic on an index that the scene does not have.
#[derive(Clone, Debug)]
pub struct Scene {
    pub(crate) entries: Vec<Entry>,
    pub(crate) palette: Palette,
    pub(crate) sections: Vec<Section>,
    pub(crate) caps: OnceLock<Caps>,
    /// By the address of the mesh or field, which a live `Prepared` keeps from being used again.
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
    pub(crate) solid: bool,
    /// The faces of a solid that belong to sheets beside it.
    pub(crate) sheets: Vec<Range<usize>>,
    /// What is drawn in place of the mesh when faces do not show their own colours.
    pub(crate) field: Option<Arc<Prepared>>,
    pub(crate) slices: OnceLock<Arc<[Slice]>>,
}

impl Entry {
    pub(crate) fn new(prepared: Arc<Prepared>, placement: DAffine3, paint: Paint) -> Self {
        Self {
            bounds: prepared.bounds.transformed(&placement),
            prepared,
            placement,
            paint,
            visibility: Visibility::Shown,
            solid: false,
            sheets: Vec::new(),
            field: None,
            slices: OnceLock::new(),
        }
    }
}

impl Instance {
    /// A shown sheet with no colour.
    pub fn new(mesh: Arc<ShapeMesh>, placement: DAffine3) -> Self {
        Self { mesh, placement, style: Arc::default(), visibility: Visibility::Shown, solid: false }
    }
}

impl Scene {
    /// A scene of these instances.
    pub fn new(instances: Vec<Instance>) -> Self {
        let distinct: FxHashMap<usize, &Arc<ShapeMesh>> =
            instances.iter().map(|instance| (address(&instance.mesh), &instance.mesh)).collect();
        let prepared =
            distinct.into_par_iter().map(|(key, mesh)| (key, Arc::new(Prepared::new(mesh.clone()))));
        let prepared: FxHashMap<usize, Arc<Prepared>> = prepared.collect();

        let (palette, paints) =
            Palette::new(instances.iter().map(|instance| (&instance.style, &*instance.mesh)));
        let entries = instances.iter().zip(paints).map(|(instance, paint)| Entry {
            visibility: instance.visibility,
            solid: instance.solid,
            ..Entry::new(prepared[&address(&instance.mesh)].clone(), instance.placement, paint)
        });
        Self {
            entries: entries.collect(),
            palette,
            sections: Vec::new(),
            caps: OnceLock::new(),
            prepared: prepared.iter().map(|(&key, mesh)| (key, Arc::downgrade(mesh))).collect(),
            revision: unique(),
        }
    }

    /// One instance for each of [`Model::placed_bodies`], in that order.
    pub fn of_model(model: &Model, meshes: &ModelMesh) -> Self {
        let empty = Arc::new(ShapeMesh::default());
        let bodies = model.placed_bodies();
        let instances = bodies.iter().map(|placed| Instance {
            mesh: meshes.get(&placed.body.shape).unwrap_or(&empty).clone(),
            placement: placed.placement,
            style: placed.style.clone(),
            visibility: if placed.body.hidden { Visibility::Hidden } else { Visibility::Shown },
            solid: placed.body.shape.is_solid(),
        });
        let mut scene = Self::new(instances.collect());
        for (entry, placed) in scene.entries.iter_mut().zip(&bodies).filter(|(entry, _)| entry.solid) {
            if let Shape::Brep(brep) = &*placed.body.shape {
                let sheets = brep.shells.iter().filter(|shell| shell.kind == ShellKind::Sheet);
                entry.sheets = sheets.map(|shell| shell.faces.clone()).collect();
            }
        }
        scene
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
        let prepared = self.prepare(address(mesh), || Prepared::new(mesh.clone()));
        let entry = &mut self.entries[instance];
        entry.bounds = prepared.bounds.transformed(&entry.placement);
        (entry.prepared, entry.slices) = (prepared, OnceLock::new());
        self.changed();
    }

    /// The field of an instance.
    pub fn field(&self, instance: usize) -> Option<&Arc<Field>> {
        self.entries[instance].field.as_ref()?.field.as_ref()
    }

    /// Gives an instance the values that [`Shading::Field`](crate::Shading::Field) shows, on a mesh of the
    /// same faces. It stays when the instance gets another mesh. Instances that share the `Arc` share a draw.
    pub fn set_field(&mut self, instance: usize, field: Option<&Arc<Field>>) {
        if self.field(instance).map(Arc::as_ptr) != field.map(Arc::as_ptr) {
            self.entries[instance].field =
                field.map(|field| self.prepare(address(field), || Prepared::of_field(field.clone())));
            self.revision = unique();
        }
    }

    fn prepare(&mut self, address: usize, make: impl FnOnce() -> Prepared) -> Arc<Prepared> {
        if self.prepared.len() > 4 * self.entries.len() {
            self.prepared.retain(|_, prepared| prepared.strong_count() > 0);
        }
        let known = self.prepared.entry(address).or_default();
        let prepared = known.upgrade().unwrap_or_else(|| Arc::new(make()));
        *known = Arc::downgrade(&prepared);
        prepared
    }

    pub(crate) fn changed(&mut self) {
        (self.revision, self.caps) = (unique(), OnceLock::new());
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
        entry.slices.take();
        self.changed();
    }

    /// How an instance is shown.
    pub fn visibility(&self, instance: usize) -> Visibility {
        self.entries[instance].visibility
    }

    /// Shows, ghosts or hides an instance.
    pub fn set_visibility(&mut self, instance: usize, visibility: Visibility) {
        if std::mem::replace(&mut self.entries[instance].visibility, visibility) != visibility {
            self.changed();
        }
    }

    /// A box round an instance, in the model's coordinates; loose if the instance is turned.
    pub fn bounds(&self, instance: usize) -> Bounds {
        self.entries[instance].bounds
    }

    /// The greatest `p · direction` over all that is neither hidden nor cut away; minus infinity if there is
    /// nothing.
    pub fn reach(&self, direction: DVec3) -> f64 {
        let shown = (0..self.len()).filter(|&index| self.visibility(index) != Visibility::Hidden);
        let (whole, cut): (Vec<usize>, Vec<usize>) =
            shown.partition(|&index| self.left_of(&self.bounds(index)) == Left::All);
        self.reach_of(whole, direction).max(self.reach_of_cut(&cut, direction))
    }

    /// The greatest `p · direction` over some instances, hidden or not.
    pub fn reach_of(&self, instances: impl IntoIterator<Item = usize>, direction: DVec3) -> f64 {
        let entries = instances.into_iter().map(|index| &self.entries[index]);
        let mut candidates = Vec::from_iter(entries.map(|entry| (entry.bounds.reach(direction), entry)));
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

fn address<T>(shared: &Arc<T>) -> usize {
    Arc::as_ptr(shared).addr()
}
