use std::f64::consts::FRAC_PI_2;

use glam::{DVec2, DVec3, dvec2, dvec3};
use planish_develop::papers::{Rail, RailPoint, adjust_rail};
use planish_develop::{
    Adjustment, RelaxOptions, Sample, StripOptions, SurveyOptions, design_strip, make_more_developable,
    survey,
};
use planish_kernel::{Knots, NurbsSurface, Projector, Surface};
use planish_model::{Model, Progress, Shape};

use crate::near;
use crate::shapes::*;

fn surface_of(model: &Model) -> &Surface {
    let Shape::Brep(brep) = &**model.shapes()[0] else { panic!() };
    &brep.faces[brep.faces.len() - 1].surface
}

#[test]
fn a_wavy_rail_on_a_cylinder_is_brought_down_to_the_flat_rails_twist() {
    let turn = |k: usize| FRAC_PI_2 * k as f64 / 32.0;
    let fixed: Vec<DVec3> = (0..33).map(|k| (DVec2::from_angle(turn(k)) * 2.0).extend(1.0)).collect();
    let start = |k: usize| 0.05 * (8.0 * turn(k)).sin();
    let host = |k: usize, offset: DVec2| DVec2::from_angle(turn(k) + offset.x).extend(start(k) + offset.y);
    let limits =
        |k: usize| RailPoint { min: dvec2(-0.02, -0.1 - start(k)), max: dvec2(0.02, 0.1 - start(k)) };
    let rail = Rail { points: (0..33).map(limits).collect(), host: &host };
    let [local, global] = [Adjustment::Local, Adjustment::Global].map(|adjustment| {
        let (points, twists) = adjust_rail(&fixed, &rail, adjustment, &Progress::default()).unwrap();
        assert!(twists[..twists.len() - 1].is_sorted_by(|a, b| a >= b), "{twists:?}");
        assert!(
            points
                .iter()
                .all(|point| point.z.abs() <= 0.1 + 1e-12 && (point.truncate().length() - 1.0).abs() < 1e-12)
        );
        assert!(twists[twists.len() - 1] < 0.5 * twists[0], "{twists:?}");
        twists[twists.len() - 1]
    });
    assert!(global <= local && global < 1.5 * 0.019337, "{local} {global}");
}

#[test]
fn a_strip_keeps_its_first_edge_and_moves_the_second_within_the_band_on_its_face() {
    let (model, mut options) = (Sample::Collar.model(), StripOptions::default());
    options.band_mm = Some(4.0);
    let edges = Sample::strip_edges(&model).unwrap();
    let strip = design_strip(&model, edges, &options, &Progress::default()).unwrap();
    assert!(strip.after.total < 0.3 * strip.before.total, "{:?} {:?}", strip.before, strip.after);
    assert!((0.1..=4.0).contains(&strip.moved_mm), "{}", strip.moved_mm);
    assert!(
        strip.rails[0]
            .iter()
            .all(|point| (point.truncate().length() - 50.0).abs() < 1e-4 && (point.z - 30.0).abs() < 1e-9)
    );
    let wall = Projector::new(surface_of(&model), &strip.rails[1], 1e-9);
    assert!(strip.rails[1][1..64].iter().all(|&point| wall.project(point, None).distance < 0.02));
    assert!(strip.pattern.pieces.len() == 1 && strip.pattern.strain().max() < 1e-9);
    assert_eq!(strip.model().shapes()[0].face_count(), 128);

    options.adjustment = Adjustment::None;
    let plain = design_strip(&model, edges, &options, &Progress::default()).unwrap();
    assert!(plain.moved_mm < 1e-9 && plain.after == strip.before);
    assert!(
        design_strip(&model, [edges[0]; 2], &options, &Progress::default())
            .unwrap_err()
            .to_string()
            .contains("coincide")
    );
}

#[test]
fn the_bump_of_a_bezier_patch_is_lowered_at_least_as_well_as_by_scaling() {
    let inner = |k: u32| f64::from((1..3).contains(&k));
    let points: Vec<DVec3> = (0..16)
        .map(|k| {
            dvec3(f64::from(k / 4) * 100.0 / 3.0, f64::from(k % 4) * 100.0 / 3.0, inner(k / 4) * inner(k % 4))
        })
        .collect();
    let knots = Knots::clamped(3, &[0.0, 1.0]).unwrap();
    let model = whole(Surface::Nurbs(NurbsSurface::new(knots.clone(), knots, &points, None).unwrap()));
    let mut options = RelaxOptions::default();
    (options.distance_mm, options.refine, options.stop_share) = (Some(1.0), false, 0.0);
    let relaxed = make_more_developable(&model, FACE, &options, &Progress::default()).unwrap();
    near(relaxed.objective[0], 1.0460, 1e-4);
    assert!(
        relaxed.objective[1] <= 0.06205 && relaxed.free_points == 4 && relaxed.boundary_moved_mm < 1e-12,
        "{:?}",
        relaxed.objective
    );

    options.distance_mm = Some(1e6);
    let free = make_more_developable(&model, FACE, &options, &Progress::default()).unwrap();
    assert!(free.total_curvature[1] < 0.01 * free.total_curvature[0], "{:?}", free.total_curvature);
    options.keep_tangency = true;
    assert!(
        make_more_developable(&model, FACE, &options, &Progress::default())
            .unwrap_err()
            .to_string()
            .contains("no control point")
    );
}

#[test]
fn a_trimmed_net_of_twenty_by_twenty_keeps_its_boundary_and_its_tangency() {
    let bumpy = spline([3, 3], 17, |u, v| {
        dvec3(100.0 * u, 100.0 * v, 40.0 * u * (1.0 - u) + 0.5 * (14.0 * u).sin() * (11.0 * v).sin())
    });
    let model = patch(bumpy.clone(), DVec2::ZERO, DVec2::ONE, 0.1);
    let total = |model: &Model| {
        survey(model, &[FACE], &SurveyOptions::default(), &Progress::default()).unwrap().faces[0]
            .total_curvature
    };
    for keep_tangency in [false, true] {
        let mut options = RelaxOptions::default();
        options.keep_tangency = keep_tangency;
        let relaxed = make_more_developable(&model, FACE, &options, &Progress::default()).unwrap();
        assert_eq!(relaxed.net, [20, 20]);
        let [before, after] = relaxed.total_curvature;
        assert!(after < 0.7 * before && relaxed.moved_mm < 2.0, "{before} {after} {}", relaxed.moved_mm);
        near(total(&relaxed.model), after, 0.05 * after);
        let rim = (0..40)
            .flat_map(|k| [dvec2(f64::from(k) / 40.0, 0.0), DVec2::from_angle(f64::from(k)) * 0.05 + 0.5]);
        let changes = Vec::from_iter(
            rim.map(|uv| [&bumpy, surface_of(&relaxed.model)].map(|surface| surface.point_and_normal(uv))),
        );
        assert!(changes.iter().all(|[old, new]| old.0.distance(new.0) < 1e-9));
        assert_eq!(changes.iter().all(|[old, new]| old.1.distance(new.1) < 1e-9), keep_tangency);
    }
}

#[test]
fn faces_that_cannot_be_relaxed_say_why() {
    for (model, reason) in
        [(Sample::Ball.model(), "not a NURBS"), (Sample::Scroll.model(), "developable already")]
    {
        let error =
            make_more_developable(&model, FACE, &RelaxOptions::default(), &Progress::default()).unwrap_err();
        assert!(error.to_string().contains(reason), "{error}");
    }
}
