//! Reading hand-written STEP text.

mod assemblies;
mod colours;
mod damage;
mod external;
mod geometry;
mod pmi;
mod records;
mod saved;
mod shapes;
mod step;
mod subtypes;

use std::sync::Arc;

use glam::DVec3;
use planish_exchange::{ReadError, ReadOptions, read_bytes};
use planish_model::{Bounds, Brep, Model, ProblemKind, Progress, Shape, SourceId};

use crate::step::Step;

fn try_read(bytes: impl AsRef<[u8]>) -> Result<Model, ReadError> {
    let (bytes, seeds) = (bytes.as_ref(), std::env::var_os("PLANISH_FUZZ_SEEDS"));
    if let Some(folder) = seeds.filter(|_| bytes.len() < 16_000) {
        let name = std::hash::BuildHasher::hash_one(&rustc_hash::FxBuildHasher, bytes);
        std::fs::write(std::path::Path::new(&folder).join(format!("{name:x}")), bytes).unwrap();
    }
    read_bytes(bytes, "Unnamed.step", &ReadOptions::default(), &Progress::default())
}

fn read(step: &Step) -> Model {
    try_read(step.text()).unwrap()
}

/// Reads a file that must have no problem.
#[track_caller]
fn sound(step: &Step) -> Model {
    let model = read(step);
    assert_eq!(model.problems, []);
    model
}

/// The only shape of a part with these items.
#[track_caller]
fn shape_of(mut step: Step, unit: &str, items: &[&str]) -> Arc<Shape> {
    step.product("Part", unit, items);
    let model = sound(&step);
    assert_eq!(model.shapes().len(), 1);
    model.shapes()[0].clone()
}

fn brep(shape: &Shape) -> &Brep {
    let Shape::Brep(brep) = shape else { panic!("the shape is not exact") };
    brep
}

/// The least and greatest corner of each placed body's vertices, to a millionth.
fn boxes(model: &Model) -> Vec<[[f64; 3]; 2]> {
    let placed = model.placed_bodies().into_iter();
    let bounds = placed.map(|placed| {
        Bounds::of(
            brep(&placed.body.shape).vertices.iter().map(|v| placed.placement.transform_point3(v.point)),
        )
    });
    bounds.map(|b| [b.min, b.max].map(|corner| ((corner * 1e6).round() / 1e6).to_array())).collect()
}

fn id(name: &str) -> SourceId {
    SourceId(name[1..].parse().unwrap())
}

fn kinds(model: &Model) -> Vec<ProblemKind> {
    model.problems.iter().map(|problem| problem.kind).collect()
}

#[track_caller]
fn assert_near(point: DVec3, expected: [f64; 3]) {
    assert!(point.distance(expected.into()) < 1e-9, "{point} is not {expected:?}");
}

impl Step {
    /// Rewrites a record.
    fn set(&mut self, name: &str, record: impl Into<String>) {
        self.records[id(name).0 as usize - 1] = record.into();
    }

    /// The name of the first record that starts so.
    fn find(&self, start: &str) -> String {
        format!("#{}", self.records.iter().position(|record| record.starts_with(start)).unwrap() + 1)
    }

    fn points(&mut self, points: &[[f64; 3]]) -> String {
        format!("({})", points.iter().map(|&point| self.point(point)).collect::<Vec<_>>().join(","))
    }
}
