//! The edges and points that are selected or under the cursor. Faces and bodies are the renderer's to light up.

use egui::Color32;
use planish_render::{Element, Item};

use super::aim::Aim;
use super::canvas::Canvas;
use crate::window::document::Document;

pub(crate) const SELECTED: Color32 = Color32::from_rgb(13, 115, 255);
pub(crate) const HOVERED: Color32 = Color32::from_rgb(245, 140, 0);

pub(crate) fn mark_aim(canvas: &Canvas, document: &Document, aim: &Aim, colour: Color32) {
    if aim.is_point() {
        canvas.dot(aim.shown_at(document), 4.5, colour);
    } else {
        trace(canvas, document, aim.item, colour);
    }
}

fn trace(canvas: &Canvas, document: &Document, item: Item, colour: Color32) {
    match item.element {
        Element::Edge(_) => canvas.line(&document.outline(item), 2.8, colour),
        Element::Vertex(_) => {
            document.outline(item).into_iter().for_each(|point| canvas.dot(point, 4.5, colour))
        }
        _ => {}
    }
}

pub(super) fn mark_selection(canvas: &Canvas, document: &Document, under_cursor: Option<Aim>) {
    for &item in document.selection.items().iter() {
        trace(canvas, document, item, SELECTED);
    }
    if let Some(aim) = under_cursor.filter(|aim| !document.selection.contains(document.choice_of(aim.item))) {
        mark_aim(canvas, document, &aim, HOVERED);
    }
}
