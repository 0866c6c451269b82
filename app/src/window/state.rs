//! All that the window knows, and how actions and finished jobs change it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use egui::ThemePreference;
use planish_exchange::{LengthUnit, ReadOptions};
use planish_render::{Image, Visibility};

use super::action::{Action, Asked};
use super::editing::{EditAction, Editor, Prompt};
use super::exports::Exports;
use super::files::{self, Answer, Purpose};
use super::inspector::{Inspector, InspectorAction};
use super::panels;
use super::toolbox::Toolbox;
use crate::picture;
use crate::report::flatten_names::extension;
use crate::window::document::{
    Command, Document, Job, Loaded, Loading, Message, Selection, Settings, SettingsFile, Source, Theme,
    stamp_of, until_changed,
};
use crate::window::tools::{Context, Errand, Offer, Request, Tool};
use crate::window::view::View;

pub(super) enum Dialog {
    Path { purpose: Purpose, text: String },
    Shortcuts,
    About,
}

pub(super) struct State {
    pub(super) document: Option<Document>,
    pub(super) loading: Option<Loading>,
    pub(super) settings: Settings,
    pub(super) view: View,
    pub(super) tools: Toolbox,
    /// What they would do for Escape.
    escapes: Vec<Request>,
    /// What the tools offer in this frame.
    pub(super) offers: Vec<Offer<Action>>,
    pub(super) tab: &'static str,
    pub(super) dialog: Option<Dialog>,
    /// Shown together until they are dismissed.
    pub(super) errors: Vec<Message>,
    /// A line for the status bar, until the next action.
    pub(super) notice: Option<String>,
    /// Where the view's picture is to be saved at the end of this frame.
    pub(super) picture_wanted: Option<PathBuf>,
    /// Whether the system's file dialog is tried before asking for a typed path.
    pub(super) system_dialogs: bool,
    pub(super) editor: Editor,
    pub(super) inspector: Inspector,
    /// The demonstration that is running, by its index in the gallery.
    pub(super) demo: Option<usize>,
    pub(super) context: egui::Context,
    pub(super) read_options: Arc<ReadOptions>,
    settings_file: SettingsFile,
    browsing: Option<(Purpose, Job<Answer>)>,
    exports: Exports,
    pub(super) watching: Option<Job<()>>,
}

impl State {
    pub(super) fn new(
        context: egui::Context,
        read_options: ReadOptions,
        mut settings_file: SettingsFile,
    ) -> Self {
        let (mut errors, recovery_folder) = (Vec::new(), settings_file.beside("recovery"));
        let settings = settings_file.load().unwrap_or_else(|detail| {
            errors.push(Message { title: "Could not read the settings".into(), detail });
            Settings::default()
        });
        context.set_theme(preference(settings.theme));
        Self {
            document: None,
            loading: None,
            settings,
            view: View::default(),
            tools: Toolbox::new(),
            escapes: Vec::new(),
            offers: Vec::new(),
            tab: "Inspect",
            dialog: None,
            errors,
            notice: None,
            picture_wanted: None,
            system_dialogs: true,
            editor: Editor::new(recovery_folder),
            inspector: Inspector::default(),
            demo: None,
            context,
            read_options: Arc::new(read_options),
            settings_file,
            browsing: None,
            exports: Exports::default(),
            watching: None,
        }
    }

    pub(super) fn move_to(&mut self, context: egui::Context) {
        context.set_theme(preference(self.settings.theme));
        self.context = context;
    }

    /// Waits for pictures, patterns and the snapshot of unsaved changes. Returns what failed, or was kept.
    pub(super) fn finish_writing(&mut self) -> Vec<String> {
        let mut words = self.exports.finish();
        words.extend(self.editor.finish_snapshot());
        words
    }

