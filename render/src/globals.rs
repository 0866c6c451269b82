//! What every shader knows of a picture.

use bytemuck::{Pod, Zeroable};
use glam::{DVec2, DVec3, dvec4};
use planish_model::Colour;

use crate::{ColourScale, Projection, Section, Shading, View};

/// The lines of a cap's hatching are from this far apart to twice as far, in line widths.
const HATCH_GAP: f64 = 6.0;

/// `Globals` in `common.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(crate) struct Globals {
    clip_from_view: [f32; 16],
    sections: [[f32; 4]; Section::MOST],
    colours: [[f32; 4]; 4],
    direction: [f32; 4],
    scale: [f32; 3],
    hatch_mm: f32,
    size_px: [f32; 2],
    perspective: f32,
    line_width_px: f32,
}

impl Globals {
    pub(crate) fn new(view: &View, sections: &[Section], [near, far]: [f64; 2]) -> Self {
        let View { camera, look, shading, .. } = view;
        let to_view = camera.view_from_model();
        let plane = |section: &Section| {
            let normal = to_view.matrix3 * section.normal;
            normal.extend(-normal.dot(to_view.transform_point3(section.point)))
        };
        let direction = match shading {
            Shading::Draft { pull, .. } => (to_view.matrix3 * pull.normalize_or(DVec3::Z)).extend(0.0),
            Shading::Zebra { stripes, angle } => {
                DVec2::from_angle(*angle).extend(0.0).extend(f64::from(*stripes))
            }
            Shading::Colours | Shading::Field(_) => dvec4(0.0, 0.0, 1.0, 0.0),
        };
        let [start, factor] = shading.scale().map_or([0.0; 2], ColourScale::start_and_factor);
        let logarithmic = shading.scale().is_some_and(|scale| scale.logarithmic);
        let line_mm = f64::from(look.line_width_px) * camera.pixel_size_mm(camera.depth(camera.target()));
        let edge = Colour { alpha: if look.edges { look.edge.alpha } else { 0.0 }, ..look.edge };
        Self {
            clip_from_view: camera.clip_from_view(near, far).as_mat4().to_cols_array(),
            sections: std::array::from_fn(|k| {
                sections.get(k).map_or([0.0, 0.0, 0.0, -1.0], |section| plane(section).as_vec4().into())
            }),
            colours: [look.background[0], look.background[1], edge, look.wire]
                .map(|colour| [colour.rgb[0], colour.rgb[1], colour.rgb[2], colour.alpha]),
            direction: direction.as_vec4().into(),
            scale: [start as f32, factor as f32, f32::from(logarithmic)],
            hatch_mm: (HATCH_GAP * line_mm).log2().ceil().exp2() as f32,
            size_px: camera.size_px.as_vec2().to_array(),
            perspective: f32::from(camera.projection == Projection::Perspective),
            line_width_px: look.line_width_px,
        }
    }
}
