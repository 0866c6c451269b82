//! Choosing faces, and meshing them for flattening: apart from their body, and finer in angle than a view needs.

use std::sync::Arc;

use glam::DAffine3;
use planish_kernel::search::{greatest, rounded_down};
use planish_kernel::{Bounds, Surface};
use planish_model::{Brep, FaceMesh, Model, Problem, Progress, Shape, ShapeMesh, Shell, ShellKind, SourceId};
use planish_tessellate::{Options, tessellate_shape};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Error, FaceRef};

/// The most triangles for one body.
const MAX_TRIANGLES: usize = 4_000_000;
/// The most for a few faces that may be stretched as one piece. The solver takes about 2.5 kB for each.
const MAX_STRETCHED_TRIANGLES: usize = 1_200_000;
/// So many faces are few. A body of more is laid flat in many pieces.
const FEW_FACES: usize = 24;
/// The most for all bodies together, with every copy counted. Each takes about 300 bytes until it is flat.
const MAX_PLACED_TRIANGLES: usize = 10_000_000;

/// The chosen faces of one body, meshed together: where two share an edge they share its points bit for bit.
#[derive(Clone, Debug)]
pub(crate) struct MeshedBody {
    /// From the coordinates of the meshes and surfaces to the model's. It may scale or mirror.
    pub(crate) placement: DAffine3,
    /// The faces, in the order of the body.
    pub(crate) faces: Vec<MeshedFace>,
    /// The chosen faces alone, in the same order, with only their edges; none for a body of triangles.
    pub(crate) brep: Option<Arc<Brep>>,
    /// The mesh of `brep`, with the polylines of its edges.
    pub(crate) mesh: Arc<ShapeMesh>,
    /// The faces that are missing or only approximate.
    pub(crate) problems: Vec<Problem>,
}

impl MeshedBody {
    pub(crate) fn surface(&self, face: u32) -> Option<&Surface> {
        self.faces[face as usize].surface.as_deref()
    }
}

/// A face and its triangles, in its body's coordinates.
#[derive(Clone, Debug)]
pub(crate) struct MeshedFace {
    /// Which face it is.
    pub(crate) at: FaceRef,
    /// Its `#id`.
    pub(crate) id: SourceId,
    /// The surface to which the mesh's parameters refer; none for triangles with no surface behind them.
    pub(crate) surface: Option<Arc<Surface>>,
    /// The triangles.
    pub(crate) mesh: Arc<FaceMesh>,
}

/// The faces with these `#id`s, each in the first place where its body stands; with no ids, every placed face.
pub fn choose_faces(model: &Model, ids: &[u64]) -> Result<Vec<FaceRef>, Error> {
    let (mut wanted, mut chosen): (FxHashSet<u64>, _) = (ids.iter().copied().collect(), Vec::new());
    for (body, placed) in model.placed_bodies().iter().enumerate() {
        let shape = &placed.body.shape;
        let is_chosen =
            |&face: &usize| ids.is_empty() || shape.face_id(face).get().is_some_and(|id| wanted.remove(&id));
        chosen.extend((0..shape.face_count()).filter(is_chosen).map(|face| FaceRef { body, face }));
    }
    match ids.iter().find(|id| wanted.contains(id)) {
        Some(&id) => Err(Error::NoSuchFace(SourceId(id))),
        None if chosen.is_empty() => Err(Error::NoFaces),
        None => Ok(chosen),
    }
}

/// About 1/4000 of the size of the largest body's chosen faces, rounded down to 1, 2 or 5 times a power of ten.
pub fn default_tolerance_mm(model: &Model, faces: &[FaceRef]) -> f64 {
    rounded_down(largest_size(model, faces) / 4000.0).unwrap_or(0.01)
}

/// The greatest diagonal of any one body's chosen faces, roughly.
pub(crate) fn largest_size(model: &Model, faces: &[FaceRef]) -> f64 {
    let (placed, mut boxes) = (model.placed_bodies(), FxHashMap::<usize, Bounds>::default());
    let mut known = FxHashMap::default();
    for at in faces {
        let Some(placed) = placed.get(at.body) else { continue };
        let measure = || match &*placed.body.shape {
            Shape::Brep(brep) if at.face < brep.faces.len() => rough_bounds(brep, at.face),
            Shape::Faceted(faceted) if at.face < faceted.mesh.faces.len() => {
                Bounds::of(faceted.mesh.faces[at.face].positions.iter().copied())
            }
            _ => Bounds::EMPTY,
        };
        let bounds = known.entry((Arc::as_ptr(&placed.body.shape), at.face)).or_insert_with(measure);
        let all = boxes.entry(at.body).or_insert(Bounds::EMPTY);
        *all = all.union(bounds.transformed(&placed.placement));
    }
    boxes.values().map(Bounds::diagonal).fold(0.0, f64::max)
}

fn rough_bounds(brep: &Brep, face: usize) -> Bounds {
    let mut points = Vec::new();
    for edge in brep.edges_of(face).map(|edge| &brep.edges[edge]) {
        let span = brep.edge_span(edge);
        points.extend((0..=4).map(|i| edge.curve.point(span.at(f64::from(i) / 4.0))));
    }
    let surface = &brep.faces[face].surface;
    if let ([u, v], true) = (surface.ranges(), points.is_empty()) {
        let at =
            |range: planish_kernel::Range, i: u32| range.min + (range.max - range.min) * f64::from(i) / 4.0;
        points.extend((0..25).map(|k| surface.point(glam::dvec2(at(u, k / 5), at(v, k % 5)))));
    }
    Bounds::of(points.into_iter().filter(|point| point.is_finite()))
}

