//! Giving a path without the system's file dialog: a field to type in, over a list of the folder that it names.

use std::path::{MAIN_SEPARATOR, Path, PathBuf, is_separator};
use std::sync::{Arc, OnceLock};

use egui::text::{CCursor, CCursorRange};
use egui::{Frame, Id, Key, Label, Response, RichText, Stroke, TextEdit, Ui, vec2};
use egui_material_icons::icons;

use super::action::Action;
use super::files::{self, Purpose};
use super::modal::foot;
use crate::window::document::file_name;
use crate::window::widgets::{
    form, hint, icon_button, list_row, paint_icon, paint_line, palette, plain_button, primary_button,
    scrolled,
};

const ROW: f32 = 23.0;

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    is_file: bool,
    lower_case: String,
    name: String,
}

/// A folder's entries, once another thread has read them: a network drive may take its time.
#[derive(Clone)]
struct Listing(PathBuf, Arc<OnceLock<Result<Vec<Entry>, String>>>);

impl Listing {
    fn start(context: &egui::Context, folder: &Path, purpose: Purpose) -> Self {
        let listing = Self(folder.into(), Arc::default());
        let (Self(folder, entries), context) = (listing.clone(), context.clone());
        let read = move || {
            entries.get_or_init(|| read(&folder, purpose).map_err(|error| error.kind().to_string()));
            context.request_repaint();
        };
        if let Err(error) = std::thread::Builder::new().spawn(read) {
            listing.1.get_or_init(|| Err(error.to_string()));
        }
        listing
    }
}

/// The folders, then the files that suit the purpose, without the hidden ones.
fn read(folder: &Path, purpose: Purpose) -> std::io::Result<Vec<Entry>> {
    let extensions = purpose.filter().1;
    let entry = |path: PathBuf| {
        let (name, is_file) = (path.file_name()?.to_str()?.to_owned(), !path.is_dir());
        let suits =
            |found: &std::ffi::OsStr| extensions.iter().any(|wanted| found.eq_ignore_ascii_case(wanted));
        (!name.starts_with('.') && (!is_file || path.extension().is_some_and(suits))).then(|| Entry {
            is_file,
            lower_case: name.to_lowercase(),
            name,
        })
    };
    let mut entries = Vec::from_iter(folder.read_dir()?.flatten().filter_map(|found| entry(found.path())));
    entries.sort_unstable();
    Ok(entries)
}

fn field_id() -> Id {
    Id::unique("typed path")
}

/// The field, which keeps the keys. Says whether Enter was pressed in it.
pub(super) fn field(ui: &mut Ui, text: &mut String, width: f32) -> (Response, bool) {
    let field = TextEdit::singleline(text).id(field_id()).hint_text("Type or paste a path, or choose below");
    let field = ui.add(field.margin(6).desired_width(width)).accessible_name("Path");
    let entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
    if ui.memory(|memory| memory.focused().is_none()) && !ui.input(|input| input.pointer.any_down()) {
        field.request_focus();
        put_caret_after(ui, text);
    }
    (field, entered)
}

/// Puts a path in the field, with the caret after it. With no name, it is the folder's.
fn put(ui: &Ui, text: &mut String, folder: &Path, name: &str) {
    *text = folder.display().to_string();
    text.extend((!text.ends_with(is_separator)).then_some(MAIN_SEPARATOR));
    *text += name;
    put_caret_after(ui, text);
}

fn put_caret_after(ui: &Ui, text: &str) {
    let mut state = TextEdit::load_state(ui.ctx(), field_id()).unwrap_or_default();
    state.cursor.set_char_range(Some(CCursorRange::one(CCursor::new(text.chars().count()))));
    state.store(ui.ctx(), field_id());
}

