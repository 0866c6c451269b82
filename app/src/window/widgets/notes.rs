//! What a result says of itself: its verdict, and its cautions.

use egui::{CollapsingHeader, Color32, Frame, Label, Pos2, RichText, Ui, vec2};
use egui_material_icons::icons;
use planish_model::Severity;

use super::controls::hint;
use super::format::{counted, sentence};
use super::labels::paint_icon;
use super::rows::paged;
use super::theme::palette;

/// How a piece of news is marked.
#[derive(Clone, Copy)]
pub(crate) enum Mood {
    Good,
    Neutral,
    Doubtful,
    Bad,
}

impl Mood {
    pub(crate) fn colour(self, ui: &Ui) -> Color32 {
        match self {
            Self::Good => palette(ui).good,
            Self::Neutral => palette(ui).weak,
            Self::Doubtful => palette(ui).warning,
            Self::Bad => palette(ui).error,
        }
    }

    pub(crate) fn paint(self, ui: &Ui, centre: Pos2, size: f32) {
        let icons = [icons::ICON_CHECK_CIRCLE, icons::ICON_INFO, icons::ICON_WARNING, icons::ICON_ERROR];
        paint_icon(ui, centre, icons[self as usize], size, self.colour(ui));
    }
}

impl From<Severity> for Mood {
    fn from(severity: Severity) -> Self {
        if severity == Severity::Error { Self::Bad } else { Self::Doubtful }
    }
}

/// A line that warns.
pub(crate) fn caution(ui: &mut Ui, text: &str) {
    ui.label(RichText::new(text).small().color(palette(ui).warning));
}

/// Why something could not be done.
pub(crate) fn complaint(ui: &mut Ui, cause: &str) {
    ui.colored_label(palette(ui).error, sentence(cause));
}

/// What a result skipped or assumed.
pub(crate) fn cautions(ui: &mut Ui, notes: impl IntoIterator<Item = String>) {
    graded_notes(ui, 3, notes.into_iter().map(|note| (Mood::Doubtful, note)));
}

/// So many notes, and the rest folded away.
pub(crate) fn graded_notes(ui: &mut Ui, open: usize, mut notes: impl Iterator<Item = (Mood, String)>) {
    for (mood, note) in notes.by_ref().take(open) {
        ui.label(RichText::new(sentence(&note)).small().color(mood.colour(ui)));
    }
    folded_notes(ui, ["more note", "more notes"], &Vec::from_iter(notes.map(|(_, note)| note)));
}

/// A heading that counts some notes, by what one and several are called, and opens to show them.
pub(crate) fn folded_notes(ui: &mut Ui, [one, many]: [&str; 2], notes: &[String]) {
    if !notes.is_empty() {
        let header = CollapsingHeader::new(counted(notes.len(), one, many));
        header.show_unindented(ui, |ui| paged(ui, notes, 50, |ui, note| hint(ui, &sentence(note))));
    }
}

/// A tool's answer in a word or two, and what it rests on.
pub(crate) fn headline(ui: &mut Ui, mood: Mood, title: &str, detail: &str) {
    Frame::new().fill(mood.colour(ui).gamma_multiply(0.12)).corner_radius(6).inner_margin(8).show(ui, |ui| {
        ui.set_width(ui.available_width());
        ui.horizontal_top(|ui| {
            let (_, rect) = ui.allocate_space(vec2(24.0, 34.0));
            mood.paint(ui, rect.center(), 22.0);
            ui.vertical(|ui| {
                ui.spacing_mut().item_spacing.y = 1.0;
                ui.add(Label::new(RichText::new(title).size(15.0)).wrap());
                ui.add(Label::new(RichText::new(detail).small().color(palette(ui).weak)).wrap());
            });
        });
    });
}
