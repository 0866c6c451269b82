//! The PMI of the open files: whose is listed, which saved view is in use, and which note is chosen.

use std::collections::HashMap;
use std::sync::Arc;

use glam::{DAffine3, DVec3};
use planish_model::{Model, NoteKind, Occurrence, Pmi, Shape, SourceId};
use planish_render::{Element, Item};

use super::action::Action;
use super::state::State;
use crate::report::notes;
use crate::window::document::{Choice, Document};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum PmiAction {
    ToggleShown,
    /// Lists the PMI of another occurrence.
    SetOwner(usize),
    /// Goes to a saved view, or shows every annotation.
    SetView(Option<usize>),
    /// Selects the faces of an entry.
    Choose(usize),
    /// Turns and zooms so that an entry's annotation can be read.
    LookAt(usize),
}

/// The headings of the list, in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Heading {
    Datums,
    Dimensions,
    Tolerances,
    Welds,
    Remarks,
}

/// A line of the list: a note, or an annotation that shows none.
pub(super) struct Entry {
    pub(super) group: Heading,
    pub(super) statement: String,
    /// Its sort, name and `#id`.
    pub(super) detail: String,
    pub(super) annotations: Vec<usize>,
    targets: Vec<SourceId>,
}

/// One node's PMI, made ready to be listed and drawn.
pub(super) struct Listing {
    pub(super) pmi: Arc<Pmi>,
    pub(super) entries: Vec<Entry>,
    /// For each annotation, the outline of what is filled.
    pub(super) rims: Vec<Vec<[DVec3; 2]>>,
}

/// One occurrence of a node that has PMI.
pub(super) struct Owner {
    pub(super) row: usize,
    pub(super) listing: Arc<Listing>,
    placement: DAffine3,
    /// How many bodies are the node's own.
    bodies: usize,
}

#[derive(Default)]
pub(super) struct PmiList {
    /// By rising row.
    pub(super) owners: Vec<Owner>,
    /// The first owner of each listing.
    pub(super) distinct: Vec<usize>,
    pub(super) owner: usize,
    pub(super) view: Option<usize>,
    /// Whether annotations are drawn; unless the user has said, they are while their page is open.
    pub(super) shown: Option<bool>,
    /// The entry that made the selection, while that is unchanged.
    pub(super) chosen: Option<usize>,
    selection: Arc<[Item]>,
}

impl PmiAction {
    pub(super) fn label(&self) -> &'static str {
        match self {
            Self::ToggleShown => "Annotations",
            Self::SetOwner(_) => "Part",
            Self::SetView(_) => "Saved view",
            Self::Choose(_) => "Select",
            Self::LookAt(_) => "Look at",
        }
    }
}

impl From<PmiAction> for Action {
    fn from(action: PmiAction) -> Self {
        Self::Pmi(action)
    }
}

impl Heading {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Datums => "Datums",
            Self::Dimensions => "Dimensions",
            Self::Tolerances => "Tolerances",
            Self::Welds => "Welds",
            Self::Remarks => "Other annotations",
        }
    }
}

impl Listing {
    fn new(pmi: &Arc<Pmi>) -> Self {
        let detail = |words: [String; 2], id: SourceId| {
            let words = words.into_iter().chain(id.get().map(|_| id.to_string()));
            words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" · ")
        };
        let of_notes = pmi.notes.iter().map(|note| {
            let annotations: Vec<usize> =
                note.annotations.iter().copied().filter(|&a| a < pmi.annotations.len()).collect();
            let pointed_at = annotations.iter().flat_map(|&index| &pmi.annotations[index].targets);
            Entry {
                group: match note.kind {
                    NoteKind::Datum { .. } => Heading::Datums,
                    NoteKind::Dimension { .. } => Heading::Dimensions,
                    NoteKind::Tolerance { .. } => Heading::Tolerances,
                    NoteKind::Weld { .. } => Heading::Welds,
                },
                statement: notes::statement(note),
                detail: detail([notes::heading(note), note.name.clone()], note.id),
                targets: if note.targets.is_empty() {
                    pointed_at.copied().collect()
                } else {
                    note.targets.clone()
                },
                annotations,
            }
        });
        let of_remarks = pmi.remarks().into_iter().map(|index| {
            let (annotation, statement) = (&pmi.annotations[index], notes::remark(&pmi.annotations[index]));
            let name = if annotation.text.is_empty() { String::new() } else { annotation.name.clone() };
            let detail = detail(["Annotation".into(), name], annotation.id);
            Entry {
                group: Heading::Remarks,
                statement,
                detail,
                annotations: vec![index],
                targets: annotation.targets.clone(),
            }
        });
        let mut entries: Vec<Entry> = of_notes.chain(of_remarks).collect();
        entries.sort_by_key(|entry| entry.group);
        Self { pmi: pmi.clone(), entries, rims: pmi.annotations.iter().map(|a| rim(&a.triangles)).collect() }
    }
}

