//! Joining patches round a vertex so that they share tangent planes (Lockyer).
//!
//! Each patch is laid with its origin at the vertex. Spoke k is the border of patch k along u, and of the patch
//! before it along v.

use glam::DVec3;
use planish_kernel::search::least_by;
use planish_kernel::{Bounds, Knots, NurbsSurface, Surface};
use planish_solve::Sparse;

use crate::collocate::{nodes, through_nodes};
use crate::seam::{Patch, Turn, roughness, truncated};
use crate::{Error, Joined};

/// Moves the two first rows along each spoke of three or more polynomial splines that go round a common corner.
///
/// An odd number always joins. An even number does only in special positions, so the result is the nearest
/// that there is, and [`Joined::angle_rad`] says how near.
pub fn join_ring(surfaces: &[&NurbsSurface]) -> Result<Joined, Error> {
    if surfaces.len() < 3 {
        return Err(Error::unsuited("a ring needs at least three faces"));
    }
    let (order, mut patches): (Vec<_>, Vec<_>) = lay_out(surfaces)?.into_iter().unzip();
    let before = ring_roughness(&patches)?;
    let degree = patches.iter().flat_map(|patch| &patch.knots).map(Knots::degree).fold(3, usize::max);
    patches = patches.into_iter().map(|patch| patch.raised_to(degree)).collect::<Result<_, _>>()?;
    let knots = common_knots(&patches)?;
    let on =
        |patch: Patch, knots: &Knots| patch.on_v(knots.clone()).exchanged().on_v(knots.clone()).exchanged();
    patches = patches.into_iter().map(|patch| on(patch, &knots)).collect();
    share_spokes(&mut patches)?;
    // The spoke's derivative times a linear factor is one degree less smooth than the spoke.
    let knots = knots.with(knots.joints());
    patches = patches.into_iter().map(|patch| on(patch, &knots)).collect();
    second_rows(&mut patches, &knots)?;

    let after = ring_roughness(&patches)?;
    let mut joined = Vec::from_iter(surfaces.iter().map(|&surface| surface.clone()));
    for ((index, turn), patch) in order.into_iter().zip(patches) {
        joined[index] = patch.restored(surfaces[index], turn)?;
    }
    Ok(Joined::new(surfaces, joined, before, after))
}

/// A surface's index and turn, and its patch.
type Laid = ((usize, Turn), Patch);

/// The patches in order round the corner that they have in common.
fn lay_out(surfaces: &[&NurbsSurface]) -> Result<Vec<Laid>, Error> {
    let mut all = Vec::new();
    for (index, turn) in (0..surfaces.len()).flat_map(|index| Turn::all().map(move |turn| (index, turn))) {
        all.push(((index, turn), Patch::new(surfaces[index], turn)?));
    }
    let mismatch = |before: &Patch, next: &Patch| {
        let (last_v, last_u) = (before.points[0].len() - 1, next.points.len() - 1);
        let at_centre = before.points[0][0].distance(next.points[0][0]);
        at_centre.max(before.points[0][last_v].distance(next.points[last_u][0]))
    };
    let ring_from = |first: &Laid| {
        let (mut ring, mut worst) = (vec![first.clone()], 0.0f64);
        let best_next = |ring: &[Laid]| {
            let unused = all.iter().filter(|candidate| ring.iter().all(|used| used.0.0 != candidate.0.0));
            least_by(unused, |next| mismatch(&ring[ring.len() - 1].1, &next.1))
        };
        while let Some(next) = best_next(&ring) {
            worst = worst.max(mismatch(&ring[ring.len() - 1].1, &next.1));
            ring.push(next.clone());
        }
        (worst.max(mismatch(&ring[ring.len() - 1].1, &first.1)), ring)
    };
    let size = Bounds::of(all[0].1.points.concat()).diagonal();
    let best =
        all[..8].iter().map(ring_from).min_by(|a, b| a.0.total_cmp(&b.0)).filter(|best| best.0 < 0.1 * size);
    best.map(|best| best.1)
        .ok_or_else(|| Error::unsuited("the faces' surfaces do not go round one corner, border to border"))
}

fn ring_roughness(patches: &[Patch]) -> Result<[f64; 3], Error> {
    (0..patches.len()).try_fold([0.0f64; 3], |worst, k| {
        let found = roughness(&patches[k], &Surface::Nurbs(patches[(k + 1) % patches.len()].nurbs()?))?;
        Ok([0, 1, 2].map(|k| worst[k].max(found[k])))
    })
}

