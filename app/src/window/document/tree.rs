//! The model's tree written out as rows, and which of them are listed.
//!
//! Rows are in depth-first order, as are the scene's instances, so a subtree is a range of each. Nothing
//! here is done per frame: the list changes only on folding or searching.

use std::collections::HashSet;
use std::ops::Range;

use egui_material_icons::{MaterialIcon, icons};
use planish_model::{Body, NodeKind, Occurrence, Shape, SourceId};

/// A tree unfolds at first, level by level, until it would list more rows than this.
const FIRST_ROWS: usize = 40;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RowKind {
    Assembly,
    Part,
    Solid,
    Sheet,
    Wire,
    Mesh,
}

pub(crate) struct Row {
    pub(crate) label: String,
    /// The label in lower case, for searching.
    folded: String,
    /// The occurrence's own name, where it adds to the label.
    pub(crate) occurrence: String,
    pub(crate) id: SourceId,
    pub(crate) kind: RowKind,
    pub(crate) depth: usize,
    /// Among the roots, or among its parent's children or bodies.
    pub(crate) index: usize,
    pub(crate) parent: Option<usize>,
    /// The row after its last descendant.
    pub(crate) end: usize,
    pub(crate) instances: Range<usize>,
    pub(crate) open: bool,
}

#[derive(Default)]
pub(crate) struct Tree {
    pub(crate) rows: Vec<Row>,
    /// The rows in the panel, rising.
    listed: Vec<usize>,
    body_rows: Vec<usize>,
    query: String,
    /// A row that the panel should scroll to.
    pub(crate) wanted_in_sight: Option<usize>,
}

impl RowKind {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Assembly => "Assembly",
            Self::Part => "Part",
            Self::Solid => "Solid",
            Self::Sheet => "Sheet",
            Self::Wire => "Wireframe",
            Self::Mesh => "Mesh",
        }
    }

    pub(crate) fn icon(self) -> MaterialIcon {
        match self {
            Self::Assembly => icons::ICON_ACCOUNT_TREE,
            Self::Part => icons::ICON_DEPLOYED_CODE,
            Self::Solid => icons::ICON_HEXAGON,
            Self::Sheet => icons::ICON_LAYERS,
            Self::Wire => icons::ICON_POLYLINE,
            Self::Mesh => icons::ICON_CHANGE_HISTORY,
        }
    }

    /// Whether it is an occurrence, and not a body.
    pub(crate) fn is_node(self) -> bool {
        matches!(self, Self::Assembly | Self::Part)
    }

    fn of(body: &Body) -> Self {
        match &*body.shape {
            Shape::Faceted(_) => Self::Mesh,
            shape if shape.is_solid() => Self::Solid,
            shape if shape.face_count() > 0 => Self::Sheet,
            _ => Self::Wire,
        }
    }
}

