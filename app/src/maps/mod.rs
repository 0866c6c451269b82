//! Colour maps, for the window and for `planish render`.
//!
//! A map is a field on each body's mesh (`fields`), a scale that turns its values into colours, and a
//! legend. A new map needs a `Quantity` that makes its field, and an arm in [`MapOptions::present`].

mod fields;
mod legend;
mod stamp;

use std::f64::consts::{FRAC_PI_2, SQRT_2};
use std::sync::Arc;

use clap::ValueEnum;
use glam::DVec3;
use planish_inspect::CurvatureKind;
use planish_render::{ColourScale, Shading};

pub(crate) use fields::{Fields, Mapped, Quantity, Subject, Survey};
pub(crate) use legend::{Legend, MARGIN, Mark, Ramp, colour_at};
pub(crate) use stamp::stamp;

use crate::report::{figure, round_number};

/// The automatic range holds this share of the curved area. Apexes, slivers and tiny blends are the rest.
const IN_RANGE: f64 = 0.95;
/// An odd number, so that zero has a colour of its own and rounding cannot speckle a flat face.
const SMOOTH: usize = 255;
/// From a model that fills a few hundred pixels to a view 2000 times closer than the whole.
const LEVELS: i32 = 14;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Map {
    /// Gaussian curvature
    Gaussian,
    /// Mean curvature
    Mean,
    /// The largest principal curvature
    Largest,
    /// The smallest principal curvature
    Smallest,
    /// The least radius of curvature
    Radius,
    /// The draft angle for a direction of pull
    Draft,
    /// Reflected stripes
    Zebra,
    /// The tolerance to which each face is meshed
    Levels,
}

/// A unit of length.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Length {
    pub(crate) symbol: &'static str,
    pub(crate) millimetres: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct MapOptions {
    /// Without it, the map's usual one.
    pub(crate) ramp: Option<Ramp>,
    /// Rising, in the map's power of millimetres. Without it, the range is chosen from the values.
    pub(crate) range: Option<[f64; 2]>,
    pub(crate) pull: DVec3,
    /// The least draft that is enough.
    pub(crate) draft_degrees: f64,
    pub(crate) stripes: u32,
    pub(crate) upright_stripes: bool,
}

/// How a map is shown.
#[derive(Clone, Debug, Default)]
pub(crate) struct Presentation {
    pub(crate) shading: Shading,
    pub(crate) legend: Option<Legend>,
    /// The range of a map of curvature, as [`MapOptions::range`] would give it.
    pub(crate) range: Option<[f64; 2]>,
}

impl Presentation {
    /// Of a field whose values and `scale` are in a power of millimetres. The legend is in a unit that is `factor`
    /// times as large.
    pub(crate) fn of_field(title: &str, (unit, factor): (&str, f64), scale: ColourScale) -> Self {
        let in_unit = ColourScale { range: scale.range.map(|end| end / factor), ..scale.clone() };
        Self {
            shading: Shading::Field(scale),
            legend: Some(Legend::of(title, unit.into(), &in_unit)),
            range: None,
        }
    }
}

impl Length {
    pub(crate) const MILLIMETRE: Self = Self { symbol: "mm", millimetres: 1.0 };
}

impl Default for MapOptions {
    fn default() -> Self {
        Self {
            ramp: None,
            range: None,
            pull: DVec3::Z,
            draft_degrees: 1.0,
            stripes: 24,
            upright_stripes: false,
        }
    }
}

impl Map {
    pub(crate) fn title(self) -> &'static str {
        match self {
            Self::Gaussian => "Gaussian curvature",
            Self::Mean => "Mean curvature",
            Self::Largest => "Largest curvature",
            Self::Smallest => "Smallest curvature",
            Self::Radius => "Least radius",
            Self::Draft => "Draft angle",
            Self::Zebra => "Zebra stripes",
            Self::Levels => "Mesh tolerance",
        }
    }

    pub(crate) fn quantity(self) -> Quantity {
        match self {
            Self::Gaussian => Quantity::Curvature(CurvatureKind::Gaussian),
            Self::Mean => Quantity::Curvature(CurvatureKind::Mean),
            Self::Largest => Quantity::Curvature(CurvatureKind::Largest),
            Self::Smallest => Quantity::Curvature(CurvatureKind::Smallest),
            Self::Radius => Quantity::Curvature(CurvatureKind::Sharpest),
            Self::Draft | Self::Zebra => Quantity::Normals,
            Self::Levels => Quantity::Tolerance,
        }
    }

    pub(crate) fn is_curvature(self) -> bool {
        matches!(self.quantity(), Quantity::Curvature(_))
    }

    pub(crate) fn usual_ramp(self) -> Ramp {
        if self == Self::Radius { Ramp::Viridis } else { Ramp::BlueRed }
    }

    /// The unit of its values, and how large that is in the same power of millimetres.
    pub(crate) fn unit(self, length: Length) -> (String, f64) {
        let Length { symbol, millimetres } = length;
        match self {
            Self::Gaussian => (format!("1/{symbol}²"), millimetres.powi(-2)),
            Self::Mean | Self::Largest | Self::Smallest => (format!("1/{symbol}"), millimetres.recip()),
            Self::Radius | Self::Levels => (symbol.into(), millimetres),
            Self::Draft | Self::Zebra => ("°".into(), 1.0),
        }
    }
}

