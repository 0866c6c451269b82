//! What a lightweight model says. These types are the RON spelling, field for field: a change here is a change
//! of the format, and needs a new [`VERSION`].

use serde::{Deserialize, Serialize};

use super::checks::checked;

pub(super) const VERSION: u32 = 1;

pub(super) type Point = [f64; 3];

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Model", deny_unknown_fields)]
pub(super) struct Document {
    pub(super) version: u32,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) name: String,
    /// Without any, each node that no other places is a root.
    #[serde(default)]
    pub(super) roots: Vec<Use>,
    pub(super) nodes: Vec<Node>,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Node {
    /// What a [`Use`] calls it; without it, its name.
    #[serde(skip_serializing_if = "is_default")]
    pub(super) id: String,
    pub(super) name: String,
    #[serde(skip_serializing_if = "is_default")]
    pub(super) serial_number: String,
    #[serde(skip_serializing_if = "is_default")]
    pub(super) colour: Option<Paint>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) children: Vec<Use>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) pmi: Vec<Pmi>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) bodies: Vec<Body>,
}

/// One placement of a node.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Use {
    pub(super) node: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) name: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) place: Place,
    /// A negative one mirrors through the origin.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) scale: Option<f64>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) colours: Vec<Override>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Override {
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) path: Vec<usize>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) body: Option<usize>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) face: Option<usize>,
    pub(super) colour: Paint,
}

#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Place {
    #[serde(skip_serializing_if = "is_default")]
    pub(super) at: Point,
    #[serde(skip_serializing_if = "is_default")]
    pub(super) axis: Option<Point>,
    #[serde(skip_serializing_if = "is_default")]
    pub(super) x: Option<Point>,
}

/// A colour, spelt `#rrggbb` or `#rrggbbaa`.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Paint(pub(super) [u8; 4]);

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Body {
    #[serde(skip_serializing_if = "is_default")]
    pub(super) name: String,
    #[serde(skip_serializing_if = "is_default")]
    pub(super) colour: Option<Paint>,
    #[serde(skip_serializing_if = "is_default")]
    pub(super) hidden: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub(super) material: Option<Finish>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) primitives: Vec<Element>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) meshes: Vec<TriangleSet>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) edges: Vec<Edge>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename = "Material", default, deny_unknown_fields)]
pub(super) struct Finish {
    #[serde(skip_serializing_if = "is_default")]
    pub(super) name: String,
    #[serde(skip_serializing_if = "is_default")]
    pub(super) texture: String,
    pub(super) roughness: f32,
    pub(super) brightness: f32,
    pub(super) transparency: f32,
    pub(super) emissive: f32,
    pub(super) ambient: f32,
    pub(super) specular: f32,
    pub(super) diffuse: f32,
}

/// A primitive or a surface.
#[derive(Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Element {
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) name: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) colour: Option<Paint>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) place: Place,
    #[serde(deserialize_with = "checked")]
    pub(super) shape: Solid,
    /// Its `#id`, in a file that has them.
    #[serde(skip)]
    pub(super) id: u64,
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) enum Solid {
    Box {
        size: Point,
    },
    Cylinder {
        radius: f64,
        height: f64,
    },
    Cone {
        radius: f64,
        height: f64,
    },
    Sphere {
        radius: f64,
    },
    Surface {
        degrees: [usize; 2],
        u_knots: Vec<f64>,
        v_knots: Vec<f64>,
        /// A row for each step in u.
        points: Vec<Vec<Point>>,
        #[serde(default, skip_serializing_if = "is_default")]
        weights: Vec<Vec<f64>>,
    },
}

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(remote = "Self", default, deny_unknown_fields)]
pub(super) struct TriangleSet {
    #[serde(skip_serializing_if = "is_default")]
    pub(super) name: String,
    #[serde(skip_serializing_if = "is_default")]
    pub(super) colour: Option<Paint>,
    pub(super) points: Vec<Point>,
    /// One for each point, one for all, or none.
    #[serde(skip_serializing_if = "is_default")]
    pub(super) normals: Vec<[f32; 3]>,
    #[serde(skip_serializing_if = "is_default")]
    pub(super) uvs: Vec<[f64; 2]>,
    pub(super) triangles: Vec<[u32; 3]>,
    #[serde(skip)]
    pub(super) id: u64,
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Edge {
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) name: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) colour: Option<Paint>,
    #[serde(deserialize_with = "checked")]
    pub(super) path: Course,
    #[serde(skip)]
    pub(super) id: u64,
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) enum Course {
    /// Separate straight lines.
    Segments(Vec<[Point; 2]>),
    /// A closed polyline. Its first point need not be repeated.
    Loop(Vec<Point>),
    Polyline(Vec<Point>),
    CircularArc(Vec<Point>),
    EllipticArc(Vec<Point>),
    ParabolicArc(Vec<Point>),
    HyperbolicArc(Vec<Point>),
    Smooth(Vec<Point>),
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Pmi {
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) name: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) text: String,
    pub(super) kind: PmiKind,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) enum PmiKind {
    Dimension {
        #[serde(default)]
        units: String,
    },
    Tolerance {
        lower: f64,
        upper: f64,
    },
    Weld {
        #[serde(default)]
        arrow_side: String,
        #[serde(default)]
        other_side: String,
    },
    Datum {
        label: String,
    },
}
