//! The Curvature page: maps, the probe and combs.

use clap::ValueEnum;
use egui::{ProgressBar, Ui};
use glam::DVec3;

use super::state::Curvatures;
use crate::maps::{Length, Map, MapOptions, Ramp, direction_name};
use crate::window::document::Document;
use crate::window::tools::Context;
use crate::window::view::{Reference, View};
use crate::window::widgets::{
    cautions, chip, chips, complaint, counted, drop_down, hint, named_button, number, row, section, slider,
};

const MAPS: [(Map, &str, &str); 8] = [
    (
        Map::Gaussian,
        "Gaussian",
        "Zero where the surface unrolls flat, positive on domes and bowls, negative on saddles.",
    ),
    (Map::Mean, "Mean", "Positive where the surface bulges out, negative where it is hollow."),
    (Map::Largest, "Largest", "The most that the surface bulges out, in any direction."),
    (
        Map::Smallest,
        "Smallest",
        "The least that it bulges out; negative where it is hollow in some direction.",
    ),
    (Map::Radius, "Least radius", "The radius of the tightest bend, inside or out."),
    (
        Map::Draft,
        "Draft",
        "How far each face leans out of a mould. Faces in the shadow of others are not found.",
    ),
    (Map::Zebra, "Zebra", "Stripes break at a kink, and turn a corner where the curvature jumps."),
    (Map::Levels, "Detail", "How finely each face is meshed for this view. Zoom in to see it change."),
];

pub(super) fn show(ui: &mut Ui, tool: &mut Curvatures, cx: &Context) {
    let mapping = &cx.view.mapping;
    ui.add_space(-10.0);
    section(ui, "Map");
    chips(ui, |ui| {
        let offered = MAPS.iter().map(|(map, name, _)| (Some(*map), *name));
        for (map, name) in [(None, "None")].into_iter().chain(offered) {
            if chip(ui, name, tool.map == map).clicked() {
                tool.show(map);
            }
        }
    });
    let about = MAPS.iter().find(|(map, ..)| tool.map == Some(*map));
    hint(ui, about.map_or("Choose a map to colour the model by its shape.", |(.., about)| about));
    if let Some(failure) = &mapping.failure {
        complaint(ui, failure);
    }
    match tool.map {
        Some(Map::Draft) => draft(ui, &mut tool.maps, cx.document),
        Some(Map::Zebra) => zebra(ui, &mut tool.maps),
        Some(Map::Levels) | None => {}
        Some(map) => range(ui, map, &mut tool.maps, cx.view, cx.unit.into()),
    }

    section(ui, "In the view");
    ui.checkbox(&mut tool.shows_probe, "Probe under the cursor");
    ui.checkbox(&mut tool.shows_triangles, "Triangles");
    ui.checkbox(&mut tool.shows_combs, "Combs on edges");
    if tool.shows_combs {
        combs(ui, tool);
    }
    if let Some(share) = mapping.progress() {
        ui.add_space(8.0);
        ui.add(ProgressBar::new(share).desired_height(4.0)).accessible_name("Mapping");
        ui.ctx().request_repaint_after_secs(0.1);
    }
}

fn range(ui: &mut Ui, map: Map, options: &mut MapOptions, view: &View, length: Length) {
    section(ui, "Scale");
    row(ui, "Colours", |ui| {
        let chosen = options.ramp.unwrap_or(map.usual_ramp());
        drop_down(ui, "Colour map", chosen.name(), |ui| {
            for &ramp in Ramp::value_variants() {
                if ui.selectable_label(ramp == chosen, ramp.name()).clicked() {
                    options.ramp = Some(ramp).filter(|&ramp| ramp != map.usual_ramp());
                }
            }
        });
    });
    let Some(before) =
        options.range.or(view.presentation.range).filter(|_| view.mapping.progress().is_none())
    else {
        return;
    };
    let ((unit, factor), [mut low, mut high]) = (map.unit(length), before);
    let unit = unit.strip_prefix('1').map_or(format!(" {unit}"), |rest| format!(" {rest}"));
    let step = (high - low) / 200.0;
    row(ui, "Highest", |ui| number(ui, "Highest value", &mut high, (&unit, factor), step));
    let step = if map == Map::Radius { low / 50.0 } else { step };
    row(ui, "Lowest", |ui| number(ui, "Lowest value", &mut low, (&unit, factor), step));
    // An end that is moved past the other pushes it along.
    if low >= high && map == Map::Radius {
        (low, high) = if high == before[1] { (low, 2.0 * low) } else { (high / 2.0, high) };
    } else if low >= high {
        let width = before[1] - before[0];
        (low, high) = if high == before[1] { (low, low + width) } else { (high - width, high) };
    }
    if [low, high] != before && low < high && (map != Map::Radius || low > 0.0) {
        options.range = Some([low, high]);
    }
    let mut automatic = options.range.is_none();
    if ui.checkbox(&mut automatic, "Automatic range").changed() {
        options.range = (!automatic).then_some(before);
    }
}

fn draft(ui: &mut Ui, options: &mut MapOptions, document: &Document) {
    section(ui, "Direction of pull");
    chips(ui, |ui| {
        for axis in DVec3::AXES {
            let along = options.pull.dot(axis).abs() > 1.0 - 1e-12;
            if chip(ui, &direction_name(if along { options.pull } else { axis }), along).clicked() {
                options.pull = if along { -options.pull } else { axis };
            }
        }
        let has_face = Reference::selected(document).is_some();
        if named_button(ui, "Face", "Pull along the selected face's normal or axis", has_face) {
            options.pull = Reference::of_selection(document).map_or(options.pull, |face| face.direction());
        }
        if ui.button("Reverse").clicked() {
            options.pull = -options.pull;
        }
    });
    row(ui, "Needed", |ui| slider(ui, "Draft needed", &mut options.draft_degrees, 0.1..=10.0, ("°", 1.0)));
    options.draft_degrees = options.draft_degrees.clamp(0.02, 89.0);
}

fn zebra(ui: &mut Ui, options: &mut MapOptions) {
    section(ui, "Stripes");
    let mut stripes = f64::from(options.stripes);
    row(ui, "Number", |ui| slider(ui, "Number of stripes", &mut stripes, 4.0..=120.0, ("", 1.0)));
    options.stripes = stripes.round().clamp(1.0, 500.0) as u32;
    chips(ui, |ui| {
        for (upright, name) in [(false, "Horizontal"), (true, "Vertical")] {
            if chip(ui, name, options.upright_stripes == upright).clicked() {
                options.upright_stripes = upright;
            }
        }
    });
}

fn combs(ui: &mut Ui, tool: &mut Curvatures) {
    row(ui, "Length", |ui| slider(ui, "Length of teeth", &mut tool.comb_scale, 0.1..=4.0, (" %", 0.01)));
    tool.comb_scale = tool.comb_scale.clamp(0.001, 1000.0);
    match &tool.combs.found {
        Some(found) if found.too_many => {
            hint(ui, "Too many edges to comb. Select a part, a face or an edge.")
        }
        Some(found) if found.combs.is_empty() => hint(ui, "No curved edges here."),
        Some(found) => hint(ui, &format!("Combs on {}.", counted(found.combs.len(), "edge", "edges"))),
        None => cautions(ui, tool.combs.failure.clone()),
    }
}
