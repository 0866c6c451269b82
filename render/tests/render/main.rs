//! The renderer against answers known from geometry. `WGPU_BACKEND=gl` runs the same tests on OpenGL.

mod camera;
mod drawing;
mod picking;
mod shapes;
