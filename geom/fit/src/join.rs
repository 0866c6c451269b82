//! Matching one border of a patch to another surface, by Kahmann's conditions as Lockyer gives them.
//!
//! Across the seam, the patch's derivative is the other surface's in a direction that turns linearly along it.

use glam::{DMat3, DVec2, DVec3, dvec2};
use planish_kernel::{Bounds, Jet, NurbsSurface, Projector, Surface, tangent_coordinates};

use crate::collocate::{nodes, through_nodes};
use crate::seam::{Patch, Turn, roughness, truncated};
use crate::{Error, Joined};

/// How often the knots along the seam may be doubled, where the two surfaces' do not agree.
const MOST_DOUBLINGS: usize = 5;

/// How smoothly two surfaces meet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Continuity {
    /// With one tangent plane.
    G1,
    /// With one curvature too.
    G2,
}

/// Moves the first rows of a polynomial spline, at the border that is nearest to a fixed surface, to meet that.
///
/// `near` is a point of the seam, if one is known. The opposite border stays where it is.
pub fn match_edge(
    moving: &NurbsSurface,
    fixed: &Surface,
    near: Option<DVec3>,
    continuity: Continuity,
) -> Result<Joined, Error> {
    let points = Vec::from_iter(moving.control_points().map(|control| control.0));
    let projector = Projector::new(fixed, &points, 1e-12);
    let size = Bounds::of(points.iter().copied()).diagonal();
    let mut borders = Vec::new();
    for turn in Turn::all().filter(|turn| !turn.reversed[usize::from(!turn.exchanged)]) {
        let patch = Patch::new(moving, turn)?;
        let spline = Surface::Nurbs(patch.nurbs()?);
        let border = Vec::from_iter((0..=16).map(|k| spline.point(dvec2(0.0, f64::from(k) / 16.0))));
        let gap = border.iter().map(|&point| projector.project(point, None).distance).fold(0.0, f64::max);
        let away =
            near.map_or(0.0, |near| border.iter().map(|point| point.distance(near)).fold(f64::MAX, f64::min));
        borders.extend((border[0].distance(border[8]) > 1e-6 * size).then_some((gap, away, turn, patch)));
    }
    let nearest = borders.into_iter().min_by(|a, b| (a.0 + a.1).total_cmp(&(b.0 + b.1)));
    let nearest = nearest.filter(|best| best.0 < 0.1 * size);
    let (.., turn, mut patch) =
        nearest.ok_or_else(|| Error::unsuited("no whole border of the surface lies along the other face"))?;
    let (before, rows) = (roughness(&patch, fixed)?, 2 + usize::from(continuity == Continuity::G2));
    patch = patch.raised_to(3)?;

    let mut best: Option<([f64; 3], Patch)> = None;
    let excess = |rough: &[f64; 3]| {
        (rough[0] / size).max(0.1 * rough[1]).max(if rows == 3 { 1e-3 * rough[2] * size } else { 0.0 })
    };
    for _ in 0..=MOST_DOUBLINGS {
        let matched = matched(&patch, fixed, &projector, rows)?;
        let after = roughness(&matched, fixed)?;
        if best.as_ref().is_some_and(|best| excess(&after) > 0.8 * excess(&best.0)) {
            break;
        }
        if excess(&best.insert((after, matched)).0) < 1e-6 {
            break;
        }
        let finer = patch.knots[1].halved();
        patch = patch.on_v(finer);
    }
    let (after, patch) = best.ok_or(Error::Cancelled)?;
    Ok(Joined::new(&[moving], vec![patch.restored(moving, turn)?], before, after))
}

/// The direction in a surface's parameters that is nearest to one in space.
fn pulled_back(jet: &Jet, direction: DVec3) -> DVec2 {
    tangent_coordinates(direction, jet.du, jet.dv)
}

/// One node of the seam, on the fixed surface.
struct Node {
    v: f64,
    jet: Jet,
    /// In the fixed surface's parameters: across the seam towards the patch, and along it.
    ways: [DVec2; 2],
}

impl Node {
    fn way(&self, [across, first, last]: [f64; 3]) -> DVec2 {
        self.ways[0] * across + self.ways[1] * (first * (1.0 - self.v) + last * self.v)
    }

