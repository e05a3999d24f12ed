// Marches through any field at all.
//
// A ray passes each stretch on which interval arithmetic keeps the field above zero. Intervals are
// too wide to settle the last few pixels, so there it samples the stretch. If the samples bend
// enough to hide a dip below zero, or the interval does not shrink with the stretch, as at a
// spike or a pole, the ray looks closer, down to the least length that numbers resolve.

const FORMULAS = true;

// The longest stretch that three samples may settle: six pixels, or fewer if those are coarse.
fn sampled_length(ray: Ray, t: f32) -> f32 {
    let pixel = ray.pixel.x + ray.pixel.y * t;
    return clamp(2e4 * ray.grain, 1.5 * pixel, 6.0 * pixel);
}

fn march(ray: Ray) -> Hit {
    let walk = start_walk(ray);
    var cell = next_cell(walk, 0.0, ray.side);
    var side = select(select(ray.side, 1.0, ray.side == 0.0), -1.0, cell.starts_solid);
    var t = cell.entry;
    var reach = select(0.1 * ray.length, 3.0 * sampled_length(ray, 0.0), ray.any_hit);
    // A recent long stretch: its length, and its interval's width for each unit of that.
    var usual = vec2f(0.0);
    // The end of the last stretch that was sampled, and the value there.
    var known = vec2f(-1.0, 0.0);
    var hit = Hit(UNFINISHED, 0.0, 0.0, vec2f(0.0), 0u, 1.0, 0u);
    // The middle of the last interval that was passed, and where that was.
    var last = vec2f(-HUGE, 0.0);
    var steps = 0u;
    loop {
        var stretch: f32;
        loop {
            stretch = min(reach, cell.exit - t);
            let radius = 0.5 * stretch;
            let range = scene_range(cell.list, ray.origin + (t + radius) * ray.direction, abs(ray.direction) * radius, radius);
            let least = select(range.x, -range.y, side < 0.0);
            let width = range.y - range.x;
            let widening = width / stretch;
            let few_pixels = sampled_length(ray, t);
            usual = select(usual, vec2f(stretch, widening), stretch >= min(3.0 * few_pixels, usual.x));
            let short = min(few_pixels, 0.33 * usual.x);
            let is_long = stretch > 1.01 * short;
            let passes = least > 0.0;
            steps++;
            if !passes && (stretch <= ray.grain + 1e-6 * t || (!is_long && widening <= 2.3 * usual.y)) { break; }
            // The field may just be steeper here. A spike will stand out from this stretch too.
            let doubtful = !passes && !is_long;
            usual = select(usual, vec2f(stretch, widening), doubtful);
            // The next stretch is the longest that would pass, if the field kept its trend and the
            // interval its widening.
            let middle = vec2f(t + radius, least + 0.5 * width);
            let slope = clamp((middle.y - last.y) / (middle.x - last.x), -widening, 0.0);
            let longest = 0.85 * (2.0 * middle.y + slope * stretch) / (widening - slope);
            last = select(last, middle, passes);
            reach = select(select(max(0.4 * stretch, short), 0.33 * stretch, doubtful), min(max(longest, few_pixels), 4.0 * reach), passes);
            t += select(0.0, stretch, passes);
            let next = next_cell(walk, min(t, cell.exit), side);
            if t >= cell.exit {
                t = next.entry;
                cell = next;
            }
            if t >= ray.length || work + steps >= MAX_WORK { break; }
        }

        // The field at the start, the middle and the end.
        var values = vec3f(known.y);
        var at = select(0.0, 0.5, known.x == t);
        loop {
            values = vec3f(values.yz, side * scene_value(cell.list, ray.origin + (t + at * stretch) * ray.direction));
            at += 0.5;
            if at > 1.0 || t >= ray.length { break; }
        }
        work += 4u;
        if ray.side == 0.0 && t == 0.0 && side > 0.0 && values.x < 0.0 {
            side = -1.0;
            values = -values;
        }
        let lowest = min(min(values.x, values.y), values.z);
        if t >= ray.length || work + steps >= MAX_WORK { break; }
        let bend = abs(values.x - 2.0 * values.y + values.z);
        // Unless the samples are nearly in line, there may be an earlier crossing between them.
        if lowest < 0.0 && (bend < 0.5 * abs(values.x - values.z) || values.x < 0.0 || stretch < 0.3 * (ray.pixel.x + ray.pixel.y * t)) {
            let early = values.y < 0.0 || values.x < 0.0;
            hit.status = STRUCK;
            hit.before = t + select(0.5, 0.0, early) * stretch;
            hit.values = select(values.yz, values.xy, early);
            t = hit.before + select(0.5, 0.0, values.x < 0.0) * stretch;
            break;
        }
        let grain = ray.grain + 1e-6 * t;
        // Samples on both sides of a root's cusp can lie in line, but then they change by more.
        let change = max(abs(values.x - values.y), abs(values.y - values.z));
        if lowest > max(1.5 * bend, select(0.0, 2.5 * change, CUSPS)) || stretch <= grain {
            t += max(stretch, grain);
            known = vec2f(t, values.z);
            reach = min(3.0 * max(reach, grain), sampled_length(ray, t));
        } else {
            known = vec2f(t, values.x);
            reach = 0.35 * stretch;
        }
        let next = next_cell(walk, min(t, cell.exit), side);
        if t >= cell.exit {
            known.x = -1.0;
            t = next.entry;
            cell = next;
        }
        if t >= ray.length { break; }
    }
    let status = select(hit.status, MISSED, hit.status == UNFINISHED && t >= ray.length);
    return Hit(status, t, hit.before, hit.values, cell.list, side, steps);
}

