//! Cut sheets as exact faces.

use glam::{DVec2, DVec3, dvec2};
use planish_kernel::polygon::sides;
use planish_kernel::search::greatest_by;
use planish_kernel::{
    Curve, Knots, NurbsCurve, NurbsError, Projector, Surface, point_text, polygon, triangle,
};
use planish_model::{BrepBuilder, Coedge};

use crate::cut::Cut;
use crate::numeric::mix;
use crate::sheet::{Panel, Sheet};

/// An outline that turns by more than this in the plane has a corner there, and its edge ends.
const CORNER_RAD: f64 = 0.35;

/// One side of an outline, between two exact places.
#[derive(Clone, Copy)]
struct Side {
    places: [DVec2; 2],
    points: [DVec3; 2],
    heading: DVec2,
    is_ruling: bool,
}

impl Side {
    fn is_level(&self) -> bool {
        (self.places[0].y - self.places[1].y).abs() < 1e-6
    }
}

/// Adds a flat face for each triangle.
pub(crate) fn add_triangles(builder: &mut BrepBuilder, cut: &Cut) {
    for corners in cut.triangles.iter().map(|triangle| triangle.map(|k| cut.space[k as usize])) {
        if let Some(normal) = triangle::area_normal(corners).try_normalize() {
            let outline = builder.polygon(&corners);
            builder.flat_face(corners[0], normal, vec![outline]);
        }
    }
}

/// Adds a face for each connected part of each panel. Returns where and why an edge could not be made a spline, and
/// is straight lines that may leave its face.
#[must_use]
pub(crate) fn add_faces(
    builder: &mut BrepBuilder,
    sheet: &dyn Sheet,
    panels: &[Panel],
    cut: &Cut,
) -> Vec<String> {
    let mut failures = Vec::new();
    let mut start = 0;
    for panel in panels {
        for part in cut.columns(std::mem::replace(&mut start, panel.end)..panel.end).components() {
            let mut borders = part.piece().borders();
            let area =
                |border: &Vec<u32>| polygon::area(border.iter().map(|&vertex| part.flat[vertex as usize]));
            borders.sort_by(|a, b| area(b).total_cmp(&area(a)));
            let bound = |border: &Vec<u32>| {
                let edges = |run: &Vec<Side>| edges(builder, sheet, &panel.surface, run, &mut failures);
                runs(sheet, &part, border).iter().flat_map(edges).collect()
            };
            let loops = borders.iter().map(bound).collect();
            builder.face(panel.surface.clone(), looks_as_surface(&panel.surface, &part), loops);
        }
    }
    failures
}

fn looks_as_surface(surface: &Surface, part: &Cut) -> bool {
    let largest = greatest_by(0..part.triangles.len(), |k| part.area(k)).unwrap_or(0);
    let corners @ [a, b, c] = part.triangles[largest].map(|k| part.space[k as usize]);
    let foot = Projector::new(surface, &corners, 1e-6).project((a + b + c) / 3.0, None);
    surface.point_and_normal(foot.uv).1.dot(triangle::area_normal(corners)) > 0.0
}

/// The sides of a border, parted at its corners.
fn runs(sheet: &dyn Sheet, part: &Cut, border: &[u32]) -> Vec<Vec<Side>> {
    let side = |(from, to): (u32, u32)| {
        let places = [from, to].map(|k| sheet.exact_place(part.places[k as usize]));
        let points = places.map(|place| sheet.exact_point(place));
        // A side to an apex is a ruling too, whichever one the apex was reached on.
        let moved = |k: usize| sheet.exact_point(dvec2(places[1 - k].x, places[k].y)).distance(points[k]);
        let is_ruling = moved(0).min(moved(1)) <= 1e-6 * points[0].distance(points[1]);
        Side { places, points, heading: part.flat[to as usize] - part.flat[from as usize], is_ruling }
    };
    let mut all: Vec<Side> =
        sides(border).map(side).filter(|side| side.points[0] != side.points[1]).collect();
    let goes_on = |a: &Side, b: &Side| {
        a.is_ruling == b.is_ruling
            && a.is_level() == b.is_level()
            && a.heading.angle_to(b.heading).abs() < if a.is_ruling { 1e-4 } else { CORNER_RAD }
    };
    let corner = sides(&all).position(|(a, b)| !goes_on(&a, &b));
    all.rotate_left(corner.map_or(0, |before| before + 1));
    let runs: Vec<&[Side]> = all.chunk_by(goes_on).collect();
    let longest = |run: &[Side]| if runs.len() > 1 { run.len() } else { run.len().div_ceil(2) };
    runs.iter().flat_map(|run| run.chunks(longest(run))).map(<[Side]>::to_vec).collect()
}

