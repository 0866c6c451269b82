//! The shaders and fixed state of each pass, built when first needed.
//!
//! A shader's line that ends in `// if A B` is kept only in variants that have feature A or B. So a plain
//! picture pays for no feature, which matters where shaders run on the CPU.

use std::cell::RefCell;

use rustc_hash::FxHashMap;
use wgpu::CompareFunction::{Always, GreaterEqual, Less};
use wgpu::VertexStepMode::{Instance, Vertex};
use wgpu::{BindingType, BufferBindingType, ColorWrites, VertexBufferLayout};

use crate::Gpu;
use crate::batches::InstanceRecord;
use crate::buffers::{EdgeVertex, FaceVertex, Wide};
use crate::targets::{COLOUR, DEPTH, samples};

/// Faces are pushed back by their change of depth over this many pixels, so that an edge's ribbon clears
/// them. Below 1, edges break up on steep faces; far above, hidden edges show through thin walls.
const FACE_SETBACK_PX: f32 = 1.25;

const INSTANCES: VertexBufferLayout<'_> = VertexBufferLayout {
    array_stride: size_of::<InstanceRecord>() as u64,
    step_mode: Instance,
    attributes: &wgpu::vertex_attr_array![
        0 => Float32x4, 1 => Float32x4, 2 => Float32x4, 3 => Uint32, 4 => Unorm8x4, 5 => Float32x2
    ],
};
/// The last of each is only in wide vertices.
const FACE_ATTRIBUTES: [wgpu::VertexAttribute; 4] =
    wgpu::vertex_attr_array![6 => Float32x3, 7 => Snorm16x4, 8 => Uint32, 9 => Float32x2];
const EDGE_ATTRIBUTES: [wgpu::VertexAttribute; 3] =
    wgpu::vertex_attr_array![6 => Float32x3, 7 => Snorm8x4, 8 => Uint32];

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Pass {
    Background,
    Smooth,
    Opaque,
    /// Caps lie in one plane and may overlap, so their colours go in order, and their depth afterwards.
    CapColour,
    CapDepth,
    /// Also tints what is highlighted.
    Clear,
    MarkedFacesBehind,
    Edges,
    MarkedEdges,
    MarkedEdgesBehind,
}

/// What gives faces their colour.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) enum Coat {
    #[default]
    Plain,
    Material,
    Texture,
    Field,
    Draft,
    Zebra,
    Cap,
}

/// The features of a pass.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct Variant {
    pub(crate) coat: Coat,
    /// Whether sections pass through what is drawn.
    pub(crate) cut: bool,
    /// Whether the sides of triangles are drawn.
    pub(crate) triangles: bool,
    /// Whether the vertices are wide.
    pub(crate) wide: bool,
}

pub(crate) struct Pipelines {
    /// Group 0: the globals.
    pub(crate) globals_layout: wgpu::BindGroupLayout,
    /// Group 1: the palette, or the picture to be filtered.
    pub(crate) texture_layout: wgpu::BindGroupLayout,
    /// Group 2, for the coats that have one: a material and its picture, or a colour scale.
    pub(crate) finish_layout: wgpu::BindGroupLayout,
    built: RefCell<FxHashMap<(Pass, Variant), wgpu::RenderPipeline>>,
}

impl Pass {
    pub(crate) fn draws_edges(self) -> bool {
        matches!(self, Self::Edges | Self::MarkedEdges | Self::MarkedEdgesBehind)
    }
}

impl Coat {
    pub(crate) fn has_finish(self) -> bool {
        matches!(self, Self::Material | Self::Texture | Self::Field | Self::Draft)
    }
}

impl Variant {
    fn has(self, feature: &str) -> bool {
        match feature {
            "CUT" => self.cut,
            "TRIANGLES" => self.triangles,
            "WIDE" => self.wide,
            "LIT" => matches!(self.coat, Coat::Plain | Coat::Cap),
            "MATERIAL" => matches!(self.coat, Coat::Material | Coat::Texture),
            "TEXTURE" => self.coat == Coat::Texture,
            "FIELD" => self.coat == Coat::Field,
            "DRAFT" => self.coat == Coat::Draft,
            "ZEBRA" => self.coat == Coat::Zebra,
            "CAP" => self.coat == Coat::Cap,
            _ => unreachable!("a shader names the unknown feature {feature}"),
        }
    }

    fn source(self, shader: &str) -> String {
        let is_kept = |line: &&str| {
            line.split_once("// if ")
                .is_none_or(|(_, features)| features.split(' ').any(|feature| self.has(feature)))
        };
        let lines = include_str!("../../shaders/common.wgsl").lines().chain(shader.lines());
        Vec::from_iter(lines.filter(is_kept)).join("\n")
    }
}

