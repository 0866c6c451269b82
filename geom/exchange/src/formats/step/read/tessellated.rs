//! AP242's tessellated shapes.

use std::sync::Arc;

use glam::{DAffine3, DVec3, Vec3};
use planish_model::{Colour, EdgeMesh, FaceMesh, FacetedShape, ShapeMesh};
use rustc_hash::{FxHashMap, FxHashSet};

use super::geometry::{Context, within_reach};
use super::style::Styles;
use crate::mesh::CREASE_COSINE;
use crate::parallel::map_all;
use crate::part21::{Decoded, Fields, Kind, Record};

pub(super) type PointLists<'a> = FxHashMap<Record<'a>, Decoded<Vec<DVec3>>>;

/// How many items one body may place. Sets that share their members could otherwise multiply without end.
const REPOSITIONED_ITEMS: usize = 100_000;

/// An item, with what the sets round it pass down.
#[derive(Clone, Copy)]
struct Member<'a> {
    record: Record<'a>,
    /// Where it is repositioned to, if it is.
    place: Option<DAffine3>,
    colour: Option<Colour>,
}

/// The shape, and the colour of each of its faces.
pub(super) fn translate(
    items: &[Record],
    context: Context,
    styles: &Styles,
) -> (FacetedShape, Vec<Option<Colour>>) {
    let report = context.report;
    let (mut faces, mut lines, mut lists) = (Vec::new(), Vec::new(), PointLists::default());
    let mut pending =
        Vec::from_iter(items.iter().rev().map(|&record| Member { record, place: None, colour: None }));
    // One item may stand in several places, but in each only once.
    let (mut seen, mut moved) = (FxHashSet::default(), 0);
    while let Some(outer) = pending.pop() {
        let item = outer.record;
        if !seen.insert((item, outer.place.map(|place| place.to_cols_array().map(f64::to_bits)))) {
            continue;
        }
        moved += usize::from(outer.place.is_some());
        if moved > REPOSITIONED_ITEMS {
            let cause = format!("it repositions more than the limit of {REPOSITIONED_ITEMS} items");
            report.add(*items[0].fault(cause));
            break;
        }
        let Some(inner) = report.accept(reposition(item, context)) else { continue };
        let place = outer.place.zip(inner).map(|(outer, inner)| outer * inner).or(inner).or(outer.place);
        let member =
            Member { record: item, place, colour: styles.surface_colour(item.id()).or(outer.colour) };
        match item.kind() {
            kind if (Kind::TessellatedGeometricSet..=Kind::TessellatedSolid).contains(&kind) => {
                // The body's own colour is no colour of its faces.
                let colour = member.colour.filter(|_| items != [item]);
                let inner = report.records(item.at(1)).into_iter().rev();
                pending.extend(inner.map(|record| Member { record, place, colour }));
                continue;
            }
            Kind::TessellatedVertex => continue,
            Kind::TessellatedEdge | Kind::TessellatedCurveSet => lines.push(member),
            _ => faces.push(member),
        }
        // Whoever needs the list reports its fault.
        _ = load_points(item, context, &mut lists);
    }

    let (mut mesh, mut face_ids, mut colours) = (ShapeMesh::default(), Vec::new(), Vec::new());
    let built = map_all(&faces, 16, |member| member.placed_face(face(member.record, &lists)?));
    for (member, face) in faces.iter().zip(built) {
        match face {
            Ok(face) => {
                mesh.faces.push(Arc::new(face));
                face_ids.push(member.record.id());
                colours.push(member.colour);
            }
            Err(cause) => report.lose_face(member.record.id(), &cause),
        }
    }
    for line in &lines {
        let wire = mesh.faces.is_empty();
        for mut points in report.accept(polylines(line.record, &lists)).unwrap_or_default() {
            let placed = report.accept(line.place_points(&mut points));
            mesh.edges.extend(placed.map(|()| EdgeMesh { points, wire, ..EdgeMesh::default() }));
        }
    }
    let solid = matches!(items, [only] if only.kind() == Kind::TessellatedSolid);
    (FacetedShape { mesh: Arc::new(mesh), face_ids, solid }, colours)
}

/// The location of an item that is a repositioned one too.
fn reposition(item: Record, context: Context) -> Decoded<Option<DAffine3>> {
    let location = |mut fields: Fields| context.geometry().transformation(fields.record()?);
    item.part(Kind::RepositionedItem).map(location).transpose()
}

/// An item's attributes after its name. A complex record has those that all faces share in a part of their own.
fn attributes(item: Record) -> Decoded<Fields> {
    let shared = item.part_named("TESSELLATED_FACE").or_else(|| item.part_named("TESSELLATED_SURFACE_SET"));
    shared.map_or_else(|| item.at(1), Ok)
}

impl Member<'_> {
    fn place_points(&self, points: &mut [DVec3]) -> Decoded<()> {
        let Some(place) = self.place else { return Ok(()) };
        points.iter_mut().try_for_each(|point| {
            within_reach(self.record, place.transform_point3(*point)).map(|placed| *point = placed)
        })
    }

    fn placed_face(&self, mut face: FaceMesh) -> Decoded<FaceMesh> {
        self.place_points(&mut face.positions)?;
        if let Some(DAffine3 { matrix3, .. }) = self.place {
            face.normals
                .iter_mut()
                .for_each(|normal| *normal = (matrix3 * normal.as_dvec3()).normalize_or(DVec3::Z).as_vec3());
            if matrix3.determinant() < 0.0 {
                face.triangles.iter_mut().for_each(|corners| corners.swap(1, 2));
            }
        }
        Ok(face)
    }
}

