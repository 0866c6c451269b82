//! Shapes on which each method shows what it is good for.

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use glam::{DVec2, DVec3, dvec2, dvec3};
use planish_kernel::{Bounds, Curve, Frame, Knots, Lines, NurbsSurface, Surface};
use planish_model::{Body, BrepBuilder, Coedge, Colour, Model, Node, Occurrence, Shape, ShellKind, Style};
use planish_solve::Sparse;

use crate::EdgeRef;
use crate::chart::Chart;
use crate::numeric::steps;

/// A generated sheet, about 150 mm across.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sample {
    /// A raised plate.
    Dome,
    /// The same with a round window.
    PiercedDome,
    /// A plate that curves both ways.
    Saddle,
    /// A boat's side, which is nearly developable.
    Hull,
    /// A developable swept by the tangents of a twisted cubic.
    TangentSurface,
    /// A cone over a spiral.
    Scroll,
    /// A cylinder over a wave, with a window.
    Wave,
    /// A whole sphere.
    Ball,
    /// A curved wall with a wavy top, and a narrower one above it.
    Collar,
    /// An arch with ripples.
    Quilt,
    /// A plate with three bumps.
    Bumps,
}

/// The cubic spline of some spans through a curve's points.
fn spline(spans: usize, curve: impl Fn(f64) -> DVec3) -> (Knots, Vec<DVec3>) {
    let knots = Knots::clamped(3, &Vec::from_iter(steps(0.0, 1.0, spans))).expect("the breaks rise");
    let (count, mut matrix) = (knots.point_count(), Sparse::new(0, knots.point_count()));
    (0..count).for_each(|k| matrix.push_row(knots.basis_at(knots.greville(k)).terms(0)));
    let mut values: Vec<f64> = (0..3 * count).map(|k| curve(knots.greville(k % count))[k / count]).collect();
    matrix.solve(&mut values).expect("Greville's points make a regular system");
    (knots, (0..count).map(|k| dvec3(values[k], values[count + k], values[2 * count + k])).collect())
}

fn ruled(spans: usize, rail: impl Fn(f64, f64) -> DVec3) -> NurbsSurface {
    let [(knots, first), (_, second)] = [0.0, 1.0].map(|v| spline(spans, |u| rail(u, v)));
    let points: Vec<DVec3> = first.into_iter().zip(second).flat_map(<[DVec3; 2]>::from).collect();
    let across = Knots::clamped(1, &[0.0, 1.0]).expect("the breaks rise");
    NurbsSurface::new(knots, across, &points, None).expect("the points fit the knots")
}

/// A bicubic patch whose control points are given for −1, −⅓, ⅓ and 1 in each direction.
fn bicubic(point: impl Fn(f64, f64) -> DVec3) -> NurbsSurface {
    let points: Vec<DVec3> =
        steps(-1.0, 1.0, 3).flat_map(|x| Vec::from_iter(steps(-1.0, 1.0, 3).map(|y| point(x, y)))).collect();
    let knots = Knots::clamped(3, &[0.0, 1.0]).expect("the breaks rise");
    NurbsSurface::new(knots.clone(), knots, &points, None).expect("the points fit the knots")
}

/// A plate of 14 × 14 control points, with their heights given over the unit square.
fn plate(height: impl Fn(f64, f64) -> f64) -> NurbsSurface {
    let knots = Knots::clamped(3, &Vec::from_iter(steps(0.0, 1.0, 11))).expect("the breaks rise");
    let places = (0..196).map(|k| (knots.greville(k / 14), knots.greville(k % 14)));
    let points: Vec<DVec3> = places.map(|(u, v)| dvec3(140.0 * u, 100.0 * v, height(u, v))).collect();
    NurbsSurface::new(knots.clone(), knots, &points, None).expect("the points fit the knots")
}

