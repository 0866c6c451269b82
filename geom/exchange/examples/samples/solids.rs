//! Prisms and solids of revolution.

use glam::{DVec2, DVec3};
use planish_kernel::{Frame, Surface};
use planish_model::{Brep, BrepBuilder, Coedge, ShellKind};

use crate::outline::{Outline, Side};

/// Rounds a point, so that two ways of computing it give one vertex.
pub(crate) fn snap(point: DVec3) -> DVec3 {
    (point * 1e9).round() / 1e9
}

pub(crate) fn backwards(coedges: &[Coedge]) -> Vec<Coedge> {
    coedges.iter().rev().map(|coedge| coedge.reversed()).collect()
}

/// Adds the walls that an outline sweeps along the frame's z, except for the sides in `open`.
/// Returns the outline's edges at the bottom and at the top.
pub(crate) fn walls(
    builder: &mut BrepBuilder,
    frame: &Frame,
    outline: &[Side],
    heights: [f64; 2],
    open: &[usize],
) -> [Vec<Coedge>; 2] {
    let at = |point: DVec2, height: f64| snap(frame.point(point.extend(height)));
    let mut rims = [Vec::new(), Vec::new()];
    for (i, &Side { start, arc }) in outline.iter().enumerate() {
        let end = outline[(i + 1) % outline.len()].start;
        let [bottom, top] = heights.map(|height| match arc {
            None => builder.line(at(start, height), at(end, height)),
            Some(turn) => {
                let axis = if turn.counter_clockwise { frame.z } else { -frame.z };
                builder.arc(at(turn.centre, height), axis, at(start, height), at(end, height))
            }
        });
        rims[0].push(bottom);
        rims[1].push(top);
        if open.contains(&i) {
            continue;
        }
        let [first, last] =
            [start, end].map(|point| builder.line(at(point, heights[0]), at(point, heights[1])));
        let boundary = vec![vec![bottom, last, top.reversed(), first.reversed()]];
        let corner = at(start, heights[0]);
        match arc {
            None => builder.flat_face(corner, (at(end, heights[0]) - corner).cross(frame.z), boundary),
            Some(turn) => {
                let centre = at(turn.centre, heights[0]);
                let frame = Frame::new(centre, Some(frame.z), Some(corner - centre));
                let radius = start.distance(turn.centre);
                builder.face(Surface::Cylinder { frame, radius }, turn.counter_clockwise, boundary)
            }
        };
    }
    rims
}

/// Adds a plate: an outline, then its holes. The first outline has no walls at the sides in `open`.
pub(crate) fn plate(
    builder: &mut BrepBuilder,
    frame: &Frame,
    outlines: &[Outline],
    heights: [f64; 2],
    open: &[usize],
) {
    let (mut bottom, mut top) = (Vec::new(), Vec::new());
    for (i, outline) in outlines.iter().enumerate() {
        let [low, high] = walls(builder, frame, outline, heights, if i == 0 { open } else { &[] });
        bottom.push(backwards(&low));
        top.push(high);
    }
    builder.flat_face(frame.point(DVec3::Z * heights[0]), -frame.z, bottom);
    builder.flat_face(frame.point(DVec3::Z * heights[1]), frame.z, top);
}

/// A solid between two heights: an outline, then its holes.
pub(crate) fn prism(outlines: &[Outline], heights: [f64; 2]) -> Brep {
    let mut builder = BrepBuilder::default();
    plate(&mut builder, &Frame::WORLD, outlines, heights, &[]);
    builder.finish(ShellKind::Outer)
}

/// Turns an outline of radius and height about z. `socket` is a hole, with its depth, in the flat end
/// that looks up.
pub(crate) fn turned(outline: &[Side], socket: Option<(Outline, f64)>) -> Brep {
    let mut builder = BrepBuilder::default();
    let in_space = |point: DVec2| snap(DVec3::new(point.x, 0.0, point.y));
    let circles: Vec<Option<Coedge>> = (outline.iter().map(|side| in_space(side.start)))
        .map(|point| (point.x > 0.0).then(|| builder.arc(point * DVec3::Z, DVec3::Z, point, point)))
        .collect();
    for (i, &Side { start, arc }) in outline.iter().enumerate() {
        let next = (i + 1) % outline.len();
        let (end, rims) = (outline[next].start, [circles[i], circles[next].map(Coedge::reversed)]);
        let (run, from, to) = (end - start, in_space(start), in_space(end));
        let level = |height: f64| Frame::new(DVec3::Z * height, None, None);
        if arc.is_none() && run.y.abs() < 1e-9 {
            let mut loops: Vec<_> = rims.into_iter().flatten().map(|rim| vec![rim]).collect();
            if run.x > 0.0 {
                loops.reverse();
            } else if let Some((hole, depth)) = socket.as_ref().filter(|_| end.x == 0.0) {
                let [floor, mouth] =
                    walls(&mut builder, &Frame::WORLD, hole, [start.y - depth, start.y], &[]);
                builder.flat_face(DVec3::Z * (start.y - depth), DVec3::Z, vec![backwards(&floor)]);
                loops.push(mouth);
            }
            builder.flat_face(DVec3::Z * start.y, DVec3::Z * -run.x, loops);
        } else if let [Some(first), Some(last)] = rims {
            let (seam, surface, same_sense) = match arc {
                Some(turn) => {
                    let axis = if turn.counter_clockwise { DVec3::NEG_Y } else { DVec3::Y };
                    let (major, minor) = (turn.centre.x, start.distance(turn.centre));
                    let torus = Surface::Torus { frame: level(turn.centre.y), major, minor };
                    (builder.arc(in_space(turn.centre), axis, from, to), torus, turn.counter_clockwise)
                }
                None if run.x.abs() < 1e-9 => (
                    builder.line(from, to),
                    Surface::Cylinder { frame: level(start.y), radius: start.x },
                    run.y > 0.0,
                ),
                None => {
                    let frame = Frame::new(DVec3::Z * start.y, Some(DVec3::Z * run.x * run.y), None);
                    let half_angle = (run.x / run.y).abs().atan();
                    (
                        builder.line(from, to),
                        Surface::Cone { frame, radius: start.x, half_angle },
                        run.y > 0.0,
                    )
                }
            };
            builder.face(surface, same_sense, vec![vec![first, seam, last, seam.reversed()]]);
        }
    }
    builder.finish(ShellKind::Outer)
}
