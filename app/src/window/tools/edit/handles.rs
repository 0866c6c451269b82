//! In the view: the control net with its handles, and the points of a fitted curve in the colours of their deviations.

use egui::{Color32, CursorIcon, Id, Pos2, Rect, Role, Sense, Stroke, WidgetInfo, vec2};
use glam::{DAffine3, DVec3, dvec2};
use planish_kernel::Surface;
use planish_model::Bounds;

use super::fits::Proposal;
use super::net::{Net, Nets};
use crate::maps::colour_at;
use crate::window::tools::Context;
use crate::window::view::Canvas;
use crate::window::widgets::from_bytes;

/// In points on the screen.
const REACH: f32 = 7.0;
const INK: Color32 = Color32::from_rgb(17, 22, 29);
const CHOSEN: Color32 = Color32::from_rgb(255, 170, 20);
/// Of more points than this, only some are drawn.
const MOST_DOTS: usize = 3000;

pub(super) fn dots(canvas: &Canvas, Proposal { fitted, scale, .. }: &Proposal) {
    // A surface shows its deviations itself.
    let wanted = fitted.brep.faces.is_empty() || fitted.method == planish_fit::Method::Grid;
    let stride = fitted.points.len() / MOST_DOTS + 1;
    let points = fitted.points.iter().zip(&fitted.deviations_mm).step_by(stride).filter(|_| wanted);
    for (at, deviation) in points.filter_map(|(&point, deviation)| Some((canvas.at(point)?, deviation))) {
        let radius = if fitted.points.len() > 100 { 2.2 } else { 4.0 };
        canvas.painter.circle_filled(at, radius, from_bytes(colour_at(scale, *deviation)));
    }
}

pub(super) fn show(canvas: &Canvas, nets: &mut Nets, cx: &mut Context) {
    let Some(net) = nets.net.as_ref().filter(|net| net.at.body < cx.document.bodies.len()) else { return };
    let placement = cx.document.scene.placement(net.at.body);
    let ui = canvas.ui;
    let columns = net.surface.knots()[1].point_count();
    let points = Vec::from_iter(net.surface.control_points());
    let worlds = Vec::from_iter(points.iter().map(|(point, _)| placement.transform_point3(*point)));
    let places: Vec<Option<Pos2>> = worlds.iter().map(|&point| canvas.at(point)).collect();
    // Points fade with distance, so that those behind the surface can be told from those in front.
    let depths = Vec::from_iter(worlds.iter().map(|&point| canvas.camera.depth(point)));
    let [near, far] = planish_kernel::search::extremes(depths.iter().copied());
    let across = Bounds::of(worlds.iter().copied()).diagonal();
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
    let is_locked = |index: usize| !nets.frees_boundary && net.holds_boundary.get(index) == Some(&true);
    let (cursor, size) = (ui.ctx().pointer_hover_pos(), if places.len() > 900 { 2.0 } else { 3.6 });
    let away = |index: &usize| {
        places[*index].zip(cursor).map_or(f32::MAX, |(at, cursor)| {
            at.distance(cursor) + if is_locked(*index) { 2.0 } else { 2.0 * (1.0 - strength(*index)) }
        })
    };
    let nearest = (0..places.len())
        .min_by(|a, b| away(a).total_cmp(&away(b)))
        .filter(|index| away(index) < REACH + 2.0);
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
    let is_free = |&index: &usize| {
        Some(index) != net.chosen && ui.ctx().dragged_id().is_none_or(|id| id == handle_id(index))
    };
    let handles = net.chosen.into_iter().chain(nearest.filter(is_free));
    let handles =
        Vec::from_iter(handles.filter_map(|index| Some((index, (*places.get(index)?)?, is_locked(index)))));
    for (index, at, is_locked) in handles {
        let rect = Rect::from_center_size(at, vec2(2.0, 2.0) * REACH).intersect(canvas.rect);
        let response = ui.interact(rect, handle_id(index), Sense::click_and_drag());
        response.widget_info(|| WidgetInfo::labeled(Role::Button, true, "Control point"));
        let response =
            response.on_hover_cursor(if is_locked { CursorIcon::NotAllowed } else { CursorIcon::Grab });
        let Some(net) = &mut nets.net else { return };
        if response.is_pointer_button_down_on() {
            net.chosen = Some(index);
        }
        if let Some(cursor) =
            response.interact_pointer_pos().filter(|_| response.drag_delta() != egui::Vec2::ZERO)
        {
            let (_, weight) = points[index];
            let world = worlds[index];
            let shift = shift_for(canvas, net, index, world, placement, cursor - at);
            nets.put_point(index, placement.inverse().transform_point3(world + shift), weight, cx);
        }
        if response.drag_stopped() && !is_locked {
            nets.settle();
        }
    }
}

/// How a drag moves a control point: square to the line of sight, or with Shift along the surface's normal.
fn shift_for(
    canvas: &Canvas,
    net: &Net,
    index: usize,
    world: DVec3,
    placement: DAffine3,
    drag: egui::Vec2,
) -> DVec3 {
    let axes = canvas.camera.axes();
    let shift = (axes.x_axis * f64::from(drag.x) - axes.y_axis * f64::from(drag.y)) * canvas.unit_at(world);
    if !canvas.ui.input(|input| input.modifiers.shift) {
        return shift;
    }
    let [u, v] = net.surface.knots();
    let uv = dvec2(u.greville(index / v.point_count()), v.greville(index % v.point_count()));
    let (_, normal) = Surface::Nurbs(net.surface.clone()).point_and_normal(uv);
    shift.project_onto_normalized(placement.transform_vector3(normal).normalize_or_zero())
}

fn handle_id(index: usize) -> Id {
    Id::unique(("control point", index))
}
