//! Distances, angles and radii against closed forms.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2, PI, TAU};
use std::sync::Arc;

use glam::{DAffine3, DQuat, DVec3, dvec3};
use planish_inspect::{Form, Measurement, Piece, Quantity, ShapeCache, Target, measure};
use planish_kernel::{Curve, Frame, Knots, NurbsCurve, Surface};
use planish_model::{Brep, BrepBuilder, FacetedShape, Progress, Shape, ShellKind};
use planish_tessellate::{Options, tessellate_shape};

fn of(brep: &Brep, piece: Piece) -> Target {
    Target::new(Arc::new(Shape::Brep(brep.clone())), DAffine3::IDENTITY, piece)
}

fn moved(mut target: Target, turn: DQuat, to: DVec3) -> Target {
    target.placement = DAffine3::from_rotation_translation(turn, to) * target.placement;
    target
}

fn point(at: DVec3) -> Target {
    of(&Brep::default(), Piece::Point(at))
}

fn measured(targets: &[Target]) -> Measurement {
    measure(targets, &ShapeCache::default(), &Progress::default()).unwrap()
}

#[track_caller]
fn reads(targets: &[Target], quantity: Quantity, wanted: f64) {
    let found = measured(targets);
    let value =
        found.readings.iter().find(|reading| reading.quantity == quantity).map(|reading| reading.value);
    assert!(value.is_some_and(|value| (value - wanted).abs() < 1e-7), "{quantity:?} {wanted}: {found:?}");
    assert!(!found.approximate);
}

#[track_caller]
fn apart(a: &Target, b: &Target, wanted: f64) {
    reads(&[a.clone(), b.clone()], Quantity::LeastDistance, wanted);
    reads(&[b.clone(), a.clone()], Quantity::LeastDistance, wanted);
}

fn closed(surface: Surface) -> Brep {
    let mut builder = BrepBuilder::default();
    builder.face(surface, true, vec![]);
    builder.finish(ShellKind::Outer)
}

/// Face 0 is the wall and face 1 the top; edge 0 is the lower rim.
fn rod(radius: f64, height: f64) -> Brep {
    let mut builder = BrepBuilder::default();
    let [low, high] = [0.0, height]
        .map(|z| builder.arc(DVec3::Z * z, DVec3::Z, dvec3(radius, 0.0, z), dvec3(radius, 0.0, z)));
    builder.face(
        Surface::Cylinder { frame: Frame::WORLD, radius },
        true,
        vec![vec![low], vec![high.reversed()]],
    );
    builder.flat_face(DVec3::Z * height, DVec3::Z, vec![vec![high]]);
    builder.flat_face(DVec3::ZERO, DVec3::NEG_Z, vec![vec![low.reversed()]]);
    builder.finish(ShellKind::Outer)
}

/// An ellipse as a rational quadratic spline, from `(a, 0, z)`.
fn spline_ellipse(a: f64, b: f64, z: f64) -> Arc<Curve> {
    let square =
        [(1., 0.), (1., 1.), (0., 1.), (-1., 1.), (-1., 0.), (-1., -1.), (0., -1.), (1., -1.), (1., 0.)];
    let points = square.map(|(x, y)| dvec3(a * x, b * y, z));
    let weights: Vec<f64> = (0..9).map(|k| if k % 2 == 0 { 1.0 } else { FRAC_1_SQRT_2 }).collect();
    let knots = Knots::new(2, vec![0., 0., 0., 1., 1., 2., 2., 3., 3., 4., 4., 4.]).unwrap();
    Arc::new(Curve::Nurbs(NurbsCurve::new(knots, &points, Some(&weights)).unwrap()))
}

fn spline_tube(a: f64, b: f64) -> Brep {
    let mut builder = BrepBuilder::default();
    let [low, high] =
        [0.0, 9.0].map(|z| builder.edge(spline_ellipse(a, b, z), dvec3(a, 0.0, z), dvec3(a, 0.0, z)));
    let wall = Surface::Extrusion { profile: spline_ellipse(a, b, 0.0), direction: DVec3::Z };
    builder.face(wall, true, vec![vec![low], vec![high.reversed()]]);
    builder.finish(ShellKind::Sheet)
}

fn tilt() -> DQuat {
    DQuat::from_axis_angle(dvec3(0.6, 0.8, 0.0), 0.7)
}

