//! The controls that the tasks' pages share.

use egui::Ui;
use planish_develop::Refusal;

use crate::report::develop_names::APPROXIMATIONS;
use crate::report::flatten_names::{Named, names};
use crate::window::tools::Context;
use crate::window::tools::develop::developer::Developer;
use crate::window::widgets::{
    bare_slider, chip, chips, complaint, folded_notes, named_button, named_list, number, row, two_digits,
};

/// Why faces were left out, with a button for the method that suits the first.
pub(super) fn refusals(ui: &mut Ui, refused: &[Refusal], cx: &mut Context) {
    let Some(first) = refused.first() else { return };
    let mut plain = first.clone();
    plain.instead = None;
    complaint(ui, &plain.to_string());
    let others = Vec::from_iter(refused[1..].iter().map(ToString::to_string));
    folded_notes(ui, ["more face was left out", "more faces were left out"], &others);
    if first.instead.is_some() {
        let method = first.instead.filter(|_| refused.iter().all(|refusal| refusal.instead == first.instead));
        let words = format!("Use “{}”", names(&APPROXIMATIONS, method).2);
        if ui.button(words).clicked() {
            cx.later(move |developer: &mut Developer, _| developer.approximate_with(method));
        }
    }
}

/// The choice among the result's previews.
pub(super) fn looks(ui: &mut Ui, developer: &Developer, cx: &mut Context) {
    row(ui, "Show", |ui| {
        chips(ui, |ui| {
            for (index, preview) in developer.previews.iter().enumerate() {
                let response = chip(ui, preview.name, developer.shown_preview(cx) == Some(index));
                let response = response.accessible_name(format!("Show {}", preview.name.to_lowercase()));
                if response.clicked() {
                    cx.view.pattern.unfold(0.0);
                    cx.later(move |developer: &mut Developer, _| developer.looked_at = index);
                }
            }
        });
    });
}

pub(super) fn choice<T: Copy + PartialEq>(
    ui: &mut Ui,
    caption: &str,
    table: &'static [Named<T>],
    chosen: &mut T,
) {
    row(ui, caption, |ui| named_list(ui, &format!("{caption} list"), table, chosen));
}

/// A length on a logarithmic slider between two shares of the model's size. It shows `found` until the user sets it.
pub(super) fn length(
    ui: &mut Ui,
    cx: &Context,
    name: &str,
    value: &mut Option<f64>,
    found: Option<f64>,
    shares: [f64; 3],
) {
    let size = cx.document.bounds.diagonal().max(1e-3);
    let [least, usual, most] = shares.map(|share| share * size);
    row(ui, name, |ui| {
        let Some(before) = value.or(found) else {
            let set = chip(ui, "Automatic", true)
                .accessible_name(format!("Set the {}", name.to_lowercase()))
                .on_hover_text("Click to set it");
            *value = set.clicked().then(|| two_digits(usual));
            return;
        };
        let mut shown = before;
        ui.spacing_mut().slider_width = (ui.available_width() - 94.0).max(24.0);
        let slider = bare_slider(&mut shown, least..=most).logarithmic(true);
        if ui.add(slider).accessible_name(format!("{name} slider")).changed() {
            shown = two_digits(shown);
        }
        number(ui, name, &mut shown, cx.unit.field(), before / 100.0);
        if shown != before && shown > 0.0 {
            *value = Some(shown);
        }
    });
}

/// The buttons that end a preview.
pub(super) fn apply_or_cancel(ui: &mut Ui, developer: &Developer, caption: &str, cx: &mut Context) {
    ui.add_space(2.0);
    chips(ui, |ui| {
        if named_button(ui, caption, "Apply to the model", developer.can_apply(cx)) {
            cx.later(Developer::apply);
        }
        if ui.button("Discard").clicked() {
            cx.later(Developer::cancel);
        }
    });
}
