//! Colours, transparency and visibility, by the id of what they apply to.

use planish_model::{Colour, Problem, ProblemKind, Severity, SourceId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::report::Report;
use crate::parallel::map_all;
use crate::part21::{Decoded, Fields, File, Kind, Record};

/// The name of the layer on which Planish puts bodies that would be taken for helpers or twins of others.
pub(crate) const OWN_BODIES: &str = "Planish bodies";

/// A colour or an invisibility that an item has only in some context.
pub(super) struct ContextStyle<'a> {
    /// The styled item.
    pub(super) record: Record<'a>,
    pub(super) item: Record<'a>,
    pub(super) colour: Option<Colour>,
    pub(super) hidden: bool,
    /// Records that name the occurrence, level by level.
    pub(super) context: Vec<Record<'a>>,
}

#[derive(Default)]
pub(super) struct Styles<'a> {
    surface: FxHashMap<SourceId, Colour>,
    curve: FxHashMap<SourceId, Colour>,
    hidden: FxHashSet<SourceId>,
    /// The items on the layer [`OWN_BODIES`].
    own_bodies: FxHashSet<SourceId>,
    pub(super) in_context: Vec<ContextStyle<'a>>,
}

/// What one style assignment says.
#[derive(Default)]
struct Look<'a> {
    front: Option<Colour>,
    back: Option<Colour>,
    curve: Option<Colour>,
    context: Vec<Record<'a>>,
}

impl<'a> Styles<'a> {
    /// An overriding style wins over a plain one, and among equals the later in the file.
    /// `is_occurrence` says whether a style's context names an occurrence.
    pub(super) fn read(file: &'a File, report: &Report, is_occurrence: impl Fn(Record<'a>) -> bool) -> Self {
        let (mut styles, mut styled) = (Self::default(), Vec::new());
        for record in file.records() {
            match record.kind() {
                Kind::StyledItem
                | Kind::OverRidingStyledItem
                | Kind::ContextDependentOverRidingStyledItem => {
                    styled.push(record);
                }
                Kind::Invisibility => {
                    if let Err(cause) = styles.hide(record) {
                        let message = format!("what it hides is shown: {}", cause.message);
                        report.warn(ProblemKind::Style, record, message);
                    }
                }
                Kind::PresentationLayerAssignment if record.name() == OWN_BODIES => {
                    styles.own_bodies.extend(report.records(record.at(2)).into_iter().map(Record::id));
                }
                _ => {}
            }
        }
        styled.sort_by_key(|record| record.kind());
        for (&record, outcome) in styled.iter().zip(map_all(&styled, 256, |&record| looks(record))) {
            let hidden = styles.is_hidden(record.id());
            let (item, looks) = match outcome {
                Ok(found) => found,
                Err(cause) => {
                    let message = format!("a colour is lost: {}", cause.message);
                    report.add(Problem { message, severity: Severity::Warning, ..*cause });
                    let item = record
                        .fields(Kind::StyledItem, 1)
                        .and_then(|mut f| f.skip(1)?.optional(Fields::record));
                    let context = style_context(record).unwrap_or_default();
                    (item.unwrap_or_default(), vec![Look { context, ..Look::default() }])
                }
            };
            let Some(item) = item else { continue };
            for Look { front, back, curve, context } in looks {
                if context.iter().any(|&record| is_occurrence(record)) {
                    let is_wires = matches!(item.kind(), Kind::GeometricSet | Kind::WireframeModel);
                    let colour = front.or(back).or(curve.filter(|_| is_wires));
                    let style = ContextStyle { record, item, colour, hidden, context };
                    styles.in_context.extend((colour.is_some() || hidden).then_some(style));
                    continue;
                }
                styles.surface.extend(front.or(back).map(|colour| (item.id(), colour)));
                styles.curve.extend(curve.map(|colour| (item.id(), colour)));
                styles.hidden.extend(hidden.then_some(item.id()));
            }
        }
        styles
    }

    /// Notes what an invisibility lists. A styled item passes that on to its item, as far as its context goes.
    fn hide(&mut self, invisibility: Record) -> Decoded<()> {
        for listed in invisibility.at(0)?.known_records()? {
            // A hidden layer is the same however often it is listed.
            if self.hidden.insert(listed.id()) && listed.kind() == Kind::PresentationLayerAssignment {
                self.hidden.extend(listed.at(2)?.known_records()?.into_iter().map(Record::id));
            }
        }
        Ok(())
    }

    /// Whether the file says that an item is a body in its own right.
    pub(super) fn is_own_body(&self, id: SourceId) -> bool {
        self.own_bodies.contains(&id)
    }

    pub(super) fn surface_colour(&self, id: SourceId) -> Option<Colour> {
        self.surface.get(&id).copied()
    }

    pub(super) fn curve_colour(&self, id: SourceId) -> Option<Colour> {
        self.curve.get(&id).copied()
    }

    pub(super) fn is_hidden(&self, id: SourceId) -> bool {
        self.hidden.contains(&id)
    }
}

