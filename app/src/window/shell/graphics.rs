//! Choosing a graphics adapter for the window, and another when that one fails.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use eframe::egui_wgpu::{WgpuSetup, WgpuSetupCreateNew};
use eframe::wgpu::{self, AdapterInfo};
use egui::Vec2;
use planish_render::Gpu;

/// What has been learnt of the machine's adapters, from one attempt to open the window to the next.
#[derive(Clone, Default)]
pub(super) struct Adapters(Arc<Mutex<Attempts>>);

#[derive(Default)]
struct Attempts {
    pixels_per_point: Option<f32>,
    chosen: Option<AdapterInfo>,
    failed: Vec<AdapterInfo>,
    /// The size that the window must shrink to for the chosen adapter.
    smaller: Option<Vec2>,
}

/// What to do after the window failed to open.
#[derive(Debug, PartialEq)]
pub(super) enum Retry {
    WithNextAdapter,
    AtSize(Vec2),
}

impl Adapters {
    /// Sets the most pixels that a point may have, before an adapter is chosen.
    pub(super) fn set_scale(&self, pixels_per_point: f32) {
        self.attempts().pixels_per_point = Some(pixels_per_point);
    }

    /// For a window of `size` in points.
    pub(super) fn setup(&self, size: Vec2) -> WgpuSetup {
        let this = self.clone();
        let mut setup = WgpuSetupCreateNew::without_display_handle();
        setup.device_descriptor = Arc::new(|adapter| Gpu::device_for(&adapter.limits()));
        setup.native_adapter_selector = Some(Arc::new(move |adapters, surface| {
            let mut adapters = adapters.to_vec();
            adapters.retain(|adapter| surface.is_none_or(|surface| adapter.is_surface_supported(surface)));
            Gpu::rank(&mut adapters);
            let offers = adapters.iter().map(|adapter| (adapter.get_info(), adapter.limits()));
            let index = this.choose(offers, size)?;
            Ok(adapters.swap_remove(index))
        }));
        WgpuSetup::CreateNew(setup)
    }

    /// The index of the first offer that has not failed.
    fn choose(
        &self,
        offers: impl Iterator<Item = (AdapterInfo, wgpu::Limits)>,
        size: Vec2,
    ) -> Result<usize, String> {
        let mut attempts = self.attempts();
        let (index, (info, limits)) =
            (offers.enumerate().find(|(_, (info, _))| !attempts.failed.contains(info)))
                .ok_or("no Vulkan, Metal, Direct3D 12 or OpenGL adapter can draw the window")?;
        // eframe makes the window's surface before a handler for the device's errors can be set, so one that is
        // too large would be a panic.
        let longest = longest_side(&limits, attempts.pixels_per_point.unwrap_or(1.0));
        if size.max_elem() > longest {
            attempts.smaller = Some(size.min(Vec2::splat(longest)));
            return Err(format!("the window is too large for {}", info.name));
        }
        attempts.chosen = Some(info);
        Ok(index)
    }

    /// Passes over the adapter that was chosen last from now on. Nothing if none was left to choose.
    pub(super) fn after_failure(&self) -> Option<Retry> {
        let mut attempts = self.attempts();
        if let Some(size) = attempts.smaller.take() {
            return Some(Retry::AtSize(size));
        }
        let chosen = attempts.chosen.take()?;
        attempts.failed.push(chosen);
        Some(Retry::WithNextAdapter)
    }

    /// Lets the adapter that was chosen last be chosen again.
    pub(super) fn forgive(&self) {
        self.attempts().chosen = None;
    }

    fn attempts(&self) -> MutexGuard<'_, Attempts> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The longest side, in points, of a window that a device can draw.
pub(super) fn longest_side(limits: &wgpu::Limits, pixels_per_point: f32) -> f32 {
    (limits.max_texture_dimension_2d as f32 / pixels_per_point).floor()
}

#[cfg(test)]
mod tests {
    use egui::vec2;
    use wgpu::{Backend, DeviceType};

    use super::*;

    fn offers() -> impl Iterator<Item = (AdapterInfo, wgpu::Limits)> {
        let offer = |backend| {
            (AdapterInfo::new(DeviceType::IntegratedGpu, backend), wgpu::Limits::downlevel_webgl2_defaults())
        };
        [Backend::Vulkan, Backend::Gl].into_iter().map(offer)
    }

    #[test]
    fn each_adapter_is_tried_once() {
        let (adapters, size) = (Adapters::default(), vec2(1280.0, 800.0));
        for index in [0, 1] {
            assert_eq!(adapters.choose(offers(), size), Ok(index));
            assert_eq!(adapters.after_failure(), Some(Retry::WithNextAdapter));
        }
        assert!(adapters.choose(offers(), size).is_err());
        assert_eq!(adapters.after_failure(), None);
    }

    #[test]
    fn a_window_with_more_pixels_than_a_texture_opens_smaller() {
        let adapters = Adapters::default();
        adapters.set_scale(2.0);
        assert!(adapters.choose(offers(), vec2(1280.0, 800.0)).is_err());
        assert_eq!(adapters.after_failure(), Some(Retry::AtSize(vec2(1024.0, 800.0))));
        assert_eq!(adapters.choose(offers(), vec2(1024.0, 800.0)), Ok(0));
    }
}
