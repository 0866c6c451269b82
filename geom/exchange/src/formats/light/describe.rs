//! What a lightweight model says of a model's body: primitives where it is made of them, or else triangles.

use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use glam::DVec3;
use planish_kernel::{NurbsSurface, Surface};
use planish_model::{
    Body, Brep, CurveForm, FaceMesh, Model, Primitive, Shape, ShapeMesh, ShellKind, Style, Texture,
    TextureImage,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::form::{self, Course, Element, Finish, Paint, Place, Point, Solid, TriangleSet};
use crate::WriteError;
use crate::part21::write::widened;
use crate::save::{Inputs, Losses};

pub(super) struct Describer<'a> {
    pub(super) inputs: &'a Inputs<'a>,
    /// The shapes of which some occurrence colours one face, so that their faces must keep their numbers.
    numbered: FxHashSet<*const Shape>,
    /// The exact shapes that became triangles, with their tolerance.
    meshed: FxHashMap<*const Shape, f64>,
    /// Each picture with what the file calls it, and where it is to be written if it is not there.
    pictures: Vec<(Arc<TextureImage>, String, Option<PathBuf>)>,
}

/// Rounds to a hundredth of the tolerance or so, which prints shortly and keeps equal points equal.
#[derive(Clone, Copy)]
struct Rounding(f64);

impl Rounding {
    fn of(mesh: &ShapeMesh) -> Self {
        let finest = mesh.faces.iter().map(|face| face.tolerance_mm).reduce(f64::min).unwrap_or(0.0);
        let step = (finest / 100.0).min(mesh.bounds().diagonal() * 1e-6);
        Self(if step > 0.0 { 10f64.powi(-step.log10().floor() as i32).max(1.0) } else { 0.0 })
    }

    fn point(self, point: &DVec3) -> Point {
        point.to_array().map(|value| match self.0 {
            0.0 if f64::from(value as f32) == value => widened(value as f32),
            0.0 => value,
            scale => (value * scale).round() / scale + 0.0,
        })
    }
}

impl<'a> Describer<'a> {
    pub(super) fn new(model: &Model, inputs: &'a Inputs<'a>) -> Self {
        let nodes = model.nodes();
        let occurrences = model.roots.iter().chain(nodes.iter().flat_map(|node| &node.children));
        let numbered = occurrences.flat_map(|occurrence| {
            occurrence.overrides.iter().filter(|rule| rule.face.is_some()).filter_map(|rule| {
                let mut steps = rule.path.iter();
                let node =
                    steps.try_fold(&occurrence.node, |node, &step| Some(&node.children.get(step)?.node))?;
                Some(Arc::as_ptr(&node.bodies.get(rule.body?)?.shape))
            })
        });
        Self { inputs, numbered: numbered.collect(), meshed: FxHashMap::default(), pictures: Vec::new() }
    }

    /// A body in some colours.
    pub(super) fn body(&mut self, body: &Body, style: &Style) -> Result<form::Body, WriteError> {
        let key = Arc::as_ptr(&body.shape);
        let (mesh, primitives) = match &*body.shape {
            Shape::Faceted(faceted) => (&faceted.mesh, None),
            Shape::Brep(brep) => {
                let mesh =
                    self.inputs.mesh.and_then(|mesh| mesh.get(&body.shape)).ok_or(WriteError::NoTriangles)?;
                (mesh, primitives(brep, body, style).filter(|_| !self.numbered.contains(&key)))
            }
        };
        let rounding = Rounding::of(mesh);
        let texture = style.material.as_ref().and_then(|material| material.texture.as_ref());
        let mut meshes = Vec::new();
        if primitives.is_none() {
            let exact = matches!(*body.shape, Shape::Brep(_));
            for (index, face) in mesh.faces.iter().enumerate() {
                let colour = own_colour(style, index).map(Paint::from);
                let set = triangle_set(face, rounding, exact, texture.is_some());
                meshes.push(TriangleSet { name: face_name(body, index), colour, ..set });
            }
            if exact {
                self.meshed.insert(key, mesh.faces.iter().map(|face| face.tolerance_mm).fold(0.0, f64::max));
            }
        }
        let texture = texture.map(|texture| self.picture(texture)).unwrap_or_default();
        Ok(form::Body {
            name: body.name.clone(),
            colour: style.colour.map(Paint::from),
            hidden: body.hidden,
            material: style.material.as_deref().map(|material| Finish::of(material, texture)),
            edges: edges(body, style, mesh, rounding, primitives.is_some()),
            primitives: primitives.unwrap_or_default(),
            meshes,
        })
    }

