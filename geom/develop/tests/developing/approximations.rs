//! What every method promises, measured again from its pattern and from its exact faces.

use glam::{DVec2, DVec3, dvec2, dvec3};
use planish_develop::{Error, Method, Options, Sample, approximate};
use planish_flatten::Folding;
use planish_kernel::{Frame, Projector, Surface};
use planish_model::{Brep, Model, Progress, Shape};
use planish_tessellate::tessellate;

use crate::near;
use crate::shapes::*;

fn area_and_facing(model: &Model, tolerance: f64, case: &str) -> (f64, DVec3) {
    let meshes =
        tessellate(model, &planish_tessellate::Options::new(tolerance, 0.05), &Progress::default()).unwrap();
    assert_eq!(meshes.problems().next(), None, "{case}");
    let (mut area, mut facing) = (0.0, DVec3::ZERO);
    for placed in model.placed_bodies() {
        for face in &meshes.get(&placed.body.shape).unwrap().faces {
            for [a, b, c] in face.triangles.iter().map(|triangle| {
                triangle.map(|k| placed.placement.transform_point3(face.positions[k as usize]))
            }) {
                let normal = (b - a).cross(c - a) * placed.placement.matrix3.determinant().signum() / 2.0;
                (area, facing) = (area + normal.length(), facing + normal);
            }
        }
    }
    (area, facing)
}

#[track_caller]
fn holds(model: &Model, method: Method, tolerance: f64, case: &str) {
    let (result, case) = (made(model, method, tolerance), format!("{case} {method:?}"));
    assert!(result.meets_tolerance(), "{case}: {} at {}", result.deviation_mm(), result.faces[0].worst_at);
    let strain = result.pattern.strain();
    assert!(strain.flipped == 0 && strain.max() < 1e-3, "{case}: {strain:?}");
    assert!(result.pattern.pieces.iter().all(|piece| piece.overlap().is_none()), "{case}");

    let placed = &model.placed_bodies()[0];
    let Shape::Brep(brep) = &*placed.body.shape else { panic!() };
    let (scale, mut facing) = (placed.placement.matrix3.x_axis.length(), DVec3::ZERO);
    let mut middles = Vec::new();
    for piece in &result.pattern.pieces {
        for [a, b, c] in (0..piece.triangles.len()).map(|k| piece.space_corners(k)) {
            facing += (b - a).cross(c - a) / 2.0;
            middles.push(placed.placement.inverse().transform_point3((a + b + c) / 3.0));
        }
    }
    let projector = Projector::new(&brep.faces[0].surface, &middles, 1e-9);
    for &middle in middles.iter().step_by(middles.len() / 60 + 1) {
        assert!(
            projector.project(middle, None).distance * scale <= result.deviation_mm() * 1.05 + 1e-6,
            "{case}"
        );
    }
    let (area, outward) = area_and_facing(model, tolerance / 10.0, &case);
    let (exact_area, exact_outward) = area_and_facing(&result.model(), tolerance / 10.0, &case);
    for (found, wanted) in [(result.pattern.flat_area(), area), (exact_area, area)] {
        assert!((found / wanted - 1.0).abs() < 0.02, "{case}: area {found}, not {wanted}");
    }
    assert!(
        facing.distance(outward) < 0.02 * area && exact_outward.distance(outward) < 0.02 * area,
        "{case}"
    );
}

#[test]
fn strips_hold_on_trimmed_closed_and_pointed_faces() {
    let (sphere, torus) = (
        Surface::Sphere { frame: Frame::WORLD, radius: 40.0 },
        Surface::Torus { frame: Frame::WORLD, major: 50.0, minor: 20.0 },
    );
    let cases = [
        ("dome", Sample::PiercedDome.model()),
        ("saddle", Sample::Saddle.model()),
        ("ball", whole(sphere.clone())),
        ("torus", whole(torus.clone())),
        ("torus patch", patch(torus, dvec2(5.5, -1.0), dvec2(7.0, 2.0), 0.5)),
        ("sphere patch", patch(sphere, dvec2(2.5, -0.4), dvec2(4.0, 1.0), 0.3)),
    ];
    for (case, model) in cases {
        for method in [Method::Strips, Method::GeodesicStrips] {
            holds(&posed(model.clone(), -2.0), method, 0.8, case);
        }
    }
}

