//! Unfolding a solid of constant thickness.
//!
//! One skin of the sheet is unrolled, each bend at the size that it has in the neutral layer, and joined into a
//! net. What does not join is a formed feature: it is pressed flat into its place, and marked. Holes that are not
//! plain get their narrowest outline.

mod bends;
mod formed;
mod gauge;
mod holes;
mod rings;
mod skins;

use std::collections::BTreeSet;
use std::sync::Arc;

use glam::DVec3;
use planish_kernel::Surface;
use planish_model::Progress;
use rayon::prelude::*;

use self::gauge::Solid;
use self::holes::Skins;
use crate::lay::opening::Slitting;
use crate::lay::{Layer, SMOOTH_RAD, net};
use crate::mesh::Patch;
use crate::mesh::shapes::{curvature_by_group, develop};
use crate::mesh::weld::weld;
use crate::{Error, Flattened, Mark, MeshedBody, Note, Piece, Sheet};

/// Bends that are stored as splines are only nearly developable; a formed corner has a radian or more.
const DEVELOPABLE_RAD: f64 = 0.03;

/// A solid is taken for a sheet unasked if this share of its area has one thickness behind it,
const EVIDENT_SKIN: f64 = 0.7;
/// and that thickness is under this share of the root of one skin's area,
const EVIDENT_THINNESS: f64 = 0.1;
/// and no more than a press brake bends.
const THICKEST_MM: f64 = 30.0;
/// Only so many of its faces, the largest, are gauged for that.
const EVIDENT_FACES: usize = 500;

/// One skin, unrolled.
struct Unrolled {
    /// Its faces, welded, with their shapes in the neutral layer.
    skin: Patch,
    /// The net that has the largest face, and then any that could not be joined to it.
    nets: Vec<Patch>,
    /// Whether each face of the body is doubly curved, or is a bend that runs into one that is.
    formed: Vec<bool>,
    /// What welding it had to repair.
    repairs: Vec<Note>,
}

/// The thickness of a body that is evidently a sheet, bent or flat.
pub(crate) fn evident_thickness(body: &MeshedBody, progress: &Progress) -> Result<Option<f64>, Error> {
    let is_thin = |thickness: f64, area: f64| thickness < EVIDENT_THINNESS * (area / 2.0).sqrt();
    // Twice the volume over the area is at most the thickness, and spares gauging a stout body.
    let meshes = body.faces.iter().map(|face| &face.mesh);
    let mut corners = meshes.flat_map(|mesh| (0..mesh.triangles.len()).map(|t| mesh.corners(t))).peekable();
    let origin = corners.peek().map_or(DVec3::ZERO, |first| first[0]);
    let (volume, area) = corners.fold((0.0, 0.0), |(volume, area), [a, b, c]| {
        let normal = planish_kernel::triangle::area_normal([a, b, c]);
        (volume + (a - origin).dot(normal) / 6.0, area + normal.length() / 2.0)
    });
    if !is_thin(2.0 * f64::abs(volume) / area, area) {
        return Ok(None);
    }
    match Solid::measure(body, EVIDENT_FACES, progress) {
        Ok(solid) => Ok(Some(solid.thickness).filter(|&mm| {
            solid.skin_share > EVIDENT_SKIN && mm <= THICKEST_MM && is_thin(mm, solid.mesh.area())
        })),
        Err(Error::NotSheetMetal(_)) => Ok(None),
        Err(error) => Err(error),
    }
}

/// The blank of one body, and any pieces that would overlap it. Its thickness and notes go into `result`.
pub(crate) fn unfold(
    body: &MeshedBody,
    k_factor: f64,
    result: &mut Flattened,
    progress: &Progress,
) -> Result<Vec<Piece>, Error> {
    let solid = Solid::measure(body, usize::MAX, progress)?;
    // Each skin has its own, since only the one that is kept has anything to report.
    let tolerance_mm = result.tolerance_mm;
    let layer = || Layer { body, tolerance_mm, max_strain: None, progress, unconverged: false.into() };
    let layers = [layer(), layer()];
    let skins = skins::find(&solid);
    let unroll = |side: usize| unroll(&solid, &skins[side], k_factor, &layers[side]);
    let (first, second) = rayon::join(|| unroll(0), || unroll(1));
    // Countersinks, chamfers and sharp inside corners all take from one skin only.
    let area = |unrolled: &Unrolled| unrolled.nets.first().map_or(0.0, Patch::area);
    let (first, second) = (first?, second?);
    let (unrolled, layer, [near, far]) = if area(&second) > area(&first) * (1.0 + 1e-6) {
        (second, &layers[1], [&skins[1], &skins[0]])
    } else {
        (first, &layers[0], [&skins[0], &skins[1]])
    };
    let Some(core) = unrolled.nets.first() else {
        return Err(Error::NotSheetMetal("none of its faces is flat or simply bent".into()));
    };

    let mut marks: Vec<Mark> = Vec::new();
    let pressed = formed::press(core, &unrolled.skin, &solid, layer, &mut marks, &mut result.notes)?;
    result.notes.extend(unrolled.repairs);
    result.notes.extend(layer.shortfall());
    let mut blank = pressed.blank;
    let both = Skins { solid: &solid, near, far };
    both.settle_holes(&mut blank, &pressed.left_out, &mut marks, &mut result.notes);
    both.mark_far_side(&blank, &mut marks, &mut result.notes);
    let mut pieces = Vec::new();
    for patch in std::iter::once(blank).chain(pressed.loose) {
        let is_formed = |face: usize| unrolled.formed[face] || pressed.enclosed.contains(&face);
        let bends = bends::find(&patch, &solid, is_formed, &mut result.notes);
        note_cuts(&patch, &mut result.notes);
        let mut piece = patch.into_piece(body);
        if let Some(fold) = piece.bends.first().filter(|_| pieces.is_empty()) {
            let outcome = "it is unfolded along the skin, with no allowance";
            result.notes.push(Note::warning(format!("a bend has no radius ({}); {outcome}", fold.label())));
        }
        piece.bends.extend(bends);
        piece.marks = std::mem::take(&mut marks);
        piece.name = format!("(t = {} mm)", (solid.thickness * 1e3).round() / 1e3);
        pieces.push(piece);
    }
    note_missing(&solid, &skins, &mut result.notes);
    let body = body.faces[0].at.body;
    result.sheets.push(Sheet { body, thickness_mm: solid.thickness, formed_features: pressed.features });
    Ok(pieces)
}

