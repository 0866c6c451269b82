//! Reading Wavefront OBJ: a body for each object or group, and a face for each of its materials or colours.

use std::borrow::Cow;
use std::path::Path;

use glam::{DVec2, DVec3};
use planish_model::{FaceMesh, ProblemKind};
use rustc_hash::FxHashMap;

use super::mtl::{self, Materials};
use crate::container::{Text, lines};
use crate::mesh::colours::{self, OPAQUE, Rgba, Written};
use crate::mesh::log::Log;
use crate::mesh::read::{Found, Piece, number, numbers, quoted};
use crate::{ReadError, ReadOptions, unit};

/// The statements that are read.
const KEYWORDS: [&str; 10] = ["v", "vt", "vn", "f", "fo", "l", "o", "g", "usemtl", "mtllib"];

/// The statements that only go with a free-form curve or surface, which is reported itself.
const FREE_FORM: [&str; 16] = [
    "vp", "cstype", "deg", "bmat", "step", "curv2", "parm", "trim", "hole", "scrv", "sp", "end", "con",
    "ctech", "stech", "mg",
];

/// The indices of a corner's point, place in the texture and normal.
type Corner = (usize, Option<usize>, Option<usize>);

/// How many points, places in a texture and normals there are.
type Counts = [usize; 3];

#[derive(Default)]
struct Lists {
    points: Vec<Option<DVec3>>,
    /// By index of point; may be shorter.
    colours: Vec<Option<Written>>,
    uvs: Vec<DVec2>,
    normals: Vec<DVec3>,
}

/// The triangles of one material in a group.
#[derive(Default)]
struct Patch<'a> {
    material: &'a str,
    mesh: FaceMesh,
    numbers: FxHashMap<Corner, u32>,
    /// One for each triangle.
    colours: Vec<Option<Rgba>>,
}

#[derive(Default)]
struct Group<'a> {
    piece: Piece,
    patches: Vec<Patch<'a>>,
    by_material: FxHashMap<&'a str, usize>,
}

pub(crate) fn read(bytes: &[u8], path: Option<&Path>, options: &ReadOptions) -> Result<Found, ReadError> {
    let unpacked = Text::of(bytes);
    let (text, charset) = unpacked.decoded(options.asked_encoding());
    let text = without_continuations(&text);
    let mut found = Found { charset: Some(charset), ..Found::default() };
    let remarks = lines(&text).take_while(|(_, line)| !line.starts_with("v "));
    found.unit_mm = remarks.filter_map(|(_, line)| line.strip_prefix('#')).find_map(unit::stated_in);

    // A face may come before its vertices, so they are read first.
    let lists = Lists::read(&text, &mut found.log);
    let (groups, libraries) = groups(&text, &lists, &mut found.log);
    let materials = mtl::read(&libraries, path, options, &mut found);
    found.pieces = groups.into_iter().map(|group| group.into_piece(&materials, &mut found.log)).collect();
    found.points = lists.points.into_iter().flatten().collect();
    Ok(found)
}

/// Joins each line that ends in a backslash to the next, and leaves an empty line so that the numbers stay.
/// A comment or a name may end in one too, as a Windows folder does, and then a statement follows.
fn without_continuations(text: &str) -> Cow<'_, str> {
    if !text.contains('\\') {
        return text.into();
    }
    let (mut joined, mut owed) = (String::with_capacity(text.len()), 1);
    let mut rest = lines(text).map(|(_, line)| line).peekable();
    while let Some(line) = rest.next() {
        let goes_on =
            !line.contains('#') && rest.peek().is_some_and(|next| !KEYWORDS.contains(&&*statement(next).0));
        match line.strip_suffix('\\').filter(|_| goes_on) {
            Some(start) => {
                joined.extend([start, " "]);
                owed += 1;
            }
            None => {
                joined.push_str(line);
                joined.extend(std::iter::repeat_n('\n', std::mem::replace(&mut owed, 1)));
            }
        }
    }
    joined.into()
}

