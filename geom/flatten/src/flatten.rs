//! From faces to a pattern: mesh, cut the user's seams, lay flat by the chosen method, and judge the result.

use std::sync::Arc;

use glam::DVec3;
use planish_kernel::search::rounded_down;
use planish_kernel::{point_text, segment};
use planish_model::{Model, Progress};

use crate::faces::largest_size;
use crate::lay::{Layer, nearest};
use crate::mesh::Patch;
use crate::mesh::weld::weld;
use crate::{
    Error, FaceRef, Flattened, MeshedBody, Method, Note, Options, Pattern, Piece, default_tolerance_mm,
    mesh_faces, papers, sheet,
};

/// The coarsest tolerance, as a share of the faces' size. From about their size on, the mesh is no guide to the strain.
const COARSEST_SHARE: f64 = 0.1;

/// Lays faces flat at true size. Connected faces make one piece, unless that would overlap or pass the strain limit.
///
/// What falls short of the options is an error among the result's notes; an `Err` means that there is no pattern.
pub fn flatten(
    model: &Model,
    faces: &[FaceRef],
    options: &Options,
    progress: &Progress,
) -> Result<Flattened, Error> {
    options.check()?;
    let whole = options.sheet_metal.then(|| whole_bodies(model, faces));
    let faces = whole.as_deref().unwrap_or(faces);
    let mut notes = Vec::new();
    let mut tolerance_mm = options.tolerance_mm.unwrap_or_else(|| default_tolerance_mm(model, faces));
    if let Some(asked) = options.tolerance_mm
        && let Some(coarsest) = rounded_down(COARSEST_SHARE * largest_size(model, faces))
        && asked > coarsest
    {
        tolerance_mm = coarsest;
        let message = format!("a tolerance of {asked} mm would lose the faces' shape; {coarsest} mm is used");
        notes.push(Note::warning(message));
    }
    let bodies = mesh_faces(model, faces, tolerance_mm, progress)?;
    let problems = bodies.iter().flat_map(|body| body.problems.iter().cloned()).collect();
    let mut result = Flattened { tolerance_mm, notes, problems, ..Flattened::default() };
    let pieces = if options.sheet_metal {
        sheets(model, &bodies, options, &mut result, progress)?
    } else {
        result.notes.extend(sheet_metal_hint(&bodies, progress)?);
        surfaces(&bodies, options, &mut result, progress)?
    };
    result.pattern = Pattern::new(pieces);
    result.strain = result.pattern.strain();
    if result.strain.true_area <= 0.0 {
        return Err(Error::NoFaces);
    }
    judge(&mut result, options);
    // The copies of a part all have the same to say.
    let mut said = rustc_hash::FxHashSet::default();
    result.notes.retain(|note| said.insert(note.message.clone()));
    Ok(result)
}

/// Whoever flattens all the faces of a sheet most likely wants its blank.
fn sheet_metal_hint(bodies: &[MeshedBody], progress: &Progress) -> Result<Option<Note>, Error> {
    let mut gauged = rustc_hash::FxHashSet::default();
    for body in bodies.iter().filter(|body| gauged.insert(Arc::as_ptr(&body.mesh))) {
        if let Some(thickness) = sheet::evident_thickness(body, progress)? {
            return Ok(Some(Note::warning(format!(
                "body {} looks like sheet metal, {} mm thick, and the pattern has both its skins and its edges; for \
                 its blank, unfold it as sheet metal (--sheet-metal)",
                body.faces[0].at.body + 1,
                (thickness * 1e3).round() / 1e3
            ))));
        }
    }
    Ok(None)
}

fn whole_bodies(model: &Model, faces: &[FaceRef]) -> Vec<FaceRef> {
    let (placed, mut bodies) = (model.placed_bodies(), faces.iter().map(|at| at.body).collect::<Vec<_>>());
    bodies.sort_unstable();
    bodies.dedup();
    let count = |body: usize| placed.get(body).map_or(0, |placed| placed.body.shape.face_count());
    bodies.into_iter().flat_map(|body| (0..count(body)).map(move |face| FaceRef { body, face })).collect()
}

fn sheets(
    model: &Model,
    bodies: &[MeshedBody],
    options: &Options,
    result: &mut Flattened,
    progress: &Progress,
) -> Result<Vec<Piece>, Error> {
    let (placed, mut pieces, mut refusal) = (model.placed_bodies(), Vec::new(), None);
    progress.begin("Unfolding", bodies.len());
    for body in bodies {
        let index = body.faces[0].at.body;
        match sheet::unfold(body, options.k_factor, result, progress) {
            Ok(blank) => pieces.extend(blank),
            Err(Error::NotSheetMetal(cause)) => {
                let name = Some(&placed[index].body.name).filter(|name| !name.is_empty());
                let name = name.map_or(String::new(), |name| format!(" ({name})"));
                let message =
                    format!("body {}{name} is left out, as it is not sheet metal: {cause}", index + 1);
                result.notes.push(Note::error(message));
                refusal.get_or_insert(Error::NotSheetMetal(cause));
            }
            Err(error) => return Err(error),
        }
        progress.advance(1);
    }
    refusal.filter(|_| pieces.is_empty()).map_or(Ok(pieces), Err)
}

