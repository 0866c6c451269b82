//! Colours and finishes, kept apart from meshes so that copies in different colours share a mesh and a draw.

use std::sync::Arc;

use planish_model::{Colour, Material, ShapeMesh, Style, TextureImage};
use rustc_hash::FxHashMap;

use crate::prepared::unique;

/// In place of a start in the palette, where one colour serves for every face or wire.
pub(crate) const NO_PALETTE: u32 = u32::MAX;
/// Even a face that its file makes wholly clear can be seen, and so found.
const LEAST_OPACITY: u8 = 24;

/// The colours of every style whose faces or wires differ, one run after another, and the distinct finishes.
#[derive(Clone, Debug)]
pub(crate) struct Palette {
    pub(crate) id: u64,
    pub(crate) colours: Vec<[u8; 4]>,
    pub(crate) finishes: Vec<Finish>,
}

/// A material as the shader takes it. Its transparency is in the colours.
#[derive(Clone, Debug)]
pub(crate) struct Finish {
    /// `Material` in `faces.wgsl`; all 1 or 0 for the default.
    pub(crate) factors: [f32; 8],
    pub(crate) image: Option<Arc<TextureImage>>,
    has_holes: bool,
}

/// How one instance is coloured.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Paint {
    pub(crate) start: u32,
    pub(crate) colour: [u8; 4],
    /// Where the colours of its edges start. One with no opacity stands for none.
    pub(crate) wires_start: u32,
    /// None where the material, if any, changes nothing but the opacity.
    pub(crate) finish: Option<u32>,
    pub(crate) has_opaque: bool,
    pub(crate) has_clear: bool,
}

impl Paint {
    /// The grey of what has no value on a map.
    pub(crate) const BLANK: Self = Self {
        start: NO_PALETTE,
        colour: [150, 150, 150, 255],
        wires_start: NO_PALETTE,
        finish: None,
        has_opaque: true,
        has_clear: false,
    };
}

impl Palette {
    /// The palette of some styles, each with its mesh, and the paint of each.
    pub(crate) fn new<'a>(
        styles: impl Iterator<Item = (&'a Arc<Style>, &'a ShapeMesh)>,
    ) -> (Self, Vec<Paint>) {
        let mut palette = Self { id: unique(), colours: Vec::new(), finishes: Vec::new() };
        let (mut known, mut finishes) = (FxHashMap::default(), FxHashMap::default());
        let paints = styles.map(|(style, mesh)| {
            *known.entry((Arc::as_ptr(style), mesh.faces.len(), mesh.edges.len())).or_insert_with(|| {
                let finish = style.material.as_deref().and_then(|material| {
                    let (factors, image) = (factors(material), image(material));
                    (image.is_some() || factors != self::factors(&Material::default())).then(|| {
                        let key = (factors.map(f32::to_bits), image.map(Arc::as_ptr));
                        *finishes.entry(key).or_insert_with(|| palette.add_finish(factors, image))
                    })
                });
                palette.add(style, mesh, finish)
            })
        });
        let paints = paints.collect();
        (palette, paints)
    }

    fn add_finish(&mut self, factors: [f32; 8], image: Option<&Arc<TextureImage>>) -> u32 {
        let has_holes = image.is_some_and(|image| image.rgba.chunks(4).any(|texel| texel[3] < 255));
        self.finishes.push(Finish { factors, image: image.cloned(), has_holes });
        self.finishes.len() as u32 - 1
    }

    /// The colour of a face.
    pub(crate) fn colour(&self, paint: &Paint, face: usize) -> [u8; 4] {
        let of_face = (paint.start != NO_PALETTE).then(|| self.colours.get(paint.start as usize + face));
        of_face.flatten().copied().unwrap_or(paint.colour)
    }

    fn add(&mut self, style: &Style, mesh: &ShapeMesh, finish: Option<u32>) -> Paint {
        let opacity =
            1.0 - style.material.as_ref().map_or(0.0, |material| within(material.transparency, 1.0));
        // A picture with clear places has to be blended.
        let most =
            if finish.is_some_and(|finish| self.finishes[finish as usize].has_holes) { 254 } else { 255 };
        let colour_of = |face: usize| {
            let colour = style.face_colour(face).unwrap_or(Colour::DEFAULT);
            let [red, green, blue, alpha] = Colour { alpha: colour.alpha * opacity, ..colour }.to_bytes();
            [red, green, blue, alpha.clamp(LEAST_OPACITY, most)]
        };
        let (colour, faces) = (colour_of(0), mesh.faces.len());
        let has_clear = colour[3] < 255;
        let mut paint = Paint { colour, finish, has_opaque: !has_clear, has_clear, ..Paint::BLANK };
        if !style.faces.is_empty() && (1..faces).any(|face| colour_of(face) != colour) {
            let start = self.colours.len();
            self.colours.extend((0..faces).map(colour_of));
            let clear = self.colours[start..].iter().filter(|colour| colour[3] < 255).count();
            (paint.start, paint.has_opaque, paint.has_clear) = (start as u32, clear < faces, clear > 0);
        }
        // On faces of its own colour a wire would be lost, so there it takes the backdrop's opposite.
        if style.edges.iter().any(Option::is_some) || (faces > 0 && mesh.edges.iter().any(|edge| edge.wire)) {
            let rest = style.colour.filter(|_| faces == 0);
            paint.wires_start = self.colours.len() as u32;
            self.colours.extend((0..mesh.edges.len()).map(|edge| {
                style.edges.get(edge).copied().flatten().or(rest).map_or([0; 4], Colour::to_bytes)
            }));
        }
        paint
    }
}

/// A number from a file, brought between 0 and `most`.
fn within(value: f32, most: f32) -> f32 {
    if value.is_nan() { 0.0 } else { value.clamp(0.0, most) }
}

/// Ambient, diffuse, specular, emissive; sharpness of highlights, brightness.
fn factors(material: &Material) -> [f32; 8] {
    let plain = Material::default();
    let [ambient, diffuse, specular, emissive, roughness] =
        [material.ambient, material.diffuse, material.specular, material.emissive, material.roughness]
            .map(|factor| within(factor, 1.0));
    // In proportion all the way, full ambient light would burn every colour out.
    let ambient = (ambient / plain.ambient).min(1.0 + 2.0 * (ambient - plain.ambient).max(0.0));
    let sharpness = (5.0 * (plain.roughness - roughness)).exp2();
    let brightness = within(material.brightness, 100.0);
    let specular = (specular / plain.specular).powi(2);
    [ambient, diffuse / plain.diffuse, specular, emissive, sharpness, brightness, 0.0, 0.0]
}

/// The texture's picture, if it has one whose pixels match its size.
fn image(material: &Material) -> Option<&Arc<TextureImage>> {
    let image = material.texture.as_ref()?.image.as_ref()?;
    let pixels = u64::from(image.size[0]) * u64::from(image.size[1]);
    (pixels > 0 && pixels.checked_mul(4) == Some(image.rgba.len() as u64)).then_some(image)
}
