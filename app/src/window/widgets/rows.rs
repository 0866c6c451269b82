//! The lines of the lists of measurements and notes.

use egui::{Rect, Response, RichText, Role, Sense, Ui, WidgetInfo, pos2, vec2};
use egui_material_icons::MaterialIcon;

use super::labels::{paint_icon, paint_line};
use super::theme::palette;

/// A line that can be chosen, with its background painted. Returns where its contents go.
pub(crate) fn list_row(ui: &mut Ui, height: f32, label: &str, chosen: bool) -> (Rect, Response) {
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), height), Sense::click());
    response.widget_info(|| WidgetInfo::selected(Role::ListItem, true, chosen, label));
    if chosen || response.hovered() || response.has_focus() {
        let fill = if chosen { palette(ui).accent_fill } else { palette(ui).hover };
        ui.painter().rect_filled(rect.expand2(vec2(6.0, 0.0)), 5.0, fill);
    }
    (rect, response)
}

/// A line with smaller words under it. Says whether either was cut short.
pub(crate) fn two_lines(ui: &Ui, rect: Rect, main: &str, detail: &str) -> bool {
    if !ui.is_rect_visible(rect) {
        return false;
    }
    let (upper, lower) = rect.shrink2(vec2(0.0, 3.0)).split_top_bottom_at_fraction(0.55);
    paint_line(ui, upper, RichText::new(main))
        | paint_line(ui, lower, RichText::new(detail).size(11.5).color(palette(ui).weak))
}

/// An icon to click, in the `slot`th place from the right of a row.
pub(crate) fn row_button(ui: &Ui, row: Rect, slot: u8, icon: MaterialIcon, label: &str) -> Response {
    let centre = pos2(row.right() - 11.0 - 25.0 * f32::from(slot), row.center().y);
    let rect = Rect::from_center_size(centre, vec2(24.0, 24.0));
    let response = ui.interact(rect, ui.scope_id().with(label), Sense::click());
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, label));
    if response.hovered() || response.has_focus() {
        ui.painter().rect_filled(rect, 5.0, palette(ui).hover);
    }
    paint_icon(ui, centre, icon, 16.0, palette(ui).weak);
    response.on_hover_text(label)
}
