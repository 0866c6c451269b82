//! The demonstrations: each opens a sample and runs one method on it.

use std::ops::RangeInclusive;

use planish_develop::{Method as Approximating, Sample};
use planish_flatten::Method as Flattening;
use planish_render::Element;

use super::action::Action;
use super::developing::{DevelopAction, Tool};
use super::flattening::{FlattenAction, Flattener};
use super::selection::Choice;
use super::source::Source;
use super::state::{State, Tab};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Show {
    Flatten(Flattening),
    /// Cutting until the material's limit holds.
    Cut,
    SheetMetal,
    Approximate(Approximating),
    Strip,
    Relax,
}

pub(super) struct Demo {
    pub(super) title: &'static str,
    /// Whose method it is, or what it is for.
    pub(super) by: &'static str,
    /// What to see.
    pub(super) about: &'static str,
    /// None for the sheet-metal sample.
    pub(super) sample: Option<Sample>,
    pub(super) show: Show,
    /// Where its slider starts.
    start_mm: f64,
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

pub(super) static DEMOS: [Demo; 16] = [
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

#[derive(Clone, Debug, PartialEq)]
pub(super) enum GalleryAction {
    /// The length that the slider stands for.
    Slide(f64),
    /// Takes the caption away, and leaves the model open.
    Leave,
}

impl From<GalleryAction> for Action {
    fn from(action: GalleryAction) -> Self {
        Self::Gallery(action)
    }
}

impl Demo {
    /// What its slider sets, and between which lengths.
    pub(super) fn slider(&self) -> (&'static str, RangeInclusive<f64>) {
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

    pub(super) fn tab(&self) -> Tab {
        if matches!(self.show, Show::Approximate(_) | Show::Strip | Show::Relax) {
            Tab::Develop
        } else {
            Tab::Flatten
        }
    }
}

impl State {
    pub(super) fn apply_to_gallery(&mut self, action: GalleryAction) {
        match action {
            GalleryAction::Slide(mm) => *self.slid_length().unwrap_or(&mut None) = Some(mm),
            GalleryAction::Leave => self.demo = None,
        }
    }

    /// The setting that the demonstration's slider stands for.
    pub(super) fn slid_length(&mut self) -> Option<&mut Option<f64>> {
        let choices = &mut self.developer.choices;
        Some(match DEMOS[self.demo?].show {
            Show::Approximate(_) => &mut choices.approximate.tolerance_mm,
            Show::Strip => &mut choices.strip.band_mm,
            Show::Relax => &mut choices.relax.distance_mm,
            _ => &mut self.flattener.options.tolerance_mm,
        })
    }

    /// Starts the demonstration that the document has just been opened for, if it has.
    pub(super) fn begin_demo(&mut self) {
        let Some(document) = &mut self.document else { return };
        if self.demo.take().is_some() {
            self.flattener.options = planish_flatten::Options::default();
        }
        let Source::Demo(index) = document.files[0].source else { return };
        let Demo { show, start_mm, .. } = DEMOS[index];
        (self.demo, self.patterns.unfolded, self.patterns.playing) = (Some(index), 0.0, None);
        let mut options = planish_flatten::Options::default();
        let tool = match show {
            Show::Approximate(method) => {
                self.developer.choices.approximate.method = Some(method);
                Some(Tool::Approximate)
            }
            Show::Strip => {
                let edges = Sample::strip_edges(&document.model).into_iter().flatten();
                let choices = edges
                    .map(|at| Choice { row: document.tree.row_of(at.body), element: Element::Edge(at.edge) });
                document.selection.replace(&document.tree, Vec::from_iter(choices));
                Some(Tool::Strip)
            }
            Show::Relax => Some(Tool::Relax),
            Show::Flatten(method) => {
                options.method = method;
                None
            }
            Show::Cut | Show::SheetMetal => {
                (options.max_strain, options.sheet_metal) =
                    ((show == Show::Cut).then_some(self.patterns.options.limit), show == Show::SheetMetal);
                None
            }
        };
        self.flattener = Flattener::default();
        self.flattener.options = options;
        self.apply_to_gallery(GalleryAction::Slide(start_mm));
        match tool {
            Some(tool) => [DevelopAction::Use(tool), DevelopAction::Run]
                .into_iter()
                .for_each(|action| self.develop(action)),
            None => self.flatten(FlattenAction::Run),
        }
    }
}
