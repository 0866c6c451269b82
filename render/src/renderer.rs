//! Keeps the GPU's copies of a scene's meshes up to date, and draws the passes in order:
//! backdrop, opaque faces, edges, clear faces, highlights.
//!
//! Clear bodies are blended farthest first by mesh, not by triangle, so where clear bodies of different
//! colours interlock their tint is approximate.

use std::ops::Range;

use bytemuck::Zeroable;
use glam::{UVec2, uvec2};
use rustc_hash::FxHashMap;

use crate::batches::{Batch, Batches, InstanceRecord};
use crate::buffers::{MeshBuffers, Triangles, chunk_bytes, filled_buffer};
use crate::palette::Palette;
use crate::pipelines::{Globals, Pipelines};
use crate::targets::{COLOUR, Targets, texture};
use crate::{Camera, Element, Error, Gpu, Image, Look, Scene, View};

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
    meshes: FxHashMap<u64, MeshBuffers>,
    palette: Option<(u64, wgpu::BindGroup)>,
    /// The instance records, in as many buffers as they need.
    pages: Vec<wgpu::Buffer>,
    targets: Option<Targets>,
    /// What the targets' depth and plain picture show.
    plain: Option<(u64, Camera, Look)>,
}

/// The recording of one picture.
struct Painter<'a> {
    renderer: &'a Renderer,
    batches: &'a Batches<'a>,
    palette: &'a wgpu::BindGroup,
    targets: &'a Targets,
    records_per_page: usize,
    draw_calls: usize,
}

