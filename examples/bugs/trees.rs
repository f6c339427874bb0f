//! Insertion into red-black trees, and four copies of it that each have one fault.

redmon::reduction_signature! {
    /// Okasaki's insertion, and the invariant that it has to keep.
    pub signature trees {
        sort Tree { leaf, red(Tree, {i64}, Tree), black(Tree, {i64}, Tree) }

        /// The keys, from left to right.
        function keys(Tree) -> [{i64}] {
            keys(leaf) = [];
            [A...] = keys(L), [B...] = keys(R) --- keys(red(L, K, R)) = [A..., K, B...];
            keys(black(L, K, R)) = keys(red(L, K, R));
        }

        /// Each path has so many black nodes, and no red node has a red child.
        judgment balanced(in Tree, out {u32});

        rule balanced_dark { dark(T, H) --- balanced(T, H) }
        rule balanced_red  { dark(L, H), dark(R, H) --- balanced(red(L, K, R), H) }

        /// Likewise, and the root is not red.
        judgment dark(in Tree, out {u32});

        rule dark_leaf  { dark(leaf, 0) }
        rule dark_black { balanced(L, H), balanced(R, H) --- dark(black(L, K, R), {H + 1}) }

        judgment valid(in Tree);

        rule valid { dark(T, H), [K...] = keys(T), where {K.is_sorted_by(|a, b| a < b)} --- valid(T) }

        /// The key may be inserted into the tree.
        judgment ready(in {i64}, in Tree);

        rule ready { valid(T) --- ready(K, T) }

        /// A black node, rotated if a red child has a red child.
        function balance(Tree, {i64}, Tree) -> Tree {
            balance(red(red(A, X, B), Y, C), Z, D) = red(black(A, X, B), Y, black(C, Z, D));
            balance(red(A, X, red(B, Y, C)), Z, D) = red(black(A, X, B), Y, black(C, Z, D));
            balance(A, X, red(red(B, Y, C), Z, D)) = red(black(A, X, B), Y, black(C, Z, D));
            balance(A, X, red(B, Y, red(C, Z, D))) = red(black(A, X, B), Y, black(C, Z, D));
            balance(L, K, R) = black(L, K, R);
        }

        function add({i64}, Tree) -> Tree {
            add(X, leaf) = red(leaf, X, leaf);
            where {X < K} --- add(X, red(L, K, R)) = red(add(X, L), K, R);
            where {X > K} --- add(X, red(L, K, R)) = red(L, K, add(X, R));
            where {X < K} --- add(X, black(L, K, R)) = balance(add(X, L), K, R);
            where {X > K} --- add(X, black(L, K, R)) = balance(L, K, add(X, R));
            add(_, T) = T;
        }

        function insert({i64}, Tree) -> Tree {
            red(L, K, R) = add(X, T) --- insert(X, T) = black(L, K, R);
            insert(X, T) = add(X, T);
        }
    }

    /// Nothing is ever rotated.
    pub signature fault_1 extends trees {
        function balance(Tree, {i64}, Tree) -> Tree { balance(L, K, R) = black(L, K, R); }
    }

    /// The first rotation is missing.
    pub signature fault_2 extends trees {
        function balance(Tree, {i64}, Tree) -> Tree {
            balance(red(red(A, X, B), Y, C), Z, D) = black(red(red(A, X, B), Y, C), Z, D);
        }
    }

    /// The invariant does not count a black node that has two nodes for children.
    pub signature fault_3 extends trees {
        #[replace] rule dark_black {
            L != leaf, R != leaf, balanced(L, H), balanced(R, H) --- dark(black(L, K, R), H)
        }
        rule dark_left  { balanced(L, 0) --- dark(black(L, K, leaf), 1) }
        rule dark_right { balanced(R, 0) --- dark(black(leaf, K, R), 1) }
    }

    /// One rotation swaps two subtrees, which shows only if they are not leaves.
    pub signature fault_4 extends trees {
        function balance(Tree, {i64}, Tree) -> Tree {
            balance(A, X, red(red(B, Y, C), Z, D)) = red(black(A, X, C), Y, black(B, Z, D));
        }
    }
}
