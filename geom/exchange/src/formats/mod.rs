//! A folder for each format, with its reader and its writer, and what the table of them answers.

mod glb;
mod light;
mod obj;
mod ply;
pub(crate) mod points;
pub(crate) mod recognition;
pub(crate) mod step;
mod stl;
mod table;
mod three_mf;

use std::path::Path;

use self::recognition::Reader;
use self::table::FORMATS;
pub use self::table::{MeshFormat, ModelFormat};
use crate::mesh::write::MeshWriter;
use crate::save::Encoder;

/// A kind of file that is read, written or both.
///
/// ```
/// use planish_exchange::{Format, Holds};
///
/// assert_eq!(Format::of_path("scan.PLY".as_ref()).map(Format::name), Some("PLY"));
/// let is_lightweight = |format: &Format| format.holds() == Holds::Lightweight;
/// assert_eq!(Format::endings(is_lightweight), ".lwm or .ron");
/// ```
#[derive(Debug)]
pub struct Format {
    name: &'static str,
    /// What a sentence calls a file of it.
    noun: &'static str,
    usual_extensions: &'static [&'static str],
    /// These are taken too, and not offered.
    rare_extensions: &'static [&'static str],
    /// These are for it in an archive, and so are never written.
    packed_extensions: &'static [&'static str],
    holds: Holds,
    has_unit: bool,
    reader: Option<Reader>,
    writer: Writer,
}

/// What the files of a format hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Holds {
    /// A tree of parts, with exact shapes.
    Exact,
    /// A tree of parts, with triangles in place of most exact faces.
    Lightweight,
    /// Meshes only.
    Triangles,
    /// Points only.
    Points,
}

#[derive(Debug)]
enum Writer {
    None,
    /// With each variant that it writes and the name of that, the default first.
    Model(Encoder, &'static [(ModelFormat, &'static str)]),
    Mesh(MeshWriter),
}

impl Format {
    /// One that states no unit, and is neither read nor written.
    const fn new(name: &'static str, usual_extensions: &'static [&'static str], holds: Holds) -> Self {
        Self {
            name,
            noun: name,
            usual_extensions,
            rare_extensions: &[],
            packed_extensions: &[],
            holds,
            has_unit: false,
            reader: None,
            writer: Writer::None,
        }
    }

    /// Every format, in the order of a menu.
    pub fn all() -> impl Iterator<Item = &'static Self> {
        FORMATS.iter()
    }

    /// The format that a file's extension names, in any letter case.
    pub fn of_path(path: &Path) -> Option<&'static Self> {
        Self::of_extension(path.extension()?.to_str()?)
    }

    fn of_extension(extension: &str) -> Option<&'static Self> {
        Self::all().find(|format| format.extensions().any(|known| known.eq_ignore_ascii_case(extension)))
    }

    /// The format of exact shapes that a name ends in, whichever system's path it is.
    pub(crate) fn exact_by_name(name: &str) -> Option<&'static Self> {
        Self::of_extension(name.rsplit_once('.')?.1).filter(|format| format.holds == Holds::Exact)
    }

    /// Its short name, such as `STEP`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The extensions to offer, without a dot. The first is the one to write.
    pub fn usual_extensions(&self) -> &'static [&'static str] {
        self.usual_extensions
    }

    /// Every extension that it is known by. They are in lower case, unless a standard spells one otherwise.
    pub fn extensions(&self) -> impl Iterator<Item = &'static str> + use<> {
        [self.usual_extensions, self.rare_extensions, self.packed_extensions].into_iter().flatten().copied()
    }

    /// What its files hold.
    pub fn holds(&self) -> Holds {
        self.holds
    }

    /// Whether its files must say what their unit is. Others may, in a comment or a heading.
    pub fn has_unit(&self) -> bool {
        self.has_unit
    }

    /// Whether [`read_file`](crate::read_file) opens it.
    pub fn is_read(&self) -> bool {
        self.reader.is_some()
    }

    /// Whether it is a mesh that [`read_file`](crate::read_file) opens.
    pub fn is_read_as_mesh(&self) -> bool {
        self.is_read() && self.holds == Holds::Triangles
    }

    /// Whether [`read_point_list`](crate::read_point_list) opens it.
    pub fn has_points(&self) -> bool {
        self.is_read_as_mesh() || self.holds == Holds::Points
    }

    /// Whether [`encode`](crate::encode) makes it.
    pub fn saves_models(&self) -> bool {
        matches!(self.writer, Writer::Model(..))
    }

    /// Whether [`write_mesh`](crate::write_mesh) writes it.
    pub fn saves_meshes(&self) -> bool {
        self.mesh_writer().is_some()
    }

    /// The names of some formats, for a sentence: `STL, OBJ or PLY`.
    pub fn names(wanted: impl Fn(&Self) -> bool) -> String {
        either(Self::all().filter(|format| wanted(format)).map(Self::name))
    }

    /// The usual extensions of some formats, for a sentence: `.step, .stp or .lwm`.
    pub fn endings(wanted: impl Fn(&Self) -> bool) -> String {
        let extensions = Self::all().filter(|format| wanted(format)).flat_map(Self::usual_extensions);
        either(extensions.map(|extension| format!(".{extension}")))
    }

    /// What a sentence calls the files of some formats, each once: `a STEP file`, `a lightweight model`, `STL`.
    pub fn nouns(wanted: impl Fn(&Self) -> bool) -> Vec<&'static str> {
        let mut nouns = Vec::from_iter(Self::all().filter(|format| wanted(format)).map(|format| format.noun));
        nouns.dedup();
        nouns
    }

    fn to_write(path: &Path) -> Option<&'static Self> {
        let extension = path.extension()?.to_str()?;
        let is_packed = |known: &&str| known.eq_ignore_ascii_case(extension);
        Self::of_extension(extension).filter(|format| !format.packed_extensions.iter().any(is_packed))
    }

    fn variants(&self) -> &'static [(ModelFormat, &'static str)] {
        if let Writer::Model(_, variants) = self.writer { variants } else { &[] }
    }

    fn mesh_writer(&self) -> Option<&MeshWriter> {
        if let Writer::Mesh(writer) = &self.writer { Some(writer) } else { None }
    }
}

