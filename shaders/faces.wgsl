// Faces under studio lights that move with the eye. Both sides of a face are lit alike.

struct Material {
    // Factors on the plain look.
    ambient: f32,
    diffuse: f32,
    specular: f32,
    // The share of its colour that it shows unlit.
    emissive: f32,
    sharpness: f32,
    brightness: f32,
    unused: vec2<f32>,
}

@group(2) @binding(0) var<uniform> material: Material;
// A material's picture, or the colours of a scale in one row.
@group(2) @binding(1) var pattern: texture_2d<f32>;
@group(2) @binding(2) var pattern_sampler: sampler;

struct Vertex {
    @location(6) position: vec3<f32>,
    // w: which corner of its triangle it is: -1, 0 or 1.
    @location(7) normal: vec4<f32>,
    // A cap has its colour here.
    @location(8) face: u32,
    // A place in a picture or across hatching; or a value, and 1 if it is known.
    @location(9) more: vec2<f32>, // if WIDE
}

struct Surface {
    @builtin(position) position: vec4<f32>,
    @location(0) normal: vec3<f32>,
    @location(1) to_eye: vec3<f32>,
    // Reflectance in linear light (taken as the square of sRGB), and opacity.
    @location(2) albedo: vec4<f32>,
    @location(3) more: vec2<f32>, // if TEXTURE FIELD CAP
    @location(4) removed: vec4<f32>, // if CUT
    @location(5) corners: vec3<f32>, // if TRIANGLES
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
        colour = from_palette(instance.palette + vertex.face);
    }
    colour = vec4<f32>((vec4(vertex.face) >> vec4(0u, 8u, 16u, 24u)) & vec4(255u)) / 255.0; // if CAP
    let seen = to_view(instance, vec4(vertex.position, 1.0));
    let position = lifted(seen, lift_px);
    // The cofactor matrix keeps normals square to the surface under any scale.
    let x = instance.row_x.xyz;
    let y = instance.row_y.xyz;
    let z = instance.row_z.xyz;
    let normal = vertex.normal.xyz * mat3x3(cross(y, z), cross(z, x), cross(x, y));

    var out: Surface;
    out.position = globals.clip_from_view * vec4(position, 1.0);
    out.normal = normal * inverseSqrt(max(dot(normal, normal), 1e-36));
    // In a mirror, that matrix also turns them into the body.
    out.normal *= sign(dot(x, cross(y, z))); // if DRAFT
    out.more = vertex.more; // if TEXTURE FIELD CAP
    out.removed = removed(instance, seen); // if CUT
    out.corners = saturate(1.0 - abs(vertex.normal.w - vec3(-1.0, 0.0, 1.0))); // if TRIANGLES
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

// The light that falls on a face from all round, and from the lamps.
fn surround(normal: vec3<f32>) -> vec3<f32> {
    return vec3(0.24, 0.25, 0.265) + 0.04 * normal.y;
}

fn key_light(normal: vec3<f32>) -> f32 {
    return max(dot(normal, KEY) * 0.85 + 0.15, 0.0);
}

fn lamps(normal: vec3<f32>, facing: f32) -> vec3<f32> {
    return 0.24 * facing + key_light(normal) * vec3(0.64, 0.625, 0.595)
        + max(dot(normal, FILL), 0.0) * vec3(0.15, 0.155, 0.165);
}

// The highlights of the two lamps.
fn glints(key: f32, fill: f32) -> f32 {
    return 0.045 * key + 0.13 * key * key * key * key + 0.03 * fill;
}

fn sheen(normal: vec3<f32>, facing: f32) -> f32 {
    let grazing = (1.0 - facing) * (1.0 - facing);
    return 0.035 * grazing * grazing + 0.012 * key_light(normal);
}

fn lit(albedo: vec3<f32>, normal: vec3<f32>, facing: f32) -> vec3<f32> {
    let gloss = glints(pow16(max(dot(normal, KEY_HALF), 0.0)), pow16(max(dot(normal, FILL_HALF), 0.0)));
    return sqrt(albedo * (surround(normal) + lamps(normal, facing)) + gloss + sheen(normal, facing));
}

fn lit_material(albedo: vec3<f32>, normal: vec3<f32>, facing: f32) -> vec3<f32> {
    let light = material.ambient * surround(normal) + material.diffuse * lamps(normal, facing) + material.emissive;
    let aligned = max(vec2(dot(normal, KEY_HALF), dot(normal, FILL_HALF)), vec2(1e-6));
    let peaks = pow(aligned, vec2(16.0 * material.sharpness));
    // The same light in a smaller highlight is brighter.
    let gloss = glints(peaks.x, peaks.y) * pow(material.sharpness, 0.6) + sheen(normal, facing);
    return sqrt(material.brightness * (albedo * light + material.specular * gloss));
}

// Just enough shade to show the shape, so that a colour can still be found in its legend.
fn shaded(colour: vec3<f32>, normal: vec3<f32>, facing: f32) -> vec3<f32> {
    return colour * min(0.64 + 0.14 * facing + 0.3 * key_light(normal), 1.0);
}

