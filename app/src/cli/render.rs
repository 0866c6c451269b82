//! `planish render`.

use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::Arc;

use clap::ValueEnum;
use glam::{UVec2, dvec2, uvec2};
use planish_exchange::ReadOptions;
use planish_model::{Model, Problem, ProblemKind, Progress};
use planish_render::{
    Camera, CapFault, Gpu, Look, Projection, Renderer, Scene, StandardView, UpAxis, View, Visibility,
};
use planish_tessellate::{Detail, DetailStatus};
use serde::Serialize;

use super::output::{self, Failure, Outcome, Problems, counted};
use super::render_looks::{Looks, MapSummary, within};
use super::session;
use crate::detail::view_of;
use crate::{maps, picture};

/// The width that is kept clear for a legend, in points.
const LEGEND_ROOM: f32 = 130.0;

#[derive(clap::Args)]
pub(super) struct RenderArgs {
    /// A STEP file
    file: PathBuf,
    /// The picture to write: .png
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// The picture's width and height in pixels
    #[arg(long, value_name = "WxH", default_value = "1280x800", value_parser = size)]
    size: UVec2,
    /// The side to look from
    #[arg(long, default_value = "iso", ignore_case = true)]
    view: Side,
    /// How much to enlarge the middle of the fitted picture
    #[arg(long, value_name = "FACTOR", default_value_t = 1.0, value_parser = zoom, allow_negative_numbers = true)]
    zoom: f64,
    /// The greatest distance between a surface and its triangles in the picture
    #[arg(long, value_name = "PX", default_value_t = 0.5, value_parser = pixel_error, allow_negative_numbers = true)]
    pixel_error: f64,
    /// The axis that points up
    #[arg(long, value_name = "AXIS", default_value = "z", ignore_case = true)]
    up: Up,
    /// Draw without perspective
    #[arg(long)]
    orthographic: bool,
    /// Use the dark backdrop
    #[arg(long)]
    dark: bool,
    #[command(flatten)]
    looks: Looks,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Side {
    Iso,
    Front,
    Back,
    Left,
    Right,
    Top,
    Bottom,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Up {
    Y,
    Z,
}

#[derive(Serialize)]
struct Summary<'a> {
    output: String,
    triangles: usize,
    failed_faces: usize,
    error_px: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    map: Option<MapSummary>,
    problems: &'a Problems<'a>,
}

fn size(text: &str) -> Result<UVec2, &'static str> {
    let sides =
        text.split_once(['x', 'X', '×']).and_then(|(w, h)| Some(uvec2(w.parse().ok()?, h.parse().ok()?)));
    sides.filter(|sides| sides.min_element() > 0).ok_or("it must be a width and a height, such as 1280x800")
}

fn zoom(text: &str) -> Result<f64, &'static str> {
    within(text, 1e-3..=1e6).ok_or("it must be a number from 0.001 to 1000000")
}

fn pixel_error(text: &str) -> Result<f64, &'static str> {
    within(text, 1e-3..=1e3).ok_or("it must be a number from 0.001 to 1000")
}

pub(super) fn run(args: &RenderArgs, options: &ReadOptions) -> Result<Outcome, Failure> {
    let RenderArgs { file, output, .. } = args;
    if !picture::is_png(output) {
        return Err(Failure::about(output, "the name must end in .png"));
    }
    args.looks.check().map_err(Failure::new)?;
    let mut renderer = Renderer::new(Gpu::without_display().map_err(Failure::new)?);
    renderer.check_size(args.size).map_err(Failure::new)?;

    let (model, scene, camera, status, (shown, map)) = session::watched(|progress| {
        let model = session::read(file, options, progress)?;
        let (mut scene, camera, status) =
            stage(args, model, progress).map_err(|error| Failure::about(file, error))?;
        let shapes = model.placed_bodies().into_iter().map(|placed| &placed.body.shape);
        let shown = args.looks.map(&mut scene, shapes, progress).map_err(Failure::new)?;
        Ok::<_, Failure>((model, scene, camera, status, shown))
    })?;
    let mut shapes = HashSet::new();
    let bodies = model.placed_bodies().into_iter().enumerate();
    let firsts = bodies.filter(|(_, placed)| shapes.insert(Arc::as_ptr(&placed.body.shape)));
    let of_caps = cap_problems(model, &scene);
    let of_meshes = firsts.flat_map(|(instance, _)| &scene.mesh(instance).problems);
    let problems = Problems::new(model.problems.iter().chain(of_meshes).chain(&of_caps));
    let mut outcome = problems.report(file);

    let mut view = View::new(camera);
    view.look = if args.dark { Look::DARK } else { Look::LIGHT };
    view.look.line_width_px *= enlargement(args.size);
    (view.look.triangles, view.shading) = (args.looks.wireframe, shown.shading);
    let statistics = renderer.draw(&scene, &view).map_err(|error| device_failure(&error, args.size))?;
    let mut image = renderer.read_image().map_err(|error| device_failure(&error, args.size))?;
    if let Some(legend) = &shown.legend {
        maps::stamp(&mut image, legend, args.dark, enlargement(args.size));
    }
    picture::save_png(&image, output)
        .map_err(|error| Failure::about(output, format!("it cannot be written: {error}")))?;

    let (triangles, error_px) = (statistics.triangles, status.error_px);
    if error_px > args.pixel_error {
        let cause = if status.limited { "; finer meshes would pass the limit of memory" } else { "" };
        let fault = format!("a face is {error_px:.3} px from its triangles, more than --pixel-error{cause}");
        output::say("error", file, &fault);
        outcome = Outcome::DoneWithErrors;
    }
    let (output, failed_faces) = (output.display().to_string(), problems.failed_faces());
    if args.json {
        output::print_json(&Summary { output, triangles, failed_faces, error_px, map, problems: &problems })?;
    } else {
        let triangles = counted(triangles, "triangle", "triangles");
        output::print(|out| writeln!(out, "{output}: {triangles} within {error_px:.2} px"))?;
    }
    Ok(outcome)
}

