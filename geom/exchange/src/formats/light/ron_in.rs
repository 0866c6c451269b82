//! Reading the RON spelling. People type it, so any mistake refuses the file and says where it is.

use glam::{DAffine3, DVec3};
use planish_model::{Colour, Header, Node, Note, Override, Pmi, SourceId};
use ron::extensions::Extensions;
use rustc_hash::FxHashMap;

use super::checks::within_reach;
use super::form::{Document, Use, VERSION};
use super::{SCHEMA, build};
use crate::ReadError;
use crate::container::{Text, stand_in};
use crate::draft::{Draft, DraftChild, DraftNode};
use crate::formats::recognition::{Evidence, Start};
use crate::read::Reading;

/// How far into a text its first fields are looked for: comments may come before them.
const OPENING_BYTES: usize = 1 << 16;

/// Whether a text begins as RON does, or is named so and is no Part 21.
pub(crate) fn recognise_ron(file: &Start) -> Option<Evidence> {
    // A letter takes four bytes in UTF-32.
    let text = Text::of(&file.bytes[..file.bytes.len().min(4 * OPENING_BYTES)]).bytes;
    let start = text.strip_prefix(b"\xef\xbb\xbf").unwrap_or(&text).trim_ascii_start();
    let opens = [&b"("[..], b"//", b"#![", b"Model"].iter().any(|word| start.starts_with(word));
    let has = |word: &[u8]| memchr::memmem::find(&start[..start.len().min(OPENING_BYTES)], word).is_some();
    let is_ron = (opens && has(b"version") && has(b"nodes"))
        || (file.is_named && !start.is_empty() && !start.starts_with(b"ISO-10303"));
    (is_ron && stand_in(&text).is_none()).then_some(Evidence::Hint)
}

pub(crate) fn read_ron(reading: &Reading) -> Result<Draft, ReadError> {
    let Reading { text: Text { bytes, .. }, progress, .. } = *reading;
    let bytes = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes);
    let text = str::from_utf8(bytes).map_err(|error| {
        ReadError::at_offset(bytes, error.valid_up_to(), "the text is not UTF-8; save it as that")
    })?;
    let text = text.trim_end_matches(['\0', '\x1a']);
    progress.begin("Reading the model", 1);
    let options = ron::Options::default().with_default_extension(Extensions::IMPLICIT_SOME);
    // A later version may not parse at all, so its number is looked for first.
    let version = stated_version(text);
    if let Some((_, version)) = version.filter(|&(_, version)| version > VERSION) {
        return Err(ReadError::NewerVersion { found: version, known: VERSION });
    }
    let document: Document = options.from_str(text).map_err(|error| ReadError::Text {
        line: error.span.end.line,
        column: error.span.end.col,
        cause: error.code.to_string(),
    })?;
    if document.version != VERSION {
        let cause = format!("there is no version {}; write `version: {VERSION}`", document.version);
        return Err(ReadError::at_offset(bytes, version.map_or(0, |version| version.0), cause));
    }
    progress.check()?;
    draft(document, text, reading.factor(1.0))
}

/// The offset and the number of the first `version:` outside strings and comments.
fn stated_version(text: &str) -> Option<(usize, u32)> {
    let mut rest = text;
    loop {
        rest = &rest[rest.find(['"', '/', 'v'])?..];
        let number = rest.strip_prefix("version").and_then(|rest| rest.trim_start().strip_prefix(':'));
        rest = match (number.map(str::trim_start), rest.as_bytes()) {
            (Some(number), _) => {
                let digits = number.find(|c: char| !c.is_ascii_digit())?;
                return Some((text.len() - number.len(), number[..digits].parse().ok()?));
            }
            (_, [b'/', b'/', ..]) => rest.split_once('\n')?.1,
            (_, [b'/', b'*', ..]) => rest.split_once("*/")?.1,
            (_, [b'"', ..]) => {
                let mut escaped = true;
                let closes = |c: char| {
                    !std::mem::replace(&mut escaped, false)
                        && (c == '"' || {
                            escaped = c == '\\';
                            false
                        })
                };
                &rest[rest.find(closes)? + 1..]
            }
            _ => &rest[1..],
        };
    }
}

