//! The demonstrations: each opens a sample and runs one method on it.

use std::ops::RangeInclusive;

use planish_develop::{Method as Approximating, Sample};
use planish_flatten::Method as Flattening;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Show {
    Flatten(Flattening),
    /// Cutting until the material's limit holds.
    Cut,
    SheetMetal,
    Approximate(Approximating),
    Strip,
    Relax,
}

pub(crate) struct Demo {
    pub(crate) title: &'static str,
    /// Whose method it is, or what it is for.
    pub(crate) by: &'static str,
    /// What to see.
    pub(crate) about: &'static str,
    /// None for the sheet-metal sample.
    pub(crate) sample: Option<Sample>,
    pub(crate) show: Show,
    /// Where its slider starts.
    pub(crate) start_mm: f64,
}

const fn demo(
    (title, by): (&'static str, &'static str),
    sample: Sample,
    show: Show,
    start_mm: f64,
    about: &'static str,
) -> Demo {
    Demo { title, by, about, sample: Some(sample), show, start_mm }
}

pub(crate) static DEMOS: [Demo; 16] = [
    demo(
        ("Ruled strips", "Elber"),
        Sample::PiercedDome,
        Show::Approximate(Approximating::Strips),
        0.5,
        "The dome is cut into bands that are straight across. Tighten the tolerance, and the bands halve.",
    ),
    demo(
        ("Geodesic strips", "Liu, Lai and Hu"),
        Sample::Saddle,
        Show::Approximate(Approximating::GeodesicStrips),
        1.5,
        "The cuts are shortest paths on the saddle, so each strip unrolls nearly straight and wastes little sheet.",
    ),
    demo(
        ("Cone pairs", "Leopoldseder"),
        Sample::TangentSurface,
        Show::Approximate(Approximating::ConePairs),
        0.1,
        "Right circular cones join without a kink. Their apexes trace the hidden curve whose tangents sweep the surface.",
    ),
    demo(
        ("Osculating cones", "Leopoldseder"),
        Sample::TangentSurface,
        Show::Approximate(Approximating::OsculatingCones),
        0.1,
        "Every other cone matches the surface's curvature along a ruling, and the cones between join them smoothly.",
    ),
    demo(
        ("Fat conics", "Yang"),
        Sample::Scroll,
        Show::Approximate(Approximating::FatConics),
        0.1,
        "A few cones over conic sections follow the spiral as one smooth sheet, and unroll as one piece.",
    ),
    demo(
        ("Bendable strip", "Chen, Tang, Joneja"),
        Sample::Collar,
        Show::Strip,
        2.0,
        "A strip joins the two walls. Its wavy edge moves on the lower wall, within a band, to take the twist out.",
    ),
    demo(
        ("Less curvature", "Wang"),
        Sample::Quilt,
        Show::Relax,
        1.5,
        "The control points move to iron out the ripples while the boundary stays. Compare Before and After.",
    ),
    demo(
        ("Exact unrolling", "Developable faces"),
        Sample::Wave,
        Show::Flatten(Flattening::Automatic),
        0.05,
        "The wave bends one way only, so it lies flat with no strain at all, window and all.",
    ),
    demo(
        ("Least strain", "Symmetric Dirichlet"),
        Sample::PiercedDome,
        Show::Flatten(Flattening::Dirichlet),
        0.1,
        "A dome cannot lie flat unharmed. Red is where the blank is stretched, and blue where it is shrunk.",
    ),
    demo(
        ("Cut to a limit", "Closed shapes"),
        Sample::Ball,
        Show::Cut,
        0.3,
        "The ball is slit until no part of it is strained beyond the material's limit.",
    ),
    demo(
        ("Line heating", "Yu, along u and v"),
        Sample::Dome,
        Show::Flatten(Flattening::Isoparametric),
        0.1,
        "The blank is nowhere smaller than the dome, so heating along the two parameter lines can shrink it to shape.",
    ),
    demo(
        ("Principal heating", "Yu, principal lines"),
        Sample::Hull,
        Show::Flatten(Flattening::Principal),
        0.1,
        "The hull's blank is shrunk along its lines of curvature, which is the way the plate is bent.",
    ),
    demo(
        ("Triangle unfolding", "Parwana"),
        Sample::Hull,
        Show::Flatten(Flattening::Unfolding),
        0.1,
        "The hull is laid down triangle by triangle from the best seed, and the strain that builds up is then released.",
    ),
    demo(
        ("Virtual boundary", "Yavuz"),
        Sample::Dome,
        Show::Flatten(Flattening::VirtualBoundary),
        0.1,
        "One linear solve inside a virtual ring gives a quick first layout. Only its area is true.",
    ),
    demo(
        ("Relief cuts", "Chen and Misiołek"),
        Sample::Bumps,
        Show::Flatten(Flattening::ReliefCuts),
        0.1,
        "The shortest slits run from the tops of the bumps to the rim. Where the blank would overlap, it is parted.",
    ),
    Demo {
        title: "Sheet metal",
        by: "K-factor",
        sample: None,
        show: Show::SheetMetal,
        start_mm: 0.05,
        about: "The thickness and the bends are found in the solid, and each bend opens by its allowance.",
    },
];

impl Demo {
    /// What its slider sets, and between which lengths.
    pub(crate) fn slider(&self) -> (&'static str, RangeInclusive<f64>) {
        match self.show {
            Show::Strip => ("Band", 0.01..=5.0),
            Show::Relax => ("Movement", 0.02..=5.0),
            Show::Approximate(Approximating::Strips | Approximating::GeodesicStrips) => {
                ("Tolerance", 0.05..=5.0)
            }
            Show::Approximate(_) => ("Tolerance", 0.001..=2.0),
            _ => ("Tolerance", 0.02..=2.0),
        }
    }
}
