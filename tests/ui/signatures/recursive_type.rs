redmon::reduction_signature! {
    pub signature calculus {
        type Tree = [Tree];
        sort Term { tree(Tree) }
    }
}

fn main() {}
