//! Writing STEP from the model alone.

use std::f64::consts::PI;
use std::sync::Arc;

use glam::{DVec2, DVec3, dvec3};
use planish_exchange::ModelFormat::{Ap214, Ap242};
use planish_kernel::{Curve, Frame, Segment, Span, Surface};
use planish_model::{Body, Brep, BrepBuilder, Node, NoteKind, Primitive, Shape, ShellKind};

use crate::*;

fn part(name: &str, brep: Brep) -> Model {
    let node =
        Node { name: name.into(), bodies: vec![Body::new(name, Shape::Brep(brep))], ..Node::default() };
    Model { roots: vec![Occurrence::of(node)], ..Model::default() }
}

#[test]
fn the_samples_come_back_the_same_in_both_protocols() {
    for text in [
        include_str!("../../assets/samples/assembly.step"),
        include_str!("../../assets/samples/freeform.step"),
    ] {
        let source = open("in.step", text);
        for (format, schema) in [(Ap242, "AP242"), (Ap214, "AUTOMOTIVE_DESIGN")] {
            let again = reopened(source.model(), format, None);
            assert!(again.header.schema.starts_with(schema));
            assert_alike(&again, source.model(), 1e-9, schema);
            assert_eq!(again.shapes().len(), source.model().shapes().len());
        }
    }
}

#[test]
fn version_one_of_our_attributes_opens_whole() {
    let source = open("lamp.step", include_str!("../formats/attributes-1.step"));
    let stand = &source.model().roots[0].node.children[0].node;
    assert_eq!(
        stand.pmi.notes[2].kind,
        NoteKind::Weld { arrow_side: "fillet".into(), other_side: String::new() }
    );
    assert_eq!(
        (stand.serial_number.as_str(), stand.bodies[0].style.material.as_ref().unwrap().specular),
        ("S-2", 0.9)
    );
    assert_eq!(sights(source.model()).iter().filter(|sight| sight.2 == [[255, 240, 192, 255]]).count(), 1);
}

#[test]
fn any_name_stays_text() {
    for name in ["Кронштейн 支架 😀", "it's');\n#9=X(\\X2\\", &"long, ".repeat(200)[..1199]] {
        let encoded = save(&part(name, Brep::block(DVec3::ONE)), Ap242, None);
        assert!(encoded.text().is_ascii());
        assert_eq!(open("out", encoded.text()).model().roots[0].label(), name);
    }
}

#[test]
fn mesh_bodies_are_tessellated_in_ap242_and_faceted_in_ap214() {
    let source = open("t.obj", "v 0 0 0\nv 6 0 0\nv 0 6 0\nv 0 0 6\nf 1 3 2\nf 1 2 4\nf 2 3 4\nf 3 1 4\n");
    for (format, entity, losses) in [(Ap242, "TESSELLATED_SOLID", 0), (Ap214, "FACETED_BREP(", 1)] {
        let encoded = save(source.model(), format, None);
        assert!(encoded.text().contains(entity) && encoded.losses().len() == losses);
        assert_close(measures(open("out", encoded.text()).model()).volume_mm3, 36.0, 1e-12);
    }
}

#[test]
fn voids_windows_and_derived_surfaces_keep_their_size() {
    let mut hollow = Brep::block(DVec3::splat(10.0));
    Primitive::Sphere { radius: 2.0 }
        .add_to(&mut hollow, &Frame { origin: DVec3::splat(5.0), ..Frame::WORLD });
    (hollow.shells[1].kind, hollow.shells[1].reversed) = (ShellKind::Void, true);
    assert_close(
        measures(&reopened(&part("Hollow", hollow), Ap242, None)).volume_mm3,
        1000.0 - 32.0 * PI / 3.0,
        1e-7,
    );

    let (frame, span) = (Frame::WORLD, |end| Span { start: 0.0, end });
    let line = Arc::new(Curve::Line { origin: dvec3(3.0, 0.0, 0.0), direction: DVec3::Z });
    let half = Segment {
        curve: Curve::Circle { frame, radius: 3.0 }.into(),
        span: Span { start: 1.0, end: 1.0 - PI },
    };
    for surface in [
        Surface::Revolution { profile: line, frame },
        Surface::Extrusion { profile: Curve::Chain(vec![half].into()).into(), direction: DVec3::Z },
        Surface::Offset { basis: Surface::Cylinder { frame, radius: 2.0 }.into(), distance: 1.0 },
    ] {
        let mut builder = BrepBuilder::default();
        builder.face(surface, false, Vec::new());
        let mut brep = builder.finish(ShellKind::Sheet);
        brep.faces[0].window = Some([span(PI), span(5.0)]);
        assert_close(measures(&reopened(&part("Half", brep), Ap242, None)).area_mm2, 15.0 * PI, 1e-6);
    }
}

#[test]
fn a_helix_on_a_cylinder_becomes_a_spline_and_that_is_said() {
    let surface = Arc::new(Surface::Cylinder { frame: Frame::WORLD, radius: 4.0 });
    let turn = dvec3(5.0, 3.0, 0.0);
    let line = Curve::Line { origin: DVec3::ZERO, direction: turn }.into();
    let helix = Arc::new(Curve::OnSurface { surface, curve: line, scale: DVec2::ONE });
    let mut builder = BrepBuilder::default();
    let chain =
        Curve::Chain(vec![Segment { curve: helix.clone(), span: Span { start: 0.0, end: 1.0 } }].into());
    builder.edge(chain, helix.point(0.0), helix.point(1.0));
    let encoded = save(&part("Helix", builder.finish(ShellKind::Sheet)), Ap242, None);
    assert!(encoded.losses()[0].contains("become B-splines"));
    let source = open("out", encoded.text());
    let Shape::Brep(brep) = &**source.model().shapes()[0] else { panic!("it is not exact") };
    assert!(
        (0..=50)
            .map(|i| f64::from(i) / 50.0)
            .all(|t| brep.edges[0].curve.point(t).distance(helix.point(t)) < 2e-6)
    );
}
