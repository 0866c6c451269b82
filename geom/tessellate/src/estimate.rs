//! Refusing a mesh that would pass a limit, before it is made.
//!
//! A glance at the sizes of the curves and surfaces clears nearly every job. For the others a coarse mesh is made,
//! and the steps that the target asks for are summed over it. That sum tends to fall short, so what it lets
//! through is still counted as it is made.

use std::f64::consts::PI;

use glam::{DVec2, DVec3};
use planish_kernel::{Bounds, Curve, Surface};
use planish_model::{Brep, FaceMesh, Progress, Shape, SourceId};
use rayon::prelude::*;

use crate::body::BodyMesher;
use crate::extent::rough_brep_bounds;
use crate::march::MAX_STEPS;
use crate::options::{Error, Job, Method, Target};
use crate::refine::MAX_POINTS;

/// A limit as low as this is reached by counting as soon as an estimate would be ready.
const LEAST_LIMIT: usize = 100_000;
/// The glance knows nothing of trims, and may miss a face's or an edge's need by this factor.
const GLANCE_MARGIN: f64 = 8.0;
/// The coarse mesh's tolerance, as a share of its body's diagonal, and its angle.
const COARSE_SHARE: f64 = 1.0 / 300.0;
const COARSE_ANGLE_RAD: f64 = 0.5;
/// A face so many times as large as all its body's edges is a damaged record. It fails alone, when it is meshed.
const ABSURD: f64 = 1e6;
/// Advice aims at this share of a limit, since the estimate may be short.
const ADVISED_SHARE: f64 = 0.4;
/// A step of length `s` along a curvature `k` misses by `s² k / 8`. It may use 0.45 of the tolerance along each
/// parameter of a face, and about 0.75 of it along an edge.
const FACE_SAG: f64 = 8.0 * 0.45;
const EDGE_SAG: f64 = 8.0 * 0.75;

/// Fails if the shapes, each at its scale, would pass the limit on all triangles, on a face's or on an edge's.
pub(crate) fn check_size(
    shapes: &[(&Shape, f64)],
    target: &Target,
    limit: usize,
    progress: &Progress,
) -> Result<(), Error> {
    let bodies = Vec::from_iter(shapes.iter().filter_map(|&(shape, scale)| Some((shape.brep()?, scale))));
    if limit < LEAST_LIMIT || is_plainly_within(&bodies, target, limit) {
        return Ok(());
    }
    let survey = |&(brep, scale): &(&Brep, f64)| {
        progress.check()?;
        Survey::new(brep, scale, limit)
    };
    let surveys = bodies.par_iter().with_max_len(1).map(survey).collect::<Result<Vec<_>, Error>>()?;
    let Some(Excess { subject, noun, estimate, limit: passed }) = excess(&surveys, target, limit, 1.0) else {
        return Ok(());
    };
    let message = format!(
        "{subject} would need about {} {noun}, and the limit is {}; {}",
        roughly(estimate),
        roughly(passed as f64),
        advice(&surveys, target, limit)
    );
    Err(Error::over_limit(estimate, passed, message))
}

/// The glance. It counts each curve as half a turn and each surface as whole.
fn is_plainly_within(bodies: &[(&Brep, f64)], target: &Target, limit: usize) -> bool {
    if target.edge.is_finite() {
        return false;
    }
    let by_angle = PI / target.angle;
    let mut total = 0.0;
    for &(brep, scale) in bodies {
        let tolerance = target.tolerance / scale;
        let body_size = Bounds::of(brep.vertices.iter().map(|vertex| vertex.point)).diagonal();
        for radius in brep.edges.iter().filter_map(|edge| curve_radius(&edge.curve, body_size)) {
            let points = by_angle.max(PI * (radius / (EDGE_SAG * tolerance)).sqrt());
            if points * GLANCE_MARGIN > MAX_STEPS as f64 {
                return false;
            }
            total += 2.0 * points;
        }
        for radius in brep.faces.iter().filter_map(|face| surface_radius(&face.surface, body_size)) {
            let triangles = 2.0 * (by_angle * by_angle).max(4.0 * PI * radius / (FACE_SAG * tolerance));
            if triangles * GLANCE_MARGIN > 2.0 * MAX_POINTS as f64 {
                return false;
            }
            total += triangles;
        }
    }
    total < limit as f64
}

/// The radius of a circle that needs about as many points; none for a line.
fn curve_radius(curve: &Curve, body_size: f64) -> Option<f64> {
    Some(match curve {
        Curve::Line { .. } => return None,
        Curve::Circle { radius, .. } => radius.abs(),
        Curve::Ellipse { semi_axes, .. } => semi_axes.abs().max_element(),
        Curve::Nurbs(nurbs) => Bounds::of(nurbs.control_points().map(|(point, _)| point)).diagonal(),
        _ => match curve.range() {
            range if range.is_finite() => {
                curve.point(range.min).distance(curve.point(range.min.midpoint(range.max))).max(body_size)
            }
            _ => body_size,
        },
    })
}

