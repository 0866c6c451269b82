//! The Mesh page.

use egui::{Align2, Sense, Ui, vec2};
use planish_tessellate::Options;

use super::trials::Trials;
use crate::maps::Ramp;
use crate::meshers::{Meshing, Trial};
use crate::report::{figure, round_number};
use crate::window::tools::{Context, Request};
use crate::window::widgets::{
    bar_chart, cancellable_bar, chips, count, counted, hint, list_row, named_button, paint_small, palette,
    primary_button, property, section, size_row, two_lines,
};

pub(super) fn show(ui: &mut Ui, meshes: &mut Trials, cx: &mut Context) {
    let Context { document, unit, .. } = *cx;
    let of_all = "Meshes all that is shown by each method. Select parts or faces to try only those.";
    hint(ui, if document.selection.is_empty() { of_all } else { "Meshes the selection by each method." });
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
        let triangles = counted(quality.triangles(), "triangle", "triangles");
        let error = unit.deviation(quality.error_mm);
        let facts = format!("{triangles} · off by {error} · {} s", figure(seconds.max(0.001), 2));
        two_lines(ui, rect, name, &facts);
        let quality_at = rect.right_top() + vec2(0.0, 12.0);
        paint_small(ui, quality_at, Align2::RIGHT_CENTER, &format!("quality {:.2}", quality.mean()));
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
            ui.colored_label(
                palette(ui).warning,
                format!("{} failed.", counted(trial.failed_faces, "face", "faces")),
            );
        }
    }
}

fn histogram(ui: &mut Ui, counts: &[usize]) {
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), 78.0), Sense::hover());
    let colours = Ramp::Viridis.colours(counts.len());
    let bars =
        Vec::from_iter(counts.iter().zip(&*colours).map(|(&triangles, &colour)| (triangles as f64, colour)));
    bar_chart(ui, rect.with_max_y(rect.bottom() - 18.0), &bars, ["0, sliver", "", "equilateral, 1"]);
    let width = rect.width() / counts.len() as f32;
    if let Some(index) =
        response.hover_pos().map(|at| (((at.x - rect.left()) / width) as usize).min(counts.len() - 1))
    {
        let [from, to] = [index, index + 1].map(|k| k as f32 / counts.len() as f32);
        response.on_hover_text_at_pointer(format!("{} from {from:.2} to {to:.2}", count(counts[index])));
    }
}