/// One edge or, if that fails, a line for each side.
fn edges(
    builder: &mut BrepBuilder,
    sheet: &dyn Sheet,
    surface: &Surface,
    run: &[Side],
    failures: &mut Vec<String>,
) -> Vec<Coedge> {
    match edge(builder, sheet, surface, run) {
        Ok(edge) => vec![edge],
        Err(cause) => {
            let at = point_text(run[0].points[0]);
            let outcome = "is straight lines in place of a curve";
            failures.push(format!("the edge of a piece from {at} {outcome}: {cause}"));
            run.iter().map(|side| builder.line(side.points[0], side.points[1])).collect()
        }
    }
}

/// A line, an arc, or cubics through four points of each side.
fn edge(
    builder: &mut BrepBuilder,
    sheet: &dyn Sheet,
    surface: &Surface,
    run: &[Side],
) -> Result<Coedge, NurbsError> {
    let (from, to) = (run[0].points[0], run[run.len() - 1].points[1]);
    if run[0].is_ruling {
        return Ok(builder.line(from, to));
    }
    if let (Surface::Cone { frame, .. } | Surface::Cylinder { frame, .. }, true) =
        (surface, run[0].is_level())
        // A reader takes an arc whose ends are close for a whole circle.
        && from.distance(to) > 1e-3 * (1.0 + from.distance(frame.origin))
    {
        let centre = frame.origin + frame.z * frame.local(from).z;
        let sense = (from - centre).cross(run[0].points[1] - from).dot(frame.z).signum();
        return Ok(builder.arc(centre, frame.z * sense, from, to));
    }
    let (mut points, mut breaks) = (vec![from], vec![0.0]);
    for Side { places: [a, b], points: [p0, p3], .. } in run.iter().copied() {
        let [p1, p2] = [1.0 / 3.0, 2.0 / 3.0]
            .map(|share| sheet.exact_point(dvec2(mix(a.x, b.x, share), mix(a.y, b.y, share))));
        points.extend([
            (p1 * 18.0 - p0 * 5.0 - p2 * 9.0 + p3 * 2.0) / 6.0,
            (p0 * 2.0 - p1 * 9.0 + p2 * 18.0 - p3 * 5.0) / 6.0,
            p3,
        ]);
        breaks.push(breaks[breaks.len() - 1] + p0.distance(p3).max(1e-9));
    }
    let curve = NurbsCurve::new(Knots::clamped(3, &breaks)?.bezier(), &points, None)?;
    Ok(builder.edge(Curve::Nurbs(curve), from, to))
}

#[cfg(test)]
mod tests {
    use planish_kernel::Frame;

    use super::*;
    use crate::sheet::Ruling;

    /// The plane z = 0, which has no points between x = 1 and x = 2.
    struct Torn;

    impl Sheet for Torn {
        fn columns(&self) -> usize {
            2
        }

        fn ruling(&self, _: f64) -> Ruling {
            unreachable!("edges need only exact points")
        }

        fn has_level_lines(&self) -> bool {
            false
        }

        fn exact_point(&self, place: DVec2) -> DVec3 {
            if place.x > 1.0 { DVec3::NAN } else { place.extend(0.0) }
        }
    }

    #[test]
    fn a_failed_spline_is_reported_and_keeps_its_corners() {
        let side = |from: DVec2, to: DVec2| {
            let places = [from, to];
            Side {
                places,
                points: places.map(|place| place.extend(0.0)),
                heading: to - from,
                is_ruling: false,
            }
        };
        let run = [side(DVec2::ZERO, DVec2::ONE), side(DVec2::ONE, dvec2(2.0, 1.5))];
        let (plane, mut failures) = (Surface::Plane { frame: Frame::WORLD }, Vec::new());
        let mut count =
            |run: &[Side]| edges(&mut BrepBuilder::default(), &Torn, &plane, run, &mut failures).len();
        assert_eq!([count(&run[..1]), count(&run)], [1, 2]);
        assert!(matches!(&failures[..], [failure] if failure.contains("from (0, 0, 0)")), "{failures:?}");
    }
}
