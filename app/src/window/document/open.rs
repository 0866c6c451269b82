//! The open files, and all that belongs to them: what is drawn, listed, selected and hidden.

use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use glam::{DAffine3, DVec3};
use planish_exchange::same_file;
use planish_inspect::{ShapeCache, Target};
use planish_model::{Body, Bounds, FaceRef, Model, ModelMesh, Shape, ShapeMesh, SourceId};
use planish_render::{Element, Item, Scene, Visibility};
use planish_tessellate::Detail;

use super::demos::{DEMOS, Demo};
use super::file::{OpenFile, Trouble};
use super::navigation::Navigation;
use super::pattern::Shown;
use super::refiner::Refiner;
use super::selection::{Choice, Selection};
use super::source::{Source, file_name, title_of};
use super::tree::Tree;
use crate::window::widgets::{capitalised, counted};

/// A body, and where the model puts it.
#[derive(Clone)]
pub(crate) struct Placed {
    pub(crate) body: Body,
    pub(crate) placement: DAffine3,
}

impl Placed {
    /// How much the placement enlarges lengths; their mean factor if it stretches.
    pub(crate) fn scale(&self) -> f64 {
        self.placement.matrix3.determinant().abs().cbrt()
    }

    /// Its faces, edges and vertices and the body itself, each with its id.
    pub(crate) fn elements(&self) -> impl Iterator<Item = (SourceId, Element)> {
        self.body.shape.elements().chain([(self.body.id, Element::Body)])
    }

    /// The body or a piece of it, for measuring.
    pub(crate) fn target(&self, element: Element) -> Target {
        Target::new(self.body.shape.clone(), self.placement, element.into())
    }
}

/// An *instance* is an index into both `bodies` and `scene`.
pub(crate) struct Document {
    pub(crate) files: Vec<OpenFile>,
    pub(crate) model: Arc<Model>,
    /// The meshes with which every body starts.
    pub(crate) coarse: ModelMesh,
    pub(crate) findings: Vec<Trouble>,
    pub(crate) bodies: Arc<[Placed]>,
    /// Visibility is changed through [`Self::set_visibility`], which keeps count of it.
    pub(crate) scene: Scene,
    pub(crate) tree: Tree,
    pub(crate) selection: Selection,
    pub(crate) navigation: Navigation,
    /// The exact figures of the shapes, as far as any tool has needed them.
    pub(crate) shapes: Arc<ShapeCache>,
    /// Each under the name of the tool that made it.
    pub(crate) patterns: HashMap<&'static str, Arc<Shown>>,
    pub(crate) refiner: Refiner,
    /// How far the view has exploded the scene, and whether inside sub-assemblies too.
    pub(crate) exploded: (f64, bool),
    /// Whether a body shows a change that is no edit yet, and of which the refiner knows nothing.
    pub(crate) is_draft: bool,
    /// How each body was shown before the spotlight, while that is on.
    before_spotlight: Option<Vec<Visibility>>,
    /// The faces, by the address of their shape and their id, whose meshing has given a finding.
    faulted: HashSet<(usize, SourceId)>,
    /// Before each instance, and after the last: how many are hidden and how many ghosted.
    tally: Vec<[usize; 2]>,
    /// The box round all that is not hidden.
    pub(crate) bounds: Bounds,
}

impl Document {
    pub(crate) fn new(
        files: Vec<OpenFile>,
        model: Arc<Model>,
        detail: Detail,
        findings: Vec<Trouble>,
    ) -> Self {
        let placed = model.placed_bodies().into_iter();
        let bodies = placed.map(|placed| Placed { body: placed.body.clone(), placement: placed.placement });
        let file_of_root = files.iter().flat_map(|file| std::iter::repeat_n(file.source.name(), file.roots));
        let coarse = detail.coarse();
        let mut document = Self {
            tree: Tree::new(model.roots.iter().zip(file_of_root)),
            bodies: bodies.collect(),
            files,
            findings,
            scene: Scene::of_model(&model, &coarse),
            refiner: Refiner::new(detail),
            exploded: (0.0, false),
            patterns: HashMap::new(),
            is_draft: false,
            before_spotlight: None,
            faulted: HashSet::new(),
            selection: Selection::default(),
            navigation: Navigation::default(),
            shapes: Arc::default(),
            tally: Vec::new(),
            bounds: Bounds::EMPTY,
            coarse,
            model: model.clone(),
        };
        document.recount();
        document.note_problems(document.instances());
        document
    }

