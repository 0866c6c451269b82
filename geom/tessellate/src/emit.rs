//! From a finished triangulation to the face's mesh.

use glam::DVec2;
use planish_kernel::Surface;
use planish_kernel::triangle::area_normal;
use planish_model::FaceMesh;
use rustc_hash::FxHashMap;

use crate::chart::Chart;
use crate::triangulation::Site;

/// Keeps the sites that triangles use, and gives each side of a crease its own normal.
pub(crate) fn emit(
    surface: &Surface,
    chart: &Chart,
    sites: &[Site],
    mut triangles: Vec<[u32; 3]>,
) -> FaceMesh {
    let mut mesh = FaceMesh {
        positions: Vec::with_capacity(sites.len()),
        normals: Vec::with_capacity(sites.len()),
        parameters: Vec::with_capacity(sites.len()),
        ..FaceMesh::default()
    };
    let mut push = |site: &Site| {
        mesh.positions.push(site.position);
        mesh.normals.push(site.normal.as_vec3());
        mesh.parameters.push(match (surface, chart) {
            (Surface::Sphere { frame, .. }, Chart::Sphere(_)) => {
                let local = frame.local(site.on_surface);
                DVec2::new(local.y.atan2(local.x), local.z.atan2(local.truncate().length()))
            }
            _ => site.uv,
        });
        mesh.positions.len() as u32 - 1
    };
    let mut numbers = vec![u32::MAX; sites.len()];
    let mut one_sided: FxHashMap<(u32, [bool; 2]), u32> = FxHashMap::default();
    for triangle in &mut triangles {
        let corners = triangle.map(|k| &sites[k as usize]);
        for (k, site) in triangle.iter_mut().zip(corners) {
            if site.smooth {
                if numbers[*k as usize] == u32::MAX {
                    numbers[*k as usize] = push(site);
                }
                *k = numbers[*k as usize];
                continue;
            }
            let centre = corners.iter().map(|site| site.uv).sum::<DVec2>() / 3.0;
            let creases = chart.crease_at(site.uv);
            let above = [0, 1].map(|axis| creases[axis].is_some_and(|crease| centre[axis] > crease));
            *k = *one_sided.entry((*k, above)).or_insert_with(|| {
                let uv = [0, 1].map(|axis| {
                    creases[axis].map_or(site.uv[axis], |crease| crease + (centre[axis] - crease) * 1e-3)
                });
                let normal =
                    if creases == [None; 2] { site.normal } else { chart.point_and_normal(uv.into()).1 };
                let flat = area_normal(corners.map(|site| site.position)).normalize_or(glam::DVec3::Z);
                push(&Site { normal: normal.try_normalize().unwrap_or(flat), ..*site })
            });
        }
    }
    FaceMesh { triangles, ..mesh }
}

/// Turns a face's mesh to look the other way.
pub(crate) fn flip(mesh: &mut FaceMesh) {
    for triangle in &mut mesh.triangles {
        triangle.swap(1, 2);
    }
    for normal in &mut mesh.normals {
        *normal = -*normal;
    }
}
