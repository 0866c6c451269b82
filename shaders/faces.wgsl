// Faces under studio lights that move with the eye. Both sides of a face are lit alike.

@group(1) @binding(0) var palette: texture_2d<f32>;

struct Vertex {
    @location(6) position: vec3<f32>,
    @location(7) normal: vec4<f32>,
    @location(8) face: u32,
}

struct Surface {
    @builtin(position) position: vec4<f32>,
    @location(0) normal: vec3<f32>,
    @location(1) to_eye: vec3<f32>,
    // Reflectance in linear light (taken as the square of sRGB), and opacity.
    @location(2) albedo: vec4<f32>,
}

const KEY: vec3<f32> = vec3(-0.42, 0.68, 0.60);
const FILL: vec3<f32> = vec3(0.80, -0.10, 0.59);
// Halfway between each light and the view's axis.
const KEY_HALF: vec3<f32> = vec3(-0.2348, 0.3801, 0.8946);
const FILL_HALF: vec3<f32> = vec3(0.4488, -0.0561, 0.8919);
const OPAQUE: f32 = 0.998;
// A clear face or a highlight that lies on an opaque face wins everywhere, and not in streaks.
const CLEAR_LIFT_PX: f32 = 0.3;

fn surface(instance: Instance, vertex: Vertex, lift_px: f32) -> Surface {
    var colour = instance.colour;
    if instance.palette != NO_PALETTE {
        let index = instance.palette + vertex.face;
        let width = textureDimensions(palette).x;
        colour = textureLoad(palette, vec2(index % width, index / width), 0);
    }
    let position = lifted(to_view(instance, vec4(vertex.position, 1.0)), lift_px);
    // The cofactor matrix keeps normals square to the surface under any scale.
    let x = instance.row_x.xyz;
    let y = instance.row_y.xyz;
    let z = instance.row_z.xyz;
    let normal = vertex.normal.xyz * mat3x3(cross(y, z), cross(z, x), cross(x, y));

    var out: Surface;
    out.position = globals.clip_from_view * vec4(position, 1.0);
    out.normal = normal * inverseSqrt(max(dot(normal, normal), 1e-36));
    out.to_eye = mix(vec3(0.0, 0.0, 1.0), -position, globals.perspective);
    // No real paint is wholly black or white, and neither would show its shape.
    out.albedo = vec4(mix(vec3(0.028), vec3(0.90), colour.rgb * colour.rgb), colour.a * instance.opacity.x);
    return out;
}

@vertex
fn vertex_opaque(instance: Instance, vertex: Vertex) -> Surface {
    var out = surface(instance, vertex, 0.0);
    out.position = select(NOWHERE, out.position, out.albedo.a >= OPAQUE);
    return out;
}

@vertex
fn vertex_clear(instance: Instance, vertex: Vertex) -> Surface {
    var out = surface(instance, vertex, CLEAR_LIFT_PX);
    out.position = select(out.position, NOWHERE, out.albedo.a >= OPAQUE);
    return out;
}

fn pow16(x: f32) -> f32 {
    let x2 = x * x;
    let x4 = x2 * x2;
    let x8 = x4 * x4;
    return x8 * x8;
}

@fragment
fn fragment(in: Surface) -> @location(0) vec4<f32> {
    let to_eye = normalize(in.to_eye);
    var normal = in.normal * inverseSqrt(max(dot(in.normal, in.normal), 1e-12));
    let signed_facing = dot(normal, to_eye);
    normal *= select(1.0, -1.0, signed_facing < 0.0);
    let facing = abs(signed_facing);

    let key = max(dot(normal, KEY) * 0.85 + 0.15, 0.0);
    let fill = max(dot(normal, FILL), 0.0);
    let diffuse = vec3(0.24, 0.25, 0.265) + 0.04 * normal.y + 0.24 * facing
        + key * vec3(0.64, 0.625, 0.595) + fill * vec3(0.15, 0.155, 0.165);

    let glint = pow16(max(dot(normal, KEY_HALF), 0.0));
    let grazing = (1.0 - facing) * (1.0 - facing);
    let sheen = 0.045 * glint + 0.13 * glint * glint * glint * glint
        + 0.03 * pow16(max(dot(normal, FILL_HALF), 0.0)) + 0.035 * grazing * grazing + 0.012 * key;
    var colour = sqrt(in.albedo.rgb * diffuse + sheen);

    // Near the outline of a curved face, `facing` grows as the root of the distance from it.
    let slope = length(vec2(dpdx(signed_facing), dpdy(signed_facing)));
    let outline_px = facing / max(2.0 * slope, 1e-6);
    let outline = saturate(1.25 - outline_px / globals.line_width_px) * saturate(3.0 - 6.0 * facing);
    colour = mix(colour, globals.edge_colour.rgb, 0.7 * outline * globals.edge_colour.a);
    return vec4(colour, in.albedo.a);
}

// The part of a selection that lies behind something.
@fragment
fn fragment_behind(in: Surface) -> @location(0) vec4<f32> {
    return vec4(sqrt(in.albedo.rgb), 0.25 * in.albedo.a);
}
