//! Counts the steps and the memory that one run uses, against `diagnostic::limits`.
//!
//! Steps stand in for time, so a script fails at the same point on every machine. Small multipliers
//! where the budget is charged are rough costs in steps. Changing one moves the point at which a
//! large script is refused.

use std::cell::Cell;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::error::{Result, fail};
use crate::diagnostic::{Cancel, Diagnostic, limits};
use crate::field::{Expr, Op};
use crate::scene::Shape;
use crate::scene::drawings::Texture;

/// Prices in steps. A step is one simple instruction, and slower work costs about as many steps as
/// it takes time.
pub mod cost {
    pub const ALLOCATION: usize = 6;
    /// Entering a script's function.
    pub const CALL: usize = 6;
    /// Choosing a built-in's form and binding its arguments.
    pub const BUILTIN: usize = 16;
    /// Making one node of a shape.
    pub const SHAPE: usize = 12;
    /// Making, or visiting, one operation of a formula.
    pub const FORMULA_NODE: usize = 16;
    /// Formatting or parsing one short piece of text.
    pub const TEXT: usize = 32;
    /// How many bytes of a string are copied or compared in one step.
    pub const BYTES_PER_STEP: usize = 16;
}

/// Often enough that a cancelled run stops at once, and seldom enough to cost nothing.
const STEPS_BETWEEN_CHECKS: usize = 1 << 16;

/// What a run has used so far.
pub struct Budget {
    steps: usize,
    /// The count of steps at which the step limit and the cancel flag are next checked.
    checkpoint: usize,
    cancel: Cancel,
    formula_nodes: usize,
    searches: usize,
    /// The addresses of the pictures that are paid for already.
    pictures: FxHashSet<*const Texture>,
    /// The memory in use. It is shared with the leases, which give theirs back when dropped.
    bytes: Rc<Cell<usize>>,
}

/// Memory that counts against the budget until this is dropped.
pub struct MemoryLease {
    total: Rc<Cell<usize>>,
    bytes: usize,
}

impl Budget {
    pub fn new(cancel: Cancel) -> Self {
        Self {
            steps: 0,
            checkpoint: 0,
            cancel,
            formula_nodes: 0,
            searches: 0,
            pictures: FxHashSet::default(),
            bytes: Rc::default(),
        }
    }

    /// Charges so many steps. Fails once the run is over its limit or cancelled.
    #[inline(always)]
    pub fn spend(&mut self, steps: usize) -> Result<()> {
        self.steps = self.steps.saturating_add(steps);
        if self.steps > self.checkpoint {
            return self.check_steps_and_cancel();
        }
        Ok(())
    }

    /// Counts so many bytes as in use, for as long as the result is kept.
    pub fn lease(&self, bytes: usize) -> Result<MemoryLease> {
        let total = self.bytes.clone();
        let mut lease = MemoryLease { total, bytes: 0 };
        lease.grow(bytes)?;
        Ok(lease)
    }

    /// Refuses unless there is room for so many more bytes.
    pub fn afford(&self, bytes: usize) -> Result<()> {
        limits::MEMORY.check(self.bytes.get().saturating_add(bytes))
    }

    /// Pays for new nodes in shapes. They count as held until the run ends.
    pub fn build_shape(&mut self, nodes: usize) -> Result<()> {
        const BYTES_PER_NODE: usize = 320;
        self.hold(nodes.saturating_mul(BYTES_PER_NODE))?;
        self.spend(nodes * cost::SHAPE)
    }

    /// Pays for a decoded picture, the first time that the run uses it.
    pub fn hold_picture(&mut self, picture: &Texture) -> Result<()> {
        if !self.pictures.insert(picture) {
            return Ok(());
        }
        self.hold(picture.rgba.len())?;
        self.check_steps_and_cancel()
    }

    /// Pays for making every formula in a shape anew.
    pub fn rebuild_shape(&mut self, shape: &Shape) -> Result<()> {
        self.spend((shape.operations() as usize).saturating_mul(2 * cost::FORMULA_NODE))?;
        self.build_shape(shape.size() as usize + shape.operations() as usize / 8)
    }

    /// Pays for finding where a formula's shape lies, which takes milliseconds.
    pub fn search_bounds(&mut self) -> Result<()> {
        self.searches += 1;
        limits::SEARCHES.check(self.searches)?;
        self.spend(STEPS_BETWEEN_CHECKS)
    }

    /// The cancel flag and the steps that are left, for work that counts its own steps.
    pub fn allowance(&self) -> (Cancel, usize) {
        (
            self.cancel.clone(),
            limits::STEPS.max.saturating_sub(self.steps),
        )
    }

    /// Pays for new operations in formulas.
    pub fn build_formula(&mut self, nodes: usize) -> Result<()> {
        self.formula_nodes += nodes;
        limits::ALL_FORMULAS.check(self.formula_nodes)?;
        self.spend(nodes * cost::FORMULA_NODE)
    }

    /// Pays for work that visits all of these formulas, and gives their count of nodes.
    pub fn visit_formula(&mut self, roots: &[Expr]) -> Result<usize> {
        let nodes = Expr::nodes(roots);
        limits::FORMULA_SIZE.check(nodes.len())?;
        self.spend(2 * nodes.len() * cost::FORMULA_NODE)?;
        let mut work = 0u64;
        for node in &nodes {
            work = work.saturating_add(match node.op() {
                Op::Loop(body, count) => body.loop_cost(*count),
                Op::Outline(outline, _) => outline.cost(),
                _ => continue,
            });
            limits::LOOP_WORK.check(work as usize)?;
        }
        Ok(nodes.len())
    }

    /// Like [`Self::visit_formula`], for formulas that are about to become part of a shape. Those
    /// must have no free variables.
    pub fn finish_formula(&mut self, roots: &[Expr]) -> Result<usize> {
        let size = self.visit_formula(roots)?;
        if roots.iter().any(Expr::has_variables) {
            return fail(
                "what `iterate` gives its function cannot make a shape or a colour",
                "use the result of `iterate` instead",
            );
        }
        Ok(size)
    }

    /// Counts so many bytes as in use until the run ends.
    fn hold(&mut self, bytes: usize) -> Result<()> {
        self.afford(bytes)?;
        self.bytes.set(self.bytes.get() + bytes);
        Ok(())
    }

    #[cold]
    fn check_steps_and_cancel(&mut self) -> Result<()> {
        if self.cancel.is_cancelled() {
            return Err(Diagnostic::error("the run was cancelled").into());
        }
        limits::STEPS.check(self.steps)?;
        self.checkpoint = self.steps + STEPS_BETWEEN_CHECKS;
        Ok(())
    }
}

impl MemoryLease {
    pub fn grow(&mut self, bytes: usize) -> Result<()> {
        self.bytes += bytes;
        self.total.set(self.total.get() + bytes);
        limits::MEMORY.check(self.total.get())
    }
}

impl Drop for MemoryLease {
    fn drop(&mut self) {
        self.total.set(self.total.get() - self.bytes);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_picture_counts_as_memory_once() {
        let [first, second] = [(); 2].map(|()| Texture {
            size: [1, 1],
            rgba: vec![0; limits::MEMORY.max * 2 / 3],
            levels: 1,
        });
        let mut budget = Budget::new(Cancel::default());
        assert_eq!(
            [&first, &first, &second].map(|it| budget.hold_picture(it).is_ok()),
            [true, true, false]
        );
    }
}
