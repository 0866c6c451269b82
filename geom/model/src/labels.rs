//! What a file calls the pieces of a body.

use glam::DVec3;

/// The names of a body's faces and edges, by index. Either list may be short.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Labels {
    /// For each face, its name or that of the primitive that it belongs to.
    pub faces: Vec<String>,
    /// For each edge, how it was described.
    pub edges: Vec<EdgeLabel>,
}

/// How a file described an edge.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct EdgeLabel {
    /// Its name.
    pub name: String,
    /// The kind of curve and the points through which it was drawn, if that is how it was given.
    pub through: Option<(CurveForm, Vec<DVec3>)>,
}

/// A kind of curve through points.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CurveForm {
    /// Straight from point to point.
    Polyline,
    /// An arc of a circle.
    Circle,
    /// An arc of an ellipse.
    Ellipse,
    /// An arc of a parabola.
    Parabola,
    /// An arc of a hyperbola.
    Hyperbola,
    /// Any smooth curve.
    Smooth,
}
