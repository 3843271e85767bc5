//! The names that a macro's function must not have.

/// What the headers of glibc and mingw-w64 that the runtime includes declare, as far as a macro's
/// name can spell it. A mathematical function stands for its `f` and `l` forms too.
const C_LIBRARY: &str = include_str!("c_library.txt");

/// What other systems' headers add.
const OTHER_LIBRARIES: &str = "devname fgetln fpurge funopen getmode getprogname heapsort linux mergesort \
    radixsort reallocf setmode setprogname strlcat strlcpy strmode swapon undelete unix";

const C_KEYWORDS: &str = "alignas alignof asm auto bool break case char const constexpr continue default do \
    double else enum extern false float for goto if inline int long nullptr register restrict return short \
    signed sizeof static static_assert struct switch thread_local true typedef typeof typeof_unqual union \
    unsigned void volatile while";

const RUST_KEYWORDS: &str = "abstract as async await become box break const continue crate do dyn else enum \
    extern false final fn for gen if impl in let loop macro match mod move mut override priv pub ref return \
    self static struct super trait true try type typeof unsafe unsized use virtual where while yield";

/// What generated code calls its own things, in either language.
const OUR_NAMES: &str = "caller closure current frame global local lower_case main main_program outer part self \
    start_again whole_array whole_memory";

fn lists(list: &str, name: &str) -> bool {
    list.split_whitespace().any(|listed| listed == name)
}

/// Apart from the runtime's own names.
pub(super) fn in_c(name: &str) -> bool {
    let is_listed = |name| [C_LIBRARY, OTHER_LIBRARIES].iter().any(|list| lists(list, name));
    let is_variant =
        name.strip_suffix(['f', 'l']).is_some_and(|stem| is_listed(stem) && stem.len() > 2);
    is_listed(name)
        || is_variant
        || lists(C_KEYWORDS, name)
        || lists(OUR_NAMES, name)
        || ["_t", "_r", "_s", "_l", "_np", "_unlocked"].iter().any(|end| name.ends_with(end))
        || ["fast_", "mouse_", "posix_", "pthread_"].iter().any(|start| name.starts_with(start))
}

/// As a method of the machine.
pub(super) fn in_rust(name: &str) -> bool {
    is_rust_keyword(name)
        || lists("enter exit main_program new part run", name)
        || is_prelude_method(name)
}

pub(crate) fn is_rust_keyword(name: &str) -> bool {
    lists(RUST_KEYWORDS, name)
}

/// A method that `&mut Machine` has by a trait, which a call would find first.
fn is_prelude_method(name: &str) -> bool {
    lists("into try_into", name)
}
