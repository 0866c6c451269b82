//! Sheet metal, against the bend allowance θ (r + K t).

use std::f64::consts::{FRAC_PI_2, PI};

use glam::{DAffine3, DVec2, DVec3, dvec2, dvec3};
use planish_flatten::{Error, Flattened};
use planish_kernel::{Frame, Surface};
use planish_model::{Brep, BrepBuilder, Coedge, Primitive, Shape, ShellKind};

use crate::shapes::{exact, placed, round};
use crate::{attempt, flat, near, says, size};

const THICKNESS: f64 = 2.0;
const WIDTH: f64 = 40.0;

/// A strip along x, with its underside on z = 0, that is then bent: each bend is an angle (up is positive), an
/// inside radius, and the straight length after it. `features` adds the loops of the first flat, below and above.
fn strip(
    first: f64,
    bends: &[(f64, f64, f64)],
    splines: bool,
    features: impl FnOnce(&mut BrepBuilder) -> [Vec<Vec<Coedge>>; 2],
) -> Brep {
    // Each skin as its points in (x, z), each with the centre of the arc that leads to it.
    let (mut at, mut along) = (dvec2(first, 0.0), DVec2::X);
    let mut sections = vec![(DVec2::ZERO, along, None), (at, along, None)];
    for &(angle, radius, length) in bends {
        let (centre, turn) = (
            at + along.perp() * if angle > 0.0 { THICKNESS + radius } else { -radius },
            DVec2::from_angle(angle),
        );
        (at, along) = (centre + turn.rotate(at - centre), turn.rotate(along));
        sections.extend([(at, along, Some((centre, angle))), (at + along * length, along, None)]);
        at += along * length;
    }
    let (low, high) = (|k: usize| sections[k].0, |k: usize| sections[k].0 + sections[k].1.perp() * THICKNESS);
    let last = sections.len() - 1;
    let mut profile: Vec<_> = (1..=last).map(|k| (low(k - 1), low(k), sections[k].2)).collect();
    profile.push((low(last), high(last), None));
    profile.extend(
        (1..=last)
            .rev()
            .map(|k| (high(k), high(k - 1), sections[k].2.map(|(centre, angle)| (centre, -angle)))),
    );
    profile.push((high(0), low(0), None));

    let (mut builder, mut ends) = (BrepBuilder::default(), [Vec::new(), Vec::new()]);
    let mut inner = features(&mut builder);
    let space = |point: DVec2, y: f64| dvec3(point.x, y, point.y);
    for (index, &(from, to, arc)) in profile.iter().enumerate() {
        let [front, back] = [0.0, WIDTH].map(|y| match arc {
            Some((centre, angle)) => {
                builder.arc(space(centre, y), -DVec3::Y * f64::signum(angle), space(from, y), space(to, y))
            }
            None => builder.line(space(from, y), space(to, y)),
        });
        let across = [
            builder.line(space(from, 0.0), space(from, WIDTH)),
            builder.line(space(to, WIDTH), space(to, 0.0)),
        ];
        let mut loops = vec![vec![across[0], back, across[1], front.reversed()]];
        if index == 0 || index == 2 * last {
            loops.append(&mut inner[usize::from(index > 0)]);
        }
        if let Some((centre, angle)) = arc {
            let frame = Frame::new(
                space(centre, 0.0),
                Some(-DVec3::Y * f64::signum(angle)),
                Some(space(from - centre, 0.0)),
            );
            let cylinder = Surface::Cylinder { frame, radius: from.distance(centre) };
            let spline =
                Surface::Nurbs(cylinder.as_nurbs(dvec2(0.0, -WIDTH), dvec2(f64::abs(angle), WIDTH)).unwrap());
            builder.face(if splines { spline } else { cylinder }, angle > 0.0, loops);
        } else {
            builder.flat_face(space(from, 0.0), space(-(to - from).perp(), 0.0), loops);
        }
        ends[0].push(front);
        ends[1].insert(0, back.reversed());
    }
    let [front, back] = ends;
    builder.flat_face(DVec3::ZERO, -DVec3::Y, vec![front]);
    builder.flat_face(DVec3::Y * WIDTH, DVec3::Y, vec![back]);
    builder.finish(ShellKind::Outer)
}

/// A circle about the upright at x, counter-clockwise from above.
fn circle(builder: &mut BrepBuilder, x: f64, [radius, z]: [f64; 2]) -> Coedge {
    builder.arc(dvec3(x, 20.0, z), DVec3::Z, dvec3(x + radius, 20.0, z), dvec3(x + radius, 20.0, z))
}

