//! Detail that follows the view, measured against the exact surfaces.

use std::f64::consts::PI;
use std::sync::Arc;

use glam::{DAffine3, DVec2, DVec3, dvec2, dvec3};
use planish_kernel::{Frame, Surface};
use planish_model::{Body, Brep, BrepBuilder, Model, Node, Occurrence, Progress, Shape, ShellKind};
use planish_tessellate::{Detail, DetailStatus, Error, Lens, View};

use crate::checks::*;
use crate::shapes::*;

const SIZE: DVec2 = dvec2(640.0, 400.0);

fn model(brep: Brep, places: &[DVec3]) -> Model {
    let part = Arc::new(Node { bodies: vec![Body::new("", Shape::Brep(brep))], ..Node::default() });
    Model {
        roots: places
            .iter()
            .map(|place| Occurrence::at(part.clone(), DAffine3::from_translation(*place)))
            .collect(),
        ..Model::default()
    }
}

/// Looks at a point from a direction, with `height` millimetres in sight there.
fn look(at: DVec3, from: DVec3, height: f64, perspective: bool) -> View {
    let to_eye = Frame::new(at + from.normalize() * 2.0 * height, Some(from), None).to_affine().inverse();
    View::new(
        to_eye,
        if perspective { Lens::Perspective(0.25) } else { Lens::Orthographic(height / 2.0) },
        SIZE,
        height / 100.0,
    )
}

/// The size of a pixel at a point, if the point is in the picture.
fn pixel_at(view: &View, point: DVec3) -> Option<f64> {
    let eye = view.to_eye.transform_point3(point);
    let pixel = match view.lens {
        Lens::Perspective(slope) => Some(-eye.z * slope).filter(|_| -eye.z > view.near_mm)?,
        Lens::Orthographic(half) => half,
    } / (SIZE.y / 2.0);
    eye.truncate().abs().cmplt(SIZE * pixel / 2.0).all().then_some(pixel)
}

fn refine(detail: &mut Detail, view: &View) -> (DetailStatus, usize) {
    let mut updates = 0;
    (detail.refine(view, &Progress::default(), |batch| updates += batch.len()).unwrap(), updates)
}

fn whole(surface: Arc<Surface>) -> Brep {
    let mut builder = BrepBuilder::default();
    builder.face(surface, true, vec![]);
    builder.finish(ShellKind::Outer)
}

#[test]
fn what_is_in_sight_is_within_half_a_pixel_and_stays_closed() {
    let cases = [
        (whole(sphere(10.0)), dvec2(0.5, 0.3), DVec2::ONE),
        (whole(torus(8.0, 2.0)), dvec2(0.001, 0.7), dvec2(1.0, 4.0)),
        (whole(spline_ball(10.0)), dvec2(1.3, 1.2), DVec2::ONE),
        (can(cylinder(5.0), false), dvec2(1.0, 4.0), dvec2(2.0, 8.0)),
        (can(cylinder(5.0), true), dvec2(0.7, 8.0), dvec2(2.0, 0.0)),
    ];
    for (case, (brep, centre, spread)) in cases.into_iter().enumerate() {
        let surface = brep.faces[0].surface.clone();
        let mut detail = Detail::new(&model(brep, &[DVec3::ZERO]), &Progress::default()).unwrap();
        let (point, normal) = surface.point_and_normal(centre);
        for (zoom, perspective) in
            [1.0, 7.0, 30.0, 1000.0].into_iter().flat_map(|zoom| [(zoom, true), (zoom, false)])
        {
            let view = look(point, normal + dvec3(0.3, 0.5, 0.4), 30.0 / zoom, perspective);
            let (status, _) = refine(&mut detail, &view);
            let (mesh, what) =
                (detail.mesh(0).unwrap(), format!("case {case} at {zoom}, {perspective}: {status:?}"));
            assert!(status.error_px <= 0.5 && status.triangles < 12_000, "{what}");
            assert_eq!(open_sides(mesh).len(), 0, "{what}");

            let (triangles, mut seen) = (triangles(mesh), 0);
            for k in 0..121 {
                let exact = surface.point(
                    centre
                        + spread
                            * (dvec2(f64::from(k / 11), f64::from(k % 11)) - 5.0)
                            * 0.1
                            * (3.0 / zoom).min(1.0),
                );
                if let Some(pixel) = pixel_at(&view, exact) {
                    assert!(
                        distance(&triangles, exact) <= 0.5 * pixel,
                        "{what}: {} px",
                        distance(&triangles, exact) / pixel
                    );
                    seen += 1;
                }
            }
            assert!(seen > 20, "{what}");
        }
    }
}