    /// Whether an action would do anything now.
    pub(super) fn allows(&self, action: &Action) -> bool {
        let document = self.document.as_ref();
        match action {
            Action::Browse(Purpose::Open) => self.browsing.is_none(),
            Action::Browse(Purpose::SavePicture) => self.browsing.is_none() && document.is_some(),
            Action::ClearSelection if !self.escapes.is_empty() => true,
            Action::Play | Action::Browse(Purpose::Pattern(_)) => {
                document.is_some_and(|document| document.patterns.contains_key(self.tab))
            }
            Action::Edit(action) => self.allows_edit(action),
            Action::Inspector(_) => document.is_some() || self.inspector.is_open,

            Action::FitSelection
            | Action::ClearSelection
            | Action::Hide
            | Action::Isolate
            | Action::Ghost => document.is_some_and(|document| !document.selection.is_empty()),
            Action::ShowAll => {
                document.is_some_and(|document| document.hidden_and_ghosted(&document.instances()) != [0, 0])
            }
            Action::Reload | Action::Close | Action::FitAll | Action::LookFrom(_) | Action::Search => {
                document.is_some()
            }
            _ => true,
        }
    }

    /// Whether an action that is a switch or one of a choice is on.
    pub(super) fn is_on(&self, action: &Action) -> Option<bool> {
        Some(match action {
            Action::ToggleReloadOnChange => self.settings.reload_on_change,
            Action::ToggleOrthographic => self.settings.orthographic,
            Action::ToggleEdges => self.settings.edges,
            Action::Inspector(InspectorAction::Toggle) => self.inspector.is_open,
            Action::SetUp(up) => self.settings.up == *up,
            Action::SetTheme(theme) => self.settings.theme == *theme,
            Action::SetUnit(unit) => self.settings.unit == *unit,
            Action::SetPicking(picking) => self.view.picking == *picking && !self.view.is_snapping,

            _ => return None,
        })
    }

    pub(super) fn apply(&mut self, action: Action) {
        self.notice = None;
        if self.holds_back(&action) {
            return;
        }
        let escapes = self.escapes.clone();
        match action {
            Action::Asked(Asked(request)) => self.meet(request),
            Action::ClearSelection if !escapes.is_empty() => {
                escapes.into_iter().for_each(|request| self.meet(request))
            }
            Action::Edit(action) => self.edit(action),
            Action::Inspector(action) => self.inspect(action),
            Action::Gallery(action) => self.apply_to_gallery(action),
            Action::Play => self.view.pattern.play(),
            Action::ExportPattern(path, format) => {
                if let Some(document) = &self.document
                    && let Some(shown) = document.patterns.get(self.tab)
                {
                    let pattern = (shown.clone(), self.view.pattern.options.drawing.clone());
                    self.errors
                        .extend(self.exports.pattern(&self.context, document, pattern, path, format).err());
                }
            }

            Action::Browse(purpose) if !self.system_dialogs => self.ask_for_typed_path(purpose),
            Action::Browse(purpose) => {
                let near = match (purpose, &self.editor.prompt) {
                    (
                        Purpose::Tool(Errand { writes: Some(_), .. })
                        | Purpose::SavePicture
                        | Purpose::Pattern(_),
                        _,
                    ) => self.suggested_path(purpose),
                    (_, Some(Prompt::SaveAs { text, .. })) => Some(files::typed(text)),
                    _ => self.settings.recent.first().cloned(),
                };
                self.browsing = Some((purpose, files::ask(&self.context, purpose, near.as_deref())));
            }
            Action::TypePathToOpen => self.ask_for_typed_path(Purpose::Open),
            Action::TypePathInstead => match self.browsing.take() {
                Some((Purpose::SaveAs, _)) | None => {}
                Some((purpose, _)) => self.ask_for_typed_path(purpose),
            },
            Action::Open(sources) => self.open(sources, None),
            Action::CancelLoading => self.loading = None,
            Action::Reload => self.reload(None),
            Action::ReadIn(file, unit) => self.reload(Some((file, unit))),
            Action::ToggleReloadOnChange => self.settings.reload_on_change ^= true,
            Action::ClearRecent => self.settings.recent.clear(),
            Action::SavePicture(path) => self.picture_wanted = Some(path),
            Action::Close => {
                (self.loading, self.inspector) = (None, Inspector::default());
                self.tools.iter_mut().for_each(Tool::forget);
                self.replace_document(None);
            }
            Action::Quit => self.context.send_viewport_cmd(egui::ViewportCommand::Close),
            Action::ToggleOrthographic => self.settings.orthographic ^= true,
            Action::ToggleEdges => self.settings.edges ^= true,
            Action::SetUp(up) => self.settings.up = up,
            Action::SetTheme(theme) => {
                self.settings.theme = theme;
                self.context.set_theme(preference(theme));
            }
            Action::SetUnit(unit) => self.settings.unit = unit,
            Action::SetPicking(picking) => {
                self.view.picking = picking;
                self.tab = if self.view.is_snapping { "Inspect" } else { self.tab };
            }

            Action::Search => {
                // A demonstration has no tree to search.
                self.demo = None;
                self.context.memory_mut(|memory| memory.request_focus(panels::search_id()));
            }
            Action::ShowTab(tab) => {
                self.tab = tab;
                self.tell(|tool, cx| {
                    if cx.is_active() {
                        tool.enter(cx)
                    }
                });
            }
            Action::ShowShortcuts => self.dialog = Some(Dialog::Shortcuts),
            Action::ShowAbout => self.dialog = Some(Dialog::About),
            action => {
                if let Some(document) = &mut self.document {
                    apply_to_document(document, action);
                }
            }
        }
    }

