//! The renderer against answers known from geometry. `WGPU_BACKEND=gl` runs the same tests on OpenGL.

mod camera;
mod device;
mod drawing;
mod looking;
mod maps;
mod materials;
mod picking;
mod sections;
mod shapes;
