//! One frame of the 3D view, with what the tools put in it.

use egui::Ui;

use super::action::Action;
use super::menus::context_menu;
use super::state::State;
use crate::window::tools::{Context, Offer};
use crate::window::view::{Staging, Viewport};

pub(super) fn model_view(
    ui: &mut Ui,
    viewport: &mut Viewport,
    state: &mut State,
    offers: &[Offer<Action>],
    actions: &mut Vec<Action>,
) {
    let State { workspace, view, tools, inspector, .. } = state;
    let Some(document) = &mut workspace.document else { return };
    let pointer = viewport.allocate(ui, document, &workspace.settings);
    let clicks = viewport.steer(&pointer, document, view, tools.active().pointing());
    actions.extend(clicks.into_iter().map(Action::from));

    let mut staging = Staging::default();
    let Some(mut cx) = Context::new(workspace, view, tools.active, inspector.is_open) else { return };
    tools.read(&mut cx, |tool, cx| tool.present(&mut staging, cx));
    let Some(document) = &mut workspace.document else { return };
    viewport.draw(ui, &pointer, document, view, staging, &workspace.settings);

    let canvas = pointer.canvas(ui, document);
    actions.extend(state.ask_tools(|tools, cx| tools.each(cx, |tool, cx| tool.overlay(&canvas, cx))));
    actions.extend(viewport.finish(&canvas, &state.view).into_iter().map(Action::from));
    pointer.response.context_menu(|ui| context_menu(ui, offers, actions));
}
