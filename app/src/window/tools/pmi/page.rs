//! The PMI page: the saved views, and the datums, dimensions, tolerances and welds of one part.

use egui::{Button, Ui, vec2};

use super::list::PmiList;
use super::listing::Entry;
use super::owner::Owner;
use crate::window::tools::Context;
use crate::window::widgets::{count, counted, drop_down, list_row, section, two_lines};

pub(super) fn show(ui: &mut Ui, list: &PmiList, cx: &mut Context) {
    let document = cx.document;
    let Some(owner) = list.current() else {
        ui.label("No PMI");
        ui.weak("The model has no dimensions, tolerances or annotations.");
        return;
    };
    if list.owners.len() > 1 || document.tree.rows[owner.row].depth > 0 {
        parts(ui, list, owner, cx);
    }
    let pmi = &owner.listing.pmi;
    if !pmi.annotations.is_empty()
        && ui.checkbox(&mut list.shown.unwrap_or(true), "Show annotations").clicked()
    {
        cx.later(PmiList::toggle_annotations);
    }
    if !pmi.views.is_empty() {
        views(ui, list, owner, cx);
    }
    // A saved view lists its own notes, and those that no view could show.
    let listed = |entry: &Entry| {
        let view = list.in_view().filter(|view| !view.is_empty() && !entry.annotations.is_empty());
        view.is_none_or(|view| entry.annotations.iter().any(|index| view.contains(index)))
    };
    let entries: Vec<(usize, &Entry)> =
        owner.listing.entries.iter().enumerate().filter(|e| listed(e.1)).collect();
    let id = ui.scope_id().with("chosen");
    let changed =
        ui.data_mut(|data| std::mem::replace(data.get_temp_mut_or_default(id), list.chosen)) != list.chosen;
    for group in entries.chunk_by(|a, b| a.1.group == b.1.group) {
        section(ui, &format!("{} ({})", group[0].1.group.name(), count(group.len())));
        ui.scope(|ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            for &(index, entry) in group {
                let chosen = list.chosen == Some(index);
                let (rect, response) = list_row(ui, 40.0, &entry.statement, chosen);
                if chosen && changed {
                    response.scroll_to_me(None);
                }
                PmiList::take_click(&response, index, cx);
                if two_lines(ui, rect, &entry.statement, &entry.detail) {
                    response.on_hover_text(format!("{}\n{}", entry.statement, entry.detail));
                }
            }
        });
    }
    if !entries.is_empty() {
        ui.add_space(6.0);
        if ui.button("Copy all").clicked() {
            ui.ctx()
                .copy_text(entries.iter().map(|(_, e)| format!("{}\t{}\n", e.statement, e.detail)).collect());
        }
    }
}

fn parts(ui: &mut Ui, list: &PmiList, current: &Owner, cx: &mut Context) {
    let rows = &cx.document.tree.rows;
    let label = |owner: &Owner| &rows[owner.row].label;
    let chooser = drop_down(ui, "Part with PMI", label(current), |ui| {
        for &index in &list.distinct {
            let owner = &list.owners[index];
            let text = format!("{} ({})", label(owner), count(owner.listing.entries.len()));
            if ui.selectable_label(std::sync::Arc::ptr_eq(&owner.listing, &current.listing), text).clicked() {
                cx.later(move |list: &mut PmiList, _| list.set_owner(index));
            }
        }
    });
    chooser.on_hover_text("Select a copy of a part to see the PMI on that copy");
}

/// Those that show annotations come first.
fn views(ui: &mut Ui, list: &PmiList, owner: &Owner, cx: &mut Context) {
    let pmi = &owner.listing.pmi;
    let mut views: Vec<_> = pmi.views.iter().enumerate().collect();
    views.sort_by_key(|(_, view)| view.annotations.is_empty());
    section(ui, "Saved views");
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing = vec2(4.0, 4.0);
        ui.spacing_mut().button_padding = vec2(8.0, 3.0);
        let all = (!pmi.annotations.is_empty()).then(|| (None, "All".to_owned(), pmi.annotations.len()));
        let named = views.into_iter().map(|(index, view)| {
            let name = if view.name.is_empty() { format!("View {}", index + 1) } else { view.name.clone() };
            (Some(index), name, view.annotations.len())
        });
        for (view, name, shows) in all.into_iter().chain(named) {
            let button = ui.add(Button::new(name).selected(list.view == view));
            if button.on_hover_text(counted(shows, "annotation", "annotations")).clicked() {
                cx.later(move |list: &mut PmiList, cx| list.set_view(view, cx));
            }
        }
    });
}
