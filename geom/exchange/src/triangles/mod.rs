//! Bodies that come as triangles: STL, OBJ and PLY files, which are taken to be in millimetres.

mod obj;
mod ply;
mod stl;

use std::path::Path;
use std::sync::Arc;

use glam::{DVec3, Vec3};
use planish_model::{
    Body, EdgeMesh, FaceMesh, FacetedShape, Header, Node, Problem, Shape, ShapeMesh, SourceId, Style,
};
use rustc_hash::FxHashMap;

pub(crate) use self::ply::points as ply_points;
use crate::draft::{Draft, DraftNode};
use crate::{MeshFormat, ReadError, ReadOptions, limits};

/// What the header calls the formats.
pub(crate) const SCHEMAS: [&str; 3] = ["STL", "OBJ", "PLY"];

/// Triangles that meet at a sharper angle than this cosine's do not share computed normals.
const CREASE_COSINE: f32 = 0.85;

/// The format that some bytes seem to be in. The name decides only where they do not.
pub(crate) fn recognise(bytes: &[u8], name: &Path) -> Option<MeshFormat> {
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(4096)]).to_ascii_lowercase();
    let start = start.trim_start_matches('\u{feff}').trim_start();
    let begins =
        |word: &str| start.strip_prefix(word).is_some_and(|rest| rest.starts_with(char::is_whitespace));
    match MeshFormat::from_path(name) {
        _ if stl::is_whole_binary(bytes) || (start.starts_with("solid") && start.contains("facet")) => {
            Some(MeshFormat::Stl)
        }
        _ if begins("ply") => Some(MeshFormat::Ply),
        _ if start.starts_with("iso-10303") || start.is_empty() => None,
        Some(format @ (MeshFormat::Stl | MeshFormat::Obj | MeshFormat::Ply)) => Some(format),
        _ => (start.lines().filter(|line| line.starts_with("v ")).count() > 2).then_some(MeshFormat::Obj),
    }
}

/// `path` is where the file is, if it is anywhere.
pub(crate) fn read(
    bytes: &[u8],
    format: MeshFormat,
    path: Option<&Path>,
    options: &ReadOptions,
) -> Result<Draft, ReadError> {
    let mut problems = Vec::new();
    let (schema, pieces) = match format {
        MeshFormat::Obj => (SCHEMAS[1], obj::read(bytes, path, options, &mut problems)?),
        MeshFormat::Ply => (SCHEMAS[2], ply::read(bytes, &mut problems)?),
        _ => (SCHEMAS[0], stl::read(bytes, &mut problems)?),
    };
    let bodies = pieces
        .into_iter()
        .filter(|piece| piece.faces.iter().any(|face| !face.triangles.is_empty()) || !piece.lines.is_empty());
    let bodies = bodies.map(|Piece { name, faces, lines, style }| {
        let (ids, faces) =
            (vec![SourceId::default(); faces.len()], faces.into_iter().map(with_normals).collect());
        let edges = lines.into_iter().map(|points| EdgeMesh { points, wire: true, ..EdgeMesh::default() });
        Body { style: style.into(), ..Body::new(name, Shape::Faceted(shape(faces, ids, edges.collect()))) }
    });
    let node = Node { bodies: bodies.collect(), ..Node::default() };
    let header = Header { schema: schema.into(), unit: "mm".into(), ..Header::default() };
    Ok(Draft {
        header,
        nodes: vec![DraftNode { node, children: Vec::new(), files: Vec::new() }],
        roots: vec![0],
        problems,
    })
}

/// What becomes one body.
#[derive(Default)]
struct Piece {
    name: String,
    faces: Vec<FaceMesh>,
    lines: Vec<Vec<DVec3>>,
    style: Style,
}

/// Lists the first few places where a file is damaged, and counts the rest.
struct Damage<'a> {
    problems: &'a mut Vec<Problem>,
    count: usize,
}

impl Damage<'_> {
    fn add(&mut self, message: impl FnOnce() -> String) {
        self.count += 1;
        if self.count <= limits::LISTED_SYNTAX_ERRORS {
            self.problems.push(Problem::error(
                planish_model::ProblemKind::Syntax,
                SourceId::default(),
                message(),
            ));
        }
    }
}

impl Drop for Damage<'_> {
    fn drop(&mut self) {
        if let more @ 1.. = self.count.saturating_sub(limits::LISTED_SYNTAX_ERRORS) {
            self.count = 0;
            self.add(|| format!("the file is damaged in {more} more places"));
        }
    }
}

/// The lines of a text with their numbers, whatever ends them.
pub(crate) fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let end = if text.contains('\n') { '\n' } else { '\r' };
    (1..)
        .zip(text.trim_start_matches('\u{feff}').split(end).map(|line| line.trim_matches(|c: char| c <= ' ')))
}

