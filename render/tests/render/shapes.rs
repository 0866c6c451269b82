//! Meshes whose exact shapes are known.

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use glam::{DAffine3, DVec3, dvec3, uvec2};
use planish_model::{Colour, EdgeMesh, FaceMesh, ShapeMesh, Style};
use planish_render::{Camera, Instance, Projection, Scene, StandardView};

pub(crate) const PROJECTIONS: [Projection; 2] = [Projection::Perspective, Projection::Orthographic];
pub(crate) const RED: Colour = Colour::opaque(1.0, 0.0, 0.0);
pub(crate) const GREEN: Colour = Colour::opaque(0.0, 1.0, 0.0);
pub(crate) const BLUE: Colour = Colour::opaque(0.0, 0.0, 1.0);

/// A sphere about the origin, within 0.04% of its radius.
pub(crate) fn sphere(radius: f64) -> Arc<ShapeMesh> {
    let (around, down) = (160, 80);
    let mut face = FaceMesh::default();
    for j in 0..=down {
        for i in 0..=around {
            let (u, v) = (TAU * f64::from(i) / f64::from(around), PI * f64::from(j) / f64::from(down));
            let normal = dvec3(v.sin() * u.cos(), v.sin() * u.sin(), v.cos());
            face.positions.push(normal * radius);
            face.normals.push(normal.as_vec3());
            if i < around && j < down {
                let (a, b) = (j * (around + 1) + i, (j + 1) * (around + 1) + i);
                face.triangles.extend([[a, b, b + 1], [a, b + 1, a + 1]]);
            }
        }
    }
    Arc::new(ShapeMesh { faces: vec![Arc::new(face)], ..ShapeMesh::default() })
}

/// A cube. Its faces look along +X, −X, +Y, −Y, +Z and −Z.
pub(crate) fn cube(centre: DVec3, side: f64) -> Arc<ShapeMesh> {
    let mut mesh = ShapeMesh::default();
    for axis in 0..3 {
        for sign in [1.0, -1.0] {
            let [normal, u, v] = [0, 1, 2].map(|k| DVec3::AXES[(axis + k) % 3]);
            let (normal, u) = (normal * sign, u * sign);
            let positions =
                [-u - v, u - v, u + v, v - u].map(|p| centre + (normal + p) * side / 2.0).to_vec();
            for pair in [[0, 1], [2, 3]] {
                mesh.edges
                    .push(EdgeMesh { points: pair.map(|k| positions[k]).to_vec(), ..EdgeMesh::default() });
            }
            let (normals, triangles) = (vec![normal.as_vec3(); 4], vec![[0, 1, 2], [0, 2, 3]]);
            mesh.faces.push(Arc::new(FaceMesh { positions, normals, triangles, ..FaceMesh::default() }));
        }
    }
    Arc::new(mesh)
}

pub(crate) fn wire(points: &[DVec3]) -> Arc<ShapeMesh> {
    let edges = vec![EdgeMesh { points: points.to_vec(), wire: true, ..EdgeMesh::default() }];
    Arc::new(ShapeMesh { edges, ..ShapeMesh::default() })
}

pub(crate) fn at(mesh: &Arc<ShapeMesh>, place: DVec3) -> Instance {
    Instance::new(mesh.clone(), DAffine3::from_translation(place))
}

pub(crate) fn painted(mut instance: Instance, colour: Colour) -> Instance {
    instance.style = Arc::new(Style::of(colour));
    instance
}

pub(crate) fn fitted(scene: &Scene, view: StandardView, projection: Projection) -> Camera {
    let mut camera = Camera::new(uvec2(240, 200));
    camera.projection = projection;
    camera.look_from(view);
    camera.fit(|direction| scene.reach(direction));
    camera
}
