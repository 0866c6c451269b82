use std::sync::Arc;

use glam::{DAffine3, DVec3, dvec3};
use planish_model::{
    Body, Brep, Colour, FaceMesh, Model, Node, Occurrence, Shape, ShapeMesh, Shell, ShellKind, Style,
};
use planish_render::{CapFault, Element, Instance, Item, Projection, Scene, Section, StandardView};

use crate::looking::{draw, hue, on_white, seen, with_each_renderer};
use crate::shapes::{BLUE, GREEN, PROJECTIONS, RED, at, cube, fitted, painted, sphere, wire};

const FRONT_HALF: Section = Section { point: DVec3::ZERO, normal: DVec3::NEG_Y };

fn solid(mut instance: Instance, colour: Colour) -> Instance {
    instance.solid = true;
    painted(instance, colour)
}

/// A red cube of side 8 with a hollow of side 4, in which is a green ball. A blue pin runs into its wall.
fn nest() -> Scene {
    let faces = [8.0, 4.0].iter().flat_map(|&side| cube(DVec3::ZERO, side).faces.clone()).collect();
    let mirrored = DAffine3::from_scale(dvec3(-1.0, 1.0, 1.0));
    Scene::new(vec![
        solid(at(&cube(DVec3::ZERO, 1.0), dvec3(-3.0, 0.0, 3.0)), BLUE),
        solid(Instance::new(Arc::new(ShapeMesh { faces, ..ShapeMesh::default() }), mirrored), RED),
        solid(at(&sphere(1.0), DVec3::ZERO), GREEN),
    ])
}

#[test]
fn caps_fill_each_solid_in_its_colour_and_leave_hollows_open() {
    let mut scene = nest();
    scene.set_sections(&[FRONT_HALF]);
    for projection in PROJECTIONS {
        let camera = fitted(&scene, StandardView::Front, projection);
        let pick = |point: DVec3| scene.pick(&camera, camera.project(point).unwrap()).unwrap();
        let points = [dvec3(3.0, 0.0, -1.0), dvec3(0.2, 0.0, 0.3), dvec3(-3.0, 0.0, 3.1)];
        for (point, instance) in points.into_iter().zip([1, 2, 0]) {
            assert_eq!(pick(point).item, Item { instance, element: Element::Body });
            assert!(pick(point).point.distance(point) < 1e-9);
        }
        assert!((pick(dvec3(1.4, 0.0, 1.4)).point.y - 2.0).abs() < 1e-9);
        with_each_renderer(|renderer| {
            let (image, _) = draw(renderer, &scene, &on_white(camera));
            assert_eq!(points.map(|point| hue(seen(&image, &camera, point))), [Some(0), Some(1), Some(2)]);
        });
    }
}

#[test]
fn a_cap_hides_what_is_behind_it_but_a_sheet_stays_open_and_a_gap_does_not() {
    let mut torn = ShapeMesh::clone(&cube(DVec3::ZERO, 4.0));
    torn.faces[4] = Arc::default();
    for (mesh, is_solid, wanted) in
        [(sphere(2.0), true, 0), (sphere(2.0), false, 1), (Arc::new(torn), true, 0)]
    {
        let mut outer = painted(at(&mesh, DVec3::ZERO), RED);
        outer.solid = is_solid;
        let mut scene = Scene::new(vec![outer, solid(at(&cube(DVec3::ZERO, 1.0), DVec3::Y), GREEN)]);
        scene.set_sections(&[FRONT_HALF]);
        let camera = fitted(&scene, StandardView::Front, Projection::Orthographic);
        assert_eq!(scene.pick(&camera, camera.project(DVec3::ZERO).unwrap()).unwrap().item.instance, wanted);
        with_each_renderer(|renderer| {
            assert_eq!(
                hue(seen(&draw(renderer, &scene, &on_white(camera)).0, &camera, DVec3::ZERO)),
                Some(wanted)
            );
        });
    }
}

#[test]
fn each_lump_of_a_body_is_capped_in_its_own_colour_and_a_sheet_beside_them_is_not() {
    let faces = [0.0, 3.0, 6.0].iter().flat_map(|&x| cube(DVec3::X * x, 2.0).faces.clone()).collect();
    let shells =
        [(0, ShellKind::Outer), (6, ShellKind::Outer), (12, ShellKind::Sheet)].map(|(first, kind)| Shell {
            id: Default::default(),
            kind,
            faces: first..first + 6,
            reversed: false,
        });
    let mut body = Body::new("", Shape::Brep(Brep { shells: shells.into(), ..Brep::default() }));
    // The face behind each cap is blue.
    let colours = (0..18).map(|face| Some(if face % 6 == 2 { BLUE } else { [RED, GREEN, RED][face / 6] }));
    body.style = Arc::new(Style { faces: colours.collect(), ..Style::default() });
    let meshes = [(body.shape.clone(), Arc::new(ShapeMesh { faces, ..ShapeMesh::default() }))];
    let model = Model {
        roots: vec![Occurrence::of(Node { bodies: vec![body], ..Node::default() })],
        ..Model::default()
    };
    let mut scene = Scene::of_model(&model, &meshes.into_iter().collect());
    scene.set_sections(&[FRONT_HALF]);
    let camera = fitted(&scene, StandardView::Front, Projection::Orthographic);
    with_each_renderer(|renderer| {
        let (image, _) = draw(renderer, &scene, &on_white(camera));
        assert_eq!([0.0, 3.0, 6.0].map(|x| hue(seen(&image, &camera, DVec3::X * x))), [0, 1, 2].map(Some));
    });
}

