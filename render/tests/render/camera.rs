use glam::{DAffine3, DVec2, DVec3, dvec2, dvec3, uvec2};
use planish_render::{Camera, Instance, Scene, StandardView, UpAxis};

use crate::shapes::{PROJECTIONS, at, cube, fitted};

fn cameras() -> [Camera; 2] {
    let scene = Scene::new(vec![at(&cube(DVec3::ZERO, 10.0), dvec3(5.0, -3.0, 2.0))]);
    PROJECTIONS.map(|projection| fitted(&scene, StandardView::Iso, projection))
}

#[test]
fn standard_views_look_along_the_axes() {
    for (up_axis, view, towards_eye, screen_up) in [
        (UpAxis::Z, StandardView::Front, DVec3::NEG_Y, DVec3::Z),
        (UpAxis::Z, StandardView::Back, DVec3::Y, DVec3::Z),
        (UpAxis::Z, StandardView::Right, DVec3::X, DVec3::Z),
        (UpAxis::Z, StandardView::Left, DVec3::NEG_X, DVec3::Z),
        (UpAxis::Z, StandardView::Top, DVec3::Z, DVec3::Y),
        (UpAxis::Z, StandardView::Bottom, DVec3::NEG_Z, DVec3::NEG_Y),
        (UpAxis::Z, StandardView::Iso, dvec3(1.0, -1.0, 1.0), dvec3(-1.0, 1.0, 2.0)),
        (UpAxis::Y, StandardView::Front, DVec3::Z, DVec3::Y),
        (UpAxis::Y, StandardView::Top, DVec3::Y, DVec3::NEG_Z),
        (UpAxis::Y, StandardView::Iso, DVec3::ONE, dvec3(-1.0, 2.0, -1.0)),
    ] {
        let mut camera = Camera::new(uvec2(100, 100));
        camera.up_axis = up_axis;
        let mut other = camera;
        camera.look_from(view);
        other.look_from_direction(towards_eye);
        for axes in [camera.axes(), other.axes()] {
            assert!(axes.z_axis.distance(towards_eye.normalize()) < 1e-12, "{up_axis:?} {view:?}");
            assert!(axes.y_axis.distance(screen_up.normalize()) < 1e-12, "{up_axis:?} {view:?}");
        }
    }
}

#[test]
fn a_ray_projects_to_its_pixel() {
    for camera in cameras() {
        let (pixel, depth) = (dvec2(31.5, 170.25), 17.0);
        let point = camera.ray(pixel).at(depth);
        assert!(camera.project(point).unwrap().distance(pixel) < 1e-9);
        assert!((camera.depth(point) - depth).abs() < 1e-9);
    }
}

#[test]
fn fit_is_centred_and_tight_round_a_turned_shape() {
    let mesh = cube(dvec3(3.0, 1.0, 2.0), 2.0);
    let placement = DAffine3::from_rotation_x(0.7) * DAffine3::from_scale(dvec3(9.0, 2.0, 1.0));
    let scene = Scene::new(vec![Instance::new(mesh.clone(), placement)]);
    for projection in PROJECTIONS {
        let camera = fitted(&scene, StandardView::Iso, projection);
        let pixels = mesh.points().map(|point| camera.project(placement.transform_point3(point)).unwrap());
        let (min, max) = pixels.fold((DVec2::MAX, DVec2::MIN), |(min, max), p| (min.min(p), max.max(p)));
        assert!((min.x - 0.07 * 240.0).abs() < 1e-6 && (max.x - 0.93 * 240.0).abs() < 1e-6, "{min} {max}");
        assert!(min.y > 14.0 && max.y < 186.0, "{min} {max}");
    }
}

#[test]
fn fitting_nothing_changes_nothing() {
    let [mut camera, _] = cameras();
    let before = camera;
    camera.fit(|direction| Scene::new(Vec::new()).reach(direction));
    assert_eq!(camera, before);
}

#[test]
fn orbit_pan_and_zoom_hold_the_point_under_the_cursor() {
    for mut camera in cameras() {
        let point = dvec3(10.0, -8.0, 4.0);
        let pixel = camera.project(point).unwrap();
        let before = camera.axes().z_axis;
        camera.orbit(point, 0.0, 0.3);
        assert!((camera.axes().z_axis.angle_between(before) - 0.3).abs() < 1e-9);
        camera.orbit(point, 2.0, 0.0);
        assert!(camera.project(point).unwrap().distance(pixel) < 1e-9);

        camera.pan(point, dvec2(12.0, -7.0));
        let pixel = pixel + dvec2(12.0, -7.0);
        assert!(camera.project(point).unwrap().distance(pixel) < 1e-9);

        let beside = point + camera.axes().x_axis * camera.pixel_size_mm(camera.depth(point)) / 100.0;
        camera.zoom(point, 1000.0);
        assert!(camera.project(point).unwrap().distance(pixel) < 1e-6);
        assert!(camera.project(beside).unwrap().distance(pixel + dvec2(10.0, 0.0)) < 1e-6);
    }
}

#[test]
fn magnifying_scales_the_picture_about_its_middle() {
    for mut camera in cameras() {
        let (point, middle) = (dvec3(10.0, -8.0, 4.0), dvec2(120.0, 100.0));
        let offset = camera.project(point).unwrap() - middle;
        camera.magnify(30.0);
        assert!(camera.project(point).unwrap().distance(middle + offset * 30.0) < 1e-6);
    }
}

#[test]
fn any_up_is_kept_until_the_next_standard_view() {
    let mut camera = planish_render::Camera::new(glam::uvec2(64, 64));
    let angles = [0.0, 0.4, 0.5, 1.0, 1.3, 1.5].map(|turns| turns * std::f64::consts::PI);
    for (a, b, c) in angles.iter().flat_map(|a| angles.iter().flat_map(move |b| angles.map(|c| (*a, *b, c))))
    {
        let wanted = glam::DMat3::from_euler(glam::EulerRot::ZXZ, a, b, c);
        camera.look_with_up(wanted.z_axis, wanted.y_axis);
        camera.orbit(glam::DVec3::ZERO, 0.0, 0.0);
        assert!(camera.axes().abs_diff_eq(wanted, 1e-6), "{a} {b} {c}");
    }
    camera.look_from(planish_render::StandardView::Front);
    assert_eq!(camera.axes().y_axis, glam::DVec3::Z);
}
