//! Gauging a solid: how thick it is behind each face, and which face is on the other side.

use std::collections::BTreeMap;

use glam::{DVec2, DVec3};
use planish_kernel::{TriangleTree, tangent_coordinates, triangle};
use planish_model::Progress;
use rayon::prelude::*;

use crate::mesh::Patch;
use crate::mesh::weld::weld;
use crate::{Error, MeshedBody};

const PROBES_PER_FACE: usize = 7;
/// A probe goes these shares of its reach in turn, so that one through a fine tooth meets no thousand others.
const PROBE_LENGTHS: [f64; 3] = [0.004, 0.06, 1.0];
/// The least share of a solid's area that must be one thickness from another face.
const LEAST_SKIN: f64 = 0.35;

/// A line from a point of a face straight into the solid, and where it comes out.
#[derive(Clone, Copy)]
pub(super) struct Probe {
    pub(super) face: usize,
    pub(super) depth: f64,
    /// The cosine between the line and that face's normal.
    pub(super) squareness: f64,
}

#[derive(Default)]
pub(super) struct GaugedFace {
    pub(super) area: f64,
    pub(super) middle: DVec3,
    /// Its mean normal, out of the solid.
    pub(super) normal: DVec3,
    pub(super) is_flat: bool,
    /// The mean of its greater curvature: positive on the outside of a bend.
    pub(super) curvature: f64,
    /// Whether its surface's own normal points out of the solid.
    pub(super) along_surface_normal: bool,
    pub(super) probes: Vec<Option<Probe>>,
    /// The faces that it meets, with the angle between them.
    pub(super) neighbours: BTreeMap<usize, f64>,
    pub(super) triangles: Vec<usize>,
}

pub(super) struct Solid<'a> {
    pub(super) body: &'a MeshedBody,
    /// All its faces, welded.
    pub(super) mesh: Patch,
    pub(super) faces: Vec<GaugedFace>,
    pub(super) thickness: f64,
    /// The share of its area that has that thickness behind it.
    pub(super) skin_share: f64,
    pub(super) volume: f64,
    /// How much the placement enlarges it.
    pub(super) scale: f64,
}

impl<'a> Solid<'a> {
    /// Probes only the `most_faces` largest faces; the others count as having nothing behind them.
    pub(super) fn measure(
        body: &'a MeshedBody,
        most_faces: usize,
        progress: &Progress,
    ) -> Result<Self, Error> {
        let refuse = |cause: &str| Err(Error::NotSheetMetal(cause.into()));
        let Some(brep) = &body.brep else {
            return refuse("it is a mesh, and bends can be measured only on exact faces");
        };
        if !brep.is_solid() && !brep.shells.iter().any(|shell| brep.is_closed(shell)) {
            return refuse("it is a surface with no thickness; flatten it without the sheet-metal option");
        }
        let mut mesh = Patch::default();
        weld(body, |_| true, &mut Vec::new()).iter().for_each(|part| _ = mesh.append(part));
        let origin = mesh.points.first().copied().unwrap_or_default();
        let cone = |t: usize| (mesh.corners(t)[0] - origin).dot(mesh.area_normal(t));
        let volume = (0..mesh.triangles.len()).map(cone).sum::<f64>() / 6.0;
        let scale = body.placement.matrix3.determinant().abs().cbrt();
        let faces = survey(&mesh, body.faces.len());
        let mut solid = Self { body, faces, mesh, thickness: 0.0, skin_share: 0.0, volume, scale };
        if volume <= 0.0 {
            return refuse("it encloses nothing");
        }

        let corners = (0..solid.mesh.triangles.len()).map(|t| solid.mesh.corners(t));
        let index = TriangleTree::new(&Vec::from_iter(corners));
        let mut faces = std::mem::take(&mut solid.faces);
        // A sheet is no thinner than twice its volume over its area, and holes make it seem thinner.
        let reach = 10.0 * volume / solid.mesh.area();
        let mut largest = Vec::from_iter(&mut faces);
        largest.sort_by(|a, b| b.area.total_cmp(&a.area));
        largest.truncate(most_faces);
        largest
            .into_par_iter()
            .try_for_each(|face| progress.check().map(|()| solid.probe(face, &index, reach)))?;
        solid.faces = faces;

        let (thickness, share) = solid.commonest_depth();
        if share < LEAST_SKIN {
            return refuse(&format!("only {:.0}% of its surface has one thickness behind it", 100.0 * share));
        }
        (solid.thickness, solid.skin_share) = (thickness, share);
        Ok(solid)
    }

    /// The point and outward normal of the exact surface, in the model's coordinates, at a triangle's parameters.
    fn exact(&self, triangle: usize, uv: DVec2) -> Option<[DVec3; 3]> {
        let [point, du, dv] = self.body.surface(self.mesh.facets[triangle].face)?.tangents(uv);
        let placement = &self.body.placement;
        Some([placement.transform_point3(point), placement.matrix3 * du, placement.matrix3 * dv])
    }

