//! Drawing, and looking at the pixels.

use std::sync::{LazyLock, Mutex};

use glam::{DVec2, DVec3};
use planish_model::Colour;
use planish_render::{Antialiasing, Camera, Gpu, Image, Renderer, Scene, Statistics, View};

/// Runs a check with each kind of anti-aliasing. The renderers are shared, as shaders compile slowly.
pub(crate) fn with_each_renderer(check: impl FnMut(&mut Renderer)) {
    static RENDERERS: LazyLock<Mutex<[Renderer; 2]>> = LazyLock::new(|| {
        let mut gpu = Gpu::without_display().unwrap();
        Mutex::new([Antialiasing::Filter, Antialiasing::Multisample].map(|antialiasing| {
            gpu.antialiasing = antialiasing;
            Renderer::new(gpu.clone())
        }))
    });
    RENDERERS.lock().unwrap_or_else(|poisoned| poisoned.into_inner()).iter_mut().for_each(check);
}

pub(crate) fn on_white(camera: Camera) -> View {
    let mut view = View::new(camera);
    view.look.background = [Colour::opaque(1.0, 1.0, 1.0); 2];
    view
}

pub(crate) fn draw(renderer: &mut Renderer, scene: &Scene, view: &View) -> (Image, Statistics) {
    let statistics = renderer.draw(scene, view).unwrap();
    (renderer.read_image().unwrap(), statistics)
}

pub(crate) fn pixel(image: &Image, at: DVec2) -> [u8; 3] {
    let start = 4 * (at.y as usize * image.size_px.x as usize + at.x as usize);
    [0, 1, 2].map(|channel| image.rgba[start + channel])
}

pub(crate) fn seen(image: &Image, camera: &Camera, point: DVec3) -> [u8; 3] {
    pixel(image, camera.project(point).unwrap())
}

/// The channel that clearly outshines the others.
pub(crate) fn hue(colour: [u8; 3]) -> Option<usize> {
    (0..3).find(|&c| (0..3).all(|other| other == c || i32::from(colour[c]) > i32::from(colour[other]) + 50))
}

pub(crate) fn differing_pixels(a: &Image, b: &Image) -> usize {
    let differs = |(a, b): &(&[u8], &[u8])| a.iter().zip(*b).any(|(a, b)| a.abs_diff(*b) > 6);
    a.rgba.chunks(4).zip(b.rgba.chunks(4)).filter(differs).count()
}
