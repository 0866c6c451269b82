//! The graphics device, and what can go wrong with it.

use std::sync::{Arc, Once, OnceLock};

/// Why a picture could not be made.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// No usable driver was found.
    #[error(
        "no graphics driver was found ({0}). Install a Vulkan or OpenGL driver for your graphics card, or a \
         software one (on Debian and Ubuntu: apt install mesa-vulkan-drivers libvulkan1)"
    )]
    NoDriver(String),
    /// The picture has no pixels, or more than the device allows.
    #[error("a picture of {width}x{height} pixels cannot be drawn: each side must be from 1 to {limit}")]
    Size {
        /// The width that was asked for.
        width: u32,
        /// The height that was asked for.
        height: u32,
        /// The device's longest side.
        limit: u32,
    },
    /// A picture was asked for before one was drawn.
    #[error("nothing has been drawn yet")]
    NothingDrawn,
    /// The device ran out of memory or stopped working.
    #[error("the graphics device failed: {0}")]
    Device(String),
}

/// How the outlines of faces are smoothed. Edges are smooth either way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Antialiasing {
    /// Four samples a pixel: best, but slow without a graphics card.
    Multisample,
    /// A filter over the finished faces.
    Filter,
}

/// A device to draw with.
#[derive(Clone, Debug)]
pub struct Gpu {
    pub(crate) device: wgpu::Device,
    pub(crate) queue: wgpu::Queue,
    /// Multisampling on a graphics card, and the filter on a software driver, unless changed.
    pub antialiasing: Antialiasing,
    /// Why the device stopped working, once it has.
    loss: Arc<OnceLock<String>>,
}

impl Gpu {
    /// A device that is already open, such as a window's.
    pub fn new(adapter: &wgpu::Adapter, device: wgpu::Device, queue: wgpu::Queue) -> Self {
        let multisamples = [crate::targets::COLOUR, crate::targets::DEPTH]
            .iter()
            .all(|&format| adapter.get_texture_format_features(format).flags.sample_count_supported(4));
        let hardware = adapter.get_info().device_type != wgpu::DeviceType::Cpu;
        let antialiasing =
            if hardware && multisamples { Antialiasing::Multisample } else { Antialiasing::Filter };
        Self { device, queue, antialiasing, loss: Arc::default() }
    }

    /// Opens the best device that needs no display, or the next if that one fails. `WGPU_BACKEND` chooses among
    /// drivers.
    pub fn without_display() -> Result<Self, Error> {
        let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
        let mut adapters = pollster::block_on(instance.enumerate_adapters(wgpu::Backends::all()));
        Self::rank(&mut adapters);
        let mut first_cause = None;
        for adapter in adapters {
            match pollster::block_on(adapter.request_device(&Self::device_for(&adapter.limits()))) {
                Ok((device, queue)) => return Ok(Self::new(&adapter, device, queue).watched(|| {})),
                Err(error) => first_cause = first_cause.or(Some(error.to_string())),
            }
        }
        Err(Error::NoDriver(first_cause.unwrap_or("no Vulkan, Metal, Direct3D 12 or OpenGL adapter".into())))
    }

    /// Puts the adapters in the order in which to try them: graphics cards first and software last, and OpenGL
    /// after the other drivers of a kind. `WGPU_POWER_PREF=low` puts an integrated card before a separate one.
    pub fn rank(adapters: &mut [wgpu::Adapter]) {
        let saves_power = wgpu::PowerPreference::from_env() == Some(wgpu::PowerPreference::LowPower);
        adapters.sort_by_cached_key(|adapter| {
            let info = adapter.get_info();
            let kind = match info.device_type {
                wgpu::DeviceType::IntegratedGpu if saves_power => 0,
                wgpu::DeviceType::DiscreteGpu => 1,
                wgpu::DeviceType::IntegratedGpu => 2,
                wgpu::DeviceType::Other => 3,
                wgpu::DeviceType::VirtualGpu => 4,
                wgpu::DeviceType::Cpu => 5,
            };
            (kind, info.backend == wgpu::Backend::Gl)
        });
    }

    /// What to ask of an adapter with these limits: as little as WebGL 2 has, but its largest textures.
    pub fn device_for(offered: &wgpu::Limits) -> wgpu::DeviceDescriptor<'static> {
        let wanted = wgpu::Limits::downlevel_webgl2_defaults().using_resolution(offered.clone());
        wgpu::DeviceDescriptor { required_limits: wanted.or_worse_values_from(offered), ..Default::default() }
    }

    /// Takes over the device's handlers for its loss and for errors that nothing catches, which by default panic.
    /// `on_loss` is called, on any thread, when [`Self::loss`] has something to say.
    #[must_use]
    pub fn watched(self, on_loss: impl Fn() + Send + Sync + 'static) -> Self {
        let loss = self.loss.clone();
        let lose = Arc::new(move |cause: String| {
            if loss.set(cause).is_ok() {
                on_loss();
            }
        });
        let (on_error, told) = (lose.clone(), Once::new());
        self.device.set_device_lost_callback(move |reason, cause| {
            lose(if cause.is_empty() { format!("{reason:?}").to_lowercase() } else { cause });
        });
        self.device.on_uncaptured_error(Arc::new(move |error| match error {
            // The device still works, and one frame is missing: as while a window is larger than any texture.
            wgpu::Error::Validation { .. } => {
                told.call_once(|| eprintln!("warning: a frame was not drawn: {error}"))
            }
            _ => on_error(error.to_string()),
        }));
        self
    }

    /// Why a [watched](Self::watched) device has stopped working. Nothing more can be drawn with it.
    pub fn loss(&self) -> Option<&str> {
        self.loss.get().map(String::as_str)
    }

    fn require_working(&self) -> Result<(), Error> {
        self.loss().map_or(Ok(()), |cause| Err(Error::Device(cause.into())))
    }

    /// Does some work, and turns whatever the device reports meanwhile into an error.
    pub(crate) fn guarded<T>(&self, work: impl FnOnce() -> T) -> Result<T, Error> {
        use wgpu::ErrorFilter::{Internal, OutOfMemory, Validation};
        self.require_working()?;
        let scopes = [OutOfMemory, Internal, Validation].map(|filter| self.device.push_error_scope(filter));
        let result = work();
        // Using what could not be made is reported as invalid, so the outermost scope has the cause.
        let cause =
            scopes.into_iter().rev().fold(None, |inner, scope| pollster::block_on(scope.pop()).or(inner));
        self.require_working()?;
        cause.map_or(Ok(result), |error| Err(Error::Device(error.to_string())))
    }

    /// Waits for all that was submitted.
    pub(crate) fn wait(&self) -> Result<(), Error> {
        // wgpu panics if the device is lost during the wait.
        let poll = std::panic::AssertUnwindSafe(|| self.device.poll(wgpu::PollType::wait_indefinitely()));
        let polled = std::panic::catch_unwind(poll);
        self.require_working()?;
        match polled {
            Ok(polled) => polled.map(drop).map_err(|error| Error::Device(error.to_string())),
            Err(_) => Err(Error::Device("it stopped while a picture was awaited".into())),
        }
    }
}
