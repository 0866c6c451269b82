//! The names of the verdicts and of the ways to approximate, for the command line and the window alike.

use planish_develop::{Adjustment, Bridging, Direction, Method, SurveyedFace, Verdict};

use super::flatten_names::Named;

pub(crate) const APPROXIMATIONS: [Named<Option<Method>>; 6] = [
    (None, "auto", "Automatic", "Cones where a face is developable, and strips where it is not."),
    (Some(Method::Strips), "strips", "Ruled strips", "Bands along the parameter lines of any face (Elber)."),
    (
        Some(Method::GeodesicStrips),
        "geodesic-strips",
        "Geodesic strips",
        "Straighter bands with short seams, for any face (Liu, Lai and Hu).",
    ),
    (
        Some(Method::ConePairs),
        "cone-pairs",
        "Cones to roll",
        "Pairs of right circular cones, for a developable face (Leopoldseder and Pottmann).",
    ),
    (
        Some(Method::OsculatingCones),
        "osculating-cones",
        "Closer cones",
        "Osculating cones, which match a developable face's curvature (Leopoldseder and Pottmann).",
    ),
    (
        Some(Method::FatConics),
        "fat-conics",
        "Smooth ruled sheet",
        "Fat conics: one smooth sheet of quadric cones, for any ruled face (Yang).",
    ),
];

pub(crate) const DIRECTIONS: [Named<Option<Direction>>; 3] = [
    (None, "auto", "Fewest", "The way that needs fewer strips."),
    (Some(Direction::U), "u", "Along u", "Along the surface's first parameter."),
    (Some(Direction::V), "v", "Along v", "Along its second."),
];

pub(crate) const BRIDGINGS: [Named<Bridging>; 3] = [
    (Bridging::Length, "length", "Shortest", "The length of the bridges from rail to rail."),
    (Bridging::Twist, "twist", "Least twist", "The turn of the tangent plane along them."),
    (Bridging::Bending, "bending", "Least bending", "The fold at them."),
];

pub(crate) const ADJUSTMENTS: [Named<Adjustment>; 3] = [
    (Adjustment::None, "none", "None", "Leaves the edge where it is."),
    (Adjustment::Local, "local", "Local", "Moves one point at a time, across the band."),
    (Adjustment::Global, "global", "Global", "Then moves all points together, across and along."),
];

/// What is said of a face that was made more developable, if that did not converge.
pub(crate) const UNCONVERGED: &str =
    "the search stopped before it reached a minimum; the figures are those of the face as it is";

/// Every verdict that a survey counts.
pub(crate) fn verdicts() -> impl Iterator<Item = Verdict> {
    Verdict::ALL.into_iter().chain([Verdict::Undecided])
}

pub(crate) fn verdict_words(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Plane => "Plane",
        Verdict::Cylinder => "Cylinder",
        Verdict::Cone => "Cone",
        Verdict::Developable => "Other developable",
        Verdict::NearlyDevelopable => "Nearly developable",
        Verdict::DoublyCurved => "Doubly curved",
        _ => "Undecided",
    }
}

/// A face's verdict, with what else is known of its shape.
pub(crate) fn describe(face: &SurveyedFace) -> String {
    let more = match face.verdict {
        Verdict::Cylinder | Verdict::Cone if face.circular => ", circular",
        verdict if !verdict.is_developable() && !face.rulings.is_empty() => ", ruled",
        _ => "",
    };
    format!("{}{more}", verdict_words(face.verdict))
}
