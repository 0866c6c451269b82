//! The geodesic between two points, by Maekawa's relaxation as Liu, Lai and Hu use it (section IV).

use glam::{DVec2, DVec4, Vec4Swizzles};
use planish_kernel::tangent_step;
use planish_solve::Sparse;

use crate::chart::Chart;
use crate::numeric::steps;

/// The derivative of (s, t, s′, t′) along a geodesic, which accelerates only along the normal.
fn slope(chart: &Chart, y: DVec4) -> DVec4 {
    let jet = chart.jet(y.xy());
    let bend =
        tangent_step(jet.duu * y.z * y.z + jet.duv * (2.0 * y.z * y.w) + jet.dvv * y.w * y.w, jet.du, jet.dv);
    DVec4::new(y.z, y.w, -bend.x, -bend.y)
}

/// Places along a geodesic from one place to another, found by Newton's method from the straight line in the chart.
/// It may not be the shortest, and may leave the square. There is none if the method does not converge.
pub fn geodesic(chart: &Chart, from: DVec2, to: DVec2, segments: usize) -> Option<Vec<DVec2>> {
    let state = |share: f64| {
        let st = from.lerp(to, share);
        let ([_, ds, dt], way) = (chart.tangents(st), to - from);
        let speed = way / (ds * way.x + dt * way.y).length();
        DVec4::new(st.x, st.y, speed.x, speed.y)
    };
    let mut states: Vec<DVec4> = steps(0.0, 1.0, segments).map(state).collect();
    // The steps stay those of the first guess: were they to follow the points, these would drift along the curve.
    let chords: Vec<f64> =
        states.windows(2).map(|pair| chart.point(pair[0].xy()).distance(chart.point(pair[1].xy()))).collect();
    let size = 4 * (segments + 1);
    for _ in 0..25 {
        // Far outside the square, the surface is only the extension of its last span.
        if !states.iter().all(|y| y.is_finite() && (y.xy() - 0.5).abs().max_element() < 1.0) {
            return None;
        }
        let linear = |&y: &DVec4| {
            let (here, speed) = (slope(chart, y), y.zw().length());
            let column = |k: usize| {
                let step = 1e-7 * if k < 2 { 1.0 } else { speed };
                (slope(chart, y + DVec4::AXES[k] * step) - here) / step
            };
            (here, [0, 1, 2, 3].map(column))
        };
        let known: Vec<_> = states.iter().map(linear).collect();
        let (mut matrix, mut values) = (Sparse::new(size, size), vec![0.0; size]);
        let ends = [(0, 0), (1, 1), (size - 2, size - 4), (size - 1, size - 3)];
        for k in 0..segments {
            let half = chords[k] / 2.0;
            let residual = states[k + 1] - states[k] - (known[k].0 + known[k + 1].0) * half;
            for row in 0..4 {
                values[2 + 4 * k + row] = -residual[row];
                for (node, sign) in [(k, -1.0), (k + 1, 1.0)] {
                    let entry =
                        |column: usize| sign * f64::from(row == column) - half * known[node].1[column][row];
                    (0..4).for_each(|column| matrix.add(2 + 4 * k + row, 4 * node + column, entry(column)));
                }
            }
        }
        ends.into_iter().for_each(|(row, column)| matrix.add(row, column, 1.0));
        matrix.solve(&mut values).ok()?;
        let moves: Vec<DVec4> = values.chunks(4).map(DVec4::from_slice).collect();
        let longest = moves.iter().map(|step| step.xy().length()).fold(0.0, f64::max);
        states.iter_mut().zip(&moves).for_each(|(y, step)| *y += *step / (longest / 0.15).max(1.0));
        if longest < 1e-6 {
            let inner = states[1..segments].iter().map(|y| y.xy());
            return Some([from].into_iter().chain(inner).chain([to]).collect());
        }
    }
    None
}
