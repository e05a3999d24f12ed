//! Recursion that cannot overflow, for trees as deep as a script cares to make them.

/// Runs `work`, first moving to a fresh stack if this one is nearly used up.
pub(crate) fn deep<R>(work: impl FnOnce() -> R) -> R {
    const RED_ZONE: usize = 128 * 1024;
    const NEW_STACK: usize = 4 * 1024 * 1024;
    stacker::maybe_grow(RED_ZONE, NEW_STACK, work)
}
