//! Gaps, senses, topology, crossings and sizes.

use std::f64::consts::TAU;

use planish_check::Code::*;
use planish_check::{EdgeQuantity, edge_map};
use planish_kernel::{Frame, Span};
use planish_model::Primitive;

use crate::*;

/// For a defect that is there or not.
const ON: [f64; 2] = [1.0, 0.0];

#[test]
fn round_solids_are_sound() {
    let frame = Frame::new(dvec3(1e3, 2.0, 3.0), Some(dvec3(1.0, 2.0, 3.0)), None);
    for primitive in [
        Primitive::Cylinder { radius: 3.0, height: 9.0 },
        Primitive::Cone { radius: 3.0, height: 4.0 },
        Primitive::Sphere { radius: 2.0 },
    ] {
        let mut brep = Brep::default();
        primitive.add_to(&mut brep, &frame);
        assert_eq!(findings(&model(brep.clone())), []);
        brep.faces[0].same_sense ^= true;
        assert_eq!(findings(&model(brep)).len(), 1);
    }
}

#[test]
fn a_moved_vertex_is_one_finding_with_its_faces_under_it() {
    let found = defect(VertexOffEdge, [0.1, 0.005], |by| cube(|brep| brep.vertices[2].point.x -= by));
    assert_measures(&found, 0.1);
    assert_eq!(
        (found.entities[0], found.consequences[0].code, found.threshold),
        (SourceId(302), VertexOffFace, Some(0.01))
    );
}

#[test]
fn a_moved_surface_is_one_finding_on_its_face() {
    let found = defect(EdgeOffFace, [0.1, 0.005], |by| cube(|brep| lift(brep, 3, by)));
    assert_measures(&found, 0.1);
    assert_eq!((found.entities[0], found.consequences.len(), found.at.unwrap().y), (SourceId(103), 8, 10.0));
}

#[test]
fn gaps_that_are_each_allowed_can_add_up() {
    let vertex = |by: f64| {
        cube(|brep| {
            lift(brep, 0, by);
            brep.vertices[0].point.x += by;
        })
    };
    assert_measures(&defect(VertexOffFace, [0.008, 0.004], vertex), 0.016);
    let faces = |by: f64| cube(|brep| [0, 2].into_iter().for_each(|face| lift(brep, face, by)));
    assert_measures(&defect(FaceGap, [0.008, 0.004], faces), 0.008 * 2f64.sqrt());
}

#[test]
fn each_wrong_flag_is_told_from_the_others() {
    let edge =
        defect(EdgeAgainstLoop, ON, |on| cube(|brep| brep.faces[1].loops[0].coedges[2].forward ^= on > 0.0));
    assert_eq!(edge.entities[0].0, 200 + u64::from(cube(|_| ()).faces[1].loops[0].coedges[2].edge));
    let sense = defect(FaceAgainstSurface, ON, |on| cube(|brep| brep.faces[4].same_sense ^= on > 0.0));
    let bound = defect(FaceAgainstSurface, ON, |on| cube(|brep| brep.faces[4].loops[0].reversed ^= on > 0.0));
    let face = only(FaceAgainstNeighbours, findings(&model(cube(|brep| brep.faces[4].flip()))));
    assert_eq!([sense, bound, face].map(|found| found.entities), [[SourceId(104)]; 3]);
    assert!(
        defect(FaceAgainstNeighbours, ON, |on| cube(|brep| brep.shells[0].reversed = on > 0.0))
            .message
            .contains("inside out")
    );
}

#[test]
fn a_loop_that_does_not_close_has_a_gap() {
    let open = |gap: f64| {
        let mut builder = BrepBuilder::default();
        let points = flat(&[[0.0, 0.0], [9.0, 0.0], [0.0, 9.0], [0.0, gap]]);
        let outline = points.windows(2).map(|pair| builder.line(pair[0], pair[1])).collect();
        builder.flat_face(DVec3::ZERO, DVec3::Z, vec![outline]);
        builder.finish(ShellKind::Sheet)
    };
    assert_measures(&defect(LoopGap, [0.05, 0.005], open), 0.05);
}

