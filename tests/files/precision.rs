//! Triangles that are too thin for the single precision of STL.

use std::collections::HashMap;
use std::sync::Arc;

use glam::{DAffine3, DVec3, Vec3, dvec3};
use planish_exchange::{MeshFormat, write_mesh};
use planish_model::{
    Body, Brep, FaceMesh, FacetedShape, Model, Node, Occurrence, Progress, Shape, ShapeMesh,
};
use planish_tessellate::{Options, tessellate};

/// A tetrahedron, placed 100 mm from the origin, whose base has one more point.
fn written(extra: DVec3) -> Vec<[Vec3; 3]> {
    let positions = vec![DVec3::ZERO, DVec3::X, DVec3::Y, DVec3::Z, extra];
    let triangles = vec![[1, 0, 4], [2, 1, 4], [0, 2, 4], [0, 1, 3], [1, 2, 3], [2, 0, 3]];
    let face = FaceMesh { positions, triangles, ..FaceMesh::default() };
    let mesh = Arc::new(ShapeMesh { faces: vec![face.into()], ..ShapeMesh::default() });
    let body = Body::new("", Shape::Faceted(FacetedShape { mesh, ..FacetedShape::default() }));
    let part = Node { bodies: vec![body], ..Node::default() };
    let roots = vec![Occurrence::at(part, DAffine3::from_translation(DVec3::splat(100.0)))];
    let (model, progress) = (Model { roots, ..Model::default() }, Progress::default());
    let meshes = tessellate(&model, &Options::new(0.1, 0.5), &progress).unwrap();

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out.stl");
    let count = write_mesh(&path, MeshFormat::Stl, &model, &meshes, &progress).unwrap();
    let bytes = std::fs::read(path).unwrap();
    let word = |at: usize| u32::from_le_bytes(bytes[at..at + 4].try_into().unwrap());
    assert_eq!(bytes.len(), 84 + 50 * word(80) as usize);
    assert_eq!(count, u64::from(word(80)));
    let corner = |at: usize| Vec3::from([0, 4, 8].map(|axis| f32::from_bits(word(at + axis))));
    (84..bytes.len()).step_by(50).map(|record| [12, 24, 36].map(|offset| corner(record + offset))).collect()
}

#[test]
fn triangles_that_lose_their_area_are_left_out_and_the_body_stays_closed() {
    // The point is well inside, all but on a corner, or all but on a side.
    for (extra, count) in
        [(dvec3(0.25, 0.25, 0.0), 6), (dvec3(1e-7, 1e-7, 0.0), 4), (dvec3(0.5, 1e-7, 0.0), 6)]
    {
        let (triangles, mut sides, mut volume) = (written(extra), HashMap::new(), 0.0);
        assert_eq!(triangles.len(), count);
        for [a, b, c] in triangles.into_iter().map(|corners| corners.map(|corner| corner - 100.0)) {
            assert!((b - a).cross(c - a).length() > 0.1, "{a} {b} {c}");
            volume += a.dot(b.cross(c)) / 6.0;
            for side in [[a, b], [b, c], [c, a]] {
                *sides.entry(side.map(|end| end.to_array().map(f32::to_bits))).or_insert(0) += 1;
            }
        }
        assert!(sides.iter().all(|([from, to], &uses)| uses == 1 && sides.contains_key(&[*to, *from])));
        assert!((volume - 1.0 / 6.0).abs() < 1e-6);
    }
}

#[test]
fn a_model_too_far_out_for_single_precision_is_told_so() {
    let part = Node { bodies: vec![Body::new("", Shape::Brep(Brep::block(DVec3::ONE)))], ..Node::default() };
    let roots = vec![Occurrence::at(part, DAffine3::from_translation(DVec3::X * -5e6))];
    let model = Model { roots, ..Model::default() };
    let meshes = tessellate(&model, &Options::new(0.1, 0.5), &Progress::default()).unwrap();
    // From 2²² to 2²³, single precision has steps of a half.
    assert!(MeshFormat::Stl.rounding_loss(&model, &meshes, 0.1).is_some_and(|loss| loss.contains("0.25 mm")));
    assert_eq!(MeshFormat::Stl.rounding_loss(&model, &meshes, 0.3), None);
    assert_eq!(MeshFormat::Obj.rounding_loss(&model, &meshes, 0.1), None);
}
