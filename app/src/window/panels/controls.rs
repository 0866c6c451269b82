//! The controls that the tools' pages share.

use std::ops::RangeInclusive;

use egui::{
    Align, Button, Color32, DragValue, Frame, Label, Layout, Response, RichText, Slider, SliderClamping, Ui,
    vec2,
};
use egui_material_icons::MaterialIcon;

use crate::report::figure;
use crate::window::action::Action;
use crate::window::format::{counted, sentence};
use crate::window::state::State;
use crate::window::theme::palette;
use crate::window::widgets::paint_icon;

const NAME_WIDTH: f32 = 66.0;
const VALUE_WIDTH: f32 = 84.0;

/// One of several buttons of which one is on.
pub(super) fn chip(ui: &mut Ui, label: &str, on: bool) -> Response {
    let colours = palette(ui);
    let button = Button::new(RichText::new(label).color(if on { colours.accent } else { colours.text }));
    ui.add(button.selected(on).frame_when_inactive(true))
}

/// Lays buttons out closely, in as many lines as they need.
pub(super) fn chips(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    ui.horizontal_wrapped(|ui| {
        (ui.spacing_mut().item_spacing, ui.spacing_mut().button_padding.x) = (vec2(4.0, 4.0), 9.0);
        contents(ui);
    });
}

/// A button for an action, with a shorter caption than the action's name.
pub(super) fn command(ui: &mut Ui, state: &State, caption: &str, action: Action, actions: &mut Vec<Action>) {
    let response =
        ui.add_enabled(state.allows(&action), Button::new(caption)).accessible_name(action.label());
    if response.on_hover_text(action.label()).on_disabled_hover_text(action.label()).clicked() {
        actions.push(action);
    }
}

pub(super) fn icon_button(ui: &mut Ui, icon: MaterialIcon, name: &str) -> Response {
    let response = ui.add_sized(vec2(26.0, 24.0), Button::new("").frame_when_inactive(false));
    paint_icon(ui, response.rect.center(), icon, 17.0, palette(ui).weak);
    response.accessible_name(name).on_hover_text(name)
}

/// A name, and controls to the right of it.
pub(super) fn row(ui: &mut Ui, name: &str, contents: impl FnOnce(&mut Ui)) {
    ui.horizontal(|ui| {
        ui.allocate_ui_with_layout(vec2(NAME_WIDTH, 24.0), Layout::left_to_right(Align::Center), |ui| {
            ui.set_width(NAME_WIDTH);
            ui.weak(name);
        });
        contents(ui);
    });
}

/// A number to drag or type, shown as `value / factor` with a unit. It is changed only if the user does so.
pub(super) fn number(ui: &mut Ui, name: &str, value: &mut f64, (unit, factor): (&str, f64), step: f64) {
    let mut shown = *value / factor;
    let field = DragValue::new(&mut shown)
        .speed(step / factor)
        .suffix(unit)
        .update_while_editing(false)
        .custom_formatter(|number, _| figure(number, 5))
        .custom_parser(|text| {
            text.trim().replace('−', "-").parse().ok().filter(|number: &f64| number.is_finite())
        })
        .min_size(vec2(VALUE_WIDTH, 24.0));
    ui.spacing_mut().button_padding.x = 4.0;
    if ui.add(field).accessible_name(name).changed() {
        *value = shown * factor;
    }
}

/// A slider that takes the rest of the line, and its number. A typed number may lie beyond the slider's ends.
pub(super) fn slider(ui: &mut Ui, name: &str, value: &mut f64, ends: RangeInclusive<f64>, unit: (&str, f64)) {
    ui.horizontal(|ui| {
        ui.spacing_mut().slider_width = (ui.available_width() - VALUE_WIDTH - 10.0).max(24.0);
        let (mut shown, step) = (*value / unit.1, (ends.end() - ends.start()) / 300.0);
        let rail = Slider::new(&mut shown, ends.start() / unit.1..=ends.end() / unit.1)
            .show_value(false)
            .trailing_fill(true)
            .clamping(SliderClamping::Never);
        if ui.add(rail).accessible_name(format!("{name} slider")).changed() {
            *value = shown * unit.1;
        }
        number(ui, name, value, unit, step);
    });
}

/// A line of advice under a control.
pub(super) fn hint(ui: &mut Ui, text: &str) {
    ui.label(RichText::new(text).small().color(palette(ui).weak));
}

/// What a result skipped or assumed: the first few, and the rest folded away.
pub(super) fn cautions(ui: &mut Ui, notes: impl IntoIterator<Item = String>) {
    const OPEN: usize = 3;
    const FOLDED: usize = 50;
    let mut notes = notes.into_iter();
    for note in notes.by_ref().take(OPEN) {
        ui.label(RichText::new(sentence(&note)).small().color(palette(ui).warning));
    }
    let rest = Vec::from_iter(notes);
    if !rest.is_empty() {
        egui::CollapsingHeader::new(counted(rest.len(), "more note", "more notes"))
            .show_unindented(ui, |ui| rest.iter().take(FOLDED).for_each(|note| hint(ui, &sentence(note))));
    }
}

/// A tool's answer in a word or two, and what it rests on.
pub(super) fn headline(ui: &mut Ui, (icon, colour): (MaterialIcon, Color32), title: &str, detail: &str) {
    Frame::new().fill(colour.gamma_multiply(0.12)).corner_radius(6).inner_margin(8).show(ui, |ui| {
        ui.set_width(ui.available_width());
        ui.horizontal_top(|ui| {
            let (_, rect) = ui.allocate_space(vec2(24.0, 34.0));
            paint_icon(ui, rect.center(), icon, 22.0, colour);
            ui.vertical(|ui| {
                ui.spacing_mut().item_spacing.y = 1.0;
                ui.add(Label::new(RichText::new(title).size(15.0)).wrap());
                ui.add(Label::new(RichText::new(detail).small().color(palette(ui).weak)).wrap());
            });
        });
    });
}

/// Shows fields whose values last from frame to frame, until `key` changes. Each type of values has one store.
pub(super) fn form<T: Clone + Send + Sync + 'static, R>(
    ui: &mut Ui,
    key: u64,
    first: impl FnOnce() -> T,
    show: impl FnOnce(&mut Ui, &mut T) -> R,
) -> R {
    let id = egui::Id::unique("form");
    let known = ui.data(|data| data.get_temp::<(u64, T)>(id)).filter(|known| known.0 == key);
    let mut values = known.map_or_else(first, |known| known.1);
    let result = show(ui, &mut values);
    ui.data_mut(|data| data.insert_temp(id, (key, values)));
    result
}
