//! Joining unrolled faces into nets, as in a paper model.
//!
//! A net grows from its largest face, along the longest edge first. A face joins where the edge has the same shape
//! on both sides and the face lands on no other. Edges whose two sides come to lie together are closed too.

use std::cell::OnceCell;
use std::collections::{BTreeMap, BinaryHeap};

use glam::{DAffine2, DVec2, dvec2};
use planish_model::{Cancelled, Progress};
use rstar::RTree;
use rustc_hash::FxHashMap;

use crate::mesh::{NONE, Patch};
use crate::pattern::overlap::{Boxed, boxed, envelope, penetrate};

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
    index: OnceCell<RTree<Boxed>>,
    joints: Vec<usize>,
    /// Its net, and how it is moved there.
    place: Option<(usize, DAffine2)>,
}

/// Joins flat patches whose sides fit within `gap_mm`. The first net has the largest of them.
pub(crate) fn join(patches: Vec<Patch>, gap_mm: f64, progress: &Progress) -> Result<Vec<Patch>, Cancelled> {
    if patches.len() < 2 {
        return Ok(patches);
    }
    let joints = joints(&patches);
    let areas: Vec<f64> = patches.iter().map(Patch::area).collect();
    let mut faces: Vec<Face> = patches
        .into_iter()
        .map(|patch| Face { patch, index: OnceCell::new(), joints: Vec::new(), place: None })
        .collect();
    for (index, joint) in joints.iter().enumerate() {
        joint.faces.iter().for_each(|&face| faces[face].joints.push(index));
    }
    let mut seeds: Vec<usize> = (0..faces.len()).collect();
    seeds.sort_by(|&a, &b| areas[b].total_cmp(&areas[a]));
    let mut nets = Vec::new();
    for seed in seeds {
        if faces[seed].place.is_none() {
            let members = grow(&mut faces, &joints, seed, gap_mm, progress)?;
            nets.extend(merge(&faces, &joints, &members, gap_mm));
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
        boxes.insert(boxed(
            &faces[face].patch.flat.iter().map(|point| motion.transform_point2(*point)).collect::<Vec<_>>(),
            face,
        ));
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
            if fits && !lands_on_another(faces, &boxes, joint.faces[new], motion, gap) {
                coming = Some((joint.faces[new], motion));
            }
        }
    }
    Ok(members)
}

fn lands_on_another(faces: &[Face], boxes: &RTree<Boxed>, face: usize, motion: DAffine2, gap: f64) -> bool {
    let patch = &faces[face].patch;
    (0..patch.triangles.len()).any(|triangle| {
        let corners = patch.flat_corners(triangle).map(|point| motion.transform_point2(point));
        boxes.locate_in_envelope_intersecting(envelope(&corners)).any(|found| {
            let Face { patch: other, index, place, .. } = &faces[found.data];
            let back = place.map_or(DAffine2::IDENTITY, |place| place.1.inverse());
            let corners = corners.map(|point| back.transform_point2(point));
            let index = index.get_or_init(|| {
                RTree::bulk_load(
                    (0..other.triangles.len()).map(|t| boxed(&other.flat_corners(t), t)).collect(),
                )
            });
            index
                .locate_in_envelope_intersecting(envelope(&corners))
                .any(|found| penetrate(&corners, &other.flat_corners(found.data), gap))
        })
    })
}

fn merge(faces: &[Face], joints: &[Joint], members: &[usize], gap: f64) -> Vec<Patch> {
    let (mut net, mut offsets) = (Patch::default(), FxHashMap::default());
    let motion = |face: usize| faces[face].place.map_or(DAffine2::IDENTITY, |place| place.1);
    for &face in members {
        let first = net.flat.len();
        offsets.insert(face, net.append(&faces[face].patch));
        net.flat[first..].iter_mut().for_each(|point| *point = motion(face).transform_point2(*point));
        for joint in faces[face].joints.iter().map(|&joint| &joints[joint]) {
            if let [Some(a), Some(b)] = joint.faces.map(|face| offsets.get(&face))
                && joint.fits(faces, joint.faces.map(motion), gap)
            {
                joint.sides.iter().for_each(|[side, twin]| net.link(a + side, (b + twin) as u32));
            }
        }
    }
    net.parts()
}
