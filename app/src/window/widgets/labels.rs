//! Icons, headings and lists of properties.

use egui::text::LayoutJob;
use egui::{
    Align, Align2, Color32, FontId, Label, Layout, Pos2, Rect, RichText, TextStyle, TextWrapMode, Ui,
    WidgetText, vec2,
};
use egui_material_icons::MaterialIcon;

use super::theme::palette;

/// The width of the names in a list of properties.
const NAME_WIDTH: f32 = 84.0;

pub(crate) fn paint_icon(ui: &Ui, centre: Pos2, icon: MaterialIcon, size: f32, colour: Color32) {
    let font = FontId::new(size, icon.font_family());
    ui.painter().text(centre, Align2::CENTER_CENTER, icon.codepoint, font, colour);
}

/// Paints a few small, faint words.
pub(crate) fn paint_small(ui: &Ui, at: Pos2, align: Align2, text: &str) {
    ui.painter().text(at, align, text, FontId::proportional(11.5), palette(ui).weak);
}

/// Paints one line in the middle of a rectangle's height, cut short if need be. Says whether it was.
pub(crate) fn paint_line(ui: &Ui, rect: Rect, text: RichText) -> bool {
    let width = rect.width().max(0.0);
    let galley = WidgetText::from(text).into_galley(ui, Some(TextWrapMode::Truncate), width, TextStyle::Body);
    let elided = galley.elided;
    ui.painter().galley(rect.left_center() - vec2(0.0, galley.size().y / 2.0), galley, palette(ui).text);
    elided
}

/// What a page is about. A long name is cut short, and shown whole under the cursor.
pub(crate) fn title(ui: &mut Ui, icon: MaterialIcon, text: &str) {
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
pub(crate) fn section(ui: &mut Ui, title: &str) {
    ui.add_space(12.0);
    ui.label(
        RichText::new(title.to_uppercase()).size(11.0).extra_letter_spacing(0.8).color(palette(ui).weak),
    );
}

/// A name and its value, which can be selected and copied. An empty value is left out, and a long
/// one is cut short until the cursor rests on it.
pub(crate) fn property(ui: &mut Ui, name: &str, value: impl AsRef<str>) {
    let value = value.as_ref().trim();
    if value.is_empty() {
        return;
    }
    named(ui, name, |ui| {
        let mut text =
            LayoutJob::simple(value.into(), TextStyle::Body.resolve(ui.style()), palette(ui).text, 0.0);
        text.wrap.max_rows = 3;
        ui.add(Label::new(text).wrap().selectable(true));
    });
}

/// A name, and a value of any kind beside it.
pub(crate) fn named(ui: &mut Ui, name: &str, value: impl FnOnce(&mut Ui)) {
    ui.with_layout(Layout::left_to_right(Align::TOP), |ui| {
        ui.allocate_ui_with_layout(vec2(NAME_WIDTH, 0.0), Layout::top_down(Align::LEFT), |ui| {
            ui.set_width(NAME_WIDTH);
            ui.weak(name);
        });
        value(ui);
    });
}
