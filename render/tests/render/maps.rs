use std::sync::Arc;

use glam::{DAffine3, DVec3, dvec2, dvec3};
use planish_model::Field;
use planish_render::{ColourScale, Instance, Projection, Scene, Shading, StandardView};

use crate::looking::{differing_pixels, draw, hue, on_white, pixel, seen, with_each_renderer};
use crate::shapes::{RED, at, cube, fitted, painted, sphere};

fn bands(range: [f64; 2], logarithmic: bool) -> ColourScale {
    ColourScale { range, logarithmic, colours: [[255, 0, 0], [0, 255, 0], [0, 0, 255]].into() }
}

#[test]
fn a_field_takes_the_colours_of_its_scale_and_is_grey_where_unknown() {
    let mesh = cube(DVec3::splat(5.0), 10.0);
    let mut values: Vec<Vec<f32>> =
        mesh.faces.iter().map(|face| face.positions.iter().map(|point| point.x as f32).collect()).collect();
    values[4].fill(f32::NAN);
    let mut scene =
        Scene::new(vec![painted(at(&mesh, DVec3::ZERO), RED), painted(at(&mesh, DVec3::X * 12.0), RED)]);
    scene.set_field(0, Some(&Arc::new(Field { mesh, values })));
    let mut view = on_white(fitted(&scene, StandardView::Iso, Projection::Orthographic));
    view.camera.look_from_direction(dvec3(0.0, -1.0, 0.5));
    for (scale, wanted) in [
        (bands([0.0, 9.0], false), [0, 0, 1, 2]),
        (bands([9.0, 0.0], false), [2, 2, 1, 0]),
        (bands([1.0, 8.0], true), [0, 1, 2, 2]),
    ] {
        view.shading = Shading::Field(scale);
        with_each_renderer(|renderer| {
            let (image, _) = draw(renderer, &scene, &view);
            let hue_at = |point: DVec3| hue(seen(&image, &view.camera, point));
            assert_eq!([0.6, 2.5, 5.0, 9.5].map(|x| hue_at(dvec3(x, 0.0, 5.0))), wanted.map(Some));
            assert_eq!([dvec3(5.0, 5.0, 10.0), dvec3(17.0, 0.0, 5.0)].map(hue_at), [None; 2]);
        });
    }
}

#[test]
fn draft_on_a_ball_is_its_latitude_even_in_a_mirror() {
    for scale in [DVec3::ONE, dvec3(-1.0, 1.0, 1.0)] {
        let scene = Scene::new(vec![Instance::new(sphere(1.0), DAffine3::from_scale(scale))]);
        let mut view = on_white(fitted(&scene, StandardView::Front, Projection::Perspective));
        view.shading = Shading::Draft { pull: DVec3::Z * 2.0, scale: bands([-30.0, 30.0], false) };
        with_each_renderer(|renderer| {
            let (image, _) = draw(renderer, &scene, &view);
            let hues = [-60.0, -11.5, -8.5, 8.5, 11.5, 60.0].map(|degrees: f64| {
                let (sine, cosine) = degrees.to_radians().sin_cos();
                hue(seen(&image, &view.camera, dvec3(0.0, -cosine, sine)))
            });
            assert_eq!(hues, [0, 0, 1, 1, 2, 2].map(Some));
        });
    }
}

#[test]
fn a_ball_mirrors_the_tunnel_of_stripes_at_twice_its_latitude() {
    let scene = Scene::new(vec![at(&sphere(1.0), DVec3::ZERO)]);
    let mut view = on_white(fitted(&scene, StandardView::Front, Projection::Orthographic));
    for (angle, across) in [(0.0, DVec3::Z), (-std::f64::consts::FRAC_PI_2, DVec3::X)] {
        view.shading = Shading::Zebra { stripes: 9, angle };
        with_each_renderer(|renderer| {
            let (image, _) = draw(renderer, &scene, &view);
            // Each black or white stripe takes 20° of the tunnel, and so 10° of the ball.
            for stripe in -4..4 {
                let height = (10.0 * f64::from(stripe) + 5.0).to_radians().sin();
                let grey = seen(&image, &view.camera, across * height)[1];
                assert!(if stripe % 2 == 0 { grey > 170 } else { grey < 40 }, "{stripe}: {grey}");
            }
        });
    }
}

#[test]
fn the_wireframe_draws_the_sides_of_triangles_and_leaves_no_trace() {
    let scene = Scene::new(vec![at(&cube(DVec3::ZERO, 2.0), DVec3::ZERO)]);
    let plain = on_white(fitted(&scene, StandardView::Top, Projection::Orthographic));
    let mut view = plain.clone();
    (view.look.triangles, view.look.line_width_px) = (true, 2.0);
    with_each_renderer(|renderer| {
        let [before, image, after] = [&plain, &view, &plain].map(|view| draw(renderer, &scene, view).0);
        // The top's one diagonal rises to the right.
        let [on, off] = [dvec2(150.5, 69.5), dvec2(150.5, 130.5)].map(|at| pixel(&image, at)[1]);
        assert!(on + 40 < off && off == pixel(&before, dvec2(150.5, 130.5))[1], "{on} {off}");
        assert_eq!(differing_pixels(&before, &after), 0);
    });
}
