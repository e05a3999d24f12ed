//! The notation for curves and surfaces, in which formulas are written as on a blackboard.
//!
//! `2ab` is a product if `a` and `b` are declared, so the text cannot be split into tokens ahead of
//! parsing. This notation therefore does without the shared lexer, and translates in one pass.
//!
//! `declarations` is the entry, and calls `expressions`. Both add methods to `reader::Reader`,
//! which holds the place in the text and the symbol table. `causes` improves errors, and `names`
//! has the predefined names.

mod causes;
mod declarations;
mod expressions;
mod names;
mod reader;

pub use declarations::TRANSLATOR;
