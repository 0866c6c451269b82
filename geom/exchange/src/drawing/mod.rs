//! Flat drawings for cutting, at true scale: DXF, SVG and tiled PDF, and flat meshes as OBJ.

mod dxf;
mod obj;
mod pdf;
mod svg;

use std::io::{self, Write};

use glam::DVec2;

pub use self::obj::{FlatMesh, write_flat_obj};
pub use self::pdf::Paper;

/// What a line is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Layer {
    /// Cut along it.
    Cut,
    /// Bend or fold along it.
    Bend,
    /// Scribe it.
    Mark,
    /// Text.
    Label,
}

impl Layer {
    const ALL: [Self; 4] = [Self::Cut, Self::Bend, Self::Mark, Self::Label];

    /// Its name in a file.
    pub fn name(self) -> &'static str {
        match self {
            Self::Cut => "CUT",
            Self::Bend => "BEND",
            Self::Mark => "MARK",
            Self::Label => "LABEL",
        }
    }

    /// Its colour on white paper, as sRGB.
    fn colour(self) -> [u8; 3] {
        match self {
            Self::Cut => [0, 0, 0],
            Self::Bend => [0, 90, 200],
            Self::Mark => [200, 40, 40],
            Self::Label => [90, 90, 90],
        }
    }

    /// The same in AutoCAD's table of colours.
    fn colour_index(self) -> u8 {
        match self {
            Self::Cut => 7,
            Self::Bend => 5,
            Self::Mark => 1,
            Self::Label => 8,
        }
    }
}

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
                let step = (8.0 * tolerance_mm / centre.distance(to)).sqrt().clamp(1e-3, 0.5);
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
fn arc(from: PolylineVertex, to: DVec2) -> Option<(DVec2, f64)> {
    let PolylineVertex { point, bulge, .. } = from;
    (bulge.abs() > 1e-9).then(|| {
        (point.midpoint(to) + (to - point).perp() * (1.0 - bulge * bulge) / (4.0 * bulge), 4.0 * bulge.atan())
    })
}

/// The control points of a segment that is a cubic.
fn cubic(from: PolylineVertex, to: DVec2) -> Option<[DVec2; 4]> {
    from.handles.map(|[first, second]| [from.point, first, second, to])
}

/// One line of text.
#[derive(Clone, Debug, PartialEq)]
pub struct Label {
    /// The text.
    pub text: String,
    /// Its middle.
    pub centre: DVec2,
    /// The height of its capitals.
    pub height_mm: f64,
    /// The direction in which it reads, counter-clockwise from x.
    pub angle_rad: f64,
}

impl Label {
    /// A typical letter's width, as a share of the height of capitals.
    pub const LETTER_WIDTH: f64 = 0.76;

    /// The size of a sans-serif font whose capitals have this height.
    pub fn font_size_mm(&self) -> f64 {
        self.height_mm / 0.72
    }

    /// The text on one line, with nothing that a file format forbids.
    fn plain_text(&self) -> String {
        self.text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ")
    }
}

/// Lines on layers, and text, in millimetres with y up.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Drawing {
    /// The lines.
    pub polylines: Vec<(Layer, Polyline)>,
    /// The text, which is all on [`Layer::Label`].
    pub labels: Vec<Label>,
}

impl Drawing {
    /// The least and greatest corner of the box round the lines.
    pub fn bounds(&self) -> [DVec2; 2] {
        let points = self.polylines.iter().flat_map(|(_, line)| line.points(1e-3));
        let boxes = points.map(|point| [point; 2]);
        boxes.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]).unwrap_or_default()
    }

    /// The lines of one layer.
    pub fn on(&self, layer: Layer) -> impl Iterator<Item = &Polyline> {
        self.polylines.iter().filter(move |line| line.0 == layer).map(|line| &line.1)
    }

    /// Writes DXF (AutoCAD 2000) in millimetres.
    pub fn write_dxf(&self, out: &mut dyn Write) -> io::Result<()> {
        self.require_numbers()?;
        dxf::write(self, out)
    }

    /// Writes SVG at true size, with a group for each layer.
    pub fn write_svg(&self, out: &mut dyn Write) -> io::Result<()> {
        self.require_numbers()?;
        svg::write(self, out)
    }

    /// Writes PDF at true size, tiled over as many pages as it needs, each with a scale bar.
    pub fn write_pdf(&self, paper: Paper, out: &mut dyn Write) -> io::Result<()> {
        self.require_numbers()?;
        pdf::write(self, paper, out)
    }

    /// No format has a word for NaN or infinity, and programs skip such a line or the whole file.
    fn require_numbers(&self) -> io::Result<()> {
        let is_sound = |vertex: &PolylineVertex| {
            let mut points = vertex.handles.iter().flatten().chain([&vertex.point]);
            points.all(|point| point.is_finite()) && vertex.bulge.is_finite()
        };
        let line = self.polylines.iter().find(|(_, line)| !line.vertices.iter().all(is_sound));
        let has_place = |label: &Label| (label.centre + label.height_mm + label.angle_rad).is_finite();
        let layer =
            line.map(|(layer, _)| *layer).or((!self.labels.iter().all(has_place)).then_some(Layer::Label));
        layer.map_or(Ok(()), |layer| {
            let cause = format!("a coordinate on the layer {} is no finite number", layer.name());
            Err(io::Error::new(io::ErrorKind::InvalidData, cause))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_point_that_is_no_number_is_refused_in_every_format() {
        let line = Polyline::through([DVec2::ZERO, DVec2::NAN], false);
        let (drawing, out) =
            (Drawing { polylines: vec![(Layer::Bend, line)], labels: Vec::new() }, &mut io::sink());
        for outcome in [drawing.write_dxf(out), drawing.write_svg(out), drawing.write_pdf(Paper::A4, out)] {
            assert!(outcome.unwrap_err().to_string().contains("BEND"));
        }
    }
}
