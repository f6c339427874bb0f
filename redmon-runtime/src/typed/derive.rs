//! What `derive` would write, but without its bounds on parameters that are only markers.

/// `Clone` for a struct with these fields and a `marker`. After `by`, also `Eq` and `Hash`.
macro_rules! derive_unbounded {
    ($this:ident<$($parameter:ident $(: $bound:ident)?),*> { $($field:ident),* }) => {
        #[allow(clippy::non_canonical_clone_impl, reason = "few of them are `Copy`")]
        impl<$($parameter $(: $bound)?),*> Clone for $this<$($parameter),*> {
            fn clone(&self) -> Self {
                $this { $($field: self.$field.clone(),)* marker: std::marker::PhantomData }
            }
        }
    };
    ($this:ident<$($parameter:ident),*> $fields:tt by $key:ident) => {
        derive_unbounded!($this<$($parameter),*> $fields);

        impl<$($parameter),*> PartialEq for $this<$($parameter),*> {
            fn eq(&self, other: &Self) -> bool {
                self.$key == other.$key
            }
        }

        impl<$($parameter),*> Eq for $this<$($parameter),*> {}

        impl<$($parameter),*> std::hash::Hash for $this<$($parameter),*> {
            fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
                self.$key.hash(state);
            }
        }
    };
}