/// `a`, `a or b`, or `a, b or c`.
pub(crate) fn either<T: std::borrow::Borrow<str>>(words: impl IntoIterator<Item = T>) -> String {
    match &Vec::from_iter(words)[..] {
        [before @ .., last] if !before.is_empty() => format!("{} or {}", before.join(", "), last.borrow()),
        one => one.concat(),
    }
}

impl ModelFormat {
    /// Every one, in the order of a menu.
    pub fn all() -> impl Iterator<Item = Self> {
        Format::all().flat_map(Format::variants).map(|&(variant, _)| variant)
    }

    /// The format that a file's extension names, in any letter case. STEP is AP242.
    pub fn from_path(path: &Path) -> Option<Self> {
        Format::to_write(path)?.variants().first().map(|&(variant, _)| variant)
    }

    /// The kind of file that it is.
    pub fn format(self) -> &'static Format {
        self.row().0
    }

    /// What a menu calls it, such as `STEP AP242`.
    pub fn name(self) -> &'static str {
        self.row().1
    }

    /// Whether it holds triangles in place of most exact faces.
    pub fn is_lightweight(self) -> bool {
        self.format().holds == Holds::Lightweight
    }

    pub(crate) fn encoder(self) -> Encoder {
        self.row().2
    }

    fn row(self) -> (&'static Format, &'static str, Encoder) {
        let found = Format::all().find_map(|format| {
            let Writer::Model(encoder, variants) = format.writer else { return None };
            variants.iter().find(|(variant, _)| *variant == self).map(|&(_, name)| (format, name, encoder))
        });
        found.expect("every variant has a row in the table")
    }
}

impl MeshFormat {
    /// Every one, in the order of a menu.
    pub fn all() -> impl Iterator<Item = Self> {
        Format::all().filter_map(Format::mesh_writer).map(|writer| writer.variant)
    }

    /// The format that a file's extension names, in any letter case.
    pub fn from_path(path: &Path) -> Option<Self> {
        Format::to_write(path)?.mesh_writer().map(|writer| writer.variant)
    }

    /// The kind of file that it is.
    pub fn format(self) -> &'static Format {
        self.row().0
    }

    /// Whether files of the format can be opened too. These have no place for a unit.
    pub fn is_read(self) -> bool {
        self.format().is_read()
    }

    pub(crate) fn writer(self) -> &'static MeshWriter {
        self.row().1
    }

    fn row(self) -> (&'static Format, &'static MeshWriter) {
        let mut rows = Format::all().filter_map(|format| Some((format, format.mesh_writer()?)));
        rows.find(|(_, writer)| writer.variant == self).expect("every variant has a row in the table")
    }
}
