//! What a tool's page says about its pattern: the verdict, the size, the strain and the export.

use egui::{Rect, RichText, Role, Sense, Stroke, Ui, WidgetInfo, vec2};
use planish_flatten::{MATERIALS, Measure};

use super::context::{Context, Request};
use crate::report::figure;
use crate::report::flatten_names::PATTERN_FORMATS;
use crate::window::view::{Colouring, PAPERS, Picture};
use crate::window::widgets::{
    Mood, bar_chart, chip, chips, count, counted, drop_down, headline, hint, list_row, number, paint_line,
    palette, percent, property, row, section,
};

const MEASURES: [(Measure, &str); 5] = [
    (Measure::Strain, "Strain"),
    (Measure::Stretch, "Stretch"),
    (Measure::Shrink, "Shrink"),
    (Measure::Area, "Area"),
    (Measure::Angle, "Angle"),
];
/// Less strain than this reads as 0%.
const NO_STRAIN: f64 = 5e-5;
/// The tolerance of rebuilt outlines at first: about the width of a laser's cut.
const REBUILD_MM: f64 = 0.1;

/// Whether the material will take the strain, and the choice of material.
pub(super) fn verdict(ui: &mut Ui, cx: &mut Context) {
    if let Some(picture) = &cx.view.pattern.picture {
        let strain = &picture.shown.strain;
        let [most, limit] = [strain.max(), picture.options.limit].map(percent);
        if strain.flipped > 0 {
            let triangles = counted(strain.flipped, "triangle lies", "triangles lie");
            headline(ui, Mood::Bad, "Cannot be cut", &format!("{triangles} face down"));
        } else if strain.max() < NO_STRAIN {
            headline(ui, Mood::Good, "Lies flat exactly", "No stretch and no shrink");
        } else if strain.max() <= picture.options.limit {
            headline(ui, Mood::Good, "Within the limit", &format!("Strain up to {most} of {limit}"));
        } else {
            let share = format!("{:.0}%", 100.0 * picture.over_limit);
            let area = if picture.over_limit < 0.005 { "under 1%" } else { &share };
            let detail = format!("Up to {most}; over on {area} of the area");
            headline(ui, Mood::Doubtful, "Over the limit", &detail);
        }
    }
    material(ui, cx);
}

/// The choice of material, and its limit of strain.
pub(super) fn material(ui: &mut Ui, cx: &mut Context) {
    let options = &mut cx.view.pattern.options;
    row(ui, "Material", |ui| {
        let chosen = MATERIALS.iter().find(|material| material.1 == options.limit);
        drop_down(ui, "Material list", chosen.map_or("Another", |material| material.0), |ui| {
            for (name, limit) in MATERIALS {
                ui.selectable_value(&mut options.limit, limit, format!("{name} ({})", percent(limit)));
            }
        });
    });
    row(ui, "Limit", |ui| number(ui, "Strain limit", &mut options.limit, (" %", 0.01), 0.0002));
    options.limit = options.limit.clamp(1e-4, 0.99);
}

pub(super) fn summary(ui: &mut Ui, cx: &Context) {
    let (Some(picture), unit) = (&cx.view.pattern.picture, cx.unit) else { return };
    let (shown, size) = (&picture.shown, picture.bounds[1] - picture.bounds[0]);
    section(ui, "Pattern");
    property(ui, "Pieces", count(shown.pattern.pieces.len()));
    let [width, height] = size.to_array().map(|mm| figure(mm / unit.millimetres(), 5));
    property(ui, "Size", format!("{width} × {height} {}", unit.symbol()));
    property(ui, "Flat area", unit.area(shown.flat_area));
    if shown.seam_length > 0.0 {
        property(ui, "Seams", unit.length(shown.seam_length));
    }
}

/// The maps, the histogram, the figures and the worst places.
pub(super) fn strain(ui: &mut Ui, cx: &mut Context) {
    let Some(picture) = &cx.view.pattern.picture else { return };
    let strain = &picture.shown.strain;
    section(ui, "Strain map");
    let options = &mut cx.view.pattern.options;
    let measures = MEASURES.map(|(measure, name)| (Colouring::Strain(measure), name));
    let of_method =
        picture.shown.maps.iter().enumerate().map(|(index, map)| (Colouring::Own(index), map.name));
    chips(ui, |ui| {
        for (colouring, name) in [(Colouring::Plain, "None")].into_iter().chain(measures).chain(of_method) {
            if chip(ui, name, options.colouring == colouring).clicked() {
                options.colouring = colouring;
            }
        }
    });
    if strain.max() < NO_STRAIN {
        return;
    }
    histogram(ui, picture);
    property(ui, "Longer by", format!("up to {}", percent(strain.max_stretch)));
    property(ui, "Shorter by", format!("up to {}", percent(strain.max_shrink)));
    property(ui, "On average", percent(strain.mean));
    property(ui, "Angles", format!("up to {:.1}°", strain.max_angle_rad.to_degrees()));

    section(ui, "Worst places");
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        for (index, place) in strain.worst.iter().enumerate() {
            let kind = if place.strain > 0.0 { "stretch" } else { "shrink" };
            let chosen = cx.view.pattern.pointed == Some(index);
            let text = format!("{} {kind} on piece {}", percent(place.strain.abs()), place.piece + 1);
            let (rect, response) = list_row(ui, 24.0, &text, chosen);
            paint_line(ui, rect, RichText::new(text));
            if response.on_hover_text(format!("At {}", cx.unit.coordinates(place.space).join("  "))).clicked()
            {
                cx.view.pattern.pointed = (!chosen).then_some(index);
            }
        }
    });
}

