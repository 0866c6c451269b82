//! The places of findings and repairs, in the view.

use egui::{Color32, Id, Rect, Role, Sense, Stroke, WidgetInfo, vec2};
use planish_check::Level;

use super::reviewer::{Reviewer, Spot};
use crate::window::tools::Context;
use crate::window::view::Canvas;

/// How many findings get a marker.
const MARKERS: usize = 200;
/// By severity, from remarks up. They lie on the model, so they are the same in both themes.
const LEVELS: [Color32; 3] =
    [Color32::from_rgb(86, 97, 112), Color32::from_rgb(224, 134, 0), Color32::from_rgb(222, 32, 32)];
const REPAIRED: Color32 = Color32::from_rgb(26, 150, 62);

/// Rings of a fixed size on the screen, so that the tiniest defect can be found. A click on one chooses it.
pub(super) fn show(canvas: &Canvas, reviewer: &mut Reviewer, cx: &mut Context) {
    let Some(review) = reviewer.of(cx.document) else { return };
    let spots: Vec<(Spot, Color32)> = match &reviewer.preview {
        Some(preview) => {
            preview.healed.repairs.iter().take(MARKERS).map(|repair| (repair.into(), REPAIRED)).collect()
        }
        None => {
            let listed = review.findings.iter().filter(|finding| reviewer.filter.passes(finding));
            listed.take(MARKERS).map(|finding| (finding.into(), LEVELS[finding.level as usize])).collect()
        }
    };
    // The worst lie on top, and the chosen one over them.
    let focus = reviewer.focus.clone();
    let (chosen, others): (Vec<_>, Vec<_>) =
        spots.into_iter().partition(|(spot, _)| Some(spot) == focus.as_ref());
    let chosen = focus
        .clone()
        .map(|spot| (spot, chosen.first().map_or(LEVELS[Level::Error as usize], |(_, colour)| *colour)));
    for (index, (spot, colour)) in others.into_iter().rev().chain(chosen).enumerate() {
        let body = spot.site.as_ref().map(|site| site.body).filter(|&body| body < cx.document.bodies.len());
        let at =
            spot.at.map(|at| body.map_or(at, |body| cx.document.displacement(body).transform_point3(at)));
        let Some(centre) = at.and_then(|at| canvas.at(at)).filter(|&centre| canvas.rect.contains(centre))
        else {
            continue;
        };
        let is_chosen = Some(&spot) == focus.as_ref();
        let rect = Rect::from_center_size(centre, vec2(16.0, 16.0));
        let response = canvas.ui.interact(rect, Id::unique(("marker", index)), Sense::click());
        response.widget_info(|| WidgetInfo::selected(Role::Button, true, is_chosen, "Marker"));
        let radius = match (is_chosen, response.hovered()) {
            (true, _) => 15.0,
            (_, true) => 10.0,
            _ => 8.0,
        };
        let strength = if is_chosen || focus.is_none() { 1.0 } else { 0.45 };
        for (width, colour) in [(5.0, Color32::WHITE.gamma_multiply(0.85)), (3.0, colour)] {
            canvas.painter.circle_stroke(centre, radius, Stroke::new(width, colour.gamma_multiply(strength)));
        }
        if response.clicked() {
            reviewer.look_at(Some(spot).filter(|_| !is_chosen), cx);
        }
    }
}
