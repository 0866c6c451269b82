//! Units, and the contexts that state them with an accuracy.

use planish_model::SourceId as Id;

use super::Writer;
use crate::formats::step::read::{Size, unit_size};
use crate::part21::write::{Real, Text};
use crate::part21::{File, Kind};

/// The accuracy of a model whose source states none. Planish makes its own shapes more exactly than this.
const ACCURACY_MM: f64 = 1e-5;

/// The metre's prefixes, with the millimetres in each.
const PREFIXES: [(&str, f64); 5] =
    [(".MICRO.", 1e-3), (".MILLI.", 1.0), (".CENTI.", 10.0), ("$", 1e3), (".KILO.", 1e6)];

fn metres(prefix: &str) -> String {
    format!("(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT({prefix},.METRE.))")
}

impl Writer<'_> {
    pub(super) fn millimetre(&mut self) -> Id {
        self.out.share(metres(".MILLI."))
    }

    /// A new system of coordinates for a node, in millimetres and radians.
    pub(super) fn context(&mut self, name: &str, node: Id) -> Id {
        let record = self.context_record(name, node);
        self.out.add(record)
    }

    /// The coordinates of all that is no shape.
    pub(super) fn shared_context(&mut self) -> Id {
        let record = self.context_record("", Id::default());
        self.out.share(record)
    }

    /// It claims the accuracy that the source states for a node, or else the source's loosest.
    fn context_record(&mut self, name: &str, node: Id) -> String {
        let stated =
            self.inputs.source.and_then(|source| source.accuracy.of(node).or(source.accuracy.loosest()));
        let (accuracy, length, out) = (Real(stated.unwrap_or(ACCURACY_MM)), self.millimetre(), &mut self.out);
        let angle = out.share("(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))");
        let solid_angle = out.share("(NAMED_UNIT(*)SI_UNIT($,.STERADIAN.)SOLID_ANGLE_UNIT())");
        let accuracy = out.share(format_args!(
            "UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE({accuracy}),{length},'distance_accuracy_value','')"
        ));
        format!(
            "(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT(({accuracy}))\
             GLOBAL_UNIT_ASSIGNED_CONTEXT(({length},{angle},{solid_angle}))REPRESENTATION_CONTEXT({},'3D'))",
            Text(name)
        )
    }

    /// Replaces each of a source's units of length by the one that it was read as.
    pub(super) fn restate_units(&mut self, file: &File) {
        let units = Kind::SiUnit..=Kind::LengthUnit;
        for record in file.records().filter(|record| units.contains(&record.kind())) {
            if let Ok(Some(Size::Length(mm))) = unit_size(record)
                && self.keeper().records.take_over(record.id())
            {
                let unit = self.length_unit(mm);
                self.out.add_as(record.id(), unit);
            }
        }
    }

    fn length_unit(&mut self, mm: f64) -> String {
        if let Some((prefix, _)) = PREFIXES.iter().find(|(_, size)| (mm / size - 1.0).abs() < 1e-12) {
            return metres(prefix);
        }
        let (name, base) = (crate::unit::name(mm).to_uppercase(), self.millimetre());
        let size =
            self.out.share(format_args!("LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE({}),{base})", Real(mm)));
        let dimensions = self.out.share("DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.)");
        format!("(CONVERSION_BASED_UNIT({},{size})LENGTH_UNIT()NAMED_UNIT({dimensions}))", Text(&name))
    }
}
