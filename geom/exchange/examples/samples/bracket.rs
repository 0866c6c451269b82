//! A motor bracket folded from one sheet.

use glam::{DQuat, DVec2, DVec3, dvec2};
use planish_kernel::{Frame, Surface};
use planish_model::{BrepBuilder, Colour, Node, ShellKind};

use crate::outline::{circle, hole, rounded, slot};
use crate::part;
use crate::solids::{backwards, plate, snap};

const THICKNESS: f64 = 2.0;
const INNER_RADIUS: f64 = 3.0;

pub(crate) fn bracket() -> Node {
    let mut builder = BrepBuilder::default();
    let sheet = [0.0, THICKNESS];
    let round = |x: f64, y: f64, radius: f64| hole(circle(dvec2(x, y), radius));

    // The base is notched at its corners, where the bends would meet.
    let corners =
        [[-35., 0.], [-35., 56.], [-30., 56.], [-30., 62.], [30., 62.], [30., 56.], [35., 56.], [35., 0.]];
    let mut base = vec![hole(rounded(&corners.map(|[x, y]| [x, y, 0.0])))];
    base.extend([-18.0, 18.0].map(|x| hole(slot(dvec2(x, 14.0), dvec2(x, 42.0), 3.25))));
    base.push(round(0.0, 28.0, 7.0));
    let joined = [(35.0, 0.0), (30.0, 62.0), (-35.0, 56.0)].map(|start| {
        base[0].iter().position(|side| side.start == DVec2::from(start)).expect("it is a corner")
    });
    plate(&mut builder, &Frame::WORLD, &base, sheet, &joined);

    let wall = bend(&mut builder, &Frame::WORLD, dvec2(30.0, 62.0), dvec2(-30.0, 62.0), 90.0);
    let mut face =
        vec![rounded(&[[0., 0., 0.], [60., 0., 0.], [60., 60., 0.], [0., 60., 0.]]), round(30.0, 32.0, 11.5)];
    face.extend([14.5, 45.5].into_iter().flat_map(|x| [16.5, 47.5].map(|y| round(x, y, 1.75))));
    plate(&mut builder, &wall, &face, sheet, &[0, 2]);

    let lip = bend(&mut builder, &wall, dvec2(60.0, 60.0), dvec2(0.0, 60.0), -90.0);
    let mut tab = vec![rounded(&[[0., 0., 0.], [60., 0., 0.], [60., 18., 6.], [0., 18., 6.]])];
    tab.extend([10.0, 50.0].map(|x| round(x, 9.0, 2.25)));
    plate(&mut builder, &lip, &tab, sheet, &[0]);

    // Each cheek is tall at the motor's end.
    for (from, to, tall) in [((35.0, 0.0), (35.0, 56.0), 0.0), ((-35.0, 56.0), (-35.0, 0.0), 1.0)] {
        let cheek = bend(&mut builder, &Frame::WORLD, from.into(), to.into(), 90.0);
        let along = |x: f64| x + tall * (56.0 - 2.0 * x);
        let mut top =
            [[56.0, 8.0, 5.0], [12.0, 34.0, 6.0], [0.0, 34.0, 4.0]].map(|[x, y, r]| [along(x), y, r]);
        if tall > 0.0 {
            top.reverse();
        }
        let outline = rounded(&[[0.0, 0.0, 0.0], [56.0, 0.0, 0.0], top[0], top[1], top[2]]);
        plate(
            &mut builder,
            &cheek,
            &[outline, round(along(14.0), 15.0, 6.0), round(along(36.0), 9.0, 3.0)],
            sheet,
            &[0],
        );
    }
    part("Motor bracket", builder.finish(ShellKind::Outer), Colour::opaque(0.72, 0.76, 0.80))
}

/// Adds a bend at the side of a plate that runs from one point to another, upwards for a positive angle.
/// Returns the frame of the next plate, whose first side lies on x and starts where this one ends.
fn bend(builder: &mut BrepBuilder, plate: &Frame, from: DVec2, to: DVec2, degrees: f64) -> Frame {
    let up = degrees > 0.0;
    let at = |point: DVec2, height: f64| plate.point(point.extend(height));
    let along = (at(to, 0.0) - at(from, 0.0)).normalize();
    let centre_height = if up { THICKNESS + INNER_RADIUS } else { -INNER_RADIUS };
    let (axis, pivot) = (if up { -along } else { along }, at(from, centre_height));
    let turn = DQuat::from_axis_angle(axis, degrees.abs().to_radians());
    let turned = |point: DVec3| pivot + turn * (point - pivot);

    // Corners and arcs are indexed by end of the side, then by lower or upper skin.
    let near = [from, to].map(|end| [0.0, THICKNESS].map(|height| snap(at(end, height))));
    let far = [from, to].map(|end| [0.0, THICKNESS].map(|height| snap(turned(at(end, height)))));
    let arcs = [(0, from), (1, to)].map(|(end, point)| {
        [0, 1].map(|skin| builder.arc(at(point, centre_height), axis, near[end][skin], far[end][skin]))
    });
    for skin in [0, 1] {
        let ahead = builder.line(far[0][skin], far[1][skin]);
        let back = builder.line(near[1][skin], near[0][skin]);
        let boundary = vec![arcs[0][skin], ahead, arcs[1][skin].reversed(), back];
        let frame = Frame::new(pivot, Some(axis), Some(near[0][skin] - pivot));
        let outer = up == (skin == 0);
        let cylinder =
            Surface::Cylinder { frame, radius: if outer { INNER_RADIUS + THICKNESS } else { INNER_RADIUS } };
        builder.face(cylinder, outer, vec![if skin == 1 { boundary } else { backwards(&boundary) }]);
    }
    for (end, normal) in [(0, -along), (1, along)] {
        let (rise, fall) = (builder.line(far[end][0], far[end][1]), builder.line(near[end][1], near[end][0]));
        let boundary = vec![arcs[end][0], rise, arcs[end][1].reversed(), fall];
        builder.flat_face(near[end][0], normal, vec![if end == 0 { boundary } else { backwards(&boundary) }]);
    }
    Frame::new(turned(at(to, 0.0)), Some(turn * plate.z), Some(-along))
}
