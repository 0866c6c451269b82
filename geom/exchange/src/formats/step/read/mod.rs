//! From the records of one STEP file (AP203, AP214, AP242) to its draft of a model.

mod accuracy;
pub(crate) mod attributes;
pub(crate) mod audit;
mod bare;
mod bodies;
mod brep;
mod catalog;
mod contents;
mod curve;
mod documents;
mod elements;
mod geometry;
mod layout;
pub(crate) mod origins;
mod orphans;
mod overrides;
mod placement;
mod plan;
mod pmi;
mod report;
mod spline;
mod style;
mod surface;
mod tessellated;
mod topology;
mod twins;
mod units;

use planish_model::{Body, Cancelled, Header, Node, Problem, Progress, Severity};

pub(crate) use self::accuracy::Accuracy;
use self::catalog::Catalog;
use self::documents::Documents;
use self::plan::{NodePlan, Planner};
use self::report::Report;
pub(crate) use self::style::OWN_BODIES;
use self::style::Styles;
use self::units::Units;
pub(crate) use self::units::{Size, unit_size};
use crate::draft::{Draft, DraftChild, DraftNode};
use crate::part21::{Fields, File, Kind, Record};

/// Below this size a file is read sooner than another thread wakes.
const THREADED_BYTES: usize = 100_000;

pub(crate) fn translate(
    file: &File,
    mut problems: Vec<Problem>,
    with_pmi: bool,
    progress: &Progress,
) -> Result<Draft, Cancelled> {
    let report = Report::default();
    let catalog = Catalog::read(file, &report);
    let styles = Styles::read(file, &report, |record| overrides::names_occurrence(record, &catalog));
    let documents = Documents::read(&catalog);

    let mut planner = Planner::new(file, &catalog, &styles, &report);
    planner.add_products(progress)?;
    let damaged = problems.iter().any(|problem| problem.severity == Severity::Error) || report.has_errors();
    planner.add_orphans(damaged, progress)?;
    planner.report_supplements();
    let mut roots = planner.roots();
    let (top, units) = top_of(&mut planner, &roots);
    let plans = &planner.nodes;

    let bodies = bodies::build(plans, &styles, &report, file.size() > THREADED_BYTES, progress)?;
    let nodes = plans.iter().zip(bodies).map(|(plan, bodies)| draft_node(plan, bodies, &styles, &documents));
    let mut nodes: Vec<DraftNode> = nodes.collect();
    overrides::apply(plans, &mut nodes, &styles, &catalog, &report);

    if let Some(root) = top.filter(|_| with_pmi) {
        for (node, pmi) in pmi::read(file, plans, root, &report, progress)? {
            nodes[node].node.pmi = pmi.into();
        }
    }
    attributes::apply(file, plans, &mut nodes);
    let accuracy = Accuracy::read(plans);
    if nodes.iter().all(|draft| draft.node.bodies.is_empty()) {
        roots.extend(layout::add(file, &mut nodes, &report));
        if let Some(node) = elements::read(file, &mut planner.placer.units, &report) {
            roots.push(nodes.len());
            nodes.push(DraftNode::new(node, Vec::new()));
        }
    }
    let header = Header { unit: units.length_name(), ..header(file) };
    problems.extend(report.problems());
    Ok(Draft { header, nodes, roots, problems, accuracy, ..Draft::default() })
}

/// The first root that shows something, and the file's main units, which are that root's.
fn top_of(planner: &mut Planner, roots: &[usize]) -> (Option<usize>, Units) {
    let Planner { nodes: plans, placer, .. } = planner;
    let shows = |&root: &usize| !plans[root].children.is_empty() || !plans[root].bodies.is_empty();
    let top = roots.iter().copied().find(shows);
    let units = match top.map(|root| (plans[root].bodies.first(), plans[root].family.first())) {
        Some((Some(body), _)) => body.units,
        Some((None, Some(&representation))) => placer.units.of(representation),
        _ => placer.units.fallback(),
    };
    (top, units)
}

/// The millimetres in the unit that [`translate`] would call the file's.
pub(crate) fn main_unit_mm(file: &File, progress: &Progress) -> Result<f64, Cancelled> {
    let (report, styles) = (Report::default(), Styles::default());
    let catalog = Catalog::read(file, &report);
    let mut planner = Planner::new(file, &catalog, &styles, &report);
    planner.add_products(progress)?;
    planner.add_orphans(report.has_errors(), progress)?;
    let roots = planner.roots();
    Ok(top_of(&mut planner, &roots).1.length_mm)
}

fn draft_node<'a>(
    plan: &NodePlan<'a>,
    bodies: Vec<Body>,
    styles: &Styles,
    documents: &Documents<'a>,
) -> DraftNode {
    let children = plan.children.iter().map(|child| {
        let name = child.usage.map(catalog::usage_name).or(child.link.map(|link| link.name()));
        let id = child.usage.or(child.link).map(Record::id).unwrap_or_default();
        DraftChild { name: name.unwrap_or_default(), ..DraftChild::new(child.node, id, child.placement) }
    });
    let colour = plan.family.first().and_then(|shape| styles.surface_colour(shape.id()));
    let shapeless = plan.record.filter(|_| plan.bodies.is_empty() && plan.children.is_empty());
    DraftNode {
        node: Node { name: plan.name.clone(), id: plan.id(), bodies, colour, ..Node::default() },
        children: children.collect(),
        files: shapeless.map(|product| documents.of(product)).unwrap_or_default(),
    }
}

pub(crate) fn header(file: &File) -> Header {
    // Systems write a string where the standard wants a list, and the other way round.
    let text = |kind: Kind, position: usize| {
        let Some(Ok(mut fields)) = file.header(kind).map(|record| record.at(position)) else {
            return String::new();
        };
        let mut lines = if fields.is_list() {
            fields.list(|f| Ok(f.label())).unwrap_or_default()
        } else {
            vec![Fields::label(&mut fields)]
        };
        lines.retain(|line| !line.is_empty());
        lines.join(", ")
    };
    let schemas = text(Kind::FileSchema, 0);
    // An object identifier in braces may follow each name.
    let schemas: Vec<&str> =
        schemas.split(", ").filter_map(|name| name.split('{').next()).map(str::trim).collect();
    Header {
        schema: schemas.join(", ").to_ascii_uppercase(),
        description: text(Kind::FileDescription, 0),
        name: text(Kind::FileName, 0),
        time_stamp: text(Kind::FileName, 1),
        author: text(Kind::FileName, 2),
        organisation: text(Kind::FileName, 3),
        preprocessor: text(Kind::FileName, 4),
        originating_system: text(Kind::FileName, 5),
        encoding: file.encoding().into(),
        ..Header::default()
    }
}
