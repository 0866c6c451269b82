//! Options, limits, cancellation and threads.

use glam::{DAffine3, DVec3};
use planish_model::{Body, Model, Node, Occurrence, Progress, Shape};
use planish_tessellate::{Error, Method, Options, tessellate, tessellate_shape};

use crate::checks::*;
use crate::shapes::*;

fn ball() -> Shape {
    Shape::Brep(sheet(spline_ball(3.0), |_, _| vec![]))
}

#[test]
fn bad_options_cancelling_and_the_triangle_limit_are_errors() {
    let run =
        |options: &Options, progress: &Progress| tessellate_shape(&ball(), options, progress).unwrap_err();
    assert_eq!(run(&Options::new(0.0, 0.5), &Progress::default()), Error::Tolerance(0.0));
    assert_eq!(run(&Options::new(0.1, -1.0), &Progress::default()), Error::Angle(-1.0));
    let mut options = Options::new(0.001, 0.5);
    options.max_triangles = 1000;
    assert_eq!(run(&options, &Progress::default()), Error::TooManyTriangles(1000));
    let cancelled = Progress::default();
    cancelled.cancel();
    assert_eq!(run(&Options::new(0.1, 0.5), &cancelled), Error::Cancelled);
}

#[test]
fn a_shape_is_meshed_once_for_its_largest_copy() {
    let part = std::sync::Arc::new(Node { bodies: vec![Body::new("", ball())], ..Node::default() });
    let roots =
        [1.0, 10.0].map(|scale| Occurrence::at(part.clone(), DAffine3::from_scale(DVec3::splat(scale))));
    let model = Model { roots: roots.into(), ..Model::default() };
    let meshes = tessellate(&model, &Options::new(0.1, 0.5), &Progress::default()).unwrap();
    assert_eq!(meshes.iter().len(), 1);
    assert_within(meshes.get(&part.bodies[0].shape).unwrap(), 0.01, |s, t| {
        sphere(3.0).point((6.0 * s, 3.0 * t - 1.5).into())
    });
    assert_eq!(Options::for_model(&model).tolerance_mm, 0.02);
}

#[test]
fn the_angle_keeps_small_circles_round() {
    let shape = Shape::Brep(can(cylinder(5.0), false));
    let mesh =
        tessellate_shape(&shape, &Options::new(100.0, 10f64.to_radians()), &Progress::default()).unwrap();
    assert_eq!(mesh.edges[0].points.len(), 37);
}

#[test]
fn one_thread_and_many_give_the_same_mesh() {
    let brep = can(spun(bezier(2), &[[5.0, 0.0, 1.0], [9.0, 3.0, 2.0], [5.0, 8.0, 1.0]]), false);
    let with = |threads| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| mesh(&brep, 0.002))
    };
    assert_eq!(with(1), with(5));
}

#[test]
fn absurd_sizes_end_in_a_report() {
    for radius in [1e12, 1e100] {
        let mut brep = can(cylinder(radius), true);
        brep.faces[1].surface = torus(radius, radius / 3.0);
        brep.faces[1].loops.clear();
        assert_eq!(mesh(&brep, 0.01).problems.len(), 2, "radius {radius}");
    }
}

#[test]
fn a_mesh_past_a_limit_is_refused_with_its_figure_and_advice_that_works() {
    let refusal =
        |shape: &Shape, options: &Options| match tessellate_shape(shape, options, &Progress::default()) {
            Err(Error::OverLimit { estimate, limit, message, .. }) => (estimate, limit, message),
            other => panic!("{:?}", other.map(|mesh| mesh.triangle_count())),
        };
    // A ball needs at least 4π r / (3√3 / 2 × tolerance) triangles, if all are equilateral and use all the tolerance.
    for shape in balls(3.0).map(|surface| Shape::Brep(sheet(surface, |_, _| vec![]))) {
        let (estimate, limit, message) = refusal(&shape, &Options::new(1e-9, 0.5));
        assert!((1.0..2.0).contains(&(estimate / 1.451e10)) && limit == 50_000_000, "{message}");
        assert!(message.contains("billion triangles") && message.contains("--tolerance"), "{message}");
        assert!(refusal(&shape, &Options::new(0.1, 1e-5)).2.ends_with("(--angle)"));
        assert!(refusal(&shape, &Options::new(1e-300, 0.5)).0 > 1e300);
        assert_eq!(refusal(&shape, &Options::new(1e-6, 0.5)).1, 4_000_000);
    }

    let mut options = Options::new(1e-6, 0.5);
    options.max_triangles = 100_000;
    let message = refusal(&ball(), &options).2;
    options.tolerance_mm = message.split(' ').rev().nth(2).unwrap().parse().unwrap();
    let count = tessellate_shape(&ball(), &options, &Progress::default()).unwrap().triangle_count();
    assert!((10_000..100_000).contains(&count), "{count}: {message}");

    let can = Shape::Brep(can(cylinder(5.0), false));
    assert!(refusal(&can, &Options::new(1e-10, 0.5)).2.starts_with("one edge would need"));
    for method in [Method::Isotropic, Method::Grid] {
        let mut options = Options::new(0.01, 0.5);
        (options.method, options.edge_mm) = (method, Some(1e-8));
        let (estimate, _, message) = refusal(&can, &options);
        assert_near(estimate, 130.0 * std::f64::consts::PI * 2.15e16, 0.12);
        assert!(message.ends_with("(--edge-length)"), "{message}");
    }
}

#[test]
fn straight_edges_and_flat_faces_take_any_tolerance() {
    let mesh = mesh(&planish_model::Brep::block(DVec3::ONE), 1e-300);
    assert_eq!(mesh.triangle_count(), 12);
}

#[test]
fn a_body_far_smaller_than_the_tolerance_keeps_its_shape() {
    let mesh = mesh(&sheet(spline_ball(3.0), |_, _| vec![]), 1e9);
    assert_near(volume(&mesh), 36.0 * std::f64::consts::PI, 0.12);
}
