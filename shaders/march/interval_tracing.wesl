// Ray tracing by interval arithmetic, for any field at all. It implements `march` and `refine` of
// `supplied.wesl`.
//
// A ray passes each stretch on which interval arithmetic keeps the field above zero. Intervals are
// too wide to settle the last few pixels, so there it samples the stretch. If the samples bend
// enough to hide a dip below zero, or the interval does not shrink with the stretch, as at a
// spike or a pole, the ray looks closer, down to the least length that numbers resolve.

import package::march::supplied::{first_cell, next_cell, start_walk};
import package::march::ray::{Cell, HIT, Hit, MISSED, Ray, UNFINISHED, epsilon_at, footprint};
import package::math::scalar::HUGE;
import package::math::work::{MAX_WORK, work};
import package::scene::supplied::{HAS_CUSPS, HAS_JUMPS, HAS_LISTS, scene_range, scene_value};

// A short stretch is trusted to samples if its interval, for each unit of length, is at most this
// many times as wide as that of a recent long one. More hints at a spike or a pole.
const MAX_WIDENING = 2.3;

// Samples prove a stretch empty if the lowest is this many times their bend above zero.
const BEND_MARGIN = 1.5;

// Where a formula has cusps, it must also be this many times their change above zero.
const CUSP_MARGIN = 2.5;

// The longest stretch that three samples may settle: six pixels, or fewer if those are coarse.
fn sampled_length(ray: Ray, t: f32) -> f32 {
    let pixel = footprint(ray, t);
    return clamp(2e4 * ray.epsilon, 1.5 * pixel, 6.0 * pixel);
}

// The first stretch to try after empty cells. The surface is likely to be within the next one.
fn entry_reach(ray: Ray, cell: Cell) -> f32 {
    return max(cell.exit - cell.entry, 3.0 * sampled_length(ray, cell.entry));
}

