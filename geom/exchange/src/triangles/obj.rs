//! Reading Wavefront OBJ: a body for each object or group, and a face for each of its materials.

use std::path::Path;
use std::sync::Arc;

use glam::{DVec2, DVec3};
use planish_model::{Colour, FaceMesh, Material, Problem, ProblemKind, SourceId, Texture};
use rustc_hash::FxHashMap;

use super::{Damage, Piece, fill, lines, numbers};
use crate::locate::Locator;
use crate::{ReadError, ReadOptions, container};

/// The indices of a corner's point, place in the texture and normal.
type Corner = (usize, Option<usize>, Option<usize>);

#[derive(Default)]
struct Group {
    piece: Piece,
    /// For each face, its material's name and its vertices so far.
    faces: Vec<(String, FxHashMap<Corner, u32>)>,
}

#[derive(Default)]
struct Lists {
    points: Vec<Option<DVec3>>,
    uvs: Vec<DVec2>,
    normals: Vec<DVec3>,
}

pub(super) fn read(
    bytes: &[u8],
    path: Option<&Path>,
    options: &ReadOptions,
    problems: &mut Vec<Problem>,
) -> Result<Vec<Piece>, ReadError> {
    let text = String::from_utf8_lossy(bytes).replace("\\\r\n", " ").replace("\\\n", " ");
    let (mut lists, mut groups, mut libraries) = (Lists::default(), vec![Group::default()], Vec::new());
    let (mut material, mut has_objects, mut damage) = ("", false, Damage { problems, count: 0 });
    for (number, line) in lines(&text) {
        let (keyword, rest) =
            line.split_once(char::is_whitespace).map_or((line, ""), |(word, rest)| (word, rest.trim()));
        let mut words = rest.split_ascii_whitespace().take_while(|word| !word.starts_with('#'));
        match keyword {
            "v" => lists.points.push(numbers(&mut words).map(DVec3::from)),
            "vt" => lists.uvs.push([0, 1].map(|_| numbers(&mut words).map_or(0.0, |[part]| part)).into()),
            "vn" => lists.normals.push(numbers(&mut words).unwrap_or_default().into()),
            "usemtl" => material = rest,
            "mtllib" => libraries.push(rest),
            "o" | "g" if keyword == "o" || !has_objects => {
                has_objects |= keyword == "o";
                groups.push(Group {
                    piece: Piece { name: rest.into(), ..Piece::default() },
                    faces: Vec::new(),
                });
            }
            "f" | "l" => {
                let corners: Option<Vec<_>> = words.map(|word| lists.corner(word)).collect();
                match (corners, groups.last_mut()) {
                    (Some(corners), Some(group)) if keyword == "f" && corners.len() > 2 => {
                        group.add(material, &corners, &lists)
                    }
                    (Some(corners), Some(group)) if keyword == "l" && corners.len() > 1 => {
                        group.piece.lines.push(corners.iter().map(|corner| corner.1).collect());
                    }
                    _ => damage.add(|| {
                        format!(
                            "line {number}: a vertex is missing or is not three numbers; the face is left out"
                        )
                    }),
                }
            }
            "surf" | "curv" => damage.add(|| format!("line {number}: free-form geometry is not read")),
            _ => {}
        }
    }
    drop(damage);
    let looks = looks(&libraries, path, options, problems);
    let pieces = groups.into_iter().map(|Group { mut piece, faces }| {
        let own = || faces.iter().map(|face| looks.get(&face.0));
        piece.style.faces = own().map(|look| look?.0).collect();
        // A body has one texture, so it is used only if all its faces agree.
        let picture = own().next().flatten().and_then(|look| look.1.clone());
        let picture = picture
            .filter(|picture| own().all(|look| look.is_some_and(|look| look.1.as_ref() == Some(picture))));
        let texture = picture.map(|path| Texture { path, image: None });
        piece.style.material =
            texture.map(|texture| Arc::new(Material { texture: Some(texture), ..Material::default() }));
        for face in piece.faces.iter_mut().filter(|face| face.parameters.iter().all(|&uv| uv == DVec2::ZERO))
        {
            face.parameters.clear();
        }
        piece
    });
    Ok(pieces.collect())
}

