//! The options of `planish render` that colour the model by a map or cut it open.

use std::ops::RangeInclusive;
use std::sync::Arc;

use clap::ValueEnum;
use glam::DVec3;
use planish_model::{Bounds, Cancelled, Progress, Shape};
use planish_render::{Camera, Scene, Section, Visibility};
use serde::Serialize;

use crate::maps::{Fields, Length, Map, MapOptions, Presentation, Ramp, Subject};

#[derive(clap::Args)]
pub(super) struct Looks {
    /// Colour the faces by their shape, and draw a legend
    #[arg(long, value_name = "M", ignore_case = true)]
    pub(super) map: Option<Map>,
    /// The ends of a curvature map's scale, in its unit [default: chosen from the values]
    #[arg(long, value_name = "LOW,HIGH", value_parser = range, allow_hyphen_values = true)]
    range: Option<[f64; 2]>,
    /// The colours of a curvature map
    #[arg(long, value_name = "NAME", ignore_case = true)]
    colours: Option<Ramp>,
    /// The draft map's direction of pull, such as z, -y or 0,1,1 [default: z]
    #[arg(long, value_name = "DIRECTION", value_parser = direction, allow_hyphen_values = true)]
    pull: Option<DVec3>,
    /// The least angle that the draft map counts as enough [default: 1]
    #[arg(long, value_name = "DEG", value_parser = draft, allow_negative_numbers = true)]
    draft: Option<f64>,
    /// Cut the model open, as in y, -x or z=12.5. Up to four times
    #[arg(long, value_name = "PLANE", value_parser = plane, allow_hyphen_values = true)]
    section: Vec<Plane>,
    /// Draw the sides of the triangles
    #[arg(long)]
    pub(super) wireframe: bool,
}

#[derive(Clone, Copy)]
struct Plane {
    axis: usize,
    /// The side that is removed; without it, the one towards the eye.
    sign: Option<f64>,
    /// Without it, the middle of the model.
    at_mm: Option<f64>,
}

#[derive(Serialize)]
pub(super) struct MapSummary {
    name: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    unit: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    range: Option<[f64; 2]>,
    estimated: bool,
}

fn numbers<const N: usize>(text: &str) -> Option<[f64; N]> {
    let parsed =
        text.split(',').map(|part| part.trim().parse().ok().filter(|number: &f64| number.abs() < 1e30));
    parsed.collect::<Option<Vec<f64>>>()?.try_into().ok()
}

fn range(text: &str) -> Result<[f64; 2], &'static str> {
    numbers(text).filter(|[low, high]| low < high).ok_or("it must be two rising numbers, such as -0.1,0.1")
}

fn draft(text: &str) -> Result<f64, &'static str> {
    within(text, 0.02..=89.0).ok_or("it must be an angle from 0.02 to 89")
}

pub(super) fn within(text: &str, range: RangeInclusive<f64>) -> Option<f64> {
    text.parse().ok().filter(|number| range.contains(number))
}

/// An axis, and its sign if it has one.
fn axis(text: &str) -> Option<(usize, Option<f64>)> {
    let sign =
        [('+', 1.0), ('-', -1.0)].into_iter().find(|(mark, _)| text.starts_with(*mark)).map(|(_, sign)| sign);
    let name = &text[usize::from(sign.is_some())..];
    Some((["x", "y", "z"].iter().position(|axis| name.eq_ignore_ascii_case(axis))?, sign))
}

fn direction(text: &str) -> Result<DVec3, &'static str> {
    let named = axis(text).map(|(axis, sign)| DVec3::AXES[axis] * sign.unwrap_or(1.0));
    (named.or_else(|| DVec3::from(numbers(text)?).try_normalize()))
        .ok_or("it must be an axis, such as z or -y, or three numbers that are not all zero")
}

fn plane(text: &str) -> Result<Plane, &'static str> {
    let parse = || {
        let (name, at_mm) = match text.split_once('=') {
            Some((name, place)) => (name, Some(numbers::<1>(place)?[0])),
            None => (text, None),
        };
        axis(name).map(|(axis, sign)| Plane { axis, sign, at_mm })
    };
    parse().ok_or("it must be an axis, with a sign or a place if you like, such as y, -x or z=12.5")
}

impl Looks {
    /// Refuses options that would be passed over.
    pub(super) fn check(&self) -> Result<(), &'static str> {
        if (self.range.is_some() || self.colours.is_some()) && !self.map.is_some_and(Map::is_curvature) {
            Err("--range and --colours need --map gaussian, mean, largest, smallest or radius")
        } else if self.map == Some(Map::Radius) && self.range.is_some_and(|[low, _]| low <= 0.0) {
            Err("--range must be above zero for --map radius, whose scale is logarithmic")
        } else if (self.pull.is_some() || self.draft.is_some()) && self.map != Some(Map::Draft) {
            Err("--pull and --draft need --map draft")
        } else if self.section.len() > Section::MOST {
            Err("--section can be given four times at most")
        } else {
            Ok(())
        }
    }

    /// Cuts the scene, which the camera is already turned to.
    pub(super) fn cut(&self, scene: &mut Scene, camera: &Camera) {
        if self.section.is_empty() {
            return;
        }
        let reach = |sign: f64| DVec3::from(DVec3::AXES.map(|axis| sign * scene.reach(axis * sign)));
        let bounds = Bounds { min: reach(-1.0), max: reach(1.0) };
        let section = |&Plane { axis, sign, at_mm }: &Plane| Section {
            point: DVec3::AXES[axis] * at_mm.unwrap_or(bounds.centre()[axis]),
            normal: DVec3::AXES[axis]
                * sign.unwrap_or(if camera.axes().z_axis[axis] < -1e-9 { -1.0 } else { 1.0 }),
        };
        scene.set_sections(&self.section.iter().map(section).collect::<Vec<_>>());
    }

    /// Gives the scene its fields. `shapes` are those of its instances.
    pub(super) fn map<'a>(
        &self,
        scene: &mut Scene,
        shapes: impl Iterator<Item = &'a Arc<Shape>>,
        progress: &Progress,
    ) -> Result<(Presentation, Option<MapSummary>), Cancelled> {
        let Some(map) = self.map else { return Ok((Presentation::default(), None)) };
        let mapped = Fields::default().map(map.quantity(), &Subject::all(scene, shapes), progress)?;
        mapped.apply(scene);
        let shown = (0..scene.len()).filter(|&instance| scene.visibility(instance) != Visibility::Hidden);
        let bounds = shown.fold(Bounds::EMPTY, |sum, instance| sum.union(scene.bounds(instance)));
        let usual = MapOptions::default();
        let options = MapOptions {
            ramp: self.colours,
            range: self.range,
            pull: self.pull.unwrap_or(usual.pull),
            draft_degrees: self.draft.unwrap_or(usual.draft_degrees),
            ..usual
        };
        let shown = options.present(map, &mapped.survey, bounds.diagonal(), Length::MILLIMETRE);
        let summary = MapSummary {
            name: map.to_possible_value().map(|value| value.get_name().into()).unwrap_or_default(),
            unit: shown.range.map(|_| map.unit(Length::MILLIMETRE).0),
            range: shown.range,
            estimated: mapped.survey.estimated,
        };
        Ok((shown, Some(summary)))
    }
}
