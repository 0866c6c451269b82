//! The key to a map, in the corner of the 3D view.

use egui::epaint::Mesh;
use egui::{Align2, Color32, FontId, Id, Rect, Role, Sense, WidgetInfo, pos2};
use glam::Vec2;

use super::canvas::Canvas;
use crate::maps::{Legend, MARGIN, Mark};
use crate::window::widgets::from_bytes;

pub(super) fn paint_legend(canvas: &Canvas, legend: &Legend) {
    let Canvas { ui, painter, rect: view, .. } = canvas;
    let width = |text: &str, size: f32| {
        painter.layout_no_wrap(text.into(), FontId::proportional(size), Color32::BLACK).size().x
    };
    let (size, marks) = legend.lay_out(ui.visuals().dark_mode, view.height(), width);
    let place =
        |at: Vec2| pos2(view.right() - MARGIN - size.x + at.x, view.bottom() - MARGIN - size.y + at.y);
    // One mesh, so that no seams show between the colours.
    let mut fills = Mesh::default();
    for mark in &marks {
        if let Mark::Fill { corners, colour } = mark {
            fills.add_colored_rect(
                Rect::from_min_max(place(corners[0]), place(corners[1])),
                from_bytes(*colour),
            );
        }
    }
    painter.add(fills);
    for mark in marks {
        if let Mark::Text { at, text, size, colour } = mark {
            let font = FontId::proportional(size);
            painter.text(place(at), Align2::LEFT_CENTER, text, font, from_bytes(colour));
        }
    }
    ui.interact(Rect::from_min_max(place(Vec2::ZERO), place(size)), Id::unique("legend"), Sense::hover())
        .widget_info(|| WidgetInfo::labeled(Role::Image, true, legend.description()));
}