#[test]
fn a_hole_matters_only_in_a_shell_that_should_be_closed() {
    let kind = |solid: f64| if solid > 0.0 { ShellKind::Outer } else { ShellKind::Sheet };
    assert_eq!(defect(FreeEdge, ON, |solid| facets(kind(solid), &sides(DVec3::ZERO)[1..])).entities.len(), 4);
}

#[test]
fn cubes_of_one_shell_that_touch_are_no_manifold() {
    let two = |at: DVec3| {
        move |apart: f64| facets(ShellKind::Outer, &[sides(DVec3::ZERO), sides(at + apart)].concat())
    };
    defect(OverusedEdge, [0.0, 1.0], two(dvec3(10.0, 10.0, 0.0)));
    assert_eq!(defect(OverusedVertex, [0.0, 1.0], two(DVec3::splat(10.0))).at, Some(DVec3::splat(10.0)));
}

#[test]
fn crossings_are_found_where_they_are() {
    let hook = |y: f64| {
        facets(ShellKind::Sheet, &[flat(&[[0.0, 0.0], [10.0, 0.0], [10.0, 10.0], [5.0, y], [0.0, 10.0]])])
    };
    let at = defect(LoopCrossing, [-2.5, 1.0], hook).at.unwrap();
    assert!(((at.x - 5.0).abs() - 1.0).abs() + at.y.abs() < 1e-6, "{at}");

    let holed = |x: f64| {
        let mut builder = BrepBuilder::default();
        let outline = builder.polygon(&flat(&[[0.0, 0.0], [10.0, 0.0], [10.0, 10.0], [0.0, 10.0]]));
        let hole =
            builder.arc(dvec3(x, 5.0, 0.0), -DVec3::Z, dvec3(x - 2.0, 5.0, 0.0), dvec3(x - 2.0, 5.0, 0.0));
        builder.flat_face(DVec3::ZERO, DVec3::Z, vec![outline, vec![hole]]);
        builder.finish(ShellKind::Sheet)
    };
    assert!((defect(LoopsCrossing, [9.0, 7.9], holed).at.unwrap().x - 10.0).abs() < 1e-6);

    let fin = |z: f64| {
        facets(
            ShellKind::Sheet,
            &[
                sides(DVec3::ZERO).remove(4),
                vec![dvec3(3.0, 5.0, z), dvec3(7.0, 5.0, z), dvec3(5.0, 5.0, 8.0)],
            ],
        )
    };
    let at = defect(FacesCrossing, [-0.5, 0.0], fin).at.unwrap();
    assert!((at.y - 5.0).abs() + at.z.abs() < 1e-6, "{at}");
}

#[test]
fn what_is_there_twice_is_found() {
    let twice = |on: f64| {
        facets(ShellKind::Outer, &[sides(DVec3::ZERO), sides(DVec3::ZERO)[..on as usize].to_vec()].concat())
    };
    let mut found = findings(&model(twice(1.0)));
    // The edges that it overuses are errors, so they are not tucked under a warning.
    found.retain(|finding| finding.code != OverusedEdge);
    assert_eq!(only(DuplicateFace, found).entities, [SourceId(106), SourceId(100)]);

    let pair = |x: f64| {
        let other = Occurrence::at(part("B", cube(|_| ())), glam::DAffine3::from_translation(DVec3::X * x));
        Model { roots: vec![Occurrence::of(part("A", cube(|_| ()))), other], ..Model::default() }
    };
    assert_measures(&only(DuplicateSolid, findings(&pair(0.004))), 0.004);
    assert_eq!(findings(&pair(0.03)), []);
}

