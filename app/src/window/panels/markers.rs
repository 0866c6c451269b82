//! The places of findings and repairs, in the view.

use egui::{Color32, Id, Role, Sense, Stroke, Ui, WidgetInfo, vec2};
use planish_check::{Level, Repair};

use super::check::Filter;
use crate::window::action::Action;
use crate::window::review::{ReviewAction, Spot};
use crate::window::state::State;
use crate::window::widgets::form;

/// How many findings get a marker.
const MARKERS: usize = 200;
/// By severity, from remarks up. They lie on the model, so they are the same in both themes.
const LEVELS: [Color32; 3] =
    [Color32::from_rgb(86, 97, 112), Color32::from_rgb(224, 134, 0), Color32::from_rgb(222, 32, 32)];
const REPAIRED: Color32 = Color32::from_rgb(26, 150, 62);

/// Rings of a fixed size on the screen, so that the tiniest defect can be found. A click on one chooses it.
pub(super) fn markers(
    ui: &mut Ui,
    view: &egui::Response,
    scale: f32,
    state: &State,
    actions: &mut Vec<Action>,
) {
    let (Some(document), reviewer, "Check") = (&state.document, &state.reviewer, state.tab) else {
        return;
    };
    let Some(review) = reviewer.of(document) else { return };
    let filter = form(ui, 0, Filter::default, |_, filter| filter.clone());
    let spots: Vec<(Spot, Color32)> = match &reviewer.preview {
        Some(preview) => {
            let spot = |repair: &Repair| Spot { site: Some(repair.site.clone()), at: Some(repair.at) };
            preview.healed.repairs.iter().take(MARKERS).map(|repair| (spot(repair), REPAIRED)).collect()
        }
        None => review
            .findings
            .iter()
            .filter(|own| filter.passes(own))
            .take(MARKERS)
            .map(|own| (own.into(), LEVELS[own.level as usize]))
            .collect(),
    };
    let (focus, painter) = (reviewer.focus.as_ref().map(|focus| &focus.0), ui.painter_at(view.rect));
    let chosen = focus.map(|spot| {
        (
            spot.clone(),
            spots.iter().find(|own| own.0 == *spot).map_or(LEVELS[Level::Error as usize], |own| own.1),
        )
    });
    for (index, (spot, colour)) in
        spots.iter().rev().filter(|own| Some(&own.0) != focus).chain(&chosen).enumerate()
    {
        let body = spot.site.as_ref().map(|site| site.body).filter(|&body| body < document.bodies.len());
        let at = spot.at.map(|at| body.map_or(at, |body| document.displacement(body).transform_point3(at)));
        let Some(pixel) = at.and_then(|at| document.navigation.camera().project(at)) else { continue };
        let (centre, is_chosen) =
            (view.rect.min + vec2(pixel.x as f32, pixel.y as f32) / scale, Some(spot) == focus);
        let rect = egui::Rect::from_center_size(centre, vec2(16.0, 16.0));
        if !view.rect.contains(centre) {
            continue;
        }
        let response = ui.interact(rect, Id::unique(("marker", index)), Sense::click());
        response.widget_info(|| WidgetInfo::selected(Role::Button, true, is_chosen, "Marker"));
        let (radius, strength) = if is_chosen {
            (15.0, 1.0)
        } else {
            (if response.hovered() { 10.0 } else { 8.0 }, if focus.is_some() { 0.45 } else { 1.0 })
        };
        painter.circle_stroke(
            centre,
            radius,
            Stroke::new(5.0, Color32::WHITE.gamma_multiply(0.85 * strength)),
        );
        painter.circle_stroke(centre, radius, Stroke::new(3.0, colour.gamma_multiply(strength)));
        actions.extend(
            response.clicked().then(|| ReviewAction::Focus(Some(spot.clone()).filter(|_| !is_chosen)).into()),
        );
    }
}
