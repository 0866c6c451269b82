//! A model against its source. Parts are matched by name, place and shape, never by `#id`.

mod deviation;
mod parts;

use std::sync::Arc;

use glam::DVec3;
use planish_model::{Element, Field, Model, Progress};
use planish_tessellate::Error;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use self::deviation::{Measured, Skin};
use self::parts::{Part, Side};
use crate::finding::{mm, named};
use crate::{Code, Finding, Profile, Unit};

/// Factors that a wrong unit gives.
const FACTORS: [(f64, &str); 5] = [
    (25.4, "inches and millimetres"),
    (1000.0, "metres and millimetres"),
    (10.0, "centimetres and millimetres"),
    (304.8, "feet and millimetres"),
    (2.54, "inches and centimetres"),
];

/// How a model differs from its source.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Comparison {
    /// The differences, the worst first.
    pub findings: Vec<Finding>,
    /// From the model to the source, and from the source to the model.
    pub deviations: [Deviation; 2],
    /// The factor by which the model is larger than the source. It is taken out before anything else is compared.
    pub scale: f64,
}

/// How far the surfaces of one model are from those of another.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Deviation {
    /// For each placed body, the distance in millimetres at each point; nothing where its part has no match.
    pub fields: Vec<Option<Arc<Field>>>,
    /// The greatest distance.
    pub worst_mm: f64,
    /// Where that is, in the model's coordinates.
    pub at: DVec3,
}

/// Compares a model with its source. Either may be of any format.
pub fn compare(
    model: &Model,
    source: &Model,
    profile: &Profile,
    progress: &Progress,
) -> Result<Comparison, Error> {
    // A mesh file has no parts, and no names but its own.
    let whole = model.header.is_of_mesh_file() || source.header.is_of_mesh_file();
    let (ours, mut theirs) = (Side::new(model, whole, progress)?, Side::new(source, whole, progress)?);
    let mut findings = Vec::new();
    let scale = ours.scale_against(&theirs, profile.threshold(Code::Scale) / 100.0);
    if scale != 1.0 {
        let cause = FACTORS.iter().find(|known| (scale.max(scale.recip()) / known.0 - 1.0).abs() < 0.005);
        let cause = cause.map(|known| format!(": {} are mixed up", known.1)).unwrap_or_default();
        let size = if scale > 1.0 {
            format!("{} times", Unit::Count.show(scale))
        } else {
            format!("1/{} of", Unit::Count.show(scale.recip()))
        };
        let message = format!("the model is {size} the size of its source{cause}");
        findings.push(Finding::new(Code::Scale, [], message).measuring(100.0 * (scale - 1.0).abs()));
        theirs.enlarge(scale);
    }

    let pairs = parts::pair(&ours.parts, &theirs.parts);
    let tolerance = profile.threshold(Code::Shape);
    let key = |&[a, b]: &[usize; 2]| (ours.signature(a, ours.frame(a)), theirs.signature(b, ours.frame(a)));
    let mut firsts = FxHashMap::default();
    let owner = |(index, pair): (usize, &[usize; 2])| *firsts.entry(key(pair)).or_insert(index);
    let owners = Vec::from_iter(pairs.iter().enumerate().map(owner));
    progress.begin("Comparing", firsts.len());
    let measure = |(index, &[a, b]): (usize, &[usize; 2])| {
        if owners[index] != index {
            return Ok(None);
        }
        let skins = [Skin::new(&ours, a, tolerance, progress)?, Skin::new(&theirs, b, tolerance, progress)?];
        let measured = [skins[0].against(&skins[1], progress)?, skins[1].against(&skins[0], progress)?];
        progress.advance(1);
        Ok(Some(measured))
    };
    let measured =
        pairs.par_iter().enumerate().with_max_len(1).map(measure).collect::<Result<Vec<_>, Error>>()?;

    let mut deviations = [&ours, &theirs]
        .map(|side| Deviation { fields: vec![None; side.bodies.len()], ..Deviation::default() });
    let mut assemblies = FxHashSet::default();
    for (index, &[a, b]) in pairs.iter().enumerate() {
        let Some(both) = &measured[owners[index]] else { continue };
        let (part, original) = (&ours.parts[a], &theirs.parts[b]);
        for ((deviation, measured), part) in deviations.iter_mut().zip(both).zip([part, original]) {
            for (&body, field) in part.bodies.iter().zip(&measured.fields) {
                deviation.fields[body] = Some(field.clone());
            }
            if let Some(face) = measured.worst().filter(|face| face.most > deviation.worst_mm) {
                (deviation.worst_mm, deviation.at) = (face.most, face.at);
            }
        }
        let is_first = owners[index] == index;
        let changes = if is_first { differences(&ours, part, original, both, profile) } else { Vec::new() };
        let mut of_part = match moved(part, original, both, profile) {
            Some(finding) => vec![Finding { consequences: changes, ..finding }],
            None => changes,
        };
        of_part.extend(names(part, original, &mut assemblies).into_iter().filter(|_| !whole));
        of_part.extend(colours(part, original));
        of_part.iter_mut().for_each(|finding| finding.each(&mut |finding| finding.part = part.name.into()));
        findings.extend(of_part);
    }
    let matched = [0, 1].map(|side| FxHashSet::from_iter(pairs.iter().map(|pair| pair[side])));
    for (_, part) in theirs.parts.iter().enumerate().filter(|(index, _)| !matched[1].contains(index)) {
        let lost = Finding::new(Code::Tree, [], format!("“{}” of the source is lost", part.name));
        findings.push(Finding { part: part.name.into(), ..lost.at(part.centre) });
    }
    for (_, part) in ours.parts.iter().enumerate().filter(|(index, _)| !matched[0].contains(index)) {
        let added = about(part, Code::Tree, format!("“{}” is not in the source", part.name));
        findings.push(Finding { part: part.name.into(), ..added });
    }
    Ok(Comparison { findings: profile.apply(findings), deviations, scale })
}