/// Lists the folder of the path in `text`, which is taken from `base` if it is relative. A click changes the text.
/// Says whether a file to read was clicked.
pub(super) fn folder_list(
    ui: &mut Ui,
    text: &mut String,
    base: &Path,
    purpose: Purpose,
    height: f32,
) -> bool {
    let path = base.join(files::typed(text));
    let (folder, name) = match path.parent() {
        Some(folder) if !text.trim().is_empty() && !text.trim().ends_with(is_separator) => {
            (folder, file_name(&path))
        }
        _ => (path.components().as_path(), String::new()),
    };
    // A name to save under goes along from folder to folder; one to open narrows the list.
    let (kept, wanted) = if purpose.writes() { (&*name, String::new()) } else { ("", name.to_lowercase()) };
    ui.horizontal(|ui| {
        let up = ui.add_enabled_ui(folder.parent().is_some(), |ui| {
            icon_button(ui, icons::ICON_ARROW_UPWARD, "Parent folder")
        });
        folder.parent().filter(|_| up.inner.clicked()).inspect(|parent| put(ui, text, parent, kept));
        ui.add(Label::new(RichText::new(folder.display().to_string()).weak()).truncate());
    });
    // It is read again whenever the dialog comes back, as files may have been saved since.
    let (context, pass) = (ui.ctx().clone(), ui.ctx().cumulative_pass_nr());
    let start = || (pass, Listing::start(&context, folder, purpose));
    let listing = form(ui, 0, start, |_, known| {
        *known = if known.0 + 1 < pass || known.1.0 != folder { start() } else { (pass, known.1.clone()) };
        known.1.clone()
    });
    let (colours, mut confirmed) = (palette(ui), false);
    let frame = Frame::new().fill(colours.panel).stroke(Stroke::new(1.0, colours.border)).corner_radius(5);
    frame.inner_margin(egui::Margin::symmetric(10, 4)).show(ui, |ui| {
        ui.set_min_size(vec2(ui.available_width(), height));
        let entries = match listing.1.get() {
            Some(Ok(entries)) => {
                Vec::from_iter(entries.iter().filter(|entry| entry.lower_case.contains(&wanted)))
            }
            Some(Err(cause)) => return hint(ui, &format!("This folder cannot be read: {cause}.")),
            None => return,
        };
        if entries.is_empty() {
            return hint(ui, "No folder or file here suits.");
        }
        ui.spacing_mut().item_spacing.y = 0.0;
        scrolled(folder, height).auto_shrink(false).show_rows(ui, ROW, entries.len(), |ui, shown| {
            for entry in &entries[shown] {
                let (rect, response) = list_row(ui, ROW, &entry.name, entry.name == name);
                let icon = if entry.is_file { icons::ICON_DRAFT } else { icons::ICON_FOLDER };
                let colour = if entry.is_file { colours.weak } else { colours.accent };
                paint_icon(ui, rect.left_center() + vec2(9.0, 0.0), icon, 16.0, colour);
                paint_line(ui, rect.with_min_x(rect.left() + 26.0), RichText::new(&entry.name));
                match (response.clicked(), entry.is_file) {
                    (true, true) => {
                        put(ui, text, folder, &entry.name);
                        confirmed = !purpose.writes();
                    }
                    (true, false) => put(ui, text, &folder.join(&entry.name), kept),
                    (false, _) => {}
                }
            }
        });
    });
    confirmed
}

/// Says that saving would replace a file.
pub(super) fn replacing(ui: &mut Ui, path: &Path) {
    let text = RichText::new(format!("{} exists already.", file_name(path))).small();
    ui.add(Label::new(text.color(palette(ui).warning)).truncate());
}

/// The whole dialog. Says whether it is done with.
pub(super) fn dialog(
    ui: &mut Ui,
    purpose: Purpose,
    text: &mut String,
    base: &Path,
    actions: &mut Vec<Action>,
) -> bool {
    let [title, verb] = purpose.words();
    ui.heading(if matches!(purpose, Purpose::Open) { "Open by path" } else { title });
    ui.add_space(4.0);
    let (_, entered) = field(ui, text, f32::INFINITY);
    let height = (ui.ctx().content_rect().height() - 300.0).clamp(3.0 * ROW, 10.0 * ROW);
    let entered = folder_list(ui, text, base, purpose, height) || entered;
    let path = base.join(files::typed(text));
    let is_picture = matches!(purpose, Purpose::SavePicture);
    let written = if is_picture { crate::picture::with_png_extension(path.clone()) } else { path.clone() };
    let replaces = purpose.writes() && written.is_file();
    let (confirmed, cancelled) = foot(ui, |ui| {
        let confirmed = primary_button(ui, if replaces { "Replace" } else { verb }).clicked();
        let cancelled = plain_button(ui, "Cancel").clicked();
        if replaces {
            replacing(ui, &written);
        }
        (confirmed, cancelled)
    });
    let accepted = (confirmed || (entered && !replaces)) && !text.trim().is_empty();
    if accepted && path.is_dir() {
        put(ui, text, &path, "");
        return false;
    }
    actions.extend(accepted.then(|| Action::with_path(purpose, path)));
    accepted || cancelled
}
