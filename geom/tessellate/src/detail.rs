//! Detail that follows the view (after Rockwood): which mesh each placed body should have, and making it.
//!
//! Tolerances are powers of two, called levels. A body that is small on screen takes one level, and
//! shares the mesh with its copies at that level. A large one gets a mesh of its own, face by face.

use std::sync::Arc;

use glam::DAffine3;
use planish_model::{Model, ModelMesh, Progress, Shape, ShapeMesh};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::close_up::CloseUp;
use crate::levels::{Levels, mesh_bytes, mesh_error};
use crate::options::Error;
use crate::view::{LARGE, View, power_of_two};

/// Meshes are handed over after about this many faces, so that the picture improves step by step.
const BATCH_FACES: usize = 3000;

/// How good the meshes are for a view.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct DetailStatus {
    /// The triangles of the bodies in sight, counted as placed.
    pub triangles: usize,
    /// The largest error of any face in sight, in pixels.
    pub error_px: f64,
    /// The memory that the meshes take.
    pub bytes: usize,
    /// Whether the memory budget or the triangle limit kept something coarser than was asked.
    pub limited: bool,
}

/// A placed body's index, in the order of [`Model::placed_bodies`], and its new mesh.
pub type MeshUpdate = (usize, Arc<ShapeMesh>);

struct Instance {
    shape: usize,
    placement: DAffine3,
    shown: bool,
    mesh: Arc<ShapeMesh>,
    triangles: usize,
    state: State,
}

enum State {
    /// A shared mesh, with its tolerance and its measured error.
    Shared {
        level: f64,
        error: f64,
    },
    Own(Box<CloseUp>),
}

/// One mesh to make, for the instances that wait for it.
struct Task {
    shape: usize,
    /// None for a close-up.
    level: Option<f64>,
    instances: Vec<usize>,
    error_px: f64,
}

enum Made {
    Shared(f64, Arc<ShapeMesh>),
    Own(Box<CloseUp>),
}

/// The meshes of a model's placed bodies, kept fit for a moving camera. It is meant to live on a thread
/// of its own, so that drawing never waits for it.
pub struct Detail {
    shapes: Vec<Levels>,
    instances: Vec<Instance>,
    budget_bytes: usize,
    round: u64,
}

impl Detail {
    /// Makes a coarse mesh of every shape.
    pub fn new(model: &Model, progress: &Progress) -> Result<Self, Error> {
        Self::with_coarse(model, &ModelMesh::default(), progress)
    }

    /// The same, but for the shapes that the [`Self::coarse`] of an earlier model has.
    pub fn with_coarse(model: &Model, known: &ModelMesh, progress: &Progress) -> Result<Self, Error> {
        let distinct = model.shapes();
        progress.begin("Meshing", distinct.iter().map(|shape| shape.face_count()).sum());
        let job = crate::levels::job(progress);
        let shapes =
            distinct.par_iter().with_max_len(1).map(|shape| Levels::new(shape, known.get(shape), &job));
        let shapes: Vec<Levels> = shapes.collect::<Result<_, Error>>()?;
        let numbers: FxHashMap<*const Shape, usize> =
            distinct.iter().enumerate().map(|(i, shape)| (Arc::as_ptr(shape), i)).collect();
        let instances = model.placed_bodies().into_iter().map(|placed| {
            let shape = numbers[&Arc::as_ptr(&placed.body.shape)];
            let Levels { coarse, coarse_level, coarse_error, .. } = &shapes[shape];
            let state = State::Shared { level: *coarse_level, error: *coarse_error };
            let triangles = coarse.triangle_count();
            let mesh = coarse.clone();
            Instance { shape, placement: placed.placement, shown: true, mesh, triangles, state }
        });
        Ok(Self { instances: instances.collect(), shapes, budget_bytes: 1 << 30, round: 0 })
    }

    /// The coarse meshes, with which every body starts.
    pub fn coarse(&self) -> ModelMesh {
        self.shapes.iter().map(|levels| (levels.shape.clone(), levels.coarse.clone())).collect()
    }

    /// The present mesh of a placed body.
    pub fn mesh(&self, body: usize) -> Option<&Arc<ShapeMesh>> {
        self.instances.get(body).map(|instance| &instance.mesh)
    }

    /// Says where a placed body is drawn, and whether it is drawn at all.
    pub fn place(&mut self, body: usize, placement: DAffine3, shown: bool) {
        if let Some(instance) = self.instances.get_mut(body) {
            (instance.placement, instance.shown) = (placement, shown);
        }
    }

