//! Edit: names, colours, places and notes; control nets and joins; and fits to points.

mod fits;
mod gizmo;
mod handles;
mod net;
mod page;
mod state;

use egui::{Key, Ui};
use egui_material_icons::icons;

use self::state::{Edit, INSERT};
use crate::maps::Presentation;
use crate::window::document::Store;
use crate::window::tools::{Context, Group, Offer, Request, Tab, Tool, call};
use crate::window::view::{Canvas, Staging};

pub(super) fn tool() -> Box<dyn Tool> {
    Box::<Edit>::default()
}

impl Tool for Edit {
    fn tab(&self) -> Tab {
        Tab { name: "Edit", icon: icons::ICON_EDIT, about: "Change parts, colours and faces, and fit points" }
    }

    fn page(&mut self, ui: &mut Ui, cx: &mut Context) {
        page::show(ui, self, cx);
    }

    fn offers(&self, cx: Option<&Context>) -> Vec<Offer> {
        let shows_gizmo = self.shows_gizmo && cx.is_some_and(Context::is_active);
        vec![
            Offer::new(Group::Editing, "Move with handles", call(Self::toggle_gizmo))
                .key(Key::J)
                .on(shows_gizmo),
            Offer::new(Group::Editing, "Insert a file…", Request::Browse(INSERT)),
            Offer::new(Group::Unlisted, "Edit", Request::ShowPage(self.tab().name)).in_context_menu(),
        ]
    }

    fn keep_options(&mut self, store: &mut Store) {
        store.keep("control_net", &mut self.nets.is_wanted);
    }

    fn forget(&mut self) {
        *self = Self { shows_gizmo: self.shows_gizmo, ..Self::default() };
    }

    fn begin(&mut self, cx: &mut Context) {
        let file = &cx.document.files[0];
        if let Some(path) = file.source.path().filter(|_| file.is_fit()) {
            self.fits.use_points(Some(path.into()), cx);
            cx.notice("This is the automatic fit of the file's points");
        }
    }

    fn poll(&mut self, cx: &mut Context) {
        self.take_join(cx);
        self.fits.poll(cx);
        self.nets.poll(cx);
    }

    fn present<'a>(&'a self, staging: &mut Staging<'a>, cx: &Context) {
        if let Some(proposal) = self.fits.proposal.as_ref().filter(|_| cx.is_active()) {
            let unit = (cx.unit.symbol(), cx.unit.millimetres());
            staging.show_apart(
                &proposal.scene,
                Presentation::of_field("Points to fit", unit, proposal.scale.clone()),
            );
        }
    }

    fn overlay(&mut self, canvas: &Canvas, cx: &mut Context) {
        match &self.fits.proposal {
            _ if !cx.is_active() => {}
            Some(proposal) => handles::dots(canvas, proposal),
            None => handles::show(canvas, &mut self.nets, cx),
        }
        self.gizmo.show(canvas, self.shows_gizmo && cx.is_active(), cx);
    }
}