#[test]
fn cone_splines_hold_on_trimmed_faces_in_any_pose() {
    let pierced = |surface: Surface| patch(surface, DVec2::ZERO, DVec2::ONE, 0.5);
    let cases = [
        ("tangent", pierced(tangent_surface())),
        ("skew", pierced(skew_tangent_surface())),
        ("oblique", pierced(oblique_cone())),
        ("wave", Sample::Wave.model()),
        ("scroll", Sample::Scroll.model()),
        ("apex", ring(Surface::Cone { frame: Frame::WORLD, radius: 0.0, half_angle: 0.5 }, 0.0, 50.0)),
    ];
    for (index, (case, model)) in cases.into_iter().enumerate() {
        for method in [Method::ConePairs, Method::OsculatingCones, Method::FatConics]
            .into_iter()
            .take(if index < 2 { 2 } else { 3 })
        {
            holds(&model, method, 0.05, case);
            holds(&posed(model.clone(), -0.1), method, 0.001, case);
        }
    }
    holds(&pierced(twisted()), Method::FatConics, 0.3, "twisted");
}

#[test]
fn a_long_sliver_keeps_its_thin_end() {
    let sliver = spline([1, 3], 8, |u, v| {
        dvec3(100.0 * v, u * (1e-3 + 0.2 * (1.0 - v).powi(6)), 5.0 * v * v + 0.01 * u * v)
    });
    assert!(made(&whole(sliver), Method::Strips, 0.05).meets_tolerance());
}

#[test]
fn a_face_that_is_developable_only_to_its_rounding_gets_few_cones() {
    let rough = spline([3, 1], 6, |u, v| {
        dvec3(100.0 * u, 60.0 * v, 4.0 * (u - 0.5).powi(3) + 2e-3 * v * (9.0 * u).sin())
    });
    for method in [Method::ConePairs, Method::OsculatingCones] {
        let result = made(&whole(rough.clone()), method, 0.05);
        assert!(
            result.meets_tolerance() && result.faces[0].segments.len() < 40,
            "{method:?}: {}",
            result.faces[0].segments.len()
        );
    }
}

#[test]
fn the_deviation_follows_the_tolerance_down() {
    for (model, method) in [
        (Sample::Dome.model(), Method::Strips),
        (Sample::Hull.model(), Method::GeodesicStrips),
        (Sample::TangentSurface.model(), Method::ConePairs),
    ] {
        for tolerance in [2.0, 0.5, 0.1, 0.02] {
            let found = made(&model, method, tolerance).deviation_mm();
            assert!(found <= tolerance && found > tolerance / 100.0, "{method:?}: {found} for {tolerance}");
        }
    }
}

#[test]
fn pieces_keep_their_lengths_as_they_bend_flat() {
    for (sample, method) in
        [(Sample::PiercedDome, Method::Strips), (Sample::TangentSurface, Method::ConePairs)]
    {
        let pattern = made(&sample.model(), method, 0.3).pattern;
        for (piece, points) in pattern.pieces.iter().zip(Folding::new(&pattern).at(0.5)) {
            for [a, b, _] in piece.triangles.iter().map(|triangle| triangle.map(|k| k as usize)) {
                near(points[a].distance(points[b]), piece.space[a].distance(piece.space[b]), 0.01);
            }
        }
    }
}

#[test]
fn a_piece_that_would_lie_on_itself_is_parted() {
    // One and a half turns of a helix's tangent surface, which is nearly flat.
    let rail = |u: f64, v: f64| {
        let (turn, way) = (3.0 * std::f64::consts::PI * u, DVec2::from_angle(3.0 * std::f64::consts::PI * u));
        (way * 20.0).extend(3.0 * turn) + (way.perp() * 20.0).extend(3.0) * (0.5 + v)
    };
    let pattern = made(&whole(spline([5, 1], 24, rail)), Method::Strips, 0.1).pattern;
    assert!(pattern.pieces.len() > 1 && pattern.pieces.iter().all(|piece| piece.overlap().is_none()));
}

