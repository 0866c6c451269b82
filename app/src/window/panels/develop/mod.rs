//! The Develop page: the choice of tool, its button, and what it found or made.

mod design;
mod overlay;
mod pieces;
mod verdicts;

use egui::{Label, RichText, Slider, SliderClamping, Ui};
use planish_develop::{Error, Refusal};
use planish_render::Element;

use super::menus::command;
use crate::report::develop_names::APPROXIMATIONS;
use crate::report::flatten_names::{Named, names};
use crate::window::action::Action;
use crate::window::developing::{DevelopAction, Made, Task};
use crate::window::document::Document;
use crate::window::state::State;
use crate::window::tools::Context;
use crate::window::view::View;
use crate::window::widgets::{
    chip, chips, counted, hint, named_list, number, palette, primary_button, row, sentence, share_bar,
    two_digits,
};

pub(super) use self::overlay::overlay;

/// Each with its chip, its button and its advice.
const TOOLS: [(Task, &str, &str, &str); 4] = [
    (
        Task::Verdict,
        "Verdict",
        "Analyse",
        "Says of each face whether it can be bent from sheet, and how much strain it needs if not.",
    ),
    (
        Task::Approximate,
        "Pieces",
        "Approximate",
        "Replaces faces by strips or cones that unroll without strain, within a tolerance.",
    ),
    (
        Task::Strip,
        "Strip",
        "Preview",
        "Click two edges, the second with Ctrl. One of them moves a little, so that the strip between them twists less.",
    ),
    (
        Task::Relax,
        "Relax",
        "Preview",
        "Click a NURBS face. It is made more developable, and its boundary stays where it is.",
    ),
];

pub(super) fn page(ui: &mut Ui, state: &State, document: &Document, actions: &mut Vec<Action>) {
    let (developer, mut choices) = (&state.developer, state.developer.choices.clone());
    chips(ui, |ui| {
        for (tool, name, ..) in TOOLS {
            let action = DevelopAction::Use(tool);
            let response = chip(ui, name, developer.tool == tool)
                .accessible_name(action.label())
                .on_hover_text(action.label());
            actions.extend(response.clicked().then_some(action.into()));
        }
    });
    let (.., button, advice) = TOOLS[developer.tool as usize];
    ui.horizontal(|ui| {
        let run = ui
            .add_enabled_ui(state.allows(&DevelopAction::Run.into()), |ui| primary_button(ui, button))
            .inner;
        actions.extend(
            run.accessible_name(format!("{button} now")).clicked().then_some(DevelopAction::Run.into()),
        );
        match developer.progress() {
            Some((stage, share)) => {
                ui.scope(|ui| share_bar(ui, share, (ui.available_width() - 76.0).max(20.0)))
                    .response
                    .on_hover_text(stage);
                command(ui, state, "Cancel", DevelopAction::Cancel.into(), actions);
                ui.ctx().request_repaint_after_secs(0.1);
            }
            None => {
                _ = ui.add(Label::new(RichText::new(subject(document, developer.tool)).weak()).truncate())
            }
        }
    });
    let made = developer.made.as_ref().and_then(|made| made.as_ref().ok());
    match &developer.made {
        None => hint(ui, advice),
        Some(Err(Error::Refused(refusal))) => refusals(ui, std::slice::from_ref(refusal), actions),
        Some(Err(error)) => _ = ui.colored_label(palette(ui).error, sentence(&error.to_string())),
        Some(Ok(_)) => {}
    }
    match developer.tool {
        Task::Verdict => verdicts::page(
            ui,
            state,
            document,
            if let Some(Made::Survey(found)) = made { Some(found) } else { None },
            actions,
        ),
        Task::Approximate => pieces::page(
            ui,
            state,
            &mut choices,
            if let Some(Made::Approximation(own)) = made { Some(own) } else { None },
            actions,
        ),
        Task::Strip => design::strip(ui, state, document, &mut choices, made, actions),
        Task::Relax => design::relax(ui, state, &mut choices, made, actions),
    }
    if choices != developer.choices {
        // Before any other action of this frame, which would be undone by it.
        actions.insert(0, DevelopAction::Set(choices.into()).into());
    }
}

