//! The control net of one spline face, and joins between several.

use egui::{RichText, Ui};
use planish_fit::Continuity;
use planish_render::Element;

use super::Page;
use crate::fitting::{self, FaceAt};
use crate::report::figure;
use crate::window::shaping::{Net, ShapeAction};
use crate::window::widgets::{chips, form, hint, number, palette, property, row, section, slider};

#[derive(Clone)]
struct KnotShare(f64);

impl Page<'_> {
    /// Shows nothing unless the selection is faces, of which one is a spline.
    pub(super) fn surfaces(&mut self, ui: &mut Ui) {
        let items = self.document.selection.items().iter();
        let faces: Option<Vec<FaceAt>> = items
            .map(
                |item| {
                    if let Element::Face(face) = item.element { Some((item.instance, face)) } else { None }
                },
            )
            .collect();
        let is_spline =
            |at: &&FaceAt| fitting::spline_of(&self.document.bodies[at.0].body.shape, at.1).is_some();
        let Some(faces) = faces.filter(|faces| faces.iter().any(|at| is_spline(&at))) else { return };
        let splines = Vec::from_iter(faces.iter().filter(is_spline).copied());
        section(ui, if faces.len() == 1 { "Surface" } else { "Join smoothly" });
        match faces[..] {
            [_] => self.net(ui),
            [first, second] => {
                let (first, second) = (first.min(second), first.max(second));
                let name = |(body, face): FaceAt| {
                    let id = self.document.bodies[body].body.shape.face_id(face);
                    id.get().map_or_else(|| format!("face {}", face + 1), |_| id.to_string())
                };
                // Faces from two files, or of two copies of a part, can have one name.
                let alike = name(first) == name(second);
                let names =
                    if alike { ["first", "second"].map(String::from) } else { [first, second].map(name) };
                let pairs = [(first, second), (second, first)].into_iter().zip(names);
                for ((moving, fixed), name) in pairs.filter(|(pair, _)| splines.contains(&pair.0)) {
                    chips(ui, |ui| {
                        ui.label(format!("Move {name}"));
                        for (caption, continuity) in
                            [("Tangent", Continuity::G1), ("Curvature", Continuity::G2)]
                        {
                            self.button(
                                ui,
                                caption,
                                ShapeAction::Join(vec![moving, fixed], Some(continuity)),
                            );
                        }
                    });
                }
                hint(
                    ui,
                    "Reshapes one face until it meets the other with the same tangent, or the same curvature too.",
                );
                if alike {
                    hint(ui, "The first is the one higher in the tree.");
                }
            }
            _ => self.button(ui, "Join round their vertex", ShapeAction::Join(faces, None)),
        }
        if let Some((_, joined)) = &self.state.shaping.joined {
            ui.add_space(4.0);
            let (unit, [before, after]) = (self.state.settings.unit, joined.angle_rad.map(f64::to_degrees));
            property(ui, "Angle", format!("{before:.3}° before, {after:.3}° now"));
            let [before, after] =
                joined.curvature.map(|own| figure((own * unit.millimetres() * 1e7).round() / 1e7, 2));
            property(ui, "Curvature step", format!("{before} before, {after} /{} now", unit.symbol()));
            property(ui, "Moved", unit.deviation(joined.moved_mm));
            if !fitting::is_smooth(joined) {
                ui.label(RichText::new("This is as near as these faces come. An even number joins only in special positions.").small().color(palette(ui).warning));
            }
        }
    }

    fn switch(&mut self, ui: &mut Ui, mut on: bool, action: fn(bool) -> ShapeAction) {
        if ui.checkbox(&mut on, action(true).label()).changed() {
            self.actions.push(action(on).into());
        }
    }

    fn net(&mut self, ui: &mut Ui) {
        let shaping = &self.state.shaping;
        self.switch(ui, shaping.shows_net, ShapeAction::ShowNet);
        let Some(net) = &shaping.net else { return };
        self.switch(ui, shaping.frees_boundary, ShapeAction::FreeBoundary);
        hint(
            ui,
            match (shaping.frees_boundary, net.holds_boundary.contains(&false)) {
                (true, _) => "Moving the outer points opens a gap to the neighbours, which Check reports.",
                (false, true) => {
                    "Drag a round point; with Shift, along the normal. Square ones hold the boundary."
                }
                (false, false) => "Every point holds the boundary. Insert knots to get some that do not.",
            },
        );
        self.point(ui, net);
        form(
            ui,
            0,
            || KnotShare(0.5),
            |ui, KnotShare(share)| {
                hint(ui, "A new knot, along the surface");
                slider(ui, "Place of the knot", share, 0.0..=1.0, (" %", 0.01));
                chips(ui, |ui| {
                    self.button(ui, "Insert in u", ShapeAction::InsertKnot(0, *share));
                    self.button(ui, "Insert in v", ShapeAction::InsertKnot(1, *share));
                });
            },
        );
    }

    fn point(&mut self, ui: &mut Ui, net: &Net) {
        let ([rows, columns], unit) =
            (net.surface.knots().each_ref().map(|own| own.point_count()), self.state.settings.unit);
        let index = net.chosen.or(net.holds_boundary.iter().position(|holds| !holds)).unwrap_or(0);
        let mut place = [index / columns, index % columns].map(|own| own as f64 + 1.0);
        row(ui, "Point", |ui| {
            place
                .iter_mut()
                .zip(["Row", "Column"])
                .for_each(|(own, name)| number(ui, name, own, ("", 1.0), 0.1))
        });
        let typed = (place[0].round() as usize).clamp(1, rows) * columns
            + (place[1].round() as usize).clamp(1, columns)
            - columns
            - 1;
        self.actions.extend((Some(typed) != net.chosen).then_some(ShapeAction::ChoosePoint(typed).into()));

        let (Some((point, weight)), Some(placed)) =
            (net.surface.control_points().nth(index), self.document.bodies.get(net.at.0))
        else {
            return;
        };
        let before = (placed.placement.transform_point3(point), weight);
        let (mut world, mut weight) = before;
        ui.add_enabled_ui(
            self.state.shaping.frees_boundary || net.holds_boundary.get(index) == Some(&false),
            |ui| {
                let (length, step) = (unit.field(), self.document.bounds.diagonal() / 1000.0);
                (0..3).zip(["X", "Y", "Z"]).for_each(|(axis, name)| {
                    row(ui, name, |ui| number(ui, name, &mut world[axis], length, step))
                });
                row(ui, "Weight", |ui| number(ui, "Weight", &mut weight, ("", 1.0), 0.01));
            },
        );
        if (world, weight) != before {
            let moved =
                if world == before.0 { point } else { placed.placement.inverse().transform_point3(world) };
            self.actions.push(ShapeAction::PutPoint(index, moved, weight.max(1e-3)).into());
        }
        if !ui.input(|input| input.pointer.any_down()) && (net.is_changing() || (world, weight) != before) {
            self.actions.push(ShapeAction::Settle.into());
        }
    }
}
