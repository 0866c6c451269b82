//! What the cursor points at: a body, face, edge or vertex, or a point that it snaps to.

use glam::{DAffine3, DVec2, DVec3};
use planish_inspect::{Piece, Target};
use planish_model::Shape;
use planish_render::{Element, Hit, Item};

use crate::window::document::Document;
use crate::window::measuring::Mode;
use crate::window::state::Picking;

/// How near the cursor must come, in egui's points: to an edge or a point while faces can be picked too,
/// and while they cannot.
const REACH: f64 = 6.0;
const WIDE_REACH: f64 = 11.0;
/// The centres of so many of the circles that the cursor last crossed can be snapped to.
const CENTRES: usize = 3;

/// What a click in the view does.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Tool {
    Select(Picking),
    Measure(Mode),
}

/// A point that is no vertex.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Snap {
    Midpoint,
    Centre,
    OnEdge,
    OnFace,
}

/// An item, or a point that belongs to it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Aim {
    pub(crate) item: Item,
    pub(crate) snap: Option<Snap>,
    /// Where it was met, with the body in its true place.
    pub(crate) at: DVec3,
}

/// Remembers what the cursor has passed, since a centre lies on nothing that could be found under it.
#[derive(Default)]
pub(crate) struct Sights {
    centres: Vec<Aim>,
    /// The middle of the edge that is under the cursor.
    midpoint: Option<Aim>,
}

impl Snap {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Midpoint => "Midpoint",
            Self::Centre => "Centre",
            Self::OnEdge | Self::OnFace => "Point",
        }
    }
}

impl Aim {
    pub(crate) fn is_point(&self) -> bool {
        self.snap.is_some() || matches!(self.item.element, Element::Vertex(_))
    }

    /// Whether both stand for the same thing, wherever it was met.
    pub(crate) fn is_like(&self, other: &Self) -> bool {
        let free = matches!(self.snap, Some(Snap::OnEdge | Snap::OnFace));
        (self.item, self.snap) == (other.item, other.snap) && (!free || self.at == other.at)
    }
}

impl Document {
    /// What an aim stands for, in its true place.
    pub(crate) fn target_of(&self, aim: &Aim) -> Target {
        let mut target = self.bodies[aim.item.instance].target(aim.item.element);
        if aim.snap.is_some() {
            target.piece = Piece::Point(target.placement.inverse().transform_point3(aim.at));
        }
        target.picked_at = Some(aim.at);
        target
    }

    /// From an instance's true place to where the view shows it, which differs in an exploded view.
    pub(crate) fn displacement(&self, instance: usize) -> DAffine3 {
        let (shown, true_place) = (self.scene.placement(instance), self.bodies[instance].placement);
        if shown == true_place { DAffine3::IDENTITY } else { shown * true_place.inverse() }
    }

    /// Where the view shows an aim's point.
    pub(crate) fn shown_at(&self, aim: &Aim) -> DVec3 {
        self.displacement(aim.item.instance).transform_point3(aim.at)
    }

    /// The points of an edge, or the one point of a vertex, where the view shows them.
    pub(crate) fn outline(&self, Item { instance, element }: Item) -> Vec<DVec3> {
        let mut target = self.bodies[instance].target(element);
        target.placement = self.scene.placement(instance);
        match element {
            Element::Edge(edge) => match self.scene.mesh(instance).edges.get(edge) {
                Some(line) => line.points.iter().map(|&p| target.placement.transform_point3(p)).collect(),
                None => target.ends().into_iter().flatten().collect(),
            },
            _ => target.point().into_iter().collect(),
        }
    }

    /// An aim in a few words.
    pub(crate) fn describe_aim(&self, aim: &Aim) -> String {
        let what = self.describe(self.choice_of(aim.item));
        let Some(snap) = aim.snap else { return what };
        let link = if snap.name() == "Point" { "on" } else { "of" };
        format!("{} {link} {}", snap.name(), what.replacen("Edge", "edge", 1).replacen("Face", "face", 1))
    }

    fn aim_of(&self, item: Item, shown: DVec3) -> Aim {
        Aim { item, snap: None, at: self.displacement(item.instance).inverse().transform_point3(shown) }
    }

    fn off_px(&self, aim: &Aim, pixel: DVec2) -> f64 {
        self.navigation.camera().project(self.shown_at(aim)).map_or(f64::INFINITY, |at| at.distance(pixel))
    }

    fn nearest(&self, aims: impl Iterator<Item = Aim>, pixel: DVec2, reach_px: f64) -> Option<Aim> {
        let near = aims.map(|aim| (self.off_px(&aim, pixel), aim)).filter(|near| near.0 <= reach_px);
        near.min_by(|a, b| a.0.total_cmp(&b.0)).map(|near| near.1)
    }

