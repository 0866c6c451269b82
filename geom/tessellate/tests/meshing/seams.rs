//! Faces that wind round their surface.

use std::f64::consts::{PI, TAU};

use glam::{DVec3, dvec2, dvec3};
use planish_kernel::{Frame, Span, Surface};
use planish_model::{BrepBuilder, Loop, ShellKind};

use crate::checks::*;
use crate::shapes::*;

#[test]
fn a_cylinder_needs_no_seam_and_no_inner_points() {
    for seam in [false, true] {
        let mesh = assert_solid(&can(cylinder(5.0), seam), 0.01, 130.0 * PI, 200.0 * PI);
        assert_within(&mesh, 0.01, |s, t| dvec3(5.0 * (s * 6.1).cos(), 5.0 * (s * 6.1).sin(), 8.0 * t));
        assert!(mesh.faces[0].positions.iter().all(|p| p.z == 0.0 || p.z == 8.0));
        assert_eq!(mesh.edges.iter().filter(|edge| edge.seam).count(), usize::from(seam));
    }
}

#[test]
fn a_cone_between_two_circles() {
    let cone = Surface::Cone { frame: Frame::WORLD, radius: 9.0, half_angle: (-2f64).atan() };
    let brep = sheet(cone.into(), |b, _| {
        vec![vec![ring(b, 9.0, 0.0, 1.0)], vec![ring(b, 1.0, 4.0, 4.0).reversed()]]
    });
    let mesh = assert_sheet(&brep, 0.01, 10.0 * PI * 80f64.sqrt());
    assert_within(&mesh, 0.01, |s, t| {
        dvec3((9.0 - 8.0 * t) * (s * 6.1).cos(), (9.0 - 8.0 * t) * (s * 6.1).sin(), 4.0 * t)
    });
}

#[test]
fn holes_straddle_the_seam_whether_or_not_it_is_an_edge() {
    for seam in [false, true] {
        let brep = sheet(cylinder(5.0), |b, surface| {
            let (bottom, top) = (ring(b, 5.0, 0.0, 0.0), ring(b, 5.0, 8.0, 0.0).reversed());
            let up = b.line(dvec3(5.0, 0.0, 0.0), dvec3(5.0, 0.0, 8.0));
            let mut loops =
                if seam { vec![vec![bottom, up, top, up.reversed()]] } else { vec![vec![bottom], vec![top]] };
            // Between them the holes cover every angle, so no straight cut avoids them.
            for (u, v) in [(-1.5, 1.0), (1.0, 3.0), (3.0, 5.0)] {
                loops.push(reversed(&path(b, surface, &rectangle(dvec2(u, v), dvec2(u + 3.0, v + 1.0)))));
            }
            loops
        });
        assert_sheet(&brep, 0.01, 80.0 * PI - 45.0);
    }
}

#[test]
fn a_thread_winds_many_turns() {
    let corners =
        [dvec2(0.0, 0.0), dvec2(12.0 * TAU, 18.0), dvec2(12.0 * TAU, 18.4), dvec2(0.0, 0.4), dvec2(0.0, 0.0)];
    let brep = sheet(cylinder(4.0), |b, surface| vec![path(b, surface, &corners)]);
    let mesh = assert_sheet(&brep, 0.02, 12.0 * TAU * 4.0 * 0.4);
    assert_within(&mesh, 0.02, |s, t| brep.faces[0].surface.point(dvec2(12.0 * TAU * s, 18.0 * s + 0.4 * t)));
}

#[test]
fn the_flags_choose_the_band_of_a_torus() {
    let band = |outer: bool| {
        sheet(torus(10.0, 2.0), |b, _| {
            let (low, high) = (ring(b, 10.0, -2.0, 0.3), ring(b, 10.0, 2.0, 2.0));
            if outer {
                vec![vec![low], vec![high.reversed()]]
            } else {
                vec![vec![low.reversed()], vec![high]]
            }
        })
    };
    assert_sheet(&band(true), 0.01, TAU * 2.0 * (10.0 * PI + 4.0));
    assert_sheet(&band(false), 0.01, TAU * 2.0 * (10.0 * PI - 4.0));
}

