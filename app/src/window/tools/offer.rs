//! Something that the user can ask for by a menu, a key or the tool bar.

use egui::{Key, KeyboardShortcut, Modifiers};
use egui_material_icons::MaterialIcon;

use super::context::Request;

/// A place in the menus. The shell says which menu has which groups, and under which heading Help lists their keys.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Group {
    Opening,
    Recent,
    Reloading,
    Saving,
    Leaving,
    History,
    Structure,
    Editing,
    Fitting,
    Zooming,
    Sides,
    Projection,
    Showing,
    Up,
    Units,
    Themes,
    Picking,
    Measuring,
    Finding,
    Hiding,
    Maps,
    Sections,
    Triangles,
    Reviewing,
    Records,
    Flattening,
    Folding,
    Developing,
    Exporting,
    Help,
    /// In no menu of the bar.
    Unlisted,
}

pub(crate) struct Offer<A = Request> {
    pub(crate) group: Group,
    pub(crate) label: &'static str,
    /// What a menu shows after the label, such as the name of the edit that would be undone.
    pub(crate) subject: Option<String>,
    pub(crate) icon: Option<MaterialIcon>,
    pub(crate) keys: Vec<KeyboardShortcut>,
    /// Its caption in the tool bar, if it is there. That may be empty.
    pub(crate) in_tool_bar: Option<&'static str>,
    pub(crate) in_context_menu: bool,
    pub(crate) enabled: bool,
    /// Whether it is on, if it is a switch or one of a choice.
    pub(crate) on: Option<bool>,
    pub(crate) action: A,
}

impl<A> Offer<A> {
    pub(crate) fn new(group: Group, label: &'static str, action: impl Into<A>) -> Self {
        Self {
            group,
            label,
            subject: None,
            icon: None,
            keys: Vec::new(),
            in_tool_bar: None,
            in_context_menu: false,
            enabled: true,
            on: None,
            action: action.into(),
        }
    }

    pub(crate) fn icon(self, icon: MaterialIcon) -> Self {
        Self { icon: Some(icon), ..self }
    }

    pub(crate) fn key(self, key: Key) -> Self {
        self.chord(Modifiers::NONE, key)
    }

    pub(crate) fn chord(mut self, modifiers: Modifiers, key: Key) -> Self {
        self.keys.push(KeyboardShortcut::new(modifiers, key));
        self
    }

    pub(crate) fn in_tool_bar(self, caption: &'static str) -> Self {
        Self { in_tool_bar: Some(caption), ..self }
    }

    pub(crate) fn in_context_menu(self) -> Self {
        Self { in_context_menu: true, ..self }
    }

    /// Greys it unless the condition holds.
    pub(crate) fn when(self, condition: bool) -> Self {
        Self { enabled: self.enabled && condition, ..self }
    }

    pub(crate) fn on(self, on: bool) -> Self {
        Self { on: Some(on), ..self }
    }

    /// The same offer, with its action in another type.
    pub(crate) fn convert<B: From<A>>(self) -> Offer<B> {
        let Self { group, label, subject, icon, keys, in_tool_bar, in_context_menu, enabled, on, action } =
            self;
        Offer {
            group,
            label,
            subject,
            icon,
            keys,
            in_tool_bar,
            in_context_menu,
            enabled,
            on,
            action: action.into(),
        }
    }
}
