//! Topology for geometry that came without: wires for curves, and loops for curve-bounded surfaces.

use std::sync::Arc;

use glam::{DVec2, DVec3};
use planish_kernel::{Curve, Segment, Span};
use planish_model::{BrepBuilder, Coedge, Loop};

use super::geometry::{Geometry, within_reach};
use super::surface::Carrier;
use crate::part21::{Decoded, Fields, Kind, Record};

/// A curve whose ends are within this share of its size is closed: files may round to seven digits.
const CLOSED_SHARE: f64 = 1e-6;
/// A curve that goes no further is a point but for rounding, and makes no edge.
const POINT_MM: f64 = 1e-9;

/// Adds an edge for each stretch of a curve. An endless curve is a construction line, and adds none.
pub(super) fn add_wire(record: Record, builder: &mut BrepBuilder, geometry: &Geometry) -> Decoded<()> {
    if matches!(record.kind(), Kind::Line | Kind::Parabola | Kind::Hyperbola) {
        return Ok(());
    }
    for segment in geometry.segments(record)? {
        if let Some([from, to]) = ends(record, &segment)? {
            add_edge(&segment, from, to, builder);
        }
    }
    Ok(())
}

/// Where a segment starts and ends, the same point twice if it is closed; nothing if it has no length.
fn ends(record: Record, Segment { curve, span }: &Segment) -> Decoded<Option<[DVec3; 2]>> {
    let [from, inner, middle, to] =
        [0.0, 0.3, 0.55, 1.0].map(|share| within_reach(record, curve.point(span.at(share))));
    let (from, to) = (from?, to?);
    let reach = from.distance(inner?).max(from.distance(middle?));
    Ok((reach > POINT_MM).then_some([from, if from.distance(to) < CLOSED_SHARE * reach { from } else { to }]))
}

fn add_edge(Segment { curve, span }: &Segment, from: DVec3, to: DVec3, builder: &mut BrepBuilder) -> Coedge {
    // A line in the parameters of a closed surface passes the same point again, so vertices cannot trim it.
    if matches!(**curve, Curve::OnSurface { .. }) {
        builder.edge(Curve::Chain(vec![Segment { curve: curve.clone(), span: *span }].into()), from, to)
    } else if span.start <= span.end {
        builder.edge(curve.clone(), from, to)
    } else {
        builder.edge(curve.clone(), to, from).reversed()
    }
}

/// Edges along segments that should close. Each ends where the next begins.
fn closed_loop(record: Record, segments: &[Segment], builder: &mut BrepBuilder) -> Decoded<Vec<Coedge>> {
    let mut starts = Vec::new();
    for segment in segments {
        starts.extend(ends(record, segment)?.map(|[from, to]| (segment, from, from == to)));
    }
    for i in 1..starts.len() {
        if starts[i - 1].2 {
            starts[i].1 = starts[i - 1].1;
        }
    }
    if let [first, .., last] = &mut starts[..]
        && last.2
    {
        last.1 = first.1;
    }
    let next = starts.iter().cycle().skip(1);
    let runs = starts.iter().zip(next);
    Ok(runs.map(|(&(segment, from, _), next)| add_edge(segment, from, next.1, builder)).collect())
}

/// The loops of a curve-bounded surface.
pub(super) fn boundaries(
    record: Record,
    carrier: &Carrier,
    builder: &mut BrepBuilder,
    geometry: &Geometry,
) -> Decoded<Vec<Loop>> {
    let mut fields = record.at(2)?;
    let mut loops = Vec::new();
    for curve in fields.list(Fields::record)? {
        if curve.kind() != Kind::DegeneratePcurve {
            let coedges = closed_loop(curve, &geometry.segments(curve)?, builder)?;
            let outer = curve.entity().contains("OUTER_BOUNDARY_CURVE");
            loops.push(Loop { id: curve.id(), coedges, outer, ..Loop::default() });
        }
    }
    loops.retain(|bound| !bound.coedges.is_empty());
    if fields.flag()? && !loops.is_empty() && !loops.iter().any(|bound| bound.outer) {
        let coedges = closed_loop(record, &natural_boundary(carrier), builder)?;
        if !coedges.is_empty() {
            loops.insert(0, Loop { coedges, outer: true, reversed: !carrier.same_sense, ..Loop::default() });
        }
    }
    Ok(loops)
}

/// The four sides of a bounded surface, counter-clockwise in its parameters; none if it has no sides.
fn natural_boundary(carrier: &Carrier) -> Vec<Segment> {
    let ranges = carrier.surface.ranges();
    let has_sides =
        ranges.iter().all(|range| range.is_finite()) && !ranges.iter().all(|range| range.periodic);
    let whole = has_sides.then(|| ranges.map(|range| Span { start: range.min, end: range.max }));
    let Some([u, v]) = carrier.window.or(whole) else { return Vec::new() };
    let corners = [(u.start, v.start), (u.end, v.start), (u.end, v.end), (u.start, v.end)].map(DVec2::from);
    let side = |i: usize| {
        let [from, to] = [corners[i], corners[(i + 1) % 4]];
        let line = Curve::Line { origin: from.extend(0.0), direction: (to - from).extend(0.0) };
        let curve =
            Curve::OnSurface { surface: carrier.surface.clone(), curve: Arc::new(line), scale: DVec2::ONE };
        Segment { curve: Arc::new(curve), span: Span { start: 0.0, end: 1.0 } }
    };
    (0..4).map(side).collect()
}
