//! The flat pattern, to pan and zoom, under a bar with the slider that folds it.

use std::sync::Arc;

use egui::epaint::{Mesh, TextShape};
use egui::{
    Align, Align2, Color32, FontId, Frame, Layout, Margin, Painter, Pos2, Rect, Response, Role, Sense, Shape,
    Slider, Stroke, Ui, WidgetInfo, pos2, vec2,
};
use egui_material_icons::icons;
use glam::{DVec2, DVec3, dvec2};
use planish_exchange::Layer;
use planish_flatten::{Measure, PatternFormat};

use super::picture::{Cursor, Picture};
use super::state::{PatternView, ring};
use crate::report::flatten_names::PATTERN_FORMATS;
use crate::report::{figure, round_number};
use crate::window::view::input::zoom_factor;
use crate::window::widgets::{PRIMARY, Unit, from_bytes, icon_button, menu_button, palette, percent};

/// Marks on a pattern, and the seams that the user places.
pub(crate) const SEAM: Color32 = Color32::from_rgb(0xd9, 0x48, 0x0f);
/// Text smaller than this, in points, is left out until the user zooms in.
const LEAST_TEXT: f32 = 7.0;

/// From the pattern's millimetres to the screen's points.
#[derive(Clone, Copy, PartialEq)]
struct Sight {
    rect: Rect,
    middle: DVec2,
    points_per_mm: f64,
}

impl Sight {
    fn screen(&self, point: DVec2) -> Pos2 {
        let offset = ((point - self.middle) * self.points_per_mm).as_vec2();
        self.rect.center() + vec2(offset.x, -offset.y)
    }

    fn flat(&self, position: Pos2) -> DVec2 {
        let offset = position - self.rect.center();
        self.middle + dvec2(offset.x.into(), (-offset.y).into()) / self.points_per_mm
    }
}

#[derive(Default)]
pub(crate) struct PatternPanel {
    /// Where the user has moved to, and the bounds of the pattern then. Otherwise the pattern is fitted.
    moved: Option<(Sight, [DVec2; 2])>,
    /// The triangles as they were last painted, and whether in the dark theme.
    painted: Option<(Arc<Picture>, Sight, bool, Arc<Mesh>)>,
}

/// What the panel's bar cannot do itself.
pub(crate) enum PatternWish {
    Close,
    Export(PatternFormat),
}

