//! One body's boundary representation.
//!
//! Faces, edges, curves, surfaces and vertices are each decoded once, in parallel where there are many.
//! A fault costs the faces that depend on it and no more.

use std::sync::Arc;

use glam::DVec3;
use planish_kernel::{Curve, Frame, Surface};
use planish_model::{
    Brep, BrepBuilder, Cancelled, Coedge, Edge, Face, Loop, Problem, ProblemKind, Progress, Shell, Vertex,
};
use rustc_hash::FxHashMap;

use super::bare;
use super::geometry::Context;
use super::surface::Carrier;
use super::topology::{self, FaceRecord, LoopRecord, Members, Outline};
use crate::parallel::map_all;
use crate::part21::{Decoded, Kind, Record};

/// Numbers records in the order of their first use.
struct Numbering<'a> {
    numbers: FxHashMap<Record<'a>, u32>,
    records: Vec<Record<'a>>,
}

impl<'a> Numbering<'a> {
    fn with_capacity(count: usize) -> Self {
        let numbers = FxHashMap::with_capacity_and_hasher(count, Default::default());
        Self { numbers, records: Vec::with_capacity(count) }
    }

    fn add(&mut self, record: Record<'a>) -> usize {
        *self.numbers.entry(record).or_insert_with(|| {
            self.records.push(record);
            self.records.len() as u32 - 1
        }) as usize
    }
}

/// What became of each numbered record.
struct Outcomes<'a, T> {
    numbers: FxHashMap<Record<'a>, u32>,
    values: Vec<Decoded<T>>,
}

impl<'a, T> Outcomes<'a, T> {
    fn get(&self, record: Record<'a>) -> Decoded<&T> {
        self.values[self.numbers[&record] as usize].as_ref().map_err(Clone::clone)
    }
}

/// The surfaces of a body, and the indices that its edges and vertices have in it.
struct Pieces<'a> {
    surfaces: Outcomes<'a, Carrier>,
    /// Each edge as the loop that runs its way uses it.
    edges: Outcomes<'a, u32>,
    vertices: Outcomes<'a, u32>,
}

pub(super) fn translate(members: &Members, context: Context, progress: &Progress) -> Result<Brep, Cancelled> {
    let report = context.report;
    let records: Vec<Record> = members.shells.iter().flat_map(|shell| shell.faces.iter().copied()).collect();
    let faces = map_all(&records, 64, |&record| topology::face(record, &context.geometry()));
    progress.check()?;
    let (brep, pieces) = pieces(&faces, &members.edges, context, progress)?;

    let mut builder = BrepBuilder::from(brep);
    let (mut built, mut shells) = (Vec::with_capacity(faces.len()), Vec::new());
    let mut faces = faces.into_iter();
    for shell in &members.shells {
        let first = built.len();
        for (&record, face) in shell.faces.iter().zip(&mut faces) {
            let outcome = face.and_then(|face| build_face(record, face, &pieces, &mut builder, context));
            match outcome {
                Ok(face) => built.extend(face),
                Err(cause) => report.lose_face(record.id(), &cause),
            }
        }
        if built.len() > first {
            let faces = first..built.len();
            shells.push(Shell { id: shell.id, kind: shell.kind, faces, reversed: shell.reversed });
        }
    }
    for &curve in &members.curves {
        progress.check()?;
        report.accept(bare::add_wire(curve, &mut builder, &context.geometry()));
    }
    Ok(Brep { faces: built, shells, ..builder.finish(planish_model::ShellKind::Sheet) })
}

