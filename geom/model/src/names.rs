//! How a body, face, edge or vertex is named: by index, which holds for one model.
//!
//! An [`Element`] is something in a shape, and an [`Item`] is that in one placed body. [`FaceRef`] and
//! [`EdgeRef`] are items of one kind, for work that takes no other. Only an `#id` outlasts an edit or a save.

use crate::{Brep, Model, Shape, SourceId};

/// A body or a piece of it, by its index in the shape, which is also that in the shape's mesh.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Element {
    /// All of it.
    Body,
    /// One face.
    Face(usize),
    /// One edge or wire.
    Edge(usize),
    /// One vertex. A mesh does not know these, so the renderer neither picks nor draws them.
    Vertex(usize),
}

/// One placed body, or a piece of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Item {
    /// The body's index in [`Model::placed_bodies`], which is also that of its instance in a scene.
    pub instance: usize,
    /// Which piece of it.
    pub element: Element,
}

/// One face of one placed body.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FaceRef {
    /// The body's index in [`Model::placed_bodies`].
    pub body: usize,
    /// The face's index in the body's shape.
    pub face: usize,
}

/// One edge of one placed body.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct EdgeRef {
    /// The body's index in [`Model::placed_bodies`].
    pub body: usize,
    /// The edge's index in the body's shape.
    pub edge: usize,
}

impl Element {
    /// The index, if it is a face.
    pub fn face(self) -> Option<usize> {
        if let Self::Face(face) = self { Some(face) } else { None }
    }

    /// The index, if it is an edge.
    pub fn edge(self) -> Option<usize> {
        if let Self::Edge(edge) = self { Some(edge) } else { None }
    }

    /// What a message calls it, in lower case.
    pub fn noun(self) -> &'static str {
        match self {
            Self::Body => "body",
            Self::Face(_) => "face",
            Self::Edge(_) => "edge",
            Self::Vertex(_) => "vertex",
        }
    }
}

impl Item {
    /// The face that it is, if it is one.
    pub fn face(self) -> Option<FaceRef> {
        Some(FaceRef { body: self.instance, face: self.element.face()? })
    }

    /// The edge that it is, if it is one.
    pub fn edge(self) -> Option<EdgeRef> {
        Some(EdgeRef { body: self.instance, edge: self.element.edge()? })
    }
}

impl From<FaceRef> for Item {
    fn from(at: FaceRef) -> Self {
        Self { instance: at.body, element: Element::Face(at.face) }
    }
}

impl From<EdgeRef> for Item {
    fn from(at: EdgeRef) -> Self {
        Self { instance: at.body, element: Element::Edge(at.edge) }
    }
}

impl FaceRef {
    /// The face with an `#id`, in the first place where its body stands.
    pub fn with_id(model: &Model, id: u64) -> Option<Self> {
        items_with_id(model, id).find_map(Item::face)
    }
}

impl EdgeRef {
    /// The edge with an `#id`, in the first place where its body stands.
    pub fn with_id(model: &Model, id: u64) -> Option<Self> {
        items_with_id(model, id).find_map(Item::edge)
    }
}

fn items_with_id(model: &Model, id: u64) -> impl Iterator<Item = Item> {
    model.placed_bodies().into_iter().enumerate().flat_map(move |(instance, placed)| {
        let named = placed.body.shape.elements().filter(move |(found, _)| found.get() == Some(id));
        named.map(move |(_, element)| Item { instance, element })
    })
}

impl Brep {
    /// The `#id` of a face, edge or vertex; none for the body, or for an index that it lacks.
    pub fn id_of(&self, element: Element) -> SourceId {
        match element {
            Element::Body => None,
            Element::Face(face) => self.faces.get(face).map(|face| face.id),
            Element::Edge(edge) => self.edges.get(edge).map(|edge| edge.id),
            Element::Vertex(vertex) => self.vertices.get(vertex).map(|vertex| vertex.id),
        }
        .unwrap_or_default()
    }

    /// The faces, then the edges, then the vertices, each with its `#id`.
    pub fn elements(&self) -> impl Iterator<Item = (SourceId, Element)> {
        let faces = (0..self.faces.len()).map(Element::Face);
        let edges = (0..self.edges.len()).map(Element::Edge);
        let vertices = (0..self.vertices.len()).map(Element::Vertex);
        faces.chain(edges).chain(vertices).map(|element| (self.id_of(element), element))
    }
}

impl Shape {
    /// As [`Brep::id_of`]. Of a body of triangles, only the faces have ids.
    pub fn id_of(&self, element: Element) -> SourceId {
        match self {
            Self::Brep(brep) => brep.id_of(element),
            Self::Faceted(_) => element.face().map(|face| self.face_id(face)).unwrap_or_default(),
        }
    }

    /// As [`Brep::elements`]. A body of triangles has only faces.
    pub fn elements(&self) -> impl Iterator<Item = (SourceId, Element)> {
        let facets = if self.brep().is_some() { 0 } else { self.face_count() };
        let facets = (0..facets).map(|face| (self.face_id(face), Element::Face(face)));
        self.brep().into_iter().flat_map(Brep::elements).chain(facets)
    }
}
