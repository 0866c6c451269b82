//! The Mesh page.

use egui::{Align2, FontId, Rect, RichText, Sense, Ui, pos2, vec2};
use planish_tessellate::Options;

use super::trials::Trials;
use crate::maps::Ramp;
use crate::meshers::{Meshing, Trial};
use crate::report::{figure, round_number};
use crate::window::tools::{Context, Request};
use crate::window::widgets::{
    cancellable_bar, chips, count, counted, hint, list_row, named_button, palette, primary_button, property,
    section, size_row, two_lines,
};

pub(super) fn show(ui: &mut Ui, meshes: &mut Trials, cx: &mut Context) {
    let Context { document, unit, .. } = *cx;
    hint(
        ui,
        if document.selection.is_empty() {
            "Meshes all that is shown by each method. Select parts or faces to try only those."
        } else {
            "Meshes the selection by each method."
        },
    );
    let model = &document.model;
    let first = || {
        [5.0 * Options::for_model(model).tolerance_mm, round_number(Options::default_edge_mm(model), false)]
    };
    let sizes = meshes.sizes.get_or_insert_with(first);
    for (value, (name, about)) in
        sizes.iter_mut().zip([("Tolerance", "off the surface"), ("Edge", "for even meshes")])
    {
        size_row(ui, name, value, about, unit, 30.0);
    }
    let sizes @ [tolerance_mm, edge_mm] = *sizes;
    match meshes.job.as_ref().map(|job| job.progress().state()) {
        Some((stage, share)) => {
            if ui.horizontal(|ui| cancellable_bar(ui, share)).inner {
                meshes.job = None;
            }
            hint(ui, stage);
        }
        None => chips(ui, |ui| {
            if primary_button(ui, "Compare the methods").clicked() {
                meshes.compare(sizes, cx);
            }
            if named_button(ui, "Export…", "Export…", true) {
                let mesher = meshes.shown.unwrap_or_default();
                cx.send(Request::ExportMesh(Meshing { mesher, tolerance_mm, edge_mm }));
            }
        }),
    }
    if meshes.results.is_empty() {
        return;
    }
    section(ui, "Methods");
    for (Trial { mesher, quality, seconds, .. }, _) in &meshes.results {
        let (name, chosen) = (mesher.words().0, meshes.shown == Some(*mesher));
        let (rect, response) = list_row(ui, 40.0, name, chosen);
        let facts = format!(
            "{} · off by {} · {} s",
            counted(quality.triangles(), "triangle", "triangles"),
            unit.deviation(quality.error_mm),
            figure(seconds.max(0.001), 2)
        );
        two_lines(ui, rect, name, &facts);
        let (at, text) = (rect.right_top() + vec2(0.0, 12.0), format!("quality {:.2}", quality.mean()));
        ui.painter().text(at, Align2::RIGHT_CENTER, text, FontId::proportional(11.5), palette(ui).weak);
        if response.clicked() {
            meshes.shown = (!chosen).then_some(*mesher);
        }
    }
    if let Some((trial, _)) = meshes.shown_result() {
        hint(ui, trial.mesher.words().1);
        section(ui, "Triangle quality");
        histogram(ui, &trial.quality.histogram);
        property(ui, "Mean", format!("{:.2}", trial.quality.mean()));
        property(ui, "Mean edge", unit.deviation(trial.quality.mean_edge_mm()));
        if trial.failed_faces > 0 {
            ui.label(
                RichText::new(format!("{} failed.", counted(trial.failed_faces, "face", "faces")))
                    .color(palette(ui).warning),
            );
        }
    }
}

fn histogram(ui: &mut Ui, counts: &[usize]) {
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), 78.0), Sense::hover());
    let (most, width, floor) = (
        counts.iter().fold(1, |a, b| a.max(*b)) as f32,
        rect.width() / counts.len() as f32,
        rect.bottom() - 16.0,
    );
    for (index, (&triangles, [red, green, blue])) in
        counts.iter().zip(Ramp::Viridis.colours(counts.len()).iter().copied()).enumerate()
    {
        let (left, height) = (
            rect.left() + width * index as f32,
            if triangles > 0 { (60.0 * triangles as f32 / most).max(1.5) } else { 0.0 },
        );
        ui.painter().rect_filled(
            Rect::from_min_max(pos2(left, floor - height), pos2(left + width - 1.5, floor)),
            1.0,
            egui::Color32::from_rgb(red, green, blue),
        );
    }
    ui.painter().hline(rect.x_range(), floor, (1.0, palette(ui).border));
    for (at, align, text) in [
        (rect.left_bottom(), Align2::LEFT_BOTTOM, "0, sliver"),
        (rect.right_bottom(), Align2::RIGHT_BOTTOM, "equilateral, 1"),
    ] {
        ui.painter().text(at, align, text, FontId::proportional(11.5), palette(ui).weak);
    }
    if let Some(index) =
        response.hover_pos().map(|at| (((at.x - rect.left()) / width) as usize).min(counts.len() - 1))
    {
        let [from, to] = [index, index + 1].map(|k| k as f32 / counts.len() as f32);
        response.on_hover_text_at_pointer(format!("{} from {from:.2} to {to:.2}", count(counts[index])));
    }
}
