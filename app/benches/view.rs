//! `cargo bench --bench view -- FILE...`: what a view of real files costs, in a window of 1280 by 800.

use std::error::Error;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use egui::{Event, Modifiers, PointerButton, Role, vec2};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;
use glam::uvec2;
use planish::view_of;
use planish::window::Window;
use planish_exchange::{ReadOptions, read_file};
use planish_model::{Model, Progress};
use planish_render::{Camera, Gpu, Renderer, Scene, View};
use planish_tessellate::{Detail, DetailStatus, Options, tessellate};

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const FRAMES: usize = 15;

fn median_ms(mut times: Vec<Duration>) -> f64 {
    times.sort();
    times[times.len() / 2].as_secs_f64() * 1e3
}

fn refine(detail: &mut Detail, scene: &mut Scene, camera: &Camera) -> Outcome<DetailStatus> {
    let deliver = |batch: Vec<_>| batch.iter().for_each(|(instance, mesh)| scene.set_mesh(*instance, mesh));
    Ok(detail.refine(&view_of(camera), &Progress::default(), deliver)?)
}

fn fitted(model: &Model) -> Outcome<(Detail, Scene, Camera)> {
    let detail = Detail::new(model, &Progress::default())?;
    let (scene, mut camera) = (Scene::of_model(model, &detail.coarse()), Camera::new(uvec2(1280, 800)));
    camera.fit(|direction| scene.reach(direction));
    Ok((detail, scene, camera))
}

/// Zooms 30 times on the part of the model that is nearest to the middle of the picture.
fn close_look(model: &Model) -> Outcome {
    let (mut detail, mut scene, mut camera) = fitted(model)?;
    let spiral = (0..4000).map(|k| glam::DVec2::from_angle(2.4 * f64::from(k)) * 6.0 * f64::from(k).sqrt());
    let mut hits = spiral.filter_map(|offset| scene.pick(&camera, camera.size_px.as_dvec2() / 2.0 + offset));
    let point = hits.next().ok_or("there is nothing to zoom in on")?.point;
    camera.zoom(point, 30.0);
    let started = Instant::now();
    let status = refine(&mut detail, &mut scene, &camera)?;
    let (seconds, tolerance) =
        (started.elapsed().as_secs_f64(), 0.5 * camera.pixel_size_mm(camera.depth(point)));

    let even =
        tessellate(model, &Options::new(tolerance, std::f64::consts::FRAC_PI_4), &Progress::default())?;
    let placed = model.placed_bodies();
    let all: usize = placed
        .iter()
        .filter_map(|placed| even.get(&placed.body.shape))
        .map(|mesh| mesh.triangle_count())
        .sum();
    let (triangles, share) = (status.triangles, status.triangles as f64 / all as f64);
    println!(
        "  zoom 30: {triangles} triangles within {:.2} px in {seconds:.3} s; {share:.3} of {all} at one tolerance",
        status.error_px
    );
    Ok(())
}

/// Times the choice of levels and the renderer, waiting for the GPU between frames.
fn orbit(model: &Model) -> Outcome {
    let (mut detail, mut scene, mut camera) = fitted(model)?;
    let mut renderer = Renderer::new(Gpu::without_display()?);
    let (mut levels, mut drawing, mut last) = (Vec::new(), Vec::new(), None);
    for _ in 0..FRAMES {
        camera.orbit(camera.target(), 0.01, 0.0);
        let started = Instant::now();
        refine(&mut detail, &mut scene, &camera)?;
        levels.push(started.elapsed());
        let started = Instant::now();
        last = Some(renderer.draw(&scene, &View::new(camera))?);
        drawing.push(started.elapsed());
        renderer.read_image()?;
    }
    let statistics = last.ok_or("no frame was drawn")?;
    println!(
        "  orbit: {} bodies, {} triangles, {} draw calls; levels {:.2} ms, culling and batches {:.2} ms",
        statistics.instances,
        statistics.triangles,
        statistics.draw_calls,
        median_ms(levels),
        median_ms(drawing),
    );
    Ok(())
}

/// Times whole frames of the window's thread with all the files open: still, orbiting and searching.
fn window(files: Vec<PathBuf>) -> Outcome {
    let mut harness = Harness::builder().with_size([1280.0, 800.0]).wgpu().build_eframe(|creation| {
        Window::new(creation, files, ReadOptions::default(), None).expect("the window starts")
    });
    let started = Instant::now();
    while harness.query_by_label_contains("px error").is_none() {
        if started.elapsed() > Duration::from_secs(300) {
            return Err("the files did not open".into());
        }
        harness.step();
        std::thread::sleep(Duration::from_millis(20));
    }
    let frames =
        |harness: &mut Harness<'_, Window>, event: &dyn Fn(usize) -> Option<Event>| -> Outcome<f64> {
            let mut times = Vec::new();
            for frame in 0..FRAMES {
                harness.render()?;
                event(frame).into_iter().for_each(|event| harness.event(event));
                let started = Instant::now();
                harness.step();
                times.push(started.elapsed());
            }
            Ok(median_ms(times))
        };
    let still = frames(&mut harness, &|_| None)?;
    let pos = harness.get_by_label("3D view").rect().center();
    let button = |pressed| Event::PointerButton {
        pos,
        button: PointerButton::Primary,
        pressed,
        modifiers: Modifiers::NONE,
    };
    harness.event(button(true));
    let orbiting =
        frames(&mut harness, &|frame| Some(Event::PointerMoved(pos + vec2(10.0 + 2.0 * frame as f32, 0.0))))?;
    harness.event(button(false));
    harness.remove_cursor();
    harness.get_by_role_and_label(Role::TextInput, "Search").focus();
    let backspace = Event::Key {
        key: egui::Key::Backspace,
        physical_key: None,
        pressed: true,
        repeat: false,
        modifiers: Modifiers::NONE,
    };
    let searching = frames(&mut harness, &|frame| {
        Some(if frame % 2 == 0 { Event::Text("e".into()) } else { backspace.clone() })
    })?;
    println!("window: still {still:.2} ms, orbiting {orbiting:.2} ms, a key in the search {searching:.2} ms");
    Ok(())
}

fn main() -> Outcome {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let files: Vec<PathBuf> =
        arguments.iter().filter(|word| !word.starts_with("--")).map(PathBuf::from).collect();
    if files.is_empty() {
        println!("Name the files to open; --zoom, --orbit or --window runs just that part.");
        return Ok(());
    }
    let parts = ["--zoom", "--orbit", "--window"].map(|flag| arguments.iter().any(|word| word == flag));
    let [zoom, orbiting, whole] = if parts == [false; 3] { [true; 3] } else { parts };
    for file in files.iter().filter(|_| zoom || orbiting) {
        println!("{}", file.display());
        let model = read_file(file, &ReadOptions::default(), &Progress::default())?;
        if zoom {
            close_look(&model)?;
        }
        if orbiting {
            orbit(&model)?;
        }
    }
    if whole { window(files) } else { Ok(()) }
}