#[test]
fn what_is_tiny_or_thin_is_measured() {
    let sheet = |points: &[[f64; 2]]| facets(ShellKind::Sheet, &[flat(points)]);
    assert_measures(
        &defect(TinyEdge, [0.003, 0.02], |d| sheet(&[[0.0, 0.0], [9.0, 0.0], [9.0, d], [0.0, 9.0]])),
        0.003,
    );
    assert_measures(
        &defect(SliverFace, [0.008, 0.05], |d| sheet(&[[0.0, 0.0], [10.0, 0.0], [10.0, d], [0.0, d]])),
        0.008,
    );
    assert_measures(&defect(TinyFace, [0.004, 0.1], |d| sheet(&[[0.0, 0.0], [d, 0.0], [0.0, d]])), 0.004);
    assert_measures(&defect(TinySolid, [0.004, 0.1], |d| Brep::block(dvec3(50.0, 50.0, d))), 0.004);
    let spike = |d: f64| {
        sheet(&[
            [0.0, 0.0],
            [10.0, 0.0],
            [10.0, 5.0],
            [20.0, 5.0],
            [10.0, 5.0 + d],
            [10.0, 10.0],
            [0.0, 10.0],
        ])
    };
    assert_measures(&defect(Spike, [0.008, 0.5], spike), 0.004);
    let pipe = |radius: f64| {
        let mut brep = bare(Surface::Cylinder { frame: Frame::WORLD, radius });
        brep.faces[0].window = Some([TAU / 2.0, 1.0].map(|end| Span { start: 0.0, end }));
        brep
    };
    assert_measures(&defect(TinyRadius, [0.006, 0.1], pipe), 0.006);
}

#[test]
fn faces_that_are_nearly_tangent_get_a_remark_and_show_on_the_maps() {
    let roof = |degrees: f64| {
        let far = |y: f64| dvec3(10.0, y, 10.0 * degrees.to_radians().tan());
        facets(
            ShellKind::Sheet,
            &[
                flat(&[[0.0, 0.0], [0.0, 5.0], [-10.0, 5.0]]),
                vec![DVec3::ZERO, far(0.0), far(5.0), dvec3(0.0, 5.0, 0.0)],
            ],
        )
    };
    assert_measures(&defect(NearlyTangent, [1.5, 0.0], roof), 1.5);
    assert_eq!(findings(&model(roof(20.0))), []);

    let greatest = |brep: Brep, quantity| {
        let shape = planish_model::Shape::Brep(brep);
        let mesh = planish_tessellate::tessellate_shape(
            &shape,
            &planish_tessellate::Options::new(0.1, 0.5),
            &Progress::default(),
        )
        .unwrap();
        edge_map(&shape, &mesh, quantity, 0.1).values.concat().into_iter().fold(0.0, f32::max)
    };
    assert!((greatest(roof(20.0), EdgeQuantity::Angle) - 20.0).abs() < 1e-4);
    assert!((greatest(cube(|brep| lift(brep, 1, 0.003)), EdgeQuantity::Gap) - 0.003).abs() < 1e-7);
}

#[test]
fn a_profile_changes_thresholds_and_severities_and_its_mistakes_are_placed() {
    let profile = Profile::parse(include_str!("../../../../tests/formats/profile-1.ron")).unwrap();
    let with = |brep: Brep| check(&model(brep), None, &profile, &Progress::default()).unwrap();
    assert_eq!(with(cube(|brep| brep.vertices[0].point.x -= 0.1)), []);
    assert_eq!(
        only(FaceAgainstSurface, with(cube(|brep| brep.faces[0].same_sense ^= true))).level,
        Level::Warning
    );
    assert_eq!(Profile::parse(&profile.to_text()).unwrap().to_text(), profile.to_text());
    for (rules, cause) in [
        ("\"G-XX\": ()", "no code “G-XX”"),
        ("\"G-ED-VG\": (threshold: -1)", "positive"),
        ("\"G-SH-FR\": (threshold: 1)", "no threshold"),
        ("\"G-SH-FR\": (severity: fatal)", "fatal"),
    ] {
        let error = Profile::parse(&format!("(version: 1, rules: {{\n{rules}}})")).unwrap_err().to_string();
        assert!(error.starts_with("line 2, column") && error.contains(cause), "{error}");
    }
    assert!(Profile::parse("(version: 2, other: [])").unwrap_err().to_string().contains("newer"));
}

#[test]
fn a_missing_narrow_face_is_a_hole_and_no_crack() {
    let mut builder = planish_model::BrepBuilder::default();
    for (z, normal) in [(0.0, DVec3::NEG_Z), (0.5, DVec3::Z)] {
        let (centre, start) = (DVec3::Z * z, dvec3(20.0, 0.0, z));
        let rim = builder.arc(centre, normal, start, start);
        builder.flat_face(centre, normal, vec![vec![rim]]);
    }
    let found = findings(&model(builder.finish(ShellKind::Outer)));
    assert_eq!(Vec::from_iter(found.iter().map(|finding| finding.code)), [FreeEdge; 2]);
}
