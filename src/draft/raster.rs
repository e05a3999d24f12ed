//! Rasterises curves, surfaces and labels with a depth buffer: for the camera, and into a shadow
//! map.

use glam::{Mat3A, UVec2, Vec2, Vec3, Vec3A, Vec3Swizzles};

use super::camera::sphere_point;
use super::gbuffer::{GSample, Object, PaintSample, saturate};
use crate::compile::boundary::frame::{Frame, VIEW_SHADED};
use crate::scene::Paint;
use crate::scene::drawings::{DrawingMesh, Texture, Vertex};

/// The shadow map's side is this many times the picture's height, since the drawings fill both.
const SHADOW_MAP_SCALE: u32 = 2;

pub struct Rasterised {
    width: u32,
    /// For each pixel, row by row. One with no drawing is the sky.
    samples: Vec<GSample>,
    shadow_map: Option<ShadowMap>,
}

struct ShadowMap {
    side: u32,
    /// From the world to light space, without the scale. Its z points at the first light.
    axes: Mat3A,
    /// The height of the topmost drawing in light space.
    heights: Vec<f32>,
}

/// A vertex as the camera sees it.
#[derive(Clone, Copy)]
struct Projected {
    from_eye: Vec3A,
    pixel: Vec2,
    /// What perspective divides by.
    w: f32,
}

impl Rasterised {
    pub fn new(frame: &Frame, mesh: &DrawingMesh) -> Self {
        let size = frame.tile_size.as_uvec2();
        let projected = Vec::from_iter(mesh.vertices.iter().map(|it| project(frame, it)));
        let mut samples = vec![GSample::default(); size.x as usize * size.y as usize];
        for batch in &mesh.batches {
            let indices = &mesh.indices[batch.indices.start as usize..batch.indices.end as usize];
            for triangle in indices.as_chunks::<3>().0 {
                let corners = triangle.map(|index| projected[index as usize]);
                // A triangle that reaches behind the eye is dropped whole. They are all small.
                if corners.iter().any(|corner| corner.w <= 0.0) {
                    continue;
                }
                let vertices = triangle.map(|index| &mesh.vertices[index as usize]);
                fill(corners.map(|it| it.pixel), size, |index, weights, steps| {
                    let fragment = Fragment {
                        corners,
                        vertices,
                        weights,
                        steps,
                    };
                    let (t, nearest) = (fragment.distance(frame), &mut samples[index]);
                    if t > 0.0 && (nearest.object == Object::Sky || t <= nearest.t) {
                        *nearest = fragment.sample(frame, &batch.texture, t);
                    }
                });
            }
        }
        let casts_shadows = frame.view == VIEW_SHADED && frame.lights[0].is_point == 0.0;
        Self {
            width: size.x,
            samples,
            shadow_map: casts_shadows
                .then(|| ShadowMap::new(frame, mesh, SHADOW_MAP_SCALE * size.y)),
        }
    }

    pub fn at(&self, pixel: UVec2) -> Option<GSample> {
        let found = self.samples[pixel.y as usize * self.width as usize + pixel.x as usize];
        (found.object != Object::Sky).then_some(found)
    }

    /// Whether a drawing hides the first light from a point, along this pixel's ray.
    pub fn shades(&self, frame: &Frame, point: Vec3A, normal: Vec3A, pixel: UVec2) -> bool {
        self.shadow_map.as_ref().is_some_and(|map| {
            let bias = (map.axes * normal + 0.5 * Vec3A::Z) * (4.0 / map.side as f32);
            let place = map.light_space(frame, point) + bias;
            let lean = (sphere_point(pixel).xy() * frame.lights[0].radius).extend(0.0);
            let lean = Vec3A::from(lean);
            let gaps = [0.0, 0.25, 1.0].map(|share| map.blocker_distance(place + lean * share));
            let gap = gaps.into_iter().fold(0.0, f32::max);
            map.blocker_distance(place + (lean + 0.3 * Vec3A::Z) * gap) > 0.0
        })
    }
}

