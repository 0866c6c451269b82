//! What the user is told.

/// Something that failed, and why.
#[derive(Clone)]
pub(crate) struct Message {
    pub(crate) title: String,
    pub(crate) detail: String,
}

impl Message {
    pub(crate) fn new(title: impl Into<String>, detail: impl ToString) -> Self {
        Self { title: title.into(), detail: detail.to_string() }
    }
}
