//! Integrals of curvature over a face, and the kind of surface that they show it to be.

use std::f64::consts::{PI, TAU};

use glam::{DAffine3, DVec3};
use planish_kernel::search::greatest;
use planish_kernel::{Curvature, angle_between, triangle};
use planish_mesh::{border, first_equals};
use planish_model::FaceMesh;

use crate::Verdict;
use crate::numeric::spread;
use crate::region::Region;

/// The most total absolute curvature that counts as none. A cap with this much flattens with a strain of 0.004%.
const DEVELOPABLE_SR: f64 = 1e-3;

/// ∫|K| may also be at most this share of ∫κ², or any small piece of a sphere would be developable. Splines that
/// exporters fit to cones stay below 1e-4.
const DEVELOPABLE_SHARE: f64 = 1e-3;

/// A face is flat within this share of its size.
const FLAT_SHARE: f64 = 1e-5;

/// How far, as a share of their own spread, normals may stray from those of a cylinder or cone.
const STRAY_SHARE: f64 = 1e-3;

/// A small part of a face.
struct Spot {
    point: DVec3,
    normal: DVec3,
    area: f64,
    /// Its area as the surface stretches the parameters at its point. Beside a cusp, where curvature is huge, this is tiny.
    stretched: f64,
    /// Its area in the parameters.
    share: f64,
    principal: [f64; 2],
}

/// What is measured on one face.
pub(crate) struct Form {
    spots: Vec<Spot>,
    pub(crate) area: f64,
    /// ∫|K| dA, with what creases and a mesh's vertices hold.
    pub(crate) total_curvature: f64,
    /// None if the face is not developable.
    pub(crate) kind: Option<Verdict>,
    /// Whether a cylinder or cone is a right circular one.
    pub(crate) circular: bool,
    /// A cone's apex.
    pub(crate) apex: Option<DVec3>,
}

impl Form {
    /// From three points in each triangle, on the exact surface.
    pub(crate) fn of(region: &Region) -> Self {
        let mut spots = Vec::with_capacity(3 * region.face().triangles.len());
        for &triangle in &region.face().triangles {
            let places @ [p, q, r] = region.places(triangle);
            let area = triangle::area(triangle.map(|k| region.points[k as usize])) / 3.0;
            let share = triangle::signed_area(places).abs() / 3.0;
            for st in places.map(|corner| corner / 2.0 + (p + q + r) / 6.0) {
                if let Some(Curvature { normal, principal, .. }) = region.chart.curvature(st) {
                    let [point, ds, dt] = region.chart.tangents(st);
                    let stretched = share * ds.cross(dt).length();
                    spots.push(Spot { point, normal, area, stretched, share, principal });
                }
            }
        }
        Self::new(spots, angle_defects(region.face(), &region.points, true), &region.points, true)
    }

    /// From triangles with no surface behind them.
    pub(crate) fn of_triangles(mesh: &FaceMesh, placement: DAffine3) -> Self {
        let points: Vec<DVec3> =
            mesh.positions.iter().map(|&point| placement.transform_point3(point)).collect();
        let spot = |triangle: &[u32; 3]| {
            let [a, b, c] = triangle.map(|k| points[k as usize]);
            let (normal, twice) = (b - a).cross(c - a).normalize_and_length();
            let point = (a + b + c) / 3.0;
            Spot { point, normal, area: twice / 2.0, stretched: 0.0, share: twice, principal: [0.0; 2] }
        };
        let spots = mesh.triangles.iter().map(spot).collect();
        Self::new(spots, angle_defects(mesh, &points, false), &points, false)
    }

    fn new(spots: Vec<Spot>, defects: f64, points: &[DVec3], exact: bool) -> Self {
        let sum = |of: fn([f64; 2]) -> f64| {
            spots.iter().map(|spot| spot.stretched * of(spot.principal)).sum::<f64>()
        };
        let area = spots.iter().map(|spot| spot.area).sum::<f64>();
        let smooth = sum(|[a, b]| (a * b).abs());
        let bending = sum(|[a, b]| (a * a).max(b * b));
        let total_curvature = smooth + defects + 0.0;
        let mut form = Self { spots, area, total_curvature, kind: None, circular: false, apex: None };
        let centre = form.mean(|spot| spot.point);
        let size = planish_kernel::Bounds::of(points.iter().copied()).diagonal();
        let normals = spread(form.spots.iter().map(|spot| (spot.normal, spot.area / area)));
        let height = greatest(form.spots.iter().map(|spot| (spot.point - centre).dot(normals[2].1).abs()));
        if area > 0.0 && height <= FLAT_SHARE * size && normals[1].0 < 1e-6 {
            form.kind = Some(Verdict::Plane);
        } else if area > 0.0 && total_curvature <= DEVELOPABLE_SR && smooth <= DEVELOPABLE_SHARE * bending {
            form.classify(centre, normals, exact);
        }
        form
    }