    /// The sides and the corners of the triangle that was hit, if it is all that a body has there.
    fn triangle(&self, hit: Option<Hit>) -> Option<[[Item; 3]; 2]> {
        let Hit { item: Item { instance, element: Element::Face(face) }, triangle, .. } = hit? else {
            return None;
        };
        let Shape::Faceted(faceted) = &*self.bodies[instance].body.shape else { return None };
        let pieces = Piece::of_triangle(&faceted.mesh, face, triangle?)?;
        Some(pieces.map(|three| three.map(|piece| item_of(instance, piece))))
    }

    fn side_near(&self, hit: Option<Hit>, pixel: DVec2, reach_px: f64) -> Option<Aim> {
        let met = self.aim_of(hit?.item, hit?.point).at;
        let on_side = |item: Item| Aim {
            item,
            snap: None,
            at: self.bodies[item.instance].target(item.element).settle(met),
        };
        self.nearest(self.triangle(hit)?[0].into_iter().map(on_side), pixel, reach_px)
    }

    /// Without `all`, the vertices at which a closed edge or the halves of a hole happen to start are
    /// passed over.
    fn vertex_near(
        &self,
        hit: Option<Hit>,
        edges: &[Aim],
        all: bool,
        pixel: DVec2,
        reach_px: f64,
    ) -> Option<Aim> {
        let (mut ends, mut idle) = (Vec::new(), Vec::new());
        for &Aim { item: Item { instance, element }, .. } in edges {
            let Element::Edge(edge) = element else { continue };
            let Some(pair) = Piece::ends_of_edge(&self.bodies[instance].body.shape, edge) else { continue };
            let target = self.bodies[instance].target(element);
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
            let aim = Aim { item, snap: None, at: self.bodies[item.instance].target(item.element).point()? };
            let near = self.off_px(&aim, pixel) <= reach_px;
            (near && self.scene.shows(self.navigation.camera(), self.shown_at(&aim))).then_some(aim)
        });
        self.nearest(aims, pixel, reach_px)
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
        tool: Tool,
        hit: Option<Hit>,
        pixel: DVec2,
        scale: f64,
    ) -> Option<Aim> {
        let under = hit.map(|hit| document.aim_of(hit.item, hit.point));
        let whole = under.map(|aim| Aim { item: Item { element: Element::Body, ..aim.item }, ..aim });
        let edges_within = |reach_px: f64| -> Vec<Aim> {
            let hits = document.scene.edges_near(document.navigation.camera(), pixel, reach_px);
            hits.take(4).map(|hit| document.aim_of(hit.item, hit.point)).collect()
        };
        let (reach, wide) = (REACH * scale, WIDE_REACH * scale);
        let mode = match tool {
            Tool::Select(Picking::Parts) | Tool::Measure(Mode::Bodies) => return whole,
            Tool::Select(Picking::Faces) => {
                return under.filter(|aim| matches!(aim.item.element, Element::Face(_))).or(whole);
            }
            Tool::Select(Picking::Edges) => {
                return edges_within(wide).first().copied().or_else(|| document.side_near(hit, pixel, wide));
            }
            Tool::Select(Picking::Vertices) => {
                return document.vertex_near(hit, &edges_within(wide), true, pixel, wide);
            }
            Tool::Measure(mode) => mode,
        };
        let points = mode == Mode::Points;
        let edges = edges_within(wide);
        let edge = document.nearest(edges.first().copied().into_iter(), pixel, reach);
        // A dense mesh has a side within reach everywhere, which would leave no way to its faces.
        let edge = edge.or_else(|| document.side_near(hit, pixel, reach / 3.0));
        self.pass(document, edge, points);
        let is_left = |aim: &Aim| !document.scene.is_cut_away(document.shown_at(aim));
        self.centres.retain(is_left);
        self.midpoint = self.midpoint.filter(is_left);

        let snap_reach = if points { wide } else { reach };
        let vertex = document.vertex_near(hit, &edges, points, pixel, snap_reach);
        let nearer = |aim: &Aim| {
            aim.snap != Some(Snap::Centre)
                || edge.is_none_or(|edge| document.off_px(aim, pixel) <= document.off_px(&edge, pixel))
        };
        let snapped = document.nearest(self.marks().copied().filter(nearer).chain(vertex), pixel, snap_reach);
        let settled = |aim: Aim| {
            let snap = if matches!(aim.item.element, Element::Edge(_)) { Snap::OnEdge } else { Snap::OnFace };
            Aim { snap: Some(snap), at: document.target_of(&aim).settle(aim.at), ..aim }
        };
        snapped.or_else(|| edge.or(under).map(|aim| if points { settled(aim) } else { aim }))
    }

    /// Notes the points of the edge under the cursor. People click an edge in its middle, so that point
    /// is offered only while points are what they pick.
    fn pass(&mut self, document: &Document, edge: Option<Aim>, points: bool) {
        self.midpoint = None;
        let Some(edge) = edge else { return };
        let target = document.target_of(&edge);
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
