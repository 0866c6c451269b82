use glam::{DAffine3, DVec3, dvec2, dvec3};
use planish_render::{Element, Instance, Item, Projection, Scene, StandardView, Visibility};

use crate::shapes::{PROJECTIONS, at, cube, fitted, wire};

#[test]
fn the_nearest_shown_face_is_picked_at_the_exact_point() {
    let mesh = cube(DVec3::ZERO, 2.0);
    let far_out = dvec3(1e7, 2e6, 0.0);
    let mirrored =
        DAffine3::from_translation(far_out - DVec3::Y * 5.0) * DAffine3::from_scale(dvec3(1.0, -2.0, 1.0));
    for projection in PROJECTIONS {
        let mut scene = Scene::new(vec![at(&mesh, far_out), Instance::new(mesh.clone(), mirrored)]);
        let camera = fitted(&scene, StandardView::Front, projection);
        let point = far_out + dvec3(0.3, -7.0, 0.2);
        let pixel = camera.project(point).unwrap();
        let hit = scene.pick(&camera, pixel).unwrap();
        assert_eq!(hit.item, Item { instance: 1, element: Element::Face(2) });
        assert!(hit.point.distance(point) < 1e-7);

        for passed_over in [Visibility::Ghost, Visibility::Hidden] {
            scene.set_visibility(1, passed_over);
            assert_eq!(
                scene.pick(&camera, pixel).unwrap().item,
                Item { instance: 0, element: Element::Face(3) }
            );
        }
        assert_eq!(scene.pick(&camera, dvec2(1.0, 1.0)), None);
    }
}

#[test]
fn a_wire_is_picked_from_nearby_unless_a_face_hides_it() {
    let line = wire(&[dvec3(-5.0, 3.0, 0.0), dvec3(5.0, 3.0, 0.0)]);
    let scene = Scene::new(vec![at(&cube(DVec3::ZERO, 2.0), DVec3::ZERO), at(&line, DVec3::ZERO)]);
    let camera = fitted(&scene, StandardView::Front, Projection::Orthographic);
    let on_wire = dvec3(4.0, 3.0, 0.0);
    let pixel = camera.project(on_wire).unwrap();
    let hit = scene.pick(&camera, pixel + dvec2(0.0, 3.0)).unwrap();
    assert_eq!(hit.item, Item { instance: 1, element: Element::Edge(0) });
    assert!(hit.point.distance(on_wire) < 1e-9);
    assert_eq!(scene.pick(&camera, pixel + dvec2(0.0, 8.0)), None);
    assert_eq!(scene.pick(&camera, dvec2(120.0, 100.0)).unwrap().item.instance, 0);
}

#[test]
fn only_edges_in_sight_are_picked() {
    for projection in PROJECTIONS {
        let mut scene = Scene::new(vec![at(&cube(DVec3::ZERO, 2.0), DVec3::ZERO)]);
        let camera = fitted(&scene, StandardView::Iso, projection);
        let near = |scene: &Scene, point: DVec3| {
            scene.edges_near(&camera, camera.project(point).unwrap(), 3.0).next()
        };
        let (front, outline, behind) = (dvec3(1.0, -1.0, 0.2), dvec3(1.0, 1.0, 0.2), dvec3(-1.0, 0.0, -1.0));
        for point in [front, outline] {
            assert!(near(&scene, point).unwrap().point.distance(point) < 1e-9 && scene.shows(&camera, point));
        }
        assert!(near(&scene, behind).is_none() && !scene.shows(&camera, behind));
        scene.set_visibility(0, Visibility::Ghost);
        assert!(near(&scene, front).is_none() && scene.shows(&camera, behind));
    }
}
