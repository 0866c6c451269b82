//! The strip at the right-hand edge from which a tool's page is chosen.

use egui::{Align2, Color32, FontId, Rect, Role, Sense, Ui, WidgetInfo, vec2};
use egui_material_icons::MaterialIcon;

use super::action::Action;
use super::state::State;
use crate::window::tools::Tab;
use crate::window::widgets::{PRIMARY, count, paint_icon, palette};

pub(super) const WIDTH: f32 = 64.0;
const TAB_HEIGHT: f32 = 48.0;
const GAP: f32 = 9.0;

pub(super) fn rail(ui: &mut Ui, state: &State, actions: &mut Vec<Action>) {
    let Some(document) = &state.workspace.document else { return };
    let groups = &state.tools.groups;
    let tabs = state.tools.iter().count();
    let height = ((ui.available_height() - GAP * groups.len() as f32) / tabs as f32).floor().min(TAB_HEIGHT);
    ui.spacing_mut().item_spacing.y = 0.0;
    ui.add_space(4.0);
    for (index, group) in groups.iter().enumerate() {
        if index > 0 {
            ui.add(egui::Separator::default().spacing(GAP).shrink(12.0));
        }
        for tool in group {
            let Tab { name, icon, about } = tool.tab();
            let chosen = state.tools.active == name;
            let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), height), Sense::click());
            response.widget_info(|| WidgetInfo::selected(Role::Tab, true, chosen, name));
            paint_tab(ui, rect, icon, name, chosen, response.hovered() || response.has_focus());
            paint_badge(ui, rect, tool.badge(document));
            actions.extend(response.on_hover_text(about).clicked().then_some(Action::Enter(name)));
        }
    }
}

fn paint_tab(ui: &Ui, rect: Rect, icon: MaterialIcon, caption: &str, chosen: bool, lit: bool) {
    let colours = palette(ui);
    let (fill, colour) = match (chosen, lit) {
        (true, _) => (colours.accent_fill, colours.accent),
        (false, true) => (colours.hover, colours.text),
        (false, false) => (Color32::TRANSPARENT, colours.weak),
    };
    ui.painter().rect_filled(rect.shrink2(vec2(3.0, 1.0)), 6.0, fill);
    paint_icon(ui, rect.center() - vec2(0.0, 7.0), icon, 19.0, colour);
    let font = FontId::proportional(11.5);
    ui.painter().text(rect.center() + vec2(0.0, 11.0), Align2::CENTER_CENTER, caption, font, colour);
}

fn paint_badge(ui: &Ui, tab: Rect, number: usize) {
    if number > 0 {
        let text = if number > 99 { "99+".into() } else { count(number) };
        let galley = ui.painter().layout_no_wrap(text, FontId::proportional(10.0), Color32::WHITE);
        let size = vec2((galley.size().x + 6.0).max(14.0), 14.0);
        let rect = Align2::LEFT_CENTER.anchor_size(tab.center() + vec2(6.0, -12.0), size);
        ui.painter().rect_filled(rect, 7.0, PRIMARY);
        ui.painter().galley(rect.center() - galley.size() / 2.0, galley, Color32::WHITE);
    }
}