fn unroll(solid: &Solid, faces: &BTreeSet<usize>, k_factor: f64, layer: &Layer) -> Result<Unrolled, Error> {
    let (body, mut skin) = (layer.body, Patch::default());
    let mut repairs = Vec::new();
    weld(body, |face| faces.contains(&face), &mut repairs).iter().for_each(|part| _ = skin.append(part));
    let mut curved = vec![false; body.faces.len()];
    let totals = curvature_by_group(&skin, body);
    totals.into_iter().for_each(|(face, total)| curved[face as usize] = total > DEVELOPABLE_RAD);
    let mut formed = curved.clone();
    for (side, twin) in (0..skin.twins.len()).filter_map(|side| Some((side, skin.twin(side)?))) {
        let [this, other] = [side, twin].map(|side| skin.facets[side / 3].face as usize);
        formed[this] |= curved[other] && !solid.faces[this].is_flat;
    }

    let neutral: Vec<Option<Surface>> = (0..body.faces.len())
        .map(|face| faces.contains(&face).then(|| neutral_surface(solid, face, k_factor)).flatten())
        .collect();
    for triangle in 0..skin.triangles.len() {
        let face = skin.facets[triangle].face as usize;
        if !formed[face] {
            develop(&mut skin, triangle, body, neutral[face].as_ref());
        }
    }
    let parts =
        skin.parts_by(|triangle| Some(skin.facets[triangle].face).filter(|&face| !formed[face as usize]));
    let laid = parts.into_par_iter().map(|part| layer.settle(part, Slitting::developable(None)));
    let laid = laid.collect::<Result<Vec<_>, _>>()?.into_iter().flatten().collect();
    let gap_mm = (0.03 * solid.thickness).max(layer.tolerance_mm.min(0.1 * solid.thickness));
    // A blank must stay in one piece, whatever that does to a sliver in it.
    let mut nets = net::join(laid, net::Fit { gap_mm, strain: f64::INFINITY }, layer.progress)?;
    nets.sort_by(|a, b| b.area().total_cmp(&a.area()));
    Ok(Unrolled { skin, nets, formed, repairs })
}

/// The surface in a bend whose length does not change. None for a flat face, where all layers are alike.
fn neutral_surface(solid: &Solid, face: usize, k_factor: f64) -> Option<Surface> {
    let (gauged, surface) = (&solid.faces[face], solid.body.faces[face].surface.as_ref()?);
    let depth =
        solid.thickness / solid.scale * if gauged.curvature < 0.0 { k_factor } else { 1.0 - k_factor };
    // On an inside radius of nothing, with K = 0, the bend would have no length at all.
    let depth =
        if gauged.curvature > 0.0 { depth.min(0.999 / (gauged.curvature * solid.scale)) } else { depth };
    let distance = if gauged.along_surface_normal { -depth } else { depth };
    match **surface {
        _ if gauged.is_flat => None,
        Surface::Cylinder { frame, radius } if radius > 0.0 => {
            Some(Surface::Cylinder { frame, radius: radius + distance })
        }
        _ => Some(Surface::Offset { basis: Arc::clone(surface), distance }),
    }
}

/// Says where the skin is whole in the model but cut in the blank, as round a closed section.
fn note_cuts(patch: &Patch, notes: &mut Vec<Note>) {
    let rims = patch.rims().concat();
    let open: BTreeSet<_> = rims.iter().map(|&side| patch.ends_key(side)).collect();
    let is_cut = |&&side: &&usize| matches!(patch.ends_key(side), [from, to] if open.contains(&[to, from]));
    if let Some(&side) = rims.iter().find(is_cut) {
        let at = patch.points[patch.from(side)].midpoint(patch.points[patch.to(side)]);
        let message =
            |at| format!("the sheet closes on itself; the blank is cut at {at}, to be joined there");
        notes.push(Note::warning_at(at, message));
    }
}

/// Says so if the two skins leave out much of the solid.
fn note_missing(solid: &Solid, skins: &[BTreeSet<usize>; 2], notes: &mut Vec<Note>) {
    let covered: f64 =
        skins.iter().flatten().map(|&face| solid.faces[face].area).sum::<f64>() / 2.0 * solid.thickness;
    let outside = (0..solid.faces.len()).filter(|face| skins.iter().all(|skin| !skin.contains(face)));
    let largest = outside.max_by(|&a, &b| solid.faces[a].area.total_cmp(&solid.faces[b].area));
    if let Some(face) = largest.filter(|_| covered < 0.95 * solid.volume) {
        let share = 100.0 * (1.0 - covered / solid.volume);
        let what = "of the solid is not part of a sheet of this thickness and is not in the blank";
        notes.push(Note::error_at(solid.faces[face].middle, |at| format!("{share:.0}% {what}, as at {at}")));
    }
}

/// Whether two faces that meet do so smoothly.
fn is_smooth(crease: f64) -> bool {
    crease.abs() < 2.0 * SMOOTH_RAD
}
