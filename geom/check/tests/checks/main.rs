//! For each code, a shape that has just that defect and a sound twin. Then repairs and comparisons.

mod bodies;
mod comparing;
mod files;
mod healing;
mod splines;
#[allow(dead_code)]
#[path = "../../../exchange/tests/reading/step.rs"]
mod step;

use glam::{DVec3, dvec3};
use planish_check::{Code, Finding, Level, Profile, check};
use planish_kernel::{Curve, Knots, NurbsCurve, NurbsSurface, Surface};
use planish_model::{Body, Brep, BrepBuilder, Model, Node, Occurrence, Progress, Shape, ShellKind, SourceId};

/// Faces are numbered from 100, edges from 200 and vertices from 300.
fn part(name: &str, mut brep: Brep) -> Node {
    brep.faces.iter_mut().zip(100..).for_each(|(face, id)| face.id = SourceId(id));
    brep.edges.iter_mut().zip(200..).for_each(|(edge, id)| edge.id = SourceId(id));
    brep.vertices.iter_mut().zip(300..).for_each(|(vertex, id)| vertex.id = SourceId(id));
    Node { name: name.into(), bodies: vec![Body::new("", Shape::Brep(brep))], ..Node::default() }
}

fn model(brep: Brep) -> Model {
    Model { roots: vec![Occurrence::of(part("Part", brep))], ..Model::default() }
}

fn findings(model: &Model) -> Vec<Finding> {
    check(model, None, &Profile::default(), &Progress::default()).unwrap()
}

/// The one finding of a code. Nothing else may be found but remarks.
#[track_caller]
fn only(code: Code, mut findings: Vec<Finding>) -> Finding {
    findings.retain(|finding| finding.code == code || finding.level > Level::Info);
    assert_eq!(Vec::from_iter(findings.iter().map(|finding| finding.code)), [code], "{findings:#?}");
    findings.remove(0)
}

/// A shape has just one defect at one size, and none at another.
#[track_caller]
fn defect(code: Code, [bad, good]: [f64; 2], shape: impl Fn(f64) -> Brep) -> Finding {
    assert_eq!(findings(&model(shape(good))), [], "the twin");
    only(code, findings(&model(shape(bad))))
}

#[track_caller]
fn assert_measures(finding: &Finding, expected: f64) {
    assert!((finding.measured.unwrap() / expected - 1.0).abs() < 1e-3, "{finding:#?}");
}

/// A cube of 10 mm, with its faces in the order -x, +x, -y, +y, -z, +z.
fn cube(change: impl FnOnce(&mut Brep)) -> Brep {
    let mut brep = Brep::block(DVec3::splat(10.0));
    change(&mut brep);
    brep
}

/// Moves a flat face's surface outwards, and nothing else.
fn lift(brep: &mut Brep, face: usize, by: f64) {
    let Surface::Plane { mut frame } = *brep.faces[face].surface else { panic!("the face is not flat") };
    frame.origin += frame.z * by;
    brep.faces[face].surface = Surface::Plane { frame }.into();
}

/// Flat faces through polygons, which share what edges and vertices they can.
fn facets(kind: ShellKind, polygons: &[Vec<DVec3>]) -> Brep {
    let mut builder = BrepBuilder::default();
    for points in polygons {
        let area = points.windows(2).map(|pair| (pair[0] - points[0]).cross(pair[1] - points[0])).sum();
        let outline = builder.polygon(points);
        builder.flat_face(points[0], area, vec![outline]);
    }
    builder.finish(kind)
}

fn flat(points: &[[f64; 2]]) -> Vec<DVec3> {
    points.iter().map(|&[x, y]| dvec3(x, y, 0.0)).collect()
}

/// The polygons of a cube of 10 mm.
fn sides(origin: DVec3) -> Vec<Vec<DVec3>> {
    let brep = cube(|_| ());
    let corner = |coedge: planish_model::Coedge| {
        origin + brep.edge_ends(&brep.edges[coedge.edge as usize])[usize::from(!coedge.forward)]
    };
    (0..6).map(|face| brep.coedges(face..face + 1).map(corner).collect()).collect()
}

fn spline(degree: usize, knots: &[f64], points: &[[f64; 2]]) -> NurbsCurve {
    NurbsCurve::new(Knots::new(degree, knots.into()).unwrap(), &flat(points), None).unwrap()
}

fn wire(curve: Curve) -> Brep {
    let mut builder = BrepBuilder::default();
    let [from, to] = [curve.range().min, curve.range().max].map(|t| curve.point(t));
    builder.edge(curve, from, to);
    builder.finish(ShellKind::Sheet)
}

fn bare(surface: Surface) -> Brep {
    let mut builder = BrepBuilder::default();
    builder.face(surface, true, Vec::new());
    builder.finish(ShellKind::Sheet)
}

/// A spline drawn 10 mm along z, as one B-spline surface.
fn wall(profile: &NurbsCurve) -> Brep {
    let net =
        Vec::from_iter(profile.control_points().flat_map(|(point, _)| [point, point + DVec3::Z * 10.0]));
    bare(Surface::Nurbs(
        NurbsSurface::new(
            profile.knots().clone(),
            Knots::new(1, vec![0.0, 0.0, 1.0, 1.0]).unwrap(),
            &net,
            None,
        )
        .unwrap(),
    ))
}

/// The parabola y = x² / 10 from 0 to 10, with knots at x = 5 and so much further.
fn parabola(span: f64) -> NurbsCurve {
    let knots = [0.0, 0.0, 0.0, 5.0, 5.0 + span, 10.0, 10.0, 10.0];
    spline(
        2,
        &knots,
        &Vec::from_iter(
            knots[1..7].windows(2).map(|pair| [pair[0].midpoint(pair[1]), pair[0] * pair[1] / 10.0]),
        ),
    )
}
