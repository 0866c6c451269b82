//! Keeps the GPU's copies of a scene's meshes up to date, and draws the passes in order:
//! backdrop, opaque faces, caps, edges, clear faces, highlights.
//!
//! Clear bodies are blended farthest first by mesh, not by triangle, so where clear bodies of different
//! colours interlock their tint is approximate.

use std::ops::Range;

use bytemuck::Zeroable;
use glam::UVec2;
use rustc_hash::FxHashMap;

use crate::batches::{Batch, Batches, InstanceRecord};
use crate::buffers::{Layout, MeshBuffers, chunk_bytes, empty_buffer, filled_buffer};
use crate::globals::Globals;
use crate::pipelines::{Coat, Pass, Pipelines, Variant};
use crate::targets::Targets;
use crate::textures::{Textures, bind};
use crate::{Camera, Error, Gpu, Image, Look, Scene, Shading, View};

/// What went into a picture.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Statistics {
    /// The instances that are at least partly in the picture.
    pub instances: usize,
    /// Their triangles.
    pub triangles: usize,
    /// The draw calls for meshes; only the highlights' if nothing else had to be drawn again.
    pub draw_calls: usize,
    /// The memory that meshes take on the GPU.
    pub mesh_bytes: u64,
}

/// Draws scenes into a texture of its own.
pub struct Renderer {
    gpu: Gpu,
    pipelines: Pipelines,
    globals: wgpu::Buffer,
    globals_group: wgpu::BindGroup,
    meshes: FxHashMap<(u64, Layout), MeshBuffers>,
    textures: Option<Textures>,
    /// The instance records, in as many buffers as they need.
    pages: Vec<wgpu::Buffer>,
    targets: Option<Targets>,
    /// What the targets' depth and plain picture show.
    plain: Option<(u64, Camera, Look, Shading)>,
}

/// The recording of one picture.
struct Painter<'a> {
    renderer: &'a Renderer,
    batches: &'a Batches<'a>,
    textures: &'a Textures,
    targets: &'a Targets,
    records_per_page: usize,
    draw_calls: usize,
}

impl Renderer {
    /// A renderer for a device. Each shader is compiled when a picture first needs it.
    pub fn new(gpu: Gpu) -> Self {
        let pipelines = Pipelines::new(&gpu);
        let globals = filled_buffer(&gpu, wgpu::BufferUsages::UNIFORM, &[Globals::zeroed()]);
        Self {
            globals_group: bind(&gpu, &pipelines.globals_layout, [globals.as_entire_binding()]),
            gpu,
            pipelines,
            globals,
            meshes: FxHashMap::default(),
            textures: None,
            pages: Vec::new(),
            targets: None,
            plain: None,
        }
    }

    /// Fails if the device cannot draw a picture of this size.
    pub fn check_size(&self, size_px: UVec2) -> Result<(), Error> {
        let limit = self.gpu.device.limits().max_texture_dimension_2d;
        if size_px.min_element() == 0 || size_px.max_element() > limit {
            return Err(Error::Size { width: size_px.x, height: size_px.y, limit });
        }
        Ok(())
    }

    /// Starts drawing a picture, without waiting for it. A mesh is sent to the GPU when it is first seen,
    /// and freed in the first call after no scene has it.
    pub fn draw(&mut self, scene: &Scene, view: &View) -> Result<Statistics, Error> {
        self.check_size(view.camera.size_px)?;
        let drawn = self.gpu.clone().guarded(|| self.submit(scene, view));
        if drawn.is_err() {
            self.release();
            self.pipelines.clear();
        }
        drawn
    }

    /// The texture that holds the last picture, in `Rgba8Unorm`. It is replaced when the size changes.
    pub fn output(&self) -> Option<&wgpu::TextureView> {
        self.targets.as_ref().map(|targets| &targets.output)
    }

    /// Waits for the last picture and copies it from the GPU.
    pub fn read_image(&self) -> Result<Image, Error> {
        self.targets.as_ref().ok_or(Error::NothingDrawn)?.read(&self.gpu)
    }

    /// Frees every mesh and the picture.
    pub fn release(&mut self) {
        self.meshes.clear();
        self.pages.clear();
        (self.textures, self.targets, self.plain) = (None, None, None);
    }

