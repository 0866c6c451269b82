//! The right-hand panel: the page of the tool that is chosen in the rail.

use egui::{Frame, Margin, ScrollArea, Ui};

use super::menus::command;
use super::{check, curvature, develop, edit, flatten, inspect, measure, meshers, pmi, problems, section};
use crate::window::action::Action;
use crate::window::review::ReviewAction;
use crate::window::state::{State, Tab};
use crate::window::widgets::{hint, share_bar};

const FOOT_HEIGHT: f32 = 64.0;

pub(in crate::window) fn tools(ui: &mut Ui, state: &State, actions: &mut Vec<Action>) {
    let Some(document) = &state.document else { return };
    // Checks start and end by themselves. Their progress comes after the page, so that no button moves under the cursor.
    let checking = state.reviewer.progress().filter(|_| state.tab == Tab::Check);
    let height = ui.available_height() - checking.map_or(0.0, |_| FOOT_HEIGHT);
    ScrollArea::vertical().id_salt(state.tab as u8).auto_shrink(false).max_height(height).show(ui, |ui| {
        Frame::new().inner_margin(Margin { left: 14, right: 14, top: 10, bottom: 14 }).show(ui, |ui| {
            match state.tab {
                Tab::Inspect => inspect::page(ui, state, document, actions),
                Tab::Measure => measure::page(ui, document, state.settings.unit, actions),
                Tab::Section => section::page(ui, state, document, actions),
                Tab::Curvature => curvature::page(ui, state, &document.analysis, actions),
                Tab::Pmi => pmi::page(ui, document, actions),
                Tab::Check => check::page(ui, state, document, actions),
                Tab::Develop => develop::page(ui, state, document, actions),
                Tab::Flatten => flatten::page(ui, state, document, actions),
                Tab::Edit => edit::page(ui, state, document, actions),
                Tab::Mesh => meshers::page(ui, state, document, actions),
                Tab::Problems => problems::page(ui, document, actions),
            }
        });
    });
    if let Some((stage, share)) = checking {
        Frame::new().inner_margin(Margin::symmetric(14, 0)).show(ui, |ui| {
            ui.horizontal(|ui| {
                share_bar(ui, share, ui.available_width() - 76.0);
                command(ui, state, "Cancel", ReviewAction::Cancel.into(), actions);
            });
            hint(ui, stage);
        });
    }
}
