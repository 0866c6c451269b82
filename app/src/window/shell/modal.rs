//! The frame and the foot of a dialog.

use egui::{Align, Context, Frame, Id, Key, Layout, Modal, Ui, vec2};

use crate::window::widgets::primary_button;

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
    let size = vec2(ui.available_width(), 28.0);
    ui.allocate_ui_with_layout(size, Layout::right_to_left(Align::Center), buttons).inner
}

pub(super) fn ok(ui: &mut Ui) -> bool {
    foot(ui, |ui| primary_button(ui, "OK").clicked()) || ui.input(|input| input.key_pressed(Key::Enter))
}
