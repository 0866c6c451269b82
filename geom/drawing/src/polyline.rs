//! Chains of lines, circular arcs and cubics in the plane.

use glam::DVec2;

/// A side with no more bulge is straight: it misses its chord by a nanometre in two metres.
const STRAIGHT_BULGE: f64 = 1e-9;
/// The least turn between points of an arc, so that a tolerance of zero still ends: 6,284 points to a circle.
const LEAST_STEP_RAD: f64 = 1e-3;

/// A vertex of a polyline, and the way to the next.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PolylineVertex {
    /// Where it is, in millimetres, with y up.
    pub point: DVec2,
    /// The tangent of a quarter of the angle of the arc to the next vertex: zero for a straight line, positive
    /// where the arc turns left.
    pub bulge: f64,
    /// The two inner control points of a cubic Bézier curve to the next vertex, which then has no bulge.
    pub handles: Option<[DVec2; 2]>,
}

impl From<DVec2> for PolylineVertex {
    fn from(point: DVec2) -> Self {
        Self { point, bulge: 0.0, handles: None }
    }
}

/// Lines, circular arcs and cubics, end to end.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Polyline {
    /// The vertices. A closed polyline does not repeat its first.
    pub vertices: Vec<PolylineVertex>,
    /// Whether the last vertex leads to the first.
    pub closed: bool,
}

impl Polyline {
    /// Straight lines through the points.
    pub fn through(points: impl IntoIterator<Item = DVec2>, closed: bool) -> Self {
        Self { vertices: points.into_iter().map(PolylineVertex::from).collect(), closed }
    }

    /// Each line, arc or cubic: its start with its shape, and its end.
    pub fn segments(&self) -> impl Iterator<Item = (PolylineVertex, DVec2)> {
        let count = self.vertices.len();
        (0..count.saturating_sub(usize::from(!self.closed)))
            .map(move |i| (self.vertices[i], self.vertices[(i + 1) % count].point))
    }

    /// Points along it, with chords for arcs and cubics that miss them by at most `tolerance_mm`.
    pub fn points(&self, tolerance_mm: f64) -> Vec<DVec2> {
        let mut points = Vec::with_capacity(self.vertices.len());
        for (from, to) in self.segments() {
            points.push(from.point);
            if let Some((centre, sweep)) = arc(from, to) {
                let step = (8.0 * tolerance_mm / centre.distance(to)).sqrt().clamp(LEAST_STEP_RAD, 0.5);
                let count = (sweep.abs() / step).ceil();
                let turns = (1..count as usize).map(|i| DVec2::from_angle(sweep * i as f64 / count));
                points.extend(turns.map(|turn| centre + turn.rotate(from.point - centre)));
            } else if let Some([a, b, c, d]) = cubic(from, to) {
                // The second derivative is at most six times the larger second difference of the control points.
                let bend = (a - 2.0 * b + c).length().max((b - 2.0 * c + d).length());
                let count = (0.75 * bend / tolerance_mm).sqrt().ceil().clamp(1.0, 1e4);
                points.extend((1..count as usize).map(|i| i as f64 / count).map(|t| {
                    let middle = b.lerp(c, t);
                    a.lerp(b, t).lerp(middle, t).lerp(middle.lerp(c.lerp(d, t), t), t)
                }));
            }
        }
        points.extend(self.vertices.last().filter(|_| !self.closed).map(|last| last.point));
        points
    }

    /// The area inside a closed polyline, curves included: positive if it runs counter-clockwise.
    pub fn area(&self) -> f64 {
        let origin = self.vertices.first().map_or(DVec2::ZERO, |first| first.point);
        let swept = |(from, to): (PolylineVertex, DVec2)| {
            let cap = |(centre, sweep): (DVec2, f64)| centre.distance_squared(to) * (sweep - sweep.sin());
            let lens = |points: [DVec2; 4]| {
                let [_, b, c, d] = points.map(|point| point - from.point);
                0.3 * (b.perp_dot(c) + b.perp_dot(d) + 2.0 * c.perp_dot(d))
            };
            let beyond = arc(from, to).map(cap).or(cubic(from, to).map(lens));
            ((from.point - origin).perp_dot(to - origin) + beyond.unwrap_or(0.0)) / 2.0
        };
        self.segments().map(swept).sum()
    }
}

/// The centre and signed angle of a segment, unless it is straight.
pub(crate) fn arc(from: PolylineVertex, to: DVec2) -> Option<(DVec2, f64)> {
    let PolylineVertex { point, bulge, .. } = from;
    (bulge.abs() > STRAIGHT_BULGE).then(|| {
        (point.midpoint(to) + (to - point).perp() * (1.0 - bulge * bulge) / (4.0 * bulge), 4.0 * bulge.atan())
    })
}

/// The control points of a segment that is a cubic.
pub(crate) fn cubic(from: PolylineVertex, to: DVec2) -> Option<[DVec2; 4]> {
    from.handles.map(|[first, second]| [from.point, first, second, to])
}
