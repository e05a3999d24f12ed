//! "Did you mean": finds the known name that is nearest to a misspelt one.

use unicode_normalization::UnicodeNormalization;

/// The candidate that `typed` is most likely a slip for, whatever their letter case. That is one
/// within about an edit for every three letters (optimal string alignment distance), or else one
/// that starts with `typed`.
pub fn closest<'a>(typed: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    // These keep the search short in a generated script with very many or very long names.
    const LONGEST: usize = 64;
    const MOST_CANDIDATES: usize = 10_000;
    const MOST_BYTES_APART: usize = 8;
    let plain = |name: &str| name.to_lowercase().nfc().collect::<String>();
    let wanted = plain(typed);
    let length = wanted.chars().count();
    let cost = |candidate: &str| {
        if length > LONGEST || candidate.len().abs_diff(typed.len()) > MOST_BYTES_APART {
            return None;
        }
        let candidate = plain(candidate);
        let slips = strsim::osa_distance(&wanted, &candidate);
        if slips < length && slips <= (length / 3).max(1) {
            return Some(slips);
        }
        (length >= 3 && candidate.starts_with(&wanted)).then_some(length)
    };
    let candidates = candidates.into_iter().take(MOST_CANDIDATES);
    let costed = candidates.filter_map(|c| Some((cost(c)?, c)));
    costed.min().map(|(_, candidate)| candidate)
}

/// The hint that names the [`closest`] candidate.
pub fn did_you_mean<'a>(typed: &str, known: impl IntoIterator<Item = &'a str>) -> Option<String> {
    closest(typed, known).map(|name| format!("did you mean `{name}`?"))
}
