//! Reading STL, binary or text. Its normals are not trusted, and equal points become one vertex.

use glam::{DVec3, Vec3};
use planish_model::{FaceMesh, Problem};
use rustc_hash::FxHashMap;

use super::{Damage, Piece, key, lines, numbers};
use crate::{ReadError, limits};

const HEADER: usize = 84;
const FACET: usize = 50;

#[derive(Default)]
struct Solid {
    name: String,
    face: FaceMesh,
    numbers: FxHashMap<[u64; 3], u32>,
}

impl Solid {
    fn add(&mut self, corners: [DVec3; 3]) {
        let [a, b, c] = corners.map(|point| {
            *self.numbers.entry(key(&point)).or_insert_with(|| {
                self.face.positions.push(point);
                self.face.positions.len() as u32 - 1
            })
        });
        self.face.triangles.extend((a != b && b != c && c != a).then_some([a, b, c]));
    }
}

fn stated_count(bytes: &[u8]) -> Option<usize> {
    Some(u32::from_le_bytes(*bytes.get(HEADER - 4..)?.first_chunk()?) as usize)
}

/// Whether the size is just that of the triangles which a binary file would state.
pub(super) fn is_whole_binary(bytes: &[u8]) -> bool {
    stated_count(bytes)
        .is_some_and(|count| count > 0 && count.checked_mul(FACET) == Some(bytes.len() - HEADER))
}

pub(super) fn read(bytes: &[u8], problems: &mut Vec<Problem>) -> Result<Vec<Piece>, ReadError> {
    let damage = &mut Damage { problems, count: 0 };
    // A binary file may begin with `solid` too, but its count of triangles has a zero byte.
    let start = bytes[..bytes.len().min(HEADER)].to_ascii_lowercase();
    let is_text =
        !is_whole_binary(bytes) && !start.contains(&0) && memchr::memmem::find(&start, b"solid").is_some();
    let solids =
        if is_text { text(&String::from_utf8_lossy(bytes), damage) } else { vec![binary(bytes, damage)?] };
    Ok(solids
        .into_iter()
        .map(|solid| Piece { name: solid.name, faces: vec![solid.face], ..Piece::default() })
        .collect())
}

fn binary(bytes: &[u8], damage: &mut Damage) -> Result<Solid, ReadError> {
    let stated = stated_count(bytes)
        .ok_or_else(|| ReadError::Mesh("it ends inside the header of a binary STL file".into()))?;
    let (facets, _) = bytes[HEADER..].as_chunks::<FACET>();
    if facets.len() < stated {
        damage.add(|| format!("the file is cut short after {} of its {stated} triangles", facets.len()));
    }
    let mut solid = Solid::default();
    // Some programs leave the count at zero.
    for (index, facet) in facets.iter().take(if stated == 0 { usize::MAX } else { stated }).enumerate() {
        let (floats, _) = facet.as_chunks::<4>();
        let corners =
            [3, 6, 9].map(|at| Vec3::from([0, 1, 2].map(|i| f32::from_le_bytes(floats[at + i]))).as_dvec3());
        match corners.iter().all(|corner| corner.length() <= limits::LENGTH_MM) {
            true => solid.add(corners),
            false => {
                damage.add(|| format!("triangle {} has an impossible coordinate, and is left out", index + 1))
            }
        }
    }
    Ok(solid)
}

fn text(text: &str, damage: &mut Damage) -> Vec<Solid> {
    let (mut solids, mut corners, mut ended) = (vec![Solid::default()], Vec::new(), false);
    for (number, line) in lines(text) {
        let mut words = line.split_ascii_whitespace();
        while let Some(word) = words.next() {
            let is = |keyword: &str| word.eq_ignore_ascii_case(keyword);
            if is("solid") {
                let name = words.clone().take_while(|word| !word.eq_ignore_ascii_case("facet"));
                solids.push(Solid { name: Vec::from_iter(name).join(" "), ..Solid::default() });
                words
                    .by_ref()
                    .take(solids[solids.len() - 1].name.split_terminator(' ').count())
                    .for_each(drop);
                ended = false;
            } else if is("endsolid") {
                ended = true;
                break;
            } else if is("vertex") {
                corners.push(numbers(&mut words).map(DVec3::from));
            } else if is("endloop") {
                match (&corners[..], solids.last_mut()) {
                    (&[Some(a), Some(b), Some(c)], Some(solid)) => solid.add([a, b, c]),
                    _ => damage.add(|| format!("line {number}: the facet does not have three vertices of three numbers, and is left out")),
                }
                corners.clear();
            }
        }
    }
    if !ended {
        damage.add(|| format!("the file ends at line {} with no `endsolid`", lines(text).count()));
    }
    solids
}
