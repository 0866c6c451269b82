//! What the 3D view draws for a pattern: its triangles, folded or not, in place of their faces, and the rest as ghosts.

use std::collections::BTreeSet;
use std::sync::Arc;

use glam::DVec3;
use planish_model::{Field, ShapeMesh};
use planish_render::{Instance, Scene, Visibility};

use super::picture::{Cursor, Picture};
use crate::window::document::{Command, Document, Shown};

/// The pattern at one share of its unfolding.
pub(crate) struct Pose {
    picture: Arc<Picture>,
    unfolded: f64,
    /// By piece and vertex.
    positions: Vec<Vec<DVec3>>,
    field: Arc<Field>,
}

impl Pose {
    pub(crate) fn new(picture: Arc<Picture>, unfolded: f64) -> Self {
        // Easing in and out.
        let positions = picture.shown.folding.at(unfolded * unfolded * (3.0 - 2.0 * unfolded));
        Self {
            field: picture.shown.display.field(&positions, &picture.values).into(),
            picture,
            unfolded,
            positions,
        }
    }
}

/// The document's instances, and then the pattern.
pub(crate) struct Stage {
    pub(crate) scene: Scene,
    pose: Pose,
}

impl Stage {
    /// Puts a pose on the stage, which is built anew for another pattern.
    pub(crate) fn show(stage: &mut Option<Self>, pose: Pose, document: &Document) {
        let kept = stage.take().filter(|stage| Arc::ptr_eq(&stage.pose.picture.shown, &pose.picture.shown));
        let mut scene = kept.map_or_else(|| scene_for(&pose, document), |stage| stage.scene);
        scene.set_mesh(document.scene.len(), &pose.field.mesh);
        scene.set_field(document.scene.len(), Some(&pose.field));
        *stage = Some(Self { scene, pose });
    }

    pub(crate) fn shows(&self, picture: &Arc<Picture>, unfolded: f64) -> bool {
        Arc::ptr_eq(&self.pose.picture, picture) && self.pose.unfolded == unfolded
    }

    /// Cuts and hides as the model is cut and hidden.
    pub(crate) fn follow(&mut self, document: &Document) {
        self.scene.set_sections(document.scene.sections());
        for instance in document.instances() {
            let is_hidden =
                document.scene.visibility(instance) == Visibility::Hidden || self.pose.unfolded > 0.0;
            self.scene
                .set_visibility(instance, if is_hidden { Visibility::Hidden } else { Visibility::Ghost });
        }
    }

    pub(crate) fn picture(&self) -> &Arc<Picture> {
        &self.pose.picture
    }

    /// Whether the model itself would show as much: the pattern is folded up, and has no strain to map.
    pub(crate) fn is_needless(&self) -> bool {
        let Pose { picture, unfolded, .. } = &self.pose;
        *unfolded == 0.0
            && picture.shown.thickness_mm.is_some()
            && (picture.map.is_none() || picture.shown.strain.max() < 1e-4)
    }

    /// Where a point of the pattern is on the stage.
    pub(crate) fn place(&self, cursor: Cursor) -> Option<DVec3> {
        let piece = self.pose.picture.spaced.pieces.get(cursor.piece);
        let piece = piece.filter(|piece| cursor.triangle < piece.triangles.len())?;
        Some(piece.carry(cursor.triangle, cursor.flat, &self.pose.positions[cursor.piece]))
    }
}

fn scene_for(pose: &Pose, document: &Document) -> Scene {
    let runs = pose.picture.shown.pattern.pieces.iter().flat_map(|piece| piece.faces.chunk_by(|a, b| a == b));
    let replaced = BTreeSet::from_iter(runs.map(|run| (run[0].body, run[0].face)));
    let others = document.instances().map(|instance| {
        let mut mesh = document.scene.mesh(instance).clone();
        for &(_, face) in replaced.range((instance, 0)..(instance + 1, 0)) {
            let ShapeMesh { faces, .. } = Arc::make_mut(&mut mesh);
            faces.get_mut(face).into_iter().for_each(|face| *face = Arc::default());
        }
        let mut ghost = Instance::new(mesh, document.bodies[instance].placement);
        ghost.style = document.bodies[instance].body.style.clone();
        ghost
    });
    Scene::new(others.chain([Instance::new(pose.field.mesh.clone(), glam::DAffine3::IDENTITY)]).collect())
}

/// The command that moves the camera so that both the folded and the flat pattern are in sight, and the flat one not edge on.
pub(crate) fn frame_the_unfolding(shown: &Shown, document: &Document) -> Command {
    let (axes, normal) = (document.navigation.camera().axes(), shown.folding.table() * DVec3::Z);
    let facing = axes.z_axis.dot(normal);
    let sight = (facing.abs() < 0.45)
        .then(|| [(axes.z_axis + normal * 0.7f64.copysign(facing)).normalize(), axes.y_axis]);
    Command::Frame { items: Vec::new(), points: shown.folding.extremes().to_vec(), sight }
}
