//! The Section page: planes that cut the model open, and the exploded view.

use egui::{Align, Checkbox, Layout, Ui};
use egui_material_icons::icons;

use super::menus::command;
use crate::maps::Length;
use crate::window::action::Action;
use crate::window::analysis::{Analyse, Options};
use crate::window::document::Document;
use crate::window::state::State;
use crate::window::widgets::{cautions, chips, hint, icon_button, section, slider};

pub(super) fn page(ui: &mut Ui, state: &State, document: &Document, actions: &mut Vec<Action>) {
    let mut options = state.analysis.clone();
    ui.add_space(-10.0);
    section(ui, "Section planes");
    chips(ui, |ui| {
        ui.weak("Add");
        ui.add_space(4.0);
        for (axis, name) in ["X", "Y", "Z"].into_iter().enumerate() {
            command(ui, state, name, Action::Analyse(Analyse::CutAcross(axis)), actions);
        }
        command(ui, state, "At face", Action::Analyse(Analyse::CutAtFace), actions);
    });
    if options.cuts.is_empty() {
        hint(ui, "Cut square to an axis, or select a face to cut in it. A round face is cut along its axis.");
    }
    let mut removed = None;
    for index in 0..options.cuts.len() {
        if ui.push_id(index, |ui| plane(ui, &mut options, index, document, state.settings.unit.into())).inner
        {
            removed = Some(index);
        }
    }
    if let Some(index) = removed {
        options.cuts.remove(index);
    }
    let name = |instance: usize| &document.tree.rows[document.tree.row_of(instance)].label;
    cautions(
        ui,
        document.scene.cap_faults().iter().map(|(instance, fault)| format!("{}: {fault}", name(*instance))),
    );

    section(ui, "Exploded view");
    if document.bodies.len() > 1 {
        slider(ui, "Explode", &mut options.explode, 0.0..=1.0, (" %", 0.01));
        options.explode = options.explode.clamp(0.0, 10.0);
        ui.checkbox(&mut options.explode_inside, "Open sub-assemblies too");
    } else {
        hint(ui, "A single body cannot come apart.");
    }
    if options != state.analysis {
        actions.push(Action::Analyse(Analyse::Set(options.into())));
    }
}

/// Says whether the plane is to be removed.
fn plane(ui: &mut Ui, options: &mut Options, index: usize, document: &Document, length: Length) -> bool {
    let (name, before) = (format!("Plane {}", index + 1), options.cuts[index]);
    let (mut cut, mut on, mut removed) = (before, before.on && options.cutting, false);
    ui.add_space(4.0);
    ui.spacing_mut().item_spacing.y = 2.0;
    ui.horizontal(|ui| {
        ui.add(Checkbox::new(&mut on, format!("{name}: {}", cut.name)));
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            ui.spacing_mut().item_spacing.x = 0.0;
            removed = icon_button(ui, icons::ICON_CLOSE, &format!("Remove plane {}", index + 1)).clicked();
            cut.flipped ^= icon_button(ui, icons::ICON_FLIP, &format!("Flip plane {}", index + 1)).clicked();
        });
    });
    let ([from, to], unit) = (cut.travel(&document.bounds), format!(" {}", length.symbol));
    slider(ui, &format!("{name} offset"), &mut cut.offset_mm, from..=to, (&unit, length.millimetres));
    if cut != before || on != (before.on && options.cutting) {
        // While sections are off no plane shows a tick, so only the one that was touched comes back.
        if !std::mem::replace(&mut options.cutting, true) {
            options.cuts.iter_mut().for_each(|cut| cut.on = false);
        }
        cut.on = on || cut != before;
        options.cuts[index] = cut;
    }
    removed
}
