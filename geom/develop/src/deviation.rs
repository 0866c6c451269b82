//! The distance between a face and its pieces, sampled both ways.

use std::sync::Arc;

use glam::{DVec2, DVec3};
use planish_kernel::polygon::sides;
use planish_kernel::triangle;
use planish_model::{Cancelled, EdgeMesh, FaceMesh, Field, Progress, ShapeMesh};
use rstar::{AABB, PointDistance, RTree, RTreeObject};

use crate::cut::Cut;
use crate::region::Region;

/// About the most points of a face, and of its loops, from which the pieces are sought.
const PROBES: usize = 2000;

struct Triangle {
    corners: [DVec3; 3],
    index: usize,
}

impl Triangle {
    fn nearest(&self, point: DVec3) -> (DVec3, f64) {
        let weights = triangle::nearest_weights(self.corners, point);
        (weights, point.distance_squared(triangle::at(self.corners, weights)))
    }
}

impl RTreeObject for Triangle {
    type Envelope = AABB<[f64; 3]>;

    fn envelope(&self) -> Self::Envelope {
        let [a, b, c] = self.corners;
        AABB::from_corners(a.min(b).min(c).to_array(), a.max(b).max(c).to_array())
    }
}

impl PointDistance for Triangle {
    fn distance_2(&self, point: &[f64; 3]) -> f64 {
        self.nearest(DVec3::from(*point)).1
    }
}

struct Triangles(RTree<Triangle>);

impl Triangles {
    fn new(corners: impl Iterator<Item = [DVec3; 3]>) -> Self {
        let triangles = corners.enumerate().map(|(index, corners)| Triangle { corners, index }).collect();
        Self(RTree::bulk_load(triangles))
    }

    /// The nearest triangle's index, the weights of its corners at its nearest point, and the distance.
    fn nearest(&self, point: DVec3) -> (usize, DVec3, f64) {
        let found = self.0.nearest_neighbor_iter_with_distance_2(point.to_array()).next();
        found.map_or((0, DVec3::X, f64::INFINITY), |(triangle, squared)| {
            (triangle.index, triangle.nearest(point).0, squared.sqrt())
        })
    }
}

/// Measures pieces against one face.
pub(crate) struct Gauge<'a> {
    region: &'a Region,
    triangles: Triangles,
    /// How far the face's mesh may be from the face.
    slack: f64,
    tolerance_mm: f64,
    /// Where the last search ended.
    last: DVec2,
    pub(crate) worst: (f64, DVec3),
    mesh: ShapeMesh,
    values: Vec<Vec<f32>>,
}

impl<'a> Gauge<'a> {
    pub(crate) fn new(region: &'a Region, tolerance_mm: f64, mesh_tolerance_mm: f64) -> Self {
        let corners =
            region.face().triangles.iter().map(|triangle| triangle.map(|k| region.points[k as usize]));
        Self {
            region,
            triangles: Triangles::new(corners),
            slack: mesh_tolerance_mm + region.face().error_mm,
            tolerance_mm,
            last: DVec2::splat(0.5),
            worst: (0.0, region.points[0]),
            mesh: ShapeMesh::default(),
            values: Vec::new(),
        }
    }

    fn note(&mut self, distance: f64, at: DVec3) {
        if distance > self.worst.0 || distance.is_nan() {
            self.worst = (if distance.is_nan() { f64::INFINITY } else { distance }, at);
        }
    }

    /// From a point to the exact surface. One on a piece's border is also held against the face's trims.
    fn distance(&mut self, point: DVec3, on_border: bool) -> f64 {
        let mut found = self.region.chart.project(point, self.last);
        if on_border || found.1 > self.worst.0 {
            let (index, weights, gap) = self.triangles.nearest(point);
            let places = self.region.places(self.region.face().triangles[index]);
            let start = triangle::at(places, weights).clamp(DVec2::ZERO, DVec2::ONE);
            let again = self.region.chart.project(point, start);
            found = if again.1 < found.1 { again } else { found };
            found.1 = found.1.min(gap + self.slack).max(gap - self.slack);
        }
        self.last = found.0;
        self.note(found.1, point);
        found.1
    }

    /// Measures a cut sheet from its side, and adds it to the map with its outline and the lines on some rulings.
    pub(crate) fn add(&mut self, cut: &Cut, junctions: &[f64], progress: &Progress) -> Result<(), Cancelled> {
        let (borders, mut on_border) = (cut.piece().borders(), vec![false; cut.space.len()]);
        let every = borders.iter().map(Vec::len).sum::<usize>() / 200 + 1;
        borders.iter().flatten().step_by(every).for_each(|&vertex| on_border[vertex as usize] = true);
        let mut values = Vec::with_capacity(cut.space.len());
        for (&point, on_border) in cut.space.iter().zip(on_border) {
            progress.check()?;
            values.push(self.distance(point, on_border) as f32);
        }
        // Between two rulings a piece may sag a little further than on them.
        let high = 0.4 * self.worst.0.min(self.tolerance_mm) as f32;
        for triangle in &cut.triangles {
            for (from, to) in sides(triangle).map(|(from, to)| (from as usize, to as usize)) {
                if cut.places[from].x < cut.places[to].x
                    && values[from].max(values[to]) >= high * f32::from(high > 0.1 * self.tolerance_mm as f32)
                {
                    self.distance(cut.space[from].midpoint(cut.space[to]), false);
                }
            }
        }
        let line = |vertices: &mut dyn Iterator<Item = &u32>| EdgeMesh {
            points: vertices.map(|&k| cut.space[k as usize]).collect(),
            ..EdgeMesh::default()
        };
        self.mesh.edges.extend(borders.iter().map(|border| line(&mut border.iter().chain(border.first()))));
        self.mesh.edges.extend(cut.sides_on(junctions).iter().map(|(_, ends)| line(&mut ends.iter())));
        self.mesh.faces.push(Arc::new(FaceMesh::smooth(cut.space.clone(), cut.triangles.clone())));
        self.values.push(values);
        Ok(())
    }

    /// Measures from the face's side, which finds what the pieces leave out.
    pub(crate) fn cover(
        &mut self,
        corners: impl Iterator<Item = [DVec3; 3]>,
        progress: &Progress,
    ) -> Result<(), Cancelled> {
        let (pieces, Region { chart, loops, .. }) = (Triangles::new(corners), self.region);
        let triangles = &self.region.face().triangles;
        let probed = triangles.iter().step_by(triangles.len() / PROBES + 1);
        let inner = probed.map(|&corners| self.region.places(corners).iter().sum::<DVec2>() / 3.0);
        let rim = loops.iter().flat_map(|ring| sides(ring));
        let rim = Vec::from_iter(rim.flat_map(|(from, to)| [from, from.midpoint(to)]));
        for st in Vec::from_iter(inner.chain(rim.iter().copied().step_by((rim.len() / PROBES) | 1))) {
            progress.check()?;
            let point = chart.point(st);
            self.note(pieces.nearest(point).2, point);
        }
        Ok(())
    }

    pub(crate) fn into_map(self) -> Arc<Field> {
        Arc::new(Field { mesh: Arc::new(self.mesh), values: self.values })
    }
}
