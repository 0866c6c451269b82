//! Which menu has which groups of offers.

use std::path::PathBuf;

use egui::{Ui, vec2};
use egui_material_icons::icons;

use super::action::Action;
use super::offers::{OF_TOOLS, within};
use crate::window::document::{SAMPLES, Source, file_name};
use crate::window::tools::{Group, Offer};
use crate::window::widgets::{menu_button, paint_icon, palette, submenu};

/// Parts of a menu, with a rule between one and the next. Each is some groups.
type Parts<'a> = &'a [&'a [Group]];

const EDIT: Parts = &[&[Group::History], &[Group::Structure], &[Group::Editing]];
const VIEW: Parts =
    &[&[Group::Fitting, Group::Zooming], &[Group::Sides], &[Group::Projection, Group::Showing], &[Group::Up]];
const SELECT: Parts = &[&[Group::Picking, Group::Measuring], &[Group::Finding], &[Group::Hiding]];
const ANALYSE: Parts =
    &[&[Group::Maps], &[Group::Sections], &[Group::Triangles], &[Group::Reviewing, Group::Records]];
const FLATTEN: Parts = &[&[Group::Flattening, Group::Folding], &[Group::Developing], &[Group::Exporting]];

pub(super) fn menu_bar(ui: &mut Ui, offers: &[Offer<Action>], recent: &[PathBuf], actions: &mut Vec<Action>) {
    ui.menu_button("File", |ui| file_menu(ui, offers, recent, actions));
    // The tabs of two tools have the names of two menus.
    let edit = ui.menu_button("Edit", |ui| lines(ui, offers, EDIT, actions));
    edit.response.accessible_name("Edit menu");
    ui.menu_button("View", |ui| {
        lines(ui, offers, VIEW, actions);
        ui.separator();
        submenu(ui, "Units", |ui| lines(ui, offers, &[&[Group::Units]], actions));
        submenu(ui, "Theme", |ui| lines(ui, offers, &[&[Group::Themes]], actions));
    });
    ui.menu_button("Select", |ui| lines(ui, offers, SELECT, actions));
    ui.menu_button("Analyse", |ui| lines(ui, offers, ANALYSE, actions));
    let flatten = ui.menu_button("Flatten", |ui| lines(ui, offers, FLATTEN, actions));
    flatten.response.accessible_name("Flatten menu");
    ui.menu_button("Help", |ui| lines(ui, offers, &[&[Group::Help]], actions));
}

/// What a right click on the model or the tree offers.
pub(super) fn context_menu(ui: &mut Ui, offers: &[Offer<Action>], actions: &mut Vec<Action>) {
    let edits = [OF_TOOLS, &[Group::Editing, Group::Structure]].concat();
    let parts: Parts = &[&[Group::Hiding], &[Group::Zooming, Group::Fitting, Group::Records], &edits];
    some_lines(ui, offers, parts, |offer| offer.in_context_menu, actions);
}

fn file_menu(ui: &mut Ui, offers: &[Offer<Action>], recent: &[PathBuf], actions: &mut Vec<Action>) {
    lines(ui, offers, &[&[Group::Opening]], actions);
    if !recent.is_empty() {
        submenu(ui, "Open recent", |ui| {
            ui.spacing_mut().item_spacing.y = 1.0;
            for path in recent {
                if ui.add(menu_button(&file_name(path))).on_hover_text(path.display().to_string()).clicked() {
                    actions.push(Action::open(Source::File(path.clone())));
                }
            }
            lines(ui, offers, &[&[], &[Group::Recent]], actions);
        });
    }
    submenu(ui, "Open sample", |ui| {
        ui.spacing_mut().item_spacing.y = 1.0;
        for (index, sample) in SAMPLES.iter().enumerate() {
            if ui.add(menu_button(sample.title)).clicked() {
                actions.push(Action::open(Source::Sample(index)));
            }
        }
    });
    lines(ui, offers, &[&[], &[Group::Reloading], &[Group::Saving], &[Group::Leaving]], actions);
}

fn lines(ui: &mut Ui, offers: &[Offer<Action>], parts: Parts, actions: &mut Vec<Action>) {
    some_lines(ui, offers, parts, |_| true, actions);
}

fn some_lines(
    ui: &mut Ui,
    offers: &[Offer<Action>],
    parts: Parts,
    is_wanted: fn(&Offer<Action>) -> bool,
    actions: &mut Vec<Action>,
) {
    ui.spacing_mut().item_spacing.y = 1.0;
    for (index, groups) in parts.iter().enumerate() {
        if index > 0 {
            ui.separator();
        }
        for offer in within(offers, groups).filter(|offer| is_wanted(offer)) {
            actions.extend(line(ui, offer).then(|| offer.action.clone()));
        }
    }
}

/// A line with its tick or icon and its key. Says whether it was clicked.
fn line(ui: &mut Ui, offer: &Offer<Action>) -> bool {
    let key = offer.keys.first().map(|key| ui.ctx().format_shortcut(key)).unwrap_or_default();
    let label =
        offer.subject.as_ref().map_or(offer.label.into(), |subject| format!("{}: {subject}", offer.label));
    let response = ui.add_enabled(offer.enabled, menu_button(&label).shortcut_text(key));
    if let Some(icon) = offer.on.map_or(offer.icon, |on| on.then_some(icons::ICON_CHECK)) {
        let colour = palette(ui).weak.gamma_multiply(if offer.enabled { 1.0 } else { 0.5 });
        paint_icon(ui, response.rect.left_center() + vec2(14.0, 0.0), icon, 16.0, colour);
    }
    response.accessible_name(offer.label).clicked()
}
