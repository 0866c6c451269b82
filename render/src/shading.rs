//! What faces show in place of their own colours.

use std::sync::Arc;

use glam::DVec3;

/// Colours for numbers.
#[derive(Clone, Debug, PartialEq)]
pub struct ColourScale {
    /// Where the first colour begins and the last ends; it may fall. Values beyond take the colour at the end.
    pub range: [f64; 2],
    /// Whether equal ratios, not equal differences, take equal room. The range must then be positive.
    pub logarithmic: bool,
    /// sRGB colours, each for an equal share: a few for bands, or some hundreds for a smooth run.
    pub colours: Arc<[[u8; 3]]>,
}

/// What colours the faces. All but the first draw clear bodies opaque, and use the mesh of an instance's
/// [field](crate::Scene::set_field) if it has one.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Shading {
    /// Their own colours and materials.
    #[default]
    Colours,
    /// The values of each instance's field; grey where there is none.
    Field(ColourScale),
    /// The angle in degrees by which each face leans out of a mould: 90 where it looks the way of the pull,
    /// 0 on a wall that runs along it.
    Draft {
        /// The direction in which the mould is drawn off, in the model's coordinates.
        pull: DVec3,
        /// The colours of the angles.
        scale: ColourScale,
    },
    /// The reflection of a tunnel of black and white stripes that moves with the eye.
    Zebra {
        /// The black stripes in the tunnel's whole turn.
        stripes: u32,
        /// The angle from the picture's horizontal to the stripes, in radians.
        angle: f64,
    },
}

impl ColourScale {
    /// How far along the range a value is, from 0 to 1 if it is inside.
    pub fn share(&self, value: f64) -> f64 {
        let [start, factor] = self.start_and_factor();
        (self.spaced(value) - start) * factor
    }

    pub(crate) fn start_and_factor(&self) -> [f64; 2] {
        let [start, end] = self.range.map(|value| self.spaced(value));
        [start, if start == end { 0.0 } else { 1.0 / (end - start) }]
    }

    fn spaced(&self, value: f64) -> f64 {
        if self.logarithmic { value.max(1e-30).log2() } else { value }
    }
}

impl Shading {
    pub(crate) fn scale(&self) -> Option<&ColourScale> {
        match self {
            Self::Field(scale) | Self::Draft { scale, .. } => Some(scale),
            Self::Colours | Self::Zebra { .. } => None,
        }
    }
}
