//! The seams that a patch needs before it can lie flat at all.
//!
//! Handles are cut, a closed patch is slit, and so is the way from the outer rim to each apex and to each rim
//! that is the end of a tube. Holes stay holes. Seams follow the body's own edges where that is not far round.

use std::cmp::Reverse;
use std::f64::consts::{PI, TAU};

use glam::DVec3;
use planish_kernel::search::least_by;
use planish_mesh::{NONE, Sets};

use crate::mesh::Patch;
use crate::mesh::shapes::DEVELOPABLE_RAD;

/// How readily a patch is slit.
#[derive(Clone, Copy)]
pub(crate) struct Slitting {
    pub(crate) is_developable: bool,
    /// A hole whose rim misses a full turn by more than this is slit.
    pub(crate) hole_rad: f64,
    /// A point through which the user wants the seam to pass.
    pub(crate) anchor: Option<DVec3>,
}

impl Slitting {
    pub(crate) fn developable(anchor: Option<DVec3>) -> Self {
        Self { is_developable: true, hole_rad: DEVELOPABLE_RAD, anchor }
    }

    /// A hole in the top of a dome closes a little; a quarter of a turn is the mouth of a funnel.
    pub(crate) fn curved(anchor: Option<DVec3>) -> Self {
        Self { is_developable: false, hole_rad: PI / 2.0, anchor }
    }
}

/// For each rim, the curvature that a cap over it would need: none for a hole in a flat sheet, 2π for the end of
/// a cylinder and 4π for the outline of a flat sheet.
pub(crate) fn missing_curvature(patch: &Patch, rims: &[Vec<usize>], sums: &[f64]) -> Vec<f64> {
    rims.iter().map(|rim| TAU + rim.iter().map(|&side| PI - sums[patch.from(side)]).sum::<f64>()).collect()
}

/// The rim that goes outside.
pub(crate) fn outer_rim(missing: &[f64]) -> usize {
    (0..missing.len()).max_by(|&a, &b| missing[a].total_cmp(&missing[b])).unwrap_or(0)
}

/// Opens a connected patch into a disc with holes; rarely, into several.
pub(crate) fn open(mut patch: Patch, slitting: Slitting) -> Vec<Patch> {
    let rims = patch.rims();
    if patch.genus(&rims) > 0 {
        cut_handles(&mut patch, &rims, slitting.anchor);
        let slit_only = |part: Patch| slit_open(part.rims(), part, Slitting { anchor: None, ..slitting });
        return patch.parts().into_iter().flat_map(slit_only).collect();
    }
    slit_open(rims, patch, slitting)
}

fn slit_open(rims: Vec<Vec<usize>>, mut patch: Patch, slitting: Slitting) -> Vec<Patch> {
    if slit(&mut patch, &rims, slitting) { patch.parts() } else { vec![patch] }
}

fn nearest_vertex(patch: &Patch, point: DVec3, allowed: impl Fn(usize) -> bool) -> Option<usize> {
    let (triangle, ..) = patch.locate(point)?;
    let corners = patch.triangles[triangle].map(|vertex| vertex as usize);
    least_by(corners.into_iter().filter(|&vertex| allowed(vertex)), |vertex| {
        patch.points[vertex].distance_squared(point)
    })
}

fn along_edges(patch: &Patch, side: usize) -> f64 {
    patch.length(side) * if patch.edge(side) == NONE { 1.0 } else { 0.4 }
}

/// A path that keeps to the body's edges is as straight as it should be.
fn cut_path(patch: &mut Patch, path: &[usize], straighten: bool) {
    let on_edge =
        |pair: &[usize]| patch.side_between(pair[0], pair[1]).is_some_and(|side| patch.edge(side) != NONE);
    if straighten && !path.windows(2).all(on_edge) {
        patch.cut_straight(path);
    } else {
        patch.cut_along(path);
    }
}