fn surfaces(
    bodies: &[MeshedBody],
    options: &Options,
    result: &mut Flattened,
    progress: &Progress,
) -> Result<Vec<Piece>, Error> {
    let (mut patches, mut owners): (Vec<Patch>, Vec<&MeshedBody>) = Default::default();
    for body in bodies {
        patches.extend(weld(body, |_| true, &mut result.notes));
        owners.resize(patches.len(), body);
    }
    if !options.seams.is_empty() {
        options.seams.iter().try_for_each(|seam| draw_seam(&mut patches, seam))?;
        let owned = patches.iter().zip(owners);
        let opened = owned.flat_map(|(patch, body)| patch.parts().into_iter().map(move |part| (part, body)));
        (patches, owners) = opened.unzip();
    }
    let anchored = options.seam_through.and_then(|point| nearest(&patches, point));
    if patches.len() > 1 && matches!(options.method, Method::Isoparametric | Method::Principal) {
        return Err(papers::one_face_only());
    }

    progress.begin("Flattening", patches.iter().map(|patch| patch.triangles.len()).sum());
    let mut pieces = Vec::new();
    for (index, (patch, body)) in patches.into_iter().zip(owners).enumerate() {
        let (tolerance_mm, max_strain) = (result.tolerance_mm, options.max_strain);
        let layer = Layer { body, tolerance_mm, max_strain, progress, unconverged: false.into() };
        let anchor = options.seam_through.filter(|_| anchored == Some(index));
        let laid = match options.method {
            Method::Automatic => layer.lay(patch, anchor, false)?,
            Method::Dirichlet => layer.lay(patch, anchor, true)?,
            _ => papers::lay(&layer, patch, anchor, options, result)?,
        };
        result.notes.extend(layer.shortfall());
        pieces.extend(laid.into_iter().map(|patch| patch.into_piece(body)));
    }
    Ok(pieces)
}

/// Cuts straight from each point of a seam to the next, on the patch nearest to its first.
fn draw_seam(patches: &mut [Patch], seam: &[DVec3]) -> Result<(), Error> {
    let patch = &mut patches[nearest(patches, seam[0]).ok_or(Error::NoFaces)?];
    let (reach, mut before) = (0.05 * patch.size(), None);
    for &point in seam {
        let found = patch.vertex_at(point).filter(|&vertex| patch.points[vertex].distance(point) < reach);
        let fault = "is not on the faces that its first point is on";
        let vertex =
            found.ok_or_else(|| Error::Option(format!("the seam's point {} {fault}", point_text(point))))?;
        let vertex = rim_nearby(patch, vertex).unwrap_or(vertex);
        if let Some(before) = before.replace(vertex) {
            patch.cut_straight(&patch.ways([vertex]).path(before));
        }
    }
    Ok(())
}

/// Nobody can point exactly at a rim or an earlier seam, so a point that is all but on one is taken to be.
fn rim_nearby(patch: &mut Patch, vertex: usize) -> Option<usize> {
    let point = patch.points[vertex];
    let foot = |side: usize| {
        let ends = [patch.from(side), patch.to(side)].map(|end| patch.points[end]);
        (segment::distance(ends, point), side, segment::nearest_share(ends, point))
    };
    let open = (0..patch.twins.len()).filter(|&side| patch.twin(side).is_none() || patch.is_cut(side));
    let (distance, side, share) = open.map(foot).min_by(|a, b| a.0.total_cmp(&b.0))?;
    (distance < 0.025 * patch.size()).then(|| patch.vertex_on(side, share))
}

fn judge(result: &mut Flattened, options: &Options) {
    let Flattened { pattern, strain, notes, .. } = result;
    let cuts = matches!(options.method, Method::Automatic | Method::Dirichlet) && !options.sheet_metal;
    if strain.flipped > 0 {
        let message = format!("{} triangles lie face down, so the pattern cannot be cut", strain.flipped);
        notes.push(Note::error(message));
    }
    // The default has tested each piece as it went.
    for (index, piece) in pattern.pieces.iter().enumerate().filter(|_| !cuts && !options.sheet_metal) {
        if let Some([triangle, _]) = piece.overlap() {
            let message =
                |at| format!("piece {} overlaps itself at {at}; the default method would cut it", index + 1);
            notes.push(Note::error_at(piece.space_corners(triangle)[0], message));
        }
    }
    if let Some(limit) = options.max_strain.filter(|&limit| strain.max() > limit) {
        let cause = match cuts {
            true => "meeting it would take more pieces than are of use",
            false => "this method adds no cuts to meet it",
        };
        let at = strain.worst.first().map(|worst| worst.space);
        let message = format!(
            "the strain is {:.3}%{}, over the limit of {}%; {cause}",
            100.0 * strain.max(),
            at.map_or(String::new(), |at| format!(" at {}", point_text(at))),
            (1e8 * limit).round() / 1e6,
        );
        notes.push(Note { at, ..Note::error(message) });
    }
}
