//! How a body's surface takes light, beyond its colour.

use std::sync::Arc;

/// The finish of a body. The factors run from 0 to 1, except `brightness`, which may be larger.
#[derive(Clone, Debug, PartialEq)]
pub struct Material {
    /// What it is, such as `steel`; may be empty.
    pub name: String,
    /// A picture that multiplies the colour.
    pub texture: Option<Texture>,
    /// 0 gives small, sharp highlights and 1 broad, dull ones.
    pub roughness: f32,
    /// A factor on all the light that leaves the surface.
    pub brightness: f32,
    /// The share of what lies behind that shows through.
    pub transparency: f32,
    /// The share of its colour that it shows with no light on it.
    pub emissive: f32,
    /// The share of the surrounding light that it gives back.
    pub ambient: f32,
    /// The strength of its highlights.
    pub specular: f32,
    /// The share of the lamps' light that it scatters.
    pub diffuse: f32,
}

/// A picture laid on faces. Triangles from a file carry their place in it as their parameters, with v
/// upwards; on an exact face it spans the face's parameters once.
#[derive(Clone, Debug, PartialEq)]
pub struct Texture {
    /// The picture's file, relative to the model's.
    pub path: String,
    /// The picture, unless its file was missing or unreadable.
    pub image: Option<Arc<TextureImage>>,
}

/// A picture, decoded and as it was stored.
#[derive(Clone, Debug, PartialEq)]
pub struct TextureImage {
    /// Its width and height in pixels.
    pub size: [u32; 2],
    /// Rows of sRGB pixels with opacity, from the top.
    pub rgba: Vec<u8>,
    /// The bytes of its file, so that a model saved elsewhere can take it along.
    pub file: Vec<u8>,
}

impl Material {
    /// Each factor, with its name and its greatest value.
    pub fn factors_mut(&mut self) -> [(&'static str, f32, &mut f32); 7] {
        [
            ("roughness", 1.0, &mut self.roughness),
            ("brightness", 10.0, &mut self.brightness),
            ("transparency", 1.0, &mut self.transparency),
            ("emissive", 1.0, &mut self.emissive),
            ("ambient", 1.0, &mut self.ambient),
            ("specular", 1.0, &mut self.specular),
            ("diffuse", 1.0, &mut self.diffuse),
        ]
    }
}

impl Default for Material {
    /// The finish of a body that has no material.
    fn default() -> Self {
        Self {
            name: String::new(),
            texture: None,
            roughness: 0.5,
            brightness: 1.0,
            transparency: 0.0,
            emissive: 0.0,
            ambient: 0.2,
            specular: 0.5,
            diffuse: 0.8,
        }
    }
}
