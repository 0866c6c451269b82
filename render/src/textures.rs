//! The GPU's copies of what colours faces: the palette, materials with their pictures, and a colour scale.

use std::borrow::Cow;
use std::sync::Arc;
use wgpu::BindingResource::{Sampler, TextureView};

use glam::{UVec2, uvec2};
use planish_model::TextureImage;
use rustc_hash::FxHashMap;

use crate::buffers::filled_buffer;
use crate::palette::{Finish, Palette};
use crate::pipelines::Pipelines;
use crate::targets::{extent, picture};
use crate::{ColourScale, Gpu};

pub(crate) struct Textures {
    /// The id of the palette that these were made for.
    pub(crate) id: u64,
    /// Group 1.
    pub(crate) palette: wgpu::BindGroup,
    /// Group 2, by the finish's index.
    pub(crate) finishes: FxHashMap<u32, wgpu::BindGroup>,
    /// Group 2, and the colours that it holds.
    pub(crate) scale: Option<(wgpu::BindGroup, Arc<[[u8; 3]]>)>,
    /// By the address of the picture, which the palette keeps alive.
    pictures: FxHashMap<usize, wgpu::TextureView>,
    sampler: wgpu::Sampler,
}

impl Textures {
    pub(crate) fn new(gpu: &Gpu, pipelines: &Pipelines, palette: &Palette) -> Self {
        let count = palette.colours.len().max(1) as u32;
        let width = count.min(gpu.device.limits().max_texture_dimension_2d);
        let size = uvec2(width, count.div_ceil(width));
        let mut colours = palette.colours.clone();
        colours.resize(size.element_product() as usize, [0; 4]);
        let view = upload(gpu, &[(size, colours.as_flattened().into())]);
        let sampler = gpu.device.create_sampler(&wgpu::SamplerDescriptor {
            address_mode_u: wgpu::AddressMode::Repeat,
            address_mode_v: wgpu::AddressMode::Repeat,
            mag_filter: wgpu::FilterMode::Linear,
            min_filter: wgpu::FilterMode::Linear,
            mipmap_filter: wgpu::MipmapFilterMode::Linear,
            ..Default::default()
        });
        Self {
            id: palette.id,
            palette: bind(gpu, &pipelines.texture_layout, [TextureView(&view)]),
            finishes: FxHashMap::default(),
            scale: None,
            pictures: FxHashMap::default(),
            sampler,
        }
    }

    pub(crate) fn add_finish(&mut self, gpu: &Gpu, pipelines: &Pipelines, palette: &Palette, index: u32) {
        if !self.finishes.contains_key(&index) {
            let Finish { factors, image, .. } = &palette.finishes[index as usize];
            let picture = self.pictures.entry(image.as_ref().map_or(0, |image| Arc::as_ptr(image).addr()));
            let picture = picture.or_insert_with(|| match image {
                Some(image) => upload(gpu, &levels(image, gpu.device.limits().max_texture_dimension_2d)),
                None => upload(gpu, &[(UVec2::ONE, vec![255; 4].into())]),
            });
            self.finishes.insert(index, finish_group(gpu, pipelines, factors, picture, &self.sampler));
        }
    }

    pub(crate) fn set_scale(&mut self, gpu: &Gpu, pipelines: &Pipelines, scale: &ColourScale) {
        if self.scale.as_ref().is_none_or(|(_, colours)| *colours != scale.colours) {
            let count = scale.colours.len().clamp(1, 2048);
            let texel = |k: usize| {
                let [red, green, blue] =
                    scale.colours.get(k * scale.colours.len() / count).copied().unwrap_or_default();
                [red, green, blue, 255]
            };
            let view = upload(gpu, &[(uvec2(count as u32, 1), (0..count).flat_map(texel).collect())]);
            self.scale =
                Some((finish_group(gpu, pipelines, &[0.0; 8], &view, &self.sampler), scale.colours.clone()));
        }
    }
}

pub(crate) fn bind<const N: usize>(
    gpu: &Gpu,
    layout: &wgpu::BindGroupLayout,
    resources: [wgpu::BindingResource<'_>; N],
) -> wgpu::BindGroup {
    let entries: Vec<_> =
        (0..).zip(resources).map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource }).collect();
    gpu.device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries: &entries })
}

fn finish_group(
    gpu: &Gpu,
    pipelines: &Pipelines,
    factors: &[f32; 8],
    picture: &wgpu::TextureView,
    sampler: &wgpu::Sampler,
) -> wgpu::BindGroup {
    let factors = filled_buffer(gpu, wgpu::BufferUsages::UNIFORM, factors);
    let resources = [factors.as_entire_binding(), TextureView(picture), Sampler(sampler)];
    bind(gpu, &pipelines.finish_layout, resources)
}

/// A picture and its halvings, without those that are too large for the device.
fn levels(image: &TextureImage, longest: u32) -> Vec<(UVec2, Cow<'_, [u8]>)> {
    let mut levels = vec![(UVec2::from(image.size), Cow::from(&image.rgba))];
    while let Some((size, rgba)) = levels.last().filter(|(size, _)| *size != UVec2::ONE) {
        let half = (*size / 2).max(UVec2::ONE);
        let mut halved = Vec::with_capacity(4 * half.x as usize * half.y as usize);
        for at in (0..half.y).flat_map(|y| (0..half.x).map(move |x| uvec2(x, y))) {
            let starts = [UVec2::ZERO, UVec2::X, UVec2::Y, UVec2::ONE].map(|step| {
                let from = (2 * at + step).min(*size - 1);
                4 * (from.y as usize * size.x as usize + from.x as usize)
            });
            let mean = |channel: usize| {
                (starts.iter().map(|start| u32::from(rgba[start + channel])).sum::<u32>() + 2) / 4
            };
            halved.extend([0, 1, 2, 3].map(|channel| mean(channel) as u8));
        }
        levels.push((half, halved.into()));
    }
    levels.retain(|(size, _)| size.max_element() <= longest);
    levels
}

fn upload(gpu: &Gpu, levels: &[(UVec2, Cow<'_, [u8]>)]) -> wgpu::TextureView {
    let usage = wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST;
    let descriptor =
        wgpu::TextureDescriptor { mip_level_count: levels.len() as u32, ..picture(levels[0].0, usage) };
    let texture = gpu.device.create_texture(&descriptor);
    for (mip_level, (size, rgba)) in (0..).zip(levels) {
        let layout =
            wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(4 * size.x), rows_per_image: None };
        let target = wgpu::TexelCopyTextureInfo { mip_level, ..texture.as_image_copy() };
        gpu.queue.write_texture(target, rgba, layout, extent(*size));
    }
    texture.create_view(&Default::default())
}
