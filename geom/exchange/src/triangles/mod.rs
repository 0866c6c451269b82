//! Bodies that come as triangles: STL, OBJ and PLY files. They are in millimetres unless a comment says otherwise.

mod colours;
mod log;
mod mtl;
mod obj;
mod ply;
mod polygon;
mod stl;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::{DVec3, Vec3};
use planish_model::{
    Body, EdgeMesh, FaceMesh, FacetedShape, Header, Material, Node, Problem, ProblemKind, Shape, ShapeMesh,
    SourceId, Style, Texture,
};
use rustc_hash::FxHashMap;

use self::log::Log;
use crate::charset::Charset;
use crate::container::{self, Content, Text};
use crate::draft::{Draft, DraftNode};
use crate::read::corrected_unit;
use crate::{MeshFormat, ReadError, ReadOptions, limits, unit};

/// What the header calls the formats.
pub(crate) const SCHEMAS: [&str; 3] = ["STL", "OBJ", "PLY"];

/// Triangles that meet at a sharper angle than this cosine's do not share computed normals.
const CREASE_COSINE: f32 = 0.85;

/// So many bytes say what a file's format is.
const TELLING_BYTES: usize = 4096;

/// The format that some unpacked bytes seem to be in. The name decides only where they do not.
pub(crate) fn recognise(bytes: &[u8], name: &Path) -> Option<MeshFormat> {
    let start = Text::of(&bytes[..bytes.len().min(TELLING_BYTES)]);
    let start = String::from_utf8_lossy(&start.bytes).to_ascii_lowercase();
    let start = start.trim_start_matches('\u{feff}').trim_start();
    let begins =
        |word: &str| start.strip_prefix(word).is_some_and(|rest| rest.starts_with(char::is_whitespace));
    let vertices = || container::lines(start).filter(|(_, line)| line.starts_with("v ")).count();
    match MeshFormat::from_path(name) {
        _ if stl::is_whole_binary(bytes) || (start.starts_with("solid") && start.contains("facet")) => {
            Some(MeshFormat::Stl)
        }
        _ if begins("ply") => Some(MeshFormat::Ply),
        _ if start.starts_with("iso-10303") || start.is_empty() => None,
        Some(format) if format.is_read() => Some(format),
        _ => (vertices() > 2).then_some(MeshFormat::Obj),
    }
}

/// What becomes one body. Its faces have normals.
#[derive(Default)]
struct Piece {
    name: String,
    faces: Vec<FaceMesh>,
    lines: Vec<Vec<DVec3>>,
    style: Style,
}

/// What a file holds, in its own unit.
#[derive(Default)]
struct Found {
    pieces: Vec<Piece>,
    /// Every vertex, where the format lists them apart from the faces.
    points: Vec<DVec3>,
    /// The unit that a comment states.
    unit_mm: Option<f64>,
    /// How its text was decoded, if it has any.
    charset: Option<Charset>,
    /// The other files that were found for it.
    files: Vec<PathBuf>,
    log: Log,
}

/// The vertices of a file, whether or not it has faces, with the unit that it states and its problems.
pub(crate) struct Vertices {
    pub(crate) points: Vec<DVec3>,
    pub(crate) unit_mm: Option<f64>,
    pub(crate) problems: Vec<Problem>,
}

impl Piece {
    fn set_texture(&mut self, path: String) {
        let texture = Some(Texture { path, image: None });
        self.style.material = Some(Arc::new(Material { texture, ..Material::default() }));
    }

    fn into_body(self, unit_mm: f64) -> Body {
        let Self { name, mut faces, mut lines, mut style } = self;
        if style.faces.iter().all(Option::is_none) {
            style.faces.clear();
        }
        let points = faces.iter_mut().flat_map(|face| &mut face.positions).chain(lines.iter_mut().flatten());
        points.for_each(|point| *point *= unit_mm);
        let ids = vec![SourceId::default(); faces.len()];
        let edges = lines.into_iter().map(|points| EdgeMesh { points, wire: true, ..EdgeMesh::default() });
        Body { style: style.into(), ..Body::new(name, Shape::Faceted(shape(faces, ids, edges.collect()))) }
    }
}

/// `path` is where the file is, if it is anywhere.
fn parse(
    bytes: &[u8],
    format: MeshFormat,
    path: Option<&Path>,
    options: &ReadOptions,
) -> Result<Found, ReadError> {
    if let Some(cause) = container::stand_in(bytes) {
        return Err(ReadError::Mesh(cause.into()));
    }
    let encoding = options.encoding.map(|encoding| encoding.0);
    let mut found = match format {
        MeshFormat::Obj => obj::read(bytes, path, options),
        MeshFormat::Ply => ply::read(bytes, encoding)?,
        _ => stl::read(bytes, encoding)?,
    };
    let shows = |piece: &Piece| piece.faces.iter().any(|face| !face.triangles.is_empty());
    found.pieces.retain(|piece| shows(piece) || !piece.lines.is_empty());
    Ok(found)
}

