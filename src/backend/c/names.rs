//! What things are called in C, and the names that a macro's function must not have.

use std::collections::HashSet;
use std::sync::LazyLock;

use super::runtime::RUNTIME;
use super::tiny;
use crate::ir::{Program, Space, Type};
use crate::words::Routine;

/// The functions, variables, types, tags and macros of the headers that the runtime includes, in
/// glibc and mingw-w64, and the functions that compilers know without a header.
const LIBRARY: &str = include_str!("library_names.txt");

/// What other systems' headers add, and those of C23 and C++.
const OTHER_LIBRARIES: &str = "devname fgetln fpurge free_aligned_sized free_sized funopen getmode \
    getprogname heapsort lerp linux memalignment memset_explicit mergesort radixsort reallocf setmode \
    setprogname strlcat strlcpy strmode swapon undelete unix unreachable";

/// Of C23 and of C++.
const KEYWORDS: &str = "alignas alignof and and_eq asm auto bitand bitor bool break case catch char class \
    co_await co_return co_yield compl concept const const_cast consteval constexpr constinit continue \
    decltype default delete do double dynamic_cast else enum explicit export extern false float for friend \
    goto if inline int long mutable namespace new noexcept not not_eq nullptr operator or or_eq private \
    protected public register reinterpret_cast requires restrict return short signed sizeof static \
    static_assert static_cast std struct switch template this thread_local throw true try typedef typeid \
    typename typeof typeof_unqual union unsigned using virtual void volatile while xor xor_eq";

/// The names that the templates spell out.
const FIXED: &str =
    "closure fast_stack frame main results self start_again whole_array whole_memory";

static LISTED: LazyLock<HashSet<&str>> = LazyLock::new(|| {
    [LIBRARY, OTHER_LIBRARIES, KEYWORDS, FIXED]
        .into_iter()
        .flat_map(str::split_whitespace)
        .collect()
});

pub(super) fn is_reserved(name: &str) -> bool {
    LISTED.contains(name)
        || RUNTIME.defines(name)
        || ["_t", "_r", "_s", "_l", "_np", "_unlocked"]
            .iter()
            .any(|end| name.ends_with(end) && !name.contains("macro_"))
        || ["mouse_", "posix_", "pthread_"].iter().any(|start| name.starts_with(start))
}

/// What the headers and the keywords of cc65, SDCC and avr-libc add.
const SMALL_MACHINES: &str = "cdecl doesclrscrafterexit each exec far fastcall itoa jmp_buf longjmp ltoa \
    near setjmp sigjmp_buf siglongjmp sigsetjmp ultoa unsigned_cell utoa";

pub(super) fn is_reserved_in_tiny(name: &str) -> bool {
    is_reserved(name)
        || tiny::RUNTIME.defines(name)
        || SMALL_MACHINES.split(' ').any(|listed| listed == name)
        || ["pgm_", "bit_is_", "loop_until_bit_"].iter().any(|start| name.starts_with(start))
}

/// The runtime declares `memory` and `array`; a program, the others.
pub(super) fn storage(program: &Program, space: Space) -> &'static str {
    match (space, program.type_in(space) == program.layout.cell) {
        (Space::Stack, _) => "fast_stack",
        (Space::Array, true) => "array",
        (Space::Array, false) => "whole_array",
        (_, true) => "memory",
        (_, false) => "whole_memory",
    }
}

pub(super) fn symbol(routine: &Routine) -> String {
    match routine.symbol {
        "print_text" => "mouse_print".to_owned(),
        symbol => format!("mouse_{}", symbol.trim_start_matches("word_")),
    }
}

/// With the blank that a declaration needs after it.
pub(super) fn type_name(ty: Type) -> &'static str {
    match ty {
        Type::Int => "int64_t ",
        Type::Real => "double ",
        Type::Closure(_) => "const parameter *",
        Type::Bool | Type::Text => unreachable!("no variable has this type"),
    }
}
