//! The mesh of a body that is large on screen: a level for each face, and each edge as fine as the finer
//! of its faces, so that nothing cracks. A face far larger than the view is refined only where it is seen.

use std::sync::Arc;

use planish_kernel::Bounds;
use planish_kernel::search::greatest;
use planish_model::{Shape, ShapeMesh};

use crate::body::BodyMesher;
use crate::levels::{Levels, mesh_bytes};
use crate::options::{Error, Job, Target};
use crate::view::{LARGE, Sight, View, power_of_two};

pub(crate) struct CloseUp {
    pub(crate) mesh: Arc<ShapeMesh>,
    pub(crate) bytes: usize,
    mesher: BodyMesher,
    /// The pixel size for which the focus was made, on the nearest face that has it.
    focus_pixel: f64,
    /// The error that was left when it was made, for the view that it was made for.
    error_px: f64,
}

/// What a face needs.
#[derive(PartialEq)]
enum Need {
    Level(f64),
    /// With the smallest pixel on it.
    Focus(f64),
}

fn need(levels: &Levels, bounds: &Bounds, sight: &Sight, view: &View) -> Need {
    match sight.pixel_at(&bounds.corners(), 0.0).filter(|_| !bounds.is_empty()) {
        None => Need::Level(levels.coarse_level),
        Some(pixel) if bounds.diagonal() > LARGE * view.size_px.max_element() * pixel => Need::Focus(pixel),
        Some(pixel) => Need::Level(power_of_two(pixel * view.pixel_error).min(levels.coarse_level)),
    }
}

fn focus_pixel(levels: &Levels, sight: &Sight, view: &View) -> f64 {
    let needs = levels.face_bounds.iter().map(|bounds| need(levels, bounds, sight, view));
    let pixels = needs.filter_map(|need| if let Need::Focus(pixel) = need { Some(pixel) } else { None });
    pixels.fold(f64::INFINITY, f64::min)
}

impl CloseUp {
    /// Meshes the body for a view, keeping the faces of `before` that are still right.
    pub(crate) fn new(
        levels: &Levels,
        before: Option<&Self>,
        sight: &Sight,
        view: &View,
        job: &Job,
    ) -> Result<Self, Error> {
        let wide = sight.with_reserve();
        let focused = Target { focus: Some(Arc::new(wide)), ..levels.target(levels.coarse_level) };
        let target = |(face, bounds): (usize, &Bounds)| match need(levels, bounds, &wide, view) {
            Need::Focus(_) if levels.coarse.faces[face].error_mm > 0.0 => focused.clone(),
            Need::Focus(_) => levels.target(levels.coarse_level),
            Need::Level(wanted) => {
                let old = before.map(|before| &before.mesher.targets[face]);
                let kept = old.filter(|old| old.focus.is_none() && old.tolerance == wanted / 2.0);
                kept.cloned().unwrap_or(levels.target(wanted))
            }
        };
        let targets = levels.face_bounds.iter().enumerate().map(target).collect();
        let mesher = match &*levels.shape {
            Shape::Brep(brep) => {
                BodyMesher::run(brep, targets, &focused, before.map(|before| &before.mesher), job)?
            }
            Shape::Faceted(_) => BodyMesher::default(),
        };
        let mesh = Arc::new(mesher.clone().into_mesh());
        let spots: usize = mesher.faces.iter().map(|face| size_of_val(&face.spots[..])).sum();
        let (bytes, focus_pixel) = (mesh_bytes(&mesh) + spots, focus_pixel(levels, sight, view));
        let mut this = Self { mesh, bytes, mesher, focus_pixel, error_px: 0.0 };
        this.error_px = this.error_px(levels, sight);
        Ok(this)
    }

    /// Whether the mesh is good enough for a view, and not far better than it need be.
    pub(crate) fn fits(&self, levels: &Levels, sight: &Sight, view: &View) -> bool {
        let wasteful =
            |(bounds, target): (&Bounds, &Target)| match need(levels, bounds, &sight.with_reserve(), view) {
                Need::Level(wanted) => wanted < levels.coarse_level && wanted > 4.0 * target.tolerance,
                Need::Focus(_) => false,
            };
        // A flawed face that missed the error last time would only miss it again.
        let bearable =
            if self.error_px > view.pixel_error * 1.001 { 1.5 * self.error_px } else { view.pixel_error };
        self.error_px(levels, sight) <= bearable
            && focus_pixel(levels, sight, view) <= 8.0 * self.focus_pixel
            && !levels.face_bounds.iter().zip(&self.mesher.targets).any(wasteful)
    }

    /// The largest error of a face or wire in sight.
    pub(crate) fn error_px(&self, levels: &Levels, sight: &Sight) -> f64 {
        let of_spot = |spot: &crate::edge::Spot| {
            sight.pixel_at(&spot.corners, spot.error).map_or(0.0, |pixel| spot.error / pixel)
        };
        let faces =
            self.mesher.faces.iter().zip(&levels.face_bounds).filter(|(face, _)| face.mesh.error_mm > 0.0);
        let faces = faces.filter_map(|(face, bounds)| {
            let whole = face.mesh.error_mm / sight.pixel_at(&bounds.corners(), 0.0)?;
            Some(if face.spots.is_empty() { whole } else { greatest(face.spots.iter().map(of_spot)) })
        });
        faces.chain(self.mesher.wire_spots.iter().map(of_spot)).fold(0.0, f64::max)
    }
}
