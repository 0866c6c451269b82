//! Undo and redo.

/// The states that something has been in, and the one that it is in now.
#[derive(Clone, Debug)]
pub struct History<T> {
    /// Each state with the name of the edit that led to it.
    states: Vec<(String, T)>,
    present: usize,
    saved: Option<usize>,
}

impl<T> History<T> {
    /// One state, which counts as saved.
    pub fn new(first: T) -> Self {
        Self { states: vec![(String::new(), first)], present: 0, saved: Some(0) }
    }

    /// The present state.
    pub fn present(&self) -> &T {
        &self.states[self.present].1
    }

    /// Goes on to a new state, and forgets whatever could be redone.
    pub fn push(&mut self, name: impl Into<String>, state: T) {
        self.saved = self.saved.filter(|&saved| saved <= self.present);
        self.present += 1;
        self.states.truncate(self.present);
        self.states.push((name.into(), state));
    }

    /// The name of the edit that [`Self::undo`] would take back, and the state before it.
    pub fn undoable(&self) -> Option<(&str, &T)> {
        Some((&self.states[self.present].0, &self.states[self.present.checked_sub(1)?].1))
    }

    /// The name of the edit that [`Self::redo`] would make again, and the state after it.
    pub fn redoable(&self) -> Option<(&str, &T)> {
        self.states.get(self.present + 1).map(|(name, state)| (name.as_str(), state))
    }

    /// Goes back one state, if there is one.
    pub fn undo(&mut self) {
        self.present = self.present.saturating_sub(1);
    }

    /// Goes on one state, if there is one.
    pub fn redo(&mut self) {
        self.present = (self.present + 1).min(self.states.len() - 1);
    }

    /// Says which state a file now holds; it may be none of them.
    pub fn mark_saved(&mut self, is_saved: impl Fn(&T) -> bool) {
        self.saved = self.states.iter().position(|(_, state)| is_saved(state));
    }

    /// Whether the present state is the saved one.
    pub fn is_saved(&self) -> bool {
        self.saved == Some(self.present)
    }
}
