//! Integrals over exact trimmed faces.
//!
//! The mesh only divides the chart. Each of its triangles is integrated on the true surface, and the
//! sliver between each boundary segment and the true edge is added. On analytic faces the result is good
//! to about eight digits, and on splines to about five.

use glam::{DVec2, DVec3};
use planish_kernel::{Foot, Projector};
use planish_model::{Progress, Shape, ShapeMesh};
use std::sync::Arc;

use crate::body::BodyMesher;
use crate::chart::Chart;
use crate::options::{Error, Job, Options, Target};
use crate::outline::{Context, Outline};
use crate::ring::{Corner, Ring, Side};
use crate::triangulation::Site;
use crate::unwrap::{periods, turns_towards};

/// Integrals over a face, with positions measured from [`Integrals::origin`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Moments {
    /// The area, in mm².
    pub area: f64,
    /// The integral of position over the area.
    pub area_moment: DVec3,
    /// The signed volume of the cone from the origin to the face, in mm³.
    pub volume: f64,
    /// The integral of position over that cone.
    pub volume_moment: DVec3,
}

/// The integrals over the faces of one shape.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Integrals {
    /// A point near the shape, so that the sums keep their digits.
    pub origin: DVec3,
    /// By index of face.
    pub faces: Vec<Moments>,
    /// The mesh that divided the faces, with the problems met on the way.
    pub mesh: Arc<ShapeMesh>,
    /// The tolerance of that mesh.
    pub tolerance_mm: f64,
}

/// Integrates every face of a shape on its exact geometry.
pub fn integrate(shape: &Shape, progress: &Progress) -> Result<Integrals, Error> {
    let bounds = crate::extent::rough_shape_bounds(shape);
    let (origin, tolerance_mm) =
        (bounds.centre(), Some(bounds.diagonal() / 2000.0).filter(|t| t.is_normal()).unwrap_or(0.01));
    let (faces, mesh) = match shape {
        Shape::Faceted(faceted) => {
            let of_face = |face: &Arc<planish_model::FaceMesh>| {
                let mut sum = Moments::default();
                for [a, b, c] in face
                    .triangles
                    .iter()
                    .map(|triangle| triangle.map(|k| face.positions[k as usize] - origin))
                {
                    let normal = (b - a).cross(c - a) / 2.0;
                    sum.add((a + b + c) / 3.0, normal, 1.0);
                }
                sum
            };
            (faceted.mesh.faces.iter().map(of_face).collect(), faceted.mesh.clone())
        }
        Shape::Brep(brep) => {
            let options = Options::new(tolerance_mm, 0.4);
            let mut job = Job::with_limit(options.max_triangles, progress);
            job.origin = Some(origin);
            let mesher =
                BodyMesher::uniform(brep, &Target::adaptive(options.tolerance_mm, options.angle_rad), &job)?;
            let faces = mesher
                .faces
                .iter()
                .map(|face| face.moments.as_deref().copied().unwrap_or_default())
                .collect();
            (faces, Arc::new(mesher.into_mesh()))
        }
    };
    Ok(Integrals { origin, faces, mesh, tolerance_mm })
}

impl Moments {
    /// Adds a point with its normal, as long as the area for each unit of the chart, and its weight there.
    fn add(&mut self, position: DVec3, normal: DVec3, weight: f64) {
        let (area, cone) = (normal.length() * weight, position.dot(normal) * weight);
        if area.is_finite() && cone.is_finite() {
            self.area += area;
            self.area_moment += position * area;
            self.volume += cone / 3.0;
            self.volume_moment += position * cone / 4.0;
        }
    }

    pub(crate) fn flip(&mut self) {
        (self.volume, self.volume_moment) = (-self.volume, -self.volume_moment);
    }
}

