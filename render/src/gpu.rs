//! The graphics device, and what can go wrong with it.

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
        Self { device, queue, antialiasing }
    }

    /// Opens the best device that needs no display. `WGPU_BACKEND` chooses among drivers.
    pub fn without_display() -> Result<Self, Error> {
        let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
        let options = wgpu::RequestAdapterOptions {
            power_preference: wgpu::PowerPreference::HighPerformance,
            ..Default::default()
        };
        let adapter = pollster::block_on(instance.request_adapter(&options))
            .map_err(|_| Error::NoDriver("no Vulkan, Metal, Direct3D 12 or OpenGL adapter".into()))?;
        let descriptor = wgpu::DeviceDescriptor {
            required_limits: wgpu::Limits::downlevel_webgl2_defaults().using_resolution(adapter.limits()),
            ..Default::default()
        };
        let (device, queue) = pollster::block_on(adapter.request_device(&descriptor))
            .map_err(|error| Error::NoDriver(error.to_string()))?;
        Ok(Self::new(&adapter, device, queue))
    }

    /// Does some work, and turns running out of the device's memory into an error.
    pub(crate) fn guarded<T>(&self, work: impl FnOnce() -> T) -> Result<T, Error> {
        let memory = self.device.push_error_scope(wgpu::ErrorFilter::OutOfMemory);
        // Using a buffer that could not be made is reported as invalid.
        let validity = self.device.push_error_scope(wgpu::ErrorFilter::Validation);
        let result = work();
        let invalid = pollster::block_on(validity.pop());
        match pollster::block_on(memory.pop()).or(invalid) {
            Some(error) => Err(Error::Device(error.to_string())),
            None => Ok(result),
        }
    }
}
