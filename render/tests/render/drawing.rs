use std::sync::Arc;

use glam::{DAffine3, DVec3, dvec2, dvec3, uvec2};
use planish_model::{Colour, EdgeMesh, ShapeMesh, Style};
use planish_render::{
    Camera, Element, Error, Gpu, Instance, Item, Projection, Renderer, Scene, StandardView, View, Visibility,
};

use crate::looking::{differing_pixels, draw, hue, on_white, pixel, seen, with_each_renderer};
use crate::shapes::{BLUE, GREEN, PROJECTIONS, RED, at, cube, fitted, painted, sphere, wire};

#[test]
fn a_sphere_covers_the_pixels_whose_rays_meet_it() {
    let scene = Scene::new(vec![painted(at(&sphere(7.0), DVec3::ZERO), RED)]);
    with_each_renderer(|renderer| {
        for (projection, zoom) in PROJECTIONS.into_iter().flat_map(|p| [(p, 1.0), (p, 6.0)]) {
            let mut camera = fitted(&scene, StandardView::Iso, projection);
            camera.zoom(camera.axes().x_axis * 7.0, zoom);
            let (image, _) = draw(renderer, &scene, &on_white(camera));
            let (mut inside, mut outside, mut blended) = (0, 0, 0);
            for at in (0..240 * 200).map(|k| dvec2(f64::from(k % 240), f64::from(k / 240)) + 0.5) {
                let ray = camera.ray(at);
                let nearest = ray.origin.reject_from(ray.direction);
                let beyond_px = (nearest.length() - 7.0) / camera.pixel_size_mm(camera.depth(nearest));
                let green = pixel(&image, at)[1];
                if beyond_px > 1.1 {
                    assert!(green > 250, "{at} is {beyond_px} px outside");
                    outside += 1;
                } else if beyond_px < -1.3 {
                    assert!(green < 150, "{at} is {beyond_px} px inside");
                    inside += 1;
                } else {
                    blended += usize::from((90..230).contains(&green));
                }
            }
            assert!(inside > 10_000 && outside > 5_000 && blended > 20, "{inside} {outside} {blended}");
        }
    });
}

#[test]
fn copies_of_one_mesh_keep_their_own_face_colours() {
    let mesh = cube(DVec3::ZERO, 2.0);
    let mut varied = at(&mesh, DVec3::ZERO);
    varied.style = Arc::new(Style {
        colour: Some(BLUE),
        faces: vec![Some(RED), None, None, Some(GREEN)],
        ..Style::default()
    });
    let scene = Scene::new(vec![varied, painted(at(&mesh, dvec3(3.0, 3.0, 0.0)), GREEN)]);
    let camera = fitted(&scene, StandardView::Iso, Projection::Perspective);
    with_each_renderer(|renderer| {
        let (image, statistics) = draw(renderer, &scene, &on_white(camera));
        let hues =
            [DVec3::X, DVec3::NEG_Y, DVec3::Z, dvec3(3.0, 3.0, 1.0)].map(|p| hue(seen(&image, &camera, p)));
        assert_eq!(hues, [Some(0), Some(1), Some(2), Some(1)]);
        assert_eq!(statistics.draw_calls, 2);
    });
}

#[test]
fn black_and_white_cubes_show_three_distinct_sides() {
    for level in [0.0, 1.0] {
        let colour = Colour::opaque(level, level, level);
        let scene = Scene::new(vec![painted(at(&cube(DVec3::ZERO, 2.0), DVec3::ZERO), colour)]);
        let camera = fitted(&scene, StandardView::Iso, Projection::Orthographic);
        with_each_renderer(|renderer| {
            let (image, _) = draw(renderer, &scene, &View::new(camera));
            let [top, front, right] = [DVec3::Z, DVec3::NEG_Y, DVec3::X].map(|p| seen(&image, &camera, p)[1]);
            assert!(top < 255 && top > front + 5 && front > right + 5 && right > 25, "{top} {front} {right}");
        });
    }
}