fn about(part: &Part, code: Code, message: String) -> Finding {
    Finding::new(code, [part.id], message).at(part.centre).on(part.bodies[0], [Element::Body])
}

/// A part that is as large as it was, and most of whose surface is somewhere else.
fn moved(part: &Part, original: &Part, [ours, _]: &[Measured; 2], profile: &Profile) -> Option<Finding> {
    let shift = part.centre.distance(original.centre);
    let most = ours.faces.iter().map(|face| face.most).fold(0.0, f64::max);
    // Triangles stand for a surface only so well, so their figures say little.
    let exact = part.is_exact && original.is_exact;
    let limit = profile.threshold(Code::Tree);
    let (alike, limit) =
        if exact { (parts::SAME_AMOUNT, limit) } else { (0.02, limit.max(0.01 * part.size)) };
    let same = parts::share(part.area, original.area) < alike
        && parts::share(part.volume, original.volume) < 2.0 * alike;
    let off: f64 = ours.faces.iter().filter(|face| face.most > limit).map(|face| face.area).sum();
    let message = match shift > limit {
        _ if !same || most <= limit => return None,
        true if shift > 0.3 * most => format!("“{}” has moved by {}", part.name, mm(shift)),
        _ if off > 0.6 * part.area => format!("“{}” is turned, by up to {}", part.name, mm(most)),
        _ => return None,
    };
    Some(about(part, Code::Tree, message).measuring(if shift > 0.3 * most { shift } else { most }))
}

/// Each pair of assemblies is reported once, for its first part.
fn names(part: &Part, original: &Part, assemblies: &mut FxHashSet<[String; 2]>) -> Vec<Finding> {
    let renamed = (part.name != original.name)
        .then(|| format!("“{}” is called “{}” in the source", part.name, original.name));
    let paths = [part, original].map(|side| side.assemblies.join(" / "));
    let rehoused = (paths[0] != paths[1] && assemblies.insert(paths.clone()))
        .then(|| format!("“{}” is in “{}”, and in the source in “{}”", part.name, paths[0], paths[1]));
    Vec::from_iter(renamed.into_iter().chain(rehoused).map(|message| about(part, Code::Tree, message).mild()))
}

