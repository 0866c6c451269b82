//! Tools that change a design so that it can be made from sheet.

mod host;
mod objective;
mod pins;
pub(crate) mod rail;
mod relax;
mod strip;

pub use self::rail::Adjustment;
pub use self::relax::{RelaxOptions, Relaxed, make_more_developable};
pub use self::strip::{DesignedStrip, StripOptions, Twist, design_strip};
