//! The application protocols, and what it takes to carry a source's records from one into another.

use rustc_hash::FxHashSet;

use super::records::SourceRecords;
use crate::part21::{File, Kind, Record};
use crate::{ModelFormat, Source};

/// An application protocol.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Protocol {
    pub(super) name: &'static str,
    format: ModelFormat,
    pub(super) schema: &'static str,
    /// How the names of its schemas begin, in any edition.
    prefixes: &'static [&'static str],
    pub(super) year: u32,
    pub(super) context: &'static str,
}

pub(super) const AP242: Protocol = Protocol {
    name: "AP242",
    format: ModelFormat::Ap242,
    schema: "AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF { 1 0 10303 442 1 1 4 }",
    prefixes: &["AP242"],
    year: 2014,
    context: "managed model based 3d engineering",
};

const AP214: Protocol = Protocol {
    name: "AP214",
    format: ModelFormat::Ap214,
    schema: "AUTOMOTIVE_DESIGN { 1 0 10303 214 3 1 1 }",
    prefixes: &["AUTOMOTIVE_DESIGN"],
    year: 2010,
    context: "core data for automotive mechanical design processes",
};

/// The second edition, which has colours.
const AP203: Protocol = Protocol {
    name: "AP203",
    format: ModelFormat::Ap203,
    schema: "AP203_CONFIGURATION_CONTROLLED_3D_DESIGN_OF_MECHANICAL_PARTS_AND_ASSEMBLIES_MIM_LF \
             { 1 0 10303 403 2 1 2 }",
    prefixes: &["AP203", "CONFIG_CONTROL", "CONFIGURATION_CONTROL"],
    year: 2011,
    context: "configuration controlled 3D designs of mechanical parts and assemblies",
};

const ALL: [Protocol; 3] = [AP242, AP214, AP203];

/// Entities of AP203 and AP214, each with the one that has the same attributes and its meaning in AP242.
const SUCCESSORS: [(&str, &str); 8] = [
    ("CC_DESIGN_APPROVAL", "APPLIED_APPROVAL_ASSIGNMENT"),
    ("CC_DESIGN_CERTIFICATION", "APPLIED_CERTIFICATION_ASSIGNMENT"),
    ("CC_DESIGN_CONTRACT", "APPLIED_CONTRACT_ASSIGNMENT"),
    ("CC_DESIGN_DATE_AND_TIME_ASSIGNMENT", "APPLIED_DATE_AND_TIME_ASSIGNMENT"),
    ("CC_DESIGN_PERSON_AND_ORGANIZATION_ASSIGNMENT", "APPLIED_PERSON_AND_ORGANIZATION_ASSIGNMENT"),
    ("CC_DESIGN_SECURITY_CLASSIFICATION", "APPLIED_SECURITY_CLASSIFICATION_ASSIGNMENT"),
    ("CC_DESIGN_SPECIFICATION_REFERENCE", "APPLIED_DOCUMENT_REFERENCE"),
    ("PRODUCT_TYPE", "PRODUCT_RELATED_PRODUCT_CATEGORY"),
];

/// The entities of AP203 and AP214 that the first edition of AP242 lacks, or words that only they have.
/// A `+` stands for the start or the end of a name. AP242 recast kinematics, and dropped the assignments of AP214's drafts.
const DISCONTINUED: [&str; 30] = [
    "APPLICATION_CONTEXT_RELATIONSHIP",
    "APPROXIMATION_TOLERANCE",
    "AUTO_DESIGN_",
    "COMPOSITE_ASSEMBLY_DEFINITION",
    "CONFIGURATION_DEFINITION",
    "CONFIGURATION_INTERPOLATION",
    "DOCUMENT_WITH_CLASS",
    "DRAUGHTING_SPECIFICATION_REFERENCE",
    "ELEMENT_DELIVERY",
    "EVENT_OCCURRENCE_CONTEXT",
    "FEATURED_SHAPE",
    "INITIAL_STATE",
    "KINEMATIC",
    "LAMINATE_DEFINITION",
    "+LANGUAGE_ASSIGNMENT+",
    "+MECHANISM+",
    "MECHANISM_BASE_PLACEMENT",
    "MOTION_LINK_RELATIONSHIP",
    "PAIR_ACTUATOR",
    "PAIR_RANGE",
    "PERCENTAGE_PLY_DEFINITION",
    "PHYSICALLY_MODELLED_PRODUCT_DEFINITION",
    "POLAR_COMPLEX_NUMBER_LITERAL",
    "PRE_DEFINED_PRESENTATION_STYLE",
    "+RIB+",
    "SCATTERING_PARAMETER",
    "SEAM_EDGE",
    "SHAPE_ASPECT_TRANSITION",
    "+DERIVED_UNIT_VARIABLE+",
    "+NAMED_UNIT_VARIABLE+",
];

