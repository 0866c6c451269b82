//! Fitting a curve or a surface to points.

use egui::{CollapsingHeader, Label, RichText, Ui};
use egui_material_icons::icons;
use planish_fit::{Law, Method, Options, Parameters, Poles, Spacing};

use super::Page;
use crate::fitting;
use crate::window::action::Action;
use crate::window::files::Purpose;
use crate::window::shaping::{Proposal, ShapeAction};
use crate::window::widgets::{
    cautions, chip, chips, count, form, hint, icon_button, number, palette, primary_button, property, row,
    sentence, share_bar,
};

const METHODS: [(&str, Method); 8] = [
    ("Automatic", Method::Auto),
    ("Round an axis", Method::Cylindrical),
    ("Round a centre", Method::Spherical),
    ("Flat, round a centre", Method::Polar),
    ("Through all", Method::Curve),
    ("Through few", Method::Rebuild),
    ("Through rows", Method::Grid),
    ("Radius law", Method::RadiusLaw),
];

fn choice<T: Copy + PartialEq>(ui: &mut Ui, title: &str, chosen: &mut T, offered: &[(&str, T)]) {
    if !title.is_empty() {
        hint(ui, title);
    }
    chips(ui, |ui| {
        for &(name, own) in offered {
            if chip(ui, name, own == *chosen).clicked() {
                *chosen = own;
            }
        }
    });
}

fn method(ui: &mut Ui, options: &mut Options) {
    choice(ui, "", &mut options.method, &METHODS);
    match options.method {
        Method::Spherical => {
            let poles = [
                ("If reached", Poles::Auto),
                ("Open", Poles::Open),
                ("Flat", Poles::Flat),
                ("Capped", Poles::Cap),
            ];
            choice(ui, "Closing the poles", &mut options.poles, &poles);
        }
        Method::Curve => {
            use Parameters::*;
            let all = [
                ("Orthogonal", Orthogonal),
                ("W = 0", Orthogonal0),
                ("W = 1", Orthogonal1),
                ("W = 2", Orthogonal2),
                ("Circle", CircleOrthogonal),
                ("Arc", Arc),
                ("Chord", Chord),
                ("Centripetal", Centripetal),
                ("Uniform", Uniform),
            ];
            choice(ui, "Parameters", &mut options.parameters, &all);
        }
        Method::Rebuild => {
            let all = [
                ("Equal stray", Spacing::CrossProducts),
                ("Length", Spacing::Length),
                ("Turning", Spacing::Turning),
                ("Weighted", Spacing::Weighted),
            ];
            choice(ui, "Spacing", &mut options.spacing, &all);
        }
        Method::Grid => {
            let mut columns = options.columns.unwrap_or(0) as f64;
            row(ui, "In a row", |ui| number(ui, "Points in a row", &mut columns, ("", 1.0), 0.1));
            options.columns = Some(columns.round() as usize).filter(|&own| own > 0);
            hint(ui, "With 0, the rows are found from the points.");
        }
        Method::RadiusLaw => {
            choice(
                ui,
                "The file has angles in degrees, and radii. Between them:",
                &mut options.law,
                &[("Spline", Law::Smooth), ("Rest to rest", Law::Rests)],
            );
        }
        _ => {}
    }
}

impl Page<'_> {
    pub(super) fn fit(&mut self, ui: &mut Ui) {
        let (fits, unit) = (&self.state.shaping.fits, self.state.settings.unit);
        let subject = fits.subject(self.document);
        row(ui, "Points", |ui| {
            match fits.file {
                Some(_) => {
                    let undo = ShapeAction::UsePoints(None);
                    self.actions.extend(
                        icon_button(ui, icons::ICON_CLOSE, undo.label()).clicked().then_some(undo.into()),
                    );
                }
                None => self.button(ui, "File…", Action::Browse(Purpose::Points)),
            }
            subject.iter().for_each(|subject| _ = ui.add(Label::new(subject).truncate()));
        });
        if subject.is_none() {
            return hint(
                ui,
                "Select a mesh body, pick vertices or edges in order, or choose an XYZ, CSV or PLY file.",
            );
        }
        form(
            ui,
            0,
            || Options::new(Method::Auto, 0.0),
            |ui, options| {
                let used = fits
                    .proposal
                    .as_ref()
                    .map(|own| own.tolerance_mm)
                    .filter(|_| options.tolerance_mm <= 0.0);
                let mut shown = used.unwrap_or(options.tolerance_mm);
                row(ui, "Tolerance", |ui| {
                    number(ui, "Tolerance", &mut shown, unit.field(), 0.001);
                    hint(ui, if used.is_some() { "automatic" } else { "0: automatic" });
                });
                options.tolerance_mm = if Some(shown) == used { 0.0 } else { shown.max(0.0) };
                CollapsingHeader::new("Method").show_unindented(ui, |ui| method(ui, options));
                let mut wanted = options.clone();
                wanted.columns.take_if(|_| wanted.method != Method::Grid);
                let start = ShapeAction::Fit(wanted);
                chips(ui, |ui| match (fits.progress(), &fits.proposal) {
                    (Some(share), _) => {
                        share_bar(ui, share, ui.available_width() - 76.0);
                        self.button(ui, "Cancel", ShapeAction::Cancel);
                    }
                    (None, Some(_)) => {
                        self.actions.extend(
                            primary_button(ui, ShapeAction::KeepFit.label())
                                .clicked()
                                .then_some(ShapeAction::KeepFit.into()),
                        );
                        self.button(ui, "Again", start);
                        self.button(ui, "Cancel", ShapeAction::Cancel);
                    }
                    (None, None) => self
                        .actions
                        .extend(primary_button(ui, start.label()).clicked().then_some(start.into())),
                });
            },
        );
        if let Some(cause) = &fits.failure {
            ui.label(RichText::new(sentence(cause)).color(palette(ui).error));
        }
        let Some(Proposal { fitted, tolerance_mm, problems, .. }) = &fits.proposal else { return };
        cautions(ui, problems.iter().map(ToString::to_string));
        property(ui, "Result", fitting::name_of(fitted.method));
        fitted.reason.iter().for_each(|reason| hint(ui, &format!("Chosen as {reason}.")));
        property(
            ui,
            "Points",
            format!("{}, to {} control points", count(fitted.points.len()), count(fitted.control_points)),
        );
        let length = |mm: f64| unit.deviation(mm);
        property(ui, "Furthest", length(fitted.worst_mm));
        property(ui, "RMS", length(fitted.rms_mm));
        property(ui, "RMS, unseen", fitted.unseen_rms_mm.map(length).unwrap_or_default());
        if fitted.worst_mm > *tolerance_mm {
            ui.label(
                RichText::new("The tolerance is not met. More control points would only follow noise.")
                    .small()
                    .color(palette(ui).warning),
            );
        }
    }
}
