//! How developable each face is.

use std::sync::Arc;

use glam::{DAffine3, DMat3, DVec3};
use planish_model::{FaceRef, FacetedShape, Field, Model, Problem, Progress, Shape, ShapeMesh, SourceId};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::error::{Fault, require_few, require_positive};
use crate::form::Form;
use crate::region::{Region, Subject};
use crate::results::face_name;
use crate::rulings::Rulings;
use crate::strain::{self, FEW_TRIANGLES};
use crate::{Error, Method, Refusal};

/// The most faces of one survey. Copies share their measurements, but each has its own record and rulings.
const MOST_FACES: usize = 500_000;

/// How many rulings are drawn on a face.
const RULINGS: usize = 20;

/// The turn of a face's mesh from one vertex to the next, where there are few faces.
const FINE_RAD: f64 = 0.07;

/// What a face is, by its geometry.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Verdict {
    /// It is flat.
    Plane,
    /// Its rulings are parallel.
    Cylinder,
    /// Its rulings meet in one point.
    Cone,
    /// It unrolls without strain, and is none of those.
    Developable,
    /// It flattens within the material's limit of strain.
    NearlyDevelopable,
    /// It does not.
    DoublyCurved,
    /// It is not developable, and whether it keeps the limit is not known, as it could not be flattened.
    Undecided,
}

impl Verdict {
    /// Every verdict but [`Self::Undecided`], from the flattest.
    pub const ALL: [Self; 6] = [
        Self::Plane,
        Self::Cylinder,
        Self::Cone,
        Self::Developable,
        Self::NearlyDevelopable,
        Self::DoublyCurved,
    ];

    /// Its stable name.
    pub fn name(self) -> &'static str {
        match self {
            Self::Plane => "plane",
            Self::Cylinder => "cylinder",
            Self::Cone => "cone",
            Self::Developable => "other-developable",
            Self::NearlyDevelopable => "nearly-developable",
            Self::DoublyCurved => "doubly-curved",
            Self::Undecided => "undecided",
        }
    }

    /// Whether the face unrolls without strain.
    pub fn is_developable(self) -> bool {
        self <= Self::Developable
    }
}

/// How faces are judged.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SurveyOptions {
    /// The stretch or shrink that the material takes, as a share.
    pub max_strain: f64,
    /// The unit of length in Wang's score; without it, the square root of each face's area.
    pub score_length_mm: Option<f64>,
}

impl Default for SurveyOptions {
    fn default() -> Self {
        Self { max_strain: 0.02, score_length_mm: None }
    }
}

/// The verdicts on some faces.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Survey {
    /// The faces, in the model's order.
    pub faces: Vec<SurveyedFace>,
    /// The faces that could not be measured.
    pub refused: Vec<Refusal>,
    /// The limit by which they were judged.
    pub max_strain: f64,
    /// The faces whose outline is only approximate.
    pub problems: Vec<Problem>,
}

/// What was measured on one face.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SurveyedFace {
    /// Which face it is.
    pub at: FaceRef,
    /// Its `#id`.
    pub id: SourceId,
    /// What it is.
    pub verdict: Verdict,
    /// Whether a cylinder or cone is a right circular one.
    pub circular: bool,
    /// A cone's apex, in the model's coordinates.
    pub apex: Option<DVec3>,
    /// Its area.
    pub area_mm2: f64,
    /// ∫|K| dA, in steradians: zero if it is developable, and 4π for a sphere of any size.
    pub total_curvature: f64,
    /// Wang's score, from 0 to 1 for a developable face; none for triangles with no surface behind them.
    pub score: Option<f64>,
    /// The unit of length in that score.
    pub score_length_mm: f64,
    /// The stretch or shrink that only a hundredth of its area passes when it is flattened as well as can be; none if
    /// that fails. The very greatest is often that of a sliver among the triangles.
    pub strain: Option<f64>,
    /// Where that fails: about the least strain that its curvature leaves possible; zero if that says nothing.
    pub least_strain: Option<f64>,
    /// Why it has no strain, or what was assumed or not achieved in finding that.
    pub notes: Vec<String>,
    /// Some of its straight lines, in the model's coordinates; none if it is flat or not ruled.
    pub rulings: Vec<[DVec3; 2]>,
    /// The method that suits it best; none for triangles.
    pub method: Option<Method>,
    /// Its Gaussian curvature in 1/mm², on a mesh in its body's coordinates.
    pub map: Arc<Field>,
    /// From those coordinates to the model's.
    pub placement: DAffine3,
}

