//! Topological records, decoded one at a time and still naming each other by record.

use glam::DVec3;
use planish_model::{ShellKind, SourceId};

use super::geometry::{Geometry, too_deep};
use super::report::Report;
use crate::limits;
use crate::part21::{Decoded, Fields, Kind, Record};

/// The faces or surfaces of one shell.
pub(super) struct ShellRecord<'a> {
    pub(super) id: SourceId,
    pub(super) kind: ShellKind,
    pub(super) reversed: bool,
    pub(super) faces: Vec<Record<'a>>,
}

/// What a body is made of.
#[derive(Default)]
pub(super) struct Members<'a> {
    pub(super) shells: Vec<ShellRecord<'a>>,
    /// Edges of a wireframe.
    pub(super) edges: Vec<Record<'a>>,
    /// Curves with no topology.
    pub(super) curves: Vec<Record<'a>>,
}

pub(super) struct FaceRecord<'a> {
    /// Absent in a faceted body, whose faces are flat.
    pub(super) surface: Option<Record<'a>>,
    pub(super) same_sense: bool,
    pub(super) loops: Vec<LoopRecord<'a>>,
}

pub(super) struct LoopRecord<'a> {
    pub(super) id: SourceId,
    pub(super) reversed: bool,
    pub(super) outer: bool,
    pub(super) outline: Outline<'a>,
}

