//! What is done with an input, and what must hold of the result.

use std::hash::{BuildHasher, Hash};
use std::path::Path;

use planish_check::{HealOptions, Profile, check, heal};
use planish_exchange::{Inputs, ModelFormat, ReadOptions, Records, Source, encode, read_point_list};
use planish_model::{Model, Problem, Progress, Shape};
use planish_tessellate::{Options, tessellate};
use rustc_hash::FxBuildHasher;

/// A parser, or the work that follows reading.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Target {
    /// Reading STEP, and any other format of exact shapes
    Step,
    /// Browsing the records of STEP
    Records,
    /// Reading .lwm and .ron
    Lightweight,
    /// Reading meshes
    Mesh,
    /// Reading the materials of OBJ
    Materials,
    /// Reading point files
    Points,
    /// Reading a profile of checks
    Profile,
    /// Reading, meshing, checking, healing and saving a model
    Model,
}

/// What stands for any message about a limit. Reaching one takes long, so such an input makes a poor seed.
pub const AT_A_LIMIT: u64 = 0;

/// The same for messages that differ only in their numbers and in what they quote.
fn gist(message: &str) -> u64 {
    if message.contains("limit") {
        return AT_A_LIMIT;
    }
    let mut quoted = false;
    let kept = message.chars().filter(|&letter| {
        quoted = (quoted || "“`".contains(letter)) && letter != '”';
        !quoted && letter.is_ascii_lowercase()
    });
    FxBuildHasher.hash_one(String::from_iter(kept.take(24)))
}

fn gists(problems: &[Problem]) -> Vec<u64> {
    problems.iter().map(|problem| gist(&problem.message)).collect()
}

impl Target {
    /// Works on an input, which is also in the file at `path`, and panics if a result is unsound.
    /// Returns a number for each kind of thing that was said, by which new behaviour is known.
    pub fn exercise(self, input: &[u8], path: &Path) -> Vec<u64> {
        let (mut options, progress) = (ReadOptions::default(), Progress::default());
        options.unit = input.len().is_multiple_of(16).then_some(planish_exchange::LengthUnit::Inch);
        let open = |bytes: &[u8], extension: &str| {
            let source = Source::of_bytes(bytes.into(), &path.with_extension(extension), &options, &progress);
            source.inspect(|source| assert_sound(source.model())).map_err(|error| error.to_string())
        };
        let said = match self {
            Self::Step | Self::Lightweight => open(input, "").map(|source| gists(&source.model().problems)),
            Self::Mesh => {
                let extension = if input.starts_with(b"ply") {
                    "ply"
                } else {
                    ["stl", "obj"][usize::from(input.ends_with(b"\n"))]
                };
                open(input, extension).map(|source| gists(&source.model().problems))
            }
            Self::Materials => {
                open(crate::seeds::obj_with_materials(), "obj").map(|source| gists(&source.model().problems))
            }
            Self::Model => {
                open(input, "").and_then(|source| work_on(&source).map_err(|error| error.to_string()))
            }
            Self::Records => {
                Records::of_bytes(input, &options, &progress).map(browse).map_err(|error| error.to_string())
            }
            Self::Points => read_point_list(path, &options).map_err(|error| error.to_string()).map(|list| {
                assert!(list.points.iter().all(|point| point.is_finite()));
                gists(&list.problems)
            }),
            Self::Profile => Profile::parse(&String::from_utf8_lossy(input))
                .map_err(|error| error.to_string())
                .map(|profile| {
                    assert!(Profile::parse(&profile.to_text()).is_ok(), "a printed profile does not open");
                    Vec::new()
                }),
        };
        said.unwrap_or_else(|error| vec![gist(&error)])
    }
}

fn hashed(value: impl Hash) -> u64 {
    FxBuildHasher.hash_one(value)
}

fn browse(records: Records) -> Vec<u64> {
    records.header();
    records.related();
    for &id in records.entities().iter().filter_map(|(_, ids)| ids.first()) {
        assert!(records.title(id).is_some(), "a record that is listed is not found");
        records.entry(id);
    }
    Vec::new()
}

/// Every place is finite, and every index in range.
fn assert_sound(model: &Model) {
    assert!(model.placed_bodies().iter().all(|body| body.placement.is_finite()));
    for shape in model.shapes() {
        match &**shape {
            Shape::Brep(brep) => {
                assert!(
                    brep.coedges(0..brep.faces.len()).all(|coedge| (coedge.edge as usize) < brep.edges.len())
                );
                assert!(brep.edges.iter().flat_map(|edge| brep.edge_ends(edge)).all(|end| end.is_finite()));
                assert_eq!(
                    brep.shells.iter().map(|shell| shell.faces.len()).sum::<usize>(),
                    brep.faces.len()
                );
            }
            Shape::Faceted(faceted) => assert_finite(&faceted.mesh),
        }
    }
}

fn assert_finite(mesh: &planish_model::ShapeMesh) {
    for face in &mesh.faces {
        assert_eq!(face.normals.len(), face.positions.len());
        assert!(
            face.triangles.as_flattened().iter().all(|&corner| face.positions[corner as usize].is_finite())
        );
    }
}

fn work_on(source: &Source) -> Result<Vec<u64>, Box<dyn std::error::Error>> {
    let (model, profile, progress) = (source.model(), Profile::default(), Progress::default());
    let mesh = tessellate(model, &Options::for_model(model), &progress)?;
    mesh.iter().for_each(|(_, mesh)| assert_finite(mesh));
    let findings = check(model, Some(&source.audit(&progress)?), &profile, &progress)?;
    let mut said = Vec::from_iter(mesh.problems().map(|problem| gist(&problem.message)));
    said.extend(findings.iter().map(|finding| hashed(finding.code)));

    let healed = heal(model, &HealOptions::default(), &profile, &progress)?;
    said.extend(healed.repairs.iter().map(|repair| hashed(repair.kind.text())));
    let mut inputs = Inputs::new(Path::new("output"));
    (inputs.source, inputs.mesh) = (Some(source), Some(&mesh));
    for (model, format) in [(&healed.model, ModelFormat::Ap242), (model, ModelFormat::Ron)] {
        said.extend(encode(model, format, &inputs, &progress)?.losses().iter().map(|loss| gist(loss)));
    }
    Ok(said)
}
