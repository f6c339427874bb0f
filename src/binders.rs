//! The binders of a notation, which its table does not list.

use redmon_runtime::untyped::spec::{BinderId, MetaId, Notation, Pat, SortId, Spec};

/// A binder of a notation's pattern.
pub struct NotationBinder {
    pub id: BinderId,
    pub sort: SortId,
    /// The hole for its names, if it is a group.
    pub group: Option<MetaId>,
}

/// The binders of a notation's pattern, each once, outermost first.
pub fn notation_binders(spec: &Spec, notation: &Notation) -> Vec<NotationBinder> {
    let mut found = Vec::<NotationBinder>::new();
    let mut visit = |pat: &Pat| {
        let Pat::Op(op, ids, args) = *pat else { return };
        let op = spec.op(op);
        let binders = (0..args.len()).flat_map(|at| op.args[at].binders.iter().zip(op.groups(at)));
        for (&id, (&sort, names)) in ids.iter().zip(binders) {
            if found.iter().all(|known| known.id != id) {
                let group = names.and_then(|at| args[at].as_meta());
                found.push(NotationBinder { id, sort, group });
            }
        }
    };
    notation.args.iter().for_each(|pat| pat.walk(&mut visit));
    found
}
