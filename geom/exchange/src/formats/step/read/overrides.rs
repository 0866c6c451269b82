//! Colours and invisibility that belong to one occurrence.

use planish_model::{Colour, Override, ProblemKind, Shape, SourceId};
use rustc_hash::FxHashMap;

use super::catalog::Catalog;
use super::plan::NodePlan;
use super::report::Report;
use super::style::{ContextStyle, Styles};
use crate::draft::DraftNode;
use crate::hiding::Hidden;
use crate::limits;
use crate::part21::{Kind, Record};

/// How many occurrences are passed, for a whole file, in search of items that lie below their context.
const SEARCH_STEPS: usize = 1_000_000;

/// A node, and the index of one of its children.
type Place = (usize, usize);

/// What an id names in a node: all of it, a body, or a face of that.
type Piece = (Option<usize>, Option<usize>);

/// The indices of children on the way down to a node, and a piece of that.
type Target = (Vec<usize>, Piece);

/// Whether a record in a style's context names an occurrence.
pub(super) fn names_occurrence<'a>(record: Record<'a>, catalog: &Catalog<'a>) -> bool {
    matches!(
        record.kind(),
        Kind::MappedItem | Kind::NextAssemblyUsageOccurrence | Kind::SpecifiedHigherUsageOccurrence
    ) || (catalog.occurrences.contains_key(&record) && !catalog.owners.contains_key(&record))
}

/// Finds what styles are about.
struct Finder<'a, 'p> {
    plans: &'p [NodePlan<'a>],
    nodes: &'p [DraftNode],
    catalog: &'p Catalog<'a>,
    places: FxHashMap<Record<'a>, Place>,
    directories: FxHashMap<usize, FxHashMap<SourceId, Vec<Piece>>>,
    steps_left: usize,
}

/// Puts each colour and invisibility on the outermost occurrence that its context names.
pub(super) fn apply<'a>(
    plans: &[NodePlan<'a>],
    nodes: &mut [DraftNode],
    styles: &Styles<'a>,
    catalog: &Catalog<'a>,
    report: &Report,
) {
    let mut places: FxHashMap<Record, Place> = FxHashMap::default();
    for (parent, plan) in plans.iter().enumerate() {
        let is_hidden = plan.family.first().is_some_and(|shape| styles.is_hidden(shape.id()));
        for (index, child) in plan.children.iter().enumerate() {
            for record in child.usage.into_iter().chain(child.link) {
                let draft = &mut nodes[parent].children[index];
                draft.overrides.extend(styles.surface_colour(record.id()).map(whole));
                draft.hidden.extend((is_hidden || styles.is_hidden(record.id())).then(Hidden::default));
                if !styles.in_context.is_empty() {
                    places.insert(record, (parent, index));
                }
            }
        }
    }
    let mut finder =
        Finder { plans, nodes, catalog, places, directories: FxHashMap::default(), steps_left: SEARCH_STEPS };
    let (mut rules, mut hidden) = (Vec::new(), Vec::new());
    for style in &styles.in_context {
        let Some((place, targets)) = finder.targets(style).filter(|(_, targets)| !targets.is_empty()) else {
            let message = "the style is left out: its item is not found under the occurrence that it names";
            report.warn(ProblemKind::Style, style.record, message);
            continue;
        };
        for (path, (body, face)) in targets {
            if style.hidden && face.is_some() && style.item.kind().is_face() {
                report.warn(ProblemKind::Style, style.record, "a single face cannot be hidden, and is shown");
            } else if style.hidden {
                hidden.push((place, Hidden { path: path.clone(), body }));
            }
            rules.extend(style.colour.map(|colour| (place, Override { path, body, face, colour })));
        }
    }
    // A later override wins, so the narrower come last.
    rules.sort_by_key(|(_, rule)| (rule.path.len(), rule.body.is_some(), rule.face.is_some()));
    for ((parent, index), rule) in rules {
        let overrides = &mut nodes[parent].children[index].overrides;
        if !overrides.last().is_some_and(|last| repeats(&rule, last)) {
            overrides.push(rule);
        }
    }
    for ((parent, index), rule) in hidden {
        nodes[parent].children[index].hidden.push(rule);
    }
}

fn whole(colour: Colour) -> Override {
    Override { path: Vec::new(), body: None, face: None, colour }
}