impl Tree {
    /// The tree of some roots, each with what to call it if it has no name.
    pub(crate) fn new<'a>(roots: impl Iterator<Item = (&'a Occurrence, String)>) -> Self {
        let mut tree = Self::default();
        for (index, (root, fallback)) in roots.enumerate() {
            tree.add(root, index, None, &fallback);
        }
        tree.unfold_first_levels();
        tree
    }

    pub(crate) fn listed(&self) -> &[usize] {
        &self.listed
    }

    pub(crate) fn query(&self) -> &str {
        &self.query
    }

    pub(crate) fn is_searching(&self) -> bool {
        !self.query.trim().is_empty()
    }

    pub(crate) fn has_children(&self, row: usize) -> bool {
        self.rows[row].end > row + 1
    }

    /// The row that stands for an instance: its part's, if the part has nothing else.
    pub(crate) fn row_of(&self, instance: usize) -> usize {
        let row = self.body_rows[instance];
        self.rows[row].parent.filter(|&part| self.rows[part].end == part + 2).unwrap_or(row)
    }

    /// The row of an instance's own body.
    pub(crate) fn body_row(&self, instance: usize) -> Option<usize> {
        self.body_rows.get(instance).copied()
    }

    /// Unfolds the rows that were unfolded before an edit, as far as they can be told by their names.
    pub(crate) fn unfold_like(&mut self, earlier: &Self) {
        if self.rows.len() == earlier.rows.len() {
            self.rows.iter_mut().zip(&earlier.rows).for_each(|(row, earlier)| row.open = earlier.open);
        } else {
            let open: HashSet<&str> =
                earlier.rows.iter().filter(|row| row.open).map(|row| &*row.label).collect();
            self.rows.iter_mut().for_each(|row| row.open = open.contains(&*row.label));
        }
        self.query.clone_from(&earlier.query);
        self.relist();
    }

    /// Folds or unfolds a row and, if `deep`, all below it.
    pub(crate) fn set_open(&mut self, row: usize, open: bool, deep: bool) {
        let end = if deep { self.rows[row].end } else { row + 1 };
        self.rows[row..end].iter_mut().for_each(|row| row.open = open);
        self.relist();
    }

    /// Unfolds what is above a row, and asks the panel to scroll to it.
    pub(crate) fn reveal(&mut self, row: usize) {
        let mut above = self.rows[row].parent;
        while let Some(parent) = above {
            self.rows[parent].open = true;
            above = self.rows[parent].parent;
        }
        self.relist();
        self.wanted_in_sight = Some(row);
    }

    /// Lists only the rows whose name holds the text, or whose id is `#text`, with what is above them.
    pub(crate) fn search(&mut self, query: String) {
        self.query = query;
        self.relist();
        self.wanted_in_sight = self.listed.first().copied();
    }

    /// Takes over the folding and search of a tree with the same rows; false if they differ.
    pub(crate) fn continue_from(&mut self, earlier: &Self) -> bool {
        let same = |(a, b): (&Row, &Row)| (&a.label, a.end, &a.instances) == (&b.label, b.end, &b.instances);
        let alike = self.rows.len() == earlier.rows.len() && self.rows.iter().zip(&earlier.rows).all(same);
        if alike {
            self.rows.iter_mut().zip(&earlier.rows).for_each(|(row, earlier)| row.open = earlier.open);
            self.query.clone_from(&earlier.query);
            self.relist();
        }
        alike
    }

    fn add(&mut self, occurrence: &Occurrence, index: usize, parent: Option<usize>, fallback: &str) {
        let node = &occurrence.node;
        let kind = if node.kind() == NodeKind::Assembly { RowKind::Assembly } else { RowKind::Part };
        let row = self.push(occurrence.label(), fallback, node.id, kind, parent);
        self.rows[row].index = index;
        if occurrence.name != occurrence.label() {
            self.rows[row].occurrence.clone_from(&occurrence.name);
        }
        for (index, body) in node.bodies.iter().enumerate() {
            let kind = RowKind::of(body);
            let body_row =
                self.push(&body.name, &format!("{} {}", kind.name(), index + 1), body.id, kind, Some(row));
            self.rows[body_row].index = index;
            self.rows[body_row].instances.end += 1;
            self.body_rows.push(body_row);
        }
        for (index, child) in node.children.iter().enumerate() {
            self.add(child, index, Some(row), "Unnamed");
        }
        self.rows[row].end = self.rows.len();
        self.rows[row].instances.end = self.body_rows.len();
    }

    fn push(
        &mut self,
        name: &str,
        fallback: &str,
        id: SourceId,
        kind: RowKind,
        parent: Option<usize>,
    ) -> usize {
        let unnamed = name.trim().is_empty() || name.eq_ignore_ascii_case("none");
        let label = if unnamed { fallback } else { name.trim() }.replace(char::is_control, " ");
        let (row, instance) = (self.rows.len(), self.body_rows.len());
        self.rows.push(Row {
            folded: label.to_lowercase(),
            label,
            occurrence: String::new(),
            id,
            kind,
            depth: parent.map_or(0, |parent| self.rows[parent].depth + 1),
            index: 0,
            parent,
            end: row + 1,
            instances: instance..instance,
            open: false,
        });
        row
    }

    fn unfold_first_levels(&mut self) {
        self.relist();
        for depth in 0.. {
            let unfolds = |row: &Row| row.depth == depth && (depth == 0 || row.kind == RowKind::Assembly);
            let parents = self.rows.iter().filter_map(|row| row.parent);
            let added = parents.filter(|&parent| unfolds(&self.rows[parent])).count();
            if added == 0 || (self.listed.len() > 1 && self.listed.len() + added > FIRST_ROWS) {
                break;
            }
            self.rows.iter_mut().filter(|row| unfolds(row)).for_each(|row| row.open = true);
            self.relist();
        }
    }

    fn relist(&mut self) {
        self.listed.clear();
        if self.is_searching() {
            let text = self.query.trim().to_lowercase();
            let id = text.strip_prefix('#').and_then(|number| number.parse().ok()).map(SourceId);
            let mut kept = vec![false; self.rows.len()];
            for (index, row) in self.rows.iter().enumerate().rev() {
                kept[index] |= row.folded.contains(&text) || Some(row.id) == id;
                if let Some(parent) = row.parent {
                    kept[parent] |= kept[index];
                }
            }
            self.listed.extend((0..self.rows.len()).filter(|&row| kept[row]));
        } else {
            let mut next = 0;
            while let Some(row) = self.rows.get(next) {
                self.listed.push(next);
                next = if row.open { next + 1 } else { row.end };
            }
        }
    }
}