fn on_scale(value: f32) -> vec3<f32> {
    let spaced = select(value, log2(max(value, 1e-30)), globals.scale.z > 0.0);
    let count = f32(textureDimensions(pattern).x);
    let index = clamp((spaced - globals.scale.x) * globals.scale.y * count, 0.0, count - 1.0);
    return textureLoad(pattern, vec2(u32(index), 0u), 0).rgb;
}

fn draft_degrees(normal: vec3<f32>) -> f32 {
    // The built-in arcsine may be off by a hundredth of a degree near zero, where it matters.
    let sine = clamp(dot(normal, globals.direction.xyz), -1.0, 1.0);
    let square = sine * sine;
    return degrees(select(asin(sine), sine * (1.0 + square * (1.0 / 6.0 + 0.075 * square)), square < 0.04));
}

fn zebra(normal: vec3<f32>, to_eye: vec3<f32>) -> vec3<f32> {
    let mirrored = reflect(-to_eye, normal);
    let around = vec2(mirrored.z, dot(mirrored.xy, vec2(-globals.direction.y, globals.direction.x)));
    let wave = sin(globals.direction.w * atan2(around.y, around.x + 1e-20));
    // The change of phase over a pixel, taken from the vector since the angle has a seam.
    let turn = vec2(dot(vec2(-around.y, around.x), dpdx(around)), dot(vec2(-around.y, around.x), dpdy(around)));
    let step = globals.direction.w * length(turn) / max(dot(around, around), 1e-12);
    let sharp = clamp(wave / max(0.7 * step, 1e-4), -1.0, 1.0) * saturate(2.5 - step);
    return vec3(0.53 + 0.44 * sharp);
}

// How much of a pixel the lines of a cap's hatching cover.
fn hatching(across_mm: f32) -> f32 {
    let phase = across_mm / globals.hatch_mm;
    let step = max(length(vec2(dpdx(phase), dpdy(phase))), 1e-9);
    let off_px = abs(fract(phase) - 0.5) / step;
    return mix(saturate(0.45 * globals.line_width_px + 0.5 - off_px), 0.2, saturate(5.0 * step - 1.5));
}

// The same for the sides of a triangle.
fn sides(corners: vec3<f32>) -> f32 {
    let across = dpdx(corners);
    let down = dpdy(corners);
    let off_px = corners * inverseSqrt(max(across * across + down * down, vec3(1e-20)));
    return saturate(0.4 * globals.line_width_px + 0.5 - min(off_px.x, min(off_px.y, off_px.z)));
}

// Dark ink on a pale colour, and pale on a dark one.
fn inked(colour: vec3<f32>, cover: f32) -> vec3<f32> {
    return mix(colour, vec3(select(0.03, 0.8, luma(colour) < 0.33)), cover);
}

@fragment
fn fragment(in: Surface) -> @location(0) vec4<f32> {
    let to_eye = normalize(in.to_eye);
    let outwards = in.normal * inverseSqrt(max(dot(in.normal, in.normal), 1e-12));
    let signed_facing = dot(outwards, to_eye);
    let normal = outwards * select(1.0, -1.0, signed_facing < 0.0);
    let facing = abs(signed_facing);

    var albedo = in.albedo;
    let texel = textureSample(pattern, pattern_sampler, vec2(in.more.x, 1.0 - in.more.y)); // if TEXTURE
    albedo *= vec4(texel.rgb * texel.rgb, texel.a); // if TEXTURE
    var colour = lit(albedo.rgb, normal, facing); // if LIT
    var colour = lit_material(albedo.rgb, normal, facing); // if MATERIAL
    let mapped = select(sqrt(albedo.rgb), on_scale(in.more.x / max(in.more.y, 0.1)), in.more.y > 0.1); // if FIELD
    let mapped = on_scale(draft_degrees(outwards)); // if DRAFT
    let mapped = zebra(normal, to_eye); // if ZEBRA
    var colour = shaded(mapped, normal, facing); // if FIELD DRAFT ZEBRA
    colour = inked(mix(colour, sqrt(albedo.rgb), 0.6), 0.3 * hatching(in.more.x)); // if CAP
    colour = inked(colour, 0.6 * sides(in.corners)); // if TRIANGLES

    // Near the outline of a curved face, `facing` grows as the root of the distance from it.
    let slope = length(vec2(dpdx(signed_facing), dpdy(signed_facing)));
    let outline_px = facing / max(2.0 * slope, 1e-6);
    let outline = saturate(1.25 - outline_px / globals.line_width_px) * saturate(3.0 - 6.0 * facing);
    colour = mix(colour, globals.edge_colour.rgb, 0.7 * outline * globals.edge_colour.a);
    if any(in.removed > vec4(0.0)) { discard; } // if CUT
    return vec4(colour, albedo.a);
}

// The part of a selection that lies behind something.
@fragment
fn fragment_behind(in: Surface) -> @location(0) vec4<f32> {
    if any(in.removed > vec4(0.0)) { discard; } // if CUT
    return vec4(sqrt(in.albedo.rgb), 0.25 * in.albedo.a);
}
