//! Reading PLY, text or binary of either byte order. Triangles of one colour make a face.

use glam::{DVec2, DVec3};
use planish_model::{Colour, FaceMesh, Problem, ProblemKind, SourceId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Damage, Piece, fill, lines, with_normals};
use crate::{ReadError, limits};

/// With more colours than this, as in a scan, each is rounded to 16 levels of red, green and blue.
const EXACT_COLOURS: usize = 4096;

#[derive(Clone, Copy)]
enum Number {
    Signed(usize),
    Unsigned(usize),
    Float(usize),
}

struct Property {
    name: String,
    /// The type of the count, if it is a list.
    count: Option<Number>,
    value: Number,
}

struct Element {
    name: String,
    count: usize,
    properties: Vec<Property>,
}

/// The data that is left. It is text unless it has a byte order.
struct Data<'a> {
    rest: &'a [u8],
    big_endian: Option<bool>,
}

#[derive(Default)]
struct Soup {
    mesh: FaceMesh,
    vertex_colours: Vec<[u8; 4]>,
    triangle_colours: Vec<[u8; 4]>,
}

impl Number {
    fn named(name: &str) -> Option<Self> {
        Some(match name {
            "char" | "int8" => Self::Signed(1),
            "short" | "int16" => Self::Signed(2),
            "int" | "int32" => Self::Signed(4),
            "uchar" | "uint8" => Self::Unsigned(1),
            "ushort" | "uint16" => Self::Unsigned(2),
            "uint" | "uint32" => Self::Unsigned(4),
            "float" | "float32" => Self::Float(4),
            "double" | "float64" => Self::Float(8),
            _ => return None,
        })
    }
}

impl Data<'_> {
    fn number(&mut self, kind: Number) -> Option<f64> {
        let Some(big_endian) = self.big_endian else {
            let rest = self.rest.trim_ascii_start();
            let (value, length) = fast_float2::parse_partial(rest).ok()?;
            self.rest = Some(&rest[length..]).filter(|rest| rest.first().is_none_or(|&byte| byte <= b' '))?;
            return Some(value);
        };
        let (Number::Signed(size) | Number::Unsigned(size) | Number::Float(size)) = kind;
        let bytes = self.rest.split_off(..size)?;
        let at = |i: usize| u64::from(bytes[if big_endian { i } else { size - 1 - i }]);
        let bits = (0..size).fold(0, |bits, i| bits << 8 | at(i));
        Some(match kind {
            Number::Signed(_) => ((bits << (64 - 8 * size)) as i64 >> (64 - 8 * size)) as f64,
            Number::Unsigned(_) => bits as f64,
            Number::Float(4) => f32::from_bits(bits as u32).into(),
            Number::Float(_) => f64::from_bits(bits),
        })
    }

    /// One item's values by property, and its list of vertices.
    fn item(&mut self, element: &Element, values: &mut Vec<f64>, corners: &mut Vec<f64>) -> Option<()> {
        values.clear();
        corners.clear();
        for property in &element.properties {
            values.push(self.number(property.count.unwrap_or(property.value))?);
            for _ in 0..property.count.and(values.last()).map_or(0, |&count| count as usize) {
                let value = self.number(property.value)?;
                corners.extend(property.name.starts_with("vertex_ind").then_some(value));
            }
        }
        Some(())
    }
}

fn header(bytes: &[u8]) -> Result<(Vec<Element>, Data<'_>), ReadError> {
    let end = memchr::memmem::find(bytes, b"end_header")
        .ok_or_else(|| ReadError::Mesh("its PLY header has no `end_header`".into()))?;
    let rest = &bytes[end + "end_header".len()..];
    let mut data =
        Data { rest: rest.strip_prefix(b"\r\n").or(rest.get(1..)).unwrap_or_default(), big_endian: None };
    let mut elements: Vec<Element> = Vec::new();
    for (line, text) in lines(&String::from_utf8_lossy(&bytes[..end])) {
        let mut add = |name: &str, count: Option<&str>, value: &str| {
            let count = count.map_or(Some(None), |count| Number::named(count).map(Some))?;
            elements.last_mut()?.properties.push(Property {
                name: name.into(),
                count,
                value: Number::named(value)?,
            });
            Some(())
        };
        let understood = match Vec::from_iter(text.split_ascii_whitespace())[..] {
            ["format", "ascii", ..] => Some(()),
            ["format", order @ ("binary_little_endian" | "binary_big_endian"), ..] => {
                data.big_endian = Some(order == "binary_big_endian");
                Some(())
            }
            ["element", name, count] => count
                .parse()
                .ok()
                .map(|count| elements.push(Element { name: name.into(), count, properties: Vec::new() })),
            ["property", "list", count, value, name] => add(name, Some(count), value),
            ["property", value, name] => add(name, None, value),
            ["format" | "element" | "property", ..] => None,
            _ => Some(()),
        };
        understood.ok_or_else(|| ReadError::Text {
            line,
            column: 1,
            cause: format!("“{text}” is not understood in a PLY header"),
        })?;
    }
    Ok((elements, data))
}

impl Element {
    /// Where properties with these names are, if all are there.
    fn find<const N: usize>(&self, names: [&str; N]) -> Option<[usize; N]> {
        let found = names.map(|name| self.properties.iter().position(|property| property.name == name));
        found.iter().all(Option::is_some).then(|| found.map(Option::unwrap_or_default))
    }

