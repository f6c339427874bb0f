//! Terms, witnesses and paths in their saved form.

use super::{Judgment, Path, Reduction, Signature, Sort, Term, Witness};
use crate::saved::{Item, ItemType, LoadError, Saved};
use crate::terms::Variable;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

/// `Serialize`, `Deserialize` and `TryFrom<Saved>` for a handle, given its ways to and from an item.
macro_rules! saveable {
    ($handle:ident<$marker:ident: $bound:ident> as $variant:ident,
        |$this:ident| $item:expr, |$($part:ident),*| $wrap:expr) => {
        impl<$marker: $bound, X: Variable + Serialize> Serialize for $handle<$marker, X> {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                let $this = self;
                Saved::<X>::new($marker::Sig::theory(), &$item).serialize(serializer)
            }
        }

        impl<$marker: $bound, X: Variable> TryFrom<Saved<X>> for $handle<$marker, X> {
            type Error = LoadError;

            fn try_from(saved: Saved<X>) -> Result<Self, LoadError> {
                match saved.load_as($marker::Sig::theory(), ItemType::$variant($marker::ID))? {
                    Item::$variant($($part),*) => Ok($wrap),
                    _ => unreachable!("the type of the item was checked"),
                }
            }
        }

        impl<'de, $marker: $bound, X> Deserialize<'de> for $handle<$marker, X>
        where
            X: Variable + Deserialize<'de>,
        {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                Saved::<X>::deserialize(deserializer)?.try_into().map_err(de::Error::custom)
            }
        }
    };
}

saveable!(Term<K: Sort> as Term, |term| Item::Term(term.node().clone()), |node| {
    Term::from_node(node)
});
saveable!(Witness<J: Judgment> as Witness, |witness| Item::Witness(witness.proof().clone()), |proof| {
    Witness::from_proof(proof)
});
saveable!(
    Path<J: Reduction> as Path,
    |path| Item::Path(path.parts().0.clone(), path.parts().1.to_vec()),
    |start, steps| Path::from_parts(start, steps)
);
