//! The right-hand panel: the page of the tool that is chosen in the rail.

use egui::{Frame, Margin, ScrollArea, Ui};

use crate::window::action::Action;
use crate::window::state::State;
use crate::window::tools::{Tool, Work};
use crate::window::widgets::{cancellable_bar, hint};

const FOOT_HEIGHT: f32 = 64.0;

pub(in crate::window) fn tools(ui: &mut Ui, state: &mut State, actions: &mut Vec<Action>) {
    let checking = state.tools.named(state.tab).and_then(Tool::background_work);
    let height = ui.available_height() - checking.as_ref().map_or(0.0, |_| FOOT_HEIGHT);
    ScrollArea::vertical().id_salt(state.tab).auto_shrink(false).max_height(height).show(ui, |ui| {
        Frame::new().inner_margin(Margin { left: 14, right: 14, top: 10, bottom: 14 }).show(ui, |ui| {
            actions.extend(state.visit(|tool, cx| {
                if cx.is_active() {
                    tool.page(ui, cx)
                }
            }));
        });
    });
    if let Some(Work { stage, share, cancel }) = checking {
        Frame::new().inner_margin(Margin::symmetric(14, 0)).show(ui, |ui| {
            actions.extend(ui.horizontal(|ui| cancellable_bar(ui, share)).inner.then(|| cancel.into()));
            hint(ui, stage);
        });
    }
}