impl Lists {
    /// Indices count from one, or back from the end.
    fn corner(&self, word: &str) -> Option<(Corner, DVec3)> {
        let mut parts = word.split('/');
        let mut index = |count: usize| {
            let index: isize = parts.next()?.parse().ok()?;
            if index < 0 {
                count.checked_add_signed(index)
            } else {
                (index as usize).checked_sub(1).filter(|&i| i < count)
            }
        };
        let corner = (index(self.points.len())?, index(self.uvs.len()), index(self.normals.len()));
        Some((corner, self.points[corner.0]?))
    }
}

impl Group {
    fn add(&mut self, material: &str, corners: &[(Corner, DVec3)], lists: &Lists) {
        let index = self.faces.iter().rposition(|face| face.0 == material).unwrap_or_else(|| {
            self.faces.push((material.into(), FxHashMap::default()));
            self.piece.faces.push(FaceMesh::default());
            self.faces.len() - 1
        });
        let (face, numbers) = (&mut self.piece.faces[index], &mut self.faces[index].1);
        let vertices = Vec::from_iter(corners.iter().map(|&(corner, point)| {
            *numbers.entry(corner).or_insert_with(|| {
                face.positions.push(point);
                face.parameters.push(corner.1.map_or(DVec2::ZERO, |uv| lists.uvs[uv]));
                face.normals.push(
                    corner
                        .2
                        .map_or(DVec3::ZERO, |normal| lists.normals[normal])
                        .normalize_or_zero()
                        .as_vec3(),
                );
                face.positions.len() as u32 - 1
            })
        }));
        let triangles = fill(&Vec::from_iter(corners.iter().map(|corner| corner.1)));
        face.triangles.extend(triangles.into_iter().map(|triangle| triangle.map(|corner| vertices[corner])));
    }
}

/// The colour and the texture of each material in some MTL files.
fn looks(
    libraries: &[&str],
    path: Option<&Path>,
    options: &ReadOptions,
    problems: &mut Vec<Problem>,
) -> FxHashMap<String, (Option<Colour>, Option<String>)> {
    let (mut looks, (folder, mut locator)) = (FxHashMap::default(), Locator::beside(path, options));
    for (_, library) in
        libraries.iter().enumerate().take(100).filter(|(i, name)| !libraries[..*i].contains(name))
    {
        let found = locator.find(library, folder.as_deref()).map_err(|missing| missing.cause().to_owned());
        let bytes = found
            .and_then(|path| container::load(&path).map_err(|error| error.to_string()))
            .unwrap_or_else(|cause| {
                let message = format!("the materials in “{library}” are left out: {cause}");
                problems.push(Problem::warning(ProblemKind::ExternalFile, SourceId::default(), message));
                Vec::new()
            });
        let mut name = String::new();
        for (_, line) in lines(&String::from_utf8_lossy(&bytes)) {
            let Some((keyword, rest)) = line.split_once(char::is_whitespace) else { continue };
            if keyword == "newmtl" {
                name = rest.trim().into();
            }
            let (colour, picture): &mut (Option<Colour>, Option<String>) =
                looks.entry(name.clone()).or_default();
            let (mut words, share) = (rest.split_ascii_whitespace(), |part: f64| part.clamp(0.0, 1.0) as f32);
            match keyword {
                "Kd" => numbers(&mut words)
                    .into_iter()
                    .for_each(|rgb| colour.get_or_insert(Colour::DEFAULT).rgb = rgb.map(share)),
                "d" => numbers(&mut words)
                    .into_iter()
                    .for_each(|[d]| colour.get_or_insert(Colour::DEFAULT).alpha = share(d)),
                "map_Kd" if rest.trim().starts_with('-') => *picture = words.last().map(String::from),
                "map_Kd" => *picture = Some(rest.trim().into()),
                _ => {}
            }
        }
    }
    looks
}
