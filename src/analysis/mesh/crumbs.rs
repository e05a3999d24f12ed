//! Removes the crumbs that a sharp edge or tip leaves.
//!
//! Where a solid is thinner than a cell, it holds stray points of the grid, and each gets a shell
//! of its own. A narrow notch leaves bubbles likewise. A small shell that really is a body or a
//! cavity must stay, so the field decides: a shell is a crumb only if a straight way leads from it
//! to another shell and never crosses the surface.

use glam::{DVec3, I64Vec3};
use rustc_hash::FxHashMap;

use super::bricks::{Bricks, SIDE};
use super::cases::{CASES, ends};
use super::contour::Triangle;
use super::vertex::CellVertex;
use crate::analysis::octree::{corner_offset, place_in_cube};
use crate::analysis::sampler::FieldSampler;
use crate::analysis::{Result, Work};
use crate::scene::Bounds;
use crate::scene::parts::{PartList, Parts};

/// A shell of up to so many vertices may be a crumb. So may one with a small share of them all.
const FEW_VERTICES: usize = 100;
const SMALL_SHARE: f64 = 0.01;
/// A crumb's volume over its area is less than so many cells.
const THIN: f64 = 0.45;
/// Ways are looked for within so many bricks, the nearest first.
const REACHES: [i64; 3] = [1, 3, 8];
/// How many ways are tried from one point at each reach.
const TRIES: usize = 12;
/// The most operations and look-ups to spend. Only a cloud of real specks takes so many.
const BUDGET: u64 = 200_000_000;

/// Takes the crumbs' triangles out of the patches. Gives true if they were all that joined two
/// large shells, so that one body has come apart.
pub fn remove_crumbs(
    grid: &Bricks,
    parts: &Parts,
    vertices: &[CellVertex],
    patches: &mut [Vec<Triangle>],
    work: &Work,
) -> Result<bool> {
    let mut sets = DisjointSets((0..vertices.len() as u32).collect());
    for triangle in patches.iter().flatten() {
        let [a, b, c] = triangle.corners;
        sets.join(a, b);
        sets.join(a, c);
    }
    // A shell is named by its first vertex.
    let shell_of: Vec<u32> = (0..vertices.len() as u32).map(|it| sets.root(it)).collect();
    let mut sizes: FxHashMap<u32, usize> = FxHashMap::default();
    for &shell in &shell_of {
        *sizes.entry(shell).or_default() += 1;
    }
    if sizes.len() < 2 {
        return Ok(false);
    }
    let most = FEW_VERTICES.max((SMALL_SHARE * vertices.len() as f64) as usize);
    // Six times the volume and twice the area of each small shell.
    let mut measures: FxHashMap<u32, (f64, f64)> = FxHashMap::default();
    for triangle in patches.iter().flatten() {
        let shell = shell_of[triangle.corners[0] as usize];
        if sizes[&shell] <= most {
            let position = |vertex: u32| vertices[vertex as usize].position;
            let [a, b, c] = triangle.corners.map(position);
            let (normal, sums) = ((b - a).cross(c - a), measures.entry(shell).or_default());
            *sums = (
                sums.0 + normal.dot(a - position(shell)),
                sums.1 + normal.length(),
            );
        }
    }
    // A shell that the grid resolves counts as large, however few its vertices.
    for (shell, (volume, area)) in measures {
        if volume.abs() / (3.0 * area) > THIN * grid.cell {
            sizes.entry(shell).and_modify(|size| *size += most);
        }
    }
    if sizes.values().all(|&size| size > most) {
        return Ok(false);
    }
    let mut search = WaySearch::new(grid, parts, &shell_of, work);
    // Each group of joined shells has its largest as the root.
    let rank = |shell: u32| (sizes[&shell], shell);
    let (mut is_split, small) = (false, search.small_shells(|shell| sizes[&shell] <= most));
    for reach in REACHES {
        for shell in &small {
            // One that has found a large shell may be near a second, but the widest search is dear.
            let is_placed = sizes[&sets.root(shell.name)] > most;
            if search.is_spent() || (is_placed && reach == REACHES[2]) {
                continue;
            }
            for &start in &shell.tips {
                let own = sets.root(shell.name);
                let is_other = |other: u32| sets.root(other) != own;
                if let Some(other) = search.way(start, shell.is_solid, reach, is_other)? {
                    let mut pair = [own, sets.root(other)];
                    pair.sort_by_key(|&root| rank(root));
                    // Two large shells both stay.
                    match sizes[&pair[0]] > most {
                        true => is_split = true,
                        false => sets.0[pair[0] as usize] = pair[1],
                    }
                }
            }
        }
    }
    for patch in patches {
        patch.retain(|triangle| {
            let shell = shell_of[triangle.corners[0] as usize];
            sets.root(shell) == shell
        });
    }
    Ok(is_split)
}

