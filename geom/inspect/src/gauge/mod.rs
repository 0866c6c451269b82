//! Distances, angles and radii between pieces of placed shapes.

mod cell;
mod descent;
mod edge;
mod fit;
mod form;
mod nearest;
mod reading;
mod relation;
mod search;
mod target;
mod trim;

use std::f64::consts::PI;

use glam::DVec3;
use planish_model::{MeshingError, Progress};

pub use self::form::Form;
use self::nearest::least_distance;
pub use self::reading::{Dimension, Measurement, Quantity, Reading, Sketch};
pub use self::target::{Piece, Target};
use crate::{Measures, ShapeCache};

/// Measures one thing, two things against each other, or the angle and circle that three points make.
///
/// Any other choice of targets gives no readings.
pub fn measure(
    targets: &[Target],
    cache: &ShapeCache,
    progress: &Progress,
) -> Result<Measurement, MeshingError> {
    let mut measurement = Measurement::default();
    match targets {
        [only] => {
            let form = only.form(cache, progress)?;
            measurement.position = form.centre();
            measurement.readings = sizes(only, &form, cache, progress)?;
        }
        [first, second] => {
            let forms = [first.form(cache, progress)?, second.form(cache, progress)?];
            let anchors = [first.anchor(cache, progress)?, second.anchor(cache, progress)?];
            measurement.readings = relation::between(forms, anchors);
            if let Some(gap) = least_distance(first, second, cache, progress)? {
                measurement.approximate = !gap.exact;
                relation::add_gap(&mut measurement.readings, gap.points);
            }
        }
        [_, _, _] => {
            if let [a, b, c] = targets.iter().filter_map(Target::point).collect::<Vec<DVec3>>()[..] {
                measurement.readings.extend(relation::angle(b, [a - b, c - b], [a, c]));
                if let Some((centre, _, radius)) = fit::circle_through(a, b, c) {
                    measurement.position = Some(centre);
                    measurement.readings.extend(round(centre, b, radius, false));
                }
            }
        }
        _ => {}
    }
    Ok(measurement)
}

/// The radius and diameter of something round, drawn towards a point. Of half a turn or more, as of a
/// hole, the diameter comes first.
fn round(centre: DVec3, towards: DVec3, radius: f64, wide: bool) -> [Reading; 2] {
    let arm = (towards - centre).normalize_or_zero() * radius;
    let mut readings = [
        Reading::new(Quantity::Radius, radius, Sketch::Size([centre, centre + arm])),
        Reading::new(Quantity::Diameter, 2.0 * radius, Sketch::Size([centre - arm, centre + arm])),
    ];
    readings.rotate_left(usize::from(wide));
    readings
}

fn sizes(
    target: &Target,
    form: &Form,
    cache: &ShapeCache,
    progress: &Progress,
) -> Result<Vec<Reading>, MeshingError> {
    let anchor = target.anchor(cache, progress)?;
    let at_anchor = |quantity, value| Reading::new(quantity, value, Sketch::Mark(anchor));
    let mut readings = Vec::new();
    match *form {
        Form::Circle { centre, radius, sweep_rad, .. } => {
            readings.extend(round(centre, anchor, radius, sweep_rad > 0.999 * PI));
            readings.extend((sweep_rad < 1.999 * PI).then(|| at_anchor(Quantity::ArcAngle, sweep_rad)));
        }
        Form::Cylinder { point, axis, radius, sweep_rad } => {
            let centre = point + (anchor - point).project_onto_normalized(axis);
            readings.extend(round(centre, anchor, radius, sweep_rad > 0.999 * PI));
        }
        Form::Sphere { centre, radius } => readings.extend(round(centre, anchor, radius, false)),
        Form::Cone { half_angle_rad, .. } => {
            readings.push(at_anchor(Quantity::ConeAngle, 2.0 * half_angle_rad))
        }
        Form::Torus { major, minor, .. } => {
            readings.extend([at_anchor(Quantity::Radius, minor), at_anchor(Quantity::MajorRadius, major)]);
        }
        Form::Line { ends } => {
            let length = ends[0].distance(ends[1]);
            return Ok(vec![Reading::new(Quantity::Length, length, Sketch::Distance(ends))]);
        }
        Form::Point(_) | Form::Plane { .. } | Form::Free => {}
    }
    match target.piece {
        Piece::Edge(_) => {
            readings.extend(target.length_mm().map(|length| at_anchor(Quantity::Length, length)))
        }
        Piece::Face(_) => readings.push(at_anchor(Quantity::Area, target.area_mm2(cache, progress)?)),
        Piece::Body => {
            let whole = Measures::of([(&*cache.get(&target.shape, progress)?, target.placement)]);
            let sizes = [(Quantity::Volume, whole.volume_mm3), (Quantity::Area, whole.area_mm2)];
            readings
                .extend(sizes.into_iter().filter(|size| size.1 > 0.0).map(|size| at_anchor(size.0, size.1)));
        }
        Piece::Vertex(_) | Piece::Point(_) => {}
    }
    Ok(readings)
}
