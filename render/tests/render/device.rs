use glam::DVec3;
use planish_render::{Error, Gpu, Projection, Renderer, Scene, StandardView, View};

use crate::shapes::{at, cube, fitted};

#[test]
fn a_lost_device_is_an_error_in_drawing_and_in_reading() {
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
    let adapter = pollster::block_on(instance.request_adapter(&Default::default())).unwrap();
    let (device, queue) =
        pollster::block_on(adapter.request_device(&Gpu::device_for(&adapter.limits()))).unwrap();
    let (sender, told) = std::sync::mpsc::channel();
    let mut renderer =
        Renderer::new(Gpu::new(&adapter, device.clone(), queue).watched(move || sender.send(()).unwrap()));
    let scene = Scene::new(vec![at(&cube(DVec3::ZERO, 1.0), DVec3::ZERO)]);
    let view = View::new(fitted(&scene, StandardView::Iso, Projection::Perspective));
    renderer.draw(&scene, &view).unwrap();

    device.destroy();
    assert!(matches!(renderer.read_image(), Err(Error::Device(_))));
    // A driver's loss is told at once, and this one when the queue is next looked at.
    device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
    assert!(matches!(renderer.draw(&scene, &view), Err(Error::Device(_))));
    assert_eq!(told.try_iter().count(), 1);
}
