//! What a measurement finds.

use glam::DVec3;

/// All that was found between some targets.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Measurement {
    /// The values; first the one that a designer most likely wants.
    pub readings: Vec<Reading>,
    /// Where a single point is, or the centre of something round.
    pub position: Option<DVec3>,
    /// Whether the least distance comes from triangles that only stand for an exact face.
    pub approximate: bool,
}

/// One value.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Reading {
    /// What it is.
    pub quantity: Quantity,
    /// In millimetres, their squares or cubes, or radians.
    pub value: f64,
    /// Where it was taken.
    pub sketch: Sketch,
}

/// How to draw a reading, in the model's coordinates.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sketch {
    /// A label at a point.
    Mark(DVec3),
    /// A radius or a diameter.
    Size([DVec3; 2]),
    /// A distance, from the first target to the last. Its parts along the axes mean something.
    Distance([DVec3; 2]),
    /// An angle.
    Angle {
        /// Where the arms meet.
        apex: DVec3,
        /// Where they end.
        ends: [DVec3; 2],
    },
}

/// What a reading is of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Quantity {
    /// Between two points.
    Distance,
    /// Between the nearest points of two things, as they are trimmed.
    LeastDistance,
    /// Square to a plane or a line, which is taken to go on for ever.
    NormalDistance,
    /// From the centre of a circle, sphere or torus.
    CentreDistance,
    /// From the axis of something round.
    AxisDistance,
    /// Between lines, axes or planes, or at the middle one of three points.
    Angle,
    /// That an arc turns through.
    ArcAngle,
    /// Between opposite sides of a cone.
    ConeAngle,
    /// Of a circle, cylinder or sphere, or the tube of a torus.
    Radius,
    /// Of the middle of a torus's tube.
    MajorRadius,
    /// Twice the radius.
    Diameter,
    /// Along an edge.
    Length,
    /// Of a face or a body.
    Area,
    /// Of a solid.
    Volume,
}

/// Which unit a quantity takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dimension {
    /// Millimetres.
    Length,
    /// Square millimetres.
    Area,
    /// Cubic millimetres.
    Volume,
    /// Radians.
    Angle,
}

impl Reading {
    pub(super) fn new(quantity: Quantity, value: f64, sketch: Sketch) -> Self {
        Self { quantity, value, sketch }
    }

    /// How far a distance goes along each axis, without sign. What is only rounding is zero.
    pub fn components(&self) -> Option<DVec3> {
        let Sketch::Distance([from, to]) = self.sketch else { return None };
        Some((to - from).abs().map(|part| if part < 1e-6 * self.value + 1e-9 { 0.0 } else { part }))
    }
}

impl Quantity {
    /// What people call it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Distance => "Distance",
            Self::LeastDistance => "Least distance",
            Self::NormalDistance => "Normal distance",
            Self::CentreDistance => "Centre distance",
            Self::AxisDistance => "Axis distance",
            Self::Angle => "Angle",
            Self::ArcAngle => "Arc angle",
            Self::ConeAngle => "Cone angle",
            Self::Radius => "Radius",
            Self::MajorRadius => "Major radius",
            Self::Diameter => "Diameter",
            Self::Length => "Length",
            Self::Area => "Area",
            Self::Volume => "Volume",
        }
    }

    /// Which unit it takes.
    pub fn dimension(self) -> Dimension {
        match self {
            Self::Angle | Self::ArcAngle | Self::ConeAngle => Dimension::Angle,
            Self::Area => Dimension::Area,
            Self::Volume => Dimension::Volume,
            _ => Dimension::Length,
        }
    }
}
