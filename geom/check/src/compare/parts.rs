//! The parts of a model as placed, and which part of one model is which of another.

use std::sync::Arc;

use glam::{DAffine3, DVec3};
use planish_inspect::{Measures, ShapeCache};
use planish_kernel::BoxTree;
use planish_model::{Bounds, Colour, Model, PlacedBody, Progress, Shape, SourceId};
use planish_tessellate::Error;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::model::each_occurrence;

/// Exact areas or volumes within this share are equal, as far as their integration can say.
pub(super) const SAME_AMOUNT: f64 = 1e-5;

/// One of the two models.
pub(super) struct Side<'a> {
    pub(super) bodies: Vec<PlacedBody<'a>>,
    pub(super) parts: Vec<Part<'a>>,
}

/// A node that has faces, in one place.
pub(super) struct Part<'a> {
    pub(super) name: &'a str,
    pub(super) id: SourceId,
    /// The names of the assemblies above it, without the root's, which is often a file's.
    pub(super) assemblies: Vec<&'a str>,
    /// Indices among the placed bodies.
    pub(super) bodies: Vec<usize>,
    pub(super) is_exact: bool,
    pub(super) area: f64,
    pub(super) volume: f64,
    pub(super) centroid: DVec3,
    /// The middle and the diagonal of its box.
    pub(super) centre: DVec3,
    pub(super) size: f64,
    /// Each colour, with its share of the area.
    pub(super) colours: Vec<([u8; 4], f64)>,
}

/// By what share of the second two amounts differ.
pub(super) fn share(ours: f64, theirs: f64) -> f64 {
    if ours == theirs { 0.0 } else { (ours - theirs).abs() / if theirs > 0.0 { theirs } else { ours } }
}

impl<'a> Side<'a> {
    /// With `whole`, all its bodies make one part.
    pub(super) fn new(model: &'a Model, whole: bool, progress: &Progress) -> Result<Self, Error> {
        let (bodies, cache, shapes) = (model.placed_bodies(), ShapeCache::default(), model.shapes());
        progress.begin("Measuring", shapes.iter().map(|shape| shape.face_count()).sum());
        shapes.par_iter().with_max_len(1).try_for_each(|shape| cache.get(shape, progress).map(drop))?;
        let mut lists: Vec<(Vec<&planish_model::Occurrence>, Vec<usize>)> = Vec::new();
        each_occurrence(model, &mut |chain, first, _| {
            let members = (first..first + chain[chain.len() - 1].node.bodies.len())
                .filter(|&body| bodies[body].body.shape.face_count() > 0);
            match lists.first_mut().filter(|_| whole) {
                Some(all) => all.1.extend(members),
                None => lists.push((chain.into(), members.collect())),
            }
        });
        lists.retain(|list| !list.1.is_empty());
        let part = |(chain, members): (Vec<&'a planish_model::Occurrence>, Vec<usize>)| {
            let shapes = members.iter().map(|&body| cache.get(&bodies[body].body.shape, progress));
            let shapes = shapes.collect::<Result<Vec<_>, Error>>()?;
            let placed = shapes.iter().zip(&members).map(|(shape, &body)| (&**shape, bodies[body].placement));
            let measures = Measures::of(placed);
            let mut colours: FxHashMap<[u8; 4], f64> = FxHashMap::default();
            for (shape, placed) in shapes.iter().zip(members.iter().map(|&body| &bodies[body])) {
                let growth = placed.placement.matrix3.determinant().abs().cbrt().powi(2);
                let left = 1.0 - placed.style.material.as_ref().map_or(0.0, |material| material.transparency);
                for face in 0..placed.body.shape.face_count() {
                    let colour = placed.style.face_colour(face);
                    let colour =
                        colour.map(|colour| Colour { alpha: colour.alpha * left, ..colour }.to_bytes());
                    if let Some(colour) = colour.filter(|&colour| colour != Colour::DEFAULT.to_bytes()) {
                        *colours.entry(colour).or_default() +=
                            shape.face_area_mm2(face) * growth / measures.area_mm2;
                    }
                }
            }
            let mut colours = Vec::from_iter(colours.into_iter().filter(|colour| colour.1 > 0.0));
            let last = chain.len() - 1;
            colours.sort_by_key(|colour| colour.0);
            Ok(Part {
                name: chain[last].label(),
                id: chain[last].node.id,
                assemblies: chain[..last].iter().skip(1).map(|assembly| assembly.label()).collect(),
                is_exact: members.iter().all(|&body| matches!(*bodies[body].body.shape, Shape::Brep(_))),
                bodies: members,
                area: measures.area_mm2,
                volume: measures.volume_mm3,
                centroid: measures.centre,
                centre: measures.bounds.centre(),
                size: measures.bounds.diagonal(),
                colours,
            })
        };
        let parts = lists.into_par_iter().map(part).collect::<Result<_, Error>>()?;
        Ok(Self { bodies, parts })
    }

