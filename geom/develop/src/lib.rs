//! Can this be made from sheet, and if not, what is the nearest shape that can?
//!
//! [`survey`] measures how developable faces are. [`approximate`] replaces them by strips or cone splines, which
//! unroll without strain. [`design_strip`] and [`make_more_developable`] change a design so that it needs less.
//!
//! ```
//! use planish_develop::{Method, Options, Sample, SurveyOptions, Verdict, approximate, survey};
//! use planish_model::Progress;
//!
//! let (dome, progress) = (Sample::Dome.model(), Progress::default());
//! let faces = planish_flatten::choose_faces(&dome, &[])?;
//! let found = survey(&dome, &faces, &SurveyOptions::default(), &progress)?;
//! assert_eq!(found.faces[0].verdict, Verdict::DoublyCurved);
//!
//! let strips = approximate(&dome, &faces, &Options::new(None, 0.5), &progress)?;
//! assert_eq!(strips.faces[0].method, Method::Strips);
//! assert!(strips.deviation_mm() <= 0.5 && strips.pattern.strain().max() < 1e-6);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod approximate;
mod chart;
mod cones;
mod cut;
mod design;
mod deviation;
mod error;
mod exact;
mod form;
mod ladder;
mod loops;
mod numeric;
mod options;
mod region;
mod results;
mod rulings;
mod samples;
mod sheet;
mod strain;
mod strips;
mod survey;

pub use approximate::approximate;
pub use design::{
    Adjustment, DesignedStrip, RelaxOptions, Relaxed, StripOptions, Twist, design_strip,
    make_more_developable,
};
pub use error::Error;
pub use options::{Bridging, Direction, Method, Options};
pub use planish_model::EdgeRef;
pub use results::{ApproximatedFace, Approximation, Refusal, Segment, SegmentKind};
pub use samples::Sample;
pub use survey::{Survey, SurveyOptions, SurveyedFace, Verdict, survey};

/// The papers' single steps, for tests against their figures. These are no promise.
#[doc(hidden)]
pub mod papers {
    pub use crate::chart::Chart;
    pub use crate::cones::conics::{FatArc, fit_fat_arcs};
    pub use crate::cones::element::{Element, Motion};
    pub use crate::cones::joins::{cone_pair, osculating_triple};
    pub use crate::design::rail::{Rail, RailPoint, adjust_rail};
    pub use crate::strips::bridges::{bridge_cost, bridges, tangents};
    pub use crate::strips::geodesic::geodesic;
    pub use crate::strips::sampling::{best_points, fewest_points};
}
