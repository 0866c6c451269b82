//! What the window shows with no file open: a drop target, the samples and recent files.

use std::path::{Path, PathBuf};

use egui::{
    Align, Frame, Layout, Rect, Response, RichText, Role, ScrollArea, Sense, Stroke, TextureHandle, Ui,
    UiBuilder, WidgetInfo, vec2,
};
use egui_material_icons::icons;

use super::action::Action;
use super::files::Purpose;
use super::state::State;
use super::status::{cancel_button, progress_bar, progress_text};
use super::{ICON, gallery};
use crate::window::document::{SAMPLES, Sample, Source, file_name};
use crate::window::widgets::{paint_icon, paint_line, palette, primary_button, section, title_card};

const WIDTH: f32 = 740.0;
const DROP_HEIGHT: f32 = 164.0;
const RECENT_SHOWN: usize = 5;
const RECENT_HEIGHT: f32 = 28.0;

pub(super) fn start(ui: &mut Ui, state: &State, actions: &mut Vec<Action>) {
    let recent = &state.workspace.settings.recent[..state.workspace.settings.recent.len().min(RECENT_SHOWN)];
    let height = 220.0 + DROP_HEIGHT + gallery::HEIGHT;
    let above = (0.4 * (ui.available_height() - height)).max(10.0);
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        let area = ui.max_rect();
        let column = Rect::from_min_size(area.center_top() + vec2(-WIDTH / 2.0, above), vec2(WIDTH, height));
        ui.scope_builder(UiBuilder::new().max_rect(column), |ui| {
            heading(ui);
            ui.add_space(10.0);
            if recent.is_empty() {
                drop_target(ui, state, actions);
            } else {
                ui.columns_const(|[left, right]| {
                    drop_target(left, state, actions);
                    recent_files(right, recent, actions);
                });
            }
            section(ui, "Samples");
            ui.horizontal(|ui| {
                for (index, sample) in SAMPLES.iter().enumerate() {
                    if sample_card(ui, sample).clicked() {
                        actions.push(Action::open(Source::Sample(index)));
                    }
                }
            });
            section(ui, "Demonstrations: from surface to sheet");
            gallery::cards(ui, WIDTH, actions);
        });
    });
}

/// The icon, the name and what the program is.
pub(super) fn heading(ui: &mut Ui) {
    ui.horizontal(|ui| {
        if let Some(icon) = icon(ui.ctx()) {
            ui.add(egui::Image::new((icon.id(), vec2(56.0, 56.0))).alt_text("Planish's icon"));
        }
        ui.add_space(4.0);
        ui.vertical(|ui| {
            ui.spacing_mut().item_spacing.y = 2.0;
            ui.label(RichText::new("Planish").size(30.0));
            ui.weak("View, check, repair and flatten CAD models");
        });
    });
}

fn icon(context: &egui::Context) -> Option<TextureHandle> {
    let id = egui::Id::unique("icon");
    context.data(|data| data.get_temp(id)).or_else(|| {
        // Shrunk here, as egui's textures have no smaller levels.
        let side = (56.0 * context.pixels_per_point()).round() as u32;
        let icon =
            image::load_from_memory(ICON).ok()?.resize(side, side, image::imageops::Lanczos3).into_rgba8();
        let image = egui::ColorImage::from_rgba_unmultiplied([side as usize; 2], &icon);
        let texture = context.load_texture("icon", image, egui::TextureOptions::LINEAR);
        context.data_mut(|data| data.insert_temp(id, texture.clone()));
        Some(texture)
    })
}

fn drop_target(ui: &mut Ui, state: &State, actions: &mut Vec<Action>) {
    let colours = palette(ui);
    let frame = Frame::new().fill(colours.raised).stroke(Stroke::new(1.0, colours.border)).corner_radius(10);
    frame.show(ui, |ui| {
        ui.set_height(DROP_HEIGHT);
        ui.with_layout(Layout::top_down(Align::Center), |ui| {
            if let Some(loading) = &state.workspace.loading {
                ui.add_space(38.0);
                ui.add(egui::Label::new(RichText::new(progress_text(loading)).size(15.0)).truncate());
                ui.add_space(8.0);
                progress_bar(ui, loading, 300.0);
                ui.add_space(12.0);
                cancel_button(ui, actions);
                return;
            }
            let (_, rect) = ui.allocate_space(vec2(40.0, 61.0));
            let centre = rect.center_bottom() - vec2(0.0, 22.0);
            paint_icon(ui, centre, icons::ICON_PLACE_ITEM, 38.0, colours.accent);
            ui.label(RichText::new("Drop STEP files here").size(17.0));
            ui.add_space(2.0);
            if primary_button(ui, "Open…").clicked() && !state.browser.is_waiting() {
                actions.push(Action::Browse(Purpose::Open));
            }
            if ui.link(RichText::new("or type a path").small()).clicked() {
                actions.push(Action::TypePathToOpen);
            }
        });
    });
}

fn sample_card(ui: &mut Ui, sample: &Sample) -> Response {
    let width = (WIDTH - 2.0 * ui.spacing().item_spacing.x) / SAMPLES.len() as f32;
    let (centre, response) = title_card(ui, vec2(width, 62.0), [sample.title, sample.about], 14.0);
    paint_icon(ui, centre, sample.icon, 24.0, palette(ui).accent);
    response
}

fn recent_files(ui: &mut Ui, recent: &[PathBuf], actions: &mut Vec<Action>) {
    ui.add_space(-10.0);
    Frame::new().inner_margin(egui::Margin::symmetric(7, 0)).show(ui, |ui| section(ui, "Recent"));
    ui.spacing_mut().item_spacing.y = 0.0;
    for path in recent {
        if recent_line(ui, path).on_hover_text(path.display().to_string()).clicked() {
            actions.push(Action::open(Source::File(path.clone())));
        }
    }
}

fn recent_line(ui: &mut Ui, path: &Path) -> Response {
    let (colours, name) = (palette(ui), file_name(path));
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), RECENT_HEIGHT), Sense::click());
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, &name));
    if response.hovered() || response.has_focus() {
        ui.painter().rect_filled(rect, 5.0, colours.hover);
    }
    paint_icon(ui, rect.left_center() + vec2(14.0, 0.0), icons::ICON_HISTORY, 16.0, colours.weak);
    let (left, right) = rect.with_min_x(rect.left() + 32.0).split_left_right_at_fraction(0.55);
    paint_line(ui, left.with_max_x(left.right() - 12.0), RichText::new(&name));
    let folder = path.parent().unwrap_or(path).display().to_string();
    paint_line(ui, right, RichText::new(folder).small().color(colours.weak));
    response.on_hover_cursor(egui::CursorIcon::PointingHand)
}
