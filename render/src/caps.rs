//! The flat faces that close solids where sections cut them.
//!
//! They are made when first drawn or picked, each instance's being kept until it or a section changes, and
//! gathered into one mesh, so that their draw calls do not grow with the number of copies.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use glam::{DAffine3, DVec2, DVec3, dvec2};
use planish_mesh::{Filling, Outline, Region, clip};
use planish_model::{EdgeMesh, FaceMesh, ShapeMesh};

use crate::palette::Paint;
use crate::prepared::Prepared;
use crate::scene::Entry;
use crate::section::Left;
use crate::{Element, Hit, Item, Ray, Scene, Section, Visibility};

/// Of a body's size: a narrower gap in its outline is rounding, or the tolerance of its file.
const GAP_SHARE: f64 = 1e-3;

/// A cut solid whose cap is not what its triangles alone give.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum CapFault {
    /// There is no cap, for this reason, so the solid looks hollow.
    Missing(&'static str),
    /// The outline has gaps, of up to so many millimetres, which were closed by straight lines.
    Bridged(f64),
}

impl fmt::Display for CapFault {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Missing(cause) => write!(out, "the cut has no cap and looks hollow: {cause}"),
            Self::Bridged(gap_mm) => write!(
                out,
                "the cut's outline is open, and its cap was closed across gaps of up to {gap_mm:.3} mm"
            ),
        }
    }
}

/// One colour of one instance in one section, in the model's coordinates.
#[derive(Debug, Default)]
pub(crate) struct Slice {
    /// Its triangles share no vertices. The first parameter runs across the hatching, in millimetres.
    cap: Arc<FaceMesh>,
    /// Only the first slice of an instance in a section has it.
    outline: Vec<EdgeMesh>,
    /// Likewise.
    fault: Option<CapFault>,
    colour: [u8; 4],
    area: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Caps {
    /// Its faces are the caps, the largest first, so that a small part shows where two parts overlap.
    pub(crate) entry: Entry,
    /// The instance of each face.
    owners: Vec<usize>,
    faults: Vec<(usize, CapFault)>,
}

impl Scene {
    /// The instances whose caps are missing or guessed, in order; one may come once for each section.
    pub fn cap_faults(&self) -> &[(usize, CapFault)] {
        self.caps().map_or(&[], |caps| &caps.faults)
    }

    pub(crate) fn caps(&self) -> Option<&Caps> {
        (!self.sections.is_empty()).then(|| self.caps.get_or_init(|| Caps::new(self)))
    }

