//! In the view: the control net with its handles, and the points of a fitted curve in the colours of their deviations.

use egui::{Color32, CursorIcon, Id, Pos2, Rect, Response, Role, Sense, Stroke, Ui, WidgetInfo, vec2};
use glam::DVec3;
use planish_model::Bounds;

use crate::window::action::Action;
use crate::window::shaping::{Net, Proposal, ShapeAction};
use crate::window::state::State;
use crate::window::view::Canvas;

/// In points on the screen.
const REACH: f32 = 7.0;
const INK: Color32 = Color32::from_rgb(17, 22, 29);
const CHOSEN: Color32 = Color32::from_rgb(255, 170, 20);
/// Of more points than this, only some are drawn.
const MOST_DOTS: usize = 3000;

pub(super) fn show(ui: &mut Ui, view: &Response, scale: f32, state: &State, actions: &mut Vec<Action>) {
    let (Some(document), "Edit") = (&state.document, state.tab) else { return };
    let canvas = Canvas::new(ui, view, scale, *document.navigation.camera());
    match (&state.shaping.fits.proposal, &state.shaping.net) {
        (Some(proposal), _) => dots(&canvas, proposal),
        (None, Some(net)) if net.at.0 < document.bodies.len() => {
            handles(&canvas, net, document.scene.placement(net.at.0), state.shaping.frees_boundary, actions);
        }
        _ => {}
    }
}

fn dots(canvas: &Canvas, Proposal { fitted, scale, .. }: &Proposal) {
    // A surface shows its deviations itself.
    let wanted = fitted.brep.faces.is_empty() || fitted.method == planish_fit::Method::Grid;
    let points = fitted
        .points
        .iter()
        .zip(&fitted.deviations_mm)
        .step_by(fitted.points.len() / MOST_DOTS + 1)
        .filter(|_| wanted);
    for (at, deviation) in points.filter_map(|(&point, deviation)| Some((canvas.at(point)?, deviation))) {
        let share = (deviation - scale.range[0]) / (scale.range[1] - scale.range[0]);
        let [red, green, blue] =
            scale.colours[((share * scale.colours.len() as f64) as usize).min(scale.colours.len() - 1)];
        canvas.painter.circle_filled(
            at,
            if fitted.points.len() > 100 { 2.2 } else { 4.0 },
            Color32::from_rgb(red, green, blue),
        );
    }
}

