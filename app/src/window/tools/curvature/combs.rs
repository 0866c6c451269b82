//! The curvature combs of the selection's edges, worked out in the background.

use std::collections::BTreeSet;
use std::sync::Arc;

use egui::{Color32, Stroke};
use planish_inspect::{Tooth, curvature_comb};
use planish_kernel::Curve;
use planish_model::{Bounds, Shape};
use planish_render::{Element, Item, Visibility};

use crate::window::document::{Document, Job, Placed};
use crate::window::tools::Context;
use crate::window::view::Canvas;

/// In the light and the dark theme.
const COMB: [Color32; 2] = [Color32::from_rgb(0xb0, 0x1f, 0x8c), Color32::from_rgb(0xff, 0x9a, 0xe0)];
/// More combs than this hide each other, and the model.
const MOST: usize = 150;
/// The teeth of an edge that is as large as all together; a smaller one has fewer.
const TEETH: f64 = 90.0;
/// At a scale of 1, the longer teeth are this share of the size of all the edges together.
const TOOTH_SHARE: f64 = 0.1;

#[derive(Default)]
pub(super) struct Combs {
    /// None while they are not wanted or not ready.
    pub(super) found: Option<Found>,
    pub(super) failure: Option<String>,
    subject: Option<Arc<[Item]>>,
    job: Option<Job<Found>>,
}

#[derive(Default)]
pub(super) struct Found {
    /// The instance and the teeth of each curved edge, where the model puts it.
    pub(super) combs: Vec<(usize, Vec<Tooth>)>,
    /// The length in millimetres of a tooth whose curvature is 1/mm.
    pub(super) length_mm2: f64,
    /// Whether there were too many edges, so that none has a comb.
    pub(super) too_many: bool,
}

impl Combs {
    pub(super) fn follow(&mut self, cx: &Context) {
        let items = cx.document.selection.items();
        if self.subject.as_ref().is_none_or(|subject| !Arc::ptr_eq(subject, items) && subject != items) {
            let (items, bodies) = (items.clone(), cx.document.bodies.clone());
            let subject = Some(items.clone());
            *self = Self { subject, job: cx.job(move |_| Ok(find(&items, &bodies))), ..Self::default() };
        }
        match Job::ended(&mut self.job) {
            Some(Ok(found)) => self.found = Some(found),
            Some(Err(cause)) => self.failure = Some(cause),
            None => {}
        }
    }

    /// Teeth stand on the outside of each bend, and a line joins their tips.
    pub(super) fn paint(&self, canvas: &Canvas, document: &Document, scale: f64) {
        let Some(found) = &self.found else { return };
        let scene = &document.scene;
        let colour = COMB[usize::from(canvas.ui.visuals().dark_mode)];
        for (instance, teeth) in
            found.combs.iter().filter(|(instance, _)| scene.visibility(*instance) != Visibility::Hidden)
        {
            let exploded =
                scene.placement(*instance).translation - document.bodies[*instance].placement.translation;
            let mut last_tip = None;
            for tooth in teeth {
                let root = tooth.point + exploded;
                let tip = Some(root - tooth.curvature * found.length_mm2 * scale)
                    .filter(|_| !scene.is_cut_away(root));
                let tip = tip.and_then(|tip| canvas.at(tip));
                if let (Some(root), Some(tip)) = (canvas.at(root), tip) {
                    canvas.painter.line_segment([root, tip], Stroke::new(1.0, colour.gamma_multiply(0.55)));
                    canvas.painter.line_segment([last_tip.unwrap_or(tip), tip], Stroke::new(1.5, colour));
                }
                last_tip = tip;
            }
        }
    }
}

/// No items stand for the whole model.
fn find(items: &[Item], bodies: &[Placed]) -> Found {
    let shown = (0..bodies.len()).filter(|&instance| items.is_empty() && !bodies[instance].body.hidden);
    let mut edges = BTreeSet::new();
    for Item { instance, element } in
        items.iter().copied().chain(shown.map(|instance| Item { instance, element: Element::Body }))
    {
        let Shape::Brep(brep) = &*bodies[instance].body.shape else { continue };
        let chosen: Vec<usize> = match element {
            Element::Body => (0..brep.edges.len()).collect(),
            Element::Face(face) => brep.edges_of(face).collect(),
            Element::Edge(edge) => vec![edge],
            _ => Vec::new(),
        };
        let is_curved = |edge: &usize| {
            brep.edges.get(*edge).is_some_and(|edge| !matches!(*edge.curve, Curve::Line { .. }))
        };
        edges.extend(chosen.into_iter().filter(is_curved).map(|edge| (instance, edge)));
        if edges.len() > MOST {
            return Found { too_many: true, ..Found::default() };
        }
    }

    let comb = |(instance, edge): (usize, usize), steps: usize| match &*bodies[instance].body.shape {
        Shape::Brep(brep) => curvature_comb(brep, edge, &bodies[instance].placement, steps),
        Shape::Faceted(_) => Vec::new(),
    };
    let rough: Vec<Vec<Tooth>> = edges.iter().map(|&edge| comb(edge, 12)).collect();
    let size = Bounds::of(rough.iter().flatten().map(|tooth| tooth.point)).diagonal();
    let fine = edges.iter().zip(&rough).map(|(&edge, rough)| {
        let length: f64 = rough.windows(2).map(|pair| pair[0].point.distance(pair[1].point)).sum();
        (edge.0, comb(edge, ((TEETH * length / size) as usize).clamp(6, 160)))
    });
    // A spline that is straight but for rounding has no comb.
    let bends = |tooth: &Tooth| tooth.curvature.length() * size > 1e-6;
    let combs: Vec<(usize, Vec<Tooth>)> = fine.filter(|(_, teeth)| teeth.iter().any(bends)).collect();
    let teeth = combs.iter().flat_map(|(_, teeth)| teeth).filter(|tooth| bends(tooth));
    let mut sizes: Vec<f64> = teeth.map(|tooth| tooth.curvature.length()).collect();
    sizes.sort_by(f64::total_cmp);
    let length_mm2 = sizes.get(sizes.len() * 9 / 10).map_or(0.0, |long| TOOTH_SHARE * size / long);
    Found { combs, length_mm2, too_many: false }
}
