//! The names of the ways to flatten, for the command line and the window alike.

use planish_flatten::{Diagonals, Method, PatternFormat};

/// A choice, its word on the command line, what the window calls it, and what it is good for.
pub(crate) type Named<T> = (T, &'static str, &'static str, &'static str);

pub(crate) const METHODS: [Named<Method>; 7] = [
    (
        Method::Automatic,
        "auto",
        "Automatic",
        "Unrolls what is developable exactly, and strains the rest as little as can be.",
    ),
    (
        Method::Dirichlet,
        "dirichlet",
        "One piece, stretched",
        "The least strain with no cuts at corners, for fabric and drawn parts (symmetric Dirichlet energy).",
    ),
    (
        Method::Isoparametric,
        "isoparametric",
        "Line heating, u and v",
        "The blank of one face that is formed by shrinking alone, along its parameter lines (Yu).",
    ),
    (
        Method::Principal,
        "principal",
        "Line heating, principal",
        "The blank of one face that is formed by shrinking alone, along its lines of curvature (Yu).",
    ),
    (
        Method::Unfolding,
        "unfold",
        "Nearly developable",
        "Unfolds triangle by triangle from the best seed, then releases energy (Parwana).",
    ),
    (
        Method::VirtualBoundary,
        "virtual-boundary",
        "Rough first layout",
        "One linear solve inside a virtual ring; only the area is true (Yavuz).",
    ),
    (
        Method::ReliefCuts,
        "relief-cuts",
        "Shortest relief cuts",
        "The shortest slits from the most curved places to the rim (Chen and Misiołek).",
    ),
];

pub(crate) const DIAGONALS: [Named<Diagonals>; 5] = [
    (Diagonals::Regular, "regular", "Regular", "All diagonals one way."),
    (Diagonals::Chevron, "chevron", "Chevron", "Alternating from column to column."),
    (Diagonals::Diamond, "diamond", "Diamond", "Alternating like a chessboard."),
    (Diagonals::Optimised, "optimised", "Optimised", "Chosen to match the surface's curvature."),
    (Diagonals::Aligned, "aligned", "Aligned", "A grid that follows the least curvature."),
];

/// The names of one choice.
pub(crate) fn names<T: PartialEq>(table: &'static [Named<T>], choice: T) -> &'static Named<T> {
    table.iter().find(|named| named.0 == choice).unwrap_or(&table[0])
}

/// The formats of a pattern, each with its extension and what a menu calls writing it.
pub(crate) const PATTERN_FORMATS: [(PatternFormat, &str, &str); 4] = [
    (PatternFormat::Dxf, "dxf", "Export DXF…"),
    (PatternFormat::Svg, "svg", "Export SVG…"),
    (PatternFormat::Pdf, "pdf", "Export PDF…"),
    (PatternFormat::Obj, "obj", "Export OBJ…"),
];

pub(crate) fn extension(format: PatternFormat) -> &'static str {
    PATTERN_FORMATS.iter().find(|known| known.0 == format).unwrap_or(&PATTERN_FORMATS[0]).1
}
