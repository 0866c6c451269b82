//! The strip at the right-hand edge from which a tool's page is chosen.

use egui::{Align2, Color32, FontId, Rect, Role, Sense, Ui, WidgetInfo, vec2};
use egui_material_icons::{MaterialIcon, icons};

use crate::window::action::Action;
use crate::window::state::State;
use crate::window::widgets::{PRIMARY, count, paint_icon, palette};

pub(in crate::window) const WIDTH: f32 = 64.0;
const TAB_HEIGHT: f32 = 48.0;
const GAP: f32 = 9.0;

/// Looking, judging, laying flat and changing. Each tab with its icon, and what it is for.
const GROUPS: [&[(&'static str, MaterialIcon, &str)]; 4] = [
    &[
        ("Inspect", icons::ICON_INFO, "Size, area and volume of the selection"),
        ("Measure", icons::ICON_STRAIGHTEN, "Distances, angles and radii"),
        ("Section", icons::ICON_CONTENT_CUT, "Cut the model open, or take it apart"),
        ("Curvature", icons::ICON_GRADIENT, "Curvature, draft and zebra stripes"),
        ("PMI", icons::ICON_SELL, "The file's dimensions, tolerances and notes"),
    ],
    &[
        ("Check", icons::ICON_FACT_CHECK, "Find defects, compare with a source, and repair"),
        ("Problems", icons::ICON_WARNING, "What was lost or assumed in opening the file"),
    ],
    &[
        ("Flatten", icons::ICON_MAP, "Flat patterns of surfaces and sheet metal"),
        ("Develop", icons::ICON_VRPANO, "Make a shape from pieces that bend without stretching"),
    ],
    &[
        ("Edit", icons::ICON_EDIT, "Change parts, colours and faces, and fit points"),
        ("Mesh", icons::ICON_DETAILS, "Compare ways of meshing, and export triangles"),
    ],
];

pub(in crate::window) fn rail(ui: &mut Ui, state: &State, actions: &mut Vec<Action>) {
    let Some(document) = &state.document else { return };
    let tabs: usize = GROUPS.iter().map(|group| group.len()).sum();
    let height = ((ui.available_height() - GAP * GROUPS.len() as f32) / tabs as f32).floor().min(TAB_HEIGHT);
    ui.spacing_mut().item_spacing.y = 0.0;
    ui.add_space(4.0);
    for (index, group) in GROUPS.into_iter().enumerate() {
        if index > 0 {
            ui.add(egui::Separator::default().spacing(GAP).shrink(12.0));
        }
        for &(tab, icon, about) in group {
            let (action, chosen) = (Action::ShowTab(tab), state.tab == tab);
            let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), height), Sense::click());
            response.widget_info(|| WidgetInfo::selected(Role::Tab, true, chosen, action.label()));
            paint_tab(ui, rect, icon, action.label(), chosen, response.hovered() || response.has_focus());
            paint_badge(ui, rect, state.tools.named(tab).map_or(0, |tool| tool.badge(document)));
            actions.extend(response.on_hover_text(about).clicked().then_some(action));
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
