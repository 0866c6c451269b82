//! The right-hand panel: the page of the active tool.

use egui::{Frame, Margin, ScrollArea, Ui};

use crate::window::tools::{Context, Tool, Work};
use crate::window::widgets::{cancellable_bar, hint};

const FOOT_HEIGHT: f32 = 64.0;

pub(super) fn page(ui: &mut Ui, tool: &mut dyn Tool, cx: &mut Context) {
    let work = tool.background_work();
    let height = ui.available_height() - if work.is_some() { FOOT_HEIGHT } else { 0.0 };
    ScrollArea::vertical().id_salt(cx.tool).auto_shrink(false).max_height(height).show(ui, |ui| {
        let margin = Margin { left: 14, right: 14, top: 10, bottom: 14 };
        Frame::new().inner_margin(margin).show(ui, |ui| tool.page(ui, cx));
    });
    if let Some(Work { stage, share, cancel }) = work {
        Frame::new().inner_margin(Margin::symmetric(14, 0)).show(ui, |ui| {
            if ui.horizontal(|ui| cancellable_bar(ui, share)).inner {
                cx.send(cancel);
            }
            hint(ui, stage);
        });
    }
}
