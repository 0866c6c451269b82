//! PDF at true scale, tiled over pages that overlap.

use std::io::{self, Write};

use glam::{DVec2, dvec2};
use pdf_writer::types::LineJoinStyle;
use pdf_writer::{Content, Finish, Name, Pdf, Rect, Ref, Str};

use crate::{Drawing, Label, Layer, Polyline};

/// What a printer may not reach.
const MARGIN_MM: f64 = 10.0;
/// The strip for the scale bar and the page's name.
const FOOTER_MM: f64 = 10.0;
/// What neighbouring pages both show.
const OVERLAP_MM: f64 = 10.0;
const MAX_PAGES: f64 = 2000.0;
const POINTS_PER_MM: f64 = 72.0 / 25.4;
const FONT: Name = Name(b"F");

/// A size of paper. Pages stand or lie, whichever takes fewer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Paper {
    /// 210 × 297 mm.
    #[default]
    A4,
    /// 297 × 420 mm.
    A3,
    /// 841 × 1189 mm.
    A0,
    /// 8.5 × 11 inches.
    Letter,
}

impl Paper {
    fn size_mm(self) -> DVec2 {
        match self {
            Self::A4 => dvec2(210.0, 297.0),
            Self::A3 => dvec2(297.0, 420.0),
            Self::A0 => dvec2(841.0, 1189.0),
            Self::Letter => dvec2(215.9, 279.4),
        }
    }
}

struct Tiling {
    page: DVec2,
    /// The part of a page that shows the drawing.
    window: DVec2,
    /// Columns and rows.
    count: DVec2,
}

impl Tiling {
    fn new(page: DVec2, size: DVec2) -> Self {
        let window = page - 2.0 * MARGIN_MM - dvec2(0.0, FOOTER_MM);
        Self { page, window, count: ((size - OVERLAP_MM) / (window - OVERLAP_MM)).ceil().max(DVec2::ONE) }
    }
}

pub(super) fn write(drawing: &Drawing, paper: Paper, out: &mut dyn Write) -> io::Result<()> {
    let ([min, max], page) = (drawing.bounds(), paper.size_mm());
    let [standing, lying] = [page, dvec2(page.y, page.x)].map(|page| Tiling::new(page, max - min + 4.0));
    let tiling =
        if lying.count.element_product() < standing.count.element_product() { lying } else { standing };
    let total = tiling.count.element_product();
    if total > MAX_PAGES {
        let cause = format!("it would take {total} pages; choose larger paper, or DXF or SVG");
        return Err(io::Error::other(cause));
    }
    let (columns, total) = (tiling.count.x as i32, total as i32);
    let [catalog, tree, font, picture] = [1, 2, 3, 4].map(Ref::new);
    let mut pdf = Pdf::new();
    pdf.catalog(catalog).pages(tree);
    pdf.pages(tree).kids((0..total).map(|index| Ref::new(5 + 2 * index))).count(total);
    pdf.type1_font(font).base_font(Name(b"Helvetica")).encoding_predefined(Name(b"WinAnsiEncoding"));

    // The drawing is stored once, with its top left corner at the origin, and each page shows a part.
    let (corner, size) = (dvec2(min.x - 2.0, max.y + 2.0), (max - min + 4.0).as_vec2());
    let content = draw(drawing, corner).finish();
    let mut form = pdf.form_xobject(picture, &content);
    form.bbox(Rect::new(0.0, -size.y, size.x, 0.0)).resources().fonts().pair(FONT, font);
    form.finish();
    for index in 0..total {
        let (id, content) = (Ref::new(5 + 2 * index), Ref::new(6 + 2 * index));
        let size = (tiling.page * POINTS_PER_MM).as_vec2();
        let mut page = pdf.page(id);
        page.parent(tree).media_box(Rect::new(0.0, 0.0, size.x, size.y)).contents(content);
        let mut resources = page.resources();
        resources.fonts().pair(FONT, font);
        resources.x_objects().pair(Name(b"D"), picture);
        resources.finish();
        page.finish();
        pdf.stream(content, &tile(&tiling, index % columns, index / columns).finish());
    }
    out.write_all(&pdf.finish())
}