/// Adds a whole patch as a face, with an oval window of some half-widths in its parameters.
fn add_patch(builder: &mut BrepBuilder, patch: NurbsSurface, window: Option<DVec2>) {
    let lines = [0, 1].map(|axis| Lines::of_surface(&patch, axis));
    let corners: Vec<DVec3> = patch.control_points().map(|control| control.0).collect();
    let (row, surface) = (patch.knots()[1].point_count(), Arc::new(Surface::Nurbs(patch)));
    let [a, b, c, d] = [0, corners.len() - row, corners.len() - 1, row - 1].map(|k| corners[k]);
    let mut side = |axis: usize, last: bool, from: DVec3, to: DVec3| {
        let Lines { knots, rows } = &lines[axis];
        let line =
            Lines { knots: knots.clone(), rows: vec![rows[if last { rows.len() - 1 } else { 0 }].clone()] };
        builder.edge(Curve::Nurbs(line.curve().expect("a row of a net is a curve")), from, to)
    };
    let mut loops: Vec<Vec<Coedge>> = vec![vec![
        side(0, false, a, b),
        side(1, true, b, c),
        side(0, true, d, c).reversed(),
        side(1, false, a, d).reversed(),
    ]];
    if let Some(semi_axes) = window {
        let oval = Curve::Ellipse { frame: Frame::new(dvec3(0.5, 0.5, 0.0), None, None), semi_axes };
        let rim = Curve::OnSurface { surface: surface.clone(), curve: Arc::new(oval), scale: DVec2::ONE };
        let start = rim.point(0.0);
        loops.push(vec![builder.edge(rim, start, start).reversed()]);
    }
    builder.face(surface, true, loops);
}

