//! Mapping inside a virtual boundary, after Yavuz, Yazıcı, Kasapbaşı and Bilgin (2019).
//!
//! A ring of nodes is held round the mesh, and each vertex goes to the mean of its neighbours, weighted by one over
//! their distance in space. [`published`] is the paper's recipe, which suits only its own data on the unit square.
//! For real faces the ring is centred and large enough, the mesh keeps its own triangles, holes are bridged, and
//! the result is scaled to the true area.

use std::f64::consts::{PI, TAU};

use glam::{DVec2, DVec3, dvec2};
use planish_solve::Sparse;
use spade::{DelaunayTriangulation, Point2, Triangulation};

use crate::Error;
use crate::lay::opening::{missing_curvature, outer_rim};
use crate::mesh::Patch;

/// The free vertices come first in `points`, and then the ring, which is held at `ring`.
fn relax(points: &[DVec3], ring: &[DVec2], links: impl Iterator<Item = [usize; 2]>) -> Option<Vec<DVec2>> {
    let free = points.len() - ring.len();
    let (mut matrix, mut values) = (Sparse::new(free, free), vec![0.0; 2 * free]);
    for (low, high) in links.map(|[a, b]| (a.min(b), a.max(b))).filter(|link| link.0 < free) {
        let weight = 1.0 / points[low].distance(points[high]).max(1e-12);
        matrix.add(low, low, weight);
        if high < free {
            matrix.add(high, high, weight);
            matrix.add(high, low, -weight);
        } else {
            values[low] += weight * ring[high - free].x;
            values[free + low] += weight * ring[high - free].y;
        }
    }
    matrix.cholesky().ok()?.solve(&mut values).ok()?;
    Some((0..free).map(|vertex| dvec2(values[vertex], values[free + vertex])).collect())
}

/// The paper's layout of a height field over the unit square whose mesh has this area. It is not at true size.
pub fn published(points: &[DVec3], area: f64, ring_nodes: usize) -> Option<Vec<DVec2>> {
    // The paper prints A / π, but its numbers come from this.
    let radius = (2.0 * area / PI).sqrt();
    let node = |k: usize| (DVec2::from_angle(1.25 * PI + TAU * k as f64 / ring_nodes as f64) + 1.0) * radius;
    let ring: Vec<DVec2> = (0..ring_nodes).map(node).collect();
    let moved = points.iter().map(|point| *point + DVec2::splat(radius / 2.0).extend(0.0));
    let all: Vec<DVec3> = moved.chain(ring.iter().map(|node| node.extend(0.0))).collect();
    let mut mesh = DelaunayTriangulation::<Point2<f64>>::new();
    all.iter().try_for_each(|point| mesh.insert(Point2::new(point.x, point.y)).map(drop)).ok()?;
    relax(&all, &ring, mesh.undirected_edges().map(|edge| edge.vertices().map(|vertex| vertex.fix().index())))
}

pub(super) fn lay(patch: &mut Patch, ring_nodes: usize) -> Result<(), Error> {
    let rims = patch.rims();
    let outer = outer_rim(&missing_curvature(patch, &rims, &patch.angle_sums()));
    let mut points = patch.points.clone();
    let mut links: Vec<[usize; 2]> =
        patch.edges().0.into_iter().map(|side| [patch.from(side), patch.to(side)]).collect();
    let middle = |rim: &[usize]| {
        rim.iter().map(|&side| patch.points[patch.from(side)]).sum::<DVec3>() / rim.len() as f64
    };
    for (_, rim) in rims.iter().enumerate().filter(|(index, _)| *index != outer) {
        links.extend(rim.iter().map(|&side| [patch.from(side), points.len()]));
        points.push(middle(rim));
    }

    // The ring lies in the plane of the outer rim, with its first node towards the rim's first vertex.
    let (rim, centre) = (&rims[outer], middle(&rims[outer]));
    let arm = |vertex: usize| patch.points[vertex] - centre;
    let normal: DVec3 = rim.iter().map(|&side| arm(patch.from(side)).cross(arm(patch.to(side)))).sum();
    let frame = planish_kernel::Frame::new(centre, Some(normal), Some(arm(patch.from(rim[0]))));
    let reach = patch.points.iter().map(|point| frame.local(*point).truncate().length()).fold(0.0, f64::max);
    let radius = (2.0 * patch.area() / PI).sqrt().max(1.1 * reach);
    let ring: Vec<DVec2> =
        (0..ring_nodes).map(|k| DVec2::from_angle(TAU * k as f64 / ring_nodes as f64) * radius).collect();
    let first = points.len();
    points.extend(ring.iter().map(|node| frame.point(node.extend(0.0))));

    // Each vertex of the rim takes the nodes that are as far round the ring as its half of each side is round the rim.
    let length = rim.iter().map(|&side| patch.length(side)).sum::<f64>();
    let mut passed = -patch.length(rim[rim.len() - 1]) / 2.0;
    let node = |passed: f64| (passed / length * ring_nodes as f64 + ring_nodes as f64).round() as usize;
    for (index, &side) in rim.iter().enumerate() {
        let from = node(passed);
        passed += patch.length(rim[(index + rim.len() - 1) % rim.len()]).midpoint(patch.length(side));
        links.extend((from..=node(passed)).map(|node| [patch.from(side), first + node % ring_nodes]));
    }
    let cause = "the virtual boundary gives no layout for this mesh; use the default method";
    let mut flat = relax(&points, &ring, links.into_iter()).ok_or_else(|| Error::Unsuited(cause.into()))?;
    flat.truncate(patch.points.len());
    patch.scale_to_true_area(&mut flat);
    patch.flat = flat;
    Ok(())
}
