//! DXF, with arcs as the bulges of light polylines, and cubics as splines between them.
//!
//! The file is a whole AutoCAD 2000 drawing, and holds no date or other value that changes from run to run.

mod frame;
mod tags;

use std::io::{self, Write};

use glam::DVec2;

use self::tags::{Handle, Tags};
use crate::polyline::cubic;
use crate::{Drawing, Label, Layer, Polyline, PolylineVertex};

/// A spline's count of knots has sixteen bits.
const MOST_SPANS: usize = 10_000;

/// Cubics that meet at a smaller angle than this are one spline.
const SMOOTH_RAD: f64 = 1e-6;

type Segment = (PolylineVertex, DVec2);

pub(super) fn write(drawing: &Drawing, out: &mut dyn Write) -> io::Result<()> {
    let mut entities = Entities { tags: Tags::default(), next: frame::FIRST_ENTITY };
    for (layer, line) in &drawing.polylines {
        entities.line(*layer, line);
    }
    drawing.labels.iter().for_each(|label| entities.text(label));
    let bounds = drawing.bounds();
    [frame::before_entities(bounds, entities.next), entities.tags, frame::after_entities(bounds)]
        .iter()
        .try_for_each(|tags| out.write_all(tags.as_bytes()))
}

struct Entities {
    tags: Tags,
    next: Handle,
}

impl Entities {
    fn begin(&mut self, kind: &str, class: &str, layer: Layer) -> &mut Tags {
        let handle = self.next;
        self.next = Handle(handle.0 + 1);
        self.tags.record(kind, handle, frame::MODEL_SPACE.record);
        self.tags.class("AcDbEntity").tag(8, layer.name()).class(class)
    }

    /// One polyline or, where the line has cubics, polylines and smooth splines end to end.
    fn line(&mut self, layer: Layer, line: &Polyline) {
        if line.vertices.iter().all(|vertex| vertex.handles.is_none()) {
            return self.polyline(layer, &line.vertices, line.closed);
        }
        let goes_on = |before: &Segment, after: &Segment| match (before.0.handles, after.0.handles) {
            (Some([_, into]), Some([out, _])) => {
                (before.1 - into).angle_to(out - before.1).abs() < SMOOTH_RAD
            }
            (into, out) => into == out,
        };
        let segments = Vec::from_iter(line.segments());
        for run in segments.chunk_by(goes_on).flat_map(|run| run.chunks(MOST_SPANS)) {
            if run[0].0.handles.is_some() {
                self.spline(layer, run);
            } else {
                let end = run[run.len() - 1].1.into();
                self.polyline(layer, &Vec::from_iter(run.iter().map(|side| side.0).chain([end])), false);
            }
        }
    }

    /// One vertex draws nothing, and programs discard such a polyline.
    fn polyline(&mut self, layer: Layer, vertices: &[PolylineVertex], closed: bool) {
        if vertices.len() < 2 {
            return;
        }
        let tags = self.begin("LWPOLYLINE", "AcDbPolyline", layer);
        tags.tag(90, vertices.len()).tag(70, u8::from(closed));
        for vertex in vertices {
            tags.pair(10, vertex.point);
            if vertex.bulge != 0.0 {
                tags.real(42, vertex.bulge);
            }
        }
    }

    /// With triple knots, so that its control points are those of the cubics.
    fn spline(&mut self, layer: Layer, run: &[Segment]) {
        const PLANAR: u8 = 8;
        let later = run.iter().filter_map(|&(from, to)| cubic(from, to)).flat_map(|[_, later @ ..]| later);
        let points = Vec::from_iter([run[0].0.point].into_iter().chain(later));
        let inner = (0..=run.len()).flat_map(|knot| [knot; 3]);
        let knots = Vec::from_iter([0].into_iter().chain(inner).chain([run.len()]));

        let tags = self.begin("SPLINE", "AcDbSpline", layer);
        tags.pair(210, DVec2::ZERO).real(230, 1.0).tag(70, PLANAR).tag(71, 3);
        tags.tag(72, knots.len()).tag(73, points.len()).tag(74, 0);
        for knot in knots {
            tags.real(40, knot as f64);
        }
        for point in points {
            tags.point(10, point);
        }
    }

