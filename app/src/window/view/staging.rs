//! What the tools want the 3D view to draw in one frame.

use std::sync::Arc;

use planish_render::{Item, Scene};

use crate::maps::{Map, MapOptions, Presentation};

#[derive(Default)]
pub(crate) struct Staging<'a> {
    /// The map that colours the model.
    pub(crate) map: Option<(Map, &'a MapOptions)>,
    /// A scene to draw in place of the model, and how to shade it.
    pub(crate) exhibit: Option<(&'a Scene, Presentation)>,
    /// What to light up in place of the selection.
    pub(crate) highlighted: Option<Arc<[Item]>>,
    pub(crate) hovering: Hovering,
    /// Whether the sides of the triangles are drawn.
    pub(crate) triangles: bool,
}

/// When the face or body under the cursor is tinted.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Hovering {
    /// A tint would change the very colour that is being read off a map.
    #[default]
    ExceptOnMaps,
    Always,
    Never,
}

impl<'a> Staging<'a> {
    /// Shows a scene whose instances are not the document's, so that nothing in it can be lit up.
    pub(crate) fn show_apart(&mut self, scene: &'a Scene, presentation: Presentation) {
        self.exhibit = Some((scene, presentation));
        self.highlighted = Some(Arc::default());
        self.hovering = Hovering::Never;
    }
}
