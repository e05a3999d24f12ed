//! What the machine remembers of `is` and `when` during a run.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::diagnostic::Span;
use crate::eval::bytecode::StatementContext;
use crate::eval::value::Value;

#[derive(Default)]
pub struct Definitions {
    /// The latest `is` of each global. It holds only while the global has no value.
    pub relations: FxHashMap<u32, Thunk>,
    /// For each global, those whose definitions read it, now or earlier.
    pub readers: FxHashMap<u32, FxHashSet<u32>>,
    /// The globals being worked out, outermost first.
    pub open: Vec<u32>,
    /// Values worked out since the outermost of `open` began; `None` for those still in `open`. No
    /// global can be assigned in that time, so they cannot go stale.
    pub known: FxHashMap<u32, Option<Value>>,
    pub guards: Vec<Guard>,
    /// Whether `when` actions are running.
    pub settling: bool,
    /// Statements whose values are shown at the end of the run.
    pub postponed: Vec<(Thunk, StatementContext)>,
}

/// A function with no parameters, and the text that it stands for.
#[derive(Clone)]
pub struct Thunk {
    pub function: Value,
    pub span: Span,
}

/// One `when`.
pub struct Guard {
    pub condition: Thunk,
    pub action: Value,
    /// Whether the action has run since the condition was last false.
    pub held: bool,
}

impl Definitions {
    /// A quick test that rules out most cycles, by following a few readers of the global. It saves
    /// a search of all that the definition reads.
    pub fn may_read_itself(&self, global: u32) -> bool {
        const MAX_VISITS: usize = 32;
        let (mut pending, mut visits) = (vec![global], 0);
        while let Some(next) = pending.pop() {
            for &reader in self.readers.get(&next).into_iter().flatten() {
                visits += 1;
                if reader == global || visits > MAX_VISITS {
                    return true;
                }
                pending.push(reader);
            }
        }
        false
    }
}
