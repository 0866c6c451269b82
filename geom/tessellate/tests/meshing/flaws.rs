//! Flags and gaps as careless exporters leave them.

use std::f64::consts::PI;
use std::sync::Arc;

use glam::{DVec3, dvec3};
use planish_kernel::{Curve, Frame, Surface};
use planish_model::{
    Brep, BrepBuilder, Primitive, ProblemKind, Progress, Severity, Shape, ShapeMesh, ShellKind, SourceId,
};
use planish_tessellate::integrate;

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

fn messages(mesh: &ShapeMesh) -> Vec<(Severity, &str)> {
    mesh.problems.iter().map(|problem| (problem.severity, &*problem.message)).collect()
}

fn exact_volume(brep: &Brep) -> f64 {
    let integrals = integrate(&Shape::Brep(brep.clone()), &Progress::default()).unwrap();
    integrals.faces.iter().map(|face| face.volume).sum()
}

#[test]
fn a_band_written_as_two_faces_is_meshed_as_one() {
    let spline = || spun(bezier(1), &[[5.0, -1.0, 1.0], [5.0, 9.0, 1.0]]);
    for (wall, seam) in [(cylinder(5.0), false), (cylinder(5.0), true), (spline(), false), (spline(), true)] {
        let mut builder = BrepBuilder::default();
        let [bottom, top] = [0.0, 8.0].map(|z| ring(&mut builder, 5.0, z, 0.0));
        let mut loops = [vec![bottom], vec![top.reversed()]];
        if seam {
            // Each loop runs out to the middle of the wall and back, along edges that the two share.
            let middle = dvec3(5.0, 0.0, 4.0);
            let [low, high] = [0.0, 8.0].map(|z| builder.line(dvec3(5.0, 0.0, z), middle));
            loops[0].extend([low, high.reversed(), high, low.reversed()]);
            loops[1].extend([high, high.reversed()]);
        }
        for coedges in loops {
            builder.face(Surface::clone(&wall), true, vec![coedges]);
        }
        builder.flat_face(DVec3::ZERO, DVec3::NEG_Z, vec![vec![bottom.reversed()]]);
        builder.flat_face(DVec3::Z * 8.0, DVec3::Z, vec![vec![top]]);
        let brep = builder.finish(ShellKind::Outer);
        let mesh = mesh(&brep, 0.01);
        assert!(
            matches!(messages(&mesh)[..], [(Severity::Warning, said)] if said.contains("as one")),
            "{:?}",
            mesh.problems
        );
        assert_eq!(open_sides(&mesh).len(), 0);
        assert_near(area(&mesh), 130.0 * PI, 0.005);
        assert_near(exact_volume(&brep), 200.0 * PI, 2e-5);
    }
}

#[test]
fn lone_loops_on_different_cylinders_are_not_joined() {
    let mut builder = BrepBuilder::default();
    for (radius, z) in [(5.0, 0.0), (5.1, 8.0)] {
        let circle = ring(&mut builder, radius, z, 0.0);
        builder.face(cylinder(radius), true, vec![vec![circle]]);
    }
    let mesh = mesh(&builder.finish(ShellKind::Sheet), 0.01);
    assert!(
        matches!(messages(&mesh)[..], [(Severity::Error, _), (Severity::Error, _)]),
        "{:?}",
        mesh.problems
    );
}

#[test]
fn a_sheet_that_has_lost_the_loop_at_the_end_of_its_seam_ends_there() {
    for height in [8.0, -8.0] {
        let brep = sheet(cylinder(5.0), |builder, _| {
            let seam = builder.line(dvec3(5.0, 0.0, 0.0), dvec3(5.0, 0.0, height));
            vec![vec![ring(builder, 5.0, 0.0, 0.0), seam, seam.reversed()]]
        });
        let mesh = mesh(&brep, 0.01);
        assert!(matches!(messages(&mesh)[..], [(Severity::Warning, said)] if said.contains("missing")));
        assert_near(area(&mesh), 80.0 * PI, 0.005);
        assert_near(mesh.bounds().centre().z, height / 2.0, 1e-9);
    }
}

#[test]
fn separate_parts_of_one_face_each_look_the_way_of_their_neighbours() {
    // Two blocks, where one face is the top of the first and the bottom of the second.
    let mut brep = Brep::block(dvec3(1.0, 2.0, 3.0));
    Primitive::Box(DVec3::splat(2.0)).add_to(&mut brep, &Frame::new(dvec3(5.0, 0.0, 3.0), None, None));
    let is_at_three = |face: &usize| {
        let mut edges = brep.coedges(*face..face + 1).map(|coedge| &brep.edges[coedge.edge as usize]);
        edges.all(|edge| brep.edge_ends(edge).iter().all(|end| end.z == 3.0))
    };
    let level = Vec::from_iter((0..12).filter(is_at_three));
    let bottom = brep.faces.remove(level[1]);
    brep.faces[level[0]].loops.extend(bottom.loops);
    brep.shells.truncate(1);
    brep.shells[0].faces = 0..11;

    let mesh = mesh(&brep, 0.01);
    assert!(matches!(messages(&mesh)[..], [(Severity::Warning, said)] if said.contains("separate parts")));
    assert_eq!(open_sides(&mesh).len(), 0);
    assert_near(volume(&mesh), 14.0, 1e-12);
    assert_near(exact_volume(&brep), 14.0, 1e-12);
}

#[test]
fn a_solid_with_one_side_is_reported() {
    // The projective plane, in its ten triangles on six points.
    let point = |k: u8| dvec3(f64::from(k), f64::from(k).powi(2), f64::from(k).powi(3));
    let mut builder = BrepBuilder::default();
    for corners in (0..5).flat_map(|k| [[5, k, (k + 1) % 5], [k, (k + 1) % 5, (k + 3) % 5]]) {
        let [a, b, c] = corners.map(point);
        let outline = builder.polygon(&[a, b, c]);
        builder.flat_face(a, (b - a).cross(c - a), vec![outline]);
    }
    let mesh = mesh(&builder.finish(ShellKind::Outer), 0.01);
    assert!(matches!(messages(&mesh)[..], [(Severity::Error, said)] if said.contains("no one outside")));
}

#[test]
fn a_loop_that_runs_the_wrong_way_on_a_sphere_keeps_its_cap_and_is_reported() {
    let mut builder = BrepBuilder::default();
    let [foot, waist] = [0.0, 4.0].map(|z| ring(&mut builder, 3.0, z, 0.0));
    builder.face(sphere(5.0), true, vec![vec![waist]]);
    builder.face(cylinder(3.0), true, vec![vec![foot], vec![waist.reversed()]]);
    builder.flat_face(DVec3::ZERO, DVec3::NEG_Z, vec![vec![foot.reversed()]]);
    let mut brep = builder.finish(ShellKind::Outer);
    assert_solid(&brep, 0.005, 43.0 * PI, (36.0 + 14.0 / 3.0) * PI);
    brep.faces[0].loops[0].reversed = true;
    let mesh = mesh(&brep, 0.005);
    assert!(matches!(messages(&mesh)[..], [(Severity::Warning, said)] if said.contains("lesser")));
    assert_eq!(open_sides(&mesh).len(), 0);
    assert_near(volume(&mesh), (36.0 + 14.0 / 3.0) * PI, 0.005);
}