/// Faces of revolution through radii and heights, from the top of the sheet to its underside with the material
/// outside. Returns the loops for the two skins.
fn bore(builder: &mut BrepBuilder, x: f64, steps: &[[f64; 2]]) -> [Vec<Coedge>; 2] {
    let circles: Vec<Coedge> = steps.iter().map(|&step| circle(builder, x, step)).collect();
    for k in 1..steps.len() {
        let ([[upper, top], [lower, bottom]], loops) =
            ([steps[k - 1], steps[k]], vec![vec![circles[k - 1]], vec![circles[k].reversed()]]);
        let frame = Frame::new(dvec3(x, 20.0, bottom), None, None);
        match (upper == lower, top == bottom) {
            (true, _) => builder.face(Surface::Cylinder { frame, radius: lower }, top < bottom, loops),
            (_, true) => builder.flat_face(frame.origin, DVec3::Z * (upper - lower).signum(), loops),
            _ => builder.face(
                Surface::Cone { frame, radius: lower, half_angle: ((upper - lower) / (top - bottom)).atan() },
                top < bottom,
                loops,
            ),
        };
    }
    [vec![circles[steps.len() - 1]], vec![circles[0].reversed()]]
}

fn unfold(brep: Brep, k_factor: f64) -> Flattened {
    flat(&exact(brep), |options| (options.sheet_metal, options.k_factor) = (true, k_factor))
}

fn notes(result: &Flattened) -> Vec<&str> {
    let mut notes: Vec<&str> =
        result.pattern.pieces[0].marks.iter().map(|mark| mark.note.trim_end_matches(" FAR SIDE")).collect();
    notes.sort_unstable();
    notes
}

#[test]
fn bends_and_a_hem_take_their_allowance_as_cylinders_or_splines_and_in_a_mirror() {
    let bends = [(FRAC_PI_2, 3.0, 20.0), (-1.0, 5.0, 15.0), (PI, 0.5, 8.0)];
    for (k_factor, splines, scale) in
        [(0.44, false, 1.0), (0.0, false, 1.0), (0.3, true, 1.0), (0.4, false, -2.0)]
    {
        let model = placed(
            Shape::Brep(strip(50.0, &bends, splines, |_| Default::default())),
            DAffine3::from_scale(DVec3::splat(scale)),
        );
        let (result, scale) = (
            flat(&model, |options| (options.sheet_metal, options.k_factor) = (true, k_factor)),
            f64::abs(scale),
        );
        let length = 50.0
            + bends
                .iter()
                .map(|(angle, radius, after)| angle.abs() * (radius + k_factor * THICKNESS) + after)
                .sum::<f64>();
        near(size(&result.pattern)[0], length * scale, 1e-3);
        near(result.pattern.flat_area(), length * WIDTH * scale * scale, 0.05);
        near(result.sheets[0].thickness_mm, THICKNESS * scale, 1e-6);

        let mut found = result.pattern.pieces[0].bends.clone();
        found.sort_by(|a, b| a.radius_mm.total_cmp(&b.radius_mm));
        assert!(found.len() == 3 && result.notes.is_empty(), "{found:?} {:?}", result.notes);
        for (bend, wanted) in found.iter().zip([2, 0, 1].map(|k| bends[k])) {
            near(bend.angle_rad * found[0].angle_rad.signum(), wanted.0, 1e-4);
            near(bend.radius_mm, wanted.1 * scale, 1e-4);
            near(bend.line[0].distance(bend.line[1]), WIDTH * scale, 1e-3);
        }
    }
}

#[test]
fn up_is_towards_whoever_looks_at_the_blank() {
    let result = unfold(strip(50.0, &[(FRAC_PI_2, 3.0, 20.0)], false, |_| Default::default()), 0.5);
    let piece = &result.pattern.pieces[0];
    let on_base = (0..piece.triangles.len())
        .map(|t| piece.space_corners(t))
        .find(|corners| corners.iter().any(|point| point.x == 0.0));
    let [a, b, c] = on_base.unwrap();
    assert_eq!((b - a).cross(c - a).z > 0.0, piece.bends[0].angle_rad > 0.0);
    let from_an_end = piece.bends[0].line[0].x.max(size(&result.pattern)[0] - piece.bends[0].line[0].x);
    near(from_an_end, 50.0 + PI, 1e-4);
}