impl SurveyedFace {
    /// The face as messages name it, such as `face #17`.
    pub fn name(&self) -> String {
        face_name(self.at, self.id)
    }
}

impl Survey {
    /// Judges the same measurements by another limit of strain.
    pub fn judge(&mut self, max_strain: f64) {
        self.max_strain = max_strain;
        for face in self.faces.iter_mut().filter(|face| !face.verdict.is_developable()) {
            face.verdict = match face.strain {
                Some(strain) if strain <= max_strain => Verdict::NearlyDevelopable,
                Some(_) => Verdict::DoublyCurved,
                None if face.least_strain.is_some_and(|least| least > max_strain) => Verdict::DoublyCurved,
                None => Verdict::Undecided,
            };
        }
    }
}

/// Measures each face, whatever kind of surface its file calls it.
pub fn survey(
    model: &Model,
    faces: &[FaceRef],
    options: &SurveyOptions,
    progress: &Progress,
) -> Result<Survey, Error> {
    require_positive(options.max_strain, "the strain limit must be positive")?;
    require_positive(options.score_length_mm.unwrap_or(1.0), "the score's length must be positive")?;
    require_few(faces.len(), MOST_FACES)?;
    let subjects = Subject::list(model, faces)?;
    // Copies of a face that differ only by a motion are measured once.
    let mut firsts = FxHashMap::default();
    let first = |(index, subject): (usize, &Subject)| {
        let metric: DMat3 = subject.placement.matrix3.transpose() * subject.placement.matrix3;
        let rounded = metric.to_cols_array().map(|entry| (entry as f32 + 1.0).to_bits());
        *firsts.entry((Arc::as_ptr(&subject.shape), subject.at.face, rounded)).or_insert(index)
    };
    let firsts: Vec<usize> = subjects.iter().enumerate().map(first).collect();
    let count = (0..firsts.len()).filter(|&index| firsts[index] == index).count();
    progress.begin("Measuring curvature", count);
    let one = |(index, subject): (usize, &Subject)| {
        (firsts[index] == index).then(|| {
            let measured = measure(subject, options, if count <= 24 { FINE_RAD } else { 0.2 }, progress);
            progress.advance(1);
            measured
        })
    };
    let measured: Vec<_> = subjects.par_iter().enumerate().with_max_len(1).map(one).collect();
    progress.check()?;
    let mut survey = Survey { faces: Vec::new(), refused: Vec::new(), max_strain: 0.0, problems: Vec::new() };
    for (index, (subject, &first)) in subjects.iter().zip(&firsts).enumerate() {
        match &measured[first] {
            Some(Ok(face)) => {
                let motion = subject.placement * face.placement.inverse();
                let moved =
                    |point: DVec3| if first == index { point } else { motion.transform_point3(point) };
                let apex = face.apex.map(moved);
                let rulings = face.rulings.iter().map(|line| line.map(moved)).collect();
                let Subject { at, placement, .. } = *subject;
                survey.faces.push(SurveyedFace { at, placement, apex, rulings, ..face.clone() });
                survey.problems.extend(face.map.mesh.problems.iter().filter(|_| first == index).cloned());
            }
            Some(Err(fault)) => survey.refused.push(fault.refusal(subject)?),
            None => unreachable!("the first copy of each face was measured"),
        }
    }
    if survey.faces.is_empty() {
        return Err(Error::Refused(survey.refused.swap_remove(0)));
    }
    survey.judge(options.max_strain);
    Ok(survey)
}

