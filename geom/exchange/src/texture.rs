//! Finding and decoding the pictures that materials name.

use std::io::Cursor;
use std::path::Path;
use std::sync::Arc;

use planish_model::{Problem, ProblemKind, Texture, TextureImage};
use rustc_hash::FxHashMap;

use crate::draft::Draft;
use crate::locate::{Locator, Missing};
use crate::{ReadOptions, container, limits};

/// Reads a PNG or JPEG file as a texture, or says why it cannot be one.
pub fn read_texture(path: &Path) -> Result<Texture, String> {
    let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    Ok(Texture { path: name, image: Some(decode(path)?) })
}

fn decode(path: &Path) -> Result<Arc<TextureImage>, String> {
    let file = container::load(path).map_err(|error| error.to_string())?;
    container::stand_in(&file).map_or(Ok(()), Err)?;
    let mut reader =
        image::ImageReader::new(Cursor::new(&file)).with_guessed_format().map_err(|e| e.to_string())?;
    let mut limits = image::Limits::default();
    (limits.max_image_width, limits.max_image_height) = (Some(limits::TEXTURE_PX), Some(limits::TEXTURE_PX));
    reader.limits(limits);
    let image = reader.decode().map_err(|error| format!("it is no usable PNG or JPEG picture ({error})"))?;
    let image = image.into_rgba8();
    Ok(Arc::new(TextureImage { size: [image.width(), image.height()], rgba: image.into_raw(), file }))
}

/// Gives each texture of a draft its picture. A missing one is a warning.
pub(crate) fn resolve(draft: &mut Draft, path: Option<&Path>, options: &ReadOptions) {
    let (mut finder, mut known) = (None, FxHashMap::default());
    for body in draft.nodes.iter_mut().flat_map(|node| &mut node.node.bodies) {
        let Some(material) = &body.style.material else { continue };
        let Some(texture) = &material.texture else { continue };
        let name = texture.path.clone();
        let image = known.entry(name.clone()).or_insert_with(|| {
            let (folder, locator) = finder.get_or_insert_with(|| Locator::beside(path, options));
            let found =
                locator.find(&name, folder.as_deref()).map_err(|missing: Missing| missing.cause().to_owned());
            draft.files.extend(found.clone());
            let report = |cause| {
                let message = format!("the texture “{name}” is left out: {cause}");
                draft.problems.push(Problem::warning(ProblemKind::Texture, body.id, message));
            };
            found.and_then(|path| decode(&path)).map_err(report).ok()
        });
        if let Some(material) = &mut Arc::make_mut(&mut body.style).material {
            Arc::make_mut(material).texture = Some(Texture { path: name, image: image.clone() });
        }
    }
}
