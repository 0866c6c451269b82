//! The meshers for other purposes than looking. They share the edges' samples, the outline and the triangulator
//! with the adaptive one, so a closed shell stays closed, and differ in where they want points.

mod grid;
mod isotropic;
mod reduction;

use planish_model::{Problem, ProblemKind};

use crate::chart::Chart;
use crate::edge::Split;
use crate::options::{Error, Job, Method};
use crate::outline::{Context, Memory, Outline};
use crate::refine::Filling;
use crate::ring::{Ring, Side};
use crate::triangulation::Triangulation;

impl<'a> Context<'a, '_> {
    /// The face's outline. Once that itself wishes for no more points, the method may.
    pub(crate) fn outline_for_method(&self, memory: &mut Memory) -> Outline<'a> {
        let mut outline = self.outline(memory);
        if self.target.method != Method::Adaptive && outline.failure.is_none() && outline.wishes.is_empty() {
            outline.wishes = self.method_wishes(&outline);
        }
        outline
    }

    /// The points that the method needs on the face's edges.
    fn method_wishes(&self, outline: &Outline) -> Vec<Split> {
        let prover = (self.target.method == Method::DegreeReduction)
            .then(|| reduction::Prover::new(&outline.chart))
            .flatten();
        let mut wishes = Vec::new();
        for (a, b) in outline.rings.iter().flat_map(Ring::segments) {
            let Side::Edge { edge, segment } = a.side else { continue };
            let span = self.samples[edge as usize].segment(segment);
            let even = |parts: f64| {
                Vec::from_iter((1..parts.min(1000.0) as usize).map(|part| part as f64 / parts.min(1000.0)))
            };
            let shares = match (self.target.method, &outline.chart, &prover) {
                (Method::Grid, Chart::Parametric { steps, .. }, _) => {
                    // Shares are counted along the edge, which the ring may run against.
                    let start = self.samples[edge as usize].points[segment as usize];
                    let runs_along = a.position.distance(start) <= b.position.distance(start);
                    let [from, to] = if runs_along { [a, b] } else { [b, a] };
                    grid::crossings(steps, from.uv, to.uv)
                }
                (Method::Isotropic, chart, _) => even(isotropic::parts(chart, self.target, a, b)),
                (_, _, Some(prover)) => {
                    let points = [0.0, 0.5, 1.0]
                        .map(|share| self.brep.edges[edge as usize].curve.point(span.at(share)));
                    even(prover.trim_parts([a.uv, b.uv], points, self.target.tolerance))
                }
                _ => Vec::new(),
            };
            wishes.extend(shares.into_iter().map(|share| Split { edge, parameter: span.at(share) }));
        }
        wishes
    }

    /// Fills the outline by the method, which may have something to say about the result.
    pub(crate) fn fill(
        &self,
        mut mesh: Triangulation,
        outline: &Outline,
        job: &Job,
    ) -> Result<(Filling, Option<Problem>), Error> {
        let (Outline { chart, rings, failure, .. }, target) = (outline, self.target);
        let filling = match (target.method, chart) {
            _ if failure.is_some() => Filling::refined(mesh, chart, target, job)?,
            (Method::Isotropic, _) => isotropic::fill(mesh, chart, rings, target, job)?,
            (Method::Grid, Chart::Parametric { steps, .. }) => {
                grid::lay(&mut mesh, chart, steps, rings, job)?;
                Filling::refined(mesh, chart, target, job)?
            }
            (Method::DegreeReduction, _) if let Some(prover) = reduction::Prover::new(chart) => {
                reduction::fill(mesh, &prover, chart, rings, target, job)?
            }
            _ => {
                crate::seed::seed(&mut mesh, chart, rings, target, job)?;
                let unproven = target.method == Method::DegreeReduction && !matches!(chart, Chart::Flat(_));
                let message =
                    "no bound can be proven for this kind of surface, so the face's error is sampled";
                let problem = unproven.then(|| Problem::warning(ProblemKind::Face, self.face.id, message));
                return Ok((Filling::refined(mesh, chart, target, job)?, problem));
            }
        };
        let message =
            || format!("the face's mesh is only known to be within {:.4} mm of its surface", filling.error);
        let problem = (filling.error > 1.001 * target.tolerance && target.method != Method::Adaptive)
            .then(|| Problem::warning(ProblemKind::Face, self.face.id, message()));
        Ok((filling, problem))
    }
}