/// The sides that only one of the triangles has.
fn rim(triangles: &[[DVec3; 3]]) -> Vec<[DVec3; 2]> {
    let key = |side: &[DVec3; 2]| {
        let [a, b] = side.map(|point| point.to_array().map(f64::to_bits));
        (a.min(b), a.max(b))
    };
    let mut sides: Vec<_> = triangles.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]).collect();
    sides.sort_by_cached_key(key);
    sides.chunk_by(|a, b| key(a) == key(b)).filter(|same| same.len() == 1).map(|same| same[0]).collect()
}

impl PmiList {
    pub(super) fn new(model: &Model) -> Self {
        let (mut list, mut row, mut listings) = (Self::default(), 0, HashMap::new());
        let mut pending: Vec<(&Occurrence, DAffine3)> =
            model.roots.iter().rev().map(|r| (r, r.placement)).collect();
        while let Some((Occurrence { node, .. }, placement)) = pending.pop() {
            if !node.pmi.is_empty() {
                let listing = listings.entry(Arc::as_ptr(&node.pmi)).or_insert_with(|| {
                    list.distinct.push(list.owners.len());
                    Arc::new(Listing::new(&node.pmi))
                });
                list.owners.push(Owner {
                    row,
                    listing: listing.clone(),
                    placement,
                    bodies: node.bodies.len(),
                });
            }
            row += 1 + node.bodies.len();
            pending.extend(node.children.iter().rev().map(|child| (child, placement * child.placement)));
        }
        list.owner = list.owners.iter().position(|owner| !owner.listing.entries.is_empty()).unwrap_or(0);
        list
    }

    pub(super) fn current(&self) -> Option<&Owner> {
        self.owners.get(self.owner)
    }

    /// How many entries there are, each node's counted once.
    pub(super) fn count(&self) -> usize {
        self.distinct.iter().map(|&owner| self.owners[owner].listing.entries.len()).sum()
    }

    /// The annotations of the saved view in use.
    pub(super) fn in_view(&self) -> Option<&[usize]> {
        Some(&self.current()?.listing.pmi.views.get(self.view?)?.annotations)
    }

    pub(super) fn continue_from(&mut self, earlier: &Self) {
        self.shown = earlier.shown;
        let outline = |owner: &Owner| (owner.row, owner.listing.pmi.views.len());
        if self.owners.get(earlier.owner).map(outline) == earlier.current().map(outline) {
            (self.owner, self.view) = (earlier.owner, earlier.view);
        }
    }

    fn set_owner(&mut self, owner: usize) {
        let alike = |now: &Owner| Arc::ptr_eq(&now.listing, &self.owners[owner].listing);
        self.view = self.view.filter(|_| self.current().is_some_and(alike));
        (self.owner, self.chosen) = (owner, None);
    }
}

impl State {
    pub(super) fn shows_annotations(&self) -> bool {
        self.document.as_ref().is_some_and(|document| document.pmi.shown.unwrap_or(self.tab == "PMI"))
    }

    pub(super) fn apply_to_pmi(&mut self, action: PmiAction) {
        let shown = self.shows_annotations();
        if let Some(document) = &mut self.document {
            document.apply_to_pmi(action, shown);
        }
    }
}

impl Document {
    /// From an owner's coordinates to where the view shows it.
    pub(super) fn pmi_placement(&self, owner: &Owner) -> DAffine3 {
        let first = self.tree.rows[owner.row].instances.start;
        if owner.bodies > 0 { self.displacement(first) * owner.placement } else { owner.placement }
    }