    /// Takes in the meshes that have been made for the camera, and has more made if it needs them.
    pub(crate) fn refine(&mut self, context: &egui::Context) {
        if self.is_draft {
            return;
        }
        let changed = self.refiner.update(context, &mut self.scene, self.navigation.camera());
        if !changed.is_empty() {
            self.note_problems(changed.into_iter());
            self.recount();
        }
    }

    /// Gives a body and its copies another shape, for the view and its maps only.
    pub(crate) fn show_draft(&mut self, instance: usize, shape: &Arc<Shape>, mesh: &Arc<ShapeMesh>) {
        let old = self.bodies[instance].body.shape.clone();
        for (instance, placed) in Arc::make_mut(&mut self.bodies).iter_mut().enumerate() {
            if Arc::ptr_eq(&placed.body.shape, &old) {
                placed.body.shape = shape.clone();
                self.scene.set_mesh(instance, mesh);
            }
        }
        self.is_draft = true;
    }

    /// Lists each face that could not be meshed, once. A fine mesh may find what a coarse one passed over.
    fn note_problems(&mut self, instances: impl Iterator<Item = usize>) {
        for instance in instances {
            let shape = &self.bodies[instance].body.shape;
            for problem in &self.scene.mesh(instance).problems {
                if self.faulted.insert((Arc::as_ptr(shape).addr(), problem.id)) {
                    let mut ends = self.files.iter().scan(0, |end, file| {
                        *end += file.instances;
                        Some(*end)
                    });
                    let face = (0..shape.face_count()).find(|&face| shape.face_id(face) == problem.id);
                    self.findings.push(Trouble {
                        problem: problem.clone(),
                        file: ends.position(|end| instance < end).unwrap_or(0),
                        item: Some(Item { instance, element: face.map_or(Element::Body, Element::Face) }),
                    });
                }
            }
        }
        self.findings.sort_by_key(|finding| std::cmp::Reverse(finding.problem.severity));
    }

    pub(crate) fn title(&self) -> String {
        title_of(self.files.iter().map(|file| &file.source))
    }

    /// Why nothing may be written to a path: an open file refers to it, as a part, a material or a texture.
    pub(crate) fn objection_to_saving(&self, path: &Path) -> Option<String> {
        let refers =
            |file: &&OpenFile| file.origin.files().iter().skip(1).any(|other| same_file(other, path));
        let file = self.files.iter().find(refers)?;
        let [model, part] = [file.source.name(), file_name(path)];
        Some(format!("{model} refers to {part}, which would be lost. Choose another name"))
    }

    /// The same for a picture, a pattern or a report, which may not take the place of an open file either.
    pub(crate) fn objection_to_replacing(&self, path: &Path) -> Option<String> {
        let is_open =
            self.files.iter().filter_map(|file| file.source.home()).any(|home| same_file(home, path));
        let objection =
            is_open.then(|| format!("{} is the model that is open. Choose another name", file_name(path)));
        objection.or_else(|| self.objection_to_saving(path))
    }

    /// Takes over the camera of an earlier version of the same files and, if the tree is unchanged, what was
    /// hidden and unfolded.
    pub(crate) fn continue_from(&mut self, earlier: &Self) {
        self.navigation = earlier.navigation.clone();
        if self.tree.continue_from(&earlier.tree) {
            for instance in self.instances() {
                self.scene.set_visibility(instance, earlier.scene.visibility(instance));
            }
            self.recount();
        }
    }

    pub(crate) fn instances(&self) -> Range<usize> {
        0..self.bodies.len()
    }

    pub(crate) fn set_visibility(
        &mut self,
        instances: impl IntoIterator<Item = usize>,
        visibility: Visibility,
    ) {
        for instance in instances {
            self.scene.set_visibility(instance, visibility);
        }
        self.recount();
    }

    pub(crate) fn spotlight(&mut self, body: Option<usize>) {
        self.end_spotlight();
        let before = Vec::from_iter(self.instances().map(|instance| self.scene.visibility(instance)));
        if let Some(body) = body {
            let shown = self.instances().filter(|&instance| before[instance] != Visibility::Hidden);
            self.set_visibility(shown, Visibility::Ghost);
            self.set_visibility([body], Visibility::Shown);
        }
        self.before_spotlight = Some(before);
    }

    pub(crate) fn end_spotlight(&mut self) {
        let Some(before) = self.before_spotlight.take() else { return };
        for (instance, visibility) in before.into_iter().enumerate() {
            self.scene.set_visibility(instance, visibility);
        }
        self.selection = Selection::default();
        self.recount();
    }

