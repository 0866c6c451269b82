//! Lines of lists and tables, cards, and charts.

use egui::{
    Align2, Color32, FontId, Pos2, Rect, Response, RichText, Role, ScrollArea, Sense, Stroke, StrokeKind, Ui,
    Vec2, WidgetInfo, pos2, vec2,
};
use egui_material_icons::MaterialIcon;

use super::format::count;
use super::labels::{paint_icon, paint_line, paint_small};
use super::theme::{from_bytes, palette};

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

/// Lists items a page at a time, as each wraps to its own height.
pub(crate) fn paged<T>(ui: &mut Ui, items: &[T], page: usize, mut show: impl FnMut(&mut Ui, &T)) {
    let id = ui.scope_id().with(("listed", items.len()));
    let listed = ui.data(|data| data.get_temp(id)).unwrap_or(page).min(items.len());
    items[..listed].iter().enumerate().for_each(|(index, item)| _ = ui.push_id(index, |ui| show(ui, item)));
    if listed < items.len() && ui.button(format!("List more of {}", count(items.len()))).clicked() {
        ui.data_mut(|data| data.insert_temp(id, listed + 4 * page));
    }
}

/// Paints the cells of a table's line, each aligned at its distance from the left.
pub(crate) fn cells<const N: usize>(
    ui: &Ui,
    rect: Rect,
    columns: [(f32, Align2); N],
    texts: [String; N],
    colour: Color32,
) {
    for ((x, align), text) in columns.into_iter().zip(texts) {
        ui.painter().text(rect.left_center() + vec2(x, 0.0), align, text, FontId::proportional(12.0), colour);
    }
}

/// A card to click, with a title and a line under it. Its picture goes at the point that is returned.
pub(crate) fn title_card(
    ui: &mut Ui,
    size: Vec2,
    [title, detail]: [&str; 2],
    title_size: f32,
) -> (Pos2, Response) {
    let (rect, response) = ui.allocate_exact_size(size, Sense::click());
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, title));
    let colours = palette(ui);
    let border = if response.hovered() || response.has_focus() { colours.accent } else { colours.border };
    ui.painter().rect(rect, 8.0, colours.raised, Stroke::new(1.0, border), StrokeKind::Inside);
    let line = |offset: f32| rect.with_min_x(rect.left() + 53.0).translate(vec2(0.0, offset));
    paint_line(ui, line(-8.0), RichText::new(title).size(title_size));
    paint_line(ui, line(9.0), RichText::new(detail).small().color(colours.weak));
    (rect.left_center() + vec2(27.0, 0.0), response.on_hover_cursor(egui::CursorIcon::PointingHand))
}

/// Bars that fill the width of `plot`, each with its amount and colour, and small words under them from left to right.
pub(crate) fn bar_chart(ui: &Ui, plot: Rect, bars: &[(f64, [u8; 3])], [left, middle, right]: [&str; 3]) {
    let tallest = bars.iter().map(|bar| bar.0).fold(0.0, f64::max);
    let x = |bar: usize| plot.left() + plot.width() * bar as f32 / bars.len() as f32;
    for (index, &(amount, colour)) in bars.iter().enumerate().filter(|(_, bar)| bar.0 > 0.0) {
        let top = plot.bottom() - (plot.height() * (amount / tallest) as f32).max(1.5);
        let bar = Rect::from_x_y_ranges(x(index) + 0.5..=x(index + 1) - 0.5, top..=plot.bottom());
        let rim = Stroke::new(0.5, Color32::from_black_alpha(50));
        ui.painter().rect(bar, 0.0, from_bytes(colour), rim, StrokeKind::Inside);
    }
    ui.painter().hline(plot.x_range(), plot.bottom() + 0.5, Stroke::new(1.0, palette(ui).border));
    for (align, text) in [(Align2::LEFT_TOP, left), (Align2::CENTER_TOP, middle), (Align2::RIGHT_TOP, right)]
    {
        paint_small(ui, pos2(align.pos_in_rect(&plot).x, plot.bottom() + 3.0), align, text);
    }
}

/// A list that scrolls once it is higher than this.
pub(crate) fn scrolled(name: impl std::hash::Hash + std::fmt::Debug, height: f32) -> ScrollArea {
    ScrollArea::vertical().id_salt(name).max_height(height).min_scrolled_height(height)
}
