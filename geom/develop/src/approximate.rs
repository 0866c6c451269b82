//! From faces to pieces: choosing a method, running it, cutting its sheets and measuring them.

use std::sync::Arc;

use glam::{DAffine3, DVec2, DVec3};
use planish_flatten::{Pattern, Piece, default_tolerance_mm};
use planish_kernel::{Frame, point_key, point_text, triangle};
use planish_mesh::is_collapsed;
use planish_model::{BrepBuilder, FaceRef, Model, Problem, ProblemKind, Progress, Shape, ShellKind};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::cones::{fitting, quadrics};
use crate::cut::{Cells, Cut};
use crate::deviation::Gauge;
use crate::error::{Fault, require_few, require_positive};
use crate::form::Form;
use crate::region::{Region, Subject};
use crate::results::face_name;
use crate::rulings::Rulings;
use crate::sheet::Band;
use crate::strips::{MOST_STRIPS, geodesic_strips, ruled};
use crate::{ApproximatedFace, Approximation, Error, Method, Options, Verdict, exact};

/// The most faces of one approximation. Each copy has its own pieces and map.
const MOST_FACES: usize = 50_000;

/// Of the tolerance: how closely a face's edges are followed.
const MESH_SHARE: f64 = 0.08;

/// Of a face's size: the finest tolerance that is worked to. A finer one is reported as not met.
const FINEST_SHARE: f64 = 2e-6;

/// The same for the mesh of a face that is not flat or ruled, which grows with the inverse of its tolerance.
const FINEST_MESH_SHARE: f64 = 5e-6;

/// About the most vertices of a face's map.
const MAP_VERTICES: usize = 60_000;

/// Chosen unasked, quadrics must be fewer than this, or a strip is the simpler thing to make.
const FEW_QUADRICS: usize = 40;

/// One face's result, before the pieces of all are laid out.
struct Made {
    face: ApproximatedFace,
    pieces: Vec<Piece>,
    /// For each piece of a sheet, the ends of a ruling.
    rulings: Vec<[usize; 2]>,
    problems: Vec<Problem>,
}

/// Replaces each face by pieces that unroll without strain, within a tolerance where that can be done.
///
/// A face that does not suit the method is listed as refused; if all are, that is the error.
pub fn approximate(
    model: &Model,
    faces: &[FaceRef],
    options: &Options,
    progress: &Progress,
) -> Result<Approximation, Error> {
    require_few(faces.len(), MOST_FACES)?;
    let subjects = Subject::list(model, faces)?;
    let tolerance_mm = options.tolerance_mm.unwrap_or_else(|| 5.0 * default_tolerance_mm(model, faces));
    require_positive(tolerance_mm, "the tolerance must be a positive length")?;
    progress.begin("Approximating", subjects.len());
    let one = |subject: &Subject| {
        let made = Task::new(subject, options, tolerance_mm, progress).and_then(|task| task.run());
        progress.advance(1);
        made
    };
    let mut rulings = Vec::new();
    let outcomes: Vec<_> = subjects.par_iter().with_max_len(1).map(one).collect();
    let (mut pieces, mut faces, mut refused, mut problems) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for (subject, outcome) in subjects.iter().zip(outcomes) {
        match outcome {
            Ok(mut made) => {
                for piece in made.pieces.iter_mut().filter(|_| subjects.len() > 1) {
                    piece.name = face_name(subject.at, subject.id);
                }
                made.face.pieces = pieces.len()..pieces.len() + made.pieces.len();
                pieces.append(&mut made.pieces);
                rulings.append(&mut made.rulings);
                problems.append(&mut made.problems);
                faces.push(made.face);
            }
            Err(fault) => refused.push(fault.refusal(subject)?),
        }
    }
    if faces.is_empty() {
        return Err(Error::Refused(refused.swap_remove(0)));
    }
    let mut pattern = Pattern::new(pieces);
    pattern.pieces.iter_mut().zip(rulings).for_each(|(piece, ruling)| point_down(piece, ruling));
    pattern.seam_gap_mm = tolerance_mm;
    Ok(Approximation { pattern, faces, refused, tolerance_mm, problems })
}

/// Turns a piece about within its box if a ruling points up the page, so that each strip lies against the next as it
/// does in space.
fn point_down(piece: &mut Piece, [from, to]: [usize; 2]) {
    if piece.flat[to].y > piece.flat[from].y {
        let [min, max] = piece.bounds();
        let marks =
            piece.marks.iter_mut().flat_map(|mark| &mut mark.line.vertices).map(|vertex| &mut vertex.point);
        piece.flat.iter_mut().chain(marks).for_each(|point| *point = min + max - *point);
    }
}

