//! `planish mesh --compare`.

use clap::ValueEnum;
use serde_json::json;

use super::output::{self, Failure};
use crate::meshers::Trial;
use crate::report::figure;

pub(super) fn print(trials: &[Trial], [tolerance, edge]: [f64; 2], json: bool) -> Result<(), Failure> {
    if json {
        let methods = trials.iter().map(|Trial { mesher, quality, seconds, failed_faces, .. }| {
            json!({
                "method": mesher,
                "triangles": quality.triangles(),
                "error": quality.error_mm,
                "seconds": seconds,
                "mean_quality": quality.mean(),
                "mean_edge": quality.mean_edge_mm(),
                "histogram": quality.histogram,
                "failed_faces": failed_faces,
            })
        });
        let methods = Vec::from_iter(methods);
        return output::print_json(
            &json!({ "tolerance": tolerance, "edge_length": edge, "methods": methods }),
        );
    }
    output::print(|out| {
        writeln!(out, "Tolerance {} mm, edge length {} mm", figure(tolerance, 3), figure(edge, 3))?;
        writeln!(out, "method            triangles   error mm    seconds  quality  from 0 to 1")?;
        for Trial { mesher, quality, seconds, .. } in trials {
            let name = mesher.to_possible_value().unwrap_or_else(|| "".into());
            let most = quality.histogram.into_iter().fold(1, usize::max);
            let bar =
                |count: usize| [' ', '▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'][(8 * count).div_ceil(most)];
            let bars = String::from_iter(quality.histogram.map(bar));
            let (name, triangles, error, mean) =
                (name.get_name(), quality.triangles(), quality.error_mm, quality.mean());
            writeln!(out, "{name:16} {triangles:10} {error:10.5} {seconds:10.3} {mean:8.3}  {bars}")?;
        }
        Ok(())
    })
}
