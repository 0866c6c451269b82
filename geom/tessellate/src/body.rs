//! Meshing one body: its edges once, then its faces, and again those whose edges had to be split.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use planish_kernel::{Bounds, Surface};
use planish_model::{Brep, Edge, EdgeMesh, Face, Problem, ProblemKind, Shape, ShapeMesh};
use rayon::prelude::*;

use crate::bands;
use crate::edge::{Samples, Split};
use crate::extent::rough_brep_bounds;
use crate::face::{Meshed, Outcome};
use crate::options::{Error, Job, Method, Target};
use crate::orient::{orient, wrong_sides};
use crate::outline::{Context, Memory, Outline};
use crate::refine::Spot;
use crate::weld::weld;

/// How often a face may ask for more points on its edges. Each halving brings a chord four times closer.
const MAX_WISHES: u8 = 8;
/// No body is meshed to more than this share of its diagonal. Steps far below the tolerance ignore the angle, so a
/// body that is small beside the tolerance would lose its shape.
const COARSEST_SHARE: f64 = 0.05;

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

/// The faces that use each edge.
#[derive(Clone, Default)]
pub(crate) struct Users {
    /// Pairs of edge and face, sorted.
    pairs: Vec<(u32, u32)>,
    starts: Vec<u32>,
}

impl Users {
    pub(crate) fn new(brep: &Brep) -> Self {
        let mut pairs = Vec::with_capacity(2 * brep.edges.len());
        for (index, face) in brep.faces.iter().enumerate() {
            pairs.extend(
                face.loops.iter().flat_map(|bound| &bound.coedges).map(|coedge| (coedge.edge, index as u32)),
            );
        }
        pairs.sort_unstable();
        let mut starts = vec![0; brep.edges.len() + 1];
        for &(edge, _) in &pairs {
            starts[edge as usize + 1] += 1;
        }
        for edge in 0..brep.edges.len() {
            starts[edge + 1] += starts[edge];
        }
        Self { pairs, starts }
    }

    /// A face comes twice if it uses the edge twice.
    pub(crate) fn of(&self, edge: usize) -> impl ExactSizeIterator<Item = usize> + Clone {
        self.pairs[self.starts[edge] as usize..self.starts[edge + 1] as usize]
            .iter()
            .map(|pair| pair.1 as usize)
    }
}

/// Meshes a shape to one target.
pub(crate) fn mesh_shape(shape: &Shape, target: &Target, job: &Job) -> Result<Arc<ShapeMesh>, Error> {
    match shape {
        Shape::Faceted(faceted) => Ok(faceted.mesh.clone()),
        Shape::Brep(brep) => {
            // The vertices nearly always settle it, and cost less than the body's size.
            let mut size = Bounds::of(brep.vertices.iter().map(|vertex| vertex.point)).diagonal();
            if COARSEST_SHARE * size < target.tolerance {
                size = rough_brep_bounds(brep).diagonal();
            }
            let tolerance =
                if size.is_normal() { target.tolerance.min(COARSEST_SHARE * size) } else { target.tolerance };
            Ok(Arc::new(BodyMesher::uniform(brep, &Target { tolerance, ..target.clone() }, job)?.into_mesh()))
        }
    }
}

/// A meshed body, with what is needed to mesh some of its faces again.
#[derive(Clone, Default)]
pub(crate) struct BodyMesher {
    users: Users,
    pub(crate) samples: Vec<Samples>,
    pub(crate) targets: Vec<Target>,
    pub(crate) faces: Vec<Meshed>,
    /// The errors of the wires' segments, if the wires have a focus.
    pub(crate) wire_spots: Vec<Spot>,
    /// Faces that are halves of one band. The first of each pair has the triangles of both.
    halves: Vec<[usize; 2]>,
}

impl BodyMesher {
    pub(crate) fn uniform(brep: &Brep, target: &Target, job: &Job) -> Result<Self, Error> {
        Self::run(brep, vec![target.clone(); brep.faces.len()], target, None, job)
    }

