//! The CPU's work for one picture: gathering the copies of a mesh that are in sight into one draw.

use std::ops::Range;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use planish_model::Colour;
use rustc_hash::FxHashMap;

use crate::buffers::Layout;
use crate::frustum::{Frustum, Placed};
use crate::palette::{NO_PALETTE, Paint};
use crate::pipelines::Coat;
use crate::prepared::Prepared;
use crate::scene::Entry;
use crate::section::Left;
use crate::{Element, Item, Scene, Shading, View, Visibility};

/// Edges fade in as a body's diagonal grows through these sizes; on a smaller body they would be a blot.
const EDGE_FADE_PX: [f32; 2] = [6.0, 60.0];
/// The opacity of a ghost's faces and edges.
const GHOST: [f32; 2] = [0.09, 0.16];

/// How strongly a highlight tints a body, which also has its edges marked, and a face, which has not.
const SELECTED_TINT: [f32; 2] = [0.5, 0.75];
const HOVERED_TINT: [f32; 2] = [0.08, 0.45];
/// The same on a map, whose colours must stay true to its legend.
const MAP_TINTS: [[f32; 2]; 2] = [[0.0, 0.4], [0.0, 0.15]];

/// `Instance` in `common.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(crate) struct InstanceRecord {
    rows: [[f32; 4]; 3],
    palette: u32,
    colour: [u8; 4],
    opacity: [f32; 2],
}

/// What instances must have in common, beside their mesh, to be drawn together.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Dress {
    pub(crate) element: Element,
    pub(crate) layout: Layout,
    pub(crate) coat: Coat,
    /// An index into the palette's finishes.
    pub(crate) finish: Option<u32>,
    pub(crate) cut: bool,
}

/// Some records that draw the same element of the same mesh in the same way.
pub(crate) struct Batch<'a> {
    pub(crate) prepared: &'a Arc<Prepared>,
    pub(crate) dress: Dress,
    pub(crate) records: Range<usize>,
}

/// All that one picture draws.
#[derive(Default)]
pub(crate) struct Batches<'a> {
    /// Each record once, though faces and edges may both draw it.
    pub(crate) stock: Vec<InstanceRecord>,
    /// The records of all batches, one batch after another, as indices into the stock.
    pub(crate) records: Vec<u32>,
    pub(crate) opaque: Vec<Batch<'a>>,
    pub(crate) caps: Vec<Batch<'a>>,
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
    prepared: &'a Arc<Prepared>,
    paint: &'a Paint,
    ghost: bool,
    dress: Dress,
    /// Where the colours of its wires start in the palette.
    wires: u32,
    record: InstanceRecord,
}

/// Records on their way into batches, in the order in which each batch first got one.
#[derive(Default)]
struct Groups<'a> {
    groups: Vec<(&'a Arc<Prepared>, Dress, Vec<u32>)>,
    places: FxHashMap<(u64, Dress), usize>,
    /// The group last used for a few meshes, by their ids' lowest bits, which spares most of the hashing.
    recent: [usize; 16],
}

impl<'a> Groups<'a> {
    #[inline(always)]
    fn add(&mut self, prepared: &'a Arc<Prepared>, dress: Dress, record: u32) {
        match self.groups.get_mut(self.recent[Self::slot(prepared)]) {
            Some(run) if Arc::ptr_eq(run.0, prepared) && run.1 == dress => run.2.push(record),
            _ => self.look_up_and_add(prepared, dress, record),
        }
    }

    #[cold]
    fn look_up_and_add(&mut self, prepared: &'a Arc<Prepared>, dress: Dress, record: u32) {
        let place = *self.places.entry((prepared.id, dress)).or_insert(self.groups.len());
        if place == self.groups.len() {
            self.groups.push((prepared, dress, Vec::new()));
        }
        self.groups[place].2.push(record);
        self.recent[Self::slot(prepared)] = place;
    }

    fn slot(prepared: &Prepared) -> usize {
        (prepared.id % 16) as usize
    }