/// So many numbers, if that is what the next words are.
fn numbers<'a, const N: usize>(words: &mut impl Iterator<Item = &'a str>) -> Option<[f64; N]> {
    let mut numbers = [0.0; N];
    for number in &mut numbers {
        *number = fast_float2::parse(words.next()?)
            .ok()
            .filter(|number: &f64| number.abs() <= limits::LENGTH_MM)?;
    }
    Some(numbers)
}

/// Triangles that fill a polygon, as indices of its corners. It need not be convex.
fn fill(corners: &[DVec3]) -> Vec<[usize; 3]> {
    let normal: DVec3 =
        corners.windows(2).map(|pair| (pair[0] - corners[0]).cross(pair[1] - corners[0])).sum();
    let turn =
        |a: usize, b: usize, c: usize| (corners[b] - corners[a]).cross(corners[c] - corners[a]).dot(normal);
    let (mut left, mut triangles) = (Vec::from_iter(0..corners.len()), Vec::new());
    // Cutting ears takes cubic time, so a huge polygon is taken to be convex.
    while (4..=256).contains(&left.len()) {
        let ear = |i: usize| [0, 1, 2].map(|step| left[(i + step) % left.len()]);
        let is_clear = |[a, b, c]: [usize; 3]| {
            let inside = |&p: &usize| {
                [a, b, c].iter().all(|&own| corners[own] != corners[p])
                    && turn(a, b, p).min(turn(b, c, p)).min(turn(c, a, p)) >= 0.0
            };
            turn(a, b, c) > 0.0 && !left.iter().any(inside)
        };
        let Some(index) = (0..left.len()).find(|&i| is_clear(ear(i))) else { break };
        triangles.push(ear(index));
        left.remove((index + 1) % left.len());
    }
    triangles.extend((2..left.len()).map(|i| [left[0], left[i - 1], left[i]]));
    triangles
}

/// The same for equal points.
pub(crate) fn key(point: &DVec3) -> [u64; 3] {
    (*point + 0.0).to_array().map(f64::to_bits)
}

/// Gives a face normals unless every vertex has one. Vertices are repeated along creases.
pub(crate) fn with_normals(face: FaceMesh) -> FaceMesh {
    if face.normals.len() == face.positions.len() && !face.normals.contains(&Vec3::ZERO) {
        return face;
    }
    let mut mesh = FaceMesh::default();
    // The copies of each vertex form a chain: the latest, and for each the one before.
    let (mut latest, mut earlier) = (vec![None::<u32>; face.positions.len()], Vec::new());
    for corners in &face.triangles {
        let [a, b, c] = corners.map(|corner| face.positions[corner as usize]);
        let flat = (b - a).cross(c - a).normalize_or_zero().as_vec3();
        let angles = [(b - a, c - a), (c - b, a - b), (a - c, b - c)]
            .map(|(p, q)| p.cross(q).length().atan2(p.dot(q)) as f32);
        let triangle = [0, 1, 2].map(|i| {
            let corner = corners[i] as usize;
            let alike = |&copy: &u32| {
                flat == Vec3::ZERO || mesh.normals[copy as usize].normalize_or(flat).dot(flat) > CREASE_COSINE
            };
            let known =
                std::iter::successors(latest[corner], |&copy| earlier[copy as usize]).take(16).find(alike);
            let copy = known.unwrap_or_else(|| {
                earlier.push(latest[corner].replace(mesh.positions.len() as u32));
                mesh.positions.push(face.positions[corner]);
                mesh.parameters.extend(face.parameters.get(corner));
                mesh.normals.push(Vec3::ZERO);
                mesh.positions.len() as u32 - 1
            });
            mesh.normals[copy as usize] += flat * angles[i];
            copy
        });
        mesh.triangles.push(triangle);
    }
    mesh.normals.iter_mut().for_each(|normal| *normal = normal.normalize_or(Vec3::Z));
    mesh
}

/// The shape of some faces. It is a solid if each side of a triangle is met by one that runs the other way.
pub(crate) fn shape(faces: Vec<FaceMesh>, face_ids: Vec<SourceId>, edges: Vec<EdgeMesh>) -> FacetedShape {
    let (mut numbers, mut sides) = (FxHashMap::default(), [Vec::new(), Vec::new()]);
    for face in &faces {
        let own = Vec::from_iter(face.positions.iter().map(|point| {
            let next = numbers.len() as u32;
            *numbers.entry(key(point)).or_insert(next)
        }));
        for [a, b, c] in face.triangles.iter().map(|corners| corners.map(|corner| own[corner as usize])) {
            for (from, to) in [(a, b), (b, c), (c, a)].into_iter().filter(|side| side.0 != side.1) {
                sides[usize::from(from < to)].push((from.min(to), from.max(to)));
            }
        }
    }
    sides.iter_mut().for_each(|sides| sides.sort_unstable());
    let solid = !sides[0].is_empty() && sides[0] == sides[1];
    let mesh = ShapeMesh { faces: faces.into_iter().map(Arc::new).collect(), edges, problems: Vec::new() };
    FacetedShape { mesh: Arc::new(mesh), face_ids, solid }
}