    /// The tools and their context, if a model is open.
    pub(super) fn with_tools(&mut self) -> Option<(&mut Toolbox, Context<'_>)> {
        let cx = Context {
            document: self.document.as_ref()?,
            editor: &self.editor,
            view: &mut self.view,
            unit: self.settings.unit,
            shows_records: self.inspector.is_open,
            is_loading: self.loading.is_some(),
            read_options: &self.read_options,
            window: &self.context,
            tool: self.tab,
            active: self.tab,
            requests: Vec::new(),
        };
        Some((&mut self.tools, cx))
    }

    /// Calls each tool, and returns what they ask for.
    pub(super) fn visit(&mut self, visit: impl FnMut(&mut dyn Tool, &mut Context)) -> Vec<Action> {
        let Some((tools, mut cx)) = self.with_tools() else { return Vec::new() };
        tools.each(&mut cx, visit);
        cx.requests.into_iter().map(Action::from).collect()
    }

    /// Calls each tool, and does what they ask for.
    fn tell(&mut self, visit: impl FnMut(&mut dyn Tool, &mut Context)) {
        let Some((tools, mut cx)) = self.with_tools() else { return };
        tools.each(&mut cx, visit);
        cx.requests.into_iter().for_each(|request| self.meet(request));
    }

    pub(super) fn list_offers(&mut self) {
        let (mut offers, mut escapes) = (Vec::new(), Vec::new());
        match self.with_tools() {
            Some((tools, mut cx)) => tools.read(&mut cx, |tool, cx| {
                offers.extend(tool.offers(Some(cx)));
                escapes.extend(tool.escape(cx));
            }),
            None => offers
                .extend(self.tools.iter().flat_map(|tool| tool.offers(None)).map(|offer| offer.when(false))),
        }
        (self.offers, self.escapes) = (offers.into_iter().map(Offer::convert).collect(), escapes);
    }

    fn meet(&mut self, request: Request) {
        match request {
            Request::Command(command) => self.obey(command),
            Request::Call(call) => {
                let Some((tools, mut cx)) = self.with_tools() else { return };
                tools.run(&call, &mut cx);
                cx.requests.into_iter().for_each(|request| self.meet(request));
            }
            Request::ToggleRecords => self.inspect(InspectorAction::Toggle),
            Request::ReadIn(file, unit) => self.apply(Action::ReadIn(file, unit)),
            Request::ExportMesh(meshing) => self.ask_where_to_export(meshing),
            Request::Browse(errand) => self.apply(Action::Browse(Purpose::Tool(errand))),
            Request::SaveAs => self.edit(EditAction::AskWhereToSave),
            Request::ExportPattern(format) => self.apply(Action::Browse(Purpose::Pattern(format))),
            Request::LeavePage => self.tab = "Inspect",
            Request::ShowPage(name) => self.tab = name,
            Request::ShowRecord(id) => self.inspect(InspectorAction::GoTo(id)),
        }
    }

