//! What lies under a pixel. Rays are cast on the CPU in `f64`, so a pick never waits for the GPU.

use glam::{DVec2, DVec3};
use planish_model::Bounds;

use crate::scene::Entry;
use crate::{Camera, Ray, Scene, Visibility};

/// A wire is picked from this far away.
const WIRE_REACH_PX: f64 = 5.0;

/// A body or a piece of it, by its index in the mesh.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Element {
    /// All of it.
    Body,
    /// One face.
    Face(usize),
    /// One edge or wire.
    Edge(usize),
}

/// Something in a scene that can be picked and highlighted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Item {
    /// The instance.
    pub instance: usize,
    /// Which piece of it.
    pub element: Element,
}

/// What a line of sight met first.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hit {
    /// The face or wire.
    pub item: Item,
    /// The point on its mesh, in the model's coordinates.
    pub point: DVec3,
    /// How far in front of the eye that is.
    pub depth: f64,
}

impl Scene {
    /// The nearest face under a pixel, or a wire within a few pixels and in front of it.
    /// Hidden and ghosted instances are passed over.
    pub fn pick(&self, camera: &Camera, pixel: DVec2) -> Option<Hit> {
        let ray = camera.ray(pixel);
        let shown =
            || self.entries.iter().enumerate().filter(|(_, entry)| entry.visibility == Visibility::Shown);
        let least = camera.least_depth();
        let mut crossed: Vec<(f64, usize)> =
            shown().filter_map(|(index, entry)| Some((enters(&ray, &entry.bounds, least)?, index))).collect();
        crossed.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));

        let mut nearest: Option<Hit> = None;
        for (entered, instance) in crossed {
            let limit = nearest.map_or(f64::INFINITY, |hit| hit.depth);
            if entered > limit {
                break;
            }
            if let Some((face, depth)) = first_face(&self.entries[instance], &ray, least, limit) {
                let item = Item { instance, element: Element::Face(face) };
                nearest = Some(Hit { item, point: ray.at(depth), depth });
            }
        }

        let limit =
            nearest.map_or(f64::INFINITY, |hit| hit.depth + WIRE_REACH_PX * camera.pixel_size_mm(hit.depth));
        shown()
            .filter(|(_, entry)| entry.prepared.has_wires)
            .filter_map(|(instance, entry)| nearest_wire(instance, entry, camera, &ray, limit))
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map(|(_, hit)| hit)
            .or(nearest)
    }
}

/// The depth at which a ray enters a box, not counting depths below `least`.
fn enters(ray: &Ray, bounds: &Bounds, least: f64) -> Option<f64> {
    if bounds.is_empty() {
        return None;
    }
    // The box of a flat face has no thickness, and rounding must not let a ray slip past it.
    let slack = 1e-9 * (bounds.max - bounds.min).max_element();
    let (a, b) = (
        (bounds.min - slack - ray.origin) / ray.direction,
        (bounds.max + slack - ray.origin) / ray.direction,
    );
    let (entered, left) = (a.min(b).max_element().max(least), a.max(b).min_element());
    (entered <= left).then_some(entered)
}

/// The first face that a ray meets between two depths, from either side.
fn first_face(entry: &Entry, ray: &Ray, least: f64, mut limit: f64) -> Option<(usize, f64)> {
    let inverse = entry.placement.inverse();
    let ray =
        Ray { origin: inverse.transform_point3(ray.origin), direction: inverse.matrix3 * ray.direction };
    let mut first = None;
    for (index, (face, bounds)) in
        entry.prepared.mesh.faces.iter().zip(&entry.prepared.face_bounds).enumerate()
    {
        if enters(&ray, bounds, least).is_none_or(|entered| entered > limit) {
            continue;
        }
        for &[a, b, c] in &face.triangles {
            let corners =
                [face.positions[a as usize], face.positions[b as usize], face.positions[c as usize]];
            if let Some(depth) = meets(&ray, corners).filter(|&depth| depth >= least && depth < limit) {
                limit = depth;
                first = Some((index, depth));
            }
        }
    }
    first
}

/// The depth at which a ray meets a triangle, by Cramer's rule.
#[inline]
fn meets(ray: &Ray, [a, b, c]: [DVec3; 3]) -> Option<f64> {
    const SLACK: f64 = 1e-9;
    let (ab, ac, from_a) = (b - a, c - a, ray.origin - a);
    let across = ray.direction.cross(ac);
    let determinant = ab.dot(across);
    let u = from_a.dot(across) / determinant;
    if !(-SLACK..=1.0 + SLACK).contains(&u) {
        return None;
    }
    let up = from_a.cross(ab);
    let v = ray.direction.dot(up) / determinant;
    (v >= -SLACK && u + v <= 1.0 + SLACK).then(|| ac.dot(up) / determinant)
}

/// The point of an instance's wires that is nearest to a ray, with its distance in pixels.
fn nearest_wire(
    instance: usize,
    entry: &Entry,
    camera: &Camera,
    ray: &Ray,
    limit: f64,
) -> Option<(f64, Hit)> {
    let farthest = camera.depth(entry.bounds.centre()) + entry.bounds.diagonal();
    let reach_mm = WIRE_REACH_PX * camera.pixel_size_mm(farthest);
    let widened = Bounds { min: entry.bounds.min - reach_mm, max: entry.bounds.max + reach_mm };
    enters(ray, &widened, camera.least_depth())?;

    let (sight, forward) = (ray.direction.normalize(), -camera.axes().z_axis);
    let mut best: Option<(f64, Hit)> = None;
    for (index, edge) in entry.prepared.mesh.edges.iter().enumerate().filter(|(_, edge)| edge.wire) {
        for pair in edge.points.windows(2) {
            let [from, to] = [pair[0], pair[1]].map(|point| entry.placement.transform_point3(point));
            let aside = (from - ray.origin).reject_from_normalized(sight);
            let step = (to - from).reject_from_normalized(sight);
            let share = (-aside.dot(step) / step.length_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
            let point = from.lerp(to, share);
            let depth = (point - ray.origin).dot(forward);
            let off_px = (aside + step * share).length() / camera.pixel_size_mm(depth);
            if off_px < best.map_or(WIRE_REACH_PX, |best| best.0)
                && (camera.least_depth()..limit).contains(&depth)
            {
                best = Some((
                    off_px,
                    Hit { item: Item { instance, element: Element::Edge(index) }, point, depth },
                ));
            }
        }
    }
    best
}
