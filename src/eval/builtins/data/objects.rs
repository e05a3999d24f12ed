//! Objects, the only values that can change. The preludes of other notations need them.

use crate::eval::budget::cost;
use crate::eval::call::{builtins, types};
use crate::eval::error::Result;
use crate::eval::run::ObjectCell;
use crate::eval::value::{BYTES_PER_VALUE, Value};

builtins! { "Objects", call;
    /// A holder whose content can be replaced, as seen through every name that it has. Programs
    /// that are converted from other notations use these for solids that change in place.
    #[example = "part = object(box(1))\nhold(part, held(part).scale(2))\nheld(part)"]
    object(content: Value) => {
        let _lease = call.budget().lease(BYTES_PER_VALUE)?;
        let effects = call.effects();
        let is_own = effects.import_depth == 0;
        effects.objects.push(ObjectCell { content, is_own, _lease });
        Value::Object(effects.objects.len() - 1)
    };

    /// What an object holds now.
    #[example = "assert(held(object(3)) == 3)"]
    held(object: Object) => call.effects().objects[object].content.clone();

    /// Replaces what an object holds.
    #[example = "count = object(0)\nfn tick() { hold(count, held(count) + 1) }\ntick()"]
    hold(object: Object, content: Value) => call.effects().objects[object].content = content;

    /// All objects so far, oldest first, but for those that were made while a file was imported.
    #[example = "object(sphere(1)); object(box(1.5))\nmap(objects(), held)"]
    objects() => {
        let count = call.effects().objects.len();
        call.budget().spend(count)?;
        let own = (0..count).filter(|&index| call.effects().objects[index].is_own);
        Value::list(own.map(Value::Object).collect(), call.budget())
    };

    /// A value's type: `"number"`, `"boolean"`, `"string"`, `"vector"`, `"list"`, `"range"`,
    /// `"function"`, `"shape"`, `"object"`, `"formula"`, `"condition"` or `"nothing"`.
    #[example = "assert(type_of((1, 2)) == \"vector\")"]
    type_of(value: Value) => {
        call.budget().spend(cost::TEXT)?;
        let word = value.kind().split(' ').take(2).last().unwrap_or_default();
        Value::text(word.to_owned(), call.budget())
    };
}

struct Object;

types! { value, argument, call;
    Object -> usize, "an object", Value::Object(index) => *index;
}
