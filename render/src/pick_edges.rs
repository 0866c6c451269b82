//! The edges beside a pixel, and whether a point can be seen.

use glam::{DVec2, DVec3};

use crate::pick::near_edges;
use crate::{Camera, Hit, Scene};

/// A point still shows from this far behind a face, so that rounding and chords do not hide an edge.
const SLACK_PX: f64 = 1.5;
/// The most edges that are tested for being hidden; each test costs a ray.
const MOST_EDGES: usize = 64;

impl Scene {
    /// The edges and wires that pass within `reach_px` of a pixel, the nearest to it first, each with its
    /// nearest point. Those that are hidden there, seams, and ghosted instances are passed over.
    pub fn edges_near(&self, camera: &Camera, pixel: DVec2, reach_px: f64) -> impl Iterator<Item = Hit> {
        let ray = camera.ray(pixel);
        let edges =
            |(instance, entry)| near_edges(instance, entry, camera, &ray, reach_px, |edge| !edge.seam);
        let mut near =
            Vec::from_iter(self.pickable().flat_map(edges).filter(|(_, hit)| !self.is_cut_away(hit.point)));
        // Of edges that cover each other, the front one.
        near.sort_by(|a, b| {
            (a.0 * 8.0).round().total_cmp(&(b.0 * 8.0).round()).then(a.1.depth.total_cmp(&b.1.depth))
        });
        near.into_iter().take(MOST_EDGES).map(|(_, hit)| hit).filter(|hit| self.shows(camera, hit.point))
    }

    /// Whether a point is not cut away, and has no face in front of it.
    pub fn shows(&self, camera: &Camera, point: DVec3) -> bool {
        let depth = camera.depth(point);
        let clear = |hit: Hit| hit.depth >= depth - SLACK_PX * camera.pixel_size_mm(depth);
        let pixel = camera.project(point).filter(|_| !self.is_cut_away(point));
        pixel.is_some_and(|pixel| self.pick_face(camera, &camera.ray(pixel)).is_none_or(clear))
    }
}
