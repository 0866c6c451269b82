//! Surfaces through grids, joins between patches, and edits of control nets.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3, dvec2, dvec3};
use planish_fit::{
    Continuity, Grid, Method, Twists, boundary_points, insert_knot, join_ring, match_edge, replace_surfaces,
    set_control_point,
};
use planish_kernel::{Frame, Knots, NurbsSurface, Surface};

use crate::{assert_close, fitted, vector};

/// The twists' errors at the four corners, for z = (uv)^power on an even grid with exact slopes.
fn twist_errors(power: i32, spans: u32, twists: Twists) -> [f64; 4] {
    let steps = Vec::from_iter((0..=spans).map(|k| f64::from(k) / f64::from(spans)));
    let slope = |along: f64, other: f64| f64::from(power) * along.powi(power - 1) * other.powi(power);
    let rows =
        steps.iter().map(|&v| steps.iter().map(|&u| dvec3(u, v, (u * v).powi(power))).collect()).collect();
    let slopes = [DVec3::X, DVec3::Y]
        .map(|way| steps.iter().map(|&other| [0.0, 1.0].map(|end| way.with_z(slope(end, other)))).collect());
    let surface =
        Surface::Nurbs(Grid { rows, steps: [steps.clone(), steps], slopes }.surface(twists).unwrap());
    [DVec2::ZERO, DVec2::X, DVec2::Y, DVec2::ONE]
        .map(|uv| (surface.jet(uv).duv.z - f64::from(power * power) * (uv.x * uv.y).powi(power - 1)).abs())
}

#[test]
fn improved_twists_have_the_errors_that_were_worked_out() {
    for (spans, adini, improved) in [(5, 0.04, 2.03e-4), (10, 0.01, 7.0e-8)] {
        twist_errors(2, spans, Twists::Adini).into_iter().for_each(|error| assert_close(error, adini, 1e-6));
        twist_errors(2, spans, Twists::Improved)
            .into_iter()
            .for_each(|error| assert_close(error, improved, 0.01));
    }
    let [adini, improved] = [Twists::Adini, Twists::Improved]
        .map(|twists| twist_errors(3, 5, twists).into_iter().fold(0.0, f64::max));
    assert!((adini - 0.314).abs() < 1e-3 && (improved - 0.037).abs() < 1e-3);
    assert_close(twist_errors(2, 1, Twists::Improved)[0], twist_errors(2, 1, Twists::Adini)[0], 1e-9);
}

fn on_ball(u: f64, v: f64) -> DVec3 {
    (DVec2::from_angle(u) * v.cos()).extend(v.sin()) * 50.0
}

fn ball_patch() -> planish_fit::Fitted {
    fitted(
        &Vec::from_iter((0..42).map(|k| on_ball(0.15 * f64::from(k % 7), 0.12 * f64::from(k / 7)))),
        Method::Auto,
        0.01,
    )
}

#[test]
fn rows_of_points_are_found_and_give_the_surface_between_them() {
    let patch = ball_patch();
    assert_eq!((patch.method, patch.control_points, patch.brep.edges.len()), (Method::Grid, 9 * 8, 4));
    assert!(patch.worst_mm < 1e-12);
    assert!(
        [dvec2(0.05, 0.07), dvec2(0.5, 0.45), dvec2(0.93, 0.9)].iter().all(|&uv| (patch.brep.faces[0]
            .surface
            .point(uv)
            .length()
            - 50.0)
            .abs()
            < 1e-3)
    );
}

/// A bicubic patch over a parallelogram, with its control points shaken; with `inner` knots in both directions.
fn patch(
    corner: DVec3,
    ways: [DVec3; 2],
    inner: &[f64],
    shake: f64,
    random: &mut fastrand::Rng,
) -> NurbsSurface {
    let knots = Knots::clamped(3, &[&[0.0], inner, &[1.0]].concat()).unwrap();
    let places = (0..knots.point_count().pow(2))
        .map(|k| [k / knots.point_count(), k % knots.point_count()].map(|k| knots.greville(k)));
    let points =
        Vec::from_iter(places.map(|[u, v]| corner + ways[0] * u + ways[1] * v + vector(random) * shake));
    NurbsSurface::new(knots.clone(), knots, &points, None).unwrap()
}

#[test]
fn a_matched_pair_shares_tangent_planes_and_then_curvature() {
    let random = &mut fastrand::Rng::with_seed(5);
    let fixed = patch(DVec3::ZERO, [DVec3::X * -10.0, DVec3::Y * 10.0], &[], 0.6, random);
    // Its v runs towards the seam, which is its last row there.
    let mut moving =
        patch(dvec3(12.0, 0.0, 3.0), [DVec3::Y * 10.0, dvec3(-12.0, 0.0, -3.0)], &[], 0.6, random);
    for (k, (point, _)) in fixed.control_points().take(4).enumerate() {
        moving = set_control_point(&moving, 4 * k + 3, point, 1.0).unwrap();
    }
    let fixed = Surface::Nurbs(fixed);
    for continuity in [Continuity::G1, Continuity::G2] {
        let joined = match_edge(&moving, &fixed, None, continuity).unwrap();
        let (old, new) = (Surface::Nurbs(moving.clone()), Surface::Nurbs(joined.surfaces[0].clone()));
        assert!(
            joined.angle_rad[0] > 0.1
                && joined.angle_rad[1] < 1e-9
                && joined.surfaces[0].control_points().len() == 16
        );
        for t in [0.0, 0.21, 0.6, 1.0] {
            let (a, b) = (fixed.curvature(dvec2(0.0, t)).unwrap(), new.curvature(dvec2(t, 1.0)).unwrap());
            assert!(
                a.normal.cross(b.normal).length() < 1e-9
                    && old.point(dvec2(t, 0.0)) == new.point(dvec2(t, 0.0))
            );
            assert_eq!((a.mean() - b.facing(a.normal).mean()).abs() < 1e-9, continuity == Continuity::G2);
        }
    }
}

