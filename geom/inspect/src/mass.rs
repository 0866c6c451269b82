//! Area, volume, centre and size of placed shapes.

use std::collections::HashMap;
use std::sync::Arc;

use glam::{DAffine3, DMat3, DVec3};
use planish_model::{
    Bounds, MeshingError, Model, Problem, ProblemKind, Progress, Shape, ShellKind, SourceId,
};
use planish_tessellate::{Integrals, integrate};
use rayon::prelude::*;

use crate::reach::reach;

/// A placement whose axes differ in length or squareness by more than this share distorts a shape.
const DISTORTION: f64 = 1e-5;
/// An open shell leaks if its flux misses that of a closed one by more than this share of area times size.
const LEAK: f64 = 1e-3;

/// What some placed shapes add up to.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Measures {
    /// The area of all faces.
    pub area_mm2: f64,
    /// The volume of the solids; sheets have none.
    pub volume_mm3: f64,
    /// The centre of mass of the solids, at one density; without solids, that of the faces.
    pub centre: DVec3,
    /// The least box round the faces, along the model's axes. Wires, which are mostly construction lines,
    /// count only where there are no faces.
    pub bounds: Bounds,
    /// What is missing from the figures or only approximate in them, each once.
    pub problems: Vec<Problem>,
}

/// The integrals over one shape, from which any placement of it is measured at little cost.
#[derive(Clone, Debug)]
pub struct ShapeMeasures {
    shape: Arc<Shape>,
    integrals: Integrals,
    area: (f64, DVec3),
    volume: (f64, DVec3),
    leaks: Vec<Problem>,
}

impl ShapeMeasures {
    /// Integrates the shape's exact faces, or its triangles if it has no others.
    pub fn new(shape: &Arc<Shape>, progress: &Progress) -> Result<Self, MeshingError> {
        let integrals = integrate(shape, progress)?;
        let is_solid = |face: usize| match &**shape {
            Shape::Brep(brep) => {
                let shell = brep.shells.partition_point(|shell| shell.faces.end <= face);
                brep.shells.get(shell).is_some_and(|shell| shell.kind != ShellKind::Sheet)
            }
            Shape::Faceted(faceted) => faceted.solid,
        };
        let (mut area, mut volume) = ((0.0, DVec3::ZERO), (0.0, DVec3::ZERO));
        for (index, face) in integrals.faces.iter().enumerate() {
            area = (area.0 + face.area, area.1 + face.area_moment);
            if is_solid(index) {
                volume = (volume.0 + face.volume, volume.1 + face.volume_moment);
            }
        }
        let centred = |(size, moment): (f64, DVec3)| {
            (size.abs(), integrals.origin + if size == 0.0 { DVec3::ZERO } else { moment / size })
        };
        let leaks = leaks(shape, &integrals);
        Ok(Self { shape: shape.clone(), area: centred(area), volume: centred(volume), leaks, integrals })
    }

    /// The area of one face, in the shape's own scale.
    pub fn face_area_mm2(&self, face: usize) -> f64 {
        self.integrals.faces.get(face).map_or(0.0, |face| face.area)
    }

    pub(crate) fn integrals(&self) -> &Integrals {
        &self.integrals
    }

    /// The box of the shape after a linear map.
    fn bounds(&self, matrix: DMat3) -> Bounds {
        let extreme =
            |axis: usize, sign: f64| sign * reach(&self.shape, &self.integrals, matrix.row(axis) * sign);
        let along = |sign: f64| DVec3::from([0, 1, 2].map(|axis| extreme(axis, sign)));
        Bounds { min: along(-1.0), max: along(1.0) }
    }
}

