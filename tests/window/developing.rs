use egui_kittest::kittest::Queryable;

use crate::driver::Driver;

fn label(driver: &Driver, part: &str) -> Option<String> {
    driver.labels().into_iter().find(|label| label.contains(part))
}

fn wait_for_part(driver: &mut Driver, part: &str) -> String {
    driver.wait_until(part, |driver| label(driver, part).is_some());
    label(driver, part).unwrap()
}

fn demonstration(title: &str) -> Driver {
    let mut driver = Driver::start(&[]);
    driver.click(title);
    driver.wait_for("Next demonstration");
    driver
}

#[test]
fn every_demonstration_gives_a_result() {
    let mut driver = demonstration("Ruled strips");
    let (pieces, blank) = ("Deviation up to", "Flat area");
    let steps = [
        ("Ruled strips", pieces),
        ("Geodesic strips", pieces),
        ("Cone pairs", "B1 "),
        ("Osculating cones", pieces),
        ("Fat conics", pieces),
        ("Bendable strip", "Total twist"),
        ("Less curvature", "Moved up to"),
        ("Exact unrolling", "Lies flat exactly"),
        ("Least strain", blank),
        ("Cut to a limit", "Within the limit"),
        ("Line heating", blank),
        ("Principal heating", blank),
        ("Triangle unfolding", blank),
        ("Virtual boundary", blank),
        ("Relief cuts", blank),
        ("Sheet metal", "Thickness"),
    ];
    for (title, result) in steps {
        driver.wait_for(title);
        wait_for_part(&mut driver, result);
        driver.click("Next demonstration");
    }
}

#[test]
fn the_slider_remakes_the_pieces_and_they_are_added_as_one_edit() {
    let mut driver = demonstration("Ruled strips");
    let coarse = wait_for_part(&mut driver, "Deviation up to");
    assert!(coarse.ends_with("of 0.5 mm"), "{coarse}");
    driver.harness.get_by_label("Demonstration slider").focus();
    for _ in 0..20 {
        driver.harness.key_press(egui::Key::ArrowRight);
        driver.settle();
    }
    driver.wait_until("another tolerance", |driver| {
        label(driver, "Deviation up to").is_some_and(|now| now != coarse) && !driver.shows("Cancel")
    });
    driver.click("Bend flat");
    driver.wait_for("Fold up");

    driver.click("Apply to the model");
    driver.wait_until("the new part", |driver| {
        driver.rows().iter().any(|row| row.starts_with("strips of face"))
    });
    driver.harness.key_press_modifiers(egui::Modifiers::COMMAND, egui::Key::Z);
    driver.wait_until("the old model", |driver| {
        !driver.rows().iter().any(|row| row.starts_with("strips of face"))
    });
}

#[test]
fn a_verdict_leads_to_pieces_and_an_unsuited_method_to_one_that_suits() {
    let mut driver = demonstration("Geodesic strips");
    wait_for_part(&mut driver, "Deviation up to");
    driver.click("Method list");
    driver.click("Cones to roll");
    wait_for_part(&mut driver, "neither developable nor ruled");
    driver.click("Use “Ruled strips”");
    wait_for_part(&mut driver, "Deviation up to");

    driver.click("Can it be made from sheet?");
    driver.click("Analyse now");
    driver.wait_for("Not from this sheet");
    assert!(driver.shows("Doubly curved"));
    driver.click("Approximate by pieces");
    wait_for_part(&mut driver, "Chose “Ruled strips”, as it is doubly curved");
}

#[test]
fn a_relaxed_face_is_only_a_preview_until_it_is_applied() {
    let mut driver = demonstration("Less curvature");
    driver.wait_for("Moved up to");
    driver.click("Discard");
    assert!(!driver.shows("Moved up to") && !driver.harness.state().title().starts_with('*'));
    driver.click("Preview now");
    driver.wait_for("Moved up to");
    driver.click("Apply to the model");
    assert!(driver.harness.state().title().starts_with('*'));
}