impl MapOptions {
    /// `size_mm` is the model's diagonal.
    pub(crate) fn present(&self, map: Map, survey: &Survey, size_mm: f64, length: Length) -> Presentation {
        let size_mm = if size_mm > 0.0 { size_mm } else { 1.0 };
        let mut shown = match map.quantity() {
            Quantity::Curvature(kind) => self.curvature(map, kind, survey, size_mm, length),
            Quantity::Tolerance => return levels(size_mm, length),
            Quantity::Normals if map == Map::Draft => self.draft(),
            Quantity::Normals => {
                let angle = if self.upright_stripes { FRAC_PI_2 } else { 0.0 };
                Presentation {
                    shading: Shading::Zebra { stripes: self.stripes, angle },
                    ..Presentation::default()
                }
            }
        };
        if let Some(legend) = shown.legend.as_mut().filter(|_| survey.estimated) {
            legend.notes.push("Estimated on meshes".into());
        }
        shown
    }

    fn curvature(
        &self,
        map: Map,
        kind: CurvatureKind,
        survey: &Survey,
        size_mm: f64,
        length: Length,
    ) -> Presentation {
        let ((unit, factor), is_radius) = (map.unit(length), map == Map::Radius);
        let size = |share: f64| survey.spread.quantile(share).unwrap_or(size_mm.powi(-fields::power(kind)));
        let in_unit = self.range.map(|range| range.map(|end| end / factor)).unwrap_or_else(|| {
            if is_radius {
                // The top end stays clear of the largest radius, since it is also the colour of what is flat.
                let [least, most] =
                    [size(IN_RANGE), size(1.0 - IN_RANGE)].map(|curvature| 1.0 / curvature / factor);
                [round_number(least, false), round_number((2.0 * most).min(1000.0 * least), true)]
            } else {
                let reach = round_number(size(IN_RANGE) / factor, true);
                [-reach, reach]
            }
        });
        let colours = self.ramp.unwrap_or(map.usual_ramp()).colours(SMOOTH);
        let scale = ColourScale { range: in_unit, logarithmic: is_radius, colours };
        let (legend, range) = (Legend::of(map.title(), unit, &scale), in_unit.map(|end| end * factor));
        // A radius is infinite on the flat, so its field holds the curvature.
        let of_field = if is_radius { range.map(f64::recip) } else { range };
        Presentation {
            shading: Shading::Field(ColourScale { range: of_field, ..scale }),
            legend: Some(legend),
            range: Some(range),
        }
    }

    fn draft(&self) -> Presentation {
        let colours: Arc<[[u8; 3]]> = [0.13, 0.41, 0.86]
            .map(|share| colorous::RED_YELLOW_BLUE.eval_continuous(share).into_array())
            .into();
        // A wall that has just the draft asked for passes, though its normals are rounded.
        let passes = (self.draft_degrees - 0.01).max(self.draft_degrees / 2.0);
        let scale = ColourScale {
            range: [-3.0 * passes, 3.0 * passes],
            logarithmic: false,
            colours: colours.clone(),
        };
        let limit = figure(self.draft_degrees, 3);
        let texts = [
            "Negative".into(),
            format!("−{limit}°"),
            "Too little".into(),
            format!("+{limit}°"),
            "Positive".into(),
        ];
        let legend = Legend {
            title: Map::Draft.title().into(),
            notes: vec![format!("Pull {}", direction_name(self.pull))],
            colours,
            ticks: (1..).map(|sixths| f64::from(sixths) / 6.0).zip(texts).collect(),
        };
        Presentation { shading: Shading::Draft { pull: self.pull, scale }, legend: Some(legend), range: None }
    }
}

/// A band for each level. The range depends on the model alone, so a level keeps its colour as the view moves.
fn levels(size_mm: f64, length: Length) -> Presentation {
    let coarsest = (size_mm / 512.0).log2().floor().exp2();
    let level = |band: i32| coarsest * f64::from(band + 1 - LEVELS).exp2();
    // Every other band is darker, so that neighbours differ at a glance.
    let ramp = Ramp::Plasma.colours(LEVELS as usize + 3);
    let bands = ramp[3..].iter().zip([0.78, 1.0].into_iter().cycle());
    let colours: Arc<[[u8; 3]]> =
        bands.map(|(colour, shade)| colour.map(|part| (f64::from(part) * shade) as u8)).collect();
    let scale = ColourScale {
        range: [level(0) / SQRT_2, coarsest * SQRT_2],
        logarithmic: true,
        colours: colours.clone(),
    };
    let tick = |band: i32| (scale.share(level(band)), figure(level(band) / length.millimetres, 2));
    let ticks = (1..LEVELS).step_by(2).map(tick).collect();
    let legend =
        Legend { title: Map::Levels.title().into(), notes: vec![length.symbol.into()], colours, ticks };
    Presentation { shading: Shading::Field(scale), legend: Some(legend), range: None }
}

/// Such as "+Z", or three figures.
pub(crate) fn direction_name(direction: DVec3) -> String {
    let unit = direction.normalize_or(DVec3::Z);
    let axis = unit.abs().max_position();
    if unit[axis].abs() > 1.0 - 1e-12 {
        return format!("{}{}", if unit[axis] > 0.0 { "+" } else { "−" }, ["X", "Y", "Z"][axis]);
    }
    unit.to_array().map(|part| figure((part * 100.0).round() / 100.0, 2)).join(", ")
}
