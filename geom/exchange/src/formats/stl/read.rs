//! Reading STL, binary or text. Its normals are not trusted, and equal points become one vertex.

use std::fmt::Display;
use std::path::Path;

use glam::{DVec3, Vec3};
use planish_mesh::{Welder, is_collapsed};
use planish_model::{Colour, FaceMesh, ProblemKind};

use crate::container::{Text, lines};
use crate::formats::recognition::TELLING_BYTES;
use crate::mesh::colours::Rgba;
use crate::mesh::log::Log;
use crate::mesh::read::{Found, Piece, number, numbers, quoted};
use crate::{ReadError, ReadOptions, limits, unit};

const HEADER: usize = 84;
const FACET: usize = 50;

#[derive(Default)]
struct Solid {
    name: String,
    welder: Welder,
    triangles: Vec<[u32; 3]>,
    /// One for each triangle.
    colours: Vec<Option<Rgba>>,
    colour: Option<Colour>,
}

impl Solid {
    fn add(&mut self, corners: [DVec3; 3], colour: Option<Rgba>, place: impl Display, log: &mut Log) {
        if is_collapsed(&corners) {
            return log.skip("triangles with two corners at one point are left out", place);
        }
        self.colours.push(colour);
        self.triangles.push(corners.map(|point| self.welder.number(point)));
    }

    fn into_piece(self, log: &mut Log) -> Piece {
        let mut piece = Piece { name: self.name, ..Piece::default() };
        let positions = self.welder.into_points();
        let face = FaceMesh { positions, triangles: self.triangles, ..FaceMesh::default() };
        piece.add_faces(face, self.colours, None, log);
        piece.style.colour = self.colour;
        piece
    }
}

fn stated_count(bytes: &[u8]) -> Option<u32> {
    Some(u32::from_le_bytes(*bytes.get(HEADER - 4..)?.first_chunk()?))
}

fn holds_just(bytes: &[u8], count: u32) -> bool {
    count > 0 && HEADER as u64 + u64::from(count) * FACET as u64 == bytes.len() as u64
}

/// Whether the size is just that of the triangles which a binary file would state.
pub(super) fn is_whole_binary(bytes: &[u8]) -> bool {
    stated_count(bytes).is_some_and(|count| holds_just(bytes, count))
}

/// A binary file may begin with `solid` too, but it has zero bytes, and no further keyword.
fn is_text(bytes: &[u8]) -> bool {
    let start = Text::of(&bytes[..bytes.len().min(TELLING_BYTES)]);
    let lower = start.bytes.to_ascii_lowercase();
    let has = |text: &[u8], word: &str| memchr::memmem::find(text, word.as_bytes()).is_some();
    let head = &lower[..lower.len().min(HEADER)];
    let has_facets = has(&lower, "facet") && has(&lower, "vertex");
    !is_whole_binary(bytes)
        && (has_facets || (start.wide.is_none() && !head.contains(&0) && has(head, "solid")))
}

pub(crate) fn read(bytes: &[u8], _: Option<&Path>, options: &ReadOptions) -> Result<Found, ReadError> {
    let mut found = Found::default();
    let solids = if is_text(bytes) {
        let unpacked = Text::of(bytes);
        let (decoded, charset) = unpacked.decoded(options.asked_encoding());
        found.charset = Some(charset);
        text(&decoded, &mut found.log)
    } else {
        let solid = binary(bytes, &mut found.log)?;
        found.unit_mm = unit::stated_in(&String::from_utf8_lossy(&bytes[..HEADER - 4]));
        vec![solid]
    };
    found.pieces = solids.into_iter().map(|solid| solid.into_piece(&mut found.log)).collect();
    Ok(found)
}

/// A facet's normal and its corners.
fn vectors(facet: &[u8; FACET], big_endian: bool) -> [DVec3; 4] {
    let (floats, _) = facet.as_chunks::<4>();
    let float = if big_endian { f32::from_be_bytes } else { f32::from_le_bytes };
    [0, 3, 6, 9].map(|at| Vec3::from([0, 1, 2].map(|i| float(floats[at + i]))).as_dvec3())
}

/// The colour in a facet's last two bytes. Materialise Magics, which states the part's colour in the header,
/// clears the top bit and puts red lowest. VisCAM and SolidView set it, and put blue lowest.
fn colour(facet: &[u8; FACET], is_magics: bool) -> Option<Rgba> {
    let bits = u16::from_le_bytes([facet[FACET - 2], facet[FACET - 1]]);
    let [low, middle, high] = [0, 5, 10].map(|shift| (((bits >> shift & 31) * 255 + 15) / 31) as u8);
    match (is_magics, bits >> 15) {
        (true, 0) => Some([low, middle, high, 255]),
        (false, 1) => Some([high, middle, low, 255]),
        _ => None,
    }
}

fn binary(bytes: &[u8], log: &mut Log) -> Result<Solid, ReadError> {
    let stated = stated_count(bytes)
        .ok_or_else(|| ReadError::Mesh("it ends inside the header of a binary STL file".into()))?;
    let big_endian = !holds_just(bytes, stated) && holds_just(bytes, stated.swap_bytes());
    let stated = if big_endian { stated.swap_bytes() } else { stated } as usize;
    let (facets, _) = bytes[HEADER..].as_chunks::<FACET>();
    let facets = &facets[..count(bytes, stated, big_endian, log)];

    let mut solid = Solid::default();
    let part_colour = memchr::memmem::find(&bytes[..HEADER - 8], b"COLOR=").map(|at| &bytes[at + 6..]);
    // Programs that copy the header of Magics often leave every facet at zero, which is not meant as black.
    let is_blank = facets.iter().all(|facet| facet[FACET - 2..] == [0; 2]);
    for (index, facet) in (1..).zip(facets) {
        let [_, corners @ ..] = vectors(facet, big_endian);
        if corners.iter().all(|corner| corner.length() <= limits::LENGTH_MM) {
            let colour = colour(facet, part_colour.is_some()).filter(|_| !is_blank);
            solid.add(corners, colour, format_args!("triangle {index}"), log);
        } else {
            log.damage(|| format!("triangle {index} has an impossible coordinate, and is left out"));
        }
    }
    solid.colour =
        part_colour.map(|rgb| Colour { rgb: [0, 1, 2].map(|part| f32::from(rgb[part]) / 255.0), alpha: 1.0 });
    Ok(solid)
}