/// A device does not tell how much memory it has, so a large picture is named as the likely cause.
fn device_failure(error: &planish_render::Error, size: UVec2) -> Failure {
    /// Three pictures and their depths; multisampling takes more.
    const LEAST_BYTES_A_PIXEL: u64 = 16;
    const LARGE_MB: u64 = 256;
    match size.as_u64vec2().element_product() * LEAST_BYTES_A_PIXEL / 1_000_000 {
        megabytes @ LARGE_MB.. => Failure::new(format_args!(
            "{error}; the picture alone takes {megabytes} MB or more of its memory, so try a smaller --size"
        )),
        _ => Failure::new(error),
    }
}

/// A missing cap is an error, and one that was closed across a gap a warning.
fn cap_problems(model: &Model, scene: &Scene) -> Vec<Problem> {
    let bodies = model.placed_bodies();
    let problem = |&(instance, fault): &(usize, CapFault)| {
        let make = if matches!(fault, CapFault::Bridged(_)) { Problem::warning } else { Problem::error };
        make(ProblemKind::Section, bodies[instance].body.id, format!("body {}: {fault}", instance + 1))
    };
    scene.cap_faults().iter().map(problem).collect()
}

/// The factor on lines and text, which keeps them readable in a large picture.
fn enlargement(size: UVec2) -> f32 {
    (size.min_element() as f32 / 1000.0).max(1.0)
}

/// Aims the camera, and meshes the model for it as the window would.
fn stage(
    args: &RenderArgs,
    model: &Model,
    progress: &Progress,
) -> Result<(Scene, Camera, DetailStatus), planish_tessellate::Error> {
    let mut detail = Detail::new(model, progress)?;
    let mut scene = Scene::of_model(model, &detail.coarse());
    for instance in 0..scene.len() {
        detail.place(instance, scene.placement(instance), scene.visibility(instance) != Visibility::Hidden);
    }

    let mut camera = Camera::new(args.size);
    camera.up_axis = if args.up == Up::Y { UpAxis::Y } else { UpAxis::Z };
    camera.projection = if args.orthographic { Projection::Orthographic } else { Projection::Perspective };
    camera.look_from(match args.view {
        Side::Iso => StandardView::Iso,
        Side::Front => StandardView::Front,
        Side::Back => StandardView::Back,
        Side::Left => StandardView::Left,
        Side::Right => StandardView::Right,
        Side::Top => StandardView::Top,
        Side::Bottom => StandardView::Bottom,
    });
    args.looks.cut(&mut scene, &camera);
    // The model is fitted beside the legend.
    let has_legend = args.looks.map.is_some_and(|map| map != maps::Map::Zebra);
    let strip_px =
        if has_legend { ((LEGEND_ROOM * enlargement(args.size)) as u32).min(args.size.x / 3) } else { 0 };
    camera.size_px.x -= strip_px;
    camera.fit(|direction| scene.reach(direction));
    camera.size_px = args.size;
    camera.magnify(args.zoom);
    camera.pan(camera.target(), dvec2(f64::from(strip_px) / -2.0, 0.0));

    let mut view = view_of(&camera);
    view.pixel_error = args.pixel_error;
    let status = detail.refine(&view, progress, |batch| {
        for (instance, mesh) in batch {
            scene.set_mesh(instance, &mesh);
        }
    })?;
    Ok((scene, camera, status))
}