    /// How many of some instances are hidden, and how many ghosted.
    pub(crate) fn hidden_and_ghosted(&self, instances: &Range<usize>) -> [usize; 2] {
        [0, 1].map(|kind| self.tally[instances.end][kind] - self.tally[instances.start][kind])
    }

    /// The selected faces and those of the selected bodies; with none, those of every body that is shown.
    pub(crate) fn faces_at_hand(&self) -> Arc<[FaceRef]> {
        let whole = |body: usize| {
            (0..self.bodies[body].body.shape.face_count()).map(move |face| FaceRef { body, face })
        };
        let mut faces = Vec::new();
        for item in self.selection.items().iter() {
            match item.element {
                Element::Body => faces.extend(whole(item.instance)),
                _ => faces.extend(item.face()),
            }
        }
        if faces.is_empty() {
            let shown = self.instances().filter(|&body| self.scene.visibility(body) == Visibility::Shown);
            faces.extend(shown.flat_map(whole));
        }
        faces.into()
    }

    /// Those faces in a few words. With `as_bodies`, faces stand for their bodies.
    pub(crate) fn describe_faces_at_hand(&self, as_bodies: bool) -> String {
        let items = self.selection.items();
        let faces = items.iter().filter(|item| item.face().is_some()).count();
        match (faces, items.iter().any(|item| item.element == Element::Body)) {
            (0, false) => "all that is shown".into(),
            (_, false) if !as_bodies => counted(faces, "selected face", "selected faces"),
            _ => counted(self.selection.instances().len(), "selected body", "selected bodies"),
        }
    }

    /// The demonstration that it was opened for.
    pub(crate) fn demo(&self) -> Option<&'static Demo> {
        if let Source::Demo(index) = self.files[0].source { Some(&DEMOS[index]) } else { None }
    }

    /// What a pick in the view stands for: the face, or the row that shows the body.
    pub(crate) fn choice_of(&self, item: Item) -> Choice {
        Choice { row: self.tree.row_of(item.instance), element: item.element }
    }

    /// The body of a choice that has exactly one.
    pub(crate) fn only_body(&self, choice: Choice) -> Option<&Placed> {
        let instances = &self.tree.rows[choice.row].instances;
        (instances.len() == 1).then(|| &self.bodies[instances.start])
    }

    /// A choice in a few words.
    pub(crate) fn describe(&self, choice: Choice) -> String {
        let label = &self.tree.rows[choice.row].label;
        let (Element::Face(index) | Element::Edge(index) | Element::Vertex(index)) = choice.element else {
            return label.clone();
        };
        let what = capitalised(choice.element.noun());
        match self.only_body(choice).and_then(|placed| placed.target(choice.element).id().get()) {
            Some(id) => format!("{what} #{id} of {label}"),
            None => format!("{what} {} of {label}", index + 1),
        }
    }

    pub(crate) fn recount(&mut self) {
        (self.tally, self.bounds) = (vec![[0, 0]], Bounds::EMPTY);
        for instance in self.instances() {
            let ([hidden, ghosted], visibility) = (self.tally[instance], self.scene.visibility(instance));
            let is = |kind: Visibility| usize::from(visibility == kind);
            self.tally.push([hidden + is(Visibility::Hidden), ghosted + is(Visibility::Ghost)]);
            if visibility != Visibility::Hidden {
                self.bounds = self.bounds.union(self.scene.bounds(instance));
            }
        }
    }

    /// From an instance's true place to where the view shows it, which differs in an exploded view.
    pub(crate) fn displacement(&self, instance: usize) -> DAffine3 {
        let (shown, true_place) = (self.scene.placement(instance), self.bodies[instance].placement);
        if shown == true_place { DAffine3::IDENTITY } else { shown * true_place.inverse() }
    }

    /// The points of an edge, or the one point of a vertex, where the view shows them.
    pub(crate) fn outline(&self, Item { instance, element }: Item) -> Vec<DVec3> {
        let mut target = self.bodies[instance].target(element);
        target.placement = self.scene.placement(instance);
        match element {
            Element::Edge(edge) => match self.scene.mesh(instance).edges.get(edge) {
                Some(line) => line.points.iter().map(|&p| target.placement.transform_point3(p)).collect(),
                None => target.ends().into_iter().flatten().collect(),
            },
            _ => target.point().into_iter().collect(),
        }
    }
}
