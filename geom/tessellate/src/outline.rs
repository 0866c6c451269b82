//! A face's boundary, laid out in a chart and ready to be triangulated.

use glam::{DVec2, DVec3};
use planish_kernel::search::greatest;
use planish_kernel::{Bounds, Domain, Frame, Projector, Surface, segment};
use planish_model::{Brep, Face, Shell, ShellKind};
use rustc_hash::FxHashSet;

use crate::chart::Chart;
use crate::close::{Closed, Closer, UNPAIRED, nest};
use crate::edge::{Samples, Split};
use crate::march::MAX_STEPS;
use crate::options::{Method, Target};
use crate::refine::MAX_POINTS;
use crate::ring::{Chain, Corner, Ring, Side, Winding, chains, seams};
use crate::spacing::respace;
use crate::sphere::Stereographic;
use crate::steps::Steps;
use crate::unwrap::{Feet, Unwrapper, poles};

/// A segment of an edge may cross this many cells of the face's steps before it is split.
const LONGEST_SEGMENT: f64 = 1.7;

/// What meshing one face needs to know.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a, 's> {
    pub(crate) brep: &'a Brep,
    pub(crate) face: &'a Face,
    pub(crate) shell: Option<&'a Shell>,
    pub(crate) samples: &'s [Samples],
    pub(crate) target: &'s Target,
}

/// What one attempt at a face leaves for the next, after edges were split.
#[derive(Debug, Default)]
pub(crate) struct Memory {
    feet: Feet,
    steps: Option<Steps>,
}

pub(crate) struct Outline<'a> {
    pub(crate) chart: Chart<'a>,
    pub(crate) rings: Vec<Ring>,
    /// The face's edges, in the direction in which the rings run.
    pub(crate) chains: Vec<Chain>,
    /// Points that the face would like its edges to have.
    pub(crate) wishes: Vec<Split>,
    /// Why the face is spanned flat and not meshed on its surface.
    pub(crate) failure: Option<String>,
    pub(crate) winding: Winding,
}

