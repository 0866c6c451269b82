//! Repairs. Each says what it changed and how far that moved the geometry.

mod holes;
mod joins;
mod knots;

use std::sync::Arc;

use glam::DVec3;
use planish_edit::{Reshaped, reshape};
use planish_model::{Brep, Model, Progress, Shape, SourceId};
use planish_tessellate::Error;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::body::{Survey, duplicate_faces, misdirected, reversed_coedges, traces};
use crate::finding::named;
use crate::model::first_copies;
use crate::{Code, Profile, Site};

/// A kind of repair.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum RepairKind {
    /// Removes a face that lies on another of its shell.
    Duplicates,
    /// Puts a vertex back where its edges meet.
    Vertices,
    /// Joins free edges that lie side by side.
    Sew,
    /// Shrinks a tiny edge to a vertex.
    TinyEdges,
    /// Turns edges, loops, faces and shells the right way.
    Orient,
    /// Closes a flat hole in a solid with a new face.
    Holes,
    /// Removes the knots of tiny spans, where the shape does not need them.
    Knots,
}

/// Which repairs to make. Start from the default, which is all of them.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct HealOptions {
    /// The kinds that may be made.
    pub kinds: Vec<RepairKind>,
    /// How far apart two free edges may be and still be joined.
    pub sew_mm: f64,
    /// Only the shape of this placed body.
    pub body: Option<usize>,
}

/// One repair that was made.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Repair {
    /// Its kind.
    pub kind: RepairKind,
    /// The records that it changed.
    pub entities: Vec<SourceId>,
    /// What was done, as a clause.
    pub message: String,
    /// The furthest that any point moved; zero where only flags or topology changed.
    pub moved_mm: f64,
    /// Where, in the model's coordinates.
    pub at: DVec3,
    /// The body, and the pieces that the healed model still has.
    pub site: Site,
}

/// A model after its repairs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Healed {
    /// The model. It shares all that needed no repair with the old one.
    pub model: Model,
    /// What was done, body by body and in order.
    pub repairs: Vec<Repair>,
}

impl RepairKind {
    /// Every kind, in the order in which they are made.
    pub const ALL: &[Self] = &[
        Self::Duplicates,
        Self::Vertices,
        Self::Sew,
        Self::TinyEdges,
        Self::Orient,
        Self::Holes,
        Self::Knots,
    ];

    /// As the command line and the log spell it.
    pub fn text(self) -> &'static str {
        match self {
            Self::Duplicates => "duplicates",
            Self::Vertices => "vertices",
            Self::Sew => "sew",
            Self::TinyEdges => "tiny-edges",
            Self::Orient => "orient",
            Self::Holes => "holes",
            Self::Knots => "knots",
        }
    }

    /// The kind that may mend a finding, or why none can.
    pub fn for_code(code: Code) -> Result<Self, &'static str> {
        use Code::*;
        Ok(match code {
            DuplicateFace => Self::Duplicates,
            VertexOffEdge | VertexOffFace => Self::Vertices,
            FaceGap | LoopGap => Self::Sew,
            TinyEdge => Self::TinyEdges,
            EdgeAgainstLoop | FaceAgainstSurface | FaceAgainstNeighbours => Self::Orient,
            FreeEdge => Self::Holes,
            TinySpan | NarrowPatch | CurveKnots | SurfaceKnots => Self::Knots,
            Syntax | DuplicateId | MissingRecord | BadAttribute | Unsupported | AssemblyCycle | Placement
            | ExternalFile | MissingUnit | Texture | Pmi => {
                return Err("the file does not hold what is needed");
            }
            Scale | Tree | Shape | Mass | Colour | Volume | Area | Centroid => {
                return Err("only converting it again can restore the source");
            }
            Mirror | DuplicateSolid | OverusedEdge | OverusedVertex => {
                return Err("it may be meant, so it is for the designer to decide");
            }
            _ => return Err("it needs new curves or surfaces, from the CAD system"),
        })
    }

    /// Why a finding is still there after this repair was tried.
    pub fn limit(self) -> &'static str {
        match self {
            Self::Duplicates => "the faces differ",
            Self::Vertices => "its edges and faces do not meet in one point",
            Self::Sew => "the gap is wider than the sewing tolerance, or the edges do not match one to one",
            Self::TinyEdges => "its loop cannot do without it",
            Self::Orient => "no choice of flags is consistent",
            Self::Holes => "the edges are too far apart to sew, and do not bound a flat hole",
            Self::Knots => "the shape needs those knots",
        }
    }
}