fn handles(
    canvas: &Canvas,
    net: &Net,
    placement: glam::DAffine3,
    frees_boundary: bool,
    actions: &mut Vec<Action>,
) {
    let (ui, columns) = (canvas.ui, net.surface.knots()[1].point_count());
    let points = Vec::from_iter(net.surface.control_points());
    let places: Vec<Option<Pos2>> =
        points.iter().map(|own| canvas.at(placement.transform_point3(own.0))).collect();
    // Points fade with distance, so that those behind the surface can be told from those in front.
    let depths =
        Vec::from_iter(points.iter().map(|own| canvas.camera.depth(placement.transform_point3(own.0))));
    let (near, far) =
        depths.iter().fold((f64::MAX, f64::MIN), |(near, far), &own| (near.min(own), far.max(own)));
    let across = Bounds::of(points.iter().map(|own| placement.transform_point3(own.0))).diagonal();
    let strength = |index: usize| {
        (1.3 - 1.2 * (depths[index] - near) / (far - near).max(0.4 * across)).clamp(0.2, 1.0) as f32
    };
    for (index, next) in (0..places.len())
        .flat_map(|k| [(k, k + columns), (k, if (k + 1) % columns == 0 { k } else { k + 1 })])
    {
        if let Some((from, to)) = places[index].zip(places.get(next).copied().flatten()) {
            let strength = strength(index).min(strength(next));
            canvas.painter.line_segment([from, to], Stroke::new(2.4, INK.gamma_multiply(0.35 * strength)));
            canvas
                .painter
                .line_segment([from, to], Stroke::new(1.0, Color32::WHITE.gamma_multiply(0.85 * strength)));
        }
    }
    let is_locked = |index: usize| !frees_boundary && net.holds_boundary.get(index) == Some(&true);
    let (cursor, size) = (ui.ctx().pointer_hover_pos(), if places.len() > 900 { 2.0 } else { 3.6 });
    let away = |index: &usize| {
        places[*index].zip(cursor).map_or(f32::MAX, |(own, cursor)| {
            own.distance(cursor) + if is_locked(*index) { 2.0 } else { 2.0 * (1.0 - strength(*index)) }
        })
    };
    let nearest =
        (0..places.len()).min_by(|a, b| away(a).total_cmp(&away(b))).filter(|own| away(own) < REACH + 2.0);
    let mut order = Vec::from_iter(0..places.len());
    order.sort_by(|&a, &b| {
        (net.chosen == Some(a)).cmp(&(net.chosen == Some(b))).then(depths[b].total_cmp(&depths[a]))
    });
    for index in order {
        let Some(at) = places[index].filter(|&at| canvas.rect.contains(at)) else { continue };
        let lit = net.chosen == Some(index) || nearest == Some(index);
        let (radius, strength) = if lit { (size + 2.2, 1.0) } else { (size, strength(index)) };
        let colour = if net.chosen == Some(index) {
            CHOSEN
        } else if is_locked(index) {
            Color32::GRAY
        } else {
            Color32::WHITE
        };
        let (fill, rim) = (colour.gamma_multiply(strength), Stroke::new(1.0, INK.gamma_multiply(strength)));
        if is_locked(index) {
            let square = Rect::from_center_size(at, vec2(1.5, 1.5) * radius);
            canvas.painter.rect(square, 0.0, fill, rim, egui::StrokeKind::Outside);
        } else {
            canvas.painter.circle(at, radius, fill, rim);
        }
    }

    // Only the chosen point and the one under the cursor are handles, so a large net costs no more than a small one.
    let handles = net.chosen.into_iter().chain(nearest.filter(|&own| {
        Some(own) != net.chosen && ui.ctx().dragged_id().is_none_or(|id| id == handle_id(own))
    }));
    for (index, at) in handles.filter_map(|index| Some((index, (*places.get(index)?)?))) {
        let response = ui.interact(
            Rect::from_center_size(at, vec2(2.0, 2.0) * REACH).intersect(canvas.rect),
            handle_id(index),
            Sense::click_and_drag(),
        );
        response.widget_info(|| WidgetInfo::labeled(Role::Button, true, "Control point"));
        let response = response.on_hover_cursor(if is_locked(index) {
            CursorIcon::NotAllowed
        } else {
            CursorIcon::Grab
        });
        actions.extend(
            (response.is_pointer_button_down_on() && net.chosen != Some(index))
                .then_some(ShapeAction::ChoosePoint(index).into()),
        );
        if let Some(cursor) = response
            .interact_pointer_pos()
            .filter(|_| response.dragged() && response.drag_delta() != egui::Vec2::ZERO)
        {
            let (world, step, axes) =
                (placement.transform_point3(points[index].0), cursor - at, canvas.camera.axes());
            let mut shift: DVec3 =
                (axes.x_axis * f64::from(step.x) - axes.y_axis * f64::from(step.y)) * canvas.unit_at(world);
            if ui.input(|input| input.modifiers.shift) {
                let [u, v] = net.surface.knots();
                let uv = glam::dvec2(u.greville(index / columns), v.greville(index % columns));
                let normal = placement
                    .transform_vector3(
                        planish_kernel::Surface::Nurbs(net.surface.clone()).point_and_normal(uv).1,
                    )
                    .normalize_or_zero();
                shift = normal * normal.dot(shift);
            }
            actions.push(
                ShapeAction::PutPoint(
                    index,
                    placement.inverse().transform_point3(world + shift),
                    points[index].1,
                )
                .into(),
            );
        }
        actions.extend((response.drag_stopped() && !is_locked(index)).then_some(ShapeAction::Settle.into()));
    }
}

fn handle_id(index: usize) -> Id {
    Id::unique(("control point", index))
}