    fn push(&self, way: DVec2) -> DVec3 {
        self.jet.du * way.x + self.jet.dv * way.y
    }
}

/// Kahmann's three factors, such that the directions are nearest to the wanted ones.
fn factors(nodes: &[Node], wanted: impl Iterator<Item = DVec3>) -> [f64; 3] {
    let (mut matrix, mut sums) = (DMat3::ZERO, DVec3::ZERO);
    for (node, wanted) in nodes.iter().zip(wanted) {
        let columns =
            DMat3::from_cols_array_2d(&DVec3::AXES.map(|unit| node.push(node.way(unit.into())).into()));
        matrix += columns.transpose() * columns;
        sums += columns.transpose() * wanted;
    }
    (matrix.inverse() * sums).into()
}

fn matched(patch: &Patch, fixed: &Surface, projector: &Projector, rows: usize) -> Result<Patch, Error> {
    let (mut patch, places) = (patch.clone(), nodes(&patch.knots[1]));
    let (spline, mut previous) = (Surface::Nurbs(patch.nurbs()?), None);
    let jets = Vec::from_iter(places.iter().map(|&v| spline.jet(dvec2(0.0, v))));
    let foot = |moving: &Jet| *previous.insert(projector.project(moving.point, previous.as_ref()));
    let feet = Vec::from_iter(jets.iter().map(foot));
    let seam = through_nodes(&patch.knots[1], &[feet.iter().map(|foot| foot.point.extend(1.0)).collect()])?;
    let seam = planish_kernel::Curve::Nurbs(seam.curve()?);
    // Along a line of the fixed surface's parameters, the way across is the other parameter's, as in the thesis.
    let (first, last) = (feet[0].uv, feet[feet.len() / 2].uv);
    let is_level = |&axis: &usize| {
        feet.iter().all(|foot| (foot.uv[axis] - first[axis]).abs() < 1e-6 * (last - first).length())
    };
    let level = (0..2).find(is_level);
    let node = |((&v, foot), moving): ((&f64, &planish_kernel::Foot), &Jet)| {
        let (jet, along) = (fixed.jet(foot.uv), seam.tangent(v)[1]);
        let square = jet.du.cross(jet.dv).cross(along).normalize_or_zero();
        let square_way = || pulled_back(&jet, square * moving.du.reject_from(along).length());
        let across = level.map_or_else(square_way, |axis| DVec2::AXES[axis]);
        Node { v, jet, ways: [across, pulled_back(&jet, along)] }
    };
    let nodes = Vec::from_iter(places.iter().zip(&feet).zip(&jets).map(node));

    let first = factors(&nodes, jets.iter().map(|jet| jet.du));
    let agrees = |(node, jet): (&Node, &Jet)| {
        node.push(node.way(first)).reject_from(jet.dv).normalize().dot(jet.du.reject_from(jet.dv).normalize())
            > 0.2
    };
    if !nodes.iter().zip(&jets).all(agrees) {
        return Err(Error::unsuited(
            "the faces meet too nearly at a right angle, or at a point of no tangent plane, to be matched",
        ));
    }
    let bend = |node: &Node| {
        let (way, jet) = (node.way(first), &node.jet);
        jet.duu * (way.x * way.x) + jet.duv * (2.0 * way.x * way.y) + jet.dvv * (way.y * way.y)
    };
    let second = factors(&nodes, nodes.iter().zip(&jets).map(|(node, jet)| jet.duu - bend(node)));
    let derivatives =
        |node: &Node| [node.jet.point, node.push(node.way(first)), bend(node) + node.push(node.way(second))];
    let values = Vec::from_iter(nodes.iter().map(derivatives));
    let of_order = |order: usize| values.iter().map(|value| value[order].extend(0.0)).collect();
    let wanted = through_nodes(&patch.knots[1], &[0, 1, 2].map(of_order))?;

    // Each derivative across the seam brings in one more row.
    let basis = patch.knots[0].basis_at(0.0);
    for (order, wanted) in wanted.rows.iter().enumerate().take(rows) {
        let shares = basis.derivative(order);
        for (j, wanted) in truncated(wanted).into_iter().enumerate() {
            let known: DVec3 = (0..order).map(|i| patch.points[i][j] * shares[i]).sum();
            patch.points[order][j] = (wanted - known) / shares[order];
        }
    }
    Ok(patch)
}
