//! Joining unrolled faces into nets, as in a paper model.
//!
//! A net grows from its largest face, along the longest edge first. A face joins where the edge has the same shape
//! on both sides and the face lands on no other. Edges whose two sides come to lie together are closed too,
//! unless what parts them is a detail of the shape, which closing would crush.

use std::cell::OnceCell;
use std::collections::{BTreeMap, BinaryHeap};

use glam::{DAffine2, DVec2, dvec2};
use planish_kernel::{TriangleTree, point_key};
use planish_mesh::NONE;
use planish_model::{Cancelled, Progress};
use rstar::RTree;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Measure;
use crate::mesh::Patch;
use crate::pattern::overlap::{boxed, envelope, lifted, penetrate, tree_of};
use crate::pattern::{bounds, stretches};

/// The sides along which two faces meet on one edge.
struct Joint {
    faces: [usize; 2],
    /// In pairs: of the first face and of the second.
    sides: Vec<[usize; 2]>,
    length: f64,
}

struct Face {
    patch: Patch,
    /// Its triangles, where they lie before it is placed.
    index: OnceCell<TriangleTree>,
    /// The corners of its box there.
    corners: [DVec2; 4],
    joints: Vec<usize>,
    /// Its net, and how it is moved there.
    place: Option<(usize, DAffine2)>,
}

/// How well faces must fit to be joined.
#[derive(Clone, Copy)]
pub(crate) struct Fit {
    /// How far the two sides of an edge may be apart, and how far faces may lie on each other.
    pub(crate) gap_mm: f64,
    /// The most that closing such a gap may strain a triangle.
    pub(crate) strain: f64,
}

/// Joins flat patches where they fit. The first net has the largest of them.
pub(crate) fn join(patches: Vec<Patch>, fit: Fit, progress: &Progress) -> Result<Vec<Patch>, Cancelled> {
    if patches.len() < 2 {
        return Ok(patches);
    }
    let joints = joints(&patches);
    let areas: Vec<f64> = patches.iter().map(Patch::area).collect();
    let mut faces: Vec<Face> = patches.into_iter().map(Face::new).collect();
    for (index, joint) in joints.iter().enumerate() {
        joint.faces.iter().for_each(|&face| faces[face].joints.push(index));
    }
    let mut seeds: Vec<usize> = (0..faces.len()).collect();
    seeds.sort_by(|&a, &b| areas[b].total_cmp(&areas[a]));
    let mut nets = Vec::new();
    for seed in seeds {
        if faces[seed].place.is_none() {
            let members = grow(&mut faces, &joints, seed, fit.gap_mm, progress)?;
            nets.extend(merge(&faces, &joints, &members, fit));
        }
    }
    Ok(nets)
}

fn joints(patches: &[Patch]) -> Vec<Joint> {
    let (mut waiting, mut joints) = (FxHashMap::default(), BTreeMap::new());
    for (face, patch) in patches.iter().enumerate() {
        for side in (0..patch.twins.len()).filter(|&side| patch.twins[side] == NONE && !patch.is_cut(side)) {
            let [from, to] = patch.ends_key(side);
            match waiting.remove(&[to, from]).filter(|&(other, _)| other != face) {
                Some((other, twin)) => {
                    let new = || Joint { faces: [other, face], sides: Vec::new(), length: 0.0 };
                    let joint = joints.entry((other, face, patch.edge(side))).or_insert_with(new);
                    joint.sides.push([twin, side]);
                    joint.length += patch.length(side);
                }
                None => _ = waiting.insert([from, to], (face, side)),
            }
        }
    }
    joints.into_values().collect()
}

impl Face {
    fn new(patch: Patch) -> Self {
        let [min, max] = bounds(patch.flat.iter().copied());
        let corners = [min, dvec2(max.x, min.y), max, dvec2(min.x, max.y)];
        Self { patch, index: OnceCell::new(), corners, joints: Vec::new(), place: None }
    }

    /// How it is moved into its net.
    fn motion(&self) -> DAffine2 {
        self.place.map_or(DAffine2::IDENTITY, |place| place.1)
    }

    /// Whether it lies on another by more than `gap`, when each is moved by its motion.
    fn overlaps(&self, other: &Self, motions: [DAffine2; 2], gap: f64) -> bool {
        if self.patch.triangles.len() > other.patch.triangles.len() {
            return other.overlaps(self, [motions[1], motions[0]], gap);
        }
        let (across, theirs) = (motions[1].inverse() * motions[0], &other.patch);
        let index =
            other.index.get_or_init(|| tree_of((0..theirs.triangles.len()).map(|t| theirs.flat_corners(t))));
        (0..self.patch.triangles.len()).any(|triangle| {
            let corners = self.patch.flat_corners(triangle).map(|point| across.transform_point2(point));
            let mut is_under = |found: usize| penetrate(&corners, &theirs.flat_corners(found), gap);
            index.find_near(lifted(corners), 0.0, &mut is_under).is_some()
        })
    }
}

impl Joint {
    /// Each of its points, in the flat layout of either face.
    fn points(&self, faces: &[Face]) -> impl Iterator<Item = [DVec2; 2]> {
        let [a, b] = self.faces.map(|face| &faces[face].patch);
        self.sides.iter().flat_map(move |&[s, t]| {
            [[a.flat[a.from(s)], b.flat[b.to(t)]], [a.flat[a.to(s)], b.flat[b.from(t)]]]
        })
    }

    fn fits(&self, faces: &[Face], motions: [DAffine2; 2], gap: f64) -> bool {
        self.points(faces)
            .all(|[a, b]| motions[0].transform_point2(a).distance(motions[1].transform_point2(b)) <= gap)
    }
}

