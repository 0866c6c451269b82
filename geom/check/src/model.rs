//! Checking a whole model: what reading found, the assembly, each shape once, and what the file claims.

use std::sync::Arc;

use glam::{DAffine3, DVec3};
use planish_inspect::{Measures, ShapeCache};
use planish_kernel::BoxTree;
use planish_model::{
    Audit, Bounds, Claim, Element, Model, Node, Occurrence, PlacedBody, Problem, Progress, Severity, Shape,
    ShapeMesh, SourceId,
};
use planish_tessellate::Error;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::body::check_shape;
use crate::finding::{mm, named};
use crate::{Code, Finding, Level, Profile, Unit};

/// Checks a model, and with `audit` the file that it was read from. The worst findings come first.
///
/// A part is checked once, however often it is placed, and in its own scale.
pub fn check(
    model: &Model,
    audit: Option<&Audit>,
    profile: &Profile,
    progress: &Progress,
) -> Result<Vec<Finding>, Error> {
    let (placed, names, shapes) = (model.placed_bodies(), part_names(model), model.shapes());
    progress.begin("Checking", shapes.iter().map(|shape| shape.face_count()).sum());
    let checked = shapes.par_iter().with_max_len(1).map(|shape| check_shape(shape, profile, progress));
    let checked = checked.collect::<Result<Vec<_>, _>>()?;
    let firsts = first_copies(&placed);

    let (mut findings, mut meshes) = (Vec::new(), FxHashMap::default());
    for (shape, (mut of_shape, mesh)) in shapes.into_iter().zip(checked) {
        let first = firsts[&Arc::as_ptr(shape)];
        of_shape.iter_mut().for_each(|finding| {
            finding.each(&mut |finding| {
                finding.at = finding.at.map(|at| placed[first].placement.transform_point3(at));
                finding.site.iter_mut().for_each(|site| site.body = first);
            });
        });
        findings.extend(of_shape);
        meshes.insert(Arc::as_ptr(shape), mesh);
    }
    findings.extend(duplicate_solids(&placed, &names, &meshes, profile.threshold(Code::DuplicateSolid)));
    findings.extend(mirrors(model));
    let claims = claims(model, audit.map_or(&[], |audit| &audit.claims), profile, progress)?;
    let mut findings = with_problems(model, audit, findings, claims, &placed);
    findings.iter_mut().for_each(|finding| {
        finding.each(&mut |nested| {
            nested.part = nested.site.as_ref().map(|site| names[site.body].into()).unwrap_or_default()
        })
    });
    Ok(profile.apply(findings))
}

/// For each shape, the first placed body that has it.
pub(crate) fn first_copies(placed: &[PlacedBody]) -> FxHashMap<*const Shape, usize> {
    placed.iter().enumerate().rev().map(|(index, copy)| (Arc::as_ptr(&copy.body.shape), index)).collect()
}