pub(crate) fn face_moments(
    context: &Context,
    outline: &Outline,
    sites: &[Site],
    triangles: &[[u32; 3]],
    origin: DVec3,
) -> Moments {
    let chart = &outline.chart;
    let mut sum = Moments::default();
    let mut add = |uv: DVec2, weight: f64| {
        let (point, normal) = match chart {
            Chart::Flat(_) => chart.point_and_normal(uv),
            Chart::Sphere(sphere) => {
                (sphere.point_and_normal(uv).0, sphere.point_and_normal(uv).1 * sphere.density(uv))
            }
            Chart::Parametric { surface, .. } => {
                let [point, du, dv] = surface.tangents(uv);
                (point, du.cross(dv))
            }
        };
        sum.add(point - origin, normal, weight);
    };

    // Radon's rule of seven points, exact to degree five.
    let root = 15f64.sqrt();
    let orbits =
        [((6.0 - root) / 21.0, (155.0 - root) / 1200.0), ((6.0 + root) / 21.0, (155.0 + root) / 1200.0)];
    for corners in triangles.iter().map(|triangle| triangle.map(|k| sites[k as usize].uv)) {
        let (area, total) = (
            (corners[1] - corners[0]).perp_dot(corners[2] - corners[0]) / 2.0,
            corners.iter().sum::<DVec2>(),
        );
        add(total / 3.0, area * 9.0 / 40.0);
        for ((share, weight), corner) in
            orbits.into_iter().flat_map(|orbit| corners.map(|corner| (orbit, corner)))
        {
            add(total * share + corner * (1.0 - 3.0 * share), area * weight);
        }
    }

    let near: Vec<DVec3> = sites.iter().step_by(sites.len() / 32 + 1).map(|site| site.position).collect();
    let projector = Projector::new(&context.face.surface, &near, 1e-3 * context.target.tolerance);
    let locate = |position: DVec3, guess: DVec2| match chart {
        Chart::Flat(frame) => frame.local(position).truncate(),
        Chart::Sphere(sphere) => sphere.project(position),
        Chart::Parametric { .. } => {
            let uv = projector
                .project(position, Some(&Foot { uv: guess, point: position, distance: f64::INFINITY }))
                .uv;
            let periods = periods(projector.domain());
            uv + turns_towards(uv, guess, periods) * periods
        }
    };
    for (a, b) in outline.rings.iter().flat_map(Ring::segments) {
        add_sliver(context, (a, b), &locate, &mut add);
    }
    sum
}

/// Integrates between a segment and its edge, taken as the quartic through five Lobatto points.
fn add_sliver(
    context: &Context,
    (a, b): (&Corner, &Corner),
    locate: &impl Fn(DVec3, DVec2) -> DVec2,
    add: &mut impl FnMut(DVec2, f64),
) {
    let Side::Edge { edge, segment } = a.side else { return };
    let (samples, curve) = (&context.samples[edge as usize], &context.brep.edges[edge as usize].curve);
    let (span, forward) = (samples.segment(segment), samples.points[segment as usize] == a.position);
    let outer = (3.0f64 / 7.0).sqrt() / 2.0;
    let (shares, weights) = ([0.5 - outer, 0.5, 0.5 + outer], [49.0 / 180.0, 16.0 / 45.0, 49.0 / 180.0]);
    let chord = b.uv - a.uv;
    let bulges = shares.map(|share| {
        let on_chord = a.uv + chord * share;
        locate(curve.point(span.at(if forward { share } else { 1.0 - share })), on_chord) - on_chord
    });
    // The derivatives at the three inner points of the quartic that is zero at both ends.
    let far = (7.0f64 / 3.0).sqrt();
    let (near, middle) = (far * 16.0 / 7.0, far * 7.0 / 4.0);
    let slopes = [
        bulges[1] * near - bulges[2] * far,
        (bulges[2] - bulges[0]) * middle,
        bulges[0] * far - bulges[1] * near,
    ];
    for k in 0..3 {
        for depth in [0.5 - 0.5 / 3f64.sqrt(), 0.5 + 0.5 / 3f64.sqrt()] {
            let weight = bulges[k].perp_dot(chord + slopes[k] * depth) * weights[k] / 2.0;
            add(a.uv + chord * shares[k] + bulges[k] * depth, weight);
        }
    }
}
