//! What each release saved opens whole.

use std::f64::consts::PI;

use planish_check::Profile;

use crate::{assert_alike, assert_close, measures, open};

macro_rules! saved {
    ($name:literal) => {
        ($name, include_str!(concat!("../formats/saved-by-0.1/", $name)))
    };
}

#[test]
fn models_that_the_first_release_saved_open_whole() {
    let (name, text) = saved!("source.ron");
    let source = open(name, text);
    for (name, text) in [saved!("ap242.step"), saved!("ap214.step"), saved!("model.lwm"), saved!("model.ron")]
    {
        let saved = open(name, text);
        assert_close(measures(saved.model()).volume_mm3, 2.0 * 8000.0 + 36.0 * PI, 1e-6);
        assert_alike(saved.model(), source.model(), 1e-6, name);
        let hidden = saved.model().placed_bodies().iter().filter(|placed| placed.body.hidden).count();
        assert_eq!(hidden, usize::from(name != "model.lwm"), "{name}");
    }
}

#[test]
fn a_profile_that_the_first_release_printed_opens() {
    let profile = Profile::parse(saved!("profile.ron").1).unwrap();
    assert_eq!(profile.threshold(planish_check::Code::EdgeOffFace), 0.01);
}
