//! Builds loops as single nodes of the graph, so that they stay loops in the shader.

use rustc_hash::FxHashSet;

use super::{Arithmetic, Expr, Formula, Op};

impl Expr {
    /// Applies `step` to the state `count` times, starting from `start`. `step` is called once, on
    /// variables, and must give as many values as it gets.
    pub fn iterate<E>(
        count: u32,
        start: Vec<Self>,
        step: impl FnOnce(&[Self]) -> Result<Vec<Self>, E>,
    ) -> Result<Vec<Self>, E> {
        let state: Vec<Self> = start.iter().map(|_| Self::variable()).collect();
        let next = step(&state)?;
        Ok(Self::looped(count, start, state, &next))
    }

    /// The results of a loop whose body computes `next` from the variables `state`.
    pub(super) fn looped(
        count: u32,
        mut start: Vec<Self>,
        mut state: Vec<Self>,
        next: &[Self],
    ) -> Vec<Self> {
        assert_eq!(
            state.len(),
            next.len(),
            "a loop keeps the size of its state"
        );
        // What does not depend on the state is computed before the loop, and passed in.
        let mut changing: FxHashSet<usize> = state.iter().map(Self::id).collect();
        let mut used: Vec<&Self> = next.iter().collect();
        for node in Self::nodes(next) {
            if node
                .operands()
                .iter()
                .any(|operand| changing.contains(&operand.id()))
            {
                changing.insert(node.id());
                used.extend(node.operands());
            }
        }
        for node in used {
            if !matches!(node.op(), Op::Literal(_)) && changing.insert(node.id()) {
                state.push(node.clone());
                start.push(node.clone());
            }
        }
        <Self as Arithmetic>::iterate(&Formula::of_inputs(next, &state).tape, count, start)
    }
}
