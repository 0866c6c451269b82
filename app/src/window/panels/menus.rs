//! Actions as lines of menus and buttons.

use egui::{Button, FontId, Sense, Ui, vec2};
use egui_material_icons::icons;

use crate::window::action::Action;
use crate::window::state::State;
use crate::window::widgets::{menu_button, paint_icon, palette};

/// The width of a button of the tool bar, without its caption.
pub(crate) const TOOL_WIDTH: f32 = 28.0;

/// An action as a line of a menu, with its tick or icon and its key.
pub(crate) fn menu_item(ui: &mut Ui, state: &State, action: Action, actions: &mut Vec<Action>) {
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

/// An action as a button of the tool bar, with a caption if there is one.
pub(crate) fn tool(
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

/// A button for an action, with a shorter caption than the action's name.
pub(crate) fn command(ui: &mut Ui, state: &State, caption: &str, action: Action, actions: &mut Vec<Action>) {
    let response =
        ui.add_enabled(state.allows(&action), Button::new(caption)).accessible_name(action.label());
    if response.on_hover_text(action.label()).on_disabled_hover_text(action.label()).clicked() {
        actions.push(action);
    }
}