    /// Meshes each face to its own target, and each edge to the finest of its faces'. What `before` made
    /// to the same targets is kept.
    pub(crate) fn run(
        brep: &Brep,
        targets: Vec<Target>,
        wires: &Target,
        before: Option<&Self>,
        job: &Job,
    ) -> Result<Self, Error> {
        let mut brep = weld(brep);
        let mut halves = before.map_or(Vec::new(), |before| before.halves.clone());
        halves.iter().for_each(|&pair| bands::join(brep.to_mut(), pair));
        let mut first = Self::attempt(&brep, targets, wires, &halves, before, job)?;
        if before.is_none() {
            halves = bands::halves(&brep, &first.faces, &first.samples, &first.users);
            if !halves.is_empty() {
                halves.iter().for_each(|&pair| bands::join(brep.to_mut(), pair));
                first = Self::attempt(&brep, first.targets, wires, &halves, None, job)?;
            }
        }
        let mistaken = wrong_sides(&brep, &first.faces, &first.samples, &first.users);
        if mistaken.is_empty() {
            return Ok(first);
        }
        for wrong in &mistaken {
            brep.to_mut().faces[wrong.face].same_sense ^= true;
        }
        let mut second = Self::attempt(&brep, first.targets, wires, &halves, before, job)?;
        for face in mistaken.iter().filter(|wrong| wrong.is_guess).map(|wrong| wrong.face) {
            let message = "the face runs against its neighbours; it is taken to be the lesser part of its surface, \
                           but may be the greater";
            let warning = || Problem::warning(ProblemKind::Face, brep.faces[face].id, message);
            second.faces[face].problem.get_or_insert_with(warning);
        }
        Ok(second)
    }

    fn attempt(
        brep: &Brep,
        targets: Vec<Target>,
        wires: &Target,
        halves: &[[usize; 2]],
        before: Option<&Self>,
        job: &Job,
    ) -> Result<Self, Error> {
        let users = before.map_or_else(|| Users::new(brep), |before| before.users.clone());
        let kept = |face: usize| before.filter(|before| before.targets[face] == targets[face]);
        let sample = |(index, edge): (usize, &Edge)| {
            let old = before.map(|before| &before.samples[index]);
            if let Some(old) =
                old.filter(|_| users.of(index).len() > 0 && users.of(index).all(|face| kept(face).is_some()))
            {
                return Ok(old.clone());
            }
            let shares =
                users.of(index).map(|face| targets[face].scaled(edge_share(&brep.faces[face].surface)));
            let finer = |a: Target, b: Target| Target {
                tolerance: a.tolerance.min(b.tolerance),
                angle: a.angle.min(b.angle),
                focus: a.focus.or(b.focus),
                ..a
            };
            let span = old.map_or_else(|| brep.edge_span(edge), Samples::span);
            let samples = Samples::new(
                &edge.curve,
                span,
                brep.edge_ends(edge),
                &shares.reduce(finer).unwrap_or_else(|| wires.clone()),
            );
            if samples.points.len() > 2 {
                job.spend(samples.points.len() - 2)?;
            }
            Ok(samples)
        };
        let mut samples = brep
            .edges
            .par_iter()
            .enumerate()
            .with_min_len(32)
            .map(sample)
            .collect::<Result<Vec<_>, Error>>()?;

        let resume = |(index, face): (usize, &Face)| {
            let mut edges =
                face.loops.iter().flat_map(|bound| &bound.coedges).map(|coedge| coedge.edge as usize);
            let before = kept(index).filter(|before| edges.all(|edge| before.samples[edge] == samples[edge]));
            job.progress.advance(usize::from(before.is_some()));
            FaceState {
                stage: before.map_or(Stage::Waiting, |before| Stage::Meshed(before.faces[index].clone())),
                ..FaceState::default()
            }
        };
        let mut states: Vec<FaceState> = brep.faces.iter().enumerate().map(resume).collect();
        // Freeform faces ask most often, so they have their say before anything is triangulated.
        let mut triangulate = false;
        loop {
            let busy: Vec<(usize, &mut FaceState)> = (states.iter_mut().enumerate())
                .filter(|(index, state)| match state.stage {
                    Stage::Waiting => {
                        triangulate
                            || edge_share(&brep.faces[*index].surface) < 0.8
                            || targets[*index].method != Method::Adaptive
                    }
                    Stage::Outlined(_) => triangulate,
                    Stage::Meshed(_) => false,
                })
                .collect();
            if busy.is_empty() && triangulate {
                break;
            }
            busy.into_par_iter().with_max_len(4).try_for_each(|(index, state)| {
                let context = Context {
                    brep,
                    shell: brep.shells.get(brep.shells.partition_point(|shell| shell.faces.end <= index)),
                    face: &brep.faces[index],
                    samples: &samples,
                    target: &targets[index],
                };
                job.progress.check()?;
                if let Some(&[whole, _]) = halves.iter().find(|pair| pair[1] == index) {
                    state.stage = Stage::Meshed(absorbed(context.face, &brep.faces[whole]));
                    return Ok(());
                }
                // A fault in our code or the triangulator's costs one face, not the whole model.
                catch_unwind(AssertUnwindSafe(|| state.advance(&context, triangulate, job))).unwrap_or_else(
                    |_| {
                        state.stage = Stage::Meshed(context.lost("meshing it failed with an internal error"));
                        Ok(())
                    },
                )
            })?;
            triangulate |= !grant_wishes(brep, &users, &mut samples, &mut states);
        }

        let mut faces: Vec<Meshed> = (states.into_iter())
            .map(|state| if let Stage::Meshed(meshed) = state.stage { meshed } else { Meshed::default() })
            .collect();
        orient(brep, &mut faces, &samples, job.origin);
        let wires = (0..samples.len()).filter(|&edge| wires.focus.is_some() && users.of(edge).len() == 0);
        let wire_spots = wires.flat_map(|edge| samples[edge].spots(&brep.edges[edge].curve)).collect();
        Ok(Self { users, samples, targets, faces, wire_spots, halves: halves.to_vec() })
    }

