//! The right-hand panel: a row of tabs, and the chosen one's page.

use egui::{FontId, Frame, Margin, Role, ScrollArea, Sense, Stroke, Ui, WidgetInfo, vec2};

use super::{inspect, measure, pmi, problems};
use crate::window::action::Action;
use crate::window::format::count;
use crate::window::state::{State, Tab};
use crate::window::theme::palette;

pub(in crate::window) fn tools(ui: &mut Ui, state: &State, actions: &mut Vec<Action>) {
    let Some(document) = &state.document else { return };
    let tabs = ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 0.0;
        ui.add_space(4.0);
        for (tab, number) in [
            (Tab::Inspect, 0),
            (Tab::Measure, 0),
            (Tab::Pmi, document.pmi.count()),
            (Tab::Problems, document.findings.len()),
        ] {
            show_tab(ui, tab, number, state.tab == tab, actions);
        }
    });
    ui.painter().hline(
        ui.max_rect().x_range(),
        tabs.response.rect.bottom() + 0.5,
        Stroke::new(1.0, palette(ui).border),
    );
    ScrollArea::vertical().id_salt(state.tab as u8).auto_shrink(false).show(ui, |ui| {
        Frame::new().inner_margin(Margin { left: 14, right: 14, top: 8, bottom: 14 }).show(ui, |ui| {
            match state.tab {
                Tab::Inspect => inspect::page(ui, document, state.settings.unit),
                Tab::Measure => measure::page(ui, document, state.settings.unit, actions),
                Tab::Pmi => pmi::page(ui, document, actions),
                Tab::Problems => problems::page(ui, document, actions),
            }
        });
    });
}

fn show_tab(ui: &mut Ui, tab: Tab, number: usize, chosen: bool, actions: &mut Vec<Action>) {
    let (action, colours) = (Action::ShowTab(tab), palette(ui));
    let text =
        if number > 0 { format!("{} ({})", action.label(), count(number)) } else { action.label().into() };
    let galley = ui.painter().layout_no_wrap(text, FontId::proportional(13.5), egui::Color32::PLACEHOLDER);
    let (rect, response) = ui.allocate_exact_size(vec2(galley.size().x + 20.0, 36.0), Sense::click());
    response.widget_info(|| WidgetInfo::selected(Role::Tab, true, chosen, action.label()));
    let colour =
        if chosen || response.hovered() || response.has_focus() { colours.text } else { colours.weak };
    ui.painter().galley(rect.center() - galley.size() / 2.0, galley, colour);
    if chosen {
        ui.painter().hline(rect.x_range().shrink(8.0), rect.bottom() - 1.0, Stroke::new(2.0, colours.accent));
    }
    if response.clicked() {
        actions.push(action);
    }
}
