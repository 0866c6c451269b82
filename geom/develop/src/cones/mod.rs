//! Splines of cones, for ruled and developable faces.

pub(crate) mod conics;
pub(crate) mod element;
pub(crate) mod fitting;
pub(crate) mod joins;
pub(crate) mod quadrics;
mod spline;