    /// The path under which the file finds a texture. No other file is ever replaced by it.
    fn picture(&mut self, texture: &Texture) -> String {
        let Some(image) = &texture.image else { return texture.path.clone() };
        if let Some(known) = self.pictures.iter().find(|known| known.0.file == image.file) {
            return known.1.clone();
        }
        let folder = self.inputs.path.parent().unwrap_or(Path::new(""));
        let is_there = |name: &str| std::fs::read(folder.join(name)).is_ok_and(|bytes| bytes == image.file);
        let inside = Path::new(&texture.path).components().all(|step| matches!(step, Component::Normal(_)));
        let plain =
            texture.path.rsplit(['/', '\\', ':']).next().filter(|name| !name.trim_matches('.').is_empty());
        let plain = plain.unwrap_or("texture");
        let is_free = |name: &str| {
            let taken = name == self.inputs.file_name() || self.pictures.iter().any(|known| known.1 == name);
            !taken && folder.join(name).symlink_metadata().is_err()
        };
        let mut names = [plain.to_owned()].into_iter().chain((2..).map(|number| format!("{number}-{plain}")));
        let name = match inside && is_there(&texture.path) {
            true => texture.path.clone(),
            false => names.find(|name| is_free(name) || is_there(name)).unwrap_or_default(),
        };
        self.pictures.push((image.clone(), name.clone(), (!is_there(&name)).then(|| folder.join(&name))));
        name
    }

    /// Says what was lost, and returns the pictures to write.
    pub(super) fn finish(self, losses: &mut Losses) -> Vec<(PathBuf, Arc<TextureImage>)> {
        let tolerance = self.meshed.values().copied().fold(0.0, f64::max) as f32;
        let loss = format!("Exact bodies that are no primitives become triangles within {tolerance} mm");
        losses.count(self.meshed.len(), &loss);
        self.pictures.into_iter().filter_map(|(image, _, path)| Some((path?, image))).collect()
    }
}

fn own_colour(style: &Style, face: usize) -> Option<planish_model::Colour> {
    style.face_colour(face).filter(|&colour| Some(colour) != style.colour)
}

fn face_name(body: &Body, face: usize) -> String {
    body.labels.as_ref().and_then(|labels| labels.faces.get(face)).cloned().unwrap_or_default()
}

/// The body as primitives and untrimmed surfaces, each of one colour, if that is all it is.
fn primitives(brep: &Brep, body: &Body, style: &Style) -> Option<Vec<Element>> {
    let element = |face: usize, place: Place, shape: Solid| Element {
        name: face_name(body, face),
        colour: own_colour(style, face).map(Paint::from),
        place,
        shape,
        id: 0,
    };
    let mut elements = Vec::new();
    for shell in &brep.shells {
        let first = shell.faces.start;
        if shell.kind != ShellKind::Sheet {
            let plain = shell.faces.clone().all(|face| style.face_colour(face) == style.face_colour(first));
            let (primitive, frame) = Primitive::of_shell(brep, shell).filter(|_| plain)?;
            elements.push(element(first, Place::of(&frame), primitive.into()));
            continue;
        }
        for (index, face) in shell.faces.clone().zip(&brep.faces[shell.faces.clone()]) {
            let (Surface::Nurbs(nurbs), [], None) = (&*face.surface, &face.loops[..], face.window) else {
                return None;
            };
            let shape = surface(nurbs, face.same_sense != shell.reversed);
            elements.push(element(index, Place::default(), shape));
        }
    }
    Some(elements)
}

