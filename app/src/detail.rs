//! What joins the renderer to detail that follows the view.

use glam::DAffine3;
use planish_render::{Camera, Projection};
use planish_tessellate::{Lens, View};

/// What the mesher needs to know of a camera.
pub fn view_of(camera: &Camera) -> View {
    let size = camera.size_px.as_dvec2();
    let half_height = camera.pixel_size_mm(camera.depth(camera.target())) * size.y / 2.0;
    let lens = match camera.projection {
        Projection::Perspective => Lens::Perspective(half_height / camera.depth(camera.target())),
        Projection::Orthographic => Lens::Orthographic(half_height),
    };
    let to_eye = DAffine3::from_mat3_translation(camera.axes(), camera.eye()).inverse();
    View::new(to_eye, lens, size, camera.least_depth())
}
