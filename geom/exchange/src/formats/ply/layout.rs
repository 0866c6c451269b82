//! Which properties of a PLY element mean what, under the names that programs give them.

use super::header::{Element, Item, Number};
use crate::mesh::colours::{OPAQUE, Written};

const COLOUR_NAMES: [[&str; 3]; 5] = [
    ["red", "green", "blue"],
    ["diffuse_red", "diffuse_green", "diffuse_blue"],
    ["r", "g", "b"],
    ["color_r", "color_g", "color_b"],
    ["ambient_red", "ambient_green", "ambient_blue"],
];

const TEXTURE_NAMES: [[&str; 2]; 4] =
    [["s", "t"], ["u", "v"], ["texture_u", "texture_v"], ["texture_s", "texture_t"]];

/// The indices of the properties that are read.
#[derive(Default)]
pub(super) struct Layout {
    pub(super) point: Option<[usize; 3]>,
    pub(super) normal: Option<[usize; 3]>,
    pub(super) uv: Option<[usize; 2]>,
    /// The list of a face's or a strip's vertices.
    pub(super) corners: Option<usize>,
    /// The list of a face's places in the texture.
    pub(super) corner_uvs: Option<usize>,
    /// An edge's two vertices.
    pub(super) ends: Option<[usize; 2]>,
    pub(super) material: Option<usize>,
    rgb: Option<[usize; 3]>,
    alpha: Option<usize>,
    /// The Point Cloud Library's colour in the four bytes of one number, and whether that is a float.
    packed: Option<(usize, bool)>,
    /// Whether colours are whole numbers.
    pub(super) whole_colours: bool,
    /// The names of the properties that are not read.
    pub(super) unread: Vec<String>,
}

/// Finds an element's properties, and notes which.
struct Finder<'a> {
    element: &'a Element,
    used: Vec<usize>,
}

impl Finder<'_> {
    /// Where the properties of the first set of names are that is all there.
    fn all<const N: usize>(&mut self, spellings: &[[&str; N]]) -> Option<[usize; N]> {
        let position = |name: &str| self.element.properties.iter().position(|property| property.name == name);
        let found = spellings.iter().map(|names| names.map(position)).find(|found| !found.contains(&None))?;
        self.used.extend(found.into_iter().flatten());
        Some(found.map(Option::unwrap_or_default))
    }

    fn one(&mut self, spellings: &[&str]) -> Option<usize> {
        spellings.iter().find_map(|&name| self.all(&[[name]])).map(|[index]| index)
    }
}

impl Layout {
    pub(super) fn of(element: &Element) -> Self {
        let (mut layout, mut finder) = (Self::default(), Finder { element, used: Vec::new() });
        let name = element.name.as_str();
        match name {
            "vertex" => {
                layout.point = finder.all(&[["x", "y", "z"]]);
                layout.normal = finder.all(&[["nx", "ny", "nz"], ["normal_x", "normal_y", "normal_z"]]);
                layout.uv = finder.all(&TEXTURE_NAMES);
            }
            "face" | "tristrips" => {
                layout.corners =
                    finder.one(&["vertex_indices", "vertex_index", "vertex_indexes", "vertices"]);
                layout.corner_uvs = finder.one(&["texcoord"]).filter(|_| name == "face");
            }
            "edge" => layout.ends = finder.all(&[["vertex1", "vertex2"]]),
            _ => {}
        }
        if matches!(name, "vertex" | "face" | "tristrips" | "material") {
            let is_float = |index: usize| matches!(element.properties[index].value, Number::Float(_));
            layout.material = finder.one(&["material_index"]);
            layout.rgb = finder.all(&COLOUR_NAMES);
            layout.alpha = layout.rgb.and_then(|_| finder.one(&["alpha", "diffuse_alpha", "a", "color_a"]));
            layout.packed = finder.one(&["rgb", "rgba"]).map(|index| (index, is_float(index)));
            layout.whole_colours = layout.rgb.is_none_or(|[red, ..]| !is_float(red));
        }
        let unread = element.properties.iter().enumerate().filter(|(index, _)| !finder.used.contains(index));
        layout.unread = unread.map(|(_, property)| property.name.clone()).collect();
        layout
    }

    pub(super) fn colour(&self, item: &Item) -> Option<Written> {
        if let Some(rgb) = self.rgb {
            let [red, green, blue] = rgb.map(|index| item.value(index) as f32);
            return Some([red, green, blue, self.alpha.map_or(OPAQUE, |index| item.value(index) as f32)]);
        }
        let (index, is_float) = self.packed?;
        let bits =
            if is_float { (item.value(index) as f32).to_bits() } else { item.value(index) as i64 as u32 };
        let [_, red, green, blue] = bits.to_be_bytes().map(f32::from);
        Some([red, green, blue, OPAQUE])
    }
}
