//! The curvature under the cursor.

use egui::{Align2, Area, Color32, Frame, Grid, Id, Order, Stroke, Ui, vec2};
use glam::{DVec2, DVec3};
use planish_inspect::curvature_at;
use planish_kernel::Curvature;
use planish_model::Shape;
use planish_render::{Camera, Element};

use crate::maps::{Length, Map};
use crate::report::figure;
use crate::window::document::Document;
use crate::window::tools::Context;
use crate::window::view::Canvas;
use crate::window::widgets::palette;

/// The directions of the largest and the smallest curvature; a pair that the colour-blind can tell apart.
const DIRECTIONS: [Color32; 2] = [Color32::from_rgb(0xe6, 0x61, 0x01), Color32::from_rgb(0x00, 0x9e, 0xc8)];
/// Half the length of a principal direction's line, in points.
const ARM: f64 = 30.0;

#[derive(Default)]
pub(super) struct Prober {
    /// The last probe, with the scene's revision, the camera and the pixel for which it holds.
    probed: Option<((u64, Camera, DVec2), Option<Probe>)>,
}

#[derive(Clone, Copy)]
struct Probe {
    point: DVec3,
    curvature: Curvature,
    estimated: bool,
}

impl Prober {
    /// The line of the `map` that is shown stands out. `pull` is the direction from which draft is measured.
    pub(super) fn show(&mut self, canvas: &Canvas, map: Option<Map>, pull: DVec3, cx: &Context) {
        let Canvas { ui, response: view, .. } = *canvas;
        let document = cx.document;
        let Some(cursor) = view.hover_pos().filter(|_| !view.dragged() && !view.context_menu_opened()) else {
            return;
        };
        let question = (document.scene.revision(), canvas.camera, canvas.pixel(cursor));
        self.probed.take_if(|(asked, _)| *asked != question);
        if let (_, Some(probe)) =
            self.probed.get_or_insert_with(|| (question, Probe::at(document, question.2)))
        {
            probe.paint(canvas);
            // The card keeps to the side of the cursor that has more room.
            let above = cursor.y > view.rect.center().y;
            let (pivot, step) = if above { (Align2::LEFT_BOTTOM, -28.0) } else { (Align2::LEFT_TOP, 28.0) };
            Area::new(Id::unique("probe"))
                .order(Order::Tooltip)
                .interactable(false)
                .fade_in(false)
                .pivot(pivot)
                .fixed_pos(cursor + vec2(28.0, step))
                .constrain_to(view.rect)
                .show(ui.ctx(), |ui| {
                    let card = Frame::popup(ui.style()).inner_margin(8);
                    card.show(ui, |ui| probe.list(ui, map, pull, cx.unit.into(), document.bounds.diagonal()))
                });
        }
    }
}

impl Probe {
    fn at(document: &Document, pixel: DVec2) -> Option<Self> {
        let hit = document.scene.pick(document.navigation.camera(), pixel)?;
        let (Element::Face(face), instance) = (hit.item.element, hit.item.instance) else { return None };
        let (shape, scene) = (&document.bodies[instance].body.shape, &document.scene);
        let curvature =
            curvature_at(shape, scene.mesh(instance), &scene.placement(instance), face, hit.point)?;
        Some(Self { point: hit.point, curvature, estimated: matches!(**shape, Shape::Faceted(_)) })
    }

    /// Where the surface bends alike in all directions, none is principal.
    fn has_directions(&self) -> bool {
        let [largest, smallest] = self.curvature.principal;
        largest - smallest > 1e-9 + 1e-4 * largest.abs()
    }

    fn paint(&self, canvas: &Canvas<'_>) {
        let arm_mm = ARM * canvas.unit_at(self.point);
        for (direction, colour) in
            self.curvature.directions.into_iter().zip(DIRECTIONS).filter(|_| self.has_directions())
        {
            canvas.line(&[self.point - direction * arm_mm, self.point + direction * arm_mm], 2.2, colour);
        }
        canvas.dot(self.point, 3.0, Color32::BLACK);
    }

    fn list(&self, ui: &mut Ui, shown: Option<Map>, pull: DVec3, length: Length, size_mm: f64) {
        // Rounding leaves a straight direction with a radius of some million times the model.
        let principal =
            self.curvature.principal.map(|bend| if bend.abs() * size_mm < 1e-7 { 0.0 } else { bend });
        let curvature = Curvature { principal, ..self.curvature };
        let draft = curvature.normal.dot(pull.normalize()).clamp(-1.0, 1.0).asin().to_degrees();
        let lines = [
            (Map::Largest, "Largest", principal[0], Some(DIRECTIONS[0])),
            (Map::Smallest, "Smallest", principal[1], Some(DIRECTIONS[1])),
            (Map::Gaussian, "Gaussian", curvature.gaussian(), None),
            (Map::Mean, "Mean", curvature.mean(), None),
            (Map::Radius, "Least radius", curvature.least_radius(), None),
            (Map::Draft, "Draft", (draft * 1e3).round() / 1e3, None),
        ];
        ui.spacing_mut().interact_size = vec2(0.0, 14.0);
        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
        Grid::new("probe").spacing(vec2(8.0, 2.0)).show(ui, |ui| {
            for (map, name, value, colour) in
                lines.into_iter().filter(|line| line.0 != Map::Draft || shown == Some(Map::Draft))
            {
                let (_, key) = ui.allocate_space(vec2(10.0, 14.0));
                if let Some(colour) = colour.filter(|_| self.has_directions()) {
                    ui.painter().hline(key.x_range(), key.center().y, Stroke::new(2.5, colour));
                }
                let (unit, factor) = map.unit(length);
                let space = if map == Map::Draft { "" } else { " " };
                let digits = if self.estimated { 2 } else { 4 };
                let text =
                    format!("{}{space}{}", figure(value / factor, digits), unit.trim_start_matches('1'));
                let text = if value.is_infinite() { "Flat".into() } else { text };
                ui.weak(name);
                ui.colored_label(
                    if shown == Some(map) { palette(ui).accent } else { palette(ui).text },
                    text,
                );
                ui.end_row();
            }
        });
        if self.estimated {
            ui.colored_label(palette(ui).warning, "Estimated from triangles");
        }
    }
}