fn march(ray: Ray) -> Hit {
    let walk = start_walk(ray);
    var cell = first_cell(walk, ray.side);
    var side = select(select(ray.side, 1.0, ray.side == 0.0), -1.0, cell.starts_solid);
    var t = cell.entry;
    // The length of the next stretch to try.
    var reach = select(0.1 * ray.length, 3.0 * sampled_length(ray, 0.0), ray.any_hit);
    reach = min(reach, entry_reach(ray, cell));
    // A recent long stretch: in x its length, and in y its interval's width for each unit of that.
    var usual = vec2f(0.0);
    // The end of the last stretch that was sampled, and the value there.
    var known = vec2f(-1.0, 0.0);
    var hit = Hit(UNFINISHED, 0.0, 0.0, vec2f(0.0), 0u, 1.0, 0u);
    // The middle of the last interval that was passed, and where that was.
    var last = vec2f(-HUGE, 0.0);
    var steps = 0u;
    loop {
        if t >= ray.length { break; }
        var stretch: f32;
        loop {
            stretch = min(reach, ray.length - t);
            let radius = 0.5 * stretch;
            let centre = ray.origin + (t + radius) * ray.direction;
            let range = scene_range(cell.list, centre, abs(ray.direction) * radius, radius);
            let least = select(range.x, -range.y, side < 0.0);
            let width = range.y - range.x;
            let widening = width / stretch;
            let few_pixels = sampled_length(ray, t);
            let sets_usual = stretch >= min(3.0 * few_pixels, usual.x);
            usual = select(usual, vec2f(stretch, widening), sets_usual);
            let short = min(few_pixels, 0.33 * usual.x);
            let is_long = stretch > 1.01 * short;
            let passes = least > 0.0;
            steps++;
            let is_tame = !is_long && widening <= MAX_WIDENING * usual.y;
            if !passes && (stretch <= epsilon_at(ray, t) || is_tame) { break; }
            // The field may just be steeper here. A spike will stand out from this stretch too.
            let doubtful = !passes && !is_long;
            usual = select(usual, vec2f(stretch, widening), doubtful);
            // The next stretch is the longest that would pass, if the field kept its trend and the
            // interval its widening.
            let middle = vec2f(t + radius, least + 0.5 * width);
            let slope = clamp((middle.y - last.y) / (middle.x - last.x), -widening, 0.0);
            let longest = 0.85 * (2.0 * middle.y + slope * stretch) / (widening - slope);
            last = select(last, middle, passes);
            // A stretch only a little longer than a short one would cost a step and seldom pass.
            let cut = select(0.4 * stretch, short, stretch < 4.0 * short);
            let shorter = select(cut, 0.33 * stretch, doubtful);
            reach = select(shorter, min(max(longest, few_pixels), 4.0 * reach), passes);
            t += select(0.0, stretch, passes);
            if t >= cell.exit {
                cell = next_cell(walk, cell, t, side);
                reach = select(reach, entry_reach(ray, cell), cell.entry > t);
                t = cell.entry;
            }
            if t >= ray.length || work + steps >= MAX_WORK { break; }
        }

        // A list says nothing of cells that have another.
        stretch = select(stretch, min(stretch, cell.exit - t), HAS_LISTS);
        // The field at the start, the middle and the end.
        var values = vec3f(known.y);
        var at = select(0.0, 0.5, known.x == t);
        loop {
            let point = ray.origin + (t + at * stretch) * ray.direction;
            values = vec3f(values.yz, side * scene_value(cell.list, point));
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
        let in_line = bend < 0.5 * abs(values.x - values.z);
        if lowest < 0.0 && (in_line || values.x < 0.0 || stretch < 0.3 * footprint(ray, t)) {
            let early = values.y < 0.0 || values.x < 0.0;
            hit.status = HIT;
            hit.before = t + select(0.5, 0.0, early) * stretch;
            hit.values = select(values.yz, values.xy, early);
            t = hit.before + select(0.5, 0.0, values.x < 0.0) * stretch;
            break;
        }
        let epsilon = epsilon_at(ray, t);
        // Samples on both sides of a root's cusp can lie in line, but then they change by more.
        let change = max(abs(values.x - values.y), abs(values.y - values.z));
        let margin = max(BEND_MARGIN * bend, select(0.0, CUSP_MARGIN * change, HAS_CUSPS));
        if lowest > margin || stretch <= epsilon {
            t += max(stretch, epsilon);
            known = vec2f(t, values.z);
            reach = min(3.0 * max(reach, epsilon), sampled_length(ray, t));
        } else {
            known = vec2f(t, values.x);
            reach = 0.35 * stretch;
        }
        if t >= cell.exit {
            let next = next_cell(walk, cell, t, side);
            known.x = select(-1.0, known.x, next.list == cell.list);
            t = next.entry;
            cell = next;
        }
        if t >= ray.length { break; }
    }
    let status = select(hit.status, MISSED, hit.status == UNFINISHED && t >= ray.length);
    return Hit(status, t, hit.before, hit.values, cell.list, side, steps);
}

// Narrows a hit to the crossing, by false position or by bisection. At a step or a pole there is no
// useful gradient, so there this finds the crossings of two rays close by, and gives the normal of
// the plane through the three.
fn refine(ray: Ray, hit: ptr<function, Hit>) -> vec3f {
    let epsilon = epsilon_at(ray, hit.t);
    let tolerance = 0.02 * footprint(ray, hit.t);
    // How far the other two rays are to the side: enough that rounding does not tilt the plane.
    let gap = 300.0 * epsilon;
    let askew = select(vec3f(0.6, 0.8, 0.0), vec3f(0.0, 0.6, 0.8), abs(ray.direction.z) < 0.5);
    var beside = normalize(cross(ray.direction, askew));
    var facet = -ray.direction;
    var origin = ray.origin;
    var ends = vec2f(hit.before, hit.t);
    var values = hit.values;
    var turn = 0;
    var is_smooth = false;
    loop {
        var guess = ends.y;
        let bisects = HAS_JUMPS || turn > 0;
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
            if hit.status != HIT || !(ends.y - ends.x > epsilon) || work >= 2u * MAX_WORK { break; }
        }
        if turn == 0 {
            hit.t = select(hit.t, guess, hit.status == HIT);
        } else {
            // At an edge the other ray may find no crossing, and then the facet means nothing.
            let rise = (guess - hit.t) / gap;
            let crosses = abs(rise) < 11.9 && any(facet != vec3f(0.0));
            facet = select(vec3f(0.0), facet + beside * rise, crosses);
            beside = cross(ray.direction, beside);
        }
        turn++;
        if is_smooth || turn == 3 || hit.status != HIT { break; }
        origin = ray.origin + gap * beside;
        ends = hit.t + vec2f(-12.0, 12.0) * gap;
    }
    return select(facet, vec3f(0.0), is_smooth);
}
