// The studio's backdrop: a gradient from top to bottom.

struct Corner {
    @builtin(position) position: vec4<f32>,
    @location(0) colour: vec3<f32>,
}

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> Corner {
    let at = cover(index);
    let colour = mix(globals.background_bottom.rgb, globals.background_top.rgb, at.y * 0.5 + 0.5);
    return Corner(vec4(at, 0.0, 1.0), colour);
}

@fragment
fn fragment(in: Corner) -> @location(0) vec4<f32> {
    // Less than one level of dither hides the bands of a slow gradient.
    let dither = fract(dot(in.position.xy, vec2(0.7548777, 0.5698403))) - 0.5;
    return vec4(in.colour + dither * (0.9 / 255.0), 1.0);
}
