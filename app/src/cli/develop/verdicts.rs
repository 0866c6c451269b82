//! How developable each face is.

use std::io::{self, Write};

use planish_develop::{Method, Survey, SurveyOptions, SurveyedFace, Verdict, survey};
use serde_json::{Value, json};

use super::run::Run;
use crate::cli::output::{self, Failure, Outcome, Problems};
use crate::report::develop_names::{describe, verdict_words, verdicts};
use crate::report::figure;

pub(super) fn run(run: &Run) -> Result<Outcome, Failure> {
    let (args, mut options) = (run.args, SurveyOptions::default());
    options.max_strain = args.max_strain;
    if args.method.is_some() {
        run.say("warning", "--method has no effect without -o");
    }
    let faces = args.faces.choose(run.model(), &args.file)?;
    let found = run.work(|progress| survey(run.model(), &faces, &options, progress))?;
    let problems = Problems::new(run.model().problems.iter().chain(&found.problems));
    let (outcome, refused) = (problems.report(&args.file), run.refused(&found.refused));
    run.note(found.faces.iter().map(|face| (face.name(), &face.notes[..])));
    if args.json {
        let counts: Value = verdicts().map(|verdict| (verdict.name(), count(&found, verdict))).collect();
        let faces: Value = found.faces.iter().map(entry).collect();
        output::print_json(
            &json!({ "limit": found.max_strain, "verdicts": counts, "faces": faces, "refused": refused, "problems": problems }),
        )?;
    } else {
        output::print(|out| table(&found, out))?;
    }
    let is_whole = found.refused.is_empty() && count(&found, Verdict::Undecided) == 0;
    Ok(if is_whole { outcome } else { Outcome::DoneWithErrors })
}

fn count(found: &Survey, verdict: Verdict) -> usize {
    found.faces.iter().filter(|face| face.verdict == verdict).count()
}

fn entry(face: &SurveyedFace) -> Value {
    json!({
        "id": face.id.get(),
        "body": face.at.body + 1,
        "verdict": face.verdict.name(),
        "circular": face.circular,
        "ruled": face.verdict == Verdict::Plane || !face.rulings.is_empty(),
        "apex": face.apex.map(|apex| apex.to_array()),
        "area": face.area_mm2,
        "total_curvature": face.total_curvature,
        "score": face.score,
        "score_length": face.score_length_mm,
        "strain": face.strain,
        "least_strain": face.least_strain,
        "notes": face.notes,
        "method": face.method.map(Method::name),
    })
}

fn table(found: &Survey, out: &mut dyn Write) -> io::Result<()> {
    writeln!(
        out,
        "{:<9} {:<26} {:>11} {:>9} {:>6} {:>8}  Method",
        "Face", "Verdict", "Area mm²", "∫|K| sr", "Score", "Strain"
    )?;
    for face in &found.faces {
        let name = face.id.get().map_or_else(|| (face.at.face + 1).to_string(), |id| format!("#{id}"));
        let score = face.score.map_or("-".into(), |score| format!("{score:.3}"));
        let strain = match (face.strain, face.least_strain) {
            (Some(strain), _) => format!("{:.2}%", 100.0 * strain),
            (None, Some(least)) if least > 0.0 => format!(">{:.2}%", 100.0 * least),
            _ => "-".into(),
        };
        let method = face.method.filter(|_| face.verdict != Verdict::Plane).map_or("-", Method::name);
        let (verdict, area, total) =
            (describe(face).to_lowercase(), figure(face.area_mm2, 6), face.total_curvature);
        writeln!(out, "{name:<9} {verdict:<26} {area:>11} {total:>9.4} {score:>6} {strain:>8}  {method}")?;
    }
    let counts = verdicts().map(|verdict| (count(found, verdict), verdict)).filter(|tally| tally.0 > 0);
    let counts: Vec<String> =
        counts.map(|(count, verdict)| format!("{}: {count}", verdict_words(verdict))).collect();
    writeln!(out, "{}; strain limit {}%", counts.join(", "), figure(100.0 * found.max_strain, 4))
}