    /// Sets the memory at which refinement stops; a gibibyte to begin with. The meshes in the making may
    /// pass it once, and the coarse ones are always kept.
    pub fn set_budget(&mut self, bytes: usize) {
        self.budget_bytes = bytes;
    }

    /// Brings every body in sight within the view's error, the worst first, and hands over the new meshes
    /// in batches. When it is cancelled, what was handed over stays good.
    pub fn refine(
        &mut self,
        view: &View,
        progress: &Progress,
        mut deliver: impl FnMut(Vec<MeshUpdate>),
    ) -> Result<DetailStatus, Error> {
        if !(view.pixel_error > 0.0 && view.pixel_error.is_finite()) {
            return Err(Error::Tolerance(view.pixel_error));
        }
        self.round += 1;
        let mut updates = Vec::new();
        let (mut tasks, planned) = self.plan(view, &mut updates);
        if tasks.is_empty() && updates.is_empty() && planned.bytes <= self.budget_bytes {
            return Ok(planned);
        }
        tasks.sort_by(|a, b| a.error_px.total_cmp(&b.error_px));
        progress.begin("Refining", tasks.iter().map(|task| self.shapes[task.shape].shape.face_count()).sum());
        let mut limited = false;
        loop {
            let room = self.make_room(view, &mut updates);
            if !updates.is_empty() {
                deliver(std::mem::take(&mut updates));
            }
            if tasks.is_empty() || !room {
                return Ok(DetailStatus { limited: limited || !tasks.is_empty(), ..self.status(view) });
            }
            let (mut batch, mut faces) = (Vec::new(), 0);
            while let Some(task) = tasks.pop_if(|_| faces < BATCH_FACES) {
                faces += self.shapes[task.shape].shape.face_count() + 20;
                batch.push(task);
            }
            let made: Vec<Result<Made, Error>> =
                batch.par_iter().with_max_len(1).map(|task| self.make(task, view, progress)).collect();
            for (task, made) in batch.into_iter().zip(made) {
                match made {
                    Ok(made) => self.adopt(task, made, &mut updates),
                    Err(Error::Cancelled) => {}
                    Err(_) => limited = true,
                }
            }
            if let Err(cancelled) = progress.check() {
                deliver(updates);
                return Err(cancelled.into());
            }
        }
    }

    /// How good the present meshes are for a view.
    pub fn status(&self, view: &View) -> DetailStatus {
        let mut status = DetailStatus { bytes: self.bytes(), ..DetailStatus::default() };
        for instance in &self.instances {
            let Some(pixel) = self.pixel_on(instance, view) else { continue };
            status.triangles += instance.triangles;
            status.error_px =
                status.error_px.max(instance.error_px(&self.shapes[instance.shape], view, pixel));
        }
        status
    }

    /// The size of the smallest pixel on a body that is in sight.
    #[inline]
    fn pixel_on(&self, instance: &Instance, view: &View) -> Option<f64> {
        let bounds = &self.shapes[instance.shape].bounds;
        (instance.shown && !bounds.is_empty()).then(|| view.sight(&instance.placement).pixel_on(bounds))?
    }

    /// Gives out the meshes that are at hand, and lists those that must be made. The status is that from before.
    fn plan(&mut self, view: &View, updates: &mut Vec<MeshUpdate>) -> (Vec<Task>, DetailStatus) {
        let mut status = DetailStatus { bytes: self.bytes(), ..DetailStatus::default() };
        let mut tasks: Vec<Task> = Vec::new();
        let mut shared: FxHashMap<(usize, u64), usize> = FxHashMap::default();
        for index in 0..self.instances.len() {
            let Some(pixel) = self.pixel_on(&self.instances[index], view) else { continue };
            let instance = &mut self.instances[index];
            let levels = &mut self.shapes[instance.shape];
            let error_px = instance.error_px(levels, view, pixel);
            (status.triangles, status.error_px) =
                (status.triangles + instance.triangles, status.error_px.max(error_px));
            if levels.coarse_error == 0.0 {
                continue;
            }
            let task = |level| Task { shape: instance.shape, level, instances: vec![index], error_px };
            if levels.bounds.diagonal() > LARGE * view.size_px.max_element() * pixel {
                let fits = matches!(&instance.state, State::Own(close_up) if close_up.fits(levels, &view.sight(&instance.placement), view));
                tasks.extend((!fits).then(|| task(None)));
                continue;
            }
            let wanted = power_of_two(pixel * view.pixel_error).min(levels.coarse_level);
            // One level too fine is kept, so that a camera that wavers remeshes nothing.
            if matches!(instance.state, State::Shared { level, .. } if level == wanted || level == wanted / 2.0)
            {
                continue;
            }
            match levels.find(wanted, self.round) {
                Some((level, error, mesh)) => {
                    instance.set(index, State::Shared { level, error }, mesh, updates)
                }
                None => match shared.get(&(instance.shape, wanted.to_bits())) {
                    Some(&known) => {
                        tasks[known].instances.push(index);
                        tasks[known].error_px = tasks[known].error_px.max(error_px);
                    }
                    None => {
                        shared.insert((instance.shape, wanted.to_bits()), tasks.len());
                        tasks.push(task(Some(wanted)));
                    }
                },
            }
        }
        (tasks, status)
    }

