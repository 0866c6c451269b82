//! The tools. Each is a folder with a type that implements [`Tool`], and knows no other tool.
//!
//! The files beside the folders are what the tools have in common.

mod check;
mod context;
mod curvature;
mod develop;
mod edit;
mod flatten;
mod inspect;
mod measure;
mod mesh;
mod offer;
pub(crate) mod patterns;
mod pmi;
mod problems;
mod section;
mod tool;

pub(crate) use self::context::{Call, Context, Errand, Request, call, extensions_of};
pub(crate) use self::offer::{Group, Offer};
pub(crate) use self::tool::{Tab, Tool, Work};

/// Every tool, in the groups and the order of the rail. A model opens with the first.
pub(crate) fn all() -> Vec<Vec<Box<dyn Tool>>> {
    vec![
        vec![inspect::tool(), measure::tool(), section::tool(), curvature::tool(), pmi::tool()],
        vec![check::tool(), problems::tool()],
        vec![flatten::tool(), develop::tool()],
        vec![edit::tool(), mesh::tool()],
    ]
}
