// Finds where a ray first enters the solid.
//
// Everything before `safe` is known to be empty. Each step looks at the stretch that starts there,
// and passes it if the field's least value on it is positive: for a distance that follows from
// the value in the middle, and for a formula from interval arithmetic. The slope between samples
// predicts the longest stretch that will pass.
//
// A ray hits only when a sample is really inside, so a field that merely comes near zero draws
// nothing. Within a pixel or two of the surface, samples aim at the predicted root, which finds
// walls far thinner than a pixel.

struct Ray {
    origin: vec3f,
    direction: vec3f,
    length: f32,
    // A pixel's width at the origin, and its growth for each unit of length.
    pixel: vec2f,
    // The least length that numbers resolve at the origin.
    grain: f32,
    // 1 outside the solid, -1 for a ray that seeks its way out, and 0 if that is not yet known.
    side: f32,
    // Whether it matters only that there is a hit, and not where.
    any_hit: bool,
}

struct Hit {
    status: u32,
    t: f32,
    // The pruned list that holds there.
    list: u32,
    side: f32,
    steps: u32,
}

const MISSED = 0u;

const STRUCK = 1u;

const UNFINISHED = 2u;

const MAX_STEPS = 4000u;

// A third of llvmpipe's limit, which it counts for several pixels together.
const MAX_WORK = 21000u;

// How many pixels' length may be judged by the trend of the samples alone.
const NEAR = 2.0;

fn march(ray: Ray) -> Hit {
    var hit = Hit(UNFINISHED, 0.0, 0u, select(ray.side, 1.0, ray.side == 0.0), 0u);
    let walk = start_walk(ray);
    var cell = next_cell(walk, 0.0, ray.side);
    hit.side = select(hit.side, -1.0, ray.side == 0.0 && cell.starts_solid);
    var undecided = ray.side == 0.0 && cell.entry == 0.0;
    var safe = cell.entry;
    // Half the next stretch.
    var reach = select(ray.length * 0.1, 0.0, DISTANCES || undecided);
    reach = select(reach, ray.pixel.x, ray.any_hit && !DISTANCES);
    // The sample before: where, and its value.
    var last = vec2f(-1.0, 0.0);
    var slope = select(0.0, -1.0, DISTANCES);
    var steepest = 1.0;
    // How fast the least value fell with the length of the last stretch that passed.
    var usual_widening = 0.0;
    // The first point known to be inside, and a stretch further on known to be empty.
    var inside = HUGE;
    var ahead = vec2f(HUGE);
    if safe >= ray.length {
        hit.status = MISSED;
    }
    loop {
        if hit.status != UNFINISHED { break; }
        hit.list = cell.list;
        let radius = min(reach, 0.5 * (cell.exit - safe));
        let t = safe + radius;
        let pixel = ray.pixel.x + ray.pixel.y * t;
        let grain = ray.grain + 1e-6 * t;
        let extent = scene_extent(cell.list, ray.origin + t * ray.direction, abs(ray.direction) * radius, radius);
        hit.side = select(hit.side, -1.0, undecided && extent.z < 0.0);
        undecided = false;
        let value = extent.z * hit.side;
        let least = select(extent.x, -extent.y, hit.side < 0.0);

        let paired = last.x >= 0.0 && abs(t - last.x) > grain;
        let secant = select(slope, (value - last.y) / (t - last.x), paired);
        let widening = select((value - least) / max(radius, grain), 1.0, DISTANCES);
        let converging = abs(value) < 0.5 * abs(last.y);
        let near = radius <= NEAR * pixel;
        // A spike or a pole shows as a range far wider than those before it.
        let trend_holds = near && (DISTANCES || widening <= 4.0 * usual_widening);
        steepest = max(steepest, abs(secant));
        let passed = value >= 0.0 && (least > 0.0 || radius <= grain || (trend_holds && value >= 1.5 * radius * steepest));
        let steady = DISTANCES || (!STEPS && abs(secant - slope) < -0.5 * secant);
        let settled = near && steady && paired && value >= 0.1 * pixel * secant;
        if value < 0.0 {
            inside = t;
            if ray.any_hit || settled || radius <= grain {
                hit.status = STRUCK;
                hit.t = select(t, max(t - value / secant, safe), settled);
            }
        } else if passed {
            safe = t + max(select(radius, max(radius, value), DISTANCES), grain);
            steepest = max(abs(secant), abs(slope));
            usual_widening = widening;
        } else if trend_holds && converging && !STEPS {
            // The sample fell just short of the surface, or just beyond a thin wall.
            safe = max(safe, t - 1.5 * value / steepest);
        } else if DISTANCES {
            ahead = vec2f(t - value, t + value);
        }
        safe = select(safe, max(safe, ahead.y), DISTANCES && safe >= ahead.x);
        last = vec2f(t, value);
        slope = secant;

        let at_safe = max(value + slope * (safe - t), 0.0);
        let bound = max(select(max(widening, abs(slope)), 1.0, DISTANCES), TINY);
        var next = max(0.9 * at_safe / (bound - clamp(slope, -bound, 0.5 * bound)), 0.5 * pixel);
        if !DISTANCES {
            next = min(max(next, 0.2 * radius), 3.0 * reach + select(grain, pixel, reach == 0.0));
        }
        next = min(min(next, select(0.5 * radius, HUGE, passed)), 0.3 * (inside - safe));
        let root = 1.03 * at_safe / max(-slope, TINY) + grain;
        let aims = slope < 0.0 && root < NEAR * pixel && (passed || converging) && !(STEPS && inside < HUGE);
        reach = select(next, min(root, inside - safe), aims);

        if hit.status == UNFINISHED && min(safe, cell.exit) >= inside {
            hit.status = STRUCK;
            hit.t = inside;
        }
        // A list says nothing of what lies beyond its cell.
        let leaves = safe >= cell.exit;
        safe = min(safe, cell.exit);
        let found = next_cell(walk, safe, hit.side);
        if leaves && hit.status == UNFINISHED {
            if found.entry > safe && DISTANCES {
                last.x = -1.0;
                slope = -1.0;
                reach = 0.0;
            }
            steepest = select(steepest, 1.0, DISTANCES && found.list != cell.list);
            cell = found;
            safe = found.entry;
            ahead = vec2f(HUGE);
            hit.status = select(UNFINISHED, MISSED, safe >= ray.length);
        }
        hit.steps++;
        work++;
        if hit.status != UNFINISHED || hit.steps >= MAX_STEPS || work >= MAX_WORK { break; }
    }
    hit.t = select(hit.t, safe, hit.status == UNFINISHED);
    return hit;
}

