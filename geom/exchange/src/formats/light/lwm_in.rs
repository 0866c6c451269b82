//! Reading the ISO 10303-21 spelling. A record that cannot be used costs only what depends on it.

use glam::DAffine3;
use planish_model::{Body, Cancelled, Header, Node, Note, NoteKind, Pmi, Problem, Progress};
use rustc_hash::FxHashMap;

use super::checks::{Checked, within_reach};
use super::form::{self, Course, Element, Finish, Paint, Place, Point, Solid, TriangleSet};
use super::lwm_out::CURVE_TYPES;
use super::{SCHEMA, build};
use crate::draft::{Draft, DraftChild, DraftNode};
use crate::parallel::map_all;
use crate::part21::{Decoded, Fields, File, Record};

pub(crate) fn is_lightweight(header: &Header) -> bool {
    header.schema.contains(SCHEMA)
}

/// What was left out, and why.
#[derive(Default)]
struct Faults(Vec<Problem>);

impl Faults {
    fn accept<T>(&mut self, outcome: Decoded<T>) -> Option<T> {
        outcome.map_err(|problem| self.0.push(*problem)).ok()
    }

    /// The records of an attribute that is `$`, one reference or a list.
    fn records<'a>(&mut self, fields: &mut Fields<'a>) -> Decoded<Vec<Record<'a>>> {
        let ids = if fields.is_list() {
            fields.list(Fields::id)?
        } else {
            Vec::from_iter(fields.optional(Fields::id)?)
        };
        Ok(ids.into_iter().filter_map(|id| self.accept(fields.resolve(id))).collect())
    }

    /// What each of those records gives, if it can be used.
    fn each<'a, T>(
        &mut self,
        fields: &mut Fields<'a>,
        read: impl Fn(Record<'a>, &mut Self) -> Decoded<T>,
    ) -> Decoded<Vec<T>> {
        let records = self.records(fields)?;
        let values = records.into_iter().filter_map(|record| {
            let value = read(record, self);
            self.accept(value)
        });
        Ok(values.collect())
    }
}

/// Every length is multiplied by `factor`.
pub(crate) fn read_lwm(
    file: &File,
    mut header: Header,
    problems: Vec<Problem>,
    factor: f64,
    progress: &Progress,
) -> Result<Draft, Cancelled> {
    let (mut faults, mut tops) = (Faults(problems), Vec::new());
    let (mut records, mut body_records) = (Vec::new(), Vec::new());
    for record in file.records() {
        if record.is("LIGHTWEIGHT_MODEL") {
            header.name = record.name();
            let listed = record.at(1).and_then(|mut fields| faults.records(&mut fields));
            tops.extend(faults.accept(listed).into_iter().flatten());
        } else if record.is("ASSEMBLY_ENTITY") || record.is("PART_ENTITY") {
            records.push(record);
        } else if record.is("BODY_ENTITY") {
            body_records.push(record);
        }
    }
    progress.begin("Building shapes", body_records.len());
    let built = map_all(&body_records, 1, |&record| {
        let mut in_body = Faults::default();
        let form = progress.check().map(|()| body(record, &mut in_body));
        progress.advance(1);
        let form = form.ok().and_then(|form| in_body.accept(form));
        (form.and_then(|form| build::body(form.scaled(factor), record.id())), in_body)
    });
    progress.check()?;
    let mut bodies: FxHashMap<Record, Option<Body>> = FxHashMap::default();
    for (record, (body, in_body)) in body_records.iter().zip(built) {
        bodies.insert(*record, body);
        faults.0.extend(in_body.0);
    }

    let mut indices: FxHashMap<Record, usize> = records.iter().copied().zip(0..).collect();
    let mut nodes = Vec::from_iter(records.iter().map(|&record| {
        let mut draft = DraftNode::new(Node { id: record.id(), ..Node::default() }, Vec::new());
        let outcome = node(record, &mut draft, &indices, &bodies, &mut faults);
        faults.accept(outcome);
        draft
    }));
    if tops.is_empty() {
        // With the model's own record lost, whatever nothing else lists still shows.
        let placed = nodes.iter().flat_map(|node| node.children.iter().map(|child| child.id));
        let listed: rustc_hash::FxHashSet<_> =
            placed.chain(nodes.iter().flat_map(|n| n.node.bodies.iter().map(|b| b.id))).collect();
        tops.extend(records.iter().chain(&body_records).filter(|record| !listed.contains(&record.id())));
    }
    for (top, body) in tops.iter().filter_map(|top| Some((top, bodies.get(top)?))) {
        indices.insert(*top, nodes.len());
        let bodies = body.iter().cloned().collect();
        let node = Node { name: top.name(), id: top.id(), bodies, ..Node::default() };
        nodes.push(DraftNode::new(node, Vec::new()));
    }
    let index = |top: &Record| indices.get(top).copied().ok_or_else(|| unexpected(*top, "a part"));
    let roots = tops.iter().filter_map(|top| faults.accept(index(top))).collect();
    let header = Header { unit: "mm".into(), ..header };
    Ok(Draft { header, nodes, roots, problems: faults.0, ..Draft::default() })
}

