//! Evaluation, projection, triangulation and refinement, each on a generated face.

use std::hint::black_box;
use std::sync::Arc;

use criterion::Criterion;
use glam::{DVec2, DVec3, dvec2, dvec3};
use planish_kernel::{Frame, Knots, NurbsSurface, Projector, Surface};
use planish_model::{BrepBuilder, Progress, Shape, ShellKind};
use planish_tessellate::{Options, integrate, tessellate_shape};

/// A rippled spline of 20 by 20 control points, with parameters from 0 to 1.
fn ripples(degree: usize) -> Arc<Surface> {
    let knots = (0..=20 + degree).map(|i| (i.clamp(degree, 20) - degree) as f64 / (20 - degree) as f64);
    let knots = Knots::new(degree, knots.collect()).expect("the knots rise");
    let point = |k: i32| {
        dvec3(f64::from(k / 20), f64::from(k % 20), f64::from(k / 20).sin() * f64::from(k % 20).cos())
    };
    let points: Vec<DVec3> = (0..400).map(point).collect();
    Surface::Nurbs(NurbsSurface::new(knots.clone(), knots, &points, None).expect("the net fits the knots"))
        .into()
}

fn whole(surface: Arc<Surface>) -> Shape {
    let mut builder = BrepBuilder::default();
    builder.face(surface, true, Vec::new());
    Shape::Brep(builder.finish(ShellKind::Sheet))
}

/// A flat plate with 900 round holes.
fn sieve() -> Shape {
    let mut builder = BrepBuilder::default();
    let corners = [[0.0, 0.0], [310.0, 0.0], [310.0, 310.0], [0.0, 310.0]].map(|[x, y]| dvec3(x, y, 0.0));
    let mut loops = vec![builder.polygon(&corners)];
    for centre in (0..900).map(|k| dvec3(f64::from(k / 30 + 1), f64::from(k % 30 + 1), 0.0) * 10.0) {
        loops.push(vec![builder.arc(centre, DVec3::NEG_Z, centre + DVec3::X * 3.0, centre + DVec3::X * 3.0)]);
    }
    builder.flat_face(DVec3::ZERO, DVec3::Z, loops);
    Shape::Brep(builder.finish(ShellKind::Sheet))
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    let path: Vec<DVec2> =
        (0..1000).map(|i| dvec2(f64::from(i) / 1000.0, 0.5 + 0.4 * (f64::from(i) / 90.0).sin())).collect();
    for degree in [3, 5] {
        let surface = ripples(degree);
        criterion.bench_function(
            &format!("evaluate 1000 points with tangents, degree {degree}"),
            |bencher| {
                bencher.iter(|| path.iter().map(|uv| surface.tangents(black_box(*uv))[1]).sum::<DVec3>());
            },
        );
    }
    let surface = ripples(3);
    let points: Vec<DVec3> = path.iter().map(|uv| surface.point(*uv)).collect();
    criterion.bench_function("project 1000 points of an edge", |bencher| {
        let projector = Projector::new(&surface, &points, 1e-4);
        bencher.iter(|| {
            points.iter().fold(None, |previous, point| Some(projector.project(*point, previous.as_ref())))
        });
    });

    let torus = whole(Surface::Torus { frame: Frame::WORLD, major: 40.0, minor: 10.0 }.into());
    for (name, shape) in
        [("a plate with 900 holes", sieve()), ("a rippled spline", whole(surface)), ("a torus", torus)]
    {
        criterion.bench_function(&format!("mesh {name}"), |bencher| {
            bencher.iter(|| tessellate_shape(&shape, &Options::new(0.01, 0.5), &Progress::default()));
        });
        criterion.bench_function(&format!("integrate {name}"), |bencher| {
            bencher.iter(|| integrate(&shape, &Progress::default()))
        });
    }
    criterion.final_summary();
}
