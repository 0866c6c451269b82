//! What a face or a filled figure offers to aim by and to draw: its middle, its axis, its rim.

use glam::{DAffine3, DVec3};
use planish_kernel::{Surface, triangle};
use planish_mesh::{Edges, Welder};
use planish_model::{FaceMesh, Shape};

/// Normals whose sum is less than this share of the area have cancelled, as those of a closed face do.
const CANCELLED: f64 = 1e-6;

/// The middle of a face's area and its mean unit normal, where it is placed. A closed face gives any of its normals.
pub fn mean_plane(face: &FaceMesh, placement: DAffine3) -> Option<[DVec3; 2]> {
    let mut normal = DVec3::ZERO;
    let mut moment = DVec3::ZERO;
    let mut area = 0.0;
    for corners in (0..face.triangles.len()).map(|index| face.corners(index)) {
        let weighted = triangle::area_normal(corners);
        normal += weighted;
        moment += corners.iter().sum::<DVec3>() / 3.0 * weighted.length();
        area += weighted.length();
    }
    let normal = if normal.length() > CANCELLED * area { normal } else { face.normals.first()?.as_dvec3() };
    let normal = (placement.matrix3.inverse().transpose() * normal).try_normalize()?;
    Some([placement.transform_point3(moment / area), normal])
}

/// A point of the axis of a face that is stored as round, and the unit direction of that axis, where it is placed.
pub fn axis_of(shape: &Shape, face: usize, placement: DAffine3) -> Option<[DVec3; 2]> {
    use Surface::{Cone, Cylinder, Revolution, Sphere, Torus};
    let (Cylinder { frame, .. }
    | Cone { frame, .. }
    | Sphere { frame, .. }
    | Torus { frame, .. }
    | Revolution { frame, .. }) = &*shape.brep()?.faces.get(face)?.surface
    else {
        return None;
    };
    Some([placement.transform_point3(frame.origin), (placement.matrix3 * frame.z).try_normalize()?])
}

/// The sides that only one of some loose triangles has. Corners are one if they are equal.
pub fn rim(triangles: &[[DVec3; 3]]) -> Vec<[DVec3; 2]> {
    let mut welder = Welder::default();
    let edges = Edges::new(&Vec::from_iter(
        triangles.iter().map(|corners| corners.map(|point| welder.number(point))),
    ));
    let lone = edges.iter().filter(|sides| sides.len() == 1);
    lone.map(|sides| sides[0].ends().map(|end| welder.points()[end as usize])).collect()
}

#[cfg(test)]
mod tests {
    use glam::dvec3;

    use super::*;

    #[test]
    fn a_square_has_four_sides_whatever_the_sign_of_its_zeros() {
        let far = dvec3(1.0, 1.0, 0.0);
        let sides = rim(&[[DVec3::ZERO, DVec3::X, far], [-DVec3::ZERO, far, DVec3::Y]]);
        assert_eq!(Vec::from_iter(sides.iter().map(|[from, to]| from.distance(*to))), [1.0; 4]);
    }
}
