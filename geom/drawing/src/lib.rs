//! Flat drawings for cutting, at true scale: DXF, SVG and tiled PDF, and flat meshes as OBJ.

mod drawing;
mod dxf;
mod obj;
mod pdf;
mod polyline;
mod svg;

pub use drawing::{Drawing, Label, Layer};
pub use obj::{FlatMesh, write_flat_obj};
pub use pdf::Paper;
pub use polyline::{Polyline, PolylineVertex};