/// Refuses a tolerance that strips cannot keep within their limit, before the face is meshed for it.
fn require_few_strips(
    region: &Region,
    form: &Form,
    options: &Options,
    tolerance_mm: f64,
) -> Result<(), Fault> {
    /// Halving, and the share of the tolerance that triangles take, need up to so many times the fewest strips.
    const WASTE: f64 = 3.0;
    let limit = match options.method {
        _ if form.kind == Some(Verdict::Plane) => return Ok(()),
        Some(Method::Strips) => MOST_STRIPS,
        None if form.kind.is_none() => MOST_STRIPS,
        // The estimate is of strips between parameter lines, and geodesics may run a better way.
        Some(Method::GeodesicStrips) => 2 * MOST_STRIPS,
        _ => return Ok(()),
    };
    let direction = options.direction.filter(|_| options.method.is_some());
    let strips = ruled::fewest_strips(region, tolerance_mm, direction);
    if strips <= limit as f64 || !strips.is_finite() {
        return Ok(());
    }
    let enough_mm = tolerance_mm * (WASTE * strips / MOST_STRIPS as f64).powi(2);
    let per_digit = 10f64.powf(-enough_mm.log10().floor());
    Err(Fault::TooFine { strips, enough_mm: (enough_mm * per_digit).ceil() / per_digit })
}

/// What a method gives, before it is cut and measured.
struct Draft {
    bands: Vec<Band>,
    notes: Vec<String>,
}

impl From<Vec<Band>> for Draft {
    fn from(bands: Vec<Band>) -> Self {
        Self { bands, notes: Vec::new() }
    }
}

struct Task<'a> {
    subject: &'a Subject,
    options: &'a Options,
    region: Region,
    form: Form,
    tolerance_mm: f64,
    mesh_tolerance_mm: f64,
    progress: &'a Progress,
}

impl<'a> Task<'a> {
    fn new(
        subject: &'a Subject,
        options: &'a Options,
        tolerance_mm: f64,
        progress: &'a Progress,
    ) -> Result<Self, Fault> {
        let size = subject.rough_size();
        // The verdict must not depend on the tolerance, so it has a mesh of its own.
        let coarse = Region::new(subject, size / 500.0, 0.15, progress)?;
        let form = Form::of(&coarse);
        require_few_strips(&coarse, &form, options, tolerance_mm)?;
        let tolerance_mm = tolerance_mm.clamp(FINEST_SHARE * size, 0.25 * size);
        let finest = if form.kind.is_some() { 0.0 } else { FINEST_MESH_SHARE * size };
        let mesh_tolerance_mm = (MESH_SHARE * tolerance_mm).max(finest);
        let region = Region::new(subject, mesh_tolerance_mm, 0.15, progress)?;
        Ok(Self { subject, options, region, form, tolerance_mm, mesh_tolerance_mm, progress })
    }

