//! A section plane as the user sets it.

use glam::DVec3;
use planish_model::{Bounds, FaceRef};
use planish_render::Section;

use crate::window::document::Document;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Cut {
    /// The axis, or the face that it came from.
    pub(crate) name: &'static str,
    /// Where the offset counts from, and the unit direction in which it counts.
    pub(crate) datum: Section,
    pub(crate) offset_mm: f64,
    /// Whether the side of lower offsets is removed, in place of the other.
    pub(crate) flipped: bool,
    pub(crate) on: bool,
}

/// What a selected face offers as a direction.
pub(crate) struct Reference {
    /// The middle of the face, and its mean normal.
    flat: Section,
    /// A point of its axis and the axis, if it is round.
    axis: Option<[DVec3; 2]>,
}

impl Cut {
    /// Square to an axis, through the middle of what is shown, and open towards the eye.
    pub(crate) fn across(document: &Document, axis: usize) -> Self {
        Self {
            name: ["X", "Y", "Z"][axis],
            datum: Section { point: DVec3::ZERO, normal: DVec3::AXES[axis] },
            offset_mm: document.bounds.centre()[axis],
            flipped: document.navigation.camera().axes().z_axis[axis] < 0.0,
            on: true,
        }
    }

    /// The axis that points most nearly at the eye; the front's, where several do equally.
    pub(crate) fn facing_axis(document: &Document) -> usize {
        let camera = document.navigation.camera();
        (camera.axes().z_axis.abs() + 0.01 * camera.up_axis.frame().z_axis.abs()).max_position()
    }

    /// In a face, or along the axis of a round one and as square to the line of sight as can be.
    pub(crate) fn at(document: &Document, face: &Reference) -> Self {
        let to_eye = document.navigation.camera().axes().z_axis;
        let datum = face.axis.map_or(face.flat, |[point, axis]| {
            // One of the model's axes, where one will do, gives a tidier plane than the line of sight.
            let square = DVec3::AXES.into_iter().filter(|other| other.dot(axis).abs() < 1e-9);
            let best = square.max_by(|a, b| a.dot(to_eye).abs().total_cmp(&b.dot(to_eye).abs()));
            let normal = best.unwrap_or(to_eye).reject_from(axis).normalize_or(axis.any_orthonormal_vector());
            Section { point, normal: normal * 1f64.copysign(normal.dot(to_eye)) }
        });
        Self {
            name: if face.axis.is_some() { "Axis" } else { "Face" },
            datum,
            offset_mm: 0.0,
            flipped: false,
            on: true,
        }
    }

    pub(crate) fn section(&self) -> Section {
        let Section { point, normal } = self.datum;
        Section {
            point: point + normal * self.offset_mm,
            normal: if self.flipped { -normal } else { normal },
        }
    }

    /// The offsets between which it passes through a box.
    pub(crate) fn travel(&self, bounds: &Bounds) -> [f64; 2] {
        let middle = (bounds.centre() - self.datum.point).dot(self.datum.normal);
        let half = bounds.size().dot(self.datum.normal.abs()) / 2.0;
        [middle - half, middle + half]
    }
}

impl Reference {
    /// The only selected item, if that is a face.
    pub(crate) fn selected(document: &Document) -> Option<FaceRef> {
        let [item] = **document.selection.items() else { return None };
        item.face()
    }

    pub(crate) fn of_selection(document: &Document) -> Option<Self> {
        let FaceRef { body, face } = Self::selected(document)?;
        let placement = document.scene.placement(body);
        let [point, normal] =
            planish_inspect::mean_plane(document.scene.mesh(body).faces.get(face)?, placement)?;
        let axis = planish_inspect::axis_of(&document.bodies[body].body.shape, face, placement);
        Some(Self { flat: Section { point, normal }, axis })
    }

    /// The axis of a round face, and the normal of any other.
    pub(crate) fn direction(&self) -> DVec3 {
        self.axis.map_or(self.flat.normal, |[_, axis]| axis)
    }
}