    pub(super) fn obey(&mut self, command: Command) {
        let Some(document) = &mut self.document else { return };
        match command {
            Command::Select(choice, combine) => self.apply(Action::Select(choice, combine)),
            Command::ClearSelection => self.apply(Action::ClearSelection),
            Command::Reveal(row) => self.apply(Action::Reveal(row)),
            Command::FitAll => self.apply(Action::FitAll),
            Command::FitSelection => self.apply(Action::FitSelection),
            Command::SelectOnly(choices) => document.selection.replace(&document.tree, choices),
            Command::LookFromDirection(direction) => {
                document.navigation.look_from_direction(&document.scene, direction)
            }
            Command::Frame { items, points, sight } => {
                document.navigation.frame(&document.scene, &items, points, sight)
            }
            Command::CloseIn { centre, radius_mm, towards_eye } => {
                document.navigation.close_in(centre, radius_mm, towards_eye)
            }
            Command::Change(change) => self.edit(EditAction::Change(change)),
            Command::ChangeAt(change, places) => self.edit(EditAction::ChangeAt(change, places)),
            Command::Displace(places) => places
                .into_iter()
                .for_each(|(instance, placement)| document.scene.set_placement(instance, placement)),
            Command::Spotlight(body) => document.spotlight(body),
            Command::EndSpotlight => document.end_spotlight(),
            Command::SetPattern(owner, Some(shown)) => _ = document.patterns.insert(owner, shown),
            Command::SetPattern(owner, None) => _ = document.patterns.remove(owner),
            Command::ReturnToPlaces => document.return_to_places(),
            Command::HoldCamera => _ = document.navigation.steer(),
            Command::ShowDraft(instance, shape, mesh) => document.show_draft(instance, &shape, &mesh),
            Command::Insert(path) => self.edit(EditAction::Insert(path)),
            Command::Commit(commit) => self.push_model(commit),
            Command::Notice(text) => self.notice = Some(text),
            Command::Fail(message) => self.errors.push(message),
        }
    }

    /// Starts loading. The open document stays until the new one is ready.
    pub(super) fn open(&mut self, sources: Vec<Source>, unit: Option<LengthUnit>) {
        if !sources.is_empty() {
            let sources = sources.into_iter().map(|source| (source, unit)).collect();
            self.loading = Some(Loading::start(&self.context, sources, self.read_options.clone(), false));
        }
    }

    /// Takes in the results of jobs that have ended.
    pub(super) fn poll(&mut self) {
        if let Some(result) = self.loading.as_ref().and_then(|loading| loading.job.finished())
            && let Some(loading) = self.loading.take()
        {
            match result {
                Ok(loaded) => self.finish_loading(loaded, loading.reload),
                Err(detail) => {
                    self.errors.push(Message { title: format!("Could not open {}", loading.title), detail })
                }
            }
        }
        if let Some((purpose, answer)) =
            self.browsing.as_ref().and_then(|(purpose, job)| Some((*purpose, job.finished()?)))
        {
            self.browsing = None;
            match (answer, purpose) {
                (Ok(Answer::Paths(paths)), Purpose::Open) => {
                    if !paths.is_empty() {
                        self.apply(Action::Open(paths.into_iter().map(Source::File).collect()));
                    }
                }
                (Ok(Answer::Paths(mut paths)), Purpose::SavePicture) => match paths.pop() {
                    // The system's dialog asked about replacing the name as typed, not with `.png` added.
                    Some(path)
                        if !picture::is_png(&path) && picture::with_png_extension(path.clone()).exists() =>
                    {
                        let text = picture::with_png_extension(path).display().to_string();
                        self.dialog = Some(Dialog::Path { purpose, text });
                    }
                    path => self.picture_wanted = path,
                },
                (Ok(Answer::Paths(mut paths)), _) => {
                    paths.pop().into_iter().for_each(|path| self.apply(purpose.action(path)));
                }
                (_, Purpose::SaveAs) => self.system_dialogs = false,
                (Ok(Answer::NoDialog) | Err(_), _) => {
                    self.system_dialogs = false;
                    self.ask_for_typed_path(purpose);
                }
            }
        }
        self.exports.poll().into_iter().for_each(|news| self.obey(news));
        self.poll_editor();
        self.poll_inspector();

        self.poll_watch();
        self.tell(|tool, cx| tool.poll(cx));
        self.view
            .pattern
            .follow(&self.context, self.document.as_ref(), self.tab)
            .into_iter()
            .for_each(|command| self.obey(command));
    }