    fn farthest_first(mut self, stock: &[InstanceRecord]) -> Self {
        let height = |record: &u32| stock[*record as usize].rows[2][3];
        let order = |a: &u32, b: &u32| height(a).total_cmp(&height(b));
        self.groups.iter_mut().for_each(|group| group.2.sort_by(order));
        self.groups.sort_by(|a, b| order(&a.2[0], &b.2[0]));
        self
    }

    fn into_batches(self, all: &mut Vec<u32>) -> Vec<Batch<'a>> {
        all.reserve(self.groups.iter().map(|group| group.2.len()).sum());
        let batch = |(prepared, dress, records): (_, _, Vec<_>)| {
            all.extend_from_slice(&records);
            Batch { prepared, dress, records: all.len() - records.len()..all.len() }
        };
        self.groups.into_iter().map(batch).collect()
    }
}

/// A scene in a view.
struct Sight<'a, 'v> {
    scene: &'a Scene,
    view: &'v View,
    frustum: Frustum,
}

impl Sight<'_, '_> {
    #[inline(always)]
    fn see<'a>(&self, entry: &'a Entry) -> Option<(Seen<'a>, [f32; 2])> {
        if entry.visibility == Visibility::Hidden {
            return None;
        }
        let left = self.scene.left_of(&entry.bounds);
        if left == Left::Nothing {
            return None;
        }
        let ghost = entry.visibility == Visibility::Ghost;
        let (prepared, paint, coat) = self.coat(entry);
        let Placed { rows, depths, size_px } = self.frustum.place(prepared, &entry.placement)?;
        let edges =
            ((size_px - EDGE_FADE_PX[0]) * (EDGE_FADE_PX[1] - EDGE_FADE_PX[0]).recip()).clamp(0.0, 1.0);
        let opacity = if ghost { [GHOST[0], GHOST[1] * edges] } else { [1.0, edges] };
        let record = InstanceRecord { rows, palette: paint.start, colour: paint.colour, opacity };
        let layout = Layout { placed: coat == Coat::Texture, loose: self.view.look.triangles };
        let dress =
            Dress { element: Element::Body, layout, coat, finish: paint.finish, cut: left == Left::Some };
        let seen = Seen { prepared, paint, ghost, dress, wires: entry.paint.wires_start, record };
        Some((seen, depths))
    }

    /// The mesh that stands for an instance, and how its faces are coloured.
    #[inline]
    fn coat<'a>(&self, entry: &'a Entry) -> (&'a Arc<Prepared>, &'a Paint, Coat) {
        let coat = match (&self.view.shading, entry.paint.finish) {
            (Shading::Colours, None) => return (&entry.prepared, &entry.paint, Coat::Plain),
            (Shading::Colours, Some(finish)) => {
                let pictured = self.scene.palette.finishes[finish as usize].image.is_some();
                let coat = if pictured { Coat::Texture } else { Coat::Material };
                return (&entry.prepared, &entry.paint, coat);
            }
            (Shading::Field(_), _) if entry.field.is_none() => Coat::Plain,
            (Shading::Field(_), _) => Coat::Field,
            (Shading::Draft { .. }, _) => Coat::Draft,
            (Shading::Zebra { .. }, _) => Coat::Zebra,
        };
        (entry.field.as_ref().unwrap_or(&entry.prepared), &Paint::BLANK, coat)
    }

    /// The caps, which the sections have already trimmed, and which keep their parts' colours on a map.
    fn see_caps<'a>(&self, entry: &'a Entry) -> Option<Seen<'a>> {
        let (seen, _) = self.see(entry).filter(|_| !entry.bounds.is_empty())?;
        let layout = Layout { placed: true, loose: false };
        let dress = Dress { layout, coat: Coat::Cap, cut: false, ..seen.dress };
        Some(Seen { paint: &entry.paint, dress, ..seen })
    }
}

impl Seen<'_> {
    fn is_clear(&self) -> bool {
        self.paint.has_clear || self.ghost
    }

    /// For drawing edges or a highlight, which no finish changes.
    fn bare(&self) -> Dress {
        Dress { coat: Coat::Plain, finish: None, ..self.dress }
    }
}

