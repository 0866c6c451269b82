//! Seeded faces with random seams, poles, poses, senses and scales.

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use fastrand::Rng;
use glam::{DAffine3, DQuat, DVec2, DVec3, dvec2};
use planish_kernel::{Curve, Frame, NurbsSurface, Surface};
use planish_model::{Brep, BrepBuilder, ShellKind};

use crate::checks::*;
use crate::shapes::*;

/// Runs each seed, and names the one that fails. `PLANISH_SEEDS` asks for more of them.
fn for_seeds(count: u64, test: impl Fn(&mut Rng)) {
    let count = std::env::var("PLANISH_SEEDS").map_or(count, |text| text.parse().unwrap());
    let failed = (0..count).filter(|&seed| {
        std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| test(&mut Rng::with_seed(seed)))).is_err()
    });
    assert_eq!(failed.collect::<Vec<_>>(), [0u64; 0], "seeds that fail");
}

fn between(rng: &mut Rng, low: f64, high: f64) -> f64 {
    low + (high - low) * rng.f64()
}

fn direction(rng: &mut Rng) -> DVec3 {
    sphere(1.0).point(dvec2(between(rng, 0.0, TAU), between(rng, -1.0, 1.0).asin()))
}

/// A frame up to a hundred sizes from the origin, and a size from 0.01 mm to 30 m.
fn pose(rng: &mut Rng) -> (Frame, f64) {
    let size = 10f64.powf(between(rng, -2.0, 4.5));
    (
        Frame::new(
            direction(rng) * size * between(rng, 0.0, 100.0),
            Some(direction(rng)),
            Some(direction(rng)),
        ),
        size,
    )
}

fn moved(surface: &Surface, by: DAffine3) -> Arc<Surface> {
    let Surface::Nurbs(nurbs) = surface else { panic!("not a spline") };
    let (points, weights): (Vec<DVec3>, Vec<f64>) =
        nurbs.control_points().map(|(p, w)| (by.transform_point3(p), w)).unzip();
    let [u, v] = nurbs.knots().clone();
    Surface::Nurbs(NurbsSurface::new(u, v, &points, Some(&weights)).unwrap()).into()
}

/// Says the same thing with other flags: loops listed backwards or from another edge, edges turned.
fn restate(brep: &mut Brep, rng: &mut Rng) {
    let turned: Vec<bool> = brep.edges.iter().map(|_| rng.bool()).collect();
    for (edge, _) in brep.edges.iter_mut().zip(&turned).filter(|(_, turned)| **turned) {
        edge.vertices.reverse();
        edge.same_sense ^= true;
    }
    for face in &mut brep.faces {
        rng.shuffle(&mut face.loops);
        for bound in &mut face.loops {
            bound.coedges.iter_mut().for_each(|coedge| coedge.forward ^= turned[coedge.edge as usize]);
            let start = rng.usize(..bound.coedges.len());
            bound.coedges.rotate_left(start);
            if rng.bool() {
                (bound.coedges, bound.reversed) = (reversed(&bound.coedges), !bound.reversed);
            }
        }
    }
}

#[test]
fn bands_with_holes_have_their_area() {
    for_seeds(40, |rng| {
        let (frame, size) = pose(rng);
        let (surface, period): (Arc<Surface>, f64) = match rng.u8(..5) {
            0 => (Surface::Cylinder { frame, radius: size }.into(), TAU),
            1 => (Surface::Cone { frame, radius: size, half_angle: between(rng, -0.7, 1.2) }.into(), TAU),
            2 => (Surface::Sphere { frame, radius: size }.into(), TAU),
            3 => (Surface::Torus { frame, major: size, minor: size * between(rng, 0.2, 1.6) }.into(), TAU),
            _ => {
                let vase = spun(
                    bezier(2),
                    &[[size, 0.0, 1.0], [size * between(rng, 0.2, 2.0), size, 1.5], [size, 2.0 * size, 1.0]],
                );
                (moved(&vase, frame.to_affine()), 4.0)
            }
        };
        let height =
            if matches!(*surface, Surface::Cylinder { .. } | Surface::Cone { .. }) { size } else { 1.0 };
        let at = |u: f64, v: f64| dvec2(u * period, v * height);
        let mut wanted = 4.0 * patch_area(&surface, at(0.0, 0.0), at(0.25, 1.0));
        let mut brep = sheet(surface, |b, surface| {
            let (low, high) = (rng.f64(), rng.f64());
            let mut loops = vec![path(b, surface, &[at(low, 0.0), at(low + 0.4, 0.0), at(low + 1.0, 0.0)])];
            loops.push(path(b, surface, &[at(high, 1.0), at(high - 0.7, 1.0), at(high - 1.0, 1.0)]));
            for row in (0..4).filter(|_| rng.bool()).collect::<Vec<i32>>() {
                let (start, quarters) = (rng.f64(), rng.u8(1..4));
                let (min, max) = (
                    at(start, 0.05 + 0.24 * f64::from(row)),
                    at(start + 0.25 * f64::from(quarters), 0.2 + 0.24 * f64::from(row)),
                );
                wanted -=
                    f64::from(quarters) * patch_area(surface, dvec2(0.0, min.y), dvec2(period / 4.0, max.y));
                loops.push(reversed(&path(b, surface, &rectangle(min, max))));
            }
            loops
        });
        if rng.bool() {
            brep.faces[0].same_sense = false;
            brep.faces[0].loops.iter_mut().for_each(|bound| bound.reversed = true);
        }
        restate(&mut brep, rng);
        assert_sheet(&brep, size * between(rng, 0.001, 0.01), wanted);
    });
}

