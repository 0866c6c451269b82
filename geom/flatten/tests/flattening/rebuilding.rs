//! Outlines rebuilt as splines, against the outlines that they replace.

use std::f64::consts::{PI, TAU};

use glam::{DVec2, dvec2};
use planish_drawing::{Drawing, Layer, Polyline};
use planish_flatten::{DrawingOptions, Pattern};

use crate::shapes::{DOME, cap, exact, mesh, patch, round};
use crate::{flat, near};

fn drawn(pattern: &Pattern, rebuild_mm: f64) -> Drawing {
    let mut options = DrawingOptions::default();
    options.rebuild_mm = rebuild_mm;
    pattern.drawing(&options)
}

fn outline(pattern: &Pattern, rebuild_mm: f64) -> Polyline {
    drawn(pattern, rebuild_mm).on(Layer::Cut).next().unwrap().clone()
}

/// A flat fan of triangles with this rim.
fn plate(rim: impl Iterator<Item = DVec2>) -> Pattern {
    let points = Vec::from_iter([DVec2::ZERO].into_iter().chain(rim).map(|point| point.extend(0.0)));
    let count = points.len() as u32 - 1;
    flat(&mesh(points, (1..=count).map(|k| [0, k, k % count + 1]).collect()), |_| ()).pattern
}

fn ellipse(sides: u32, turn: f64) -> impl Iterator<Item = DVec2> {
    (0..=sides).map(move |k| DVec2::from_angle(turn * f64::from(k) / f64::from(sides)) * dvec2(60.0, 35.0))
}

/// The greatest distance from either closed chain to the other, by brute force.
fn apart(a: &[DVec2], b: &[DVec2]) -> f64 {
    let sides =
        |line: &[DVec2]| Vec::from_iter((0..line.len()).map(|k| (line[k], line[(k + 1) % line.len()])));
    let one_way = |from: &[DVec2], to: &[DVec2]| {
        let to = sides(to);
        let distance = |point: DVec2| {
            let foot = |&(p, q): &(DVec2, DVec2)| {
                p.lerp(q, ((point - p).dot(q - p) / p.distance_squared(q)).clamp(0.0, 1.0))
            };
            to.iter().map(|side| foot(side).distance(point)).fold(f64::MAX, f64::min)
        };
        sides(from).into_iter().flat_map(|(p, q)| [p, p.lerp(q, 0.4)]).map(distance).fold(0.0, f64::max)
    };
    one_way(a, b).max(one_way(b, a))
}

fn bezier([a, b, c, d]: [DVec2; 4]) -> impl Iterator<Item = DVec2> {
    (0..40).map(|k| f64::from(k) / 40.0).map(move |t| {
        let s = 1.0 - t;
        a * s * s * s + b * 3.0 * s * s * t + c * 3.0 * s * t * t + d * t * t * t
    })
}

#[test]
fn an_ellipse_of_400_sides_takes_few_cubics_and_keeps_each_tolerance_and_its_area() {
    let pattern = plate(ellipse(400, TAU).skip(1));
    let before = outline(&pattern, 0.0);
    for tolerance in [0.5, 0.05, 0.01] {
        let after = outline(&pattern, tolerance);
        assert!(after.vertices.len() <= 30 && after.vertices.iter().all(|vertex| vertex.handles.is_some()));
        assert!(apart(&before.points(1e-4), &after.points(1e-4)) <= tolerance);
        near(after.area(), PI * 60.0 * 35.0, 305.0 * tolerance);
        near(after.area(), Polyline::through(after.points(1e-6), true).area(), 1e-3);
    }
}

#[test]
fn flattened_panels_with_corners_and_darts_keep_the_tolerance() {
    let dome = patch(DOME, 100.0);
    for (shape, limit) in [(dome, None), (cap(1.0), Some(0.02))] {
        let pattern =
            flat(&exact(shape), |options| (options.tolerance_mm, options.max_strain) = (Some(0.05), limit))
                .pattern;
        let [before, after] = [0.0, 0.1].map(|tolerance| drawn(&pattern, tolerance));
        for (before, after) in before.on(Layer::Cut).zip(after.on(Layer::Cut)) {
            assert!(apart(&before.points(1e-3), &after.points(1e-3)) <= 0.1);
        }
        let [many, few] = [before, after]
            .map(|drawing| drawing.on(Layer::Cut).map(|line| line.vertices.len()).sum::<usize>());
        assert!(few < many && (limit.is_some() || 3 * few < many), "{few} of {many}");
    }
}

