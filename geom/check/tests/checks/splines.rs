//! The make-up of curves and surfaces.

use planish_check::Code::*;
use planish_kernel::{Segment, Span};

use crate::*;

const BEZIER: [f64; 8] = [0.0, 0.0, 0.0, 0.0, 1.0, 1.0, 1.0, 1.0];

/// A defect of a curve, and the same in a wall drawn from it.
#[track_caller]
fn in_both(codes: [Code; 2], sizes: [f64; 2], profile: impl Fn(f64) -> NurbsCurve) -> [Finding; 2] {
    [
        defect(codes[0], sizes, |size| wire(Curve::Nurbs(profile(size)))),
        defect(codes[1], sizes, |size| wall(&profile(size))),
    ]
}

fn patch(net: [[f64; 2]; 4]) -> Brep {
    let knots = || Knots::new(1, vec![0.0, 0.0, 1.0, 1.0]).unwrap();
    bare(Surface::Nurbs(NurbsSurface::new(knots(), knots(), &flat(&net), None).unwrap()))
}

#[test]
fn tiny_spans_and_close_knots() {
    in_both([TinySpan, NarrowPatch], [0.002, 0.1], parabola)
        .iter()
        .for_each(|found| assert_measures(found, 0.002 * 2f64.sqrt()));
    let hurried = |step: f64| {
        spline(1, &[0.0, 0.0, 0.5, 0.5 + step, 1.0, 1.0], &[[0.0, 0.0], [3.0, 0.0], [6.0, 0.0], [9.0, 0.0]])
    };
    in_both([CurveKnots, SurfaceKnots], [2e-7, 0.1], hurried)
        .iter()
        .for_each(|found| assert_measures(found, 2e-5));
}

#[test]
fn kinks_and_high_degrees() {
    let bent = |degrees: f64| {
        let beyond = |x: f64| [4.0 + x, x * degrees.to_radians().tan()];
        spline(
            2,
            &[0.0, 0.0, 0.0, 1.0, 1.0, 2.0, 2.0, 2.0],
            &[[0.0, 0.0], [2.0, 0.0], beyond(0.0), beyond(2.0), beyond(4.0)],
        )
    };
    in_both([CurveKink, SurfaceKink], [10.0, 2.0], bent)
        .iter()
        .for_each(|found| assert_measures(found, 10.0));
    let of_degree = |degree: f64| {
        let count = degree as usize + 1;
        spline(
            count - 1,
            &[vec![0.0; count], vec![1.0; count]].concat(),
            &Vec::from_iter((0..count).map(|i| [i as f64, (i % 2) as f64])),
        )
    };
    in_both([CurveDegree, SurfaceDegree], [12.0, 9.0], of_degree)
        .iter()
        .for_each(|found| assert_measures(found, 12.0));
}

#[test]
fn a_curve_or_a_surface_that_loops() {
    let curl = |reach: f64| spline(3, &BEZIER, &[[-5.0, 0.0], [reach, 20.0], [-reach, 20.0], [5.0, 0.0]]);
    assert!(
        in_both([CurveCrossing, SurfaceCrossing], [20.0, -3.0], curl).iter().all(|found| found
            .at
            .unwrap()
            .x
            .abs()
            < 1e-3)
    );
}

#[test]
fn a_surface_that_turns_back() {
    let shuttle = |reach: f64| {
        wall(&spline(2, &[0.0, 0.0, 0.0, 1.0, 1.0, 1.0], &[[0.0, 0.0], [reach, 0.0], [5.0, 0.0]]))
    };
    assert!((defect(Fold, [15.0, 2.0], shuttle).at.unwrap().x - 9.0).abs() < 1e-6);
}

#[test]
fn collapsed_sides_and_flat_corners() {
    defect(CollapsedSide, [0.0, 4.0], |width| patch([[0.0, 0.0], [0.0, width], [10.0, 0.0], [10.0, 10.0]]));
    assert_measures(
        &defect(DegenerateCorner, [0.05, 5.0], |y| patch([[0.0, -y], [-5.0, 0.0], [5.0, 0.0], [0.0, 10.0]])),
        2.0 * 0.01f64.atan().to_degrees(),
    );
}

#[test]
fn segments_that_do_not_meet() {
    let broken = |gap: f64| {
        let line = |origin: DVec3| Segment {
            curve: Curve::Line { origin, direction: DVec3::X }.into(),
            span: Span { start: 0.0, end: 5.0 },
        };
        wire(Curve::Chain(vec![line(DVec3::ZERO), line(dvec3(5.0, gap, 0.0))].into()))
    };
    assert_measures(&defect(CurveGap, [0.2, 0.002], broken), 0.2);
}
