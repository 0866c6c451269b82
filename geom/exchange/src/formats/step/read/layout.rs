//! The flat layout of an AP210 circuit board, as outlines.

use glam::{DAffine3, DVec3, dvec3};
use planish_kernel::Frame;
use planish_model::{Body, BrepBuilder, Node, ProblemKind, Shape, ShellKind};
use rustc_hash::{FxHashMap, FxHashSet};

use super::geometry::{Context, Geometry};
use super::placement::{Placer, mapped_representation};
use super::report::Report;
use super::{bare, catalog};
use crate::draft::{DraftChild, DraftNode};
use crate::part21::{Decoded, Fields, File, Kind, Record};

/// Adds a node for each representation that the boards place, and returns those of the boards.
///
/// A board is a representation in which components are located, and which is located in no other.
pub(super) fn add<'a>(file: &'a File<'a>, nodes: &mut Vec<DraftNode>, report: &'a Report) -> Vec<usize> {
    let locations = file.records().filter(|record| record.is("COMPONENT_2D_LOCATION")).filter_map(|record| {
        let links =
            record.at(4).and_then(|mut fields| Ok([fields.record()?, fields.record()?, fields.record()?]));
        Some((record, report.accept(links)?))
    });
    let locations = Vec::from_iter(locations);
    let mut pending = Vec::from_iter(locations.iter().map(|(_, [_, board, _])| *board));
    let mut seen = FxHashSet::from_iter(locations.iter().map(|(_, [component, ..])| *component));
    pending.retain(|&board| seen.insert(board));
    let (first, mut placer) = (nodes.len(), Placer::new(file, report));
    let boards = Vec::from_iter(first..first + pending.len());
    let mut numbers: FxHashMap<Record, usize> = pending.iter().copied().zip(first..).collect();
    if let Some(&board) = pending.first() {
        let message =
            "the file has only a flat layout; areas are shown as outlines, and tracks as centre lines";
        report.warn(ProblemKind::Unsupported, board, message);
    }

    while let Some(&shape) = pending.get(nodes.len() - first) {
        let geometry = Context { units: placer.units.of(shape), report }.geometry();
        let (mut builder, mut placed) = (BrepBuilder::default(), Vec::new());
        let (mut items, mut drawn) = (report.records(catalog::items(shape)), FxHashSet::default());
        while let Some(item) = items.pop() {
            if item.kind() == Kind::MappedItem {
                let child = mapped_representation(item)
                    .and_then(|child| Ok((item, child, placer.mapped(item, shape)?)));
                placed.extend(child);
            } else if drawn.insert(item) {
                items.extend(report.accept(outline(item, &mut builder, &geometry)).into_iter().flatten());
            }
        }
        for &(record, [component, _, operator]) in locations.iter().filter(|(_, links)| links[1] == shape) {
            let placement = report.accept(location(operator, &geometry));
            placed.extend(placement.map(|placement| (record, component, placement)));
        }
        let children = placed.into_iter().map(|(record, child, placement)| {
            let node = *numbers.entry(child).or_insert_with(|| {
                pending.push(child);
                first + pending.len() - 1
            });
            DraftChild::new(node, record.id(), placement)
        });
        let (children, brep) = (children.collect(), builder.finish(ShellKind::Sheet));
        let bodies =
            Vec::from_iter((!brep.edges.is_empty()).then(|| Body::new("Outlines", Shape::Brep(brep))));
        let name = format!("Layout {}", shape.id());
        nodes.push(DraftNode::new(Node { name, bodies, ..Node::default() }, children));
    }
    boards
}

/// Draws what an item has of its own, and returns the items that it is made of.
fn outline<'a>(item: Record<'a>, builder: &mut BrepBuilder, geometry: &Geometry) -> Decoded<Vec<Record<'a>>> {
    let fields_of =
        |keyword: &str| item.part_named(keyword).or_else(|| item.at(1).ok().filter(|_| item.is(keyword)));
    if item.kind().is_curve() {
        bare::add_wire(item, builder, geometry)?;
    } else if let Some(mut fields) = fields_of("CIRCULAR_AREA") {
        let centre = geometry.point(fields.record()?)?;
        let start = centre + DVec3::X * geometry.radius(item, &mut fields)?;
        builder.arc(centre, DVec3::Z, start, start);
    } else if let Some(mut fields) = fields_of("RECTANGULAR_AREA") {
        let frame: Frame = geometry.frame(fields.record()?)?;
        let (x, y) = (geometry.length(item, &mut fields)?, geometry.length(item, &mut fields)?);
        builder
            .polygon(&[[0.0, 0.0], [x, 0.0], [x, y], [0.0, y]].map(|[x, y]| frame.point(dvec3(x, y, 0.0))));
    } else if let Some(mut fields) = fields_of("POLYGONAL_AREA") {
        let mut corners = fields.list(|fields| geometry.point(fields.record()?))?;
        corners.dedup();
        corners.truncate(corners.len() - usize::from(corners.len() > 1 && corners.first() == corners.last()));
        builder.polygon(&corners);
    }
    let is_made = ["AREA", "_2D", "SET"].iter().any(|word| item.keywords().contains(word));
    let parts = item.references().filter(|_| is_made).filter_map(|id| item.at(0).ok()?.resolve(id).ok());
    Ok(parts.filter(|part| part.kind() != Kind::RepresentationMap).collect())
}

/// A flat transformation operator. One that mirrors turns the component over.
fn location(operator: Record, geometry: &Geometry) -> Decoded<DAffine3> {
    let mut fields = operator.at(3)?;
    let mut axis = |default: DVec3| -> Decoded<DVec3> {
        let direction =
            fields.optional(Fields::record)?.map(|record| geometry.direction(record)).transpose()?;
        Ok(direction.flatten().unwrap_or(default))
    };
    let x = axis(DVec3::X)?;
    let y = axis(DVec3::Z.cross(x))?;
    Ok(Frame::new(geometry.point(fields.record()?)?, Some(x.cross(y)), Some(x)).to_affine())
}