impl Renderer {
    /// Compiles the shaders for a device.
    pub fn new(gpu: Gpu) -> Self {
        let pipelines = Pipelines::new(&gpu);
        let globals = filled_buffer(&gpu, wgpu::BufferUsages::UNIFORM, &[Globals::zeroed()]);
        Self {
            globals_group: bind(&gpu, &pipelines.globals_layout, globals.as_entire_binding()),
            gpu,
            pipelines,
            globals,
            meshes: FxHashMap::default(),
            palette: None,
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
        (self.palette, self.targets, self.plain) = (None, None, None);
    }

    fn submit(&mut self, scene: &Scene, view: &View) -> Statistics {
        let batches = Batches::new(scene, view);
        let records_per_page = chunk_bytes(&self.gpu) / size_of::<InstanceRecord>();
        self.upload(&batches, records_per_page);
        self.gpu.queue.write_buffer(
            &self.globals,
            0,
            bytemuck::bytes_of(&Globals::new(view, batches.depths)),
        );
        let palette = (self.palette.take().filter(|(id, _)| *id == scene.palette.id))
            .map_or_else(|| self.upload_palette(&scene.palette), |(_, group)| group);
        let targets = (self.targets.take().filter(|targets| targets.size_px == view.camera.size_px))
            .unwrap_or_else(|| Targets::new(&self.gpu, view.camera.size_px));
        let shows = (scene.revision(), view.camera, view.look);
        let stale = self.plain.replace(shows) != Some(shows);

        let mut encoder = self.gpu.device.create_command_encoder(&Default::default());
        let mut painter = Painter {
            renderer: self,
            batches: &batches,
            palette: &palette,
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
        (self.palette, self.targets) = (Some((scene.palette.id, palette)), Some(targets));
        Statistics {
            instances: batches.instances,
            triangles: batches.triangles,
            draw_calls,
            mesh_bytes: self.meshes.values().map(MeshBuffers::bytes).sum(),
        }
    }

    fn upload(&mut self, batches: &Batches<'_>, records_per_page: usize) {
        self.meshes.retain(|_, buffers| buffers.source.strong_count() > 0);
        for Batch { prepared, .. } in batches.opaque.iter().chain(&batches.clear) {
            self.meshes.entry(prepared.id).or_insert_with(|| MeshBuffers::new(&self.gpu, prepared));
        }
        for (index, records) in batches.records.chunks(records_per_page).enumerate() {
            match self.pages.get(index).filter(|page| page.size() >= size_of_val(records) as u64) {
                Some(page) => self.gpu.queue.write_buffer(page, 0, bytemuck::cast_slice(records)),
                None => {
                    self.pages.truncate(index);
                    self.pages.push(filled_buffer(&self.gpu, wgpu::BufferUsages::VERTEX, records));
                }
            }
        }
    }

    fn upload_palette(&self, palette: &Palette) -> wgpu::BindGroup {
        let count = palette.colours.len().max(1) as u32;
        let width = count.min(self.gpu.device.limits().max_texture_dimension_2d);
        let size = uvec2(width, count.div_ceil(width));
        let mut colours = palette.colours.clone();
        colours.resize(size.element_product() as usize, [0; 4]);
        let usage = wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST;
        let view = texture(&self.gpu, size, COLOUR, 1, usage);
        let layout =
            wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(4 * width), rows_per_image: None };
        let texture = view.texture();
        self.gpu.queue.write_texture(texture.as_image_copy(), colours.as_flattened(), layout, texture.size());
        bind(&self.gpu, &self.pipelines.texture_layout, wgpu::BindingResource::TextureView(&view))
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
            pass.set_bind_group(
                1,
                &bind(gpu, &pipelines.texture_layout, wgpu::BindingResource::TextureView(raw)),
                &[],
            );
            pass.set_pipeline(&pipelines.smooth);
            pass.draw(0..3, 0..1);
            pass.set_bind_group(1, self.palette, &[]);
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
            wgpu::Operations {
                load: clear.map_or(wgpu::LoadOp::Load, wgpu::LoadOp::Clear),
                store: wgpu::StoreOp::Store,
            }
        }
        let ops = operations(clear.then_some(wgpu::Color::BLACK));
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view,
                depth_slice: None,
                resolve_target,
                ops,
            })],
            depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                view: &self.targets.depth,
                depth_ops: Some(operations(clear.then_some(0.0))),
                stencil_ops: None,
            }),
            ..Default::default()
        });
        pass.set_bind_group(0, &self.renderer.globals_group, &[]);
        pass.set_bind_group(1, self.palette, &[]);
        pass
    }

    fn solids(&mut self, pass: &mut wgpu::RenderPass<'_>) {
        let pipelines = &self.renderer.pipelines;
        pass.set_pipeline(&pipelines.background);
        pass.draw(0..3, 0..1);
        self.draw(pass, &pipelines.opaque, &self.batches.opaque, faces);
    }

    fn edges_and_glass(&mut self, pass: &mut wgpu::RenderPass<'_>) {
        let pipelines = &self.renderer.pipelines;
        self.draw(pass, &pipelines.edges, &self.batches.edges, edges);
        self.draw(pass, &pipelines.clear, &self.batches.clear, faces);
    }

    fn highlights(&mut self, pass: &mut wgpu::RenderPass<'_>) {
        let (pipelines, batches) = (&self.renderer.pipelines, self.batches);
        self.draw(pass, &pipelines.marked_faces_behind, &batches.selected, faces);
        self.draw(pass, &pipelines.marked_edges_behind, &batches.selected, edges);
        for batches in [&batches.selected, &batches.hovered] {
            self.draw(pass, &pipelines.clear, batches, faces);
            self.draw(pass, &pipelines.marked_edges, batches, edges);
        }
    }

    fn draw(
        &mut self,
        pass: &mut wgpu::RenderPass<'_>,
        pipeline: &wgpu::RenderPipeline,
        batches: &[Batch<'_>],
        choose: fn(&MeshBuffers, Element) -> (&Triangles, Range<usize>),
    ) {
        pass.set_pipeline(pipeline);
        let (per_page, mut bound) = (self.records_per_page, None);
        for batch in batches {
            let (triangles, wanted) = choose(&self.renderer.meshes[&batch.prepared.id], batch.element);
            for chunk in &triangles.chunks {
                let Some(indices) = within(&wanted, &chunk.range) else { continue };
                pass.set_vertex_buffer(1, chunk.vertices.slice(..));
                pass.set_index_buffer(chunk.indices.slice(..), wgpu::IndexFormat::Uint32);
                for page in batch.records.start / per_page..batch.records.end.div_ceil(per_page) {
                    let Some(records) = within(&batch.records, &(page * per_page..(page + 1) * per_page))
                    else {
                        continue;
                    };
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

fn faces(mesh: &MeshBuffers, element: Element) -> (&Triangles, Range<usize>) {
    let indices = match element {
        Element::Body => mesh.faces.all(),
        Element::Face(face) => mesh.faces.of(face),
        Element::Edge(_) | Element::Vertex(_) => 0..0,
    };
    (&mesh.faces, indices)
}

fn edges(mesh: &MeshBuffers, element: Element) -> (&Triangles, Range<usize>) {
    let indices = match element {
        Element::Body => mesh.edges.all(),
        Element::Face(_) | Element::Vertex(_) => 0..0,
        Element::Edge(edge) => mesh.edges.of(edge),
    };
    (&mesh.edges, indices)
}

/// The part of `wanted` that lies in `held`, counted from the start of `held`.
fn within(wanted: &Range<usize>, held: &Range<usize>) -> Option<Range<u32>> {
    let (start, end) = (wanted.start.max(held.start), wanted.end.min(held.end));
    (start < end).then(|| (start - held.start) as u32..(end - held.start) as u32)
}

fn bind(gpu: &Gpu, layout: &wgpu::BindGroupLayout, resource: wgpu::BindingResource<'_>) -> wgpu::BindGroup {
    let entries = &[wgpu::BindGroupEntry { binding: 0, resource }];
    gpu.device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries })
}
