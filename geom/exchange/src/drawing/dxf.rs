//! DXF, with arcs as the bulges of light polylines, and cubics as splines between them.

use std::io::{self, Write};

use dxf::entities::{Entity, EntityType, LwPolyline, Spline, Text};
use dxf::enums::{AcadVersion, DrawingUnits, HorizontalTextJustification, Units, VerticalTextJustification};
use dxf::{Color, LwPolylineVertex, Point, Vector};
use glam::DVec2;

use super::{Drawing, Layer, Polyline, PolylineVertex, cubic};

/// A spline's count of knots has sixteen bits.
const MOST_SPANS: usize = 10_000;

type Segment = (PolylineVertex, DVec2);

fn point(at: DVec2) -> Point {
    Point::new(at.x, at.y, 0.0)
}

/// One polyline or, where the line has cubics, polylines and smooth splines end to end.
fn entities(line: &Polyline) -> Vec<EntityType> {
    if line.vertices.iter().all(|vertex| vertex.handles.is_none()) {
        return vec![polyline(line.vertices.iter().copied(), line.closed)];
    }
    let goes_on = |before: &Segment, after: &Segment| match (before.0.handles, after.0.handles) {
        (Some([_, into]), Some([out, _])) => (before.1 - into).angle_to(out - before.1).abs() < 1e-6,
        (into, out) => into == out,
    };
    let segments = Vec::from_iter(line.segments());
    let entity = |run: &[Segment]| match run[0].0.handles {
        Some(_) => spline(run),
        None => polyline(run.iter().map(|side| side.0).chain([run[run.len() - 1].1.into()]), false),
    };
    segments.chunk_by(goes_on).flat_map(|run| run.chunks(MOST_SPANS)).map(entity).collect()
}

fn polyline(vertices: impl Iterator<Item = PolylineVertex>, closed: bool) -> EntityType {
    let vertices = vertices.map(|PolylineVertex { point, bulge, .. }| LwPolylineVertex {
        x: point.x,
        y: point.y,
        bulge,
        ..Default::default()
    });
    let mut polyline = LwPolyline { vertices: vertices.collect(), ..Default::default() };
    polyline.set_is_closed(closed);
    EntityType::LwPolyline(polyline)
}

/// With triple knots, so that its control points are those of the cubics.
fn spline(run: &[Segment]) -> EntityType {
    let later = run.iter().filter_map(|&(from, to)| cubic(from, to)).flat_map(|[_, later @ ..]| later);
    let inner = (0..=run.len()).flat_map(|knot| [knot as f64; 3]);
    let mut spline = Spline {
        normal: Vector::z_axis(),
        degree_of_curve: 3,
        knot_values: [0.0].into_iter().chain(inner).chain([run.len() as f64]).collect(),
        control_points: [run[0].0.point].into_iter().chain(later).map(point).collect(),
        ..Default::default()
    };
    spline.set_is_planar(true);
    // The crate always writes the end tangents, and a reader may refuse those of no length.
    let along = |index: usize| {
        let [from, to] = [index, index + 1].map(|own| &spline.control_points[own]);
        point(DVec2::new(to.x - from.x, to.y - from.y).normalize_or(DVec2::X))
    };
    (spline.start_tangent, spline.end_tangent) = (along(0), along(3 * run.len() - 1));
    EntityType::Spline(spline)
}

pub(super) fn write(drawing: &Drawing, mut out: &mut dyn Write) -> io::Result<()> {
    let mut file = dxf::Drawing::new();
    file.header.version = AcadVersion::R2000;
    file.header.default_drawing_units = Units::Millimeters;
    file.header.drawing_units = DrawingUnits::Metric;
    [file.header.minimum_drawing_extents, file.header.maximum_drawing_extents] = drawing.bounds().map(point);
    for (layer, colour) in Layer::ALL.into_iter().zip([7, 5, 1, 8]) {
        let (name, color) = (layer.name().into(), Color::from_index(colour));
        file.add_layer(dxf::tables::Layer { name, color, ..Default::default() });
    }
    let mut add = |layer: Layer, specific: EntityType| {
        let mut entity = Entity::new(specific);
        entity.common.layer = layer.name().into();
        file.add_entity(entity);
    };
    for (layer, line) in &drawing.polylines {
        entities(line).into_iter().for_each(|entity| add(*layer, entity));
    }
    for label in &drawing.labels {
        let text = Text {
            // Two per cent signs and a backslash each begin a control code.
            value: label.plain_text().replace("%%", "% % ").replace('\\', "/"),
            location: point(label.centre),
            second_alignment_point: point(label.centre),
            text_height: label.height_mm,
            rotation: label.angle_rad.to_degrees(),
            horizontal_text_justification: HorizontalTextJustification::Center,
            vertical_text_justification: VerticalTextJustification::Middle,
            ..Default::default()
        };
        add(Layer::Label, EntityType::Text(text));
    }
    file.save(&mut out).map_err(|error| match error {
        dxf::DxfError::IoError(error) => error,
        other => io::Error::other(other.to_string()),
    })
}