    fn mean(&self, of: impl Fn(&Spot) -> DVec3) -> DVec3 {
        self.spots.iter().map(|spot| of(spot) * spot.area).sum::<DVec3>() / self.area
    }

    fn rms(&self, of: impl Fn(&Spot) -> f64) -> f64 {
        self.mean(|spot| DVec3::splat(of(spot).powi(2))).x.sqrt()
    }

    /// A cylinder's normals are square to one direction, and a cone's tangent planes meet in one point.
    fn classify(&mut self, centre: DVec3, normals: [(f64, DVec3); 3], exact: bool) {
        let bend = |spot: &Spot| spot.principal[0] + spot.principal[1];
        if normals[0].0.sqrt() <= 0.1 * STRAY_SHARE * normals[1].0.sqrt() {
            let mean = self.mean(|spot| DVec3::splat(bend(spot))).x;
            self.circular = exact && self.rms(|spot| bend(spot) - mean) < STRAY_SHARE * mean.abs();
            self.kind = Some(Verdict::Cylinder);
            return;
        }
        let pull = self.mean(|spot| spot.normal * spot.normal.dot(spot.point - centre));
        let apex =
            centre + normals.iter().map(|(value, axis)| *axis * (axis.dot(pull) / value)).sum::<DVec3>();
        let miss = self.rms(|spot| spot.normal.dot(spot.point - apex));
        if miss > STRAY_SHARE * normals[0].0.sqrt() * self.rms(|spot| spot.point.distance(apex)) {
            self.kind = Some(Verdict::Developable);
            return;
        }
        // On a right cone the radius of bending grows with the distance from the apex alone.
        let steepness = |spot: &Spot| bend(spot) * spot.point.distance(apex);
        let mean = self.mean(|spot| DVec3::splat(steepness(spot))).x;
        self.circular = exact && self.rms(|spot| steepness(spot) - mean) < 10.0 * STRAY_SHARE * mean.abs();
        (self.kind, self.apex) = (Some(Verdict::Cone), Some(apex));
    }

    /// Wang's score: the mean of 1 / (1 + π² K²) over the parameters, with K in units of a length.
    pub(crate) fn score(&self, length: f64) -> f64 {
        let each = |spot: &Spot| {
            spot.share / (1.0 + (PI * spot.principal[0] * spot.principal[1] * length * length).powi(2))
        };
        self.spots.iter().map(each).sum::<f64>() / self.spots.iter().map(|spot| spot.share).sum::<f64>()
    }
}

/// The sum of |2π − angles| over inner vertices. Of an exact face's mesh only the curvature in its creases counts:
/// the difference of each crease's turn as its two sides see it.
fn angle_defects(mesh: &FaceMesh, points: &[DVec3], creases_only: bool) -> f64 {
    let place = |k: usize| if creases_only { mesh.parameters[k].extend(0.0) } else { points[k] };
    let firsts = first_equals((0..points.len()).map(place));
    let welded = |vertex: usize| firsts[vertex] as usize;
    let creased = |k: &usize| mesh.normals[*k].dot(mesh.normals[welded(*k)]) < 0.9999;
    let mut counts = vec![!creases_only; points.len()];
    (0..points.len()).filter(creased).for_each(|k| counts[welded(k)] = true);
    if !counts.contains(&true) {
        return 0.0;
    }
    let mut angles = vec![0.0; points.len()];
    for triangle in &mesh.triangles {
        for k in 0..3 {
            let [apex, next, last] = [k, k + 1, k + 2].map(|corner| triangle[corner % 3] as usize);
            let [mut a, mut b] = [next, last].map(|other| points[other] - points[apex]);
            if creases_only {
                // In the tangent plane, the angles of a smooth stretch leave no defect.
                let normal = mesh.normals[apex].as_dvec3().normalize_or_zero();
                [a, b] = [next, last].map(|other| {
                    (mesh.positions[other] - mesh.positions[apex]).reject_from_normalized(normal)
                });
            }
            angles[welded(apex)] += angle_between(a, b);
        }
    }
    let sides =
        mesh.triangles.iter().flat_map(|corners| triangle::sides(corners.map(|k| firsts[k as usize])));
    border(sides).iter().for_each(|&[from, _]| angles[from as usize] = 0.0);
    let counted = angles.iter().zip(counts).filter(|&(&sum, counts)| counts && sum > 0.0);
    let defects = counted.map(|(sum, _)| (sum - TAU).abs());
    // Rounding to single precision, of normals or of a file's points, leaves this much at any vertex.
    defects.filter(|&defect| defect > 1e-5).sum()
}
