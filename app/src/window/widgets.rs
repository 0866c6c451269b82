//! Small pieces that several panels share. Each has a name for screen readers and tests.

use egui::text::LayoutJob;
use egui::{
    Align, Align2, Atom, Button, Color32, FontId, Label, Layout, Pos2, Rect, Response, RichText, Sense,
    Stroke, TextWrapMode, Ui, WidgetText, vec2,
};
use egui_material_icons::{MaterialIcon, icons};

use super::action::Action;
use super::state::State;
use super::theme::{PRIMARY, palette};

/// The width of the names in a list of properties.
const NAME_WIDTH: f32 = 84.0;
/// The width of a button of the tool bar, without its caption.
pub(super) const TOOL_WIDTH: f32 = 28.0;

pub(super) fn paint_icon(ui: &Ui, centre: Pos2, icon: MaterialIcon, size: f32, colour: Color32) {
    ui.painter().text(
        centre,
        Align2::CENTER_CENTER,
        icon.codepoint,
        FontId::new(size, icon.font_family()),
        colour,
    );
}

/// Paints one line in the middle of a rectangle's height, cut short if need be. Says whether it was.
pub(super) fn paint_line(ui: &Ui, rect: Rect, text: RichText) -> bool {
    let galley = WidgetText::from(text).into_galley(
        ui,
        Some(TextWrapMode::Truncate),
        rect.width().max(0.0),
        egui::TextStyle::Body,
    );
    let elided = galley.elided;
    ui.painter().galley(rect.left_center() - vec2(0.0, galley.size().y / 2.0), galley, palette(ui).text);
    elided
}

/// An action as a line of a menu, with its tick or icon and its key.
pub(super) fn menu_item(ui: &mut Ui, state: &State, action: Action, actions: &mut Vec<Action>) {
    let icon = match state.is_on(&action) {
        Some(on) => on.then_some(icons::ICON_CHECK),
        None => action.icon(),
    };
    let key = action.shortcut().map(|shortcut| ui.ctx().format_shortcut(shortcut)).unwrap_or_default();
    let enabled = state.allows(&action);
    let subject = if let Action::Edit(edit) = &action { state.editor.subject_of(edit) } else { None };
    let label = subject
        .map_or(action.label().into(), |subject| format!("{}: {}", action.label(), subject.to_lowercase()));
    let response = ui.add_enabled(enabled, menu_button(&label).shortcut_text(key));
    if let Some(icon) = icon {
        let colour = palette(ui).weak.gamma_multiply(if enabled { 1.0 } else { 0.5 });
        paint_icon(ui, response.rect.left_center() + vec2(14.0, 0.0), icon, 16.0, colour);
    }
    if response.accessible_name(action.label()).clicked() {
        actions.push(action);
    }
}

/// A line of a menu, leaving room for an icon.
pub(super) fn menu_button<'a>(label: &str) -> Button<'a> {
    Button::new((Atom { size: Some(vec2(22.0, 16.0)), ..Atom::default() }, label.to_owned()))
        .min_size(vec2(210.0, 25.0))
}

/// A menu inside a menu.
pub(super) fn submenu(ui: &mut Ui, label: &str, contents: impl FnOnce(&mut Ui)) {
    let button = menu_button(label).right_text(egui::containers::menu::SubMenuButton::arrow_atom(None));
    let (response, _) = egui::containers::menu::SubMenuButton::from_button(button).ui(ui, contents);
    response.accessible_name(label);
}

