//! Reading PLY, text or binary of either byte order: polygons, triangle strips and edges.

use std::path::Path;

use glam::{DVec2, DVec3};
use planish_mesh::is_collapsed;
use planish_model::{FaceMesh, ProblemKind};
use rustc_hash::FxHashMap;

use super::header::{self, Data, Element, Header, Item};
use super::layout::Layout;
use crate::container::Text;
use crate::mesh::colours::{self, Rgba, Written};
use crate::mesh::log::Log;
use crate::mesh::read::{Found, Piece, quoted};
use crate::mesh::with_normals;
use crate::{ReadError, ReadOptions, limits, unit};

/// The colours of the items of one element, and the materials that they name.
#[derive(Default)]
struct Paints {
    colours: Vec<Option<Written>>,
    materials: Vec<Option<f64>>,
    whole: bool,
}

/// A polygon or a set of strips, whose numbers end at these places in the shared lists.
struct Polygon {
    corners_end: usize,
    uvs_end: usize,
    is_strips: bool,
}

/// The items of a file, before any refers to another: elements may come in any order.
#[derive(Default)]
struct Soup {
    vertices: FaceMesh,
    polygons: Vec<Polygon>,
    corners: Vec<f64>,
    corner_uvs: Vec<f64>,
    edges: Vec<[f64; 2]>,
    vertex_paints: Paints,
    polygon_paints: Paints,
    materials: Paints,
    log: Log,
}

pub(crate) fn read(bytes: &[u8], _: Option<&Path>, options: &ReadOptions) -> Result<Found, ReadError> {
    let unpacked = Text::of(bytes);
    let [head, rest] = header::split(&unpacked.bytes)?;
    let head = Text::of(head);
    let (text, charset) = head.decoded(unpacked.encoding(options.asked_encoding()));
    let header = Header::parse(&text)?;
    let data = Data { rest, big_endian: header.big_endian };

    // Text may break its lines anywhere. Where the counts do not fit, the lines say where it goes wrong.
    let mut soup = Soup::read(&header, data, false);
    let mut piece = soup.piece();
    if soup.log.is_damaged() && data.big_endian.is_none() {
        let mut by_line = Soup::read(&header, data, true);
        let other = by_line.piece();
        let triangles = |piece: &Piece| piece.faces.iter().map(|face| face.triangles.len()).sum::<usize>();
        if triangles(&other) >= triangles(&piece) {
            (soup, piece) = (by_line, other);
        }
    }
    let Soup { vertices, mut log, .. } = soup;
    let picture = |comment: &String| Some(comment.split_once("TextureFile")?.1.trim().to_owned());
    match &Vec::from_iter(header.comments.iter().filter_map(picture))[..] {
        [] => {}
        [only] => piece.set_texture(only.clone()),
        _ => log.warn(ProblemKind::Texture, "the textures are left out: a body has only one"),
    }
    let unit_mm = header.comments.iter().find_map(|comment| unit::stated_in(comment));
    let mut points = vertices.positions;
    for index in (0..points.len()).filter(|&index| !is_possible(&points[index])) {
        log.skip("vertices with an impossible coordinate are left out", format_args!("vertex {}", index + 1));
    }
    points.retain(is_possible);
    Ok(Found { pieces: vec![piece], points, unit_mm, charset: Some(charset), files: Vec::new(), log })
}

fn is_possible(point: &DVec3) -> bool {
    point.length() <= limits::LENGTH_MM
}

impl Soup {
    fn read(header: &Header, mut data: Data, by_line: bool) -> Self {
        let (mut soup, mut item) = (Self::default(), Item::default());
        let mut elements = header.elements.iter().filter(|element| !element.properties.is_empty());
        for element in elements.clone().filter(|element| element.count > 0) {
            let layout = Layout::of(element);
            soup.report_unread(element, &layout);
            for index in 1..=element.count {
                let mut rest = if by_line { data.line() } else { data };
                let place = format_args!("{} {index} of {}", element.name, element.count);
                if rest.item(element, &mut item).is_none() {
                    soup.log.damage(|| format!("the file is cut short or damaged at {place}"));
                    return soup;
                }
                if !by_line {
                    data = rest;
                } else if !rest.is_spent() {
                    soup.log.lose("lines have more numbers than the header describes", place);
                }
                soup.add(element, &layout, &item);
            }
        }
        if !data.is_spent() {
            soup.read_surplus(elements.next_back(), data);
        }
        soup
    }