/// Decodes everything that the faces and wires refer to.
fn pieces<'a>(
    faces: &[Decoded<FaceRecord<'a>>],
    wires: &[Record<'a>],
    context: Context,
    progress: &Progress,
) -> Result<(Brep, Pieces<'a>), Cancelled> {
    let report = context.report;
    let [mut surfaces, mut edges, mut vertices] =
        [1, 3, 2].map(|each| Numbering::with_capacity(each * faces.len()));
    for face in faces.iter().flatten() {
        face.surface.map(|surface| surfaces.add(surface));
        for bound in &face.loops {
            match &bound.outline {
                Outline::Edges(uses) => uses.iter().for_each(|&(edge, _)| _ = edges.add(edge)),
                Outline::Vertex(vertex) => _ = vertices.add(*vertex),
                Outline::Polygon(_) => {}
            }
        }
    }
    for &wire in wires {
        report.accept(topology::unoriented(wire, Kind::OrientedEdge, 3).map(|(edge, _)| edges.add(edge)));
    }
    let edge_records = map_all(&edges.records, 512, |&record| topology::edge(record));
    let mut curves = Numbering::with_capacity(edge_records.len());
    let edge_records: Vec<_> = (edge_records.into_iter())
        .map(|edge| {
            let edge = edge?;
            let curve = edge.curve.map(|curve| curve.map(|curve| curves.add(curve)));
            Ok((edge.vertices.map(|vertex| vertices.add(vertex)), curve, edge.same_sense))
        })
        .collect();

    let surface_values = map_all(&surfaces.records, 8, |&record| context.geometry().surface(record));
    progress.check()?;
    let curves = map_all(&curves.records, 64, |&record| context.geometry().edge_curve(record));
    progress.check()?;
    let points = map_all(&vertices.records, 256, |&record| topology::vertex(record, &context.geometry()));

    let mut brep = Brep::default();
    brep.vertices.reserve_exact(points.len());
    brep.edges.reserve_exact(edge_records.len());
    let vertex_indices: Vec<Decoded<u32>> = (vertices.records.iter().zip(points))
        .map(|(record, point)| {
            brep.vertices.push(Vertex { id: record.id(), point: point? });
            Ok(brep.vertices.len() as u32 - 1)
        })
        .collect();
    let mut add_edge = |record: Record, edge: Decoded<([usize; 2], Decoded<Option<usize>>, bool)>| {
        let ([first, last], curve, same_sense) = edge?;
        let vertices = [vertex_indices[first].clone()?, vertex_indices[last].clone()?];
        let ends = || vertices.map(|vertex| brep.vertices[vertex as usize].point);
        let (curve, same_sense) = match curve.and_then(|curve| curve.map(|i| curves[i].clone()).transpose()) {
            Ok(Some((curve, forward))) => (curve, same_sense == forward),
            other => (chord(record, ends(), other.err(), context)?, true),
        };
        brep.edges.push(Edge { id: record.id(), curve, vertices, same_sense });
        Ok(brep.edges.len() as u32 - 1)
    };
    let edge_indices: Vec<Decoded<u32>> =
        edges.records.iter().zip(edge_records).map(|(&record, edge)| add_edge(record, edge)).collect();
    for cause in edge_indices.iter().filter_map(|edge| edge.as_ref().err()) {
        report.add(Problem::clone(cause));
    }
    let pieces = Pieces {
        surfaces: Outcomes { numbers: surfaces.numbers, values: surface_values },
        edges: Outcomes { numbers: edges.numbers, values: edge_indices },
        vertices: Outcomes { numbers: vertices.numbers, values: vertex_indices },
    };
    Ok((brep, pieces))
}

/// The straight line for an edge that has no curve, or lost it through `cause`.
#[cold]
fn chord(
    edge: Record,
    [from, to]: [DVec3; 2],
    cause: Option<Box<Problem>>,
    context: Context,
) -> Decoded<Arc<Curve>> {
    if let Some(cause) = cause {
        if from == to {
            return Err(cause);
        }
        let message = format!("the edge is drawn straight, since its curve cannot be used ({cause})");
        context.report.add(Problem::error(cause.kind, edge.id(), message));
    }
    Ok(Arc::new(Curve::Line { origin: from, direction: (to - from).normalize_or(DVec3::X) }))
}

/// The face; nothing if it has no extent, and a warning then says so.
fn build_face<'a>(
    record: Record<'a>,
    face: FaceRecord<'a>,
    pieces: &Pieces<'a>,
    builder: &mut BrepBuilder,
    context: Context,
) -> Decoded<Option<Face>> {
    let Some(surface) = face.surface else { return flat_face(record, face, pieces, builder, context) };
    let carrier = pieces.surfaces.get(surface)?;
    let mut loops = build_loops(&face.loops, pieces, builder)?;
    if loops.is_empty() && surface.kind() == Kind::CurveBoundedSurface {
        loops = bare::boundaries(surface, carrier, builder, &context.geometry())?;
    }
    let boundless = loops.iter().all(|bound| bound.coedges.is_empty());
    if loops.is_empty() && carrier.window.is_none() && !carrier.surface.ranges().iter().all(|r| r.is_finite())
    {
        if record != surface {
            return Err(record.fault("it has no bounds, and its surface is endless"));
        }
        let message = format!("{} is endless and has no bounds, so it is not shown", record.entity());
        context.report.warn(ProblemKind::Unsupported, record, message);
        return Ok(None);
    }
    Ok(Some(Face {
        id: record.id(),
        surface: if boundless { carrier.boundless() } else { carrier.surface.clone() },
        same_sense: face.same_sense == carrier.same_sense,
        window: carrier.window.filter(|_| loops.is_empty()),
        loops,
    }))
}

fn build_loops<'a>(
    loops: &[LoopRecord<'a>],
    pieces: &Pieces<'a>,
    builder: &mut BrepBuilder,
) -> Decoded<Vec<Loop>> {
    let mut built = Vec::with_capacity(loops.len());
    for &LoopRecord { id, reversed, outer, ref outline } in loops {
        let mut bound = Loop { id, reversed, outer, ..Loop::default() };
        match outline {
            Outline::Edges(uses) => {
                bound.coedges.reserve_exact(uses.len());
                for &(edge, forward) in uses {
                    bound.coedges.push(Coedge { edge: *pieces.edges.get(edge)?, forward });
                }
            }
            Outline::Vertex(vertex) => bound.vertex = Some(*pieces.vertices.get(*vertex)?),
            Outline::Polygon(points) if points.len() < 3 => continue,
            Outline::Polygon(points) => bound.coedges = builder.polygon(points),
        }
        built.push(bound);
    }
    Ok(built)
}

/// A face with no surface lies in the plane of its largest polygon.
fn flat_face<'a>(
    record: Record<'a>,
    face: FaceRecord<'a>,
    pieces: &Pieces<'a>,
    builder: &mut BrepBuilder,
    context: Context,
) -> Decoded<Option<Face>> {
    let planes = face.loops.iter().filter_map(|bound| {
        let Outline::Polygon(points) = &bound.outline else { return None };
        let origin = *points.first()?;
        let area: DVec3 = points.windows(2).map(|pair| (pair[0] - origin).cross(pair[1] - origin)).sum();
        Some((origin, if bound.reversed { -area } else { area }))
    });
    let (origin, area) = planes
        .max_by(|a, b| a.1.length_squared().total_cmp(&b.1.length_squared()))
        .ok_or_else(|| record.fault("it has no surface"))?;
    if area == DVec3::ZERO {
        context.report.warn(ProblemKind::Face, record, "the face has no area, so it is not shown");
        return Ok(None);
    }
    let surface = Arc::new(Surface::Plane { frame: Frame::new(origin, Some(area), None) });
    let loops = build_loops(&face.loops, pieces, builder)?;
    Ok(Some(Face { id: record.id(), surface, same_sense: true, loops, window: None }))
}
