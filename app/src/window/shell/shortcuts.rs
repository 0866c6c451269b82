//! Help's list of the mouse's uses and the keys.

use egui::{Sides, Ui};

use super::action::Action;
use super::modal::ok;
use super::offers::{OF_TOOLS, within};
use crate::window::tools::{Group, Offer};
use crate::window::widgets::{scrolled, section};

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

fn line(ui: &mut Ui, what: &str, how: &str) {
    Sides::new().height(16.0).show(ui, |ui| ui.label(what.trim_end_matches('…')), |ui| ui.weak(how));
}

pub(super) fn dialog(ui: &mut Ui, offers: &[Offer<Action>]) -> bool {
    let tools = [OF_TOOLS, &[Group::Records, Group::Help]].concat();
    // The headings of each column, after the mouse in the first.
    let headings: [&[(&str, &[Group])]; 3] = [
        &[("Select", &[Group::Picking, Group::Finding, Group::Hiding])],
        &[
            ("View", &[Group::Fitting, Group::Zooming, Group::Sides, Group::Projection, Group::Showing]),
            ("Files", &[Group::Opening, Group::Saving, Group::Reloading, Group::Leaving]),
        ],
        &[("Tools", &tools), ("Edit", &[Group::History, Group::Structure, Group::Editing])],
    ];
    ui.heading("Mouse and keys");
    ui.spacing_mut().item_spacing.x = 28.0;
    let room = (ui.ctx().content_rect().height() - 150.0).min(520.0);
    scrolled("shortcuts", room).show(ui, |ui| {
        ui.columns(3, |columns| {
            section(&mut columns[0], "Mouse");
            MOUSE.into_iter().for_each(|(what, how)| line(&mut columns[0], what, how));
            for (ui, headings) in columns.iter_mut().zip(headings) {
                for (title, groups) in headings {
                    section(ui, title);
                    for offer in within(offers, groups).filter(|offer| !offer.keys.is_empty()) {
                        let names =
                            Vec::from_iter(offer.keys.iter().map(|key| ui.ctx().format_shortcut(key)));
                        line(ui, offer.label, &names.join(" or "));
                    }
                }
            }
        })
    });
    ok(ui)
}