pub(super) enum Outline<'a> {
    /// Each edge, and whether the loop runs its way.
    Edges(Vec<(Record<'a>, bool)>),
    Vertex(Record<'a>),
    Polygon(Vec<DVec3>),
}

pub(super) struct EdgeRecord<'a> {
    pub(super) vertices: [Record<'a>; 2],
    /// Nothing for a straight edge.
    pub(super) curve: Decoded<Option<Record<'a>>>,
    pub(super) same_sense: bool,
}

impl<'a> Members<'a> {
    /// Gathers the items of one body. Loose faces and surfaces make one sheet with the body's id.
    pub(super) fn of(id: SourceId, items: &[Record<'a>], report: &Report) -> Self {
        let mut members = Self::default();
        let mut loose = Vec::new();
        for &item in items {
            match item.kind() {
                Kind::ManifoldSolidBrep | Kind::BrepWithVoids => {
                    let outer =
                        item.fields(Kind::ManifoldSolidBrep, 1).and_then(|mut fields| fields.record());
                    report.accept(outer.and_then(|shell| members.add_shell(shell, ShellKind::Outer, report)));
                    if item.kind() == Kind::BrepWithVoids {
                        for void in report.records(item.at(2)) {
                            report.accept(members.add_shell(void, ShellKind::Void, report));
                        }
                    }
                }
                Kind::SurfaceModel => {
                    for shell in report.records(item.at(1)) {
                        report.accept(members.add_shell(shell, ShellKind::Sheet, report));
                    }
                }
                Kind::WireframeModel => members.add_wireframe(item, report),
                kind if kind.is_shell() => {
                    _ = report.accept(members.add_shell(item, ShellKind::Sheet, report));
                }
                kind if kind.is_curve() => members.curves.push(item),
                kind if kind.is_edge() => members.edges.push(item),
                _ => loose.push(item),
            }
        }
        if !loose.is_empty() {
            members.shells.push(ShellRecord { id, kind: ShellKind::Sheet, reversed: false, faces: loose });
        }
        members
    }

    fn add_shell(&mut self, record: Record<'a>, kind: ShellKind, report: &Report) -> Decoded<()> {
        let (shell, forward) = unoriented(record, Kind::OrientedShell, 2)?;
        let mut faces = Vec::new();
        shell.require(Kind::ConnectedFaceSet, "a shell")?.at(1)?.each(|fields| {
            if let Some(id) = fields.optional(Fields::id)? {
                match fields.resolve(id) {
                    Ok(face) => faces.push(face),
                    Err(cause) => report.lose_face(SourceId(id), &cause),
                }
            }
            Ok(())
        })?;
        self.shells.push(ShellRecord { id: shell.id(), kind, reversed: !forward, faces });
        Ok(())
    }

    fn add_wireframe(&mut self, model: Record<'a>, report: &Report) {
        for set in report.records(model.at(1)) {
            match set.kind() {
                Kind::ConnectedEdgeSet => self.edges.extend(report.records(set.at(1))),
                Kind::WireShell => {
                    let paths = report.records(set.at(1)).into_iter();
                    for path in paths.filter(|path| path.kind() == Kind::EdgeLoop) {
                        self.edges.extend(report.records(path.fields(Kind::Path, 1)));
                    }
                }
                Kind::VertexShell => {}
                _ => report.add(*set.is_not("a set of edges")),
            }
        }
    }
}

/// What an oriented item stands for, and whether it runs that item's way.
pub(super) fn unoriented(mut record: Record, oriented: Kind, inherited: usize) -> Decoded<(Record, bool)> {
    let mut forward = true;
    for _ in 0..limits::GEOMETRY_DEPTH {
        if record.kind() != oriented {
            return Ok((record, forward));
        }
        let mut fields = record.at(inherited)?;
        record = fields.record()?;
        forward = forward == fields.flag()?;
    }
    Err(too_deep(record))
}

/// The geometry that a subface or subedge takes from its ancestors, and its sense.
fn inherited_geometry(mut record: Record) -> Decoded<(Decoded<Option<Record>>, bool)> {
    let mut forward = true;
    for _ in 0..limits::GEOMETRY_DEPTH {
        let mut fields = match record.kind() {
            Kind::Face | Kind::Edge => return Ok((Ok(None), true)),
            Kind::FaceSurface | Kind::Subface | Kind::OrientedFace => record.at(2)?,
            Kind::EdgeCurve | Kind::Subedge | Kind::OrientedEdge => record.at(3)?,
            _ => return Err(record.is_not("a face or an edge")),
        };
        if matches!(record.kind(), Kind::FaceSurface | Kind::EdgeCurve) {
            let geometry = fields.optional(Fields::id)?.map(|id| fields.resolve(id)).transpose();
            return Ok((geometry, forward == fields.flag()?));
        }
        let parent = fields.record()?;
        if matches!(record.kind(), Kind::OrientedFace | Kind::OrientedEdge) {
            forward = forward == fields.flag()?;
        }
        record = parent;
    }
    Err(too_deep(record))
}

pub(super) fn face<'a>(record: Record<'a>, geometry: &Geometry) -> Decoded<FaceRecord<'a>> {
    if record.kind().is_surface() {
        return Ok(FaceRecord { surface: Some(record), same_sense: true, loops: Vec::new() });
    }
    let (face, forward) = unoriented(record, Kind::OrientedFace, 2)?;
    if !face.kind().is_face() {
        return Err(face.is_not("a face"));
    }
    let mut loops = face.fields(Kind::Face, 1)?.list(|fields| bound(fields.record()?, geometry))?;
    loops.retain(|bound| !matches!(&bound.outline, Outline::Edges(edges) if edges.is_empty()));
    loops.iter_mut().for_each(|bound| bound.reversed ^= !forward);
    let (surface, same_sense) = inherited_geometry(face)?;
    Ok(FaceRecord { surface: surface?, same_sense: same_sense == forward, loops })
}

fn bound<'a>(record: Record<'a>, geometry: &Geometry) -> Decoded<LoopRecord<'a>> {
    if !matches!(record.kind(), Kind::FaceBound | Kind::FaceOuterBound) {
        return Err(record.is_not("a face's bound"));
    }
    let mut fields = record.fields(Kind::FaceBound, 1)?;
    let (path, forward) = (fields.record()?, fields.flag()?);
    let outline = match path.kind() {
        Kind::EdgeLoop => Outline::Edges(
            path.fields(Kind::Path, 1)?.list(|fields| unoriented(fields.record()?, Kind::OrientedEdge, 3))?,
        ),
        Kind::VertexLoop => Outline::Vertex(path.at(1)?.record()?),
        Kind::PolyLoop => {
            let mut points = path.at(1)?.list(|fields| geometry.point(fields.record()?))?;
            points.dedup();
            if points.len() > 1 && points.first() == points.last() {
                points.pop();
            }
            Outline::Polygon(points)
        }
        _ => return Err(path.is_not("a loop")),
    };
    let outer = record.kind() == Kind::FaceOuterBound;
    Ok(LoopRecord { id: path.id(), reversed: !forward, outer, outline })
}

pub(super) fn edge(record: Record) -> Decoded<EdgeRecord> {
    if !record.kind().is_edge() {
        return Err(record.is_not("an edge"));
    }
    let mut fields = record.fields(Kind::Edge, 1)?;
    let vertices = [fields.record()?, fields.record()?];
    let (curve, same_sense) = if record.kind() == Kind::EdgeCurve {
        let id = fields.then(Kind::EdgeCurve)?.optional(Fields::id)?;
        (id.map(|id| fields.resolve(id)).transpose(), fields.flag()?)
    } else {
        inherited_geometry(record)?
    };
    Ok(EdgeRecord { vertices, curve, same_sense })
}

pub(super) fn vertex(record: Record, geometry: &Geometry) -> Decoded<DVec3> {
    geometry.point(record.require(Kind::VertexPoint, "a vertex")?.at(1)?.record()?)
}
