//! The Develop page: the choice of task, its button, and what it found or made.

mod controls;
mod design;
mod pieces;
mod verdicts;

use egui::Ui;
use planish_develop::Error;

use self::controls::refusals;
use super::developer::{Developer, Made, Task, has_one_face, selected_edges};
use crate::window::document::Document;
use crate::window::tools::Context;
use crate::window::widgets::{Wish, chip, chips, complaint, hint, run_row};

/// What the page and the menu say of a task.
pub(super) struct Words {
    pub(super) task: Task,
    pub(super) label: &'static str,
    chip: &'static str,
    button: &'static str,
    advice: &'static str,
}

pub(super) const TASKS: [Words; 4] = [
    Words {
        task: Task::Verdict,
        label: "Can it be made from sheet?",
        chip: "Verdict",
        button: "Analyse",
        advice: "Says of each face whether it can be bent from sheet, and how much strain it needs if not.",
    },
    Words {
        task: Task::Approximate,
        label: "Approximate by developable pieces",
        chip: "Pieces",
        button: "Approximate",
        advice: "Replaces faces by strips or cones that unroll without strain, within a tolerance.",
    },
    Words {
        task: Task::Strip,
        label: "Design a bendable strip",
        chip: "Strip",
        button: "Preview",
        advice: "Click two edges, the second with Ctrl. One of them moves a little, so that the strip between them twists less.",
    },
    Words {
        task: Task::Relax,
        label: "Make more developable",
        chip: "Relax",
        button: "Preview",
        advice: "Click a NURBS face. It is made more developable, and its boundary stays where it is.",
    },
];

pub(super) fn show(ui: &mut Ui, developer: &mut Developer, cx: &mut Context) {
    chips(ui, |ui| {
        for Words { task, label, chip: caption, .. } in TASKS {
            if chip(ui, caption, developer.task == task).accessible_name(label).on_hover_text(label).clicked()
            {
                developer.turn_to(task, cx);
            }
        }
    });
    let Words { button, advice, .. } = TASKS[developer.task as usize];
    let names = [button, &format!("{button} now")];
    match run_row(
        ui,
        names,
        developer.can_run(cx.document),
        developer.progress(),
        &subject(cx.document, developer.task),
    ) {
        Some(Wish::Run) => developer.run(cx),
        Some(Wish::Cancel) => developer.cancel(cx),
        None => {}
    }
    match &developer.made {
        None => hint(ui, advice),
        Some(Err(Error::Refused(refusal))) => refusals(ui, std::slice::from_ref(refusal), cx),
        Some(Err(error)) => complaint(ui, &error.to_string()),
        Some(Ok(_)) => {}
    }

    let mut choices = developer.choices.clone();
    match (developer.task, developer.made.as_ref().and_then(|made| made.as_ref().ok())) {
        (Task::Verdict, Some(Made::Survey(found))) => verdicts::show(ui, developer, Some(found), cx),
        (Task::Verdict, _) => verdicts::show(ui, developer, None, cx),
        (Task::Approximate, Some(Made::Approximation(made))) => {
            pieces::show(ui, developer, &mut choices, Some(made), cx)
        }
        (Task::Approximate, _) => pieces::show(ui, developer, &mut choices, None, cx),
        (Task::Strip, made) => design::strip(ui, developer, &mut choices, made, cx),
        (Task::Relax, made) => design::relax(ui, developer, &mut choices, made, cx),
    }
    developer.choices = choices;
}

/// What the button would work on.
fn subject(document: &Document, task: Task) -> String {
    let faces = document.selection.items().iter().filter_map(|item| item.face()).count();
    match task {
        Task::Strip => format!("{} of 2 edges selected", selected_edges(document).len()),
        Task::Relax if faces == 0 && has_one_face(document) => "the only face".into(),
        Task::Relax if faces != 1 => "select one face".into(),
        _ => document.describe_faces_at_hand(false),
    }
}