fn draw(drawing: &Drawing, origin: DVec2) -> Content {
    let mut content = Content::new();
    content.set_line_width(0.2).set_line_join(LineJoinStyle::RoundJoin);
    for layer in Layer::ALL {
        let [red, green, blue] = layer.colour().map(|part| f32::from(part) / 255.0);
        content.set_stroke_rgb(red, green, blue).set_fill_rgb(red, green, blue);
        content.set_dash_pattern(if layer == Layer::Bend { vec![3.0, 1.5] } else { Vec::new() }, 0.0);
        drawing.on(layer).for_each(|line| stroke_path(&mut content, line, origin));
    }
    for label in &drawing.labels {
        let along = DVec2::from_angle(label.angle_rad);
        let size = dvec2(Label::LETTER_WIDTH * label.text.chars().count() as f64, 1.0) * label.height_mm;
        let start = label.centre - origin - along.rotate(size / 2.0);
        show(&mut content, &label.plain_text(), start, along, label.font_size_mm());
    }
    content
}

fn tile(tiling: &Tiling, column: i32, row: i32) -> Content {
    let (mut content, scale) = (Content::new(), POINTS_PER_MM as f32);
    let (low, window, step) =
        (dvec2(MARGIN_MM, MARGIN_MM + FOOTER_MM), tiling.window, tiling.window - OVERLAP_MM);
    content.transform([scale, 0.0, 0.0, scale, 0.0, 0.0]).save_state();
    content.rect(low.x as f32, low.y as f32, window.x as f32, window.y as f32).clip_nonzero().end_path();
    let shift = (low + dvec2(-f64::from(column) * step.x, window.y + f64::from(row) * step.y)).as_vec2();
    content.transform([1.0, 0.0, 0.0, 1.0, shift.x, shift.y]).x_object(Name(b"D")).restore_state();

    content.set_line_width(0.15);
    let mut caption = "100 mm at 1:1. Print at actual size.".to_owned();
    if tiling.count != DVec2::ONE {
        // A cross at each corner, in the middle of the overlap, falls on its like on the neighbouring pages.
        for corner in [DVec2::ZERO, DVec2::X, DVec2::Y, DVec2::ONE] {
            let centre = low + OVERLAP_MM / 2.0 + corner * step;
            for arm in [DVec2::X * 4.0, DVec2::Y * 4.0] {
                stroke(&mut content, centre - arm, centre + arm);
            }
        }
        let DVec2 { x: columns, y: rows } = tiling.count;
        let (row, column) = (row + 1, column + 1);
        caption += &format!(
            " Row {row} of {rows}, column {column} of {columns}: overlap the pages so that the crosses meet."
        );
    }
    let bar = dvec2(MARGIN_MM, MARGIN_MM + 4.0);
    stroke(&mut content, bar, bar + DVec2::X * 100.0);
    for tick in 0..=10 {
        let foot = bar + DVec2::X * 10.0 * f64::from(tick);
        stroke(&mut content, foot, foot + DVec2::Y * if tick % 5 == 0 { 3.0 } else { 1.5 });
    }
    show(&mut content, &caption, DVec2::splat(MARGIN_MM), DVec2::X, 2.8);
    content
}

fn stroke(content: &mut Content, from: DVec2, to: DVec2) {
    content.move_to(from.x as f32, from.y as f32).line_to(to.x as f32, to.y as f32).stroke();
}

/// PDF has cubics but no arcs, which become chords.
fn stroke_path(content: &mut Content, line: &Polyline, origin: DVec2) {
    let place = |point: DVec2| (point - origin).as_vec2();
    let Some(first) = line.vertices.first().map(|first| place(first.point)) else { return };
    content.move_to(first.x, first.y);
    for (from, to) in line.segments() {
        if let Some([first, second]) = from.handles {
            let [a, b, end] = [first, second, to].map(place);
            content.cubic_to(a.x, a.y, b.x, b.y, end.x, end.y);
            continue;
        }
        let chords = Polyline { vertices: vec![from, to.into()], closed: false }.points(0.002);
        for point in chords.into_iter().skip(1).map(place) {
            content.line_to(point.x, point.y);
        }
    }
    if line.closed {
        content.close_path();
    }
    content.stroke();
}

/// The built-in font has Latin letters only; others become question marks.
fn show(content: &mut Content, text: &str, start: DVec2, along: DVec2, size_mm: f64) {
    let bytes: Vec<u8> = text.chars().map(|letter| u8::try_from(letter).unwrap_or(b'?')).collect();
    let matrix = [along.x, along.y, -along.y, along.x, start.x, start.y].map(|entry| entry as f32);
    content.begin_text().set_font(FONT, size_mm as f32).set_text_matrix(matrix).show(Str(&bytes)).end_text();
}
