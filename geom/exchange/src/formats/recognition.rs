//! Which reader a file is for. The content decides, and the name only where that cannot.

use std::path::Path;

use super::Format;
use crate::container::{Content, Text};
use crate::mesh::read::MeshParser;
use crate::read::ModelParser;

/// So many bytes say what a file's format is.
pub(super) const TELLING_BYTES: usize = 4096;

#[derive(Clone, Copy, Debug)]
pub(super) struct Reader {
    pub(super) recognise: fn(&Start) -> Option<Evidence>,
    pub(super) parser: Parser,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Parser {
    Model(ModelParser),
    Mesh(MeshParser),
}

/// Why a file may be in a format, the strongest reason first. Among equals, the table's order decides.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Evidence {
    /// It begins as only that format does.
    Signature,
    /// Its extension.
    Name,
    /// Several of its lines are that format's.
    Lines,
    /// It has some of that format's words, or a name that other files share.
    Hint,
    /// Some reader must say what is wrong with it.
    LastResort,
}

/// What a format is recognised by.
pub(super) struct Start<'a> {
    /// The whole file, out of its archive.
    pub(super) bytes: &'a [u8],
    /// Its first [`TELLING_BYTES`] in lower case, from the first letter that is no space.
    pub(super) text: &'a str,
    /// Whether it has an extension of the format that is asked.
    pub(super) is_named: bool,
}

impl Start<'_> {
    pub(super) fn is_part_21(&self) -> bool {
        self.text.starts_with("iso-10303")
    }

    /// What the extension counts for, which is nothing on an empty file or on STEP.
    pub(super) fn by_name(&self) -> Option<Evidence> {
        (self.is_named && !self.text.is_empty() && !self.is_part_21()).then_some(Evidence::Name)
    }
}

/// The readers that would take a file called `name`, the likeliest first. STEP's is always among them.
fn candidates(content: &Content, name: &Path) -> impl Iterator<Item = (&'static Format, Parser)> + use<> {
    let bytes = &*content.bytes;
    let text = Text::of(&bytes[..bytes.len().min(TELLING_BYTES)]);
    let text = String::from_utf8_lossy(&text.bytes).to_ascii_lowercase();
    let text = text.trim_start_matches('\u{feff}').trim_start();
    let named = Format::of_path(&content.name(name)).map(Format::name);
    let mut found = Vec::from_iter(Format::all().filter_map(|format| {
        let Reader { recognise, parser } = format.reader?;
        Some((recognise(&Start { bytes, text, is_named: named == Some(format.name) })?, format, parser))
    }));
    found.sort_by_key(|&(evidence, ..)| evidence);
    found.into_iter().map(|(_, format, parser)| (format, parser))
}

/// The format and the parser of a file that is a mesh.
pub(crate) fn as_mesh(content: &Content, name: &Path) -> Option<(&'static Format, MeshParser)> {
    let (format, Parser::Mesh(parser)) = candidates(content, name).next()? else { return None };
    Some((format, parser))
}

/// The parser of a file that is taken to be no mesh.
pub(crate) fn as_model(content: &Content, name: &Path) -> ModelParser {
    let of_model = |(_, parser)| if let Parser::Model(parser) = parser { Some(parser) } else { None };
    candidates(content, name).find_map(of_model).expect("STEP's reader takes any file")
}
