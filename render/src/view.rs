//! All that decides a picture, apart from the scene.

use std::sync::Arc;

use planish_model::Colour;

use crate::{Camera, Item, Shading};

/// The colours of the studio, and how edges are drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Look {
    /// The backdrop at the top of the picture and at the bottom.
    pub background: [Colour; 2],
    /// The edges of faces.
    pub edge: Colour,
    /// Wires whose own colour would be lost against the backdrop.
    pub wire: Colour,
    /// What is selected.
    pub selected: Colour,
    /// What is under the cursor.
    pub hovered: Colour,
    /// Whether the edges and outlines of faces are drawn. Wires always are.
    pub edges: bool,
    /// Whether the sides of the triangles are drawn.
    pub triangles: bool,
    /// The width of an edge.
    pub line_width_px: f32,
}

/// One picture of a scene.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct View {
    /// Where it is seen from, and how large it is.
    pub camera: Camera,
    /// Its colours.
    pub look: Look,
    /// What colours the faces.
    pub shading: Shading,
    /// What is highlighted as selected. It shows faintly through whatever is in front.
    pub selected: Arc<[Item]>,
    /// What is highlighted as being under the cursor.
    pub hovered: Arc<[Item]>,
}

impl Look {
    /// A pale studio.
    pub const LIGHT: Self = Self {
        background: [Colour::opaque(0.965, 0.972, 0.982), Colour::opaque(0.815, 0.840, 0.875)],
        edge: Colour { rgb: [0.06, 0.07, 0.09], alpha: 0.82 },
        wire: Colour::opaque(0.13, 0.17, 0.25),
        selected: Colour::opaque(0.05, 0.45, 1.0),
        hovered: Colour::opaque(1.0, 0.68, 0.15),
        edges: true,
        triangles: false,
        line_width_px: 1.1,
    };

    /// A slate studio, still light enough for a black part to stand out.
    pub const DARK: Self = Self {
        background: [Colour::opaque(0.385, 0.425, 0.495), Colour::opaque(0.265, 0.305, 0.375)],
        edge: Colour { rgb: [0.02, 0.025, 0.035], alpha: 0.85 },
        wire: Colour::opaque(0.85, 0.88, 0.93),
        selected: Colour::opaque(0.18, 0.58, 1.0),
        ..Self::LIGHT
    };
}

impl View {
    /// The light look, with nothing highlighted.
    pub fn new(camera: Camera) -> Self {
        let none: Arc<[Item]> = Arc::default();
        Self { camera, look: Look::LIGHT, shading: Shading::Colours, selected: none.clone(), hovered: none }
    }
}
