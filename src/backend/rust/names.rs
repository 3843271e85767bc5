//! The names that a macro's method must not have.

const KEYWORDS: &str = "abstract as async await become box break const continue crate do dyn else enum \
    extern false final fn for gen if impl in let loop macro match mod move mut override priv pub ref return \
    self static struct super trait true try type typeof unsafe unsized use virtual where while yield";

/// The machine's own methods, and those that it has by a trait, which a call would find first.
const METHODS: &str = "enter exit into new run try_into";

pub(super) fn is_reserved(name: &str) -> bool {
    is_keyword(name) || METHODS.split(' ').any(|method| method == name)
}

pub(crate) fn is_keyword(name: &str) -> bool {
    KEYWORDS.split(' ').any(|keyword| keyword == name)
}
