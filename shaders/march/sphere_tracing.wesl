// Sphere tracing, for fields that are never more than the distance. It implements `march` and
// `refine` of `supplied.wesl`.
//
// A ray may always step by the field's value. Convex parts lie above their tangents, which often
// clears far more: all the way, for a ray that leaves a surface or runs beside it. Close to the
// surface the ray aims at the root that its last two samples predict.
//
// Where that leaves the ray creeping, it oversteps, as in Balint and Valasek's "Accelerating Sphere
// Tracing" (2018): the next value clears space backwards too, and if that falls short, the ray
// returns.

import package::march::supplied::{first_cell, next_cell, start_walk};
import package::march::ray::{HIT, Hit, MISSED, Ray, UNFINISHED, epsilon_at, footprint};
import package::math::scalar::TINY;
import package::math::work::{MAX_WORK, work};
import package::scene::supplied::{HAS_BLENDS, HAS_LISTS, scene_clearance};

// A ray that has taken this many steps is given up, and drawn as a hit.
const MAX_STEPS = 4000u;

// A ray aims at the predicted root once that is nearer than this many pixels, or than the second
// figure if the field is falling fast and no tangent clears more.
const AIM_PIXELS = 0.2;
const EAGER_AIM_PIXELS = 0.6;

// Each step goes this many pixels further than it may, so that the ray ends up inside.
const OVERSTEP_PIXELS = 0.01;

// A leap is this share of the longest that would succeed if the field kept its slope, which is
// taken to be no more than the second figure.
const LEAP_SHARE = 0.9;
const LEAP_SLOPE = 0.6;

fn march(ray: Ray) -> Hit {
    let walk = start_walk(ray);
    var cell = first_cell(walk, ray.side);
    var side = select(select(ray.side, 1.0, ray.side == 0.0), -1.0, cell.starts_solid);
    var t = cell.entry;
    // The sample before, if `last_t` is not negative. It is beyond `t` while the ray looks back.
    var last_t = -1.0;
    var last_value = 0.0;
    // How far ahead a blend's clearance is asked to hold.
    var horizon = cell.exit - t;
    // How far the next sample is beyond `t`, which it must prove empty.
    var leap = 0.0;
    // The ray may look back no further than this, where its list began to hold.
    var list_start = t;
    var aimed_close = false;
    var value = 0.0;
    var steps = 0u;
    loop {
        if t >= ray.length { break; }
        let pixel = footprint(ray, t);
        let epsilon = epsilon_at(ray, t);
        let point = ray.origin + (t + leap) * ray.direction;
        let clearance = scene_clearance(cell.list, point, ray.direction, horizon + epsilon);
        side = select(side, -1.0, ray.side == 0.0 && t == 0.0 && clearance.x < 0.0);
        // Rounding must not make a film where two faces coincide.
        value = clearance.x * side + 0.5 * epsilon;
        steps++;
        work++;
        let falls_short = leap > 0.0 && value < leap;
        value = select(value, last_value, falls_short);
        if value < 0.0 { break; }

        if !falls_short {
            t += leap;
            let slope = select((value - last_value) / (t - last_t), -1.0, last_t < 0.0);
            let root = value / max(-slope, TINY);
            let by_tangent = min(1.0 / clearance.z, select(ray.length, horizon, HAS_BLENDS));
            let clear = max(value, select(0.0, by_tangent, side > 0.0));
            let falls_fast = value < 0.3 * last_value && clear <= value * 1.001;
            let near = root < select(AIM_PIXELS, EAGER_AIM_PIXELS, falls_fast) * pixel;
            let aims = near && last_t >= 0.0;
            // At a grazing angle the value alone would creep, so a step may be up to half a pixel.
            let safe = max(clear, min(0.9 * root, 0.5 * pixel));
            var stride = select(safe, root, aims) + OVERSTEP_PIXELS * pixel + epsilon;
            // Rising again so near zero, the ray may have jumped a wall thinner than its aim.
            let looks_back = aimed_close && slope > 0.0 && (!HAS_LISTS || list_start < last_t);
            leap = 2.0 * LEAP_SHARE * value / (1.0 - min(slope, LEAP_SLOPE)) - stride;
            leap = select(max(leap, 0.0), 0.0, aims || looks_back || last_t > t);
            if looks_back {
                stride = last_t - t - min((last_value + epsilon) / slope, pixel);
            } else if last_t > t {
                stride = last_t - t + epsilon;
            }
            aimed_close = near && last_t < t;
            last_t = t;
            last_value = value;
            horizon = max(4.0 * stride, pixel);
            t = max(t + stride, select(0.0, list_start, HAS_LISTS));
        }
        leap = select(leap, 0.0, falls_short);

        // A list says nothing of cells that have another.
        if t >= cell.exit {
            let next = next_cell(walk, cell, t, side);
            if next.entry != t || next.list != cell.list {
                let is_near = next.entry <= t && t < next.entry + pixel && last_t < next.entry;
                last_t = select(-1.0, last_t, is_near);
                horizon = max(next.exit - next.entry, pixel);
                aimed_close = aimed_close && is_near;
                leap = 0.0;
                list_start = next.entry;
            }
            t = next.entry;
            cell = next;
        }
        if t >= ray.length || steps >= MAX_STEPS || work >= MAX_WORK { break; }
    }
    let status = select(select(UNFINISHED, HIT, value < 0.0), MISSED, t >= ray.length);
    let paired = last_t >= 0.0 && last_t < t;
    let before = select(t, last_t, paired);
    return Hit(status, t, before, vec2f(last_value, value), cell.list, side, steps);
}

// One step of the secant method. A distance always has a gradient, so no facet is needed.
fn refine(ray: Ray, hit: ptr<function, Hit>) -> vec3f {
    if hit.status == HIT {
        hit.t = mix(hit.t, hit.before, hit.values.y / (hit.values.y - hit.values.x));
    }
    return vec3f(0.0);
}
