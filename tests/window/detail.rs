//! Detail that follows the view, judged from the pixels and not from the mesher's own estimate.

use glam::{DVec2, DVec3, uvec2};
use planish_exchange::{ReadOptions, read_bytes};
use planish_model::Progress;
use planish_render::{Camera, Gpu, Projection, Renderer, Scene, View};
use planish_tessellate::Detail;

use crate::driver::Driver;

/// A red bare surface about the origin, such as `SPHERICAL_SURFACE('',#4,10.)`.
pub(crate) fn step(surface: &str) -> String {
    format!(
        "ISO-10303-21; HEADER; ENDSEC; DATA;
        #1=SHAPE_REPRESENTATION('Round',(#2),#6); #2=GEOMETRIC_SET('',(#3)); #3={surface};
        #4=AXIS2_PLACEMENT_3D('',#5,$,$); #5=CARTESIAN_POINT('',(0.,0.,0.));
        #6=(GEOMETRIC_REPRESENTATION_CONTEXT(3) GLOBAL_UNIT_ASSIGNED_CONTEXT((#7)) REPRESENTATION_CONTEXT('',''));
        #7=(LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.));
        #8=STYLED_ITEM('',(#9),#2); #9=PRESENTATION_STYLE_ASSIGNMENT((#10)); #10=SURFACE_STYLE_USAGE(.BOTH.,#11);
        #11=SURFACE_SIDE_STYLE('',(#12)); #12=SURFACE_STYLE_FILL_AREA(#13); #13=FILL_AREA_STYLE('',(#14));
        #14=FILL_AREA_STYLE_COLOUR('',#15); #15=COLOUR_RGB('',1.,0.,0.);
        ENDSEC; END-ISO-10303-21;"
    )
}

/// How far the line of sight through a pixel passes outside a tube round a circle, in pixels, and where.
/// A circle of no radius makes it a ball.
fn clearance(camera: &Camera, pixel: DVec2, (major, minor): (f64, f64)) -> (f64, DVec3) {
    let ray = camera.ray(pixel);
    let (along, at) =
        (ray.direction.normalize(), |angle: f64| (DVec2::from_angle(angle) * major).extend(0.0));
    let nearest =
        |angle: f64| ray.origin + along * (at(angle) - ray.origin).dot(along).max(camera.least_depth());
    let gap = |angle: f64| nearest(angle).distance(at(angle));
    let (mut angle, mut step) = (0.0, std::f64::consts::TAU / 24.0);
    for reach in std::iter::once(12).chain([2; 16]) {
        angle = (-reach..=reach)
            .map(|k| angle + step * f64::from(k))
            .min_by(|a, b| gap(*a).total_cmp(&gap(*b)))
            .unwrap();
        step /= 2.0;
    }
    ((gap(angle) - minor) / camera.pixel_size_mm(camera.depth(nearest(angle))), nearest(angle))
}

/// The furthest inside the exact outline that the backdrop shows, in pixels.
fn outline_error(renderer: &mut Renderer, scene: &Scene, camera: Camera, tube: (f64, f64)) -> f64 {
    let mut view = View::new(camera);
    view.look.edges = false;
    view.look.background = [planish_model::Colour::opaque(0.0, 1.0, 0.0); 2];
    renderer.draw(scene, &view).unwrap();
    let image = renderer.read_image().unwrap();
    let (mut worst, mut counts) = (0.0, [0, 0]);
    for (index, colour) in image.rgba.chunks(4).enumerate().step_by(7) {
        let pixel = uvec2(index as u32 % image.size_px.x, index as u32 / image.size_px.x).as_dvec2() + 0.5;
        let (outside_px, is_backdrop) = (clearance(&camera, pixel, tube).0, colour[0] < 8 && colour[1] > 247);
        assert!(is_backdrop || outside_px < 1.5, "the shape is drawn {outside_px} px outside itself");
        worst = if is_backdrop { f64::max(worst, -outside_px) } else { worst };
        counts[usize::from(is_backdrop)] += 1;
    }
    assert!(counts[0] > 200 && counts[1] > 200, "the outline is not in the picture: {counts:?}");
    worst
}

#[test]
fn the_outlines_of_a_sphere_and_a_torus_are_within_half_a_pixel_at_every_zoom() {
    let mut renderer = Renderer::new(Gpu::without_display().unwrap());
    for (surface, tube) in
        [("SPHERICAL_SURFACE('',#4,10.)", (0.0, 10.0)), ("TOROIDAL_SURFACE('',#4,8.,3.)", (8.0, 3.0))]
    {
        let progress = Progress::default();
        let model =
            read_bytes(step(surface).as_bytes(), "round.step", &ReadOptions::default(), &progress).unwrap();
        let mut detail = Detail::new(&model, &progress).unwrap();
        let coarse = Scene::of_model(&model, &detail.coarse());
        let mut scene = coarse.clone();
        for (zoom, projection) in [1.0, 5.0, 30.0, 1000.0]
            .into_iter()
            .flat_map(|zoom| [(zoom, Projection::Perspective), (zoom, Projection::Orthographic)])
        {
            let mut camera = Camera::new(uvec2(200, 150));
            camera.projection = projection;
            camera.fit(|direction| coarse.reach(direction));
            // Zoom in on a point of the outline, found by walking in from a corner of the picture.
            let mut pixel = DVec2::new(5.0, 20.0);
            for _ in 0..60 {
                pixel += DVec2::new(0.8, 0.6) * clearance(&camera, pixel, tube).0;
            }
            camera.zoom(clearance(&camera, pixel, tube).1, zoom);
            let deliver =
                |batch: Vec<_>| batch.iter().for_each(|(instance, mesh)| scene.set_mesh(*instance, mesh));
            detail.refine(&planish::view_of(&camera), &progress, deliver).unwrap();
            let error = outline_error(&mut renderer, &scene, camera, tube);
            assert!(error <= 0.5, "{surface} at {zoom}, {projection:?}: {error} px");
            if zoom == 30.0 {
                assert!(
                    outline_error(&mut renderer, &coarse, camera, tube) > 1.0,
                    "the coarse mesh must fail this test"
                );
            }
        }
    }
}

#[test]
fn the_window_refines_as_it_zooms_and_reports_the_error() {
    let mut driver = Driver::start(&[("ball.step", &step("SPHERICAL_SURFACE('',#4,10.)"))]);
    let figure = |driver: &Driver, unit: &str| -> Option<f64> {
        driver.labels().iter().find_map(|label| {
            label.strip_suffix(unit)?.replace(|c: char| !c.is_ascii_digit() && c != '.', "").parse().ok()
        })
    };
    driver.wait_until("the pixel error", |driver| figure(driver, " px error").is_some());
    let (error, fitted) = (figure(&driver, " px error").unwrap(), figure(&driver, " triangles").unwrap());
    assert!(error > 0.05 && error <= 0.5 && fitted > 1000.0, "{error} {fitted}");

    driver.harness.hover_at(driver.view().center());
    driver.harness.event(egui::Event::Zoom(0.1));
    driver.wait_until("a coarser mesh", |driver| {
        figure(driver, " triangles").is_some_and(|now| now < fitted / 2.0)
    });
    assert!(figure(&driver, " px error").is_none_or(|error| error <= 0.5));
}
