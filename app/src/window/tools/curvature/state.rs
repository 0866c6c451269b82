//! What is wanted of the maps and the combs.

use super::combs::Combs;
use super::probe::Prober;
use crate::maps::{Map, MapOptions};

pub(super) struct Curvatures {
    /// Changed through [`Self::show`].
    pub(super) map: Option<Map>,
    pub(super) maps: MapOptions,
    /// The map that the key for curvature turns on.
    pub(super) last_curvature: Map,
    pub(super) shows_triangles: bool,
    pub(super) shows_probe: bool,
    pub(super) shows_combs: bool,
    /// A factor on the length of their teeth.
    pub(super) comb_scale: f64,
    pub(super) combs: Combs,
    pub(super) prober: Prober,
}

impl Default for Curvatures {
    fn default() -> Self {
        Self {
            map: None,
            maps: MapOptions::default(),
            last_curvature: Map::Mean,
            shows_triangles: false,
            shows_probe: true,
            shows_combs: false,
            comb_scale: 1.0,
            combs: Combs::default(),
            prober: Prober::default(),
        }
    }
}

impl Curvatures {
    /// Changes the map. A range that was set by hand would mean nothing on another.
    pub(super) fn show(&mut self, map: Option<Map>) {
        if std::mem::replace(&mut self.map, map) != map {
            self.maps.range = None;
        }
        self.last_curvature = map.filter(|map| map.is_curvature()).unwrap_or(self.last_curvature);
    }
}