/// The item that a styled item styles, and each of its looks.
fn looks(record: Record) -> Decoded<(Option<Record>, Vec<Look>)> {
    let mut fields = record.fields(Kind::StyledItem, 1)?;
    let assignments = fields.list(|fields| fields.optional(Fields::record))?;
    let item = fields.optional(Fields::record)?;
    let context = style_context(record)?;
    let mut looks = Vec::with_capacity(assignments.len());
    for assignment in assignments.into_iter().flatten() {
        let mut look = Look { context: context.clone(), ..Look::default() };
        let mut fields = assignment.fields(Kind::PresentationStyleAssignment, 0)?;
        fields.each(|fields| {
            if fields.is_reference() { look.add(fields.record()?) } else { fields.skip(1).map(drop) }
        })?;
        if assignment.kind() == Kind::PresentationStyleByContext && look.context.is_empty() {
            look.context.extend(fields.then(assignment.kind())?.optional(Fields::record)?);
        }
        looks.push(look);
    }
    if looks.is_empty() {
        looks.push(Look { context, ..Look::default() });
    }
    Ok((item, looks))
}

/// The context that a styled item gives all its looks.
fn style_context(record: Record) -> Decoded<Vec<Record>> {
    match record.kind() {
        Kind::ContextDependentOverRidingStyledItem => record.at(4)?.known_records(),
        _ => Ok(Vec::new()),
    }
}

impl Look<'_> {
    fn add(&mut self, style: Record) -> Decoded<()> {
        match style.kind() {
            Kind::SurfaceStyleUsage => {
                let mut fields = style.at(0)?;
                let negative = &fields.enumeration()?[..] == b"NEGATIVE";
                let colour = side_colour(fields.record()?, &mut self.curve)?;
                let side = if negative { &mut self.back } else { &mut self.front };
                *side = colour.or(*side);
            }
            Kind::FillAreaStyle => self.back = self.back.or(fill_colour(style)?),
            Kind::CurveStyle => self.curve = curve_colour(style).or(self.curve),
            _ => {}
        }
        Ok(())
    }
}

fn curve_colour(style: Record) -> Option<Colour> {
    style.at(3).and_then(|mut fields| colour(&mut fields)).ok().flatten()
}

/// The colour for shaded pictures, or else the fill colour, with the transparency. The colour of the
/// boundary goes to `curve`.
fn side_colour(side: Record, curve: &mut Option<Colour>) -> Decoded<Option<Colour>> {
    let (mut fill, mut shaded, mut alpha) = (None, None, 1.0);
    for element in side.at(1)?.list(|fields| fields.optional(Fields::record))?.into_iter().flatten() {
        match element.kind() {
            Kind::SurfaceStyleBoundary => *curve = curve.or(curve_colour(element.at(0)?.record()?)),
            Kind::SurfaceStyleFillArea => fill = fill_colour(element.at(0)?.record()?)?.or(fill),
            Kind::SurfaceStyleRendering | Kind::SurfaceStyleRenderingWithProperties => {
                let mut fields = element.fields(Kind::SurfaceStyleRendering, 0)?;
                shaded = colour(fields.skip(1)?)?.or(shaded);
                if element.kind() == Kind::SurfaceStyleRendering {
                    continue;
                }
                for property in fields.then(element.kind())?.known_records()? {
                    if property.kind() == Kind::SurfaceStyleTransparent {
                        alpha = 1.0 - property.at(0)?.real()?.clamp(0.0, 1.0) as f32;
                    }
                }
            }
            _ => {}
        }
    }
    Ok(shaded.or(fill).or((alpha < 1.0).then_some(Colour::DEFAULT)).map(|colour| Colour { alpha, ..colour }))
}

fn fill_colour(fill: Record) -> Decoded<Option<Colour>> {
    let styles = fill.at(1)?.list(Fields::record)?;
    let Some(style) = styles.iter().find(|style| style.kind() == Kind::FillAreaStyleColour) else {
        return Ok(None);
    };
    let mut fields = style.at(1)?;
    // Some systems put the colour in a list of one.
    if fields.is_list() { Ok(fields.list(colour)?.pop().flatten()) } else { colour(&mut fields) }
}

fn colour_name(record: Record) -> Decoded<String> {
    Ok(record.part_named("PRE_DEFINED_ITEM").map_or_else(|| record.at(0), Ok)?.text())
}

fn colour(fields: &mut Fields) -> Decoded<Option<Colour>> {
    let Some(record) = fields.optional(Fields::record)? else { return Ok(None) };
    let rgb = match record.kind() {
        Kind::ColourRgb => {
            let mut fields = record.at(1)?;
            let rgb = [fields.real()?, fields.real()?, fields.real()?];
            // A few systems count to 255.
            let full = if rgb.iter().any(|&part| part > 2.0) { 255.0 } else { 1.0 };
            rgb.map(|part| (part / full).clamp(0.0, 1.0) as f32)
        }
        Kind::PreDefinedColour => match colour_name(record)?.trim().to_ascii_lowercase().as_str() {
            "black" => [0.0, 0.0, 0.0],
            "red" => [1.0, 0.0, 0.0],
            "green" => [0.0, 1.0, 0.0],
            "blue" => [0.0, 0.0, 1.0],
            "yellow" => [1.0, 1.0, 0.0],
            "magenta" => [1.0, 0.0, 1.0],
            "cyan" => [0.0, 1.0, 1.0],
            "white" => [1.0, 1.0, 1.0],
            "" | "none" => return Ok(None),
            other => return Err(record.fault(format!("the colour “{other}” is not known"))),
        },
        _ if record.is("EXTERNALLY_DEFINED_COLOUR") => return Err(record.is_not("a colour")),
        _ => return Ok(None),
    };
    Ok(Some(Colour { rgb, alpha: 1.0 }))
}
