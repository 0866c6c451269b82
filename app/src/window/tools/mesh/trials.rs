//! Meshing the selection by each method.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::Arc;

use planish_inspect::quality_field;
use planish_render::{Element, Instance, Item, Scene, Visibility};
use planish_tessellate::Options;

use crate::meshers::{self, Faces, Mesher, Trial};
use crate::window::document::{Document, Job, Placed};
use crate::window::tools::Context;

/// Each method's figures, and its mesh with the map of its quality.
type Results = Vec<(Trial, Scene)>;

#[derive(Default)]
pub(super) struct Trials {
    /// The tolerance and the edge length, in millimetres. They are chosen when the page is first shown.
    pub(super) sizes: Option<[f64; 2]>,
    pub(super) results: Results,
    pub(super) shown: Option<Mesher>,
    pub(super) job: Option<Job<Results>>,
}

impl Trials {
    pub(super) fn shown_result(&self) -> Option<&(Trial, Scene)> {
        self.results.iter().find(|(trial, _)| Some(trial.mesher) == self.shown)
    }

    pub(super) fn compare(&mut self, [tolerance_mm, edge_mm]: [f64; 2], cx: &Context) {
        let (model, bodies) = (cx.document.model.clone(), cx.document.bodies.clone());
        let faces = chosen_faces(cx.document);
        self.job = cx.job(move |progress| {
            let options = Options::new(tolerance_mm, Options::DEFAULT_ANGLE_RAD);
            let trials = meshers::compare(&model, &faces, &options, edge_mm, progress)?;
            let with_scene = |trial: Trial| {
                let scene = quality_scene(&trial, &bodies, &faces);
                (trial, scene)
            };
            Ok(trials.into_iter().map(with_scene).collect())
        });
    }

    pub(super) fn take_results(&mut self, cx: &mut Context) {
        match Job::ended(&mut self.job) {
            Some(Ok(results)) => {
                self.results = results;
                self.shown.get_or_insert(Mesher::Adaptive);
            }
            Some(Err(detail)) => cx.fail("Could not compare the methods", detail),
            None => {}
        }
    }
}

/// With nothing selected, all that is shown.
fn chosen_faces(document: &Document) -> Faces {
    let is_wanted = |&instance: &usize| {
        document.selection.is_empty() && document.scene.visibility(instance) != Visibility::Hidden
    };
    let shown =
        document.instances().filter(is_wanted).map(|instance| Item { instance, element: Element::Body });
    let mut faces = BTreeMap::<usize, BTreeSet<usize>>::new();
    for Item { instance, element } in document.selection.items().iter().copied().chain(shown) {
        let all = 0..document.bodies[instance].body.shape.face_count();
        faces.entry(instance).or_default().extend(element.face().map_or(all, |face| face..face + 1));
    }
    faces.into_iter().map(|(instance, faces)| (instance, Vec::from_iter(faces))).collect()
}

fn quality_scene(trial: &Trial, bodies: &[Placed], faces: &Faces) -> Scene {
    let instances =
        trial.meshes.iter().map(|(&body, mesh)| Instance::new(mesh.clone(), bodies[body].placement));
    let mut scene = Scene::new(instances.collect());
    let mut fields = HashMap::new();
    for (instance, (body, mesh)) in trial.meshes.iter().enumerate() {
        let field =
            fields.entry(Arc::as_ptr(mesh)).or_insert_with(|| Arc::new(quality_field(mesh, &faces[body])));
        scene.set_field(instance, Some(field));
    }
    scene
}