/// Visits each occurrence as placed, with the index of its first body and its placement in the model.
pub(crate) fn each_occurrence<'a>(
    model: &'a Model,
    visit: &mut impl FnMut(&[&'a Occurrence], usize, DAffine3),
) {
    fn descend<'a>(
        chain: &mut Vec<&'a Occurrence>,
        outer: DAffine3,
        count: &mut usize,
        visit: &mut impl FnMut(&[&'a Occurrence], usize, DAffine3),
    ) {
        let occurrence = chain[chain.len() - 1];
        visit(chain, *count, outer * occurrence.placement);
        *count += occurrence.node.bodies.len();
        for child in &occurrence.node.children {
            chain.push(child);
            descend(chain, outer * occurrence.placement, count, visit);
            chain.pop();
        }
    }
    let mut count = 0;
    model.roots.iter().for_each(|root| descend(&mut vec![root], DAffine3::IDENTITY, &mut count, visit));
}

/// For each placed body, the name of its part.
pub(crate) fn part_names(model: &Model) -> Vec<&str> {
    let mut names = Vec::new();
    each_occurrence(model, &mut |chain, _, _| {
        let occurrence = chain[chain.len() - 1];
        names.extend(occurrence.node.bodies.iter().map(|_| occurrence.label()));
    });
    names
}

fn has_bodies(node: &Node) -> bool {
    !node.bodies.is_empty() || node.children.iter().any(|child| has_bodies(&child.node))
}

fn mirrors(model: &Model) -> Vec<Finding> {
    let (mut findings, mut seen) = (Vec::new(), FxHashSet::default());
    each_occurrence(model, &mut |chain, body, placement| {
        let occurrence = chain[chain.len() - 1];
        if occurrence.placement.matrix3.determinant() < 0.0
            && has_bodies(&occurrence.node)
            && seen.insert(std::ptr::from_ref(occurrence))
        {
            let message =
                format!("“{}” is placed mirrored, which many systems do not follow", occurrence.label());
            let finding = Finding::new(Code::Mirror, [occurrence.id], message);
            findings.push(finding.at(placement.translation).on(body, [Element::Body]));
        }
    });
    findings
}

/// Solids whose vertices and boxes are in the same places.
fn duplicate_solids(
    placed: &[PlacedBody],
    names: &[&str],
    meshes: &FxHashMap<*const Shape, Arc<ShapeMesh>>,
    limit: f64,
) -> Vec<Finding> {
    let mesh = |body: usize| &meshes[&Arc::as_ptr(&placed[body].body.shape)];
    let middles: FxHashMap<_, _> = meshes.iter().map(|(&shape, mesh)| (shape, mesh.bounds())).collect();
    let slack = |body: usize| limit + mesh(body).faces.iter().map(|face| face.error_mm).fold(0.0, f64::max);
    let middle = |(index, solid): (usize, &PlacedBody)| {
        let bounds = middles[&Arc::as_ptr(&solid.body.shape)];
        let counts = solid.body.shape.is_solid() && !bounds.is_empty();
        let point = Bounds::of(counts.then(|| solid.placement.transform_point3(bounds.centre())));
        if point.is_empty() { point } else { point.padded(slack(index)) }
    };
    let points = |body: usize| {
        match &*placed[body].body.shape {
            Shape::Brep(brep) if brep.vertices.len() > 3 => {
                Vec::from_iter(brep.vertices.iter().map(|vertex| vertex.point))
            }
            _ => mesh(body).points().collect(),
        }
        .into_iter()
        .map(move |point| placed[body].placement.transform_point3(point))
    };
    let distance = |a: usize, b: usize| {
        let theirs = Vec::from_iter(points(b));
        let tree = BoxTree::new(theirs.iter().map(|&point| Bounds::of([point])));
        let nearest = |point: DVec3| tree.nearest(point, |other| theirs[other].distance(point));
        points(a).map(|point| nearest(point).map_or(f64::INFINITY, |found| found.0)).fold(0.0, f64::max)
    };
    let (tree, mut findings) = (BoxTree::new(placed.iter().enumerate().map(middle)), Vec::new());
    for (copy, solid) in placed.iter().enumerate() {
        let mut earlier = Vec::new();
        tree.overlapping(&middle((copy, solid)), &mut |other| {
            earlier.extend((other < copy && earlier.len() < 8).then_some(other))
        });
        earlier.retain(|&other| placed[other].body.shape.face_count() == solid.body.shape.face_count());
        let mut gaps =
            earlier.into_iter().map(|first| (distance(copy, first).max(distance(first, copy)), first));
        if let Some((gap, first)) = gaps.find(|found| found.0 <= limit) {
            let name = |body: usize| format!("{} of “{}”", named("solid", placed[body].body.id), names[body]);
            let message = format!("{} lies on {}", name(copy), name(first));
            let finding = Finding::new(Code::DuplicateSolid, [solid.body.id, placed[first].body.id], message);
            findings
                .push(finding.at(middle((copy, solid)).centre()).on(copy, [Element::Body]).measuring(gap));
        }
    }
    findings
}

/// Holds the file's validation properties against its geometry.
fn claims(
    model: &Model,
    claims: &[Claim],
    profile: &Profile,
    progress: &Progress,
) -> Result<Vec<Finding>, Error> {
    let mut subjects: FxHashMap<SourceId, (&Occurrence, Option<usize>, usize, DAffine3)> =
        FxHashMap::default();
    each_occurrence(model, &mut |chain, first, placement| {
        let occurrence = chain[chain.len() - 1];
        let bodies = occurrence.node.bodies.iter().enumerate().map(|(index, body)| (body.id, Some(index)));
        for (id, body) in bodies.chain([(occurrence.node.id, None)]).filter(|_| !claims.is_empty()) {
            subjects.entry(id).or_insert((occurrence, body, first + body.unwrap_or(0), placement));
        }
    });
    let (cache, idle) = (ShapeCache::default(), Progress::default());
    let of_claim = |claim: &Claim| {
        progress.check()?;
        let subject = subjects.get(&claim.subject).filter(|subject| has_bodies(&subject.0.node));
        let Some(&(occurrence, body, first, placement)) = subject else { return Ok(Vec::new()) };
        let whole = Model { roots: vec![Occurrence::of(occurrence.node.clone())], ..Model::default() };
        let mut bodies = whole.placed_bodies();
        bodies = body.map_or(bodies.clone(), |body| vec![bodies[body].clone()]);
        let shapes = bodies.iter().map(|placed| cache.get(&placed.body.shape, &idle));
        let shapes = shapes.collect::<Result<Vec<_>, Error>>()?;
        let measure = |sheets_too: bool| {
            let counted =
                shapes.iter().zip(&bodies).filter(|pair| sheets_too || pair.1.body.shape.is_solid());
            Measures::of(counted.map(|(shape, placed)| (&**shape, placed.placement)))
        };
        // Systems differ in whether sheets beside a solid count, so the nearer reading is taken.
        let (mut found, solids) = (measure(true), measure(false));
        let off_area =
            |measures: &Measures| claim.area_mm2.map_or(0.0, |stated| (stated - measures.area_mm2).abs());
        if claim.volume_mm3.is_some() && solids.area_mm2 > 0.0 && off_area(&solids) <= off_area(&found) {
            found = solids;
        }
        let share = |stated: f64, found: f64| 100.0 * (stated - found).abs() / found.abs().max(stated.abs());
        let figure = |code, what: &str, unit: &str, stated: f64, found: f64| {
            (code, share(stated, found), format!("{what} of {stated:.3} {unit}, and has {found:.3} {unit}"))
        };
        let off = |stated: DVec3| {
            let gap = stated.distance(found.centre);
            (
                Code::Centroid,
                100.0 * gap / found.bounds.diagonal(),
                format!("a centroid {} from its own", mm(gap)),
            )
        };
        let differences = [
            claim.volume_mm3.map(|stated| figure(Code::Volume, "a volume", "mm³", stated, found.volume_mm3)),
            claim.area_mm2.map(|stated| figure(Code::Area, "an area", "mm²", stated, found.area_mm2)),
            claim.centroid.map(off),
        ];
        let finding = |(code, share, what): (Code, f64, String)| {
            let message =
                format!("“{}” is said to have {what} ({})", occurrence.label(), Unit::Percent.show(share));
            let at = placement.transform_point3(found.centre);
            Finding::new(code, [claim.subject], message).measuring(share).at(at).on(first, [Element::Body])
        };
        let differences = differences.into_iter().flatten();
        Ok(differences.filter(|(code, share, _)| *share > profile.threshold(*code)).map(finding).collect())
    };
    let mut findings =
        claims.par_iter().map(of_claim).collect::<Result<Vec<Vec<Finding>>, Error>>()?.concat();
    // A part of one body may state the same of both.
    let mut said = FxHashSet::default();
    findings.retain(|finding| said.insert(finding.message.clone()));
    Ok(findings)
}

/// Adds what reading found. A face that was lost goes under what it was lost to, and so do the holes that it
/// leaves. Claims that fail go under the first error that explains them.
fn with_problems(
    model: &Model,
    audit: Option<&Audit>,
    of_shapes: Vec<Finding>,
    claims: Vec<Finding>,
    placed: &[PlacedBody],
) -> Vec<Finding> {
    let mut seen = FxHashSet::default();
    let problems = model.problems.iter().chain(audit.into_iter().flat_map(|audit| &audit.problems));
    let finding = |problem: &Problem| {
        let is_knots = |what: &str| problem.message.contains("knot") && problem.message.contains(what);
        let code = match Code::of_text(problem.kind.code()).unwrap_or(Code::BadAttribute) {
            Code::BadAttribute if is_knots("surface") => Code::SurfaceKnots,
            Code::BadAttribute if is_knots("") => Code::CurveKnots,
            code => code,
        };
        let level = if problem.severity == Severity::Error { Level::Error } else { Level::Warning };
        Finding { level, ..Finding::new(code, [problem.id], problem.to_string()) }
    };
    let (lost, mut findings): (Vec<_>, Vec<_>) = problems
        .filter(|problem| seen.insert((problem.kind, problem.id, &problem.message)))
        .map(finding)
        .partition(|finding| finding.code == Code::FaceNotBuilt);
    let subject = |(index, finding): (usize, &Finding)| Some((*finding.entities.first()?, index));
    let causes = FxHashMap::from_iter(findings.iter().enumerate().rev().filter_map(subject));
    let mut holes_of: FxHashMap<SourceId, usize> = FxHashMap::default();
    for face in lost {
        let number = |rest: &str| rest.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok();
        let mentioned = face.message.split('#').skip(1).filter_map(number).map(SourceId);
        let cause = mentioned.filter_map(|id| causes.get(&id).copied()).last().unwrap_or(findings.len());
        let edges =
            audit.zip(face.entities.first()).and_then(|(audit, id)| audit.edges_of_lost_faces.get(id));
        holes_of.extend(edges.into_iter().flatten().map(|&edge| (edge, cause)));
        match findings.get_mut(cause) {
            Some(cause) => cause.consequences.push(face),
            None => findings.push(face),
        }
    }
    for finding in of_shapes {
        let hole = finding.entities.iter().find_map(|id| holes_of.get(id));
        match hole.filter(|_| finding.code == Code::FreeEdge) {
            Some(&cause) => {
                let cause = &mut findings[cause];
                (cause.at, cause.site) =
                    (cause.at.or(finding.at), cause.site.take().or(finding.site.clone()));
                cause.consequences.push(finding);
            }
            None => findings.push(finding),
        }
    }
    locate(&mut findings, placed);
    for claim in claims {
        use Code::{BadAttribute, ExternalFile, FaceNotBuilt, FreeEdge, MissingRecord};
        let explains = |finding: &&mut Finding| {
            finding.level == Level::Error
                && matches!(
                    finding.code,
                    MissingRecord | BadAttribute | FreeEdge | FaceNotBuilt | ExternalFile
                )
                && (finding.site.is_some() || finding.code == ExternalFile)
        };
        match findings.iter_mut().find(explains) {
            Some(cause) => cause.consequences.push(claim),
            None => findings.push(claim),
        }
    }
    findings
}

/// Finds the faces, edges and bodies that findings name only by id.
fn locate(findings: &mut [Finding], placed: &[PlacedBody]) {
    let unplaced = findings.iter_mut().filter(|finding| finding.site.is_none());
    let mut wanted =
        FxHashMap::from_iter(unplaced.filter_map(|finding| Some((*finding.entities.first()?, finding))));
    let mut seen = FxHashSet::default();
    for (index, copy) in placed.iter().enumerate() {
        let Shape::Brep(brep) = &*copy.body.shape else { continue };
        if wanted.is_empty() || !seen.insert(Arc::as_ptr(&copy.body.shape)) {
            continue;
        }
        let pieces = brep.elements().filter(|(_, piece)| !matches!(piece, Element::Vertex(_)));
        for (id, piece) in pieces.chain([(copy.body.id, Element::Body)]) {
            if let Some(finding) = wanted.remove(&id) {
                finding.site = Some(crate::Site { body: index, pieces: vec![piece] });
            }
        }
    }
}
