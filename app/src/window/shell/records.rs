//! The entity inspector's pages.

use egui::{Align, Key, Label, Layout, RichText, ScrollArea, Ui, vec2};
use egui_material_icons::icons;
use planish_exchange::{Entry, Line, Outcome};
use planish_model::SourceId;

use super::action::Action;
use super::inspector::{Book, InspectorAction, Page, record_of};
use super::state::State;
use crate::window::widgets::{
    chip, count, counted, form, hint, icon_button, list_row, paint_line, palette, row_button, section,
    sentence, text_field,
};

const ROW: f32 = 21.0;
/// A value or a record is shown up to so many characters; the rest can be copied.
const LONGEST: usize = 4000;
/// An attribute with more references than this leaves them to the list of what the record uses.
const INLINE_LINKS: usize = 24;

pub(super) fn records(ui: &mut Ui, state: &State, actions: &mut Vec<Action>) {
    let mut asked = Vec::new();
    pages(ui, state, &mut asked);
    actions.extend(asked.into_iter().map(Action::Inspector));
}

fn pages(ui: &mut Ui, state: &State, actions: &mut Vec<InspectorAction>) {
    let book = state.inspector.book.as_ref();
    ui.horizontal(|ui| bar(ui, state, book.and_then(|book| book.as_ref().ok()), actions));
    ui.separator();
    ui.take_available_space();
    let book = match book {
        Some(Ok(book)) => book,
        Some(Err(cause)) => return drop(ui.label(sentence(cause))),
        None => return drop(ui.weak("Listing records…")),
    };
    if state.workspace.document.is_none() {
        ui.label(format!("{} has no shapes. These are its records.", book.name));
    }
    ui.spacing_mut().item_spacing.y = 2.0;
    match &state.inspector.page {
        Page::Record(id) => match book.records.entry(*id) {
            Some(entry) => record(ui, state, book, &entry, actions),
            None => drop(ui.label(format!("{} has no record {id}.", book.name))),
        },
        Page::Entities => entities(ui, book, actions),
        Page::Header => {
            _ = ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
                for entry in book.records.header() {
                    section(ui, &entry.entity.replace('_', " "));
                    attributes(ui, &entry, actions);
                }
            })
        }
        Page::Versions => outline(ui, state, &Vec::from_iter(book.related.versions.iter().map(Ok)), actions),
        Page::Related => {
            let document = state.workspace.document.as_ref();
            let chosen =
                document.and_then(|document| Some(record_of(document, document.selection.single()?).0));
            let of_selection = Vec::from_iter(chosen.into_iter().flat_map(|id| about(book, id)).map(Ok));
            let mut listed = Vec::new();
            for topic in &book.related.topics {
                listed.extend([Err(topic.title)].into_iter().chain(topic.lines.iter().map(Ok)));
            }
            // The selection's lines come last, so that choosing a line does not move it.
            listed.extend((!of_selection.is_empty()).then_some(Err("For the selection")));
            listed.extend(of_selection);
            outline(ui, state, &listed, actions);
        }
        Page::Rules => rules(ui, book, actions),
    }
}

fn about(book: &Book, id: SourceId) -> impl Iterator<Item = &Line> {
    book.related.topics.iter().flat_map(|topic| &topic.lines).filter(move |line| line.about.contains(&id))
}

fn bar(ui: &mut Ui, state: &State, book: Option<&Book>, actions: &mut Vec<InspectorAction>) {
    let inspector = &state.inspector;
    let back = ui.add_enabled_ui(!inspector.history.is_empty(), |ui| {
        icon_button(ui, icons::ICON_ARROW_BACK, "Previous record")
    });
    actions.extend(back.inner.clicked().then_some(InspectorAction::Back));
    form(ui, 0, Typed::default, |ui, Typed(text)| {
        let field = text_field(text, 96.0).hint_text("Go to #id");
        if ui.add(field).accessible_name("Go to #id").lost_focus()
            && ui.input(|input| input.key_pressed(Key::Enter))
        {
            let id = std::mem::take(text).trim().trim_start_matches('#').parse();
            actions.extend(id.map(|id| InspectorAction::GoTo(SourceId(id))));
        }
    });
    if let Some(Book { related, .. }) = book {
        let failed = related.rulings.iter().filter(|ruling| ruling.outcome == Outcome::Fail).count();
        let rules = if failed > 0 { format!("Rules ({} failed)", count(failed)) } else { "Rules".into() };
        for (name, page, offered) in [
            ("Entities", Page::Entities, true),
            ("Header", Page::Header, true),
            ("Versions and approvals", Page::Versions, !related.versions.is_empty()),
            ("Related data", Page::Related, !related.topics.is_empty()),
            (&rules, Page::Rules, !related.rulings.is_empty()),
        ] {
            let clicked = offered && chip(ui, name, inspector.page == page).clicked();
            actions.extend(clicked.then_some(InspectorAction::Show(page)));
        }
    }
    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        let close = icon_button(ui, icons::ICON_CLOSE, "Close the records");
        actions.extend(close.clicked().then_some(InspectorAction::Toggle));
        book.into_iter().for_each(|book| _ = ui.add(Label::new(RichText::new(&book.name).weak()).truncate()));
    });
}