#[test]
fn loops_wind_round_the_tube_of_a_torus() {
    let brep = sheet(torus(10.0, 2.0), |b, surface| {
        vec![
            path(b, surface, &[dvec2(5.0, 1.0 + TAU), dvec2(5.0, 1.0)]),
            path(b, surface, &[dvec2(9.0, 0.0), dvec2(9.0, TAU)]),
        ]
    });
    let mesh = assert_sheet(&brep, 0.01, 4.0 * 10.0 * TAU * 2.0);
    assert_within(&mesh, 0.01, |s, t| brep.faces[0].surface.point(dvec2(5.0 + 4.0 * s, 6.1 * t)));
}

#[test]
fn loops_wind_both_ways_round_a_torus() {
    for turns in [dvec2(1.0, 1.0), dvec2(1.0, -3.0), dvec2(2.0, 3.0)] {
        let (step, side) = (turns * TAU, dvec2(0.0, 0.8));
        let brep = sheet(torus(10.0, 2.0), |b, surface| {
            vec![path(b, surface, &[dvec2(0.0, 0.0), step]), path(b, surface, &[step + side, side])]
        });
        assert_sheet(&brep, 0.01, step.x * 0.8 * 20.0);
    }
}

#[test]
fn a_whole_torus_has_no_bound_a_vertex_loop_or_two_seams() {
    for bound in 0..3 {
        let mut builder = BrepBuilder::default();
        let (corner, surface) = (dvec3(12.0, 0.0, 0.0), torus(10.0, 2.0));
        let vertex = builder.vertex(corner);
        let loops = (bound == 2).then(|| {
            let (long, short) = (
                ring(&mut builder, 12.0, 0.0, 0.0),
                builder.arc(DVec3::X * 10.0, DVec3::NEG_Y, corner, corner),
            );
            vec![long, short, long.reversed(), short.reversed()]
        });
        builder.face(surface.clone(), true, loops.into_iter().collect());
        let mut brep = builder.finish(ShellKind::Outer);
        brep.faces[0].loops.extend((bound == 1).then(|| Loop { vertex: Some(vertex), ..Loop::default() }));
        let mesh = assert_solid(&brep, 0.02, 80.0 * PI * PI, 80.0 * PI * PI);
        assert_within(&mesh, 0.02, |s, t| surface.point(dvec2(s, t) * 6.1));
    }
}

#[test]
fn a_whole_torus_has_one_circle_used_twice() {
    let brep = sheet(torus(10.0, 2.0), |b, _| {
        let equator = ring(b, 12.0, 0.0, 1.0);
        vec![vec![equator, equator.reversed()]]
    });
    assert_near(area(&mesh(&brep, 0.02)), 80.0 * PI * PI, 0.01);
}

#[test]
fn the_two_loops_of_a_mitred_pipe_touch() {
    for angle in [0.0, 1.0, PI] {
        let out = glam::DVec2::from_angle(angle).extend(0.0);
        let slope = Frame::new(DVec3::Z * 5.0, Some(out + DVec3::Z), Some(out - DVec3::Z));
        let mitre = planish_kernel::Curve::Ellipse { frame: slope, semi_axes: dvec2(50f64.sqrt(), 5.0) };
        let brep = sheet(cylinder(5.0), |b, _| {
            vec![vec![ring(b, 5.0, 0.0, angle)], vec![b.edge(mitre, out * 5.0, out * 5.0).reversed()]]
        });
        assert_sheet(&brep, 0.01, 50.0 * PI);
    }
}

#[test]
fn a_torus_has_only_a_hole() {
    let (min, max) = (dvec2(-0.3, -0.5), dvec2(0.3, 0.5));
    let brep = sheet(torus(10.0, 2.0), |b, surface| vec![reversed(&path(b, surface, &rectangle(min, max)))]);
    assert_sheet(&brep, 0.02, 80.0 * PI * PI - 1.2 * (10.0 + 4.0 * 0.5f64.sin()));
}

#[test]
fn a_window_bounds_a_bare_surface() {
    for sweep in [2.0, TAU] {
        let mut brep = sheet(cylinder(5.0), |_, _| vec![]);
        brep.faces[0].window = Some([Span { start: 1.0, end: 1.0 + sweep }, Span { start: -1.0, end: 3.0 }]);
        let mesh = assert_sheet(&brep, 0.01, sweep * 20.0);
        assert_eq!(open_sides(&mesh).iter().any(|[a, b]| (a.z - b.z).abs() > 1e-9), sweep < TAU);
    }
}
