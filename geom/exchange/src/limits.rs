//! Limits that keep a damaged or hostile file from exhausting time, memory or the stack.
//! docs/formats.md lists them.

/// The size of a file, packed or unpacked. The index holds 32-bit offsets.
pub(crate) const FILE_BYTES: u64 = 4_000_000_000;

/// How many times its own size an archive may unpack to. STEP text packs about 5 to 20 times.
pub(crate) const UNPACK_RATIO: u64 = 100;

/// What an archive may unpack to, however small it is.
pub(crate) const UNPACK_FREE_BYTES: u64 = 64_000_000;

/// How deeply curves, surfaces and oriented items may be defined through each other.
pub(crate) const GEOMETRY_DEPTH: u32 = 12;

/// How many curves and surfaces one curve or surface may be made of.
pub(crate) const GEOMETRY_PIECES: u32 = 100_000;

/// The greatest coordinate or length, in millimetres.
pub(crate) const LENGTH_MM: f64 = 1e12;

/// How deeply assemblies may be nested.
pub(crate) const ASSEMBLY_DEPTH: usize = 256;

/// How many parts, assemblies and bodies a model may place.
pub(crate) const INSTANCES: u64 = 5_000_000;

/// How many files one model may be made of.
pub(crate) const FILES: usize = 100_000;

/// How many syntax errors are listed one by one.
pub(crate) const LISTED_SYNTAX_ERRORS: usize = 100;

/// How many triangles a mesh file may hold.
pub(crate) const EXPORTED_TRIANGLES: u64 = 500_000_000;

/// How much nested placements may magnify a part.
pub(crate) const MAGNIFICATION: f64 = 1e9;

/// The scales of one placement, and the millimetres in a unit, that are believed.
pub(crate) const SCALES: std::ops::Range<f64> = 1.0 / MAGNIFICATION..MAGNIFICATION;

/// How many placed triangles a `.lwm` file may hold. Each takes over a hundred bytes.
pub(crate) const LWM_TRIANGLES: usize = 20_000_000;

/// The width or height of a texture.
pub(crate) const TEXTURE_PX: u32 = 16_384;

/// How many material files an OBJ file may name.
pub(crate) const MATERIAL_FILES: usize = 100;
