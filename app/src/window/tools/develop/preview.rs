//! What the 3D view draws for the Develop page. Each scene begins with the document's own instances.

use std::collections::BTreeSet;
use std::sync::Arc;

use glam::{DAffine3, DVec3};
use planish_develop::{Approximation, DesignedStrip, Survey, Verdict};
use planish_flatten::Display;
use planish_model::{Colour, EdgeMesh, Field, ShapeMesh, Style};
use planish_render::{Instance, Scene, Visibility};

use crate::maps::{Presentation, Ramp};
use crate::report::round_number;
use crate::window::document::Document;
use crate::window::widgets::Unit;

/// Neighbouring pieces take these in turn.
const PIECES: [[u8; 3]; 3] = [[0xee, 0xa8, 0x54], [0xf6, 0xd9, 0xa0], [0xd9, 0x80, 0x4a]];

/// The rulings of more faces than this would hide the model.
const MOST_RULED_FACES: usize = 200;

#[derive(Clone, Copy)]
enum Key {
    /// Up to this many millimetres.
    Deviation(f64),
    /// Up to this size, in 1/mm².
    Curvature(f64),
}

pub(super) struct Preview {
    pub(super) name: &'static str,
    pub(super) scene: Scene,
    key: Option<Key>,
    /// The instances whose meshes are not the document's.
    replaced: BTreeSet<usize>,
}

/// Cool for what unrolls, and warm for what does not; each also differs in lightness.
pub(super) fn verdict_colour(verdict: Verdict) -> [u8; 3] {
    match verdict {
        Verdict::Plane => [0xc6, 0xdb, 0xef],
        Verdict::Cylinder => [0x56, 0xb4, 0xe9],
        Verdict::Cone => [0x1f, 0x78, 0xc1],
        Verdict::Developable => [0x1b, 0xa8, 0x84],
        Verdict::NearlyDevelopable => [0xf0, 0xc8, 0x42],
        Verdict::DoublyCurved => [0xd5, 0x5e, 0x00],
        _ => [0xcc, 0x79, 0xa7],
    }
}

fn colour(bytes: [u8; 3]) -> Colour {
    let [red, green, blue] = bytes.map(|byte| f32::from(byte) / 255.0);
    Colour::opaque(red, green, blue)
}

fn bodies(found: &Survey) -> BTreeSet<usize> {
    found.faces.iter().map(|face| face.at.body).collect()
}

impl Preview {
    /// Is cut as the model is, and takes its meshes as they are refined.
    pub(super) fn follow(&mut self, document: &Document) {
        self.scene.set_sections(document.scene.sections());
        for instance in document.instances().filter(|instance| !self.replaced.contains(instance)) {
            self.scene.set_mesh(instance, document.scene.mesh(instance));
        }
    }

    pub(super) fn present(&self, unit: Unit) -> Presentation {
        let (symbol, millimetres) = (unit.symbol(), unit.millimetres());
        match self.key {
            None => Presentation::default(),
            Some(Key::Deviation(top)) => {
                Presentation::of_field("Deviation", (symbol, millimetres), Ramp::Viridis.scale([0.0, top]))
            }
            Some(Key::Curvature(top)) => {
                let unit = (&*format!("1/{symbol}²"), millimetres.powi(-2));
                Presentation::of_field("Gaussian curvature", unit, Ramp::BlueRed.scale([-top, top]))
            }
        }
    }
}

/// The document's bodies as they are drawn, for use on another thread.
pub(super) struct Backdrop(Vec<Instance>);

fn lines(lines: impl Iterator<Item = [DVec3; 2]>) -> Instance {
    let edges =
        lines.map(|line| EdgeMesh { points: line.into(), wire: true, ..EdgeMesh::default() }).collect();
    Instance::new(Arc::new(ShapeMesh { edges, ..ShapeMesh::default() }), DAffine3::IDENTITY)
}

impl Backdrop {
    pub(super) fn of(document: &Document) -> Self {
        let copy = |index: usize| {
            let mut instance =
                Instance::new(document.scene.mesh(index).clone(), document.bodies[index].placement);
            (instance.visibility, instance.style) =
                (document.scene.visibility(index), document.bodies[index].body.style.clone());
            instance
        };
        Self(document.instances().map(copy).collect())
    }

