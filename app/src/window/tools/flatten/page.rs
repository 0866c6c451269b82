//! The Flatten page: what to flatten and how, and the account of the pattern.

use egui::{Align2, CollapsingHeader, RichText, Ui, vec2};
use planish_flatten::{Figure, Method, Options};

use super::flattener::{Account, Flattener, SeamTool};
use crate::report::figure;
use crate::report::flatten_names::{DIAGONALS, METHODS, names};
use crate::window::tools::{Context, call, patterns};
use crate::window::widgets::{
    Wish, cells, chip, chips, complaint, graded_notes, hint, list_row, named_list, number, paint_line,
    palette, percent, property, row, run_row, section, sentence, slider,
};

/// More kinds of bend than this are only counted.
const LISTED: usize = 12;

pub(super) fn show(ui: &mut Ui, flattener: &mut Flattener, cx: &mut Context) {
    let mut options = flattener.options.clone();
    chips(ui, |ui| {
        for (sheet_metal, name) in [(false, "Surface"), (true, "Sheet metal")] {
            if chip(ui, name, options.sheet_metal == sheet_metal).clicked() {
                options.sheet_metal = sheet_metal;
            }
        }
    });
    if options.sheet_metal {
        row(ui, "K-factor", |ui| slider(ui, "Neutral layer", &mut options.k_factor, 0.25..=0.5, ("", 1.0)));
        options.k_factor = ((options.k_factor * 1e3).round() / 1e3).clamp(0.0, 1.0);
    }
    let subject = cx.document.describe_faces_at_hand(options.sheet_metal);
    match run_row(ui, ["Flatten", "Make a flat pattern"], true, flattener.progress(), &subject) {
        Some(Wish::Run) => cx.later(Flattener::run),
        Some(Wish::Cancel) => flattener.cancel(cx),
        None => {}
    }
    match &flattener.outcome {
        Some(Ok(account)) => notes(ui, account),
        Some(Err(cause)) => complaint(ui, cause),
        None if options.sheet_metal => {
            hint(ui, "Finds the thickness and the bends of a solid, and unfolds it to a blank.")
        }
        None => hint(
            ui,
            "Click faces in the view, with Ctrl to add more. Connected faces make one piece. For a bent plate, choose Sheet metal.",
        ),
    }

    if !options.sheet_metal {
        ui.add_space(2.0);
        patterns::verdict(ui, cx);
        let mut cuts = options.max_strain.is_some();
        if matches!(options.method, Method::Automatic | Method::Dirichlet) {
            ui.checkbox(&mut cuts, "Cut until the limit holds");
        } else {
            cuts = false;
        }
        options.max_strain = cuts.then_some(cx.view.pattern.options.limit);
        seams(ui, flattener, cx);
        CollapsingHeader::new("Method").show_unindented(ui, |ui| method(ui, flattener, &mut options, cx));
    }
    patterns::summary(ui, cx);
    if let Some(Ok(account)) = &flattener.outcome {
        if let Some(sheet) = account.sheets.first() {
            property(ui, "Thickness", cx.unit.length(sheet.thickness_mm));
        }
        account.figures.iter().for_each(|found| method_figure(ui, found));
        if !account.sheets.is_empty() {
            bends(ui, cx);
        }
    }
    if !options.sheet_metal
        || cx.view.pattern.picture.as_ref().is_some_and(|picture| picture.shown.strain.max() > 1e-4)
    {
        patterns::strain(ui, cx);
    }
    patterns::export(ui, cx);
    flattener.options = options;
}

fn notes(ui: &mut Ui, account: &Account) {
    let notes = account.notes.iter().map(|note| (note.severity.into(), note.message.clone()));
    let problems = account.problems.iter().map(|problem| (problem.severity.into(), problem.to_string()));
    graded_notes(ui, 4, notes.chain(problems));
}

fn seams(ui: &mut Ui, flattener: &Flattener, cx: &mut Context) {
    let Flattener { options, seam_tool: now, .. } = flattener;
    row(ui, "Seam", |ui| {
        chips(ui, |ui| {
            for (tool, caption, name) in
                [(SeamTool::Move, "Move", "Move the seam"), (SeamTool::Draw, "Draw", "Draw a seam")]
            {
                let on = *now == Some(tool);
                if chip(ui, caption, on).accessible_name(name).clicked() {
                    cx.later(move |flattener: &mut Flattener, cx| {
                        flattener.use_seam_tool((!on).then_some(tool), cx)
                    });
                }
            }
            if options.seam_through.is_some() || options.seams.iter().any(|seam| !seam.is_empty()) {
                let clear = call(|flattener: &mut Flattener, _| flattener.forget_seams());
                cx.button(ui, "Clear", "Clear the seams", clear);
            }
        });
    });
    match now {
        Some(SeamTool::Move) => {
            hint(ui, "Click where the seam of a tube, cone or closed shape should pass. Esc stops.")
        }
        Some(SeamTool::Draw) => hint(ui, "Click from point to point on the model. Esc ends this seam."),
        None => {}
    }
}

fn whole_number(ui: &mut Ui, (caption, name): (&str, &str), value: &mut usize, [least, most]: [f64; 2]) {
    let mut shown = *value as f64;
    row(ui, caption, |ui| slider(ui, name, &mut shown, least..=most, ("", 1.0)));
    *value = shown.round().clamp(least, most) as usize;
}

