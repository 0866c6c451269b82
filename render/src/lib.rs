//! Draws placed meshes with wgpu: camera, passes, picking and off-screen images.
//!
//! A [`Scene`] says what stands where and a [`Camera`] where it is seen from; both work in `f64`
//! millimetres and need no GPU. A [`Renderer`] draws them into a texture, within the limits of WebGL 2.
//! The crate knows no window and no file format.
//!
//! ```
//! use std::sync::Arc;
//!
//! use glam::{DAffine3, DVec3, Vec3, dvec2, uvec2};
//! use planish_model::{FaceMesh, ShapeMesh};
//! use planish_render::{Camera, Element, Gpu, Instance, Renderer, Scene, StandardView, View};
//!
//! let face = FaceMesh {
//!     positions: vec![DVec3::ZERO, DVec3::X, DVec3::Y],
//!     normals: vec![Vec3::Z; 3],
//!     triangles: vec![[0, 1, 2]],
//!     ..FaceMesh::default()
//! };
//! let mesh = Arc::new(ShapeMesh { faces: vec![Arc::new(face)], ..ShapeMesh::default() });
//! let scene = Scene::new(vec![Instance::new(mesh, DAffine3::IDENTITY)]);
//!
//! let mut camera = Camera::new(uvec2(64, 64));
//! camera.look_from(StandardView::Top);
//! camera.fit(|direction| scene.reach(direction));
//! let hit = scene.pick(&camera, dvec2(20.0, 44.0)).expect("the triangle fills the lower left");
//! assert_eq!(hit.item.element, Element::Face(0));
//!
//! let mut renderer = Renderer::new(Gpu::without_display()?);
//! renderer.draw(&scene, &View::new(camera))?;
//! assert_eq!(renderer.read_image()?.rgba.len(), 64 * 64 * 4);
//! # Ok::<(), planish_render::Error>(())
//! ```

mod batches;
mod buffers;
mod camera;
mod caps;
mod frustum;
mod globals;
mod gpu;
mod palette;
mod pick;
mod pick_edges;
mod pipelines;
mod prepared;
mod renderer;
mod scene;
mod section;
mod shading;
mod targets;
mod texture_places;
mod textures;
mod view;

pub use camera::{Camera, Projection, Ray, StandardView, UpAxis};
pub use caps::CapFault;
pub use gpu::{Antialiasing, Error, Gpu};
pub use pick::Hit;
pub use planish_model::{Element, Item};
pub use renderer::{Renderer, Statistics};
pub use scene::{Instance, Scene, Visibility};
pub use section::Section;
pub use shading::{ColourScale, Shading};
pub use targets::Image;
pub use view::{Look, View};
