//! A ruling with its tangent plane, and the motion that sweeps a right circular cone from it.
//!
//! A cone, a cylinder and a plane are one kind of motion here: a turn about an axis that lies in the plane of the
//! ruling and the normal. So no formula has special cases, and segments that follow each other share their tangent
//! plane exactly.

use glam::{DMat3, DQuat, DVec3, dvec3};
use planish_kernel::tangent_step;

/// A point of a ruling, and the frame there: x along the ruling, y onward in the tangent plane, z the normal.
#[derive(Clone, Copy, Debug)]
pub struct Element {
    /// The point.
    pub point: DVec3,
    pub(crate) frame: DQuat,
}

/// How an element moves along one segment.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Motion {
    /// How far its point travels.
    pub width: f64,
    /// Its turn about the ruling, φ cos α: positive towards the normal.
    pub bend: f64,
    /// Its turn about the normal, φ sin α: the angle of the flat sector.
    pub turn: f64,
}

impl Motion {
    /// The same cone, over a multiple of the sweep.
    #[must_use]
    pub fn times(self, factor: f64) -> Self {
        Self { width: self.width * factor, bend: self.bend * factor, turn: self.turn * factor }
    }

    /// The angle φ about the axis.
    pub fn sweep(self) -> f64 {
        self.bend.hypot(self.turn)
    }

    /// The angle α between the axis and a ruling.
    pub fn half_angle(self) -> f64 {
        self.turn.abs().atan2(self.bend.abs())
    }

    /// How far the point at a height on the ruling travels.
    pub(crate) fn travel(self, height: f64) -> f64 {
        self.width + height * self.turn
    }

    /// The height of the apex, which is not finite on a cylinder.
    pub fn apex_height(self) -> f64 {
        -self.width / self.turn
    }

    /// The turn of a rotation that has no part about y, with a width of 1.
    pub(crate) fn of_rotation(rotation: DQuat) -> Self {
        let sine = rotation.x.hypot(rotation.z);
        let factor =
            if sine > 0.0 { 2.0 * sine.atan2(rotation.w.abs()) / sine * rotation.w.signum() } else { 0.0 };
        Self { width: 1.0, bend: rotation.x * factor, turn: rotation.z * factor }
    }

    pub(crate) fn rotation(self) -> DQuat {
        DQuat::from_scaled_axis(dvec3(self.bend, 0.0, self.turn))
    }

    /// Where the point goes, in the frame at the start.
    pub(crate) fn chord(self) -> DVec3 {
        let half = self.sweep() / 2.0;
        let (sine, cosine) = half.sin_cos();
        let sinc = if half > 1e-9 { sine / half } else { 1.0 };
        dvec3(-self.turn * sinc / 2.0, cosine, self.bend * sinc / 2.0) * (sinc * self.width)
    }
}

impl Element {
    /// The normal is made square to the ruling.
    pub fn new(point: DVec3, ruling: DVec3, normal: DVec3) -> Self {
        let ruling = ruling.normalize_or(DVec3::X);
        let onward = normal.cross(ruling).try_normalize().unwrap_or_else(|| ruling.any_orthonormal_vector());
        let frame = DQuat::from_mat3(&DMat3::from_cols(ruling, onward, ruling.cross(onward))).normalize();
        Self { point, frame }
    }

    /// The ruling's direction.
    pub fn ruling(&self) -> DVec3 {
        self.frame * DVec3::X
    }

    /// The normal.
    pub fn normal(&self) -> DVec3 {
        self.frame * DVec3::Z
    }

    /// The point at a height on the ruling.
    pub fn at(&self, height: f64) -> DVec3 {
        self.point + self.ruling() * height
    }

    pub(crate) fn height(&self, point: DVec3) -> f64 {
        (point - self.point).dot(self.ruling())
    }

    /// How far a point is from the ruling.
    pub(crate) fn distance(&self, point: DVec3) -> f64 {
        point.distance(self.at(self.height(point)))
    }

    /// The element at the end of a segment.
    #[must_use]
    pub fn after(&self, motion: Motion) -> Self {
        let point = self.point + self.frame * motion.chord();
        Self { point, frame: (self.frame * motion.rotation()).normalize() }
    }

    /// The direction of the axis of a segment that starts here.
    pub fn axis(&self, motion: Motion) -> DVec3 {
        (self.frame * dvec3(motion.bend, 0.0, motion.turn)).normalize_or(self.normal())
    }

    /// Another element in this one's frame: the rotation, by less than a half turn, and the offset.
    pub(crate) fn relative(&self, other: &Self) -> (DQuat, DVec3) {
        let rotation = self.frame.inverse() * other.frame;
        let shortest = if rotation.w < 0.0 { -rotation } else { rotation };
        (shortest, self.frame.inverse() * (other.point - self.point))
    }

    /// The one segment that comes nearest to joining this element to another.
    pub(crate) fn motion_to(&self, other: &Self) -> Motion {
        let (rotation, offset) = self.relative(other);
        let unit = Motion::of_rotation(rotation);
        Motion { width: tangent_step(offset, unit.chord(), rotation * DVec3::X).x, ..unit }
    }
}
