//! Meshing one face from its outline.

use std::sync::Arc;

use glam::DVec3;
use planish_mesh::is_collapsed;
use planish_model::{Coedge, FaceMesh, Problem, ProblemKind};

use crate::chart::Chart;
use crate::edge::{Split, Spot};
use crate::emit::{emit, flip};
use crate::face_moments::face_moments;
use crate::moments::Moments;
use crate::options::{Error, Job};
use crate::outline::{Context, Outline};
use crate::refine::Filling;
use crate::ring::{Ring, Side, Winding};
use crate::seal::seal;
use crate::triangulation::{Site, Triangulation};

/// A measured error is reported from so many tolerances. The measure errs on the high side, by up to a fifth.
const REPORTED_ERROR: f64 = 1.5;

/// A meshed face.
#[derive(Clone, Debug, Default)]
pub(crate) struct Meshed {
    pub(crate) mesh: Arc<FaceMesh>,
    /// The edges, in the direction in which the triangles run along them.
    pub(crate) uses: Vec<Coedge>,
    /// The integrals over the exact face, if the job asks for them.
    pub(crate) moments: Option<Box<Moments>>,
    /// The errors place by place, if the face has a focus.
    pub(crate) spots: Arc<[Spot]>,
    pub(crate) problem: Option<Problem>,
    pub(crate) winding: Winding,
    /// Whether it had to be turned to agree with its neighbours.
    pub(crate) turned: bool,
}

impl Meshed {
    /// Turns the face to look the other way.
    pub(crate) fn flip(&mut self) {
        flip(Arc::make_mut(&mut self.mesh));
        for coedge in &mut self.uses {
            *coedge = coedge.reversed();
        }
        if let Some(moments) = &mut self.moments {
            moments.flip();
        }
    }
}

pub(crate) enum Outcome {
    Meshed(Meshed),
    /// The polylines of its edges cross; with these points they might not.
    Wishes(Vec<Split>),
}

impl Context<'_, '_> {
    /// Meshes the face, looking the way that its own flag says.
    pub(crate) fn mesh(&self, outline: Outline, may_wish: bool, job: &Job) -> Result<Outcome, Error> {
        let Outline { chart, rings, .. } = &outline;
        let (mut filling, remark) = match convex_polygon(chart, rings) {
            Some(filling) => (filling, None),
            None => {
                let Some(mesh) = Triangulation::new(chart, rings) else {
                    return Ok(Outcome::Meshed(self.lost("its coordinates are out of range")));
                };
                let least = 2e-3 * self.target.tolerance;
                let wishes = Vec::from_iter(mesh.crossed.iter().filter_map(|&side| self.halve(side, least)));
                if may_wish && outline.failure.is_none() && !wishes.is_empty() {
                    return Ok(Outcome::Wishes(wishes));
                }
                self.fill(mesh, &outline, job)?
            }
        };
        let moments = |origin| face_moments(self, &outline, &filling.sites, &filling.triangles, origin);
        let moments = job.origin.map(moments).map(Box::new);

        let Filling { sites, triangles, error, spots } = &mut filling;
        for edge in outline.chains.iter().flat_map(|chain| &chain.coedges).map(|coedge| coedge.edge as usize)
        {
            *error = error.max(self.samples[edge].error);
            if self.target.focus.is_some() {
                spots.extend(self.samples[edge].spots(&self.brep.edges[edge].curve));
            }
        }
        let tolerances = spots.iter().map(|spot| self.target.tolerance_at(&spot.corners, spot.error));
        let tolerance_mm = tolerances.fold(self.target.tolerance, f64::min);
        triangles.retain(|corners| !is_collapsed(&corners.map(|k| sites[k as usize].position)));
        let boundary = self.boundary(&outline);
        let patched = seal(sites, triangles, boundary.iter().copied());
        let mut meshed = Meshed {
            problem: self.complaint(&outline, &boundary, patched, *error, triangles.is_empty()).or(remark),
            mesh: Arc::new(FaceMesh {
                error_mm: *error,
                tolerance_mm,
                ..emit(&self.face.surface, chart, sites, std::mem::take(triangles))
            }),
            spots: if spots.is_empty() { Arc::default() } else { spots[..].into() },
            uses: outline.chains.into_iter().flat_map(|chain| chain.coedges).collect(),
            moments,
            winding: outline.winding,
            turned: false,
        };
        if outline.failure.is_some() {
            Arc::make_mut(&mut meshed.mesh).parameters.clear();
        }
        if self.face.same_sense == self.shell.is_some_and(|shell| shell.reversed) {
            meshed.flip();
        }
        Ok(Outcome::Meshed(meshed))
    }

