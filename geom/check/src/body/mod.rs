//! The checks of one body, in its own coordinates.

mod crossings;
mod gaps;
mod map;
mod meshes;
mod piercings;
mod senses;
mod sizes;
mod splines;
mod topology;

use std::sync::Arc;

use glam::DVec3;
use planish_kernel::{Curve, Span, triangle};
use planish_model::{Adjacency, Bounds, Brep, Coedge, Element, FaceMesh, Loop, Progress, Shape, ShapeMesh};
use planish_tessellate::{Error, Options, tessellate_shape};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

pub use self::map::{EdgeQuantity, edge_map};
pub(crate) use self::piercings::parameters_near;
pub(crate) use self::senses::{misdirected, reversed_coedges};
pub(crate) use self::sizes::duplicate_faces;
pub(crate) use self::topology::twins;
use crate::{Code, Finding, Profile};

/// The guiding mesh is within this share of the body's diagonal.
const MESH_SHARE: f64 = 1.0 / 1500.0;

/// A body that is smaller is meshed as if of this size, since a tolerance must be positive.
pub(crate) const LEAST_SIZE_MM: f64 = 1e-6;
/// An edge that is no longer stands for a pole. It is the accuracy that most systems state for their files.
pub(crate) const POLE_MM: f64 = 1e-7;
/// A search ends within this share of the threshold that its result is held against.
const SETTLED: f64 = 1e-3;
/// Curves or surfaces that meet at a lesser angle than this sine's only touch.
const CROSSING_SINE: f64 = 0.05;

/// A body with what several checks need of it.
pub(crate) struct Survey<'a> {
    pub(crate) brep: &'a Brep,
    pub(crate) profile: &'a Profile,
    pub(crate) mesh: Arc<ShapeMesh>,
    pub(crate) edges: Vec<Trace>,
}

/// An edge on its exact curve.
pub(crate) struct Trace {
    pub(crate) span: Span,
    /// Parameters and points, from the first vertex to the last.
    pub(crate) samples: Vec<(f64, DVec3)>,
    pub(crate) length: f64,
    /// A face comes twice if it uses the edge twice.
    pub(crate) faces: Vec<usize>,
}

impl Trace {
    /// The least and the greatest parameter.
    fn range(&self) -> [f64; 2] {
        [self.span.start.min(self.span.end), self.span.start.max(self.span.end)]
    }

    pub(crate) fn ends(&self) -> [DVec3; 2] {
        [self.samples[0].1, self.samples[self.samples.len() - 1].1]
    }

    pub(crate) fn points(&self) -> impl DoubleEndedIterator<Item = DVec3> {
        self.samples.iter().map(|sample| sample.1)
    }
}

/// The diagonal of the box round a body's edges, or round its faces where it has none.
fn rough_size(brep: &Brep, edges: &[Trace]) -> f64 {
    let bare = brep.faces.iter().filter(|face| face.loops.iter().all(|bound| bound.coedges.is_empty()));
    let bare = bare.flat_map(|face| {
        let whole = face.surface.ranges().map(|range| Span { start: range.min, end: range.max });
        let [u, v] = face.window.unwrap_or(whole);
        let place = move |i: i32| [u.at(f64::from(i % 4) / 3.5), v.at(f64::from(i / 4) / 3.0)];
        (0..16).map(move |i| face.surface.point(place(i).into()))
    });
    let points = edges.iter().flat_map(Trace::points).chain(bare);
    Bounds::of(points.filter(|point| point.is_finite())).diagonal().max(LEAST_SIZE_MM)
}

