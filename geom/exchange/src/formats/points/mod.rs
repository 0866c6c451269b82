//! Point files: meshes, and tables of numbers as people save them.

mod cells;
mod columns;
mod heading;
mod table;

use std::path::Path;

use glam::DVec3;
use planish_model::{Problem, Severity};

use super::recognition;
use crate::read::corrected_unit;
use crate::{ReadError, ReadOptions, container, mesh};

/// The points of a file, with what was skipped or assumed in reading them.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PointList {
    /// In millimetres, in the file's order.
    pub points: Vec<DVec3>,
    /// The millimetres in the unit of the file's x, y and z.
    pub units_mm: DVec3,
    /// Warnings. A file with errors gives no list.
    pub problems: Vec<Problem>,
}

/// [`read_point_list`] with the default options, and without its warnings.
pub fn read_points(path: &Path) -> Result<Vec<DVec3>, ReadError> {
    read_point_list(path, &ReadOptions::default()).map(|list| list.points)
}

/// Reads the vertices of a mesh file, or a table with a point on each line. Two columns are x and y.
///
/// Columns may be parted by commas, semicolons, tabs or spaces, and decimals by a point or a comma. A header may
/// name the columns x, y and z. The unit is millimetres unless the file or the options give another. Titles,
/// totals, a column that numbers the points and further columns are passed over, with a warning.
pub fn read_point_list(path: &Path, options: &ReadOptions) -> Result<PointList, ReadError> {
    let bytes = container::load(path)?;
    let content = container::decompress(&bytes)?;
    if let Some(damage) = content.damage {
        return Err(ReadError::Archive(damage.message));
    }
    if let Some(cause) = container::stand_in(&content.bytes) {
        return Err(ReadError::Points(format!("the file has no points: {cause}")));
    }
    let (mut points, stated_mm, mut problems) = match recognition::as_mesh(&content, path) {
        Some((_, parser)) => {
            let found = mesh::read::vertices(&content.bytes, parser, options)?;
            (found.points, found.unit_mm.map(DVec3::splat), found.problems)
        }
        None => {
            let encoding = options.asked_encoding();
            let found = table::read(&content.into_text()?.decoded(encoding).0).map_err(ReadError::Points)?;
            (found.points, found.units_mm, found.warnings)
        }
    };
    if let Some(error) = problems.iter().find(|problem| problem.severity == Severity::Error) {
        return Err(ReadError::Points(error.message.clone()));
    }
    let asked = options.unit.map(|unit| DVec3::splat(unit.mm()));
    let units_mm = asked.or(stated_mm).unwrap_or(DVec3::ONE);
    let overruled = stated_mm.zip(options.unit).filter(|&(stated_mm, _)| stated_mm != units_mm);
    problems.extend(overruled.map(|(stated_mm, asked)| corrected_unit(stated_mm.y, asked)));
    points.iter_mut().for_each(|point| *point *= units_mm);
    Ok(PointList { points, units_mm, problems })
}