#[test]
fn a_mirrored_and_scaled_copy_looks_like_the_same_shape_unmirrored() {
    let stretch = dvec3(2.0, 1.0, 0.5);
    let mut stretched = ShapeMesh::clone(&sphere(1.0));
    let face = Arc::make_mut(&mut stretched.faces[0]);
    face.positions.iter_mut().for_each(|point| *point *= stretch);
    face.normals.iter_mut().for_each(|normal| *normal = (*normal / stretch.as_vec3()).normalize());
    let plain = Scene::new(vec![at(&Arc::new(stretched), DVec3::ZERO)]);
    let placed =
        Scene::new(vec![Instance::new(sphere(1.0), DAffine3::from_scale(stretch * dvec3(-1.0, 1.0, 1.0)))]);
    let view = on_white(fitted(&plain, StandardView::Iso, Projection::Perspective));
    with_each_renderer(|renderer| {
        assert!(differing_pixels(&draw(renderer, &plain, &view).0, &draw(renderer, &placed, &view).0) < 60);
    });
}

#[test]
fn a_sheet_is_lit_alike_from_both_sides() {
    let sheet = ShapeMesh { faces: vec![cube(DVec3::ZERO, 2.0).faces[2].clone()], ..ShapeMesh::default() };
    let scene = Scene::new(vec![painted(at(&Arc::new(sheet), DVec3::ZERO), GREEN)]);
    with_each_renderer(|renderer| {
        let [front, back] = [StandardView::Front, StandardView::Back].map(|side| {
            let view = on_white(fitted(&scene, side, Projection::Orthographic));
            pixel(&draw(renderer, &scene, &view).0, dvec2(120.0, 100.0))
        });
        assert_eq!((hue(front), front), (Some(1), back));
    });
}

#[test]
fn a_millimetre_cube_ten_kilometres_out_looks_as_it_does_at_the_origin() {
    let far_out = dvec3(1e7, -1e7, 3e6);
    with_each_renderer(|renderer| {
        let places = [(DVec3::ZERO, DVec3::ZERO), (far_out, DVec3::ZERO), (DVec3::ZERO, far_out)];
        let [near, in_mesh, in_placement] = places.map(|(centre, place)| {
            let scene = Scene::new(vec![at(&cube(centre, 1.0), place)]);
            draw(renderer, &scene, &on_white(fitted(&scene, StandardView::Iso, Projection::Perspective))).0
        });
        assert!(differing_pixels(&near, &in_mesh) < 10 && differing_pixels(&near, &in_placement) < 10);
    });
}

#[test]
fn a_thin_film_hides_what_is_behind_it_at_a_thousand_times() {
    let big = cube(DVec3::ZERO, 1000.0);
    let film = ShapeMesh { faces: vec![big.faces[4].clone()], ..ShapeMesh::default() };
    // The film comes first, so that it would lose a tie.
    let scene = Scene::new(vec![
        painted(at(&Arc::new(film), DVec3::Z * 0.01), RED),
        painted(at(&big, DVec3::ZERO), GREEN),
    ]);
    with_each_renderer(|renderer| {
        for projection in PROJECTIONS {
            let mut camera = fitted(&scene, StandardView::Iso, projection);
            camera.zoom(dvec3(100.0, 50.0, 500.0), 1000.0);
            let (image, _) = draw(renderer, &scene, &on_white(camera));
            assert!(image.rgba.chunks(4).all(|p| hue([p[0], p[1], p[2]]) == Some(0)), "{projection:?}");
        }
    });
}

