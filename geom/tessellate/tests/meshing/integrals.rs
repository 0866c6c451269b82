//! Areas of flat faces whose parameters run at uneven speeds.

use glam::{DVec3, dvec3};
use planish_kernel::{Curve, Frame, Knots, NurbsCurve, NurbsSurface, Surface};
use planish_model::{Brep, Progress, Shape};
use planish_tessellate::{Moments, integrate};

use crate::checks::*;
use crate::shapes::*;

fn moments(brep: Brep) -> (Moments, DVec3) {
    let integrals = integrate(&Shape::Brep(brep), &Progress::default()).unwrap();
    assert_eq!(integrals.mesh.problems, []);
    (integrals.faces[0], integrals.origin + integrals.faces[0].area_moment / integrals.faces[0].area)
}

/// Clamped knots at the whole numbers, with each inner one so many times.
fn knots(degree: usize, spans: usize, repeats: usize) -> Knots {
    let times = |knot: usize| if knot.is_multiple_of(spans) { degree + 1 } else { repeats };
    Knots::new(degree, (0..=spans).flat_map(|knot| vec![knot as f64; times(knot)]).collect()).unwrap()
}

/// So many rising numbers from 0 to 1, with gaps that differ up to thirtyfold.
fn uneven(count: usize, random: &mut fastrand::Rng) -> Vec<f64> {
    let mut places = vec![0.0];
    (1..count).for_each(|k| places.push(places[k - 1] + 30f64.powf(random.f64())));
    places.iter().map(|place| place / places[count - 1]).collect()
}

#[test]
fn a_flat_spline_has_its_area_and_centre_whatever_its_speed() {
    let mut random = fastrand::Rng::with_seed(5);
    for (degree, spans, repeats) in [(1, 6, 1), (3, 4, 3), (3, 5, 1), (2, 7, 1), (9, 1, 1)] {
        let knots = knots(degree, spans, repeats);
        let [xs, ys] = [(); 2].map(|()| uneven(knots.point_count(), &mut random));
        let points =
            Vec::from_iter(xs.iter().flat_map(|x| ys.iter().map(move |y| dvec3(20.0 * x, 6.0 * y, 0.0))));
        let surface = Surface::Nurbs(NurbsSurface::new(knots.clone(), knots, &points, None).unwrap());

        let (whole, centre) = moments(sheet(surface.clone().into(), |_, _| vec![]));
        assert_near(whole.area, 120.0, 1e-6);
        assert!(centre.distance(dvec3(10.0, 3.0, 0.0)) < 1e-3, "{centre}");

        // Straight edges are crooked in the parameters.
        let corners = [dvec3(1.0, 1.0, 0.0), dvec3(19.0, 2.0, 0.0), dvec3(7.0, 5.0, 0.0)];
        let (trimmed, _) = moments(sheet(surface.into(), |builder, _| vec![builder.polygon(&corners)]));
        assert_near(trimmed.area, 33.0, 5e-5);
    }
}

#[test]
fn an_edge_whose_speed_jumps_bounds_its_area() {
    // The parabola y = x (4 - x) / 4 in pieces of unequal length, each of which takes one unit of parameter.
    let stops = [0.0, 0.01, 0.9, 0.93, 2.5, 2.51, 4.0];
    let at = |a: f64, b: f64| dvec3((a + b) / 2.0, (a + b) / 2.0 - a * b / 4.0, 0.0);
    let mut points =
        Vec::from_iter(stops.windows(2).flat_map(|pair| [at(pair[0], pair[0]), at(pair[0], pair[1])]));
    points.push(at(4.0, 4.0));
    let arch = Curve::Nurbs(NurbsCurve::new(knots(2, 6, 2), &points, None).unwrap());
    let brep = sheet(Surface::Plane { frame: Frame::WORLD }.into(), |builder, _| {
        let (from, to) = (DVec3::ZERO, DVec3::X * 4.0);
        vec![vec![builder.line(from, to), builder.edge(arch, from, to).reversed()]]
    });
    assert_near(moments(brep).0.area, 8.0 / 3.0, 2e-5);
}