#[test]
fn a_ball_cut_anywhere_stays_closed() {
    for_seeds(40, |rng| {
        let (frame, radius) = pose(rng);
        let surface = if rng.bool() {
            Surface::Sphere { frame, radius }.into()
        } else {
            moved(&spline_ball(radius), frame.to_affine())
        };
        let axis = direction(rng);
        // Every third cut runs through a pole.
        let level =
            if rng.u8(..3) == 0 { axis.dot(frame.z).clamp(-0.95, 0.95) } else { between(rng, -0.95, 0.95) };
        let centre = frame.origin + axis * level * radius;
        let rim_radius = radius * (1.0 - level * level).sqrt();
        let circle = Arc::new(Curve::Circle {
            frame: Frame::new(centre, Some(axis), Some(direction(rng))),
            radius: rim_radius,
        });
        let (first, second) = (circle.point(between(rng, 0.0, 3.0)), circle.point(between(rng, 3.2, 6.0)));

        let mut builder = BrepBuilder::default();
        let stops = if rng.bool() { vec![(first, first)] } else { vec![(first, second), (second, first)] };
        let rim: Vec<_> =
            stops.into_iter().map(|(from, to)| builder.edge(circle.clone(), from, to)).collect();
        builder.flat_face(centre, -axis, vec![reversed(&rim)]);
        builder.face(surface, true, vec![rim]);
        let mut brep = builder.finish(ShellKind::Outer);
        restate(&mut brep, rng);

        let (height, tolerance) = (radius * (1.0 - level), radius * between(rng, 0.0003, 0.002));
        let area = PI * (2.0 * radius * height + rim_radius * rim_radius);
        let mesh = assert_solid(&brep, tolerance, area, PI * height * height * (radius - height / 3.0));
        let turn = DQuat::from_rotation_arc(DVec3::Z, axis);
        assert_within(&mesh, tolerance, |s, t| {
            frame.origin
                + turn * sphere(radius).point(dvec2(6.1 * s, (level + (1.0 - level) * t).min(1.0).asin()))
        });
    });
}

#[test]
fn rough_splines_keep_the_tolerance() {
    for_seeds(15, |rng| {
        let (frame, size) = pose(rng);
        let (degree, count) = (rng.usize(2..6), rng.usize(6..9));
        let mut knots = || {
            let mut inner: Vec<f64> = (0..count - degree - 1).map(|_| rng.f64()).collect();
            inner.sort_by(f64::total_cmp);
            planish_kernel::Knots::new(degree, [vec![0.0; degree + 1], inner, vec![1.0; degree + 1]].concat())
                .unwrap()
        };
        let (u, v) = (knots(), knots());
        let lift = |k: usize| {
            frame.point(dvec2((k / count) as f64, (k % count) as f64).extend(between(rng, 0.0, 1.5)) * size)
        };
        let points: Vec<DVec3> = (0..count * count).map(lift).collect();
        let weights: Vec<f64> = points.iter().map(|_| between(rng, 0.7, 1.4)).collect();
        let surface: Arc<Surface> =
            Surface::Nurbs(NurbsSurface::new(u, v, &points, Some(&weights)).unwrap()).into();
        let corners = [DVec2::ZERO, DVec2::X, DVec2::ONE, DVec2::Y]
            .map(|corner| corner.lerp(DVec2::splat(0.5), between(rng, 0.0, 0.5)));
        let brep = sheet(surface.clone(), |b, surface| {
            vec![path(b, surface, &[&corners[..], &corners[..1]].concat())]
        });
        let tolerance = size * between(rng, 0.003, 0.03);
        let mesh = mesh(&brep, tolerance);
        assert_eq!(mesh.problems, []);
        assert_within(&mesh, tolerance, |s, t| {
            surface.point(corners[0].lerp(corners[1], s).lerp(corners[3].lerp(corners[2], s), t))
        });
    });
}
