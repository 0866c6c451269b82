//! Minimum-strain development, after Yu, Patrikalakis and Maekawa (2000).
//!
//! Two strains at each node, neither negative, make the metric flat with the least Σ strain² × area. Flat points
//! are then fitted to that metric. Departures from the paper: the term of the curvature that it prints as
//! 4 E_u F_v is 4 F_u F_v; the programme is solved by sparse quadratic steps; at an umbilic the directions of
//! the node before are kept; and where its first-order differences on the border would spoil the pattern, as on
//! a wide cone, second-order ones are used.

use glam::{DMat2, DVec2, DVec3, dvec2};
use planish_kernel::search::greatest;
use planish_model::Progress;
use planish_solve::{LeastSquares, Minimum, QuadraticProgramme, Residual, Sparse};

use super::chart::{Chart, Forms};
use crate::{Development, DevelopmentNode, Error, Figure, Method, Note, Options};

const MAX_STEPS: usize = 60;
/// If a cell's diagonal misses its length by more than this many times the development's own greatest strain,
/// differences of second order are used on the border. The paper's examples stay within it, and a cone does not.
const MOST_MISS: f64 = 2.5;

/// Lengths are in units of the square root of the patch's area.
struct Node {
    point: DVec3,
    forms: Forms,
    /// The two principal directions in the parameters, of unit length on the surface; none for the lines of u and v.
    directions: Option<DMat2>,
}

fn matrix([a, b, c]: [f64; 3]) -> DMat2 {
    DMat2::from_cols(dvec2(a, b), dvec2(b, c))
}

fn entries(form: DMat2) -> [f64; 3] {
    [form.x_axis.x, form.x_axis.y, form.y_axis.y]
}

impl Node {
    /// The flat metric e, f, g.
    fn metric(&self, strains: DVec2) -> [f64; 3] {
        let stretch = DMat2::from_diagonal(strains + 1.0);
        let map = self.directions.map_or(stretch, |directions| directions * stretch * directions.inverse());
        entries(map.transpose() * matrix(self.forms.first) * map)
    }

    fn gradients(&self) -> [f64; 2] {
        let Forms { first, second } = self.forms;
        self.directions.map_or([second[0] / first[0], second[2] / first[2]], |_| self.forms.curvatures())
    }

    /// Both forms from a flat metric, the strains and their gradients.
    fn recovered(&self, metric: [f64; 3], strains: DVec2) -> Forms {
        let ([a, b], shrink) = (self.gradients(), DMat2::from_diagonal((strains + 1.0).recip()));
        let Some(directions) = self.directions else {
            let first @ [e, f, g] = entries(shrink * matrix(metric) * shrink);
            // The gradient of the angle between u and v, in a form that does not divide by F.
            let turning = (self.forms.first[1] * (a + b) - 2.0 * self.forms.second[1]) / self.forms.area();
            let mixed = (f * (a + b) - turning * (e * g - f * f).max(0.0).sqrt()) / 2.0;
            return Forms { first, second: [a * e, mixed, b * g] };
        };
        let [s, _, t] = entries(shrink * directions.transpose() * matrix(metric) * directions * shrink);
        let inverse = directions.inverse();
        let back =
            |s: f64, t: f64| entries(inverse.transpose() * DMat2::from_diagonal(dvec2(s, t)) * inverse);
        Forms { first: back(s, t), second: back(a * s, b * t) }
    }
}

struct Grid {
    count: usize,
    /// Of the differences on the border: 1 or 2.
    border_order: usize,
    nodes: Vec<Node>,
}

