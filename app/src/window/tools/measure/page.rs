//! The Measure page: what is picked, what it measures, and the measurements that are kept.

use egui::{Align2, Button, FontId, Label, RichText, Ui, vec2};
use egui_material_icons::icons;
use planish_inspect::Measurement;

use super::measuring::{Kept, Measuring};
use crate::window::document::Document;
use crate::window::tools::Context;
use crate::window::view::{Aim, Snapping};
use crate::window::widgets::{
    AXES, Unit, caution, chip, chips, complaint, list_row, paint_line, palette, primary_button, property,
    row_button, section, two_lines,
};

pub(super) const MODES: [(Snapping, &str, &str); 3] = [
    (
        Snapping::Features,
        "Features",
        "Click a face, an edge or a vertex. To take a circle's centre, pass over the circle first.",
    ),
    (
        Snapping::Points,
        "Points",
        "Click any point. The cursor snaps to vertices, midpoints, centres and edges.",
    ),
    (Snapping::Bodies, "Bodies", "Click a body."),
];

pub(super) fn show(ui: &mut Ui, measuring: &mut Measuring, cx: &mut Context) {
    let Context { document, unit, .. } = *cx;
    chips(ui, |ui| {
        for (mode, name, tip) in MODES {
            if chip(ui, name, measuring.mode == mode).on_hover_text(tip).clicked() {
                measuring.mode = mode;
            }
        }
    });
    ui.add_space(4.0);
    ui.spacing_mut().interact_size.y = 16.0;
    for (index, aim) in measuring.aims.iter().enumerate() {
        ui.horizontal(|ui| {
            ui.label(RichText::new((index + 1).to_string()).color(palette(ui).accent));
            ui.add(Label::new(aim.describe(document)).truncate());
        });
    }
    match (&measuring.result, measuring.aims.len()) {
        (_, 0) => MODES.iter().filter(|mode| mode.0 == measuring.mode).for_each(|mode| drop(ui.weak(mode.2))),
        (None, _) => drop(ui.weak("Measuring…")),
        (Some(Err(cause)), _) => complaint(ui, cause),
        (Some(Ok(measurement)), _) => result(ui, measuring, measurement, cx),
    }
    kept(ui, &mut measuring.kept, document, unit);
}

fn result(ui: &mut Ui, measuring: &Measuring, measurement: &Measurement, cx: &mut Context) {
    let unit = cx.unit;
    let mut copied = Vec::new();
    ui.add_space(4.0);
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = 1.0;
        for (index, reading) in measurement.readings.iter().enumerate() {
            let (name, value) = (reading.quantity.name(), unit.reading(reading));
            let (rect, response) = list_row(ui, 28.0, &format!("{name} {value}"), index == measuring.lead);
            let (painter, colours) = (ui.painter(), palette(ui));
            let font = FontId::proportional(15.0);
            let taken = painter.text(rect.right_center(), Align2::RIGHT_CENTER, &value, font, colours.text);
            let room = rect.with_max_x(taken.left() - 6.0);
            paint_line(ui, room, RichText::new(name).color(colours.weak));
            if response.clicked() {
                cx.later(move |measuring: &mut Measuring, _| measuring.lead = index);
            }
            copied.push(format!("{name}\t{value}"));
        }
    });
    let current = measuring.current();
    if let Some(parts) = current.as_ref().and_then(|current| current.reading.components()) {
        for (axis, name) in ["ΔX", "ΔY", "ΔZ"].into_iter().enumerate() {
            let value = unit.precise_length(parts[axis]);
            let (rect, response) =
                ui.allocate_exact_size(vec2(ui.available_width(), 16.0), egui::Sense::hover());
            response.widget_info(|| {
                egui::WidgetInfo::labeled(egui::Role::Label, true, format!("{name} {value}"))
            });
            let (painter, font) = (ui.painter(), FontId::proportional(13.5));
            painter.circle_filled(rect.left_center() + vec2(4.0, 0.0), 3.5, AXES[axis]);
            let after_dot = rect.left_center() + vec2(14.0, 0.0);
            painter.text(after_dot, Align2::LEFT_CENTER, name, font.clone(), palette(ui).weak);
            painter.text(rect.right_center(), Align2::RIGHT_CENTER, &value, font, palette(ui).text);
            copied.push(format!("{name}\t{value}"));
        }
    }
    if let Some(position) = measurement.position {
        let name = if measurement.readings.is_empty() { "Position" } else { "Centre" };
        property(ui, name, unit.coordinates(position).join("\n"));
        copied.push(format!("{name}\t{}", unit.coordinates(position).join("\t")));
    }
    if measurement.approximate {
        let text = "The least distance is approximate: triangles had to stand in for a face.";
        caution(ui, text);
    }
    ui.add_space(4.0);
    ui.horizontal_wrapped(|ui| {
        if current.is_some()
            && primary_button(ui, "Keep").on_hover_text("Keep it in the view and the list (K)").clicked()
        {
            cx.later(Measuring::keep);
        }
        if ui.add(Button::new("Copy").min_size(vec2(0.0, 28.0))).clicked() {
            ui.ctx().copy_text(copied.join("\n"));
        }
        if ui.add(Button::new("Clear").min_size(vec2(0.0, 28.0))).clicked() {
            cx.later(Measuring::start_anew);
        }
    });
    let next = match measuring.aims.len() {
        1 => "Click a second thing for a distance or an angle.",
        2 if measuring.aims.iter().all(Aim::is_point) => {
            "Shift+click a third point for an angle and a radius."
        }
        _ => "Click something else to start anew.",
    };
    ui.label(RichText::new(next).small().weak());
}

fn kept(ui: &mut Ui, all: &mut Vec<Kept>, document: &Document, unit: Unit) {
    if all.is_empty() {
        return;
    }
    section(ui, "Kept");
    let mut deleted = None;
    for (index, kept) in all.iter().enumerate() {
        let (title, number) = (format!("{} {}", kept.reading.quantity.name(), kept.value(unit)), index + 1);
        let things: Vec<String> = kept.aims.iter().map(|aim| aim.describe(document)).collect();
        let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), 38.0), egui::Sense::hover());
        response.widget_info(|| {
            egui::WidgetInfo::labeled(egui::Role::ListItem, true, format!("{number}. {title}"))
        });
        if two_lines(ui, rect.with_max_x(rect.right() - 52.0), &title, &things.join(" – ")) {
            response.on_hover_text(format!("{title}\n{}", things.join("\n")));
        }
        if row_button(ui, rect, 1, icons::ICON_CONTENT_COPY, &format!("Copy measurement {number}")).clicked()
        {
            ui.ctx().copy_text(kept.line(document, unit));
        }
        if row_button(ui, rect, 0, icons::ICON_DELETE, &format!("Delete measurement {number}")).clicked() {
            deleted = Some(index);
        }
    }
    if let Some(index) = deleted {
        all.remove(index);
    }
    ui.horizontal_wrapped(|ui| {
        if ui.button("Copy all").clicked() {
            ui.ctx().copy_text(all.iter().map(|kept| kept.line(document, unit) + "\n").collect());
        }
        if ui.button("Delete all").clicked() {
            all.clear();
        }
    });
}