impl<'a> Context<'a, '_> {
    pub(crate) fn outline(&self, memory: &mut Memory) -> Outline<'a> {
        let laid_out = match *self.face.surface {
            _ if self.face.loops.iter().all(|bound| bound.coedges.is_empty()) => {
                self.parametric(false, memory)
            }
            Surface::Plane { .. } | Surface::Sphere { .. }
                if self.target.method == Method::Grid
                    && let Ok(outline @ (_, false)) = self.parametric(true, memory) =>
            {
                Ok(outline)
            }
            Surface::Plane { frame } if self.face.window.is_none() => self.flat(Some(frame)),
            Surface::Sphere { frame, radius } => self.spherical(frame.origin, radius, memory),
            // A seam that crosses a hole, or a loop that a wrong flag winds twice, does without the seam.
            _ => match self.parametric(false, memory) {
                Ok((_, true)) | Err(_)
                    if self.face.loops.iter().any(|bound| !seams(&bound.coedges).is_empty()) =>
                {
                    self.parametric(true, memory).or_else(|_| self.parametric(false, memory))
                }
                first => first,
            },
        };
        laid_out.map_or_else(|cause| self.span(cause), |(outline, _)| outline)
    }

    /// The last resort: the boundary in the plane that fits it best.
    pub(crate) fn span(&self, cause: String) -> Outline<'a> {
        let nothing = (Chart::Flat(Frame::WORLD), Vec::new(), Vec::new());
        let (chart, rings, chains) =
            self.flat(None).map_or(nothing, |(flat, _)| (flat.chart, flat.rings, flat.chains));
        let winding = if UNPAIRED.contains(&&*cause) { Winding::Unbounded } else { Winding::Bounded };
        Outline { chart, rings, chains, failure: Some(cause), wishes: Vec::new(), winding }
    }

    fn rings(&self, drop_seams: bool) -> (Vec<Chain>, Vec<Ring>) {
        let chains = chains(self.brep, self.face, drop_seams);
        let rings = (0..chains.len()).map(|index| Ring::new(&chains, index, self.samples));
        let rings = rings.filter(|ring| !ring.corners.is_empty()).collect();
        (chains, rings)
    }

    fn flat(&self, plane: Option<Frame>) -> Result<(Outline<'a>, bool), String> {
        let (mut chains, mut rings) = self.rings(false);
        let frame = plane.unwrap_or_else(|| best_plane(&rings));
        let mut gap: f64 = 0.0;
        for corner in rings.iter_mut().flat_map(|ring| &mut ring.corners) {
            let local = frame.local(corner.position);
            (corner.uv, gap) = (local.truncate(), gap.max(local.z.abs()));
        }
        self.check_fit(&rings, if plane.is_some() { gap } else { 0.0 })?;
        let closed = nest(rings, DVec2::ZERO, &mut chains);
        Ok(self.finish(Chart::Flat(frame), closed, chains))
    }

    fn spherical(
        &self,
        centre: DVec3,
        radius: f64,
        memory: &mut Memory,
    ) -> Result<(Outline<'a>, bool), String> {
        let (mut chains, mut rings) = self.rings(true);
        if rings.is_empty() {
            return self.parametric(true, memory);
        }
        let corners = rings.iter().flat_map(|ring| &ring.corners);
        let gaps = corners.map(|c| (c.position.distance(centre) - radius.abs()).abs());
        self.check_fit(&rings, gaps.fold(0.0, f64::max))?;
        let chart = Stereographic::lay_out(centre, radius, &mut rings);
        let closed = nest(rings, DVec2::ZERO, &mut chains);
        Ok(self.finish(Chart::Sphere(chart), closed, chains))
    }

    /// Also says whether a hole has strayed from the face.
    fn parametric(&self, drop_seams: bool, memory: &mut Memory) -> Result<(Outline<'a>, bool), String> {
        let surface = &*self.face.surface;
        let (mut chains, mut rings) = self.rings(drop_seams);
        let lone = self.face.loops.iter().find_map(|bound| bound.vertex);
        let apex = lone.map(|v| self.brep.vertices[v as usize].point);
        let corners = rings.iter().flat_map(|ring| ring.corners.iter().step_by(ring.corners.len() / 32 + 1));
        let mut near: Vec<DVec3> = corners.map(|corner| corner.position).collect();
        near.extend(self.face.window.map(|[u, v]| surface.point(DVec2::new(u.at(0.5), v.at(0.5)))));
        let accuracy = (1e-2 * self.target.tolerance).min(1e-5 * Bounds::of(near.iter().copied()).diagonal());
        let projector = Projector::new(surface, &near, accuracy.max(1e-9));
        let domain = *projector.domain();

        let pole_wishes = self.wishes_at_poles(&domain, &rings);
        let tolerance = self.target.tolerance;
        let mut unwrapper =
            Unwrapper { surface, projector: &projector, tolerance, feet: &mut memory.feet, gap: 0.0 };
        unwrapper.unwrap(&mut rings, &chains);
        self.check_fit(&rings, unwrapper.gap)?;
        let loose_end = drop_seams.then(|| self.loose_end(&chains)).flatten();
        let loose_end = loose_end.map(|point| projector.project(point, None).uv);
        let mut closed =
            Closer { face: self.face, domain: &domain, apex, loose_end, chains: &mut chains }.close(rings)?;

        let extents = closed.rings.iter().map(Ring::extent);
        let (min, max) =
            extents.fold((DVec2::INFINITY, DVec2::NEG_INFINITY), |a, b| (a.0.min(b.0), a.1.max(b.1)));
        self.check_fit(&closed.rings, 0.0)?;
        // A face thinner than rounding still needs a box to step through.
        let max = max.max(min + (min.abs() + 1.0) * 1e-9);
        let still_fits = |steps: &Steps| {
            let (low, high) = steps.extent();
            ((low - min).abs() + (high - max).abs()).cmplt((max - min) * 0.02).all()
        };
        let steps = memory.steps.take().filter(still_fits).unwrap_or_else(|| {
            respace(Steps::new(surface, &closed.rings, (min, max), self.target), surface, self.target)
        });
        if steps.lines.iter().any(|lines| lines.at.len() < 2) || !steps.stretch(max).is_finite() {
            return Err("its surface has collapsed".into());
        }
        let counts = steps.lines.each_ref().map(|lines| lines.at.len());
        if counts[0].max(counts[1]) > MAX_STEPS || counts[0] * counts[1] > 8 * MAX_POINTS {
            return Err("it would need too many triangles at this tolerance".into());
        }
        self.divide_own_sides(&mut closed.rings, &steps);
        let chart = Chart::Parametric { surface, steps };
        let (mut outline, stray) = self.finish(chart, closed, chains);
        if let Chart::Parametric { steps, .. } = &outline.chart
            && !outline.chart.is_quadric()
        {
            if self.target.method != Method::Grid {
                self.wish_for_steps(&outline.rings, steps, &mut outline.wishes);
            }
            memory.steps = Some(steps.clone());
        }
        if !pole_wishes.is_empty() {
            outline.wishes = pole_wishes;
        }
        Ok((outline, stray))
    }

    /// The far end of a seam whose other loop the file has lost. `chains` are the face's, without its seams.
    /// Only a sheet may be ended there: a solid would be left open.
    fn loose_end(&self, chains: &[Chain]) -> Option<DVec3> {
        self.shell.filter(|shell| shell.kind == ShellKind::Sheet)?;
        let vertices = |edge: u32| self.brep.edges[edge as usize].vertices;
        let kept = chains.iter().flat_map(|chain| &chain.coedges).flat_map(|coedge| vertices(coedge.edge));
        let kept = FxHashSet::from_iter(kept);
        let mut on_seams = self.face.loops.iter().flat_map(|bound| seams(&bound.coedges)).flat_map(vertices);
        on_seams.find(|vertex| !kept.contains(vertex)).map(|vertex| self.brep.vertices[vertex as usize].point)
    }

    /// Fails if the boundary is so far from the surface that it cannot be that surface's.
    fn check_fit(&self, rings: &[Ring], gap: f64) -> Result<(), String> {
        let corners = || rings.iter().flat_map(|ring| &ring.corners);
        if !corners().all(|corner| corner.uv.length() < 1e30 && corner.position.length() < 1e15) {
            return Err("its coordinates are out of range".into());
        }
        if gap > 4.0 * self.target.tolerance
            && gap > 0.5 * Bounds::of(corners().map(|corner| corner.position)).diagonal()
        {
            return Err(format!("its boundary is {gap:.3} mm from its surface"));
        }
        Ok(())
    }

    fn finish(&self, chart: Chart<'a>, closed: Closed, chains: Vec<Chain>) -> (Outline<'a>, bool) {
        // Chords can turn a sliver inside out, close a loop of two edges, or cut a hole off.
        let is_sliver = |ring: &Ring| {
            let perimeter: f64 = ring.segments().map(|(a, b)| a.position.distance(b.position)).sum();
            area_vector(ring).length() < perimeter * self.target.tolerance
        };
        let mut wishes = Vec::new();
        for (index, ring) in closed.rings.iter().enumerate() {
            if ring.corners.len() < 3
                || (index == 0 && (closed.stray || (closed.inverted && is_sliver(ring))))
            {
                let least = if ring.corners.len() < 3 { 1e-6 } else { 2e-3 } * self.target.tolerance;
                wishes.extend(ring.corners.iter().filter_map(|corner| self.halve(corner.side, least)));
            }
        }
        let Closed { rings, winding, stray, .. } = closed;
        (Outline { chart, rings, chains, wishes, failure: None, winding }, stray)
    }

    /// The wish to halve a segment of an edge, if that would move it by more than `least`.
    pub(crate) fn halve(&self, side: Side, least: f64) -> Option<Split> {
        let Side::Edge { edge, segment } = side else { return None };
        let span = self.samples[edge as usize].segment(segment);
        let curve = &self.brep.edges[edge as usize].curve;
        let [from, middle, to] = [0.0, 0.5, 1.0].map(|share| curve.point(span.at(share)));

        (segment::distance([from, to], middle) > least).then_some(Split { edge, parameter: span.at(0.5) })
    }

    /// An edge that runs over a pole needs a point there.
    fn wishes_at_poles(&self, domain: &Domain, rings: &[Ring]) -> Vec<Split> {
        let mut wishes = Vec::new();
        let segments = || rings.iter().flat_map(Ring::segments);
        for (pole, (a, b)) in poles(domain).flat_map(|pole| segments().map(move |s| (pole.point, s))) {
            let nearest_end = pole.distance(a.position).min(pole.distance(b.position));
            let passing = segment::distance([a.position, b.position], pole);
            if let Side::Edge { edge, segment } = a.side
                && passing < 0.5 * nearest_end
                && passing < self.target.tolerance
                && nearest_end > 1e-3 * a.position.distance(b.position)
            {
                let span = self.samples[edge as usize].segment(segment);
                let parameter = self.brep.edges[edge as usize].curve.project_within(pole, span);
                wishes.push(Split { edge, parameter });
            }
        }
        wishes
    }

    /// An edge must be as fine as the face beside it, even a straight edge on a twisted surface.
    fn wish_for_steps(&self, rings: &[Ring], steps: &Steps, wishes: &mut Vec<Split>) {
        for (a, b) in rings.iter().flat_map(Ring::segments) {
            let Side::Edge { edge, segment } = a.side else { continue };
            let length = a.position.distance(b.position);
            let pad = (0.1 * length).min(self.target.tolerance);
            let tolerance = self.target.tolerance_at(&[a.position, b.position], pad);
            // Steps shrink with the root of the tolerance. Little of a long segment may be in sight.
            let finer = (self.target.tolerance / tolerance).sqrt();
            let (finer, most) = if tolerance < self.target.tolerance { (finer, 6.0) } else { (1.0, 1000.0) };
            let cells = (steps.stretch(a.uv) - steps.stretch(b.uv)).abs().max_element() * finer;
            if cells > LONGEST_SEGMENT {
                let parts = (cells / 1.2).ceil().min(length / tolerance).min(most).floor();
                let span = self.samples[edge as usize].segment(segment);
                let split = |part: usize| Split { edge, parameter: span.at(part as f64 / parts) };
                wishes.extend((1..parts as usize).map(split));
            }
        }
    }

    /// Puts corners on poles, free borders and cuts. Both banks of a cut get the same points.
    fn divide_own_sides(&self, rings: &mut [Ring], steps: &Steps) {
        let is_own = |corner: &Corner| matches!(corner.side, Side::Pole | Side::Free | Side::Cut(_));
        let mut banks: Vec<(Side, Vec<(f64, DVec3)>)> = Vec::new();
        for ring in rings.iter_mut().filter(|ring| ring.corners.iter().any(is_own)) {
            let mut corners = Vec::with_capacity(2 * ring.corners.len());
            for (a, b) in ring.segments() {
                corners.push(*a);
                if !is_own(a) {
                    continue;
                }
                let points = match banks.iter().position(|(side, _)| *side == a.side) {
                    Some(bank) => {
                        let (_, opposite) = banks.swap_remove(bank);
                        opposite.into_iter().rev().map(|(share, point)| (1.0 - share, point)).collect()
                    }
                    None => {
                        let points = self.divide(a, b, steps);
                        banks.extend(matches!(a.side, Side::Cut(_)).then(|| (a.side, points.clone())));
                        points
                    }
                };
                let along = b.uv - a.uv;
                for (share, position) in points {
                    corners.push(Corner { position, uv: a.uv + along * share, side: a.side });
                }
            }
            ring.corners = corners;
        }
    }

    /// Points between two corners, each with its share of the way: on the steps' lines, and more as needed.
    fn divide(&self, a: &Corner, b: &Corner, steps: &Steps) -> Vec<(f64, DVec3)> {
        let (from, to) = (steps.stretch(a.uv), steps.stretch(b.uv));
        let axis = (to - from).abs().max_position();
        let (low, high) = (from[axis].min(to[axis]), from[axis].max(to[axis]));
        let lines = &steps.lines[axis];
        let margin = |line: f64| if lines.creases.contains(&line) { 1e-4 } else { 0.3 };
        let crossed =
            lines.at.iter().filter(|line| line.1 > low + margin(line.0) && line.1 < high - margin(line.0));
        let mut shares: Vec<f64> =
            crossed.map(|line| (line.0 - a.uv[axis]) / (b.uv[axis] - a.uv[axis])).collect();
        shares.sort_by(f64::total_cmp);
        if a.side == Side::Pole {
            return shares.into_iter().map(|share| (share, a.position)).collect();
        }
        let at = |share: f64| (share, self.face.surface.point(a.uv.lerp(b.uv, share)));
        let mut pending: Vec<(f64, DVec3)> = shares.into_iter().chain([1.0]).rev().map(at).collect();
        let mut done = vec![at(0.0)];
        while let Some(&end) = pending.last() {
            let start = done[done.len() - 1];
            let middle = at((start.0 + end.0) / 2.0);
            let points = [middle, at(0.8 * start.0 + 0.2 * end.0), at(0.2 * start.0 + 0.8 * end.0)];
            let error = greatest(points.map(|point| segment::distance([start.1, end.1], point.1)));
            // A proof compares points at equal parameters, so an uneven speed counts too.
            let is_uneven = self.target.method == Method::DegreeReduction
                && middle.1.distance(start.1.midpoint(end.1)) > 0.3 * self.target.tolerance;
            let misses = is_uneven || error > 0.8 * self.target.tolerance_at(&[start.1, end.1], error);
            if misses && end.0 - start.0 > 1e-6 && done.len() < MAX_STEPS {
                pending.push(middle);
            } else {
                done.extend(pending.pop());
            }
        }
        done[1..done.len() - 1].to_vec()
    }
}

/// Twice the area that the ring spans in space, along its normal.
fn area_vector(ring: &Ring) -> DVec3 {
    let Some(first) = ring.corners.first() else { return DVec3::ZERO };
    ring.segments().map(|(a, b)| (a.position - first.position).cross(b.position - first.position)).sum()
}

fn best_plane(rings: &[Ring]) -> Frame {
    let normal =
        rings.iter().map(area_vector).max_by(|a, b| a.length_squared().total_cmp(&b.length_squared()));
    Frame::new(rings.first().map_or(DVec3::ZERO, |ring| ring.corners[0].position), normal, None)
}
