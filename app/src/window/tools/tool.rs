//! What the shell asks of a tool.

use std::any::Any;

use egui::{RichText, Ui};
use egui_material_icons::MaterialIcon;

use super::context::{Context, Request};
use super::offer::Offer;
use crate::window::document::{Document, Show, Store};
use crate::window::view::{Canvas, Pointing, Staging};

/// A tool's entry in the rail.
#[derive(Clone, Copy)]
pub(crate) struct Tab {
    /// Also the heading of its options in the settings, so it must not change.
    pub(crate) name: &'static str,
    pub(crate) icon: MaterialIcon,
    pub(crate) about: &'static str,
}

pub(crate) struct Work {
    pub(crate) stage: &'static str,
    /// How much of the stage is done.
    pub(crate) share: f32,
    pub(crate) cancel: Request,
}

/// A tool keeps its own state, reads the document, and changes it only through [`Context::send`].
///
/// Only [`Self::tab`] and [`Self::page`] are required. One tool at a time is *active*: its page is shown. The others
/// are called all the same, so that a map or a measurement can stay on; [`Context::is_active`] tells which is which.
pub(crate) trait Tool: Any {
    fn tab(&self) -> Tab;

    /// Its controls and results, in the right-hand panel.
    fn page(&mut self, ui: &mut Ui, cx: &mut Context);

    /// Work that starts and ends by itself, and so is shown under the page, where no button moves for it.
    fn background_work(&self) -> Option<Work> {
        None
    }

    /// Its lines in the menus, with their keys. Without a model there is no context, and they are greyed.
    fn offers(&self, _cx: Option<&Context>) -> Vec<Offer> {
        Vec::new()
    }

    /// Names the options that outlast a model and a run of the program. They are set again after [`Self::forget`].
    fn keep_options(&mut self, _store: &mut Store) {}

    /// Lets go of all that belongs to a model which is being closed.
    fn forget(&mut self) {}

    /// A model has been opened.
    fn begin(&mut self, _cx: &mut Context) {}

    /// The model has been edited or read again, and `earlier` is the document that showed it before.
    fn follow(&mut self, _earlier: &Document, _cx: &mut Context) {}

    /// Starts jobs and takes in their results. It is called before each frame, even while the window is minimised.
    fn poll(&mut self, _cx: &mut Context) {}

    /// The user has chosen its tab.
    fn enter(&mut self, _cx: &mut Context) {}

    /// What the cursor takes while it is active, if not what the user has chosen to select.
    fn pointing(&self) -> Option<Pointing> {
        None
    }

    /// What Escape is to do now, in place of clearing the selection.
    fn escape(&self, _cx: &Context) -> Option<Request> {
        None
    }

    /// Says what the 3D view is to draw.
    fn present<'a>(&'a self, _staging: &mut Staging<'a>, _cx: &Context) {}

    /// Paints over the 3D view, and takes the clicks there that are meant for it.
    fn overlay(&mut self, _canvas: &Canvas, _cx: &mut Context) {}

    /// The length that a demonstration's slider sets, if the demonstration is this tool's to run from [`Self::begin`].
    fn demo_length(&mut self, _show: Show) -> Option<&mut Option<f64>> {
        None
    }

    /// A number for its tab; none if zero.
    fn badge(&self, _document: &Document) -> usize {
        0
    }

    /// What the status bar says while it is active, in place of the selection.
    fn hint(&self, _cx: &Context) -> Option<RichText> {
        None
    }

    /// Adds to the right-hand end of the status bar.
    fn status(&self, _ui: &mut Ui, _cx: &mut Context) {}
}