#[test]
fn visible_edges_are_unbroken_and_hidden_edges_and_seams_are_absent() {
    let mut mesh = ShapeMesh::clone(&cube(DVec3::ZERO, 2.0));
    let seam = [dvec3(-0.8, 0.0, 1.0), dvec3(0.8, 0.0, 1.0)];
    mesh.edges.push(EdgeMesh { points: seam.to_vec(), seam: true, ..EdgeMesh::default() });
    let scene = Scene::new(vec![at(&Arc::new(mesh), DVec3::ZERO)]);
    with_each_renderer(|renderer| {
        for projection in PROJECTIONS {
            let mut camera = fitted(&scene, StandardView::Iso, projection);
            camera.orbit(DVec3::ZERO, -0.35, -0.2);
            let mut view = on_white(camera);
            let (with, _) = draw(renderer, &scene, &view);
            view.look.edges = false;
            let (without, _) = draw(renderer, &scene, &view);
            let darkening = |[from, to]: [DVec3; 2]| {
                let points = (10..90).map(move |k| from.lerp(to, f64::from(k) / 100.0));
                points
                    .map(|p| f64::from(seen(&with, &camera, p)[1]) / f64::from(seen(&without, &camera, p)[1]))
            };
            let corner = dvec3(1.0, -1.0, 1.0);
            for end in [dvec3(-1.0, -1.0, 1.0), dvec3(1.0, 1.0, 1.0), dvec3(1.0, -1.0, -1.0)] {
                assert!(darkening([corner, end]).all(|ratio| ratio < 0.8), "{projection:?} {end}");
            }
            for absent in [seam, [dvec3(-1.0, 1.0, -1.0), dvec3(-1.0, 1.0, 0.0)]] {
                assert!(darkening(absent).all(|ratio| ratio > 0.99), "{projection:?} {absent:?}");
            }
        }
    });
}

#[test]
fn a_white_wire_shows_on_white_without_edges_even_if_it_passes_the_eye() {
    let line = wire(&[dvec3(1.0, 50.0, -1.0), dvec3(1.0, -500.0, -1.0)]);
    let scene = Scene::new(vec![painted(at(&line, DVec3::ZERO), Colour::opaque(1.0, 1.0, 1.0))]);
    let mut camera = Camera::new(uvec2(240, 200));
    camera.look_from(StandardView::Front);
    let mut view = on_white(camera);
    view.look.edges = false;
    with_each_renderer(|renderer| {
        let (image, _) = draw(renderer, &scene, &view);
        for y in [0.0, -80.0, -93.0] {
            let on_wire = camera.project(dvec3(1.0, y, -1.0)).unwrap();
            assert!(
                pixel(&image, on_wire)[1] < 150 && pixel(&image, on_wire + dvec2(4.0, 0.0))[1] > 250,
                "{y}"
            );
        }
    });
}

#[test]
fn clear_ghosted_and_hidden_bodies_let_the_inside_show() {
    let core = painted(at(&cube(DVec3::ZERO, 1.0), DVec3::ZERO), RED);
    let case = |alpha| painted(at(&cube(DVec3::ZERO, 3.0), DVec3::ZERO), Colour { alpha, ..BLUE });
    with_each_renderer(|renderer| {
        let mut middle = |alpha, visibility| {
            let mut scene = Scene::new(vec![case(alpha), core.clone()]);
            let view = on_white(fitted(&scene, StandardView::Front, Projection::Orthographic));
            scene.set_visibility(0, visibility);
            pixel(&draw(renderer, &scene, &view).0, dvec2(120.0, 100.0)).map(f64::from)
        };
        let (blue, red) = (middle(1.0, Visibility::Shown), middle(1.0, Visibility::Hidden));
        assert!(blue[2] > 150.0 && red[0] > 150.0);
        let (clear, ghost) = (middle(0.4, Visibility::Shown), middle(1.0, Visibility::Ghost));
        assert!((0..3).all(|c| (clear[c] - (0.4 * blue[c] + 0.6 * red[c])).abs() < 2.5), "{clear:?}");
        assert!(ghost[2] > red[2] + 5.0 && ghost[2] < clear[2], "{ghost:?}");
    });
}

