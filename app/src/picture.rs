//! Saving the renderer's pictures.

use std::path::{Path, PathBuf};

use image::ImageEncoder;
use image::codecs::png::PngEncoder;
use planish_render::Image;

pub(crate) fn is_png(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("png"))
}

/// The path with `.png` added unless it ends so, which keeps a picture from replacing a model.
pub(crate) fn with_png_extension(mut path: PathBuf) -> PathBuf {
    if !is_png(&path) {
        path.add_extension("png");
    }
    path
}

/// Writes a PNG file; a failure leaves an older file as it was.
pub(crate) fn save_png(image: &Image, path: &Path) -> std::io::Result<()> {
    planish_exchange::write_atomically(path, |writer| encode_png(image, writer))
}

pub(crate) fn encode_png(image: &Image, out: impl std::io::Write) -> std::io::Result<()> {
    PngEncoder::new(out)
        .write_image(&image.rgba, image.size_px.x, image.size_px.y, image::ExtendedColorType::Rgba8)
        .map_err(std::io::Error::other)
}
