//! The menus and the tool bar, which share the top line.

use egui::{Color32, FontId, MenuBar, Sense, Ui, vec2};

use super::action::Action;
use super::menus::menu_bar;
use super::offers::{OF_TOOLS, within};
use crate::window::document::Workspace;
use crate::window::tools::{Group, Offer};
use crate::window::widgets::{paint_icon, palette};

/// The width of a button of the tool bar, without its caption.
const TOOL_WIDTH: f32 = 28.0;

/// The clusters of the tool bar: their groups, the room that the bar needs to show each, and the room that it needs
/// to show its captions. Room is counted in steps from 0.
const CLUSTERS: [(&[Group], u8, u8); 7] = [
    (&[Group::Opening, Group::Saving], 0, 0),
    (&[Group::History], 3, 0),
    (&[Group::Fitting, Group::Sides], 0, 5),
    (&[Group::Picking], 0, 0),
    (OF_TOOLS, 2, 4),
    (&[Group::Hiding], 1, 6),
    (&[Group::Showing, Group::Projection], 3, 5),
];

pub(super) fn bar(ui: &mut Ui, workspace: &Workspace, offers: &[Offer<Action>], actions: &mut Vec<Action>) {
    ui.spacing_mut().interact_size.y = 28.0;
    MenuBar::new().ui(ui, |ui| {
        ui.spacing_mut().button_padding = vec2(9.0, 4.0);
        ui.spacing_mut().item_spacing.x = 2.0;
        menu_bar(ui, offers, &workspace.settings.recent, actions);
        if workspace.document.is_some() {
            tool_bar(ui, offers, actions);
        }
    });
}

/// Shows as much as fits. Every button is also in a menu.
fn tool_bar(ui: &mut Ui, offers: &[Offer<Action>], actions: &mut Vec<Action>) {
    let clusters = |room: u8| {
        CLUSTERS.into_iter().filter(move |&(_, needs, _)| room >= needs).map(
            move |(groups, _, captions_need)| {
                let captioned = move |caption: &&str| !caption.is_empty() && room >= captions_need;
                within(offers, groups)
                    .filter_map(move |offer| Some((offer, Some(offer.in_tool_bar?).filter(captioned))))
            },
        )
    };
    let caption_width = |caption: &str| {
        ui.painter().layout_no_wrap(caption.into(), FontId::proportional(13.5), Color32::BLACK).size().x + 7.0
    };
    let button_width =
        |(_, caption): (_, Option<&str>)| TOOL_WIDTH + 2.0 + caption.map_or(0.0, caption_width);
    let width =
        |room: u8| clusters(room).map(|buttons| 11.0 + buttons.map(button_width).sum::<f32>()).sum::<f32>();
    let room = (0..=6).rev().find(|&room| width(room) <= ui.available_width()).unwrap_or(0);
    for buttons in clusters(room) {
        ui.add(egui::Separator::default().spacing(9.0).shrink(5.0));
        for (offer, caption) in buttons {
            tool_button(ui, offer, caption, actions);
        }
    }
}

/// An offer as a button of the tool bar, with a caption if there is one.
fn tool_button(ui: &mut Ui, offer: &Offer<Action>, caption: Option<&str>, actions: &mut Vec<Action>) {
    let colours = palette(ui);
    let Offer { on, enabled, label, .. } = *offer;
    let colour = if on == Some(true) { colours.accent } else { colours.text };
    let colour = colour.gamma_multiply(if enabled { 1.0 } else { 0.38 });
    let caption = caption
        .map(|caption| ui.painter().layout_no_wrap(caption.into(), FontId::proportional(13.5), colour));
    let width = TOOL_WIDTH + caption.as_ref().map_or(0.0, |caption| caption.size().x + 7.0);
    let (rect, response) =
        ui.allocate_exact_size(vec2(width, 28.0), if enabled { Sense::click() } else { Sense::hover() });
    response.widget_info(|| egui::WidgetInfo {
        selected: on,
        ..egui::WidgetInfo::labeled(egui::Role::Button, enabled, label)
    });
    if on == Some(true) || (enabled && (response.hovered() || response.has_focus())) {
        let fill = if on == Some(true) { colours.accent_fill } else { colours.hover };
        ui.painter().rect_filled(rect, 5.0, fill);
    }
    if let Some(icon) = offer.icon {
        let colour = if on == Some(true) || !enabled { colour } else { colours.weak };
        paint_icon(ui, rect.left_center() + vec2(TOOL_WIDTH / 2.0, 0.0), icon, 18.0, colour);
    }
    if let Some(caption) = caption {
        let corner = rect.left_center() + vec2(TOOL_WIDTH - 1.0, -caption.size().y / 2.0);
        ui.painter().galley(corner, caption, colour);
    }
    let tip = match offer.keys.first() {
        Some(key) => format!("{label} ({})", ui.ctx().format_shortcut(key)),
        None => label.into(),
    };
    if response.on_hover_text(tip).clicked() {
        actions.push(offer.action.clone());
    }
}