/// Union-find, in which each number points towards the root of its set.
struct DisjointSets(Vec<u32>);

impl DisjointSets {
    fn root(&mut self, mut member: u32) -> u32 {
        while self.0[member as usize] != member {
            let above = self.0[self.0[member as usize] as usize];
            self.0[member as usize] = above;
            member = above;
        }
        member
    }

    fn join(&mut self, a: u32, b: u32) {
        let (a, b) = (self.root(a), self.root(b));
        self.0[a.max(b) as usize] = a.min(b);
    }
}

struct SmallShell {
    name: u32,
    /// Whether it holds solid, and is not the wall of a cavity.
    is_solid: bool,
    /// The outermost points of the grid that it holds, along each axis.
    tips: Vec<I64Vec3>,
}

/// An edge of the grid that a shell crosses.
struct CrossedEdge {
    shell: u32,
    /// The end that is outside the solid, and the one that is inside.
    ends: [I64Vec3; 2],
}

struct WaySearch<'a> {
    grid: &'a Bricks,
    parts: &'a Parts,
    shell_of: &'a [u32],
    /// The number of each brick's first vertex.
    firsts: Vec<usize>,
    sampler: FieldSampler<'a>,
    /// For each block of bricks, a list that holds as far as a way can lead from it.
    lists: FxHashMap<I64Vec3, Option<PartList>>,
    work: &'a Work<'a>,
    limit: u64,
}

impl<'a> WaySearch<'a> {
    fn new(grid: &'a Bricks, parts: &'a Parts, shell_of: &'a [u32], work: &'a Work<'a>) -> Self {
        let mut firsts = vec![0];
        for brick in &grid.bricks {
            let sheets = (0..SIDE.pow(3)).map(|cell| usize::from(CASES[brick.case(cell)].sheets));
            firsts.push(firsts[firsts.len() - 1] + sheets.sum::<usize>());
        }
        Self {
            grid,
            parts,
            shell_of,
            firsts,
            sampler: FieldSampler::new(parts, work),
            lists: FxHashMap::default(),
            work,
            limit: work.spent() + BUDGET,
        }
    }

    fn is_spent(&self) -> bool {
        self.work.spent() > self.limit
    }

    /// The shell of each vertex of a brick.
    fn shells(&self, brick: usize) -> &[u32] {
        &self.shell_of[self.firsts[brick]..self.firsts[brick + 1]]
    }

    /// Walks a brick in the order in which `contour` numbers its vertices.
    fn edges(&self, number: usize, mut visit: impl FnMut(CrossedEdge)) {
        let (brick, mut shells) = (&self.grid.bricks[number], self.shells(number));
        for cell in 0..SIDE.pow(3) {
            let (signs, corner) = (brick.case(cell), place_in_cube(cell, SIDE));
            for (edge, sheet) in CASES[signs].sheet_of_edge.into_iter().enumerate() {
                let Some(sheet) = sheet else { continue };
                let mut ends = ends(edge);
                ends.sort_by_key(|end| signs >> end & 1);
                visit(CrossedEdge {
                    shell: shells[usize::from(sheet)],
                    ends: ends.map(|end| brick.place * SIDE as i64 + corner + corner_offset(end)),
                });
            }
            shells = &shells[usize::from(CASES[signs].sheets)..];
        }
    }

