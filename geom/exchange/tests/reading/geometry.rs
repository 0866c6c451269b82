use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, PI};

use glam::dvec2;
use planish_kernel::{Curve, Frame, Surface};
use planish_model::Face;

use crate::*;

/// The points a share along each edge of the wire that a curve gives.
fn wire(mut step: Step, unit: &str, curve: &str, share: f64) -> Vec<DVec3> {
    let set = step.add(format!("{curve};GEOMETRIC_CURVE_SET('',(^))"));
    let shape = shape_of(step, unit, &[&set]);
    let brep = brep(&shape);
    brep.edges.iter().map(|edge| edge.curve.point(brep.edge_span(edge).at(share))).collect()
}

fn sheet(mut step: Step, unit: &str, surface: &str) -> Face {
    let set = step.add(format!("{surface};GEOMETRIC_SET('',(^))"));
    brep(&shape_of(step, unit, &[&set])).faces[0].clone()
}

fn at_origin() -> Step {
    let mut step = Step::default();
    step.at([0.0; 3]);
    step
}

fn trimmed(from: f64, to: f64, sense: &str) -> String {
    format!("TRIMMED_CURVE('',^,(PARAMETER_VALUE({from:?})),(PARAMETER_VALUE({to:?})),{sense},.PARAMETER.)")
}

#[test]
fn omitted_and_parallel_directions_take_the_standards_defaults() {
    for (axis, reference, z, x) in [
        ("$", "$", [0., 0., 1.], [1., 0., 0.]),
        ("#2", "$", [1., 0., 0.], [0., 1., 0.]),
        ("$", "#3", [0., 0., 1.], [0., 1., 0.]),
        ("#2", "#2", [1., 0., 0.], [0., 1., 0.]),
    ] {
        let mut step = Step::default();
        step.add("CARTESIAN_POINT('',(0.,0.,0.));DIRECTION('',(2.,0.,0.));DIRECTION('',(0.,1.,1.))");
        let face = sheet(
            step,
            "mm",
            &format!("AXIS2_PLACEMENT_3D('',#1,{axis},{reference});SPHERICAL_SURFACE('',^,1.)"),
        );
        let Surface::Sphere { frame, .. } = *face.surface else { panic!() };
        assert_near(frame.z, z);
        assert_near(frame.x, x);
    }
}

#[test]
fn conics_are_trimmed_in_their_own_parameters() {
    let middle =
        |unit, curve: &str, trim: String| wire(at_origin(), unit, &format!("{curve};{trim}"), 0.5)[0];
    assert_near(middle("inch", "CIRCLE('',^,2.)", trimmed(0.0, 180.0, ".T.")), [0., 50.8, 0.]);
    assert_near(middle("inch", "CIRCLE('',^,2.)", trimmed(0.0, 180.0, ".F.")), [0., -50.8, 0.]);
    assert_near(middle("inch", "CIRCLE('',^,2.)", trimmed(350.0, 10.0, ".T.")), [50.8, 0., 0.]);
    assert_near(middle("mm", "ELLIPSE('',^,5.,3.)", trimmed(0.0, PI, ".T.")), [0., 3., 0.]);
    assert_near(middle("mm", "HYPERBOLA('',^,5.,3.)", trimmed(-1.0, 1.0, ".T.")), [5., 0., 0.]);
    assert_near(middle("mm", "PARABOLA('',^,2.)", trimmed(0.0, 6.0, ".T.")), [18., 12., 0.]);
    let line = "DIRECTION('',(0.,1.,0.));VECTOR('',^,3.);LINE('',#1,^)";
    assert_near(middle("m", line, trimmed(0.0, 2.0, ".T.")), [0., 3000., 0.]);
}

