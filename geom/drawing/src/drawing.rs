//! Lines and text on layers.

use std::io::{self, Write};

use glam::DVec2;

use crate::{Paper, Polyline, PolylineVertex, dxf, pdf, svg};

/// How far a curve may reach beyond [`Drawing::bounds`]: less than any cutter holds.
const BOUNDS_MM: f64 = 1e-3;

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
    pub(crate) const ALL: [Self; 4] = [Self::Cut, Self::Bend, Self::Mark, Self::Label];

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
    pub(crate) fn colour(self) -> [u8; 3] {
        match self {
            Self::Cut => [0, 0, 0],
            Self::Bend => [0, 90, 200],
            Self::Mark => [200, 40, 40],
            Self::Label => [90, 90, 90],
        }
    }

    /// The same in AutoCAD's table of colours.
    pub(crate) fn colour_index(self) -> u8 {
        match self {
            Self::Cut => 7,
            Self::Bend => 5,
            Self::Mark => 1,
            Self::Label => 8,
        }
    }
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
    pub(crate) fn plain_text(&self) -> String {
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
        let points = self.polylines.iter().flat_map(|(_, line)| line.points(BOUNDS_MM));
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
        let drawing = Drawing { polylines: vec![(Layer::Bend, line)], labels: Vec::new() };
        let out = &mut io::sink();
        for outcome in [drawing.write_dxf(out), drawing.write_svg(out), drawing.write_pdf(Paper::A4, out)] {
            assert!(outcome.unwrap_err().to_string().contains("BEND"));
        }
    }
}