#[test]
fn curved_bodies_are_as_far_apart_as_their_exact_surfaces() {
    let ball = of(&closed(Surface::Sphere { frame: Frame::WORLD, radius: 8.0 }), Piece::Body);
    for towards in [dvec3(2.0, 3.0, 6.0) / 7.0, DVec3::Z, DVec3::X, dvec3(1e-3, 0.0, -1.0).normalize()] {
        apart(&ball, &moved(ball.clone(), tilt(), towards * 21.0), 5.0);
        apart(&ball, &point(towards * 3.0), 5.0);
    }
    apart(&ball, &moved(ball.clone(), tilt(), DVec3::ONE * 5.0), 0.0);

    let ring = of(&closed(Surface::Torus { frame: Frame::WORLD, major: 10.0, minor: 2.0 }), Piece::Body);
    let floor = moved(
        of(&Brep::block(dvec3(80.0, 80.0, 1.0)), Piece::Body),
        DQuat::IDENTITY,
        dvec3(-40.0, -40.0, -21.0),
    );
    apart(&moved(ring, tilt(), DVec3::ZERO), &floor, 20.0 - 10.0 * 0.7_f64.sin() - 2.0);
}

#[test]
fn a_face_ends_at_its_exact_edge() {
    let top = of(&rod(10.0, 5.0), Piece::Face(1));
    for step in 0..40 {
        let out = DQuat::from_rotation_z(0.173 * f64::from(step)) * DVec3::X;
        // Both points lie between the rim and its chords, or as near to them.
        apart(&top, &point(out * 9.999 + DVec3::Z * 5.001), 0.001);
        apart(&top, &point(out * 10.003 + DVec3::Z * 5.004), 0.005);
    }
    let mut builder = BrepBuilder::default();
    let outline =
        builder.polygon(&[[-20., -20.], [20., -20.], [20., 20.], [-20., 20.]].map(|[x, y]| dvec3(x, y, 0.0)));
    let hole = builder.arc(DVec3::ZERO, DVec3::NEG_Z, DVec3::X * 10.0, DVec3::X * 10.0);
    builder.flat_face(DVec3::ZERO, DVec3::Z, vec![outline, vec![hole]]);
    let plate = of(&builder.finish(ShellKind::Sheet), Piece::Face(0));
    for step in 0..40 {
        let out = DQuat::from_rotation_z(0.173 * f64::from(step)) * DVec3::X;
        apart(&plate, &point(out * 9.997 + DVec3::Z * 0.004), 0.005);
    }
    apart(&plate, &point(dvec3(0.0, 7.0, 4.0)), 5.0);
}

#[test]
fn rods_give_their_axes_and_their_walls() {
    let wall = of(&rod(3.0, 40.0), Piece::Face(0));
    let beside = [
        wall.clone(),
        moved(of(&rod(2.0, 40.0), Piece::Face(0)), tilt() * tilt().inverse(), dvec3(12.0, 5.0, 7.0)),
    ];
    assert_eq!(measured(&beside).readings[0].quantity, Quantity::AxisDistance);
    assert!(measured(&beside).readings[0].components().unwrap().distance(dvec3(12.0, 5.0, 0.0)) < 1e-9);
    reads(&beside, Quantity::AxisDistance, 13.0);
    reads(&beside, Quantity::LeastDistance, 8.0);

    let across = moved(wall.clone(), DQuat::from_rotation_x(FRAC_PI_2), dvec3(10.0, 17.0, 11.0));
    let crossed = [wall.clone(), across].map(|target| moved(target, tilt(), dvec3(1e5, 0.0, 0.0)));
    reads(&crossed, Quantity::Angle, FRAC_PI_2);
    reads(&crossed, Quantity::AxisDistance, 10.0);
    reads(&crossed, Quantity::LeastDistance, 4.0);

    let rim = of(&rod(3.0, 40.0), Piece::Edge(0));
    let rims = [rim.clone(), moved(rim, DQuat::from_rotation_z(1.0), dvec3(6.0, 8.0, 3.0))];
    reads(&rims, Quantity::CentreDistance, 109.0_f64.sqrt());
    reads(&rims, Quantity::AxisDistance, 10.0);
    reads(&rims, Quantity::LeastDistance, 5.0);
    let side =
        moved(of(&Brep::block(DVec3::splat(50.0)), Piece::Face(0)), DQuat::IDENTITY, dvec3(9.0, -20.0, 0.0));
    reads(&[side, wall], Quantity::AxisDistance, 9.0);
}

#[test]
fn planes_give_their_distance_or_the_angle_on_the_picked_side() {
    let block = Brep::block(dvec3(10.0, 20.0, 30.0));
    let (bottom, top) = (of(&block, Piece::Face(4)), of(&block, Piece::Face(5)));
    let stepped = [bottom.clone(), moved(top, DQuat::IDENTITY, DVec3::X * 50.0)];
    reads(&stepped, Quantity::NormalDistance, 30.0);
    reads(&stepped, Quantity::LeastDistance, 50.0);
    for turn in [0.3, 2.5] {
        reads(
            &[bottom.clone(), moved(bottom.clone(), DQuat::from_rotation_y(turn), DVec3::ZERO)],
            Quantity::Angle,
            turn,
        );
    }
}

