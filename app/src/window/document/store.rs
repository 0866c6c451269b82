//! The options of one tool on their way from and to the settings.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::report::flatten_names::Named;

/// Options by name, as the settings hold them.
pub(crate) type Values = BTreeMap<String, Value>;

/// A tool names each of its options to the store, which may set it from the settings, and notes what it is.
///
/// A saved value of the wrong type or out of range is passed over, and costs no other option. Names are part of the
/// file's format.
pub(crate) struct Store<'a> {
    saved: Option<&'a Values>,
    found: Values,
}

impl<'a> Store<'a> {
    /// Passes some options through a store, setting them from `saved` if that is given. Returns what they are then.
    pub(crate) fn pass(saved: Option<&'a Values>, list: impl FnOnce(&mut Self)) -> Values {
        let mut store = Self { saved, found: Values::new() };
        list(&mut store);
        store.found
    }

    pub(crate) fn keep<T: Serialize + DeserializeOwned>(&mut self, name: &str, option: &mut T) {
        self.keep_if(name, option, |_| true);
    }

    pub(crate) fn keep_within<T: Serialize + DeserializeOwned + PartialOrd>(
        &mut self,
        name: &str,
        option: &mut T,
        range: RangeInclusive<T>,
    ) {
        self.keep_if(name, option, |value| range.contains(value));
    }

    /// Keeps one of some choices by its word.
    pub(crate) fn keep_choice<T: PartialEq>(
        &mut self,
        name: &str,
        option: &mut T,
        choices: impl IntoIterator<Item = (T, &'static str)>,
    ) {
        let mut choices = Vec::from_iter(choices);
        let Some(mut word) =
            choices.iter().find(|(choice, _)| choice == option).map(|(_, word)| word.to_string())
        else {
            return;
        };
        self.keep_if(name, &mut word, |saved| choices.iter().any(|(_, word)| word == saved));
        if let Some(index) = choices.iter().position(|(_, known)| *known == word) {
            *option = choices.swap_remove(index).0;
        }
    }

    /// Keeps a choice by its word on the command line.
    pub(crate) fn keep_named<T: Copy + PartialEq>(&mut self, name: &str, option: &mut T, table: &[Named<T>]) {
        self.keep_choice(name, option, table.iter().map(|named| (named.0, named.1)));
    }

    fn keep_if<T: Serialize + DeserializeOwned>(
        &mut self,
        name: &str,
        option: &mut T,
        is_valid: impl Fn(&T) -> bool,
    ) {
        if let Some(saved) =
            self.saved.and_then(|saved| T::deserialize(saved.get(name)?).ok()).filter(is_valid)
        {
            *option = saved;
        }
        // A path that is not Unicode has no value, and is not kept.
        self.found.extend(serde_json::to_value(option).ok().map(|value| (name.into(), value)));
    }
}
