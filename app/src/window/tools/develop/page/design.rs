//! The two design tools: their settings, and their figures before and after.

use egui::Ui;
use planish_develop::{Adjustment, EdgeRef};

use super::controls::{apply_or_cancel, choice, length, looks};
use crate::report::develop_names::{ADJUSTMENTS, UNCONVERGED};
use crate::report::figure;
use crate::window::tools::develop::developer::{Choices, Developer, Made};
use crate::window::tools::{Context, patterns};
use crate::window::widgets::{cautions, hint, percent, property, section};

fn change([before, after]: [String; 2], unit: &str) -> String {
    format!("{before}  ›  {after} {unit}")
}

pub(super) fn strip(
    ui: &mut Ui,
    developer: &Developer,
    choices: &mut Choices,
    made: Option<&Made>,
    cx: &mut Context,
) {
    let made = if let Some(Made::Strip(made, edges)) = made { Some((made, edges)) } else { None };
    choice(ui, "Adjust", &ADJUSTMENTS, &mut choices.strip.adjustment);
    if choices.strip.adjustment != Adjustment::None {
        let found = made.map(|(made, _)| made.band_mm);
        length(ui, cx, "Band", &mut choices.strip.band_mm, found, [1e-4, 1e-2, 0.1]);
        ui.checkbox(&mut choices.swapped, "Move the other edge");
    }
    let Some((made, edges)) = made else { return };
    let twists = [made.before, made.after];
    section(ui, "Before and after");
    property(ui, "Total twist", change(twists.map(|twist| figure((twist.total * 1e9).round() / 1e9, 3)), ""));
    let greatest = twists.map(|twist| format!("{:.2}°", twist.greatest_rad.to_degrees()));
    property(ui, "Most twist", change(greatest, ""));
    let name = |at: EdgeRef| cx.document.describe(cx.document.choice_of(at.into()));
    property(ui, "Moved", name(edges[1]));
    property(ui, "By up to", cx.unit.precise_length(made.moved_mm));
    apply_or_cancel(ui, developer, "Add to the model", cx);
    patterns::summary(ui, cx);
    patterns::export(ui, cx);
}

pub(super) fn relax(
    ui: &mut Ui,
    developer: &Developer,
    choices: &mut Choices,
    made: Option<&Made>,
    cx: &mut Context,
) {
    let made = if let Some(Made::Relaxed(made, strains)) = made { Some((made, strains)) } else { None };
    let found = made.map(|(made, _)| made.distance_mm);
    length(ui, cx, "Movement", &mut choices.relax.distance_mm, found, [1e-4, 1e-2, 0.2]);
    hint(ui, "More lets the face move further. It is a guide, not a bound.");
    ui.checkbox(&mut choices.relax.keep_tangency, "Keep the boundary’s tangency");
    let (Some((made, strains)), unit) = (made, cx.unit) else { return };
    let unfinished = (!made.converged).then(|| UNCONVERGED.to_owned());
    cautions(ui, unfinished.into_iter().chain(made.problems.iter().map(ToString::to_string)));
    looks(ui, developer, cx);
    section(ui, "Before and after");
    property(ui, "Curvature", change(made.total_curvature.map(|total| figure(total, 3)), "sr"));
    let peaks = made.greatest_curvature.map(|peak| figure(peak * unit.millimetres().powi(2), 2));
    property(ui, "Peak", change(peaks, &format!("/{}²", unit.symbol())));
    property(ui, "Wang’s score", change(made.score.map(|score| format!("{score:.3}")), ""));
    property(ui, "Strain", change(strains.map(|strain| strain.map_or("unknown".into(), percent)), ""));
    property(ui, "Moved up to", unit.precise_length(made.moved_mm));
    let turned = made.boundary_turned_rad.to_degrees();
    let moved = unit.precise_length(made.boundary_moved_mm);
    property(ui, "Boundary", format!("moved {moved}, turned {turned:.1}°"));
    property(ui, "Net", format!("{} × {}, {} free", made.net[0], made.net[1], made.free_points));
    apply_or_cancel(ui, developer, "Apply", cx);
}
