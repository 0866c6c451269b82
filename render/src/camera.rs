//! Where the model is seen from. A turntable: the model's up axis stays upright on the screen.
//!
//! Pixels count from the picture's top left corner, so the first pixel's centre is (0.5, 0.5).

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, PI, TAU};

use glam::{DAffine3, DMat3, DMat4, DQuat, DVec2, DVec3, UVec2, dvec2, dvec3, dvec4};

/// A direction that leans less is straight up or down but for rounding, and has no azimuth.
const UPRIGHT: f64 = 1e-12;
/// The tangent of half the vertical field of view, which is 25°: enough to show depth, little enough
/// to keep proportions.
const LENS: f64 = 0.2217;
/// The share of the picture's width or height that a fitted model takes.
const FIT_SHARE: f64 = 0.86;
/// The eye stays between these distances from its target, in millimetres.
const DISTANCES_MM: [f64; 2] = [1e-6, 1e13];

/// How depth is shown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Projection {
    /// Far things are smaller.
    #[default]
    Perspective,
    /// Parallel lines stay parallel.
    Orthographic,
}

/// The axis of the model that points up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum UpAxis {
    /// Y is up, and the front looks along +Z.
    Y,
    /// Z is up, and the front looks along −Y.
    #[default]
    Z,
}

/// A side to look at the model from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StandardView {
    /// Front, right and top, equally.
    Iso,
    /// The front.
    Front,
    /// The back.
    Back,
    /// The side towards −X.
    Left,
    /// The side towards +X.
    Right,
    /// From above.
    Top,
    /// From below.
    Bottom,
}

/// The line of sight through a pixel.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ray {
    /// Its point at depth zero.
    pub origin: DVec3,
    /// Its step for one millimetre of depth; not a unit vector off the middle of a perspective view.
    pub direction: DVec3,
}

/// An eye, a lens and the size of the picture.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    /// How depth is shown. Things at the depth of the target keep their size when this changes.
    pub projection: Projection,
    /// The axis that points up.
    pub up_axis: UpAxis,
    /// The picture's width and height.
    pub size_px: UVec2,
    target: DVec3,
    distance: f64,
    /// About the up axis, from the front towards the right.
    azimuth: f64,
    elevation: f64,
    lens: f64,
    /// Tips the whole turntable over, for a view in which the up axis is not upright.
    tilt: DQuat,
}

impl UpAxis {
    /// The model's right, up and front, as columns.
    pub fn frame(self) -> DMat3 {
        match self {
            Self::Y => DMat3::IDENTITY,
            Self::Z => DMat3::from_cols(DVec3::X, DVec3::Z, DVec3::NEG_Y),
        }
    }
}

impl Ray {
    /// The point at a depth.
    pub fn at(&self, depth: f64) -> DVec3 {
        self.origin + self.direction * depth
    }
}

impl Camera {
    /// An isometric view of the origin, in perspective, with Z up.
    pub fn new(size_px: UVec2) -> Self {
        let mut camera = Self {
            projection: Projection::default(),
            up_axis: UpAxis::default(),
            size_px,
            target: DVec3::ZERO,
            distance: 100.0,
            azimuth: 0.0,
            elevation: 0.0,
            lens: LENS,
            tilt: DQuat::IDENTITY,
        };
        camera.look_from(StandardView::Iso);
        camera
    }

    /// The screen's right, its up and the direction towards the eye, as columns.
    pub fn axes(&self) -> DMat3 {
        let table = DMat3::from_quat(self.tilt) * self.up_axis.frame();
        table * DMat3::from_rotation_y(self.azimuth) * DMat3::from_rotation_x(-self.elevation)
    }

    /// The point in the middle of the picture on which the camera is focused.
    pub fn target(&self) -> DVec3 {
        self.target
    }

    /// Where depth is counted from. An orthographic view also shows what lies behind it.
    pub fn eye(&self) -> DVec3 {
        self.target + self.axes().z_axis * self.distance
    }

    /// How far in front of the eye a point is.
    pub fn depth(&self, point: DVec3) -> f64 {
        self.distance - (point - self.target).dot(self.axes().z_axis)
    }

    /// The depth of the nearest thing that a perspective view shows.
    pub fn least_depth(&self) -> f64 {
        match self.projection {
            Projection::Perspective => self.distance / 200.0,
            Projection::Orthographic => f64::NEG_INFINITY,
        }
    }

