//! Face colours, kept apart from meshes so that copies in different colours share a mesh and a draw.

use std::sync::Arc;

use planish_model::{Colour, Style};
use rustc_hash::FxHashMap;

use crate::prepared::unique;

/// In place of a start in the palette, where one colour serves for every face.
pub(crate) const NO_PALETTE: u32 = u32::MAX;
/// Even a face that its file makes wholly clear can be seen, and so found.
const LEAST_OPACITY: u8 = 24;

/// The colours of every style whose faces differ, one run of faces after another.
#[derive(Clone, Debug)]
pub(crate) struct Palette {
    pub(crate) id: u64,
    pub(crate) colours: Vec<[u8; 4]>,
}

/// How one instance is coloured.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Paint {
    pub(crate) start: u32,
    pub(crate) colour: [u8; 4],
    pub(crate) has_opaque: bool,
    pub(crate) has_clear: bool,
}

impl Palette {
    /// The palette of some styles, each with its number of faces, and the paint of each.
    pub(crate) fn new<'a>(styles: impl Iterator<Item = (&'a Arc<Style>, usize)>) -> (Self, Vec<Paint>) {
        let mut palette = Self { id: unique(), colours: Vec::new() };
        let mut known = FxHashMap::default();
        let paints = styles
            .map(|(style, faces)| {
                *known.entry((Arc::as_ptr(style), faces)).or_insert_with(|| palette.add(style, faces))
            })
            .collect();
        (palette, paints)
    }

    fn add(&mut self, style: &Style, faces: usize) -> Paint {
        let colour_of = |face: usize| {
            let [red, green, blue, alpha] = style.face_colour(face).unwrap_or(Colour::DEFAULT).to_bytes();
            [red, green, blue, alpha.max(LEAST_OPACITY)]
        };
        let colour = colour_of(0);
        if style.faces.is_empty() || (1..faces).all(|face| colour_of(face) == colour) {
            return Paint {
                start: NO_PALETTE,
                colour,
                has_opaque: colour[3] == 255,
                has_clear: colour[3] < 255,
            };
        }
        let start = self.colours.len();
        self.colours.extend((0..faces).map(colour_of));
        let clear = self.colours[start..].iter().filter(|colour| colour[3] < 255).count();
        Paint { start: start as u32, colour, has_opaque: clear < faces, has_clear: clear > 0 }
    }
}
