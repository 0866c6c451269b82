//! Faces that unroll exactly, and nets of them.

use std::f64::consts::{PI, TAU};

use glam::{DAffine3, DQuat, DVec3, dvec3};
use planish_flatten::{Error, FaceRef, Folding, Method, Options, choose_faces, flatten};
use planish_kernel::{Frame, Knots, NurbsSurface, Surface};
use planish_model::{Brep, BrepBuilder, Primitive, Progress, Shape, ShellKind, SourceId};

use crate::shapes::{exact, face, on_circle, placed, round};
use crate::{attempt, flat, near, size};

#[test]
fn a_tube_becomes_a_rectangle_in_any_pose_and_at_any_tolerance() {
    let mut random = fastrand::Rng::with_seed(7);
    for (scale, tolerance) in [(1.0, 1.0), (0.01, 1e-4), (-3.0, 0.05)] {
        let turn = DQuat::from_scaled_axis(dvec3(random.f64(), random.f64(), random.f64()) * 3.0);
        let placement =
            DAffine3::from_scale_rotation_translation(DVec3::splat(scale), turn, DVec3::splat(500.0));
        let tube = flat(&placed(Shape::Brep(round([20.0; 2], 50.0)), placement), |options| {
            options.tolerance_mm = Some(tolerance)
        });
        near(tube.pattern.flat_area(), TAU * 1000.0 * scale * scale, 1e-7 * scale * scale);
        near(size(&tube.pattern)[1], 50.0 * f64::abs(scale), 1e-8);
        assert!(tube.strain.max() < 1e-9 && tube.pattern.pieces[0].outlines()[0].vertices.len() == 4);
    }
}

#[test]
fn a_cone_becomes_a_sector_with_exact_arcs() {
    for top in [0.0, 15.0] {
        let cone = flat(&exact(round([30.0, top], 40.0)), |_| ());
        let [outline] = &cone.pattern.pieces[0].outlines()[..] else { panic!("one outline") };
        near(outline.area(), PI * (30.0 + top) * (30.0 - top).hypot(40.0), 1e-5);
        near(cone.pattern.flat_area(), outline.area(), 1e-5);
        assert!(cone.strain.max() < 1e-8 && outline.vertices.len() <= 6, "{outline:?}");
    }
}

#[test]
fn a_cone_stored_as_a_spline_unrolls_from_its_geometry() {
    let cone = planish_kernel::Surface::Cone { frame: Frame::WORLD, radius: 20.0, half_angle: 0.5 };
    let spline = cone.as_nurbs(glam::DVec2::ZERO, glam::dvec2(4.0, 30.0)).unwrap();
    let result = flat(&exact(face(planish_kernel::Surface::Nurbs(spline), None)), |_| ());
    near(result.pattern.flat_area() / (4.0 * (20.0 + 15.0 * 0.5f64.tan()) * 30.0 / 0.5f64.cos()), 1.0, 1e-5);
    assert!(result.strain.max() < 1e-5, "{:?}", result.strain);
}

#[test]
fn a_flat_face_comes_out_as_it_is_with_its_round_hole() {
    let mut builder = BrepBuilder::default();
    let outline =
        builder.polygon(&[[0.0, 0.0], [60.0, 0.0], [60.0, 40.0], [0.0, 40.0]].map(|[x, y]| dvec3(x, y, 5.0)));
    let hole = builder.arc(dvec3(20.0, 20.0, 5.0), -DVec3::Z, dvec3(28.0, 20.0, 5.0), dvec3(28.0, 20.0, 5.0));
    builder.flat_face(DVec3::Z * 5.0, DVec3::Z, vec![outline, vec![hole]]);
    let model = exact(builder.finish(ShellKind::Sheet));
    let result = flat(&model, |_| ());
    let mut corners: Vec<usize> =
        result.pattern.pieces[0].outlines().iter().map(|line| line.vertices.len()).collect();
    corners.sort_unstable();
    assert_eq!((corners, result.pattern.seam_length()), (vec![2, 4], 0.0));
    near(result.pattern.flat_area(), 2400.0 - 64.0 * PI, 1e-8);
    for method in
        [Method::Dirichlet, Method::Isoparametric, Method::Principal, Method::Unfolding, Method::ReliefCuts]
    {
        assert!(
            flat(&model, |options| (options.method, options.grid) = (method, 6)).strain.max() < 1e-6,
            "{method:?}"
        );
    }
}