/// A mistake at the `nth` place where one of some fields has a string, as far as that can be found.
fn mistake(text: &str, fields: &[&str], value: &str, nth: usize, cause: String) -> ReadError {
    let named = |&(at, _): &(usize, &str)| {
        let before = text[..at].trim_end().trim_end_matches(':').trim_end();
        fields.iter().any(|field| before.ends_with(field))
    };
    let at = text.match_indices(&format!("{value:?}")).filter(named).nth(nth).map_or(0, |found| found.0);
    ReadError::at_offset(text.as_bytes(), at, cause)
}

fn draft(document: Document, text: &str, factor: f64) -> Result<Draft, ReadError> {
    let mut indices = FxHashMap::default();
    for (index, node) in document.nodes.iter().enumerate() {
        let key = if node.id.is_empty() { &node.name } else { &node.id };
        if indices.insert(key.clone(), index).is_some() && !key.is_empty() {
            let cause = format!("two nodes are called “{key}”; give one an `id`");
            return Err(mistake(text, &["id", "name"], key, 1, cause));
        }
    }
    let child = |used: Use| {
        let fail = |cause: String| mistake(text, &["node"], &used.node, 0, cause);
        let node =
            *indices.get(&used.node).ok_or_else(|| fail(format!("there is no node “{}”", used.node)))?;
        let scale = used.scale.unwrap_or(1.0);
        if !crate::limits::SCALES.contains(&scale.abs()) {
            return Err(fail(format!("the scale {scale} is impossible")));
        }
        within_reach(&used.place.at).map_err(fail)?;
        let mut placement = used.place.frame().to_affine() * DAffine3::from_scale(DVec3::splat(scale));
        placement.translation *= factor;
        let rule = |rule: super::form::Override| Override {
            path: rule.path,
            body: rule.body,
            face: rule.face,
            colour: rule.colour.into(),
        };
        let plain = DraftChild::new(node, SourceId::default(), placement);
        Ok(DraftChild { name: used.name, overrides: used.colours.into_iter().map(rule).collect(), ..plain })
    };
    let mut nodes = Vec::new();
    for node in document.nodes {
        let fail =
            |cause: String| mistake(text, &["name"], &node.name, 0, format!("in “{}”, {cause}", node.name));
        for body in &node.bodies {
            within_reach(body.primitives.iter().flat_map(|element| &element.place.at)).map_err(fail)?;
            if !body.meshes.is_empty() && !body.primitives.is_empty() {
                return Err(fail("a body has both primitives and meshes; make two bodies of it".into()));
            }
        }
        let bodies = node.bodies.into_iter().map(|body| body.scaled(factor));
        let built = Node {
            bodies: bodies.filter_map(|body| build::body(body, SourceId::default())).collect(),
            colour: node.colour.map(Colour::from),
            serial_number: node.serial_number,
            pmi: Pmi { notes: node.pmi.into_iter().map(Note::from).collect(), ..Pmi::default() }.into(),
            name: node.name,
            ..Node::default()
        };
        let children = node.children.into_iter().map(child).collect::<Result<_, _>>()?;
        nodes.push(DraftNode::new(built, children));
    }

    let mut roots = Vec::new();
    for root in document.roots.into_iter().map(child) {
        let root = root?;
        if root.placement == DAffine3::IDENTITY && root.overrides.is_empty() {
            roots.push(root.node);
        } else {
            let node = Node { name: nodes[root.node].node.name.clone(), ..Node::default() };
            roots.push(nodes.len());
            nodes.push(DraftNode::new(node, vec![root]));
        }
    }
    if roots.is_empty() {
        let mut placed = vec![false; nodes.len()];
        nodes.iter().flat_map(|node| &node.children).for_each(|child| placed[child.node] = true);
        roots.extend((0..nodes.len()).filter(|&node| !placed[node]));
        // In a ring of nodes all are placed, and starting anywhere reports it.
        roots.extend((roots.is_empty() && !nodes.is_empty()).then_some(0));
    }
    let (schema, unit, encoding) = (SCHEMA.into(), "mm".into(), "UTF-8".into());
    let header = Header { schema, name: document.name, unit, encoding, ..Header::default() };
    Ok(Draft { header, nodes, roots, ..Draft::default() })
}
