//! Faces at poles and apexes.

use std::f64::consts::{PI, TAU};

use glam::{DVec3, dvec2, dvec3};
use planish_kernel::{Frame, Surface};
use planish_model::{BrepBuilder, Loop, ShellKind};

use crate::checks::*;
use crate::shapes::*;

fn on_ball(longitude: f64, latitude: f64) -> DVec3 {
    sphere(3.0).point(dvec2(longitude, latitude))
}

#[test]
fn a_whole_ball_has_no_bound_a_vertex_loop_or_one_edge_used_twice() {
    for (surface, bound) in
        balls(3.0).into_iter().flat_map(|surface| (0..3).map(move |bound| (surface.clone(), bound)))
    {
        let mut builder = BrepBuilder::default();
        let vertex = builder.vertex(DVec3::Z * 3.0);
        let seam =
            (bound == 2).then(|| builder.arc(DVec3::ZERO, DVec3::NEG_Y, DVec3::Z * -3.0, DVec3::Z * 3.0));
        builder.face(surface, true, seam.map(|seam| vec![seam, seam.reversed()]).into_iter().collect());
        let mut brep = builder.finish(ShellKind::Outer);
        brep.faces[0].loops.extend((bound == 1).then(|| Loop { vertex: Some(vertex), ..Loop::default() }));
        let mesh = assert_solid(&brep, 0.01, 36.0 * PI, 36.0 * PI);
        assert_within(&mesh, 0.01, |s, t| on_ball(6.1 * s, PI * (t - 0.5)));
        for (position, normal) in mesh.faces[0].positions.iter().zip(&mesh.faces[0].normals) {
            assert!(
                normal.as_dvec3().distance(position / 3.0) < 1e-4,
                "the normal at {position} is {normal}"
            );
        }
    }
}

#[test]
fn the_flags_choose_the_pole_inside_a_face() {
    for surface in balls(3.0) {
        let cap = |north: bool| {
            sheet(surface.clone(), |b, _| {
                let rim = ring(b, 5f64.sqrt(), 2.0, 1.0);
                vec![vec![if north { rim } else { rim.reversed() }]]
            })
        };
        assert_sheet(&cap(true), 0.005, TAU * 3.0);
        assert_sheet(&cap(false), 0.005, TAU * 15.0);
    }
}

#[test]
fn one_edge_runs_over_both_poles() {
    for (surface, axis) in
        balls(3.0).into_iter().flat_map(|s| [(s.clone(), DVec3::X), (s, dvec3(0.6, -0.8, 0.0))])
    {
        let start = (axis.cross(DVec3::Z) * 0.8 + DVec3::Z * 0.6) * 3.0;
        let brep = sheet(surface, |b, _| vec![vec![b.arc(DVec3::ZERO, axis, start, start)]]);
        let mesh = assert_sheet(&brep, 0.01, 18.0 * PI);
        assert!(mesh.points().all(|point| point.dot(axis) > -1e-6));
    }
}

#[test]
fn a_loop_has_a_corner_at_a_pole() {
    for (surface, sweep) in balls(3.0).into_iter().flat_map(|s| [(s.clone(), 1.5), (s, 5.0)]) {
        let (west, east, pole) = (on_ball(5.5, 0.0), on_ball(5.5 + sweep, 0.0), DVec3::Z * 3.0);
        let brep = sheet(surface, |b, _| {
            let mut arc = |axis: DVec3, from, to| b.arc(DVec3::ZERO, axis, from, to);
            vec![vec![
                arc(DVec3::Z, west, east),
                arc(east.cross(pole), east, pole),
                arc(pole.cross(west), pole, west),
            ]]
        });
        let mesh = assert_sheet(&brep, 0.01, 9.0 * sweep);
        assert_within(&mesh, 0.01, |s, t| on_ball(5.5 + sweep * s, t * PI / 2.0));
    }
}

#[test]
fn a_cone_ends_at_its_apex_however_that_is_said() {
    let apex = dvec3(0.0, 0.0, 4.0);
    let sharp = Surface::Cone { frame: Frame::WORLD, radius: 3.0, half_angle: (-0.75f64).atan() };
    let far_nappe =
        Surface::Cone { frame: Frame::new(apex, None, None), radius: 0.0, half_angle: 0.75f64.atan() };
    for (surface, bound) in
        [sharp, far_nappe].into_iter().flat_map(|s| (0..3).map(move |bound| (s.clone(), bound)))
    {
        let mut builder = BrepBuilder::default();
        let (rim, vertex) = (ring(&mut builder, 3.0, 0.0, 0.0), builder.vertex(apex));
        let seam = (bound == 2).then(|| builder.line(DVec3::X * 3.0, apex));
        builder.face(
            surface,
            true,
            vec![[rim].into_iter().chain(seam).chain(seam.map(|s| s.reversed())).collect()],
        );
        builder.flat_face(DVec3::ZERO, DVec3::NEG_Z, vec![vec![rim.reversed()]]);
        let mut brep = builder.finish(ShellKind::Outer);
        brep.faces[0].loops.extend((bound == 1).then(|| Loop { vertex: Some(vertex), ..Loop::default() }));
        let mesh = assert_solid(&brep, 0.005, 24.0 * PI, 12.0 * PI);
        assert_within(&mesh, 0.005, |s, t| {
            dvec3(3.0 * (6.1 * s).cos(), 3.0 * (6.1 * s).sin(), 0.0).lerp(apex, t)
        });
    }
}

#[test]
fn a_torus_that_crosses_its_axis_is_an_apple_or_a_lemon() {
    // The tube has radius 5 and meets the axis at z = ±4.
    let area = |major: f64| TAU * 5.0 * (major * (-major / 5.0).acos() + 4.0);
    for (major, equator) in [(3.0, 8.0), (-3.0, 2.0)] {
        let upper_half = sheet(torus(major, 5.0), |b, _| vec![vec![ring(b, equator, 0.0, 1.0)]]);
        assert_sheet(&upper_half, 0.01, area(major));
        assert_eq!(
            open_sides(&assert_sheet(&sheet(torus(major, 5.0), |_, _| vec![]), 0.01, 2.0 * area(major)))
                .len(),
            0
        );
    }
    let lemon_of_the_apple = sheet(torus(3.0, 5.0), |b, _| vec![vec![ring(b, 2.0, 0.0, 1.0)]]);
    assert_sheet(&lemon_of_the_apple, 0.01, area(-3.0));
}

#[test]
fn a_fillet_runs_to_a_point() {
    // A horn torus: the fillet round a corner of no radius.
    let brep = sheet(torus(2.0, 2.0), |b, _| {
        let (tip, a, c) = (DVec3::ZERO, dvec3(2.0, 0.0, 2.0), dvec3(0.0, 2.0, 2.0));
        let rim = b.arc(DVec3::Z * 2.0, DVec3::Z, a, c);
        vec![vec![rim, b.arc(DVec3::Y * 2.0, DVec3::X, c, tip), b.arc(DVec3::X * 2.0, DVec3::Y, tip, a)]]
    });
    let mesh = assert_sheet(&brep, 0.002, PI * (PI - 2.0));
    assert_within(&mesh, 0.002, |s, t| brep.faces[0].surface.point(dvec2(s, 1.0 + t) * PI / 2.0));
}
