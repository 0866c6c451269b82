//! The camera, and its glides from one view to another.

use glam::{DVec3, UVec2};
use planish_render::{Camera, Element, Item, Projection, Scene, StandardView, UpAxis};

const GLIDE_SECONDS: f64 = 0.25;

#[derive(Clone)]
pub(crate) struct Navigation {
    camera: Camera,
    glide: Option<Glide>,
    /// Whether the whole model is fitted again when the view changes size; so until the user moves.
    keeps_fit: bool,
}

#[derive(Clone)]
struct Glide {
    from: Camera,
    to: Camera,
    elapsed_seconds: f64,
}

impl Default for Navigation {
    fn default() -> Self {
        Self { camera: Camera::new(UVec2::ZERO), glide: None, keeps_fit: true }
    }
}

impl Navigation {
    pub(crate) fn camera(&self) -> &Camera {
        &self.camera
    }

    /// The camera, for the user to move; any glide stops where it is.
    pub(crate) fn steer(&mut self) -> &mut Camera {
        (self.glide, self.keeps_fit) = (None, false);
        &mut self.camera
    }

    pub(crate) fn is_gliding(&self) -> bool {
        self.glide.is_some()
    }

    /// Follows the size of the view and the settings, and moves a glide on by `seconds`.
    pub(crate) fn update(
        &mut self,
        scene: &Scene,
        size_px: UVec2,
        projection: Projection,
        up_axis: UpAxis,
        seconds: f64,
    ) {
        if (self.camera.size_px, self.camera.projection, self.camera.up_axis)
            != (size_px, projection, up_axis)
        {
            self.keeps_fit |= self.camera.up_axis != up_axis;
            self.camera = self.goal();
            (self.camera.size_px, self.camera.projection, self.camera.up_axis) =
                (size_px, projection, up_axis);
            self.glide = None;
            if self.keeps_fit {
                self.camera.fit(|direction| scene.reach(direction));
            }
        }
        if let Some(glide) = &mut self.glide {
            glide.elapsed_seconds += seconds;
            let share = glide.elapsed_seconds / GLIDE_SECONDS;
            if share < 1.0 {
                self.camera = glide.from.towards(&glide.to, share * share * (3.0 - 2.0 * share));
            } else {
                (self.camera, self.glide) = (glide.to, None);
            }
        }
    }

    /// Fits bodies that have moved, unless the user has moved the camera since it was last fitted.
    pub(crate) fn keep_fit(&mut self, scene: &Scene) {
        if self.keeps_fit {
            (self.camera, self.glide) = (self.goal(), None);
            self.camera.fit(|direction| scene.reach(direction));
        }
    }

    pub(crate) fn fit_all(&mut self, scene: &Scene) {
        self.glide_to_fit(scene, |_| ());
    }

    pub(crate) fn look_from(&mut self, scene: &Scene, view: StandardView) {
        self.glide_to_fit(scene, |camera| camera.look_from(view));
    }

    pub(crate) fn look_from_direction(&mut self, scene: &Scene, direction: DVec3) {
        self.glide_to_fit(scene, |camera| camera.look_from_direction(direction));
    }

    /// Fits some bodies, faces and edges. Anything that has no mesh of its own stands for its body.
    pub(crate) fn fit_items(&mut self, scene: &Scene, items: &[Item]) {
        self.frame(scene, items, Vec::new(), None);
    }

    /// Fits items and points. `sight` is the direction towards the eye and the picture's up.
    pub(crate) fn frame(
        &mut self,
        scene: &Scene,
        items: &[Item],
        mut points: Vec<DVec3>,
        sight: Option<[DVec3; 2]>,
    ) {
        let mut bodies = Vec::new();
        for &Item { instance, element } in items {
            let (faces, placement) = (&scene.mesh(instance).faces, scene.placement(instance));
            match element {
                Element::Face(face) if faces.get(face).is_some_and(|face| !face.triangles.is_empty()) => {
                    points
                        .extend(faces[face].positions.iter().map(|&point| placement.transform_point3(point)));
                }
                Element::Edge(edge) if edge < scene.mesh(instance).edges.len() => {
                    let line = &scene.mesh(instance).edges[edge].points;
                    points.extend(line.iter().map(|&point| placement.transform_point3(point)));
                }
                _ => bodies.push(instance),
            }
        }
        let mut goal = self.goal();
        if let Some([towards_eye, up]) = sight {
            goal.look_with_up(towards_eye, up);
        }
        goal.fit(|direction| {
            let of_bodies = scene.reach_of(bodies.iter().copied(), direction);
            points.iter().map(|point| point.dot(direction)).fold(of_bodies, f64::max)
        });
        self.glide_to(goal, false);
    }

    /// Fits a ball, from a direction if one is given.
    pub(crate) fn close_in(&mut self, centre: DVec3, radius_mm: f64, towards_eye: Option<DVec3>) {
        let mut goal = self.goal();
        towards_eye.into_iter().for_each(|direction| goal.look_from_direction(direction));
        goal.fit(|direction| centre.dot(direction) + radius_mm * direction.length());
        self.glide_to(goal, false);
    }

    fn glide_to_fit(&mut self, scene: &Scene, turn: impl FnOnce(&mut Camera)) {
        let mut goal = self.goal();
        turn(&mut goal);
        goal.fit(|direction| scene.reach(direction));
        self.glide_to(goal, true);
    }

    fn glide_to(&mut self, to: Camera, keeps_fit: bool) {
        self.glide = Some(Glide { from: self.camera, to, elapsed_seconds: 0.0 });
        self.keeps_fit = keeps_fit;
    }

    fn goal(&self) -> Camera {
        self.glide.as_ref().map_or(self.camera, |glide| glide.to)
    }
}