#[test]
fn several_planes_leave_an_eighth_of_a_ball_and_nothing_else_to_pick() {
    let line = wire(&[dvec3(-2.0, -1.0, -0.5), dvec3(2.0, -1.0, -0.5)]);
    let mut scene = Scene::new(vec![solid(at(&sphere(2.0), DVec3::ZERO), RED), at(&line, DVec3::ZERO)]);
    let camera = fitted(&scene, StandardView::Front, Projection::Orthographic);
    scene.set_sections(
        &[DVec3::NEG_Y, DVec3::X * 3.0, DVec3::Z].map(|normal| Section { point: DVec3::ZERO, normal }),
    );
    let reaches = [DVec3::X, DVec3::NEG_X, DVec3::NEG_Y, DVec3::Y].map(|direction| scene.reach(direction));
    assert!(reaches.iter().zip([0.0, 2.0, 0.0, 2.0]).all(|(a, b)| (a - b).abs() < 1e-3), "{reaches:?}");
    for (x, z, hits) in [(-1.0, -1.0, true), (1.0, -1.0, false), (-1.0, 1.0, false), (1.0, -0.5, false)] {
        assert_eq!(scene.pick(&camera, camera.project(dvec3(x, 0.0, z)).unwrap()).is_some(), hits);
    }
    with_each_renderer(|renderer| {
        let mut view = on_white(camera);
        view.look.edges = false;
        let (image, _) = draw(renderer, &scene, &view);
        let covered = image.rgba.chunks(4).filter(|colour| colour[1] < 150).count() as f64;
        let quarter = std::f64::consts::PI / camera.pixel_size_mm(0.0).powi(2);
        assert!((covered / quarter - 1.0).abs() < 0.02, "{covered} {quarter}");
    });
}

#[test]
fn a_plane_on_the_joint_of_two_parts_far_out_shows_only_the_one_that_is_kept() {
    let turn =
        DAffine3::from_translation(DVec3::splat(1e6)) * DAffine3::from_axis_angle(dvec3(0.6, 0.0, 0.8), 0.4);
    let block = |y: f64| Instance::new(cube(DVec3::Y * y, 2.0), turn);
    let mut scene = Scene::new(vec![solid(block(1.0), GREEN), solid(block(-1.0), RED)]);
    scene.set_sections(&[Section { point: turn.translation, normal: turn.matrix3 * DVec3::NEG_Y }]);
    let camera = fitted(&scene, StandardView::Front, Projection::Perspective);
    for k in 0..20 {
        let point = turn.transform_point3(dvec3(0.04 * f64::from(k), 0.0, 0.3));
        assert_eq!(scene.pick(&camera, camera.project(point).unwrap()).unwrap().item.instance, 0);
    }
    with_each_renderer(|renderer| {
        let (image, _) = draw(renderer, &scene, &on_white(camera));
        assert!(image.rgba.chunks(4).all(|colour| hue([colour[0], colour[1], colour[2]]) != Some(0)));
        assert_eq!(hue(seen(&image, &camera, turn.translation)), Some(1));
    });
}

#[test]
fn caps_follow_a_moved_part_and_cost_the_same_draw_calls_for_any_number_of_copies() {
    let mesh = cube(DVec3::ZERO, 2.0);
    with_each_renderer(|renderer| {
        let [few, many] = [2, 12].map(|count| {
            let mut scene =
                Scene::new((0..count).map(|k| solid(at(&mesh, DVec3::X * f64::from(3 * k)), RED)).collect());
            scene.set_sections(&[FRONT_HALF]);
            let view = on_white(fitted(&scene, StandardView::Front, Projection::Orthographic));
            let calls = draw(renderer, &scene, &view).1.draw_calls;
            scene.set_placement(0, DAffine3::from_translation(DVec3::NEG_Y * 5.0));
            assert_eq!(seen(&draw(renderer, &scene, &view).0, &view.camera, DVec3::ZERO)[1] / 8, 31);
            calls
        });
        assert_eq!(few, many);
    });
}

#[test]
fn a_cap_that_is_guessed_or_missing_is_reported() {
    let mut torn = ShapeMesh::clone(&cube(DVec3::ZERO, 4.0));
    torn.faces[4] = Arc::default();
    let splinter = |index: u32| {
        [DVec3::NEG_Y, DVec3::Y, DVec3::Y + DVec3::Z].map(|corner| corner + DVec3::X * f64::from(index))
    };
    let splinters = FaceMesh {
        positions: (0..1500).flat_map(splinter).collect(),
        triangles: (0..1500).map(|index| [0, 1, 2].map(|corner| 3 * index + corner)).collect(),
        ..FaceMesh::default()
    };
    let splinters = ShapeMesh { faces: vec![Arc::new(splinters)], ..ShapeMesh::default() };
    let meshes = [sphere(2.0), Arc::new(torn), Arc::new(splinters)];
    let mut scene = Scene::new(meshes.iter().map(|mesh| solid(at(mesh, DVec3::ZERO), RED)).collect());
    assert_eq!(scene.cap_faults(), []);
    scene.set_sections(&[FRONT_HALF]);
    let [(1, CapFault::Bridged(gap_mm)), (2, CapFault::Missing(_))] = *scene.cap_faults() else {
        panic!("{:?}", scene.cap_faults())
    };
    assert!((gap_mm - 4.0).abs() < 1e-9);
}
