//! The things that can be measured.

use std::sync::Arc;

use glam::{DAffine3, DVec3};
use planish_kernel::Projector;
use planish_model::{Element, MeshingError, Progress, Shape, ShapeMesh, SourceId};

use super::edge::Path;
use super::form::{self, Form};
use crate::ShapeCache;

/// A shape or a piece of it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Piece {
    /// All its faces and wires.
    Body,
    /// A face, by index.
    Face(usize),
    /// An edge, by index. In a mesh body the sides of the triangles follow its edges.
    Edge(usize),
    /// A vertex, by index. Those of a mesh body are numbered through its faces.
    Vertex(usize),
    /// Any point, in the shape's coordinates.
    Point(DVec3),
}

/// A piece of a placed shape. Its methods take and give the model's coordinates, and treat an index that
/// the shape lacks as nothing.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Target {
    /// The shape.
    pub shape: Arc<Shape>,
    /// From its coordinates to the model's.
    pub placement: DAffine3,
    /// Which piece of it.
    pub piece: Piece,
    /// Where it was picked. Readings are drawn near there, and of the two angles between lines or planes,
    /// the one on that side is taken.
    pub picked_at: Option<DVec3>,
}

impl From<Element> for Piece {
    fn from(element: Element) -> Self {
        match element {
            Element::Body => Self::Body,
            Element::Face(face) => Self::Face(face),
            Element::Edge(edge) => Self::Edge(edge),
            Element::Vertex(vertex) => Self::Vertex(vertex),
        }
    }
}

impl Piece {
    /// The three sides and the three corners of a mesh body's triangle.
    pub fn of_triangle(mesh: &ShapeMesh, face: usize, triangle: usize) -> Option<[[Self; 3]; 2]> {
        let corners = mesh.faces.get(face)?.triangles.get(triangle)?;
        let before = mesh.faces[..face].iter();
        let side =
            mesh.edges.len() + 3 * (triangle + before.clone().map(|f| f.triangles.len()).sum::<usize>());
        let vertex: usize = before.map(|face| face.positions.len()).sum();
        Some([[0, 1, 2].map(|k| Self::Edge(side + k)), corners.map(|k| Self::Vertex(vertex + k as usize))])
    }

    /// The vertices at the ends of an exact edge, or of a mesh body's wire.
    pub fn ends_of_edge(shape: &Shape, edge: usize) -> Option<[Self; 2]> {
        match shape {
            Shape::Brep(brep) => Some(brep.edges.get(edge)?.vertices.map(|v| Self::Vertex(v as usize))),
            Shape::Faceted(faceted) => {
                let mesh = &faceted.mesh;
                let last = faceted.mesh.edges.get(edge)?.points.len().checked_sub(1)?;
                let lengths = mesh.faces.iter().map(|face| face.positions.len());
                let first: usize = lengths.chain(mesh.edges[..edge].iter().map(|e| e.points.len())).sum();
                Some([first, first + last].map(Self::Vertex))
            }
        }
    }
}

impl Target {
    /// A piece that was picked nowhere in particular.
    pub fn new(shape: Arc<Shape>, placement: DAffine3, piece: Piece) -> Self {
        Self { shape, placement, piece, picked_at: None }
    }

    /// The `#id` of a face, an edge or a vertex.
    pub fn id(&self) -> SourceId {
        self.shape.id_of(match self.piece {
            Piece::Face(face) => Element::Face(face),
            Piece::Edge(edge) => Element::Edge(edge),
            Piece::Vertex(vertex) => Element::Vertex(vertex),
            Piece::Body | Piece::Point(_) => Element::Body,
        })
    }

    /// Where a vertex or a point is.
    pub fn point(&self) -> Option<DVec3> {
        let local = match (&*self.shape, self.piece) {
            (_, Piece::Point(point)) => point,
            (Shape::Brep(brep), Piece::Vertex(vertex)) => brep.vertices.get(vertex)?.point,
            (Shape::Faceted(faceted), Piece::Vertex(vertex)) => {
                let faces = faceted.mesh.faces.iter().map(|face| &face.positions);
                *faces.chain(faceted.mesh.edges.iter().map(|edge| &edge.points)).flatten().nth(vertex)?
            }
            _ => return None,
        };
        Some(self.placement.transform_point3(local))
    }

    /// The ends of an edge.
    pub fn ends(&self) -> Option<[DVec3; 2]> {
        Some(self.path()?.ends().map(|end| self.placement.transform_point3(end)))
    }

    /// The length of an edge.
    pub fn length_mm(&self) -> Option<f64> {
        Some(self.path()?.length(self.placement.matrix3))
    }

    /// The point half way along an edge.
    pub fn midpoint(&self) -> Option<DVec3> {
        Some(self.placement.transform_point3(self.path()?.midpoint(self.placement.matrix3)))
    }

    /// The centre of an edge that is a circle or an arc of one, however it is stored.
    pub fn centre(&self) -> Option<DVec3> {
        form::of_path(&self.path()?).placed(&self.placement).centre()
    }

    /// Moves a point of the mesh of an edge or a face onto the exact curve or surface.
    pub fn settle(&self, point: DVec3) -> DVec3 {
        let local = self.placement.inverse().transform_point3(point);
        let exact = match (&*self.shape, self.piece) {
            (Shape::Brep(brep), Piece::Face(face)) => (brep.faces.get(face))
                .map(|face| Projector::new(&face.surface, &[local], 1e-9).project(local, None).point),
            _ => self.path().map(|path| path.nearest(local)),
        };
        exact.map_or(point, |exact| self.placement.transform_point3(exact))
    }

    /// The area of a face; zero for anything else. Exact where the placement scales all axes alike.
    pub fn area_mm2(&self, cache: &ShapeCache, progress: &Progress) -> Result<f64, MeshingError> {
        let Piece::Face(face) = self.piece else { return Ok(0.0) };
        let area =
            cache.get(&self.shape, progress)?.integrals().faces.get(face).map_or(0.0, |face| face.area);
        Ok(area * self.placement.matrix3.determinant().abs().cbrt().powi(2))
    }

    /// The simple shape that it has, however it is stored.
    pub fn form(&self, cache: &ShapeCache, progress: &Progress) -> Result<Form, MeshingError> {
        let form = match self.piece {
            Piece::Face(face) => {
                form::of_face(&self.shape, &cache.get(&self.shape, progress)?.integrals().mesh, face)
            }
            Piece::Edge(_) => self.path().map_or(Form::Free, |path| form::of_path(&path)),
            _ => return Ok(self.point().map_or(Form::Free, Form::Point)),
        };
        Ok(form.placed(&self.placement))
    }

    /// Where it was picked, or else some point of it.
    pub(super) fn anchor(&self, cache: &ShapeCache, progress: &Progress) -> Result<DVec3, MeshingError> {
        let picked = self.picked_at.map(|at| self.settle(at));
        if let Some(point) = self.point().or(picked).or_else(|| self.midpoint()) {
            return Ok(point);
        }
        let measures = cache.get(&self.shape, progress)?;
        let mesh = &measures.integrals().mesh;
        let face = if let Piece::Face(face) = self.piece { mesh.faces.get(face) } else { None };
        let inner = face.and_then(|face| (!face.triangles.is_empty()).then(|| face.corners(0)));
        let local = inner.map_or_else(|| mesh.bounds().centre(), |[a, b, c]| (a + b + c) / 3.0);
        Ok(self.settle(self.placement.transform_point3(local)))
    }

    pub(super) fn path(&self) -> Option<Path<'_>> {
        let Piece::Edge(edge) = self.piece else { return None };
        Path::of(&self.shape, edge)
    }
}