/// What Planish writes that the first edition of AP203 lacks, or allows only with approvals and owners.
const BEYOND_FIRST_EDITION: [&str; 5] = [
    "STYLED_ITEM(",
    "=PRESENTATION_LAYER_ASSIGNMENT(",
    "=DESCRIPTIVE_REPRESENTATION_ITEM(",
    "=PRODUCT(",
    "=NEXT_ASSEMBLY_USAGE_OCCURRENCE(",
];

impl Protocol {
    pub(crate) fn of_format(format: ModelFormat) -> Option<Self> {
        ALL.into_iter().find(|protocol| protocol.format == format)
    }

    pub(super) fn of_source(source: &Source) -> Option<Self> {
        let names = |prefix: &&str| source.is_step() && source.model().header.schema.starts_with(prefix);
        ALL.into_iter().find(|protocol| protocol.prefixes.iter().any(names))
    }
}

impl Source {
    /// The protocol of a STEP file, if it is `AP203`, `AP214` or `AP242`.
    pub fn protocol(&self) -> Option<&'static str> {
        Protocol::of_source(self).map(|protocol| protocol.name)
    }
}

impl ModelFormat {
    /// The STEP format that leaves a source in its protocol. For any other source it is AP242.
    pub fn keeping(source: &Source) -> Self {
        Protocol::of_source(source).unwrap_or(AP242).format
    }
}

/// The file's schemas with their object identifiers.
pub(super) fn written_schemas(file: &File) -> Option<Vec<String>> {
    let names = file.header(Kind::FileSchema)?.at(0).ok()?.list(|fields| Ok(fields.text()));
    names.ok().filter(|names| !names.is_empty())
}

pub(super) fn is_first_edition(source: &Source) -> bool {
    source.model().header.schema.starts_with("CONFIG_CONTROL_DESIGN")
}

pub(super) fn needs_second_edition(new_records: &str) -> bool {
    BEYOND_FIRST_EDITION.iter().any(|start| new_records.contains(start))
}

/// The records whose entities the protocols may disagree on: all but the geometry and topology that they share.
fn particular<'a>(file: &'a File<'a>) -> impl Iterator<Item = Record<'a>> {
    let is_shared = |kind: Kind| (Kind::CartesianPoint..=Kind::VertexPoint).contains(&kind);
    file.records().filter(move |record| !is_shared(record.kind()))
}

/// An entity of the file that has no place in AP242.
pub(super) fn discontinued(file: &File) -> Option<String> {
    let mut seen = FxHashSet::default();
    let mut entities = particular(file).map(Record::entity).filter(|entity| seen.insert(entity.clone()));
    entities.find(|entity| {
        let whole = format!("+{entity}+");
        DISCONTINUED.iter().any(|words| whole.contains(words))
    })
}

/// Makes a source's records fit for the schema that Planish names for a protocol, but for declaring that.
pub(super) fn carry_into(protocol: Protocol, records: &mut SourceRecords) {
    let may_change = |record: &Record| matches!(record.kind(), Kind::Other | Kind::DocumentReference);
    for record in particular(records.file).filter(may_change) {
        let entity = record.entity();
        // The second edition of AP203 has no tree of categories, but keeps the assignments of the first.
        if entity == "APPLICATION_PROTOCOL_DEFINITION"
            || (protocol == AP203 && entity == "PRODUCT_CATEGORY_RELATIONSHIP")
        {
            records.drop([record.id()]);
        } else if protocol == AP242 && SUCCESSORS.iter().any(|(old, _)| entity.contains(old)) {
            let Some(parts) = records.change(record.id()) else { continue };
            for (keyword, _) in &mut parts.parts {
                if let Some(&(_, new)) = SUCCESSORS.iter().find(|(old, _)| old == keyword) {
                    *keyword = new.into();
                }
            }
            // The parts of a complex record stand in the order of their names.
            parts.parts.sort_by(|a, b| a.0.cmp(&b.0));
        }
    }
}