    fn submit(&mut self, scene: &Scene, view: &View) -> Statistics {
        let batches = Batches::new(scene, view);
        let records_per_page = chunk_bytes(&self.gpu) / size_of::<InstanceRecord>();
        self.upload(&batches, view.look.triangles, records_per_page);
        let globals = Globals::new(view, &scene.sections, batches.depths);
        self.gpu.queue.write_buffer(&self.globals, 0, bytemuck::bytes_of(&globals));
        let textures = self.textures_for(scene, view, &batches);
        let targets = (self.targets.take().filter(|targets| targets.size_px == view.camera.size_px))
            .unwrap_or_else(|| Targets::new(&self.gpu, view.camera.size_px));
        let shows = Some((scene.revision(), view.camera, view.look, view.shading.clone()));
        let stale = std::mem::replace(&mut self.plain, shows) != self.plain;

        let mut encoder = self.gpu.device.create_command_encoder(&Default::default());
        let mut painter = Painter {
            renderer: self,
            batches: &batches,
            textures: &textures,
            targets: &targets,
            records_per_page,
            draw_calls: 0,
        };
        match &targets.plain {
            Some(plain) => painter.filtered(&mut encoder, plain, stale),
            None => painter.multisampled(&mut encoder),
        }
        let draw_calls = painter.draw_calls;
        self.gpu.queue.submit([encoder.finish()]);
        (self.textures, self.targets) = (Some(textures), Some(targets));
        Statistics {
            instances: batches.instances,
            triangles: batches.triangles,
            draw_calls,
            mesh_bytes: self.meshes.values().map(MeshBuffers::bytes).sum(),
        }
    }

    fn upload(&mut self, batches: &Batches<'_>, loose: bool, records_per_page: usize) {
        self.meshes
            .retain(|(_, layout), buffers| buffers.source.strong_count() > 0 && (loose || !layout.loose));
        for Batch { prepared, dress, .. } in batches.opaque.iter().chain(&batches.caps).chain(&batches.clear)
        {
            let upload = || MeshBuffers::new(&self.gpu, prepared, dress.layout);
            self.meshes.entry((prepared.id, dress.layout)).or_insert_with(upload);
        }
        for (index, records) in batches.records.chunks(records_per_page).enumerate() {
            let size = (records.len() * size_of::<InstanceRecord>()) as u64;
            if self.pages.get(index).is_none_or(|page| page.size() < size) {
                self.pages.truncate(index);
                self.pages.push(empty_buffer(&self.gpu, wgpu::BufferUsages::VERTEX, size));
            }
            // Straight into the memory that the GPU copies from. A refusal reaches `Gpu::guarded`.
            let staging = wgpu::BufferSize::new(size)
                .and_then(|size| self.gpu.queue.write_buffer_with(&self.pages[index], 0, size));
            if let Some(mut staging) = staging {
                let (places, _) = staging.slice(..).into_chunks::<{ size_of::<InstanceRecord>() }>();
                places
                    .write_iter(records.iter().map(|&record| bytemuck::cast(batches.stock[record as usize])));
            }
        }
    }

    fn textures_for(&mut self, scene: &Scene, view: &View, batches: &Batches<'_>) -> Textures {
        let (gpu, pipelines) = (&self.gpu, &self.pipelines);
        let mut textures = (self.textures.take().filter(|textures| textures.id == scene.palette.id))
            .unwrap_or_else(|| Textures::new(gpu, pipelines, &scene.palette));
        for finish in batches.opaque.iter().chain(&batches.clear).filter_map(|batch| batch.dress.finish) {
            textures.add_finish(gpu, pipelines, &scene.palette, finish);
        }
        if let Some(scale) = view.shading.scale() {
            textures.set_scale(gpu, pipelines, scale);
        }
        textures
    }
}

