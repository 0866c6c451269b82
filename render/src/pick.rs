//! What lies under a pixel. Rays are cast on the CPU in `f64`, so a pick never waits for the GPU.

use glam::{DVec2, DVec3};
use planish_model::{Bounds, EdgeMesh, Element, Item};

use crate::scene::Entry;
use crate::{Camera, Ray, Scene, Visibility};

/// A wire is picked from this far away.
const WIRE_REACH_PX: f64 = 5.0;

/// Boxes and triangles reach this share of their size further, so that rounding leaves no crack between them.
const SLACK: f64 = 1e-9;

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
    /// On a face, the index of the triangle.
    pub triangle: Option<usize>,
}

impl Scene {
    /// The nearest face under a pixel, or a wire within a few pixels and in front of it.
    /// Hidden and ghosted instances are passed over, as is what sections remove; a cap stands for its body.
    pub fn pick(&self, camera: &Camera, pixel: DVec2) -> Option<Hit> {
        let ray = camera.ray(pixel);
        let nearest = self.pick_face(camera, &ray);
        let limit =
            nearest.map_or(f64::INFINITY, |hit| hit.depth + WIRE_REACH_PX * camera.pixel_size_mm(hit.depth));
        self.pickable()
            .filter(|(_, entry)| entry.prepared.has_wires)
            .flat_map(|(instance, entry)| {
                near_edges(instance, entry, camera, &ray, WIRE_REACH_PX, |edge| edge.wire)
            })
            .filter(|(_, hit)| hit.depth < limit && !self.is_cut_away(hit.point))
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map(|(_, hit)| hit)
            .or(nearest)
    }

    pub(crate) fn pickable(&self) -> impl Iterator<Item = (usize, &Entry)> {
        self.entries.iter().enumerate().filter(|(_, entry)| entry.visibility == Visibility::Shown)
    }

    pub(crate) fn pick_face(&self, camera: &Camera, ray: &Ray) -> Option<Hit> {
        let [first, last] = self.kept_depths(ray);
        let least = camera.least_depth().max(first);
        let crossing = |(index, entry): (usize, &Entry)| Some((enters(ray, &entry.bounds, least)?, index));
        let mut crossed: Vec<(f64, usize)> = self.pickable().filter_map(crossing).collect();
        crossed.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));

        let mut nearest = self.pick_cap(ray, camera.least_depth());
        for (entered, instance) in crossed {
            let limit = nearest.map_or(last, |hit| hit.depth);
            if entered > limit {
                break;
            }
            if let Some((face, triangle, depth)) = first_face(&self.entries[instance], ray, least, limit) {
                let item = Item { instance, element: Element::Face(face) };
                nearest = Some(Hit { item, point: ray.at(depth), depth, triangle: Some(triangle) });
            }
        }
        nearest
    }
}

/// The depth at which a ray enters a box, not counting depths below `least`.
fn enters(ray: &Ray, bounds: &Bounds, least: f64) -> Option<f64> {
    if bounds.is_empty() {
        return None;
    }
    // The box of a flat face has no thickness, and rounding must not let a ray slip past it.
    let slack = SLACK * (bounds.max - bounds.min).max_element();
    let a = (bounds.min - slack - ray.origin) / ray.direction;
    let b = (bounds.max + slack - ray.origin) / ray.direction;
    let (entered, left) = (a.min(b).max_element().max(least), a.max(b).min_element());
    (entered <= left).then_some(entered)
}

/// The first face and triangle that a ray meets between two depths, from either side.
fn first_face(entry: &Entry, ray: &Ray, least: f64, mut limit: f64) -> Option<(usize, usize, f64)> {
    let inverse = entry.placement.inverse();
    let ray =
        Ray { origin: inverse.transform_point3(ray.origin), direction: inverse.matrix3 * ray.direction };
    let mut first = None;
    let faces = entry.prepared.mesh.faces.iter().zip(&entry.prepared.face_bounds);
    for (index, (face, bounds)) in faces.enumerate() {
        if enters(&ray, bounds, least).is_none_or(|entered| entered > limit) {
            continue;
        }
        for triangle in 0..face.triangles.len() {
            let corners = face.corners(triangle);
            if let Some(depth) = meets(&ray, corners).filter(|&depth| depth >= least && depth < limit) {
                limit = depth;
                first = Some((index, triangle, depth));
            }
        }
    }
    first
}

/// The depth at which a ray meets a triangle, by Cramer's rule.
#[inline]
fn meets(ray: &Ray, [a, b, c]: [DVec3; 3]) -> Option<f64> {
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

/// For each wanted edge of an instance that passes within `reach_px` of a ray, how near, and its nearest point.
pub(crate) fn near_edges(
    instance: usize,
    entry: &Entry,
    camera: &Camera,
    ray: &Ray,
    reach_px: f64,
    wanted: impl Fn(&EdgeMesh) -> bool,
) -> Vec<(f64, Hit)> {
    let sight = ray.direction.normalize();
    let farthest = (entry.bounds.centre() - ray.origin).length() + entry.bounds.diagonal();
    let reach_mm = reach_px * camera.pixel_size_mm(farthest);
    if enters(ray, &entry.bounds.padded(reach_mm), camera.least_depth()).is_none() {
        return Vec::new();
    }
    let forward = -camera.axes().z_axis;
    let nearest = |(index, edge): (usize, &EdgeMesh)| {
        let mut best: Option<(f64, Hit)> = None;
        for pair in edge.points.windows(2) {
            let [from, to] = [pair[0], pair[1]].map(|point| entry.placement.transform_point3(point));
            let aside = (from - ray.origin).reject_from_normalized(sight);
            let step = (to - from).reject_from_normalized(sight);
            let share = (-aside.dot(step) / step.length_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
            let point = from.lerp(to, share);
            let depth = (point - ray.origin).dot(forward);
            let off_px = (aside + step * share).length() / camera.pixel_size_mm(depth);
            if off_px < best.map_or(reach_px, |best| best.0) && depth >= camera.least_depth() {
                let item = Item { instance, element: Element::Edge(index) };
                best = Some((off_px, Hit { item, point, depth, triangle: None }));
            }
        }
        best
    };
    let edges = entry.prepared.mesh.edges.iter().enumerate();
    edges.filter(|(_, edge)| wanted(edge)).filter_map(nearest).collect()
}
