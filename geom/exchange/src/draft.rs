//! A model whose nodes still name each other by index, so that it may have cycles and loose ends.

use std::path::PathBuf;
use std::sync::Arc;

use glam::DAffine3;
use planish_model::{Header, Model, Node, Occurrence, Override, Problem, ProblemKind, SourceId};

use crate::formats::step::read::Accuracy;
use crate::hiding::{Hidden, Variants};
use crate::{ReadError, limits};

#[derive(Default)]
pub(crate) struct Draft {
    pub(crate) header: Header,
    pub(crate) nodes: Vec<DraftNode>,
    pub(crate) roots: Vec<usize>,
    pub(crate) problems: Vec<Problem>,
    /// The other files that were found for it, whether or not they could be used.
    pub(crate) files: Vec<PathBuf>,
    pub(crate) accuracy: Accuracy,
    pub(crate) is_step: bool,
    /// The millimetres in the file's main unit, where a person has corrected that; without it, one.
    pub(crate) stated_mm: Option<f64>,
    /// What its lengths were multiplied by, where a person has corrected its unit.
    pub(crate) scale: Option<f64>,
}

pub(crate) struct DraftNode {
    /// The node without its children.
    pub(crate) node: Node,
    pub(crate) children: Vec<DraftChild>,
    /// The files that may hold its shape.
    pub(crate) files: Vec<FileReference>,
}

#[derive(Clone)]
pub(crate) struct DraftChild {
    pub(crate) name: String,
    pub(crate) id: SourceId,
    pub(crate) placement: DAffine3,
    pub(crate) node: usize,
    pub(crate) overrides: Vec<Override>,
    /// What is hidden only under this occurrence.
    pub(crate) hidden: Vec<Hidden>,
}

impl DraftNode {
    /// One that refers to no file.
    pub(crate) fn new(node: Node, children: Vec<DraftChild>) -> Self {
        Self { node, children, files: Vec::new() }
    }
}

impl DraftChild {
    /// An occurrence with no name, and nothing of its own but its place.
    pub(crate) fn new(node: usize, id: SourceId, placement: DAffine3) -> Self {
        Self { name: String::new(), id, placement, node, overrides: Vec::new(), hidden: Vec::new() }
    }
}

/// A file that a product refers to.
pub(crate) struct FileReference {
    pub(crate) id: SourceId,
    /// What it may be called, the likeliest first.
    pub(crate) names: Vec<String>,
    /// Whether it is known to hold a shape, so that its absence is a loss.
    pub(crate) required: bool,
}

/// A finished node, and what it comes to when written out.
#[derive(Clone)]
struct Built {
    node: Arc<Node>,
    instances: u64,
    height: usize,
    /// How much its placements may magnify and move things, at most.
    reach: (f64, f64),
    has_bodies: bool,
}

enum State {
    Waiting(DraftNode),
    Open(String),
    Built(Built),
}

impl Draft {
    /// Cuts cycles, enforces the limits on depth and instances, and drops roots that show nothing.
    /// A root with no name is called `name`.
    pub(crate) fn finish(mut self, name: &str) -> Result<(Model, Variants), ReadError> {
        for &root in &self.roots {
            if self.nodes[root].node.name.is_empty() {
                self.nodes[root].node.name = name.into();
            }
        }
        let states = self.nodes.into_iter().map(State::Waiting).collect();
        let mut linker = Linker { states, problems: self.problems, variants: Variants::default() };
        let (mut roots, mut instances) = (Vec::new(), 0u64);
        for root in self.roots {
            let built = linker.build(root, SourceId::default(), 1)?;
            if built.has_bodies {
                instances += built.instances;
                roots.push(Occurrence::of(built.node));
            }
        }
        check_instances(instances)?;
        let mut problems = linker.problems;
        problems.sort_by_key(|problem| std::cmp::Reverse(problem.severity));
        if roots.is_empty() {
            return Err(ReadError::NoShapes(problems));
        }
        Ok((Model { header: self.header, roots, problems }, linker.variants))
    }
}

fn check_instances(count: u64) -> Result<(), ReadError> {
    if count > limits::INSTANCES {
        let cause = format!("the model places more than the limit of {} parts and bodies", limits::INSTANCES);
        return Err(ReadError::Limit(cause));
    }
    Ok(())
}

fn check_depth(depth: usize) -> Result<(), ReadError> {
    if depth > limits::ASSEMBLY_DEPTH {
        let cause =
            format!("assemblies are nested deeper than the limit of {} levels", limits::ASSEMBLY_DEPTH);
        return Err(ReadError::Limit(cause));
    }
    Ok(())
}

struct Linker {
    states: Vec<State>,
    problems: Vec<Problem>,
    variants: Variants,
}

impl Linker {
    fn build(&mut self, index: usize, occurrence: SourceId, depth: usize) -> Result<Built, ReadError> {
        check_depth(depth)?;
        let name = match &self.states[index] {
            State::Built(built) => return Ok(built.clone()),
            State::Waiting(draft) => draft.node.name.clone(),
            State::Open(name) => {
                let message = format!("the assembly “{name}” contains itself; the inner copy is left empty");
                self.problems.push(Problem::error(ProblemKind::AssemblyCycle, occurrence, message));
                let node = Arc::new(Node { name: name.clone(), ..Node::default() });
                return Ok(Built { node, instances: 1, height: 1, reach: (1.0, 0.0), has_bodies: false });
            }
        };
        let before = std::mem::replace(&mut self.states[index], State::Open(name));
        let State::Waiting(DraftNode { mut node, children, .. }) = before else {
            unreachable!("the other states have returned")
        };
        let (mut instances, mut height, mut reach) = (1 + node.bodies.len() as u64, 1, (1.0f64, 0.0f64));
        let mut has_bodies = !node.bodies.is_empty();
        for DraftChild { name, id, placement, node: child, overrides, hidden } in children {
            let child = self.build(child, id, depth + 1)?;
            instances += child.instances;
            height = height.max(child.height + 1);
            has_bodies |= child.has_bodies;
            let scale = placement.matrix3.x_axis.length();
            reach.0 = reach.0.max(scale * child.reach.0);
            reach.1 = reach.1.max(scale * child.reach.1 + placement.translation.length());
            check_instances(instances)?;
            check_depth(height)?;
            if reach.0 > limits::MAGNIFICATION || reach.1 > 1e3 * limits::LENGTH_MM {
                let cause = format!("{id}: placements magnify or move a part beyond the limit on lengths");
                return Err(ReadError::Limit(cause));
            }
            let shown = self.variants.hiding(&child.node, hidden);
            node.children.push(Occurrence { name, id, placement, node: shown, overrides });
        }
        let built = Built { node: Arc::new(node), instances, height, reach, has_bodies };
        self.states[index] = State::Built(built.clone());
        Ok(built)
    }
}
