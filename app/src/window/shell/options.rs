//! Keeping the tools' options in step with the settings.

use std::collections::HashMap;

use super::toolbox::Toolbox;
use crate::window::document::{Document, Settings, Store, Values, Workspace};
use crate::window::view::View;

/// The heading of the view's options.
const VIEW: &str = "View";

/// Only an option that has changed is written. So a default stays a default, and what is not understood stays as it is.
#[derive(Default)]
pub(super) struct OptionKeeper {
    /// What each tool's options were when they were last looked at.
    seen: HashMap<&'static str, Values>,
}

impl OptionKeeper {
    pub(super) fn restore(&mut self, tools: &mut Toolbox, view: &mut View, settings: &Settings) {
        let mut restore = |name, list: &mut dyn FnMut(&mut Store)| {
            self.seen.insert(name, Store::pass(settings.tools.get(name), list))
        };
        for tool in tools.iter_mut() {
            restore(tool.tab().name, &mut |store| tool.keep_options(store));
        }
        restore(VIEW, &mut |store| view.keep_options(store));
    }

    /// The options of a tool that is running a demonstration are that one's, and not the user's.
    pub(super) fn note(&mut self, tools: &mut Toolbox, view: &mut View, workspace: &mut Workspace) {
        let demo = workspace.document.as_ref().and_then(Document::demo);
        let mut note = |name, list: &mut dyn FnMut(&mut Store)| {
            let seen = self.seen.entry(name).or_default();
            for (option, value) in Store::pass(None, list) {
                if seen.get(&option) != Some(&value) {
                    let saved = workspace.settings.tools.entry(name.into()).or_default();
                    saved.insert(option.clone(), value.clone());
                    seen.insert(option, value);
                }
            }
        };
        for tool in tools.iter_mut() {
            if demo.is_none_or(|demo| tool.demo_length(demo.show).is_none()) {
                note(tool.tab().name, &mut |store| tool.keep_options(store));
            }
        }
        note(VIEW, &mut |store| view.keep_options(store));
    }
}