    /// The factor by which all of it is larger than another; 1 unless size, area and volume agree on one.
    pub(super) fn scale_against(&self, other: &Self, limit: f64) -> f64 {
        let ratio = |of: fn(&Part) -> f64| {
            self.parts.iter().map(of).sum::<f64>() / other.parts.iter().map(of).sum::<f64>()
        };
        let (scale, size, volume) =
            (ratio(|part| part.area).sqrt(), ratio(|part| part.size), ratio(|part| part.volume).cbrt());
        let agrees = |factor: f64| (factor / scale).ln().abs() < (0.1 * scale.ln().abs()).min(0.02);
        let mut factors = super::FACTORS.iter().flat_map(|known| [known.0, known.0.recip()]);
        let known = factors.find(|known| (scale / known - 1.0).abs() < 0.005);
        let is_scaled = (scale - 1.0).abs() > limit
            && self.parts.len() == other.parts.len()
            && agrees(size)
            && (!volume.is_normal() || agrees(volume));
        if is_scaled { known.unwrap_or(scale) } else { 1.0 }
    }

    pub(super) fn enlarge(&mut self, scale: f64) {
        self.bodies.iter_mut().for_each(|placed| {
            placed.placement = DAffine3::from_scale(DVec3::splat(scale)) * placed.placement
        });
        for part in &mut self.parts {
            (part.area, part.volume) = (part.area * scale.powi(2), part.volume * scale.powi(3));
            (part.centroid, part.centre, part.size) =
                (part.centroid * scale, part.centre * scale, part.size * scale);
        }
    }

    pub(super) fn frame(&self, part: usize) -> DAffine3 {
        self.bodies[self.parts[part].bodies[0]].placement
    }

    /// The same for parts that have the same shapes in the same places within a frame.
    pub(super) fn signature(&self, part: usize, frame: DAffine3) -> Vec<(usize, [i64; 12])> {
        let of_body = |&body: &usize| {
            let within = frame.inverse() * self.bodies[body].placement;
            let rounded = within.to_cols_array().map(|entry| (entry * 1e8).round() as i64);
            (Arc::as_ptr(&self.bodies[body].body.shape).addr(), rounded)
        };
        self.parts[part].bodies.iter().map(of_body).collect()
    }
}

/// Pairs of one of our parts and one of theirs, in the order of ours. The surest kinds of match choose first.
pub(super) fn pair(ours: &[Part], theirs: &[Part]) -> Vec<[usize; 2]> {
    type Test = fn(&Part, &Part) -> bool;
    fn named(a: &Part, b: &Part) -> bool {
        a.name == b.name
    }
    fn shaped(a: &Part, b: &Part) -> bool {
        share(a.area, b.area) < 0.02
            && (a.volume == 0.0 || b.volume == 0.0 || share(a.volume, b.volume) < 0.04)
    }
    fn alike(a: &Part, b: &Part) -> bool {
        share(a.size, b.size) < 0.2 && share(a.area, b.area) < 0.5
    }
    // With each test, within what share of its size a part must be, if at all.
    let passes: [(Test, Option<f64>); 7] = [
        (|a, b| named(a, b) && shaped(a, b), Some(0.01)),
        (shaped, Some(0.01)),
        (named, Some(0.1)),
        (|a, b| named(a, b) && shaped(a, b), None),
        (named, None),
        (alike, Some(0.1)),
        (|a, b| share(a.area, b.area) < SAME_AMOUNT && share(a.volume, b.volume) < SAME_AMOUNT, None),
    ];
    let (mut partners, mut taken) = (vec![None; ours.len()], vec![false; theirs.len()]);
    let tree = BoxTree::new(theirs.iter().map(|part| Bounds::of([part.centre])));
    for (test, reach) in passes {
        let (mut candidates, left) = (Vec::new(), Vec::from_iter((0..theirs.len()).filter(|&b| !taken[b])));
        for (a, part) in ours.iter().enumerate().filter(|(a, _)| partners[*a].is_none()) {
            let mut near = Vec::new();
            let apart =
                |other: &Part| part.centre.distance(other.centre) + part.centroid.distance(other.centroid);
            let mut consider = |b: usize| {
                near.extend((!taken[b] && test(part, &theirs[b])).then(|| (apart(&theirs[b]), a, b)))
            };
            match reach {
                Some(reach) => {
                    tree.overlapping(&Bounds::of([part.centre]).padded(reach * part.size), &mut consider)
                }
                None => left.iter().copied().for_each(consider),
            }
            near.sort_by(|x, y| x.0.total_cmp(&y.0));
            candidates.extend(near.into_iter().take(64));
        }
        candidates.sort_by(|x, y| x.0.total_cmp(&y.0));
        for (_, a, b) in candidates {
            if partners[a].is_none() && !std::mem::replace(&mut taken[b], true) {
                partners[a] = Some(b);
            }
        }
    }
    if ours.len() == 1 && theirs.len() == 1 {
        partners[0] = Some(0);
    }
    partners.into_iter().enumerate().filter_map(|(a, b)| Some([a, b?])).collect()
}