pub(super) fn develop(
    chart: &Chart,
    options: &Options,
    figures: &mut Vec<Figure>,
    notes: &mut Vec<Note>,
    progress: &Progress,
) -> Result<Development, Error> {
    let count = options.grid;
    let principal = options.method == Method::Principal;
    let share = |node: usize| dvec2((node / count) as f64, (node % count) as f64) / (count - 1) as f64;
    let jets: Vec<_> = (0..count * count).map(|node| chart.jet(share(node))).collect();
    let unit = (jets.iter().map(|jet| Forms::of(jet).area()).sum::<f64>() / jets.len() as f64).sqrt();
    let mut carried = DVec2::X;
    let node = |jet: &planish_kernel::Jet| {
        let Forms { first, second } = Forms::of(jet);
        let first = first.map(|entry| entry / (unit * unit));
        let forms = Forms { first, second: second.map(|entry| entry / unit) };
        carried = forms.direction(forms.curvatures()[0]).unwrap_or(carried);
        let [s, t] = [carried, (matrix(forms.first) * carried).perp()]
            .map(|d| d / d.dot(matrix(forms.first) * d).sqrt());
        let point = (jet.point - jets[0].point) / unit;
        Node { point, forms, directions: principal.then(|| DMat2::from_cols(s, t)) }
    };
    let mut grid = Grid { count, border_order: 1, nodes: jets.iter().map(node).collect() };
    let strains = grid.least_strains(progress)?;
    let (mut flat, mut converged) = grid.flat_points(&strains, progress)?;
    let most = strains.iter().fold(DVec2::ZERO, |most, strains| most.max(*strains));
    if grid.worst_miss(&flat, &strains) > MOST_MISS * most.max_element().max(0.002) {
        grid.border_order = 2;
        (flat, converged) = grid.flat_points(&strains, progress)?;
    }
    if !converged {
        notes.push(Note::warning(
            "fitting the flat points to the strains stopped early; the strain shown is that of the pattern as it is",
        ));
    }
    let (round_trip, converged) = grid.round_trip(&flat, &strains, progress)?;
    if !converged {
        notes.push(Note::warning(
            "rebuilding the surface stopped early, so the round trip's error may be more than is shown",
        ));
    }

    let objective: f64 =
        (0..strains.len()).map(|node| grid.weight(node) * strains[node].length_squared()).sum();

    let labels = if principal { ["Strain 1", "Strain 2"] } else { ["Strain u", "Strain v"] };
    figures.extend([
        Figure::new("objective", "Strain² × area", objective * unit * unit, "mm²"),
        Figure::new("max_first_strain", labels[0], most.x, "%"),
        Figure::new("max_second_strain", labels[1], most.y, "%"),
        Figure::new("border_order", "Border order", grid.border_order as f64, ""),
        Figure::new("round_trip_error", "Round trip", round_trip * unit, "mm"),
    ]);
    let node = |node: usize| DevelopmentNode {
        uv: chart.uv(share(node)),
        space: jets[node].point,
        flat: flat[node] * unit,
        strains: strains[node].into(),
        gradients: grid.nodes[node].gradients().map(|gradient| gradient / unit),
    };
    Ok(Development { grid: count, nodes: (0..jets.len()).map(node).collect(), at_vertices: Vec::new() })
}

impl Grid {
    fn step(&self) -> f64 {
        1.0 / (self.count - 1) as f64
    }

    /// A node's area, by the trapezoid rule.
    fn weight(&self, node: usize) -> f64 {
        let share = |index: usize| if index == 0 || index == self.count - 1 { 0.5 } else { 1.0 };
        let area = self.nodes[node].forms.area();
        share(node / self.count) * share(node % self.count) * area * self.step().powi(2)
    }

    /// 4 D² K of the metrics at a node and its eight neighbours, row by row, by central differences.
    fn curvature(&self, metrics: &[[f64; 3]; 9]) -> f64 {
        let (h, [e, f, g]) = (self.step(), metrics[4]);
        let slope = |ahead: usize, behind: usize| {
            [0, 1, 2].map(|k| (metrics[ahead][k] - metrics[behind][k]) / (2.0 * h))
        };
        let ([eu, fu, gu], [ev, fv, gv]) = (slope(7, 1), slope(5, 3));
        let evv = (metrics[5][0] - 2.0 * e + metrics[3][0]) / (h * h);
        let guu = (metrics[7][2] - 2.0 * g + metrics[1][2]) / (h * h);
        let fuv = (metrics[8][1] - metrics[6][1] - metrics[2][1] + metrics[0][1]) / (4.0 * h * h);
        e * (ev * gv - 2.0 * fu * gv + gu * gu)
            + f * (eu * gv - ev * gu - 2.0 * ev * fv + 4.0 * fu * fv - 2.0 * fu * gu)
            + g * (eu * gu - 2.0 * eu * fv + ev * ev)
            - 2.0 * (e * g - f * f) * (evv - 2.0 * fuv + guu)
    }