/// The radius of a ball that needs about as many triangles; none for a surface that needs no points inside.
fn surface_radius(surface: &Surface, body_size: f64) -> Option<f64> {
    Some(match surface {
        Surface::Plane { .. }
        | Surface::Cylinder { .. }
        | Surface::Cone { .. }
        | Surface::Extrusion { .. } => return None,
        Surface::Sphere { radius, .. } => radius.abs(),
        Surface::Torus { major, minor, .. } => 2.0 * (major.abs().max(minor.abs()) * minor.abs()).sqrt(),
        Surface::Nurbs(nurbs) => {
            // A ball takes 45 control points. More of them may wind more often within the same box.
            let size = Bounds::of(nurbs.control_points().map(|(point, _)| point)).diagonal();
            size / 4.0 * (nurbs.control_points().len() as f64 / 45.0).sqrt()
        }
        Surface::Revolution { profile, frame } => {
            let arm = profile.point(profile.project(frame.origin)).distance(frame.origin);
            curve_radius(profile, body_size)?.max(arm)
        }
        Surface::Offset { basis, distance } => surface_radius(basis, body_size)? + distance.abs(),
    })
}

/// What the coarse mesh found of one body, in the model's millimetres.
struct Survey {
    faces: Vec<(SourceId, Vec<Cell>)>,
    edges: Vec<(SourceId, Vec<Chord>)>,
}

/// One coarse triangle, and how the surface bends at its middle.
struct Cell {
    area: f64,
    /// The sizes of the normal curvatures along u and v.
    bends: [f64; 2],
    twist: f64,
}

/// One coarse segment of an edge.
struct Chord {
    length: f64,
    /// How far the curve is from it.
    sag: f64,
}

impl Survey {
    fn new(brep: &Brep, scale: f64, limit: usize) -> Result<Self, Error> {
        let tolerance = Some(COARSE_SHARE * rough_brep_bounds(brep).diagonal()).filter(|mm| mm.is_normal());
        let target = Target::adaptive(tolerance.unwrap_or(1.0), COARSE_ANGLE_RAD);
        let idle = Progress::default();
        let coarse = BodyMesher::uniform(brep, &target, &Job::with_limit(limit, &idle))?;

        let edge_points = coarse.samples.iter().flat_map(|samples| &samples.points);
        let edges_size = Bounds::of(edge_points.copied()).diagonal();
        let is_sound = |mesh: &FaceMesh| {
            edges_size == 0.0 || Bounds::of(mesh.positions.iter().copied()).diagonal() < ABSURD * edges_size
        };
        let sound = (brep.faces.iter().zip(&coarse.faces)).filter(|(_, meshed)| is_sound(&meshed.mesh));
        let faces = sound.map(|(face, meshed)| {
            let cell = |triangle: &[u32; 3]| Cell::new(&face.surface, &meshed.mesh, *triangle, scale);
            (face.id, meshed.mesh.triangles.iter().map(cell).collect())
        });
        let edges = brep.edges.iter().zip(&coarse.samples).map(|(edge, samples)| {
            // Rounding puts a straight edge off its chord by more than an absurd tolerance.
            let is_straight = edge.curve.degree() == 1;
            let chords = samples.spots(&edge.curve).map(|spot| Chord {
                length: scale * spot.corners[0].distance(spot.corners[1]),
                sag: if is_straight { 0.0 } else { scale * spot.error },
            });
            (edge.id, chords.filter(|chord| chord.length.is_normal() && chord.sag.is_finite()).collect())
        });
        Ok(Self { faces: faces.collect(), edges: edges.collect() })
    }
}

impl Cell {
    fn new(surface: &Surface, mesh: &FaceMesh, triangle: [u32; 3], scale: f64) -> Self {
        let [a, b, c]: [DVec3; 3] = triangle.map(|corner| mesh.positions[corner as usize]);
        let area = (b - a).cross(c - a).length() / 2.0;
        let [along_u, along_v, twist] = match surface {
            _ if mesh.parameters.is_empty() || surface_radius(surface, 0.0).is_none() => [0.0; 3],
            Surface::Sphere { radius, .. } => [radius.abs().recip(), radius.abs().recip(), 0.0],
            _ => {
                let middle =
                    triangle.iter().map(|&corner| mesh.parameters[corner as usize]).sum::<DVec2>() / 3.0;
                let jet = surface.jet(middle);
                let normal = jet.du.cross(jet.dv).normalize_or_zero();
                let (speed_u, speed_v) = (jet.du.length(), jet.dv.length());
                [jet.duu / (speed_u * speed_u), jet.dvv / (speed_v * speed_v), jet.duv / (speed_u * speed_v)]
                    .map(|bend| Some(bend.dot(normal).abs()).filter(|bend| bend.is_finite()).unwrap_or(0.0))
            }
        };
        // No coarse triangle turns by a radian both ways. Where the middle says so, it is at a flaw of the surface.
        let damping = (area * (along_u * along_v).max(twist * twist)).sqrt().max(1.0) * scale;
        let bends = [along_u / damping, along_v / damping];
        Self { area: area * scale * scale, bends, twist: twist / damping }
    }