#[test]
fn a_spline_is_matched_across_a_gap_to_a_cylinder() {
    let random = &mut fastrand::Rng::with_seed(6);
    let pipe = Surface::Cylinder { frame: Frame::WORLD, radius: 20.0 };
    let moving =
        patch(dvec3(20.2, 0.0, 0.0), [dvec3(3.0, 15.0, 0.0), dvec3(0.0, 1.0, 12.0)], &[0.4], 0.1, random);
    let joined = match_edge(&moving, &pipe, None, Continuity::G2).unwrap();
    for t in [0.1, 0.5, 0.83] {
        let new = Surface::Nurbs(joined.surfaces[0].clone());
        let (point, own) = (new.point(dvec2(0.0, t)), new.curvature(dvec2(0.0, t)).unwrap());
        assert!(
            (point.truncate().length() - 20.0).abs() < 1e-4
                && own.normal.cross(point.with_z(0.0)).length() < 2e-3
        );
        assert!((own.least_radius() - 20.0).abs() < 0.05);
    }
    let far = Surface::Sphere { frame: Frame::WORLD, radius: 2.0 };
    assert!(
        match_edge(&moving, &far, None, Continuity::G1).unwrap_err().to_string().contains("no whole border")
    );
}

#[test]
fn odd_rings_join_exactly_and_even_ones_say_what_is_left() {
    let random = &mut fastrand::Rng::with_seed(7);
    for (count, inner) in [(3, &[][..]), (5, &[]), (7, &[]), (5, &[0.3, 0.6]), (4, &[]), (6, &[])] {
        let spoke = |k: i32| (DVec2::from_angle(TAU * f64::from(k) / f64::from(count)) * 10.0).extend(-2.0);
        let old = Vec::from_iter(
            (0..count).map(|k| patch(DVec3::ZERO, [spoke(k), spoke(k + 1)], inner, 0.1, random)),
        );
        let shuffled = Vec::from_iter(old.iter().step_by(2).chain(old.iter().skip(1).step_by(2)));
        let joined = join_ring(&shuffled).unwrap();
        let new = |k: usize| {
            Surface::Nurbs(
                joined.surfaces[shuffled.iter().position(|patch| **patch == old[k % old.len()]).unwrap()]
                    .clone(),
            )
        };
        let mut worst = 0.0f64;
        for (k, t) in (0..old.len()).flat_map(|k| (0..=50).map(move |t| (k, f64::from(t) / 50.0))) {
            let (a, b) = (new(k).point_and_normal(dvec2(0.0, t)), new(k + 1).point_and_normal(dvec2(t, 0.0)));
            assert!(a.0.distance(b.0) < 1e-12);
            worst = worst.max(a.1.distance(b.1));
        }
        assert!(joined.angle_rad[0] > 0.1 && (joined.angle_rad[1] - worst).abs() < 0.05 * worst + 1e-8);
        assert!(
            if count % 2 == 1 { worst < 1e-12 } else { worst < 0.3 * joined.angle_rad[0] },
            "{count}: {worst}"
        );
    }
}

#[test]
fn only_the_outer_control_points_hold_the_boundary_and_a_free_edge_follows_them() {
    let mut brep = ball_patch().brep;
    let Surface::Nurbs(nurbs) = &*brep.faces[0].surface.clone() else { panic!("the face is no spline") };
    let held = boundary_points(&brep, 0);
    assert!((0..72).all(|k| held[k] == (k / 8 % 8 == 0 || k % 8 % 7 == 0)));

    let finer = Surface::Nurbs(insert_knot(nurbs, 1, 0.37).unwrap());
    assert!(finer.point(dvec2(0.3, 0.4)).distance(brep.faces[0].surface.point(dvec2(0.3, 0.4))) < 1e-12);
    assert!(insert_knot(nurbs, 0, 1.0).is_err() && set_control_point(nurbs, 3, DVec3::ZERO, 0.0).is_err());

    let corner = dvec3(55.0, 0.0, 0.0);
    replace_surfaces(&mut brep, &[(0, set_control_point(nurbs, 0, corner, 1.0).unwrap())]).unwrap();
    assert_eq!(brep.vertices.iter().filter(|vertex| vertex.point.distance(corner) < 1e-6).count(), 1);
    assert!(brep.edges[0].curve.point(0.05).distance(brep.faces[0].surface.point(dvec2(0.05, 0.0))) < 1e-12);
}

#[test]
fn faces_that_cannot_be_joined_in_a_model_are_refused_by_cause() {
    use planish_fit::{Error, join_faces};
    use planish_model::{Body, Brep, FaceRef, Model, Node, Occurrence, Shape};

    let bodies = [Brep::block(DVec3::ONE), ball_patch().brep].map(|brep| Body::new("", Shape::Brep(brep)));
    let model = Model {
        roots: vec![Occurrence::of(Node { bodies: bodies.into(), ..Node::default() })],
        ..Model::default()
    };
    let [flat, spline, missing] = [0, 1, 2].map(|body| FaceRef { body, face: 0 });
    let refusal = |faces: &[FaceRef]| join_faces(&model, faces, Some(Continuity::G1)).err();
    assert_eq!(refusal(&[spline]), Some(Error::FaceCount));
    assert_eq!(refusal(&[spline, missing]), Some(Error::NoSuchFace));
    assert!(matches!(refusal(&[flat, spline]), Some(Error::NoSpline(_))));
}