    fn make(&self, task: &Task, view: &View, progress: &Progress) -> Result<Made, Error> {
        let (levels, instance, job) =
            (&self.shapes[task.shape], &self.instances[task.instances[0]], crate::levels::job(progress));
        if let Some(level) = task.level {
            return Ok(Made::Shared(level, levels.make(level, &job)?));
        }
        let sight = view.sight(&instance.placement);
        Ok(Made::Own(Box::new(CloseUp::new(levels, instance.close_up(), &sight, view, &job)?)))
    }

    fn adopt(&mut self, task: Task, made: Made, updates: &mut Vec<MeshUpdate>) {
        match made {
            Made::Shared(level, mesh) => {
                let error = mesh_error(&mesh);
                for index in task.instances {
                    self.instances[index].set(index, State::Shared { level, error }, mesh.clone(), updates);
                }
                self.shapes[task.shape].keep(level, mesh, self.round);
            }
            Made::Own(close_up) => {
                let (index, mesh) = (task.instances[0], close_up.mesh.clone());
                self.instances[index].set(index, State::Own(close_up), mesh, updates);
            }
        }
    }

    fn bytes(&self) -> usize {
        let close_up = self.instances.iter().filter_map(Instance::close_up).map(|close_up| close_up.bytes);
        self.shapes.iter().map(Levels::bytes).chain(close_up).sum()
    }

    /// Over the budget, returns what is out of sight to its coarse mesh and forgets the levels that have
    /// gone unused longest. Returns whether there is room now.
    fn make_room(&mut self, view: &View, updates: &mut Vec<MeshUpdate>) -> bool {
        if self.bytes() <= self.budget_bytes {
            return true;
        }
        let mut in_use = FxHashSet::default();
        for index in 0..self.instances.len() {
            let in_sight = self.pixel_on(&self.instances[index], view).is_some();
            let instance = &mut self.instances[index];
            let Levels { coarse, coarse_level, coarse_error, .. } = &self.shapes[instance.shape];
            if !in_sight {
                let state = State::Shared { level: *coarse_level, error: *coarse_error };
                instance.set(index, state, coarse.clone(), updates);
            } else if let State::Shared { level, .. } = instance.state {
                in_use.insert((instance.shape, level.to_bits()));
            }
        }
        let numbered = self.shapes.iter().enumerate();
        let kept = numbered
            .flat_map(|(shape, levels)| levels.kept().map(move |(round, level)| (round, shape, level)));
        let mut idle: Vec<(u64, usize, f64)> =
            kept.filter(|&(_, shape, level)| !in_use.contains(&(shape, level.to_bits()))).collect();
        idle.sort_by_key(|entry| entry.0);
        let mut bytes = self.bytes();
        for (_, shape, level) in idle {
            if bytes > self.budget_bytes {
                bytes -= self.shapes[shape].forget(level).map_or(0, |mesh| mesh_bytes(&mesh));
            }
        }
        bytes <= self.budget_bytes
    }
}

impl Instance {
    fn close_up(&self) -> Option<&CloseUp> {
        if let State::Own(close_up) = &self.state { Some(close_up) } else { None }
    }

    fn set(&mut self, index: usize, state: State, mesh: Arc<ShapeMesh>, updates: &mut Vec<MeshUpdate>) {
        self.state = state;
        if !Arc::ptr_eq(&self.mesh, &mesh) {
            (self.mesh, self.triangles) = (mesh.clone(), mesh.triangle_count());
            updates.push((index, mesh));
        }
    }

    /// The largest error in sight; `pixel` is the smallest on the whole body.
    fn error_px(&self, levels: &Levels, view: &View, pixel: f64) -> f64 {
        match &self.state {
            State::Shared { error, .. } => error / pixel,
            State::Own(close_up) => close_up.error_px(levels, &view.sight(&self.placement)),
        }
    }
}