    /// Sequential quadratic programming from no strain.
    fn least_strains(&self, progress: &Progress) -> Result<Vec<DVec2>, Error> {
        let (count, mut strains) = (self.count, vec![DVec2::ZERO; self.nodes.len()]);
        let mut damping = 1.0;
        let mut last_change = f64::INFINITY;
        for _ in 0..MAX_STEPS {
            progress.check()?;
            let mut hessian = Sparse::new(2 * strains.len(), 2 * strains.len());
            (0..2 * strains.len()).for_each(|unknown| {
                hessian.add(unknown, unknown, self.weight(unknown / 2) / self.step().powi(2))
            });
            let mut programme = QuadraticProgramme::new(hessian, vec![0.0; 2 * strains.len()]);
            (0..2 * strains.len()).for_each(|unknown| programme.at_most([(unknown, -1.0)], 0.0));
            let mut worst = 0f64;
            for centre in (1..count - 1).flat_map(|i| (1..count - 1).map(move |j| i * count + j)) {
                let around: [usize; 9] = std::array::from_fn(|k| centre + k / 3 * count + k % 3 - count - 1);
                let metrics = around.map(|node| self.nodes[node].metric(strains[node]));
                let scale = self.step().powi(2) / (4.0 * self.nodes[centre].forms.area().powi(3));
                let slope = |unknown: usize| {
                    let (k, nudge) = (unknown / 2, DVec2::AXES[unknown % 2] * 1e-5);
                    let [ahead, behind] = [nudge, -nudge].map(|nudge| {
                        let mut metrics = metrics;
                        metrics[k] = self.nodes[around[k]].metric(strains[around[k]] + nudge);
                        self.curvature(&metrics)
                    });
                    (2 * around[k] + unknown % 2, scale * (ahead - behind) / 2e-5)
                };
                let (slopes, miss): (Vec<_>, _) =
                    ((0..18).map(slope).collect(), scale * self.curvature(&metrics));
                let now: f64 =
                    slopes.iter().map(|&(unknown, slope)| slope * strains[unknown / 2][unknown % 2]).sum();
                programme.equal(slopes, now - miss);
                worst = worst.max(miss.abs() / self.step().powi(2));
            }
            if worst < 1e-7 && (last_change < 1e-5 || last_change.is_infinite()) {
                return Ok(strains);
            }
            let Ok(solution) = programme.solve() else { break };
            let wanted: Vec<DVec2> =
                solution.chunks(2).map(|pair| DVec2::from_slice(pair).max(DVec2::ZERO)).collect();
            let change =
                greatest(strains.iter().zip(&wanted).map(|(old, new)| (*new - *old).abs().max_element()));
            if change < 1e-5 && worst < 1e-5 {
                return Ok(wanted);
            }
            // The steps know nothing of how the constraints bend, and on a deep surface they overshoot.
            damping *= if change > last_change { 0.6 } else { 1.0 };
            let share = f64::min(damping, 0.5 / change);
            strains.iter_mut().zip(wanted).for_each(|(old, new)| *old = old.lerp(new, share));
            last_change = change;
        }
        let cause = "no stretching makes this face flat on this grid: it is too deeply curved; try a finer grid, or the default method";
        Err(Error::Unsuited(cause.into()))
    }

    /// The nodes and factors of a derivative along an axis: central inside, and one-sided on the border.
    fn difference(&self, node: usize, axis: usize) -> [(usize, f64); 3] {
        let (stride, index) =
            if axis == 0 { (self.count, node / self.count) } else { (1, node % self.count) };
        let (back, on) = (usize::from(index > 0), usize::from(index < self.count - 1));
        let factor = 1.0 / (self.step() * (back + on) as f64);
        match (self.border_order, back, on) {
            (2, 0, _) => {
                [(node, -1.5 * factor), (node + stride, 2.0 * factor), (node + 2 * stride, -0.5 * factor)]
            }
            (2, _, 0) => {
                [(node, 1.5 * factor), (node - stride, -2.0 * factor), (node - 2 * stride, 0.5 * factor)]
            }
            _ => [(node + on * stride, factor), (node - back * stride, -factor), (node, 0.0)],
        }
    }

