//! The right-hand panel: the page of the tool that is chosen in the rail.

use egui::{Frame, Margin, ScrollArea, Ui};

use super::menus::command;
use super::{check, develop, flatten};
use crate::window::action::Action;
use crate::window::review::ReviewAction;
use crate::window::state::State;
use crate::window::widgets::{hint, share_bar};

const FOOT_HEIGHT: f32 = 64.0;

pub(in crate::window) fn tools(ui: &mut Ui, state: &mut State, actions: &mut Vec<Action>) {
    // Checks start and end by themselves. Their progress comes after the page, so that no button moves under the cursor.
    let checking = state.reviewer.progress().filter(|_| state.tab == "Check");
    let height = ui.available_height() - checking.map_or(0.0, |_| FOOT_HEIGHT);
    ScrollArea::vertical().id_salt(state.tab).auto_shrink(false).max_height(height).show(ui, |ui| {
        Frame::new().inner_margin(Margin { left: 14, right: 14, top: 10, bottom: 14 }).show(ui, |ui| {
            let Some(document) = &state.document else { return };
            match state.tab {
                "Check" => check::page(ui, state, document, actions),
                "Develop" => develop::page(ui, state, document, actions),
                "Flatten" => flatten::page(ui, state, document, actions),

                _ => actions.extend(state.visit(|tool, cx| {
                    if cx.is_active() {
                        tool.page(ui, cx)
                    }
                })),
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
