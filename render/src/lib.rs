//! Drawing meshes with wgpu.