    pub(super) fn save_picture(&mut self, picture: Result<Image, String>, path: PathBuf) {
        if let Some(document) = &self.document {
            self.errors.extend(self.exports.picture(&self.context, document, picture, path).err());
        }
    }

    pub(super) fn save_settings(&mut self) {
        if let Err(message) = self.settings_file.save(&self.settings) {
            self.notice = Some(message);
        }
    }

    /// Whether the system's file dialog has yet to answer.
    pub(super) fn is_browsing(&self) -> bool {
        self.browsing.is_some()
    }

    /// `corrected` is a file's index, and the unit to read it in from now on.
    fn reload(&mut self, corrected: Option<(usize, Option<LengthUnit>)>) {
        let Some(document) = &mut self.document else { return };
        // A version that fails to load is not tried again until it changes once more.
        for file in &mut document.files {
            file.stamp = file.source.path().and_then(stamp_of);
        }
        let mut sources = Vec::from_iter(document.files.iter().map(|file| (file.source.clone(), file.unit)));
        if let Some((index, unit)) = corrected.filter(|(index, _)| *index < sources.len()) {
            sources[index].1 = unit;
        }
        self.loading = Some(Loading::start(&self.context, sources, self.read_options.clone(), true));
    }

    fn poll_watch(&mut self) {
        let wanted = self.settings.reload_on_change
            && self.loading.is_none()
            && !self.editor.is_dirty()
            && self.editor.work().is_none();
        match (self.document.as_ref().filter(|_| wanted), &self.watching) {
            (None, _) => self.watching = None,
            (Some(document), None) => self.watching = until_changed(&self.context, &document.files),
            (Some(_), Some(job)) => {
                if job.finished() == Some(Ok(())) {
                    self.watching = None;
                    self.reload(None);
                }
            }
        }
    }

    fn finish_loading(&mut self, Loaded { document, failures, shapeless }: Loaded, reload: bool) {
        if let Some(path) = shapeless.filter(|_| !reload) {
            self.settings.remember(&path);
            self.tools.iter_mut().for_each(Tool::forget);
            self.replace_document(None);
            return self.inspect_shapeless(path);
        }
        // A reload is all or nothing, so that a file which is being rewritten does not drop out of the view.
        let usable = !reload || failures.is_empty();
        if reload {
            self.errors.clear();
        }
        self.errors.extend(failures);
        let Some(mut document) = document.filter(|_| usable) else { return };
        self.document.iter_mut().for_each(Document::end_spotlight);
        // In another unit, the camera, the sections and the measurements would all be beside the model.
        let is_alike = |earlier: &&Document| {
            earlier.files.iter().map(|file| file.unit).eq(document.files.iter().map(|file| file.unit))
        };
        let earlier = self.document.as_ref().filter(|_| reload).filter(is_alike);
        let is_new = earlier.is_none();
        match earlier {
            Some(earlier) => {
                document.continue_from(earlier);
                self.notice = Some(format!("Reloaded {}", document.title()));
            }
            None => {
                self.tools.iter_mut().for_each(Tool::forget);
                self.tab = "Inspect";
                self.inspector = Inspector::default();
                self.view.forget();
            }
        }
        for path in document.files.iter().rev().filter_map(|file| file.source.path()) {
            self.settings.remember(path);
        }
        let restarts = is_new || matches!(document.files[0].source, Source::Demo(_));
        self.editor.begin(Some(&document));
        self.show_document(Some(document), !is_new);
        if restarts {
            self.tell(|tool, cx| tool.begin(cx));
        }
        self.begin_demo();
    }

