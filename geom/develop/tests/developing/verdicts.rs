use std::f64::consts::{PI, TAU};

use glam::{DVec2, dvec2, dvec3};
use planish_develop::{Sample, SurveyOptions, SurveyedFace, Verdict, survey};
use planish_kernel::{Frame, Knots, NurbsSurface, Surface};
use planish_model::{Model, Progress};

use crate::near;
use crate::shapes::*;

fn measured(model: &Model) -> SurveyedFace {
    let mut options = SurveyOptions::default();
    options.score_length_mm = Some(1.0);
    survey(model, &[FACE], &options, &Progress::default()).unwrap().faces.remove(0)
}

#[test]
fn the_verdict_comes_from_the_geometry_and_not_the_entity() {
    let as_spline =
        |surface: Surface| whole(Surface::Nurbs(surface.as_nurbs(dvec2(0.0, 0.0), dvec2(2.0, 1.0)).unwrap()));
    let cases = [
        (
            whole(spline([3, 3], 1, |u, v| dvec3(u + 0.2 * v * v, v + 0.2 * u * u * u, 0.0))),
            Verdict::Plane,
            false,
        ),
        (as_spline(Surface::Cylinder { frame: Frame::WORLD, radius: 3.0 }), Verdict::Cylinder, true),
        (Sample::Wave.model(), Verdict::Cylinder, false),
        (as_spline(test_cone()), Verdict::Cone, true),
        (ring(test_cone(), -1.0, 1.0), Verdict::Cone, true),
        (whole(oblique_cone()), Verdict::Cone, false),
        (whole(tangent_surface()), Verdict::Developable, false),
        (whole(skew_tangent_surface()), Verdict::Developable, false),
    ];
    for (index, (model, verdict, circular)) in cases.into_iter().enumerate() {
        for face in [measured(&model), measured(&posed(model, -7.0))] {
            assert_eq!(
                (face.verdict, face.circular, face.strain),
                (verdict, circular, Some(0.0)),
                "case {index}"
            );
            assert_eq!(face.rulings.is_empty(), verdict == Verdict::Plane, "case {index}");
            near(face.score.unwrap(), 1.0, 1e-9);
            near(face.total_curvature, 0.0, 1e-9);
        }
    }
    assert!(measured(&whole(oblique_cone())).apex.unwrap().distance(dvec3(10.0, -20.0, 100.0)) < 1e-6);
}

#[test]
fn spheres_and_a_saddle_have_their_known_curvature_and_score() {
    for (radius, score) in [(1.0, 0.092000), (10.0, 0.999014)] {
        let face = measured(&whole(Surface::Sphere { frame: Frame::WORLD, radius }));
        assert_eq!(face.verdict, Verdict::DoublyCurved);
        near(face.total_curvature, 4.0 * PI, 0.02);
        near(face.score.unwrap(), score, 1e-6);
    }
    let saddle = measured(&whole(spline([1, 1], 1, |u, v| {
        dvec3(2.0 * u - 1.0, 2.0 * v - 1.0, (2.0 * u - 1.0) * (2.0 * v - 1.0))
    })));
    near(saddle.total_curvature, TAU / 3.0, 2e-3);
    near(saddle.score.unwrap(), 0.425143, 1e-4);
    assert!(!saddle.rulings.is_empty() && saddle.verdict == Verdict::DoublyCurved);
}

#[test]
fn the_material_decides_what_is_nearly_developable() {
    // A small piece of a sphere has little curvature, and is still not developable.
    let cap = patch(
        Surface::Sphere { frame: Frame::WORLD, radius: 100.0 },
        DVec2::splat(-0.01),
        DVec2::splat(0.01),
        0.0,
    );
    assert_eq!(measured(&cap).verdict, Verdict::NearlyDevelopable);
    let mut hull =
        survey(&Sample::Hull.model(), &[FACE], &SurveyOptions::default(), &Progress::default()).unwrap();
    let strain = hull.faces[0].strain.unwrap();
    for (limit, verdict) in
        [(1.01 * strain, Verdict::NearlyDevelopable), (0.99 * strain, Verdict::DoublyCurved)]
    {
        hull.judge(limit);
        assert_eq!(hull.faces[0].verdict, verdict);
    }
}

#[test]
fn curvature_in_a_crease_counts() {
    // A low pyramid of four flat quarters.
    let knots = Knots::clamped(1, &[0.0, 1.0, 2.0]).unwrap();
    let height = |x: f64, y: f64| -5.0 * (x.abs() + y.abs());
    let points: Vec<_> = (0..9)
        .map(|k| (f64::from(k / 3 - 1), f64::from(k % 3 - 1)))
        .map(|(x, y)| dvec3(10.0 * x, 10.0 * y, height(x, y)))
        .collect();
    let face =
        measured(&whole(Surface::Nurbs(NurbsSurface::new(knots.clone(), knots, &points, None).unwrap())));
    near(face.total_curvature, TAU - 4.0 * 0.2f64.acos(), 1e-4);
    assert!(!face.verdict.is_developable());
}

#[test]
fn traced_rulings_lie_in_the_surface() {
    for [from, to] in
        measured(&whole(skew_tangent_surface())).rulings.into_iter().filter(|[a, b]| a.distance(*b) > 1.0)
    {
        // A tangent of the twisted cubic has the direction (1, 2t, 3t²).
        let way = (to - from) / (to - from).x;
        near(way.z, 0.75 * way.y * way.y, 1e-3);
    }
}
