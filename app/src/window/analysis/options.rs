//! What is wanted of the analyses, and the commands that change it.

use egui_material_icons::{MaterialIcon, icons};

use crate::maps::{Map, MapOptions};
use crate::window::state::State;
use crate::window::view::Reference;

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
}

#[derive(Clone, Debug, PartialEq)]
pub(in crate::window) enum Analyse {
    /// What a panel's controls were changed to.
    Set(Box<Options>),
    Curvature,
    Zebra,
    Draft,

    Wireframe,
    Levels,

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
        self.maps.range = None;
    }
}

impl Analyse {
    pub(in crate::window) fn label(&self) -> &'static str {
        match self {
            Self::Set(_) => "Change",
            Self::Curvature => "Curvature map",
            Self::Zebra => "Zebra stripes",
            Self::Draft => "Draft angle",
            Self::Wireframe => "Wireframe",
            Self::Levels => "Colour by detail",
            Self::PullFromFace => "Pull along the selected face's normal or axis",
        }
    }

    pub(in crate::window) fn icon(&self) -> Option<MaterialIcon> {
        Some(match self {
            Self::Curvature => icons::ICON_GRADIENT,
            _ => return None,
        })
    }

    pub(in crate::window) fn is_on(&self, options: &Options) -> Option<bool> {
        Some(match self {
            Self::Curvature => options.map.is_some_and(Map::is_curvature),
            Self::Zebra => options.map == Some(Map::Zebra),
            Self::Draft => options.map == Some(Map::Draft),
            Self::Levels => options.map == Some(Map::Levels),
            Self::Wireframe => options.triangles,
            _ => return None,
        })
    }

    pub(in crate::window) fn is_allowed(&self, state: &State) -> bool {
        state.document.as_ref().is_some_and(|document| match self {
            Self::PullFromFace => Reference::selected(document).is_some(),
            _ => true,
        })
    }

    /// A tool that is turned on also opens its page.
    pub(in crate::window) fn apply(self, state: &mut State) {
        let State { analysis: options, document: Some(document), tab, .. } = state else { return };
        let on = self.is_on(options) == Some(false);
        match self {
            Self::Curvature | Self::Zebra | Self::Draft if on => *tab = "Curvature",
            _ => {}
        }
        match self {
            Self::Set(changed) => *options = *changed,
            Self::Curvature => options.show(on.then_some(options.last_curvature)),
            Self::Zebra => options.show(on.then_some(Map::Zebra)),
            Self::Draft => options.show(on.then_some(Map::Draft)),
            Self::Levels => options.show(on.then_some(Map::Levels)),
            Self::Wireframe => options.triangles = on,

            Self::PullFromFace => {
                options.maps.pull =
                    Reference::of_selection(document).map_or(options.maps.pull, |face| face.direction());
            }
        }
    }
}
