//! The Mesh page: the meshing methods side by side, on the selection.

use egui::{Align2, FontId, Rect, RichText, Sense, Ui, pos2, vec2};
use planish_tessellate::Options;

use super::menus::command;
use crate::maps::Ramp;
use crate::meshers::{Meshing, Trial};
use crate::report::{figure, round_number};
use crate::window::action::Action;
use crate::window::document::Document;
use crate::window::shaping::ShapeAction;
use crate::window::state::State;
use crate::window::widgets::{
    chips, count, counted, form, hint, list_row, number, palette, primary_button, property, row, section,
    share_bar, two_lines,
};

#[derive(Clone)]
struct Sizes {
    tolerance_mm: f64,
    edge_mm: f64,
}

pub(super) fn page(ui: &mut Ui, state: &State, document: &Document, actions: &mut Vec<Action>) {
    let (meshes, unit) = (&state.shaping.meshes, state.settings.unit);
    hint(
        ui,
        if document.selection.is_empty() {
            "Meshes all that is shown by each method. Select parts or faces to try only those."
        } else {
            "Meshes the selection by each method."
        },
    );
    let first = || Sizes {
        tolerance_mm: 5.0 * Options::for_model(&document.model).tolerance_mm,
        edge_mm: round_number(Options::default_edge_mm(&document.model), false),
    };
    form(
        ui,
        std::sync::Arc::as_ptr(&document.files[0].origin).addr() as u64,
        first,
        |ui, Sizes { tolerance_mm, edge_mm }| {
            for (name, value, about) in [
                ("Tolerance", &mut *tolerance_mm, "off the surface"),
                ("Edge", &mut *edge_mm, "for even meshes"),
            ] {
                row(ui, name, |ui| {
                    number(ui, name, value, unit.field(), *value / 30.0);
                    hint(ui, about);
                });
                *value = value.max(1e-6);
            }
            let compare = ShapeAction::CompareMeshers(*tolerance_mm, *edge_mm);
            match meshes.progress() {
                Some((stage, share)) => {
                    ui.horizontal(|ui| {
                        share_bar(ui, share, ui.available_width() - 76.0);
                        command(ui, state, "Cancel", ShapeAction::Cancel.into(), actions);
                    });
                    hint(ui, stage);
                }
                None => chips(ui, |ui| {
                    actions.extend(primary_button(ui, compare.label()).clicked().then_some(compare.into()));
                    let mesher = meshes.shown.unwrap_or_default();
                    let meshing = Meshing { mesher, tolerance_mm: *tolerance_mm, edge_mm: *edge_mm };
                    command(ui, state, "Export…", ShapeAction::Export(meshing).into(), actions);
                }),
            }
        },
    );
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
        actions.extend(
            response.clicked().then_some(ShapeAction::ShowMesher((!chosen).then_some(*mesher)).into()),
        );
    }
    if let Some((trial, _)) = meshes.results.iter().find(|own| Some(own.0.mesher) == meshes.shown) {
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
    for (index, (&own, [red, green, blue])) in
        counts.iter().zip(Ramp::Viridis.colours(counts.len()).iter().copied()).enumerate()
    {
        let (left, height) = (
            rect.left() + width * index as f32,
            if own > 0 { (60.0 * own as f32 / most).max(1.5) } else { 0.0 },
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