impl PatternPanel {
    /// `on_model` is the point under the cursor in the 3D view.
    pub(crate) fn show(
        &mut self,
        ui: &mut Ui,
        patterns: &mut PatternView,
        on_model: Option<DVec3>,
        unit: Unit,
    ) -> Option<PatternWish> {
        let picture = patterns.picture.clone()?;
        ui.spacing_mut().item_spacing.y = 0.0;
        let mut wish = None;
        Frame::new().inner_margin(Margin::symmetric(8, 4)).show(ui, |ui| self.bar(ui, patterns, &mut wish));
        let (rect, response) = ui.allocate_exact_size(ui.available_size(), Sense::click_and_drag());
        response.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, "Flat pattern"));
        let (sight, painter, colours) = (self.steer(&response, &picture), ui.painter_at(rect), palette(ui));
        painter.rect_filled(rect, 0.0, colours.raised);
        painter.hline(rect.x_range(), rect.top() + 0.5, Stroke::new(1.0, colours.border));
        painter.add(Shape::Mesh(self.triangles(ui, &picture, sight)));
        paint_lines(ui, &painter, &picture, sight);
        paint_scale(ui, &painter, sight, unit);

        let on_pattern = response.hover_pos().map(|position| sight.flat(position)).and_then(|flat| {
            picture.locator.to_space(&picture.spaced, flat).map(|(piece, triangle, _)| Cursor {
                piece,
                triangle,
                flat,
            })
        });
        let reach = (0.01 * picture.shown.strain.true_area.sqrt())
            .max(1.5 * picture.shown.thickness_mm.unwrap_or(0.0));
        let of_model = on_model
            .filter(|_| patterns.unfolded == 0.0)
            .and_then(|point| picture.locator.to_flat(&picture.spaced, point, reach));
        patterns.cursor =
            on_pattern.or(of_model.map(|(piece, triangle, flat)| Cursor { piece, triangle, flat }));
        if let Some(place) = picture.worst_place(patterns.pointed) {
            ring(&painter, sight.screen(place.flat));
        }
        if let Some(cursor) = patterns.cursor {
            painter.circle(sight.screen(cursor.flat), 4.5, PRIMARY, Stroke::new(1.5, Color32::WHITE));
            readout(ui, rect, &picture, cursor);
        }
        wish
    }

    fn bar(&mut self, ui: &mut Ui, patterns: &mut PatternView, wish: &mut Option<PatternWish>) {
        ui.horizontal(|ui| {
            let icon = if patterns.playing.is_some() { icons::ICON_PAUSE } else { icons::ICON_PLAY_ARROW };
            if icon_button(ui, icon, "Fold or unfold").clicked() {
                patterns.play();
            }
            ui.weak("Folded");
            let mut unfolded = patterns.unfolded;
            ui.spacing_mut().slider_width = (ui.available_width() - 180.0).clamp(40.0, 260.0);
            let slider = Slider::new(&mut unfolded, 0.0..=1.0).show_value(false).trailing_fill(true);
            if ui.add(slider).accessible_name("Unfold").changed() {
                patterns.unfold(unfolded);
            }
            ui.weak("Flat");
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                ui.spacing_mut().item_spacing.x = 2.0;
                if icon_button(ui, icons::ICON_CLOSE, "Close the pattern").clicked() {
                    *wish = Some(PatternWish::Close);
                }
                if icon_button(ui, icons::ICON_CROP_FREE, "Fit the pattern").clicked() {
                    self.moved = None;
                }
                ui.spacing_mut().button_padding = vec2(9.0, 3.0);
                ui.menu_button("Export", |ui| {
                    ui.spacing_mut().item_spacing.y = 1.0;
                    for (format, _, label) in PATTERN_FORMATS {
                        if ui.add(menu_button(label)).accessible_name(label).clicked() {
                            *wish = Some(PatternWish::Export(format));
                        }
                    }
                })
                .response
                .accessible_name("Export menu");
                if patterns.is_busy() {
                    // Too brief to show, but a screen reader should not take the old picture for the new.
                    ui.allocate_response(vec2(1.0, 1.0), Sense::hover())
                        .accessible_name("Drawing the pattern");
                }
            });
        });
    }

    /// Follows dragging and the wheel.
    fn steer(&mut self, response: &Response, picture: &Picture) -> Sight {
        let ([min, max], rect) = (picture.bounds, response.rect);
        let room = dvec2(rect.width().into(), rect.height().into()) - dvec2(40.0, 56.0);
        let fit = (room.max(DVec2::ONE) / (max - min).max(DVec2::splat(1e-9))).min_element();
        self.moved.take_if(|moved| moved.1 != picture.bounds || response.double_clicked());
        let fitted = Sight { rect, middle: min.midpoint(max) - DVec2::Y * 10.0 / fit, points_per_mm: fit };
        let before = Sight { rect, ..self.moved.map_or(fitted, |moved| moved.0) };
        let mut sight = before;
        if response.dragged() {
            sight.middle = sight.flat(rect.center() - response.drag_delta());
        }
        let factor = zoom_factor(&response.ctx);
        if let Some(position) = response.hover_pos().filter(|_| factor != 1.0) {
            let held = sight.flat(position);
            sight.points_per_mm = (sight.points_per_mm * factor).clamp(0.2 * fit, 500.0 * fit);
            sight.middle += held - sight.flat(position);
        }
        if sight != before {
            self.moved = Some((sight, picture.bounds));
        }
        sight
    }

    fn triangles(&mut self, ui: &Ui, picture: &Arc<Picture>, sight: Sight) -> Arc<Mesh> {
        let dark = ui.visuals().dark_mode;
        self.painted
            .take_if(|painted| !Arc::ptr_eq(&painted.0, picture) || (painted.1, painted.2) != (sight, dark));
        let paint = || {
            let mut mesh = Mesh::default();
            for (index, piece) in picture.spaced.pieces.iter().enumerate() {
                let first = mesh.vertices.len() as u32;
                for (vertex, &point) in piece.flat.iter().enumerate() {
                    let mapped =
                        picture.map.as_ref().map(|key| key.colour(picture.values[index][vertex].into()));
                    mesh.colored_vertex(
                        sight.screen(point),
                        from_bytes(mapped.unwrap_or([0xd5, 0xdc, 0xe6])),
                    );
                }
                mesh.indices.extend(piece.triangles.as_flattened().iter().map(|vertex| first + vertex));
            }
            (picture.clone(), sight, dark, Arc::new(mesh))
        };
        self.painted.get_or_insert_with(paint).3.clone()
    }
}

