//! The CPU's work for one picture: culling, and gathering copies of a mesh into one draw.
//!
//! Each instance's matrix is taken to view space in `f64` and only then narrowed, so what is near the
//! eye is precise however far it is from the model's origin.

use std::ops::Range;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use glam::{DAffine3, DVec2};
use planish_model::{Bounds, Colour};
use rustc_hash::FxHashMap;

use crate::palette::NO_PALETTE;
use crate::prepared::Prepared;
use crate::scene::Entry;
use crate::{Camera, Element, Item, Scene, View, Visibility};

/// Edges fade in as a body's diagonal grows through these sizes; on a smaller body they would be a blot.
const EDGE_FADE_PX: [f64; 2] = [6.0, 60.0];
/// The opacity of a ghost's faces and edges.
const GHOST: [f32; 2] = [0.09, 0.16];

/// How strongly a highlight tints a body, which also has its edges marked, and a face, which has not.
const SELECTED_TINT: [f32; 2] = [0.5, 0.75];
const HOVERED_TINT: [f32; 2] = [0.08, 0.45];

/// `Instance` in `common.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(crate) struct InstanceRecord {
    rows: [[f32; 4]; 3],
    palette: u32,
    colour: [u8; 4],
    opacity: [f32; 2],
}

/// Some records that draw the same element of the same mesh.
pub(crate) struct Batch<'a> {
    pub(crate) prepared: &'a Arc<Prepared>,
    pub(crate) element: Element,
    pub(crate) records: Range<usize>,
}

/// All that one picture draws.
#[derive(Default)]
pub(crate) struct Batches<'a> {
    pub(crate) records: Vec<InstanceRecord>,
    pub(crate) opaque: Vec<Batch<'a>>,
    /// The farthest first, and so within each batch.
    pub(crate) clear: Vec<Batch<'a>>,
    pub(crate) edges: Vec<Batch<'a>>,
    pub(crate) selected: Vec<Batch<'a>>,
    pub(crate) hovered: Vec<Batch<'a>>,
    /// The depths of the near and far planes.
    pub(crate) depths: [f64; 2],
    pub(crate) instances: usize,
    pub(crate) triangles: usize,
}

/// An instance that is at least partly in the picture.
struct Seen<'a> {
    entry: &'a Entry,
    element: Element,
    depth: f32,
    record: InstanceRecord,
}

struct Frustum<'a> {
    camera: &'a Camera,
    view_from_model: DAffine3,
    half_size_px: DVec2,
}

impl Frustum<'_> {
    /// The nearest and farthest depths of a box in view space, unless it is out of the picture.
    #[inline]
    fn depths(&self, bounds: &Bounds) -> Option<[f64; 2]> {
        let (near, far) = (-bounds.max.z, -bounds.min.z);
        let half = self.half_size_px * self.camera.pixel_size_mm(far);
        let inside = bounds.min.x <= half.x
            && bounds.max.x >= -half.x
            && bounds.min.y <= half.y
            && bounds.max.y >= -half.y;
        (inside && far >= self.camera.least_depth()).then_some([near, far])
    }

    #[inline]
    fn see<'a>(&self, entry: &'a Entry) -> Option<(Seen<'a>, [f64; 2])> {
        if entry.visibility == Visibility::Hidden {
            return None;
        }
        let to_view = self.view_from_model * entry.placement;
        let bounds = entry.prepared.bounds.transformed(&to_view);
        let depths = self.depths(&bounds)?;
        let size_px = bounds.diagonal() / self.camera.pixel_size_mm(depths[0]);
        let edges =
            ((size_px - EDGE_FADE_PX[0]) / (EDGE_FADE_PX[1] - EDGE_FADE_PX[0])).clamp(0.0, 1.0) as f32;
        let opacity =
            if entry.visibility == Visibility::Ghost { [GHOST[0], GHOST[1] * edges] } else { [1.0, edges] };

        let (m, origin) = (to_view.matrix3, to_view.transform_point3(entry.prepared.origin));
        let rows = [
            [m.x_axis.x as f32, m.y_axis.x as f32, m.z_axis.x as f32, origin.x as f32],
            [m.x_axis.y as f32, m.y_axis.y as f32, m.z_axis.y as f32, origin.y as f32],
            [m.x_axis.z as f32, m.y_axis.z as f32, m.z_axis.z as f32, origin.z as f32],
        ];
        let record = InstanceRecord { rows, palette: entry.paint.start, colour: entry.paint.colour, opacity };
        Some((Seen { entry, element: Element::Body, depth: -origin.z as f32, record }, depths))
    }
}