impl ShadowMap {
    fn new(frame: &Frame, mesh: &DrawingMesh, side: u32) -> Self {
        let to_light = Vec3A::from(frame.lights[0].position).normalize_or(Vec3A::Z);
        let (right, up) = to_light.any_orthonormal_pair();
        let mut map = Self {
            side,
            axes: Mat3A::from_cols(right, up, to_light).transpose(),
            heights: vec![f32::MIN; side as usize * side as usize],
        };
        let place = |vertex: &Vertex| map.light_space(frame, vertex.place.into());
        let places = Vec::from_iter(mesh.vertices.iter().map(place));
        for triangle in mesh.indices.as_chunks::<3>().0 {
            if is_label(&mesh.vertices[triangle[0] as usize]) {
                continue;
            }
            let corners = triangle.map(|index| places[index as usize]);
            let texels = corners.map(|corner| (0.5 + 0.5 * corner.xy()) * side as f32);
            let heights = Vec3::from(corners.map(|corner| corner.z));
            fill(texels, UVec2::splat(side), |index, weights, _| {
                map.heights[index] = map.heights[index].max(weights.dot(heights));
            });
        }
        map
    }

    fn light_space(&self, frame: &Frame, point: Vec3A) -> Vec3A {
        self.axes * (point - Vec3A::from(frame.drawings_centre)) / frame.drawings_radius
    }

    /// How far above a place in light space the topmost drawing is; zero if none is above.
    fn blocker_distance(&self, place: Vec3A) -> f32 {
        let texel = ((0.5 + 0.5 * place.xy()) * self.side as f32).as_uvec2();
        let texel = texel.min(UVec2::splat(self.side - 1));
        (self.heights[texel.y as usize * self.side as usize + texel.x as usize] - place.z).max(0.0)
    }
}

fn is_label(vertex: &Vertex) -> bool {
    vertex.color[3] != 0
}

fn project(frame: &Frame, vertex: &Vertex) -> Projected {
    let [right, up, forward] = [frame.right, frame.up, frame.forward].map(Vec3A::from);
    let mut from_eye = Vec3A::from(vertex.place) - Vec3A::from(frame.eye);
    if is_label(vertex) {
        let [across, above, nearer] = vertex.normal;
        from_eye += across * right.normalize() + above * up.normalize();
        let away = from_eye
            .normalize_or_zero()
            .lerp(forward, frame.orthographic);
        from_eye -= away * nearer.min(0.9 * from_eye.dot(away).abs());
    }
    let w = if frame.orthographic > 0.0 {
        1.0
    } else {
        from_eye.dot(forward)
    };
    let at = Vec2::new(from_eye.dot(right), from_eye.dot(up)) / (up.length_squared() * w);
    Projected {
        from_eye,
        pixel: (at - frame.picture_offset) / frame.picture_scale,
        w,
    }
}

/// Calls `visit` for each pixel whose centre is in a triangle: with its index, its barycentric
/// weights, and how those change to the next pixel across and down.
fn fill([a, b, c]: [Vec2; 3], size: UVec2, mut visit: impl FnMut(usize, Vec3, [Vec3; 2])) {
    let low = (a.min(b).min(c) + 0.5).as_uvec2();
    let high = (a.max(b).max(c) + 0.5).as_uvec2().min(size);
    let area = (b - a).perp_dot(c - a);
    if low.cmpge(high).any() || !area.is_normal() {
        return;
    }
    let opposite = [c - b, a - c, b - a];
    let steps = [opposite.map(|edge| -edge.y), opposite.map(|edge| edge.x)];
    let steps = steps.map(|step| Vec3::from(step) / area);
    for y in low.y..high.y {
        for x in low.x..high.x {
            let offset = UVec2::new(x, y).as_vec2() + 0.5 - a;
            let weights = Vec3::X + steps[0] * offset.x + steps[1] * offset.y;
            // The margin closes the cracks that rounding would leave between triangles.
            if weights.min_element() >= -1e-4 {
                visit(y as usize * size.x as usize + x as usize, weights, steps);
            }
        }
    }
}

/// One pixel of one triangle.
struct Fragment<'a> {
    corners: [Projected; 3],
    vertices: [&'a Vertex; 3],
    weights: Vec3,
    steps: [Vec3; 2],
}