/// Marks the slits of a patch without handles. Says whether there are any.
fn slit(patch: &mut Patch, rims: &[Vec<usize>], slitting: Slitting) -> bool {
    if rims.is_empty() {
        let anchor = slitting.anchor.and_then(|anchor| nearest_vertex(patch, anchor, |_| true));
        let ways = patch.ways([anchor.unwrap_or_else(|| patch.ways([0]).furthest())]);
        cut_path(patch, &ways.path(ways.furthest()), true);
        return true;
    }
    let (sums, mut on_hole) = (patch.angle_sums(), patch.on_rim());
    let missing = missing_curvature(patch, rims, &sums);
    let vertices = |rim: usize| rims[rim].iter().map(|&side| patch.from(side)).collect::<Vec<_>>();
    let outer = outer_rim(&missing);
    let holes = (0..rims.len()).filter(|&rim| rim != outer && missing[rim].abs() > slitting.hole_rad);
    let mut ends = Vec::from_iter(holes.map(vertices));
    if slitting.is_developable {
        let is_apex = |&vertex: &usize| !on_hole[vertex] && (TAU - sums[vertex]).abs() > DEVELOPABLE_RAD;
        ends.extend((0..sums.len()).filter(is_apex).map(|vertex| vec![vertex]));
    }
    let border = vertices(outer);
    if ends.is_empty() && missing[outer] < PI {
        // All but closed, like a bottle.
        ends.push(vec![patch.ways(border.iter().copied()).furthest()]);
    }
    if ends.is_empty() {
        return false;
    }
    ends.iter().flatten().chain(&border).for_each(|&vertex| on_hole[vertex] = false);
    let size = patch.size();
    let toll = |vertex: usize| if on_hole.get(vertex) == Some(&true) { size } else { 0.0 };

    let mut sources = border;
    let is_no_end = |vertex: usize| ends[0] != [vertex];
    if let Some(anchor) = slitting.anchor.and_then(|anchor| nearest_vertex(patch, anchor, is_no_end)) {
        let ways = patch.ways_by([anchor], |side, to| patch.length(side) + toll(to));
        let ends =
            [&sources, &ends.swap_remove(0)].map(|end| ways.nearest(end.iter().copied()).unwrap_or(anchor));
        for path in ends.map(|end| ways.path(end)) {
            patch.cut_straight(&path);
        }
        sources.extend(ends);
    }
    let ways = patch.ways_by(sources, |side, to| along_edges(patch, side) + toll(to));
    for end in &ends {
        // Straightened paths that set out together could cross, and cut a sliver loose.
        cut_path(patch, &ways.path(ways.nearest(end.iter().copied()).unwrap_or(end[0])), ends.len() == 1);
    }
    true
}

/// Erickson and Whittlesey's greedy system of loops: the shortest loops through the root that leave no handle.
fn cut_handles(patch: &mut Patch, rims: &[Vec<usize>], anchor: Option<DVec3>) {
    let outer = (0..rims.len()).max_by_key(|&rim| rims[rim].len());
    let on_edges = |vertex: usize| patch.fan(vertex).filter(|&side| patch.edge(side) != NONE).count();
    let root = anchor.and_then(|anchor| nearest_vertex(patch, anchor, |_| true));
    let root = || root.or_else(|| (0..patch.points.len()).max_by_key(|&vertex| on_edges(vertex)));
    let sources = match outer {
        Some(outer) => rims[outer].iter().map(|&side| patch.from(side)).collect(),
        None => Vec::from_iter(root()),
    };
    let cost = |side, _| if anchor.is_some() { patch.length(side) } else { along_edges(patch, side) };
    let ways = patch.ways_by(sources, cost);
    let ends = |side: usize| [patch.from(side), patch.to(side)];
    let in_tree = |side: usize| matches!(ends(side), [a, b] if ways.parents[a] as usize == b || ways.parents[b] as usize == a);

    // The other holes count as faces, and are joined to the triangles first.
    let mut faces = Sets::new(patch.triangles.len() + rims.len());
    let mut closing = Vec::new();
    for (index, rim) in rims.iter().enumerate().filter(|(index, _)| Some(*index) != outer) {
        let hole = patch.triangles.len() + index;
        closing.extend(rim.iter().filter(|&&side| !in_tree(side) && !faces.join(side / 3, hole)));
    }
    let loop_length = |side: usize| {
        ends(side).iter().map(|&end| ways.distances[end]).sum::<f64>() + along_edges(patch, side)
    };
    let mut inner = Vec::from_iter(patch.inner_sides().filter(|&(side, _)| !in_tree(side)));
    inner.sort_by_cached_key(|&(side, _)| Reverse(loop_length(side).to_bits()));
    closing.extend(
        inner.into_iter().filter(|(side, twin)| !faces.join(side / 3, twin / 3)).map(|(side, _)| side),
    );
    for side in closing {
        patch.cut(side);
        for end in [patch.from(side), patch.to(side)] {
            patch.cut_along(&ways.path(end));
        }
    }
}
