//! The kinds of finding, each with its default threshold and severity.

use crate::{Level, Unit};

macro_rules! codes {
    ($($name:ident $text:literal $level:ident $threshold:expr, $title:literal,)*) => {
        /// A kind of finding. The G- codes follow the naming of the automotive guidelines for product data
        /// quality, with no claim of conformance.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Code {
            $(#[doc = concat!("`", $text, "`: ", $title, ".")] $name,)*
        }

        impl Code {
            /// Every code, causes roughly before their consequences.
            pub const ALL: &[Self] = &[$(Self::$name),*];

            /// The code as reports and profiles spell it.
            pub fn text(self) -> &'static str {
                match self { $(Self::$name => $text,)* }
            }

            /// What it is, in a few words.
            pub fn title(self) -> &'static str {
                match self { $(Self::$name => $title,)* }
            }

            pub(crate) fn default_level(self) -> Level {
                match self { $(Self::$name => Level::$level,)* }
            }

            /// The default threshold, and its unit, for a code that has one.
            pub(crate) fn default_threshold(self) -> Option<(f64, Unit)> {
                match self { $(Self::$name => $threshold,)* }
            }
        }
    };
}

const GAP: Option<(f64, Unit)> = Some((0.01, Unit::Millimetre));
const TINY: Option<(f64, Unit)> = Some((0.005, Unit::Millimetre));
const KINK: Option<(f64, Unit)> = Some((3.0, Unit::Degree));
const MASS: Option<(f64, Unit)> = Some((0.5, Unit::Percent));
const KNOTS: Option<(f64, Unit)> = Some((1e-4, Unit::Percent));
const DEGREE: Option<(f64, Unit)> = Some((9.0, Unit::Count));

codes! {
    Syntax "P21-SYN" Error None, "Damaged text",
    DuplicateId "P21-DUP" Error None, "Id used twice",
    MissingRecord "P21-REF" Error None, "Reference to nothing",
    BadAttribute "P21-ARG" Error None, "Wrong attribute",
    Unsupported "P21-SKIP" Warning None, "Entity not understood",
    AssemblyCycle "A-CYCLE" Error None, "Assembly inside itself",
    Placement "A-PLACE" Error None, "Missing placement",
    Mirror "A-MIRROR" Warning None, "Mirrored placement",
    ExternalFile "A-FILE" Error None, "Missing file",
    MissingUnit "A-UNIT" Warning None, "Missing unit",
    Texture "A-TEXTURE" Warning None, "Missing texture",
    Pmi "A-PMI" Warning None, "Unreadable PMI",
    Scale "C-SCALE" Error MASS, "Scale differs",
    Tree "C-TREE" Error GAP, "Part lost, added, renamed or moved",
    Shape "C-SHAPE" Error GAP, "Shape differs",
    Mass "C-MASS" Error MASS, "Mass properties differ",
    Colour "C-COLOUR" Warning None, "Colour lost",
    VertexOffEdge "G-ED-VG" Error GAP, "Vertex off its edge",
    EdgeOffFace "G-FA-EG" Error GAP, "Edge off its face",
    VertexOffFace "G-FA-VG" Error GAP, "Vertex off its face",
    EdgeAgainstLoop "G-LO-IT" Error None, "Edge against its loop",
    FaceAgainstSurface "G-FA-IT" Error None, "Face against its surface",
    FaceAgainstNeighbours "G-SH-IT" Error None, "Face against its neighbours",
    CurveGap "G-CU-LG" Error GAP, "Gap in a curve",
    LoopGap "G-LO-LG" Error GAP, "Gap in a loop",
    FaceGap "G-SH-LG" Error GAP, "Gap between faces",
    FreeEdge "G-SH-FR" Error None, "Free edge",
    OverusedEdge "G-SH-NM" Error None, "Edge with more than two faces",
    OverusedVertex "G-SH-OU" Warning None, "Vertex with two fans of faces",
    CurveCrossing "G-CU-IS" Error GAP, "Curve crosses itself",
    SurfaceCrossing "G-SU-IS" Error GAP, "Surface crosses itself",
    LoopCrossing "G-LO-IS" Error GAP, "Loop crosses itself",
    LoopsCrossing "G-FA-IS" Error GAP, "Loops cross",
    FacesCrossing "G-SH-IS" Error GAP, "Faces cross",
    FaceNotBuilt "G-FA-NB" Error None, "Face not built",
    Volume "V-VOLUME" Error MASS, "Stated volume differs",
    Area "V-AREA" Error MASS, "Stated area differs",
    Centroid "V-CENTROID" Error MASS, "Stated centroid differs",
    DuplicateFace "G-FA-EM" Warning GAP, "Duplicate face",
    DuplicateSolid "G-SO-EM" Warning GAP, "Duplicate solid",
    TinySolid "G-SO-TI" Warning GAP, "Tiny solid",
    TinyFace "G-FA-TI" Warning GAP, "Tiny face",
    SliverFace "G-FA-NA" Warning GAP, "Sliver face",
    TinyEdge "G-ED-TI" Warning TINY, "Tiny edge",
    Spike "G-LO-SA" Warning GAP, "Spike in a loop",
    TinySpan "G-CU-TI" Warning TINY, "Tiny span of a curve",
    NarrowPatch "G-SU-NA" Warning TINY, "Narrow patch of a surface",
    CurveKink "G-CU-NT" Warning KINK, "Kink in a curve",
    SurfaceKink "G-SU-NT" Warning KINK, "Kink in a surface",
    CurveKnots "G-CU-IK" Warning KNOTS, "Close knots of a curve",
    SurfaceKnots "G-SU-IK" Warning KNOTS, "Close knots of a surface",
    CurveDegree "G-CU-HD" Warning DEGREE, "Curve of high degree",
    SurfaceDegree "G-SU-HD" Warning DEGREE, "Surface of high degree",
    Fold "G-SU-FO" Warning None, "Fold in a surface",
    TinyRadius "G-SU-CR" Warning GAP, "Tiny radius",
    CollapsedSide "G-SU-DC" Info None, "Collapsed side of a surface",
    DegenerateCorner "G-SU-DP" Info Some((2.0, Unit::Degree)), "Degenerate corner of a surface",
    NearlyTangent "G-SH-NT" Info KINK, "Faces nearly tangent",
    Encoding "A-ENCODING" Warning None, "Names in doubt",
    Style "A-STYLE" Warning None, "Style not applied",
}

impl Code {
    /// The code that is spelt so, in any letter case.
    pub fn of_text(text: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|code| code.text().eq_ignore_ascii_case(text.trim()))
    }
}
