//! What the cursor points at: a body, face, edge or vertex, or a point that it snaps to.

use glam::DVec3;
use planish_inspect::{Piece, Target};
use planish_render::{Element, Item};

use crate::window::document::Document;

/// What a click in the view selects.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Picking {
    #[default]
    Parts,
    Faces,
    Edges,
    Vertices,
}

/// What a click takes for measuring.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Snapping {
    /// Faces, edges, vertices and centres.
    #[default]
    Features,
    Points,
    Bodies,
}

/// What the cursor takes. Only for `Select` does the view itself act on a click.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Pointing {
    Select(Picking),
    Snap(Snapping),
    /// A point on a face.
    Place,
}

/// A point that is no vertex.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Snap {
    Midpoint,
    Centre,
    OnEdge,
    OnFace,
}

/// An item, or a point that belongs to it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Aim {
    pub(crate) item: Item,
    pub(crate) snap: Option<Snap>,
    /// Where it was met, with the body in its true place.
    pub(crate) at: DVec3,
}

impl Snap {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Midpoint => "Midpoint",
            Self::Centre => "Centre",
            Self::OnEdge | Self::OnFace => "Point",
        }
    }
}

impl Aim {
    pub(crate) fn is_point(&self) -> bool {
        self.snap.is_some() || matches!(self.item.element, Element::Vertex(_))
    }

    /// What it stands for, in its true place.
    pub(crate) fn target(&self, document: &Document) -> Target {
        let mut target = document.bodies[self.item.instance].target(self.item.element);
        if self.snap.is_some() {
            target.piece = Piece::Point(target.placement.inverse().transform_point3(self.at));
        }
        target.picked_at = Some(self.at);
        target
    }

    /// Where the view shows its point.
    pub(crate) fn shown_at(&self, document: &Document) -> DVec3 {
        document.displacement(self.item.instance).transform_point3(self.at)
    }

    /// In a few words.
    pub(crate) fn describe(&self, document: &Document) -> String {
        let what = document.describe(document.choice_of(self.item));
        let Some(snap) = self.snap else { return what };
        let link = if snap.name() == "Point" { "on" } else { "of" };
        format!("{} {link} {}", snap.name(), what.replacen("Edge", "edge", 1).replacen("Face", "face", 1))
    }

    /// Whether both stand for the same thing, wherever it was met.
    pub(crate) fn is_like(&self, other: &Self) -> bool {
        let free = matches!(self.snap, Some(Snap::OnEdge | Snap::OnFace));
        (self.item, self.snap) == (other.item, other.snap) && (!free || self.at == other.at)
    }
}
