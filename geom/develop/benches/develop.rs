//! Each method on its sample, and a net of 20 × 20 control points made more developable.
#![allow(missing_docs)]

use criterion::{Criterion, criterion_group, criterion_main};
use glam::{DVec3, dvec3};
use planish_develop::{
    Method, Options, RelaxOptions, Sample, StripOptions, SurveyOptions, approximate, design_strip,
    make_more_developable, survey,
};
use planish_kernel::{Knots, NurbsSurface, Surface};
use planish_model::{Body, BrepBuilder, FaceRef, Model, Node, Occurrence, Progress, Shape, ShellKind};

const FACE: FaceRef = FaceRef { body: 0, face: 0 };

fn rippled_arch() -> Model {
    let knots =
        Knots::clamped(3, &Vec::from_iter((0..=17).map(|k| f64::from(k) / 17.0))).expect("the breaks rise");
    let point = |(u, v): (f64, f64)| {
        dvec3(100.0 * u, 100.0 * v, 40.0 * u * (1.0 - u) + (14.0 * u).sin() * (11.0 * v).sin())
    };
    let points: Vec<DVec3> =
        (0..400).map(|k| point((knots.greville(k / 20), knots.greville(k % 20)))).collect();
    let surface = NurbsSurface::new(knots.clone(), knots, &points, None).expect("the points fit the knots");
    let mut builder = BrepBuilder::default();
    builder.face(Surface::Nurbs(surface), true, Vec::new());
    let part = Node {
        bodies: vec![Body::new("", Shape::Brep(builder.finish(ShellKind::Sheet)))],
        ..Node::default()
    };
    Model { roots: vec![Occurrence::of(part)], ..Model::default() }
}

fn methods(criterion: &mut Criterion) {
    let (mut group, progress) = (criterion.benchmark_group("develop"), Progress::default());
    group.sample_size(10);
    let samples =
        [Sample::PiercedDome, Sample::Saddle, Sample::TangentSurface, Sample::TangentSurface, Sample::Scroll];
    for (method, model) in Method::ALL.into_iter().zip(samples.map(Sample::model)) {
        let options = Options::new(Some(method), 0.1);
        group.bench_function(method.name(), |b| {
            b.iter(|| approximate(&model, &[FACE], &options, &progress).expect("the sample suits"))
        });
    }
    let (dome, collar, arch) = (Sample::PiercedDome.model(), Sample::Collar.model(), rippled_arch());
    group.bench_function("verdict", |b| {
        b.iter(|| survey(&dome, &[FACE], &SurveyOptions::default(), &progress).expect("it has a face"))
    });
    let edges = Sample::strip_edges(&collar).expect("it has edges");
    group.bench_function("strip", |b| {
        b.iter(|| {
            design_strip(&collar, edges, &StripOptions::default(), &progress).expect("the edges are apart")
        })
    });
    for (name, stop_share) in [("relax", RelaxOptions::default().stop_share), ("relax to the end", 0.0)] {
        let mut options = RelaxOptions::default();
        options.stop_share = stop_share;
        group.bench_function(name, |b| {
            b.iter(|| make_more_developable(&arch, FACE, &options, &progress).expect("it is curved"))
        });
    }
}

criterion_group!(benches, methods);
criterion_main!(benches);