/// Whether a rule changes nothing after the one before. Files say one thing in two ways, for different readers.
fn repeats(rule: &Override, before: &Override) -> bool {
    (rule.colour, &rule.path) == (before.colour, &before.path)
        && (before.body.is_none() || (before.body, before.face) == (rule.body, rule.face))
}

impl<'a> Finder<'a, '_> {
    fn below(&self, (parent, index): Place) -> usize {
        self.plans[parent].children[index].node
    }

    /// The outermost occurrence that a style names, and the way from there to each piece that it styles.
    fn targets(&mut self, style: &ContextStyle<'a>) -> Option<(Place, Vec<Target>)> {
        let named =
            style.context.iter().map(|record| *self.catalog.occurrences.get(record).unwrap_or(record));
        let mut chain: Vec<Place> =
            named.flat_map(levels).filter_map(|record| self.places.get(&record).copied()).collect();
        chain.extend(self.places.get(&style.item).filter(|place| !chain.contains(place)));
        chain.dedup();
        let descends = |chain: &[Place]| chain.windows(2).all(|pair| self.below(pair[0]) == pair[1].0);
        if !descends(&chain) {
            chain.reverse();
        }
        let (&first, &last) = chain.first().zip(chain.last()).filter(|_| descends(&chain))?;
        let (mut path, mut targets) = (Vec::from_iter(chain[1..].iter().map(|place| place.1)), Vec::new());
        let kind = style.item.kind();
        let is_shape = (Kind::Edge..Kind::MappedItem).contains(&kind) || kind.is_curve() || kind.is_surface();
        if is_shape || kind == Kind::ShapeRepresentation {
            self.search(self.below(last), style.item.id(), &mut path, &mut targets)?;
        }
        // Axes or a representation stand for the whole occurrence, and so does a solid of another file.
        if targets.is_empty() && (!is_shape || kind.is_solid()) {
            targets.push((path, (None, None)));
        }
        Some((first, targets))
    }

    /// Finds an item in a node, or else wherever it is below. Nothing if that takes too long.
    fn search(
        &mut self,
        node: usize,
        item: SourceId,
        path: &mut Vec<usize>,
        found: &mut Vec<Target>,
    ) -> Option<()> {
        let (plan, draft) = (&self.plans[node], &self.nodes[node]);
        let directory = self.directories.entry(node).or_insert_with(|| directory(plan, draft));
        if let Some(pieces) = directory.get(&item) {
            found.extend(pieces.iter().map(|&piece| (path.clone(), piece)));
            return Some(());
        }
        for (index, child) in plan.children.iter().enumerate() {
            self.steps_left =
                self.steps_left.checked_sub(1).filter(|_| path.len() < limits::ASSEMBLY_DEPTH)?;
            path.push(index);
            self.search(child.node, item, path, found)?;
            path.pop();
        }
        Some(())
    }
}

/// An occurrence across several levels as the occurrence at each, from the top.
fn levels(mut record: Record) -> Vec<Record> {
    let mut levels = Vec::new();
    while record.kind() == Kind::SpecifiedHigherUsageOccurrence && levels.len() < limits::ASSEMBLY_DEPTH {
        // A multi-level reference designator lists them all.
        if let Ok(listed) = record.at(6).and_then(|mut fields| fields.known_records()) {
            return listed.into_iter().chain(levels.into_iter().rev()).collect();
        }
        let pair = record.at(6).and_then(|mut fields| Ok((fields.record()?, fields.record()?)));
        let Ok((upper, next)) = pair else { return Vec::new() };
        levels.push(next);
        record = upper;
    }
    levels.push(record);
    levels.reverse();
    levels
}

/// What each id names in a node.
fn directory(plan: &NodePlan, draft: &DraftNode) -> FxHashMap<SourceId, Vec<Piece>> {
    let mut directory = FxHashMap::default();
    directory.extend(plan.family.iter().map(|member| (member.id(), vec![(None, None)])));
    for (index, body) in draft.node.bodies.iter().enumerate() {
        let face = |face: usize| (Some(index), Some(face));
        if let Shape::Brep(brep) = &*body.shape {
            directory.extend(brep.shells.iter().map(|shell| match brep.shells.len() {
                1 => (shell.id, vec![(Some(index), None)]),
                _ => (shell.id, shell.faces.clone().map(face).collect()),
            }));
        }
        directory.extend((0..body.shape.face_count()).map(|at| (body.shape.face_id(at), vec![face(at)])));
        directory.insert(body.id, vec![(Some(index), None)]);
    }
    directory
}
