//! Actions as lines of menus and buttons.

use egui::{Button, FontId, Sense, Ui, vec2};
use egui_material_icons::icons;

use crate::window::action::Action;
use crate::window::state::State;
use crate::window::tools::{Group, Offer};
use crate::window::widgets::{menu_button, paint_icon, palette};

/// The width of a button of the tool bar, without its caption.
pub(crate) const TOOL_WIDTH: f32 = 28.0;

/// One of the window's own actions, as a tool would offer it.
pub(super) fn offer_of(state: &State, action: Action) -> Offer<Action> {
    let keys = action.shortcut().into_iter().copied().collect();
    Offer {
        icon: action.icon(),
        keys,
        enabled: state.allows(&action),
        on: state.is_on(&action),
        ..Offer::new(Group::Unlisted, action.label(), action)
    }
}

pub(super) fn menu_item(ui: &mut Ui, state: &State, action: Action, actions: &mut Vec<Action>) {
    let subject = if let Action::Edit(edit) = &action { state.editor.subject_of(edit) } else { None };
    menu_line(ui, &offer_of(state, action), subject, actions);
}

/// The tools' lines of one group.
pub(super) fn offered_items(ui: &mut Ui, state: &State, group: Group, actions: &mut Vec<Action>) {
    ui.spacing_mut().item_spacing.y = 1.0;
    for offer in state.offers.iter().filter(|offer| offer.group == group) {
        menu_line(ui, offer, None, actions);
    }
}

/// A line of a menu, with its tick or icon and its key.
pub(super) fn menu_line(
    ui: &mut Ui,
    offer: &Offer<Action>,
    subject: Option<&str>,
    actions: &mut Vec<Action>,
) {
    let icon = offer.on.map_or(offer.icon, |on| on.then_some(icons::ICON_CHECK));
    let key = offer.keys.first().map(|key| ui.ctx().format_shortcut(key)).unwrap_or_default();
    let label =
        subject.map_or(offer.label.into(), |subject| format!("{}: {}", offer.label, subject.to_lowercase()));
    let enabled = offer.enabled;
    let response = ui.add_enabled(enabled, menu_button(&label).shortcut_text(key));
    if let Some(icon) = icon {
        let colour = palette(ui).weak.gamma_multiply(if enabled { 1.0 } else { 0.5 });
        paint_icon(ui, response.rect.left_center() + vec2(14.0, 0.0), icon, 16.0, colour);
    }
    if response.accessible_name(offer.label).clicked() {
        actions.push(offer.action.clone());
    }
}

/// An offer as a button of the tool bar, with a caption if there is one.
pub(super) fn tool_button(
    ui: &mut Ui,
    offer: &Offer<Action>,
    caption: Option<&str>,
    actions: &mut Vec<Action>,
) {
    let colours = palette(ui);
    let Offer { on, enabled, label, .. } = *offer;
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
        ..egui::WidgetInfo::labeled(egui::Role::Button, enabled, label)
    });
    if on == Some(true) || (enabled && (response.hovered() || response.has_focus())) {
        ui.painter().rect_filled(
            rect,
            5.0,
            if on == Some(true) { colours.accent_fill } else { colours.hover },
        );
    }
    if let Some(icon) = offer.icon {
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
    let tip = match offer.keys.first() {
        Some(key) => format!("{label} ({})", ui.ctx().format_shortcut(key)),
        None => label.into(),
    };
    if response.on_hover_text(tip).clicked() {
        actions.push(offer.action.clone());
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
