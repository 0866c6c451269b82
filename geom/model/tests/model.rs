//! Placing, colours, building, names and adjacency, against answers that are known beforehand.

use std::f64::consts::{FRAC_PI_2, TAU};
use std::sync::Arc;

use glam::{DAffine3, DVec3, dvec3};
use planish_kernel::Frame;
use planish_model::{
    Adjacency, Body, Brep, BrepBuilder, Cancelled, Colour, EdgeRef, Element, FaceRef, FacetedShape, Item,
    Model, Node, Occurrence, Override, Primitive, Progress, Shape, ShapeMesh, ShellKind, SourceId,
};

const RED: Colour = Colour::opaque(1.0, 0.0, 0.0);
const GREEN: Colour = Colour::opaque(0.0, 1.0, 0.0);
const BLUE: Colour = Colour::opaque(0.0, 0.0, 1.0);

fn cube() -> Body {
    Body::new("Cube", Shape::Brep(Brep::block(DVec3::ONE)))
}

fn part(bodies: Vec<Body>) -> Arc<Node> {
    Arc::new(Node { bodies, ..Node::default() })
}

fn assembly(children: Vec<Occurrence>) -> Node {
    Node { children, ..Node::default() }
}

fn model(root: Occurrence) -> Model {
    Model { roots: vec![root], ..Model::default() }
}

fn solid(primitive: Primitive, frame: &Frame) -> Brep {
    let mut brep = Brep::default();
    primitive.add_to(&mut brep, frame);
    brep
}

fn face_colours(model: &Model, face: usize) -> Vec<Option<Colour>> {
    model.placed_bodies().iter().map(|placed| placed.style.face_colour(face)).collect()
}

#[test]
fn placements_compose_from_the_root_down_and_a_part_is_stored_once() {
    let shared = part(vec![cube()]);
    let copies = [2.0, 5.0].map(|x| Occurrence::at(shared.clone(), DAffine3::from_translation(DVec3::X * x)));
    let pair = Node { bodies: vec![cube()], ..assembly(copies.into()) };
    let model = model(Occurrence::at(pair, DAffine3::from_rotation_z(FRAC_PI_2)));
    let placed = model.placed_bodies();
    assert_eq!((placed.len(), model.shapes().len(), model.nodes().len()), (3, 2, 2));
    for (placed, y) in placed.iter().zip([0.0, 2.0, 5.0]) {
        assert!(placed.placement.translation.distance(DVec3::Y * y) < 1e-12);
    }
    assert!(Arc::ptr_eq(model.nodes()[0], &shared), "a node comes after all that it places");
}

#[test]
fn an_outer_override_wins_over_an_inner_one_and_that_over_an_inherited_colour() {
    let shared = part(vec![cube()]);
    let green = Override { path: vec![], body: None, face: None, colour: GREEN };
    let painted = Occurrence { overrides: vec![green], ..Occurrence::of(shared.clone()) };
    let pair = Node { colour: Some(RED), ..assembly(vec![Occurrence::of(shared), painted]) };
    let blue = Override { path: vec![1], body: Some(0), face: Some(4), colour: BLUE };
    let model = model(Occurrence { overrides: vec![blue], ..Occurrence::of(pair) });
    assert_eq!(face_colours(&model, 0), [Some(RED), Some(GREEN)]);
    assert_eq!(face_colours(&model, 4), [Some(RED), Some(BLUE)]);
}

#[test]
fn without_its_hidden_bodies_a_model_keeps_each_colour_on_its_body() {
    let bodies = vec![Body { hidden: true, ..cube() }, cube(), cube()];
    let rule = |body, colour| Override { path: vec![], body: Some(body), face: None, colour };
    let overrides = vec![rule(0, RED), rule(2, BLUE)];
    let model = model(Occurrence { overrides, ..Occurrence::of(part(bodies)) });
    assert_eq!(face_colours(&model, 0), [Some(RED), None, Some(BLUE)]);
    assert_eq!(face_colours(&model.visible(), 0), [None, Some(BLUE)]);
}

#[test]
fn the_builder_makes_each_vertex_and_straight_edge_once() {
    let mut builder = BrepBuilder::default();
    let there = builder.line(DVec3::ZERO, DVec3::X);
    assert_eq!(builder.line(DVec3::X, -DVec3::ZERO), there.reversed());
    let brep = builder.finish(ShellKind::Sheet);
    assert_eq!((brep.vertices.len(), brep.wires(), brep.shells.len()), (2, vec![0], 0));
    assert_eq!([there, there.reversed()].map(|coedge| brep.coedge_vertices(coedge)), [[0, 1], [1, 0]]);
}

#[test]
fn the_loops_of_a_block_enclose_its_volume() {
    let block = Brep::block(dvec3(2.0, 3.0, 5.0));
    assert_eq!((block.vertices.len(), block.edges.len(), block.faces.len()), (8, 12, 6));
    let cone_from_origin = |face: usize| {
        let starts = block.coedges(face..face + 1).map(|coedge| block.coedge_vertices(coedge)[0]);
        let corners = Vec::from_iter(starts.map(|vertex| block.vertices[vertex].point));
        corners[0].dot((corners[1] - corners[0]).cross(corners[3] - corners[0])) / 3.0
    };
    assert!(((0..6).map(cone_from_origin).sum::<f64>() - 30.0).abs() < 1e-12);
}