fn unexpected(record: Record, what: &str) -> Box<Problem> {
    record.fault(format!("{} is used as {what}", record.entity()))
}

/// The attributes of a record that must be of one entity.
fn fields<'a>(record: Record<'a>, entity: &str, what: &str) -> Decoded<Fields<'a>> {
    if record.is(entity) { record.at(0) } else { Err(unexpected(record, what)) }
}

fn node<'a>(
    record: Record<'a>,
    draft: &mut DraftNode,
    indices: &FxHashMap<Record<'a>, usize>,
    bodies: &FxHashMap<Record<'a>, Option<Body>>,
    faults: &mut Faults,
) -> Decoded<()> {
    let mut fields = record.at(0)?;
    draft.node.name = fields.text();
    for member in [faults.records(&mut fields)?, faults.records(&mut fields)?].concat() {
        match (indices.get(&member), bodies.get(&member)) {
            (Some(&node), _) => draft.children.push(DraftChild::new(node, member.id(), DAffine3::IDENTITY)),
            (_, Some(body)) => draft.node.bodies.extend(body.clone()),
            _ => faults.0.push(*unexpected(member, "a part or a body")),
        }
    }
    draft.node.pmi =
        Pmi { notes: faults.each(&mut fields, |record, _| note(record))?, ..Pmi::default() }.into();
    draft.node.serial_number = fields.text();
    Ok(())
}

fn note(record: Record) -> Decoded<Note> {
    let mut fields = record.at(0)?;
    let (name, text) = (fields.text(), fields.text());
    let kind = match record.entity().as_str() {
        "DIMENSION" => NoteKind::Dimension { units: fields.text() },
        "TOLERANCE" => NoteKind::Tolerance { lower: fields.real()?, upper: fields.real()? },
        "WELD" => NoteKind::Weld { arrow_side: fields.text(), other_side: fields.text() },
        "DATUM" => NoteKind::Datum { label: fields.text() },
        _ => return Err(unexpected(record, "a dimension, tolerance, weld or datum")),
    };
    Ok(Note { id: record.id(), ..Note::new(name, text, kind) })
}

fn body(record: Record, faults: &mut Faults) -> Decoded<form::Body> {
    let mut fields = record.at(0)?;
    let mut body = form::Body { name: fields.text(), ..form::Body::default() };
    for shape in faults.records(&mut fields)?.into_iter().take(1) {
        if shape.is("MESH") {
            body.meshes = faults.each(&mut shape.at(1)?, triangle_set)?;
        } else {
            let mut fields = self::fields(shape, "PRIMITIVE_MESH", "a body's shape")?;
            body.primitives = faults.each(fields.skip(1)?, |record, _| element(record))?;
        }
    }
    body.edges = faults.each(&mut fields, |record, _| edge(record))?;
    body.material = faults.each(&mut fields, |record, _| material(record))?.pop();
    Ok(body)
}

fn material(record: Record) -> Decoded<Finish> {
    let (mut fields, mut finish) = (fields(record, "MATERIAL", "a material")?, Finish::default());
    finish.texture = fields.text();
    let Finish { roughness, brightness, transparency, emissive, ambient, specular, diffuse, .. } =
        &mut finish;
    for factor in [roughness, brightness, transparency, emissive, ambient, specular, diffuse] {
        *factor = fields.optional(Fields::real)?.map_or(*factor, |value| value as f32);
    }
    Ok(Finish { name: fields.text(), ..finish })
}

fn colour(from: &mut Fields) -> Decoded<Option<Paint>> {
    let Some(record) = from.optional(Fields::record)? else { return Ok(None) };
    let mut fields = fields(record, "COLOR", "a colour")?;
    let [red, green, blue] = [fields.real()?, fields.real()?, fields.real()?].map(|part| part.round() as u8);
    Ok(Some(Paint([red, green, blue, 255])))
}

fn point(from: &mut Fields) -> Decoded<Point> {
    let record = from.record()?;
    let mut fields = fields(record, "POINT", "a point")?;
    let point = [fields.real()?, fields.real()?, fields.real()?];
    within_reach(&point).map(|()| point).map_err(|cause| record.fault(cause))
}

fn direction(from: &mut Fields) -> Decoded<Option<Point>> {
    let Some(record) = from.optional(Fields::record)? else { return Ok(None) };
    Ok(Some(fields(record, "DIRECTION", "a direction")?.triple()?.to_array()))
}

