//! Building boundary representations in code.

use std::sync::Arc;

use glam::DVec3;
use planish_kernel::{Curve, Frame, PointKey, Surface, point_key};
use rustc_hash::FxHashMap;

use crate::{Brep, Coedge, Edge, Face, Loop, Primitive, Shell, ShellKind, SourceId, Vertex};

/// Builds a [`Brep`] face by face. Vertices at the same place, and straight edges between the same
/// vertices, are made once.
#[derive(Debug, Default)]
pub struct BrepBuilder {
    brep: Brep,
    vertices: FxHashMap<PointKey, u32>,
    lines: FxHashMap<[u32; 2], u32>,
}

impl Coedge {
    /// The same edge, the other way.
    #[must_use]
    pub fn reversed(self) -> Self {
        Self { forward: !self.forward, ..self }
    }
}

impl From<Brep> for BrepBuilder {
    /// Goes on with a body. What is added shares no vertex or edge with what was there.
    fn from(brep: Brep) -> Self {
        Self { brep, ..Self::default() }
    }
}

impl BrepBuilder {
    /// The vertex at exactly this point.
    pub fn vertex(&mut self, point: DVec3) -> u32 {
        *self.vertices.entry(point_key(point)).or_insert_with(|| {
            self.brep.vertices.push(Vertex { id: SourceId::default(), point });
            self.brep.vertices.len() as u32 - 1
        })
    }

    /// A new edge along a curve, in the curve's direction.
    pub fn edge(&mut self, curve: impl Into<Arc<Curve>>, from: DVec3, to: DVec3) -> Coedge {
        let vertices = [self.vertex(from), self.vertex(to)];
        self.brep.edges.push(Edge {
            id: SourceId::default(),
            curve: curve.into(),
            vertices,
            same_sense: true,
        });
        Coedge { edge: self.brep.edges.len() as u32 - 1, forward: true }
    }

    /// The straight edge between two points.
    pub fn line(&mut self, from: DVec3, to: DVec3) -> Coedge {
        let (a, b) = (self.vertex(from), self.vertex(to));
        for (key, forward) in [([a, b], true), ([b, a], false)] {
            if let Some(&edge) = self.lines.get(&key) {
                return Coedge { edge, forward };
            }
        }
        let coedge =
            self.edge(Curve::Line { origin: from, direction: (to - from).normalize_or(DVec3::X) }, from, to);
        self.lines.insert([a, b], coedge.edge);
        coedge
    }

    /// A new circular edge, counter-clockwise about `axis`; a whole circle where its ends are equal.
    pub fn arc(&mut self, centre: DVec3, axis: DVec3, from: DVec3, to: DVec3) -> Coedge {
        let frame = Frame::new(centre, Some(axis), Some(from - centre));
        self.edge(Curve::Circle { frame, radius: from.distance(centre) }, from, to)
    }

    /// Straight edges round the points and back to the first.
    pub fn polygon(&mut self, points: &[DVec3]) -> Vec<Coedge> {
        (0..points.len()).map(|i| self.line(points[i], points[(i + 1) % points.len()])).collect()
    }

    /// Adds a face and returns its index. Seen from outside, the face lies to the left of each loop.
    pub fn face(
        &mut self,
        surface: impl Into<Arc<Surface>>,
        same_sense: bool,
        loops: Vec<Vec<Coedge>>,
    ) -> usize {
        let loops = loops.into_iter().map(|coedges| Loop { coedges, ..Loop::default() }).collect();
        self.brep.faces.push(Face {
            id: SourceId::default(),
            surface: surface.into(),
            same_sense,
            loops,
            window: None,
        });
        self.brep.faces.len() - 1
    }

    /// Adds a flat face through a point, looking along `normal`.
    pub fn flat_face(&mut self, point: DVec3, normal: DVec3, loops: Vec<Vec<Coedge>>) -> usize {
        self.face(Surface::Plane { frame: Frame::new(point, Some(normal), None) }, true, loops)
    }

    /// Makes a shell of the faces added since the last shell.
    pub fn shell(&mut self, kind: ShellKind) {
        let first = self.brep.shells.last().map_or(0, |shell| shell.faces.end);
        let faces = first..self.brep.faces.len();
        self.brep.shells.push(Shell { id: SourceId::default(), kind, faces, reversed: false });
    }

    /// Makes the last shell, if faces are left, and returns the body.
    pub fn finish(mut self, kind: ShellKind) -> Brep {
        if self.brep.shells.last().map_or(0, |shell| shell.faces.end) < self.brep.faces.len() {
            self.shell(kind);
        }
        self.brep
    }
}

impl Brep {
    /// A solid block from the origin to `size`.
    pub fn block(size: DVec3) -> Self {
        let mut brep = Self::default();
        Primitive::Box(size).add_to(&mut brep, &Frame::WORLD);
        brep
    }
}
