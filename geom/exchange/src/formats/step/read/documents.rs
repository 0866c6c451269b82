//! The files that products name as their shapes.

use planish_model::SourceId;

use super::catalog::{Catalog, Lists, listed};
use crate::draft::FileReference;
use crate::part21::{Decoded, Kind, Record};

#[derive(Default)]
pub(super) struct Documents<'a> {
    /// For a product, its documents.
    attached: Lists<'a>,
    /// For a document that is managed as a product, that product or its version.
    managed: Lists<'a>,
    /// For such a product or version, its files.
    files: Lists<'a>,
    /// For a file, the names by which it may be found.
    names: Lists<'a, String>,
}

impl<'a> Documents<'a> {
    /// A document that cannot be read is passed over: most are drawings and specifications.
    pub(super) fn read(catalog: &Catalog<'a>) -> Self {
        let mut documents = Self::default();
        for &record in &catalog.documents {
            _ = documents.add(record);
        }
        documents
    }

    fn add(&mut self, record: Record<'a>) -> Decoded<()> {
        match record.kind() {
            Kind::DocumentReference => {
                let mut fields = record.at(0)?;
                let document = fields.record()?;
                for product in fields.skip(1)?.known_records()? {
                    self.attached.entry(product).or_default().push(document);
                }
            }
            Kind::ProductDefinitionWithAssociatedDocuments => {
                let mut fields = record.at(2)?;
                let (version, context, files) = (fields.record()?, fields.record()?, fields.known_records()?);
                if context.at(0)?.text().contains("document") {
                    for key in [version, version.at(2)?.record()?] {
                        self.files.entry(key).or_default().extend(&files);
                    }
                } else {
                    self.attached.entry(record).or_default().extend(files);
                }
            }
            Kind::DocumentProductEquivalence => {
                let mut fields = record.at(2)?;
                self.managed.entry(fields.record()?).or_default().push(fields.record()?);
            }
            _ => {
                let mut fields = record.at(0)?;
                let name = fields.label();
                // The source is a folder by today's practice, and the file itself by an older one.
                let source = fields.skip(1)?.record()?.at(0)?.label();
                let names = match (name.is_empty(), source.is_empty()) {
                    (false, false) => vec![format!("{source}/{name}"), name, source],
                    _ => vec![name + &source],
                };
                for file in fields.known_records()? {
                    self.names.entry(file).or_default().extend(names.iter().cloned());
                }
            }
        }
        Ok(())
    }

    /// The files attached to a product.
    pub(super) fn of(&self, product: Record<'a>) -> Vec<FileReference> {
        let mut references = Vec::new();
        for &document in listed(&self.attached, product) {
            let files =
                listed(&self.managed, document).iter().flat_map(|&version| listed(&self.files, version));
            for &file in [&document].into_iter().chain(files) {
                let mut names = listed(&self.names, file).to_vec();
                if let Ok(mut fields) = file.fields(Kind::Document, 0) {
                    names.extend([fields.label(), fields.label()]);
                }
                names.retain(|name| !name.is_empty());
                references.extend(reference(file.id(), names, file.kind() == Kind::DocumentFile));
            }
        }
        references
    }
}

/// Extensions of files that hold shapes in other formats. Such a part is missing, and we say so.
const OTHER_SHAPES: [&str; 9] = ["jt", "catpart", "cgr", "prt", "sldprt", "ipt", "x_t", "igs", "stl"];

fn reference(id: SourceId, mut names: Vec<String>, is_file: bool) -> Option<FileReference> {
    let is_shape = |name: &String| {
        let extension = name.rsplit_once('.').map_or("", |split| split.1).to_ascii_lowercase();
        crate::Format::exact_by_name(name).is_some() || OTHER_SHAPES.contains(&extension.as_str())
    };
    let required = names.iter().any(is_shape);
    if required {
        names.retain(is_shape);
    }
    (required || (is_file && !names.is_empty())).then_some(FileReference { id, names, required })
}