#[test]
fn a_clear_sheet_lying_on_a_face_tints_it_evenly() {
    let big = cube(DVec3::ZERO, 1000.0);
    let sheet = Arc::new(ShapeMesh {
        faces: vec![cube(dvec3(7.0, 3.0, 50.0), 900.0).faces[4].clone()],
        ..ShapeMesh::default()
    });
    let scene = Scene::new(vec![
        painted(at(&big, DVec3::ZERO), RED),
        painted(at(&sheet, DVec3::ZERO), Colour { alpha: 0.9, ..BLUE }),
    ]);
    with_each_renderer(|renderer| {
        for projection in PROJECTIONS {
            let mut camera = fitted(&scene, StandardView::Iso, projection);
            camera.zoom(DVec3::Z * 500.0, 8.0);
            let (image, _) = draw(renderer, &scene, &on_white(camera));
            assert!(image.rgba.chunks(4).all(|p| hue([p[0], p[1], p[2]]) == Some(2)), "{projection:?}");
        }
    });
}

#[test]
fn a_highlight_tints_only_its_item_and_leaves_no_trace() {
    let grey = Colour::opaque(0.5, 0.5, 0.5);
    let scene = Scene::new(vec![painted(at(&cube(DVec3::ZERO, 2.0), DVec3::ZERO), grey)]);
    let camera = fitted(&scene, StandardView::Iso, Projection::Perspective);
    with_each_renderer(|renderer| {
        let mut view = on_white(camera);
        (view.look.selected, view.look.hovered) = (BLUE, RED);
        let (plain, _) = draw(renderer, &scene, &view);
        let mut marked = view.clone();
        marked.selected = [Item { instance: 0, element: Element::Face(0) }].into();
        marked.hovered = [Item { instance: 0, element: Element::Face(4) }].into();
        let (image, _) = draw(renderer, &scene, &marked);
        assert_eq!(
            [DVec3::X, DVec3::Z, DVec3::NEG_Y].map(|p| hue(seen(&image, &camera, p))),
            [Some(2), Some(0), None]
        );
        assert_eq!(draw(renderer, &scene, &view).0, plain);
    });
}

fn grid(mesh: &Arc<ShapeMesh>, side: u32) -> Vec<Instance> {
    (0..side * side).map(|k| at(mesh, dvec3(f64::from(k % side), f64::from(k / side), 0.0) * 3.0)).collect()
}

#[test]
fn copies_cost_no_draw_calls_or_mesh_memory_and_are_culled() {
    let mesh = cube(DVec3::ZERO, 2.0);
    let mut renderer = Renderer::new(Gpu::without_display().unwrap());
    let [one, many] = [1, 5].map(|side| {
        let scene = Scene::new(grid(&mesh, side));
        renderer.draw(&scene, &View::new(fitted(&scene, StandardView::Top, Projection::Perspective))).unwrap()
    });
    assert_eq!((many.draw_calls, many.mesh_bytes, many.triangles), (one.draw_calls, one.mesh_bytes, 25 * 12));

    let scene = Scene::new(grid(&mesh, 5));
    let mut camera = fitted(&scene, StandardView::Top, Projection::Orthographic);
    camera.magnify(8.0);
    assert_eq!(renderer.draw(&scene, &View::new(camera)).unwrap().instances, 1);
}

