//! Meshes on the GPU, cut into chunks that fit the device's largest buffer.

use std::ops::Range;
use std::sync::{Arc, Weak};

use bytemuck::{Pod, Zeroable};
use glam::{DVec3, Vec3};
use planish_model::{Element, FaceMesh};

use crate::Gpu;
use crate::prepared::Prepared;
use crate::texture_places::Places;

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(crate) struct FaceVertex {
    position: [f32; 3],
    /// The last is -1, 0 or 1 for the corners of a triangle that shares no vertices.
    normal: [i16; 4],
    /// The face's index; a cap's colour.
    face: u32,
}

/// One corner of a segment's ribbon; see `edges.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(crate) struct EdgeVertex {
    position: [f32; 3],
    along: [i8; 4],
}

/// A vertex with more: on a face, its place in a picture, or its value and whether that is known; on a mesh
/// that has wires, the index of its edge.
#[repr(C, packed)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(crate) struct Wide<V>(V, [u32; 2]);

/// Which copy of a mesh is wanted.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct Layout {
    /// Whether vertices carry their places in a picture.
    pub(crate) placed: bool,
    /// Whether triangles share no vertices, so that their sides can be drawn.
    pub(crate) loose: bool,
}

impl Layout {
    pub(crate) fn has_wide_faces(self, prepared: &Prepared) -> bool {
        self.placed || prepared.field.is_some()
    }
}

/// The GPU's copy of one mesh.
pub(crate) struct MeshBuffers {
    pub(crate) source: Weak<Prepared>,
    pub(crate) faces: Triangles,
    pub(crate) edges: Triangles,
}

/// The triangles of a row of elements (faces or edges), counted as if they had one list of indices.
#[derive(Default)]
pub(crate) struct Triangles {
    pub(crate) chunks: Vec<Chunk>,
    /// Where each element's indices end.
    ends: Vec<usize>,
}

pub(crate) struct Chunk {
    pub(crate) vertices: wgpu::Buffer,
    pub(crate) indices: wgpu::Buffer,
    /// Its stretch of the whole list of indices.
    pub(crate) range: Range<usize>,
}

impl MeshBuffers {
    pub(crate) fn new(gpu: &Gpu, prepared: &Arc<Prepared>, layout: Layout) -> Self {
        let faces = if layout.has_wide_faces(prepared) {
            pack_faces(gpu, prepared, layout, |vertex, more| Wide(vertex, more.map(f32::to_bits)))
        } else {
            pack_faces(gpu, prepared, layout, |vertex, _| vertex)
        };
        let edges = if prepared.has_wires {
            pack_edges(gpu, prepared, |vertex, edge| Wide(vertex, [edge, 0]))
        } else {
            pack_edges(gpu, prepared, |vertex, _| vertex)
        };
        Self { source: Arc::downgrade(prepared), faces, edges }
    }

    pub(crate) fn bytes(&self) -> u64 {
        let chunks = self.faces.chunks.iter().chain(&self.edges.chunks);
        chunks.map(|chunk| chunk.vertices.size() + chunk.indices.size()).sum()
    }

    /// The triangles of the edges or of the faces, and the indices among them that draw an element.
    pub(crate) fn indices(&self, element: Element, of_edges: bool) -> (&Triangles, Range<usize>) {
        let (triangles, one) =
            if of_edges { (&self.edges, element.edge()) } else { (&self.faces, element.face()) };
        let indices = if element == Element::Body {
            triangles.all()
        } else {
            one.map_or(0..0, |one| triangles.of(one))
        };
        (triangles, indices)
    }
}

fn pack_faces<V: Pod>(
    gpu: &Gpu,
    prepared: &Prepared,
    layout: Layout,
    widen: impl Fn(FaceVertex, [f32; 2]) -> V,
) -> Triangles {
    let mut packer = Packer::new(gpu);
    for (index, face) in prepared.mesh.faces.iter().enumerate() {
        let FaceMesh { positions, normals, triangles, .. } = &**face;
        let places = layout.placed.then(|| Places::of(face));
        let label =
            prepared.cap_colours.get(index).map_or(index as u32, |&colour| u32::from_le_bytes(colour));
        let vertex = |v: usize, first: usize, corner: i16| {
            let Vec3 { x, y, z } = normals.get(v).copied().unwrap_or_default() * 32767.0;
            let more = match (&places, &prepared.field) {
                (Some(places), _) => places.beside(v, first).as_vec2().into(),
                (None, Some(field)) => {
                    field.value(index, v).map_or([0.0; 2], |value| [value.clamp(-1e18, 1e18), 1.0])
                }
                (None, None) => [0.0; 2],
            };
            let position = (positions[v] - prepared.origin).as_vec3().into();
            let normal = [x as i16, y as i16, z as i16, corner * i16::MAX];
            widen(FaceVertex { position, normal, face: label }, more)
        };
        if layout.loose || places.as_ref().is_some_and(Places::has_seam) {
            for triangle in triangles {
                let corner = |k: usize| vertex(triangle[k] as usize, triangle[0] as usize, k as i16 - 1);
                packer.add(3, corner, &[[0, 1, 2]]);
            }
        } else {
            packer.add(positions.len(), |v| vertex(v, v, 0), triangles);
        }
        packer.end_element();
    }
    packer.finish()
}

