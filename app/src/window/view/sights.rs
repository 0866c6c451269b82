//! Finding what a click would take.

use glam::{DVec2, DVec3};
use planish_inspect::Piece;
use planish_model::Shape;
use planish_render::{Element, Hit, Item};

use super::aim::{Aim, Picking, Pointing, Snap, Snapping};
use crate::window::document::Document;

/// How near the cursor must come, in egui's points: to an edge or a point while faces can be picked too,
/// and while they cannot.
const REACH: f64 = 6.0;
const WIDE_REACH: f64 = 11.0;

/// The centres of so many of the circles that the cursor last crossed can be snapped to.
const CENTRES: usize = 3;

/// Remembers what the cursor has passed, since a centre lies on nothing that could be found under it.
#[derive(Default)]
pub(crate) struct Sights {
    centres: Vec<Aim>,
    /// The middle of the edge that is under the cursor.
    midpoint: Option<Aim>,
}

/// Finds what is near a pixel.
struct Finder<'a> {
    document: &'a Document,
    pixel: DVec2,
}

impl Finder<'_> {
    fn aim_of(&self, item: Item, shown: DVec3) -> Aim {
        Aim {
            item,
            snap: None,
            at: self.document.displacement(item.instance).inverse().transform_point3(shown),
        }
    }

    fn off_px(&self, aim: &Aim) -> f64 {
        let seen_at = self.document.navigation.camera().project(aim.shown_at(self.document));
        seen_at.map_or(f64::INFINITY, |at| at.distance(self.pixel))
    }

    fn nearest(&self, aims: impl Iterator<Item = Aim>, reach_px: f64) -> Option<Aim> {
        let near = aims.map(|aim| (self.off_px(&aim), aim)).filter(|near| near.0 <= reach_px);
        near.min_by(|a, b| a.0.total_cmp(&b.0)).map(|near| near.1)
    }

    /// The sides and the corners of the triangle that was hit, if it is all that a body has there.
    fn triangle(&self, hit: Option<Hit>) -> Option<[[Item; 3]; 2]> {
        let Hit { item: Item { instance, element: Element::Face(face) }, triangle, .. } = hit? else {
            return None;
        };
        let Shape::Faceted(faceted) = &*self.document.bodies[instance].body.shape else { return None };
        let pieces = Piece::of_triangle(&faceted.mesh, face, triangle?)?;
        Some(pieces.map(|three| three.map(|piece| item_of(instance, piece))))
    }

    fn side_near(&self, hit: Option<Hit>, reach_px: f64) -> Option<Aim> {
        let met = self.aim_of(hit?.item, hit?.point).at;
        let on_side = |item: Item| Aim {
            item,
            snap: None,
            at: self.document.bodies[item.instance].target(item.element).settle(met),
        };
        self.nearest(self.triangle(hit)?[0].into_iter().map(on_side), reach_px)
    }

    /// Without `all`, the vertices at which a closed edge or the halves of a hole happen to start are
    /// passed over.
    fn vertex_near(&self, hit: Option<Hit>, edges: &[Aim], all: bool, reach_px: f64) -> Option<Aim> {
        let (mut ends, mut idle) = (Vec::new(), Vec::new());
        for &Aim { item: Item { instance, element }, .. } in edges {
            let Element::Edge(edge) = element else { continue };
            let Some(pair) = Piece::ends_of_edge(&self.document.bodies[instance].body.shape, edge) else {
                continue;
            };
            let target = self.document.bodies[instance].target(element);
            let is_half =
                |(centre, [a, b]): (DVec3, [DVec3; 2])| centre.distance((a + b) / 2.0) < 1e-3 * a.distance(b);
            let is_idle =
                !all && (pair[0] == pair[1] || target.centre().zip(target.ends()).is_some_and(is_half));
            let list = if is_idle { &mut idle } else { &mut ends };
            list.extend(pair.map(|end| item_of(instance, end)));
        }
        ends.retain(|end| !idle.contains(end));
        let items = ends.into_iter().chain(self.triangle(hit).into_iter().flat_map(|pieces| pieces[1]));
        let aims = items.filter_map(|item| {
            let aim = Aim {
                item,
                snap: None,
                at: self.document.bodies[item.instance].target(item.element).point()?,
            };
            let near = self.off_px(&aim) <= reach_px;
            (near
                && self.document.scene.shows(self.document.navigation.camera(), aim.shown_at(self.document)))
            .then_some(aim)
        });
        self.nearest(aims, reach_px)
    }
}

