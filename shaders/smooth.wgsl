// Anti-aliasing without multisampling: each pixel is blended with its neighbours along the step in
// brightness that it lies on. Edges are drawn afterwards, so they stay sharp.

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> @builtin(position) vec4<f32> {
    return vec4(cover(index), 0.0, 1.0);
}

fn texel(at: vec2<i32>) -> vec3<f32> {
    return textureLoad(picture, clamp(at, vec2(0), vec2<i32>(globals.size_px) - 1), 0).rgb;
}

@fragment
fn fragment(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let at = vec2<i32>(position.xy);
    let middle = texel(at);
    let left = texel(at - vec2(1, 0));
    let right = texel(at + vec2(1, 0));
    let above = texel(at - vec2(0, 1));
    let below = texel(at + vec2(0, 1));
    // A straight step changes along one axis only and is left nearly alone; a stair changes along both.
    let bend_x = abs(luma(left + right - 2.0 * middle));
    let bend_y = abs(luma(above + below - 2.0 * middle));
    let stair = min(bend_x, bend_y) / max(max(bend_x, bend_y), 0.02);
    return vec4(mix(middle, 0.25 * (left + right + above + below), 0.25 + 0.45 * stair), 1.0);
}
