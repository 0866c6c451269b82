//! Writing STEP: from the model alone, or by bringing the records of its source up to date.

mod amend;
mod body;
mod faceted;
mod fit;
mod geometry;
mod keeper;
mod product;
mod properties;
mod records;
mod style;

use std::rc::Rc;

use glam::{DAffine3, DVec3};
use planish_model::{Cancelled, Model, Node, Progress, Severity, SourceId as Id};
use rustc_hash::FxHashMap;

use self::keeper::Keeper;
use self::product::Product;
use super::{Inputs, Losses, Mass};
use crate::part21::write::{Heading, Records, Text, list};
use crate::part21::{File, Record};
use crate::step::origins::{Space, origins};
use crate::{ReadOptions, Source, read_bytes};

/// An application protocol.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Protocol {
    schema: &'static str,
    year: u32,
    context: &'static str,
}

pub(super) const AP242: Protocol = Protocol {
    schema: "AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF { 1 0 10303 442 1 1 4 }",
    year: 2014,
    context: "managed model based 3d engineering",
};

pub(super) const AP214: Protocol = Protocol {
    schema: "AUTOMOTIVE_DESIGN { 1 0 10303 214 3 1 1 }",
    year: 2010,
    context: "core data for automotive mechanical design processes",
};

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
    /// Whether the protocol has tessellated shapes.
    tessellated: bool,
    inputs: &'a Inputs<'a>,
    progress: &'a Progress,
    keeper: Option<Keeper<'a>>,
    /// Where geometry is being written.
    space: Space,
    /// Whether topology takes over the ids that it had in the source.
    in_place: bool,
    /// While notes need it: for each id that the topology had, the one that it has now.
    renamed: Option<FxHashMap<Id, Id>>,
    products: FxHashMap<*const Node, Rc<Product>>,
    masses: FxHashMap<*const Node, Option<Mass>>,
    styled_items: Vec<Id>,
    tally: Tally,
}

pub(super) fn encode(
    model: &Model,
    protocol: Protocol,
    inputs: &Inputs,
    losses: &mut Losses,
    progress: &Progress,
) -> Result<String, Cancelled> {
    let model = &with_plain_roots(model);
    if let Some(source) = inputs.source.filter(|source| source.is_step()) {
        match keeping(model, source, protocol, inputs, progress)? {
            Ok((text, own)) => {
                losses.0.extend(own.0);
                return Ok(text);
            }
            Err(cause) => {
                losses.add(format!("What the source holds beside the model is left out, since {cause}"))
            }
        }
    }
    let mut writer = Writer::new(protocol, inputs, progress);
    writer.roots(model)?;
    writer.tally.report(losses);
    Ok(writer.out.finish(&heading(protocol.schema, model, inputs)))
}

/// The text with the source's records, or why it cannot have them.
fn keeping(
    model: &Model,
    source: &Source,
    protocol: Protocol,
    inputs: &Inputs,
    progress: &Progress,
) -> Result<Result<(String, Losses), &'static str>, Cancelled> {
    let (original, mut losses) = (source.model(), Losses::default());
    let schema = &original.header.schema;
    let is_ap214 = schema.starts_with("AUTOMOTIVE_DESIGN");
    if protocol == AP214 && !is_ap214 {
        return Ok(Err("its records are of another protocol than AP214"));
    }
    let Some((text, encoding)) = source.text() else { return Ok(Err("it cannot be unpacked")) };
    progress.begin("Reading the source's records", text.len());
    let (file, problems) = File::index(&text, encoding, progress)?;
    let damaged = problems.iter().any(|problem| problem.severity == Severity::Error);
    let origins = origins(&file, damaged, progress)?;
    let mut keeper = Keeper::new(&file, &origins, original, model);
    if damaged || keeper.records.dropped() > 0 {
        losses.add("The records that are damaged in the source are left out");
    }
    if source.has_other_files() {
        losses
            .add("The referenced files become part of this one, without what they hold beside their models");
    }

    // AP242 takes in AP203 and AP214, but not the protocols for analysis or electronics.
    let becomes_ours =
        is_ap214 || ["AP242", "AP203", "CONFIG_CONTROL"].iter().any(|start| schema.starts_with(start));
    let keeps_edition = protocol == AP242 && schema.starts_with("AP242");
    let own_schema = (!becomes_ours || keeps_edition).then(|| written_schema(&file)).flatten();
    let mut writer = Writer::new(protocol, inputs, progress);
    writer.out.last = keeper.records.last_id();
    if writer.out.last > u64::MAX / 2 {
        return Ok(Err("its ids leave no room for more"));
    }
    if own_schema.is_none() {
        let declares = |record: &Record| record.entity() == "APPLICATION_PROTOCOL_DEFINITION";
        keeper.records.drop(
            file.records()
                .filter(|r| r.kind() == crate::part21::Kind::Other)
                .filter(declares)
                .map(Record::id),
        );
        writer.application();
    }
    writer.keeper = Some(keeper);
    writer.roots(model)?;
    writer.tally.report(&mut losses);
    let edited = !writer.products.is_empty() || model.roots.len() != original.roots.len();
    let Writer { keeper: Some(mut keeper), mut out, .. } = writer else { unreachable!("it was just set") };
    keeper.drop_unclaimed();
    keeper.records.write(&mut out, progress)?;
    let text = out.finish(&heading(own_schema.as_deref().unwrap_or(protocol.schema), model, inputs));

    // Files tie their records together in more ways than can be foreseen, so the result is read back.
    if edited {
        let read = read_bytes(text.as_bytes(), "", &ReadOptions::default(), progress);
        progress.check()?;
        if !read.is_ok_and(|read| same_layout(&read, model)) {
            return Ok(Err("its records cannot be brought in line with the edits"));
        }
    }
    Ok(Ok((text, losses)))
}

