//! The lines, fills and words of one annotation, tessellated or as curves.

use glam::{DAffine3, DVec3};
use planish_kernel::Segment;
use planish_model::Annotation;

use super::Reader;
use super::links::{declared_fields, is};
use crate::formats::step::read::catalog;
use crate::formats::step::read::geometry::{Context, too_deep, within_reach};
use crate::formats::step::read::tessellated::{self, PointLists};
use crate::part21::{Decoded, Fields, Kind, Record};

/// The chords for each smooth piece of a curve, which for a circle is an eighth.
const CHORDS: usize = 8;

pub(super) struct Drawer<'a, 'r> {
    pub(super) reader: &'r Reader<'a>,
    pub(super) context: Context<'a>,
    pub(super) lists: &'r mut PointLists<'a>,
}

impl<'a> Drawer<'a, '_> {
    pub(super) fn annotation(&mut self, record: Record<'a>) -> Decoded<Annotation> {
        let mut annotation = Annotation { name: record.name(), id: record.id(), ..Annotation::default() };
        self.draw(record, DAffine3::IDENTITY, 0, &mut annotation)?;
        let words: Vec<&str> = annotation.captions.iter().map(|caption| caption.1.as_str()).collect();
        annotation.text = words.join("\n");
        Ok(annotation)
    }

    fn draw(
        &mut self,
        item: Record<'a>,
        mut place: DAffine3,
        depth: u32,
        into: &mut Annotation,
    ) -> Decoded<()> {
        self.reader.spend(1)?;
        if depth > crate::limits::GEOMETRY_DEPTH {
            return Err(too_deep(item));
        }
        let geometry = self.context.geometry();
        if let Some(mut fields) = declared_fields(item, Kind::RepositionedItem, 1)? {
            place *= geometry.transformation(fields.record()?)?;
        }
        let children = match item.kind() {
            _ if is(item, Kind::Callout) => item.fields(Kind::Callout, 1)?.list(Fields::record)?,
            _ if is(item, Kind::DrawnAnnotation) => {
                vec![item.fields(Kind::StyledItem, 1)?.skip(1)?.record()?]
            }
            Kind::GeometricSet => item.at(1)?.list(Fields::record)?,
            kind if (Kind::TessellatedGeometricSet..=Kind::TessellatedSolid).contains(&kind) => {
                item.at(1)?.list(Fields::record)?
            }
            _ if is(item, Kind::FillArea) => item.fields(Kind::FillArea, 1)?.list(Fields::record)?,
            _ if is(item, Kind::CompositeText) => {
                item.part_named("COMPOSITE_TEXT").map_or_else(|| item.at(1), Ok)?.list(Fields::record)?
            }
            Kind::TessellatedCurveSet | Kind::TessellatedEdge => {
                tessellated::load_points(item, self.context, self.lists)?;
                for line in tessellated::polylines(item, self.lists)? {
                    self.add_line(line, place, into)?;
                }
                return Ok(());
            }
            kind if (Kind::TriangulatedFace..=Kind::ComplexTriangulatedSurfaceSet).contains(&kind) => {
                tessellated::load_points(item, self.context, self.lists)?;
                let mesh = tessellated::face(item, self.lists)?;
                self.reader.spend(3 * mesh.triangles.len())?;
                let corner = |index: u32| place.transform_point3(mesh.positions[index as usize]);
                into.triangles.extend(mesh.triangles.iter().map(|triangle| triangle.map(corner)));
                return Ok(());
            }
            Kind::Polyline => {
                let line = item.at(1)?.list(|fields| geometry.point(fields.record()?))?;
                return self.add_line(line, place, into);
            }
            kind if kind.is_curve() && kind != Kind::Line => {
                for segment in geometry.segments(item)? {
                    let line = chords(&segment).map(|point| within_reach(item, point));
                    self.add_line(line.collect::<Decoded<_>>()?, place, into)?;
                }
                return Ok(());
            }
            _ if item.entity().contains("TEXT_LITERAL") => {
                let mut fields = item.part_named("TEXT_LITERAL").map_or_else(|| item.at(1), Ok)?;
                let (text, frame) = (fields.label(), geometry.frame(fields.record()?)?);
                self.reader.spend(text.len())?;
                into.captions.push((place.transform_point3(frame.origin), text));
                return Ok(());
            }
            _ if item.is("ANNOTATION_OCCURRENCE") => vec![item.at(2)?.record()?],
            // A text or a symbol maps the items of a representation of its own.
            Kind::MappedItem | Kind::Annotation if !item.entity().contains("OCCURRENCE") => {
                let mut fields = item.fields(Kind::MappedItem, 1)?;
                let (mut map, target) = (fields.record()?.at(0)?, fields.record()?);
                let (origin, shown) = (map.record()?, map.record()?);
                place *= self.target(target)? * geometry.transformation(origin)?.inverse();
                catalog::items(shown)?.list(Fields::record)?
            }
            // Points, placements and placeholders have no picture.
            kind if (Kind::CartesianPoint..=Kind::Line).contains(&kind) => return Ok(()),
            Kind::TessellatedVertex => return Ok(()),
            _ if item.entity().contains("PLACEHOLDER") || item.is("PLANAR_BOX") => return Ok(()),
            _ => {
                self.reader.undrawn.borrow_mut().entry(item.entity()).or_insert((item, 0)).1 += 1;
                return Ok(());
            }
        };
        children.into_iter().try_for_each(|child| self.draw(child, place, depth + 1, into))
    }

    /// Where a mapped item puts what it shows. A symbol's target may stretch it.
    fn target(&self, target: Record) -> Decoded<DAffine3> {
        let geometry = self.context.geometry();
        if !target.is("SYMBOL_TARGET") {
            return geometry.transformation(target);
        }
        let mut fields = target.at(1)?;
        let place = geometry.transformation(fields.record()?)?;
        let stretch = DVec3::new(fields.real()?, fields.real()?, 1.0);
        if stretch.abs().max_element() > crate::limits::MAGNIFICATION {
            return Err(target.fault("the symbol's scale is impossible"));
        }
        Ok(place * DAffine3::from_scale(stretch))
    }

    fn add_line(&self, mut line: Vec<DVec3>, place: DAffine3, into: &mut Annotation) -> Decoded<()> {
        self.reader.spend(line.len())?;
        line.dedup();
        if line.len() > 1 {
            into.lines.push(line.into_iter().map(|point| place.transform_point3(point)).collect());
        }
        Ok(())
    }
}

fn chords(Segment { curve, span }: &Segment) -> impl Iterator<Item = DVec3> {
    let breaks = curve.breaks(span.start.min(span.end), span.start.max(span.end));
    let steps = if curve.degree() == 1 { 1 } else { CHORDS };
    (0..=(breaks.len() - 1) * steps).map(move |index| {
        let (from, to) = (breaks[index / steps].0, breaks[index.div_ceil(steps)].0);
        curve.point(from + (to - from) * (index % steps) as f64 / steps as f64)
    })
}