    fn text(&mut self, label: &Label) {
        const CENTRED: u8 = 1;
        const MIDDLE: u8 = 2;
        let tags = self.begin("TEXT", "AcDbText", Layer::Label);
        tags.point(10, label.centre).real(40, label.height_mm).text(1, &label.plain_text());
        tags.real(50, label.angle_rad.to_degrees()).tag(72, CENTRED).point(11, label.centre);
        tags.class("AcDbText").tag(73, MIDDLE);
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use glam::dvec2;

    use super::*;

    fn tags_of(text: &str) -> Vec<(u16, String)> {
        let mut drawing = Drawing::default();
        drawing
            .polylines
            .push((Layer::Cut, Polyline::through([DVec2::ZERO, DVec2::X, dvec2(0.5, 2.0)], true)));
        drawing.labels.push(Label { text: text.into(), centre: DVec2::ONE, height_mm: 1.0, angle_rad: 0.0 });
        let mut bytes = Vec::new();
        drawing.write_dxf(&mut bytes).unwrap();
        assert!(bytes.is_ascii());
        let text = String::from_utf8(bytes).unwrap();
        let lines = Vec::from_iter(text.lines());
        lines.chunks(2).map(|tag| (tag[0].trim().parse().unwrap(), tag[1].to_owned())).collect()
    }

    #[test]
    fn every_record_has_a_handle_of_its_own_and_every_reference_leads_to_one() {
        let tags = tags_of("A");
        let records = Vec::from_iter(tags.chunk_by(|_, next| next.0 != 0));
        let names = |kind: &str| {
            Vec::from_iter(records.iter().filter(|record| record[0].1 == kind).map(|record| &*record[1].1))
        };
        assert_eq!(names("SECTION"), ["HEADER", "CLASSES", "TABLES", "BLOCKS", "ENTITIES", "OBJECTS"]);
        assert_eq!(
            names("TABLE"),
            ["VPORT", "LTYPE", "LAYER", "STYLE", "VIEW", "UCS", "APPID", "DIMSTYLE", "BLOCK_RECORD"]
        );

        let number = |handle: &str| u32::from_str_radix(handle, 16).unwrap();
        let mut handles = BTreeSet::new();
        for record in &records {
            let kind = &*record[0].1;
            if !["SECTION", "ENDSEC", "ENDTAB", "CLASS", "EOF"].contains(&kind) {
                let code = if kind == "DIMSTYLE" { 105 } else { 5 };
                let handle = record.iter().find(|tag| tag.0 == code).unwrap_or_else(|| panic!("{kind}"));
                assert!(handles.insert(number(&handle.1)), "{kind} {handle:?}");
            }
        }
        for (code, value) in tags.iter().filter(|tag| matches!(tag.0, 330 | 340 | 350 | 390)) {
            assert!(handles.contains(&number(value)) || (*code, &**value) == (330, "0"), "{code} {value}");
        }
        let seed = tags.iter().skip_while(|tag| tag.1 != "$HANDSEED").nth(1).unwrap();
        assert!(number(&seed.1) > *handles.last().unwrap());
    }

    #[test]
    fn a_label_stays_text() {
        let written = |text: &str| {
            tags_of(text).into_iter().skip_while(|tag| tag.1 != "TEXT").find(|tag| tag.0 == 1).unwrap().1
        };
        assert_eq!(written("Ø5 Я^J 50%%d\\P\n0"), "\\U+00D85 \\U+042F^ J 50% %d/P 0");
        assert!(written(&"Я".repeat(1000)).len() <= 2049);
    }
}