/// How much of the area has each value, with the limit marked.
fn histogram(ui: &mut Ui, picture: &Picture) {
    let Some(key) = &picture.map else { return };
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), 76.0), Sense::hover());
    response.widget_info(|| {
        WidgetInfo::labeled(Role::Image, true, format!("Histogram of {}", key.title.to_lowercase()))
    });
    let plot = Rect::from_min_max(rect.min + vec2(0.0, 4.0), rect.max - vec2(0.0, 18.0));
    let [low, high] = key.scale.range;
    let value = |share: f64| low + (high - low) * share;
    let colour = |bin: usize| key.colour(value((bin as f64 + 0.5) / key.histogram.len() as f64));
    let bars = Vec::from_iter(key.histogram.iter().enumerate().map(|(bin, &share)| (share, colour(bin))));
    let words = [0.0, 0.5, 1.0].map(|share| format!("{}{}", figure(value(share), 3), key.unit));
    bar_chart(ui, plot, &bars, words.each_ref().map(String::as_str));
    if matches!(
        picture.options.colouring,
        Colouring::Strain(Measure::Strain | Measure::Stretch | Measure::Shrink)
    ) {
        let shares = [-100.0, 100.0].map(|factor| key.scale.share(factor * picture.options.limit) as f32);
        for share in shares.into_iter().filter(|share| (0.0..=1.0).contains(share)) {
            let ends = [0.0, 1.0].map(|down| plot.lerp_inside(vec2(share, down)));
            let stroke = Stroke::new(1.2, palette(ui).warning);
            ui.painter().extend(egui::Shape::dashed_line(&ends, stroke, 3.0, 3.0));
        }
    }
}

pub(super) fn export(ui: &mut Ui, cx: &mut Context) {
    let Some(picture) = &cx.view.pattern.picture else { return };
    section(ui, "Export");
    let unit = cx.unit.field();
    let drawing = &mut cx.view.pattern.options.drawing;
    let before = drawing.clone();
    for (name, value) in [("Allowance", &mut drawing.allowance_mm), ("Glue tabs", &mut drawing.tabs_mm)] {
        row(ui, name, |ui| number(ui, &format!("{name} width"), value, unit, 0.1));
        *value = value.clamp(0.0, 1000.0);
    }
    // Each takes the place that the other would need.
    if drawing.allowance_mm > before.allowance_mm {
        drawing.tabs_mm = 0.0;
    } else if drawing.tabs_mm > before.tabs_mm {
        drawing.allowance_mm = 0.0;
    }
    ui.horizontal(|ui| {
        let mut rebuilds = drawing.rebuild_mm > 0.0;
        let about = "Rebuilds curved outlines as splines through few points, within this distance";
        if ui.checkbox(&mut rebuilds, "Splines").on_hover_text(about).changed() {
            drawing.rebuild_mm = if rebuilds { REBUILD_MM } else { 0.0 };
        }
        if rebuilds {
            ui.weak("within");
            number(ui, "Tolerance of splines", &mut drawing.rebuild_mm, unit, 0.002);
            drawing.rebuild_mm = drawing.rebuild_mm.clamp(1e-4, 1000.0);
        }
    });
    if picture.options.drawing.rebuild_mm > 0.0 {
        hint(ui, &format!("The cuts have {}.", counted(picture.cut_points, "point", "points")));
    }
    ui.horizontal_wrapped(|ui| {
        ui.checkbox(&mut drawing.matching_marks, "Matching marks");
        ui.checkbox(&mut drawing.labels, "Labels");
    });
    row(ui, "PDF pages", |ui| {
        let name = PAPERS.iter().find(|paper| paper.0 == drawing.paper).map_or("", |paper| paper.1);
        drop_down(ui, "Paper size", name, |ui| {
            for (paper, name) in PAPERS {
                ui.selectable_value(&mut drawing.paper, paper, name);
            }
        });
    });
    chips(ui, |ui| {
        for (format, extension, name) in PATTERN_FORMATS {
            cx.button(ui, &format!("{}…", extension.to_uppercase()), name, Request::ExportPattern(format));
        }
    });
}
