//! The Section page.

use egui::{Align, Checkbox, Layout, Ui};
use egui_material_icons::icons;
use planish_render::Section;

use crate::window::document::Document;
use crate::window::tools::Context;
use crate::window::view::{Cut, Reference, Sections};
use crate::window::widgets::{Unit, cautions, chips, hint, icon_button, named_button, section, slider};

pub(super) fn show(ui: &mut Ui, cx: &mut Context) {
    let document = cx.document;
    let options = &mut cx.view.sections;
    ui.add_space(-10.0);
    section(ui, "Section planes");
    chips(ui, |ui| {
        ui.weak("Add");
        ui.add_space(4.0);
        let has_room = options.cuts.len() < Section::MOST;
        let mut added = None;
        for (axis, name) in ["X", "Y", "Z"].into_iter().enumerate() {
            if named_button(ui, name, &format!("Add {name} plane"), has_room) {
                added = Some(Cut::across(document, axis));
            }
        }
        let has_face = Reference::selected(document).is_some();
        if named_button(ui, "At face", "Add plane at the selected face", has_room && has_face) {
            added = Reference::of_selection(document).map(|face| Cut::at(document, &face));
        }
        options.cutting |= added.is_some();
        options.cuts.extend(added);
    });
    if options.cuts.is_empty() {
        hint(ui, "Cut square to an axis, or select a face to cut in it. A round face is cut along its axis.");
    }
    let mut removed = None;
    for index in 0..options.cuts.len() {
        if ui.push_id(index, |ui| plane(ui, options, index, document, cx.unit)).inner {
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
}

/// Says whether the plane is to be removed.
fn plane(ui: &mut Ui, options: &mut Sections, index: usize, document: &Document, unit: Unit) -> bool {
    let name = format!("Plane {}", index + 1);
    let before = options.cuts[index];
    let mut cut = before;
    let mut on = before.on && options.cutting;
    let mut removed = false;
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
    let [from, to] = cut.travel(&document.bounds);
    slider(ui, &format!("{name} offset"), &mut cut.offset_mm, from..=to, unit.field());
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
