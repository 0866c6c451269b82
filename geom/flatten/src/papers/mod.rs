//! The methods of four papers. The public items are here for the tests against the papers' numbers, and are no promise.

mod chart;
pub mod grids;
mod minimum_strain;
pub mod relief;
pub mod unfolding;
pub mod virtual_boundary;

use glam::{DVec2, DVec3};

use self::chart::Chart;
use crate::lay::Layer;
use crate::lay::opening::{Slitting, open};
use crate::mesh::shapes::{DEVELOPABLE_RAD, curvature_by_group};
use crate::mesh::{Patch, improve};
use crate::{Error, Figure, Flattened, Method, Note, Options};

pub(crate) fn one_face_only() -> Error {
    let cause =
        "minimum-strain development takes one exact face; choose a single face, or the default method";
    Error::Unsuited(cause.into())
}

/// Lays a connected patch flat by one of the papers' methods. Its figures and notes go into `result`.
pub(crate) fn lay(
    layer: &Layer,
    mut patch: Patch,
    anchor: Option<DVec3>,
    options: &Options,
    result: &mut Flattened,
) -> Result<Vec<Patch>, Error> {
    let (count, progress) = (patch.triangles.len(), layer.progress);
    if layer.body.brep.is_some() {
        improve::refine(&mut patch, layer.body, layer.tolerance_mm);
    }
    let opened = |patch: Patch| open(patch, Slitting::curved(anchor));
    let mut figures = Vec::new();
    let pieces = match (options.method, Chart::of(&patch, layer.body)) {
        (Method::Isoparametric | Method::Principal, charted) => {
            let (chart, mut patch, shares) = charted?;
            let mut development =
                minimum_strain::develop(&chart, options, &mut figures, &mut result.notes, progress)?;
            let at = |field: &dyn Fn(&crate::DevelopmentNode) -> DVec2, share: DVec2| {
                chart::interpolate(options.grid, share, |node| field(&development.nodes[node]))
            };
            patch.lay_face_up(shares.iter().map(|&share| at(&|node| node.flat, share)).collect());
            let fields = |&share: &DVec2| {
                let strains = at(&|node| node.strains.into(), share).max(DVec2::ZERO);
                let gradients = at(&|node| node.gradients.into(), share);
                [strains.x, strains.y, gradients.x, gradients.y]
            };
            development.at_vertices = shares.iter().map(fields).collect();
            result.development = Some(development);
            vec![patch]
        }
        (Method::Unfolding, Ok((chart, mut patch, shares))) => {
            let grid = grids::Grid::on(&chart, options.grid, options.diagonals, &mut result.notes);
            let points = grid.shares.iter().map(|&share| chart.jet(share).point).collect();
            let mut mesh = Patch::new(points, grid.triangles.clone());
            figures.extend(grid.curvature_error(&chart, &mesh));
            unfolding::lay(&mut mesh, options.energy_release, &mut figures, &mut result.notes, progress)?;
            patch.lay_face_up(grid.map(&mesh.flat, &shares));
            vec![patch]
        }
        (Method::Unfolding, Err(_)) => {
            let message = "only a single face without poles has a grid; the mesh itself is unfolded";
            result.notes.push(Note::warning(message));
            let unfold = |mut part: Patch| {
                unfolding::lay(&mut part, options.energy_release, &mut figures, &mut result.notes, progress)
                    .map(|()| part)
            };
            opened(patch).into_iter().map(unfold).collect::<Result<_, _>>()?
        }
        (Method::VirtualBoundary, _) => {
            let map = |mut part: Patch| virtual_boundary::lay(&mut part, options.ring_nodes).map(|()| part);
            opened(patch).into_iter().map(map).collect::<Result<_, _>>()?
        }
        _ => {
            improve::remove_caps(&mut patch);
            // The chords of a developable face leave deficits at their vertices too.
            let totals: Vec<f64> = curvature_by_group(&patch, layer.body).into_values().collect();
            let is_developable =
                layer.body.brep.is_some() && matches!(totals[..], [total] if total <= DEVELOPABLE_RAD);
            let threshold = options.curvature_threshold.or(is_developable.then_some(f64::MAX));
            let mut pieces = Vec::new();
            for mut part in opened(patch) {
                relief::cut(&mut part, threshold, &mut figures, progress)?;
                for part in part.parts() {
                    pieces.extend(layer.settle(part, Slitting::curved(None))?);
                }
            }
            pieces
        }
    };
    let expected = result.figures.len() + figures.len();
    for figure in figures {
        if result.figures.iter().all(|known: &Figure| known.key != figure.key) {
            result.figures.push(figure);
        }
    }
    if result.figures.len() < expected {
        result.notes.push(Note::warning("the method's own figures are those of the first piece alone"));
    }

    progress.advance(count);
    Ok(pieces)
}

impl Patch {
    /// Takes a layout, mirrored if it shows the back: a face may look against its surface's normal.
    fn lay_face_up(&mut self, flat: Vec<DVec2>) {
        self.flat = flat;
        if (0..self.triangles.len()).map(|t| self.area_in(&self.flat, t)).sum::<f64>() < 0.0 {
            self.flat.iter_mut().for_each(|point| point.x = -point.x);
        }
    }
}
