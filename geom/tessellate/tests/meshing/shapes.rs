//! Parts from which the tests build their faces.

use std::f64::consts::{FRAC_1_SQRT_2, PI};
use std::sync::Arc;

use glam::{DVec2, DVec3, dvec2, dvec3};
use planish_kernel::{Curve, Frame, Knots, NurbsSurface, Segment, Span, Surface};
use planish_model::{Brep, BrepBuilder, Coedge, ShellKind};

pub(crate) fn cylinder(radius: f64) -> Arc<Surface> {
    Surface::Cylinder { frame: Frame::WORLD, radius }.into()
}

pub(crate) fn sphere(radius: f64) -> Arc<Surface> {
    Surface::Sphere { frame: Frame::WORLD, radius }.into()
}

pub(crate) fn torus(major: f64, minor: f64) -> Arc<Surface> {
    Surface::Torus { frame: Frame::WORLD, major, minor }.into()
}

/// A whole circle round the z axis, counter-clockwise from the given angle.
pub(crate) fn ring(builder: &mut BrepBuilder, radius: f64, z: f64, angle: f64) -> Coedge {
    let start = (DVec2::from_angle(angle) * radius).extend(z);
    builder.arc(DVec3::Z * z, DVec3::Z, start, start)
}

/// A loop whose edges are straight in (u, v), from each corner to the next. The last corner is the first
/// again, perhaps whole periods on.
pub(crate) fn path(builder: &mut BrepBuilder, surface: &Arc<Surface>, corners: &[DVec2]) -> Vec<Coedge> {
    let mut points: Vec<DVec3> = corners.iter().map(|uv| surface.point(*uv)).collect();
    points[corners.len() - 1] = points[0];
    let edge = |i: usize| {
        let line = Curve::Line {
            origin: corners[i].extend(0.0),
            direction: (corners[i + 1] - corners[i]).extend(0.0),
        };
        let curve =
            Curve::Chain(vec![Segment { curve: line.into(), span: Span { start: 0.0, end: 1.0 } }].into());
        builder.edge(
            Curve::OnSurface { surface: surface.clone(), curve: curve.into(), scale: DVec2::ONE },
            points[i],
            points[i + 1],
        )
    };
    (0..corners.len() - 1).map(edge).collect()
}

/// The corners of a rectangle, counter-clockwise and back to the first.
pub(crate) fn rectangle(min: DVec2, max: DVec2) -> [DVec2; 5] {
    [min, dvec2(max.x, min.y), max, dvec2(min.x, max.y), min]
}

pub(crate) fn reversed(coedges: &[Coedge]) -> Vec<Coedge> {
    coedges.iter().rev().map(|coedge| coedge.reversed()).collect()
}

pub(crate) fn sheet(
    surface: Arc<Surface>,
    loops: impl FnOnce(&mut BrepBuilder, &Arc<Surface>) -> Vec<Vec<Coedge>>,
) -> Brep {
    let mut builder = BrepBuilder::default();
    let loops = loops(&mut builder, &surface);
    builder.face(surface, true, loops);
    builder.finish(ShellKind::Sheet)
}

/// A solid of radius 5 and height 8, of area 130π and volume 200π. Its wall is the first face.
pub(crate) fn can(wall: Arc<Surface>, seam: bool) -> Brep {
    let mut builder = BrepBuilder::default();
    let (bottom, top) =
        (ring(&mut builder, 5.0, 0.0, 0.0), ring(&mut builder, 5.0, 8.0, if seam { 0.0 } else { 2.0 }));
    let loops = if seam {
        let up = builder.line(dvec3(5.0, 0.0, 0.0), dvec3(5.0, 0.0, 8.0));
        vec![vec![bottom, up, top.reversed(), up.reversed()]]
    } else {
        vec![vec![bottom], vec![top.reversed()]]
    };
    builder.face(wall, true, loops);
    builder.flat_face(DVec3::ZERO, DVec3::NEG_Z, vec![vec![bottom.reversed()]]);
    builder.flat_face(DVec3::Z * 8.0, DVec3::Z, vec![vec![top]]);
    builder.finish(ShellKind::Outer)
}

/// Clamped knots from 0 to 1 with no inner ones.
pub(crate) fn bezier(degree: usize) -> Knots {
    Knots::new(degree, [0.0, 1.0].into_iter().flat_map(|knot| vec![knot; degree + 1]).collect()).unwrap()
}

/// A spline surface that turns a meridian, given as (radius, z, weight), about the z axis.
pub(crate) fn spun(knots: Knots, meridian: &[[f64; 3]]) -> Arc<Surface> {
    let around = Knots::new(2, vec![0.0, 0.0, 0.0, 1.0, 1.0, 2.0, 2.0, 3.0, 3.0, 4.0, 4.0, 4.0]).unwrap();
    let (mut points, mut weights) = (Vec::new(), Vec::new());
    for (i, [radius, z, weight]) in (0..9).flat_map(|i| meridian.iter().map(move |point| (i, *point))) {
        let corner = if i % 2 == 0 { 1.0 } else { FRAC_1_SQRT_2 };
        points.push((DVec2::from_angle(f64::from(i) * PI / 4.0) * radius / corner).extend(z));
        weights.push(weight * corner);
    }
    Surface::Nurbs(NurbsSurface::new(around, knots, &points, Some(&weights)).unwrap()).into()
}

/// A ball as one spline: closed in u, collapsed at both ends of v.
pub(crate) fn spline_ball(r: f64) -> Arc<Surface> {
    let knots = Knots::new(2, vec![0.0, 0.0, 0.0, 1.0, 1.0, 2.0, 2.0, 2.0]).unwrap();
    spun(
        knots,
        &[[0.0, -r, 1.0], [r, -r, FRAC_1_SQRT_2], [r, 0.0, 1.0], [r, r, FRAC_1_SQRT_2], [0.0, r, 1.0]],
    )
}

/// The same ball as a sphere, a spline and a revolved circle.
pub(crate) fn balls(radius: f64) -> [Arc<Surface>; 3] {
    let half =
        Curve::Circle { frame: Frame::new(DVec3::ZERO, Some(DVec3::NEG_Y), Some(DVec3::NEG_Z)), radius };
    let profile =
        Curve::Chain(vec![Segment { curve: half.into(), span: Span { start: 0.0, end: PI } }].into());
    [
        sphere(radius),
        spline_ball(radius),
        Surface::Revolution { profile: profile.into(), frame: Frame::WORLD }.into(),
    ]
}

/// Simpson's rule over a rectangle of (u, v), for areas that have no closed form.
pub(crate) fn patch_area(surface: &Surface, min: DVec2, max: DVec2) -> f64 {
    let weight = |i: i32| if i % 120 == 0 { 1.0 } else { f64::from(2 + 2 * (i % 2)) };
    let term = |(i, j): (i32, i32)| {
        let [_, du, dv] = surface.tangents(min + (max - min) * dvec2(i.into(), j.into()) / 120.0);
        du.cross(dv).length() * weight(i) * weight(j)
    };
    (0..=120).flat_map(|i| (0..=120).map(move |j| (i, j))).map(term).sum::<f64>()
        * ((max - min) / 360.0).element_product()
}
