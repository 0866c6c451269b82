//! From what a mesh file's parser finds to a model. It is in millimetres unless a comment says otherwise.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::DVec3;
use planish_mesh::Welder;
use planish_model::{
    Body, EdgeMesh, FaceMesh, Header, Material, Node, Problem, ProblemKind, Shape, SourceId, Style, Texture,
};

use super::log::Log;
use super::shape;
use crate::charset::Charset;
use crate::container::{self, Content};
use crate::draft::{Draft, DraftNode};
use crate::read::corrected_unit;
use crate::{Format, ReadError, ReadOptions, limits, unit};

/// Takes a file's bytes, and where the file is, if it is anywhere.
pub(crate) type MeshParser = fn(&[u8], Option<&Path>, &ReadOptions) -> Result<Found, ReadError>;

/// What becomes one body. Its faces have normals.
#[derive(Default)]
pub(crate) struct Piece {
    pub(crate) name: String,
    pub(crate) faces: Vec<FaceMesh>,
    pub(crate) lines: Vec<Vec<DVec3>>,
    pub(crate) style: Style,
}

/// What a file holds, in its own unit.
#[derive(Default)]
pub(crate) struct Found {
    pub(crate) pieces: Vec<Piece>,
    /// Every vertex, where the format lists them apart from the faces.
    pub(crate) points: Vec<DVec3>,
    /// The unit that a comment states.
    pub(crate) unit_mm: Option<f64>,
    /// How its text was decoded, if it has any.
    pub(crate) charset: Option<Charset>,
    /// The other files that were found for it.
    pub(crate) files: Vec<PathBuf>,
    pub(crate) log: Log,
}

/// The vertices of a file, whether or not it has faces, with the unit that it states and its problems.
pub(crate) struct Vertices {
    pub(crate) points: Vec<DVec3>,
    pub(crate) unit_mm: Option<f64>,
    pub(crate) problems: Vec<Problem>,
}

impl Piece {
    pub(crate) fn set_texture(&mut self, path: String) {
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
    parser: MeshParser,
    path: Option<&Path>,
    options: &ReadOptions,
) -> Result<Found, ReadError> {
    if let Some(cause) = container::stand_in(bytes) {
        return Err(ReadError::Mesh(cause.into()));
    }
    let mut found = parser(bytes, path, options)?;
    let shows = |piece: &Piece| piece.faces.iter().any(|face| !face.triangles.is_empty());
    found.pieces.retain(|piece| shows(piece) || !piece.lines.is_empty());
    Ok(found)
}

/// `path` is where the file is, if it is anywhere.
pub(crate) fn draft(
    content: Content,
    format: &Format,
    parser: MeshParser,
    path: Option<&Path>,
    options: &ReadOptions,
) -> Result<Draft, ReadError> {
    let Found { pieces, points, unit_mm: stated_mm, charset, files, log } =
        parse(&content.bytes, parser, path, options)?;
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

    let encoding = charset.and_then(|charset| charset.code_page()).map_or("", |encoding| encoding.name());
    let header = Header {
        schema: format.name().into(),
        unit: unit::name(unit_mm),
        encoding: encoding.into(),
        ..Header::default()
    };
    let bodies = pieces.into_iter().map(|piece| piece.into_body(unit_mm)).collect();
    let nodes = vec![DraftNode::new(Node { bodies, ..Node::default() }, Vec::new())];
    Ok(Draft { header, nodes, roots: vec![0], problems, files, ..Draft::default() })
}

pub(crate) fn vertices(
    bytes: &[u8],
    parser: MeshParser,
    options: &ReadOptions,
) -> Result<Vertices, ReadError> {
    let Found { pieces, mut points, unit_mm, log, .. } = parse(bytes, parser, None, options)?;
    if points.is_empty() {
        let mut welder = Welder::default();
        for &corner in pieces.iter().flat_map(|piece| &piece.faces).flat_map(|face| &face.positions) {
            welder.number(corner);
        }
        points = welder.into_points();
    }
    let mut problems = log.finish();
    // Materials are of no use to points.
    problems.retain(|problem| !matches!(problem.kind, ProblemKind::ExternalFile | ProblemKind::Style));
    Ok(Vertices { points, unit_mm, problems })
}

/// A number, with a decimal comma or Fortran's exponent if need be.
pub(crate) fn number(word: &str) -> Option<f64> {
    let parse = |word: &str| fast_float2::parse(word).ok();
    parse(word).or_else(|| parse(&word.trim_end_matches(',').replace(',', ".").replace(['d', 'D'], "e")))
}

/// So many numbers within the limit on lengths, if that is what the next words are.
pub(crate) fn numbers<'a, const N: usize>(words: &mut impl Iterator<Item = &'a str>) -> Option<[f64; N]> {
    let mut numbers = [0.0; N];
    for place in &mut numbers {
        *place = number(words.next()?).filter(|number| number.abs() <= limits::LENGTH_MM)?;
    }
    Some(numbers)
}

/// A file's own word, cut short for a message.
pub(crate) fn quoted(word: &str) -> String {
    format!("“{}”", String::from_iter(word.chars().take(40)))
}
