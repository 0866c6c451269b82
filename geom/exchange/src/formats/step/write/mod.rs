//! Writing STEP: from the model alone, or by bringing the records of its source up to date.

mod amend;
mod body;
mod faceted;
mod fit;
mod geometry;
mod keeper;
mod product;
mod properties;
mod protocol;
mod records;
mod style;
mod units;

use std::rc::Rc;

use glam::{DAffine3, DVec3};
use planish_model::{Cancelled, Model, Node, Problem, ProblemKind, Progress, Severity, SourceId as Id};
use rustc_hash::FxHashMap;

use self::keeper::Keeper;
use self::product::Product;
use self::protocol::AP242;
pub(crate) use self::protocol::Protocol;
use crate::formats::step::read::OWN_BODIES;
use crate::formats::step::read::origins::{Space, origins};
use crate::part21::File;
use crate::part21::write::{Heading, Records, list};
use crate::save::{Encoded, Inputs, Losses, Mass};
use crate::{ModelFormat, ReadOptions, Source, WriteError, read_bytes};

/// How often the file had to say something in another way than the model does.
#[derive(Default)]
struct Tally {
    fitted_curves: usize,
    split_bodies: usize,
    faceted_bodies: usize,
    plain_notes: usize,
    undrawn_nodes: usize,
}

struct Writer<'a> {
    out: Records,
    protocol: Protocol,
    inputs: &'a Inputs<'a>,
    progress: &'a Progress,
    keeper: Option<Keeper<'a>>,
    /// Where geometry is being written.
    space: Space,
    /// Whether topology takes over the ids that it had in the source.
    in_place: bool,
    /// Whether the face that is being written lies on the inner sheet of a torus that crosses its axis.
    on_inner_sheet: bool,
    /// While notes need it: for each id that the topology had, the one that it has now.
    renamed: Option<FxHashMap<Id, Id>>,
    products: FxHashMap<*const Node, Rc<Product>>,
    masses: FxHashMap<*const Node, Option<Mass>>,
    styled_items: Vec<Id>,
    /// The items for the layer [`OWN_BODIES`].
    own_bodies: Vec<Id>,
    tally: Tally,
}

pub(crate) fn encode(
    model: &Model,
    format: ModelFormat,
    inputs: &Inputs,
    Encoded { text, losses, .. }: &mut Encoded,
    progress: &Progress,
) -> Result<(), WriteError> {
    let protocol = Protocol::of_format(format).expect("each variant of STEP is a protocol");
    let nodes = model.nodes();
    let bodies = || nodes.iter().flat_map(|node| &node.bodies);
    let materials = bodies().filter_map(|body| body.style.material.as_ref());
    losses.count(materials.filter(|material| material.texture.is_some()).count(), "Textures are left out");
    let labelled = bodies().filter(|body| body.labels.is_some());
    losses.count(labelled.count(), "The names of primitives, triangle sets and edges are left out of bodies");

    let model = &with_plain_roots(model);
    if let Some(source) = inputs.source.filter(|source| source.is_step() && !inputs.rebuild) {
        match keeping(model, source, protocol, inputs, progress)? {
            Ok((kept, lost)) => {
                losses.0.extend(lost.0);
                *text = kept;
                return Ok(());
            }
            Err(cause) => {
                losses.add(format!("What the source holds beside the model is left out, since {cause}"))
            }
        }
    }
    let mut writer = Writer::new(protocol, inputs, progress);
    writer.roots(model)?;
    writer.tally.report(protocol, losses);
    *text = writer.out.finish(&heading(&[protocol.schema.into()], model, inputs));
    Ok(())
}

/// The text with the source's records, or why it cannot have them.
fn keeping(
    model: &Model,
    source: &Source,
    asked: Protocol,
    inputs: &Inputs,
    progress: &Progress,
) -> Result<Result<(String, Losses), String>, Cancelled> {
    let (original, mut losses) = (source.model(), Losses::default());
    let present = Protocol::of_source(source);
    if asked != AP242 && present != Some(asked) {
        return Ok(Err(format!("its records are of another protocol than {}", asked.name)));
    }
    let lacks_unit = |problem: &Problem| problem.kind == ProblemKind::Unit && problem.id.get().is_some();
    if source.scale.is_some() && original.problems.iter().any(lacks_unit) {
        return Ok(Err("its records have no unit that could be corrected".into()));
    }
    let Some((text, encoding)) = source.text() else { return Ok(Err("it cannot be unpacked".into())) };
    progress.begin("Reading the source's records", text.len());
    let (mut file, problems) = File::index(&text, encoding, progress)?;
    file.scale = source.scale.unwrap_or(1.0);
    let damaged = problems.iter().any(|problem| problem.severity == Severity::Error);
    let origins = origins(&file, damaged, progress)?;
    let keeper = Keeper::new(&file, &origins, source, model);
    if damaged || keeper.records.dropped() > 0 {
        losses.add("The records that are damaged in the source are left out");
    }
    if source.has_other_files {
        losses
            .add("The referenced files become part of this one, without what they hold beside their models");
    }

    // AP242 takes in most of AP203 and AP214, but not the protocols for analysis or electronics.
    let mut carried = present.is_some_and(|present| present != asked);
    if let Some((present, entity)) = present.zip(carried.then(|| protocol::discontinued(&file)).flatten()) {
        losses.add(format!("The file stays in {}, since AP242 has no {entity}", present.name));
        carried = false;
    }
    let protocol = present.filter(|_| !carried).unwrap_or(asked);
    // The first edition of AP203 has no place for validation properties.
    let is_first_edition = !carried && protocol::is_first_edition(source);
    let inputs = &Inputs { mass: inputs.mass.filter(|_| !is_first_edition), ..*inputs };
    let mut writer = Writer::new(protocol, inputs, progress);
    writer.out.last = keeper.records.last_id();
    if writer.out.last > u64::MAX / 2 {
        return Ok(Err("its ids leave no room for more".into()));
    }
    writer.keeper = Some(keeper);
    if source.scale.is_some() {
        writer.restate_units(&file);
    }
    writer.roots(model)?;
    writer.tally.report(protocol, &mut losses);
    if is_first_edition && protocol::needs_second_edition(&writer.out.text) {
        losses.add("The edits need the second edition of AP203, which has no tree of product categories");
        carried = true;
    }
    let schemas = protocol::written_schemas(&file).filter(|_| !carried).unwrap_or_else(|| {
        protocol::carry_into(protocol, &mut writer.keeper().records);
        writer.application();
        vec![protocol.schema.into()]
    });
    let edited = !writer.products.is_empty() || model.roots.len() != original.roots.len();
    let Writer { keeper: Some(mut keeper), mut out, .. } = writer else { unreachable!("it was just set") };
    keeper.drop_unclaimed();
    keeper.records.write(&mut out, progress)?;
    let text = out.finish(&heading(&schemas, model, inputs));

    // Files tie their records together in more ways than can be foreseen, so the result is read back.
    if edited {
        let read = read_bytes(text.as_bytes(), "", &ReadOptions::default(), progress);
        progress.check()?;
        if !read.is_ok_and(|read| same_layout(&read, model)) {
            return Ok(Err("its records cannot be brought in line with the edits".into()));
        }
    }
    Ok(Ok((text, losses)))
}

