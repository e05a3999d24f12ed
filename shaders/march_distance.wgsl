// Marches through a field that is never more than the distance.
//
// A ray may always step by the field's value. Convex parts lie above their tangents, which often
// clears far more: all the way, for a ray that leaves a surface or runs beside it. Close to the
// surface the ray aims at the root that its last two samples predict.

const FORMULAS = false;

fn march(ray: Ray) -> Hit {
    let walk = start_walk(ray);
    var cell = next_cell(walk, 0.0, ray.side);
    var side = select(select(ray.side, 1.0, ray.side == 0.0), -1.0, cell.starts_solid);
    var t = cell.entry;
    // The sample before: where, and its value. It is beyond `t` while the ray looks back.
    var last = vec2f(-1.0, 0.0);
    var horizon = ray.length;
    var aimed_close = false;
    var value = 0.0;
    var steps = 0u;
    loop {
        let pixel = ray.pixel.x + ray.pixel.y * t;
        let grain = ray.grain + 1e-6 * t;
        let lead = scene_lead(cell.list, ray.origin + t * ray.direction, ray.direction, min(horizon, cell.exit - t) + grain);
        side = select(side, -1.0, ray.side == 0.0 && t == 0.0 && lead.x < 0.0);
        // Rounding must not make a film where two faces coincide.
        value = lead.x * side + 0.5 * grain;
        steps++;
        work++;
        if value < 0.0 || t >= ray.length { break; }

        let slope = select((value - last.y) / (t - last.x), -1.0, last.x < 0.0);
        let root = value / max(-slope, TINY);
        let clear = max(value, select(0.0, min(1.0 / lead.z, select(ray.length, horizon, BLENDS)), side > 0.0));
        let close = root < select(0.2, 0.6, value < 0.3 * last.y && clear <= value * 1.001) * pixel;
        var stride = select(max(clear, min(0.9 * root, 0.5 * pixel)), root, close && last.x >= 0.0) + 0.01 * pixel + grain;
        // Rising again so near zero, the ray may have jumped a wall thinner than its aim.
        let looks_back = aimed_close && slope > 0.0;
        if looks_back {
            stride = last.x - t - min((last.y + grain) / slope, pixel);
        } else if last.x > t {
            stride = last.x - t + grain;
        }
        aimed_close = close && last.x < t;
        last = vec2f(t, value);
        horizon = max(4.0 * stride, pixel);
        t = max(t + stride, 0.0);

        // A list says nothing of what lies beyond its cell.
        let next = next_cell(walk, min(t, cell.exit), side);
        if t >= cell.exit {
            if next.entry > cell.exit || t > cell.exit + pixel {
                last.x = -1.0;
                horizon = ray.length;
            }
            aimed_close = aimed_close && last.x >= 0.0;
            t = next.entry;
            cell = next;
        }
        if t >= ray.length || steps >= MAX_STEPS || work >= MAX_WORK { break; }
    }
    let status = select(select(UNFINISHED, STRUCK, value < 0.0), MISSED, t >= ray.length);
    let paired = last.x >= 0.0 && last.x < t;
    return Hit(status, t, select(t, last.x, paired), vec2f(last.y, value), cell.list, side, steps);
}

fn refine(ray: Ray, hit: ptr<function, Hit>) -> vec3f {
    if hit.status == STRUCK {
        hit.t = mix(hit.t, hit.before, hit.values.y / (hit.values.y - hit.values.x));
    }
    return vec3f(0.0);
}