    /// Lets go of the chosen entry when something else is selected, and turns to the PMI of that part.
    pub(super) fn follow_selection_with_pmi(&mut self) {
        let list = &mut self.pmi;
        if Arc::ptr_eq(&list.selection, self.selection.items()) {
            return;
        }
        (list.selection, list.chosen) = (self.selection.items().clone(), None);
        let row = self.selection.single().map(|choice| choice.row);
        let mut upwards = std::iter::successors(row, |&row| self.tree.rows[row].parent);
        if let Some(owner) = upwards.find_map(|row| list.owners.binary_search_by_key(&row, |o| o.row).ok()) {
            list.set_owner(owner);
        }
    }

    fn apply_to_pmi(&mut self, action: PmiAction, shown: bool) {
        let Some(listing) = self.pmi.current().map(|owner| owner.listing.clone()) else { return };
        let views = &listing.pmi.views;
        match action {
            PmiAction::ToggleShown => self.pmi.shown = Some(!shown),
            PmiAction::SetOwner(owner) => self.pmi.set_owner(owner),
            PmiAction::SetView(view) => {
                (self.pmi.view, self.pmi.shown) = (view, self.pmi.shown.filter(|&shown| shown));
                let all: Vec<usize> = (0..listing.pmi.annotations.len()).collect();
                self.frame_pmi(view, view.map_or(&all, |view| &views[view].annotations), None);
            }
            PmiAction::Choose(entry) => {
                let choices: Vec<Choice> =
                    self.items_of(&listing.entries[entry]).map(|item| self.choice_of(item)).collect();
                self.selection.replace(&self.tree, choices);
                (self.pmi.chosen, self.pmi.selection) = (Some(entry), self.selection.items().clone());
            }
            PmiAction::LookAt(entry) => {
                let entry = &listing.entries[entry];
                let shows =
                    |&view: &usize| entry.annotations.iter().any(|a| views[view].annotations.contains(a));
                let view = self.pmi.view.into_iter().chain(0..views.len()).find(shows);
                self.pmi.view = view.or(self.pmi.view);
                self.frame_pmi(view, &entry.annotations, Some(self.items_of(entry).collect()));
            }
        }
    }

    /// Fits some annotations with some items, or else with their whole part, as seen in a saved view.
    fn frame_pmi(&mut self, view: Option<usize>, annotations: &[usize], items: Option<Vec<Item>>) {
        let Some(owner) = self.pmi.current() else { return };
        let (placement, pmi) = (self.pmi_placement(owner), &owner.listing.pmi);
        let points =
            annotations.iter().filter_map(|&index| pmi.annotations.get(index)).flat_map(|a| a.points());
        let points = points.map(|point| placement.transform_point3(point)).collect();
        let shown = self.tree.rows[owner.row]
            .instances
            .clone()
            .filter(|&i| self.hidden_and_ghosted(&(i..i + 1))[0] == 0);
        let items = items
            .unwrap_or_else(|| shown.map(|instance| Item { instance, element: Element::Body }).collect());
        let sight =
            view.map(|view| [pmi.views[view].towards_eye, pmi.views[view].up].map(|d| placement.matrix3 * d));
        self.navigation.frame(&self.scene, &items, points, sight);
    }

    /// An assembly's note may be about its parts' faces. An id that several of them have says nothing.
    fn items_of(&self, entry: &Entry) -> impl Iterator<Item = Item> + use<> {
        let mut found: HashMap<SourceId, Vec<Item>> =
            entry.targets.iter().map(|&id| (id, Vec::new())).collect();
        let (instances, own) =
            self.pmi.current().map_or((0..0, 0), |o| (self.tree.rows[o.row].instances.clone(), o.bodies));
        let own_end = instances.start + own;
        for instance in instances {
            let body = &self.bodies[instance].body;
            let mut note = |id: SourceId, element| {
                found.get_mut(&id).into_iter().for_each(|items| items.push(Item { instance, element }));
            };
            note(body.id, Element::Body);
            (0..body.shape.face_count()).for_each(|face| note(body.shape.face_id(face), Element::Face(face)));
            if let Shape::Brep(brep) = &*body.shape {
                brep.edges.iter().enumerate().for_each(|(index, edge)| note(edge.id, Element::Edge(index)));
                brep.vertices
                    .iter()
                    .enumerate()
                    .for_each(|(index, vertex)| note(vertex.id, Element::Vertex(index)));
            }
        }
        found.into_values().flat_map(move |mut items| {
            let in_one_body = items.iter().all(|item| item.instance == items[0].instance);
            items.retain(|item| in_one_body || item.instance < own_end);
            items
        })
    }
}
