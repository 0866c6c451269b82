//! What the tools share: the open model, its selection and history, and the jobs that work on it.

mod change;
mod command;
mod demos;
mod file;
mod job;
mod loading;
mod message;
mod navigation;
mod open;
mod pattern;
mod places;
mod recovery;
mod refiner;
mod selection;
mod settings;
mod source;
mod tree;
mod watch;

pub(crate) use self::change::Change;
pub(crate) use self::command::{Command, Commit};
pub(crate) use self::demos::{DEMOS, Demo, Show};
pub(crate) use self::file::{OpenFile, Stamp, Trouble, stamp_of};
pub(crate) use self::job::{Job, panic_message};
pub(crate) use self::loading::{Loaded, Loading};
pub(crate) use self::message::Message;
pub(crate) use self::open::{Document, Placed};
pub(crate) use self::pattern::{OwnMap, Shown};
pub(crate) use self::places::same_tree;
pub(crate) use self::recovery::{Abandoned, Recovery};
pub(crate) use self::refiner::Refiner;
pub(crate) use self::selection::{Choice, Combine, Selection};
pub(crate) use self::settings::{Settings, SettingsFile, Theme, Up, default_settings_path};
pub(crate) use self::source::{SAMPLES, Sample, Source, file_name};
pub(crate) use self::tree::{RowKind, Tree};
pub(crate) use self::watch::until_changed;
