use std::sync::Arc;

use glam::{DVec2, DVec3, dvec2, dvec3};
use planish_model::{Colour, EdgeMesh, Material, ShapeMesh, Style, Texture, TextureImage};
use planish_render::{Image, Instance, Projection, Renderer, Scene, StandardView};

use crate::looking::{differing_pixels, draw, hue, on_white, pixel, seen, with_each_renderer};
use crate::shapes::{BLUE, GREEN, RED, at, cube, fitted, sphere};

fn made_of(mut instance: Instance, colour: Colour, material: Option<Material>) -> Instance {
    instance.style = Arc::new(Style { material: material.map(Arc::new), ..Style::of(colour) });
    instance
}

fn ball(renderer: &mut Renderer, material: Option<Material>) -> Image {
    let scene =
        Scene::new(vec![made_of(at(&sphere(1.0), DVec3::ZERO), Colour::opaque(0.6, 0.3, 0.1), material)]);
    draw(renderer, &scene, &on_white(fitted(&scene, StandardView::Front, Projection::Orthographic))).0
}

/// Red and green above blue and white, in squares of 8 pixels.
fn chequer() -> Material {
    let quarters = [[255, 0, 0, 255], [0, 255, 0, 255], [0, 0, 255, 255], [255; 4]];
    let rgba = (0..256).flat_map(|k| quarters[k % 16 / 8 + 2 * (k / 128)]).collect();
    let image = Some(Arc::new(TextureImage { size: [16, 16], rgba, file: Vec::new() }));
    Material { texture: Some(Texture { path: String::new(), image }), ..Material::default() }
}

#[test]
fn the_default_material_looks_like_none_and_so_does_one_next_to_it() {
    with_each_renderer(|renderer| {
        let plain = ball(renderer, None);
        assert_eq!(ball(renderer, Some(Material::default())), plain);
        let nearly = Material { brightness: 1.001, ..Material::default() };
        assert_eq!(differing_pixels(&ball(renderer, Some(nearly)), &plain), 0);
        let torn = Some(Arc::new(TextureImage { size: [9, 9], rgba: vec![0; 7], file: Vec::new() }));
        let torn =
            Material { texture: Some(Texture { path: String::new(), image: torn }), ..Material::default() };
        assert_eq!(ball(renderer, Some(torn)), plain);
    });
}

#[test]
fn each_factor_changes_the_picture_the_way_that_its_name_says() {
    type Setter = fn(&mut Material) -> &mut f32;
    // The ball is 86 pixels in radius. The key light's highlight is up and to the left.
    let (highlight, beside, shadow) = (dvec2(100.0, 67.0), dvec2(100.0, 88.0), dvec2(140.0, 170.0));
    let cases: [(&str, Setter, [f32; 2], DVec2); 8] = [
        ("ambient", |m| &mut m.ambient, [0.1, 0.5], shadow),
        ("diffuse", |m| &mut m.diffuse, [0.4, 1.0], beside),
        ("specular", |m| &mut m.specular, [0.2, 0.8], highlight),
        ("emissive", |m| &mut m.emissive, [0.0, 0.4], shadow),
        ("brightness", |m| &mut m.brightness, [0.7, 1.4], beside),
        ("transparency", |m| &mut m.transparency, [0.0, 0.6], shadow),
        ("a smooth highlight is brighter", |m| &mut m.roughness, [0.8, 0.2], highlight),
        ("a rough one is broader", |m| &mut m.roughness, [0.0, 0.7], beside),
    ];
    with_each_renderer(|renderer| {
        for (name, field, values, place) in cases {
            let [dim, bright] = values.map(|value| {
                let mut material = Material::default();
                *field(&mut material) = value;
                pixel(&ball(renderer, Some(material)), place).map(i32::from).iter().sum::<i32>()
            });
            assert!(bright > dim + 30, "{name}: {dim} {bright}");
        }
    });
}

#[test]
fn a_picture_lies_by_the_places_of_triangles_and_once_over_an_exact_face() {
    // The cube's top has its corners at (-1, -1), (1, -1), (1, 1) and (-1, 1).
    for (tolerance_mm, size, wanted) in
        [(0.0, 1.0, [0, 1, 2]), (0.1, 40.0, [0, 1, 2]), (0.0, -1.0, [3, 2, 1])]
    {
        let mut mesh = ShapeMesh::clone(&cube(DVec3::ZERO, 2.0));
        let top = Arc::make_mut(&mut mesh.faces[4]);
        top.parameters = top.positions.iter().map(|point| (point.truncate() + 1.0) / 2.0 * size).collect();
        top.tolerance_mm = tolerance_mm;
        let white = Colour::opaque(1.0, 1.0, 1.0);
        let scene = Scene::new(vec![made_of(at(&Arc::new(mesh), DVec3::ZERO), white, Some(chequer()))]);
        let camera = fitted(&scene, StandardView::Top, Projection::Orthographic);
        with_each_renderer(|renderer| {
            let (image, _) = draw(renderer, &scene, &on_white(camera));
            let hues = [(-0.5, 0.5), (0.5, 0.5), (-0.5, -0.5)]
                .map(|(x, y)| hue(seen(&image, &camera, dvec3(x, y, 1.0))));
            assert_eq!(hues.map(|hue| hue.unwrap_or(3)), wanted);
        });
    }
}

#[test]
fn copies_in_equal_materials_share_their_draw_calls() {
    let (mesh, material) = (cube(DVec3::ZERO, 2.0), chequer());
    with_each_renderer(|renderer| {
        let [few, many] = [2, 40].map(|count| {
            let copy = |k: i32| made_of(at(&mesh, DVec3::X * f64::from(3 * k)), RED, Some(material.clone()));
            let scene = Scene::new((0..count).map(copy).collect());
            let mut view = on_white(fitted(&scene, StandardView::Front, Projection::Orthographic));
            view.look.edges = false;
            draw(renderer, &scene, &view).1.draw_calls
        });
        assert_eq!([few, many], [1, 1]);
    });
}

#[test]
fn wires_beside_faces_take_their_colours_by_index() {
    let mut mesh = ShapeMesh::clone(&cube(DVec3::ZERO, 2.0));
    let (first, heights) = (mesh.edges.len(), [-0.5, 0.0, 0.5]);
    let across = |z: f64| vec![dvec3(-2.0, -1.0, z), dvec3(2.0, -1.0, z)];
    mesh.edges.extend(heights.map(|z| EdgeMesh { points: across(z), wire: true, ..EdgeMesh::default() }));
    let mut body = at(&Arc::new(mesh), DVec3::ZERO);
    let edges = [vec![None; first], vec![Some(GREEN), Some(BLUE)]].concat();
    body.style = Arc::new(Style { edges, ..Style::of(RED) });
    let scene = Scene::new(vec![body]);
    let mut view = on_white(fitted(&scene, StandardView::Front, Projection::Orthographic));
    view.look.line_width_px = 3.0;
    with_each_renderer(|renderer| {
        let (image, _) = draw(renderer, &scene, &view);
        for x in [0.3, 1.6] {
            let hues = heights.map(|z| hue(seen(&image, &view.camera, dvec3(x, -1.0, z))));
            assert_eq!(hues, [Some(1), Some(2), None]);
        }
        assert_eq!(hue(seen(&image, &view.camera, dvec3(0.0, -1.0, 0.25))), Some(0));
    });
}