fn measure(
    subject: &Subject,
    options: &SurveyOptions,
    angle_rad: f64,
    progress: &Progress,
) -> Result<SurveyedFace, Fault> {
    progress.check()?;
    let (form, map, rulings, alone) = match (&*subject.shape, subject.alone()) {
        (Shape::Faceted(faceted), _) => {
            let face = faceted.mesh.faces[subject.at.face].clone();
            let form = Form::of_triangles(&face, subject.placement);
            let mesh = Arc::new(ShapeMesh { faces: vec![face], ..ShapeMesh::default() });
            let alone = Shape::Faceted(FacetedShape { mesh: mesh.clone(), ..FacetedShape::default() });
            (form, Field { mesh, values: Vec::new() }, None, alone)
        }
        (_, brep) => {
            let region = Region::new(subject, subject.rough_size() / 1000.0, angle_rad, progress)?;
            let (form, chart) = (Form::of(&region), &region.chart);
            let gaussian = |uv: &glam::DVec2| {
                chart.curvature(chart.st(*uv)).map_or(f32::NAN, |curvature| curvature.gaussian() as f32)
            };
            let values = vec![region.face().parameters.iter().map(gaussian).collect()];
            let map = Field { mesh: region.mesh.clone(), values };
            let is_flat = form.kind == Some(Verdict::Plane);
            let rulings = if is_flat { None } else { Rulings::find(&region, form.kind.is_some()) };
            let is_small = angle_rad <= FINE_RAD && region.face().triangles.len() <= FEW_TRIANGLES;
            let alone = if is_small {
                Shape::Brep(brep.unwrap_or_default())
            } else {
                strain::coarse(subject, &region, progress)
            };
            (form, map, rulings, alone)
        }
    };
    if !form.area.is_normal() {
        return Err(Fault::Unsuited("has no area".into(), None));
    }
    let exact = matches!(*subject.shape, Shape::Brep(_));
    let length = options.score_length_mm.unwrap_or(form.area.sqrt());
    let method = match (form.kind, &rulings) {
        (Some(_), _) => Method::ConePairs,
        (None, Some(_)) => Method::FatConics,
        (None, None) => Method::Strips,
    };
    let (strain, notes) = match form.kind {
        Some(_) => (Some(0.0), Vec::new()),
        None => strain::of_flattening(alone, subject, form.total_curvature, progress),
    };
    Ok(SurveyedFace {
        at: subject.at,
        id: subject.id,
        verdict: form.kind.unwrap_or(Verdict::Undecided),
        circular: form.circular,
        apex: form.apex,
        area_mm2: form.area,
        total_curvature: form.total_curvature,
        score: exact.then(|| form.score(length)),
        score_length_mm: length,
        strain,
        least_strain: strain.is_none().then(|| strain::least(&map, subject.placement)),
        notes,
        rulings: rulings.map(|found| found.lines(RULINGS)).unwrap_or_default(),
        method: exact.then_some(method),
        map: Arc::new(map),
        placement: subject.placement,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Sample;

    #[test]
    fn a_face_without_a_strain_is_doubly_curved_only_where_its_curvature_shows_it() {
        let (dome, options) = (Sample::Dome.model(), SurveyOptions::default());
        let mut found = survey(&dome, &[FaceRef::default()], &options, &Progress::default()).unwrap();
        let face = &mut found.faces[0];
        let (flattened, least) = (face.strain.take().unwrap(), strain::least(&face.map, face.placement));
        assert!(0.0 < least && least < flattened, "{least} and {flattened}");
        face.least_strain = Some(least);
        for (limit, verdict) in [(0.9 * least, Verdict::DoublyCurved), (1.1 * least, Verdict::Undecided)] {
            found.judge(limit);
            assert_eq!(found.faces[0].verdict, verdict);
        }
    }
}