    fn probe(&self, face: &mut GaugedFace, index: &TriangleTree, reach: f64) {
        let (mut passed, mut bending) = (0.0, Vec::new());
        for &triangle in &face.triangles {
            passed += self.mesh.shapes[triangle].determinant() / 2.0;
            // Probes are spread by area, so a large triangle has several.
            while face.probes.len() < PROBES_PER_FACE
                && passed > face.area * (face.probes.len() as f64 + 0.5) / PROBES_PER_FACE as f64
            {
                let (facet, k) = (&self.mesh.facets[triangle], face.probes.len());
                let uv = facet.uv[k % 3] * 0.5 + facet.uv[(k + 1) % 3] * 0.3 + facet.uv[(k + 2) % 3] * 0.2;
                let outwards = facet.normals.iter().sum::<glam::Vec3>().as_dvec3();
                let probe = self.exact(triangle, uv).and_then(|[point, du, dv]| {
                    let normal = du.cross(dv).try_normalize()?;
                    face.along_surface_normal =
                        (normal.dot(outwards) > 0.0) == (self.body.placement.matrix3.determinant() > 0.0);
                    let curvature = self.body.surface(facet.face)?.curvature(uv)?;
                    let placed = curvature.transformed(&self.body.placement.matrix3)?;
                    bending.push(2.0 * placed.facing(outwards).mean());
                    self.cast(index, facet.face, point, -normal * normal.dot(outwards).signum(), reach)
                });
                face.probes.push(probe);
            }
        }
        face.curvature = bending.iter().sum::<f64>() / bending.len().max(1) as f64;
    }

    fn cast(
        &self,
        index: &TriangleTree,
        start_face: u32,
        from: DVec3,
        along: DVec3,
        reach: f64,
    ) -> Option<Probe> {
        let hit = |triangle: usize| {
            let corners = self.mesh.corners(triangle);
            let normal = triangle::area_normal(corners);
            let depth = (corners[0] - from).dot(normal) / along.dot(normal);
            let weights = triangle::plane_weights(corners, from + along * depth);
            let leaves = along.dot(normal) > 0.0 && self.mesh.facets[triangle].face != start_face;
            (leaves && depth > 1e-6 * reach && depth < reach && weights.min_element() > -1e-6)
                .then_some((depth, triangle, weights))
        };
        let first_within = |length: f64| {
            let (end, mut hits) = (from + along * length, Vec::new());
            index.find_near([from, end, end], 1e-6 * reach, &mut |triangle| {
                hits.extend(hit(triangle).filter(|found| found.0 <= length));
                false
            });
            hits.into_iter().min_by(|a, b| a.0.total_cmp(&b.0))
        };
        let (depth, triangle, weights) =
            PROBE_LENGTHS.into_iter().find_map(|share| first_within(share * reach))?;

        // The triangle is only near its surface.
        let facet = &self.mesh.facets[triangle];
        let mut uv = triangle::at(facet.uv, weights);
        let mut found = (depth, self.mesh.area_normal(triangle).normalize());
        for _ in 0..3 {
            let Some([point, du, dv]) = self.exact(triangle, uv) else { break };
            let normal = du.cross(dv).normalize_or_zero();
            let exact = (point - from).dot(normal) / along.dot(normal);
            if !(0.7 * depth..1.3 * depth).contains(&exact) {
                break;
            }
            found = (exact, normal);
            uv += tangent_coordinates(from + along * exact - point, du, dv);
        }
        Some(Probe { face: facet.face as usize, depth: found.0, squareness: found.1.dot(along).abs() })
    }

    /// The depth, to within 1%, that the most area has behind it, and that area's share.
    fn commonest_depth(&self) -> (f64, f64) {
        let mut depths: Vec<(f64, f64)> = Vec::new();
        for face in &self.faces {
            let square = face.probes.iter().flatten().filter(|probe| probe.squareness > 0.999);
            depths.extend(square.map(|probe| (probe.depth, face.area / PROBES_PER_FACE as f64)));
        }
        depths.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut sums = vec![0.0];
        depths.iter().for_each(|(_, area)| sums.push(sums[sums.len() - 1] + area));
        let window = |start: usize| {
            (sums[depths.partition_point(|depth| depth.0 <= 1.01 * depths[start].0)] - sums[start], start)
        };
        let commonest = (0..depths.len()).rev().map(window).max_by(|a, b| a.0.total_cmp(&b.0));
        let Some((area, start)) = commonest else { return (0.0, 0.0) };
        let median = sums.partition_point(|&sum| sum <= sums[start] + area / 2.0) - 1;
        (depths[median.min(depths.len() - 1)].0, area / self.mesh.area())
    }
}

fn survey(mesh: &Patch, count: usize) -> Vec<GaugedFace> {
    let mut faces: Vec<GaugedFace> = (0..count).map(|_| GaugedFace::default()).collect();
    for (triangle, facet) in mesh.facets.iter().enumerate() {
        let (face, area) = (&mut faces[facet.face as usize], mesh.shapes[triangle].determinant() / 2.0);
        face.triangles.push(triangle);
        face.area += area;
        face.middle += mesh.corners(triangle).iter().sum::<DVec3>() * area / 3.0;
        face.normal += mesh.area_normal(triangle);
        for (side, twin) in mesh.twins_of(triangle) {
            if mesh.facets[twin / 3].face != facet.face {
                let crease = mesh.crease(side);
                let known = face.neighbours.entry(mesh.facets[twin / 3].face as usize).or_default();
                *known = if crease.abs() > known.abs() { crease } else { *known };
            }
        }
    }
    for face in faces.iter_mut().filter(|face| face.area > 0.0) {
        (face.middle, face.normal) = (face.middle / face.area, face.normal.normalize_or_zero());
        let mut normals = face.triangles.iter().flat_map(|&triangle| mesh.facets[triangle].normals);
        face.is_flat = normals.all(|normal| normal.as_dvec3().distance(face.normal) < 2e-3);
    }
    faces
}