/// The greatest share of the source's area that has lost its colour.
fn colours(part: &Part, original: &Part) -> Option<Finding> {
    let near = |a: &[u8; 4], b: &[u8; 4]| a.iter().zip(b).all(|(a, b)| a.abs_diff(*b) <= 3);
    let covered = |side: &Part, colour| {
        side.colours.iter().filter(|patch| near(&patch.0, colour)).map(|patch| patch.1).sum::<f64>()
    };
    let patches = original.colours.iter();
    let lost = patches.map(|(colour, _)| (covered(original, colour) - covered(part, colour), colour));
    // A colour that is gone altogether counts however little it covered.
    let (share, [red, green, blue, _]) =
        crate::body::worst(lost.filter(|&(share, colour)| share > 0.02 || covered(part, colour) == 0.0))?;
    let (name, share) = (part.name, Unit::Percent.show(100.0 * share));
    let message =
        format!("“{name}” has lost the colour #{red:02x}{green:02x}{blue:02x} on {share} of its area");
    Some(about(part, Code::Colour, message))
}

/// The faces that deviate as a whole are causes. Those that only reach as far at their rims follow from them, and
/// so do the mass properties.
fn differences(
    ours: &Side,
    part: &Part,
    original: &Part,
    [measured, theirs]: &[Measured; 2],
    profile: &Profile,
) -> Vec<Finding> {
    let name = part.name;
    let limit = profile.threshold(Code::Shape);
    let mut faces = Vec::from_iter(measured.faces.iter().filter(|face| face.most > limit));
    faces.sort_by(|a, b| b.mean.total_cmp(&a.mean));
    let (mut findings, mut rest) = (Vec::<Finding>::new(), Vec::new());
    for face in &faces {
        let body = part.bodies[face.body];
        let is_cause = findings.is_empty() || (findings.len() < 20 && face.mean > face.most / 2.0);
        let id = ours.bodies[body].body.shape.face_id(face.face);
        let message = format!("{} of “{name}” is up to {} from the source", named("face", id), mm(face.most));
        let finding = Finding::new(Code::Shape, [id], message).on(body, [Element::Face(face.face)]);
        if is_cause { &mut findings } else { &mut rest }.push(finding.at(face.at).measuring(face.most));
    }
    let most = faces.iter().map(|face| face.most).fold(0.0, f64::max);
    if let Some(face) = theirs.worst().filter(|face| face.most > limit) {
        let message =
            format!("the source of “{name}” has surface up to {} from any in the model", mm(face.most));
        if face.most > 1.5 * most { &mut findings } else { &mut rest }
            .push(about(part, Code::Shape, message).at(face.at).measuring(face.most));
    }
    let change = |what: &str, ours: f64, theirs: f64| {
        let share = 100.0 * parts::share(ours, theirs);
        let way = if ours > theirs { "more" } else { "less" };
        (share, format!("the {what} of “{name}” is {} {way} than in the source", Unit::Percent.show(share)))
    };
    let shift = part.centroid.distance(original.centroid);
    let message = format!("the centroid of “{name}” is {} from that in the source", mm(shift));
    let shifted = (100.0 * shift / part.size, message);
    let changes =
        [change("volume", part.volume, original.volume), change("area", part.area, original.area), shifted];
    let changes = changes.into_iter().filter(|change| change.0 > profile.threshold(Code::Mass));
    rest.extend(changes.map(|(share, message)| about(part, Code::Mass, message).measuring(share)));
    match findings.first_mut() {
        Some(first) => first.consequences = rest,
        None => findings = rest,
    }
    findings
}