fn paint_lines(ui: &Ui, painter: &Painter, picture: &Picture, sight: Sight) {
    // What lies on the pieces is read against their colours, and an outline against the panel's too.
    let is_deep = picture.map.as_ref().is_some_and(|key| key.scale.range[0] == 0.0);
    let ink = if is_deep { Color32::WHITE } else { Color32::from_gray(30) };
    let outline = if ui.visuals().dark_mode { Color32::from_rgb(0x8d, 0x98, 0xa8) } else { palette(ui).text };
    for (layer, line) in &picture.lines {
        let mut points: Vec<Pos2> = line.iter().map(|&point| sight.screen(point)).collect();
        points.dedup_by(|a, b| a.distance_sq(*b) < 0.25);
        let bounds = Rect::from_points(&points);
        if !bounds.intersects(sight.rect) {
            continue;
        }
        match layer {
            Layer::Bend if bounds.size().length() < 20_000.0 => {
                let stroke = Stroke::new(1.2, if is_deep { ink } else { PRIMARY });
                painter.extend(Shape::dashed_line(&points, stroke, 6.0, 4.0));
            }
            Layer::Bend => _ = painter.add(Shape::line(points, Stroke::new(1.2, PRIMARY))),
            Layer::Cut => _ = painter.add(Shape::line(points, Stroke::new(1.3, outline))),
            _ => _ = painter.add(Shape::line(points, Stroke::new(1.2, SEAM))),
        }
    }
    for label in &picture.labels {
        let size = (label.font_size_mm() * sight.points_per_mm) as f32;
        let centre = sight.screen(label.centre);
        if size >= LEAST_TEXT && sight.rect.expand(200.0).contains(centre) {
            let galley =
                painter.layout_no_wrap(label.text.clone(), FontId::proportional(size.min(22.0).round()), ink);
            let angle = -label.angle_rad as f32;
            let corner = centre - egui::emath::Rot2::from_angle(angle) * (galley.size() / 2.0);
            painter.add(TextShape::new(corner, galley, ink).with_angle(angle));
        }
    }
}

fn paint_scale(ui: &Ui, painter: &Painter, sight: Sight, unit: Unit) {
    let length = round_number(90.0 / sight.points_per_mm / unit.millimetres(), false);
    let (start, colour) = (sight.rect.left_bottom() + vec2(14.0, -12.0), palette(ui).weak);
    let end = start + vec2((length * unit.millimetres() * sight.points_per_mm) as f32, 0.0);
    painter.add(Shape::line(
        vec![start - vec2(0.0, 5.0), start, end, end - vec2(0.0, 5.0)],
        Stroke::new(1.0, colour),
    ));
    let text = format!("{} {}", figure(length, 3), unit.symbol());
    painter.text(end + vec2(6.0, -3.0), Align2::LEFT_CENTER, text, FontId::proportional(12.0), colour);
}

/// The strain under the cursor, in the view's lower right corner.
fn readout(ui: &Ui, rect: Rect, picture: &Picture, cursor: Cursor) {
    let stretch = picture.stretches[cursor.piece][cursor.triangle];
    let [longer, shorter] =
        [Measure::Stretch, Measure::Shrink].map(|measure| percent(stretch.measure(measure)));
    let angle = stretch.measure(Measure::Angle).to_degrees();
    let text = format!("Piece {}: stretch {longer}, shrink {shorter}, angle {angle:.1}°", cursor.piece + 1);
    let galley = ui.painter().layout_no_wrap(text.clone(), FontId::proportional(12.0), palette(ui).text);
    let card = Align2::RIGHT_BOTTOM
        .anchor_size(pos2(rect.right() - 8.0, rect.bottom() - 5.0), galley.size() + vec2(12.0, 6.0));
    ui.painter().rect_filled(card, 4.0, palette(ui).raised);
    ui.painter().galley(card.center() - galley.size() / 2.0, galley, palette(ui).text);
    ui.interact(card, ui.scope_id().with("readout"), Sense::empty())
        .widget_info(|| WidgetInfo::labeled(Role::Label, true, &text));
}
