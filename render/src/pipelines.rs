//! The shaders and fixed state of each pass.

use bytemuck::{Pod, Zeroable};
use wgpu::CompareFunction::{Always, GreaterEqual, Less};

use crate::batches::InstanceRecord;
use crate::buffers::{EdgeVertex, FaceVertex};
use crate::targets::{COLOUR, DEPTH, samples};
use crate::{Gpu, View};

macro_rules! shader {
    ($gpu:expr, $name:literal) => {
        $gpu.device.create_shader_module(wgpu::ShaderModuleDescriptor {
            label: Some($name),
            source: wgpu::ShaderSource::Wgsl(
                concat!(
                    include_str!("../../shaders/common.wgsl"),
                    include_str!(concat!("../../shaders/", $name))
                )
                .into(),
            ),
        })
    };
}

/// Faces are pushed back by their change of depth over this many pixels, so that an edge's ribbon clears
/// them. Below 1, edges break up on steep faces; far above, hidden edges show through thin walls.
const FACE_SETBACK_PX: f32 = 1.25;

const INSTANCES: wgpu::VertexBufferLayout<'_> = wgpu::VertexBufferLayout {
    array_stride: size_of::<InstanceRecord>() as u64,
    step_mode: wgpu::VertexStepMode::Instance,
    attributes: &wgpu::vertex_attr_array![
        0 => Float32x4, 1 => Float32x4, 2 => Float32x4, 3 => Uint32, 4 => Unorm8x4, 5 => Float32x2
    ],
};
const FACE_VERTICES: wgpu::VertexBufferLayout<'_> = wgpu::VertexBufferLayout {
    array_stride: size_of::<FaceVertex>() as u64,
    step_mode: wgpu::VertexStepMode::Vertex,
    attributes: &wgpu::vertex_attr_array![6 => Float32x3, 7 => Snorm16x4, 8 => Uint32],
};
const EDGE_VERTICES: wgpu::VertexBufferLayout<'_> = wgpu::VertexBufferLayout {
    array_stride: size_of::<EdgeVertex>() as u64,
    step_mode: wgpu::VertexStepMode::Vertex,
    attributes: &wgpu::vertex_attr_array![6 => Float32x3, 7 => Snorm8x4],
};

/// `Globals` in `common.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(crate) struct Globals {
    clip_from_view: [f32; 16],
    colours: [[f32; 4]; 4],
    size_px: [f32; 2],
    perspective: f32,
    line_width_px: f32,
}

impl Globals {
    pub(crate) fn new(view: &View, [near, far]: [f64; 2]) -> Self {
        let View { camera, look, .. } = view;
        let edge =
            planish_model::Colour { alpha: if look.edges { look.edge.alpha } else { 0.0 }, ..look.edge };
        Self {
            clip_from_view: camera.clip_from_view(near, far).as_mat4().to_cols_array(),
            colours: [look.background[0], look.background[1], edge, look.wire]
                .map(|colour| [colour.rgb[0], colour.rgb[1], colour.rgb[2], colour.alpha]),
            size_px: camera.size_px.as_vec2().to_array(),
            perspective: f32::from(camera.projection == crate::Projection::Perspective),
            line_width_px: look.line_width_px,
        }
    }
}

pub(crate) struct Pipelines {
    /// Group 0: the globals.
    pub(crate) globals_layout: wgpu::BindGroupLayout,
    /// Group 1: the palette, or the picture to be filtered.
    pub(crate) texture_layout: wgpu::BindGroupLayout,
    pub(crate) background: wgpu::RenderPipeline,
    pub(crate) smooth: wgpu::RenderPipeline,
    pub(crate) opaque: wgpu::RenderPipeline,
    /// Also tints what is highlighted.
    pub(crate) clear: wgpu::RenderPipeline,
    pub(crate) marked_faces_behind: wgpu::RenderPipeline,
    pub(crate) edges: wgpu::RenderPipeline,
    pub(crate) marked_edges: wgpu::RenderPipeline,
    pub(crate) marked_edges_behind: wgpu::RenderPipeline,
}

#[derive(Clone, Copy)]
struct Recipe<'a> {
    module: &'a wgpu::ShaderModule,
    entries: [&'a str; 2],
    buffers: &'a [Option<wgpu::VertexBufferLayout<'a>>],
    blend: bool,
    depth_test: wgpu::CompareFunction,
    writes_depth: bool,
    setback_px: f32,
}

