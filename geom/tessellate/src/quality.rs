//! The shape of a triangle as one number.

use planish_kernel::triangle;

/// How near a triangle is to equilateral: 2√3 times its inradius over its longest side, from 0 to 1.
pub fn triangle_quality([a, b, c]: [glam::DVec3; 3]) -> f64 {
    let sides = [a.distance(b), b.distance(c), c.distance(a)];
    let product = sides.iter().sum::<f64>() * sides[0].max(sides[1]).max(sides[2]);
    if product > 0.0 { 12f64.sqrt() * triangle::area_normal([a, b, c]).length() / product } else { 0.0 }
}
