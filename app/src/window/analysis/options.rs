//! What is wanted of the analyses, and the commands that change it.

use egui_material_icons::{MaterialIcon, icons};
use planish_render::Section;

use super::cut::{Cut, Reference};
use crate::maps::{Map, MapOptions};
use crate::window::document::Document;
use crate::window::state::State;

#[derive(Clone, Debug, PartialEq)]
pub(in crate::window) struct Options {
    /// Changed through [`Self::show`].
    pub(in crate::window) map: Option<Map>,
    pub(in crate::window) maps: MapOptions,
    /// The map that the Curvature command turns on.
    last_curvature: Map,
    pub(in crate::window) triangles: bool,
    pub(in crate::window) probe: bool,
    pub(in crate::window) combs: bool,
    /// A factor on the length of their teeth.
    pub(in crate::window) comb_scale: f64,
    pub(in crate::window) cuts: Vec<Cut>,
    /// Whether any of the cuts apply.
    pub(in crate::window) cutting: bool,
    /// From 0, assembled, to 1.
    pub(in crate::window) explode: f64,
    /// Whether sub-assemblies come apart too.
    pub(in crate::window) explode_inside: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(in crate::window) enum Analyse {
    /// What a panel's controls were changed to.
    Set(Box<Options>),
    Curvature,
    Zebra,
    Draft,
    Section,
    Explode,
    Wireframe,
    Levels,
    CutAcross(usize),
    CutAtFace,
    PullFromFace,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            map: None,
            maps: MapOptions::default(),
            last_curvature: Map::Mean,
            triangles: false,
            probe: true,
            combs: false,
            comb_scale: 1.0,
            cuts: Vec::new(),
            cutting: false,
            explode: 0.0,
            explode_inside: true,
        }
    }
}

impl Options {
    /// Changes the map. A range that was set by hand would mean nothing on another.
    pub(in crate::window) fn show(&mut self, map: Option<Map>) {
        if std::mem::replace(&mut self.map, map) != map {
            self.maps.range = None;
        }
        self.last_curvature = map.filter(|map| map.is_curvature()).unwrap_or(self.last_curvature);
    }

    /// Forgets what made sense only for the last model.
    pub(in crate::window) fn begin_another_model(&mut self) {
        (self.cuts, self.cutting, self.explode, self.maps.range) = (Vec::new(), false, 0.0, None);
    }

    fn add(&mut self, cut: Option<Cut>) {
        self.cuts.extend(cut);
        self.cutting = true;
    }
}

impl Analyse {
    pub(in crate::window) fn label(&self) -> &'static str {
        match self {
            Self::Set(_) => "Change",
            Self::Curvature => "Curvature map",
            Self::Zebra => "Zebra stripes",
            Self::Draft => "Draft angle",
            Self::Section => "Section view",
            Self::Explode => "Exploded view",
            Self::Wireframe => "Wireframe",
            Self::Levels => "Colour by detail",
            Self::CutAcross(axis) => ["Add X plane", "Add Y plane", "Add Z plane"][*axis],
            Self::CutAtFace => "Add plane at the selected face",
            Self::PullFromFace => "Pull along the selected face's normal or axis",
        }
    }

    pub(in crate::window) fn icon(&self) -> Option<MaterialIcon> {
        Some(match self {
            Self::Curvature => icons::ICON_GRADIENT,
            Self::Section => icons::ICON_CONTENT_CUT,
            Self::Explode => icons::ICON_ZOOM_OUT_MAP,
            _ => return None,
        })
    }

    pub(in crate::window) fn is_on(&self, options: &Options) -> Option<bool> {
        Some(match self {
            Self::Curvature => options.map.is_some_and(Map::is_curvature),
            Self::Zebra => options.map == Some(Map::Zebra),
            Self::Draft => options.map == Some(Map::Draft),
            Self::Levels => options.map == Some(Map::Levels),
            Self::Section => options.cutting && options.cuts.iter().any(|cut| cut.on),
            Self::Explode => options.explode > 0.0,
            Self::Wireframe => options.triangles,
            _ => return None,
        })
    }

    pub(in crate::window) fn is_allowed(&self, state: &State) -> bool {
        let room = state.analysis.cuts.len() < Section::MOST;
        state.document.as_ref().is_some_and(|document| match self {
            Self::CutAcross(_) => room,
            Self::CutAtFace => room && Reference::selected(document).is_some(),
            Self::PullFromFace => Reference::selected(document).is_some(),
            Self::Explode => document.bodies.len() > 1,
            _ => true,
        })
    }

    /// A tool that is turned on also opens its page.
    pub(in crate::window) fn apply(self, state: &mut State) {
        let State { analysis: options, document: Some(document), tab, .. } = state else { return };
        let on = self.is_on(options) == Some(false);
        match self {
            Self::Curvature | Self::Zebra | Self::Draft if on => *tab = "Curvature",
            Self::Section | Self::Explode if on => *tab = "Section",
            _ => {}
        }
        match self {
            Self::Set(changed) => *options = *changed,
            Self::Curvature => options.show(on.then_some(options.last_curvature)),
            Self::Zebra => options.show(on.then_some(Map::Zebra)),
            Self::Draft => options.show(on.then_some(Map::Draft)),
            Self::Levels => options.show(on.then_some(Map::Levels)),
            Self::Wireframe => options.triangles = on,
            Self::Explode => options.explode = if on { 0.6 } else { 0.0 },
            Self::Section if !on => options.cutting = false,
            Self::Section => {
                if !options.cuts.iter().any(|cut| cut.on) {
                    options.cuts.iter_mut().for_each(|cut| cut.on = true);
                }
                options.add(options.cuts.is_empty().then(|| Cut::across(document, facing_axis(document))));
            }
            Self::CutAcross(axis) => options.add(Some(Cut::across(document, axis))),
            Self::CutAtFace => {
                options.add(Reference::of_selection(document).map(|face| Cut::at(document, &face)))
            }
            Self::PullFromFace => {
                options.maps.pull =
                    Reference::of_selection(document).map_or(options.maps.pull, |face| face.direction());
            }
        }
    }
}

/// The axis that points most nearly at the eye; the front's, where several do equally.
fn facing_axis(document: &Document) -> usize {
    let camera = document.navigation.camera();
    (camera.axes().z_axis.abs() + 0.01 * camera.up_axis.frame().z_axis.abs()).max_position()
}
