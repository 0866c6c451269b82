//! The tree of assemblies, parts and bodies.

use std::sync::Arc;

use glam::DAffine3;

use crate::{Brep, Colour, Labels, Material, Pmi, Problem, ShapeMesh, SourceId};

/// One opened file, with the files that it refers to.
#[derive(Clone, Debug, Default)]
pub struct Model {
    /// What the file says about itself.
    pub header: Header,
    /// The top of the tree.
    pub roots: Vec<Occurrence>,
    /// What was lost or assumed in reading.
    pub problems: Vec<Problem>,
}

/// What a file says about itself. Absent text is empty.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Header {
    /// The schema, such as `AUTOMOTIVE_DESIGN`.
    pub schema: String,
    /// The file's description.
    pub description: String,
    /// The name under which it was written.
    pub name: String,
    /// When it was written.
    pub time_stamp: String,
    /// Who wrote it.
    pub author: String,
    /// For whom.
    pub organisation: String,
    /// The translator that wrote it.
    pub preprocessor: String,
    /// The CAD system that it came from.
    pub originating_system: String,
    /// The file's main length unit, such as `mm` or `inch`. The model itself is in millimetres.
    pub unit: String,
    /// The encoding in which its text was read, such as `UTF-8`.
    pub encoding: String,
}

/// One placement of a part or an assembly.
#[derive(Clone, Debug)]
pub struct Occurrence {
    /// The occurrence's own name; often empty.
    pub name: String,
    /// Its `#id`.
    pub id: SourceId,
    /// From the node's coordinates to its parent's. It may scale or mirror.
    pub placement: DAffine3,
    /// What is placed.
    pub node: Arc<Node>,
    /// Colours that things take only under this occurrence. An outer occurrence wins over an inner one.
    pub overrides: Vec<Override>,
}

/// A colour that wins over a node's own colours in one occurrence.
#[derive(Clone, Debug, PartialEq)]
pub struct Override {
    /// Indices of children, from the occurrence's node down; empty for that node itself.
    pub path: Vec<usize>,
    /// One body of the node at `path`; without it, everything from that node down.
    pub body: Option<usize>,
    /// One face of that body; without it, every face.
    pub face: Option<usize>,
    /// The colour.
    pub colour: Colour,
}

/// A part or an assembly, shared by its occurrences.
#[derive(Clone, Debug, Default)]
pub struct Node {
    /// The product's name.
    pub name: String,
    /// Its `#id`.
    pub id: SourceId,
    /// Its own bodies.
    pub bodies: Vec<Body>,
    /// What is placed in it.
    pub children: Vec<Occurrence>,
    /// The colour of whatever has none, from here down.
    pub colour: Option<Colour>,
    /// Its serial or part number; may be empty.
    pub serial_number: String,
    /// Its dimensions, tolerances and annotations.
    pub pmi: Arc<Pmi>,
}

/// Whether a node places others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NodeKind {
    /// It has children.
    Assembly,
    /// It has none.
    Part,
}

/// A solid, sheet, wire or mesh of a part.
#[derive(Clone, Debug)]
pub struct Body {
    /// Its name; may be empty.
    pub name: String,
    /// Its `#id`.
    pub id: SourceId,
    /// Its shape, in the node's coordinates.
    pub shape: Arc<Shape>,
    /// Its colours.
    pub style: Arc<Style>,
    /// Whether the file asks that it be hidden at first.
    pub hidden: bool,
    /// The names of its faces and edges, where the format has any.
    pub labels: Option<Arc<Labels>>,
}

/// The colours and finish of a body.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Style {
    /// The colour of faces that have none.
    pub colour: Option<Colour>,
    /// Colours by index of face; may be shorter than the list of faces.
    pub faces: Vec<Option<Colour>>,
    /// Colours of wires by index of edge; may be shorter than the list of edges.
    pub edges: Vec<Option<Colour>>,
    /// The finish.
    pub material: Option<Arc<Material>>,
}

/// The geometry of a body.
#[derive(Clone, Debug)]
pub enum Shape {
    /// Exact faces and edges.
    Brep(Brep),
    /// Triangles with no exact surface behind them.
    Faceted(FacetedShape),
}

/// A body that came as triangles.
#[derive(Clone, Debug, Default)]
pub struct FacetedShape {
    /// The triangles, with normals. Parameters, if any, are places in a texture.
    pub mesh: Arc<ShapeMesh>,
    /// The `#id` of each face of the mesh.
    pub face_ids: Vec<SourceId>,
    /// Whether the file calls it a solid.
    pub solid: bool,
}

impl Header {
    /// Whether it is that of a file of meshes only, which has no parts and no records.
    pub fn is_of_mesh_file(&self) -> bool {
        matches!(self.schema.as_str(), "STL" | "OBJ" | "PLY")
    }
}

impl Occurrence {
    /// The node, unmoved.
    pub fn of(node: impl Into<Arc<Node>>) -> Self {
        Self::at(node, DAffine3::IDENTITY)
    }

    /// The node, placed.
    pub fn at(node: impl Into<Arc<Node>>, placement: DAffine3) -> Self {
        Self {
            name: String::new(),
            id: SourceId::default(),
            placement,
            node: node.into(),
            overrides: Vec::new(),
        }
    }

    /// What a tree calls it: the product's name, or else the occurrence's.
    pub fn label(&self) -> &str {
        if self.node.name.is_empty() { &self.name } else { &self.node.name }
    }
}

impl Node {
    /// Whether it is an assembly or a part.
    pub fn kind(&self) -> NodeKind {
        if self.children.is_empty() { NodeKind::Part } else { NodeKind::Assembly }
    }
}

impl Body {
    /// A visible body with no colour.
    pub fn new(name: impl Into<String>, shape: impl Into<Arc<Shape>>) -> Self {
        Self {
            name: name.into(),
            id: SourceId::default(),
            shape: shape.into(),
            style: Arc::default(),
            hidden: false,
            labels: None,
        }
    }
}

impl Style {
    /// One colour for the whole body.
    pub fn of(colour: Colour) -> Self {
        Self { colour: Some(colour), ..Self::default() }
    }

    /// The colour of a face: its own, or else the body's.
    #[inline]
    pub fn face_colour(&self, face: usize) -> Option<Colour> {
        self.faces.get(face).copied().flatten().or(self.colour)
    }
}

impl Shape {
    /// Its exact faces and edges, unless it is triangles.
    pub fn brep(&self) -> Option<&Brep> {
        if let Self::Brep(brep) = self { Some(brep) } else { None }
    }

    /// The number of faces.
    pub fn face_count(&self) -> usize {
        match self {
            Self::Brep(brep) => brep.faces.len(),
            Self::Faceted(faceted) => faceted.mesh.faces.len(),
        }
    }

    /// The `#id` of a face.
    pub fn face_id(&self, face: usize) -> SourceId {
        match self {
            Self::Brep(brep) => brep.faces.get(face).map(|face| face.id),
            Self::Faceted(faceted) => faceted.face_ids.get(face).copied(),
        }
        .unwrap_or_default()
    }

    /// Whether it encloses material.
    pub fn is_solid(&self) -> bool {
        match self {
            Self::Brep(brep) => brep.is_solid(),
            Self::Faceted(faceted) => faceted.solid,
        }
    }
}