// Where a line is inside a box. The first is the greater if it misses.
fn box_span(origin: vec3f, direction: vec3f, low: vec3f, high: vec3f) -> vec2f {
    let inverse = 1.0 / select(direction, vec3f(1e-20), abs(direction) < vec3f(1e-20));
    let near = min((low - origin) * inverse, (high - origin) * inverse);
    let far = max((low - origin) * inverse, (high - origin) * inverse);
    return vec2f(max(max(near.x, near.y), near.z), min(min(far.x, far.y), far.z));
}

// A stretch of a ray over which one list holds.
struct Cell {
    entry: f32,
    exit: f32,
    list: u32,
    // Whether the walk began in a cell that is wholly solid.
    starts_solid: bool,
}

struct Sight {
    hit: Hit,
    normal: vec3f,
    paint: Paint,
}

// Marches a ray, and reads the surface that it meets.
fn look(ray: Ray) -> Sight {
    var hit: Hit;
    var facet = vec3f(0.0);
    if STEPS {
        // A step has no derivative, so two more rays close by find the plane of the surface.
        let across = normalize(cross(ray.direction, select(vec3f(0.6, 0.8, 0.0), vec3f(0.0, 0.6, 0.8), abs(ray.direction.z) < 0.5)));
        var beside = across;
        var probe = ray;
        for (var turn = 0; turn < 3; turn++) {
            let found = march(probe);
            if turn == 0 {
                hit = found;
                facet = -ray.direction;
            }
            let gap = 300.0 * (ray.grain + 1e-6 * hit.t);
            if found.status != STRUCK {
                facet = vec3f(0.0);
                break;
            }
            if turn > 0 {
                facet += beside * (found.t / gap - 12.0);
                beside = cross(ray.direction, across);
            }
            let origin = ray.origin + (hit.t - 12.0 * gap) * ray.direction + gap * beside;
            probe = Ray(origin, ray.direction, 24.0 * gap, vec2f(gap, 0.0), ray.grain + 1e-6 * hit.t, hit.side, false);
        }
    } else {
        hit = march(ray);
    }
    let surface = scene_surface(hit.list, ray.origin + hit.t * ray.direction);
    let size = max(max(abs(surface.slope.x), abs(surface.slope.y)), abs(surface.slope.z));
    var normal = select(-ray.direction, normalize(surface.slope.xyz / size), size > TINY && size < 3e38);
    // At a pole, and from inside, the gradient points the other way.
    let backwards = select(dot(normal, ray.direction) > 0.0, hit.side < 0.0, DISTANCES);
    normal = select(normal, -normal, backwards);
    if STEPS && dot(facet, facet) > 0.0 && (size <= TINY || dot(normalize(facet), normal) < 0.999) {
        normal = normalize(facet);
    }
    return Sight(hit, normal, surface.paint);
}