    /// The width of a pixel at a depth, in millimetres.
    #[inline]
    pub fn pixel_size_mm(&self, depth: f64) -> f64 {
        let depth = match self.projection {
            Projection::Perspective => depth.max(self.least_depth()),
            Projection::Orthographic => self.distance,
        };
        2.0 * self.lens * depth / f64::from(self.size_px.y.max(1))
    }

    /// The line of sight through a pixel.
    pub fn ray(&self, pixel: DVec2) -> Ray {
        let axes = self.axes();
        let slope = (pixel / self.size() * 2.0 - 1.0) * self.half_slopes();
        let aside = axes * dvec3(slope.x, -slope.y, 0.0);
        match self.projection {
            Projection::Perspective => Ray { origin: self.eye(), direction: aside - axes.z_axis },
            Projection::Orthographic => {
                Ray { origin: self.eye() + aside * self.distance, direction: -axes.z_axis }
            }
        }
    }

    /// The pixel at which a point appears, unless it is too near or behind the eye.
    pub fn project(&self, point: DVec3) -> Option<DVec2> {
        let depth = self.depth(point);
        let seen = self.axes().transpose() * (point - self.target);
        (depth >= self.least_depth())
            .then(|| self.size() / 2.0 + dvec2(seen.x, -seen.y) / self.pixel_size_mm(depth))
    }

    /// Turns to a standard view of the same target.
    pub fn look_from(&mut self, view: StandardView) {
        self.tilt = DQuat::IDENTITY;
        (self.azimuth, self.elevation) = match view {
            StandardView::Iso => (FRAC_PI_4, 0.5_f64.sqrt().atan()),
            StandardView::Front => (0.0, 0.0),
            StandardView::Back => (PI, 0.0),
            StandardView::Left => (-FRAC_PI_2, 0.0),
            StandardView::Right => (FRAC_PI_2, 0.0),
            StandardView::Top => (0.0, FRAC_PI_2),
            StandardView::Bottom => (0.0, -FRAC_PI_2),
        };
    }

    /// Turns so that `direction` points from the target to the eye.
    pub fn look_from_direction(&mut self, direction: DVec3) {
        self.tilt = DQuat::IDENTITY;
        let local = self.up_axis.frame().transpose() * direction;
        let level = local.x.hypot(local.z);
        self.azimuth = if level > UPRIGHT * local.y.abs() { local.x.atan2(local.z) } else { 0.0 };
        self.elevation = local.y.atan2(level);
    }

    /// Turns so that `direction` points to the eye and `up`, which is square to it, up the screen. Until the
    /// next standard view, the turntable turns about whichever of the model's axes is most nearly upright.
    pub fn look_with_up(&mut self, direction: DVec3, up: DVec3) {
        let Some(right) = up.cross(direction).try_normalize() else { return };
        let (direction, frame) = (direction.normalize(), self.up_axis.frame());
        let up = direction.cross(right);
        let uprightness = |axis: &DVec3| axis.dot(up) - 4.0 * axis.dot(right).abs();
        let axes = DVec3::AXES.into_iter().flat_map(|axis| [axis, -axis]).filter(|axis| axis.dot(up) > 0.1);
        let upright = match frame.y_axis {
            axis if axis.dot(right).abs() < 0.05 && axis.dot(up) > -1e-9 => axis,
            _ => axes.max_by(|a, b| uprightness(a).total_cmp(&uprightness(b))).unwrap_or(up),
        };
        let upright = upright.reject_from_normalized(right).normalize();
        self.tilt = DQuat::from_rotation_arc(frame.y_axis, upright);
        let local = frame.transpose() * (self.tilt.inverse() * right);
        self.azimuth = (-local.z).atan2(local.x);
        self.elevation = direction.dot(upright).atan2(up.dot(upright));
    }