    /// The greatest share by which a cell's diagonal is not as long as the flat metric says.
    fn worst_miss(&self, flat: &[DVec2], strains: &[DVec2]) -> f64 {
        let miss = |[a, b]: [usize; 2], way: DVec2| {
            let length = |node: usize| {
                way.dot(matrix(self.nodes[node].metric(strains[node])) * way).sqrt() * self.step()
            };
            (flat[a].distance(flat[b]) / length(a).midpoint(length(b)) - 1.0).abs()
        };
        let corners = (0..flat.len() - self.count).filter(|node| (node + 1) % self.count > 0);
        let misses = corners.map(|node| {
            miss([node, node + self.count + 1], DVec2::ONE)
                .max(miss([node + 1, node + self.count], dvec2(1.0, -1.0)))
        });
        misses.fold(0.0, f64::max)
    }

    /// The same for a second derivative. On the border it is that of the next node in.
    fn second_difference(&self, node: usize, axis: usize) -> Vec<(usize, f64)> {
        let (stride, index) =
            if axis == 0 { (self.count, node / self.count) } else { (1, node % self.count) };
        let middle = node - index * stride + index.clamp(1, self.count - 2) * stride;
        let factor = self.step().powi(-2);
        vec![(middle - stride, factor), (middle, -2.0 * factor), (middle + stride, factor)]
    }

    /// The three equations that give a node's derivatives a metric, for points of `size` coordinates.
    fn metric_residuals(&self, node: usize, points: &[f64], size: usize, metric: [f64; 3]) -> [Residual; 3] {
        let stencils = [0, 1].map(|axis| self.difference(node, axis));
        let tangents = stencils.map(|stencil| apply(&stencil, points, size));
        [(0, 0, 0), (0, 1, 1), (1, 1, 2)].map(|(a, b, k)| {
            let slopes =
                slopes(&stencils[a], tangents[b], size).chain(slopes(&stencils[b], tangents[a], size));
            Residual::new(tangents[a].dot(tangents[b]) - metric[k], slopes.collect())
        })
    }

    /// The points that fit the flat metric best, and whether the search for them converged.
    fn flat_points(&self, strains: &[DVec2], progress: &Progress) -> Result<(Vec<DVec2>, bool), Error> {
        let metrics: Vec<[f64; 3]> =
            self.nodes.iter().zip(strains).map(|(node, &strains)| node.metric(strains)).collect();
        let points: Vec<f64> = self.first_points(&metrics).iter().flat_map(DVec2::to_array).collect();
        let residuals = |points: &[f64]| {
            let at_node = |node: usize| self.metric_residuals(node, points, 2, metrics[node]);
            (0..metrics.len()).flat_map(at_node).collect()
        };
        let Minimum { unknowns: points, converged, .. } =
            LeastSquares::default().minimise(points, residuals, || progress.check())?;
        let points: Vec<DVec2> = points.chunks(2).map(DVec2::from_slice).collect();
        let up = (points[1] - points[0]).normalize_or(DVec2::Y);
        Ok((points.iter().map(|point| dvec2(up.y, up.x).rotate(*point - points[0])).collect(), converged))
    }

