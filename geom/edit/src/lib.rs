//! Edits. Each makes a new model that shares whatever it did not change, so undoing is keeping the old one.
//!
//! A part is stored once, so an edit of a part shows in every copy of it; [`Place::copies`] says how many
//! there are, and [`make_independent`] sets one apart. Roots stay unmoved and uncoloured, as files have them:
//! an edit that would move one puts it into a new assembly.
//!
//! ```
//! use glam::dvec3;
//! use planish_edit::{History, Place, rename};
//! use planish_model::{Body, Brep, Model, Node, Occurrence, Shape};
//!
//! let block = Body::new("", Shape::Brep(Brep::block(dvec3(30.0, 20.0, 10.0))));
//! let part = Node { name: "Block".into(), bodies: vec![block], ..Node::default() };
//! let mut history = History::new(Model { roots: vec![Occurrence::of(part)], ..Model::default() });
//! history.push("Rename", rename(history.present(), &Place::node([0]), "Spacer")?.model);
//! assert_eq!(history.present().roots[0].label(), "Spacer");
//! history.undo();
//! assert_eq!(history.present().roots[0].label(), "Block");
//! # Ok::<(), planish_edit::Error>(())
//! ```

mod faces;
mod history;
mod look;
mod motion;
mod place;
mod reshape;
mod rewrite;
mod rigid;
mod structure;
mod words;

use planish_model::Model;

pub use faces::flip_faces;
pub use history::History;
pub use look::{Reach, set_colour, set_material};
pub use motion::move_by;
pub use place::Place;
pub use reshape::{Reshaped, reshape};
pub use structure::{add_primitive, delete, duplicate, group, insert, make_independent, reparent};
pub use words::{rename, set_note, set_serial_number};

/// What an edit gives.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Edited {
    /// The new model.
    pub model: Model,
    /// Where the things that were made or changed are now, as far as that is known.
    pub places: Vec<Place>,
}

impl From<Model> for Edited {
    fn from(model: Model) -> Self {
        Self { model, places: Vec::new() }
    }
}

/// Why an edit was not made.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A place names nothing in the model, or no place was given.
    #[error("there is no such part, body or face")]
    NoSuchPlace,
    /// The edit does not apply to what is at the place; the text says what it needs.
    #[error("this needs {0}")]
    Needs(&'static str),
    /// An assembly would contain itself.
    #[error("an assembly cannot go into itself")]
    Cycle,
    /// No body would be left.
    #[error("the model would have no body left")]
    NothingLeft,
    /// The model would be past what a file may hold.
    #[error("the model would be nested too deeply or place too many parts to be opened again")]
    TooLarge,
}
