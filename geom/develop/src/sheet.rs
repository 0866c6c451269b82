//! What every method makes: a sheet of straight lines that is known both in space and flat, and a face's loops on it.
//!
//! A place on a sheet is called `xy`. x counts its columns, each of which is flat or nearly so, and y runs along a ruling.

use glam::{DVec2, DVec3, dvec2};
use planish_kernel::polygon::sides;
use planish_kernel::search::golden_section;
use planish_kernel::{Surface, segment};

use crate::Segment;

/// One straight line of a sheet.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ruling {
    /// The point at y = 0, and the step for each unit of y.
    pub(crate) space: [DVec3; 2],
    /// The same in the plane.
    pub(crate) flat: [DVec2; 2],
    /// Where the sheet ends: at its rails, or at an apex.
    pub(crate) limits: [f64; 2],
}

impl Ruling {
    #[inline]
    pub(crate) fn held(&self, y: f64) -> f64 {
        y.min(self.limits[1]).max(self.limits[0])
    }

    #[inline]
    pub(crate) fn point(&self, y: f64) -> DVec3 {
        self.space[0] + self.space[1] * self.held(y)
    }

    #[inline]
    pub(crate) fn flat_point(&self, y: f64) -> DVec2 {
        self.flat[0] + self.flat[1] * self.held(y)
    }

    /// The y of its point nearest to another.
    #[inline]
    pub(crate) fn foot(&self, point: DVec3) -> f64 {
        self.held((point - self.space[0]).dot(self.space[1]) / self.space[1].length_squared().max(1e-300))
    }
}

/// The columns of a sheet that stand for one exact surface.
pub(crate) struct Panel {
    /// The column after its last.
    pub(crate) end: usize,
    pub(crate) surface: Surface,
    /// Whether a line is scribed where it begins.
    pub(crate) begins_segment: bool,
}

pub(crate) trait Sheet {
    fn columns(&self) -> usize;

    fn ruling(&self, x: f64) -> Ruling;

    /// Whether lines of constant y are smooth curves of the sheet, which a loop may follow.
    fn has_level_lines(&self) -> bool {
        true
    }

    /// The exact surfaces, in order. With none, the sheet is its flat triangles.
    fn panels(&self) -> Vec<Panel> {
        Vec::new()
    }

    /// Coordinates in which [`Self::exact_point`] is smooth within each panel. y is kept for the ruling.
    fn exact_place(&self, xy: DVec2) -> DVec2 {
        xy
    }

    fn exact_point(&self, place: DVec2) -> DVec3 {
        self.ruling(place.x).point(place.y)
    }

    /// Whether the sheet is exact between its rulings, so that level lines unroll to arcs.
    fn unrolls_to_arcs(&self) -> bool {
        false
    }
}

/// A sheet, trimmed.
pub(crate) struct Band {
    pub(crate) sheet: Box<dyn Sheet>,
    pub(crate) loops: Vec<Vec<DVec2>>,
    pub(crate) segments: Vec<Segment>,
    /// The greatest angle between tangent planes at a junction of segments.
    pub(crate) kink_rad: f64,
}

/// The place of a sheet nearest to a point, searched from the ruling `x`, and its distance. Gains below `noise`
/// millimetres do not move the search, so it keeps its ruling at an apex.
pub(crate) fn foot(sheet: &dyn Sheet, point: DVec3, start: f64, noise: f64) -> (DVec2, f64) {
    let last = sheet.columns() as f64;
    let gap = |x: f64| {
        let ruling = sheet.ruling(x);
        ruling.point(ruling.foot(point)).distance(point)
    };
    let (mut x, mut least) = (start.clamp(0.0, last), gap(start.clamp(0.0, last)));
    for sign in [1.0, -1.0] {
        loop {
            // Columns with no width give no gain, and nor does a whole cone to a point beyond its apex.
            let ruling = sheet.ruling(x);
            let at_apex =
                sheet.unrolls_to_arcs() && least > noise && ruling.limits.contains(&ruling.foot(point));
            let ahead = (1..=if at_apex { 48 } else { 3 })
                .map(|k| (x.round() + sign * f64::from(k)).clamp(0.0, last));
            let Some(better) = ahead.map(|x| (x, gap(x))).find(|tried| tried.1 < least - noise) else {
                break;
            };
            (x, least) = better;
        }
    }
    if least > noise {
        let whole = x.round();
        let cells = [(whole - 1.0, whole), (whole, whole + 1.0)];
        for (from, to) in cells.into_iter().filter(|cell| cell.0 >= 0.0 && cell.1 <= last) {
            let inner = golden_section(from, to, 26, gap);
            if gap(inner) < least - 1e-3 * noise {
                (x, least) = (inner, gap(inner));
            }
        }
    }
    (dvec2(x, sheet.ruling(x).foot(point)), least)
}

