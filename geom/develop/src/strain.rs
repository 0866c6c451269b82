//! The strain that a face needs to lie flat: by flattening it or, failing that, from its curvature.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use glam::DAffine3;
use planish_flatten::flatten;
use planish_kernel::search::greatest;
use planish_kernel::triangle;
use planish_mesh::border;
use planish_model::{Body, FaceRef, FacetedShape, Field, Model, Node, Occurrence, Progress, Shape};
use rustc_hash::FxHashSet;

use crate::region::{Region, Subject};

/// The strain of a face with more triangles than this is found on a coarser mesh.
pub(crate) const FEW_TRIANGLES: usize = 8000;

/// The longest that one face is flattened for, and the same if its curvature is more than half a hemisphere's. Its strain
/// is then unknown.
const PATIENCE: [Duration; 2] = [Duration::from_secs(20), Duration::from_secs(4)];

/// About how many vertices are tried as the middle of a disc.
const DISCS: usize = 64;

/// A face as few triangles. Where it has no coarser mesh, it keeps the finer.
pub(crate) fn coarse(subject: &Subject, region: &Region, progress: &Progress) -> Shape {
    let mut mesh = region.mesh.clone();
    for (share, angle_rad) in [(1e-3, 0.2), (3e-3, 0.5)] {
        if mesh.triangle_count() > FEW_TRIANGLES {
            mesh = Region::new(subject, share * region.size, angle_rad, progress)
                .map_or(mesh, |coarser| coarser.mesh);
        }
    }
    Shape::Faceted(FacetedShape { mesh, ..FacetedShape::default() })
}

/// The strain that only a hundredth of the area passes, with what the flattening has to say; or why there is none.
pub(crate) fn of_flattening(
    shape: Shape,
    subject: &Subject,
    total_curvature: f64,
    progress: &Progress,
) -> (Option<f64>, Vec<String>) {
    let part = Node { bodies: vec![Body::new("", shape)], ..Node::default() };
    let model = Model { roots: vec![Occurrence::at(part, subject.placement)], ..Model::default() };
    let mut options = planish_flatten::Options::default();
    options.method = planish_flatten::Method::Dirichlet;
    options.tolerance_mm = Some(subject.rough_size() / 500.0);
    let patience = PATIENCE[usize::from(total_curvature > std::f64::consts::PI)];
    let (timed, started) = (&Progress::default(), Instant::now());
    let flattened = std::thread::scope(|scope| {
        let (_running, finished) = channel::<()>();
        scope.spawn(move || {
            while finished.recv_timeout(Duration::from_millis(100)) == Err(RecvTimeoutError::Timeout) {
                if progress.check().is_err() || started.elapsed() > patience {
                    timed.cancel();
                }
            }
        });
        flatten(&model, &[FaceRef::default()], &options, timed)
    });
    let cause = match flattened {
        Ok(flattened) if flattened.strain.percentile_99.is_finite() => {
            let notes = flattened.notes.into_iter().map(|note| note.message);
            return (Some(flattened.strain.percentile_99), notes.collect());
        }
        Ok(_) => "its flattening collapsed".into(),
        Err(planish_flatten::Error::Cancelled) => format!("it was not flat after {} s", patience.as_secs()),
        Err(error) => error.to_string(),
    };
    (None, vec![format!("its strain is unknown: {cause}")])
}

/// An estimate from below, by a map of Gaussian curvature.
///
/// The best flat map of a disc of radius r on a sphere has scales in the ratio α : sin α, with α² = K r² (Milnor, "A
/// problem in cartography", 1969). That is a strain of |K| r² / 12 or more either way, and a saddle's is the same at
/// first order. Here K is the least on the disc, and r is measured through space, which is never longer.
pub(crate) fn least(map: &Field, placement: DAffine3) -> f64 {
    let (Some(face), Some(curvatures)) = (map.mesh.faces.first(), map.values.first()) else { return 0.0 };
    let border = border(face.triangles.iter().copied().flat_map(triangle::sides));
    let border = FxHashSet::from_iter(border.iter().map(|&[from, _]| from as usize));
    let points = Vec::from_iter(face.positions.iter().map(|&point| placement.transform_point3(point)));
    let round = |middle: usize| {
        let mut nearest =
            Vec::from_iter(points.iter().map(|point| point.distance_squared(points[middle])).zip(0..));
        nearest.sort_by(|a, b| a.0.total_cmp(&b.0));
        let sign = f64::from(curvatures[middle]).signum();
        let (mut curvature, mut most) = (f64::INFINITY, 0f64);
        for (radius_squared, vertex) in nearest {
            let here = sign * f64::from(curvatures[vertex]);
            if here.is_nan() || here <= 0.0 || border.contains(&vertex) {
                break;
            }
            curvature = curvature.min(here);
            most = most.max(curvature * radius_squared / 12.0);
        }
        most
    };
    greatest((0..points.len()).step_by(points.len() / DISCS + 1).map(round))
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;
    use std::sync::Arc;

    use glam::DVec2;
    use planish_model::{FaceMesh, ShapeMesh};

    use super::*;

    #[test]
    fn the_least_strain_of_a_spherical_cap_is_a_little_under_milnors() {
        const RINGS: u32 = 40;
        const SPOKES: u32 = 12;
        let (radius, reach_rad) = (50.0, 0.6f64);
        let point = |index: u32| {
            let down = reach_rad * f64::from(index / SPOKES) / f64::from(RINGS);
            let round = DVec2::from_angle(TAU * f64::from(index % SPOKES) / f64::from(SPOKES));
            (round * down.sin()).extend(down.cos()) * radius
        };
        // The first ring is the pole, and only its first vertex is used.
        let vertex = |ring: u32, spoke: u32| if ring == 0 { 0 } else { ring * SPOKES + spoke % SPOKES };
        let cell = |index: u32| {
            let [a, b, c, d] = [(0, 0), (1, 0), (1, 1), (0, 1)]
                .map(|(out, along)| vertex(index / SPOKES + out, index % SPOKES + along));
            [[a, b, c], [a, c, d]]
        };
        let face = FaceMesh {
            positions: (0..(RINGS + 1) * SPOKES).map(point).collect(),
            triangles: (0..RINGS * SPOKES).flat_map(cell).filter(|[a, _, c]| a != c).collect(),
            ..FaceMesh::default()
        };
        let values = vec![vec![(radius * radius).recip() as f32; face.positions.len()]];
        let map = Field {
            mesh: Arc::new(ShapeMesh { faces: vec![Arc::new(face)], ..ShapeMesh::default() }),
            values,
        };
        let share = least(&map, DAffine3::IDENTITY) / ((reach_rad / reach_rad.sin()).sqrt() - 1.0);
        assert!((0.85..1.0).contains(&share), "{share}");
    }
}
