// Edges and wires as ribbons of constant width on the screen, with smooth borders.

struct Vertex {
    @location(6) position: vec3<f32>,
    // xyz: the direction of the segment. w: which side of it; 1 on a wire and a half on an edge.
    @location(7) along: vec4<f32>,
    @location(8) edge: u32, // if WIDE
}

struct Ribbon {
    @builtin(position) position: vec4<f32>,
    @location(0) colour: vec4<f32>,
    // The distance from the middle in pixels, times w; and w. Their ratio is linear on the screen.
    @location(1) across: vec2<f32>,
    @location(2) half_width_px: f32,
    @location(3) removed: vec4<f32>, // if CUT
}

// How far a ribbon is drawn towards the eye, in pixels. Faces are also pushed back by their slope.
const LIFT_PX: f32 = 0.6;

fn ribbon(instance: Instance, vertex: Vertex, colour: vec4<f32>, width_px: f32) -> Ribbon {
    let position = lifted(to_view(instance, vec4(vertex.position, 1.0)), LIFT_PX);
    let clip = globals.clip_from_view * vec4(position, 1.0);
    let step = globals.clip_from_view * vec4(to_view(instance, vec4(vertex.along.xyz, 0.0)), 0.0);
    // The derivative of the projection has one direction all along a line, even behind the eye.
    var along = (step.xy * clip.w - clip.xy * step.w) * globals.size_px;
    along /= max(length(along), 1e-30);
    let reach_px = sign(vertex.along.w) * (0.5 * width_px + 0.5);
    let offset = vec2(-along.y, along.x) * reach_px * 2.0 / globals.size_px;

    var out: Ribbon;
    out.position = select(NOWHERE, vec4(clip.xy + offset * clip.w, clip.zw), colour.a > 0.0);
    out.colour = colour;
    out.removed = removed(instance, to_view(instance, vec4(vertex.position, 1.0))); // if CUT
    out.across = vec2(reach_px * clip.w, clip.w);
    out.half_width_px = 0.5 * width_px;
    return out;
}

@vertex
fn vertex_plain(instance: Instance, vertex: Vertex) -> Ribbon {
    if abs(vertex.along.w) < 0.75 {
        let colour = vec4(globals.edge_colour.rgb, globals.edge_colour.a * instance.opacity.y);
        return ribbon(instance, vertex, colour, globals.line_width_px);
    }
    // A wire keeps its body's colour unless the backdrop would swallow it.
    let backdrop = (globals.background_top.rgb + globals.background_bottom.rgb) * 0.5;
    let shows = abs(luma(instance.colour.rgb) - luma(backdrop)) > 0.25;
    var colour = select(globals.wire_colour.rgb, instance.colour.rgb, shows);
    if instance.palette != NO_PALETTE {
        var index = instance.palette;
        index += vertex.edge; // if WIDE
        // A colour of its own may mean something, and is given up only if it is nearly the backdrop's.
        let own = from_palette(index);
        colour = select(globals.wire_colour.rgb, own.rgb, own.a > 0.0 && distance(own.rgb, backdrop) > 0.25);
    }
    return ribbon(instance, vertex, vec4(colour, sqrt(instance.opacity.x)), 1.4 * globals.line_width_px);
}

@vertex
fn vertex_marked(instance: Instance, vertex: Vertex) -> Ribbon {
    let colour = vec4(instance.colour.rgb, instance.opacity.y);
    return ribbon(instance, vertex, colour, 1.5 * globals.line_width_px);
}

fn paint(in: Ribbon) -> vec4<f32> {
    var coverage = saturate(in.half_width_px + 0.5 - abs(in.across.x / in.across.y));
    coverage *= f32(all(in.removed <= vec4(0.0))); // if CUT
    return vec4(in.colour.rgb, in.colour.a * coverage);
}

@fragment
fn fragment(in: Ribbon) -> @location(0) vec4<f32> {
    return paint(in);
}

// The part of a selection that lies behind something.
@fragment
fn fragment_behind(in: Ribbon) -> @location(0) vec4<f32> {
    return paint(in) * vec4(1.0, 1.0, 1.0, 0.5);
}
