//! The textures that a picture is drawn into, and reading it back.

use glam::UVec2;

use crate::buffers::chunk_bytes;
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

pub(crate) fn texture(
    gpu: &Gpu,
    size_px: UVec2,
    format: wgpu::TextureFormat,
    sample_count: u32,
    usage: wgpu::TextureUsages,
) -> wgpu::TextureView {
    let descriptor = wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d { width: size_px.x, height: size_px.y, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage,
        view_formats: &[],
    };
    gpu.device.create_texture(&descriptor).create_view(&Default::default())
}

impl Targets {
    pub(crate) fn new(gpu: &Gpu, size_px: UVec2) -> Self {
        use wgpu::TextureUsages as Usages;
        let (samples, drawn) = (samples(gpu), Usages::RENDER_ATTACHMENT);
        let any = drawn | Usages::TEXTURE_BINDING | Usages::COPY_SRC | Usages::COPY_DST;
        Self {
            size_px,
            raw: texture(gpu, size_px, COLOUR, samples, if samples == 1 { any } else { drawn }),
            depth: texture(gpu, size_px, DEPTH, samples, drawn),
            plain: (samples == 1).then(|| texture(gpu, size_px, COLOUR, 1, any)),
            output: texture(gpu, size_px, COLOUR, 1, any),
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
        let buffer = gpu.device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: u64::from(stride * rows),
            usage: wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ,
            mapped_at_creation: false,
        });
        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        encoder.copy_texture_to_buffer(
            wgpu::TexelCopyTextureInfo {
                origin: wgpu::Origin3d { x: 0, y: top, z: 0 },
                ..self.output.texture().as_image_copy()
            },
            wgpu::TexelCopyBufferInfo {
                buffer: &buffer,
                layout: wgpu::TexelCopyBufferLayout {
                    offset: 0,
                    bytes_per_row: Some(stride),
                    rows_per_image: None,
                },
            },
            wgpu::Extent3d { width: self.size_px.x, height: rows, depth_or_array_layers: 1 },
        );
        gpu.queue.submit([encoder.finish()]);
        buffer
    }
}

fn failed(error: impl std::error::Error) -> Error {
    Error::Device(error.to_string())
}
