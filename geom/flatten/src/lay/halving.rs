//! Cutting a patch that overlaps itself in two.
//!
//! The cut is a line of equal voltage when a current flows between the two places that lie on each other, so it is
//! smooth, parts them, and leaves each half whole.

use std::f64::consts::TAU;

use planish_mesh::previous;
use planish_solve::Sparse;

use crate::mesh::Patch;

/// Parts two triangles of a flat patch. Every part has fewer triangles than the patch.
pub(super) fn halves(patch: Patch, pair: [usize; 2]) -> Vec<Patch> {
    let sliced = |voltages: &[f64], level: f64, most: usize| {
        let mut sliced = patch.clone();
        sliced.cut_at_levels(voltages.to_vec(), &[level]);
        // Slicing adds triangles, and the halving must come to an end.
        Some(sliced.parts())
            .filter(|parts| parts.len() <= 3 && parts.iter().all(|part| part.triangles.len() < most))
    };
    if let Some([before, tip, after]) = crossed_slit(&patch) {
        let voltages = voltages(&patch, [&[before], &[after]]);
        if let Some(parts) = sliced(&voltages, voltages[tip as usize], patch.triangles.len()) {
            return parts;
        }
    }
    let voltages = voltages(&patch, pair.map(|triangle| &patch.triangles[triangle][..]));
    let mean = |triangle: usize| {
        patch.triangles[triangle].iter().map(|&vertex| voltages[vertex as usize]).sum::<f64>() / 3.0
    };
    let mut order: Vec<usize> = (0..patch.triangles.len()).collect();
    order.sort_by(|&a, &b| mean(a).total_cmp(&mean(b)));
    let (lower, upper) = order.split_at(order.len() / 2);
    let level = mean(lower[lower.len() - 1]).midpoint(mean(upper[0]));
    sliced(&voltages, level, order.len() * 9 / 10).unwrap_or_else(|| {
        let mut labels = vec![0; order.len()];
        upper.iter().for_each(|&triangle| labels[triangle] = 1);
        patch.parts_by(|triangle| Some(labels[triangle]))
    })
}

/// The tip of a slit whose sides cross, as in a saddle, between its neighbours on the rim. Only a cut from the very
/// tip does away with that.
fn crossed_slit(patch: &Patch) -> Option<[u32; 3]> {
    let flat_angle = |side: usize| {
        let [here, ahead, behind] =
            [patch.from(side), patch.to(side), patch.from(previous(side))].map(|vertex| patch.flat[vertex]);
        (ahead - here).perp_dot(behind - here).atan2((ahead - here).dot(behind - here))
    };
    patch.rims().into_iter().find_map(|rim| {
        let tip = (0..rim.len())
            .find(|&i| patch.fan(patch.from(rim[i])).map(flat_angle).sum::<f64>() > TAU + 1e-7)?;
        Some([rim.len() - 1, 0, 1].map(|step| patch.from(rim[(tip + step) % rim.len()]) as u32))
    })
}

/// At each vertex, with a current into some vertices and out of as many others.
fn voltages(patch: &Patch, ends: [&[u32]; 2]) -> Vec<f64> {
    let count = patch.points.len();
    let (mut matrix, mut voltages) = (Sparse::new(count, count), vec![0.0; count]);
    matrix.add(0, 0, 1.0);
    for side in 0..patch.twins.len() {
        matrix.link(patch.from(side), patch.to(side), patch.cotangent_weight(side).clamp(1e-3, 1e3));
    }
    for (vertices, current) in ends.into_iter().zip([1.0, -1.0]) {
        vertices.iter().for_each(|&vertex| voltages[vertex as usize] += current);
    }
    match matrix.cholesky().and_then(|factors| factors.solve(&mut voltages)) {
        Ok(()) => voltages,
        Err(_) => patch.ways([ends[0][0] as usize]).distances,
    }
}