fn item_of(instance: usize, piece: Piece) -> Item {
    let element = match piece {
        Piece::Edge(edge) => Element::Edge(edge),
        Piece::Vertex(vertex) => Element::Vertex(vertex),
        _ => Element::Body,
    };
    Item { instance, element }
}

impl Sights {
    /// The points that the cursor would snap to, for the view to mark.
    pub(crate) fn marks(&self) -> impl Iterator<Item = &Aim> {
        self.centres.iter().chain(&self.midpoint)
    }

    /// What a click at a pixel would take. `hit` is what lies under it, and `scale` the pixels in a point.
    pub(crate) fn aim(
        &mut self,
        document: &Document,
        pointing: Pointing,
        hit: Option<Hit>,
        pixel: DVec2,
        scale: f64,
    ) -> Option<Aim> {
        let finder = Finder { document, pixel };
        let under = hit.map(|hit| finder.aim_of(hit.item, hit.point));
        let whole = under.map(|aim| Aim { item: Item { element: Element::Body, ..aim.item }, ..aim });
        let edges_within = |reach_px: f64| -> Vec<Aim> {
            let hits = document.scene.edges_near(document.navigation.camera(), pixel, reach_px);
            hits.take(4).map(|hit| finder.aim_of(hit.item, hit.point)).collect()
        };
        let (reach, wide) = (REACH * scale, WIDE_REACH * scale);
        let mode = match pointing {
            Pointing::Select(Picking::Parts) | Pointing::Snap(Snapping::Bodies) => return whole,
            Pointing::Select(Picking::Faces) | Pointing::Place => {
                return under.filter(|aim| matches!(aim.item.element, Element::Face(_))).or(whole);
            }
            Pointing::Select(Picking::Edges) => {
                return edges_within(wide).first().copied().or_else(|| finder.side_near(hit, wide));
            }
            Pointing::Select(Picking::Vertices) => {
                return finder.vertex_near(hit, &edges_within(wide), true, wide);
            }
            Pointing::Snap(mode) => mode,
        };
        let points = mode == Snapping::Points;
        let edges = edges_within(wide);
        let edge = finder.nearest(edges.first().copied().into_iter(), reach);
        // A dense mesh has a side within reach everywhere, which would leave no way to its faces.
        let edge = edge.or_else(|| finder.side_near(hit, reach / 3.0));
        self.pass(document, edge, points);
        let is_left = |aim: &Aim| !document.scene.is_cut_away(aim.shown_at(document));
        self.centres.retain(is_left);
        self.midpoint = self.midpoint.filter(is_left);

        let snap_reach = if points { wide } else { reach };
        let vertex = finder.vertex_near(hit, &edges, points, snap_reach);
        let nearer = |aim: &Aim| {
            aim.snap != Some(Snap::Centre)
                || edge.is_none_or(|edge| finder.off_px(aim) <= finder.off_px(&edge))
        };
        let snapped = finder.nearest(self.marks().copied().filter(nearer).chain(vertex), snap_reach);
        let settled = |aim: Aim| {
            let snap = if matches!(aim.item.element, Element::Edge(_)) { Snap::OnEdge } else { Snap::OnFace };
            Aim { snap: Some(snap), at: aim.target(document).settle(aim.at), ..aim }
        };
        snapped.or_else(|| edge.or(under).map(|aim| if points { settled(aim) } else { aim }))
    }

    /// Notes the points of the edge under the cursor. People click an edge in its middle, so that point
    /// is offered only while points are what they pick.
    fn pass(&mut self, document: &Document, edge: Option<Aim>, points: bool) {
        self.midpoint = None;
        let Some(edge) = edge else { return };
        let target = edge.target(document);
        if points {
            self.midpoint = target.midpoint().map(|at| Aim { snap: Some(Snap::Midpoint), at, ..edge });
        }
        if let Some(at) = target.centre() {
            self.centres.retain(|known| known.item != edge.item);
            self.centres.insert(0, Aim { snap: Some(Snap::Centre), at, ..edge });
            self.centres.truncate(CENTRES);
        }
    }
}
