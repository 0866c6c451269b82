//! A pattern with its options applied: the colours of its vertices, its lines and its histogram.

use std::sync::Arc;

use glam::DVec2;
use planish_exchange::{Label, Layer, Polyline};
use planish_flatten::{DrawingOptions, Locator, Measure, Paper, Pattern, Stretch};
use planish_render::ColourScale;

use crate::maps::{Presentation, Ramp, colour_at};
use crate::report::round_number;
use crate::window::document::Shown;

pub(crate) const PAPERS: [(Paper, &str); 4] =
    [(Paper::A4, "A4"), (Paper::A3, "A3"), (Paper::A0, "A0"), (Paper::Letter, "Letter")];
const BINS: usize = 32;
/// The least top of a scale, in per cent or degrees. Below it a map would colour rounding errors.
const LEAST_RANGE: f64 = 0.1;

/// A sharp peak on this share of the area, as at the end of a seam, is left off the scale, which it would swamp.
const PEAK_AREA: f64 = 0.03;

/// What colours a pattern.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Colouring {
    Plain,
    Strain(Measure),
    /// An index into the maps that came with the pattern.
    Own(usize),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct PatternOptions {
    pub(crate) colouring: Colouring,
    /// The strain that the material will take up.
    pub(crate) limit: f64,
    pub(crate) drawing: DrawingOptions,
}

/// One point, in the model and in the pattern.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Cursor {
    pub(crate) piece: usize,
    pub(crate) triangle: usize,
    pub(crate) flat: DVec2,
}

impl Default for PatternOptions {
    fn default() -> Self {
        Self {
            colouring: Colouring::Strain(Measure::Strain),
            limit: 0.02,
            drawing: DrawingOptions::default(),
        }
    }
}

pub(crate) struct Picture {
    pub(crate) shown: Arc<Shown>,
    pub(crate) options: PatternOptions,
    /// The pattern, with room for its allowance or tabs.
    pub(crate) spaced: Pattern,
    pub(crate) locator: Locator,
    /// By piece and triangle.
    pub(crate) stretches: Vec<Vec<Stretch>>,
    /// By piece and vertex, in the scale's unit. Empty if there is no map.
    pub(crate) values: Vec<Vec<f32>>,
    pub(crate) map: Option<MapKey>,
    /// A closed line ends with its first point.
    pub(crate) lines: Vec<(Layer, Vec<DVec2>)>,
    /// How many vertices the lines to cut along have.
    pub(crate) cut_points: usize,
    pub(crate) labels: Vec<Label>,
    pub(crate) bounds: [DVec2; 2],
    /// The share of the area that is strained beyond the limit.
    pub(crate) over_limit: f64,
}

/// What a map's colours mean.
pub(crate) struct MapKey {
    pub(crate) title: &'static str,
    pub(crate) unit: &'static str,
    pub(crate) scale: ColourScale,
    /// The share of the area in each equal part of the scale's range.
    pub(crate) histogram: Vec<f64>,
}

impl MapKey {
    pub(crate) fn colour(&self, value: f64) -> [u8; 3] {
        colour_at(&self.scale, value)
    }
}

impl Picture {
    pub(crate) fn new(shown: Arc<Shown>, options: PatternOptions) -> Self {
        let spaced = shown.pattern.spaced_for(&options.drawing).into_owned();
        let drawing = shown.pattern.drawing(&options.drawing);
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
                let values = spaced.pieces.iter().map(|piece| scaled(piece.measure_at_vertices(measure)));
                Some((title, unit, values.collect()))
            }
        };
        let map = named
            .as_ref()
            .map(|(title, unit, values)| key(title, unit, values, options.colouring, &spaced, &stretches));
        let is_over = |stretch: &&Stretch| stretch.measure(Measure::Strain).abs() > options.limit;
        let over = stretches.iter().flatten().filter(is_over);
        let bounds = drawing.bounds();
        let line = |(layer, line): &(Layer, Polyline)| {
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

    /// One of the worst places, in the pattern as it is spaced.
    pub(crate) fn worst_place(&self, place: Option<usize>) -> Option<Cursor> {
        let place = self.shown.strain.worst.get(place?)?;
        let found =
            self.locator.to_flat(&self.spaced, place.space, 1e-3 * self.shown.strain.true_area.sqrt());
        found.map(|(piece, triangle, flat)| Cursor { piece, triangle, flat })
    }

    /// How the 3D view shows it.
    pub(crate) fn presentation(&self) -> Presentation {
        let of_key = |key: &MapKey| Presentation::of_field(key.title, (key.unit, 1.0), key.scale.clone());
        self.map.as_ref().map_or_else(Presentation::default, of_key)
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
    let peak = sizes.first().map_or(0.0, |peak| peak.0);
    let largest = typical.map_or(0.0, |typical| if peak > 2.0 * typical.0 { typical.0 } else { peak });
    let top = round_number(largest.max(least), true);
    let scale = if is_signed { Ramp::BlueRed.scale([-top, top]) } else { Ramp::Viridis.scale([0.0, top]) };
    // An odd number of bins, so that no strain is the middle of one.
    let mut histogram = vec![0.0; BINS + 1];
    for (value, share) in corners() {
        histogram[((scale.share(value) * (BINS + 1) as f64) as usize).min(BINS)] += share / area;
    }
    MapKey { title, unit, scale, histogram }
}
