//! The gallery on the start page, and the caption of the demonstration that is running.

use std::sync::Arc;

use egui::{Align, Label, Layout, Rect, Response, RichText, Shape, Stroke, Ui, Vec2, vec2};
use egui_material_icons::icons;
use planish_develop::Sample;

use super::action::Action;
use super::saving::Leaving;
use super::state::State;
use crate::report::figure;
use crate::window::document::{DEMOS, Demo, Show, Source};
use crate::window::widgets::{
    bare_slider, icon_button, paint_icon, palette, primary_button, title_card, two_digits,
};

const COLUMNS: usize = 4;
const CARD_HEIGHT: f32 = 50.0;
const GAP: f32 = 6.0;
pub(super) const HEIGHT: f32 = DEMOS.len().div_ceil(COLUMNS) as f32 * (CARD_HEIGHT + GAP);

fn open(index: usize) -> Action {
    Action::open(Source::Demo(index))
}

pub(super) fn cards(ui: &mut Ui, width: f32, actions: &mut Vec<Action>) {
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing = Vec2::splat(GAP);
        let size = vec2((width + GAP) / COLUMNS as f32 - GAP, CARD_HEIGHT);
        for (row, demos) in DEMOS.chunks(COLUMNS).enumerate() {
            ui.horizontal(|ui| {
                for (column, demo) in demos.iter().enumerate() {
                    actions.extend(card(ui, demo, size).clicked().then(|| open(row * COLUMNS + column)));
                }
            });
        }
    });
}

fn card(ui: &mut Ui, demo: &Demo, size: Vec2) -> Response {
    let (centre, response) = title_card(ui, size, [demo.title, demo.by], 13.5);
    match demo.sample {
        Some(sample) => sketch(ui, Rect::from_center_size(centre, Vec2::splat(38.0)), sample),
        None => paint_icon(ui, centre, icons::ICON_LAYERS, 26.0, palette(ui).accent),
    }
    response.on_hover_text(demo.about)
}

fn sketch(ui: &Ui, rect: Rect, sample: Sample) {
    let id = egui::Id::unique("sketch").with(sample.name());
    let lines =
        ui.data_mut(|data| data.get_temp_mut_or_insert_with(id, || Arc::new(sample.sketch())).clone());
    for line in lines.iter() {
        let points =
            line.iter().map(|point| rect.center() + vec2(point.x as f32, -point.y as f32) * rect.width());
        ui.painter().add(Shape::line(points.collect(), Stroke::new(0.9, palette(ui).accent)));
    }
}

/// What to see, the slider, and the way to the other demonstrations.
pub(super) fn caption(ui: &mut Ui, state: &mut State, actions: &mut Vec<Action>) {
    let Some(index) = state.demo else { return };
    let Some((owner, &mut length)) = state.demo_length() else { return };
    let (demo, unit) = (&DEMOS[index], state.workspace.settings.unit);
    ui.spacing_mut().item_spacing.y = 3.0;
    ui.horizontal(|ui| {
        ui.label(RichText::new(demo.title).size(17.0));
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            ui.spacing_mut().item_spacing.x = 0.0;
            for (icon, name, action) in [
                (icons::ICON_CLOSE, "Leave the demonstration", Action::LeaveDemo),
                (icons::ICON_GRID_VIEW, "Back to the gallery", Action::Leave(Leaving::Close)),
                (icons::ICON_CHEVRON_RIGHT, "Next demonstration", open((index + 1) % DEMOS.len())),
                (
                    icons::ICON_CHEVRON_LEFT,
                    "Previous demonstration",
                    open((index + DEMOS.len() - 1) % DEMOS.len()),
                ),
            ] {
                actions.extend(icon_button(ui, icon, name).clicked().then_some(action));
            }
        });
    });
    ui.add(Label::new(RichText::new(demo.about).color(palette(ui).weak)).wrap());
    ui.horizontal(|ui| {
        ui.set_min_height(30.0);
        if demo.show != Show::Relax {
            let words = match (state.view.pattern.playing, state.view.pattern.unfolded) {
                (Some(_), _) => "Pause",
                (None, 1.0) => "Fold up",
                (None, _) => "Bend flat",
            };
            if primary_button(ui, words).clicked() {
                actions.extend([Action::Enter(owner), Action::Play]);
            }
            ui.add_space(8.0);
        }
        let (name, ends) = demo.slider();
        let mut mm = length.unwrap_or(*ends.start());
        ui.weak(name);
        ui.spacing_mut().slider_width = (ui.available_width() - 80.0).clamp(40.0, 280.0);
        let slider = bare_slider(&mut mm, ends).logarithmic(true).clamping(egui::SliderClamping::Edits);
        if ui.add(slider).accessible_name("Demonstration slider").changed() {
            actions.push(Action::Slide(two_digits(mm)));
        }
        ui.label(format!("{} {}", figure(mm / unit.millimetres(), 2), unit.symbol()));
    });
}
