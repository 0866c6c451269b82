// What every pass shares. This text is put before each pass's own.
//
// View space has x to the right, y up and z towards the eye. Depth is reversed: 1 is nearest.
// Colours are sRGB, as the screen shows them.
// A line that ends in a comment of "if" and some features is kept only where one of them is wanted.

struct Globals {
    clip_from_view: mat4x4<f32>,
    // Each column is a section's plane, positive on the side that is removed.
    sections: mat4x4<f32>,
    background_top: vec4<f32>,
    background_bottom: vec4<f32>,
    edge_colour: vec4<f32>,
    wire_colour: vec4<f32>,
    // xyz: the pull of a mould, or the way that zebra stripes run. w: how many stripes go round.
    direction: vec4<f32>,
    // The colour scale: the value at its start, one over its width, and 1 if values count by their logarithm.
    scale: vec3<f32>,
    hatch_mm: f32,
    size_px: vec2<f32>,
    // 1 in a perspective view, 0 in an orthographic one.
    perspective: f32,
    line_width_px: f32,
}

struct Instance {
    // The rows of the matrix from the mesh's own coordinates to view space.
    @location(0) row_x: vec4<f32>,
    @location(1) row_y: vec4<f32>,
    @location(2) row_z: vec4<f32>,
    // Where its faces' or wires' colours start in the palette; NO_PALETTE if `colour` serves for all.
    @location(3) palette: u32,
    @location(4) colour: vec4<f32>,
    // Factors on the opacity of its faces and of its edges.
    @location(5) opacity: vec2<f32>,
}

const NO_PALETTE: u32 = 0xffffffffu;
// A position that is clipped away.
const NOWHERE: vec4<f32> = vec4(2.0, 2.0, 2.0, 1.0);

@group(0) @binding(0) var<uniform> globals: Globals;
// The palette, or the picture to be filtered.
@group(1) @binding(0) var picture: texture_2d<f32>;

fn from_palette(index: u32) -> vec4<f32> {
    let width = textureDimensions(picture).x;
    return textureLoad(picture, vec2(index % width, index / width), 0);
}

// How far a point of view space is into what each section removes. The margin is a few roundings, so that a
// face which lies in a plane goes altogether.
fn removed(instance: Instance, position: vec3<f32>) -> vec4<f32> {
    let origin = vec3(instance.row_x.w, instance.row_y.w, instance.row_z.w);
    let normals = vec4(1.0, 1.0, 1.0, 0.0) * mat4x4(abs(globals.sections[0]), abs(globals.sections[1]),
        abs(globals.sections[2]), abs(globals.sections[3]));
    return vec4(position, 1.0) * globals.sections + normals * 5e-7 * (length(position) + length(origin));
}

fn to_view(instance: Instance, v: vec4<f32>) -> vec3<f32> {
    return vec3(dot(instance.row_x, v), dot(instance.row_y, v), dot(instance.row_z, v));
}

// A point of view space, drawn towards the eye by the width of some pixels there.
fn lifted(position: vec3<f32>, by_px: f32) -> vec3<f32> {
    let share = by_px * 2.0 / (globals.clip_from_view[1].y * globals.size_px.y);
    return position + share * mix(vec3(0.0, 0.0, 1.0), -position, globals.perspective);
}

fn luma(colour: vec3<f32>) -> f32 {
    return dot(colour, vec3(0.3, 0.59, 0.11));
}

// The corners of one triangle that covers the picture.
fn cover(index: u32) -> vec2<f32> {
    return vec2(f32(index & 1u), f32(index >> 1u)) * 4.0 - 1.0;
}