#[test]
fn a_corner_is_cut_by_default_and_stretched_on_request() {
    let (model, progress) = (exact(Brep::block(DVec3::splat(10.0))), Progress::default());
    let (faces, mut options) = ([0, 2, 4].map(|face| FaceRef { body: 0, face }), Options::default());
    let net = flatten(&model, &faces, &options, &progress).unwrap();
    assert!(net.pattern.pieces.len() == 1 && net.strain.max() < 1e-12);
    near(net.pattern.seam_length(), 10.0, 1e-9);
    net.pattern.pieces[0].bends.iter().for_each(|fold| near(fold.angle_rad, -PI / 2.0, 1e-6));
    options.method = Method::Dirichlet;
    let stretched = flatten(&model, &faces, &options, &progress).unwrap();
    assert!(stretched.pattern.seam_length() == 0.0 && stretched.strain.mean > 0.1);
}

#[test]
fn a_can_is_a_wall_and_two_discs() {
    let mut can = Brep::default();
    Primitive::Cylinder { radius: 10.0, height: 30.0 }.add_to(&mut can, &Frame::WORLD);
    let result = flat(&exact(can), |_| ());
    assert_eq!(result.pattern.pieces.len(), 3);
    near(result.pattern.flat_area(), 800.0 * PI, 1e-6);
}

#[test]
fn the_seam_goes_where_it_is_moved_or_drawn() {
    let tube = exact(round([20.0; 2], 50.0));
    let moved = flat(&tube, |options| options.seam_through = Some(dvec3(0.0, -20.0, 30.0)));
    assert!(moved.pattern.seam_lines().concat().iter().all(|point| point.y < -19.9));
    near(moved.pattern.seam_length(), 50.0, 0.05);

    let drawn =
        flat(&tube, |options| options.seams = vec![vec![dvec3(0.0, 20.0, 0.3), dvec3(-20.0, 0.0, 49.5)]]);
    assert!(drawn.pattern.pieces.len() == 1 && drawn.strain.max() < 1e-9);
    near(drawn.pattern.seam_length(), 50f64.hypot(10.0 * PI), 0.6);

    let astray = attempt(&tube, |options| options.seams = vec![vec![DVec3::X * 20.0, DVec3::Z * 300.0]]);
    assert!(astray.unwrap_err().to_string().contains("(0, 0, 300)"));
}

#[test]
fn folding_goes_from_the_model_to_a_plane_without_stretching() {
    for brep in [Brep::block(dvec3(30.0, 20.0, 10.0)), round([30.0, 15.0], 40.0)] {
        let pattern = flat(&exact(brep), |_| ()).pattern;
        let (piece, folding) = (&pattern.pieces[0], Folding::new(&pattern));
        for unfolded in [1e-9, 0.4, 1.0] {
            let points = &folding.at(unfolded)[0];
            for &[a, b] in
                piece.triangles.iter().flat_map(|[a, b, c]| [[*a, *b], [*b, *c]]).collect::<Vec<_>>().iter()
            {
                let [a, b] = [a as usize, b as usize];
                near(points[a].distance(points[b]) / piece.flat[a].distance(piece.flat[b]), 1.0, 2e-3);
            }
        }
        assert!(folding.at(1e-9)[0].iter().zip(&piece.space).all(|(a, b)| a.distance(*b) < 1e-3));
        let (points, normal) = (&folding.at(1.0)[0], folding.table() * DVec3::Z);
        assert!(points.iter().all(|point| (*point - points[0]).dot(normal).abs() < 1e-6));
    }
}

