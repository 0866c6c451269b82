use planish_kernel::Surface;
use planish_model::{Severity, ShellKind};

use crate::*;

const CORNERS: [[f64; 3]; 4] = [[0., 0., 0.], [1., 0., 0.], [0., 1., 0.], [0., 0., 1.]];

#[test]
fn a_block_shares_its_edges_and_keeps_its_ids() {
    let mut step = Step::default();
    let (_, block) = step.block_part("Spacer", [3., 2., 1.]);
    let model = sound(&step);
    let body = &model.roots[0].node.bodies[0];
    let brep = brep(&body.shape);
    assert_eq!((model.roots[0].label(), body.name.as_str(), body.id), ("Spacer", "Block", id(&block.solid)));
    assert_eq!((brep.vertices.len(), brep.edges.len(), brep.shells[0].id), (8, 12, id(&block.shell)));
    assert!(brep.faces.iter().map(|face| face.id).eq(block.faces.iter().map(|face| id(face))));
    assert_eq!([&model.header.schema, &model.header.author], ["AUTOMOTIVE_DESIGN", "First, Second"]);
}

#[test]
fn lengths_are_converted_to_millimetres() {
    for (unit, size) in [("mm", 1.0), ("m", 1000.0), ("inch", 25.4), ("foot", 304.8)] {
        let mut step = Step::default();
        let block = step.block([1.0; 3]);
        step.product("Part", unit, &[&block.solid]);
        let model = sound(&step);
        assert_eq!((boxes(&model), model.header.unit.as_str()), (vec![[[0.0; 3], [size; 3]]], unit));
    }
}

#[test]
fn voids_follow_the_outer_shell_with_their_orientation() {
    let mut step = Step::default();
    let (outer, inner) = (step.block([3.0; 3]), step.block([1.0; 3]));
    let void = step.add(format!("ORIENTED_CLOSED_SHELL('',*,{},.F.)", inner.shell));
    step.set(&inner.solid, "REPRESENTATION_ITEM('')");
    for solid in [
        format!("BREP_WITH_VOIDS('',{},({void}))", outer.shell),
        format!(
            "(BREP_WITH_VOIDS(({void}))FACETED_BREP()MANIFOLD_SOLID_BREP({})REPRESENTATION_ITEM(''))",
            outer.shell
        ),
    ] {
        step.set(&outer.solid, solid);
        let shape = shape_of(step.clone(), "mm", &[&outer.solid]);
        let shells: Vec<_> =
            brep(&shape).shells.iter().map(|s| (s.kind, s.faces.clone(), s.reversed)).collect();
        assert_eq!(shells, [(ShellKind::Outer, 0..6, false), (ShellKind::Void, 6..12, true)]);
    }
}

#[test]
fn a_faceted_solid_gets_planes_and_shared_edges() {
    let mut step = Step::default();
    step.points(&CORNERS);
    let faces = [("#1,#2,#3", "F"), ("#1,#2,#4", "T"), ("#2,#3,#4,#2", "T"), ("#3,#1,#4", "T")].map(
        |(points, sense)| {
            step.add(format!("POLY_LOOP('',({points}));FACE_BOUND('',^,.{sense}.);FACE('',(^))"))
        },
    );
    let solid = step.add(format!("CLOSED_SHELL('',({}));FACETED_BREP('',^)", faces.join(",")));
    let shape = shape_of(step, "mm", &[&solid]);
    assert_eq!((brep(&shape).vertices.len(), brep(&shape).edges.len()), (4, 6));
    let Surface::Plane { frame } = *brep(&shape).faces[0].surface else { panic!() };
    assert_near(frame.z, [0., 0., -1.]);
}

#[test]
fn oriented_faces_and_subfaces_make_a_sheet() {
    let mut step = Step::default();
    let block = step.block([1.0; 3]);
    step.set(&block.solid, "REPRESENTATION_ITEM('')");
    let turned = step.add(format!("ORIENTED_FACE('',*,{},.F.)", block.faces[1]));
    let (bound, parent) = (step.find("FACE_OUTER_BOUND"), &block.faces[0]);
    let model = step.add(format!(
        "SUBFACE('',({bound}),{parent});OPEN_SHELL('',({turned},^));SHELL_BASED_SURFACE_MODEL('',(^))"
    ));
    let shape = shape_of(step, "mm", &[&model]);
    let senses: Vec<_> = brep(&shape).faces.iter().map(|f| (f.same_sense, f.loops[0].reversed)).collect();
    assert_eq!((senses, shape.is_solid()), (vec![(false, true), (true, false)], false));
}

fn tetrahedron(step: &mut Step, link: &str) -> String {
    let list = step.add("COORDINATES_LIST('',4,((0.,0.,0.),(1.,0.,0.),(0.,1.,0.),(0.,0.,1.)))");
    let base = step.add(format!("TRIANGULATED_FACE('',{list},3,((0.,0.,-1.)),$,(1,3,2),((1,2,3)))"));
    step.add(format!(
        "COMPLEX_TRIANGULATED_FACE('',{list},4,(),$,(),((1,2,4,3)),((4,3,1)));TESSELLATED_SOLID('',({base},^),{link})"
    ))
}