#[derive(Clone, Default)]
struct Typed(String);

fn cut(text: &str) -> String {
    text.char_indices().nth(LONGEST).map_or(text.into(), |(end, _)| format!("{}…", &text[..end]))
}

/// An `#id` that opens the inspector at its record.
fn link(ui: &mut Ui, id: SourceId, actions: &mut Vec<InspectorAction>) {
    let response = ui.link(id.to_string()).on_hover_text("Show the record");
    actions.extend(response.clicked().then_some(InspectorAction::GoTo(id)));
}

fn record(ui: &mut Ui, state: &State, book: &Book, entry: &Entry, actions: &mut Vec<InspectorAction>) {
    let (width, height) = (ui.available_width() - 40.0, ui.available_height());
    let column = |ui: &mut Ui, share: f32, contents: &mut dyn FnMut(&mut Ui)| {
        ui.allocate_ui_with_layout(vec2(width * share, height), Layout::top_down(Align::LEFT), |ui| {
            ui.set_width(width * share);
            contents(ui);
        });
    };
    ui.horizontal_top(|ui| {
        ui.spacing_mut().item_spacing.x = 8.0;
        column(ui, 0.5, &mut |ui| {
            let area = ScrollArea::vertical().id_salt(entry.id).auto_shrink(false);
            area.show(ui, |ui| contents(ui, state, book, entry, actions));
        });
        for (title, ids) in [("Uses", &entry.uses), ("Used by", &book.records.used_by(entry.id).collect())] {
            ui.add_space(12.0);
            column(ui, 0.25, &mut |ui| {
                ui.weak(format!("{title} ({})", count(ids.len())));
                list(ui, (title, entry.id), book, ids, actions);
            });
        }
    });
}

fn contents(ui: &mut Ui, state: &State, book: &Book, entry: &Entry, actions: &mut Vec<InspectorAction>) {
    ui.horizontal_wrapped(|ui| {
        ui.label(RichText::new(format!("{} {}", entry.id, entry.entity.replace('+', " + "))).size(15.0));
        let drawn =
            ["face", "edge_curve", "vertex", "solid_model", "product_definition", "element_representation"];
        if state.workspace.document.is_some()
            && drawn.iter().any(|entity| book.records.is_a(entry.id, entity))
            && ui.link("Show in the view").clicked()
        {
            actions.push(InspectorAction::Highlight { ids: vec![entry.id], alone: false });
            actions.push(InspectorAction::Zoom);
        }
        if ui.link("Copy").clicked() {
            ui.ctx().copy_text(format!("{};", entry.source));
        }
    });
    let source = RichText::new(format!("{};", cut(&entry.source))).monospace().weak();
    ui.add(Label::new(source).wrap().selectable(true));
    ui.add_space(4.0);
    attributes(ui, entry, actions);
    for (index, line) in about(book, entry.id).take(200).enumerate() {
        if index == 0 {
            section(ui, "Related data");
        }
        ui.horizontal_wrapped(|ui| {
            ui.label(&line.text);
            link(ui, line.record, actions);
        });
    }
}

fn attributes(ui: &mut Ui, entry: &Entry, actions: &mut Vec<InspectorAction>) {
    ui.spacing_mut().interact_size.y = 18.0;
    for (index, attribute) in entry.attributes.iter().enumerate() {
        if entry.entity != attribute.part
            && (index == 0 || entry.attributes[index - 1].part != attribute.part)
        {
            hint(ui, &attribute.part);
        }
        ui.horizontal_top(|ui| {
            ui.allocate_ui_with_layout(vec2(170.0, 0.0), Layout::top_down(Align::LEFT), |ui| {
                ui.set_width(170.0);
                ui.add(Label::new(RichText::new(&attribute.name).weak()).truncate());
            });
            let only_links =
                attribute.value.chars().all(|letter| letter.is_ascii_digit() || "#(), ".contains(letter));
            if only_links && (1..=INLINE_LINKS).contains(&attribute.links.len()) {
                ui.horizontal_wrapped(|ui| attribute.links.iter().for_each(|&id| link(ui, id, actions)));
            } else {
                ui.add(Label::new(cut(&attribute.value)).wrap().selectable(true));
            }
        });
    }
}

/// Lines of one height, of which only those in sight are laid out.
fn lines(
    ui: &mut Ui,
    salt: impl std::hash::Hash + std::fmt::Debug,
    number: usize,
    mut line: impl FnMut(&mut Ui, usize),
) {
    ui.spacing_mut().item_spacing.y = 0.0;
    let area = ScrollArea::vertical().id_salt(salt).auto_shrink(false);
    area.show_rows(ui, ROW, number, |ui, range| {
        range.for_each(|index| _ = ui.push_id(index, |ui| line(ui, index)))
    });
}

