//! The finite elements of an AP209 file, as a mesh with a face for each element.

use glam::DVec3;
use planish_model::{Body, EdgeMesh, FaceMesh, Node, Shape, SourceId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::geometry::Context;
use super::report::Report;
use super::units::UnitTable;
use crate::mesh;
use crate::part21::{Decoded, Fields, File, Record};

/// Each shape's sides by its corner nodes, which an element lists first.
const SHAPES: [(&[u8], &[&[usize]]); 6] = [
    (b"TRIANGLE", &[&[0, 1, 2]]),
    (b"QUADRILATERAL", &[&[0, 1, 2, 3]]),
    (b"TETRAHEDRON", &[&[0, 1, 2], &[0, 1, 3], &[1, 2, 3], &[0, 2, 3]]),
    (b"PYRAMID", &[&[0, 1, 2, 3], &[0, 1, 4], &[1, 2, 4], &[2, 3, 4], &[3, 0, 4]]),
    (b"WEDGE", &[&[0, 1, 2], &[3, 4, 5], &[0, 1, 4, 3], &[1, 2, 5, 4], &[2, 0, 3, 5]]),
    (
        b"HEXAHEDRON",
        &[&[0, 1, 2, 3], &[4, 5, 6, 7], &[0, 1, 5, 4], &[1, 2, 6, 5], &[2, 3, 7, 6], &[3, 0, 4, 7]],
    ),
];

/// Nodes in order: the ends of a beam, or the corners of a flat side.
type Side = Vec<(SourceId, DVec3)>;

/// A part with the beams, the shells and the outer sides of the volumes. Curved elements are drawn straight.
pub(super) fn read<'a>(file: &'a File<'a>, units: &mut UnitTable<'a>, report: &'a Report) -> Option<Node> {
    let kinds = ["CURVE", "SURFACE", "VOLUME"].map(|kind| format!("{kind}_3D_ELEMENT_REPRESENTATION"));
    let records = file.records().filter(|record| kinds.iter().any(|kind| record.is(kind)));
    let elements =
        records.filter_map(|record| Some((record.id(), report.accept(sides(record, units, report))?)));
    let elements = Vec::from_iter(elements);
    let key = |side: &[(SourceId, DVec3)]| {
        let mut nodes = Vec::from_iter(side.iter().map(|node| node.0));
        nodes.sort_unstable();
        nodes
    };
    let mut uses = FxHashMap::<_, usize>::default();
    for side in elements.iter().filter(|(_, sides)| sides.len() > 1).flat_map(|(_, sides)| sides) {
        *uses.entry(key(side)).or_default() += 1;
    }

    let (mut faces, mut ids, mut edges, mut drawn) =
        (Vec::new(), Vec::new(), Vec::new(), FxHashSet::default());
    for (id, sides) in &elements {
        let mut face = FaceMesh::default();
        for side in sides.iter().filter(|side| sides.len() == 1 || uses[&key(side)] == 1) {
            let (first, wire) = (face.positions.len() as u32, side.len() == 2);
            face.positions.extend(side.iter().map(|node| node.1));
            face.triangles.extend((2..side.len() as u32).map(|k| [first, first + k - 1, first + k]));
            let lines = (0..side.len()).map(|k| [side[k], side[(k + 1) % side.len()]]);
            for [from, to] in lines.filter(|line| drawn.insert((key(line), wire))) {
                edges.push(EdgeMesh { points: vec![from.1, to.1], wire, ..EdgeMesh::default() });
            }
        }
        if !face.triangles.is_empty() {
            faces.push(mesh::with_normals(face));
            ids.push(*id);
        }
    }
    let shape = Some(mesh::shape(faces, ids, edges)).filter(|shape| !shape.mesh.edges.is_empty())?;
    Some(Node { bodies: vec![Body::new("Finite elements", Shape::Faceted(shape))], ..Node::default() })
}

fn sides<'a>(element: Record<'a>, units: &mut UnitTable<'a>, report: &'a Report) -> Decoded<Vec<Side>> {
    let mut fields = element.at(3)?;
    let (nodes, descriptor) = (fields.list(Fields::record)?, fields.skip(1)?.record()?);
    let shape: &[&[usize]] = if element.is("CURVE_3D_ELEMENT_REPRESENTATION") {
        &[&[0, 1]]
    } else {
        let name = descriptor.at(3)?.enumeration()?;
        let known = SHAPES.iter().find(|shape| *shape.0 == *name);
        known.ok_or_else(|| descriptor.fault("the shape is not known"))?.1
    };
    let mut corner = |&index: &usize| {
        let node = *nodes.get(index).ok_or_else(|| element.fault("the element has too few nodes"))?;
        let items = node.at(1)?.list(Fields::record)?;
        let point = *items.first().ok_or_else(|| node.fault("the node has no point"))?;
        Ok((node.id(), Context { units: units.of(node), report }.geometry().point(point)?))
    };
    let mut sides =
        shape.iter().map(|side| side.iter().map(&mut corner).collect()).collect::<Decoded<Vec<Side>>>()?;
    let mean = |side: &[(SourceId, DVec3)]| side.iter().map(|node| node.1).sum::<DVec3>() / side.len() as f64;
    let inside = mean(&sides.concat());
    for side in sides.iter_mut().filter(|_| shape.len() > 1) {
        if (side[1].1 - side[0].1).cross(side[2].1 - side[0].1).dot(mean(side) - inside) < 0.0 {
            side.reverse();
        }
    }
    Ok(sides)
}