/// The shells of a solid that are open, so that its volume depends on the point from which it is measured.
///
/// A shell whose faces meet without sharing their edges is not among them: by the divergence theorem, the integral
/// of position times normal over whatever is closed is its volume times the identity, from any origin.
fn leaks(shape: &Shape, integrals: &Integrals) -> Vec<Problem> {
    let Shape::Brep(brep) = shape else { return Vec::new() };
    let open = brep.shells.iter().filter(|shell| shell.kind != ShellKind::Sheet && !brep.is_closed(shell));
    let leaking = open.filter(|shell| {
        let (mut flux, mut normals, mut area, mut bounds) = (DMat3::ZERO, DVec3::ZERO, 0.0, Bounds::EMPTY);
        for face in integrals.mesh.faces.get(shell.faces.clone()).into_iter().flatten() {
            for triangle in &face.triangles {
                let [a, b, c] = triangle.map(|corner| face.positions[corner as usize] - integrals.origin);
                let (middle, normal) = ((a + b + c) / 3.0, (b - a).cross(c - a) / 2.0);
                flux += DMat3::from_cols(middle * normal.x, middle * normal.y, middle * normal.z);
                normals += normal;
                area += normal.length();
                bounds = bounds.union(Bounds::of([a, b, c]));
            }
        }
        let volume = (flux.x_axis.x + flux.y_axis.y + flux.z_axis.z) / 3.0;
        normals.length() > LEAK * area
            || !flux.abs_diff_eq(DMat3::IDENTITY * volume, LEAK * area * bounds.diagonal())
    });
    let message = "the solid's shell is not closed, so its volume and centre are only estimates";
    leaking.map(|shell| Problem::warning(ProblemKind::Face, shell.id, message)).collect()
}

impl Measures {
    /// Adds up shapes, each with its placement. Area is exact where a placement scales all axes alike.
    pub fn of<'a>(placed: impl IntoIterator<Item = (&'a ShapeMeasures, DAffine3)>) -> Self {
        let mut sum = Self::default();
        let (mut area_moment, mut volume_moment) = (DVec3::ZERO, DVec3::ZERO);
        let mut wires = Bounds::EMPTY;
        let mut boxes: HashMap<usize, HashMap<[u64; 9], Bounds>> = HashMap::new();
        let mut is_distorted = false;
        for (shape, placement) in placed {
            let growth = placement.matrix3.determinant().abs();
            let metric = placement.matrix3.transpose() * placement.matrix3;
            is_distorted |=
                !metric.abs_diff_eq(DMat3::IDENTITY * metric.x_axis.x, DISTORTION * metric.x_axis.x);
            let (area, volume) = (shape.area.0 * growth.cbrt().powi(2), shape.volume.0 * growth);
            (sum.area_mm2, sum.volume_mm3) = (sum.area_mm2 + area, sum.volume_mm3 + volume);
            area_moment += placement.transform_point3(shape.area.1) * area;
            volume_moment += placement.transform_point3(shape.volume.1) * volume;

            let turned = boxes.entry(Arc::as_ptr(&shape.shape).addr()).or_insert_with(|| {
                sum.problems.extend(shape.integrals.mesh.problems.iter().chain(&shape.leaks).cloned());
                HashMap::new()
            });
            let key = placement.matrix3.to_cols_array().map(f64::to_bits);
            let Bounds { min, max } = *turned.entry(key).or_insert_with(|| shape.bounds(placement.matrix3));
            let total = if shape.shape.face_count() == 0 { &mut wires } else { &mut sum.bounds };
            *total =
                total.union(Bounds { min: min + placement.translation, max: max + placement.translation });
        }
        if is_distorted {
            let message = "a part is placed with unequal scales, so its area is only an estimate";
            sum.problems.push(Problem::warning(ProblemKind::Placement, SourceId::default(), message));
        }
        if sum.bounds.is_empty() {
            sum.bounds = wires;
        }
        sum.centre = match (sum.volume_mm3 > 0.0, sum.area_mm2 > 0.0) {
            (true, _) => volume_moment / sum.volume_mm3,
            (false, true) => area_moment / sum.area_mm2,
            (false, false) => sum.bounds.centre(),
        };
        sum
    }
}

/// Measures a whole model, integrating each shape once.
pub fn measure_model(model: &Model, progress: &Progress) -> Result<Measures, MeshingError> {
    let shapes = model.shapes();
    progress.begin("Measuring", shapes.iter().map(|shape| shape.face_count()).sum());
    let measure = |shape: &Arc<Shape>| Ok((Arc::as_ptr(shape).addr(), ShapeMeasures::new(shape, progress)?));
    let measured = shapes.into_par_iter().map(measure).collect::<Result<HashMap<_, _>, MeshingError>>()?;
    let placed = model.placed_bodies().into_iter();
    Ok(Measures::of(placed.map(|body| (&measured[&Arc::as_ptr(&body.body.shape).addr()], body.placement))))
}
