//! A pattern with its options applied: the colours of its vertices, its lines and its histogram.

use std::sync::Arc;

use glam::DVec2;
use planish_exchange::{Label, Layer};
use planish_flatten::{Locator, Measure, Pattern, Stretch};
use planish_render::{ColourScale, Shading};

use super::{Colouring, PatternOptions, Shown};
use crate::maps::{Legend, Presentation, Ramp};
use crate::report::round_number;

const BINS: usize = 32;
/// The least top of a scale, in per cent or degrees. Below it a map would colour rounding errors.
const LEAST_RANGE: f64 = 0.1;

/// A sharp peak on this share of the area, as at the end of a seam, is left off the scale, which it would swamp.
const PEAK_AREA: f64 = 0.03;

pub(in crate::window) struct Picture {
    pub(in crate::window) shown: Arc<Shown>,
    pub(in crate::window) options: PatternOptions,
    /// The pattern, with room for its allowance or tabs.
    pub(in crate::window) spaced: Pattern,
    pub(in crate::window) locator: Locator,
    /// By piece and triangle.
    pub(in crate::window) stretches: Vec<Vec<Stretch>>,
    /// By piece and vertex, in the scale's unit. Empty if there is no map.
    pub(in crate::window) values: Vec<Vec<f32>>,
    pub(in crate::window) map: Option<MapKey>,
    /// A closed line ends with its first point.
    pub(in crate::window) lines: Vec<(Layer, Vec<DVec2>)>,
    /// How many vertices the lines to cut along have.
    pub(in crate::window) cut_points: usize,
    pub(in crate::window) labels: Vec<Label>,
    pub(in crate::window) bounds: [DVec2; 2],
    /// The share of the area that is strained beyond the limit.
    pub(in crate::window) over_limit: f64,
}

/// What a map's colours mean.
pub(in crate::window) struct MapKey {
    pub(in crate::window) title: &'static str,
    pub(in crate::window) unit: &'static str,
    pub(in crate::window) scale: ColourScale,
    /// The share of the area in each equal part of the scale's range.
    pub(in crate::window) histogram: Vec<f64>,
}

impl MapKey {
    pub(in crate::window) fn colour(&self, value: f64) -> [u8; 3] {
        let colours = &self.scale.colours;
        colours[((self.scale.share(value) * colours.len() as f64) as usize).min(colours.len() - 1)]
    }
}

impl Picture {
    pub(super) fn new(shown: Arc<Shown>, options: PatternOptions) -> Self {
        let (spaced, drawing) = (
            shown.pattern.spaced_for(&options.drawing).into_owned(),
            shown.pattern.drawing(&options.drawing),
        );
        let stretches: Vec<Vec<Stretch>> = spaced.pieces.iter().map(|piece| piece.stretches()).collect();
        let named = match options.colouring {
            Colouring::Plain => None,
            Colouring::Own(index) => {
                shown.maps.get(index).map(|map| (map.name, map.unit, map.values.clone()))
            }
            Colouring::Strain(measure) => {
                let (title, unit, factor) = match measure {
                    Measure::Stretch => ("Stretch", "%", 100.0),
                    Measure::Shrink => ("Shrink", "%", 100.0),
                    Measure::Area => ("Change of area", "%", 100.0),
                    Measure::Angle => ("Change of angle", "°", 1f64.to_degrees()),
                    _ => ("Strain", "%", 100.0),
                };
                let scaled =
                    |values: Vec<f64>| values.into_iter().map(|value| (value * factor) as f32).collect();
                Some((
                    title,
                    unit,
                    spaced.pieces.iter().map(|piece| scaled(piece.measure_at_vertices(measure))).collect(),
                ))
            }
        };
        let map = named
            .as_ref()
            .map(|(title, unit, values)| key(title, unit, values, options.colouring, &spaced, &stretches));
        let over = stretches
            .iter()
            .flatten()
            .filter(|stretch| stretch.measure(Measure::Strain).abs() > options.limit);
        let bounds = drawing.bounds();
        let line = |(layer, line): &(Layer, planish_exchange::Polyline)| {
            let mut points = line.points(2e-5 * bounds[0].distance(bounds[1]));
            points.extend(points.first().copied().filter(|_| line.closed));
            (*layer, points)
        };
        Self {
            over_limit: over.map(|stretch| stretch.area).sum::<f64>() / shown.strain.true_area,
            lines: drawing.polylines.iter().map(line).collect(),
            cut_points: drawing.on(Layer::Cut).map(|line| line.vertices.len()).sum(),
            labels: drawing.labels,
            locator: Locator::new(&spaced),
            values: named.map(|named| named.2).unwrap_or_default(),
            shown,
            options,
            spaced,
            stretches,
            map,
            bounds,
        }
    }

    /// How the 3D view shows it.
    pub(in crate::window) fn presentation(&self) -> Presentation {
        self.map.as_ref().map_or_else(Presentation::default, |key| Presentation {
            shading: Shading::Field(key.scale.clone()),
            legend: Some(Legend::of(key.title, key.unit.into(), &key.scale)),
            range: None,
        })
    }
}

fn key(
    title: &'static str,
    unit: &'static str,
    values: &[Vec<f32>],
    colouring: Colouring,
    pattern: &Pattern,
    stretches: &[Vec<Stretch>],
) -> MapKey {
    let (is_signed, least) = match colouring {
        Colouring::Strain(measure) => (matches!(measure, Measure::Strain | Measure::Area), LEAST_RANGE),
        _ => (values.iter().flatten().any(|&value| value < 0.0), 1e-6),
    };
    // Each corner of each triangle stands for a third of its area.
    let corners = || {
        pattern.pieces.iter().zip(values).zip(stretches).flat_map(|((piece, values), stretches)| {
            piece.triangles.iter().zip(stretches).flat_map(|(triangle, stretch)| {
                triangle.map(|vertex| (f64::from(values[vertex as usize]), stretch.area / 3.0))
            })
        })
    };
    let (mut sizes, mut passed): (Vec<_>, _) =
        (corners().map(|(value, area)| (value.abs(), area)).collect(), 0.0);
    sizes.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
    let area: f64 = sizes.iter().map(|size| size.1).sum();
    let typical = sizes.iter().find(|size| {
        passed += size.1;
        passed > PEAK_AREA * area
    });
    let largest = sizes
        .first()
        .zip(typical)
        .map_or(0.0, |(peak, typical)| if peak.0 > 2.0 * typical.0 { typical.0 } else { peak.0 });
    let top = round_number(largest.max(least), true);
    let (low, ramp) = if is_signed { (-top, Ramp::BlueRed) } else { (0.0, Ramp::Viridis) };
    let scale = ColourScale { range: [low, top], logarithmic: false, colours: ramp.colours(255) };
    // An odd number of bins, so that no strain is the middle of one.
    let mut histogram = vec![0.0; BINS + 1];
    for (value, own) in corners() {
        histogram[((scale.share(value) * (BINS + 1) as f64) as usize).min(BINS)] += own / area;
    }
    MapKey { title, unit, scale, histogram }
}