    fn run(&self) -> Result<Made, Fault> {
        let because = |mut made: Made, reason: &'static str| {
            made.face.reason = self.options.method.is_none().then_some(reason);
            made
        };
        if self.form.kind == Some(Verdict::Plane)
            && let Some(made) = self.flat()?
        {
            return Ok(because(made, "it is flat"));
        }
        if let Some(method) = self.options.method {
            return self.fit(method, self.bands(method, self.tolerance_mm)?);
        }
        let (first, reason) = match self.form.kind {
            Some(_) => (Method::ConePairs, "it is developable"),
            None => (Method::FatConics, "it is ruled"),
        };
        let is_simple = |draft: &Draft| {
            first == Method::ConePairs || draft.bands.iter().all(|band| band.segments.len() < FEW_QUADRICS)
        };
        let tried = self
            .bands(first, self.tolerance_mm)
            .and_then(|draft| is_simple(&draft).then(|| self.fit(first, draft)).transpose());
        let setback = match tried {
            Ok(Some(made)) if made.face.deviation_mm <= self.tolerance_mm => {
                return Ok(because(made, reason));
            }
            Err(Fault::Cancelled) => return Err(Fault::Cancelled),
            Err(Fault::Unsuited(cause, _)) if self.form.kind.is_some() => {
                Some(format!("it is developable, but gets no cones, as it {cause}"))
            }
            _ => None,
        };
        let reason = match Rulings::find(&self.region, false) {
            None if self.form.kind.is_none() => "it is doubly curved",
            _ => "no simple cone spline fits it",
        };
        let mut made = self.fit(Method::Strips, self.bands(Method::Strips, self.tolerance_mm)?)?;
        made.face.notes.extend(setback);
        Ok(because(made, reason))
    }

    /// A method's own estimate of its error may be low. Where the measured one is, it is run again more finely.
    fn fit(&self, method: Method, draft: Draft) -> Result<Made, Fault> {
        let mut best = self.make(method, draft)?;
        for share in [0.5, 0.2] {
            if !(self.tolerance_mm..8.0 * self.tolerance_mm).contains(&best.face.deviation_mm) {
                break;
            }
            match self.bands(method, share * self.tolerance_mm).and_then(|draft| self.make(method, draft)) {
                Ok(made) if made.face.deviation_mm < best.face.deviation_mm => best = made,
                Err(Fault::Cancelled) => return Err(Fault::Cancelled),
                _ => break,
            }
        }
        Ok(best)
    }

    fn bands(&self, method: Method, tolerance_mm: f64) -> Result<Draft, Fault> {
        let (Self { region, options, progress, .. }, developable) = (self, self.form.kind.is_some());
        let suits_strips = |reason: String| Fault::Unsuited(reason, Some(Method::Strips));
        let rulings = match method {
            Method::Strips => {
                return Ok(ruled::strips(region, tolerance_mm, options.direction, progress)?.into());
            }
            Method::GeodesicStrips => {
                let (bands, not_found) = geodesic_strips::strips(region, tolerance_mm, options, progress)?;
                let note =
                    format!("no geodesic was found for {not_found} of its cuts, which follow its parameters");
                return Ok(Draft { bands, notes: Vec::from_iter((not_found > 0).then_some(note)) });
            }
            _ => Rulings::find(region, developable),
        };
        if let Some(apex) = rulings.as_ref().and_then(Rulings::apex_inside) {
            return Err(suits_strips(format!("has an apex inside it, at {}", point_text(apex))));
        }
        let curved = format!("its total absolute curvature is {:.4} sr", self.form.total_curvature);
        let rulings = rulings.ok_or_else(|| match method {
            _ if developable => suits_strips("has no rulings that can be traced".into()),
            Method::FatConics => {
                suits_strips("is not ruled: it has no straight lines of its parameters".into())
            }
            _ => suits_strips(format!("is neither developable nor ruled: {curved}")),
        })?;
        let bands = if method == Method::FatConics {
            let instead = if developable { Method::ConePairs } else { Method::Strips };
            quadrics::splines(&rulings, tolerance_mm, instead, progress)?
        } else if developable {
            fitting::splines(&rulings, tolerance_mm, method == Method::OsculatingCones, progress)?
        } else {
            let suits = quadrics::splines(&rulings, 0.01 * region.size, Method::Strips, progress).is_ok();
            let instead = if suits { Method::FatConics } else { Method::Strips };
            return Err(Fault::Unsuited(format!("is ruled but not developable: {curved}"), Some(instead)));
        };
        Ok(bands.into())
    }

    fn make(&self, method: Method, Draft { bands, mut notes }: Draft) -> Result<Made, Fault> {
        let mut gauge = Gauge::new(&self.region, self.tolerance_mm, self.mesh_tolerance_mm);
        let (mut builder, mut pieces, mut segments, mut kink_rad) =
            (BrepBuilder::default(), Vec::new(), Vec::new(), 0f64);
        let bands = bands.into_iter().filter(|band| !band.loops.is_empty());
        let bands = Vec::from_iter(bands.map(|band| (Cells::new(&band, self.tolerance_mm), band)));
        let lines: usize = bands.iter().map(|band| band.0.line_count()).sum();
        let rows = 2 * (MAP_VERTICES / (2 * lines + 1)).clamp(1, 3);
        let mut rulings = Vec::new();
        let mut failures = Vec::new();
        let (mut crumbs, mut faceted) = (0, 0);
        for (cells, mut band) in bands {
            let (sheet, panels) = (&*band.sheet, band.sheet.panels());
            let joints = panels.windows(2).filter(|pair| pair[1].begins_segment);
            let junctions = Vec::from_iter(joints.map(|pair| pair[0].end as f64));
            // A crumb far smaller than the tolerance is no piece that anyone could cut.
            let is_piece = |part: &Cut| part.total_area() > (0.1 * self.tolerance_mm).powi(2);
            let (parts, left_out): (Vec<Cut>, _) =
                cells.cut(1).without_overlap().into_iter().partition(is_piece);
            crumbs += left_out.len();
            for part in parts {
                pieces.push(part.finished(sheet, &junctions, segments.len() + 1));
                rulings.push(part.middle_ruling());
                if panels.is_empty() {
                    exact::add_triangles(&mut builder, &part);
                    faceted += usize::from(method != Method::GeodesicStrips);
                } else {
                    failures.extend(exact::add_faces(&mut builder, sheet, &panels, &part));
                }
                builder.shell(ShellKind::Sheet);
            }
            gauge.add(&cells.cut(rows), &junctions, self.progress)?;
            segments.append(&mut band.segments);
            kink_rad = kink_rad.max(band.kink_rad);
        }
        let mut brep = builder.finish(ShellKind::Sheet);
        brep.shells.retain(|shell| !shell.faces.is_empty());
        let mut made =
            self.finish(method, gauge, pieces, (Arc::new(Shape::Brep(brep)), DAffine3::IDENTITY))?;
        (made.face.segments, made.face.kink_rad, made.rulings) = (segments, kink_rad, rulings);
        if crumbs > 0 {
            notes.push(format!("crumbs under a tenth of the tolerance across are left out ({crumbs})"));
        }
        if faceted > 0 {
            notes.push(format!("pieces with no exact spline form are flat triangles in a model ({faceted})"));
        }
        made.face.notes = notes;
        let problem = |failure| Problem::error(ProblemKind::Face, self.subject.id, failure);
        made.problems.extend(failures.into_iter().map(problem));
        Ok(made)
    }

    /// A flat face is its own piece, whatever the method.
    fn flat(&self) -> Result<Option<Made>, Fault> {
        let (Region { points, .. }, mesh) = (&self.region, self.region.face());
        let mirrored = self.subject.placement.matrix3.determinant() < 0.0;
        let mut numbers = FxHashMap::default();
        let mut welded = |k: u32| *numbers.entry(point_key(points[k as usize])).or_insert(k);
        let outward = |&[a, b, c]: &[u32; 3]| if mirrored { [a, c, b] } else { [a, b, c] };
        let triangles = mesh.triangles.iter().map(|corners| outward(corners).map(&mut welded));
        let triangles: Vec<[u32; 3]> = triangles.filter(|corners| !is_collapsed(corners)).collect();
        let area_normal = |corners: &[u32; 3]| triangle::area_normal(corners.map(|k| points[k as usize]));
        let normal = triangles.iter().map(area_normal).sum::<DVec3>();
        let frame = Frame::new(points[0], Some(normal), None);
        let flat: Vec<DVec2> = points.iter().map(|&point| frame.local(point).truncate()).collect();
        let places = vec![DVec2::ZERO; flat.len()];
        let middles = vec![0.0; triangles.len()];
        let whole = Cut { places, space: points.clone(), flat, middles, triangles };
        let is_face_up = (0..whole.triangles.len()).all(|k| whole.area(k) > -1e-12 * normal.length());
        let Some(brep) = self.subject.alone().filter(|_| is_face_up) else { return Ok(None) };
        let mut gauge = Gauge::new(&self.region, self.tolerance_mm, self.mesh_tolerance_mm);
        let parts = whole.components();
        parts.iter().try_for_each(|part| gauge.add(part, &[], self.progress))?;
        let method = self.options.method.unwrap_or(Method::ConePairs);
        let shape = (Arc::new(Shape::Brep(brep)), self.subject.placement);
        self.finish(method, gauge, parts.iter().map(Cut::piece).collect(), shape).map(Some)
    }

    fn finish(
        &self,
        method: Method,
        mut gauge: Gauge,
        mut pieces: Vec<Piece>,
        shape: (Arc<Shape>, DAffine3),
    ) -> Result<Made, Fault> {
        if pieces.is_empty() {
            return Err(Fault::Unsuited("is too slender to leave a piece at this tolerance".into(), None));
        }
        let corners =
            pieces.iter().flat_map(|piece| (0..piece.triangles.len()).map(|k| piece.space_corners(k)));
        gauge.cover(corners, self.progress)?;
        pieces.iter_mut().for_each(|piece| piece.faces = vec![self.subject.at; piece.triangles.len()]);
        let (&Subject { at, id, .. }, (deviation_mm, worst_at)) = (self.subject, gauge.worst);
        let face = ApproximatedFace {
            at,
            id,
            method,
            reason: None,
            notes: Vec::new(),
            pieces: 0..0,
            deviation_mm,
            worst_at,
            kink_rad: 0.0,
            segments: Vec::new(),
            map: gauge.into_map(),
            shape,
        };
        Ok(Made { face, rulings: vec![[0; 2]; pieces.len()], pieces, problems: self.region.problems() })
    }
}
