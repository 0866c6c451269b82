//! The controls that the tools' pages share.

use std::ops::RangeInclusive;

use egui::{
    Align, Atom, Button, Color32, ComboBox, DragValue, Label, Layout, ProgressBar, Response, RichText,
    Slider, SliderClamping, Stroke, TextEdit, Ui, vec2,
};
use egui_material_icons::MaterialIcon;

use super::format::{NANOMETRE, Unit};
use super::labels::paint_icon;
use super::theme::{PRIMARY, palette};
use crate::report::figure;
use crate::report::flatten_names::{Named, names};

const NAME_WIDTH: f32 = 66.0;
const VALUE_WIDTH: f32 = 84.0;

/// One of several buttons of which one is on.
pub(crate) fn chip(ui: &mut Ui, label: &str, on: bool) -> Response {
    let colours = palette(ui);
    let button = Button::new(RichText::new(label).color(if on { colours.accent } else { colours.text }));
    ui.add(button.selected(on).frame_when_inactive(true))
}

/// Lays buttons out closely, in as many lines as they need.
pub(crate) fn chips(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    ui.horizontal_wrapped(|ui| {
        (ui.spacing_mut().item_spacing, ui.spacing_mut().button_padding.x) = (vec2(4.0, 4.0), 9.0);
        contents(ui);
    });
}

/// A button whose caption is shorter than its name. Says whether it was clicked.
pub(crate) fn named_button(ui: &mut Ui, caption: &str, name: &str, enabled: bool) -> bool {
    let response = ui.add_enabled(enabled, Button::new(caption)).accessible_name(name);
    response.on_hover_text(name).on_disabled_hover_text(name).clicked()
}

pub(crate) fn icon_button(ui: &mut Ui, icon: MaterialIcon, name: &str) -> Response {
    let response = ui.add_sized(vec2(26.0, 24.0), Button::new("").frame_when_inactive(false));
    paint_icon(ui, response.rect.center(), icon, 17.0, palette(ui).weak);
    response.accessible_name(name).on_hover_text(name)
}

/// A name, and controls to the right of it.
pub(crate) fn row(ui: &mut Ui, name: &str, contents: impl FnOnce(&mut Ui)) {
    ui.horizontal(|ui| {
        ui.allocate_ui_with_layout(vec2(NAME_WIDTH, 24.0), Layout::left_to_right(Align::Center), |ui| {
            ui.set_width(NAME_WIDTH);
            ui.weak(name);
        });
        contents(ui);
    });
}

/// A number to drag or type, shown as `value / factor` with a unit. It is changed only if the user does so.
pub(crate) fn number(ui: &mut Ui, name: &str, value: &mut f64, (unit, factor): (&str, f64), step: f64) {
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

/// A positive length with a remark beside it. A drag of `points_to_double` changes it by about itself.
pub(crate) fn size_row(
    ui: &mut Ui,
    name: &str,
    mm: &mut f64,
    about: &str,
    unit: Unit,
    points_to_double: f64,
) {
    row(ui, name, |ui| {
        number(ui, name, mm, unit.field(), *mm / points_to_double);
        hint(ui, about);
    });
    *mm = mm.max(NANOMETRE);
}

/// A slider with no number, which lets a value lie beyond its ends.
pub(crate) fn bare_slider(value: &mut f64, ends: RangeInclusive<f64>) -> Slider<'_> {
    Slider::new(value, ends).show_value(false).trailing_fill(true).clamping(SliderClamping::Never)
}

/// A slider that takes the rest of the line, and its number. A typed number may lie beyond the slider's ends.
pub(crate) fn slider(ui: &mut Ui, name: &str, value: &mut f64, ends: RangeInclusive<f64>, unit: (&str, f64)) {
    ui.horizontal(|ui| {
        ui.spacing_mut().slider_width = (ui.available_width() - VALUE_WIDTH - 10.0).max(24.0);
        let (mut shown, step) = (*value / unit.1, (ends.end() - ends.start()) / 300.0);
        let rail = bare_slider(&mut shown, ends.start() / unit.1..=ends.end() / unit.1);
        if ui.add(rail).accessible_name(format!("{name} slider")).changed() {
            *value = shown * unit.1;
        }
        number(ui, name, value, unit, step);
    });
}

