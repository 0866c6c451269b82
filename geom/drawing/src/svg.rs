//! SVG whose user unit is the millimetre.

use std::io::{self, Write};

use glam::DVec2;

use crate::polyline::arc;
use crate::{Drawing, Layer, Polyline};

const MARGIN_MM: f64 = 5.0;

pub(super) fn write(drawing: &Drawing, out: &mut dyn Write) -> io::Result<()> {
    let [min, max] = drawing.bounds();
    let DVec2 { x: width, y: height } = (max - min + 2.0 * MARGIN_MM).ceil();
    let place = |at: DVec2| DVec2::new(at.x - min.x, max.y - at.y) + MARGIN_MM;
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    let size = format!(r#"width="{width}mm" height="{height}mm" viewBox="0 0 {width} {height}""#);
    writeln!(out, r#"<svg xmlns="http://www.w3.org/2000/svg" {size}>"#)?;
    for layer in Layer::ALL {
        let ([red, green, blue], name) = (layer.colour(), layer.name());
        let colour = format!("#{red:02x}{green:02x}{blue:02x}");
        if layer == Layer::Label {
            let font = r#"font-family="sans-serif" text-anchor="middle""#;
            writeln!(out, r#"<g id="{name}" fill="{colour}" {font}>"#)?;
            for label in &drawing.labels {
                let text = label.plain_text().replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
                let (DVec2 { x, y }, angle) = (place(label.centre), 0.0 - label.angle_rad.to_degrees());
                let (drop, size) = (label.height_mm / 2.0, label.font_size_mm());
                write!(out, r#"<text transform="translate({x:.3} {y:.3}) rotate({angle:.2})" "#)?;
                writeln!(out, r#"y="{drop:.3}" font-size="{size:.3}">{text}</text>"#)?;
            }
        } else {
            let dashes = if layer == Layer::Bend { r#" stroke-dasharray="3 1.5""# } else { "" };
            writeln!(out, r#"<g id="{name}" fill="none" stroke="{colour}" stroke-width="0.2"{dashes}>"#)?;
            drawing.on(layer).try_for_each(|line| write_path(line, &place, out))?;
        }
        writeln!(out, "</g>")?;
    }
    writeln!(out, "</svg>")
}

fn write_path(line: &Polyline, place: &dyn Fn(DVec2) -> DVec2, out: &mut dyn Write) -> io::Result<()> {
    let Some(first) = line.vertices.first().map(|first| place(first.point)) else { return Ok(()) };
    write!(out, r#"<path d="M{:.5} {:.5}"#, first.x, first.y)?;
    for (from, to) in line.segments() {
        let DVec2 { x, y } = place(to);
        match (arc(from, to), from.handles.map(|handles| handles.map(place))) {
            (_, Some([a, b])) => write!(out, "C{:.5} {:.5} {:.5} {:.5} {x:.5} {y:.5}", a.x, a.y, b.x, b.y)?,
            (Some((centre, sweep)), _) => {
                let (radius, large) = (centre.distance(to), u8::from(from.bulge.abs() > 1.0));
                write!(out, "A{radius:.5} {radius:.5} 0 {large} {} {x:.5} {y:.5}", u8::from(sweep < 0.0))?;
            }
            _ => write!(out, "L{x:.5} {y:.5}")?,
        }
    }
    writeln!(out, r#"{}"/>"#, if line.closed { "Z" } else { "" })
}
