//! Closed outlines of lines and arcs in a plane. Material lies to the left.

use std::f64::consts::{PI, TAU};

use glam::{DVec2, dvec2};

/// A stretch of an outline, which ends where the next begins.
#[derive(Clone, Copy)]
pub(crate) struct Side {
    pub(crate) start: DVec2,
    pub(crate) arc: Option<Turn>,
}

#[derive(Clone, Copy)]
pub(crate) struct Turn {
    pub(crate) centre: DVec2,
    pub(crate) counter_clockwise: bool,
}

pub(crate) type Outline = Vec<Side>;

impl Side {
    pub(crate) fn line(start: DVec2) -> Self {
        Self { start, arc: None }
    }

    pub(crate) fn arc(start: DVec2, centre: DVec2, counter_clockwise: bool) -> Self {
        Self { start, arc: Some(Turn { centre, counter_clockwise }) }
    }

    /// The arc through three points.
    pub(crate) fn through(start: DVec2, middle: DVec2, end: DVec2) -> Self {
        let (a, b) = (middle - start, end - start);
        let centre =
            start + (b * a.length_squared() - a * b.length_squared()).perp() / (-2.0 * a.perp_dot(b));
        Self::arc(start, centre, a.perp_dot(b) > 0.0)
    }
}

/// The same outline the other way round, which makes a hole of it.
pub(crate) fn hole(outline: Outline) -> Outline {
    let back = |i: usize| Side {
        start: outline[(i + 1) % outline.len()].start,
        arc: outline[i].arc.map(|turn| Turn { counter_clockwise: !turn.counter_clockwise, ..turn }),
    };
    (0..outline.len()).rev().map(back).collect()
}

pub(crate) fn circle(centre: DVec2, radius: f64) -> Outline {
    vec![Side::arc(centre + DVec2::X * radius, centre, true)]
}

/// A slot with round ends about two centres.
pub(crate) fn slot(from: DVec2, to: DVec2, radius: f64) -> Outline {
    let left = (to - from).normalize().perp() * radius;
    vec![
        Side::line(from - left),
        Side::arc(to - left, to, true),
        Side::line(to + left),
        Side::arc(from + left, from, true),
    ]
}

/// A polygon from each corner's x, y and the radius that rounds it.
pub(crate) fn rounded(corners: &[[f64; 3]]) -> Outline {
    let point = |i: usize| DVec2::from_slice(&corners[i % corners.len()]);
    let mut sides = Vec::new();
    for (i, &[_, _, radius]) in corners.iter().enumerate() {
        let corner = point(i);
        let into = (corner - point(i + corners.len() - 1)).normalize();
        let out = (point(i + 1) - corner).normalize();
        let turn = into.angle_to(out);
        let setback = radius * (turn.abs() / 2.0).tan();
        if radius > 0.0 {
            let start = corner - into * setback;
            sides.push(Side::arc(start, start + into.perp() * radius * turn.signum(), turn > 0.0));
        }
        sides.push(Side::line(corner + out * setback));
    }
    sides
}

/// A regular polygon about the origin, with a corner at the angle `phase`.
pub(crate) fn regular(count: u32, reach: f64, corner_radius: f64, phase: f64) -> Outline {
    let corner =
        |i| (DVec2::from_angle(phase + TAU * f64::from(i) / f64::from(count)) * reach).extend(corner_radius);
    rounded(&(0..count).map(|i| corner(i).to_array()).collect::<Vec<_>>())
}

/// A spur gear with a gap on the x axis. Each flank is the arc through three points of a 25° involute.
/// `depths` are how far the teeth reach inside and outside the pitch circle, and `play` thins them.
pub(crate) fn gear(teeth: u32, module: f64, depths: [f64; 2], play: f64) -> Outline {
    let (count, pressure) = (f64::from(teeth), 25f64.to_radians());
    let pitch_radius = module * count / 2.0;
    let involute = |angle: f64| angle.tan() - angle;
    let flank = [pitch_radius - depths[0], pitch_radius, pitch_radius + depths[1]].map(|radius| {
        let here = (pitch_radius * pressure.cos() / radius).min(1.0).acos();
        dvec2(radius, PI / (2.0 * count) - play / pitch_radius + involute(pressure) - involute(here))
    });
    let tooth = |i: u32| {
        let middle = (f64::from(i) + 0.5) * TAU / count;
        let [up, down] =
            [-1.0, 1.0].map(|side| flank.map(|polar| DVec2::from_angle(middle + side * polar.y) * polar.x));
        [
            Side::through(up[0], up[1], up[2]),
            Side::arc(up[2], DVec2::ZERO, true),
            Side::through(down[2], down[1], down[0]),
            Side::arc(down[0], DVec2::ZERO, true),
        ]
    };
    (0..teeth).flat_map(tooth).collect()
}
