//! A mesh with what culling, fitting and picking need to know of it, worked out once.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use glam::{DVec3, Vec3A};
use planish_model::{Bounds, Field, ShapeMesh};

/// A number that nothing else in this process was given.
pub(crate) fn unique() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(1);
    NEXT.fetch_add(1, Relaxed)
}

/// Shared by the instances of one mesh. The GPU's copy is freed when the last of them lets go.
#[derive(Debug)]
pub(crate) struct Prepared {
    pub(crate) id: u64,
    pub(crate) mesh: Arc<ShapeMesh>,
    pub(crate) bounds: Bounds,
    pub(crate) face_bounds: Vec<Bounds>,
    /// The middle of the bounds. Vertices are narrowed to `f32` relative to it.
    pub(crate) origin: DVec3,
    /// Half the sides of the bounds.
    pub(crate) half_size: Vec3A,
    pub(crate) triangles: usize,
    pub(crate) has_wires: bool,
    /// The values on the mesh, if it is a field's.
    pub(crate) field: Option<Arc<Field>>,
    /// The colour of each face, if the faces are caps.
    pub(crate) cap_colours: Vec<[u8; 4]>,
}

impl Prepared {
    pub(crate) fn new(mesh: Arc<ShapeMesh>) -> Self {
        let face_bounds: Vec<Bounds> =
            mesh.faces.iter().map(|face| Bounds::of(face.positions.iter().copied())).collect();
        let wires = Bounds::of(wire_points(&mesh));
        let bounds = face_bounds.iter().fold(wires, |sum, &face| sum.union(face));
        Self {
            id: unique(),
            bounds,
            face_bounds,
            origin: bounds.centre(),
            half_size: half_size(&bounds),
            triangles: mesh.triangle_count(),
            has_wires: !wires.is_empty(),
            field: None,
            cap_colours: Vec::new(),
            mesh,
        }
    }

    pub(crate) fn of_field(field: Arc<Field>) -> Self {
        Self { field: Some(field.clone()), ..Self::new(field.mesh.clone()) }
    }

    /// The outline of a sheet has no face beside it, and so counts towards the bounds.
    pub(crate) fn of_caps(mesh: ShapeMesh, cap_colours: Vec<[u8; 4]>) -> Self {
        let outlines = Bounds::of(mesh.edges.iter().flat_map(|edge| &edge.points).copied());
        let caps = Self::new(Arc::new(mesh));
        let bounds = caps.bounds.union(outlines);
        Self { bounds, origin: bounds.centre(), half_size: half_size(&bounds), cap_colours, ..caps }
    }

    /// The greatest `p · direction` over the mesh, or `known` if that is greater.
    pub(crate) fn reach(&self, direction: DVec3, known: f64) -> f64 {
        let mut best = known;
        for (face, bounds) in self.mesh.faces.iter().zip(&self.face_bounds) {
            if bounds.reach(direction) > best {
                best = face.positions.iter().fold(best, |best, p| best.max(p.dot(direction)));
            }
        }
        wire_points(&self.mesh).fold(best, |best, p| best.max(p.dot(direction)))
    }
}

fn half_size(bounds: &Bounds) -> Vec3A {
    (bounds.size() / 2.0).as_vec3a()
}

fn wire_points(mesh: &ShapeMesh) -> impl Iterator<Item = DVec3> {
    mesh.edges.iter().filter(|edge| edge.wire).flat_map(|edge| &edge.points).copied()
}
