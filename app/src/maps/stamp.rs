//! Painting a legend into a finished picture.

use ab_glyph::{Font, FontRef, PxScaleFont, ScaleFont, point};
use glam::{IVec2, Vec2, ivec2};
use planish_render::Image;

use super::legend::{Legend, MARGIN, Mark};

/// Paints a legend in the lower right corner, `scale` pixels to the point, or smaller if it would take more
/// than half the picture's width or all its height.
pub(crate) fn stamp(image: &mut Image, legend: &Legend, dark: bool, scale: f32) {
    // The font is part of the program, and the tests draw with it.
    let font =
        FontRef::try_from_slice(epaint_default_fonts::UBUNTU_LIGHT).expect("the built-in font is sound");
    let width = |text: &str, size: f32| {
        let font = sized(&font, size);
        text.chars().map(|letter| font.h_advance(font.glyph_id(letter))).sum()
    };
    let (size, marks) = legend.lay_out(dark, image.size_px.y as f32 / scale, width);
    let picture = image.size_px.as_vec2();
    let scale = scale.min((picture * Vec2::new(0.5, 1.0) / (size + 2.0 * MARGIN)).min_element());
    let origin = (picture - (size + MARGIN) * scale).round();
    for mark in marks {
        match mark {
            Mark::Fill { corners, colour } => {
                let [from, to] = corners.map(|corner| (origin + corner * scale).round().as_ivec2());
                for at in (from.y..to.y).flat_map(|y| (from.x..to.x).map(move |x| ivec2(x, y))) {
                    blend(image, at, colour, 1.0);
                }
            }
            Mark::Text { at, text, size, colour } => {
                let (font, start) = (sized(&font, size * scale), origin + at * scale);
                let mut pen = point(start.x.round(), (start.y + 0.35 * size * scale).round());
                for letter in text.chars() {
                    let glyph = font.glyph_id(letter).with_scale_and_position(font.scale, pen);
                    pen.x += font.h_advance(glyph.id);
                    let Some(outline) = font.outline_glyph(glyph) else { continue };
                    let corner = ivec2(outline.px_bounds().min.x as i32, outline.px_bounds().min.y as i32);
                    // The font is a light weight, and needs more ink than it covers.
                    outline.draw(|x, y, cover| {
                        blend(image, corner + ivec2(x as i32, y as i32), colour, cover.powf(0.7))
                    });
                }
            }
        }
    }
}

/// The font with so many pixels to the em.
fn sized<'a, 'f>(font: &'a FontRef<'f>, em_px: f32) -> PxScaleFont<&'a FontRef<'f>> {
    font.as_scaled(em_px * font.height_unscaled() / font.units_per_em().unwrap_or(1000.0))
}

fn blend(image: &mut Image, at: IVec2, colour: [u8; 3], cover: f32) {
    if at.min_element() >= 0 && at.as_uvec2().cmplt(image.size_px).all() && cover > 0.0 {
        let start = 4 * (at.y as usize * image.size_px.x as usize + at.x as usize);
        for (old, new) in image.rgba[start..].iter_mut().zip(colour) {
            *old = (f32::from(*old) + (f32::from(new) - f32::from(*old)) * cover.min(1.0)).round() as u8;
        }
    }
}
