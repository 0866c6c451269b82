//! Help's list of the mouse's uses and the keys.

use egui::{ScrollArea, Sides, Ui};

use super::dialogs::ok;
use crate::window::action::{Action, SHORTCUTS};
use crate::window::editing::EditAction;
use crate::window::tools::Offer;
use crate::window::widgets::section;

const MOUSE: [(&str, &str); 8] = [
    ("Orbit", "Drag"),
    ("Pan", "Right or middle drag"),
    ("Pan on a touch pad", "Shift+drag"),
    ("Zoom", "Wheel or pinch"),
    ("Select", "Click"),
    ("Select more", "Ctrl+click"),
    ("Zoom to a part", "Double click"),
    ("Hide, isolate, ghost", "Right click"),
];

/// The groups of each column, after the mouse in the first.
const COLUMNS: [&[&str]; 3] = [&["Select"], &["View", "Files"], &["Tools", "Edit"]];

fn group(action: &Action) -> &'static str {
    use Action::*;
    match action {
        Edit(EditAction::Save | EditAction::AskWhereToSave)
        | Browse(_)
        | TypePathToOpen
        | Reload
        | Close
        | Quit => "Files",
        Edit(_) => "Edit",
        Search | SetPicking(_) | ClearSelection | Hide | Isolate | Ghost | ShowAll => "Select",
        FitAll | FitSelection | LookFrom(_) | ToggleOrthographic | ToggleEdges => "View",
        _ => "Tools",
    }
}

fn line(ui: &mut Ui, what: &str, how: &str) {
    Sides::new().height(16.0).show(ui, |ui| ui.label(what.trim_end_matches('…')), |ui| ui.weak(how));
}

pub(super) fn dialog(ui: &mut Ui, offers: &[Offer<Action>]) -> bool {
    ui.heading(Action::ShowShortcuts.label());
    ui.spacing_mut().item_spacing.x = 28.0;
    let room = (ui.ctx().content_rect().height() - 150.0).min(520.0);
    ScrollArea::vertical().max_height(room).min_scrolled_height(room).show(ui, |ui| {
        ui.columns(3, |columns| {
            section(&mut columns[0], "Mouse");
            MOUSE.into_iter().for_each(|(what, how)| line(&mut columns[0], what, how));
            for (ui, titles) in columns.iter_mut().zip(COLUMNS) {
                for &title in titles {
                    section(ui, title);
                    for offer in offers.iter().filter(|_| title == "Tools") {
                        offer
                            .keys
                            .iter()
                            .for_each(|key| line(ui, offer.label, &ui.ctx().format_shortcut(key)));
                    }
                    for keys in
                        SHORTCUTS.chunk_by(|a, b| a.1 == b.1).filter(|keys| group(&keys[0].1) == title)
                    {
                        let names = Vec::from_iter(keys.iter().map(|key| ui.ctx().format_shortcut(&key.0)));
                        line(ui, keys[0].1.label(), &names.join(" or "));
                    }
                }
            }
        })
    });
    ok(ui)
}