    /// What reads an item's colour, if it has one.
    fn colour(&self) -> Option<impl Fn(&[f64]) -> [u8; 4]> {
        let (rgb, alpha) = (self.find(["red", "green", "blue"])?, self.find(["alpha"]));
        let full = if matches!(self.properties[rgb[0]].value, Number::Float(_)) { 255.0 } else { 1.0 };
        Some(move |values: &[f64]| {
            let [red, green, blue] = rgb.map(|at| (values[at] * full).round() as u8);
            [red, green, blue, alpha.map_or(255, |[at]| (values[at] * full).round() as u8)]
        })
    }
}

pub(super) fn read(bytes: &[u8], problems: &mut Vec<Problem>) -> Result<Vec<Piece>, ReadError> {
    let soup = soup(bytes, problems)?;
    if soup.mesh.triangles.is_empty() && problems.is_empty() && !soup.mesh.positions.is_empty() {
        let count = soup.mesh.positions.len();
        return Err(ReadError::Points(format!(
            "the file has {count} points and no faces; a surface can be fitted to them"
        )));
    }
    Ok(vec![soup.piece(problems)])
}

/// The vertices, whether or not there are faces.
pub(crate) fn points(bytes: &[u8]) -> Result<Vec<DVec3>, ReadError> {
    let mut problems = Vec::new();
    let points = soup(bytes, &mut problems)?.mesh.positions;
    problems.into_iter().next().map_or(Ok(points), |problem| Err(ReadError::Points(problem.message)))
}

fn soup(bytes: &[u8], problems: &mut Vec<Problem>) -> Result<Soup, ReadError> {
    let ((elements, mut data), mut soup) = (header(bytes)?, Soup::default());
    let (mut values, mut corners, mut damage) = (Vec::new(), Vec::new(), Damage { problems, count: 0 });
    'elements: for element in elements.iter().filter(|element| !element.properties.is_empty()) {
        let (point, normal, colour) =
            (element.find(["x", "y", "z"]), element.find(["nx", "ny", "nz"]), element.colour());
        let uv = [["s", "t"], ["u", "v"], ["texture_u", "texture_v"]]
            .into_iter()
            .find_map(|names| element.find(names));
        for index in 0..element.count {
            if data.item(element, &mut values, &mut corners).is_none() {
                damage.add(|| {
                    format!(
                        "the file is cut short or damaged at {} {} of {}",
                        element.name,
                        index + 1,
                        element.count
                    )
                });
                break 'elements;
            }
            let (vector, colour) = (
                |at: [usize; 3]| DVec3::from(at.map(|at| values[at])),
                colour.as_ref().map(|read| read(&values)),
            );
            if let ("vertex", Some(point)) = (element.name.as_str(), point) {
                soup.mesh.positions.push(vector(point));
                soup.mesh.normals.extend(normal.map(|at| vector(at).normalize_or_zero().as_vec3()));
                soup.mesh.parameters.extend(uv.map(|at| DVec2::from(at.map(|at| values[at]))));
                soup.vertex_colours.extend(colour);
            } else if element.name == "face" && soup.add(&corners, colour).is_none() {
                damage.add(|| {
                    format!("face {} has a vertex that is missing or impossible, and is left out", index + 1)
                });
            }
        }
    }
    Ok(soup)
}

impl Soup {
    fn add(&mut self, corners: &[f64], colour: Option<[u8; 4]>) -> Option<()> {
        let point = |&index: &f64| {
            self.mesh
                .positions
                .get(index as usize)
                .copied()
                .filter(|p| index >= 0.0 && p.length() <= limits::LENGTH_MM)
        };
        for triangle in fill(&corners.iter().map(point).collect::<Option<Vec<_>>>()?) {
            let triangle = triangle.map(|corner| corners[corner] as u32);
            let part = |part: usize| {
                let own = triangle
                    .iter()
                    .map(|&corner| Some(u32::from(self.vertex_colours.get(corner as usize)?[part])));
                own.sum::<Option<u32>>().map(|sum| (sum / 3) as u8)
            };
            self.triangle_colours.extend(colour.or_else(|| Some([part(0)?, part(1)?, part(2)?, part(3)?])));
            self.mesh.triangles.push(triangle);
        }
        Some(())
    }

    fn piece(self, problems: &mut Vec<Problem>) -> Piece {
        let (whole, mut colours) = (with_normals(self.mesh), self.triangle_colours);
        if FxHashSet::from_iter(&colours).len() > EXACT_COLOURS {
            colours.iter_mut().flatten().for_each(|part| *part = ((u16::from(*part) + 8) / 17 * 17) as u8);
            let message = "the file has a great many colours, so each is rounded to one of 4,096";
            problems.push(Problem::warning(ProblemKind::BadAttribute, SourceId::default(), message));
        }
        let (mut piece, mut faces, mut numbers) =
            (Piece::default(), FxHashMap::default(), FxHashMap::default());
        for (index, triangle) in whole.triangles.iter().enumerate() {
            let which = *faces.entry(colours.get(index)).or_insert_with_key(|bytes| {
                let parts = bytes.map(|bytes| bytes.map(|byte| f32::from(byte) / 255.0));
                piece
                    .style
                    .faces
                    .push(parts.map(|[red, green, blue, alpha]| Colour { rgb: [red, green, blue], alpha }));
                piece.faces.push(FaceMesh::default());
                piece.faces.len() - 1
            });
            let face = &mut piece.faces[which];
            let triangle = triangle.map(|corner| {
                *numbers.entry((which, corner)).or_insert_with(|| {
                    face.positions.push(whole.positions[corner as usize]);
                    face.normals.push(whole.normals[corner as usize]);
                    face.parameters.extend(whole.parameters.get(corner as usize));
                    face.positions.len() as u32 - 1
                })
            });
            face.triangles.push(triangle);
        }
        piece
    }
}
