//! Flags and gaps as careless exporters leave them.

use std::f64::consts::PI;
use std::sync::Arc;

use glam::{DVec3, dvec3};
use planish_kernel::{Curve, Frame, Surface};
use planish_model::{Brep, BrepBuilder, ProblemKind, Severity, ShellKind, SourceId};

use crate::checks::*;
use crate::shapes::*;

fn plane() -> Arc<Surface> {
    Surface::Plane { frame: Frame::WORLD }.into()
}

fn square(side: f64) -> [DVec3; 4] {
    [[0.0, 0.0], [side, 0.0], [side, side], [0.0, side]].map(|[x, y]| dvec3(x, y, 0.0))
}

/// A plate between the outline and a copy of it 1 mm higher, less a hole. Each is a circle (centre x, radius).
fn washer(outline: f64, hole: (f64, f64)) -> Brep {
    let mut builder = BrepBuilder::default();
    let mut caps = [vec![], vec![]];
    for ((x, radius), angle, outwards) in [((0.0, outline), 0.4, true), (hole, 1.1, false)] {
        let circles = [0.0, 1.0].map(|z| {
            let start = dvec3(x + radius * f64::cos(angle), radius * f64::sin(angle), z);
            let circle = builder.arc(dvec3(x, 0.0, z), DVec3::Z, start, start);
            if outwards == (z == 0.0) { circle } else { circle.reversed() }
        });
        let wall = Surface::Cylinder { frame: Frame::new(DVec3::X * x, None, None), radius };
        builder.face(wall, outwards, circles.map(|circle| vec![circle]).into());
        for (cap, circle) in caps.iter_mut().zip(circles) {
            cap.push(vec![circle.reversed()]);
        }
    }
    let [bottom, top] = caps;
    builder.flat_face(DVec3::ZERO, DVec3::NEG_Z, bottom);
    builder.flat_face(DVec3::Z, DVec3::Z, top);
    builder.finish(ShellKind::Outer)
}

#[test]
fn every_combination_of_sense_flags_gives_the_same_solid() {
    for (seam, flags) in [false, true].into_iter().flat_map(|seam| (0..32).map(move |flags| (seam, flags))) {
        let (mut brep, flag) = (can(cylinder(5.0), seam), |bit: u32| flags >> bit & 1 == 1);
        brep.faces[0].same_sense ^= flag(0);
        brep.faces[0].loops[0].reversed ^= flag(1);
        brep.edges[0].same_sense ^= flag(2);
        brep.faces[2].same_sense ^= flag(3);
        brep.shells[0].reversed ^= flag(4);
        assert_solid(&brep, 0.01, 130.0 * PI, 200.0 * PI);
    }
}

#[test]
fn the_outer_bound_is_found_whatever_is_called_so() {
    let mut brep = sheet(plane(), |b, _| {
        vec![b.polygon(&square(2.0).map(|p| p + dvec3(1.0, 1.0, 0.0))), b.polygon(&square(10.0))]
    });
    brep.faces[0].loops[0].outer = true;
    assert_sheet(&brep, 0.01, 96.0);
}

#[test]
fn edges_out_of_order_are_joined() {
    let mut brep = Brep::block(dvec3(1.0, 2.0, 3.0));
    brep.faces[0].loops[0].coedges.swap(1, 2);
    brep.faces[1].loops[0].coedges[0].forward ^= true;
    assert_solid(&brep, 0.01, 22.0, 6.0);
}

#[test]
fn a_void_looks_inwards() {
    let mut builder = BrepBuilder::default();
    builder.face(sphere(3.0), true, vec![]);
    builder.shell(ShellKind::Outer);
    builder.face(sphere(2.0), true, vec![]);
    assert_solid(&builder.finish(ShellKind::Void), 0.01, 52.0 * PI, 76.0 * PI / 3.0);
}

#[test]
fn a_void_outside_its_solid_is_another_lump() {
    let mut builder = BrepBuilder::default();
    builder.face(sphere(3.0), true, vec![]);
    builder.shell(ShellKind::Outer);
    builder.face(
        Surface::Sphere { frame: Frame::new(DVec3::X * 6.0, None, None), radius: 2.0 },
        false,
        vec![],
    );
    assert_solid(&builder.finish(ShellKind::Void), 0.01, 52.0 * PI, 140.0 * PI / 3.0);
}

#[test]
fn a_loop_of_two_edges_keeps_its_area() {
    let (from, to) = (dvec3(-1.0, 0.0, 0.0), dvec3(1.0, 0.0, 0.0));
    let brep =
        sheet(plane(), |b, _| vec![vec![b.line(from, to), b.arc(DVec3::Y * -10.0, DVec3::Z, to, from)]]);
    let mesh = mesh(&brep, 1.0);
    assert!(area(&mesh) > 0.04 && mesh.problems.is_empty());
}

#[test]
fn a_face_thinner_than_the_tolerance_is_not_turned_inside_out() {
    let mesh = assert_solid(
        &washer(10.0, (0.0, 9.995)),
        0.1,
        2.0 * PI * (19.995 + 100.0 - 9.995 * 9.995),
        PI * (100.0 - 9.995 * 9.995),
    );
    let top = &mesh.faces[3];
    for [a, b, c] in top.triangles.iter().map(|triangle| triangle.map(|k| top.positions[k as usize])) {
        assert!((b - a).cross(c - a).z >= 0.0);
    }
}