#[test]
fn strips_and_fans_enclose_the_right_volume() {
    let mut step = Step::default();
    let solid = tetrahedron(&mut step, "$");
    let shape = shape_of(step, "m", &[&solid]);
    let Shape::Faceted(faceted) = &*shape else { panic!() };
    let mut volume = 0.0;
    for face in &faceted.mesh.faces {
        for triangle in &face.triangles {
            let [a, b, c] = triangle.map(|i| face.positions[i as usize] - 70.0);
            volume += a.dot(b.cross(c)) / 6.0;
            assert!(
                face.normals[triangle[0] as usize].as_dvec3().dot((b - a).cross(c - a).normalize()) > 0.999
            );
        }
    }
    assert!(faceted.solid && (volume - 1e9 / 6.0).abs() < 1e-3, "{volume}");
}

#[test]
fn a_tessellated_twin_is_not_shown_but_another_mesh_is() {
    for (size, linked, bodies) in [(5.0, true, 1), (1.0, false, 1), (5.0, false, 2)] {
        let mut step = Step::default();
        let block = step.block([size; 3]);
        let mesh = tetrahedron(&mut step, if linked { &block.solid } else { "$" });
        step.product("Part", "mm", &[&block.solid, &mesh]);
        let model = crate::read(&step);
        assert_eq!(model.problems.len(), usize::from(bodies == 1 && !linked));
        assert!(model.shapes().len() == bodies && matches!(**model.shapes()[0], Shape::Brep(_)));
    }
}

#[test]
fn helper_curves_are_hidden_and_supplemental_geometry_is_no_body() {
    let mut step = Step::default();
    let (block, points) = (step.block([1.0; 3]), step.points(&CORNERS));
    let curves = step.add(format!("POLYLINE('',{points});GEOMETRIC_CURVE_SET('',(^))"));
    let part = step.product("Part", "mm", &[&block.solid, &curves]);
    let context = step.context("mm");
    step.add(format!(
        "SPHERICAL_SURFACE('',{},9.);GEOMETRIC_SET('',(^));CONSTRUCTIVE_GEOMETRY_REPRESENTATION('',(^),{context});
         SHAPE_REPRESENTATION_RELATIONSHIP('','',{},^)",
        part.origin, part.shape
    ));
    let model = crate::read(&step);
    assert_eq!(model.problems[0].message, "curves and surfaces for construction are not shown (1)");
    let bodies: Vec<_> =
        model.placed_bodies().iter().map(|p| (p.body.shape.face_count(), p.body.hidden)).collect();
    assert_eq!(bodies, [(6, false), (0, true)]);
}

#[test]
fn related_representations_and_aspects_add_each_body_once() {
    let mut step = Step::default();
    let (part, context) = (step.product("Part", "mm", &[]), step.context("m"));
    let property = step.find("PRODUCT_DEFINITION_SHAPE");
    let blocks = [1.0, 2.0].map(|size| step.block([size; 3]).solid);
    let shape = |solid: &str| format!("ADVANCED_BREP_SHAPE_REPRESENTATION('',({solid}),{context})");
    step.add(format!("{};SHAPE_REPRESENTATION_RELATIONSHIP('','',^,{})", shape(&blocks[0]), part.shape));
    for solid in &blocks {
        let aspect = step.add(format!("SHAPE_ASPECT('','',{property},.F.);PROPERTY_DEFINITION('','',^)"));
        step.add(format!("{};SHAPE_DEFINITION_REPRESENTATION({aspect},^)", shape(solid)));
    }
    assert_eq!(boxes(&sound(&step)), [[[0.0; 3], [1000.0; 3]], [[0.0; 3], [2000.0; 3]]]);
}

#[test]
fn geometry_with_no_product_still_shows() {
    let mut step = Step::default();
    let block = step.block([1.0; 3]);
    let bare = read(&step);
    assert_eq!((bare.roots[0].label(), boxes(&bare)[0][1]), ("Unnamed", [1.0; 3]));
    assert_eq!((bare.problems[0].kind, bare.problems[0].severity), (ProblemKind::Unit, Severity::Warning));
    step.context("inch");
    step.add(format!("SHAPE_REPRESENTATION('Loose',({}),^)", block.solid));
    assert_eq!(boxes(&sound(&step)), [[[0.0; 3], [25.4; 3]]]);
}

#[test]
fn one_thread_and_many_give_the_same_model() {
    let mut step = Step::default();
    let shells: Vec<_> = (1..=120).map(|size| step.block([f64::from(size); 3]).shell).collect();
    let sheet = step.add(format!("SHELL_BASED_SURFACE_MODEL('',({}))", shells.join(",")));
    step.product("Part", "mm", &[&sheet]);
    let text = step.text().replace("(7.0,7.0,7.0)", "(7.0,x,7.0)");
    let [one, many] = [1, 5].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| try_read(&text).unwrap())
    });
    assert_eq!(one.shapes()[0].face_count(), 6 * 120 - 3);
    assert!(one.problems == many.problems && brep(one.shapes()[0]) == brep(many.shapes()[0]));
}

#[test]
fn a_product_may_be_its_own_shape() {
    let mut step = Step::default();
    step.block_part("Part", [1.0; 3]);
    let both = "(PRODUCT_DEFINITION('','',$,$)PRODUCT_DEFINITION_SHAPE()PROPERTY_DEFINITION('','',*))";
    step.set(&step.find("PRODUCT_DEFINITION_SHAPE"), both);
    assert_eq!(boxes(&sound(&step)), [[[0.0; 3], [1.0; 3]]]);
}