pub(crate) fn traces(brep: &Brep) -> Vec<Trace> {
    let adjacency = Adjacency::new(brep);
    let trace = |(index, edge)| {
        let (span, curve) = (brep.edge_span(edge), &*edge.curve);
        let breaks = curve.breaks(span.start.min(span.end), span.start.max(span.end));
        let mut breaks = Vec::from_iter(breaks.into_iter().map(|b| b.0));
        if span.end < span.start {
            breaks.reverse();
        }
        let steps = if matches!(curve, Curve::Line { .. }) { 4 } else { (8 / (breaks.len() - 1)).max(2) };
        let inner = breaks.windows(2).flat_map(|pair| {
            (0..steps).map(move |i| pair[0] + (pair[1] - pair[0]) * i as f64 / steps as f64)
        });
        let samples = Vec::from_iter(inner.chain([span.end]).map(|t| (t, curve.point(t))));
        let length = samples.windows(2).map(|pair| pair[0].1.distance(pair[1].1)).sum();
        Trace { span, length, samples, faces: adjacency.faces_of(index).into() }
    };
    brep.edges.par_iter().enumerate().with_min_len(64).map(trace).collect()
}

/// Whether a face's loop runs the way of an edge, by every flag of the face.
pub(crate) fn runs_forward(bound: &Loop, coedge: Coedge) -> bool {
    coedge.forward != bound.reversed
}

pub(crate) fn area(mesh: &FaceMesh) -> f64 {
    triangles(mesh).map(triangle::area).sum()
}

fn triangles(mesh: &FaceMesh) -> impl Iterator<Item = [DVec3; 3]> {
    (0..mesh.triangles.len()).map(|at| mesh.corners(at))
}

/// The item with the greatest value.
pub(crate) fn worst<T>(items: impl IntoIterator<Item = (f64, T)>) -> Option<(f64, T)> {
    items.into_iter().filter(|item| !item.0.is_nan()).max_by(|a, b| a.0.total_cmp(&b.0))
}

/// The item with the least value.
pub(crate) fn least<T>(items: impl IntoIterator<Item = (f64, T)>) -> Option<(f64, T)> {
    items.into_iter().filter(|item| !item.0.is_nan()).min_by(|a, b| a.0.total_cmp(&b.0))
}

impl<'a> Survey<'a> {
    /// `shape` is `brep`.
    pub(crate) fn new(
        shape: &Shape,
        brep: &'a Brep,
        profile: &'a Profile,
        progress: &Progress,
    ) -> Result<Self, Error> {
        let edges = traces(brep);
        let mesh =
            tessellate_shape(shape, &Options::new(rough_size(brep, &edges) * MESH_SHARE, 0.6), progress)?;
        Ok(Self { brep, profile, mesh, edges })
    }

    pub(crate) fn limit(&self, code: Code) -> f64 {
        self.profile.threshold(code)
    }

    /// A piece for a message.
    pub(crate) fn name(&self, piece: Element) -> String {
        match piece {
            Element::Body => "the body".into(),
            _ => crate::finding::named(piece.noun(), self.brep.id_of(piece)),
        }
    }

    pub(crate) fn finding(&self, code: Code, pieces: &[Element], at: DVec3, message: String) -> Finding {
        let ids = pieces.iter().map(|&piece| self.brep.id_of(piece));
        Finding::new(code, ids, message).at(at).on(0, pieces.iter().copied())
    }

    pub(crate) fn middle_of_edge(&self, edge: usize) -> DVec3 {
        self.brep.edges[edge].curve.point(self.edges[edge].span.at(0.5))
    }

    /// The middle of the face's largest triangle, or else a point of its edges.
    pub(crate) fn middle_of_face(&self, face: usize) -> DVec3 {
        let triangles = triangles(&self.mesh.faces[face]);
        let largest =
            worst(triangles.map(|[a, b, c]| ((b - a).cross(c - a).length_squared(), (a + b + c) / 3.0)));
        let on_edge = || self.brep.edges_of(face).next().map(|edge| self.middle_of_edge(edge));
        largest.map(|largest| largest.1).or_else(on_edge).unwrap_or_default()
    }

    /// What a check of each face finds, in the order of the faces.
    fn each_face<I: IntoIterator<Item = Finding>>(&self, check: impl Fn(usize) -> I + Sync) -> Vec<Finding> {
        (0..self.brep.faces.len()).into_par_iter().with_min_len(8).flat_map_iter(&check).collect()
    }
}