#[test]
fn the_cut_round_an_allowance_is_rebuilt_too() {
    let (pattern, mut options) = (plate(ellipse(200, TAU).skip(1)), DrawingOptions::default());
    let [before, after] = [0.0, 0.1].map(|tolerance| {
        (options.allowance_mm, options.rebuild_mm) = (5.0, tolerance);
        pattern.drawing(&options).on(Layer::Cut).next().unwrap().clone()
    });
    assert!(after.vertices.len() <= 30, "{} of {}", after.vertices.len(), before.vertices.len());
    assert!(apart(&before.points(1e-3), &after.points(1e-3)) <= 0.1);
}

#[test]
fn lines_arcs_and_true_polygons_stay_as_they_are() {
    for pattern in [flat(&exact(round([30.0, 10.0], 40.0)), |_| ()).pattern, plate(ellipse(24, TAU).skip(1))]
    {
        let [before, after] = [0.0, 0.05].map(|tolerance| outline(&pattern, tolerance).vertices);
        assert!(before.len() == after.len() && before.iter().all(|vertex| after.contains(vertex)));
    }
    let half = outline(&plate(ellipse(200, PI).map(|point| point - DVec2::Y * 10.0)), 0.05);
    let lines = Vec::from_iter(half.segments().filter(|side| side.0.handles.is_none()));
    assert_eq!(lines.len(), 1);
    near(lines[0].0.point.distance(lines[0].1), 120.0, 1e-6);
}

#[test]
fn each_file_holds_the_cubics_and_the_line() {
    let pattern = plate(ellipse(200, PI).map(|point| point - DVec2::Y * 10.0));
    let (before, drawing) = (outline(&pattern, 0.0).points(1e-4), drawn(&pattern, 0.05));
    let spans = outline(&pattern, 0.05).vertices.iter().filter_map(|vertex| vertex.handles).count();
    let [mut dxf, mut svg, mut pdf] = [(); 3].map(|()| Vec::new());
    drawing.write_dxf(&mut dxf).unwrap();
    drawing.write_svg(&mut svg).unwrap();
    drawing.write_pdf(Default::default(), &mut pdf).unwrap();
    let [dxf, svg, pdf] = [dxf, svg, pdf].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    let points = |text: &str| {
        let numbers = Vec::from_iter(text.split_whitespace().map(|number| number.parse::<f64>().unwrap()));
        Vec::from_iter(numbers.chunks(2).map(DVec2::from_slice))
    };
    // From a start and three more control points for each cubic; the line closes it.
    let check = |controls: Vec<DVec2>, place: &dyn Fn(DVec2) -> DVec2| {
        assert_eq!(controls.len(), 3 * spans + 1);
        let cubics = controls.windows(4).step_by(3).flat_map(|four| bezier(four.try_into().unwrap()));
        let read = Vec::from_iter(cubics.chain(controls.last().copied()).map(place));
        assert!(apart(&before, &read) <= 0.05);
    };

    let lines = Vec::from_iter(dxf.lines().map(str::trim));
    assert_eq!(
        ["SPLINE", "LWPOLYLINE"].map(|word| lines.iter().filter(|line| **line == word).count()),
        [1, 1]
    );
    let spline = Vec::from_iter(
        lines.chunks(2).skip_while(|pair| pair[1] != "SPLINE").skip(1).take_while(|pair| pair[0] != "0"),
    );
    let values = |codes: &[&str]| {
        Vec::from_iter(spline.iter().filter(|pair| codes.contains(&pair[0])).map(|pair| pair[1]))
    };
    assert_eq!((values(&["71"]), values(&["40"]).len()), (vec!["3"], 3 * spans + 5));
    check(points(&values(&["10", "20"]).join(" ")), &|point| point);

    let [min, max] = drawing.bounds();
    let path = svg.split(" d=\"").nth(1).unwrap().split(['L', 'Z']).nth(1).unwrap();
    check(points(&path.replace('C', " ")), &|point| dvec2(min.x + point.x - 5.0, max.y - point.y + 5.0));

    let path = Vec::from_iter(
        pdf.lines().skip_while(|line| !line.ends_with(" l")).map_while(|line| line.strip_suffix(['l', 'c'])),
    );
    check(points(&path.join(" ")), &|point| point + dvec2(min.x - 2.0, max.y + 2.0));
}
