//! What the window shows. Panels read the state and push actions; they hold no geometry code.

mod bar;
mod dialogs;
mod gallery;
mod menus;
mod model_view;
mod paths;
mod prompts;
mod rail;
mod records;
mod shortcuts;
mod start;
mod status;
mod tools;
mod tree;

pub(super) use bar::bar;
pub(super) use dialogs::dialogs;
pub(super) use gallery::caption;
pub(super) use model_view::model_view;

pub(super) use rail::{WIDTH as RAIL_WIDTH, rail};
pub(super) use records::records;
pub(super) use start::start;
pub(super) use status::status;
pub(super) use tools::tools;
pub(super) use tree::{search_id, tree};
