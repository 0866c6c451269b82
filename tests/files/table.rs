//! The table of formats, against the files themselves and the lists that cannot be made from it.

use planish_exchange::{Format, MeshFormat, write_mesh};

use super::*;

#[test]
fn an_extension_names_one_format_in_any_letter_case() {
    for format in Format::all() {
        for extension in format.extensions() {
            let path = Path::new("part").with_extension(extension.to_uppercase());
            assert_eq!(Format::of_path(&path).map(Format::name), Some(format.name()));
        }
    }
    let written = ["a.p21", "a.stpZ", "a.stl"].map(|name| ModelFormat::from_path(Path::new(name)));
    assert_eq!(written, [Some(ModelFormat::Ap242), None, None]);
}

#[test]
fn what_is_written_is_recognised_without_its_name() {
    let lamp = open("lamp.ron", LAMP);
    let (model, progress) = (lamp.model(), &Progress::default());
    let mesh = tessellate(model, &Options::for_model(model), progress).unwrap();
    let mut inputs = Inputs::new(Path::new("nameless"));
    inputs.mesh = Some(&mesh);
    for variant in ModelFormat::all().filter(|variant| variant.format().is_read()) {
        let source = try_open("nameless", encode(model, variant, &inputs, progress).unwrap().text()).unwrap();
        assert_eq!(source.is_step(), variant.format().name() == "STEP", "{variant:?}");
        assert!(!source.model().header.is_of_mesh_file(), "{variant:?}");
    }
    let file = tempfile::NamedTempFile::new().unwrap();
    for variant in MeshFormat::all().filter(|variant| variant.is_read()) {
        write_mesh(file.path(), variant, model, &mesh, progress).unwrap();
        let source = try_open("nameless", std::fs::read(file.path()).unwrap()).unwrap();
        assert_eq!(source.model().header.schema, variant.format().name());
        assert!(source.model().header.is_of_mesh_file() && !source.is_step(), "{variant:?}");
    }
}

#[test]
fn the_desktop_offers_the_program_for_every_format_that_it_opens() {
    let types = include_str!("../../packaging/planish.xml").split("<mime-type type=\"").skip(1);
    let globs = types.flat_map(|entry| {
        let patterns = entry.split("<glob pattern=\"*.").skip(1);
        patterns.map(|pattern| [pattern, entry].map(|text| text.split('"').next().unwrap()))
    });
    let known_to_debian = [["stl", "model/stl"], ["obj", "model/obj"]];
    let mut offered = Vec::from_iter(globs.chain(known_to_debian));
    let desktop = include_str!("../../packaging/planish.desktop");
    offered.retain(|[_, media_type]| desktop.contains(&format!("{media_type};")));
    offered.sort();

    let opened = Format::all().filter(|format| format.is_read()).flat_map(Format::extensions);
    // Most RON files are no models.
    let mut opened = Vec::from_iter(opened.filter(|&extension| extension != "ron").map(str::to_lowercase));
    opened.sort();
    assert_eq!(Vec::from_iter(offered.iter().map(|[extension, _]| *extension)), opened);
}
