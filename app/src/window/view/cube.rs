//! The view cube, whose faces, edges and corners turn the view, and the little axes.

use egui::epaint::{Mesh, TextShape};
use egui::{Align2, Color32, FontId, Id, Pos2, Rect, Role, Sense, Shape, Stroke, Ui, Vec2, WidgetInfo, vec2};
use glam::DVec3;
use planish_render::Camera;

use crate::window::document::Command;
use crate::window::widgets::{AXES, palette};

/// Half the cube's side, in points.
const HALF_SIDE: f32 = 29.0;
/// Beyond this share of the way from a face's middle to its border, a click means the edge or corner.
const BORDER: f32 = 0.6;

/// Each face's name, and its right and up among the model's right, up and front.
const FACES: [(&str, DVec3, DVec3); 6] = [
    ("Front", DVec3::X, DVec3::Y),
    ("Back", DVec3::NEG_X, DVec3::Y),
    ("Right", DVec3::NEG_Z, DVec3::Y),
    ("Left", DVec3::Z, DVec3::Y),
    ("Top", DVec3::X, DVec3::NEG_Z),
    ("Bottom", DVec3::X, DVec3::Z),
];

/// A face that looks towards the eye.
struct Face {
    name: &'static str,
    /// Its right, up and normal in the model.
    axes: [DVec3; 3],
    /// Its middle on the screen, and the steps from there to its right and top borders.
    middle: Pos2,
    right: Vec2,
    up: Vec2,
    /// How much it is lit, from 0 to 1.
    light: f32,
}

impl Face {
    fn at(&self, x: f32, y: f32) -> Pos2 {
        self.middle + self.right * x + self.up * y
    }

    fn patch(&self, [left, right]: [f32; 2], [bottom, top]: [f32; 2]) -> Vec<Pos2> {
        vec![self.at(left, top), self.at(right, top), self.at(right, bottom), self.at(left, bottom)]
    }

    /// The direction that a position on this face stands for.
    fn direction_at(&self, position: Pos2) -> Option<DVec3> {
        let (offset, cross) = (position - self.middle, |a: Vec2, b: Vec2| a.x * b.y - a.y * b.x);
        let local = vec2(cross(offset, self.up), cross(self.right, offset)) / cross(self.right, self.up);
        let step = |along: f32| if along.abs() > BORDER { f64::from(along.signum()) } else { 0.0 };
        let [right, up, normal] = self.axes;
        (local.abs().max_elem() <= 1.0).then(|| normal + right * step(local.x) + up * step(local.y))
    }
}

fn on_screen(camera: &Camera, direction: DVec3) -> (Vec2, f32) {
    let seen = (camera.axes().transpose() * direction).as_vec3();
    (vec2(seen.x, -seen.y), seen.z)
}

pub(crate) fn view_cube(ui: &Ui, view: Rect, camera: &Camera, commands: &mut Vec<Command>) {
    let centre = view.right_top() + vec2(-2.3, 2.3) * HALF_SIDE;
    let faces: Vec<Face> = FACES
        .iter()
        .filter_map(|&(name, right, up)| {
            let axes = [right, up, right.cross(up)].map(|axis| camera.up_axis.frame() * axis);
            let [(right, _), (up, _), (normal, facing)] = axes.map(|axis| on_screen(camera, axis));
            let light = (0.45 * facing - 0.3 * normal.x - 0.45 * normal.y + 0.35).clamp(0.0, 1.0);
            let (middle, right, up) = (centre + normal * HALF_SIDE, right * HALF_SIDE, up * HALF_SIDE);
            (facing > 0.02).then_some(Face { name, axes, middle, right, up, light })
        })
        .collect();

    let room = Rect::from_center_size(centre, Vec2::splat(3.4 * HALF_SIDE));
    let response = ui.interact(room, Id::unique("view cube"), Sense::click());
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, "View cube"));
    let position = response.interact_pointer_pos().or(response.hover_pos());
    let pointed = position.and_then(|position| faces.iter().find_map(|face| face.direction_at(position)));
    if let Some(direction) = pointed.filter(|_| response.clicked()) {
        commands.push(Command::LookFromDirection(direction));
    }

    let colours = palette(ui);
    let (shaded, lit) = match ui.visuals().dark_mode {
        true => (Color32::from_rgb(30, 34, 42), Color32::from_rgb(74, 82, 97)),
        false => (Color32::from_rgb(200, 207, 217), Color32::WHITE),
    };
    for face in &faces {
        fill(ui, face.patch([-1.0, 1.0], [-1.0, 1.0]), shaded.lerp_to_gamma(lit, face.light));
        if let Some(direction) = pointed.filter(|direction| direction.dot(face.axes[2]) > 0.5) {
            let [across, up] = [0, 1].map(|axis| match direction.dot(face.axes[axis]).round() as i32 {
                0 => [-BORDER, BORDER],
                1 => [BORDER, 1.0],
                _ => [-1.0, -BORDER],
            });
            fill(ui, face.patch(across, up), colours.accent.gamma_multiply(0.45));
        }
        paint_name(ui, face, colours.text);
    }
    for face in &faces {
        let corners = face.patch([-1.0, 1.0], [-1.0, 1.0]);
        for k in 0..4 {
            ui.painter().line_segment(
                [corners[k], corners[(k + 1) % 4]],
                Stroke::new(1.0, shaded.lerp_to_gamma(colours.weak, 0.6)),
            );
        }
    }
}

/// A quadrilateral without egui's soft border, which grows spikes on a face seen edge on.
fn fill(ui: &Ui, corners: Vec<Pos2>, colour: Color32) {
    let mut mesh = Mesh::default();
    corners.into_iter().for_each(|corner| mesh.colored_vertex(corner, colour));
    mesh.add_triangle(0, 1, 2);
    mesh.add_triangle(0, 2, 3);
    ui.painter().add(mesh);
}

/// Writes a face's name in its plane.
fn paint_name(ui: &Ui, face: &Face, colour: Color32) {
    let mut galley = ui.painter().layout_no_wrap(face.name.into(), FontId::proportional(14.0), colour);
    let middle = galley.rect.center();
    let laid_out = std::sync::Arc::make_mut(&mut galley);
    for row in &mut laid_out.rows {
        for vertex in &mut std::sync::Arc::make_mut(&mut row.row).visuals.mesh.vertices {
            let local = (vertex.pos - middle) / (1.05 * HALF_SIDE);
            vertex.pos = (face.right * local.x - face.up * local.y).to_pos2();
        }
    }
    ui.painter().add(Shape::Text(TextShape::new(face.middle, galley, colour)));
}

pub(crate) fn paint_axes(ui: &Ui, view: Rect, camera: &Camera) {
    let origin = view.left_bottom() + vec2(48.0, -48.0);
    let mut axes = [0, 1, 2].map(|axis| (axis, on_screen(camera, DVec3::AXES[axis])));
    axes.sort_by(|a, b| a.1.1.total_cmp(&b.1.1));
    for (axis, (along, _)) in axes.into_iter().filter(|(_, (along, _))| along.length() > 0.1) {
        let tip = origin + along * 28.0;
        ui.painter().line_segment([origin, tip], Stroke::new(2.0, AXES[axis]));
        let name = ["X", "Y", "Z"][axis];
        let beyond = tip + along.normalized() * 9.0;
        ui.painter().text(beyond, Align2::CENTER_CENTER, name, FontId::monospace(12.0), AXES[axis]);
    }
}