impl Painter<'_> {
    fn multisampled(&mut self, encoder: &mut wgpu::CommandEncoder) {
        let mut pass = self.begin(encoder, &self.targets.raw, Some(&self.targets.output), true);
        self.solids(&mut pass);
        self.edges_and_glass(&mut pass);
        self.highlights(&mut pass);
    }

    fn filtered(&mut self, encoder: &mut wgpu::CommandEncoder, plain: &wgpu::TextureView, stale: bool) {
        let (Renderer { gpu, pipelines, .. }, Targets { raw, output, .. }) = (self.renderer, self.targets);
        if stale {
            let mut pass = self.begin(encoder, raw, None, true);
            self.solids(&mut pass);
            drop(pass);
            let mut pass = self.begin(encoder, plain, None, false);
            let picture = bind(gpu, &pipelines.texture_layout, [wgpu::BindingResource::TextureView(raw)]);
            pass.set_bind_group(1, &picture, &[]);
            pass.set_pipeline(&pipelines.get(gpu, Pass::Smooth, Variant::default()));
            pass.draw(0..3, 0..1);
            pass.set_bind_group(1, &self.textures.palette, &[]);
            self.edges_and_glass(&mut pass);
        }
        let (from, to) = (plain.texture(), output.texture());
        encoder.copy_texture_to_texture(from.as_image_copy(), to.as_image_copy(), to.size());
        let mut pass = self.begin(encoder, output, None, false);
        self.highlights(&mut pass);
    }

    fn begin<'e>(
        &self,
        encoder: &'e mut wgpu::CommandEncoder,
        view: &wgpu::TextureView,
        resolve_target: Option<&wgpu::TextureView>,
        clear: bool,
    ) -> wgpu::RenderPass<'e> {
        fn operations<V>(clear: Option<V>) -> wgpu::Operations<V> {
            let load = clear.map_or(wgpu::LoadOp::Load, wgpu::LoadOp::Clear);
            wgpu::Operations { load, store: wgpu::StoreOp::Store }
        }
        let ops = operations(clear.then_some(wgpu::Color::BLACK));
        let colour = wgpu::RenderPassColorAttachment { view, depth_slice: None, resolve_target, ops };
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(colour)],
            depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                view: &self.targets.depth,
                depth_ops: Some(operations(clear.then_some(0.0))),
                stencil_ops: None,
            }),
            ..Default::default()
        });
        pass.set_bind_group(0, &self.renderer.globals_group, &[]);
        pass.set_bind_group(1, &self.textures.palette, &[]);
        pass
    }

    fn solids(&mut self, pass: &mut wgpu::RenderPass<'_>) {
        let Renderer { gpu, pipelines, .. } = self.renderer;
        pass.set_pipeline(&pipelines.get(gpu, Pass::Background, Variant::default()));
        pass.draw(0..3, 0..1);
        self.draw(pass, Pass::Opaque, &self.batches.opaque);
        self.draw(pass, Pass::CapColour, &self.batches.caps);
        self.draw(pass, Pass::CapDepth, &self.batches.caps);
    }

    fn edges_and_glass(&mut self, pass: &mut wgpu::RenderPass<'_>) {
        self.draw(pass, Pass::Edges, &self.batches.edges);
        self.draw(pass, Pass::Clear, &self.batches.clear);
    }

    fn highlights(&mut self, pass: &mut wgpu::RenderPass<'_>) {
        let batches = self.batches;
        self.draw(pass, Pass::MarkedFacesBehind, &batches.selected);
        self.draw(pass, Pass::MarkedEdgesBehind, &batches.selected);
        for batches in [&batches.selected, &batches.hovered] {
            self.draw(pass, Pass::Clear, batches);
            self.draw(pass, Pass::MarkedEdges, batches);
        }
    }

    fn draw(&mut self, pass: &mut wgpu::RenderPass<'_>, kind: Pass, batches: &[Batch<'_>]) {
        let Renderer { gpu, pipelines, meshes, .. } = self.renderer;
        let (per_page, mut bound, mut dressed) = (self.records_per_page, None, None);
        for batch @ Batch { prepared, dress, .. } in batches {
            let mesh = &meshes[&(prepared.id, dress.layout)];
            let (triangles, wanted) = mesh.indices(dress.element, kind.draws_edges());
            let variant = if kind.draws_edges() {
                Variant { coat: Coat::Plain, cut: dress.cut, triangles: false, wide: prepared.has_wires }
            } else {
                let wide = dress.layout.has_wide_faces(prepared);
                Variant { coat: dress.coat, cut: dress.cut, triangles: dress.layout.loose, wide }
            };
            if dressed.replace((variant, dress.finish)) != Some((variant, dress.finish)) {
                pass.set_pipeline(&pipelines.get(gpu, kind, variant));
                if variant.coat.has_finish() {
                    let scale = self.textures.scale.as_ref().map(|(group, _)| group);
                    let finish = dress.finish.map(|finish| &self.textures.finishes[&finish]);
                    pass.set_bind_group(2, finish.or(scale), &[]);
                }
            }
            for chunk in &triangles.chunks {
                let Some(indices) = within(&wanted, &chunk.range) else { continue };
                pass.set_vertex_buffer(1, chunk.vertices.slice(..));
                pass.set_index_buffer(chunk.indices.slice(..), wgpu::IndexFormat::Uint32);
                for page in batch.records.start / per_page..batch.records.end.div_ceil(per_page) {
                    let held = page * per_page..(page + 1) * per_page;
                    let Some(records) = within(&batch.records, &held) else { continue };
                    if bound.replace(page) != Some(page) {
                        pass.set_vertex_buffer(0, self.renderer.pages[page].slice(..));
                    }
                    pass.draw_indexed(indices.clone(), 0, records);
                    self.draw_calls += 1;
                }
            }
        }
    }
}

/// The part of `wanted` that lies in `held`, counted from the start of `held`.
fn within(wanted: &Range<usize>, held: &Range<usize>) -> Option<Range<u32>> {
    let (start, end) = (wanted.start.max(held.start), wanted.end.min(held.end));
    (start < end).then(|| (start - held.start) as u32..(end - held.start) as u32)
}
