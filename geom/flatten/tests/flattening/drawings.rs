//! Drawings of patterns, and their files.

use std::f64::consts::PI;

use glam::{DVec2, dvec3};
use planish_drawing::{Drawing, Layer, Polyline};
use planish_flatten::{DrawingOptions, Paper, Pattern, PatternFormat};
use planish_model::Brep;

use crate::shapes::{cap, exact, round};
use crate::{flat, near};

fn options(set: impl FnOnce(&mut DrawingOptions)) -> DrawingOptions {
    let mut options = DrawingOptions::default();
    set(&mut options);
    options
}

fn written(pattern: &Pattern, format: PatternFormat, options: &DrawingOptions) -> String {
    let folder = tempfile::tempdir().unwrap();
    pattern.write(&folder.path().join("pattern"), format, options).unwrap();
    String::from_utf8_lossy(&std::fs::read(folder.path().join("pattern")).unwrap()).into_owned()
}

#[track_caller]
fn assert_no_cuts_cross(drawing: &Drawing) {
    let sides = |line: &Polyline| {
        let points = line.points(0.05);
        (0..points.len()).map(|i| [points[i], points[(i + 1) % points.len()]]).collect::<Vec<_>>()
    };
    let all: Vec<[DVec2; 2]> = drawing.on(Layer::Cut).flat_map(sides).collect();
    let straddles =
        |[a, b]: [DVec2; 2], [c, d]: [DVec2; 2]| (b - a).perp_dot(c - a) * (b - a).perp_dot(d - a) < -1e-12;
    assert!(drawing.on(Layer::Cut).all(|line| line.closed));
    assert!(!all.iter().any(|&a| all.iter().any(|&b| straddles(a, b) && straddles(b, a))));
}

#[test]
fn an_allowance_grows_the_cut_and_marks_the_true_outline() {
    let drawing = flat(&exact(round([20.0; 2], 50.0)), |_| ())
        .pattern
        .drawing(&options(|options| options.allowance_mm = 5.0));
    let [cut, mark] =
        [Layer::Cut, Layer::Mark].map(|layer| drawing.on(layer).map(Polyline::area).sum::<f64>());
    near(mark, 2000.0 * PI, 1e-6);
    near(cut - mark, 5.0 * (80.0 * PI + 100.0) + 25.0 * PI, 0.3);
}

#[test]
fn a_box_gets_one_tab_and_two_matching_marks_for_each_of_its_seven_seams() {
    let pattern = flat(&exact(Brep::block(dvec3(30.0, 20.0, 10.0))), |_| ()).pattern;
    let drawing =
        pattern.drawing(&options(|options| (options.tabs_mm, options.matching_marks) = (3.0, true)));
    assert_eq!((drawing.on(Layer::Cut).count(), drawing.on(Layer::Bend).count()), (1, 5 + 7));
    (1..=7).for_each(|seam| {
        assert_eq!(drawing.labels.iter().filter(|label| label.text == format!("S{seam}")).count(), 2)
    });
    assert_no_cuts_cross(&drawing);
}

#[test]
fn tabs_and_allowances_of_darts_and_bands_never_cross() {
    for angle in [0.6, 1.5] {
        let pattern = flat(&exact(cap(angle)), |options| {
            (options.tolerance_mm, options.max_strain) = (Some(0.2), Some(0.02))
        })
        .pattern;
        for options in
            [options(|options| options.tabs_mm = 6.0), options(|options| options.allowance_mm = 12.0)]
        {
            let drawing = pattern.drawing(&options);
            assert!(drawing.on(Layer::Cut).map(Polyline::area).sum::<f64>() > pattern.flat_area() + 5.0);
            assert_no_cuts_cross(&drawing);
        }
    }
}

#[test]
fn files_are_at_true_scale_and_a_name_stays_text() {
    let mut pattern = flat(&exact(round([100.0; 2], 150.0)), |_| ()).pattern;
    pattern.pieces[0].name = "<a> & (b)\n0\nEOF %%d".into();
    let plain = DrawingOptions::default();
    let svg = written(&pattern, PatternFormat::Svg, &plain);
    assert!(
        svg.contains(r#"width="639mm" height="16"#)
            && svg.contains("viewBox=\"0 0 639 16")
            && svg.contains("&lt;a&gt; &amp; (b) 0 EOF")
    );
    let dxf = written(&pattern, PatternFormat::Dxf, &plain);
    let lines: Vec<&str> = dxf.lines().map(str::trim).collect();
    assert!(lines.windows(3).any(|group| group == ["$INSUNITS", "70", "4"]) && !dxf.contains("%%"));
    assert_eq!(["EOF", "LWPOLYLINE"].map(|word| lines.iter().filter(|line| **line == word).count()), [1, 1]);
    for (paper, pages) in [(Paper::A4, "/Count 3"), (Paper::A0, "/Count 1")] {
        let pdf = written(&pattern, PatternFormat::Pdf, &options(|options| options.paper = paper));
        assert!(pdf.contains(pages) && pdf.contains("100 mm at 1:1"));
    }

    let obj = written(&pattern, PatternFormat::Obj, &plain);
    let rows = |key: &'static str| obj.lines().filter_map(move |line| line.strip_prefix(key));
    for (row, point) in rows("v ").zip(&pattern.pieces[0].space) {
        row.split(' ').zip(point.to_array()).for_each(|(text, part)| near(text.parse().unwrap(), part, 1e-9));
    }
    assert_eq!(
        [rows("vt ").count(), rows("f ").count()],
        [pattern.pieces[0].flat.len(), pattern.triangle_count()]
    );
}
