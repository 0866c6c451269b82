//! Two or three right circular cones between two rulings: Leopoldseder and Pottmann, "Approximation of developable
//! surfaces with cone spline surfaces", 1998.
//!
//! The cones are the paper's. They are found from the turn between the two frames rather than from the inscribed
//! sphere, which is at infinity for a surface of constant slope and undefined for a cone.

use glam::{DMat2, DMat3, DQuat, DVec2, DVec3, dvec2};

use super::element::{Element, Motion};

/// Where a spline of osculating cones has its junctions when curvature changes evenly: (3 − √3) / 6.
const JUNCTION: f64 = 0.211_324_865_405_187;

/// The pair that starts with a turn about an axis in the plane of the ruling and the normal.
fn pair_after(from: &Element, to: &Element, first: DQuat) -> Option<[Motion; 2]> {
    let (rotation, offset) = from.relative(to);
    let first = Some(first.normalize()).filter(|unit| unit.is_finite())?;
    let units = [first, first.inverse() * rotation].map(Motion::of_rotation);
    let widths = DMat3::from_cols(units[0].chord(), first * units[1].chord(), rotation * DVec3::X);
    let solved = (widths.determinant().abs() > 1e-13).then(|| widths.inverse() * offset)?;
    Some([0, 1].map(|k| Motion { width: solved[k], ..units[k] }))
}

/// The pair of cones with the locally least distance between their apexes, whose junction makes the same angle with
/// both rulings. There is none for parallel rulings.
pub fn cone_pair(from: &Element, to: &Element) -> Option<[Motion; 2]> {
    let [x, y, z, w] = from.relative(to).0.to_array();
    let first = DQuat::from_xyzw(x * z - y * (w + 1.0), 0.0, y * y + z * z, z * (w + 1.0) + x * y);
    pair_after(from, to, first).filter(|_| y.hypot(z) > 1e-9)
}

/// The member of the same family whose two cones are about equally wide: the plane biarc where the rulings are
/// parallel, and a sound pair where the apex passes through infinity.
pub(crate) fn even_pair(from: &Element, to: &Element) -> Option<[Motion; 2]> {
    let (rotation, offset) = from.relative(to);
    let [x, y, z, w] = rotation.to_array();
    let offset = offset - rotation * DVec3::X * offset.x;
    let (sine, cosine) = (offset.z.atan2(offset.y) - x.atan2(w) / 2.0).sin_cos();
    let tilt = if x.abs() > 1e-9 { (cosine * y + sine * z) / x } else { 0.0 };
    // With no turn between the frames, the two bends cancel and the pair is an S.
    let first = DQuat::from_xyzw(sine, 0.0, if tilt.abs() < 0.5 { tilt } else { z / 2.0 }, cosine);
    pair_after(from, to, first)
}

/// Parts of the osculating cones at two rulings, and the cone that touches both. `cones` are the motions that each
/// would make over the whole interval. There are none unless all three run forward, within `accuracy` millimetres.
pub fn osculating_triple(
    from: &Element,
    to: &Element,
    cones: [Motion; 2],
    accuracy: f64,
) -> Option<[Motion; 3]> {
    let length = cones[0].width.abs().max(from.point.distance(to.point));
    let inner = |shares: DVec2| (from.after(cones[0].times(shares.x)), to.after(cones[1].times(-shares.y)));
    // One cone joins two elements if they do not turn about the onward direction, and their rulings meet.
    let misfit = |shares: DVec2| {
        let (start, end) = inner(shares);
        let (rotation, offset) = start.relative(&end);
        let across = (rotation * DVec3::X).cross(Motion::of_rotation(rotation).chord()).normalize_or_zero();
        dvec2(2.0 * rotation.y * length, offset.dot(across))
    };
    // On a cone or a cylinder one of the two holds anyway, and damping picks the solution nearest to the start.
    let mut shares = DVec2::splat(JUNCTION);
    for _ in 0..30 {
        let slope = |step: DVec2| (misfit(shares + step * 1e-4) - misfit(shares - step * 1e-4)) / 2e-4;
        let slopes = DMat2::from_cols(slope(DVec2::X), slope(DVec2::Y));
        let normal = slopes.transpose() * slopes;
        let damping = 1e-9 * (normal.x_axis.x + normal.y_axis.y) + accuracy * accuracy;
        let step = (normal + DMat2::IDENTITY * damping).inverse() * (slopes.transpose() * misfit(shares));
        shares -= step.clamp_length_max(0.1);
        if step.length() < 1e-11 || !step.is_finite() {
            break;
        }
    }
    let (start, end) = inner(shares);
    let forward = shares.min_element() > 0.0 && shares.element_sum() < 1.0;
    // The middle cone arrives at another height of the last ruling than that for which the last cone is given.
    let (middle, last) = (start.motion_to(&end), cones[1].times(shares.y));
    let last = Motion { width: last.travel(end.height(start.after(middle).point)), ..last };
    (forward && misfit(shares).length() <= accuracy).then(|| [cones[0].times(shares.x), middle, last])
}