impl Pipelines {
    pub(crate) fn new(gpu: &Gpu) -> Self {
        let group = |types: &[BindingType]| {
            let visibility = wgpu::ShaderStages::VERTEX_FRAGMENT;
            let entry = |(binding, &ty)| wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None };
            let entries: Vec<_> = (0..).zip(types).map(entry).collect();
            gpu.device
                .create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries: &entries })
        };
        let uniform = BindingType::Buffer {
            ty: BufferBindingType::Uniform,
            has_dynamic_offset: false,
            min_binding_size: None,
        };
        let texture = |filterable: bool| BindingType::Texture {
            sample_type: wgpu::TextureSampleType::Float { filterable },
            view_dimension: wgpu::TextureViewDimension::D2,
            multisampled: false,
        };
        let sampler = BindingType::Sampler(wgpu::SamplerBindingType::Filtering);
        Self {
            globals_layout: group(&[uniform]),
            texture_layout: group(&[texture(false)]),
            finish_layout: group(&[uniform, texture(true), sampler]),
            built: RefCell::default(),
        }
    }

    pub(crate) fn get(&self, gpu: &Gpu, pass: Pass, variant: Variant) -> wgpu::RenderPipeline {
        let mut built = self.built.borrow_mut();
        built.entry((pass, variant)).or_insert_with(|| self.build(gpu, pass, variant)).clone()
    }

    /// Forgets the pipelines, of which one may have been built by a failing device.
    pub(crate) fn clear(&mut self) {
        self.built.get_mut().clear();
    }

    fn build(&self, gpu: &Gpu, pass: Pass, variant: Variant) -> wgpu::RenderPipeline {
        let faces = include_str!("../../shaders/faces.wgsl");
        let edges = include_str!("../../shaders/edges.wgsl");
        let (source, vertex, fragment, depth_test) = match pass {
            Pass::Background => (include_str!("../../shaders/background.wgsl"), "vertex", "fragment", Always),
            Pass::Smooth => (include_str!("../../shaders/smooth.wgsl"), "vertex", "fragment", Always),
            Pass::Opaque | Pass::CapColour | Pass::CapDepth => {
                (faces, "vertex_opaque", "fragment", GreaterEqual)
            }
            Pass::Clear => (faces, "vertex_clear", "fragment", GreaterEqual),
            Pass::MarkedFacesBehind => (faces, "vertex_clear", "fragment_behind", Less),
            Pass::Edges => (edges, "vertex_plain", "fragment", GreaterEqual),
            Pass::MarkedEdges => (edges, "vertex_marked", "fragment", GreaterEqual),
            Pass::MarkedEdgesBehind => (edges, "vertex_marked", "fragment_behind", Less),
        };
        let covers = matches!(pass, Pass::Background | Pass::Smooth);
        let blends = pass.draws_edges() || matches!(pass, Pass::Clear | Pass::MarkedFacesBehind);
        let (stride, attributes) = match (pass.draws_edges(), variant.wide) {
            (false, false) => (size_of::<FaceVertex>(), &FACE_ATTRIBUTES[..3]),
            (false, true) => (size_of::<Wide<FaceVertex>>(), &FACE_ATTRIBUTES[..]),
            (true, false) => (size_of::<EdgeVertex>(), &EDGE_ATTRIBUTES[..2]),
            (true, true) => (size_of::<Wide<EdgeVertex>>(), &EDGE_ATTRIBUTES[..]),
        };
        let vertices = VertexBufferLayout { array_stride: stride as u64, step_mode: Vertex, attributes };
        let buffers = [Some(INSTANCES), Some(vertices)];
        let groups = [&self.globals_layout, &self.texture_layout, &self.finish_layout].map(Some);
        let layout = gpu.device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            label: None,
            bind_group_layouts: &groups[..2 + usize::from(variant.coat.has_finish())],
            immediate_size: 0,
        });
        let module = gpu.device.create_shader_module(wgpu::ShaderModuleDescriptor {
            label: Some(vertex),
            source: wgpu::ShaderSource::Wgsl(variant.source(source).into()),
        });
        let setback_px = if covers || pass.draws_edges() { 0.0 } else { FACE_SETBACK_PX };
        gpu.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some(vertex),
            layout: Some(&layout),
            vertex: wgpu::VertexState {
                module: &module,
                entry_point: Some(vertex),
                compilation_options: Default::default(),
                buffers: if covers { &[] } else { &buffers },
            },
            // Nothing is culled: sheets have two sides, and a face that its file turns inside out still shows.
            primitive: wgpu::PrimitiveState::default(),
            depth_stencil: Some(wgpu::DepthStencilState {
                format: DEPTH,
                depth_write_enabled: Some(matches!(pass, Pass::Opaque | Pass::CapDepth)),
                depth_compare: Some(depth_test),
                stencil: Default::default(),
                bias: wgpu::DepthBiasState { constant: 0, slope_scale: -setback_px, clamp: 0.0 },
            }),
            multisample: wgpu::MultisampleState { count: samples(gpu), ..Default::default() },
            fragment: Some(wgpu::FragmentState {
                module: &module,
                entry_point: Some(fragment),
                compilation_options: Default::default(),
                targets: &[Some(wgpu::ColorTargetState {
                    format: COLOUR,
                    blend: blends.then_some(wgpu::BlendState::ALPHA_BLENDING),
                    write_mask: if pass == Pass::CapDepth { ColorWrites::empty() } else { ColorWrites::ALL },
                })],
            }),
            multiview_mask: None,
            cache: None,
        })
    }
}