/// A surface that is to look the other way has its rows reversed.
pub(super) fn surface(nurbs: &NurbsSurface, same_sense: bool) -> Solid {
    let [u, v] = nurbs.knots();
    let net =
        nurbs.control_points().map(|(point, weight)| (point.to_array().map(super::values::tidy), weight));
    let (points, weights): (Vec<Point>, Vec<f64>) = net.unzip();
    let mut points = Vec::from_iter(points.chunks(v.point_count()).map(Vec::from));
    let rational = weights.iter().any(|&weight| weight != 1.0);
    let mut weights = Vec::from_iter(weights.chunks(v.point_count()).filter(|_| rational).map(Vec::from));
    let mut u_knots = u.values().to_vec();
    if !same_sense {
        points.reverse();
        weights.reverse();
        u_knots = u.values().iter().rev().map(|knot| u.range().0 + u.range().1 - knot).collect();
    }
    Solid::Surface { degrees: [u.degree(), v.degree()], u_knots, v_knots: v.values().into(), points, weights }
}

/// An exact face's parameters are worth keeping only under a texture, which then spans them once.
fn triangle_set(face: &FaceMesh, rounding: Rounding, exact: bool, textured: bool) -> TriangleSet {
    let mut normals =
        Vec::from_iter(face.normals.iter().map(|normal| ((*normal * 1e4).round() / 1e4 + 0.0).to_array()));
    if normals.iter().all(|normal| *normal == normals[0]) {
        normals.truncate(1);
    }
    let [least, most] = planish_kernel::polygon::bounds(face.parameters.iter().copied());
    let share =
        |uv: glam::DVec2| ((uv - least) / (most - least).max(glam::DVec2::splat(1e-300)) * 1e5).round() / 1e5;
    let uvs =
        face.parameters.iter().filter(|_| textured || !exact).map(|&uv| if exact { share(uv) } else { uv });
    TriangleSet {
        points: face.positions.iter().map(|point| rounding.point(point)).collect(),
        normals,
        uvs: uvs.map(|uv| uv.to_array()).collect(),
        triangles: face.triangles.clone(),
        ..TriangleSet::default()
    }
}

/// A primitive brings its own edges, so only the wires beside it are listed.
fn edges(
    body: &Body,
    style: &Style,
    mesh: &ShapeMesh,
    rounding: Rounding,
    only_wires: bool,
) -> Vec<form::Edge> {
    let mut edges: Vec<form::Edge> = Vec::new();
    let drawn = mesh.edges.iter().enumerate().filter(|(_, edge)| edge.wire || !(only_wires || edge.seam));
    for (index, edge) in drawn {
        let label =
            body.labels.as_ref().and_then(|labels| labels.edges.get(index)).cloned().unwrap_or_default();
        let colour =
            style.edges.get(index).copied().flatten().or(style.colour.filter(|_| edge.wire)).map(Paint::from);
        let points = Vec::from_iter(edge.points.iter().map(|point| rounding.point(point)));
        let path = match (label.through, &points[..], edges.last_mut()) {
            (Some((form, through)), ..) => {
                Course::through(form, through.iter().map(|p| p.to_array()).collect())
            }
            _ if points.iter().all(|point| *point == points[0]) => continue,
            (_, &[from, to], Some(form::Edge { path: Course::Segments(pairs), name, colour: paint, .. }))
                if *name == label.name && *paint == colour =>
            {
                pairs.push([from, to]);
                continue;
            }
            (_, &[from, to], _) => Course::Segments(vec![[from, to]]),
            (_, [first, .., last], _) if first == last => Course::Loop(points),
            _ => Course::through(CurveForm::Polyline, points),
        };
        edges.push(form::Edge { name: label.name, colour, path, id: 0 });
    }
    edges
}