    fn triangles(&self, target: &Target) -> f64 {
        let steps_per_mm = self.bends.map(|bend| {
            let for_tolerance = (bend / (FACE_SAG * target.tolerance)).sqrt();
            for_tolerance.max(bend / target.angle).max(target.edge.recip())
        });
        let cells_per_mm2 =
            (steps_per_mm[0] * steps_per_mm[1]).max(self.twist / (FACE_SAG * target.tolerance));
        let equilateral = match target.method {
            Method::Isotropic => 4.0 / 3f64.sqrt() / (target.edge * target.edge),
            _ => 0.0,
        };
        if self.area > 0.0 { self.area * equilateral.max(2.0 * cells_per_mm2) } else { 0.0 }
    }
}

impl Chord {
    fn points(&self, target: &Target) -> f64 {
        let turn = 8.0 * self.sag / self.length;
        let for_tolerance = (8.0 * self.sag / (EDGE_SAG * target.tolerance)).sqrt();
        for_tolerance.max(turn / target.angle).max(self.length / target.edge)
    }
}

/// A limit that would be passed.
struct Excess {
    subject: String,
    noun: &'static str,
    estimate: f64,
    limit: usize,
}

/// The first limit of which the target would use more than `share`: on the whole, on a face, or on an edge.
fn excess(surveys: &[Survey], target: &Target, limit: usize, share: f64) -> Option<Excess> {
    /// The sum of the needs, and the greatest with its id.
    fn tally(needs: impl Iterator<Item = (f64, SourceId)>) -> (f64, (f64, SourceId)) {
        needs.fold(Default::default(), |(sum, most), need| {
            (sum + need.0, if need.0 > most.0 { need } else { most })
        })
    }
    let faces = surveys.iter().flat_map(|survey| &survey.faces);
    let (inside, face) =
        tally(faces.map(|(id, cells)| (cells.iter().map(|cell| cell.triangles(target)).sum(), *id)));
    let edges = surveys.iter().flat_map(|survey| &survey.edges);
    let (on_edges, edge) =
        tally(edges.map(|(id, chords)| (chords.iter().map(|chord| chord.points(target)).sum(), *id)));

    let named =
        |noun: &str, id: SourceId| id.get().map_or(format!("one {noun}"), |id| format!("{noun} #{id}"));
    [
        Excess { subject: "the mesh".into(), noun: "triangles", estimate: inside + 2.0 * on_edges, limit },
        Excess { subject: named("face", face.1), noun: "triangles", estimate: face.0, limit: 2 * MAX_POINTS },
        Excess { subject: named("edge", edge.1), noun: "points", estimate: edge.0, limit: MAX_STEPS },
    ]
    .into_iter()
    .find(|excess| excess.estimate > share * excess.limit as f64)
}

/// Names each option that is too fine by itself, with a round value that would do.
fn advice(surveys: &[Survey], target: &Target, limit: usize) -> String {
    let loose = Target { method: target.method, ..Target::adaptive(f64::INFINITY, f64::INFINITY) };
    // The least of 1, 2, 5, 10 and so on that fits, in the option's own unit, if `now` does not.
    let least = |now: f64, with: &dyn Fn(f64) -> Target| {
        let fits = |value: f64| excess(surveys, &with(value), limit, ADVISED_SHARE).is_none();
        let round = Vec::from_iter((-12..=12).flat_map(|power| [1, 2, 5].map(|digit| (digit, power))));
        let value = |&(digit, power): &(i32, i32)| match power {
            ..0 => f64::from(digit) / 10f64.powi(-power),
            _ => f64::from(digit) * 10f64.powi(power),
        };
        round.get(round.partition_point(|number| !fits(value(number)))).map(value).filter(|_| !fits(now))
    };
    let remedies = [
        least(target.edge, &|edge| Target { edge, ..loose.clone() })
            .map(|mm| format!("an edge length of at least {mm} mm (--edge-length)")),
        least(target.tolerance, &|tolerance| Target { tolerance, ..loose.clone() })
            .map(|mm| format!("a tolerance of at least {mm} mm (--tolerance)")),
        least(target.angle.to_degrees(), &|degrees| Target { angle: degrees.to_radians(), ..loose.clone() })
            .map(|degrees| format!("an angle of at least {degrees}° (--angle)")),
    ];
    match Vec::from_iter(remedies.into_iter().flatten()) {
        remedies if remedies.is_empty() => "choose a larger tolerance (--tolerance)".into(),
        remedies => format!("choose {}", remedies.join(" and ")),
    }
}

/// A count of at least a thousand, to two digits.
fn roughly(count: f64) -> String {
    let two_digits = |value: f64| {
        let step = 10f64.powi(value.log10().floor() as i32);
        (value * 10.0 / step).round() * step / 10.0
    };
    match count {
        ..995e3 => format!("{},000", two_digits(count / 1e3).round()),
        ..995e6 => format!("{} million", two_digits((count / 1e6).max(1.0))),
        ..995e9 => format!("{} billion", two_digits((count / 1e9).max(1.0))),
        _ => format!("{:.1e}", count.min(f64::MAX)),
    }
}