/// The exact solid or shell that a tessellated one says it stands for.
pub(super) fn exact_twin(item: Record) -> Option<Record> {
    let linked = matches!(item.kind(), Kind::TessellatedSolid | Kind::TessellatedShell);
    item.at(1).ok().filter(|_| linked)?.skip(1).ok()?.record().ok()
}

fn coordinates(list: Record, context: Context) -> Decoded<Vec<DVec3>> {
    let list = list.require(Kind::CoordinatesList, "a list of coordinates")?;
    let geometry = context.geometry();
    list.at(1)?.skip(1)?.list(|fields| geometry.coordinates(list, fields))
}

fn points_of<'l, 'a>(fields: &mut Fields<'a>, lists: &'l PointLists<'a>) -> Decoded<&'l [DVec3]> {
    lists[&fields.record()?].as_deref().map_err(Clone::clone)
}

/// An index that the file counts from one, among so many.
fn index(record: Record, fields: &mut Fields, count: usize) -> Decoded<u32> {
    match fields.count()? {
        index if (1..=count).contains(&index) => Ok(index as u32 - 1),
        index => Err(record.fault(format!("index {index} is not between 1 and {count}"))),
    }
}

pub(super) fn polylines<'a>(record: Record<'a>, lists: &PointLists<'a>) -> Decoded<Vec<Vec<DVec3>>> {
    let mut fields = record.at(1)?;
    let points = points_of(&mut fields, lists)?;
    let strip =
        |fields: &mut Fields| fields.list(|fields| Ok(points[index(record, fields, points.len())? as usize]));
    let mut strips = match record.kind() {
        Kind::TessellatedEdge => vec![strip(fields.skip(1)?)?],
        _ => fields.list(strip)?,
    };
    strips.retain(|strip| strip.len() > 1);
    Ok(strips)
}

pub(super) fn face<'a>(record: Record<'a>, lists: &PointLists<'a>) -> Decoded<FaceMesh> {
    let kind = record.kind();
    if !(Kind::TriangulatedFace..=Kind::ComplexTriangulatedSurfaceSet).contains(&kind) {
        return Err(record.is_not("a tessellated face"));
    }
    let mut fields = attributes(record)?;
    let points = points_of(&mut fields, lists)?;
    let normals = fields.skip(1)?.list(|fields| Ok(fields.triple()?.normalize_or_zero().as_vec3()))?;
    if matches!(kind, Kind::TriangulatedFace | Kind::ComplexTriangulatedFace) {
        fields.skip(1)?;
    }
    let chosen = fields.then(kind)?.list(|fields| index(record, fields, points.len()))?;
    let count = if chosen.is_empty() { points.len() } else { chosen.len() };
    let position = |i: u32| points[chosen.get(i as usize).map_or(i, |&chosen| chosen) as usize];

    // A plain list of triangles reads as strips of three.
    let (mut triangles, mut run) = (Vec::new(), Vec::new());
    for fans in [false, true] {
        if fans && !fields.is_list() {
            break;
        }
        fields.each(|fields| {
            run.clear();
            fields.each(|fields| index(record, fields, count).map(|index| run.push(index)))?;
            triangles.extend(run.windows(3).enumerate().map(|(i, three)| match (fans, i % 2) {
                (true, _) => [run[0], three[1], three[2]],
                (false, 0) => [three[0], three[1], three[2]],
                (false, _) => [three[1], three[0], three[2]],
            }));
            Ok(())
        })?;
    }

    let given = |i: u32| normals.get(if normals.len() == count { i as usize } else { 0 }).copied();
    let has_normals = normals.len() == count || normals.len() == 1;
    let mut mesh = FaceMesh::default();
    let mut copies: FxHashMap<u32, Vec<u32>> = FxHashMap::default();
    // Some systems ignore the alternation of a strip, and their normals say which way was meant.
    for mut corners in triangles {
        let [a, b, c] = corners.map(position);
        if a == b || b == c || c == a {
            continue;
        }
        let mut flat = (b - a).cross(c - a).normalize_or_zero().as_vec3();
        let said: Vec3 = corners.iter().filter_map(|&corner| given(corner)).sum();
        if has_normals && said.normalize_or_zero().dot(flat) < -0.9 {
            corners.swap(1, 2);
            flat = -flat;
        }
        let triangle = corners.map(|corner| {
            let stated = given(corner).filter(|&normal| has_normals && normal != Vec3::ZERO);
            let known = copies.entry(corner).or_default();
            let alike = |&&copy: &&u32| {
                stated.is_some() || mesh.normals[copy as usize].normalize_or_zero().dot(flat) > CREASE_COSINE
            };
            if let Some(&copy) = known.iter().take(16).find(alike) {
                mesh.normals[copy as usize] += stated.unwrap_or(flat);
                return copy;
            }
            known.push(mesh.positions.len() as u32);
            mesh.positions.push(position(corner));
            mesh.normals.push(stated.unwrap_or(flat));
            mesh.positions.len() as u32 - 1
        });
        mesh.triangles.push(triangle);
    }
    mesh.normals.iter_mut().for_each(|normal| *normal = normal.normalize_or(Vec3::Z));
    Ok(mesh)
}

/// Reads the points that an item refers to, unless they are in `lists` already.
pub(super) fn load_points<'a>(item: Record<'a>, context: Context, lists: &mut PointLists<'a>) -> Decoded<()> {
    lists.entry(attributes(item)?.record()?).or_insert_with_key(|&list| coordinates(list, context));
    Ok(())
}
