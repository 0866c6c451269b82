//! The control net of one spline face, and joins between several.

use egui::Ui;
use planish_fit::{Continuity, Joined, spline_of};
use planish_model::FaceRef;

use super::Page;
use crate::report::figure;
use crate::window::tools::Context;
use crate::window::tools::edit::net::{KNOT_EDITS, Nets};
use crate::window::widgets::{
    Unit, caution, chips, form, hint, named_button, number, property, row, section, slider,
};

#[derive(Clone)]
struct KnotShare(f64);

impl Page<'_, '_> {
    /// Shows nothing unless the selection is faces, of which one is a spline.
    pub(super) fn surfaces(&mut self, ui: &mut Ui) {
        let faces: Option<Vec<FaceRef>> =
            self.document.selection.items().iter().map(|item| item.face()).collect();
        let Some(faces) = faces.filter(|faces| faces.iter().any(|&face| self.is_spline(face))) else {
            return;
        };
        section(ui, if faces.len() == 1 { "Surface" } else { "Join smoothly" });
        match faces[..] {
            [_] => self.net(ui),
            [first, second] => self.matches(ui, [first, second]),
            _ => self.join_button(ui, ["Join round their vertex"; 2], faces, None),
        }
        if let Some((_, joined)) = &self.tool.joined {
            account(ui, joined, self.cx.unit);
        }
    }

    fn is_spline(&self, at: FaceRef) -> bool {
        spline_of(&self.document.bodies[at.body].body.shape, at.face).is_some()
    }

    fn join_button(
        &mut self,
        ui: &mut Ui,
        [caption, name]: [&str; 2],
        faces: Vec<FaceRef>,
        continuity: Option<Continuity>,
    ) {
        if named_button(ui, caption, name, self.tool.joining.is_none()) {
            self.tool.join(faces, continuity, self.cx);
        }
    }

    /// The ways to match either of two faces to the other.
    fn matches(&mut self, ui: &mut Ui, [first, second]: [FaceRef; 2]) {
        let names = [first, second].map(|at| {
            let id = self.document.bodies[at.body].body.shape.face_id(at.face);
            id.get().map_or_else(|| format!("face {}", at.face + 1), |_| id.to_string())
        });
        // Faces from two files, or of two copies of a part, can have one name.
        let alike = names[0] == names[1];
        let names = if alike { ["first", "second"].map(String::from) } else { names };
        for (pair, name) in [[first, second], [second, first]].into_iter().zip(names) {
            if self.is_spline(pair[0]) {
                chips(ui, |ui| {
                    ui.label(format!("Move {name}"));
                    self.join_button(ui, ["Tangent", "Match to G1"], pair.into(), Some(Continuity::G1));
                    self.join_button(ui, ["Curvature", "Match to G2"], pair.into(), Some(Continuity::G2));
                });
            }
        }
        hint(
            ui,
            "Reshapes one face until it meets the other with the same tangent, or the same curvature too.",
        );
        if alike {
            hint(ui, "The first is the one higher in the tree.");
        }
    }

    fn net(&mut self, ui: &mut Ui) {
        let nets = &mut self.tool.nets;
        ui.checkbox(&mut nets.is_wanted, "Show the control net");
        let Some(net) = &nets.net else { return };
        ui.checkbox(&mut nets.frees_boundary, "Free the boundary");
        let advice = match (nets.frees_boundary, net.holds_boundary.contains(&false)) {
            (true, _) => "Moving the outer points opens a gap to the neighbours, which Check reports.",
            (false, true) => {
                "Drag a round point; with Shift, along the normal. Square ones hold the boundary."
            }
            (false, false) => "Every point holds the boundary. Insert knots to get some that do not.",
        };
        hint(ui, advice);
        point(ui, nets, self.cx);
        let knots = |ui: &mut Ui, KnotShare(share): &mut KnotShare| {
            hint(ui, "A new knot, along the surface");
            slider(ui, "Place of the knot", share, 0.0..=1.0, (" %", 0.01));
            chips(ui, |ui| {
                for (axis, caption) in ["Insert in u", "Insert in v"].into_iter().enumerate() {
                    if named_button(ui, caption, KNOT_EDITS[axis], true) {
                        nets.insert_knot(axis, *share, self.cx);
                    }
                }
            });
        };
        form(ui, 0, || KnotShare(0.5), knots);
    }
}

fn account(ui: &mut Ui, joined: &Joined, unit: Unit) {
    ui.add_space(4.0);
    let [before, after] = joined.angle_rad.map(f64::to_degrees);
    property(ui, "Angle", format!("{before:.3}° before, {after:.3}° now"));
    let [before, after] =
        joined.curvature.map(|step| figure((step * unit.millimetres() * 1e7).round() / 1e7, 2));
    property(ui, "Curvature step", format!("{before} before, {after} /{} now", unit.symbol()));
    property(ui, "Moved", unit.deviation(joined.moved_mm));
    if !joined.is_smooth() {
        let text = "This is as near as these faces come. An even number joins only in special positions.";
        caution(ui, text);
    }
}

/// The row and column of the chosen control point, and its place and weight.
fn point(ui: &mut Ui, nets: &mut Nets, cx: &mut Context) {
    let Some(net) = &mut nets.net else { return };
    let [rows, columns] = net.surface.knots().each_ref().map(|knots| knots.point_count());
    let index = net.chosen.or(net.holds_boundary.iter().position(|holds| !holds)).unwrap_or(0);
    let [mut in_row, mut in_column] =
        [index / columns, index % columns].map(|from_zero| from_zero as f64 + 1.0);
    row(ui, "Point", |ui| {
        number(ui, "Row", &mut in_row, ("", 1.0), 0.1);
        number(ui, "Column", &mut in_column, ("", 1.0), 0.1);
    });
    let from_zero = |typed: f64, count: usize| (typed.round() as usize).clamp(1, count) - 1;
    net.chosen = Some(from_zero(in_row, rows) * columns + from_zero(in_column, columns));

    let Some((point, weight)) = net.surface.control_points().nth(index) else { return };
    let Some(placed) = cx.document.bodies.get(net.at.body) else { return };
    let before = (placed.placement.transform_point3(point), weight);
    let (mut world, mut weight) = before;
    ui.add_enabled_ui(nets.frees_boundary || net.holds_boundary.get(index) == Some(&false), |ui| {
        let step = cx.document.bounds.diagonal() / 1000.0;
        for (axis, name) in ["X", "Y", "Z"].into_iter().enumerate() {
            row(ui, name, |ui| number(ui, name, &mut world[axis], cx.unit.field(), step));
        }
        row(ui, "Weight", |ui| number(ui, "Weight", &mut weight, ("", 1.0), 0.01));
    });
    if (world, weight) != before {
        let moved =
            if world == before.0 { point } else { placed.placement.inverse().transform_point3(world) };
        nets.put_point(index, moved, weight.max(1e-3), cx);
    }
    if !ui.input(|input| input.pointer.any_down()) {
        nets.settle();
    }
}
