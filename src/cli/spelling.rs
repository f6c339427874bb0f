//! Guessing which name was meant.

use redmon_runtime::untyped::spec::{Kind, Spec};

/// The known name that is nearest to `name`, if it differs only by case or by a slip or two.
pub fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let (lowercase, length) = (name.to_lowercase(), name.chars().count());
    let slips = |candidate: &'a str| {
        let other = candidate.chars().count();
        // All short names are near each other.
        let allowed = match length.max(other) {
            0..=2 => None,
            3..=6 => Some(1),
            _ => Some(2),
        };
        let allowed = allowed.filter(|allowed| length.abs_diff(other) <= *allowed)?;
        let slips = strsim::osa_distance(&lowercase, &candidate.to_lowercase());
        (slips <= allowed && candidate != name).then_some((slips, candidate))
    };
    known.into_iter().filter_map(slips).min_by_key(|(slips, _)| *slips).map(|(_, name)| name)
}

/// The operation that a variable's name may be a slip for. Booleans count, where terms hold them.
pub fn nearest_operation(spec: &Spec, name: &str) -> Option<&'static str> {
    let mut kinds = spec.ops.iter().flat_map(|op| op.args).map(|arg| arg.kind.leaf());
    let has_booleans = kinds.any(|kind| matches!(kind, Kind::Data(data) if data.name == "bool"));
    let booleans = ["true", "false"].into_iter().filter(|_| has_booleans);
    nearest(name, spec.ops.iter().map(|op| op.name).chain(booleans))
}

/// A number with its noun, as `1 step` or `2 steps`.
pub fn counted(count: impl TryInto<u64>, noun: &str) -> String {
    match count.try_into().unwrap_or(u64::MAX) {
        1 => format!("1 {noun}"),
        count => format!("{count} {noun}s"),
    }
}
