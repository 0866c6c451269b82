//! Whether a format's numbers are fine enough for a mesh.

use planish_model::{Bounds, Model, ModelMesh};
use rustc_hash::FxHashMap;

use super::write::Numbers;
use crate::MeshFormat;

/// Text formats hold coordinates to the nanometre.
const TEXT_STEP_MM: f64 = 1e-6;

impl MeshFormat {
    /// A sentence that says so, if rounding to this format's numbers may move a point by more than the tolerance.
    pub fn rounding_loss(self, model: &Model, mesh: &ModelMesh, tolerance_mm: f64) -> Option<String> {
        let (step_mm, remedy) = match self.writer().numbers {
            Numbers::Text => (TEXT_STEP_MM, ""),
            Numbers::Single => {
                let mut boxes = FxHashMap::default();
                let mut all = Bounds::EMPTY;
                for placed in model.placed_bodies() {
                    let Some(mesh) = mesh.get(&placed.body.shape) else { continue };
                    let bounds = *boxes.entry(std::sync::Arc::as_ptr(mesh)).or_insert_with(|| mesh.bounds());
                    let is_local = self.writer().has_instances;
                    all = all.union(if is_local { bounds } else { bounds.transformed(&placed.placement) });
                }
                let reach = (all.centre().abs() + all.size() / 2.0).max_element() as f32;
                (f64::from(reach.next_up() - reach), " OBJ and 3MF hold more digits.")
            }
        };
        let shift_mm = step_mm / 2.0;
        (shift_mm > tolerance_mm).then(|| {
            let decimals = (1.0 - shift_mm.log10().floor()).max(0.0) as usize;
            format!("Coordinates are rounded by up to {shift_mm:.decimals$} mm, which is more than the tolerance.{remedy}")
        })
    }
}