impl Sample {
    /// Its name.
    pub fn name(self) -> &'static str {
        match self {
            Self::Dome => "Dome",
            Self::PiercedDome => "Pierced dome",
            Self::Saddle => "Saddle",
            Self::Hull => "Hull",
            Self::TangentSurface => "Tangent surface",
            Self::Scroll => "Scroll",
            Self::Wave => "Wave",
            Self::Ball => "Ball",
            Self::Collar => "Collar",
            Self::Quilt => "Quilt",
            Self::Bumps => "Bumps",
        }
    }

    /// Lines of its surface as they are seen from above a corner, within the unit square about the origin.
    pub fn sketch(self) -> Vec<Vec<DVec2>> {
        let model = self.model();
        let Shape::Brep(brep) = &**model.shapes()[0] else { return Vec::new() };
        let surface = &brep.faces[brep.faces.len() - 1].surface;
        let [u, v] = surface.ranges();
        let eye = Frame::new(DVec3::ZERO, Some(dvec3(0.6, -1.0, 0.9)), Some(dvec3(1.0, 0.6, 0.0)));
        let chart = Chart::new(surface.clone(), dvec2(u.min, v.min), dvec2(u.max, v.max));
        let line = |count: usize, place: &dyn Fn(f64, f64) -> DVec2| {
            Vec::from_iter(steps(0.0, 1.0, count).map(|at| {
                Vec::from_iter(steps(0.0, 1.0, 32).map(|along| eye.local(chart.point(place(at, along)))))
            }))
        };
        let is_band =
            matches!(self, Self::Hull | Self::TangentSurface | Self::Scroll | Self::Wave | Self::Collar);
        let [along, across] = if is_band { [9, 1] } else { [5, 4] };
        let lines = [line(along, &dvec2), line(across, &|t, s| dvec2(s, t))].concat();
        let bounds = Bounds::of(lines.iter().flatten().copied());
        let place =
            |point: &DVec3| (*point - bounds.centre()).truncate() / bounds.size().truncate().max_element();
        lines.iter().map(|line| line.iter().map(place).collect()).collect()
    }

    /// The two edges that face each other in a model of [`Self::Collar`], however its edges have come to be numbered.
    pub fn strip_edges(model: &Model) -> Option<[EdgeRef; 2]> {
        let mut edges = Vec::new();
        for (body, placed) in model.placed_bodies().iter().enumerate() {
            let Shape::Brep(brep) = &*placed.body.shape else { continue };
            let height = |edge: usize| {
                brep.edge_ends(&brep.edges[edge]).iter().map(|end| (end.z - 20.0).abs()).sum::<f64>()
            };
            edges.extend((0..brep.edges.len()).map(|edge| (height(edge), EdgeRef { body, edge })));
        }
        edges.sort_by(|a, b| a.0.total_cmp(&b.0));
        Some([edges.first()?.1, edges.get(1)?.1])
    }

    /// A model of one body.
    pub fn model(self) -> Model {
        let mut builder = BrepBuilder::default();
        let dome = || bicubic(|x, y| dvec3(65.0 * x, 50.0 * y, 58.0 - 30.0 * x * x - 28.0 * y * y));
        match self {
            Self::Dome => add_patch(&mut builder, dome(), None),
            Self::PiercedDome => add_patch(&mut builder, dome(), Some(dvec2(0.15, 0.2))),
            Self::Saddle => {
                let saddle = |x: f64, y: f64| dvec3(60.0 * x, 50.0 * y, 26.0 * x * x - 22.0 * y * y);
                add_patch(&mut builder, bicubic(saddle), None);
            }
            Self::Hull => {
                let side = |x: f64, y: f64| {
                    let beam = -(22.0 + 12.0 * y - 7.0 * y * y) * (1.0 - 0.7 * x * x - 0.2 * x);
                    dvec3(80.0 * x + 5.0 * x * y, beam, 26.0 * y + 4.0 * x * x)
                };
                add_patch(&mut builder, bicubic(side), None);
            }
            Self::TangentSurface => {
                let rail = |u: f64, v: f64| {
                    let (t, out) = (1.7 * u - 1.05, 0.9 - 0.65 * v);
                    let height = 20.0 * (t * t * t + 3.0 * t * t * out);
                    dvec3(55.0 * (t + out), 48.0 * (t * t + 2.0 * t * out), height)
                };
                add_patch(&mut builder, ruled(1, rail), None);
            }
            Self::Scroll => {
                let rail = |u: f64, v: f64| {
                    (DVec2::from_angle(1.2 * TAU * u) * (18.0 + 36.0 * u) * (1.3 - 0.5 * v)).extend(55.0 * v)
                };
                add_patch(&mut builder, ruled(24, rail), None);
            }
            Self::Wave => {
                let rail = |u: f64, v: f64| dvec3(150.0 * u, 80.0 * v, 16.0 * (2.5 * PI * u).sin());
                add_patch(&mut builder, ruled(12, rail), Some(dvec2(0.16, 0.25)));
            }
            Self::Quilt => {
                let height = |u: f64, v: f64| {
                    110.0 * u * (1.0 - u) + 3.0 * (4.0 * PI * u).sin() * (3.0 * PI * v).sin()
                };
                add_patch(&mut builder, plate(height), None);
            }
            Self::Bumps => {
                let bump = |u: f64, v: f64, at: DVec2| {
                    12.0 * (-((dvec2(u, v) - at) * dvec2(8.0, 6.0)).length_squared()).exp()
                };
                let tops = [dvec2(3.0, 4.0), dvec2(8.0, 3.0), dvec2(7.0, 8.0)];
                let height = |u: f64, v: f64| tops.iter().map(|&top| bump(u, v, top / 11.0)).sum();
                add_patch(&mut builder, plate(height), None);
            }
            Self::Ball => {
                _ = builder.face(Surface::Sphere { frame: Frame::WORLD, radius: 60.0 }, true, Vec::new())
            }
            Self::Collar => {
                let round = |u: f64, radius: f64| DVec2::from_angle(PI * (0.1 - 0.7 * u)) * radius;
                add_patch(&mut builder, ruled(24, |u, v| round(u, 50.0).extend(52.0 - 22.0 * v)), None);
                let wall =
                    |u: f64, v: f64| round(u, 85.0).extend((1.0 - v) * 1.5 * (24.0 * u).sin() - 28.0 * v);
                add_patch(&mut builder, ruled(36, wall), None);
            }
        }
        let style = Style::of(Colour::opaque(0.55, 0.68, 0.82)).into();
        let body = Body { style, ..Body::new(self.name(), Shape::Brep(builder.finish(ShellKind::Sheet))) };
        let part = Node { name: self.name().into(), bodies: vec![body], ..Node::default() };
        Model { roots: vec![Occurrence::of(part)], ..Model::default() }
    }
}
