//! Fitting a curve or a surface to points.

use egui::{CollapsingHeader, Label, Ui};
use egui_material_icons::icons;
use planish_fit::{Law, Method, Options, Parameters, Poles, Spacing};

use super::Page;
use crate::fitting;
use crate::window::tools::edit::fits::{Fits, Proposal};
use crate::window::tools::edit::state::Edit;
use crate::window::tools::{Context, Errand, Request, call, extensions_of};
use crate::window::widgets::{
    cancellable_bar, caution, cautions, chip, chips, complaint, count, form, hint, icon_button, named_button,
    number, primary_button, property, row,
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

const POINTS: Errand = Errand {
    title: "Choose a point file",
    verb: "Use",
    kind: "Points",
    extensions: || extensions_of(planish_exchange::Format::has_points),
    writes: None,
    then: |path| call(move |tool: &mut Edit, cx| tool.fits.use_points(Some(path.clone()), cx)),
};

fn choice<T: Copy + PartialEq>(ui: &mut Ui, title: &str, chosen: &mut T, offered: &[(&str, T)]) {
    if !title.is_empty() {
        hint(ui, title);
    }
    chips(ui, |ui| {
        for &(name, value) in offered {
            if chip(ui, name, value == *chosen).clicked() {
                *chosen = value;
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
            options.columns = Some(columns.round() as usize).filter(|&columns| columns > 0);
            hint(ui, "With 0, the rows are found from the points.");
        }
        Method::RadiusLaw => {
            let laws = [("Spline", Law::Smooth), ("Rest to rest", Law::Rests)];
            choice(ui, "The file has angles in degrees, and radii. Between them:", &mut options.law, &laws);
        }
        _ => {}
    }
}

fn buttons(ui: &mut Ui, fits: &mut Fits, options: Options, cx: &mut Context) {
    let (starts, cancels) = match (fits.progress(), &fits.proposal) {
        (Some(share), _) => (false, cancellable_bar(ui, share)),
        (None, Some(_)) => {
            if primary_button(ui, "Add to the model").clicked() {
                fits.keep(cx);
            }
            (named_button(ui, "Again", "Fit the points", true), named_button(ui, "Cancel", "Cancel", true))
        }
        (None, None) => (primary_button(ui, "Fit the points").clicked(), false),
    };
    if starts {
        fits.start(options, cx);
    } else if cancels {
        fits.cancel();
    }
}

impl Page<'_, '_> {
    pub(super) fn fit(&mut self, ui: &mut Ui) {
        let fits = &mut self.tool.fits;
        let unit = self.cx.unit;
        let subject = fits.subject(self.document);
        row(ui, "Points", |ui| {
            match fits.file {
                Some(_) if icon_button(ui, icons::ICON_CLOSE, "Use the selection").clicked() => {
                    fits.use_points(None, self.cx)
                }
                Some(_) => {}
                None => self.cx.button(ui, "File…", "Choose a point file…", Request::Browse(POINTS)),
            }
            subject.iter().for_each(|subject| _ = ui.add(Label::new(subject).truncate()));
        });
        if subject.is_none() {
            return hint(
                ui,
                "Select a mesh body, pick vertices or edges in order, or choose an XYZ, CSV or PLY file.",
            );
        }
        let first = || Options::new(Method::Auto, 0.0);
        form(ui, 0, first, |ui, options| {
            let proposed = fits.proposal.as_ref().map(|proposal| proposal.tolerance_mm);
            let used = proposed.filter(|_| options.tolerance_mm <= 0.0);
            let mut shown = used.unwrap_or(options.tolerance_mm);
            row(ui, "Tolerance", |ui| {
                number(ui, "Tolerance", &mut shown, unit.field(), 0.001);
                hint(ui, if used.is_some() { "automatic" } else { "0: automatic" });
            });
            options.tolerance_mm = if Some(shown) == used { 0.0 } else { shown.max(0.0) };
            CollapsingHeader::new("Method").show_unindented(ui, |ui| method(ui, options));
            let mut wanted = options.clone();
            wanted.columns.take_if(|_| wanted.method != Method::Grid);
            chips(ui, |ui| buttons(ui, fits, wanted, self.cx));
        });
        if let Some(cause) = &fits.failure {
            complaint(ui, cause);
        }
        let Some(Proposal { fitted, tolerance_mm, problems, .. }) = &fits.proposal else { return };
        cautions(ui, problems.iter().map(ToString::to_string));
        property(ui, "Result", fitting::name_of(fitted.method));
        fitted.reason.iter().for_each(|reason| hint(ui, &format!("Chosen as {reason}.")));
        let [points, controls] = [fitted.points.len(), fitted.control_points].map(count);
        property(ui, "Points", format!("{points}, to {controls} control points"));
        let length = |mm: f64| unit.deviation(mm);
        property(ui, "Furthest", length(fitted.worst_mm));
        property(ui, "RMS", length(fitted.rms_mm));
        property(ui, "RMS, unseen", fitted.unseen_rms_mm.map(length).unwrap_or_default());
        if fitted.worst_mm > *tolerance_mm {
            caution(ui, "The tolerance is not met. More control points would only follow noise.");
        }
    }
}
