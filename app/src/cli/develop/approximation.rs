//! Strips and cone splines in place of faces.

use std::io::{self, Write};

use planish_develop::{ApproximatedFace, Approximation, Error, Options, Segment, approximate};
use serde_json::{Value, json};

use super::run::{LISTED, Run, Target, with_advice};
use crate::cli::output::{self, Failure, Outcome, Problems, counted};
use crate::cli::pattern;
use crate::report::figure;

pub(super) fn run(run: &Run, target: Target) -> Result<Outcome, Failure> {
    let (args, mut options) = (run.args, Options::default());
    (options.method, options.tolerance_mm) = (args.method, args.tolerance);
    (options.direction, options.bridging) = (args.direction, args.bridges);
    let faces = args.faces.choose(run.model(), &args.file)?;
    let explained = |error: Error| match error {
        Error::Refused(refusal) => with_advice(&refusal),
        other => other.to_string(),
    };
    let made =
        run.work(|progress| approximate(run.model(), &faces, &options, progress).map_err(explained))?;
    run.write(target, &made.pattern, || made.model())?;

    let problems = Problems::new(run.model().problems.iter().chain(&made.problems));
    let (outcome, refused) = (problems.report(&args.file), run.refused(&made.refused));
    for face in made.faces.iter().filter(|face| face.deviation_mm > made.tolerance_mm).take(LISTED) {
        let [wanted, reached] = [made.tolerance_mm, face.deviation_mm].map(|mm| figure(mm, 4));
        let at = face.worst_at.to_array().map(|mm| figure(mm, 5)).join(", ");
        run.say("error", format_args!("{}: the tolerance of {wanted} mm cannot be met; the error reached is {reached} mm, at ({at})", face.name()));
    }
    run.note(made.faces.iter().map(|face| (face.name(), &face.notes[..])));
    let strain = made.pattern.strain();
    if args.json {
        let mut all = pattern::summary(&made.pattern, &strain);
        let alike = made.faces.iter().all(|face| face.method == made.faces[0].method);
        all["output"] = target.path().display().to_string().into();
        all["method"] = if alike { made.faces[0].method.name() } else { "mixed" }.into();
        all["tolerance"] = made.tolerance_mm.into();
        all["deviation"] = made.deviation_mm().into();
        all["tolerance_met"] = made.meets_tolerance().into();
        all["faces"] = made.faces.iter().map(entry).collect();
        (all["refused"], all["problems"]) = (refused, json!(problems));
        output::print_json(&all)?;
    } else {
        output::print(|out| {
            writeln!(out, "{}: {}", target.path().display(), pattern::describe(&made.pattern, &strain))?;
            describe(&made, out)
        })?;
    }
    Ok(if made.meets_tolerance() && made.refused.is_empty() { outcome } else { Outcome::DoneWithErrors })
}

fn entry(face: &ApproximatedFace) -> Value {
    let segment = |piece: &Segment| {
        json!({
            "kind": piece.kind.name(),
            "half_angle": piece.half_angle_rad.map(f64::to_degrees),
            "sweep": piece.sweep_rad.to_degrees(),
            "flat_angle": piece.flat_angle_rad.to_degrees(),
            "radius": piece.radius_mm,
            "direction": piece.direction(),
            "weight": piece.weight,
            "apex": piece.apex.map(|apex| apex.to_array()),
            "axis_point": piece.axis.map(|axis| axis[0].to_array()),
            "axis": piece.axis.map(|axis| axis[1].to_array()),
            "rulings": piece.rulings.map(|ruling| ruling.map(|end| end.to_array())),
        })
    };
    json!({
        "id": face.id.get(),
        "body": face.at.body + 1,
        "method": face.method.name(),
        "reason": face.reason,
        "notes": face.notes,
        "pieces": Vec::from_iter(face.pieces.clone().map(|index| index + 1)),
        "deviation": face.deviation_mm,
        "at": face.worst_at.to_array(),
        "kink": face.kink_rad.to_degrees(),
        "segments": Vec::from_iter(face.segments.iter().map(segment)),
    })
}

fn describe(made: &Approximation, out: &mut dyn Write) -> io::Result<()> {
    for face in &made.faces {
        let why = face.reason.map(|reason| format!(", chosen as {reason}")).unwrap_or_default();
        let [deviation, tolerance] =
            [face.deviation_mm, made.tolerance_mm].map(|mm| figure((mm * 1e9).round() / 1e9, 3));
        let pieces = counted(face.pieces.len(), "piece", "pieces");
        let (name, method) = (face.name(), face.method.name());
        writeln!(out, "  {name}: {method}{why}; {pieces}; deviation {deviation} mm of {tolerance} mm")?;
        if !face.segments.is_empty() {
            writeln!(out, "    Segment  Kind      Half-angle     Sweep  Flat angle  Radius mm  Bend")?;
        }
        for (index, piece) in face.segments.iter().enumerate() {
            let angles = [piece.half_angle_rad, Some(piece.sweep_rad), Some(piece.flat_angle_rad)];
            let [half, sweep, flat] =
                angles.map(|angle| angle.map_or("-".into(), |angle| format!("{:.3}°", angle.to_degrees())));
            let radius = piece.radius_mm.map_or("-".into(), |mm| format!("{mm:.3}"));
            let way = piece.direction().unwrap_or("-");
            let (number, kind) = (index + 1, piece.kind.name());
            writeln!(out, "    B{number:<7} {kind:<9} {half:>10} {sweep:>9} {flat:>11} {radius:>10}  {way}")?;
        }
    }
    Ok(())
}