impl Default for HealOptions {
    fn default() -> Self {
        Self { kinds: RepairKind::ALL.into(), sew_mm: 0.01, body: None }
    }
}

/// One body under repair.
struct Patient<'a> {
    shape: Reshaped,
    profile: &'a Profile,
    progress: &'a Progress,
    /// The kind of repair that is being made.
    kind: RepairKind,
    repairs: Vec<Repair>,
}

/// Repairs a model. Check it again afterwards: what cannot be repaired is left as it is.
pub fn heal(
    model: &Model,
    options: &HealOptions,
    profile: &Profile,
    progress: &Progress,
) -> Result<Healed, Error> {
    let placed = model.placed_bodies();
    let firsts = first_copies(&placed);
    let mut shapes = model.shapes();
    if let Some(body) = options.body {
        shapes.retain(|shape| placed.get(body).is_some_and(|copy| Arc::ptr_eq(&copy.body.shape, shape)));
    }
    progress.begin("Healing", shapes.len());
    let treat = |shape: &&Arc<Shape>| {
        let kind = RepairKind::ALL[0];
        let mut patient =
            Patient { shape: Reshaped::new(shape), profile, progress, kind, repairs: Vec::new() };
        let is_wanted = |kind: &&RepairKind| options.kinds.contains(kind) && shape.brep().is_some();
        for &kind in RepairKind::ALL.iter().filter(is_wanted) {
            progress.check()?;
            patient.treat(kind, options)?;
        }
        progress.advance(1);
        Ok(patient)
    };
    let patients = shapes.par_iter().with_max_len(1).map(treat).collect::<Result<Vec<_>, Error>>()?;
    let (mut changed, mut repairs) = (Vec::new(), Vec::new());
    let treated = shapes.into_iter().zip(patients).filter(|(_, patient)| !patient.repairs.is_empty());
    for (shape, patient) in treated {
        let (body, brep) = (firsts[&Arc::as_ptr(shape)], patient.brep());
        let pieces = FxHashMap::from_iter(brep.elements());
        for repair in patient.repairs.iter().cloned() {
            let at = placed[body].placement.transform_point3(repair.at);
            let pieces = repair.entities.iter().filter_map(|id| pieces.get(id)).copied().collect();
            repairs.push(Repair { at, site: Site { body, pieces }, ..repair });
        }
        changed.push(patient.shape);
    }
    Ok(Healed { model: reshape(model, changed), repairs })
}

