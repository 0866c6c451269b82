//! Colours.

/// An sRGB colour and its opacity, each from 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Colour {
    /// Red, green and blue as a screen shows them.
    pub rgb: [f32; 3],
    /// 1 is opaque.
    pub alpha: f32,
}

impl Colour {
    /// The colour of whatever has none.
    pub const DEFAULT: Self = Self::opaque(0.70, 0.73, 0.77);

    /// An opaque colour.
    pub const fn opaque(red: f32, green: f32, blue: f32) -> Self {
        Self { rgb: [red, green, blue], alpha: 1.0 }
    }

    /// Red, green, blue and opacity from 0 to 255.
    pub fn to_bytes(self) -> [u8; 4] {
        let [red, green, blue] = self.rgb;
        [red, green, blue, self.alpha].map(|c| (c * 255.0).round() as u8)
    }

    /// Red, green and blue in linear light, and opacity.
    pub fn to_linear(self) -> [f32; 4] {
        let [red, green, blue] =
            self.rgb.map(|c| if c <= 0.04045 { c / 12.92 } else { ((c + 0.055) / 1.055).powf(2.4) });
        [red, green, blue, self.alpha]
    }
}