    fn replace_document(&mut self, document: Option<Document>) {
        self.editor.begin(document.as_ref());
        self.show_document(document, false);
    }

    /// Shows another document, and leaves the history of edits as it is.
    pub(super) fn show_document(&mut self, document: Option<Document>, follows: bool) {
        self.view.leave_document();
        self.watching = None;
        // Freeing a large model takes long enough to be felt.
        let earlier = std::mem::replace(&mut self.document, document);
        if let Some(earlier) = earlier.as_ref().filter(|_| follows) {
            self.tell(|tool, cx| tool.follow(earlier, cx));
        }
        let context = self.context.clone();
        rayon::spawn(move || {
            drop(earlier);
            context.request_repaint();
        });
    }

    fn ask_for_typed_path(&mut self, purpose: Purpose) {
        let suggestion = self.suggested_path(purpose).and_then(|path| std::path::absolute(path).ok());
        self.dialog =
            Some(Dialog::Path { purpose, text: suggestion.unwrap_or_default().display().to_string() });
    }

    pub(super) fn fail(&mut self, title: &str, detail: impl ToString) {
        self.errors.push(Message { title: title.into(), detail: detail.to_string() });
    }

    /// For a picture, a report or a pattern: beside the first file, with its name.
    fn suggested_path(&self, purpose: Purpose) -> Option<PathBuf> {
        let extension = match purpose {
            Purpose::SavePicture => "png",

            Purpose::Tool(errand) => errand.writes?,
            Purpose::Pattern(format) => extension(format),
            _ => return None,
        };
        let source = &self.document.as_ref()?.files.first()?.source;
        Some(source.path().map_or_else(|| source.name().into(), Path::to_path_buf).with_extension(extension))
    }
}

fn apply_to_document(document: &mut Document, action: Action) {
    let Document { navigation, scene, selection, tree, .. } = document;
    match action {
        Action::FitAll => navigation.fit_all(scene),
        Action::FitSelection => navigation.fit_items(scene, selection.items()),
        Action::LookFrom(view) => navigation.look_from(scene, view),

        Action::Select(choice, combine) => selection.choose(tree, choice, combine),
        Action::Reveal(row) => tree.reveal(row),
        Action::Unfold { row, open, deep } => tree.set_open(row, open, deep),
        Action::ClearSelection => {
            *selection = Selection::default();
        }
        Action::ToggleRow(row) => {
            let instances = tree.rows[row].instances.clone();
            let [hidden, ghosted] = document.hidden_and_ghosted(&instances);
            let shown = hidden + ghosted < instances.len();
            document.set_visibility(instances, if shown { Visibility::Hidden } else { Visibility::Shown });
        }
        Action::Hide => {
            let instances = std::mem::take(selection).instances();
            document.set_visibility(instances, Visibility::Hidden);
        }
        Action::Isolate => {
            let instances = std::mem::take(selection).instances();
            document.set_visibility(document.instances(), Visibility::Hidden);
            document.set_visibility(instances, Visibility::Shown);
            document.navigation.fit_all(&document.scene);
        }
        Action::Ghost => {
            let instances = std::mem::take(selection).instances();
            let ghosts = instances.iter().all(|&instance| scene.visibility(instance) == Visibility::Ghost);
            document.set_visibility(instances, if ghosts { Visibility::Shown } else { Visibility::Ghost });
        }
        Action::ShowAll => document.set_visibility(document.instances(), Visibility::Shown),
        other => unreachable!("{other:?} is not the document's"),
    }
}

fn preference(theme: Theme) -> ThemePreference {
    match theme {
        Theme::System => ThemePreference::System,
        Theme::Light => ThemePreference::Light,
        Theme::Dark => ThemePreference::Dark,
    }
}