    /// Moves, without turning, until a shape just fills the picture inside a margin.
    ///
    /// `reach(d)` is the greatest `p · d` over the shape's points, as [`Scene::reach`](crate::Scene::reach)
    /// gives it. An empty shape leaves the camera alone.
    pub fn fit(&mut self, reach: impl Fn(DVec3) -> f64) {
        let axes = self.axes();
        let (front, back) = (reach(axes.z_axis), -reach(-axes.z_axis));
        if !(front - back).is_finite() {
            return;
        }
        self.lens = LENS;
        let (middle, slopes) = ((front + back) / 2.0, self.half_slopes() * FIT_SHARE);
        // Each pair of the frustum's sides is slid up to the shape; they meet where the eye must be.
        let [(x, distance_x), (y, distance_y)] =
            [(axes.x_axis, slopes.x), (axes.y_axis, slopes.y)].map(|(side, slope)| {
                let lean = if self.projection == Projection::Perspective { slope } else { 0.0 };
                let [high, low] = [side, -side].map(|side| reach(side + axes.z_axis * lean) - middle * lean);
                ((high - low) / 2.0, (high + low) / (2.0 * slope))
            });
        let distance = distance_x.max(distance_y).max(0.55 * (front - back));
        self.target = axes * dvec3(x, y, middle);
        if distance > 0.0 {
            self.distance = distance.clamp(DISTANCES_MM[0], DISTANCES_MM[1]);
        }
    }

    /// Swings round `pivot`, which stays at its pixel: to the right and upwards, in radians.
    pub fn orbit(&mut self, pivot: DVec3, right: f64, up: f64) {
        let held = self.axes().transpose() * (self.target - pivot);
        self.azimuth = (self.azimuth + right) % TAU;
        self.elevation = (self.elevation + up).clamp(-FRAC_PI_2, FRAC_PI_2);
        self.target = pivot + self.axes() * held;
    }

    /// Slides sideways so that `grabbed` moves by so many pixels.
    pub fn pan(&mut self, grabbed: DVec3, by_px: DVec2) {
        self.target -= self.axes() * dvec3(by_px.x, -by_px.y, 0.0) * self.pixel_size_mm(self.depth(grabbed));
    }

    /// Moves towards `point`, which stays at its pixel and looks `factor` times as large.
    pub fn zoom(&mut self, point: DVec3, factor: f64) {
        // Focusing on the point's depth changes nothing on the screen, and lets the near plane follow.
        let depth = self.depth(point);
        if depth > self.least_depth() {
            self.target -= self.axes().z_axis * (depth - self.distance);
            if self.projection == Projection::Perspective {
                self.distance = depth;
            }
        }
        let distance = (self.distance / factor).clamp(DISTANCES_MM[0], DISTANCES_MM[1]);
        self.target = point + (self.target - point) * (distance / self.distance);
        self.distance = distance;
    }

    /// Enlarges the middle of the picture with a longer lens, so that the eye never enters the model.
    pub fn magnify(&mut self, factor: f64) {
        self.lens /= factor;
    }

    /// The camera a share of the way to another, turning the short way round.
    #[must_use]
    pub fn towards(&self, goal: &Self, share: f64) -> Self {
        let turn = (goal.azimuth - self.azimuth + PI).rem_euclid(TAU) - PI;
        Self {
            target: self.target.lerp(goal.target, share),
            distance: self.distance + (goal.distance - self.distance) * share,
            azimuth: self.azimuth + turn * share,
            elevation: self.elevation + (goal.elevation - self.elevation) * share,
            tilt: self.tilt.slerp(goal.tilt, share),
            ..*goal
        }
    }

    /// From the model's coordinates to view space: x right, y up, z towards the eye, which is at zero.
    pub(crate) fn view_from_model(&self) -> DAffine3 {
        let turn = self.axes().transpose();
        DAffine3::from_mat3_translation(turn, -(turn * self.target) - DVec3::Z * self.distance)
    }

    /// From view space to clip space, with depth `near` at 1 and depth `far` at 0.
    pub(crate) fn clip_from_view(&self, near: f64, far: f64) -> DMat4 {
        let (scale, range) = (self.half_slopes().recip(), far - near);
        let (scale, z, w) = match self.projection {
            Projection::Perspective => {
                (scale, dvec4(0.0, 0.0, near / range, -1.0), dvec4(0.0, 0.0, near * far / range, 0.0))
            }
            Projection::Orthographic => {
                (scale / self.distance, dvec4(0.0, 0.0, 1.0 / range, 0.0), dvec4(0.0, 0.0, far / range, 1.0))
            }
        };
        DMat4::from_cols(dvec4(scale.x, 0.0, 0.0, 0.0), dvec4(0.0, scale.y, 0.0, 0.0), z, w)
    }

    pub(crate) fn size(&self) -> DVec2 {
        self.size_px.max(UVec2::ONE).as_dvec2()
    }

    /// The tangents of half the field of view, across and up.
    fn half_slopes(&self) -> DVec2 {
        self.size() / self.size().y * self.lens
    }
}
