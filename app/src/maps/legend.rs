//! The key to a colour map. It is laid out once, for the window and for saved pictures alike.

use std::sync::Arc;

use clap::ValueEnum;
use glam::{Vec2, vec2};
use planish_render::ColourScale;

use crate::report::figure;

const PADDING: f32 = 10.0;
const BAR_WIDTH: f32 = 14.0;
/// From the legend to the picture's lower right corner, in points.
pub(crate) const MARGIN: f32 = 14.0;

/// A run of colours that readers with any common kind of colour blindness can follow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Ramp {
    BlueRed,
    PurpleOrange,
    Viridis,
    Cividis,
    Plasma,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Legend {
    pub(crate) title: String,
    /// The unit, and any caution; a line each.
    pub(crate) notes: Vec<String>,
    /// From the bottom of the bar to the top.
    pub(crate) colours: Arc<[[u8; 3]]>,
    /// How far up the bar each is, from 0 to 1, and its text.
    pub(crate) ticks: Vec<(f64, String)>,
}

/// One thing to paint, in points from the legend's top left corner.
pub(crate) enum Mark<'a> {
    Fill {
        corners: [Vec2; 2],
        colour: [u8; 3],
    },
    /// `at` is the middle of the text's left end.
    Text {
        at: Vec2,
        text: &'a str,
        size: f32,
        colour: [u8; 3],
    },
}

impl Ramp {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::BlueRed => "Blue to red",
            Self::PurpleOrange => "Purple to orange",
            Self::Viridis => "Viridis",
            Self::Cividis => "Cividis",
            Self::Plasma => "Plasma",
        }
    }

    /// A linear scale in these colours. Their number is odd, so that the middle has one of its own.
    pub(crate) fn scale(self, range: [f64; 2]) -> ColourScale {
        ColourScale { range, logarithmic: false, colours: self.colours(255) }
    }

    /// So many colours, from that of the least value to that of the greatest.
    pub(crate) fn colours(self, count: usize) -> Arc<[[u8; 3]]> {
        // The very ends of the diverging ramps are too dark to tell from each other in shade, and their white
        // middles would be lost against a pale backdrop.
        let (gradient, [from, to], dimming) = match self {
            Self::BlueRed => (colorous::RED_BLUE, [0.93, 0.07], 0.13),
            Self::PurpleOrange => (colorous::PURPLE_ORANGE, [0.07, 0.93], 0.13),
            Self::Viridis => (colorous::VIRIDIS, [0.0, 1.0], 0.0),
            Self::Cividis => (colorous::CIVIDIS, [0.0, 1.0], 0.0),
            Self::Plasma => (colorous::PLASMA, [0.0, 1.0], 0.0),
        };
        let colour = |k: usize| {
            let share = k as f64 / (count.max(2) - 1) as f64;
            let light = 1.0 - dimming * (1.0 - (2.0 * share - 1.0).abs());
            gradient
                .eval_continuous(from + (to - from) * share)
                .into_array()
                .map(|part| (f64::from(part) * light) as u8)
        };
        (0..count).map(colour).collect()
    }
}

pub(crate) fn colour_at(scale: &ColourScale, value: f64) -> [u8; 3] {
    let count = scale.colours.len();
    scale.colours[((scale.share(value) * count as f64) as usize).min(count - 1)]
}

impl Legend {
    /// The key to a rising scale, whose ends also stand for all that lies beyond them.
    pub(crate) fn of(title: &str, unit: String, scale: &ColourScale) -> Self {
        let [low, high] = scale.range;

        let inner: Vec<f64> = if scale.logarithmic {
            let decades = low.log10().floor() as i32..=high.log10().ceil() as i32;
            decades.flat_map(|power| [1.0, 2.0, 5.0].map(|digit| digit * 10f64.powi(power))).collect()
        } else {
            [0.25, 0.5, 0.75].map(|share| low * (1.0 - share) + high * share).into()
        };
        // A narrow range far from zero needs more digits to tell its ticks apart.
        let digits = 3 + (low.abs().max(high.abs()) / (high - low)).log10().clamp(0.0, 6.0) as usize;
        let mut ticks = vec![(0.0, format!("≤ {}", figure(low, digits)))];
        for value in inner {
            let share = scale.share(value);
            if share > ticks[ticks.len() - 1].0 + 0.1 && share < 0.9 {
                ticks.push((share, figure(value, digits)));
            }
        }
        ticks.push((1.0, format!("≥ {}", figure(high, digits))));
        Self { title: title.into(), notes: vec![unit], colours: scale.colours.clone(), ticks }
    }

    /// All of it in a line, for a screen reader.
    pub(crate) fn description(&self) -> String {
        let ticks: Vec<&str> = self.ticks.iter().map(|(_, text)| &**text).collect();
        format!("{} ({}): {}", self.title, self.notes.join("; "), ticks.join(", ")).replacen(" ()", "", 1)
    }

    /// Its size and its marks, the hindmost first. `room` is the picture's height in points, and `width`
    /// measures a text at a size.
    pub(crate) fn lay_out(
        &self,
        dark: bool,
        room: f32,
        width: impl Fn(&str, f32) -> f32,
    ) -> (Vec2, Vec<Mark<'_>>) {
        let [paper, border, ink, weak] = if dark {
            [[0x26, 0x2a, 0x32], [0x38, 0x3d, 0x48], [0xe6, 0xe9, 0xee], [0x9b, 0xa4, 0xb2]]
        } else {
            [[0xff; 3], [0xd6, 0xdb, 0xe2], [0x11, 0x16, 0x1d], [0x56, 0x61, 0x70]]
        };
        let mut marks =
            vec![Mark::Text { at: vec2(PADDING, 17.0), text: &self.title, size: 13.0, colour: ink }];
        let mut top = 34.0;
        for text in &self.notes {
            marks.push(Mark::Text { at: vec2(PADDING, top), text, size: 12.0, colour: weak });
            top += 16.0;
        }
        let bar = (0.28 * room).clamp(130.0, 190.0).round();
        let (left, right, bottom) = (PADDING, PADDING + BAR_WIDTH, top + 3.0 + bar);
        let height = |share: f64| bottom - share as f32 * bar;
        marks.push(Mark::Fill {
            corners: [vec2(left, height(1.0)) - 1.0, vec2(right, bottom) + 1.0],
            colour: border,
        });
        for (k, &colour) in self.colours.iter().enumerate() {
            let [from, to] = [k + 1, k].map(|k| height(k as f64 / self.colours.len() as f64));
            marks.push(Mark::Fill { corners: [vec2(left, from), vec2(right, to)], colour });
        }
        for (share, text) in &self.ticks {
            let y = height(*share).round();
            marks.push(Mark::Fill { corners: [vec2(right, y - 1.0), vec2(right + 4.0, y)], colour: weak });
            marks.push(Mark::Text { at: vec2(right + 8.0, y), text, size: 12.0, colour: ink });
        }
        let reach = |mark: &Mark<'_>| match mark {
            Mark::Text { at, text, size, .. } => at.x + width(text, *size),
            Mark::Fill { corners, .. } => corners[1].x,
        };
        let size = vec2(marks.iter().map(reach).fold(0.0, f32::max).ceil() + PADDING, bottom + 16.0);
        let card = [(0.0, border), (1.0, paper)];
        marks.splice(
            0..0,
            card.map(|(inset, colour)| Mark::Fill { corners: [Vec2::splat(inset), size - inset], colour }),
        );
        (size, marks)
    }
}