/// Meshes faces within `tolerance_mm` of their surfaces, in the model's millimetres, body by body.
pub(crate) fn mesh_faces(
    model: &Model,
    faces: &[FaceRef],
    tolerance_mm: f64,
    progress: &Progress,
) -> Result<Vec<MeshedBody>, Error> {
    let (placed, mut faces) = (model.placed_bodies(), faces.to_vec());
    faces.sort_unstable();
    faces.dedup();
    let exists =
        |at: &FaceRef| placed.get(at.body).is_some_and(|placed| at.face < placed.body.shape.face_count());
    if faces.is_empty() || !faces.iter().all(exists) {
        return Err(Error::NoFaces);
    }
    let bodies = Vec::from_iter(faces.chunk_by(|a, b| a.body == b.body));

    // Copies of a part are meshed once, and counted before anything is made for each.
    let scale_of = |chosen: &[FaceRef]| {
        greatest((0..3).map(|k| placed[chosen[0].body].placement.matrix3.col(k).length()))
    };
    let (mut numbers, mut originals) = (FxHashMap::default(), Vec::<(&[FaceRef], usize)>::new());
    let mut original_of = Vec::with_capacity(bodies.len());
    for &chosen in &bodies {
        let shape = Arc::as_ptr(&placed[chosen[0].body].body.shape);
        let key =
            (shape, (scale_of(chosen) as f32).to_bits(), Vec::from_iter(chosen.iter().map(|at| at.face)));
        let number = *numbers.entry(key).or_insert(originals.len());
        originals.extend((number == originals.len()).then_some((chosen, 0)));
        originals[number].1 += 1;
        original_of.push(number);
    }
    progress.begin("Meshing", originals.iter().map(|(chosen, _)| chosen.len()).sum());
    let (mut meshes, mut triangles) = (Vec::new(), 0usize);
    for (chosen, copies) in originals {
        let (brep, mesh, count) = match &*placed[chosen[0].body].body.shape {
            Shape::Faceted(faceted) => {
                let count = chosen.iter().map(|at| faceted.mesh.faces[at.face].triangles.len()).sum();
                (None, faceted.mesh.clone(), count)
            }
            Shape::Brep(brep) => {
                let mut options = Options::new(tolerance_mm / scale_of(chosen), angle_for(chosen.len()));
                let part = part_of(brep, chosen);
                let may_stretch = part.faces.len() <= FEW_FACES
                    && !part.faces.iter().all(|face| face.surface.always_unrolls());
                options.max_triangles = if may_stretch { MAX_STRETCHED_TRIANGLES } else { MAX_TRIANGLES };
                let mesh = tessellate_shape(&Shape::Brep(part.clone()), &options, progress)?;
                (Some(Arc::new(part)), mesh.clone(), mesh.triangle_count())
            }
        };
        triangles = triangles.saturating_add(copies.saturating_mul(count));
        if triangles > MAX_PLACED_TRIANGLES {
            return Err(Error::OverLimit(format!(
                "with every copy, the pattern would have at least {} million triangles, and the limit is {} million; \
                 choose fewer faces (--faces) or a larger tolerance (--tolerance)",
                (triangles / 100_000) as f64 / 10.0,
                MAX_PLACED_TRIANGLES / 1_000_000
            )));
        }
        meshes.push((brep, mesh));
    }

    let place = |(chosen, original): (&[FaceRef], usize)| {
        let (placed, (brep, mesh)) = (&placed[chosen[0].body], meshes[original].clone());
        let face = |(index, &at): (usize, &FaceRef)| {
            let mesh = mesh.faces[if brep.is_some() { index } else { at.face }].clone();
            let surface = brep.as_ref().filter(|_| mesh.parameters.len() == mesh.positions.len());
            let surface = surface.map(|brep| brep.faces[index].surface.clone());
            MeshedFace { at, id: placed.body.shape.face_id(at.face), surface, mesh }
        };
        let faces = chosen.iter().enumerate().map(face).collect();
        MeshedBody { placement: placed.placement, faces, problems: mesh.problems.clone(), brep, mesh }
    };
    Ok(bodies.into_iter().zip(original_of).map(place).collect())
}

/// At 4° a chord is within 0.02% of its arc. A body of many faces cannot afford that on every fillet.
fn angle_for(faces: usize) -> f64 {
    match faces {
        0..=FEW_FACES => 4f64,
        _ if faces <= 400 => 8.0,
        _ => 15.0,
    }
    .to_radians()
}

/// The chosen faces as a body of their own.
fn part_of(brep: &Brep, chosen: &[FaceRef]) -> Brep {
    if chosen.len() == brep.faces.len() {
        return brep.clone();
    }
    let mut part = Brep { vertices: brep.vertices.clone(), ..Brep::default() };
    let mut numbers = FxHashMap::default();
    for at in chosen {
        let mut face = brep.faces[at.face].clone();
        if brep.shells.iter().any(|shell| shell.reversed && shell.faces.contains(&at.face)) {
            face.flip();
        }
        for coedge in face.loops.iter_mut().flat_map(|bound| &mut bound.coedges) {
            coedge.edge = *numbers.entry(coedge.edge).or_insert_with(|| {
                part.edges.push(brep.edges[coedge.edge as usize].clone());
                part.edges.len() as u32 - 1
            });
        }
        part.faces.push(face);
    }
    let faces = 0..part.faces.len();
    part.shells.push(Shell { id: SourceId::default(), kind: ShellKind::Sheet, faces, reversed: false });
    part
}
