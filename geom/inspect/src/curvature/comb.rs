//! Curvature combs: how an edge bends, at even steps along it.

use glam::{DAffine3, DVec3};
use planish_kernel::search::locate;
use planish_kernel::segment::running_lengths;
use planish_model::Brep;

/// The edge's length is summed over this many chords for each tooth.
const CHORDS_PER_TOOTH: usize = 8;

/// The bending of an edge at one point, in the model's coordinates.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tooth {
    /// The point.
    pub point: DVec3,
    /// It points to the centre of the bend, and is one over the radius in millimetres long.
    pub curvature: DVec3,
}

/// The teeth at both ends of a placed edge and between them, `steps` equal lengths apart.
pub fn curvature_comb(brep: &Brep, edge: usize, placement: &DAffine3, steps: usize) -> Vec<Tooth> {
    let Some(edge) = brep.edges.get(edge) else { return Vec::new() };
    let (span, steps) = (brep.edge_span(edge), steps.max(1));
    let chords = steps * CHORDS_PER_TOOTH;
    let at = |chord: f64| edge.curve.curvature(span.at(chord / chords as f64), &placement.matrix3);
    let lengths = running_lengths(&Vec::from_iter((0..=chords).map(|chord| at(chord as f64)[0])));
    let tooth = |step: usize| {
        let (chord, share) = locate(&lengths, lengths[chords] * step as f64 / steps as f64);
        // An end is taken from just inside, where a joint of the whole curve cannot decide it.
        let [point, curvature] = at((chord as f64 + share).clamp(1e-9, chords as f64 - 1e-9));
        Tooth { point: point + placement.translation, curvature }
    };
    (0..=steps).map(tooth).collect()
}
