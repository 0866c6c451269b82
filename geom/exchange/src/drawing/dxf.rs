//! DXF, with arcs as the bulges of light polylines.

use std::io::{self, Write};

use dxf::entities::{Entity, EntityType, LwPolyline, Text};
use dxf::enums::{AcadVersion, DrawingUnits, HorizontalTextJustification, Units, VerticalTextJustification};
use dxf::{Color, LwPolylineVertex, Point};
use glam::DVec2;

use super::{Drawing, Layer};

pub(super) fn write(drawing: &Drawing, mut out: &mut dyn Write) -> io::Result<()> {
    let point = |at: DVec2| Point::new(at.x, at.y, 0.0);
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
        let vertices = line.vertices.iter().map(|vertex| LwPolylineVertex {
            x: vertex.point.x,
            y: vertex.point.y,
            bulge: vertex.bulge,
            ..Default::default()
        });
        let mut polyline = LwPolyline { vertices: vertices.collect(), ..Default::default() };
        polyline.set_is_closed(line.closed);
        add(*layer, EntityType::LwPolyline(polyline));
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