impl<'a> Batches<'a> {
    pub(crate) fn new(scene: &'a Scene, view: &View) -> Self {
        let camera = &view.camera;
        let sight = Sight { scene, view, frustum: Frustum::new(camera, view.look.line_width_px) };
        let mut batches = Self { stock: Vec::with_capacity(scene.entries.len() + 2), ..Self::default() };

        let (mut near, mut far) = (f32::INFINITY, f32::NEG_INFINITY);
        let [mut opaque, mut clear, mut edges, mut caps, mut clear_caps] = <[Groups<'a>; 5]>::default();
        for entry in &scene.entries {
            let Some((seen, depths)) = sight.see(entry) else { continue };
            (near, far) = (near.min(depths[0]), far.max(depths[1]));
            (batches.instances, batches.triangles) =
                (batches.instances + 1, batches.triangles + seen.prepared.triangles);
            let record = batches.store(seen.record);
            if seen.paint.has_opaque && !seen.ghost {
                opaque.add(seen.prepared, seen.dress, record);
            }
            if seen.is_clear() {
                clear.add(seen.prepared, seen.dress, record);
            }
            batches.add_edges(&mut edges, view, &seen, record);
        }
        let [near, far] = if batches.instances == 0 { [1.0, 2.0] } else { [near, far].map(f64::from) };
        // Room for the lift of edges, and for a flat model seen square on.
        let room = 0.01 * (far - near) + 50.0 * camera.pixel_size_mm(far);
        batches.depths = [(near - room).max(camera.least_depth()), far + room];

        if let Some(seen) = scene.caps().and_then(|caps| sight.see_caps(&caps.entry)) {
            let record = batches.store(seen.record);
            caps.add(seen.prepared, seen.dress, record);
            if seen.is_clear() {
                clear_caps.add(seen.prepared, seen.dress, record);
            }
            batches.add_edges(&mut edges, view, &seen, record);
        }
        [batches.opaque, batches.caps, batches.edges, batches.clear] =
            [opaque, caps, edges, clear.farthest_first(&batches.stock)]
                .map(|gathered| gathered.into_batches(&mut batches.records));
        // A cap that faces the eye is in front of all that is left.
        batches.clear.extend(clear_caps.into_batches(&mut batches.records));

        let tints = if view.shading == Shading::Colours { [SELECTED_TINT, HOVERED_TINT] } else { MAP_TINTS };
        batches.selected = batches.highlight(&sight, &view.selected, view.look.selected, tints[0]);
        batches.hovered = batches.highlight(&sight, &view.hovered, view.look.hovered, tints[1]);
        batches
    }

    #[inline]
    fn store(&mut self, record: InstanceRecord) -> u32 {
        self.stock.push(record);
        self.stock.len() as u32 - 1
    }

    #[inline(always)]
    fn add_edges(&mut self, edges: &mut Groups<'a>, view: &View, seen: &Seen<'a>, record: u32) {
        if seen.prepared.has_wires {
            let record = self.store(InstanceRecord { palette: seen.wires, ..seen.record });
            edges.add(seen.prepared, seen.bare(), record);
        } else if view.look.edges && seen.record.opacity[1] > 0.0 {
            edges.add(seen.prepared, seen.bare(), record);
        }
    }

    fn highlight(
        &mut self,
        sight: &Sight<'a, '_>,
        items: &[Item],
        colour: Colour,
        [body_tint, face_tint]: [f32; 2],
    ) -> Vec<Batch<'a>> {
        let mut groups = Groups::default();
        for item in items {
            let Some(entry) = sight.scene.entries.get(item.instance) else { continue };
            let Some((seen, _)) = sight.see(entry) else { continue };
            let opacity = [if item.element == Element::Body { body_tint } else { face_tint }, 1.0];
            let record =
                InstanceRecord { palette: NO_PALETTE, colour: colour.to_bytes(), opacity, ..seen.record };
            groups.add(seen.prepared, Dress { element: item.element, ..seen.bare() }, self.store(record));
        }
        groups.into_batches(&mut self.records)
    }
}