/// The findings of a shape, each under its cause, and its guiding mesh.
pub(crate) fn check_shape(
    shape: &Shape,
    profile: &Profile,
    progress: &Progress,
) -> Result<(Vec<Finding>, Arc<ShapeMesh>), Error> {
    let brep = match shape {
        Shape::Brep(brep) => brep,
        Shape::Faceted(faceted) => {
            progress.advance(shape.face_count());
            return Ok((meshes::check(faceted), faceted.mesh.clone()));
        }
    };
    let survey = Survey::new(shape, brep, profile, progress)?;
    let mut findings = Vec::new();
    for check in [
        gaps::check,
        topology::check,
        senses::check,
        crossings::check,
        piercings::check,
        sizes::check,
        splines::check,
        unmeshed,
    ] {
        progress.check()?;
        findings.extend(check(&survey));
    }
    Ok((group(&survey, findings), survey.mesh))
}

fn unmeshed(survey: &Survey) -> Vec<Finding> {
    let finding = |problem: &planish_model::Problem| {
        let face = survey.brep.faces.iter().position(|face| face.id == problem.id)?;
        let message = format!("{}: {}", survey.name(Element::Face(face)), problem.message);
        let finding =
            survey.finding(Code::FaceNotBuilt, &[Element::Face(face)], survey.middle_of_face(face), message);
        Some(if problem.severity == planish_model::Severity::Error { finding } else { finding.mild() })
    };
    survey.mesh.problems.iter().filter_map(finding).collect()
}

/// The codes that may cause a code, where they are on a piece that it is on or beside.
fn causes(code: Code) -> &'static [Code] {
    use Code::*;
    match code {
        VertexOffFace => &[VertexOffEdge, EdgeOffFace],
        FaceGap => &[EdgeOffFace],
        LoopGap => &[VertexOffEdge],
        FaceAgainstSurface | FaceAgainstNeighbours => &[LoopGap, LoopCrossing, LoopsCrossing],
        FreeEdge => &[LoopGap, DuplicateFace],
        OverusedEdge => &[DuplicateFace],
        OverusedVertex => &[OverusedEdge, DuplicateFace],
        LoopCrossing | LoopsCrossing | Spike => {
            &[VertexOffEdge, EdgeAgainstLoop, CurveCrossing, SliverFace, TinyFace]
        }
        SurfaceCrossing | TinyRadius => &[Fold],
        FacesCrossing | NearlyTangent => &[VertexOffEdge, EdgeOffFace, LoopCrossing, LoopsCrossing],
        FaceNotBuilt => &[
            VertexOffEdge,
            EdgeOffFace,
            EdgeAgainstLoop,
            LoopGap,
            CurveCrossing,
            LoopCrossing,
            LoopsCrossing,
            SliverFace,
            TinyFace,
        ],
        TinyFace | SliverFace => &[TinySolid],
        TinyEdge => &[TinySolid, TinyFace, SliverFace],
        CurveKnots => &[TinySpan],
        SurfaceKnots => &[NarrowPatch],
        _ => &[],
    }
}

/// Puts each finding under the first cause that has a face or a vertex in common with it.
fn group(survey: &Survey, mut findings: Vec<Finding>) -> Vec<Finding> {
    findings.sort_by_key(|finding| (!causes(finding.code).is_empty(), finding.code));
    let (mut kept, mut owners): (Vec<Finding>, FxHashMap<(Code, Element), usize>) = Default::default();
    for finding in findings {
        let beside = finding.pieces().iter().flat_map(|piece| match *piece {
            Element::Edge(edge) => survey.edges[edge].faces.iter().map(|&face| Element::Face(face)).collect(),
            _ => Vec::new(),
        });
        let pieces = Vec::from_iter(finding.pieces().iter().copied().chain(beside).chain([Element::Body]));
        let owner_for = |&code: &Code| pieces.iter().find_map(|&piece| owners.get(&(code, piece)));
        let owner = causes(finding.code).iter().find_map(owner_for);
        let index = owner.copied().unwrap_or(kept.len());
        for &piece in finding.pieces() {
            owners.entry((finding.code, piece)).or_insert(index);
        }
        match kept.get_mut(index) {
            Some(cause) => cause.consequences.push(finding),
            None => kept.push(finding),
        }
    }
    kept
}
