//! Gaps and angles along a body's edges, as a field to show.

use std::sync::Arc;

use glam::DVec3;
use planish_model::{Field, Shape, ShapeMesh};

use super::gaps::{angle_deg, lies, sides};
use super::traces;

/// What an edge map shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum EdgeQuantity {
    /// The distance from an edge to the further of its faces, in millimetres.
    Gap,
    /// The angle between an edge's two faces, in degrees from 0 to 90.
    Angle,
}

/// The body's mesh, with no values, and a cord of `radius_mm` along each edge that has the values.
pub fn edge_map(shape: &Shape, mesh: &ShapeMesh, quantity: EdgeQuantity, radius_mm: f64) -> Field {
    let mut mesh = mesh.clone();
    let mut values = Vec::from_iter(mesh.faces.iter().map(|face| vec![f32::NAN; face.positions.len()]));
    let Shape::Brep(brep) = shape else { return Field { mesh: mesh.into(), values } };
    let edges = traces(brep);
    let lies = lies(brep, &edges);
    for (edge, trace) in edges.iter().enumerate() {
        let lie_on = |&face: &usize| lies[face].iter().find(|lie| lie.edge == edge);
        let beside = Vec::from_iter(trace.faces.iter().filter_map(lie_on));
        let last = trace.samples.len() - 1;
        let value = |sample: usize| match (quantity, sides(&lies, trace, edge)) {
            (EdgeQuantity::Gap, _) => beside.iter().map(|lie| lie.feet[sample].0.distance).reduce(f64::max),
            (EdgeQuantity::Angle, sides) => sides.map(|sides| angle_deg(sides, sample.clamp(1, last - 1))),
        };
        let Some(&face) = trace.faces.first().filter(|_| value(0).is_some() && !mesh.edges[edge].seam) else {
            continue;
        };
        let (cord, values) = (Arc::make_mut(&mut mesh.faces[face]), &mut values[face]);
        cord.parameters.clear();
        // Curved edges get a ring between their samples too, to stay close to the faces.
        let steps = if brep.edges[edge].curve.degree() == 1 { 1 } else { 3 };
        for step in 0..=last * steps {
            let (sample, share) = (step / steps, (step % steps) as f64 / steps as f64);
            let next = (sample + 1).min(last);
            let t = trace.samples[sample].0 * (1.0 - share) + trace.samples[next].0 * share;
            let [point, tangent] = brep.edges[edge].curve.tangent(t);
            let along = tangent.normalize_or(DVec3::X);
            let out =
                beside[0].feet[sample].1.reject_from(along).normalize_or(along.any_orthonormal_vector());
            let ring = cord.positions.len() as u32;
            for direction in [out, along.cross(out), -out, out.cross(along)] {
                cord.positions.push(point + direction * radius_mm);
                cord.normals.push(direction.as_vec3());
                values.extend(value(sample).zip(value(next)).map(|(a, b)| (a + (b - a) * share) as f32));
            }
            for (a, b) in (0..4).filter(|_| step > 0).map(|side| (ring + side, ring + (side + 1) % 4)) {
                cord.triangles.extend([[a - 4, b - 4, b], [a - 4, b, a]]);
            }
        }
    }
    Field { mesh: mesh.into(), values }
}
