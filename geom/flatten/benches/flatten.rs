//! The default method on meshes of 10,000, 100,000 and a million triangles, from the mesh to the measured pattern;
//! and on gears, whose time should grow no faster than their outlines.

#![allow(missing_docs)]

use std::f64::consts::TAU;
use std::sync::Arc;
use std::time::Duration;

use criterion::{BenchmarkId, Criterion, SamplingMode, criterion_group, criterion_main};
use glam::{DVec2, DVec3, dvec3};
use planish_flatten::{Options, choose_faces, flatten};
use planish_model::{
    Body, BrepBuilder, FaceMesh, FacetedShape, Model, Node, Occurrence, Progress, Shape, ShapeMesh, ShellKind,
};

/// A plate of 100 mm with a dome 35 mm high and ripples on it, which strain it by about 15%.
fn plate(triangles: usize) -> Model {
    let cells = (triangles as f64 / 2.0).sqrt().ceil() as u32;
    let point = |index: u32| -> DVec3 {
        let [x, y] = [index / (cells + 1), index % (cells + 1)]
            .map(|step| 2.0 * f64::from(step) / f64::from(cells) - 1.0);
        dvec3(
            50.0 * x,
            50.0 * y,
            35.0 * (1.0 - (x * x + y * y) / 2.0) + 3.0 * (5.0 * x).sin() * (4.0 * y).cos(),
        )
    };
    let corners = (0..cells).flat_map(|row| (0..cells).map(move |column| row * (cells + 1) + column));
    let face = FaceMesh {
        positions: (0..(cells + 1).pow(2)).map(point).collect(),
        triangles: corners
            .flat_map(|a| [[a, a + cells + 1, a + cells + 2], [a, a + cells + 2, a + 1]])
            .collect(),
        ..FaceMesh::default()
    };
    let mesh = Arc::new(ShapeMesh { faces: vec![face.into()], ..ShapeMesh::default() });
    let body = Body::new("Plate", Shape::Faceted(FacetedShape { mesh, ..FacetedShape::default() }));
    Model { roots: vec![Occurrence::of(Node { bodies: vec![body], ..Node::default() })], ..Model::default() }
}

fn sizes(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("flatten");
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    group.warm_up_time(Duration::from_millis(300)).measurement_time(Duration::from_secs(2));
    for triangles in [10_000, 100_000, 1_000_000] {
        group.bench_function(BenchmarkId::from_parameter(triangles), |bencher| {
            let model = plate(triangles);
            let faces = choose_faces(&model, &[]).expect("the plate has a face");
            bencher.iter(|| {
                let result =
                    flatten(&model, &faces, &Options::default(), &Progress::default()).expect("it flattens");
                assert!(result.notes.is_empty() && result.pattern.pieces.len() == 1);
                result
            });
        });
    }
    group.finish();
}

/// A solid gear with so many straight walls.
fn gear(walls: u32) -> Model {
    let corner = |k: u32| {
        let radius = if k % 4 < 2 { 100.0 } else { 102.0 };
        (DVec2::from_angle(TAU * f64::from(k % walls) / f64::from(walls)) * radius).extend(0.0)
    };
    let (mut builder, up) = (BrepBuilder::default(), DVec3::Z * 5.0);
    let mut add = |corners: &[DVec3], normal: DVec3| {
        let outline = builder.polygon(corners);
        builder.flat_face(corners[0], normal, vec![outline]);
    };
    add(&Vec::from_iter((0..walls).map(|k| corner(k) + up)), DVec3::Z);
    add(&Vec::from_iter((0..walls).rev().map(corner)), DVec3::NEG_Z);
    for (from, to) in (0..walls).map(|k| (corner(k), corner(k + 1))) {
        add(&[from, to, to + up, from + up], (to - from).cross(up));
    }
    let body = Body::new("Gear", Shape::Brep(builder.finish(ShellKind::Outer)));
    Model { roots: vec![Occurrence::of(Node { bodies: vec![body], ..Node::default() })], ..Model::default() }
}

fn outlines(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("gear");
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    for walls in [5_000, 20_000] {
        group.bench_function(BenchmarkId::from_parameter(walls), |bencher| {
            let model = gear(walls);
            let faces = choose_faces(&model, &[]).expect("the gear has faces");
            bencher.iter(|| {
                flatten(&model, &faces, &Options::default(), &Progress::default()).expect("it flattens")
            });
        });
    }
    group.finish();
}

criterion_group!(benches, sizes, outlines);
criterion_main!(benches);