/// The file's first schema with its object identifier.
fn written_schema(file: &File) -> Option<String> {
    let names = file.header(crate::part21::Kind::FileSchema)?.at(0).ok()?.list(|fields| Ok(fields.text()));
    names.ok()?.into_iter().next()
}

/// Whether two models have as many faces, in the same places on the whole.
fn same_layout(a: &Model, b: &Model) -> bool {
    let [a, b] = [a, b].map(|model| {
        let (mut faces, mut moment, mut reach) = (0, DVec3::ZERO, 1.0);
        for placed in model.placed_bodies() {
            let (count, at) = (
                placed.body.shape.face_count(),
                placed.placement.transform_point3(DVec3::new(3.0, 5.0, 7.0)),
            );
            (faces, moment, reach) =
                (faces + count, moment + at * count as f64, reach + at.length() * count as f64);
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

fn heading<'a>(schema: &'a str, model: &'a Model, inputs: &'a Inputs) -> Heading<'a> {
    Heading { schema, name: inputs.file_name(), time_stamp: inputs.time_stamp, header: &model.header }
}

impl<'a> Writer<'a> {
    const MILLIMETRES: Space =
        Space { representation: Id(0), context: Id(0), length_mm: 1.0, angle_rad: 1.0 };

    fn new(protocol: Protocol, inputs: &'a Inputs<'a>, progress: &'a Progress) -> Self {
        Self {
            out: Records::default(),
            protocol,
            tessellated: protocol == AP242,
            inputs,
            progress,
            keeper: None,
            space: Self::MILLIMETRES,
            in_place: false,
            renamed: None,
            products: FxHashMap::default(),
            masses: FxHashMap::default(),
            styled_items: Vec::new(),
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
            let (context, entity) =
                (self.shared_context(), "MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION");
            self.out.add(format_args!("{entity}('',{},{context})", list(&self.styled_items)));
        }
        Ok(())
    }

    fn application(&mut self) -> Id {
        let Protocol { schema, year, context } = self.protocol;
        let context = self.out.share(format_args!("APPLICATION_CONTEXT('{context}')"));
        let name = schema.split(' ').next().unwrap_or_default().trim_end_matches("_MIM_LF").to_lowercase();
        self.out.share(format_args!(
            "APPLICATION_PROTOCOL_DEFINITION('international standard','{name}',{year},{context})"
        ));
        context
    }

    fn millimetre(&mut self) -> Id {
        self.out.share("(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))")
    }

    /// A new system of coordinates, in millimetres and radians.
    fn context(&mut self, name: &str) -> Id {
        let record = self.context_record(name);
        self.out.add(record)
    }

    /// The coordinates of all that is no shape.
    fn shared_context(&mut self) -> Id {
        let record = self.context_record("");
        self.out.share(record)
    }

    fn context_record(&mut self, name: &str) -> String {
        let (length, out) = (self.millimetre(), &mut self.out);
        let angle = out.share("(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))");
        let solid_angle = out.share("(NAMED_UNIT(*)SI_UNIT($,.STERADIAN.)SOLID_ANGLE_UNIT())");
        let accuracy = out.share(format_args!(
            "UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE(1.E-5),{length},'distance_accuracy_value','')"
        ));
        format!(
            "(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT(({accuracy}))\
             GLOBAL_UNIT_ASSIGNED_CONTEXT(({length},{angle},{solid_angle}))REPRESENTATION_CONTEXT({},'3D'))",
            Text(name)
        )
    }
}

impl Tally {
    fn report(&self, losses: &mut Losses) {
        let fitted =
            format!("Composite, offset and surface curves become B-splines within {} mm", fit::TOLERANCE_MM);
        losses.count(self.fitted_curves, &fitted);
        losses.count(
            self.split_bodies,
            "Bodies with several lumps, or with wires beside faces, become one body for each",
        );
        losses.count(
            self.faceted_bodies,
            "AP214 has no meshes, so in mesh bodies each triangle becomes a face",
        );
        losses.count(
            self.plain_notes,
            "Notes are saved as text attributes, which other programs do not take for PMI",
        );
        losses.count(self.undrawn_nodes, "Drawn annotations and saved views are left out of parts");
    }
}
