//! Dividing a face's triangles where something that varies over its surface needs more vertices than the
//! shape does, as along a cone's rulings.
//!
//! New vertices stay on the old triangles, so the shape is unchanged. Whether a side is halved depends on
//! that side alone, so the triangles on either hand agree.

use std::sync::Arc;

use glam::{DVec2, DVec3, dvec2};
use planish_kernel::{Surface, tangent_coordinates};
use planish_model::FaceMesh;
use rustc_hash::FxHashMap;

/// No side shorter than this many tolerances is halved. In a view, that is two to four pixels.
const SHORTEST: f64 = 8.0;
/// Nine halvings bring a side as long as the picture down to that.
const ROUNDS: usize = 9;

/// A vertex, with what its surface is like there.
#[derive(Clone, Copy)]
pub(crate) struct Sample {
    pub(crate) position: DVec3,
    /// Out of the body.
    pub(crate) normal: DVec3,
    pub(crate) uv: DVec2,
    pub(crate) value: f64,
}

impl Sample {
    pub(crate) fn at(face: &FaceMesh, vertex: usize) -> Self {
        let (position, normal) = (face.positions[vertex], face.normals[vertex].as_dvec3());
        Self { position, normal, uv: face.parameters[vertex], value: f64::NAN }
    }

    /// Halfway to another in space, which in the parameters is seldom halfway.
    fn halfway(&self, other: &Self, surface: &Surface) -> Self {
        let (position, between) = (self.position.midpoint(other.position), self.normal + other.normal);
        let (low, high) = (self.uv.min(other.uv), self.uv.max(other.uv));
        let mut uv = self.uv.midpoint(other.uv);
        if let Surface::Sphere { frame, .. } = surface {
            // A sphere's triangles may lie across its seam and its poles.
            let local = frame.local(position);
            uv = dvec2(local.y.atan2(local.x), local.z.atan2(local.truncate().length()));
        } else {
            for _ in 0..2 {
                let [point, du, dv] = surface.tangents(uv);
                let step = tangent_coordinates(position - point, du, dv);
                if step.is_finite() {
                    uv = (uv + step).max(low).min(high);
                }
            }
        }
        let normal = surface.point_and_normal(uv).1.normalize_or(between.normalize_or_zero());
        Self { position, normal: normal * 1f64.copysign(normal.dot(between)), uv, value: f64::NAN }
    }
}

/// Halves every side for whose start, middle and end `is_off` holds. Returns the mesh and the value at each
/// vertex. The mesh needs normals and parameters; it stops growing at some ten times its size.
pub(crate) fn subdivide(
    surface: &Surface,
    face: &Arc<FaceMesh>,
    value: impl Fn(&Sample) -> f64,
    is_off: impl Fn([&Sample; 3]) -> bool,
) -> (Arc<FaceMesh>, Vec<f32>) {
    let mut samples: Vec<Sample> = (0..face.positions.len()).map(|vertex| Sample::at(face, vertex)).collect();
    for triangle in &face.triangles {
        let middle = triangle.iter().map(|&corner| samples[corner as usize].uv).sum::<DVec2>() / 3.0;
        for &corner in triangle {
            let sample = &mut samples[corner as usize];
            if sample.value.is_nan() {
                // A hair inside its triangle, a vertex is off any apex and on the right side of any crease.
                sample.value = value(&Sample { uv: sample.uv.lerp(middle, 1e-6), ..*sample });
            }
        }
    }

    let (shortest, budget) = (SHORTEST * face.tolerance_mm, 8 * face.triangles.len() + 8000);
    let (mut done, mut open) = (Vec::new(), face.triangles.clone());
    let mut middles: FxHashMap<[u32; 2], Option<u32>> = FxHashMap::default();
    for _ in 0..ROUNDS {
        if done.len() + open.len() > budget {
            break;
        }
        for corners in std::mem::take(&mut open) {
            let halves = [0, 1, 2].map(|k| {
                let (a, b) = (corners[k], corners[(k + 1) % 3]);
                *middles.entry([a.min(b), a.max(b)]).or_insert_with(|| {
                    let (from, to) = (&samples[a as usize], &samples[b as usize]);
                    if from.position.distance(to.position) <= shortest {
                        return None;
                    }
                    let mut middle = from.halfway(to, surface);
                    middle.value = value(&middle);
                    is_off([from, &middle, to]).then(|| {
                        samples.push(middle);
                        samples.len() as u32 - 1
                    })
                })
            });
            split(corners, halves, &samples, if halves == [None; 3] { &mut done } else { &mut open });
        }
    }
    done.append(&mut open);

    let values = samples.iter().map(|sample| sample.value as f32).collect();
    if samples.len() == face.positions.len() {
        return (face.clone(), values);
    }
    let mesh = FaceMesh {
        positions: samples.iter().map(|sample| sample.position).collect(),
        normals: samples.iter().map(|sample| sample.normal.as_vec3()).collect(),
        parameters: samples.iter().map(|sample| sample.uv).collect(),
        triangles: done,
        ..**face
    };
    (Arc::new(mesh), values)
}

/// Adds the pieces of a triangle. `halves[k]` is the middle of the side from corner k, if it is halved.
fn split(corners: [u32; 3], halves: [Option<u32>; 3], samples: &[Sample], pieces: &mut Vec<[u32; 3]>) {
    let first = (0..3).find(|&k| halves[k].is_some() && halves[(k + 2) % 3].is_none()).unwrap_or(0);
    let [a, b, c] = [0, 1, 2].map(|k| corners[(first + k) % 3]);
    let length = |from: u32, to: u32| samples[from as usize].position.distance(samples[to as usize].position);
    match [0, 1, 2].map(|k| halves[(first + k) % 3]) {
        [Some(ab), Some(bc), Some(ca)] => {
            pieces.extend([[a, ab, ca], [ab, b, bc], [bc, c, ca], [ab, bc, ca]])
        }
        [Some(ab), Some(bc), None] if length(a, bc) < length(ab, c) => {
            pieces.extend([[ab, b, bc], [a, ab, bc], [a, bc, c]]);
        }
        [Some(ab), Some(bc), None] => pieces.extend([[ab, b, bc], [a, ab, c], [ab, bc, c]]),
        [Some(ab), ..] => pieces.extend([[a, ab, c], [ab, b, c]]),
        [None, ..] => pieces.push([a, b, c]),
    }
}