#[test]
fn every_subtype_of_b_spline_has_its_knots() {
    let start = "2,(#1,#2,#3),.UNSPECIFIED.,.F.,.F.";
    let rational = format!(
        "(BOUNDED_CURVE()B_SPLINE_CURVE({start})B_SPLINE_CURVE_WITH_KNOTS((3,3),(0.,1.),.UNSPECIFIED.)CURVE()\
         RATIONAL_B_SPLINE_CURVE((1.,{:?},1.))REPRESENTATION_ITEM(''))",
        0.5f64.sqrt()
    );
    let knots = |lists: &str| format!("B_SPLINE_CURVE_WITH_KNOTS('',{start},{lists},.UNSPECIFIED.)");
    for (curve, share, expected) in [
        (format!("BEZIER_CURVE('',{start})"), 0.5, [3., 3., 0.]),
        (format!("QUASI_UNIFORM_CURVE('',{start})"), 0.0, [4., 0., 0.]),
        (format!("UNIFORM_CURVE('',{start})"), 0.0, [4., 2., 0.]),
        (knots("(3,3),(0.,7.)"), 0.5, [3., 3., 0.]),
        (knots("(2,2),(0.,7.)"), 0.5, [3., 3., 0.]),
        // One period: the last third belongs to the third, first and second points.
        (knots("(1,1,1,1),(0.,1.,2.,3.)"), 2.0 / 3.0, [2., 2., 0.]),
        (rational, 0.5, [8f64.sqrt(), 8f64.sqrt(), 0.]),
        ("POLYLINE('',(#1,#2,#3))".into(), 0.75, [2., 4., 0.]),
    ] {
        let mut step = Step::default();
        step.points(&[[4., 0., 0.], [4., 4., 0.], [0., 4., 0.]]);
        assert_near(wire(step, "mm", &curve, share)[0], expected);
    }
}

#[test]
fn a_rational_surface_is_read_row_by_row() {
    let mut step = Step::default();
    let rows = [[2., 0.], [2., 2.], [0., 2.]].map(|[x, y]| step.points(&[[x, y, 0.], [x, y, 6.]])).join(",");
    let w = 0.5f64.sqrt();
    let surface = format!(
        "(BEZIER_SURFACE()BOUNDED_SURFACE()B_SPLINE_SURFACE(2,1,({rows}),.UNSPECIFIED.,.F.,.F.,.F.)\
         RATIONAL_B_SPLINE_SURFACE(((1.,1.),({w},{w}),(1.,1.)))REPRESENTATION_ITEM('')SURFACE())"
    );
    assert_near(sheet(step, "mm", &surface).surface.point(dvec2(0.5, 0.25)), [2.0 * w, 2.0 * w, 1.5]);
}

#[test]
fn a_trimmed_cone_in_inches_and_degrees_keeps_its_window_and_sense() {
    let cone = "CONICAL_SURFACE('',^,1.,45.);RECTANGULAR_TRIMMED_SURFACE('',^,0.,90.,2.,0.,.T.,.F.)";
    let face = sheet(at_origin(), "inch", cone);
    assert_eq!(*face.surface, Surface::Cone { frame: Frame::WORLD, radius: 25.4, half_angle: FRAC_PI_4 });
    assert_eq!(face.window.unwrap().map(|span| [span.start, span.end]), [[0.0, FRAC_PI_2], [0.0, 50.8]]);
    assert!(!face.same_sense);
}

#[test]
fn swept_offset_and_replicated_surfaces_pass_through_known_points() {
    let window = "RECTANGULAR_TRIMMED_SURFACE('',^,0.,1.,0.,1.,.T.,.T.)";
    let extrusion = format!(
        "DIRECTION('',(0.,0.,-1.));VECTOR('',^,2.);CIRCLE('',#2,3.);SURFACE_OF_LINEAR_EXTRUSION('',^,#4);{window}"
    );
    assert_near(sheet(at_origin(), "m", &extrusion).surface.point(dvec2(0.0, 1.0)), [3000., 0., -2000.]);

    let mut step = at_origin();
    let profile = step.points(&[[5., 0., 0.], [7., 0., 4.]]);
    let revolution =
        format!("AXIS1_PLACEMENT('',#1,$);POLYLINE('',{profile});SURFACE_OF_REVOLUTION('',^,#5)");
    assert_near(sheet(step, "mm", &revolution).surface.point(dvec2(FRAC_PI_2, 0.5)), [0., 6., 2.]);

    let offset = "SPHERICAL_SURFACE('',^,3.);OFFSET_SURFACE('',^,1.,.F.);OFFSET_SURFACE('',^,0.5,.F.)";
    assert_near(sheet(at_origin(), "mm", offset).surface.point(dvec2(0.0, 0.0)), [4.5, 0., 0.]);

    let mut step = Step::default();
    let (mirror, _) = (step.mirror([0., 0., 1.], 2.0), step.at([0., 5., 0.]));
    let face = sheet(step, "mm", &format!("SPHERICAL_SURFACE('',^,3.);SURFACE_REPLICA('',^,{mirror})"));
    assert_near(face.surface.point(dvec2(FRAC_PI_2, 0.0)), [0., -16., 1.]);
}