    /// Data after the last element is more of it, if it is that to the very end.
    fn read_surplus(&mut self, last: Option<&Element>, mut data: Data) {
        let mut item = Item::default();
        let count = last.and_then(|element| {
            let (mut ahead, mut count) = (data, 0);
            while !ahead.is_spent() {
                ahead.item(element, &mut item)?;
                count += 1;
            }
            Some(count)
        });
        let Some((element, count)) = last.zip(count) else {
            let size = data.rest.len();
            let message =
                || format!("the last {size} bytes are more than the header counts, and are left out");
            return self.log.damage(message);
        };
        let layout = Layout::of(element);
        for _ in 0..count {
            data.item(element, &mut item).into_iter().for_each(|()| self.add(element, &layout, &item));
        }
        let (name, stated, held) = (quoted(&element.name), element.count, element.count + count);
        let message =
            format!("the header counts {stated} of {name}, but the file holds {held}; all are read");
        self.log.warn(ProblemKind::Syntax, message);
    }

    fn report_unread(&mut self, element: &Element, layout: &Layout) {
        let name = quoted(&element.name);
        if layout.unread.len() == element.properties.len() {
            let what = format!("the {} items of the element {name} are passed over", element.count);
            match element.name.as_str() {
                "vertex" | "face" | "tristrips" => {
                    self.log.damage(|| what + ": their properties are unknown")
                }
                _ => self.log.warn(ProblemKind::Unsupported, what),
            }
        } else if !layout.unread.is_empty() {
            let unread = Vec::from_iter(layout.unread.iter().map(|property| quoted(property))).join(", ");
            self.log
                .warn(ProblemKind::Unsupported, format!("of each {name}, these are passed over: {unread}"));
        }
    }

    fn add(&mut self, element: &Element, layout: &Layout, item: &Item) {
        let vector = |indices: [usize; 3]| DVec3::from(indices.map(|index| item.value(index)));
        if let Some(point) = layout.point {
            self.vertices.positions.push(vector(point));
            self.vertices.normals.extend(layout.normal.map(|at| vector(at).normalize_or_zero().as_vec3()));
            self.vertices
                .parameters
                .extend(layout.uv.map(|uv| DVec2::from(uv.map(|index| item.value(index)))));
            self.vertex_paints.add(self.vertices.positions.len(), layout, item);
        } else if let Some(corners) = layout.corners {
            self.corners.extend(item.list(corners));
            self.corner_uvs.extend(layout.corner_uvs.map_or(&[][..], |uvs| item.list(uvs)));
            let (corners_end, uvs_end) = (self.corners.len(), self.corner_uvs.len());
            self.polygons.push(Polygon { corners_end, uvs_end, is_strips: element.name == "tristrips" });
            self.polygon_paints.add(self.polygons.len(), layout, item);
        } else if let Some(ends) = layout.ends {
            self.edges.push(ends.map(|index| item.value(index)));
        } else if element.name == "material" {
            self.materials.add(self.materials.colours.len() + 1, layout, item);
        }
    }

    /// The vertex that an index names, if it can be used.
    fn vertex(&self, index: f64) -> Option<u32> {
        let point = self.vertices.positions.get(index as usize)?;
        (index >= 0.0 && index.fract() == 0.0 && is_possible(point)).then_some(index as u32)
    }

    /// The triangles of a polygon or of strips, as places in its list.
    fn triangles(
        &self,
        list: &[f64],
        is_strips: bool,
        number: usize,
        log: &mut Log,
    ) -> Option<Vec<[usize; 3]>> {
        if !is_strips {
            let point = |&index: &f64| Some(self.vertices.positions[self.vertex(index)? as usize]);
            let points =
                list.iter().map(point).collect::<Option<Vec<_>>>().filter(|points| points.len() > 2)?;
            return Some(log.fill(&points, format_args!("face {number}")));
        }
        let (mut triangles, mut start) = (Vec::new(), 0);
        for (at, &index) in list.iter().enumerate() {
            // −1 begins another strip, and in an unsigned list that is the greatest number.
            if index == -1.0 || index == f64::from(u32::MAX) {
                start = at + 1;
                continue;
            }
            self.vertex(index)?;
            // A strip turns a corner by naming a vertex twice.
            if at >= start + 2 && !is_collapsed(&[list[at - 2], list[at - 1], index]) {
                let is_even = (at - start) % 2 == 0;
                triangles.push(if is_even { [at - 2, at - 1, at] } else { [at - 1, at - 2, at] });
            }
        }
        Some(triangles)
    }