#[test]
fn a_hole_touches_the_outline() {
    assert_solid(&washer(10.0, (6.0, 4.0)), 0.02, 2.0 * PI * (14.0 + 84.0), 84.0 * PI);
    let diamond = [dvec3(5.0, 0.0, 0.0), dvec3(4.0, 1.0, 0.0), dvec3(5.0, 2.0, 0.0), dvec3(6.0, 1.0, 0.0)];
    assert_sheet(&sheet(plane(), |b, _| vec![b.polygon(&square(10.0)), b.polygon(&diamond)]), 0.01, 98.0);
}

#[test]
fn a_small_hole_beyond_a_chord_is_still_a_hole() {
    assert_solid(
        &washer(10.0, (9.96, 0.02)),
        0.2,
        2.0 * PI * (10.02 + 100.0 - 0.0004),
        PI * (100.0 - 0.0004),
    );
}

#[test]
fn edges_and_vertices_off_their_surface_cost_no_extra_triangles() {
    for wall in [cylinder(5.05), spun(bezier(1), &[[5.05, 0.01, 1.0], [5.05, 7.99, 1.0]])] {
        let mut brep = can(wall, true);
        brep.vertices[0].point += dvec3(0.02, 0.01, -0.01);
        let mesh = mesh(&brep, 0.005);
        assert_eq!((open_sides(&mesh).len(), &mesh.problems[..]), (0, &[][..]));
        assert_near(area(&mesh), 130.0 * PI, 0.005);
        assert!(mesh.faces[0].triangles.len() < 300);
    }
}

#[test]
fn vertices_written_twice_are_joined() {
    let mut block = Brep::block(dvec3(1.0, 2.0, 3.0));
    let mut can = can(cylinder(5.0), false);
    for brep in [&mut block, &mut can] {
        for (index, edge) in brep.edges.iter_mut().enumerate() {
            let mut twin = brep.vertices[edge.vertices[1] as usize];
            twin.point += dvec3(1.0, 2.0, 0.0) * 1e-7 * (index + 1) as f64;
            edge.vertices[1] = brep.vertices.len() as u32;
            brep.vertices.push(twin);
        }
    }
    assert_solid(&block, 0.01, 22.0, 6.0);
    assert_solid(&can, 0.01, 130.0 * PI, 200.0 * PI);
}

#[test]
fn a_fillet_with_a_wrong_flag_keeps_its_side_of_the_torus() {
    for (wrong_face, wrong_loops) in [(true, false), (false, true)] {
        let mut builder = BrepBuilder::default();
        let [foot, waist, top] =
            [(5.0, -3.0), (5.0, 0.0), (4.0, 1.0)].map(|(radius, z)| ring(&mut builder, radius, z, z));
        builder.face(torus(4.0, 1.0), !wrong_face, vec![vec![waist], vec![top.reversed()]]);
        builder.face(cylinder(5.0), true, vec![vec![foot], vec![waist.reversed()]]);
        builder.flat_face(DVec3::Z, DVec3::Z, vec![vec![top]]);
        builder.flat_face(DVec3::Z * -3.0, DVec3::NEG_Z, vec![vec![foot.reversed()]]);
        let mut brep = builder.finish(ShellKind::Outer);
        brep.faces[0].loops.iter_mut().for_each(|bound| bound.reversed = wrong_loops);
        assert_solid(&brep, 0.005, PI * (73.0 + 4.0 * PI), PI * (91.0 + 2.0 * PI + 2.0 / 3.0));
    }
}

#[test]
fn a_face_on_the_wrong_surface_is_spanned_and_reported() {
    let mut brep = Brep::block(dvec3(1.0, 2.0, 3.0));
    (brep.faces[2].surface, brep.faces[2].id) = (sphere(50.0), SourceId(77));
    let mesh = mesh(&brep, 0.01);
    let [problem] = &mesh.problems[..] else { panic!("{:?}", mesh.problems) };
    assert_eq!(
        (problem.kind, problem.severity, problem.id),
        (ProblemKind::Face, Severity::Error, SourceId(77))
    );
    assert_eq!(open_sides(&mesh).len(), 0);
    assert_near(volume(&mesh), 6.0, 1e-12);
}

#[test]
fn a_loop_that_crosses_itself_is_reported() {
    let [a, b, c, d] = square(10.0);
    let mesh = mesh(&sheet(plane(), |builder, _| vec![builder.polygon(&[a, b, d * 0.5, c])]), 0.01);
    assert!(mesh.problems[0].message.contains("cross"), "{:?}", mesh.problems);
}

#[test]
fn an_endless_surface_with_no_boundary_is_reported() {
    let mesh = mesh(&sheet(cylinder(1.0), |_, _| vec![]), 0.01);
    assert!(mesh.problems[0].message.contains("missing") && mesh.triangle_count() == 0);
}

#[test]
fn a_wire_is_sampled_to_the_tolerance() {
    let mut builder = BrepBuilder::default();
    let ellipse = Curve::Ellipse { frame: Frame::WORLD, semi_axes: (30.0, 2.0).into() };
    builder.edge(ellipse.clone(), DVec3::X * 30.0, DVec3::X * 30.0);
    let mesh = mesh(&builder.finish(ShellKind::Sheet), 0.01);
    let chords: Vec<[DVec3; 3]> =
        mesh.edges[0].points.windows(2).map(|pair| [pair[0], pair[1], pair[0].midpoint(pair[1])]).collect();
    assert!(mesh.edges[0].wire && chords.len() < 80);
    assert!((0..700).all(|i| distance(&chords, ellipse.point(f64::from(i) / 111.0)) <= 0.01));
}