#[test]
fn a_lemon_with_no_bounds_has_a_negative_major_radius() {
    for (outer, expected) in [(".T.", 1.0), (".F.", -1.0)] {
        let face = sheet(at_origin(), "mm", &format!("DEGENERATE_TOROIDAL_SURFACE('',^,1.,3.,{outer})"));
        assert_eq!(*face.surface, Surface::Torus { frame: Frame::WORLD, major: expected, minor: 3.0 });
    }
}

#[test]
fn a_pcurve_serves_where_there_is_no_other_curve() {
    let mut step = at_origin();
    let cylinder = step.add("CYLINDRICAL_SURFACE('',^,1.)");
    let line = step.points(&[[0., 0., 0.], [180., 4., 0.]]);
    let curve = format!(
        "POLYLINE('',{line});DEFINITIONAL_REPRESENTATION('',(^),$);PCURVE('',{cylinder},^);
         SURFACE_CURVE('',$,(^),.PCURVE_S1.)"
    );
    assert_near(wire(step, "inch", &curve, 0.5)[0], [0., 25.4, 50.8]);
}

#[test]
fn an_edge_takes_the_basis_of_a_trimmed_seam_curve() {
    let mut step = at_origin();
    let ends = [[2., 0., 0.], [0., 2., 0.]].map(|point| {
        step.point(point);
        step.add("VERTEX_POINT('',^)")
    });
    let model = step.add(format!(
        "CIRCLE('',#2,2.);{};SEAM_CURVE('',^,(),.CURVE_3D.);EDGE_CURVE('',{},^,.T.);
         CONNECTED_EDGE_SET('',(^));EDGE_BASED_WIREFRAME_MODEL('',(^))",
        trimmed(0.0, FRAC_PI_2, ".F."),
        ends.join(",")
    ));
    let shape = shape_of(step, "mm", &[&model]);
    let edge = &brep(&shape).edges[0];
    assert!(matches!(*edge.curve, Curve::Circle { .. }) && !edge.same_sense);
    assert!((brep(&shape).edge_span(edge).width() - 1.5 * PI).abs() < 1e-12);
}

#[test]
fn a_curve_bounded_surface_becomes_a_face_with_closed_loops() {
    let mut step = at_origin();
    let plane = step.add("PLANE('',^)");
    let arc = step.add(format!(
        "CIRCLE('',#2,2.);{};COMPOSITE_CURVE_SEGMENT(.CONTINUOUS.,.T.,^)",
        trimmed(0.0, PI, ".T.")
    ));
    let chord = step.points(&[[2., 0., 0.], [-2., 0., 0.]]);
    let set = step.add(format!(
        "POLYLINE('',{chord});COMPOSITE_CURVE_SEGMENT(.CONTINUOUS.,.F.,^);OUTER_BOUNDARY_CURVE('',({arc},^),.F.);
         CURVE_BOUNDED_SURFACE('',{plane},(^),.F.);GEOMETRIC_SET('',(^))"
    ));
    let shape = shape_of(step, "mm", &[&set]);
    let (brep, bound) = (brep(&shape), &brep(&shape).faces[0].loops[0]);
    assert!(bound.outer && bound.coedges.iter().map(|coedge| coedge.forward).eq([true, false]));
    assert_eq!((brep.vertices.len(), brep.edges[0].vertices), (2, brep.edges[1].vertices));
}