fn row(
    ui: &mut Ui,
    text: &str,
    indent: f32,
    chosen: bool,
    colour: egui::Color32,
) -> (egui::Rect, egui::Response) {
    let (rect, response) = list_row(ui, ROW, text, chosen);
    let room = rect.with_min_x(rect.left() + 6.0 + indent).with_max_x(rect.right() - 24.0);
    let elided = paint_line(ui, room, RichText::new(text).color(colour));
    (rect, if elided { response.on_hover_text(text) } else { response })
}

fn list(
    ui: &mut Ui,
    salt: (&str, SourceId),
    book: &Book,
    ids: &[SourceId],
    actions: &mut Vec<InspectorAction>,
) {
    lines(ui, salt, ids.len(), |ui, index| {
        let id = ids[index];
        let (text, colour) = match book.records.title(id) {
            Some((entity, name)) if name.is_empty() => (format!("{id} {entity}"), palette(ui).accent),
            Some((entity, name)) => (format!("{id} {entity} '{name}'"), palette(ui).accent),
            None => (format!("{id} is missing"), palette(ui).error),
        };
        let (_, response) = row(ui, &text, 0.0, false, colour);
        actions.extend(response.clicked().then_some(InspectorAction::GoTo(id)));
    });
}

#[derive(Clone, Default)]
struct Search {
    text: String,
    entity: String,
}

fn entities(ui: &mut Ui, book: &Book, actions: &mut Vec<InspectorAction>) {
    let all = book.records.entities();
    form(ui, 0, Search::default, |ui, search| {
        ui.horizontal(|ui| {
            let field = text_field(&mut search.text, 220.0).hint_text("Filter entities");
            ui.add(field).accessible_name("Filter entities");
            let records = counted(all.iter().map(|(_, ids)| ids.len()).sum(), "record", "records");
            ui.weak(format!("{records} of {}", counted(all.len(), "entity", "entities")));
        });
        let wanted = search.text.trim().to_uppercase().replace(' ', "_");
        let listed = Vec::from_iter(all.iter().filter(|entity| entity.0.contains(&wanted)));
        let Some(chosen) = listed.iter().find(|entity| entity.0 == search.entity).or(listed.first()) else {
            return;
        };
        ui.columns(2, |columns| {
            lines(&mut columns[0], "entities", listed.len(), |ui, index| {
                let (entity, ids) = listed[index];
                let (rect, response) = row(ui, entity, 64.0, *entity == chosen.0, palette(ui).text);
                let at = rect.left_center() + vec2(58.0, 0.0);
                let font = egui::TextStyle::Body.resolve(ui.style());
                ui.painter().text(at, egui::Align2::RIGHT_CENTER, count(ids.len()), font, palette(ui).weak);
                if response.clicked() {
                    search.entity.clone_from(entity);
                }
            });
            list(&mut columns[1], ("records", chosen.1[0]), book, &chosen.1, actions);
        });
    });
}

/// Lines with headings between them. A click shows a line's shapes or, where it has none, its record.
fn outline(ui: &mut Ui, state: &State, listed: &[Result<&Line, &str>], actions: &mut Vec<InspectorAction>) {
    lines(ui, listed.first().copied().map(|first| first.is_ok()), listed.len(), |ui, index| {
        let line = match listed[index] {
            Ok(line) => line,
            Err(heading) => return drop(row(ui, &heading.to_uppercase(), 0.0, false, palette(ui).weak)),
        };
        let (rect, response) = row(ui, &line.text, 18.0 * line.depth as f32, false, palette(ui).text);
        let wants_record =
            row_button(ui, rect, 0, icons::ICON_DATA_OBJECT, &format!("Record {}", line.record)).clicked();
        if wants_record
            || (response.clicked() && (line.about.is_empty() || state.workspace.document.is_none()))
        {
            actions.push(InspectorAction::GoTo(line.record));
        } else if response.clicked() {
            actions.push(InspectorAction::Highlight { ids: line.about.clone(), alone: line.is_alternative });
        }
    });
}

fn rules(ui: &mut Ui, book: &Book, actions: &mut Vec<InspectorAction>) {
    let rulings = &book.related.rulings;
    lines(ui, "rules", rulings.len(), |ui, index| {
        let (ruling, colours) = (&rulings[index], palette(ui));
        let colour = match ruling.outcome {
            Outcome::Fail => colours.error,
            Outcome::Warning => colours.warning,
            Outcome::NotChecked => colours.weak,
            Outcome::Pass => colours.text,
        };
        let text =
            format!("{} {}: {} ({})", ruling.record, ruling.outcome.text(), ruling.requirement, ruling.rule);
        let (_, response) = row(ui, &text, 0.0, false, colour);
        actions.extend(response.clicked().then_some(InspectorAction::GoTo(ruling.record)));
    });
}