impl Fragment<'_> {
    /// Interpolates with perspective, at `shift` from the pixel's own weights.
    fn mix(&self, shift: Vec3, values: [Vec3A; 3]) -> Vec3A {
        let weights = (self.weights + shift) / Vec3::from(self.corners.map(|corner| corner.w));
        Mat3A::from_cols(values[0], values[1], values[2])
            * Vec3A::from(weights / weights.element_sum())
    }

    fn distance(&self, frame: &Frame) -> f32 {
        let from_eye = self.mix(Vec3::ZERO, self.corners.map(|corner| corner.from_eye));
        match frame.orthographic > 0.0 {
            true => from_eye.dot(frame.forward.into()),
            false => from_eye.length(),
        }
    }

    fn sample(&self, frame: &Frame, texture: &Texture, t: f32) -> GSample {
        let of =
            |shift, value: &dyn Fn(&Vertex) -> Vec3A| self.mix(shift, self.vertices.map(value));
        let [a, b, c] = self.corners.map(|corner| corner.from_eye);
        let away = a.lerp(frame.forward.into(), frame.orthographic);
        let facet = (b - a)
            .normalize_or_zero()
            .cross((c - a).normalize_or_zero());
        let normal = match is_label(self.vertices[0]) {
            true => -Vec3A::from(frame.forward),
            false => of(Vec3::ZERO, &|it| it.normal.into()).normalize_or(Vec3A::Z),
        };
        // Whichever side is seen is the outside.
        let is_flipped = normal.dot(facet) * facet.dot(away) > 0.0;

        let uv_at = |shift| of(shift, &|it| Vec2::from(it.uv).extend(0.0).into()).xy();
        let uv = uv_at(Vec3::ZERO);
        let uv_width = (uv_at(self.steps[0]) - uv).abs() + (uv_at(self.steps[1]) - uv).abs();
        let tint = of(Vec3::ZERO, &|it| {
            Vec3A::from([0, 1, 2].map(|at| f32::from(it.color[at])))
        });
        let shade = ruling(uv, uv_width, self.vertices[0].grid_cells);
        let mut paint = PaintSample::default();
        for (index, channel) in paint.0[Paint::COLOR_CHANNELS..].iter_mut().enumerate() {
            *channel = Vec3::from(self.vertices.map(|it| it.finish.0[index])).dot(self.weights);
        }
        GSample {
            t,
            normal: if is_flipped { -normal } else { normal },
            paint: paint.with_color(tint / 255.0 * texel(texture, uv, uv_width) * shade),
            object: Object::Solid,
        }
    }
}

/// How much the drawn parameter lines darken a pixel that spans `uv_width`.
fn ruling(uv: Vec2, uv_width: Vec2, grid_cells: f32) -> f32 {
    let ruled = [0, 1].map(|axis| {
        let (cells, pixel) = (
            uv[axis] * grid_cells,
            (uv_width[axis] * grid_cells).max(1e-9),
        );
        saturate((0.015 - (cells - cells.round()).abs()) / pixel + 0.8)
            * saturate(1.3 - 3.0 * pixel)
    });
    1.0 - 0.2 * ruled[0].max(ruled[1]) * grid_cells.min(1.0)
}

/// Filters trilinearly, for a pixel that spans `uv_width`.
fn texel(texture: &Texture, uv: Vec2, uv_width: Vec2) -> Vec3A {
    let texels = (uv_width * UVec2::from(texture.size).as_vec2()).max_element();
    let level = texels.max(1.0).log2().min(texture.levels as f32 - 1.0);
    let [finer, coarser] = [level.floor(), level.ceil()].map(|it| bilinear(texture, it as u32, uv));
    finer.lerp(coarser, level.fract())
}

fn bilinear(texture: &Texture, level: u32, uv: Vec2) -> Vec3A {
    let size_of = |level: u32| (UVec2::from(texture.size) >> level).max(UVec2::ONE);
    let start: u32 = (0..level)
        .map(|finer| size_of(finer).element_product())
        .sum();
    let size = size_of(level);
    let at = (Vec2::new(uv.x, 1.0 - uv.y) * size.as_vec2() - 0.5).max(Vec2::ZERO);
    let color = |step: UVec2| {
        let texel = at.as_uvec2().saturating_add(step).min(size - 1);
        let bytes = &texture.rgba[4 * (start + texel.y * size.x + texel.x) as usize..];
        Vec3A::from([0, 1, 2].map(|channel| f32::from(bytes[channel]))) / 255.0
    };
    let row = |y: u32| color(UVec2::new(0, y)).lerp(color(UVec2::new(1, y)), at.x.fract());
    row(0).lerp(row(1), at.y.fract())
}
