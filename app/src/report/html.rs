//! The report as one page that needs no other file.

use std::io::{self, Write};

use base64::Engine;
use minijinja::value::Serde;
use minijinja::{Environment, Value, context};

use super::account::Report;
use super::numbers::figure;

const TEMPLATE: &str = include_str!("report.html");

pub(super) fn write(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    let mut templates = Environment::new();
    templates.add_filter("figure", |value: f64| figure(value, 4));
    // The name's extension has every value escaped.
    templates.add_template("report.html", TEMPLATE).map_err(io::Error::other)?;
    // Less than a nanometre is rounding.
    templates.add_filter("deviation", |mm: f64| figure(if mm < 1e-6 { 0.0 } else { mm }, 3));
    let accounts = report.accounts.iter().flat_map(|account| {
        [(account, false)].into_iter().chain(account.before.as_deref().map(|before| (before, true)))
    });
    let files = accounts.map(|(account, is_earlier)| {
        let pictures = account.pictures.iter().map(|picture| {
            let png = Value::from_safe_string(base64::engine::general_purpose::STANDARD.encode(&picture.png));
            context! { png, finding => Serde(&account.findings[picture.finding]) }
        });
        let (verdict, counts) = account.tally.verdict();
        context! { account => Serde(account), is_earlier, verdict, counts, pictures => Vec::from_iter(pictures) }
    });
    let values = context! {
        files => Vec::from_iter(files),
        summary => Serde(&report.summary),
        profile => report.profile,
        thresholds => Serde(Vec::from_iter(&report.thresholds)),
        version => env!("CARGO_PKG_VERSION"),
    };
    let page = templates.get_template("report.html").and_then(|template| template.render(values));
    out.write_all(page.map_err(io::Error::other)?.as_bytes())
}
