//! What an approximation gives.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use glam::{DAffine3, DVec3};
use planish_flatten::Pattern;
use planish_model::{Body, Colour, FaceRef, Field, Model, Node, Occurrence, Problem, Shape, SourceId, Style};

use crate::Method;

/// Neighbouring faces of a result take these in turn, so that its seams show.
const COLOURS: [Colour; 2] = [Colour::opaque(0.93, 0.66, 0.33), Colour::opaque(0.96, 0.82, 0.58)];

/// Pieces that unroll, in place of some faces.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Approximation {
    /// The pieces, in space and flat.
    pub pattern: Pattern,
    /// The faces that were approximated.
    pub faces: Vec<ApproximatedFace>,
    /// The faces that were not.
    pub refused: Vec<Refusal>,
    /// The tolerance that was asked for, or chosen.
    pub tolerance_mm: f64,
    /// The faces whose outline is only approximate.
    pub problems: Vec<Problem>,
}

/// What has become of one face. All is in the model's coordinates.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ApproximatedFace {
    /// Which face it is.
    pub at: FaceRef,
    /// Its `#id`.
    pub id: SourceId,
    /// The method that was used.
    pub method: Method,
    /// Why that method, if none was asked for: words such as "it is developable".
    pub reason: Option<&'static str>,
    /// What was left out, or made in another way than the method's own. The deviation counts all of it.
    pub notes: Vec<String>,
    /// Its pieces in the pattern.
    pub pieces: Range<usize>,
    /// The greatest distance that was measured between the face and its pieces, both ways. It is sampled.
    pub deviation_mm: f64,
    /// Where that is.
    pub worst_at: DVec3,
    /// The greatest angle between the tangent planes on the two sides of a junction of segments.
    pub kink_rad: f64,
    /// The segments of a cone spline, in order; none for strips.
    pub segments: Vec<Segment>,
    /// The pieces with their outlines and junctions, and their distance from the face in millimetres.
    pub map: Arc<Field>,
    pub(crate) shape: (Arc<Shape>, DAffine3),
}

/// A face that does not suit a method.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Refusal {
    /// Which face it is.
    pub at: FaceRef,
    /// Its `#id`.
    pub id: SourceId,
    /// Why, as words that follow the face's name.
    pub reason: String,
    /// A method that suits it.
    pub instead: Option<Method>,
    /// A tolerance that would do, if the one that was asked for is too fine.
    pub enough_tolerance_mm: Option<f64>,
}

/// The kind of surface that a segment is cut from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SegmentKind {
    /// A plane.
    Plane,
    /// A right circular cylinder.
    Cylinder,
    /// A right circular cone.
    Cone,
    /// A cone or cylinder over a conic, which has no single half-angle.
    Quadric,
}

/// One line of a bending table.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Segment {
    /// What it is cut from.
    pub kind: SegmentKind,
    /// Its first and last ruling, across the face.
    pub rulings: [[DVec3; 2]; 2],
    /// A cone's apex.
    pub apex: Option<DVec3>,
    /// Of a right cone or cylinder: the point of its axis beside the face, and the axis's direction, away from the apex.
    pub axis: Option<[DVec3; 2]>,
    /// Between a right cone's axis and its rulings; zero for a cylinder.
    pub half_angle_rad: Option<f64>,
    /// The angle that it covers about its axis; for a quadric, the turn of its conic.
    pub sweep_rad: f64,
    /// The angle between its first and last ruling when it lies flat.
    pub flat_angle_rad: f64,
    /// From the axis to the middle of the face.
    pub radius_mm: Option<f64>,
    /// Whether it curls up, towards whoever looks at the pattern.
    pub up: bool,
    /// The weight of a quadric's conic.
    pub weight: Option<f64>,
}

impl SegmentKind {
    /// Its stable name.
    pub fn name(self) -> &'static str {
        match self {
            Self::Plane => "plane",
            Self::Cylinder => "cylinder",
            Self::Cone => "cone",
            Self::Quadric => "quadric",
        }
    }
}

impl Segment {
    /// Which way it is bent: `up`, `down`, or none for a plane.
    pub fn direction(&self) -> Option<&'static str> {
        (self.kind != SegmentKind::Plane).then_some(if self.up { "up" } else { "down" })
    }
}

impl ApproximatedFace {
    /// The face as messages name it, such as `face #17`.
    pub fn name(&self) -> String {
        face_name(self.at, self.id)
    }
}

/// A face as messages name it.
pub(crate) fn face_name(at: FaceRef, id: SourceId) -> String {
    id.get().map_or_else(|| format!("face {}", at.face + 1), |id| format!("face #{id}"))
}

impl fmt::Display for Refusal {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{} {}", face_name(self.at, self.id), self.reason)?;
        self.instead.map_or(Ok(()), |method| write!(out, "; the method {} suits it", method.name()))
    }
}

impl Approximation {
    /// The greatest deviation of any face.
    pub fn deviation_mm(&self) -> f64 {
        self.faces.iter().map(|face| face.deviation_mm).fold(0.0, f64::max)
    }

    /// Whether every face that was approximated is within the tolerance.
    pub fn meets_tolerance(&self) -> bool {
        self.deviation_mm() <= self.tolerance_mm
    }

    /// The pieces as sheet bodies: cones, cylinders and planes as such, ruled strips and quadrics as NURBS, and
    /// strips of triangles as flat faces.
    pub fn model(&self) -> Model {
        let part = |face: &ApproximatedFace| {
            let name = format!("{} of {}", face.method.name(), face_name(face.at, face.id));
            Occurrence::at(sheet_part(&name, face.shape.0.clone()), face.shape.1)
        };
        let root = match &self.faces[..] {
            [face] if face.shape.1 == DAffine3::IDENTITY => part(face),
            faces => Occurrence::of(Node {
                name: "Developable pieces".into(),
                children: faces.iter().map(part).collect(),
                ..Node::default()
            }),
        };
        Model { roots: vec![root], ..Model::default() }
    }
}

pub(crate) fn sheet_part(name: &str, shape: Arc<Shape>) -> Node {
    let faces = (0..shape.face_count()).map(|face| Some(COLOURS[face % 2])).collect();
    let style = Style { faces, ..Style::of(COLOURS[0]) }.into();
    Node { name: name.into(), bodies: vec![Body { style, ..Body::new(name, shape) }], ..Node::default() }
}
