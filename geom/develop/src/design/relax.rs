//! Making a trimmed face more developable: Wang, Wang and Yuen, "On increasing the developability of a trimmed NURBS
//! surface", 2004.

use std::f64::consts::PI;
use std::sync::Arc;

use glam::{DVec2, DVec3};
use planish_edit::{Reshaped, reshape};
use planish_kernel::polygon::sides;
use planish_kernel::search::greatest;
use planish_kernel::{NurbsError, NurbsSurface, Surface, angle_between};
use planish_model::{FaceRef, Model, Progress, Shape};

use super::objective::{self, Derivatives, Problem, Span, gaussian};
use super::pins;
use crate::Error;
use crate::error::require_positive;
use crate::numeric::is_within;
use crate::region::{Region, Subject};
use crate::results::face_name;

/// Knots are added until this many control points are free, or the net has the second number.
const ENOUGH_POINTS: [usize; 2] = [36, 1200];

/// The most free control points. Their equations take about a second a step.
const MOST_FREE: usize = 6000;

/// How a face is made more developable.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct RelaxOptions {
    /// The movement that weighs as much as a quarter of the first ∫K²; without it, a hundredth of the face's size.
    /// It is a penalty, not a bound.
    pub distance_mm: Option<f64>,
    /// Whether the tangent planes along the boundary are kept, as well as the boundary.
    pub keep_tangency: bool,
    /// Whether the degree is raised to 3, and knots are added where few control points are free.
    pub refine: bool,
    /// The share of the objective at which the work stops.
    pub stop_share: f64,
}

impl Default for RelaxOptions {
    fn default() -> Self {
        Self { distance_mm: None, keep_tangency: false, refine: true, stop_share: 0.1 }
    }
}

/// A face that has been made more developable. Each pair is before and after.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Relaxed {
    /// The model with the new face, in every copy of its body.
    pub model: Model,
    /// ∫|K| dA, in steradians.
    pub total_curvature: [f64; 2],
    /// The greatest |K|, in 1/mm². It may rise in places.
    pub greatest_curvature: [f64; 2],
    /// Wang's score, with the square root of the face's area as the unit of length.
    pub score: [f64; 2],
    /// The objective.
    pub objective: [f64; 2],
    /// The scale of movement that was used.
    pub distance_mm: f64,
    /// The greatest movement of the surface.
    pub moved_mm: f64,
    /// The greatest movement of its boundary, which is only rounding.
    pub boundary_moved_mm: f64,
    /// The greatest turn of the tangent plane along the boundary.
    pub boundary_turned_rad: f64,
    /// The control points in u and in v.
    pub net: [usize; 2],
    /// How many of them were free.
    pub free_points: usize,
    /// The steps that were taken.
    pub steps: usize,
    /// False if the steps ran out, or their equations had no solution. The figures are those of the face as it is.
    pub converged: bool,
    /// Why the face's outline, which decides the points that may move, is only approximate.
    pub problems: Vec<planish_model::Problem>,
}

/// The same surface, clamped, and if allowed with enough free control points; and which are pinned.
fn prepared(
    surface: &NurbsSurface,
    loops: &[Vec<DVec2>],
    options: &RelaxOptions,
) -> Result<(NurbsSurface, Vec<bool>), NurbsError> {
    let mut surface = surface.clone();
    for axis in 0..2 {
        let (min, max) = surface.knots()[axis].range();
        surface = surface.on_knots(axis, surface.knots()[axis].between(min, max)?)?;
        while options.refine && surface.knots()[axis].degree() < 3 {
            surface = surface.on_knots(axis, surface.knots()[axis].raised()?)?;
        }
    }
    loop {
        let pinned = pins::pinned(&surface, loops, options.keep_tangency);
        let [u, v] = surface.knots();
        let place = |index: usize| {
            DVec2::new(u.greville(index / v.point_count()), v.greville(index % v.point_count()))
        };
        let free =
            (0..pinned.len()).filter(|&index| !pinned[index] && is_within(loops, place(index))).count();
        if !options.refine || free >= ENOUGH_POINTS[0] || pinned.len() >= ENOUGH_POINTS[1] {
            return Ok((surface, pinned));
        }
        let counts = surface.knots().each_ref().map(|knots| knots.point_count());
        for axis in (0..2).filter(|&axis| counts[axis] < 2 * counts[1 - axis]) {
            surface = surface.on_knots(axis, surface.knots()[axis].halved())?;
        }
    }
}