/// A line of advice under a control.
pub(crate) fn hint(ui: &mut Ui, text: &str) {
    ui.label(RichText::new(text).small().color(palette(ui).weak));
}

pub(crate) fn share_bar(ui: &mut Ui, share: f32, width: f32) {
    ui.scope(|ui| {
        ui.visuals_mut().extreme_bg_color = palette(ui).border;
        ui.add(ProgressBar::new(share).desired_width(width).desired_height(6.0).fill(PRIMARY))
            .accessible_name("Progress");
    });
    ui.ctx().request_repaint_after_secs(0.1);
}

/// A bar of progress and a button, in the rest of a line. Says whether the work is to be cancelled.
pub(crate) fn cancellable_bar(ui: &mut Ui, share: f32) -> bool {
    share_bar(ui, share, (ui.available_width() - 76.0).max(20.0));
    named_button(ui, "Cancel", "Cancel", true)
}

/// What was asked for in a [`run_row`].
pub(crate) enum Wish {
    Run,
    Cancel,
}

/// The button that starts a tool's work, by its caption and its name. Beside it stands the work's stage and share
/// while there is any, and otherwise what it would be done on.
pub(crate) fn run_row(
    ui: &mut Ui,
    [caption, name]: [&str; 2],
    enabled: bool,
    progress: Option<(&str, f32)>,
    subject: &str,
) -> Option<Wish> {
    let contents = |ui: &mut Ui| {
        let run = ui.add_enabled_ui(enabled, |ui| primary_button(ui, caption)).inner;
        let runs = run.accessible_name(name).clicked();
        let Some((stage, share)) = progress else {
            ui.add(Label::new(RichText::new(subject).weak()).truncate());
            return runs.then_some(Wish::Run);
        };
        let bar = ui.scope(|ui| cancellable_bar(ui, share));
        bar.response.on_hover_text(stage);
        bar.inner.then_some(Wish::Cancel).or(runs.then_some(Wish::Run))
    };
    ui.horizontal(contents).inner
}

/// A button as large as the obvious one.
pub(crate) fn plain_button(ui: &mut Ui, label: &str) -> Response {
    ui.add(Button::new(label).min_size(vec2(84.0, 28.0)))
}

/// The one obvious button.
pub(crate) fn primary_button(ui: &mut Ui, label: &str) -> Response {
    let text = RichText::new(label).color(Color32::WHITE);
    ui.add(Button::new(text).fill(PRIMARY).stroke(Stroke::NONE).min_size(vec2(84.0, 28.0)))
}

/// A line of a menu, leaving room for an icon.
pub(crate) fn menu_button<'a>(label: &str) -> Button<'a> {
    Button::new((Atom { size: Some(vec2(22.0, 16.0)), ..Atom::default() }, label.to_owned()))
        .min_size(vec2(210.0, 25.0))
}

/// A menu inside a menu.
pub(crate) fn submenu(ui: &mut Ui, label: &str, contents: impl FnOnce(&mut Ui)) {
    let button = menu_button(label).right_text(egui::containers::menu::SubMenuButton::arrow_atom(None));
    let (response, _) = egui::containers::menu::SubMenuButton::from_button(button).ui(ui, contents);
    response.accessible_name(label);
}

/// A list that drops down from the rest of the line, where `shown` says what is chosen.
pub(crate) fn drop_down(ui: &mut Ui, name: &str, shown: &str, lines: impl FnOnce(&mut Ui)) -> Response {
    let list = ComboBox::from_id_salt(name).selected_text(shown).width(ui.available_width());
    list.height(320.0).truncate().show_ui(ui, lines).response.accessible_name(name)
}

/// A line to type in.
pub(crate) fn text_field(text: &mut String, width: f32) -> TextEdit<'_> {
    TextEdit::singleline(text).margin(4).desired_width(width)
}

/// A choice among named things, each with what it is good for.
pub(crate) fn named_list<T: Copy + PartialEq>(
    ui: &mut Ui,
    name: &str,
    table: &'static [Named<T>],
    choice: &mut T,
) {
    drop_down(ui, name, names(table, *choice).2, |ui| {
        table
            .iter()
            .for_each(|named| _ = ui.selectable_value(choice, named.0, named.2).on_hover_text(named.3));
    });
}

/// Shows fields whose values last from frame to frame, until `key` changes. Each type of values has one store.
pub(crate) fn form<T: Clone + Send + Sync + 'static, R>(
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