fn method(ui: &mut Ui, flattener: &Flattener, options: &mut Options, cx: &mut Context) {
    let account = flattener.outcome.as_ref().and_then(|outcome| outcome.as_ref().ok());
    named_list(ui, "Method list", &METHODS, &mut options.method);
    hint(ui, names(&METHODS, options.method).3);
    match options.method {
        Method::Isoparametric | Method::Principal => {
            whole_number(ui, ("Grid", "Grid points"), &mut options.grid, [5.0, 61.0])
        }
        Method::Unfolding => {
            whole_number(ui, ("Grid", "Grid points"), &mut options.grid, [5.0, 61.0]);
            row(ui, "Diagonals", |ui| {
                named_list(ui, "Pattern of diagonals", &DIAGONALS, &mut options.diagonals)
            });
            ui.checkbox(&mut options.energy_release, "Release energy");
        }
        Method::VirtualBoundary => {
            whole_number(ui, ("Ring", "Ring nodes"), &mut options.ring_nodes, [4.0, 256.0])
        }
        Method::ReliefCuts => {
            let mut figures = account.iter().flat_map(|account| &account.figures);
            let found = figures.find(|found| found.key == "curvature_threshold").map(|found| found.value);
            let names = ("Curvature", "Curvature threshold");
            automatic(ui, names, &mut options.curvature_threshold, found, (" /mm²", 1.0));
        }
        _ => {}
    }
    let found = account.map(|account| account.tolerance_mm);
    automatic(ui, ("Tolerance", "Pattern tolerance"), &mut options.tolerance_mm, found, cx.unit.field());
    cx.button(ui, "Compare methods", "Compare methods", call(Flattener::compare_methods));
    scores(ui, flattener, options);
}

/// A positive number that is chosen for the user, and shown as `found`, until the user changes it.
fn automatic(
    ui: &mut Ui,
    (caption, name): (&str, &str),
    value: &mut Option<f64>,
    found: Option<f64>,
    unit: (&str, f64),
) {
    let Some(before) = value.or(found) else { return };
    row(ui, caption, |ui| {
        let mut shown = before;
        number(ui, name, &mut shown, unit, before.max(1e-6) / 100.0);
        if shown != before && shown > 0.0 {
            *value = Some(shown);
        }
        if chip(ui, "Auto", value.is_none())
            .accessible_name(format!("Automatic {}", name.to_lowercase()))
            .clicked()
        {
            *value = None;
        }
    });
}

/// The table of methods. A click on a line takes that method.
fn scores(ui: &mut Ui, flattener: &Flattener, options: &mut Options) {
    if flattener.scores.is_empty() {
        return;
    }
    let columns = [96.0, 48.0, 0.0].map(|inset| (ui.available_width() - inset, Align2::RIGHT_CENTER));
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        let (_, head) = ui.allocate_space(vec2(ui.available_width(), 20.0));
        cells(ui, head, columns, ["Pieces", "Worst", "Mean"].map(String::from), palette(ui).weak);
        for (method, score) in &flattener.scores {
            let (name, colours) = (names(&METHODS, *method).2, palette(ui));
            let (texts, colour, tip) = match score {
                Ok(score) => (
                    [score.pieces.to_string(), percent(score.max_strain), percent(score.mean_strain)],
                    if score.flaw.is_some() { colours.error } else { colours.text },
                    score.flaw.as_deref().map_or_else(|| format!("Took {:.2} s", score.seconds), sentence),
                ),
                Err(cause) => (["", "", "unsuited"].map(String::from), colours.weak, sentence(cause)),
            };
            let (rect, response) =
                list_row(ui, 22.0, &format!("{name}: {}", texts.join(" ").trim()), options.method == *method);
            paint_line(ui, rect.with_max_x(rect.right() - 114.0), RichText::new(name).small());
            cells(ui, rect, columns, texts, colour);
            if response.on_hover_text(tip).clicked() {
                options.method = *method;
            }
        }
    });
}

fn method_figure(ui: &mut Ui, found: &Figure) {
    let with_unit = format!("{} {}", figure(found.value, 4), found.unit);
    property(ui, found.label, if found.unit == "%" { percent(found.value) } else { with_unit });
}

/// The bends of the blank, those that are alike on one line.
fn bends(ui: &mut Ui, cx: &Context) {
    let Some(picture) = &cx.view.pattern.picture else { return };
    let mut kinds: Vec<(String, usize)> = Vec::new();
    for bend in picture.shown.pattern.pieces.iter().flat_map(|piece| &piece.bends) {
        let way = if bend.angle_rad > 0.0 { "up" } else { "down" };
        let degrees = figure(bend.angle_rad.abs().to_degrees(), 4);
        let text = format!("{degrees}° {way}, radius {}", cx.unit.length(bend.radius_mm));
        match kinds.iter_mut().find(|kind| kind.0 == text) {
            Some(kind) => kind.1 += 1,
            None => kinds.push((text, 1)),
        }
    }
    section(ui, "Bends");
    kinds.iter().take(LISTED).for_each(|(text, count)| _ = ui.label(format!("{count} × {text}")));
    match kinds.len() {
        0 => hint(ui, "None: the part is flat."),
        count if count > LISTED => {
            hint(ui, &format!("And {} more kinds, which the drawing labels.", count - LISTED))
        }
        _ => hint(ui, "Up is towards you. Radii are inside radii."),
    }
}