#[test]
fn a_body_is_culled_only_once_its_last_corner_has_left_the_picture() {
    let mesh = cube(dvec3(7.0, -3.0, 5.0), 2.0);
    let mut renderer = Renderer::new(Gpu::without_display().unwrap());
    let far_out = dvec3(1e7, -1e7, 1e7);
    // A flat diamond about `far_out`, with its corners √2 from the middle along x and y.
    let pose = DAffine3::from_translation(far_out)
        * DAffine3::from_rotation_z(std::f64::consts::FRAC_PI_4)
        * DAffine3::from_scale(dvec3(-1.0, 1.0, 1e-3))
        * DAffine3::from_translation(dvec3(-7.0, 3.0, -5.0));
    for projection in PROJECTIONS {
        let mut scene = Scene::new(vec![Instance::new(mesh.clone(), pose)]);
        let camera = fitted(&scene, StandardView::Top, projection);
        let pixel_mm = camera.pixel_size_mm(camera.depth(far_out));
        for way in [DVec3::X, DVec3::NEG_X, DVec3::Y, DVec3::NEG_Y] {
            let border_px = camera.size_px.as_dvec2().dot(way.truncate().abs()) / 2.0;
            for (beyond_px, drawn) in [(-1.0, 1), (4.0, 0)] {
                let shift = way * ((border_px + beyond_px) * pixel_mm + std::f64::consts::SQRT_2);
                scene.set_placement(0, DAffine3::from_translation(shift) * pose);
                let instances = renderer.draw(&scene, &View::new(camera)).unwrap().instances;
                assert_eq!(instances, drawn, "{projection:?}, {way}, {beyond_px} px");
            }
        }
    }
}

#[test]
fn a_swapped_mesh_is_sent_once_and_freed_when_unused() {
    let (coarse, fine) = (cube(DVec3::ZERO, 2.0), sphere(1.0));
    let mut renderer = Renderer::new(Gpu::without_display().unwrap());
    let mut scene = Scene::new(grid(&coarse, 2));
    let view = View::new(fitted(&scene, StandardView::Top, Projection::Orthographic));
    let before = renderer.draw(&scene, &view).unwrap();
    scene.set_mesh(0, &fine);
    let one = renderer.draw(&scene, &view).unwrap();
    scene.set_mesh(1, &fine);
    let two = renderer.draw(&scene, &view).unwrap();
    assert!(one.mesh_bytes > before.mesh_bytes && two.mesh_bytes == one.mesh_bytes);
    assert_eq!(two.triangles, 2 * 12 + 2 * fine.triangle_count());

    (0..2).for_each(|instance| scene.set_mesh(instance, &coarse));
    assert_eq!(renderer.draw(&scene, &view).unwrap(), before);
    assert_eq!(Arc::strong_count(&fine), 1);
}

#[test]
fn a_device_with_tiny_buffers_draws_the_same_picture() {
    let mut instances = grid(&cube(DVec3::ZERO, 2.0), 40);
    instances.push(painted(at(&sphere(30.0), dvec3(60.0, 60.0, 0.0)), RED));
    let scene = Scene::new(instances);
    let mut view = View::new(fitted(&scene, StandardView::Iso, Projection::Perspective));
    view.selected = [Item { instance: 1600, element: Element::Face(0) }].into();

    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
    let adapter = pollster::block_on(instance.request_adapter(&Default::default())).unwrap();
    let [(split, split_statistics), (whole, statistics)] = [1 << 16, 1 << 28].map(|max_buffer_size| {
        let required_limits = wgpu::Limits { max_buffer_size, ..wgpu::Limits::downlevel_webgl2_defaults() };
        let descriptor = wgpu::DeviceDescriptor { required_limits, ..Default::default() };
        let (device, queue) = pollster::block_on(adapter.request_device(&descriptor)).unwrap();
        draw(&mut Renderer::new(Gpu::new(&adapter, device, queue)), &scene, &view)
    });
    assert!(split_statistics.draw_calls > statistics.draw_calls + 20);
    assert_eq!(differing_pixels(&split, &whole), 0);
}

#[test]
fn an_empty_scene_draws_and_an_impossible_size_is_refused() {
    let scene = Scene::new(Vec::new());
    with_each_renderer(|renderer| {
        let (image, _) = draw(renderer, &scene, &on_white(Camera::new(uvec2(3, 5))));
        assert!(image.rgba.len() == 60 && image.rgba.iter().all(|&byte| byte > 253));
        for size in [uvec2(0, 10), uvec2(10, 1 << 20)] {
            assert!(matches!(renderer.draw(&scene, &View::new(Camera::new(size))), Err(Error::Size { .. })));
        }
    });
}
