//! Writing records. The text is plain ASCII, whatever the strings hold.

use std::fmt::{self, Display, Write};

use glam::DVec3;
use planish_model::SourceId as Id;
use rustc_hash::FxHashMap;

/// Past this length, a line is broken at the next comma: some readers cannot take endless lines.
const LINE: usize = 200;

/// The version of what Planish adds to the schemas, which the header states.
pub(crate) const VERSION: u32 = 1;

/// The version that a header states, if Planish wrote it.
pub(crate) fn version_of(header: &planish_model::Header) -> Option<u32> {
    header.preprocessor.strip_prefix("Planish ")?.split_once(", format ")?.1.parse().ok()
}

/// The data section of a file.
#[derive(Default)]
pub(crate) struct Records {
    pub(crate) text: String,
    /// The greatest id in use.
    pub(crate) last: u64,
    shared: FxHashMap<String, Id>,
}

/// What the header says.
pub(crate) struct Heading<'a> {
    pub(crate) schemas: &'a [String],
    pub(crate) name: &'a str,
    pub(crate) time_stamp: &'a str,
    /// The source of the description, the author and the system of origin.
    pub(crate) header: &'a planish_model::Header,
}

impl Records {
    /// Adds a record under a new id.
    pub(crate) fn add(&mut self, record: impl Display) -> Id {
        self.last += 1;
        self.add_as(Id(self.last), record)
    }

    pub(crate) fn add_as(&mut self, id: Id, record: impl Display) -> Id {
        let start = self.text.len();
        _ = writeln!(self.text, "{id}={record};");
        if self.text.len() - start > LINE {
            let (line, mut column, mut quoted) = (self.text.split_off(start), 0, false);
            for character in line.chars() {
                self.text.push(character);
                (column, quoted) = (column + 1, quoted != (character == '\''));
                if character == ',' && !quoted && column > LINE {
                    self.text.push('\n');
                    column = 0;
                }
            }
        }
        id
    }

    /// Adds a record that has no identity beyond its text, unless it is there already.
    pub(crate) fn share(&mut self, record: impl Display) -> Id {
        let record = record.to_string();
        if let Some(&id) = self.shared.get(&record) {
            return id;
        }
        let id = self.add(&record);
        self.shared.insert(record, id);
        id
    }

    /// Lets later records have their own copies of what was shared so far.
    pub(crate) fn forget_shared(&mut self) {
        self.shared.clear();
    }

    /// The whole file.
    pub(crate) fn finish(self, Heading { schemas, name, time_stamp, header }: &Heading) -> String {
        let writer = format!("Planish {}, format {VERSION}", env!("CARGO_PKG_VERSION"));
        let origin =
            if header.originating_system.is_empty() { "Planish" } else { &header.originating_system };
        let [description, name, time_stamp, author, organisation, origin] =
            [&header.description, *name, time_stamp, &header.author, &header.organisation, origin].map(Text);
        let schemas = list(schemas.iter().map(|schema| Text(schema)));
        let mut text = self.text;
        text.insert_str(
            0,
            &format!(
                "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(({description}),'2;1');\n\
                 FILE_NAME({name},{time_stamp},({author}),({organisation}),'{writer}',{origin},'');\n\
                 FILE_SCHEMA({schemas});\nENDSEC;\nDATA;\n"
            ),
        );
        text + "ENDSEC;\nEND-ISO-10303-21;\n"
    }
}

/// A string in its quotes, with all but printable ASCII escaped.
#[derive(Clone, Copy)]
pub(crate) struct Text<'a>(pub(crate) &'a str);

impl Display for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = |character: &char| match character {
            ' '..='~' => 0,
            ..='\u{ffff}' => 4,
            _ => 8,
        };
        f.write_char('\'')?;
        for run in Vec::from_iter(self.0.chars()).chunk_by(|a, b| digits(a) == digits(b)) {
            match digits(&run[0]) {
                0 => run.iter().try_for_each(|&character| match character {
                    '\'' | '\\' => write!(f, "{character}{character}"),
                    _ => f.write_char(character),
                })?,
                width => {
                    write!(f, "\\X{}\\", width / 2)?;
                    run.iter().try_for_each(|&character| write!(f, "{:0width$X}", u32::from(character)))?;
                    f.write_str("\\X0\\")?;
                }
            }
        }
        f.write_char('\'')
    }
}

/// The shortest number that reads back the same, with the point that the standard requires.
#[derive(Clone, Copy)]
pub(crate) struct Real(pub(crate) f64);

impl Display for Real {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let value = self.0 + 0.0;
        if value != 0.0 && !(1e-5..1e15).contains(&value.abs()) {
            let text = format!("{value:E}");
            f.write_str(&if text.contains('.') { text } else { text.replace('E', ".E") })
        } else if value.fract() == 0.0 {
            write!(f, "{value}.")
        } else {
            write!(f, "{value}")
        }
    }
}

/// The `f64` that has the digits which an `f32` shows.
pub(crate) fn widened(value: f32) -> f64 {
    value.to_string().parse().unwrap_or(value.into())
}

pub(crate) fn flag(value: bool) -> &'static str {
    if value { ".T." } else { ".F." }
}

/// Values with commas between them.
pub(crate) fn separated<T: Display>(values: impl IntoIterator<Item = T> + Clone) -> impl Display {
    fmt::from_fn(move |f| {
        let mut values = values.clone().into_iter().enumerate();
        values.try_for_each(|(index, value)| write!(f, "{}{value}", if index == 0 { "" } else { "," }))
    })
}

/// Values in brackets.
pub(crate) fn list<T: Display>(values: impl IntoIterator<Item = T> + Clone) -> impl Display {
    let values = separated(values);
    fmt::from_fn(move |f| write!(f, "({values})"))
}

pub(crate) fn triple(values: DVec3) -> impl Display {
    list(values.to_array().map(Real))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reals_have_a_point_and_read_back_exactly() {
        let written = [1.0, -0.0, 0.1, 1e-7, -2.5e20].map(|value| Real(value).to_string());
        assert_eq!(written, ["1.", "0.", "0.1", "1.E-7", "-2.5E20"]);
    }

    #[test]
    fn text_cannot_leave_its_quotes() {
        assert_eq!(Text("a');\\\nЯ😀").to_string(), r"'a'');\\\X2\000A042F\X0\\X4\0001F600\X0\'");
    }
}
