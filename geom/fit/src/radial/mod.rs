//! Rotational fits (Bae): a spline radius times an exact circle, cylinder or sphere is again a NURBS.

mod axis;
mod cap;
mod radius;

use std::f64::consts::FRAC_PI_2;

use glam::{DMat2, DVec2, DVec3, DVec4, dvec2};
use planish_kernel::{Frame, NurbsCurve, NurbsSurface, Projector, Surface};
use planish_model::Progress;
use rayon::prelude::*;

use self::axis::{Axis, Base, padded};
use self::radius::{Radius, Sample};
use crate::collocate::{nodes, surface_of, through_nodes};
use crate::quadric::{least_form, principal_axes};
use crate::{Error, Method, Options, Poles, Quadric};

/// Frames are tried, and knots chosen, on at most so many of the points.
const TRIAL_POINTS: usize = 2000;
const STUDY_POINTS: usize = 40_000;
const MOST_UNKNOWNS: usize = 12_000;
/// Points that stray by more than this share of their radius on the whole have several radii in one direction.
const UNSUITED: f64 = 0.04;
/// A cap takes over at least this much latitude.
const CAP_RAD: f64 = 0.15;

/// A way to see points as radii over a base.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Layout {
    pub(crate) method: Method,
    pub(crate) frame: Frame,
    u: Base,
    v: Option<Base>,
    poles: [bool; 2],
    caps: [bool; 2],
}

/// A fitted radius.
pub(crate) struct Radial {
    pub(crate) layout: Layout,
    radius: Radius,
    /// The root of the mean square of the misses of points that were kept out of a fit on these knots.
    pub(crate) unseen_rms: Option<f64>,
}

/// The angle about the axis, the height or latitude, and the radius.
fn coordinates(method: Method, frame: &Frame, point: DVec3) -> DVec3 {
    let local = frame.local(point);
    let (angle, out) = (local.y.atan2(local.x), local.truncate().length());
    match method {
        Method::Spherical => DVec3::new(angle, local.z.atan2(out), local.length()),
        _ => DVec3::new(angle, local.z, out),
    }
}

/// About so many of some items, picked by the golden ratio so that no period in their order shows.
fn thinned<T: Copy>(items: &[T], most: usize) -> [Vec<T>; 2] {
    let (share, mut parts) = (most as f64 / items.len() as f64, [Vec::new(), Vec::new()]);
    items.iter().enumerate().for_each(|(k, &item)| {
        parts[usize::from((k as f64 * 0.618_033_988_749_895).fract() >= share)].push(item)
    });
    parts
}

impl Layout {
    fn new(method: Method, frame: Frame, points: &[DVec3], poles: Poles) -> Self {
        let all = Vec::from_iter(points.iter().map(|&point| coordinates(method, &frame, point)));
        let is_polar = |place: &&DVec3| method == Method::Spherical && place.y.abs() > FRAC_PI_2 - 1e-6;
        let angles = Vec::from_iter(all.iter().filter(|place| !is_polar(place)).map(|place| place.x));
        let u = Base::around(if angles.len() > 1 { angles } else { vec![0.0, 1.0] });
        let mut ends = padded(all.iter().map(|place| place.y).collect());
        let mut this = Self { method, frame, u, v: None, poles: [false; 2], caps: [false; 2] };
        if method == Method::Spherical {
            // So large a hole would have a dozen points, if it were sampled as the rest is.
            let accident = (48.0 / points.len() as f64).sqrt().clamp(0.1, 0.6);
            for (end, sign) in [(0, -1.0), (1, 1.0)] {
                let hole = FRAC_PI_2 - sign * ends[end];
                let closes = u.is_closed() && hole < if poles == Poles::Auto { accident } else { 1.1 };
                this.caps[end] = closes && poles == Poles::Cap;
                this.poles[end] = (closes && matches!(poles, Poles::Auto | Poles::Flat))
                    || (hole <= 0.0 && !this.caps[end]);
                let left_open = if this.caps[end] { hole.max(CAP_RAD) } else { hole };
                ends[end] = sign * (FRAC_PI_2 - if this.poles[end] { 0.0 } else { left_open });
            }
        }
        this.v = match method {
            Method::Spherical => Some(Base::arc(ends[0], ends[1])),
            Method::Cylindrical => Some(Base::line(ends[0], ends[1])),
            _ => None,
        };
        this
    }