/// Whether the side between two places follows a line of constant y. Any other side is straight in the plane.
pub(crate) fn is_level(sheet: &dyn Sheet, from: DVec2, to: DVec2, noise: f64) -> bool {
    match sheet.has_level_lines() {
        true => (from.y - to.y).abs() * sheet.ruling(from.x).space[1].length() <= noise,
        false => from.y == to.y && from.y.fract() == 0.0,
    }
}

/// Loops of a chart as loops of a sheet, with sides divided until they follow within `limit` millimetres.
pub(crate) fn carry(
    sheet: &dyn Sheet,
    loops: &[Vec<DVec2>],
    limit: f64,
    place: &dyn Fn(DVec2) -> DVec2,
) -> Vec<Vec<DVec2>> {
    struct Carrier<'a> {
        sheet: &'a dyn Sheet,
        place: &'a dyn Fn(DVec2) -> DVec2,
        limit: f64,
    }
    impl Carrier<'_> {
        /// Each end is a place of the chart and of the sheet.
        fn side(&self, from: [DVec2; 2], to: [DVec2; 2], depth: u8, out: &mut Vec<DVec2>) {
            let flat = |xy: DVec2| self.sheet.ruling(xy.x).flat_point(xy.y).extend(0.0);
            let middle = [from[0].midpoint(to[0]), (self.place)(from[0].midpoint(to[0]))];
            let miss = |xy: DVec2| match is_level(self.sheet, from[1], to[1], LEVEL_SHARE * self.limit) {
                true => flat(xy).distance(flat(dvec2(xy.x, from[1].y))),
                false => segment::distance([flat(from[1]), flat(to[1])], flat(xy)),
            };
            // An S-shaped side passes through its middle.
            let is_off = |share: f64| miss((self.place)(from[0].lerp(to[0], share))) > self.limit;
            let winds = || from[0].distance(to[0]) > 0.05 && (is_off(0.23) || is_off(0.77));
            if depth > 0 && (miss(middle[1]) > self.limit || winds()) {
                self.side(from, middle, depth - 1, out);
                self.side(middle, to, depth - 1, out);
            } else {
                out.push(from[1]);
            }
        }
    }
    let carrier = Carrier { sheet, place, limit };
    let ring = |ring: &Vec<DVec2>| {
        let (ends, mut all) = (Vec::from_iter(ring.iter().map(|&st| [st, place(st)])), Vec::new());
        sides(&ends).for_each(|(from, to)| carrier.side(from, to, 8, &mut all));
        // Within a level run, places would only add rulings.
        let mut kept: Vec<DVec2> = Vec::new();
        for (xy, next) in sides(&all) {
            let level = |from: DVec2, to: DVec2| is_level(sheet, from, to, LEVEL_SHARE * limit);
            if !kept.last().is_some_and(|&last| level(last, xy) && level(next, xy) && level(last, next)) {
                kept.push(xy);
            }
        }
        kept
    };
    loops.iter().map(ring).collect()
}

/// Of the limit on a loop's error: how far from level a level side may be.
pub(crate) const LEVEL_SHARE: f64 = 0.02;

/// Of the tolerance: the limit on a loop's error.
pub(crate) const TRIM_SHARE: f64 = 0.05;