fn pack_edges<V: Pod>(gpu: &Gpu, prepared: &Prepared, widen: impl Fn(EdgeVertex, u32) -> V) -> Triangles {
    let mut packer = Packer::new(gpu);
    for (index, edge) in (0..).zip(&prepared.mesh.edges) {
        for pair in edge.points.windows(2).filter(|_| !edge.seam) {
            let DVec3 { x, y, z } = ((pair[1] - pair[0]).normalize_or_zero() * 127.0).round();
            let ends = [pair[0], pair[1]].map(|point| (point - prepared.origin).as_vec3().into());
            let side = if edge.wire { 127 } else { 64 };
            let vertex = |v: usize| EdgeVertex {
                position: ends[v / 2],
                along: [x as i8, y as i8, z as i8, [side, -side][v % 2]],
            };
            packer.add(4, |v| widen(vertex(v), index), &[[0, 1, 2], [2, 1, 3]]);
        }
        packer.end_element();
    }
    packer.finish()
}

impl Triangles {
    /// The indices of every element.
    pub(crate) fn all(&self) -> Range<usize> {
        0..self.ends.last().copied().unwrap_or(0)
    }

    /// The indices of one element; none if there is no such element.
    pub(crate) fn of(&self, element: usize) -> Range<usize> {
        let Some(&end) = self.ends.get(element) else { return 0..0 };
        element.checked_sub(1).map_or(0, |before| self.ends[before])..end
    }
}

/// A buffer of so many bytes, to be written through the queue.
pub(crate) fn empty_buffer(gpu: &Gpu, usage: wgpu::BufferUsages, size: u64) -> wgpu::Buffer {
    let usage = usage | wgpu::BufferUsages::COPY_DST;
    gpu.device.create_buffer(&wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation: false })
}

/// A buffer that holds these values.
pub(crate) fn filled_buffer<T: Pod>(gpu: &Gpu, usage: wgpu::BufferUsages, values: &[T]) -> wgpu::Buffer {
    let buffer = empty_buffer(gpu, usage, size_of_val(values) as u64);
    gpu.queue.write_buffer(&buffer, 0, bytemuck::cast_slice(values));
    buffer
}

/// The most bytes to put in one buffer. Staying well below the limit keeps the copies on the way small.
pub(crate) fn chunk_bytes(gpu: &Gpu) -> usize {
    gpu.device.limits().max_buffer_size.min(64 << 20) as usize
}

struct Packer<'a, V> {
    gpu: &'a Gpu,
    limit_bytes: usize,
    vertices: Vec<V>,
    indices: Vec<u32>,
    count: usize,
    packed: Triangles,
}

impl<'a, V: Pod> Packer<'a, V> {
    fn new(gpu: &'a Gpu) -> Self {
        let (vertices, indices) = (Vec::new(), Vec::new());
        Self { gpu, limit_bytes: chunk_bytes(gpu), vertices, indices, count: 0, packed: Triangles::default() }
    }

    fn fits(&self, vertices: usize, indices: usize) -> bool {
        (vertices * size_of::<V>()).max(indices * size_of::<u32>()) <= self.limit_bytes
    }

    fn add(&mut self, vertices: usize, vertex: impl Fn(usize) -> V, triangles: &[[u32; 3]]) {
        if self.fits(vertices, 3 * triangles.len()) {
            self.append((0..vertices).map(vertex), triangles.as_flattened());
        } else {
            // A face too large for any buffer gives up sharing its vertices.
            for triangle in triangles {
                self.append(triangle.iter().map(|&v| vertex(v as usize)), &[0, 1, 2]);
            }
        }
    }

    fn append(&mut self, vertices: impl ExactSizeIterator<Item = V>, indices: &[u32]) {
        if !self.fits(self.vertices.len() + vertices.len(), self.indices.len() + indices.len()) {
            self.flush();
        }
        let base = self.vertices.len() as u32;
        self.vertices.extend(vertices);
        self.indices.extend(indices.iter().map(|index| base + index));
        self.count += indices.len();
    }

    fn end_element(&mut self) {
        self.packed.ends.push(self.count);
    }

    fn flush(&mut self) {
        if !self.indices.is_empty() {
            self.packed.chunks.push(Chunk {
                vertices: filled_buffer(self.gpu, wgpu::BufferUsages::VERTEX, &self.vertices),
                indices: filled_buffer(self.gpu, wgpu::BufferUsages::INDEX, &self.indices),
                range: self.count - self.indices.len()..self.count,
            });
        }
        self.vertices.clear();
        self.indices.clear();
    }

    fn finish(mut self) -> Triangles {
        self.flush();
        self.packed
    }
}
