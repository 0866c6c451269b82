//! The parts of the Edit tool, and joins between faces.

use std::sync::Arc;

use planish_fit::{Continuity, Joined, join_faces};
use planish_model::{FaceRef, Model};

use super::fits::Fits;
use super::gizmo::Gizmo;
use super::net::Nets;
use crate::window::document::{Command, Job};
use crate::window::tools::{Context, Errand, extensions_of};

pub(super) const INSERT: Errand = Errand {
    title: "Insert a file",
    verb: "Insert",
    kind: "Models",
    extensions: || extensions_of(planish_exchange::Format::is_read),
    writes: None,
    then: |path| Command::Insert(path).into(),
};

#[derive(Default)]
pub(super) struct Edit {
    pub(super) fits: Fits,
    pub(super) nets: Nets,
    pub(super) shows_gizmo: bool,
    pub(super) gizmo: Gizmo,
    /// The last join, and the model that it gave.
    pub(super) joined: Option<(Arc<Model>, Joined)>,
    pub(super) joining: Option<Job<Joining>>,
}

/// A join, and the models before and after it.
pub(super) struct Joining {
    before: Arc<Model>,
    after: Model,
    joined: Joined,
}

impl Edit {
    pub(super) fn toggle_gizmo(&mut self, cx: &mut Context) {
        self.shows_gizmo = !(self.shows_gizmo && cx.is_active());
        cx.show_page();
    }

    /// With a continuity, matches the first of two faces to the second. Without, joins all round their vertex.
    pub(super) fn join(&mut self, faces: Vec<FaceRef>, continuity: Option<Continuity>, cx: &Context) {
        let before = cx.document.model.clone();
        self.joining = cx.job(move |_| {
            let (after, joined) =
                join_faces(&before, &faces, continuity).map_err(|error| error.to_string())?;
            Ok(Joining { before, after, joined })
        });
    }

    pub(super) fn take_join(&mut self, cx: &mut Context) {
        self.joined.take_if(|(model, _)| !Arc::ptr_eq(model, cx.editor.model()));
        match Job::ended(&mut self.joining) {
            Some(Ok(Joining { before, after, joined })) if Arc::ptr_eq(&before, cx.editor.model()) => {
                self.joined = Some((cx.commit_in_place("Join faces", after), joined));
            }
            Some(Ok(_)) => cx.notice("The faces were not joined, as the model changed meanwhile"),
            Some(Err(detail)) => cx.fail("Could not join the faces", detail),
            None => {}
        }
    }
}
