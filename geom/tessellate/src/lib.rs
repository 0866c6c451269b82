//! From exact shapes to triangles.
