//! Colours of single triangles and vertices. A model colours whole faces, so triangles of one colour make a face.

use planish_model::{Colour, FaceMesh, ProblemKind};
use rustc_hash::{FxHashMap, FxHashSet};

use super::log::Log;
use super::read::Piece;
use super::with_normals;

/// With more colours than this, as in a scan, each is rounded to 16 levels of red, green and blue.
const EXACT_COLOURS: usize = 4096;

/// Red, green, blue and opacity from 0 to 255.
pub(crate) type Rgba = [u8; 4];

/// Red, green, blue and opacity as a file writes them.
pub(crate) type Written = [f32; 4];

/// The opacity of a colour that states none.
pub(crate) const OPAQUE: f32 = f32::INFINITY;

/// What takes a file's colours to bytes. Files count to 1, 255 or 65,535, which the greatest value tells,
/// unless they are `whole` numbers and so do not count to 1.
pub(crate) fn scale<'a>(
    colours: impl Iterator<Item = &'a Written>,
    whole: bool,
) -> impl Fn(Written) -> Rgba + 'static {
    let (mut brightest, mut most_opaque) = (0.0f32, 0.0f32);
    for &[red, green, blue, alpha] in colours {
        brightest = brightest.max(red).max(green).max(blue);
        most_opaque = most_opaque.max(if alpha == OPAQUE { 0.0 } else { alpha });
    }
    let full = |greatest: f32| match greatest {
        ..2.0 if !whole => 1.0,
        ..256.0 => 255.0,
        _ => 65_535.0,
    };
    let (light, opacity) = (full(brightest), full(most_opaque));
    // Some scanners leave the opacity at zero throughout.
    let stated = most_opaque > 0.0;
    move |[red, green, blue, alpha]| {
        let alpha = if stated { alpha / opacity } else { 1.0 };
        [red / light, green / light, blue / light, alpha].map(|share| (share * 255.0).round() as u8)
    }
}

/// The colour of a triangle whose corners all have one.
pub(crate) fn mean(corners: [Option<Rgba>; 3]) -> Option<Rgba> {
    let [Some(a), Some(b), Some(c)] = corners else { return None };
    Some([0, 1, 2, 3].map(|part| ([a, b, c].iter().map(|rgba| u16::from(rgba[part])).sum::<u16>() / 3) as u8))
}

impl Piece {
    /// Adds a mesh as a face for each colour of its triangles. Those without one are `plain`.
    pub(crate) fn add_faces(
        &mut self,
        mesh: FaceMesh,
        mut colours: Vec<Option<Rgba>>,
        plain: Option<Colour>,
        log: &mut Log,
    ) {
        let whole = with_normals(mesh);
        if colours.iter().all(Option::is_none) {
            self.faces.push(whole);
            return self.style.faces.push(plain);
        }
        if FxHashSet::from_iter(&colours).len() > EXACT_COLOURS {
            let parts = colours.iter_mut().flatten().flatten();
            parts.for_each(|part| *part = ((u16::from(*part) + 8) / 17 * 17) as u8);
            let message = "the file has a great many colours, so each is rounded to one of 4,096";
            log.warn(ProblemKind::BadAttribute, message);
        }
        let (mut faces, mut numbers) = (FxHashMap::default(), FxHashMap::default());
        for (triangle, colour) in whole.triangles.iter().zip(colours) {
            let which = *faces.entry(colour).or_insert_with(|| {
                let shares = colour.map(|rgba| rgba.map(|part| f32::from(part) / 255.0));
                let colour =
                    shares.map(|[red, green, blue, alpha]| Colour { rgb: [red, green, blue], alpha });
                self.style.faces.push(colour.or(plain));
                self.faces.push(FaceMesh::default());
                self.faces.len() - 1
            });
            let face = &mut self.faces[which];
            let triangle = triangle.map(|corner| {
                *numbers.entry((which, corner)).or_insert_with(|| {
                    face.positions.push(whole.positions[corner as usize]);
                    face.normals.push(whole.normals[corner as usize]);
                    face.parameters.extend(whole.parameters.get(corner as usize));
                    face.positions.len() as u32 - 1
                })
            });
            face.triangles.push(triangle);
        }
    }
}