/// The turn and shift that bring the second point of each pair nearest to the first.
pub(crate) fn best_motion(pairs: &[[DVec2; 2]]) -> DAffine2 {
    let [to, from] = [0, 1].map(|k| pairs.iter().map(|pair| pair[k]).sum::<DVec2>() / pairs.len() as f64);
    let turn: DVec2 = pairs.iter().map(|[a, b]| (*a - to).rotate((*b - from) * dvec2(1.0, -1.0))).sum();
    let turn = turn.normalize_or(DVec2::X);
    DAffine2::from_cols(turn, turn.perp(), to - turn.rotate(from))
}

/// Places all that can be joined to the seed, and returns it.
fn grow(
    faces: &mut [Face],
    joints: &[Joint],
    seed: usize,
    gap: f64,
    progress: &Progress,
) -> Result<Vec<usize>, Cancelled> {
    let (mut members, mut boxes, mut queue) = (Vec::new(), RTree::new(), BinaryHeap::new());
    let mut coming = Some((seed, DAffine2::IDENTITY));
    while let Some((face, motion)) = coming.take() {
        progress.check()?;
        faces[face].place = Some((seed, motion));
        members.push(face);
        let moved = faces[face].patch.flat.iter().map(|point| motion.transform_point2(*point));
        boxes.insert(boxed(&Vec::from_iter(moved), face));
        // Edges of one length, but for rounding, are taken in the order in which they were reached.
        let rank =
            |&joint: &usize| (joints[joint].length.to_bits() >> 32, std::cmp::Reverse(members.len()), joint);
        queue.extend(faces[face].joints.iter().map(rank));
        while coming.is_none()
            && let Some((.., joint)) = queue.pop()
        {
            let joint = &joints[joint];
            let (new, placed) = match joint.faces.map(|face| faces[face].place) {
                [Some((_, placed)), None] => (1, placed),
                [None, Some((_, placed))] => (0, placed),
                _ => continue,
            };
            let pairs: Vec<_> =
                joint.points(faces).map(|pair| [placed.transform_point2(pair[1 - new]), pair[new]]).collect();
            let motion = best_motion(&pairs);
            let fits =
                joint.fits(faces, if new == 1 { [placed, motion] } else { [motion, placed] }, gap / 2.0);
            // A large face may be tried at each of thousands of edges, and mostly fails beside that edge.
            let face = &faces[joint.faces[new]];
            let beside = envelope(&Vec::from_iter(pairs.iter().map(|pair| pair[0])));
            let whole = envelope(&face.corners.map(|corner| motion.transform_point2(corner)));
            let mut near =
                [beside, whole].into_iter().flat_map(|area| boxes.locate_in_envelope_intersecting(area));
            let lies_on = |other: &Face| face.overlaps(other, [motion, other.motion()], gap);
            if fits && !near.any(|found| lies_on(&faces[found.data])) {
                coming = Some((joint.faces[new], motion));
            }
        }
    }
    Ok(members)
}

/// The members as one patch, with every joint closed that fits.
fn merge(faces: &[Face], joints: &[Joint], members: &[usize], fit: Fit) -> Vec<Patch> {
    let (mut net, mut offsets, mut fitting) = (Patch::default(), FxHashMap::default(), Vec::new());
    for &face in members {
        let (first, motion) = (net.flat.len(), faces[face].motion());
        offsets.insert(face, net.append(&faces[face].patch));
        net.flat[first..].iter_mut().for_each(|point| *point = motion.transform_point2(*point));
        for joint in faces[face].joints.iter().map(|&joint| &joints[joint]) {
            if let [Some(a), Some(b)] = joint.faces.map(|face| offsets.get(&face))
                && joint.fits(faces, joint.faces.map(|face| faces[face].motion()), fit.gap_mm)
            {
                fitting.push(Vec::from_iter(joint.sides.iter().map(|[side, twin]| [a + side, b + twin])));
            }
        }
    }
    fitting.iter().flatten().for_each(|&[side, twin]| net.link(side, twin as u32));

    // Closing moves the vertices round a point to one of them. Where that crushes triangles, the joints there that
    // are furthest apart are opened again.
    let allowed = fit.strain + net.worst_strain();
    loop {
        let parts = net.parts();
        let mut crushed = FxHashSet::default();
        for part in &parts {
            let stretches = stretches(&part.shapes, &part.triangles, &part.flat);
            for (triangle, stretch) in stretches.into_iter().enumerate() {
                if stretch.measure(Measure::Strain).abs() > allowed {
                    crushed.extend(part.corners(triangle).map(point_key));
                }
            }
        }
        let widest = |sides: &Vec<[usize; 2]>| {
            let ends = sides
                .iter()
                .flat_map(|&[side, twin]| [[net.from(side), net.to(twin)], [net.to(side), net.from(twin)]]);
            let at_crushed = ends.filter(|&[a, _]| crushed.contains(&point_key(net.points[a])));
            at_crushed.map(|[a, b]| net.flat[a].distance(net.flat[b])).fold(0.0, f64::max)
        };
        let misfits = Vec::from_iter(fitting.iter().map(widest));
        let worst = misfits.iter().copied().fold(0.0, f64::max);
        if worst == 0.0 {
            return parts;
        }
        let mut misfits = misfits.into_iter();
        for sides in fitting.extract_if(.., |_| misfits.next().is_some_and(|misfit| misfit > worst / 2.0)) {
            sides.into_iter().flatten().for_each(|side| net.twins[side] = NONE);
        }
    }
}