    fn piece(&mut self) -> Piece {
        let mut log = std::mem::take(&mut self.log);
        let lost = |noun: &str, number: usize| {
            format!("{noun} {number} has a vertex that is missing or impossible, and is left out")
        };
        let materials = self.materials.resolved(&[]);
        let [of_vertices, of_polygons] =
            [&self.vertex_paints, &self.polygon_paints].map(|paints| paints.resolved(&materials));
        let (mut triangles, mut colours, mut uvs) = (Vec::new(), Vec::new(), Vec::new());
        let (mut corners_start, mut uvs_start) = (0, 0);
        for (index, &Polygon { corners_end, uvs_end, is_strips }) in self.polygons.iter().enumerate() {
            let list = &self.corners[std::mem::replace(&mut corners_start, corners_end)..corners_end];
            let (own_uvs, _) =
                self.corner_uvs[std::mem::replace(&mut uvs_start, uvs_end)..uvs_end].as_chunks();
            let number = index + 1;
            let Some(filling) = self.triangles(list, is_strips, number, &mut log) else {
                log.damage(|| lost("face", number));
                continue;
            };
            for places in filling {
                let triangle = places.map(|place| list[place] as u32);
                let of_corners = triangle.map(|corner| *of_vertices.get(corner as usize)?);
                colours.push(of_polygons.get(index).copied().flatten().or(colours::mean(of_corners)));
                triangles.push(triangle);
                let uv = |place: usize| own_uvs.get(place).copied().map_or(DVec2::ZERO, DVec2::from_array);
                uvs.extend((!self.corner_uvs.is_empty()).then(|| places.map(uv)));
            }
        }

        let mut piece = Piece::default();
        for (number, ends) in (1..).zip(&self.edges) {
            match ends.map(|index| self.vertex(index)) {
                [Some(a), Some(b)] => {
                    piece.lines.push([a, b].map(|end| self.vertices.positions[end as usize]).into())
                }
                _ => log.damage(|| lost("edge", number)),
            }
        }
        if !triangles.is_empty() {
            piece.add_faces(self.used(triangles, &uvs), colours, None, &mut log);
        }
        self.log = log;
        piece
    }

    /// The mesh of the vertices that triangles use, repeated for each of their places in the texture.
    fn used(&self, triangles: Vec<[u32; 3]>, uvs: &[[DVec2; 3]]) -> FaceMesh {
        let whole = with_normals(FaceMesh { triangles, ..self.vertices.clone() });
        let (mut mesh, mut numbers) = (FaceMesh::default(), FxHashMap::default());
        for (index, triangle) in whole.triangles.iter().enumerate() {
            let triangle = [0, 1, 2].map(|side| {
                let corner = triangle[side] as usize;
                let uv = uvs.get(index).map(|uvs| uvs[side]).or(whole.parameters.get(corner).copied());
                *numbers.entry((corner, uv.map(|uv| uv.to_array().map(f64::to_bits)))).or_insert_with(|| {
                    mesh.positions.push(whole.positions[corner]);
                    mesh.normals.push(whole.normals[corner]);
                    mesh.parameters.extend(uv);
                    mesh.positions.len() as u32 - 1
                })
            });
            mesh.triangles.push(triangle);
        }
        mesh
    }
}

impl Paints {
    /// Notes the colour and the material of the item that makes the element's `count`.
    fn add(&mut self, count: usize, layout: &Layout, item: &Item) {
        let (colour, material) = (layout.colour(item), layout.material.map(|index| item.value(index)));
        if colour.is_some() || material.is_some() {
            self.colours.resize(count - 1, None);
            self.materials.resize(count - 1, None);
            self.colours.push(colour);
            self.materials.push(material);
            self.whole = layout.whole_colours;
        }
    }

    /// Each item's own colour, or else its material's.
    fn resolved(&self, materials: &[Option<Rgba>]) -> Vec<Option<Rgba>> {
        let to_bytes = colours::scale(self.colours.iter().flatten(), self.whole);
        let named = |index: f64| *materials.get(index as usize).filter(|_| index >= 0.0)?;
        let items = self.colours.iter().zip(&self.materials);
        items.map(|(colour, material)| colour.map(&to_bytes).or(material.and_then(named))).collect()
    }
}
