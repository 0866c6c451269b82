//! Triangles and polylines that stand for shapes.

use std::sync::Arc;

use glam::{DVec2, DVec3, Vec3};
use planish_kernel::Bounds;
use rustc_hash::FxHashMap;

use crate::{Problem, Shape};

/// The triangles of one face, in its body's coordinates.
///
/// Faces that share an edge have the same positions along it, bit for bit.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct FaceMesh {
    /// The vertices. A position is repeated at a seam, a pole or a crease.
    pub positions: Vec<DVec3>,
    /// The unit normal of the exact surface at each vertex, out of the body.
    pub normals: Vec<Vec3>,
    /// The surface's parameters at each vertex. Where there is no surface: places in a texture, or none.
    pub parameters: Vec<DVec2>,
    /// Counter-clockwise seen from outside.
    pub triangles: Vec<[u32; 3]>,
    /// The largest distance from the surface or an edge that was measured, in millimetres.
    pub error_mm: f64,
    /// The tolerance for which it was made: the finest, where that varies. Zero for triangles from a file.
    pub tolerance_mm: f64,
}

/// The polyline of one edge.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct EdgeMesh {
    /// From the edge's first vertex to its last.
    pub points: Vec<DVec3>,
    /// Whether it only joins a face to itself, so that nobody would draw it.
    pub seam: bool,
    /// Whether it belongs to no face.
    pub wire: bool,
    /// The largest distance from the curve that was measured, in millimetres.
    pub error_mm: f64,
}

/// The mesh of one shape. Faces and edges have the indices that they have in the shape.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ShapeMesh {
    /// The faces; one that failed altogether has no triangles.
    pub faces: Vec<Arc<FaceMesh>>,
    /// The edges.
    pub edges: Vec<EdgeMesh>,
    /// The faces that are missing or only approximate.
    pub problems: Vec<Problem>,
}

impl FaceMesh {
    /// The positions of a triangle's corners.
    #[inline]
    pub fn corners(&self, triangle: usize) -> [DVec3; 3] {
        self.triangles[triangle].map(|corner| self.positions[corner as usize])
    }
}

impl ShapeMesh {
    /// The number of triangles.
    pub fn triangle_count(&self) -> usize {
        self.faces.iter().map(|face| face.triangles.len()).sum()
    }

    /// Every vertex of the faces and the wires.
    pub fn points(&self) -> impl Iterator<Item = DVec3> {
        let wires = self.edges.iter().filter(|edge| edge.wire).flat_map(|edge| &edge.points);
        self.faces.iter().flat_map(|face| &face.positions).chain(wires).copied()
    }

    /// The box round the faces and the wires.
    pub fn bounds(&self) -> Bounds {
        Bounds::of(self.points())
    }
}

/// One mesh for each shape of a model, however often the shape is placed.
#[derive(Clone, Debug, Default)]
pub struct ModelMesh {
    /// Holding the shapes keeps their addresses, the keys of `index`, from being used again.
    meshes: Vec<(Arc<Shape>, Arc<ShapeMesh>)>,
    index: FxHashMap<usize, usize>,
}

impl ModelMesh {
    /// The mesh of a shape.
    pub fn get(&self, shape: &Arc<Shape>) -> Option<&Arc<ShapeMesh>> {
        self.index.get(&Arc::as_ptr(shape).addr()).map(|&i| &self.meshes[i].1)
    }

    /// Each shape with its mesh.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &(Arc<Shape>, Arc<ShapeMesh>)> {
        self.meshes.iter()
    }

    /// The faces that are missing or only approximate, each once.
    pub fn problems(&self) -> impl Iterator<Item = &Problem> {
        self.meshes.iter().flat_map(|(_, mesh)| &mesh.problems)
    }
}

impl FromIterator<(Arc<Shape>, Arc<ShapeMesh>)> for ModelMesh {
    fn from_iter<I: IntoIterator<Item = (Arc<Shape>, Arc<ShapeMesh>)>>(pairs: I) -> Self {
        let meshes: Vec<_> = pairs.into_iter().collect();
        let index = meshes.iter().enumerate().map(|(i, (shape, _))| (Arc::as_ptr(shape).addr(), i)).collect();
        Self { meshes, index }
    }
}

impl FaceMesh {
    /// Triangles with no surface behind them. A vertex's normal is the mean of its triangles', by area.
    pub fn smooth(positions: Vec<DVec3>, triangles: Vec<[u32; 3]>) -> Self {
        let mut sums = vec![DVec3::ZERO; positions.len()];
        for triangle in &triangles {
            let normal = planish_kernel::triangle::area_normal(triangle.map(|k| positions[k as usize]));
            triangle.iter().for_each(|&k| sums[k as usize] += normal);
        }
        let normals = sums.into_iter().map(|sum| sum.normalize_or(DVec3::Z).as_vec3()).collect();
        Self { positions, normals, triangles, ..Self::default() }
    }
}