    /// The layout for one of some methods in which a coarse fit is closest.
    pub(crate) fn choose(points: &[DVec3], methods: &[Method], poles: Poles) -> Result<Self, Error> {
        let [trial, _] = thinned(points, TRIAL_POINTS);
        let mut best: Option<(f64, Self)> = None;
        for &method in methods {
            for frame in frames(points, method)? {
                let layout = Self::new(method, frame, &trial, poles);
                let samples = layout.samples(&trial);
                let spans = ((samples.len() as f64).sqrt() / 14.0).clamp(1.0, 3.0) as usize;
                let Ok(radius) = layout.fit([spans, spans], &samples) else { continue };
                // The quadric's own axis comes first, and yields only to one that is clearly better.
                let miss = radius.misses(&samples).0 + 1e-6 * samples[0].radius;
                if best.is_none_or(|best| miss < 0.6 * best.0) {
                    best = Some((miss, layout));
                }
            }
        }
        let (_, best) = best.ok_or_else(|| Error::unsuited("the points go round no centre or axis"))?;
        Ok(Self::new(best.method, best.frame, points, poles))
    }

    fn sample(&self, point: DVec3) -> Sample {
        let place = coordinates(self.method, &self.frame, point);
        let uv = dvec2(self.u.parameter(place.x), self.v.map_or(0.0, |v| v.parameter(place.y)));
        Sample { uv, radius: place.z }
    }

    /// The cap that a point lies under, if any.
    fn cap_over(&self, point: DVec3) -> Option<usize> {
        let v = self.v.filter(|_| self.caps != [false; 2])?;
        let share = (coordinates(self.method, &self.frame, point).y - v.from) / v.width;
        (!(0.0..=1.0).contains(&share)).then_some(usize::from(share > 0.0)).filter(|&end| self.caps[end])
    }

    fn samples(&self, points: &[DVec3]) -> Vec<Sample> {
        let uncapped = points.iter().filter(|&&point| self.cap_over(point).is_none());
        uncapped.map(|&point| self.sample(point)).collect()
    }

    fn fit(&self, spans: [usize; 2], samples: &[Sample]) -> Result<Radius, Error> {
        let u = Axis::new(self.u, spans[0])?;
        Radius::fit(u, self.v.map(|v| Axis::new(v, spans[1])).transpose()?, self.poles, samples)
    }

    /// Adds knots, in the direction in which that helps more, until the tolerance holds or points that the fit
    /// does not see stop coming closer: from there on it would only follow the noise.
    pub(crate) fn refine(
        self,
        points: &[DVec3],
        options: &Options,
        progress: &Progress,
    ) -> Result<Radial, Error> {
        let all = self.samples(points);
        let [study, _] = thinned(&all, STUDY_POINTS);
        let [unseen, seen] = thinned(&study, if study.len() < 200 { 0 } else { study.len() / 8 });
        let judges = if unseen.is_empty() { &seen } else { &unseen };
        let attempt =
            |spans: [usize; 2]| self.fit(spans, &seen).map(|radius| (radius.misses(judges).0, spans, radius));
        let most = (if unseen.is_empty() { seen.len() } else { seen.len() / 2 }).min(MOST_UNKNOWNS);
        let mut best = attempt([1, 1])?;
        let (mut latest, mut stalls) = (best.clone(), 0);
        progress.begin("Fitting", 24);
        while stalls < 3 && best.2.misses(&study).1 > 0.6 * options.tolerance_mm {
            progress.check()?;
            progress.advance(1);
            let ([u, v], more) = (latest.1, |spans: usize| spans + spans.div_ceil(2));
            // After a step that gained nothing, the detail may be finer than either direction alone can reach.
            let choices = if self.v.is_some() && stalls == 0 {
                vec![[more(u), v], [u, more(v)]]
            } else {
                vec![[more(u), more(v)]]
            };
            let tried: Vec<_> = choices.into_par_iter().flat_map(attempt).collect();
            let tried = tried.into_iter().filter(|trial| trial.2.unknowns() <= most);
            let Some(next) = tried.min_by(|a, b| a.0.total_cmp(&b.0)) else { break };
            latest = next;
            stalls = if latest.0 < 0.97 * best.0 { 0 } else { stalls + 1 };
            if stalls == 0 {
                best = latest.clone();
            }
        }
        let radius = self.fit(best.1, &all)?;
        let miss = radius.misses(&all).0;
        let mean = all.iter().map(|sample| sample.radius).sum::<f64>() / all.len() as f64;
        let size = principal_axes(points)?.1.length();
        if miss > UNSUITED * mean.min(size) && miss > options.tolerance_mm {
            return Err(Error::unsuited(format!(
                "the points have more than one radius in some directions: on the whole they are {miss:.3} mm from the closest fit"
            )));
        }
        Ok(Radial { layout: self, radius, unseen_rms: (!unseen.is_empty()).then_some(best.0) })
    }
}