#[test]
fn an_unsuited_face_gets_the_reason_and_a_method_that_suits() {
    let hourglass = whole(spline([2, 1], 1, |u, v| {
        dvec3(40.0 * u - 20.0, 40.0 * u * (1.0 - u) + 10.0, 30.0) * (2.0 * v - 1.0)
    }));
    let cases = [
        (Sample::Dome.model(), Method::ConePairs, "neither developable nor ruled", Method::Strips),
        (Sample::Dome.model(), Method::FatConics, "not ruled", Method::Strips),
        (whole(twisted()), Method::OsculatingCones, "ruled but not developable", Method::FatConics),
        (hourglass, Method::ConePairs, "apex inside it, at (0, 0, 0)", Method::Strips),
    ];
    for (model, method, reason, instead) in cases {
        let outcome = approximate(&model, &[FACE], &Options::new(Some(method), 0.3), &Progress::default());
        let Err(Error::Refused(refusal)) = outcome else { panic!("{method:?} took a face that is {reason}") };
        assert!(refusal.reason.contains(reason) && refusal.instead == Some(instead), "{refusal}");
        assert!(made(&model, instead, 0.3).meets_tolerance(), "{refusal}");
    }
}

#[test]
fn a_tolerance_past_the_limit_of_strips_is_refused_with_one_that_holds() {
    let barrel =
        patch(Surface::Cylinder { frame: Frame::WORLD, radius: 50.0 }, DVec2::ZERO, dvec2(3.0, 1.0), 0.0);
    let mut options = Options::new(Some(Method::Strips), 1e-5);
    options.direction = Some(planish_develop::Direction::V);
    let Err(Error::Refused(refusal)) = approximate(&barrel, &[FACE], &options, &Progress::default()) else {
        panic!("it was not refused")
    };
    // A chord that sags by t spans an angle of √(8t / r).
    assert!(
        refusal.reason.contains(&format!("about {:.0} strips", 3.0 / (8e-5f64 / 50.0).sqrt())),
        "{refusal}"
    );
    options.tolerance_mm = refusal.enough_tolerance_mm;
    assert!(approximate(&barrel, &[FACE], &options, &Progress::default()).unwrap().meets_tolerance());
}

#[test]
fn too_many_faces_are_refused_before_any_is_looked_at() {
    let faces = Vec::from_iter((0..60_000).map(|body| planish_flatten::FaceRef { body, face: 0 }));
    let outcome = approximate(&Model::default(), &faces, &Options::default(), &Progress::default());
    assert_eq!(outcome.map(drop), Err(Error::TooManyFaces { count: 60_000, limit: 50_000 }));
}

#[test]
fn a_method_is_chosen_for_each_face() {
    let cases = [
        (whole(tangent_surface()), Method::ConePairs),
        (whole(twisted()), Method::FatConics),
        (Sample::Saddle.model(), Method::Strips),
    ];
    for (model, method) in cases {
        let face = approximate(&model, &[FACE], &Options::new(None, 1.0), &Progress::default())
            .unwrap()
            .faces
            .remove(0);
        assert!(face.method == method && face.reason.is_some(), "{:?}", face.method);
    }
    let block = made(&model_of(Brep::block(dvec3(3.0, 2.0, 1.0))), Method::FatConics, 0.01);
    assert_eq!(block.pattern.pieces.len(), 6);
    near(block.pattern.flat_area(), 22.0, 1e-12);
}

#[test]
fn bad_options_and_cancelling_are_errors() {
    let (model, cancelled) = (Sample::Dome.model(), Progress::default());
    for tolerance in [0.0, -1.0, f64::NAN] {
        assert!(matches!(
            approximate(&model, &[FACE], &Options::new(None, tolerance), &cancelled),
            Err(Error::Option(_))
        ));
    }
    assert!(matches!(approximate(&model, &[], &Options::default(), &cancelled), Err(Error::NoSuchPlace)));
    cancelled.cancel();
    assert!(matches!(approximate(&model, &[FACE], &Options::default(), &cancelled), Err(Error::Cancelled)));
}
