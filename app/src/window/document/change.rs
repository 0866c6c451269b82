//! The edits that the window offers.

use glam::DAffine3;
use planish_edit::{self as edit, Edited, Error, Place, Reach};
use planish_kernel::Frame;
use planish_model::{Colour, Material, Model, Note, Primitive};
use planish_render::Element;

use super::open::Document;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Change {
    Rename(String),
    SerialNumber(String),
    Colour(Option<Colour>, Reach),
    Material(Option<Material>),
    Move(DAffine3),
    Duplicate,
    Delete,
    Group,
    /// Into the node at a path.
    Reparent(Vec<usize>),
    MakeIndependent,
    Flip,
    AddPrimitive(Primitive, Frame),
    /// The index of the note that is replaced or removed, and the new one.
    Note(Option<usize>, Option<Box<Note>>),
}

impl Change {
    pub(crate) fn label(&self) -> &'static str {
        match self {
            Self::Rename(_) => "Rename",
            Self::SerialNumber(_) => "Set the serial number",
            Self::Colour(Some(_), _) => "Set the colour",
            Self::Colour(None, _) => "Remove the colour",
            Self::Material(Some(_)) => "Set the material",
            Self::Material(None) => "Remove the material",
            Self::Move(_) => "Move",
            Self::Duplicate => "Duplicate",
            Self::Delete => "Delete",
            Self::Group => "Group",
            Self::Reparent(_) => "Put into",
            Self::MakeIndependent => "Make independent",
            Self::Flip => "Flip faces",
            Self::AddPrimitive(..) => "Add the primitive",
            Self::Note(None, _) => "Add the note",
            Self::Note(_, Some(_)) => "Change the note",
            Self::Note(_, None) => "Remove the note",
        }
    }

    pub(crate) fn applies_to(&self, document: &Document) -> bool {
        let (selection, mut choices) = (&document.selection, document.selection.choices());
        match self {
            Self::AddPrimitive(..) => true,
            _ if selection.is_empty() => false,
            Self::Rename(_) | Self::SerialNumber(_) | Self::MakeIndependent => selection.len() == 1,
            Self::Flip => {
                choices.all(|choice| document.only_body(choice).is_some() && !is_below_a_face(choice.element))
            }
            // An edge or a vertex would stand for its whole body, which nobody means to delete.
            Self::Delete => !choices.any(|choice| is_below_a_face(choice.element)),
            _ => true,
        }
    }

    /// Whether places in the tree mean something else afterwards.
    pub(crate) fn moves_rows(&self) -> bool {
        !matches!(
            self,
            Self::Rename(_)
                | Self::SerialNumber(_)
                | Self::Colour(..)
                | Self::Material(_)
                | Self::Flip
                | Self::Note(..)
        )
    }

    /// The node whose every copy shows the change, for the first of the places.
    pub(crate) fn shared_node(&self, places: &[Place]) -> Option<Place> {
        let place = places.first()?;
        match self {
            Self::Colour(_, Reach::ThisCopy) | Self::MakeIndependent | Self::AddPrimitive(..) => None,
            Self::Move(_) | Self::Duplicate | Self::Delete | Self::Group | Self::Reparent(_)
                if place.body.is_none() =>
            {
                Some(Place::node(place.path.split_last()?.1))
            }
            _ => Some(place.clone()),
        }
    }

    pub(crate) fn make(&self, model: &Model, places: &[Place]) -> Result<Edited, Error> {
        let first = &places.first().cloned().unwrap_or(Place::node([0]));
        match self {
            Self::Rename(name) => edit::rename(model, first, name),
            Self::SerialNumber(number) => edit::set_serial_number(model, first, number),
            Self::Colour(colour, reach) => edit::set_colour(model, places, *colour, *reach),
            Self::Material(material) => edit::set_material(model, places, material.clone()),
            Self::Move(motion) => edit::move_by(model, places, *motion),
            Self::Duplicate => edit::duplicate(model, places),
            Self::Delete => edit::delete(model, places),
            Self::Group => edit::group(model, places, "Group"),
            Self::Reparent(parent) => edit::reparent(model, places, parent),
            Self::MakeIndependent => edit::make_independent(model, first),
            Self::Flip => {
                let bodies =
                    places.iter().map(|place| Place { body: place.body.or(Some(0)), ..place.clone() });
                edit::flip_faces(model, &Vec::from_iter(bodies))
            }
            Self::AddPrimitive(primitive, frame) => {
                edit::add_primitive(model, *primitive, frame, &first.path)
            }
            Self::Note(index, note) => edit::set_note(model, first, *index, note.as_deref().cloned()),
        }
    }
}

fn is_below_a_face(element: Element) -> bool {
    !matches!(element, Element::Body | Element::Face(_))
}
