//! Draughting models: which annotations there are, whose they are, and the saved views that show them.

use glam::DVec3;
use planish_model::{Annotation, Cancelled, Pmi, Progress, SavedView};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Reader;
use super::graphics::Drawer;
use super::links::{context_of, declared_fields, is};
use crate::formats::step::read::catalog::{self, listed};
use crate::formats::step::read::geometry::Context;
use crate::formats::step::read::placement::mapped_representation;
use crate::formats::step::read::tessellated::PointLists;
use crate::formats::step::read::units::{UnitTable, is_flat};
use crate::part21::{Decoded, Fields, Kind, Record};

/// For each callout and each thing in one, its node and its index among that node's annotations.
pub(super) type Places<'a> = FxHashMap<Record<'a>, (usize, usize)>;

/// What one draughting model holds.
struct Sheet<'a> {
    record: Record<'a>,
    cameras: Vec<Record<'a>>,
    /// The annotations that are its own items.
    direct: Vec<Record<'a>>,
    /// Those that it has through annotation planes.
    on_planes: Vec<Record<'a>>,
    owner: Option<usize>,
}

fn is_annotation(item: Record) -> bool {
    is(item, Kind::Callout) || is(item, Kind::DrawnAnnotation) || item.is("ANNOTATION_OCCURRENCE")
}