    /// The cells laid side by side, row after row. The paper starts from a square, which a cone is too far from.
    fn first_points(&self, metrics: &[[f64; 3]]) -> Vec<DVec2> {
        let (count, mut points) = (self.count, vec![DVec2::ZERO; metrics.len()]);
        let mean = |a: usize, b: usize, k: usize| metrics[a][k].midpoint(metrics[b][k]);
        let mut heading = DVec2::Y;
        for j in 1..count {
            points[j] = points[j - 1] + heading * mean(j - 1, j, 2).sqrt() * self.step();
            // The geodesic curvature of the first row, from the Christoffel symbol Γ¹₂₂.
            let ([_, f, g], slope) = (metrics[j], |axis: usize, k: usize| {
                self.difference(j, axis).iter().map(|&(node, factor)| metrics[node][k] * factor).sum::<f64>()
            });
            let area = (metrics[j][0] * g - f * f).sqrt();
            let turn = (2.0 * g * slope(1, 1) - g * slope(0, 2) - f * slope(1, 2)) / (2.0 * area * g);
            heading = DVec2::from_angle(-turn * self.step()).rotate(heading);
        }
        for node in count..points.len() {
            let behind = node - count;
            let terms = self.difference(behind, 1).into_iter().map(|(node, factor)| points[node] * factor);
            let along = terms.sum::<DVec2>().normalize_or(DVec2::Y);
            let [e, f, g] = [0, 1, 2].map(|k| mean(behind, node, k));
            points[node] =
                points[behind] + (along * f - along.perp() * (e * g - f * f).sqrt()) / g.sqrt() * self.step();
        }
        points
    }

    /// Rebuilds the surface from the pattern, the strains and their gradients. Returns the greatest miss, and
    /// whether the search converged.
    fn round_trip(
        &self,
        flat: &[DVec2],
        strains: &[DVec2],
        progress: &Progress,
    ) -> Result<(f64, bool), Error> {
        let flat: Vec<f64> = flat.iter().flat_map(DVec2::to_array).collect();
        let recover = |node: usize| {
            let metric = self.metric_residuals(node, &flat, 2, [0.0; 3]).map(|residual| residual.value);
            self.nodes[node].recovered(metric, strains[node])
        };
        let forms: Vec<Forms> = (0..self.nodes.len()).map(recover).collect();
        let residuals = |points: &[f64]| {
            let mut residuals = Vec::new();
            for (node, forms) in forms.iter().enumerate() {
                residuals.extend(self.metric_residuals(node, points, 3, forms.first));
                let [u, v] = [0, 1].map(|axis| self.difference(node, axis));
                let across =
                    |&(node, a): &(usize, f64)| self.difference(node, 1).map(|(node, b)| (node, a * b));
                let mixed = u.iter().flat_map(across).collect();
                let (du, dv) = (apply(&u, points, 3), apply(&v, points, 3));
                let stencils = [self.second_difference(node, 0), mixed, self.second_difference(node, 1)];
                for (stencil, form) in stencils.iter().zip(forms.second) {
                    let bend = apply(stencil, points, 3);
                    let slopes = slopes(stencil, du.cross(dv), 3)
                        .chain(slopes(&u, dv.cross(bend), 3))
                        .chain(slopes(&v, bend.cross(du), 3));
                    residuals
                        .push(Residual::new(bend.dot(du.cross(dv)) - form * forms.area(), slopes.collect()));
                }
            }
            residuals
        };
        // Damped steps from the original neither move nor turn it as a whole.
        let points: Vec<f64> = self.nodes.iter().flat_map(|node| node.point.to_array()).collect();
        let Minimum { unknowns: points, converged, .. } =
            LeastSquares::default().minimise(points, residuals, || progress.check())?;
        let rebuilt = points.chunks(3).map(DVec3::from_slice);
        Ok((greatest(rebuilt.zip(&self.nodes).map(|(point, node)| point.distance(node.point))), converged))
    }
}

fn apply(stencil: &[(usize, f64)], points: &[f64], size: usize) -> DVec3 {
    let point =
        |node: usize| DVec3::from([0, 1, 2].map(|k| if k < size { points[size * node + k] } else { 0.0 }));
    stencil.iter().map(|&(node, factor)| point(node) * factor).sum()
}

/// The slopes of a stencil's dot product with a vector.
fn slopes(stencil: &[(usize, f64)], with: DVec3, size: usize) -> impl Iterator<Item = (usize, f64)> {
    stencil
        .iter()
        .flat_map(move |&(node, factor)| (0..size).map(move |k| (size * node + k, factor * with[k])))
}