impl Pipelines {
    pub(crate) fn new(gpu: &Gpu) -> Self {
        let group = |ty: wgpu::BindingType| {
            let visibility = wgpu::ShaderStages::VERTEX_FRAGMENT;
            let entries = &[wgpu::BindGroupLayoutEntry { binding: 0, visibility, ty, count: None }];
            gpu.device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries })
        };
        let globals_layout = group(wgpu::BindingType::Buffer {
            ty: wgpu::BufferBindingType::Uniform,
            has_dynamic_offset: false,
            min_binding_size: None,
        });
        let texture_layout = group(wgpu::BindingType::Texture {
            sample_type: wgpu::TextureSampleType::Float { filterable: false },
            view_dimension: wgpu::TextureViewDimension::D2,
            multisampled: false,
        });
        let layout = gpu.device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            label: None,
            bind_group_layouts: &[Some(&globals_layout), Some(&texture_layout)],
            immediate_size: 0,
        });
        let build = |recipe: Recipe<'_>| recipe.build(gpu, &layout);

        let cover = Recipe {
            module: &shader!(gpu, "background.wgsl"),
            entries: ["vertex", "fragment"],
            buffers: &[],
            blend: false,
            depth_test: Always,
            writes_depth: false,
            setback_px: 0.0,
        };
        let faces = Recipe {
            module: &shader!(gpu, "faces.wgsl"),
            entries: ["vertex_clear", "fragment"],
            buffers: &[Some(INSTANCES), Some(FACE_VERTICES)],
            blend: true,
            depth_test: GreaterEqual,
            writes_depth: false,
            setback_px: FACE_SETBACK_PX,
        };
        let edges = Recipe {
            module: &shader!(gpu, "edges.wgsl"),
            entries: ["vertex_plain", "fragment"],
            buffers: &[Some(INSTANCES), Some(EDGE_VERTICES)],
            setback_px: 0.0,
            ..faces
        };
        Self {
            background: build(cover),
            smooth: build(Recipe { module: &shader!(gpu, "smooth.wgsl"), ..cover }),
            opaque: build(Recipe {
                entries: ["vertex_opaque", "fragment"],
                blend: false,
                writes_depth: true,
                ..faces
            }),
            clear: build(faces),
            marked_faces_behind: build(Recipe {
                entries: ["vertex_clear", "fragment_behind"],
                depth_test: Less,
                ..faces
            }),
            edges: build(edges),
            marked_edges: build(Recipe { entries: ["vertex_marked", "fragment"], ..edges }),
            marked_edges_behind: build(Recipe {
                entries: ["vertex_marked", "fragment_behind"],
                depth_test: Less,
                ..edges
            }),
            globals_layout,
            texture_layout,
        }
    }
}

impl Recipe<'_> {
    fn build(self, gpu: &Gpu, layout: &wgpu::PipelineLayout) -> wgpu::RenderPipeline {
        gpu.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some(self.entries[0]),
            layout: Some(layout),
            vertex: wgpu::VertexState {
                module: self.module,
                entry_point: Some(self.entries[0]),
                compilation_options: Default::default(),
                buffers: self.buffers,
            },
            // Nothing is culled: sheets have two sides, and a face that its file turns inside out still shows.
            primitive: wgpu::PrimitiveState::default(),
            depth_stencil: Some(wgpu::DepthStencilState {
                format: DEPTH,
                depth_write_enabled: Some(self.writes_depth),
                depth_compare: Some(self.depth_test),
                stencil: Default::default(),
                bias: wgpu::DepthBiasState { constant: 0, slope_scale: -self.setback_px, clamp: 0.0 },
            }),
            multisample: wgpu::MultisampleState { count: samples(gpu), ..Default::default() },
            fragment: Some(wgpu::FragmentState {
                module: self.module,
                entry_point: Some(self.entries[1]),
                compilation_options: Default::default(),
                targets: &[Some(wgpu::ColorTargetState {
                    format: COLOUR,
                    blend: self.blend.then_some(wgpu::BlendState::ALPHA_BLENDING),
                    write_mask: wgpu::ColorWrites::ALL,
                })],
            }),
            multiview_mask: None,
            cache: None,
        })
    }
}
