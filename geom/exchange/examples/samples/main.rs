//! Generates the sample models: `cargo run -p planish-exchange --example samples -- assets/samples`.

mod bracket;
mod gearbox;
mod outline;
mod solids;
mod vase;

use std::error::Error;
use std::path::PathBuf;

use planish_exchange::{Inputs, ModelFormat, encode};
use planish_model::{Body, Brep, Colour, Model, Node, Occurrence, Progress, Shape, Style};

fn main() -> Result<(), Box<dyn Error>> {
    let folder = PathBuf::from(std::env::args_os().nth(1).ok_or("name the folder to write to")?);
    let samples = [
        ("assembly.step", gearbox::gearbox()),
        ("freeform.step", vase::vase()?),
        ("sheet-metal.step", bracket::bracket()),
    ];
    for (name, node) in samples {
        let model = Model { roots: vec![Occurrence::of(node)], ..Model::default() };
        encode(&model, ModelFormat::Ap214, &Inputs::new(&folder.join(name)), &Progress::default())?
            .write()?;
    }
    Ok(())
}

/// A part of one body.
fn part(name: &str, brep: Brep, colour: Colour) -> Node {
    let style = Style::of(colour).into();
    Node {
        name: name.into(),
        bodies: vec![Body { style, ..Body::new(name, Shape::Brep(brep)) }],
        ..Node::default()
    }
}