    /// The cap that a ray meets where it enters what the sections leave. It stands for its whole body.
    pub(crate) fn pick_cap(&self, ray: &Ray, least_depth: f64) -> Option<Hit> {
        let (caps, [depth, last]) = (self.caps()?, self.kept_depths(ray));
        if !depth.is_finite() || depth < least_depth || depth > last {
            return None;
        }
        let point = ray.at(depth);
        let distance = |section: &Section| section.distance(point).abs();
        let entered = self.sections.iter().min_by(|a, b| distance(a).total_cmp(&distance(b)))?;
        let covers = |corners: &[DVec3]| {
            let turns = [0, 1, 2]
                .map(|k| (corners[k] - point).cross(corners[(k + 1) % 3] - point).dot(entered.normal));
            turns.iter().all(|&turn| turn >= 0.0) && turns.iter().any(|&turn| turn > 0.0)
        };
        let face = caps.entry.prepared.mesh.faces.iter().rposition(|cap| {
            cap.normals.first() == Some(&entered.normal.as_vec3()) && cap.positions.chunks(3).any(covers)
        })?;
        let item = Item { instance: caps.owners[face], element: Element::Body };
        Some(Hit { item, point, depth, triangle: None })
    }
}

impl Caps {
    fn new(scene: &Scene) -> Self {
        let mut slices: Vec<(usize, &Slice)> = Vec::new();
        for (instance, entry) in scene.entries.iter().enumerate() {
            if entry.visibility == Visibility::Shown && scene.left_of(&entry.bounds) == Left::Some {
                let cuts = |&k: &usize| scene.sections[k].leaves(&entry.bounds) == Left::Some;
                let slice = |k: usize| Slice::all(entry, instance, scene, k);
                let make = || (0..scene.sections.len()).filter(cuts).flat_map(slice).collect();
                slices.extend(entry.slices.get_or_init(make).iter().map(|slice| (instance, slice)));
            }
        }
        let faults = slices.iter().filter_map(|(instance, slice)| Some((*instance, slice.fault?))).collect();
        slices.sort_by(|a, b| b.1.area.total_cmp(&a.1.area));
        let mesh = ShapeMesh {
            faces: slices.iter().map(|(_, slice)| slice.cap.clone()).collect(),
            edges: slices.iter().flat_map(|(_, slice)| &slice.outline).cloned().collect(),
            problems: Vec::new(),
        };
        let colours: Vec<[u8; 4]> = slices.iter().map(|(_, slice)| slice.colour).collect();
        let paint = Paint { has_clear: colours.iter().any(|colour| colour[3] < 255), ..Paint::BLANK };
        let entry = Entry::new(Arc::new(Prepared::of_caps(mesh, colours)), DAffine3::IDENTITY, paint);
        Self { entry, owners: slices.iter().map(|(instance, _)| *instance).collect(), faults }
    }
}

impl Slice {
    fn all(entry: &Entry, instance: usize, scene: &Scene, cutting: usize) -> Vec<Self> {
        let Scene { palette, sections, .. } = scene;
        let Section { point, normal } = sections[cutting];
        let Prepared { mesh, bounds, face_bounds, .. } = &*entry.prepared;
        let faces = mesh.faces.iter().zip(face_bounds);
        let faces = faces.map(|(face, bounds)| (&face.positions[..], &face.triangles[..], bounds));
        let outline = Outline::new(faces, bounds, &entry.placement, point, normal);
        let trimmed = |places: &[DVec2]| {
            let points = places.iter().map(|&place| outline.point(place)).collect();
            let others = sections.iter().enumerate().filter(|(k, _)| *k != cutting);
            others.fold(points, |points: Vec<DVec3>, (_, other)| clip(&points, |point| other.distance(point)))
        };
        let lines =
            outline.segments.iter().map(|ends| EdgeMesh { points: trimmed(ends), ..EdgeMesh::default() });
        let filling =
            outline.fill(|face| entry.solid && !entry.sheets.iter().any(|sheet| sheet.contains(&face)));
        let fault = match &filling {
            Err(cause) => Some(CapFault::Missing(cause)),
            Ok(Filling { widest_gap_mm, .. }) => (*widest_gap_mm > GAP_SHARE * entry.bounds.diagonal())
                .then_some(CapFault::Bridged(*widest_gap_mm)),
        };
        let mut slices =
            vec![Self { outline: lines.collect(), fault, colour: entry.paint.colour, ..Self::default() }];

        // Neighbours in the tree are mostly neighbours in space, and are hatched across each other.
        let across = dvec2(1.0, if instance.is_multiple_of(2) { 1.0 } else { -1.0 }).normalize();
        for region in filling.unwrap_or_default().regions {
            let colour = main_colour(&region, &outline, |face| palette.colour(&entry.paint, face))
                .unwrap_or(entry.paint.colour);
            let index = slices.iter().position(|slice| slice.colour == colour).unwrap_or_else(|| {
                slices.push(Self { colour, ..Self::default() });
                slices.len() - 1
            });
            let Self { cap, area, .. } = &mut slices[index];
            let cap = Arc::make_mut(cap);
            for polygon in region.triangles.iter().map(|triangle| trimmed(triangle)) {
                for corners in (2..polygon.len()).map(|k| [polygon[0], polygon[k - 1], polygon[k]]) {
                    *area += (corners[1] - corners[0]).cross(corners[2] - corners[0]).length() / 2.0;
                    cap.triangles.push([0, 1, 2].map(|corner| cap.positions.len() as u32 + corner));
                    cap.positions.extend(corners);
                    cap.normals.extend([normal.as_vec3(); 3]);
                    cap.parameters
                        .extend(corners.map(|corner| dvec2(outline.place(corner).dot(across), 0.0)));
                }
            }
        }
        slices
    }
}

/// The colour of the greatest length of a region's border.
fn main_colour(region: &Region, outline: &Outline, colour_of: impl Fn(usize) -> [u8; 4]) -> Option<[u8; 4]> {
    let mut lengths: BTreeMap<[u8; 4], f64> = BTreeMap::new();
    for &segment in &region.border {
        let [from, to] = outline.segments[segment];
        *lengths.entry(colour_of(outline.faces[segment])).or_default() += from.distance(to);
    }
    lengths.into_iter().max_by(|a, b| a.1.total_cmp(&b.1)).map(|(colour, _)| colour)
}