#[test]
fn a_primitive_has_its_edge_lengths_and_is_recognised_wherever_it_stands() {
    let frame = Frame::new(dvec3(7.0, -2.0, 1.0), Some(dvec3(1.0, 2.0, 2.0)), None);
    for (primitive, length) in [
        (Primitive::Box(dvec3(2.0, 3.0, 5.0)), 40.0),
        (Primitive::Cylinder { radius: 3.0, height: 4.0 }, 6.0 * TAU + 4.0),
        (Primitive::Cone { radius: 3.0, height: 4.0 }, 3.0 * TAU + 5.0),
        (Primitive::Sphere { radius: 3.0 }, 0.0),
    ] {
        let brep = solid(primitive, &frame);
        // Lines and circles are run at one speed.
        let lengths = brep.edges.iter().map(|edge| {
            let span = brep.edge_span(edge);
            edge.curve.tangent(span.start)[1].length() * (span.end - span.start).abs()
        });
        assert!((lengths.sum::<f64>() - length).abs() < 1e-9, "{primitive:?}");
        assert!(brep.is_solid() && brep.is_closed(&brep.shells[0]));

        let (found, place) = Primitive::of_shell(&brep, &brep.shells[0]).unwrap();
        assert_eq!(std::mem::discriminant(&found), std::mem::discriminant(&primitive));
        let product = |primitive: Primitive| primitive.sizes().iter().product::<f64>();
        assert!((product(found) - product(primitive)).abs() < 1e-9, "{found:?}");
        for vertex in solid(found, &place).vertices {
            assert!(brep.vertices.iter().any(|old| old.point.distance(vertex.point) < 1e-9), "{found:?}");
        }
    }
}

#[test]
fn a_block_with_a_corner_moved_is_no_primitive() {
    let mut block = Brep::block(DVec3::ONE);
    block.vertices[0].point += 0.01;
    assert_eq!(Primitive::of_shell(&block, &block.shells[0]), None);
}

#[test]
fn a_rim_has_two_faces_a_seam_one_twice_and_a_wire_none() {
    let mut builder =
        BrepBuilder::from(solid(Primitive::Cylinder { radius: 1.0, height: 2.0 }, &Frame::WORLD));
    builder.line(DVec3::ZERO, DVec3::ONE);
    let adjacency = Adjacency::new(&builder.finish(ShellKind::Sheet));
    let [base, rim, seam, wire] = [0, 1, 2, 3].map(|edge| adjacency.faces_of(edge));
    assert_eq!([base, rim, seam], [[0, 1], [0, 2], [0, 0]]);
    assert!(wire.is_empty());
}

#[test]
fn an_id_leads_to_its_element_in_the_first_copy_and_back() {
    let mut block = Brep::block(DVec3::ONE);
    block.faces[2].id = SourceId(20);
    block.edges[5].id = SourceId(50);
    block.vertices[7].id = SourceId(70);
    let named = Body::new("", Shape::Brep(block));
    assert_eq!(named.shape.elements().count(), 6 + 12 + 8);
    let with_ids = named.shape.elements().filter_map(|(id, element)| Some((id.get()?, element)));
    assert!(with_ids.eq([(20, Element::Face(2)), (50, Element::Edge(5)), (70, Element::Vertex(7))]));
    assert_eq!(named.shape.id_of(Element::Edge(12)).get(), None);

    let model = model(Occurrence::of(part(vec![cube(), named.clone(), named])));
    let face = FaceRef { body: 1, face: 2 };
    assert_eq!([20, 50, 0].map(|id| FaceRef::with_id(&model, id)), [Some(face), None, None]);
    assert_eq!(EdgeRef::with_id(&model, 50), Some(EdgeRef { body: 1, edge: 5 }));
    assert_eq!((Item::from(face).face(), Item::from(face).edge()), (Some(face), None));
}

#[test]
fn of_a_body_of_triangles_only_the_faces_have_ids() {
    let mesh = ShapeMesh { faces: vec![Arc::default()], edges: vec![Default::default()], problems: vec![] };
    let shape = Shape::Faceted(FacetedShape { mesh: mesh.into(), face_ids: vec![SourceId(9)], solid: false });
    assert!(shape.elements().eq([(SourceId(9), Element::Face(0))]));
    assert_eq!([Element::Face(0), Element::Edge(0)].map(|at| shape.id_of(at).get()), [Some(9), None]);
}

#[test]
fn progress_starts_anew_with_each_stage_and_stays_cancelled() {
    let progress = Progress::default();
    progress.begin("Reading", 4);
    progress.advance(1);
    assert_eq!((progress.state(), progress.check()), (("Reading", 0.25), Ok(())));
    progress.advance(9);
    assert_eq!(progress.state().1, 1.0);
    progress.cancel();
    progress.begin("Meshing", 0);
    assert_eq!((progress.state(), progress.check()), (("Meshing", 0.0), Err(Cancelled)));
}

#[test]
fn the_middle_grey_of_srgb_has_its_published_share_of_light() {
    let grey = Colour::opaque(0.5, 0.5, 0.5);
    assert!((grey.to_linear()[0] - 0.214_041).abs() < 1e-6);
    assert_eq!(grey.to_bytes(), [128, 128, 128, 255]);
}