/// An action as a button of the tool bar, with a caption if there is one.
pub(super) fn tool(
    ui: &mut Ui,
    state: &State,
    action: Action,
    caption: Option<&str>,
    actions: &mut Vec<Action>,
) {
    let (colours, on, enabled) = (palette(ui), state.is_on(&action), state.allows(&action));
    let colour = if on == Some(true) { colours.accent } else { colours.text }.gamma_multiply(if enabled {
        1.0
    } else {
        0.38
    });
    let caption = caption
        .map(|caption| ui.painter().layout_no_wrap(caption.into(), FontId::proportional(13.5), colour));
    let width = TOOL_WIDTH + caption.as_ref().map_or(0.0, |caption| caption.size().x + 7.0);
    let (rect, response) =
        ui.allocate_exact_size(vec2(width, 28.0), if enabled { Sense::click() } else { Sense::hover() });
    response.widget_info(|| egui::WidgetInfo {
        selected: on,
        ..egui::WidgetInfo::labeled(egui::Role::Button, enabled, action.label())
    });
    if on == Some(true) || (enabled && (response.hovered() || response.has_focus())) {
        ui.painter().rect_filled(
            rect,
            5.0,
            if on == Some(true) { colours.accent_fill } else { colours.hover },
        );
    }
    if let Some(icon) = action.icon() {
        let colour = if on == Some(true) || !enabled { colour } else { colours.weak };
        paint_icon(ui, rect.left_center() + vec2(TOOL_WIDTH / 2.0, 0.0), icon, 18.0, colour);
    }
    if let Some(caption) = caption {
        ui.painter().galley(
            rect.left_center() + vec2(TOOL_WIDTH - 1.0, -caption.size().y / 2.0),
            caption,
            colour,
        );
    }
    let tip = match action.shortcut() {
        Some(shortcut) => format!("{} ({})", action.label(), ui.ctx().format_shortcut(shortcut)),
        None => action.label().into(),
    };
    if response.on_hover_text(tip).clicked() {
        actions.push(action);
    }
}

/// The one obvious button.
pub(super) fn primary_button(ui: &mut Ui, label: &str) -> Response {
    ui.add(
        Button::new(RichText::new(label).color(Color32::WHITE))
            .fill(PRIMARY)
            .stroke(Stroke::NONE)
            .min_size(vec2(84.0, 28.0)),
    )
}

/// What a page is about. A long name is cut short, and shown whole under the cursor.
pub(super) fn title(ui: &mut Ui, icon: MaterialIcon, text: &str) {
    ui.horizontal_top(|ui| {
        let (_, rect) = ui.allocate_space(vec2(18.0, 18.0));
        paint_icon(ui, rect.center(), icon, 18.0, palette(ui).accent);
        let (font, colour) = (egui::FontId::proportional(15.0), ui.visuals().text_color());
        let mut job = egui::text::LayoutJob::simple(text.into(), font, colour, ui.available_width());
        job.wrap.max_rows = 3;
        ui.add(Label::new(ui.painter().layout_job(job)).selectable(true));
    });
    ui.add_space(4.0);
}

/// The heading of a group in a panel.
pub(super) fn section(ui: &mut Ui, title: &str) {
    ui.add_space(12.0);
    ui.label(
        RichText::new(title.to_uppercase()).size(11.0).extra_letter_spacing(0.8).color(palette(ui).weak),
    );
}

/// A name and its value, which can be selected and copied. An empty value is left out, and a long
/// one is cut short until the cursor rests on it.
pub(super) fn property(ui: &mut Ui, name: &str, value: impl AsRef<str>) {
    let value = value.as_ref().trim();
    if value.is_empty() {
        return;
    }
    named(ui, name, |ui| {
        let mut text =
            LayoutJob::simple(value.into(), egui::TextStyle::Body.resolve(ui.style()), palette(ui).text, 0.0);
        text.wrap.max_rows = 3;
        ui.add(Label::new(text).wrap().selectable(true));
    });
}

/// A name, and a value of any kind beside it.
pub(super) fn named(ui: &mut Ui, name: &str, value: impl FnOnce(&mut Ui)) {
    ui.with_layout(Layout::left_to_right(Align::TOP), |ui| {
        ui.allocate_ui_with_layout(vec2(NAME_WIDTH, 0.0), Layout::top_down(Align::LEFT), |ui| {
            ui.set_width(NAME_WIDTH);
            ui.weak(name);
        });
        value(ui);
    });
}
