//! One frame of the 3D view, with what the tools put in it.

use egui::Ui;

use super::bar::context_menu;
use crate::window::action::Action;
use crate::window::state::State;
use crate::window::tools::{Context, Tool};
use crate::window::view::{Staging, Viewport};

pub(in crate::window) fn model_view(
    ui: &mut Ui,
    viewport: &mut Viewport,

    state: &mut State,
    actions: &mut Vec<Action>,
) {
    let pointing = state.tools.named(state.tab).and_then(Tool::pointing);

    let Some(document) = &mut state.document else { return };
    let pointer = viewport.allocate(ui, document, &state.settings);
    let mut commands = viewport.steer(&pointer, document, &mut state.view, pointing);
    let response = &pointer.response;

    let mut staging = Staging::default();

    let mut cx = Context {
        document,
        editor: &state.editor,
        view: &mut state.view,
        unit: state.settings.unit,
        shows_records: state.inspector.is_open,
        is_loading: state.loading.is_some(),
        read_options: &state.read_options,
        window: &state.context,
        tool: state.tab,
        active: state.tab,
        requests: Vec::new(),
    };
    state.tools.read(&mut cx, |tool, cx| tool.present(&mut staging, cx));
    viewport.draw(ui, &pointer, document, &mut state.view, staging, &state.settings);

    let Some(document) = &state.document else { return };
    let canvas = pointer.canvas(ui, document);
    actions.extend(state.visit(|tool, cx| tool.overlay(&canvas, cx)));
    commands.extend(viewport.finish(&canvas, &state.view));
    actions.extend(commands.into_iter().map(Action::from));
    response.context_menu(|ui| context_menu(ui, state, actions));
}
