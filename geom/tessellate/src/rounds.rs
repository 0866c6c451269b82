//! Meshing a body's faces in rounds, between which their edges get the points that they wish for.
//!
//! Within a round the edges' samples stand still, so the faces can work in parallel and in any order. A split edge
//! sends all its faces back to the start, so in the end each has been meshed against the samples as they are.

use std::panic::{AssertUnwindSafe, catch_unwind};

use planish_model::{Adjacency, Brep, Face, Problem, ProblemKind};
use rayon::prelude::*;

use crate::edge::{Samples, Split};
use crate::face::{Meshed, Outcome};
use crate::options::{Error, Job, Method, Target};
use crate::outline::{Context, Memory, Outline};

/// How often a face may ask for more points on its edges. Each halving brings a chord four times closer.
const MAX_WISHES: u8 = 8;

#[derive(Default)]
enum Stage<'a> {
    #[default]
    Waiting,
    Outlined(Box<Outline<'a>>),
    Meshed(Meshed),
}

#[derive(Default)]
struct FaceState<'a> {
    stage: Stage<'a>,
    memory: Memory,
    wishes: Vec<Split>,
    wished: u8,
}

/// What stays the same from round to round.
pub(crate) struct Rounds<'a> {
    pub(crate) brep: &'a Brep,
    pub(crate) adjacency: &'a Adjacency,
    /// By face.
    pub(crate) targets: &'a [Target],
    /// Faces that are halves of one band. The first of each pair gets the triangles of both.
    pub(crate) halves: &'a [[usize; 2]],
    pub(crate) job: &'a Job<'a>,
}

impl<'a> Rounds<'a> {
    /// Meshes every face. One that is `ready` stays as it is, unless an edge of it is split.
    pub(crate) fn run(
        &self,
        samples: &mut [Samples],
        ready: impl Fn(&[Samples], usize) -> Option<Meshed>,
    ) -> Result<Vec<Meshed>, Error> {
        let resume = |face: usize| {
            let meshed = ready(samples, face).inspect(|_| self.job.progress.advance(1));
            FaceState { stage: meshed.map_or(Stage::Waiting, Stage::Meshed), ..FaceState::default() }
        };
        let mut states = Vec::from_iter((0..self.targets.len()).map(resume));
        // The faces that ask most often have their say before anything is triangulated, which a split would undo.
        let mut triangulate = false;
        loop {
            let is_busy = |(face, state): &(usize, &mut FaceState)| match state.stage {
                Stage::Waiting => triangulate || self.asks_often(*face),
                Stage::Outlined(_) => triangulate,
                Stage::Meshed(_) => false,
            };
            let busy = Vec::from_iter(states.iter_mut().enumerate().filter(is_busy));
            if busy.is_empty() && triangulate {
                break;
            }
            (busy.into_par_iter().with_max_len(4))
                .try_for_each(|(face, state)| self.work_on(face, state, samples, triangulate))?;
            triangulate |= !self.grant_wishes(samples, &mut states);
        }
        let meshed = |state: FaceState| {
            if let Stage::Meshed(meshed) = state.stage { meshed } else { Meshed::default() }
        };
        Ok(states.into_iter().map(meshed).collect())
    }

    fn asks_often(&self, face: usize) -> bool {
        use planish_kernel::Surface::{Cone, Cylinder, Plane};
        !matches!(*self.brep.faces[face].surface, Plane { .. } | Cylinder { .. } | Cone { .. })
            || self.targets[face].method != Method::Adaptive
    }

    fn work_on(
        &self,
        face: usize,
        state: &mut FaceState<'a>,
        samples: &[Samples],
        triangulate: bool,
    ) -> Result<(), Error> {
        let Self { brep, job, .. } = *self;
        job.progress.check()?;
        if let Some(&[whole, _]) = self.halves.iter().find(|pair| pair[1] == face) {
            state.stage = Stage::Meshed(absorbed(&brep.faces[face], &brep.faces[whole]));
            return Ok(());
        }
        let shell = brep.shells.get(brep.shells.partition_point(|shell| shell.faces.end <= face));
        let context = Context { brep, shell, face: &brep.faces[face], samples, target: &self.targets[face] };
        // A fault in our code or the triangulator's costs one face, not the whole model.
        let outcome = catch_unwind(AssertUnwindSafe(|| state.advance(&context, triangulate, job)));
        outcome.unwrap_or_else(|_| {
            state.stage = Stage::Meshed(context.lost("meshing it failed with an internal error"));
            Ok(())
        })
    }

    /// Splits edges as the faces wish, and sends their faces back to the start. Returns whether any was split.
    fn grant_wishes(&self, samples: &mut [Samples], states: &mut [FaceState]) -> bool {
        let mut wishes = Vec::from_iter(states.iter().flat_map(|state| &state.wishes).copied());
        wishes.sort_by_key(|wish| wish.edge);
        let mut changed = Vec::new();
        for group in wishes.chunk_by(|a, b| a.edge == b.edge) {
            let edge = group[0].edge as usize;
            let parameters = group.iter().map(|wish| wish.parameter).collect();
            if samples[edge].split(&self.brep.edges[edge].curve, parameters) {
                changed.push(group[0].edge);
                self.adjacency.faces_of(edge).iter().for_each(|&face| states[face].stage = Stage::Waiting);
            }
        }
        // A face that got nothing would only ask for the same again.
        for state in states.iter_mut().filter(|state| !state.wishes.is_empty()) {
            let wishes = std::mem::take(&mut state.wishes);
            let granted = wishes.iter().any(|wish| changed.binary_search(&wish.edge).is_ok());
            state.wished = if granted { state.wished + 1 } else { MAX_WISHES };
        }
        !changed.is_empty()
    }
}

/// Half of a band, whose triangles are all in the other half.
fn absorbed(face: &Face, whole: &Face) -> Meshed {
    let other = whole.id.get().map_or("another face".into(), |id| format!("face #{id}"));
    let message =
        format!("the face bounds nothing alone, so it is meshed as one with {other} on the same surface");
    Meshed { problem: Some(Problem::warning(ProblemKind::Face, face.id, message)), ..Meshed::default() }
}

impl<'a> FaceState<'a> {
    /// Goes as far as it can: to a wish, to an outline, or, if it may triangulate, to a mesh.
    fn advance(&mut self, context: &Context<'a, '_>, triangulate: bool, job: &Job) -> Result<(), Error> {
        let may_wish = self.wished < MAX_WISHES;
        let mut outline = match std::mem::take(&mut self.stage) {
            Stage::Outlined(outline) => *outline,
            _ => context.outline_for_method(&mut self.memory),
        };
        if may_wish && !outline.wishes.is_empty() {
            self.wishes = std::mem::take(&mut outline.wishes);
        } else if triangulate {
            match context.mesh(outline, may_wish, job)? {
                Outcome::Wishes(wishes) => self.wishes = wishes,
                Outcome::Meshed(meshed) => {
                    *self = Self { stage: Stage::Meshed(meshed), wished: self.wished, ..Self::default() };
                    job.progress.advance(1);
                }
            }
            return Ok(());
        }
        self.stage = Stage::Outlined(Box::new(outline));
        Ok(())
    }
}