    /// A face that has no triangles.
    pub(crate) fn lost(&self, cause: &str) -> Meshed {
        let problem =
            Problem::error(ProblemKind::Face, self.face.id, format!("the face is missing: {cause}"));
        Meshed { problem: Some(problem), ..Meshed::default() }
    }

    /// The directed segments at which the face's triangles must end.
    fn boundary(&self, outline: &Outline) -> Vec<[DVec3; 2]> {
        let mut boundary = Vec::with_capacity(outline.rings.iter().map(|ring| ring.corners.len()).sum());
        let free = outline.rings.iter().flat_map(Ring::segments).filter(|(a, _)| a.side == Side::Free);
        boundary.extend(free.map(|(a, b)| [a.position, b.position]));
        for index in 0..outline.chains.len() {
            let ring = Ring::new(&outline.chains, index, self.samples);
            boundary.extend(ring.segments().map(|(a, b)| [a.position, b.position]));
        }
        boundary
    }

    fn complaint(
        &self,
        outline: &Outline,
        boundary: &[[DVec3; 2]],
        patched: f64,
        error: f64,
        empty: bool,
    ) -> Option<Problem> {
        let tolerance = self.target.tolerance;
        let mut coedges = outline.chains.iter().flat_map(|chain| &chain.coedges);
        let cut_short = coedges.any(|coedge| self.samples[coedge.edge as usize].is_cut_short());
        let warning = |message: &str| Some(Problem::warning(ProblemKind::Face, self.face.id, message));
        // Slits along the boundary are harmless while they are, on average, narrower than the tolerance.
        let is_wide = |area: f64| {
            area > 0.0 && area > tolerance * boundary.iter().map(|[a, b]| a.distance(*b)).sum::<f64>()
        };
        let message = match &outline.failure {
            Some(cause) if empty => format!("the face is missing: {cause}"),
            Some(cause) => format!("the face is only spanned between its edges: {cause}"),
            None if cut_short => {
                "the face is coarser than the tolerance: an edge would need too many points".into()
            }
            None if is_wide(patched) => {
                let area = figure(patched);
                format!("the face's loops cross; {area} mm² of it is only spanned between its edges")
            }
            None if empty => return warning("the face has no area"),
            None if outline.winding == Winding::Unbounded => {
                return warning(
                    "one of the face's loops is missing; it is ended where its seam or its surface ends",
                );
            }
            None if error > REPORTED_ERROR * tolerance => {
                return warning(&format!("the face's mesh is up to {} mm from its surface", figure(error)));
            }
            None => return None,
        };
        Some(Problem::error(ProblemKind::Face, self.face.id, message))
    }
}

/// A positive number with three decimals, or with two digits if it is smaller than those would show.
fn figure(value: f64) -> String {
    format!("{value:.*}", (1.0 - value.log10().floor()).clamp(3.0, 15.0) as usize)
}

/// Flat triangles and convex quadrilaterals, most faces of most models, need no triangulator.
fn convex_polygon(chart: &Chart, rings: &[Ring]) -> Option<Filling> {
    let (Chart::Flat(_), [Ring { corners, .. }]) = (chart, rings) else { return None };
    let at = |i: usize| corners[i % corners.len()].uv;
    let turns_left = |i: usize| {
        let (into, out) = (at(i + 1) - at(i), at(i + 2) - at(i + 1));
        into.perp_dot(out) > 1e-9 * (into.length_squared() + out.length_squared())
    };
    let triangles = match corners.len() {
        3 => vec![[0, 1, 2]],
        4 if !(0..4).all(turns_left) => return None,
        4 if at(0).distance_squared(at(2)) <= at(1).distance_squared(at(3)) => vec![[0, 1, 2], [0, 2, 3]],
        4 => vec![[0, 1, 3], [1, 2, 3]],
        _ => return None,
    };
    let sites = corners.iter().map(|corner| Site::on_boundary(chart, corner, corner.side)).collect();
    Some(Filling { sites, triangles, ..Filling::default() })
}