    fn small_shells(&self, is_small: impl Fn(u32) -> bool) -> Vec<SmallShell> {
        // For each shell and each side of it, the lowest and highest point along each axis.
        let mut extremes: FxHashMap<u32, [[I64Vec3; 6]; 2]> = FxHashMap::default();
        for brick in 0..self.grid.bricks.len() {
            if !self.shells(brick).iter().any(|&shell| is_small(shell)) {
                continue;
            }
            self.edges(brick, |CrossedEdge { shell, ends }| {
                let sides = extremes.entry(shell).or_insert(ends.map(|end| [end; 6]));
                for (tips, end) in sides.iter_mut().zip(ends) {
                    for (index, tip) in tips.iter_mut().enumerate() {
                        if (end - *tip)[index / 2] * [-1, 1][index % 2] > 0 {
                            *tip = end;
                        }
                    }
                }
            });
        }
        let describe = |(name, [outer, inner]): (u32, [[I64Vec3; 6]; 2])| {
            let is_solid = outer[0].x < inner[0].x;
            let mut tips = if is_solid { inner } else { outer }.to_vec();
            tips.sort_by_key(I64Vec3::to_array);
            tips.dedup();
            SmallShell {
                name,
                is_solid,
                tips,
            }
        };
        extremes.retain(|&shell, _| is_small(shell));
        let mut shells: Vec<_> = extremes.into_iter().map(describe).collect();
        shells.sort_by_key(|shell| shell.name);
        shells
    }

    /// A shell within `reach` bricks that a straight way leads to, all inside or all outside.
    fn way(
        &mut self,
        start: I64Vec3,
        inside: bool,
        reach: i64,
        mut is_other: impl FnMut(u32) -> bool,
    ) -> Result<Option<u32>> {
        let (home, side) = (start >> SIDE.ilog2(), 2 * reach as usize + 1);
        let places = (0..side.pow(3)).map(|index| home - reach + place_in_cube(index, side));
        let mut goals = Vec::new();
        for brick in places.filter_map(|place| self.grid.number(place)) {
            if self.shells(brick).iter().any(|&shell| is_other(shell)) {
                self.edges(brick, |edge| {
                    goals.push((edge.ends[usize::from(inside)], edge.shell))
                });
            }
        }
        self.work.spend((side.pow(3) + 4 * goals.len()) as u64)?;
        goals.retain(|&(_, shell)| is_other(shell));
        goals.sort_unstable_by_key(|&(goal, shell)| {
            (goal.distance_squared(start), goal.to_array(), shell)
        });
        goals.dedup();
        for (goal, shell) in goals.into_iter().take(TRIES) {
            if self.stays_on_side([start, goal], inside)? {
                return Ok(Some(shell));
            }
        }
        Ok(None)
    }

    fn stays_on_side(&mut self, ends: [I64Vec3; 2], inside: bool) -> Result<bool> {
        const SAMPLES_PER_CELL: f64 = 16.0;
        // The side of a block, in cells. A way ends within one block of its own.
        const BLOCK: i64 = 64;
        let point = |place: I64Vec3| self.grid.point(I64Vec3::ZERO, place);
        let block = ends[0] >> BLOCK.ilog2();
        if !self.lists.contains_key(&block) {
            let (centre, pad) = (point(block * BLOCK + BLOCK / 2), 1.2 * BLOCK as f64);
            let (spot, whole) = (Bounds::new(centre, centre), self.parts.list());
            let mut octants = self.sampler.split(spot, pad * self.grid.cell, whole)?;
            self.lists.insert(block, octants.pop().and_then(|it| it.1));
        }
        let Some(list) = &self.lists[&block] else {
            return Ok(false);
        };
        let [from, to] = ends.map(point);
        // A few samples refuse most ways.
        for count in [
            16.0,
            (SAMPLES_PER_CELL * from.distance(to) / self.grid.cell).ceil(),
        ] {
            let along = |index: u32| from.lerp(to, (f64::from(index) + 0.5) / count);
            let points: Vec<DVec3> = (0..count as u32).map(along).collect();
            if (self.sampler.values(list, &points)?.iter()).any(|it| (*it < 0.0) != inside) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
