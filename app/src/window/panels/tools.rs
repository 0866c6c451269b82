//! The right-hand panel: its tabs, in as many rows as they need, and the chosen one's page.

use egui::{FontId, Frame, Margin, Role, ScrollArea, Sense, Stroke, Ui, WidgetInfo, vec2};

use super::{check, curvature, develop, edit, flatten, inspect, measure, meshers, pmi, problems, section};
use crate::window::action::Action;
use crate::window::format::count;
use crate::window::state::{State, Tab};
use crate::window::theme::palette;

pub(in crate::window) fn tools(ui: &mut Ui, state: &State, actions: &mut Vec<Action>) {
    let Some(document) = &state.document else { return };
    let tabs = Frame::new().inner_margin(Margin::symmetric(7, 6)).show(ui, |ui| {
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing = vec2(0.0, 2.0);
            for (tab, number) in [
                (Tab::Inspect, 0),
                (Tab::Measure, 0),
                (Tab::Section, 0),
                (Tab::Curvature, 0),
                (Tab::Pmi, document.pmi.count()),
                (Tab::Check, 0),
                (Tab::Flatten, 0),
                (Tab::Develop, 0),
                (Tab::Edit, 0),
                (Tab::Mesh, 0),
                (Tab::Problems, document.findings.len()),
            ] {
                show_tab(ui, tab, number, state.tab == tab, actions);
            }
        });
    });
    ui.painter().hline(
        ui.max_rect().x_range(),
        tabs.response.rect.bottom() + 0.5,
        Stroke::new(1.0, palette(ui).border),
    );
    ScrollArea::vertical().id_salt(state.tab as u8).auto_shrink(false).show(ui, |ui| {
        Frame::new().inner_margin(Margin { left: 14, right: 14, top: 8, bottom: 14 }).show(ui, |ui| {
            match state.tab {
                Tab::Inspect => inspect::page(ui, document, state.settings.unit, actions),
                Tab::Measure => measure::page(ui, document, state.settings.unit, actions),
                Tab::Section => section::page(ui, state, document, actions),
                Tab::Curvature => curvature::page(ui, state, &document.analysis, actions),
                Tab::Pmi => pmi::page(ui, document, actions),
                Tab::Check => check::page(ui, state, document, actions),
                Tab::Develop => develop::page(ui, state, document, actions),
                Tab::Flatten => flatten::page(ui, state, document, actions),
                Tab::Edit => edit::page(ui, state, document, actions),
                Tab::Mesh => meshers::page(ui, state, document, actions),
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
    let (rect, response) = ui.allocate_exact_size(vec2(galley.size().x + 14.0, 26.0), Sense::click());
    response.widget_info(|| WidgetInfo::selected(Role::Tab, true, chosen, action.label()));
    let lit = response.hovered() || response.has_focus();
    if chosen || lit {
        ui.painter().rect_filled(rect, 5.0, if chosen { colours.accent_fill } else { colours.hover });
    }
    let colour = if chosen {
        colours.accent
    } else if lit {
        colours.text
    } else {
        colours.weak
    };
    ui.painter().galley(rect.center() - galley.size() / 2.0, galley, colour);
    if response.clicked() {
        actions.push(action);
    }
}
