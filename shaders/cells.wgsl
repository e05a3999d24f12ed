// Walks a ray through the tree of cells. `compile::cells` describes the words.

@group(0) @binding(1) var cell_words: texture_storage_2d<r32uint, read>;

const GRID = 4096.0;

const EMPTY = 0u;

const FULL = 1u;

const BRICK = 3u;

// A ray in the units of the finest cells.
struct Walk {
    origin: vec3f,
    direction: vec3f,
    inverse: vec3f,
    length: f32,
    // Where it enters the tree's cube.
    arrival: f32,
}

fn cell_word(index: u32) -> u32 {
    return textureLoad(cell_words, vec2u(index & 4095u, index >> 12u)).x;
}

fn start_walk(ray: Ray) -> Walk {
    let origin = (ray.origin - frame.cube.xyz) * frame.cube.w;
    let direction = select(ray.direction, vec3f(1e-20), abs(ray.direction) < vec3f(1e-20)) * frame.cube.w;
    let within = box_span(origin, direction, vec3f(0.0), vec3f(GRID));
    return Walk(origin, direction, 1.0 / direction, ray.length, select(HUGE, within.x, within.x < within.y));
}

// The first cell from `start` on that the surface may pass through. A `side` of 0 takes the side
// of the first cell.
fn next_cell(walk: Walk, start: f32, side: f32) -> Cell {
    let rising = walk.direction > vec3f(0.0);
    var cell = Cell(start, start, 0u, false);
    var clear = select(EMPTY, FULL, side < 0.0);
    loop {
        // The nudge carries a point on a wall into the next cell. Cells are padded by more.
        let at = walk.origin + cell.entry * walk.direction + select(vec3f(-0.01), vec3f(0.01), rising);
        let point = vec3u(vec3i(clamp(at, vec3f(0.0), vec3f(GRID - 1.0))));
        var word = frame.words.x;
        var bits = frame.words.z;
        loop {
            let child = (point >> vec3u((word >> 2u) & 15u)) & vec3u((1u << bits) - 1u);
            word = cell_word((word >> 6u) + child.x + (child.y << bits) + (child.z << (2u * bits)));
            bits = 2u;
            work++;
            if (word & 3u) != BRICK { break; }
        }
        let size = 1u << ((word >> 2u) & 15u);
        let wall = vec3f(vec3i((point & vec3u(~(size - 1u))) + select(vec3u(0u), vec3u(size), rising)));
        let walls = (wall - walk.origin) * walk.inverse;
        cell.exit = min(min(walls.x, walls.y), walls.z);
        if ENDLESS && (any(at < vec3f(0.0)) || any(at >= vec3f(GRID))) {
            word = frame.words.y;
            cell.exit = select(HUGE, walk.arrival, walk.arrival > cell.entry);
        } else if !ENDLESS && (any(at < vec3f(0.0)) || any(at >= vec3f(GRID))) {
            cell.exit = HUGE;
        }
        cell.exit = min(max(cell.exit, cell.entry * 1.000001 + 0.005 / frame.cube.w), walk.length);
        if side == 0.0 && cell.entry == start && (word & 3u) == FULL {
            cell.starts_solid = true;
            clear = FULL;
        }
        // A cell of the other side has the list that gives a constant.
        cell.list = word >> 6u;
        let skips = (word & 3u) == clear;
        cell.entry = select(cell.entry, cell.exit, skips);
        work++;
        if !skips || cell.entry >= walk.length || work >= MAX_WORK { break; }
    }
    return cell;
}