    /// The bodies with the surveyed faces' own meshes, in no colour, and then the rulings.
    fn surveyed(&self, found: &Survey) -> Vec<Instance> {
        let mut instances = self.0.clone();
        instances.iter_mut().for_each(|instance| instance.style = Arc::default());
        for face in &found.faces {
            Arc::make_mut(&mut instances[face.at.body].mesh).faces[face.at.face] =
                face.map.mesh.faces[0].clone();
        }
        let ruled = || found.faces.iter().filter(|face| !face.rulings.is_empty());
        // A small fillet has room for few lines.
        let largest = ruled().map(|face| face.area_mm2).fold(0.0, f64::max);
        let every = |area: f64| ((largest / area).sqrt() as usize).clamp(1, 5);
        let shown = ruled().take(if ruled().count() <= MOST_RULED_FACES { usize::MAX } else { 0 });
        instances.push(lines(shown.flat_map(|face| {
            face.rulings.iter().copied().skip(every(face.area_mm2) / 2).step_by(every(face.area_mm2))
        })));
        instances
    }

    pub(super) fn verdicts(&self, found: &Survey) -> Preview {
        let mut instances = self.surveyed(found);
        for face in &found.faces {
            let instance = &mut instances[face.at.body];
            let colours = &mut Arc::make_mut(&mut instance.style).faces;
            colours.resize(instance.mesh.faces.len(), None);
            colours[face.at.face] = Some(colour(verdict_colour(face.verdict)));
        }
        Preview { name: "Verdicts", scene: Scene::new(instances), key: None, replaced: bodies(found) }
    }

    /// On the scale that suits `scaled_for`.
    pub(super) fn curvature(&self, name: &'static str, found: &Survey, scaled_for: &Survey) -> Preview {
        let mut scene = Scene::new(self.surveyed(found));
        for faces in found.faces.chunk_by(|a, b| a.at.body == b.at.body) {
            let mesh = scene.mesh(faces[0].at.body).clone();
            let mut values = vec![Vec::new(); mesh.faces.len()];
            faces.iter().for_each(|face| values[face.at.face] = face.map.values.concat());
            scene.set_field(faces[0].at.body, Some(&Arc::new(Field { mesh, values })));
        }
        // Twice the mean of the curved faces, but never so little that rounding would show.
        let curved = scaled_for.faces.iter().filter(|face| !face.verdict.is_developable());
        let (total, area) =
            curved.fold((0.0, 0.0), |sum, face| (sum.0 + face.total_curvature, sum.1 + face.area_mm2));
        let whole_area: f64 = scaled_for.faces.iter().map(|face| face.area_mm2).sum();
        let top = if area > 0.0 { 2.0 * total / area } else { whole_area.recip() };
        Preview {
            name,
            scene,
            replaced: bodies(found),
            key: Some(Key::Curvature(round_number(top.max(1e-12), true))),
        }
    }

    /// The pieces over the ghost of the model: with their deviation, and each in a colour.
    pub(super) fn pieces(&self, made: &Approximation) -> Vec<Preview> {
        let mut instances = self.0.clone();
        for instance in instances.iter_mut().filter(|instance| instance.visibility == Visibility::Shown) {
            instance.visibility = Visibility::Ghost;
        }
        for face in &made.faces {
            let mut instance = Instance::new(face.map.mesh.clone(), DAffine3::IDENTITY);
            let faces = (0..face.map.mesh.faces.len())
                .map(|index| Some(colour(PIECES[(face.pieces.start + index) % 3])));
            instance.style = Arc::new(Style { faces: faces.collect(), ..Style::default() });
            instances.push(instance);
        }
        let plain = Scene::new(instances);
        let mut mapped = plain.clone();
        for (index, face) in made.faces.iter().enumerate() {
            mapped.set_field(self.0.len() + index, Some(&face.map));
        }
        let top = if made.meets_tolerance() {
            made.tolerance_mm
        } else {
            round_number(made.deviation_mm().min(1e9), true)
        };
        vec![
            Preview {
                name: "Deviation",
                scene: mapped,
                replaced: BTreeSet::new(),
                key: Some(Key::Deviation(top)),
            },
            Preview { name: "Pieces", scene: plain, replaced: BTreeSet::new(), key: None },
        ]
    }

    /// The strip with its bridges, on the model.
    pub(super) fn strip(&self, made: &DesignedStrip) -> Preview {
        let (pieces, mut instances) = (&made.pattern.pieces, self.0.clone());
        let field = Display::new(&made.pattern)
            .field(&Vec::from_iter(pieces.iter().map(|piece| piece.space.clone())), &[]);
        let mut strip = Instance::new(field.mesh, DAffine3::IDENTITY);
        strip.style = Arc::new(Style::of(colour(PIECES[0])));
        let triangles = pieces
            .iter()
            .flat_map(|piece| (0..piece.triangles.len()).map(|index| piece.space_corners(index)));
        instances.extend([strip, lines(triangles.flat_map(|[a, b, c]| [[a, b], [b, c], [c, a]]))]);
        Preview { name: "Strip", replaced: BTreeSet::new(), scene: Scene::new(instances), key: None }
    }
}