impl<'a> Reader<'a> {
    /// Adds the annotations and saved views to each node's PMI.
    pub(super) fn presentation(
        &self,
        found: &mut FxHashMap<usize, Pmi>,
        progress: &Progress,
    ) -> Result<Places<'a>, Cancelled> {
        let sheets = self.sheets();
        let mut holders = FxHashMap::default();
        for &callout in &self.links.callouts {
            let contents = callout.fields(Kind::Callout, 1).and_then(|mut fields| fields.known_records());
            holders.extend(contents.into_iter().flatten().map(|item| (item, callout)));
        }
        let (mut units, mut lists) = (UnitTable::new(self.file, self.report), PointLists::default());
        let (mut places, mut tried) = (Places::default(), FxHashSet::default());
        let mut associated = FxHashMap::<_, Vec<_>>::default();
        for &[_, model, item] in self.links.associations.iter().filter(|link| is_annotation(link[2])) {
            associated.entry(model).or_default().push(item);
        }
        for sheet in &sheets {
            let items = sheet.direct.iter().chain(&sheet.on_planes).chain(listed(&associated, sheet.record));
            for &item in items {
                progress.check()?;
                let whole = holders.get(&item).copied().unwrap_or(item);
                if tried.insert(whole) {
                    let context = Context { units: units.of(sheet.record), report: self.report };
                    let drawn = Drawer { reader: self, context, lists: &mut lists }.annotation(whole);
                    // A callout that only keeps a place for its text has nothing to draw.
                    if let Some(drawn) = self.accept(whole, drawn).filter(|a| a.points().next().is_some()) {
                        let owner = sheet.owner.unwrap_or(self.root);
                        let annotations = &mut found.entry(owner).or_default().annotations;
                        places.insert(whole, (owner, annotations.len()));
                        annotations.push(drawn);
                    }
                }
                places.extend(places.get(&whole).map(|&place| (item, place)));
            }
        }
        for &[shown, _, item] in &self.links.associations {
            progress.check()?;
            if let Some((owner, index)) = places.get(&item) {
                let annotation = &mut found.entry(*owner).or_default().annotations[*index];
                self.accept(shown, self.explain(annotation, shown));
            }
        }
        for annotation in found.values_mut().flat_map(|pmi| &mut pmi.annotations) {
            annotation.targets.sort_unstable();
            annotation.targets.dedup();
        }
        for sheet in &sheets {
            let owner = sheet.owner.unwrap_or(self.root);
            // A plane may serve several views, each of which then lists its own share of the callouts.
            let items = if sheet.direct.is_empty() { &sheet.on_planes } else { &sheet.direct };
            let of_owner = items.iter().filter_map(|item| places.get(item)).filter(|place| place.0 == owner);
            let mut shown: Vec<usize> = of_owner.map(|place| place.1).collect();
            shown.sort_unstable();
            shown.dedup();
            for &camera in &sheet.cameras {
                let context = Context { units: units.of(sheet.record), report: self.report };
                let sight = self.spend(shown.len()).and_then(|()| sight(camera, context));
                let Some([towards_eye, up]) = self.accept(camera, sight) else { continue };
                let mut names = [sheet.record.name(), camera.name()];
                names.rotate_left(usize::from(sheet.cameras.len() > 1));
                let name = names.into_iter().find(|name| !name.is_empty()).unwrap_or_default();
                let view = SavedView { name, id: camera.id(), towards_eye, up, annotations: shown.clone() };
                found.entry(owner).or_default().views.push(view);
            }
        }
        Ok(places)
    }

    /// Gives an annotation the faces of what it shows, and the words if that is a text.
    fn explain(&self, annotation: &mut Annotation, shown: Record<'a>) -> Decoded<()> {
        annotation.targets.extend(self.targets(shown)?);
        if shown.kind() == Kind::PropertyDefinition && annotation.text.is_empty() {
            for &representation in listed(&self.links.details, shown) {
                let items = catalog::items(representation)?.known_records()?;
                self.spend(items.len())?;
                let lines = items.into_iter().filter(|item| item.kind() == Kind::DescriptiveItem);
                let lines = lines.map(|item| Ok(item.at(1)?.label())).collect::<Decoded<Vec<String>>>()?;
                annotation.text = lines.join("\n").replace(" /n", "\n");
            }
        }
        Ok(())
    }

    /// The draughting models in space. Each belongs to the product whose notes it shows or whose shape it
    /// maps, or else to that of a related model or shape, or else to the one that shares its context.
    fn sheets(&self) -> Vec<Sheet<'a>> {
        let mut owners = FxHashMap::default();
        for &[shown, model, _] in self.links.associations.iter().rev() {
            owners.extend(self.owner(shown).map(|owner| (model, owner)));
        }
        let models = self.links.models.iter().filter(|&&model| !is_flat(model));
        let mut sheets: Vec<Sheet<'a>> = models.map(|&model| self.sheet(model)).collect();
        for sheet in &sheets {
            if let Some(owner) = sheet.owner {
                owners.entry(sheet.record).or_insert(owner);
            }
        }
        for sheet in &mut sheets {
            let in_context = context_of(sheet.record).and_then(|context| self.links.contexts.get(&context));
            let related = listed(&self.links.related, sheet.record);
            let mut kin = [&sheet.record].into_iter().chain(related).chain(in_context);
            sheet.owner = kin.find_map(|record| owners.get(record).or(self.nodes.get(record))).copied();
        }
        sheets
    }

    fn sheet(&self, record: Record<'a>) -> Sheet<'a> {
        let mut sheet =
            Sheet { record, cameras: Vec::new(), direct: Vec::new(), on_planes: Vec::new(), owner: None };
        for item in self.report.records(catalog::items(record)) {
            if item.kind() == Kind::MappedItem {
                let shape = mapped_representation(item).ok();
                sheet.owner = sheet.owner.or(shape.and_then(|shape| self.nodes.get(&shape).copied()));
            } else if is(item, Kind::Camera) {
                sheet.cameras.push(item);
            } else if is_annotation(item) {
                sheet.direct.push(item);
            } else if let Some(fields) = declared_fields(item, Kind::AnnotationPlane, 3).transpose() {
                let elements = self.report.records(fields);
                if self.accept(item, self.spend(elements.len())).is_some() {
                    sheet.on_planes.extend(elements.into_iter().filter(|&element| is_annotation(element)));
                }
            }
        }
        sheet
    }
}

/// The direction towards a camera's eye, and the picture's up.
///
/// Systems disagree on which way the camera's z points, but all put the eye at the point of projection and
/// have y up.
fn sight(camera: Record, context: Context) -> Decoded<[DVec3; 2]> {
    let geometry = context.geometry();
    let mut fields = camera.fields(Kind::Camera, 1)?;
    let (frame, volume) = (geometry.frame(fields.record()?)?, fields.record()?);
    let mut fields = volume.at(1)?;
    let (eye, plane) = (geometry.point(fields.record()?)?, geometry.length(volume, &mut fields)?);
    let window = geometry.frame(fields.skip(5)?.record()?.at(3).and_then(|mut f| Fields::record(&mut f))?)?;
    // Early files give the eye and the window in the model's coordinates, not in the camera's.
    let in_model = plane == 0.0 && window.z.distance(frame.z) < 1e-6;
    let height = if in_model { frame.local(eye).z } else { eye.z - plane };
    let towards_eye = if height > 0.0 { frame.z } else { -frame.z };
    Ok([towards_eye, frame.y])
}