/// A line's keyword in lower case, and the rest.
fn statement(line: &str) -> (Cow<'_, str>, &str) {
    let (keyword, rest) = line.split_once([' ', '\t']).unwrap_or((line, ""));
    let has_capitals = keyword.bytes().any(|byte| byte.is_ascii_uppercase());
    (if has_capitals { keyword.to_ascii_lowercase().into() } else { keyword.into() }, rest.trim_start())
}

/// The words before any comment.
fn words(rest: &str) -> impl Iterator<Item = &str> {
    rest.split('#').next().unwrap_or_default().split_ascii_whitespace()
}

impl Lists {
    fn read(text: &str, log: &mut Log) -> Self {
        let (mut lists, mut painted) = (Self::default(), Vec::new());
        for (line, content) in lines(text).filter(|(_, line)| line.starts_with(['v', 'V', '#'])) {
            let (keyword, rest) = statement(content);
            let (mut words, place) = (words(rest), format_args!("line {line}"));
            match &*keyword {
                "v" => {
                    let point = numbers(&mut words).map(DVec3::from);
                    if point.is_none() {
                        log.lose("vertices that are not three numbers are left out", place);
                    }
                    // One further number is a weight, which only free-form geometry uses.
                    let further = Vec::from_iter(words.map_while(number).take(4).map(|part| part as f32));
                    if let [red, green, blue, ..] = further[..] {
                        lists.colours.resize(lists.points.len(), None);
                        let alpha = further.get(3).copied().unwrap_or(OPAQUE);
                        lists.colours.push(Some([red, green, blue, alpha]));
                    }
                    lists.points.push(point);
                }
                "vt" => lists.uvs.push([0, 1].map(|_| numbers(&mut words).map_or(0.0, |[part]| part)).into()),
                "vn" => lists.normals.push(numbers(&mut words).map(DVec3::from).unwrap_or_else(|| {
                    log.skip("normals that are not three numbers are computed instead", place);
                    DVec3::ZERO
                })),
                // ZBrush lists a mask and a colour for each vertex, in hexadecimal.
                "#mrgb" => painted.extend(rest.as_bytes().as_chunks::<8>().0.iter().map(|digits| {
                    let [_, rgb @ ..] =
                        u32::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()?.to_be_bytes();
                    let [red, green, blue] = rgb.map(|part| f32::from(part) / 255.0);
                    Some([red, green, blue, OPAQUE])
                })),
                _ => {}
            }
        }
        // Three further numbers that may be negative are a normal.
        if lists.colours.is_empty() || lists.colours.iter().flatten().flatten().any(|&part| part < -0.01) {
            lists.colours = painted;
        }
        lists
    }

    /// Indices count from one, or back from what has been listed `so_far`.
    fn corner(&self, word: &str, so_far: Counts) -> Option<(Corner, DVec3)> {
        let mut parts = word.split('/');
        let mut index = |so_far: usize, count: usize| match parts.next()?.parse::<isize>().ok()? {
            index @ ..0 => so_far.checked_add_signed(index),
            index => (index as usize).checked_sub(1).filter(|&index| index < count),
        };
        let point = index(so_far[0], self.points.len())?;
        let corner = (point, index(so_far[1], self.uvs.len()), index(so_far[2], self.normals.len()));
        Some((corner, self.points[point]?))
    }
}

