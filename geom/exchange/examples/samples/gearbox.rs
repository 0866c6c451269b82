//! A planetary gearbox under a clear cover.

use std::f64::consts::{FRAC_PI_4, TAU};
use std::sync::Arc;

use glam::{DAffine3, DVec2, DVec3, dvec2};
use planish_model::{Colour, Node, Occurrence};

use crate::outline::{Outline, circle, gear, hole, regular, rounded};
use crate::part;
use crate::solids::{prism, turned};

const MODULE: f64 = 2.5;
/// From the sun's axis to a planet's: each has 12 teeth, and the ring 36.
const ORBIT: f64 = 12.0 * MODULE;
const SCREW_OFFSET: f64 = 45.0;

const STEEL: Colour = Colour::opaque(0.76, 0.78, 0.80);
const BLACK_STEEL: Colour = Colour::opaque(0.20, 0.21, 0.23);
const BRASS: Colour = Colour::opaque(0.87, 0.68, 0.29);

pub(crate) fn gearbox() -> Node {
    let cover_colour = Colour { rgb: [0.72, 0.86, 0.95], alpha: 0.3 };
    let ring_teeth = hole(gear(36, MODULE, [1.6, 2.6], -0.1));
    let input_shaft =
        rounded(&[[0., -26., 0.], [4., -26., 0.], [5., -25., 0.], [5., 11., 0.], [0., 11., 0.]]);
    let sun = prism(&[pinion(), bore(5.0)], [1.0, 11.0]);
    let mut children = vec![
        Occurrence::of(part(
            "Base plate",
            prism(&housing(bore(5.1)), [-8.0, 0.0]),
            Colour::opaque(0.27, 0.30, 0.35),
        )),
        Occurrence::of(part(
            "Ring gear",
            prism(&housing(ring_teeth), [0.0, 17.0]),
            Colour::opaque(0.16, 0.42, 0.72),
        )),
        Occurrence::of(part("Input shaft", turned(&input_shaft, None), STEEL)),
        Occurrence::at(part("Sun gear", sun, STEEL), DAffine3::from_rotation_z(TAU / 24.0)),
        Occurrence::of(carrier()),
        Occurrence::of(part("Clear cover", prism(&housing(bore(9.2)), [17.0, 20.0]), cover_colour)),
    ];
    let screw = Arc::new(cap_screw());
    let place = |at: DVec2| Occurrence::at(screw.clone(), DAffine3::from_translation(at.extend(20.0)));
    children.extend(screw_places().map(place));
    Node { name: "Planetary gearbox".into(), children, ..Node::default() }
}

fn bore(radius: f64) -> Outline {
    hole(circle(DVec2::ZERO, radius))
}

fn pinion() -> Outline {
    gear(12, MODULE, [2.6, 2.0], 0.1)
}

fn screw_places() -> [DVec2; 4] {
    [dvec2(1.0, 1.0), dvec2(-1.0, 1.0), dvec2(-1.0, -1.0), dvec2(1.0, -1.0)].map(|sign| sign * SCREW_OFFSET)
}

/// The square outline that base, ring and cover share, with a hole in the middle.
fn housing(middle: Outline) -> Vec<Outline> {
    let outside = regular(4, 55.0 * 2f64.sqrt(), 10.0, FRAC_PI_4);
    [outside, middle].into_iter().chain(screw_places().map(|at| hole(circle(at, 3.2)))).collect()
}

fn cap_screw() -> Node {
    let profile = [
        [0.0, -27.0, 0.0],
        [2.4, -27.0, 0.0],
        [3.0, -26.4, 0.0],
        [3.0, 0.0, 0.0],
        [5.0, 0.0, 0.0],
        [5.0, 6.0, 0.8],
        [0.0, 6.0, 0.0],
    ];
    let socket = hole(regular(6, 5.0 / 3f64.sqrt(), 0.0, 0.0));
    part("Cap screw M6", turned(&rounded(&profile), Some((socket, 3.5))), BLACK_STEEL)
}

/// The arms, the output shaft and three copies of the planet.
fn carrier() -> Node {
    let turns = [0.0, 1.0, 2.0].map(|third| third * TAU / 3.0);
    let corners = turns.into_iter().flat_map(|turn| {
        [[ORBIT + 6.5, -6.0, 5.5], [ORBIT + 6.5, 6.0, 5.5], [5.5, 5.5 * 3f64.sqrt(), 14.0]]
            .map(|[x, y, radius]| DVec2::from_angle(turn).rotate(dvec2(x, y)).extend(radius).to_array())
    });
    let mut arms = vec![rounded(&corners.collect::<Vec<_>>()), bore(6.0)];
    arms.extend(turns.map(|turn| hole(circle(DVec2::from_angle(turn) * ORBIT, 2.5))));
    let shaft = [
        [0.0, 11.5, 0.0],
        [6.0, 11.5, 0.0],
        [6.0, 14.5, 0.0],
        [9.0, 14.5, 0.0],
        [9.0, 23.0, 0.6],
        [6.0, 23.0, 1.2],
        [6.0, 43.0, 0.0],
        [5.0, 44.0, 0.0],
        [0.0, 44.0, 0.0],
    ];
    let mut children = vec![
        Occurrence::of(part("Carrier arms", prism(&arms, [11.5, 14.5]), Colour::opaque(0.86, 0.31, 0.20))),
        Occurrence::of(part("Output shaft", turned(&rounded(&shaft), Some((bore(2.0), 10.0))), STEEL)),
    ];
    let planet = Arc::new(planet());
    let place = |turn| DAffine3::from_rotation_z(turn) * DAffine3::from_translation(DVec3::X * ORBIT);
    children.extend(turns.map(|turn| Occurrence::at(planet.clone(), place(turn))));
    Node { name: "Carrier".into(), children, ..Node::default() }
}

fn planet() -> Node {
    let bush = [
        [2.5, 1.0, 0.0],
        [4.5, 1.0, 0.0],
        [4.5, 11.0, 0.0],
        [7.0, 11.0, 0.0],
        [7.0, 11.5, 0.0],
        [2.5, 11.5, 0.0],
    ];
    let pin = [
        [0.0, 1.0, 0.0],
        [2.5, 1.0, 0.0],
        [2.5, 14.5, 0.0],
        [4.0, 14.5, 0.0],
        [4.0, 16.0, 0.7],
        [0.0, 16.0, 0.0],
    ];
    let children = vec![
        Occurrence::of(part("Planet gear", prism(&[pinion(), bore(4.5)], [1.0, 11.0]), BRASS)),
        Occurrence::of(part("Bush", turned(&rounded(&bush), None), Colour::opaque(0.93, 0.92, 0.87))),
        Occurrence::of(part("Pin", turned(&rounded(&pin), None), STEEL)),
    ];
    Node { name: "Planet".into(), children, ..Node::default() }
}