    pub(crate) fn into_mesh(self) -> ShapeMesh {
        let edges = self.samples.into_iter().enumerate().map(|(index, samples)| {
            let mut users = self.users.of(index);
            EdgeMesh {
                points: samples.points,
                error_mm: samples.error,
                wire: users.len() == 0,
                seam: users.len() == 2 && users.next() == users.next(),
            }
        });
        let problems = self.faces.iter().filter_map(|face| face.problem.clone()).collect();
        ShapeMesh {
            edges: edges.collect(),
            faces: self.faces.into_iter().map(|face| face.mesh).collect(),
            problems,
        }
    }
}

/// Half of a band, whose triangles are all in the other half.
fn absorbed(face: &Face, whole: &Face) -> Meshed {
    let other = whole.id.get().map_or("another face".into(), |id| format!("face #{id}"));
    let message =
        format!("the face bounds nothing alone, so it is meshed as one with {other} on the same surface");
    Meshed { problem: Some(Problem::warning(ProblemKind::Face, face.id, message)), ..Meshed::default() }
}

/// The share of a face's tolerance that its edges may use. Where it curves both ways, the way across
/// the edge needs the rest.
fn edge_share(surface: &Surface) -> f64 {
    match surface {
        Surface::Plane { .. } | Surface::Cylinder { .. } | Surface::Cone { .. } => 0.88,
        Surface::Extrusion { .. } => 0.79,
        _ => 0.6,
    }
}

impl<'a> FaceState<'a> {
    fn advance(&mut self, context: &Context<'a, '_>, triangulate: bool, job: &Job) -> Result<(), Error> {
        let may_wish = self.wished < MAX_WISHES;
        let mut outline = match std::mem::take(&mut self.stage) {
            Stage::Outlined(outline) => *outline,
            _ => context.outline(&mut self.memory),
        };
        if may_wish && !outline.wishes.is_empty() {
            self.wishes = std::mem::take(&mut outline.wishes);
        } else if triangulate {
            match context.mesh(outline, may_wish, job)? {
                Outcome::Wishes(wishes) => self.wishes = wishes,
                Outcome::Meshed(meshed) => {
                    (self.stage, self.memory) = (Stage::Meshed(meshed), Memory::default());
                    job.progress.advance(1);
                }
            }
            return Ok(());
        }
        self.stage = Stage::Outlined(Box::new(outline));
        Ok(())
    }
}

/// Splits edges as the faces wish, and sends their faces back to the start. Returns whether any was split.
fn grant_wishes(brep: &Brep, users: &Users, samples: &mut [Samples], states: &mut [FaceState]) -> bool {
    let (mut wishes, mut askers) = (Vec::new(), Vec::new());
    for (index, state) in states.iter_mut().enumerate().filter(|(_, state)| !state.wishes.is_empty()) {
        askers.push((index, wishes.len()..wishes.len() + state.wishes.len()));
        wishes.append(&mut state.wishes);
    }
    let mut sorted = wishes.clone();
    sorted.sort_by_key(|wish| wish.edge);
    let mut changed = Vec::new();
    for group in sorted.chunk_by(|a, b| a.edge == b.edge) {
        let edge = group[0].edge as usize;
        if samples[edge].split(&brep.edges[edge].curve, group.iter().map(|wish| wish.parameter).collect()) {
            changed.push(group[0].edge);
            for face in users.of(edge) {
                states[face].stage = Stage::Waiting;
            }
        }
    }
    for (index, own) in askers {
        let granted = wishes[own].iter().any(|wish| changed.binary_search(&wish.edge).is_ok());
        states[index].wished = if granted { states[index].wished + 1 } else { MAX_WISHES };
    }
    !changed.is_empty()
}
