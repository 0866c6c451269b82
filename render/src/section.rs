//! Planes that cut part of a scene away.

use glam::DVec3;
use planish_model::Bounds;

use crate::{Ray, Scene};

/// A box within this share of its size from a plane counts as cut: the GPU clips in single precision.
const BOX_SLACK: f64 = 1e-5;
/// A point that was computed to lie in a plane may miss it by this share of its distance from the origin.
const ROUNDING: f64 = 1e-9;

/// A plane that removes all that lies on one side. A face that lies in it is removed too.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Section {
    /// A point of the plane, in the model's coordinates.
    pub point: DVec3,
    /// Points to the side that is removed.
    pub normal: DVec3,
}

/// What the sections leave of a box.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Left {
    All,
    Some,
    Nothing,
}

impl Section {
    /// The most that a scene can have at once.
    pub const MOST: usize = 4;

    /// How far a point is into the side that is removed.
    #[inline]
    pub(crate) fn distance(&self, point: DVec3) -> f64 {
        (point - self.point).dot(self.normal)
    }

    #[inline]
    pub(crate) fn leaves(&self, bounds: &Bounds) -> Left {
        let (level, slack) = (self.point.dot(self.normal), BOX_SLACK * bounds.size().max_element());
        if bounds.reach(self.normal) < level - slack {
            Left::All
        } else if -bounds.reach(-self.normal) > level + slack {
            Left::Nothing
        } else {
            Left::Some
        }
    }
}

impl Scene {
    /// The planes that cut the scene, with unit normals.
    pub fn sections(&self) -> &[Section] {
        &self.sections
    }

    /// Cuts the scene by these planes, and caps the solids. Planes that are not finite or have no normal
    /// are passed over, as are those after the first [`Section::MOST`].
    pub fn set_sections(&mut self, sections: &[Section]) {
        let usable = sections.iter().filter(|section| section.point.is_finite()).filter_map(|section| {
            Some(Section { point: section.point, normal: section.normal.try_normalize()? })
        });
        let sections: Vec<Section> = usable.take(Section::MOST).collect();
        if sections != self.sections {
            self.sections = sections;
            self.entries.iter_mut().for_each(|entry| drop(entry.slices.take()));
            self.changed();
        }
    }

    /// Whether a section has removed a point. One that lies in a plane is not removed.
    pub fn is_cut_away(&self, point: DVec3) -> bool {
        let slack = ROUNDING * (1.0 + point.abs().max_element());
        self.sections.iter().any(|section| section.distance(point) > slack)
    }

    /// The greatest `p · direction` over what is left of some instances, and the outlines of the cuts.
    pub(crate) fn reach_of_cut(&self, instances: &[usize], direction: DVec3) -> f64 {
        let edges = self.caps().into_iter().flat_map(|caps| &caps.entry.prepared.mesh.edges);
        let outlines = edges.flat_map(|edge| &edge.points);
        let mut best = outlines.fold(f64::NEG_INFINITY, |best, point| best.max(point.dot(direction)));
        for entry in instances.iter().map(|&index| &self.entries[index]) {
            if entry.bounds.reach(direction) > best && self.left_of(&entry.bounds) == Left::Some {
                let points =
                    entry.prepared.mesh.points().map(|point| entry.placement.transform_point3(point));
                let kept = points.filter(|&point| !self.is_cut_away(point));
                best = kept.fold(best, |best, point| best.max(point.dot(direction)));
            }
        }
        best
    }

    /// The depths between which no section has removed a ray; the first is the greater if nothing is left.
    pub(crate) fn kept_depths(&self, ray: &Ray) -> [f64; 2] {
        self.sections.iter().fold([f64::NEG_INFINITY, f64::INFINITY], |[from, to], section| {
            let (distance, slope) = (section.distance(ray.origin), section.normal.dot(ray.direction));
            if slope < 0.0 {
                [from.max(-distance / slope), to]
            } else if slope > 0.0 {
                [from, to.min(-distance / slope)]
            } else {
                [from, if distance > 0.0 { f64::NEG_INFINITY } else { to }]
            }
        })
    }

    #[inline]
    pub(crate) fn left_of(&self, bounds: &Bounds) -> Left {
        self.sections.iter().fold(Left::All, |left, section| match section.leaves(bounds) {
            Left::All => left,
            _ if left == Left::Nothing => left,
            less => less,
        })
    }
}