#[test]
fn a_circle_and_a_cylinder_are_known_in_a_spline_and_an_ellipse_is_not() {
    for piece in [Piece::Edge(0), Piece::Face(0)] {
        let mut target = moved(of(&spline_tube(4.0, 4.0), piece), tilt(), DVec3::ONE);
        target.placement *= DAffine3::from_scale(DVec3::splat(-2.0));
        assert_eq!(measured(&[target.clone()]).readings[0].quantity, Quantity::Diameter);
        reads(&[target], Quantity::Diameter, 16.0);
        let oval = of(&spline_tube(4.0, 4.0 * 1.004), piece);
        assert_eq!(oval.form(&ShapeCache::default(), &Progress::default()), Ok(Form::Free));
    }
    let rim = of(&spline_tube(4.0, 4.0), Piece::Edge(1));
    reads(std::slice::from_ref(&rim), Quantity::Length, 4.0 * TAU);
    assert!(rim.midpoint().unwrap().distance(dvec3(-4.0, 0.0, 9.0)) < 1e-8);
    assert!(rim.centre().unwrap().distance(DVec3::Z * 9.0) < 1e-9);
    // 4 a E(3/4), with the complete elliptic integral from tables.
    reads(&[of(&spline_tube(2.0, 1.0), Piece::Edge(0))], Quantity::Length, 8.0 * 1.211_056_027_568_459_5);
    apart(&of(&spline_tube(6.0, 2.0), Piece::Face(0)), &point(dvec3(0.0, 0.5, 4.0)), 1.5);
}

#[test]
fn the_tip_of_a_cone_is_nearest_though_it_is_on_no_edge() {
    let mut builder = BrepBuilder::default();
    let rim = builder.arc(DVec3::Z * 5.0, DVec3::NEG_Z, dvec3(5.0, 0.0, 5.0), dvec3(5.0, 0.0, 5.0));
    builder.face(
        Surface::Cone { frame: Frame::WORLD, radius: 0.0, half_angle: PI / 4.0 },
        true,
        vec![vec![rim]],
    );
    let cone = of(&builder.finish(ShellKind::Sheet), Piece::Face(0));
    apart(&cone, &point(dvec3(3.0, 0.0, -4.0)), 5.0);
    reads(&[cone], Quantity::ConeAngle, FRAC_PI_2);
}

#[test]
fn points_give_a_distance_an_angle_and_a_circle() {
    let [a, b, c] = [dvec3(6.0, 2.0, 3.0), dvec3(4.0, 6.0, 3.0), dvec3(-4.0, 2.0, 3.0)].map(point);
    reads(&[a.clone(), c.clone()], Quantity::Distance, 10.0);
    let three = [a, b, c];
    reads(&three, Quantity::Angle, FRAC_PI_2);
    reads(&three, Quantity::Radius, 5.0);
    assert!(measured(&three).position.unwrap().distance(dvec3(1.0, 2.0, 3.0)) < 1e-12);
    assert_eq!(measured(&[0.0, 1.0, 2.0].map(|x| point(DVec3::X * x))).readings.len(), 1);
}

#[test]
fn a_mesh_body_is_its_triangles() {
    let exact = Shape::Brep(Brep::block(dvec3(3.0, 4.0, 12.0)));
    let mesh = tessellate_shape(&exact, &Options::new(0.1, 0.5), &Progress::default()).unwrap();
    let [sides, corners] = Piece::of_triangle(&mesh, 5, 1).unwrap();
    let shape = Arc::new(Shape::Faceted(FacetedShape { mesh, ..FacetedShape::default() }));
    let piece = |piece| Target::new(shape.clone(), DAffine3::IDENTITY, piece);
    assert_eq!(sides.map(|side| piece(side).length_mm().unwrap()).iter().sum::<f64>(), 12.0);
    assert!(corners.iter().all(|&corner| piece(corner).point().unwrap().z == 12.0));
    reads(&[piece(Piece::Face(4)), piece(Piece::Face(5))], Quantity::NormalDistance, 12.0);
    apart(&piece(Piece::Body), &moved(piece(Piece::Body), DQuat::IDENTITY, dvec3(6.0, 8.0, 1.0)), 5.0);
    let ball = of(&closed(Surface::Sphere { frame: Frame::WORLD, radius: 2.0 }), Piece::Body);
    apart(&piece(Piece::Body), &moved(ball, tilt(), dvec3(1.0, 1.5, 17.0)), 3.0);
    assert_eq!(measured(&[piece(Piece::Edge(999)), piece(Piece::Face(999))]).readings, []);
}
