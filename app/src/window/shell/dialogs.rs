//! What lies over the whole window: errors, dialogs, and the hint while files are dragged in.

use egui::{Align2, Context, FontId, Id, Label, LayerId, Order, RichText, Stroke, StrokeKind, Ui, vec2};

use super::action::{Action, Dialog};
use super::modal::{modal, ok};
use super::start::heading;
use super::state::State;
use super::{paths, prompts, shortcuts};
use crate::window::document::Message;
use crate::window::tools::Offer;
use crate::window::widgets::{Mood, PRIMARY, sentence};

pub(super) fn dialogs(
    context: &Context,
    state: &mut State,
    offers: &[Offer<Action>],
    actions: &mut Vec<Action>,
) {
    if !state.workspace.errors.is_empty() {
        if modal(context, "errors", 440.0, |ui| errors(ui, &state.workspace.errors)) {
            state.workspace.errors.clear();
        }
    } else if let Some((purpose, text)) = &mut state.browser.typing {
        let last_used = state.workspace.settings.recent.first().and_then(|file| file.parent());
        let base = last_used.map_or_else(|| std::env::current_dir().unwrap_or_default(), Into::into);
        if modal(context, "path", 540.0, |ui| paths::dialog(ui, *purpose, text, &base, actions)) {
            state.browser.typing = None;
        }
    } else if let Some(dialog) = state.dialog {
        let closed = match dialog {
            Dialog::Shortcuts => modal(context, "shortcuts", 720.0, |ui| shortcuts::dialog(ui, offers)),
            Dialog::About => modal(context, "about", 360.0, about),
        };
        if closed {
            state.dialog = None;
        }
    } else {
        prompts::prompt(context, state, actions);
    }
    if context.input(|input| !input.raw.hovered_files.is_empty()) {
        let painter = context.layer_painter(LayerId::new(Order::Tooltip, Id::unique("drop")));
        let rect = context.content_rect();
        let tint = PRIMARY.gamma_multiply(0.18);
        painter.rect(rect.shrink(6.0), 10.0, tint, Stroke::new(2.0, PRIMARY), StrokeKind::Inside);
        painter.rect_filled(egui::Rect::from_center_size(rect.center(), vec2(190.0, 52.0)), 10.0, PRIMARY);
        let font = FontId::proportional(20.0);
        painter.text(rect.center(), Align2::CENTER_CENTER, "Drop to open", font, egui::Color32::WHITE);
    }
}

fn errors(ui: &mut Ui, messages: &[Message]) -> bool {
    egui::ScrollArea::vertical().max_height(360.0).show(ui, |ui| {
        for message in messages {
            ui.horizontal_top(|ui| {
                let (_, rect) = ui.allocate_space(vec2(28.0, 22.0));
                Mood::Bad.paint(ui, rect.center() - vec2(2.0, 0.0), 22.0);
                ui.vertical(|ui| {
                    ui.label(RichText::new(&message.title).size(16.0));
                    ui.add(Label::new(sentence(&message.detail)).selectable(true));
                });
            });
            ui.add_space(4.0);
        }
    });
    ok(ui)
}

fn about(ui: &mut Ui) -> bool {
    heading(ui);
    ui.add_space(8.0);
    ui.label(concat!("Version ", env!("CARGO_PKG_VERSION")));
    ui.weak("Free software under the MIT or Apache 2.0 licence, as you choose.");
    ok(ui)
}
