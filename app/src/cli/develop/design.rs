//! A bendable strip between two edges, and a face made more developable.

use std::path::Path;

use planish_develop::{EdgeRef, RelaxOptions, StripOptions, Twist, design_strip, make_more_developable};
use serde_json::json;

use super::run::{Run, Target};
use crate::cli::output::{self, Failure, Outcome, Problems};
use crate::cli::pattern;
use crate::report::develop_names::UNCONVERGED;
use crate::report::figure;

pub(super) fn strip(run: &Run, ids: [u64; 2], target: Target) -> Result<Outcome, Failure> {
    let (args, mut options) = (run.args, StripOptions::default());
    (options.adjustment, options.band_mm, options.points) =
        (args.design.adjust, args.design.band, args.design.points);
    let edge = |id: u64| {
        EdgeRef::with_id(run.model(), id)
            .ok_or_else(|| Failure::about(&args.file, format_args!("there is no edge #{id}")))
    };
    let edges = [edge(ids[0])?, edge(ids[1])?];
    let made = run.work(|progress| design_strip(run.model(), edges, &options, progress))?;
    run.write(target, &made.pattern, || made.model())?;

    let (problems, strain) = (Problems::new(&run.model().problems), made.pattern.strain());
    let outcome = problems.report(&args.file);
    if args.json {
        let twist =
            |twist: Twist| json!({ "total": twist.total, "greatest": twist.greatest_rad.to_degrees() });
        let mut all = pattern::summary(&made.pattern, &strain);
        all["output"] = target.path().display().to_string().into();
        (all["twist_before"], all["twist_after"]) = (twist(made.before), twist(made.after));
        (all["band"], all["moved"], all["problems"]) =
            (made.band_mm.into(), made.moved_mm.into(), json!(problems));
        all["rail"] = made.rails[1].iter().map(|point| json!(point.to_array())).collect();
        output::print_json(&all)?;
    } else {
        output::print(|out| {
            writeln!(out, "{}: {}", target.path().display(), pattern::describe(&made.pattern, &strain))?;
            for (when, twist) in [("before", made.before), ("after", made.after)] {
                let greatest = twist.greatest_rad.to_degrees();
                writeln!(out, "  twist {when}: {:.5} in all, {greatest:.2}° at most", twist.total)?;
            }
            let band = figure(made.band_mm, 4);
            writeln!(out, "  edge #{} moved up to {:.3} mm in a band of {band} mm", ids[1], made.moved_mm)
        })?;
    }
    Ok(outcome)
}

pub(super) fn relax(run: &Run, path: &Path) -> Result<Outcome, Failure> {
    let (args, mut options) = (run.args, RelaxOptions::default());
    (options.distance_mm, options.keep_tangency) = (args.design.distance, args.design.keep_tangency);
    let [face] = args.faces.choose(run.model(), &args.file)?[..] else {
        return Err(Failure::about(&args.file, "--relax changes one face; name it with --faces"));
    };
    let made = run.work(|progress| make_more_developable(run.model(), face, &options, progress))?;
    run.write_step(&made.model, path, Some(run.source))?;

    let problems = Problems::new(run.model().problems.iter().chain(&made.problems));
    let mut outcome = problems.report(&args.file);
    if !made.converged {
        run.say("error", UNCONVERGED);
        outcome = Outcome::DoneWithErrors;
    }
    if args.json {
        let pair = |[before, after]: [f64; 2]| json!({ "before": before, "after": after });
        output::print_json(&json!({
            "output": path.display().to_string(),
            "total_curvature": pair(made.total_curvature),
            "greatest_curvature": pair(made.greatest_curvature),
            "score": pair(made.score),
            "distance": made.distance_mm,
            "moved": made.moved_mm,
            "boundary_moved": made.boundary_moved_mm,
            "boundary_turned": made.boundary_turned_rad.to_degrees(),
            "net": made.net,
            "free_points": made.free_points,
            "steps": made.steps,
            "converged": made.converged,
            "problems": problems,
        }))?;
    } else {
        output::print(|out| {
            let change = |pair: [f64; 2]| pair.map(|value| figure(value, 4)).join(" → ");
            let [rows, columns] = made.net;
            let free = made.free_points;
            writeln!(out, "{}: {free} of {rows} × {columns} control points were free", path.display())?;
            writeln!(out, "  total absolute curvature: {} sr", change(made.total_curvature))?;
            writeln!(out, "  greatest Gaussian curvature: {} /mm²", change(made.greatest_curvature))?;
            writeln!(out, "  score: {}", change(made.score))?;
            let turned = made.boundary_turned_rad.to_degrees();
            writeln!(
                out,
                "  moved up to {:.3} mm; the boundary by {:.6} mm, and its tangent planes by {turned:.2}°",
                made.moved_mm, made.boundary_moved_mm
            )
        })?;
    }
    Ok(outcome)
}