impl Patient<'_> {
    fn brep(&self) -> &Brep {
        self.shape.shape().brep().expect("only exact bodies are treated")
    }

    fn brep_mut(&mut self) -> &mut Brep {
        let Shape::Brep(brep) = self.shape.shape_mut() else { unreachable!("only exact bodies are treated") };
        brep
    }

    fn survey(&self) -> Result<Survey<'_>, Error> {
        self.progress.check()?;
        Survey::new(self.shape.shape(), self.brep(), self.profile, &Progress::default())
    }

    fn log(&mut self, ids: impl IntoIterator<Item = SourceId>, at: DVec3, moved_mm: f64, message: String) {
        let entities = ids.into_iter().filter(|id| id.get().is_some()).collect();
        let site = Site { body: 0, pieces: Vec::new() };
        self.repairs.push(Repair { kind: self.kind, entities, message, moved_mm, at, site });
    }

    fn treat(&mut self, kind: RepairKind, options: &HealOptions) -> Result<(), Error> {
        self.kind = kind;
        match kind {
            RepairKind::Duplicates => self.remove_duplicates()?,
            RepairKind::Vertices => self.put_vertices_back(),
            RepairKind::Sew => self.sew(options.sew_mm),
            RepairKind::TinyEdges => self.shrink_tiny_edges(),
            RepairKind::Orient => self.orient()?,
            // Only a closed shell shows which side is outside.
            RepairKind::Holes if self.close_holes() && options.kinds.contains(&RepairKind::Orient) => {
                self.treat(RepairKind::Orient, options)?
            }
            RepairKind::Holes => {}
            RepairKind::Knots => self.remove_knots(),
        }
        Ok(())
    }

    fn remove_duplicates(&mut self) -> Result<(), Error> {
        let survey = self.survey()?;
        let is_free =
            |face: usize| survey.brep.edges_of(face).any(|edge| survey.edges[edge].faces.len() == 1);
        // The one to keep is the one that is joined to its neighbours. Two that close a shell by themselves both stay.
        let mut lost = Vec::from_iter(duplicate_faces(&survey).into_iter().filter_map(|(_, [a, b])| {
            let users = || survey.brep.edges_of(b).map(|edge| survey.edges[edge].faces.len());
            let (copy, kept) = if is_free(a) && !is_free(b) { (a, b) } else { (b, a) };
            (is_free(copy) || users().all(|count| count != 2))
                .then(|| (copy, survey.brep.faces[kept].id, survey.middle_of_face(copy)))
        }));
        lost.sort_by_key(|lost| lost.0);
        lost.dedup_by_key(|lost| lost.0);
        for &(copy, kept, at) in &lost {
            let id = self.brep().faces[copy].id;
            let message = format!("removed {}, which lay on {}", named("face", id), named("face", kept));
            self.log([id, kept], at, 0.0, message);
        }
        if !lost.is_empty() {
            self.shape.remove_faces(&Vec::from_iter(lost.iter().map(|lost| lost.0)));
        }
        Ok(())
    }

    fn orient(&mut self) -> Result<(), Error> {
        let (edges, gap) = (traces(self.brep()), self.profile.threshold(Code::LoopGap));
        for face in 0..self.brep().faces.len() {
            for bound in 0..self.brep().faces[face].loops.len() {
                reversed_coedges(self.brep(), &edges, face, bound, gap)
                    .into_iter()
                    .for_each(|at| self.reverse_coedge(face, bound, at));
            }
        }
        let survey = self.survey()?;
        let turns = misdirected(&survey).into_iter().enumerate();
        let turns =
            turns.filter(|(_, turn)| turn.sense || !turn.loops.is_empty() || !turn.coedges.is_empty());
        let turns = Vec::from_iter(turns.map(|(face, turn)| (face, survey.middle_of_face(face), turn)));
        for (face, at, turn) in turns {
            turn.coedges.iter().for_each(|&(bound, at)| self.reverse_coedge(face, bound, at));
            let turned = &mut self.brep_mut().faces[face];
            turned.same_sense ^= turn.sense;
            turn.loops.iter().for_each(|&bound| turned.loops[bound].reversed ^= true);
            let what = match (turn.sense, turn.loops.len()) {
                (false, 0) => continue,
                (true, 0) => "reversed the sense of",
                (true, _) => "turned over",
                (false, 1) => "reversed a loop of",
                (false, _) => "reversed the loops of",
            };
            let id = turned.id;
            self.log([id], at, 0.0, format!("{what} {}", named("face", id)));
        }
        Ok(())
    }

    fn reverse_coedge(&mut self, face: usize, bound: usize, at: usize) {
        let brep = self.brep_mut();
        let coedge = &mut brep.faces[face].loops[bound].coedges[at];
        coedge.forward ^= true;
        let edge = &brep.edges[coedge.edge as usize];
        let (ids, at) = ([edge.id, brep.faces[face].id], edge.curve.point(brep.edge_span(edge).at(0.5)));
        let message = format!("reversed {} in {}", named("edge", ids[0]), named("face", ids[1]));
        self.log(ids, at, 0.0, message);
    }
}