#[test]
fn stepped_holes_are_cut_at_their_narrowest_and_blind_ones_only_marked() {
    let brep = strip(120.0, &[(FRAC_PI_2, 3.0, 20.0)], false, |builder| {
        let steps: [&[[f64; 2]]; 3] = [
            &[[5.0, 2.0], [3.0, 0.5], [3.0, 0.0]],
            &[[3.0, 2.0], [3.0, 1.0], [4.0, 0.0]],
            &[[6.0, 2.0], [6.0, 1.0], [3.0, 1.0], [3.0, 0.0]],
        ];
        let mut loops = [Vec::new(), Vec::new()];
        for (steps, x) in steps.into_iter().zip([15.0, 35.0, 55.0]) {
            bore(builder, x, steps).into_iter().zip(&mut loops).for_each(|(ring, all)| all.push(ring));
        }
        let [floor, mouth] = bore(builder, 80.0, &[[4.0, 2.0], [4.0, 1.5]]);
        builder.flat_face(DVec3::Z * 1.5, DVec3::Z, vec![floor]);
        loops[1].push(mouth);
        let [mouth, ceiling] = bore(builder, 100.0, &[[4.0, 0.5], [4.0, 0.0]]);
        builder.flat_face(DVec3::Z * 0.5, -DVec3::Z, vec![ceiling]);
        loops[0].push(mouth);
        loops
    });
    let result = unfold(brep, 0.5);
    near(result.pattern.flat_area(), (140.0 + 2.0 * PI) * WIDTH - 27.0 * PI, 1e-3);
    assert_eq!(
        (result.pattern.pieces[0].outlines().len(), notes(&result)),
        (4, vec!["CSK", "CSK", "CSK", "RECESS", "RECESS"])
    );
}

#[test]
fn an_embossed_hole_is_marked_and_keeps_its_place() {
    let lean = THICKNESS * (2f64.sqrt() - 1.0);
    let steps = [[12.0 + lean, 2.0], [8.0 + lean, 6.0], [3.0, 6.0], [3.0, 4.0], [8.0, 4.0], [12.0, 0.0]];
    let result = unfold(
        strip(60.0, &[(FRAC_PI_2, 3.0, 20.0)], false, |builder| {
            bore(builder, 25.0, &steps).map(|ring| vec![ring])
        }),
        0.5,
    );
    let piece = &result.pattern.pieces[0];
    assert!(
        says(&result, "formed feature")
            && result.sheets[0].formed_features == 1
            && notes(&result) == ["FORMED"]
    );
    assert_eq!((result.pattern.pieces.len(), piece.bends.len()), (1, 1));
    let hole = piece.outlines().into_iter().find(|line| line.area() < 0.0).unwrap();
    near(hole.area(), -9.0 * PI, 0.5);
    let points = hole.points(1e-3);
    near(points.iter().map(|point| point.y).sum::<f64>() / points.len() as f64, 20.0, 0.1);
}

#[test]
fn a_pipe_is_cut_open_and_says_so() {
    let mut builder = BrepBuilder::default();
    let circles =
        [[20.0, 0.0], [20.0, 50.0], [18.0, 50.0], [18.0, 0.0]].map(|step| circle(&mut builder, 0.0, step));
    let frame = Frame::new(DVec3::Y * 20.0, None, None);
    builder.face(
        Surface::Cylinder { frame, radius: 20.0 },
        true,
        vec![vec![circles[0]], vec![circles[1].reversed()]],
    );
    builder.face(
        Surface::Cylinder { frame, radius: 18.0 },
        false,
        vec![vec![circles[2]], vec![circles[3].reversed()]],
    );
    builder.flat_face(DVec3::Z * 50.0, DVec3::Z, vec![vec![circles[1]], vec![circles[2].reversed()]]);
    builder.flat_face(DVec3::ZERO, -DVec3::Z, vec![vec![circles[0].reversed()], vec![circles[3]]]);
    let result = unfold(builder.finish(ShellKind::Outer), 0.5);
    near(result.pattern.flat_area(), 38.0 * PI * 50.0, 1e-4);
    assert!(says(&result, "closes on itself"));
}

#[test]
fn what_is_no_sheet_is_refused() {
    let mut cone = Brep::default();
    Primitive::Cone { radius: 10.0, height: 20.0 }.add_to(&mut cone, &Frame::WORLD);
    for (brep, cause) in [(cone, "one thickness"), (round([5.0; 2], 9.0), "no thickness")] {
        let refusal = attempt(&exact(brep), |options| options.sheet_metal = true).unwrap_err();
        assert!(matches!(&refusal, Error::NotSheetMetal(text) if text.contains(cause)), "{refusal}");
    }
}

#[test]
fn a_sheet_that_is_flattened_as_faces_is_pointed_out() {
    let bent = exact(strip(50.0, &[(FRAC_PI_2, 3.0, 20.0)], false, |_| Default::default()));
    assert!(says(&flat(&bent, |_| {}), "looks like sheet metal, 2 mm thick"));
    assert_eq!(flat(&bent, |options| options.sheet_metal = true).notes, []);
    assert_eq!(flat(&exact(Brep::block(dvec3(30.0, 20.0, 10.0))), |_| {}).notes, []);
}