#[test]
fn faces_of_mixed_levels_leave_no_cracks() {
    // A row of 24 barrels, each a face of its own, seen from close to one end.
    let mut builder = BrepBuilder::default();
    let rims: Vec<_> = (0..25).map(|i| ring(&mut builder, 3.0, f64::from(i) * 8.0, f64::from(i))).collect();
    for i in 0..24 {
        let frame = Frame::new(DVec3::Z * (8.0 * i as f64 + 4.0), None, None);
        builder.face(
            Surface::Sphere { frame, radius: 5.0 },
            true,
            vec![vec![rims[i]], vec![rims[i + 1].reversed()]],
        );
    }
    builder.flat_face(DVec3::ZERO, DVec3::NEG_Z, vec![vec![rims[0].reversed()]]);
    builder.flat_face(DVec3::Z * 192.0, DVec3::Z, vec![vec![rims[24]]]);
    let mut detail =
        Detail::new(&model(builder.finish(ShellKind::Outer), &[DVec3::ZERO]), &Progress::default()).unwrap();
    for z in [180.0, 170.0, 90.0] {
        refine(&mut detail, &look(DVec3::Z * z, dvec3(0.4, 0.0, 1.0), 12.0, true));
        let mesh = detail.mesh(0).unwrap();
        let levels: std::collections::BTreeSet<u64> =
            mesh.faces.iter().map(|face| face.tolerance_mm.to_bits()).collect();
        assert!(levels.len() >= 3 && open_sides(mesh).is_empty());
        assert_near(volume(mesh), 24.0 * PI * (200.0 - 128.0 / 3.0), 0.2);
    }
}

#[test]
fn copies_share_levels_and_a_wavering_camera_remeshes_nothing() {
    let places: Vec<DVec3> =
        (0..200).map(|i| dvec3(0.0, 0.0, -30.0 * f64::from(i))).chain([DVec3::X * 1e5]).collect();
    let mut detail = Detail::new(&model(whole(torus(8.0, 2.0)), &places), &Progress::default()).unwrap();
    let coarse = detail.mesh(200).unwrap().clone();
    refine(&mut detail, &look(DVec3::ZERO, DVec3::Z, 40.0, true));
    let distinct: std::collections::HashSet<_> =
        (0..200).map(|i| Arc::as_ptr(detail.mesh(i).unwrap())).collect();
    assert!((3..=6).contains(&distinct.len()), "{}", distinct.len());
    assert!(detail.mesh(0).unwrap().triangle_count() > 5 * detail.mesh(199).unwrap().triangle_count());
    assert!(Arc::ptr_eq(detail.mesh(200).unwrap(), &coarse), "out of sight");
    for height in [44.0, 40.0, 50.0] {
        assert_eq!(refine(&mut detail, &look(DVec3::ZERO, DVec3::Z, height, true)).1, 0);
    }
}

#[test]
fn a_close_look_takes_a_tenth_of_one_tolerance_for_all() {
    let mut detail =
        Detail::new(&model(whole(torus(8.0, 2.0)), &[DVec3::ZERO]), &Progress::default()).unwrap();
    let view = look(DVec3::X * 10.0, dvec3(1.0, 0.2, 0.6), 1.0, true);
    let (status, _) = refine(&mut detail, &view);
    assert!(
        10 * status.triangles <= mesh(&whole(torus(8.0, 2.0)), 0.5 / SIZE.y).triangle_count(),
        "{status:?}"
    );
    assert_eq!(refine(&mut detail, &look(dvec3(10.0, 0.03, 0.0), dvec3(1.0, 0.22, 0.6), 1.0, true)).1, 0);
}

#[test]
fn memory_keeps_to_the_budget() {
    let places = [DVec3::ZERO, DVec3::X * 1000.0];
    let mut detail = Detail::new(&model(whole(torus(8.0, 2.0)), &places), &Progress::default()).unwrap();
    let (first, _) = refine(&mut detail, &look(places[0], DVec3::Z, 10.0, false));
    detail.set_budget(first.bytes + 1000);
    let (second, _) = refine(&mut detail, &look(places[1], DVec3::Z, 50.0, false));
    assert!(second.bytes < first.bytes && second.error_px <= 0.5 && !second.limited, "{first:?} {second:?}");
    detail.set_budget(0);
    let (third, _) = refine(&mut detail, &look(places[0], DVec3::Z, 10.0, false));
    assert!(third.limited && third.error_px > 0.5, "{third:?}");
}

#[test]
fn hidden_bodies_are_left_coarse_and_cancelling_stops_the_work() {
    let mut detail = Detail::new(&model(whole(sphere(10.0)), &[DVec3::ZERO]), &Progress::default()).unwrap();
    let (view, progress) = (look(DVec3::ZERO, DVec3::Z, 30.0, true), Progress::default());
    progress.cancel();
    assert_eq!(detail.refine(&view, &progress, |batch| assert!(batch.is_empty())), Err(Error::Cancelled));
    detail.place(0, DAffine3::IDENTITY, false);
    let (status, updates) = refine(&mut detail, &view);
    assert_eq!((status.triangles, updates), (0, 0));
}
