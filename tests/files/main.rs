//! Files in and out: opening, editing and saving through the libraries.

mod edits;
mod faithful;
mod keeping;
mod lightweight;
mod meshes;
mod precision;
mod random;
mod released;
#[allow(dead_code)]
#[path = "../../geom/exchange/tests/reading/step.rs"]
mod step;
mod table;
mod wild_meshes;
mod writing;

use std::path::Path;

use glam::DVec3;
use planish_exchange::{Encoded, Inputs, ModelFormat, ReadOptions, Source, encode};
use planish_inspect::{Measures, ShapeMeasures, measure_model};
use planish_model::{Colour, Model, Occurrence, Progress};
use planish_tessellate::{Options, tessellate};

const LAMP: &str = include_str!("../formats/lightweight-1.ron");
const RED: Colour = Colour::opaque(1.0, 0.0, 0.0);

fn try_open(name: &str, bytes: impl AsRef<[u8]>) -> Result<Source, String> {
    Source::of_bytes(bytes.as_ref().into(), Path::new(name), &ReadOptions::default(), &Progress::default())
        .map_err(|error| error.to_string())
}

/// Opens a file that must have no problem.
#[track_caller]
fn open(name: &str, bytes: impl AsRef<[u8]>) -> Source {
    let source = try_open(name, bytes).unwrap();
    assert_eq!(source.model().problems, []);
    source
}

fn save_at(path: &Path, model: &Model, format: ModelFormat, source: Option<&Source>) -> Encoded {
    let mesh = tessellate(model, &Options::new(0.01, 0.5), &Progress::default()).unwrap();
    let mut inputs = Inputs::new(path);
    (inputs.mesh, inputs.source) = (Some(&mesh), source);
    encode(model, format, &inputs, &Progress::default()).unwrap()
}

fn save(model: &Model, format: ModelFormat, source: Option<&Source>) -> Encoded {
    save_at(Path::new("out"), model, format, source)
}

#[track_caller]
fn reopened(model: &Model, format: ModelFormat, source: Option<&Source>) -> Model {
    open("out", save(model, format, source).text()).model().clone()
}

fn measures(model: &Model) -> Measures {
    measure_model(model, &Progress::default()).unwrap()
}

#[track_caller]
fn assert_close(found: f64, expected: f64, share: f64) {
    assert!((found - expected).abs() <= share * expected.abs(), "{found} is not {expected}");
}

/// The tree in words: names, serial numbers and notes.
fn outline(model: &Model) -> String {
    fn add(occurrence: &Occurrence) -> String {
        let node = &occurrence.node;
        let notes = Vec::from_iter(node.pmi.notes.iter().map(|note| (&note.name, &note.text, &note.kind)));
        let (bodies, children) = (node.bodies.iter().map(|body| &body.name), node.children.iter().map(add));
        let (bodies, children) = (Vec::from_iter(bodies), Vec::from_iter(children).join(" "));
        format!("{:?} {:?} {bodies:?} {notes:?} ({children})", node.name, node.serial_number)
    }
    Vec::from_iter(model.roots.iter().map(add)).join(" ")
}

/// A placed body's area and the middle of its box, its faces' colours, and its material's name.
type Sight = (f64, DVec3, Vec<[u8; 4]>, String);

fn sights(model: &Model) -> Vec<Sight> {
    let sight = |placed: planish_model::PlacedBody| {
        let shape = ShapeMeasures::new(&placed.body.shape, &Progress::default()).unwrap();
        let measures = Measures::of([(&shape, placed.placement)]);
        let faces = 0..placed.body.shape.face_count();
        let mut colours = Vec::from_iter(
            faces.map(|face| placed.style.face_colour(face).unwrap_or(Colour::DEFAULT).to_bytes()),
        );
        colours.sort_unstable();
        colours.dedup();
        let material = placed.style.material.as_ref().map(|material| material.name.clone());
        (measures.area_mm2, measures.bounds.centre(), colours, material.unwrap_or_default())
    };
    model.placed_bodies().into_iter().map(sight).collect()
}

/// The same tree, and each body where it was, as large and in the same colours.
#[track_caller]
fn assert_alike(found: &Model, expected: &Model, share: f64, context: &str) {
    assert_eq!(outline(found), outline(expected), "{context}");
    for (found, expected) in sights(found).into_iter().zip(sights(expected)) {
        let near = (found.0 - expected.0).abs() <= share * expected.0
            && found.1.distance(expected.1) <= share * expected.0.sqrt() + 1e-6;
        assert!(
            near && (&found.2, &found.3) == (&expected.2, &expected.3),
            "{context}: {found:?} is not {expected:?}"
        );
    }
}