// Narrows a hit to the crossing. At a step or a pole there is no useful gradient, so there this
// finds the crossings of two rays close by, and gives the normal of the plane through the three.
fn refine(ray: Ray, hit: ptr<function, Hit>) -> vec3f {
    let grain = ray.grain + 1e-6 * hit.t;
    let tolerance = 0.02 * (ray.pixel.x + ray.pixel.y * hit.t);
    let gap = 300.0 * grain;
    var beside = normalize(cross(ray.direction, select(vec3f(0.6, 0.8, 0.0), vec3f(0.0, 0.6, 0.8), abs(ray.direction.z) < 0.5)));
    var facet = -ray.direction;
    var origin = ray.origin;
    var ends = vec2f(hit.before, hit.t);
    var values = hit.values;
    var turn = 0;
    var is_smooth = false;
    loop {
        var guess = ends.y;
        let bisects = STEPS || turn > 0;
        var halves = bisects;
        loop {
            let share = select(saturate(values.x / (values.x - values.y)), 0.5, halves);
            guess = mix(ends.x, ends.y, share);
            let value = hit.side * scene_value(hit.list, origin + guess * ray.direction);
            // Near a pole the values are too uneven to say how far the root is.
            let converges = abs(value) < 0.25 * min(values.x, -values.y) || value == 0.0;
            let error = value * (ends.y - ends.x) / (values.x - values.y);
            ends = select(vec2f(guess, ends.y), vec2f(ends.x, guess), value < 0.0);
            values = select(vec2f(value, values.y), vec2f(values.x, value), value < 0.0);
            halves = bisects || (!halves && !converges);
            if !bisects && converges && abs(error) < tolerance {
                is_smooth = true;
                guess += error;
                break;
            }
            work++;
            if hit.status != STRUCK || !(ends.y - ends.x > grain) || work >= 2u * MAX_WORK { break; }
        }
        if turn == 0 {
            hit.t = select(hit.t, guess, hit.status == STRUCK);
        } else {
            // At an edge the other ray may find no crossing, and then the facet means nothing.
            let rise = (guess - hit.t) / gap;
            facet = select(vec3f(0.0), facet + beside * rise, abs(rise) < 11.9 && any(facet != vec3f(0.0)));
            beside = cross(ray.direction, beside);
        }
        turn++;
        if is_smooth || turn == 3 || hit.status != STRUCK { break; }
        origin = ray.origin + gap * beside;
        ends = hit.t + vec2f(-12.0, 12.0) * gap;
    }
    return select(facet, vec3f(0.0), is_smooth);
}