/// `path` is where the file is, if it is anywhere.
pub(crate) fn read(
    content: Content,
    format: MeshFormat,
    path: Option<&Path>,
    options: &ReadOptions,
) -> Result<Draft, ReadError> {
    let Found { pieces, points, unit_mm: stated_mm, charset, files, log } =
        parse(&content.bytes, format, path, options)?;
    if pieces.is_empty() && !points.is_empty() && !log.is_damaged() {
        let count = points.len();
        let cause = format!("the file has {count} points and no faces; a surface can be fitted to them");
        return Err(ReadError::Points(cause));
    }
    let mut problems = Vec::from_iter(content.damage.into_iter().chain(log.finish()));
    let unit_mm = options.unit.map(|unit| unit.mm()).or(stated_mm).unwrap_or(1.0);
    let overruled = stated_mm.zip(options.unit).filter(|&(stated_mm, _)| stated_mm != unit_mm);
    problems.extend(overruled.map(|(stated_mm, asked)| corrected_unit(stated_mm, asked)));
    // The encoding of comments matters to nobody.
    let has_foreign_names = pieces.iter().any(|piece| !piece.name.is_ascii())
        || problems.iter().any(|problem| problem.kind == ProblemKind::ExternalFile);
    problems.extend(charset.as_ref().and_then(Charset::doubt).filter(|_| has_foreign_names));

    let schema = match format {
        MeshFormat::Obj => SCHEMAS[1],
        MeshFormat::Ply => SCHEMAS[2],
        _ => SCHEMAS[0],
    };
    let encoding = charset.and_then(|charset| charset.code_page()).map_or("", |encoding| encoding.name());
    let header = Header {
        schema: schema.into(),
        unit: unit::name(unit_mm),
        encoding: encoding.into(),
        ..Header::default()
    };
    let node = Node {
        bodies: pieces.into_iter().map(|piece| piece.into_body(unit_mm)).collect(),
        ..Node::default()
    };
    let nodes = vec![DraftNode { node, children: Vec::new(), files: Vec::new() }];
    Ok(Draft { header, nodes, roots: vec![0], problems, files, ..Draft::default() })
}

pub(crate) fn vertices(
    bytes: &[u8],
    format: MeshFormat,
    options: &ReadOptions,
) -> Result<Vertices, ReadError> {
    let Found { pieces, mut points, unit_mm, log, .. } = parse(bytes, format, None, options)?;
    if points.is_empty() {
        let mut seen = rustc_hash::FxHashSet::default();
        let corners = pieces.iter().flat_map(|piece| &piece.faces).flat_map(|face| &face.positions);
        points.extend(corners.filter(|point| seen.insert(key(point))));
    }
    let mut problems = log.finish();
    // Materials are of no use to points.
    problems.retain(|problem| !matches!(problem.kind, ProblemKind::ExternalFile | ProblemKind::Style));
    Ok(Vertices { points, unit_mm, problems })
}

/// A number, with a decimal comma or Fortran's exponent if need be.
fn number(word: &str) -> Option<f64> {
    let parse = |word: &str| fast_float2::parse(word).ok();
    parse(word).or_else(|| parse(&word.trim_end_matches(',').replace(',', ".").replace(['d', 'D'], "e")))
}

/// So many numbers within the limit on lengths, if that is what the next words are.
fn numbers<'a, const N: usize>(words: &mut impl Iterator<Item = &'a str>) -> Option<[f64; N]> {
    let mut numbers = [0.0; N];
    for place in &mut numbers {
        *place = number(words.next()?).filter(|number| number.abs() <= limits::LENGTH_MM)?;
    }
    Some(numbers)
}

/// A file's own word, cut short for a message.
fn quoted(word: &str) -> String {
    format!("“{}”", String::from_iter(word.chars().take(40)))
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

/// Whether there are triangles, and each side of one is met by a side that runs the other way.
pub(crate) fn is_closed(triangles: impl Iterator<Item = [u32; 3]>) -> bool {
    let mut sides = [Vec::new(), Vec::new()];
    for [a, b, c] in triangles {
        for (from, to) in [(a, b), (b, c), (c, a)].into_iter().filter(|(from, to)| from != to) {
            sides[usize::from(from < to)].push((from.min(to), from.max(to)));
        }
    }
    sides.iter_mut().for_each(|sides| sides.sort_unstable());
    !sides[0].is_empty() && sides[0] == sides[1]
}

/// The shape of some faces. It is a solid if they are closed.
pub(crate) fn shape(faces: Vec<FaceMesh>, face_ids: Vec<SourceId>, edges: Vec<EdgeMesh>) -> FacetedShape {
    let mut numbers = FxHashMap::default();
    let solid = is_closed(faces.iter().flat_map(|face| {
        let own = Vec::from_iter(face.positions.iter().map(|point| {
            let next = numbers.len() as u32;
            *numbers.entry(key(point)).or_insert(next)
        }));
        face.triangles.iter().map(move |corners| corners.map(|corner| own[corner as usize]))
    }));
    let mesh = ShapeMesh { faces: faces.into_iter().map(Arc::new).collect(), edges, problems: Vec::new() };
    FacetedShape { mesh: Arc::new(mesh), face_ids, solid }
}
