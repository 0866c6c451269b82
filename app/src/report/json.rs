//! What all the JSON that Planish writes has in common.

use serde::Serialize;

/// The version of the JSON that the commands print. Fields may be added within a version.
const JSON_VERSION: u32 = 1;

/// An object with the version added to its fields.
pub(crate) fn versioned(fields: impl Serialize) -> impl Serialize {
    #[derive(Serialize)]
    struct Versioned<T> {
        version: u32,
        #[serde(flatten)]
        fields: T,
    }
    Versioned { version: JSON_VERSION, fields }
}