impl<'a> Batches<'a> {
    pub(crate) fn new(scene: &'a Scene, view: &View) -> Self {
        let camera = &view.camera;
        // The margin keeps the ribbon of an edge that lies just outside.
        let half_size_px = camera.size() / 2.0 + f64::from(view.look.line_width_px);
        let frustum = Frustum { camera, view_from_model: camera.view_from_model(), half_size_px };
        let mut batches = Self::default();

        let (mut near, mut far) = (f64::INFINITY, f64::NEG_INFINITY);
        let mut seen = Vec::with_capacity(scene.len());
        for (instance, depths) in scene.entries.iter().filter_map(|entry| frustum.see(entry)) {
            (near, far) = (near.min(depths[0]), far.max(depths[1]));
            batches.triangles += instance.entry.prepared.triangles;
            seen.push(instance);
        }
        batches.instances = seen.len();
        if seen.is_empty() {
            (near, far) = (1.0, 2.0);
        }
        // Room for the lift of edges, and for a flat model seen square on.
        let room = 0.01 * (far - near) + 50.0 * camera.pixel_size_mm(far);
        batches.depths = [(near - room).max(camera.least_depth()), far + room];

        let ghost = |seen: &Seen<'_>| seen.entry.visibility == Visibility::Ghost;
        batches.opaque =
            batches.gather(&seen, |seen| (seen.entry.paint.has_opaque && !ghost(seen)).then_some(0.0));
        batches.edges = batches.gather(&seen, |seen| {
            (seen.entry.prepared.has_wires || (view.look.edges && seen.record.opacity[1] > 0.0))
                .then_some(0.0)
        });
        batches.clear =
            batches.gather(&seen, |seen| (seen.entry.paint.has_clear || ghost(seen)).then_some(-seen.depth));
        let records = &batches.records;
        batches.clear.sort_by(|a, b| {
            records[a.records.start].rows[2][3].total_cmp(&records[b.records.start].rows[2][3])
        });

        batches.selected =
            batches.highlight(scene, &frustum, &view.selected, view.look.selected, SELECTED_TINT);
        batches.hovered = batches.highlight(scene, &frustum, &view.hovered, view.look.hovered, HOVERED_TINT);
        batches
    }

    fn highlight(
        &mut self,
        scene: &'a Scene,
        frustum: &Frustum<'_>,
        items: &[Item],
        colour: Colour,
        [body_tint, face_tint]: [f32; 2],
    ) -> Vec<Batch<'a>> {
        let seen: Vec<Seen<'a>> = items
            .iter()
            .filter_map(|item| {
                let (seen, _) = frustum.see(scene.entries.get(item.instance)?)?;
                let tint = if item.element == Element::Body { body_tint } else { face_tint };
                let record = InstanceRecord {
                    palette: NO_PALETTE,
                    colour: colour.to_bytes(),
                    opacity: [tint, 1.0],
                    ..seen.record
                };
                Some(Seen { element: item.element, record, ..seen })
            })
            .collect();
        self.gather(&seen, |_| Some(0.0))
    }

    /// Batches the instances to which `rank` gives a rank, the lowest first within each batch.
    fn gather(&mut self, seen: &[Seen<'a>], rank: impl Fn(&Seen<'a>) -> Option<f32>) -> Vec<Batch<'a>> {
        let mut groups: Vec<Vec<(f32, &Seen<'a>)>> = Vec::new();
        let mut group_of = FxHashMap::default();
        for seen in seen {
            if let Some(rank) = rank(seen) {
                let group = *group_of.entry((seen.entry.prepared.id, seen.element)).or_insert(groups.len());
                if group == groups.len() {
                    groups.push(Vec::new());
                }
                groups[group].push((rank, seen));
            }
        }
        let batch = |mut group: Vec<(f32, &Seen<'a>)>| {
            group.sort_by(|a, b| a.0.total_cmp(&b.0));
            let (start, first) = (self.records.len(), group[0].1);
            self.records.extend(group.iter().map(|(_, seen)| seen.record));
            Batch {
                prepared: &first.entry.prepared,
                element: first.element,
                records: start..self.records.len(),
            }
        };
        groups.into_iter().map(batch).collect()
    }
}
