//! Integrating each shape once, however often and by whomever it is measured.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use planish_model::{MeshingError, Progress, Shape};

use crate::ShapeMeasures;

/// The measures of the shapes that have been asked for. It keeps those shapes alive.
#[derive(Debug, Default)]
pub struct ShapeCache(Mutex<HashMap<usize, Arc<ShapeMeasures>>>);

impl ShapeCache {
    /// The shape's measures, worked out now if they are not known.
    pub fn get(&self, shape: &Arc<Shape>, progress: &Progress) -> Result<Arc<ShapeMeasures>, MeshingError> {
        let address = Arc::as_ptr(shape).addr();
        if let Some(known) = self.0.lock().ok().and_then(|known| known.get(&address).cloned()) {
            return Ok(known);
        }
        // The lock is not held during the work, which runs on rayon and may come back here.
        let measures = Arc::new(ShapeMeasures::new(shape, progress)?);
        if let Ok(mut known) = self.0.lock() {
            known.insert(address, measures.clone());
        }
        Ok(measures)
    }
}