/// The faces and lines by object or group, and the `mtllib` statements.
fn groups<'a>(text: &'a str, lists: &Lists, log: &mut Log) -> (Vec<Group<'a>>, Vec<&'a str>) {
    let (mut groups, mut group, mut libraries) = (Vec::new(), Group::default(), Vec::new());
    let (mut material, mut has_objects, mut so_far) = ("", false, Counts::default());
    let to_bytes = colours::scale(lists.colours.iter().flatten(), false);
    let colours = Vec::from_iter(lists.colours.iter().map(|colour| colour.map(&to_bytes)));
    for (line, content) in lines(text).filter(|(_, line)| !line.is_empty() && !line.starts_with('#')) {
        let ((keyword, rest), place) = (statement(content), format_args!("line {line}"));
        match &*keyword {
            "v" => so_far[0] += 1,
            "vt" => so_far[1] += 1,
            "vn" => so_far[2] += 1,
            "usemtl" => material = rest,
            "mtllib" => libraries.push(rest),
            "g" if has_objects => {}
            "o" | "g" => {
                has_objects |= keyword == "o";
                groups.push(std::mem::take(&mut group));
                group.piece.name = rest.into();
            }
            "f" | "fo" | "l" => {
                let corners: Option<Vec<_>> = words(rest).map(|word| lists.corner(word, so_far)).collect();
                let (corners, points): (Vec<Corner>, Vec<DVec3>) = corners.into_iter().flatten().unzip();
                match points.len() {
                    2.. if keyword == "l" => group.piece.lines.push(points),
                    3.. => {
                        let triangles = log.fill(&points, place);
                        group.patch(material).add(&corners, &points, triangles, lists, &colours);
                    }
                    _ => log.damage(|| {
                        format!("{place}: a vertex is missing or is not three numbers; the face is left out")
                    }),
                }
            }
            "surf" | "curv" => log.damage(|| format!("{place}: free-form geometry is not read")),
            "call" => log.lose("files that `call` brings in are not read", place),
            "p" => log.skip("single points are not shown", place),
            // Smoothing groups give way to the angles between triangles.
            known if known == "s" || FREE_FORM.contains(&known) => {}
            other => log.skip(&format!("{} statements are passed over", quoted(other)), place),
        }
    }
    groups.push(group);
    (groups, libraries)
}

impl<'a> Group<'a> {
    fn patch(&mut self, material: &'a str) -> &mut Patch<'a> {
        let index = *self.by_material.entry(material).or_insert_with(|| {
            self.patches.push(Patch { material, ..Patch::default() });
            self.patches.len() - 1
        });
        &mut self.patches[index]
    }

    fn into_piece(self, materials: &Materials, log: &mut Log) -> Piece {
        let Self { mut piece, patches, .. } = self;
        let picture = |patch: &Patch| materials.looks.get(patch.material)?.picture.clone();
        // A body has one texture, so it is used only if all its faces agree.
        let mut pictures = Vec::from_iter(patches.iter().map(picture));
        pictures.dedup();
        match &pictures[..] {
            [Some(only)] => piece.set_texture(only.clone()),
            [] | [None] => {}
            _ => {
                let message =
                    format!("the textures of {} are left out: a body has only one", quoted(&piece.name));
                log.warn(ProblemKind::Texture, message);
            }
        }
        for Patch { material, mut mesh, mut colours, .. } in patches {
            let look = materials.looks.get(material);
            let is_placeholder = ["", "(null)", "None", "default"].contains(&material);
            if look.is_none() && !is_placeholder && !materials.incomplete {
                log.skip("materials that no file defines give no colour", quoted(material));
            }
            if mesh.parameters.iter().all(|&uv| uv == DVec2::ZERO) {
                mesh.parameters.clear();
            } else if piece.style.material.is_some() {
                // The picture has the same colours in more detail.
                colours.clear();
            }
            piece.add_faces(mesh, colours, look.and_then(|look| look.colour), log);
        }
        piece
    }
}

impl Patch<'_> {
    /// Adds the triangles that fill a polygon. `colours` are those of the file's points.
    fn add(
        &mut self,
        corners: &[Corner],
        points: &[DVec3],
        triangles: Vec<[usize; 3]>,
        lists: &Lists,
        colours: &[Option<Rgba>],
    ) {
        let mesh = &mut self.mesh;
        let vertices =
            Vec::from_iter(corners.iter().zip(points).map(|(&corner @ (_, uv, normal), &point)| {
                *self.numbers.entry(corner).or_insert_with(|| {
                    mesh.positions.push(point);
                    mesh.parameters.push(uv.map_or(DVec2::ZERO, |uv| lists.uvs[uv]));
                    let normal = normal.map_or(DVec3::ZERO, |normal| lists.normals[normal]);
                    mesh.normals.push(normal.normalize_or_zero().as_vec3());
                    mesh.positions.len() as u32 - 1
                })
            }));
        for triangle in triangles {
            mesh.triangles.push(triangle.map(|corner| vertices[corner]));
            self.colours.push(colours::mean(triangle.map(|corner| *colours.get(corners[corner].0)?)));
        }
    }
}