/// How many triangles there are. Programs that write as they go leave the count too small, or at zero.
fn count(bytes: &[u8], stated: usize, big_endian: bool, log: &mut Log) -> usize {
    let (facets, _) = bytes[HEADER..].as_chunks::<FACET>();
    let Some(beyond) = facets.get(stated..) else {
        log.damage(|| format!("the file is cut short after {} of its {stated} triangles", facets.len()));
        return facets.len();
    };
    // Text, or another file's header, makes no normal that is zero or square to its triangle.
    let is_triangle = |facet: &[u8; FACET]| {
        let [normal, a, b, c] = vectors(facet, big_endian);
        let square = |side: DVec3| normal.normalize_or_zero().dot(side.normalize_or_zero()).abs() < 0.5;
        let is_normal = normal == DVec3::ZERO
            || (normal.length() - 1.0).abs() < 0.01
            || (square(b - a) && square(c - a) && facet.contains(&0));
        is_normal && [a, b, c].iter().all(|corner| corner.length() <= limits::LENGTH_MM)
    };
    let is_padding = |bytes: &[u8]| bytes.iter().all(|&byte| byte <= b' ');
    let filled = beyond.iter().rposition(|facet| !is_padding(facet)).map_or(0, |last| last + 1);
    let count = stated + beyond[..filled].iter().take_while(|facet| is_triangle(facet)).count();
    if count > stated {
        let message =
            format!("the header counts {stated} triangles, but the file holds {count}; all are read");
        log.warn(ProblemKind::Syntax, message);
    }
    let rest = &bytes[HEADER + count * FACET..];
    let message =
        format!("the {} bytes after triangle {count} are no triangles, and are left out", rest.len());
    match rest {
        _ if is_padding(rest) => {}
        _ if rest.iter().all(|&byte| byte != 0 && byte.is_ascii()) => log.warn(ProblemKind::Syntax, message),
        _ => log.damage(|| message),
    }
    count
}

fn text(text: &str, log: &mut Log) -> Vec<Solid> {
    let (mut solids, mut solid) = (Vec::new(), Solid::default());
    let (mut corners, mut ended) = (Vec::new(), false);
    for (line, content) in lines(text) {
        let mut words = content.split_ascii_whitespace().peekable();
        while let Some(word) = words.next() {
            let is = |keyword: &str| word.eq_ignore_ascii_case(keyword);
            let is_last = is("endsolid") || (is("end") && words.next_if(is_word("solid")).is_some());
            if is_last || is("endloop") || is("endfacet") || is("facet") {
                close(&mut corners, &mut solid, line, log);
            }
            if is_last || is("solid") {
                let follows = if is_last { "solid" } else { "facet" };
                let name =
                    Vec::from_iter(std::iter::from_fn(|| words.next_if(|word| !is_word(follows)(word))));
                if !is_last {
                    solids.push(std::mem::take(&mut solid));
                    solid.name = name.join(" ");
                }
                ended = is_last;
            } else if is("vertex") {
                corners.push(numbers(&mut words).map(DVec3::from));
                ended = false;
            } else if is("normal") {
                std::iter::from_fn(|| words.next_if(|word| !is_word("outer")(word))).take(3).for_each(drop);
            } else if is("color") {
                let rgb =
                    numbers(&mut words).map(|rgb: [f64; 3]| rgb.map(|part| part.clamp(0.0, 1.0) as f32));
                solid.colour = rgb.map(|rgb| Colour { rgb, alpha: 1.0 }).or(solid.colour);
            } else if number(word).is_some() {
                log.lose("numbers that belong to no vertex are passed over", format_args!("line {line}"));
                break;
            } else if !["facet", "outer", "loop", "endloop", "endfacet", "end"].into_iter().any(is) {
                let place = format_args!("{} at line {line}", quoted(word));
                log.skip("lines that are not STL are passed over", place);
                break;
            }
        }
    }
    if !ended {
        log.damage(|| format!("the file ends at line {} with no `endsolid`", lines(text).count()));
    }
    solids.push(solid);
    solids
}

fn is_word(keyword: &str) -> impl Fn(&&str) -> bool {
    move |word| word.eq_ignore_ascii_case(keyword)
}

/// Ends a facet. Some programs write polygons.
fn close(corners: &mut Vec<Option<DVec3>>, solid: &mut Solid, line: usize, log: &mut Log) {
    let place = std::fmt::from_fn(|f| write!(f, "line {line}"));
    match corners.drain(..).collect::<Option<Vec<DVec3>>>().as_deref() {
        Some([]) => {}
        Some(polygon @ [_, _, _, ..]) => {
            for triangle in log.fill(polygon, &place) {
                solid.add(triangle.map(|corner| polygon[corner]), None, &place, log);
            }
        }
        _ => log.damage(|| {
            format!("{place}: the facet does not have three vertices of three numbers, and is left out")
        }),
    }
}