/// The frames that are worth a trial, the likeliest first.
fn frames(points: &[DVec3], method: Method) -> Result<Vec<Frame>, Error> {
    let (axes, spreads) = principal_axes(points)?;
    if method == Method::Polar {
        if spreads.y <= 1e-6 * spreads.x || spreads.z > 0.05 * spreads.x {
            let cause =
                if spreads.z > 0.05 * spreads.x { "do not lie in one plane" } else { "lie on one line" };
            return Err(Error::unsuited(format!(
                "the points {cause}, so they are no polar curve; try curve or rebuild"
            )));
        }
        let local = points.iter().map(|&point| axes.local(point) / spreads.x);
        let terms = local.map(|DVec3 { x, y, .. }| [x * x, y * y, x * y, x, y, 1.0]);
        let conic = least_form(terms, 3)?;
        let centre = DMat2::from_cols_array(&[2.0 * conic[0], conic[2], conic[2], 2.0 * conic[1]]).inverse()
            * -dvec2(conic[3], conic[4]);
        let centred = Frame { origin: axes.point((centre * spreads.x).extend(0.0)), ..axes };
        return Ok([centred, axes].into_iter().filter(|frame| frame.origin.is_finite()).collect());
    }
    let turned = |frame: Frame| {
        [(frame.z, frame.x), (frame.y, frame.z), (frame.x, frame.y)]
            .map(|(z, x)| Frame::new(frame.origin, Some(z), Some(x)))
    };
    let mut frames = [turned(Quadric::fit(points)?.frame), turned(axes)].concat();
    frames.retain(|frame| frame.origin.distance(axes.origin) < 1e4 * spreads.x);
    Ok(frames)
}

impl Radial {
    /// The radius times the base, in homogeneous coordinates of the model.
    fn product(&self, u: f64, v: f64) -> DVec4 {
        let (layout, radius) = (&self.layout, self.radius.at(dvec2(u, v)));
        let (round, weight_u) = layout.u.at(u);
        let (meridian, weight_v) = layout.v.map_or((DVec2::X, 1.0), |base| base.at(v));
        let height = meridian.y * weight_u * if layout.method == Method::Spherical { radius } else { 1.0 };
        let weight = weight_u * weight_v;
        layout.frame.point((round * meridian.x * radius).extend(height) / weight).extend(1.0) * weight
    }

    /// The curve of a polar fit, and each point's distance from it.
    pub(crate) fn curve(&self, points: &[DVec3]) -> Result<(NurbsCurve, Vec<f64>), Error> {
        let knots = self.radius.u.product_knots()?;
        let row = nodes(&knots).into_iter().map(|u| self.product(u, 0.0)).collect();
        let curve = through_nodes(&knots, &[row])?.curve()?;
        let distances = crate::rebuild::distances(&curve, points, |k| self.layout.sample(points[k]).uv.x);
        Ok((curve, distances))
    }

    /// The surface and its caps, and each point's distance from them: positive outside.
    pub(crate) fn surfaces(&self, points: &[DVec3]) -> Result<(Vec<NurbsSurface>, Vec<f64>), Error> {
        let v = self.radius.v.as_ref().ok_or_else(|| Error::unsuited("a polar fit is no surface"))?;
        let main =
            surface_of([&self.radius.u.product_knots()?, &v.product_knots()?], |u, v| self.product(u, v))?;
        let [start, end] = [0, 1].map(|end| self.layout.caps[end].then(|| cap::cap(&main, end)).transpose());
        let caps = [start?, end?];
        let surface = Surface::Nurbs(main.clone());
        let cap_surfaces = caps.clone().map(|cap| cap.map(Surface::Nurbs));
        let on_caps =
            cap_surfaces.each_ref().map(|cap| cap.as_ref().map(|cap| Projector::new(cap, &[], 1e-9)));
        let distance = |&point: &DVec3| {
            if let Some(cap) = self.layout.cap_over(point).and_then(|end| on_caps[end].as_ref()) {
                let foot = cap.project(point, None);
                return foot.distance.copysign((point - foot.point).dot(point - self.layout.frame.origin));
            }
            // The miss along the radius bounds the distance, and is it times the cosine to the normal.
            let sample = self.layout.sample(point);
            let (foot, normal) = surface.point_and_normal(sample.uv);
            (point - foot).dot(normal).abs().copysign(sample.radius - self.radius.at(sample.uv))
        };
        let distances = points.par_iter().with_min_len(1024).map(distance).collect();
        Ok(([main].into_iter().chain(caps.into_iter().flatten()).collect(), distances))
    }
}