fn checked<T: Checked>(record: Record, value: T) -> Decoded<T> {
    value.check().map(|()| value).map_err(|cause| record.fault(cause))
}

fn element(record: Record) -> Decoded<Element> {
    let (entity, mut fields) = (record.entity(), record.at(0)?);
    if !["SURFACE", "BOX", "CYLINDER", "CONE", "SPHERE"].contains(&entity.as_str()) {
        return Err(unexpected(record, "a primitive"));
    }
    let (name, colour, mut place) = (fields.text(), colour(&mut fields)?, Place::default());
    if entity != "SURFACE" {
        let mut axes = self::fields(fields.record()?, "AXIS2_PLACEMENT", "a placement")?;
        place = Place { at: point(&mut axes)?, axis: direction(&mut axes)?, x: direction(&mut axes)? };
    }
    let shape = match entity.as_str() {
        "BOX" => {
            let (z, x) = (fields.real()?, fields.real()?);
            Solid::Box { size: [x, fields.optional(Fields::real)?.unwrap_or(x), z] }
        }
        "CYLINDER" => Solid::Cylinder { height: fields.real()?, radius: fields.real()? },
        "CONE" => Solid::Cone { height: fields.real()?, radius: fields.real()? },
        "SPHERE" => Solid::Sphere { radius: fields.real()? },
        _ => Solid::Surface {
            points: fields.list(|row| row.list(point))?,
            weights: fields.list(|row| row.list(Fields::real))?,
            degrees: [fields.count()?, fields.count()?],
            u_knots: fields.list(Fields::real)?,
            v_knots: fields.list(Fields::real)?,
        },
    };
    Ok(Element { name, colour, place, shape: checked(record, shape)?, id: record.id().0 })
}

fn triangle_set(record: Record, faults: &mut Faults) -> Decoded<TriangleSet> {
    let mut attributes = fields(record, "TRIANGLE_SET", "a triangle set")?;
    let name = attributes.text();
    let colour = colour(&mut attributes)?;
    let mut set = TriangleSet { name, colour, id: record.id().0, ..TriangleSet::default() };
    let mut numbers = FxHashMap::default();
    let mut corner = |vertex: Record, set: &mut TriangleSet| -> Decoded<u32> {
        if let Some(&number) = numbers.get(&vertex.id()) {
            return Ok(number);
        }
        let mut fields = fields(vertex, "TRIANGLE_VERTEX", "a triangle's vertex")?;
        let at = point(fields.skip(1)?)?;
        let uv = fields.list(|part| if part.is_reference() { Ok(point(part)?[0]) } else { part.real() })?;
        let normal = direction(&mut fields)?.unwrap_or_default();
        set.points.push(at);
        set.uvs.push([0, 1].map(|axis| uv.get(axis).copied().unwrap_or(0.0)));
        set.normals.push(normal.map(|part| part as f32));
        Ok(*numbers.entry(vertex.id()).or_insert(set.points.len() as u32 - 1))
    };
    for triangle in faults.records(&mut attributes)? {
        let corners = fields(triangle, "TRIANGLE", "a triangle").and_then(|mut fields| {
            let corners = fields.skip(1)?.list(|fields| corner(fields.record()?, &mut set))?;
            <[u32; 3]>::try_from(corners)
                .map_err(|corners| triangle.fault(format!("a triangle has {} vertices", corners.len())))
        });
        set.triangles.extend(faults.accept(corners));
    }
    if set.uvs.iter().all(|uv| *uv == [0.0; 2]) {
        set.uvs.clear();
    }
    checked(record, set)
}

fn edge(record: Record) -> Decoded<form::Edge> {
    let (entity, mut fields) = (record.entity(), record.at(0)?);
    if !["EDGE_POINT", "EDGE_STRIDE", "EDGE_FLAG"].contains(&entity.as_str()) {
        return Err(unexpected(record, "an edge"));
    }
    let (name, colour) = (fields.text(), colour(&mut fields)?);
    let path = match entity.as_str() {
        "EDGE_POINT" => {
            let points = fields
                .list(|pair| if pair.is_list() { pair.list(point) } else { Ok(vec![point(pair)?]) })?
                .concat();
            match points.as_chunks() {
                (pairs, []) => Course::Segments(pairs.into()),
                _ => return Err(record.fault("its points do not come in pairs")),
            }
        }
        "EDGE_STRIDE" => Course::Loop(fields.list(point)?),
        _ => {
            let (points, word) = (fields.list(point)?, fields.enumeration()?);
            let known = CURVE_TYPES.iter().find(|known| known.1.as_bytes() == &word[..]);
            Course::through(known.ok_or_else(|| record.fault("its curve type is unknown"))?.0, points)
        }
    };
    Ok(form::Edge { name, colour, path: checked(record, path)?, id: record.id().0 })
}
