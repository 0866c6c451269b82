//! The textures that a picture is drawn into, and reading it back.

use glam::UVec2;

use crate::buffers::{chunk_bytes, empty_buffer};
use crate::{Antialiasing, Error, Gpu};

/// Holds sRGB values as they are, which is how egui and PNG take them.
pub(crate) const COLOUR: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;
pub(crate) const DEPTH: wgpu::TextureFormat = wgpu::TextureFormat::Depth32Float;

/// A picture in memory.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Image {
    /// Its width and height.
    pub size_px: UVec2,
    /// sRGB red, green, blue and opacity, row after row from the top.
    pub rgba: Vec<u8>,
}

pub(crate) struct Targets {
    pub(crate) size_px: UVec2,
    /// What faces are drawn into, before they are resolved or filtered.
    pub(crate) raw: wgpu::TextureView,
    pub(crate) depth: wgpu::TextureView,
    /// With the filter, the picture without highlights, kept so that hovering redraws no model.
    pub(crate) plain: Option<wgpu::TextureView>,
    pub(crate) output: wgpu::TextureView,
}

pub(crate) fn samples(gpu: &Gpu) -> u32 {
    match gpu.antialiasing {
        Antialiasing::Multisample => 4,
        Antialiasing::Filter => 1,
    }
}

pub(crate) fn extent(size_px: UVec2) -> wgpu::Extent3d {
    wgpu::Extent3d { width: size_px.x, height: size_px.y, depth_or_array_layers: 1 }
}

/// A flat texture of colours, with one level and one sample.
pub(crate) fn picture(size_px: UVec2, usage: wgpu::TextureUsages) -> wgpu::TextureDescriptor<'static> {
    wgpu::TextureDescriptor {
        label: None,
        size: extent(size_px),
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: COLOUR,
        usage,
        view_formats: &[],
    }
}

impl Targets {
    pub(crate) fn new(gpu: &Gpu, size_px: UVec2) -> Self {
        use wgpu::TextureUsages as Usages;
        let (samples, drawn) = (samples(gpu), Usages::RENDER_ATTACHMENT);
        let any = drawn | Usages::TEXTURE_BINDING | Usages::COPY_SRC | Usages::COPY_DST;
        let texture = |format: wgpu::TextureFormat, sample_count: u32, usage: Usages| {
            let descriptor = wgpu::TextureDescriptor { format, sample_count, ..picture(size_px, usage) };
            gpu.device.create_texture(&descriptor).create_view(&Default::default())
        };
        Self {
            size_px,
            raw: texture(COLOUR, samples, if samples == 1 { any } else { drawn }),
            depth: texture(DEPTH, samples, drawn),
            plain: (samples == 1).then(|| texture(COLOUR, 1, any)),
            output: texture(COLOUR, 1, any),
        }
    }

    /// Waits for the GPU and copies the output, in bands that each fit a buffer.
    pub(crate) fn read(&self, gpu: &Gpu) -> Result<Image, Error> {
        let UVec2 { x: width, y: height } = self.size_px;
        let stride = (4 * width).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let band = (chunk_bytes(gpu) as u32 / stride).max(1);
        let mut rgba = Vec::with_capacity(4 * width as usize * height as usize);
        for top in (0..height).step_by(band as usize) {
            let buffer = gpu.guarded(|| self.copy_rows(gpu, top, band.min(height - top), stride))?;
            let (sender, receiver) = std::sync::mpsc::channel();
            gpu.guarded(|| {
                buffer.map_async(wgpu::MapMode::Read, .., move |mapped| drop(sender.send(mapped)))
            })?;
            gpu.wait()?;
            receiver.recv().map_err(failed)?.map_err(failed)?;
            for row in buffer.get_mapped_range(..).map_err(failed)?.chunks(stride as usize) {
                rgba.extend_from_slice(&row[..4 * width as usize]);
            }
        }
        Ok(Image { size_px: self.size_px, rgba })
    }

    fn copy_rows(&self, gpu: &Gpu, top: u32, rows: u32, stride: u32) -> wgpu::Buffer {
        let buffer = empty_buffer(gpu, wgpu::BufferUsages::MAP_READ, u64::from(stride * rows));
        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        let origin = wgpu::Origin3d { x: 0, y: top, z: 0 };
        let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(stride), ..Default::default() };
        encoder.copy_texture_to_buffer(
            wgpu::TexelCopyTextureInfo { origin, ..self.output.texture().as_image_copy() },
            wgpu::TexelCopyBufferInfo { buffer: &buffer, layout },
            extent(self.size_px.with_y(rows)),
        );
        gpu.queue.submit([encoder.finish()]);
        buffer
    }
}

fn failed(error: impl std::error::Error) -> Error {
    Error::Device(error.to_string())
}