/// Whether two models have as many faces, and as many hidden ones, in the same places on the whole.
fn same_layout(a: &Model, b: &Model) -> bool {
    let [a, b] = [a, b].map(|model| {
        let (mut faces, mut moment, mut reach) = ([0; 2], DVec3::ZERO, 1.0);
        for placed in model.placed_bodies() {
            let count = placed.body.shape.face_count();
            let at = placed.placement.transform_point3(DVec3::new(3.0, 5.0, 7.0));
            faces[usize::from(placed.body.hidden)] += count;
            (moment, reach) = (moment + at * count as f64, reach + at.length() * count as f64);
        }
        (faces, moment, reach)
    });
    a.0 == b.0 && a.1.distance(b.1) < 1e-9 * a.2
}

/// A product has no placement or colours of its own, so roots that do go into an assembly.
fn with_plain_roots(model: &Model) -> Model {
    let mut model = Model { problems: Vec::new(), header: model.header.clone(), roots: model.roots.clone() };
    for root in &mut model.roots {
        if root.placement != DAffine3::IDENTITY || !root.overrides.is_empty() {
            let node = Node { name: root.label().into(), children: vec![root.clone()], ..Node::default() };
            *root = planish_model::Occurrence::of(node);
        }
    }
    model
}

fn heading<'a>(schemas: &'a [String], model: &'a Model, inputs: &'a Inputs) -> Heading<'a> {
    Heading { schemas, name: inputs.file_name(), time_stamp: inputs.time_stamp, header: &model.header }
}

impl<'a> Writer<'a> {
    const MILLIMETRES: Space =
        Space { representation: Id(0), context: Id(0), length_mm: 1.0, angle_rad: 1.0 };

    fn new(protocol: Protocol, inputs: &'a Inputs<'a>, progress: &'a Progress) -> Self {
        Self {
            out: Records::default(),
            protocol,
            inputs,
            progress,
            keeper: None,
            space: Self::MILLIMETRES,
            in_place: false,
            on_inner_sheet: false,
            renamed: None,
            products: FxHashMap::default(),
            masses: FxHashMap::default(),
            styled_items: Vec::new(),
            own_bodies: Vec::new(),
            tally: Tally::default(),
        }
    }

    fn roots(&mut self, model: &Model) -> Result<(), Cancelled> {
        self.progress.begin("Writing", model.shapes().len());
        for root in &model.roots {
            if self.keeper.as_ref().is_none_or(|keeper| keeper.whole(&root.node).is_none()) {
                self.product(&root.node)?;
            }
        }
        if !self.styled_items.is_empty() {
            let context = self.shared_context();
            let entity = "MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION";
            self.out.add(format_args!("{entity}('',{},{context})", list(&self.styled_items)));
        }
        if !self.own_bodies.is_empty() {
            let items = list(&self.own_bodies);
            self.out.add(format_args!("PRESENTATION_LAYER_ASSIGNMENT('{OWN_BODIES}','',{items})"));
        }
        Ok(())
    }

    fn application(&mut self) -> Id {
        let Protocol { schema, year, context, .. } = self.protocol;
        let context = self.out.share(format_args!("APPLICATION_CONTEXT('{context}')"));
        let name = schema.split(' ').next().unwrap_or_default().trim_end_matches("_MIM_LF").to_lowercase();
        self.out.share(format_args!(
            "APPLICATION_PROTOCOL_DEFINITION('international standard','{name}',{year},{context})"
        ));
        context
    }
}

impl Tally {
    fn report(&self, protocol: Protocol, losses: &mut Losses) {
        let fitted =
            format!("Composite, offset and surface curves become B-splines within {} mm", fit::TOLERANCE_MM);
        losses.count(self.fitted_curves, &fitted);
        let split = "Bodies with several lumps, or with wires beside faces, become one body for each";
        losses.count(self.split_bodies, split);
        let faceted =
            format!("{} has no meshes, so in mesh bodies each triangle becomes a face", protocol.name);
        losses.count(self.faceted_bodies, &faceted);
        let plain = "Notes are saved as text attributes, which other programs do not take for PMI";
        losses.count(self.plain_notes, plain);
        losses.count(self.undrawn_nodes, "Drawn annotations and saved views are left out of parts");
    }
}
