//! What lies over the whole window: errors, dialogs, and the hint while files are dragged in.

use egui::{
    Align, Align2, Context, FontId, Frame, Id, Key, Label, LayerId, Layout, Modal, Order, RichText, Stroke,
    StrokeKind, Ui, vec2,
};
use egui_material_icons::icons;

use super::start::heading;
use super::{paths, shortcuts};
use crate::window::action::Action;
use crate::window::document::Message;
use crate::window::state::{Dialog, State};
use crate::window::widgets::{PRIMARY, paint_icon, palette, primary_button, sentence};

pub(in crate::window) fn dialogs(context: &Context, state: &mut State, actions: &mut Vec<Action>) {
    if !state.errors.is_empty() {
        if modal(context, "errors", 440.0, |ui| errors(ui, &state.errors)) {
            state.errors.clear();
        }
    } else if let Some(dialog) = &mut state.dialog {
        let closed = match dialog {
            Dialog::Path { purpose, text } => {
                let last_used = state.settings.recent.first().and_then(|file| file.parent());
                let base = last_used.map_or_else(|| std::env::current_dir().unwrap_or_default(), Into::into);
                modal(context, "path", 540.0, |ui| paths::dialog(ui, *purpose, text, &base, actions))
            }
            Dialog::Shortcuts => {
                modal(context, "shortcuts", 720.0, |ui| shortcuts::dialog(ui, &state.offers))
            }
            Dialog::About => modal(context, "about", 360.0, about),
        };
        if closed {
            state.dialog = None;
        }
    } else {
        super::prompts::prompt(context, state, actions);
    }
    if context.input(|input| !input.raw.hovered_files.is_empty()) {
        let (painter, rect) =
            (context.layer_painter(LayerId::new(Order::Tooltip, Id::unique("drop"))), context.content_rect());
        painter.rect(
            rect.shrink(6.0),
            10.0,
            PRIMARY.gamma_multiply(0.18),
            Stroke::new(2.0, PRIMARY),
            StrokeKind::Inside,
        );
        painter.rect_filled(egui::Rect::from_center_size(rect.center(), vec2(190.0, 52.0)), 10.0, PRIMARY);
        painter.text(
            rect.center(),
            Align2::CENTER_CENTER,
            "Drop to open",
            FontId::proportional(20.0),
            egui::Color32::WHITE,
        );
    }
}

/// Shows a dialog, and says whether it or the user closed it.
pub(super) fn modal(
    context: &Context,
    name: &str,
    width: f32,
    contents: impl FnOnce(&mut Ui) -> bool,
) -> bool {
    let frame = Frame::window(&context.global_style()).inner_margin(20);
    let response = Modal::new(Id::unique(name))
        .frame(frame)
        .backdrop_color(egui::Color32::from_black_alpha(70))
        .show(context, |ui| {
            ui.set_width(width);
            contents(ui)
        });
    response.inner || response.should_close()
}

/// The buttons at the foot of a dialog, from the right.
pub(super) fn foot<T>(ui: &mut Ui, buttons: impl FnOnce(&mut Ui) -> T) -> T {
    ui.add_space(10.0);
    ui.allocate_ui_with_layout(
        vec2(ui.available_width(), 28.0),
        Layout::right_to_left(Align::Center),
        buttons,
    )
    .inner
}

pub(super) fn ok(ui: &mut Ui) -> bool {
    foot(ui, |ui| primary_button(ui, "OK").clicked()) || ui.input(|input| input.key_pressed(Key::Enter))
}

fn errors(ui: &mut Ui, messages: &[Message]) -> bool {
    egui::ScrollArea::vertical().max_height(360.0).show(ui, |ui| {
        for message in messages {
            ui.horizontal_top(|ui| {
                let (_, rect) = ui.allocate_space(vec2(28.0, 22.0));
                paint_icon(ui, rect.center() - vec2(2.0, 0.0), icons::ICON_ERROR, 22.0, palette(ui).error);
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