fn common_knots(patches: &[Patch]) -> Result<Knots, Error> {
    let mut common = Knots::clamped(patches[0].knots[0].degree(), &[0.0, 1.0])?;
    for (knot, repeats) in patches.iter().flat_map(|patch| &patch.knots).flat_map(Knots::distinct) {
        let (knot, known) = common.distinct().find(|run| (run.0 - knot).abs() < 1e-9).unwrap_or((knot, 0));
        common = common.with(vec![knot; repeats.saturating_sub(known)]);
    }
    Ok(common)
}

/// Gives neighbours the mean of their spokes, from one centre and starting in one plane.
fn share_spokes(patches: &mut [Patch]) -> Result<(), Error> {
    let (count, length) = (patches.len(), patches[0].points.len());
    let spoke = |k: usize| {
        let before = &patches[(k + count - 1) % count];
        Vec::from_iter((0..length).map(|j| patches[k].points[j][0].midpoint(before.points[0][j])))
    };
    let mut spokes = Vec::from_iter((0..count).map(spoke));
    let centre = spokes.iter().map(|spoke| spoke[0]).sum::<DVec3>() / count as f64;
    let way = |k: usize| (spokes[k % count][1] - centre).normalize();
    let turns = Vec::from_iter((0..count).map(|k| way(k).cross(way(k + 1))));
    let normal = turns.iter().sum::<DVec3>().normalize_or_zero();
    if !turns.iter().all(|turn| turn.dot(normal) > 1e-3) {
        return Err(Error::unsuited(
            "a face takes up half a turn or more at the vertex, or folds back there",
        ));
    }
    for (k, spoke) in spokes.iter_mut().enumerate() {
        (spoke[0], spoke[1]) = (centre, centre + (spoke[1] - centre).reject_from_normalized(normal));
        for (j, &point) in spoke.iter().enumerate() {
            (patches[k].points[j][0], patches[(k + count - 1) % count].points[0][j]) = (point, point);
        }
    }
    Ok(())
}

/// Sets the rows beside the spokes: with X the row of patch k and Y that of the one before, each less the spoke,
/// X + αY is β(1 − t) times the spoke's derivative.
fn second_rows(patches: &mut [Patch], knots: &Knots) -> Result<(), Error> {
    let (count, centre) = (patches.len(), patches[0].points[0][0]);
    let before = |k: usize| (k + count - 1) % count;
    let first = |k: usize| patches[k % count].points[1][0] - centre;
    let (normal, speed) = (first(0).cross(first(1)), knots.basis_at(0.0).derivative(1)[1]);
    let mut conditions = Vec::new();
    for (k, patch) in patches.iter().enumerate() {
        let area = |a: DVec3, b: DVec3| a.cross(b).dot(normal);
        let (last, this, next) = (first(before(k)), first(k), first(k + 1));
        let (alpha, beta) = (area(this, next) / area(last, this), area(last, next) / area(last, this));
        let slope =
            |t: f64| knots.basis_at(t).terms(1).map(|(j, share)| patch.points[j][0] * share).sum::<DVec3>();
        let along = |t: f64| (slope(t) * (beta * (1.0 - t) / speed)).extend(0.0);
        let turned = through_nodes(knots, &[nodes(knots).into_iter().map(along).collect()])?;
        let controls = truncated(&turned.rows[0]).into_iter().zip(&patch.points);
        let sums = controls.map(|(control, row)| control + row[0] * (1.0 + alpha));
        conditions.push((alpha, Vec::from_iter(sums)));
    }

    // The twist points depend on each other all the way round. Solved for their least change, an even ring, whose
    // system is singular, gets the nearest that there is.
    let mut matrix = Sparse::new(count, count);
    let mut changes = vec![0.0; 3 * count];
    for (k, (alpha, sums)) in conditions.iter().enumerate() {
        let terms = [(k, 1.0), (before(k), *alpha)];
        let miss = sums[1] - patches[k].points[1][1] - patches[before(k)].points[1][1] * *alpha;
        for (i, a) in terms {
            terms.iter().for_each(|&(j, b)| matrix.add(i, j, a * b));
            (0..3).for_each(|part| changes[part * count + i] += a * miss[part]);
        }
        matrix.add(k, k, if count % 2 == 0 { 1e-9 } else { 0.0 });
    }
    matrix.solve(&mut changes)?;
    for (k, patch) in patches.iter_mut().enumerate() {
        patch.points[1][1] += DVec3::from([0, 1, 2].map(|part| changes[part * count + k]));
    }
    for (k, (alpha, sums)) in conditions.iter().enumerate() {
        for (j, sum) in sums.iter().enumerate().skip(2) {
            let change = (*sum - patches[k].points[j][1] - patches[before(k)].points[1][j] * *alpha)
                / (1.0 + alpha * alpha);
            patches[k].points[j][1] += change;
            patches[before(k)].points[1][j] += change * *alpha;
        }
    }
    Ok(())
}
