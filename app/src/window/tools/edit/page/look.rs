//! Choosing a colour and a material.

use std::path::Path;

use egui::color_picker::{Alpha, color_picker_color32};
use egui::{Color32, Popup, PopupCloseBehavior, Role, Sense, Stroke, StrokeKind, Ui, WidgetInfo, vec2};
use planish_edit::Reach;
use planish_model::{Colour, Material};

use super::{Page, text_row};
use crate::window::document::{Change, file_name};
use crate::window::tools::edit::state::Edit;
use crate::window::tools::{Context, Errand, Request, call};
use crate::window::widgets::{capitalised, chip, chips, form, hint, palette, primary_button, slider};

const SWATCHES: [(&str, u32); 10] = [
    ("White", 0xf2f2f0),
    ("Grey", 0x9aa0a8),
    ("Black", 0x26282c),
    ("Red", 0xd23c32),
    ("Orange", 0xee8a2b),
    ("Yellow", 0xf0cd3a),
    ("Green", 0x3fa34d),
    ("Teal", 0x2aa8a8),
    ("Blue", 0x2f6fd0),
    ("Purple", 0x8558c4),
];

/// Name, roughness, specular, diffuse and transparency.
const PRESETS: [(&str, [f32; 4]); 4] = [
    ("Steel", [0.25, 0.95, 0.65, 0.0]),
    ("Plastic", [0.4, 0.45, 0.85, 0.0]),
    ("Rubber", [0.95, 0.05, 0.75, 0.0]),
    ("Glass", [0.05, 1.0, 0.5, 0.7]),
];

const TEXTURE: Errand = Errand {
    title: "Choose a texture",
    verb: "Choose",
    kind: "Pictures",
    extensions: || vec!["png", "jpg", "jpeg"],
    writes: None,
    then: |path| call(move |_: &mut Edit, cx| set_texture(&path, cx)),
};

#[derive(Clone, Copy, Default)]
struct OnlyThisCopy(bool);

fn set_texture(path: &Path, cx: &mut Context) {
    match planish_exchange::read_texture(path) {
        Ok(texture) => {
            let material = cx.document.selected_material().unwrap_or_default();
            cx.send(Change::Material(Some(Material { texture: Some(texture), ..material })));
        }
        Err(detail) => cx.fail(&format!("Could not use {}", file_name(path)), detail),
    }
}

fn colour_of(colour: Color32) -> Colour {
    let [red, green, blue, alpha] = colour.to_srgba_unmultiplied().map(|byte| f32::from(byte) / 255.0);
    Colour { rgb: [red, green, blue], alpha }
}

impl Page<'_, '_> {
    pub(super) fn colour(&mut self, ui: &mut Ui) {
        let shared = self.copies > 1;
        let only_here = shared
            && form(ui, 0, OnlyThisCopy::default, |ui, OnlyThisCopy(only)| {
                ui.checkbox(only, "Only this copy");
                *only
            });
        let reach = if only_here { Reach::ThisCopy } else { Reach::EveryCopy };
        chips(ui, |ui| {
            for (name, hex) in SWATCHES {
                let [_, red, green, blue] = hex.to_be_bytes();
                let colour = Color32::from_rgb(red, green, blue);
                let (rect, response) = ui.allocate_exact_size(vec2(21.0, 22.0), Sense::click());
                response.widget_info(|| WidgetInfo::labeled(Role::Button, true, name));
                let is_lit = response.hovered() || response.has_focus();
                let rim = if is_lit { palette(ui).accent } else { palette(ui).border };
                ui.painter().rect(rect, 5.0, colour, Stroke::new(1.0, rim), StrokeKind::Inside);
                if response.on_hover_text(name).clicked() {
                    self.cx.send(Change::Colour(Some(colour_of(colour)), reach));
                }
            }
        });
        let now = self.document.selection.items().first().and_then(|item| {
            let style = &self.document.bodies[item.instance].body.style;
            style.face_colour(item.element.face().unwrap_or(0))
        });
        let [red, green, blue, alpha] = now.unwrap_or(Colour::DEFAULT).to_bytes();
        chips(ui, |ui| {
            let popup = Popup::from_toggle_button_response(&ui.button("Other…"))
                .close_behavior(PopupCloseBehavior::CloseOnClickOutside);
            popup.show(|ui| {
                let first = || Color32::from_rgba_unmultiplied(red, green, blue, alpha);
                form(ui, self.subject, first, |ui, colour| {
                    ui.spacing_mut().slider_width = 260.0;
                    color_picker_color32(ui, colour, Alpha::OnlyBlend);
                    if primary_button(ui, "Use this colour").clicked() {
                        self.cx.send(Change::Colour(Some(colour_of(*colour)), reach));
                        ui.close();
                    }
                });
            });
            self.cx.change_button(ui, "None", Change::Colour(None, reach));
        });
    }

    pub(super) fn material(&mut self, ui: &mut Ui) {
        let now = self.document.selected_material().unwrap_or_default();
        let first = || now.clone();
        form(ui, self.subject, first, |ui, material: &mut Material| {
            chips(ui, |ui| {
                for (name, [roughness, specular, diffuse, transparency]) in PRESETS {
                    if chip(ui, name, material.name == name).clicked() {
                        let plain = Material { texture: material.texture.take(), ..Material::default() };
                        *material = Material {
                            name: name.into(),
                            roughness,
                            specular,
                            diffuse,
                            transparency,
                            ..plain
                        };
                    }
                }
            });
            let (before, typing) = (material.name.clone(), text_row(ui, "Material", &mut material.name));
            let named = typing || (before == material.name && !ui.ctx().text_edit_focused());
            for (name, most, factor) in material.factors_mut() {
                let (mut value, name) = (f64::from(*factor), capitalised(name));
                hint(ui, &name);
                ui.add_space(-6.0);
                slider(ui, &name, &mut value, 0.0..=f64::from(most.min(2.0)), (" %", 0.01));
                if value as f32 != *factor {
                    *factor = ((value * 100.0).round() as f32 / 100.0).clamp(0.0, most);
                }
            }
            if let Some(texture) = &material.texture {
                hint(ui, &format!("Texture: {}", texture.path));
            }
            chips(ui, |ui| {
                self.cx.button(ui, "Texture…", "Choose a texture…", Request::Browse(TEXTURE));
                if material.texture.is_some() && ui.button("No texture").clicked() {
                    material.texture = None;
                }
                self.cx.change_button(ui, "None", Change::Material(None));
            });
            // One drag is one step of the history.
            let at_rest = named && !ui.input(|input| input.pointer.any_down()) && self.cx.editor.is_shown();
            if at_rest && *material != now {
                self.cx.send(Change::Material(Some(std::mem::replace(material, now.clone()))));
            }
        });
    }
}