/// What the button would work on.
fn subject(document: &Document, tool: Task) -> String {
    let items = document.selection.items();
    let count = |is: fn(Element) -> bool| items.iter().filter(|item| is(item.element)).count();
    match (tool, count(|own| matches!(own, Element::Face(_))), count(|own| own == Element::Body)) {
        (Task::Strip, ..) => format!("{} of 2 edges selected", count(|own| matches!(own, Element::Edge(_)))),
        (Task::Relax, 0, _) if matches!(&document.bodies[..], [only] if only.body.shape.face_count() == 1) => {
            "the only face".into()
        }
        (Task::Relax, faces, _) if faces != 1 => "select one face".into(),
        (_, 0, 0) => "all that is shown".into(),
        (_, faces, 0) => counted(faces, "selected face", "selected faces"),
        _ => counted(document.selection.instances().len(), "selected body", "selected bodies"),
    }
}

/// The answer, in a few large words and some small ones.
/// Why faces were left out, with a button for the method that suits the first.
fn refusals(ui: &mut Ui, refused: &[Refusal], actions: &mut Vec<Action>) {
    let Some(first) = refused.first() else { return };
    let mut plain = first.clone();
    plain.instead = None;
    ui.colored_label(palette(ui).error, sentence(&plain.to_string()));
    if refused.len() > 1 {
        let more = egui::CollapsingHeader::new(counted(
            refused.len() - 1,
            "more face was left out",
            "more faces were left out",
        ));
        more.show_unindented(ui, |ui| {
            refused[1..].iter().take(50).for_each(|own| hint(ui, &sentence(&own.to_string())))
        });
    }
    if first.instead.is_some() {
        let method = first.instead.filter(|_| refused.iter().all(|own| own.instead == first.instead));
        let words = format!("Use “{}”", names(&APPROXIMATIONS, method).2);
        actions.extend(ui.button(words).clicked().then_some(DevelopAction::ApproximateWith(method).into()));
    }
}

/// The choice among the result's previews.
fn looks(ui: &mut Ui, state: &State, actions: &mut Vec<Action>) {
    row(ui, "Show", |ui| {
        chips(ui, |ui| {
            for (index, preview) in state.developer.previews.iter().enumerate() {
                let response = chip(ui, preview.name, state.develop_preview() == Some(index));
                let response = response.accessible_name(format!("Show {}", preview.name.to_lowercase()));
                actions.extend(response.clicked().then_some(DevelopAction::Look(index).into()));
            }
        });
    });
}

fn choice<T: Copy + PartialEq>(ui: &mut Ui, caption: &str, table: &'static [Named<T>], chosen: &mut T) {
    row(ui, caption, |ui| named_list(ui, &format!("{caption} list"), table, chosen));
}

/// A length on a logarithmic slider between two shares of the model's size. It shows `found` until the user sets it.
fn length(
    ui: &mut Ui,
    state: &State,
    name: &str,
    value: &mut Option<f64>,
    found: Option<f64>,
    shares: [f64; 3],
) {
    let size = state.document.as_ref().map_or(0.0, |document| document.bounds.diagonal()).max(1e-3);
    let (unit, [least, usual, most]) = (state.settings.unit, shares.map(|share| share * size));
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
        let slider = Slider::new(&mut shown, least..=most)
            .logarithmic(true)
            .show_value(false)
            .trailing_fill(true)
            .clamping(SliderClamping::Never);
        if ui.add(slider).accessible_name(format!("{name} slider")).changed() {
            shown = two_digits(shown);
        }
        number(ui, name, &mut shown, unit.field(), before / 100.0);
        if shown != before && shown > 0.0 {
            *value = Some(shown);
        }
    });
}

/// The buttons that end a preview.
fn apply_or_cancel(ui: &mut Ui, state: &State, caption: &str, actions: &mut Vec<Action>) {
    ui.add_space(2.0);
    chips(ui, |ui| {
        command(ui, state, caption, DevelopAction::Apply.into(), actions);
        actions.extend(ui.button("Discard").clicked().then_some(DevelopAction::Cancel.into()));
    });
}

/// Shows one of the sections about the pattern, which change a copy of the view.
fn with_context(state: &State, actions: &mut Vec<Action>, show: impl FnOnce(&mut Context)) {
    let Some(document) = &state.document else { return };
    let mut view = View::default();
    view.pattern.options = state.view.pattern.options.clone();
    view.pattern.picture = state.view.pattern.picture.clone();
    let mut cx = Context {
        document,
        editor: &state.editor,
        view: &mut view,
        unit: state.settings.unit,
        shows_records: false,
        is_loading: false,
        read_options: &state.read_options,
        window: &state.context,
        tool: state.tab,
        active: state.tab,
        requests: Vec::new(),
    };
    show(&mut cx);
    actions.extend(cx.requests.into_iter().map(Action::from));
    if view.pattern.options != state.view.pattern.options {
        actions.push(Action::SetPatternOptions(view.pattern.options));
    }
}