/// Moves the control points of a NURBS face that do not act on its boundary, so that it has less Gaussian curvature.
pub fn make_more_developable(
    model: &Model,
    face: FaceRef,
    options: &RelaxOptions,
    progress: &Progress,
) -> Result<Relaxed, Error> {
    let subject = Subject::list(model, &[face])?.swap_remove(0);
    let unsuited = |reason: &str| Error::Unsuited(format!("{} {reason}", face_name(face, subject.id)));
    let (size, scale) = (subject.rough_size(), subject.placement.matrix3.determinant().abs().cbrt());
    let distance_mm = options.distance_mm.unwrap_or(size / 100.0);
    require_positive(distance_mm, "the distance must be a positive length")?;
    let region = Region::new(&subject, size / 20_000.0, 0.15, progress).map_err(|fault| {
        fault.refusal(&subject).map_or_else(|cancelled| cancelled, |refusal| unsuited(&refusal.reason))
    })?;
    if crate::form::Form::of(&region).kind.is_some() {
        return Err(unsuited("is developable already"));
    }
    let Surface::Nurbs(original) = &*region.chart.surface else {
        return Err(unsuited(
            "is not a NURBS face, so it has no control points to move; an approximation by strips suits it",
        ));
    };
    let loops = pins::loops(&region);
    let (surface, pinned) = prepared(original, &loops, options)
        .map_err(|error| unsuited(&format!("cannot be refined: {error}")))?;
    let (mut points, weights): (Vec<DVec3>, Vec<f64>) = surface.control_points().unzip();
    let (places, [u, v], whole) =
        (pins::probes(&surface, &loops), surface.knots(), Surface::Nurbs(surface.clone()));

    // A point that is not pinned acts either within the face alone, or not in it at all.
    let (mut numbers, mut free) = (vec![None; points.len()], 0);
    for &(uv, _) in places.iter().map(|span| &span[0]) {
        let (in_u, in_v) = (u.basis_at(uv.x), v.basis_at(uv.y));
        for index in in_u.terms(0).flat_map(|(i, _)| in_v.terms(0).map(move |(j, _)| i * v.point_count() + j))
        {
            if !pinned[index] && numbers[index].is_none() {
                (numbers[index], free) = (Some(free), free + 1);
            }
        }
    }
    if free == 0 {
        return Err(unsuited("has no control point that can move without moving its boundary"));
    }
    if free > MOST_FREE {
        return Err(unsuited(&format!("has {free} free control points, and the most is {MOST_FREE}")));
    }
    let spans = places.iter().map(|span| Span::new(&surface, &whole, &weights, &numbers, span)).collect();
    let problem = Problem::new(spans, distance_mm / scale);
    if !problem.first_curvature.is_normal() {
        return Err(unsuited("has no curvature that its control points could remove"));
    }
    let minimum = problem.solve(free, options.stop_share, progress)?;
    let moves = objective::moves(&minimum.unknowns);
    let still = vec![DVec3::ZERO; free];

    for (point, number) in points.iter_mut().zip(&numbers) {
        *point += number.map_or(DVec3::ZERO, |free| moves[free]);
    }
    let changed = NurbsSurface::new(u.clone(), v.clone(), &points, Some(&weights))
        .map_err(|error| unsuited(&error.to_string()))?;
    let changed = Arc::new(Surface::Nurbs(changed));
    let rim = loops.iter().flat_map(|ring| sides(ring)).map(|(from, to)| {
        [&whole, &*changed]
            .map(|version| version.point_and_normal(pins::wrapped(&surface, from.midpoint(to))))
    });
    let (moved, turned): (Vec<f64>, Vec<f64>) =
        rim.map(|[old, new]| (old.0.distance(new.0), angle_between(old.1, new.1))).unzip();
    let mut reshaped = Reshaped::new(&subject.shape);
    if let Shape::Brep(brep) = reshaped.shape_mut() {
        brep.faces[face.face].surface = changed;
    }

    let parameters = crate::loops::area(&loops).abs();
    let sum = |moves: &[DVec3], of: &dyn Fn(f64, f64) -> f64| {
        let area = |now: Derivatives| now[1].cross(now[2]).length() * parameters;
        problem.samples(moves).map(|(probe, now)| probe.weight * of(gaussian(&now).0, area(now))).sum::<f64>()
    };
    let (both, area) = ([&still[..], &moves[..]], sum(&still, &|_, area| area));
    Ok(Relaxed {
        model: reshape(model, vec![reshaped]),
        total_curvature: both.map(|moves| sum(moves, &|curvature, area| curvature.abs() * area)),
        greatest_curvature: both.map(|moves| {
            greatest(problem.samples(moves).map(|sample| gaussian(&sample.1).0.abs())) / (scale * scale)
        }),
        score: both.map(|moves| sum(moves, &|curvature, _| 1.0 / (1.0 + (PI * curvature * area).powi(2)))),
        objective: both.map(|moves| problem.objective(moves)),
        distance_mm,
        moved_mm: scale
            * greatest(problem.samples(&moves).map(|(probe, now)| now[0].distance(probe.start[0]))),
        boundary_moved_mm: scale * greatest(moved),
        boundary_turned_rad: greatest(turned),
        net: [u.point_count(), v.point_count()],
        free_points: free,
        steps: minimum.steps,
        converged: minimum.converged,
        problems: region.problems(),
    })
}
