//! Meshing one body: its edges once, and then its faces.
//!
//! Two flaws of a file show only in a mesh: a band that is written as two faces, and a face that takes the wrong part
//! of a sphere or torus. Either is put right in a copy of the body, which is then meshed again.

use std::sync::Arc;

use planish_kernel::{Bounds, Surface};
use planish_model::{Adjacency, Brep, EdgeMesh, Problem, ProblemKind, Shape, ShapeMesh};
use rayon::prelude::*;

use crate::bands;
use crate::edge::{Samples, Spot};
use crate::extent::rough_brep_bounds;
use crate::face::Meshed;
use crate::options::{Error, Job, Target};
use crate::orient::{orient, wrong_sides};
use crate::rounds::Rounds;
use crate::spacing::sample_edge;
use crate::weld::weld;

/// No body is meshed to more than this share of its diagonal. Steps far below the tolerance ignore the angle, so a
/// body that is small beside the tolerance would lose its shape.
const COARSEST_SHARE: f64 = 0.05;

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
    adjacency: Adjacency,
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
            halves = bands::halves(&brep, &first.faces, &first.samples, &first.adjacency);
            if !halves.is_empty() {
                halves.iter().for_each(|&pair| bands::join(brep.to_mut(), pair));
                first = Self::attempt(&brep, first.targets, wires, &halves, None, job)?;
            }
        }
        let mistaken = wrong_sides(&brep, &first.faces, &first.samples, &first.adjacency);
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
        let adjacency = before.map_or_else(|| Adjacency::new(brep), |before| before.adjacency.clone());
        let rounds = Rounds { brep, adjacency: &adjacency, targets: &targets, halves, job };
        let kept = |face: usize| before.filter(|before| before.targets[face] == targets[face]);

        let keep_or_sample =
            |edge: usize| match (before.map(|before| &before.samples[edge]), adjacency.faces_of(edge)) {
                (Some(old), faces @ [_, ..]) if faces.iter().all(|&face| kept(face).is_some()) => {
                    Ok(old.clone())
                }
                (old, _) => sample(&rounds, edge, wires, old),
            };
        let edges = (0..brep.edges.len()).into_par_iter().with_min_len(32);
        let mut samples = edges.map(keep_or_sample).collect::<Result<Vec<_>, Error>>()?;

        let mut faces = rounds.run(&mut samples, |samples, face| {
            let before = kept(face)?;
            let is_same = brep.edges_of(face).all(|edge| before.samples[edge] == samples[edge]);
            is_same.then(|| before.faces[face].clone())
        })?;
        orient(brep, &mut faces, &samples, job.origin);
        let wires =
            (0..samples.len()).filter(|&edge| wires.focus.is_some() && adjacency.faces_of(edge).is_empty());
        let wire_spots = wires.flat_map(|edge| samples[edge].spots(&brep.edges[edge].curve)).collect();
        Ok(Self { adjacency, samples, targets, faces, wire_spots, halves: halves.to_vec() })
    }

    pub(crate) fn into_mesh(self) -> ShapeMesh {
        let edges = self.samples.into_iter().enumerate().map(|(index, samples)| {
            let faces = self.adjacency.faces_of(index);
            let seam = matches!(faces, [a, b] if a == b);
            EdgeMesh { points: samples.points, error_mm: samples.error, wire: faces.is_empty(), seam }
        });
        let problems = self.faces.iter().filter_map(|face| face.problem.clone()).collect();
        let faces = self.faces.into_iter().map(|face| face.mesh).collect();
        ShapeMesh { edges: edges.collect(), faces, problems }
    }
}

/// The samples of an edge, to the finest target among its faces. A wire has a target of its own.
fn sample(rounds: &Rounds, index: usize, wires: &Target, old: Option<&Samples>) -> Result<Samples, Error> {
    let Rounds { brep, adjacency, targets, job, .. } = rounds;
    let share = |&face: &usize| targets[face].scaled(edge_share(&brep.faces[face].surface));
    let finer = |a: Target, b: Target| Target {
        tolerance: a.tolerance.min(b.tolerance),
        angle: a.angle.min(b.angle),
        focus: a.focus.or(b.focus),
        ..a
    };
    let target = adjacency.faces_of(index).iter().map(share).reduce(finer).unwrap_or_else(|| wires.clone());
    let edge = &brep.edges[index];
    let span = old.map_or_else(|| brep.edge_span(edge), Samples::span);
    let samples = sample_edge(&edge.curve, span, brep.edge_ends(edge), &target);
    if samples.points.len() > 2 {
        job.spend(samples.points.len() - 2)?;
    }
    Ok(samples)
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
