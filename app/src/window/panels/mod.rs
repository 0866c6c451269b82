//! What the window shows. Panels read the state and push actions; they hold no geometry code.

mod analysis_overlay;
mod annotations;
mod bar;
mod canvas;
mod check;
mod controls;
mod curvature;
mod dialogs;
mod edit;
mod gizmo;
mod inspect;
mod measure;
mod overlay;
mod pmi;
mod problems;
mod prompts;
mod records;
mod rows;
mod section;
mod sketch;
mod start;
mod status;
mod tools;
mod tree;
mod view_cube;
mod view_input;
mod viewport;

pub(super) use records::records;
pub(super) use start::start;
pub(super) use bar::bar;
pub(super) use dialogs::dialogs;
pub(super) use status::status;
pub(super) use tools::tools;
pub(super) use tree::{search_id, tree};
pub(super) use viewport::Viewport;