#[test]
fn bad_requests_are_refused_with_the_cause() {
    let block = exact(Brep::block(DVec3::ONE));
    assert_eq!(choose_faces(&block, &[12]), Err(Error::NoSuchFace(SourceId(12))));
    assert!(
        attempt(&block, |options| options.k_factor = f64::NAN).unwrap_err().to_string().contains("K-factor")
    );
    assert!(
        attempt(&block, |options| options.method = Method::Principal)
            .unwrap_err()
            .to_string()
            .contains("one exact face")
    );
    let progress = Progress::default();
    progress.cancel();
    let cancelled = flatten(&block, &choose_faces(&block, &[]).unwrap(), &Options::default(), &progress);
    assert_eq!(cancelled.unwrap_err(), Error::Cancelled);
}

/// A prism on an outline in the plane z = 0.
fn prism(outline: &[DVec3], height: f64) -> Brep {
    let (mut builder, up) = (BrepBuilder::default(), DVec3::Z * height);
    let mut add = |corners: &[DVec3], normal: DVec3| {
        let coedges = builder.polygon(corners);
        builder.flat_face(corners[0], normal, vec![coedges]);
    };
    add(&Vec::from_iter(outline.iter().map(|&corner| corner + up)), DVec3::Z);
    add(&Vec::from_iter(outline.iter().rev().copied()), DVec3::NEG_Z);
    for (&from, &to) in outline.iter().zip(outline.iter().cycle().skip(1)) {
        add(&[from, to, to + up, from + up], (to - from).cross(up));
    }
    builder.finish(ShellKind::Outer)
}

#[test]
fn planes_are_not_strained_by_details_far_below_the_tolerance() {
    for step in [1e-3, 1e-4, 1e-5] {
        let corners = [
            [0.0, 0.0],
            [20.0, 0.0],
            [20.0, 3.0],
            [12.0, 3.0],
            [12.0, 3.0 + step],
            [8.0, 3.0 + step],
            [8.0, 3.0],
            [0.0, 3.0],
        ];
        let ridged = prism(&corners.map(|[x, y]| dvec3(x, y, 0.0)), 15.0);
        let result = flat(&placed(Shape::Brep(ridged), DAffine3::from_rotation_x(0.4)), |_| {});
        assert!(result.strain.max() < 1e-7, "{step}: {:?}", result.strain);
        near(result.pattern.flat_area(), 810.0 + 38.0 * step, 1e-7);
    }
}

#[test]
fn a_gear_unrolls_into_a_net_with_all_its_area() {
    let outline =
        Vec::from_iter((0..600).map(|k| on_circle(k, 600, if k % 4 < 2 { 100.0 } else { 102.0 }, 0.0)));
    let sides = || outline.iter().zip(outline.iter().cycle().skip(1));
    let area: f64 = sides().map(|(from, to)| from.cross(*to).z + 40.0 * from.distance(*to)).sum();
    let result = flat(&exact(prism(&outline, 40.0)), |_| {});
    assert!(result.strain.max() < 1e-7 && result.notes.is_empty(), "{:?}", result.notes);
    near(result.pattern.flat_area(), area, 1e-6);
}

#[test]
fn a_flat_spline_whose_speed_jumps_keeps_its_size() {
    let knots = Knots::new(1, vec![0.0, 0.0, 1.0, 2.0, 3.0, 3.0]).unwrap();
    let points = [0.0, 5.0, 11.0, 20.0].map(|x| [0.0, 0.5, 1.3, 2.0].map(|y| dvec3(x, y, 0.0)));
    let surface = NurbsSurface::new(knots.clone(), knots, points.as_flattened(), None).unwrap();
    let result = flat(&exact(face(Surface::Nurbs(surface), None)), |_| {});
    near(size(&result.pattern)[0], 20.0, 1e-6);
    near(size(&result.pattern)[1], 2.0, 1e-6);
}

#[test]
fn too_many_copies_are_refused_before_any_is_laid_flat() {
    let mut model = exact(round([20.0; 2], 50.0));
    model.roots = vec![model.roots[0].clone(); 5000];
    let error = attempt(&model, |options| options.tolerance_mm = Some(1e-5)).unwrap_err();
    assert!(matches!(&error, Error::OverLimit(said) if said.contains("--faces")), "{error}");
}
