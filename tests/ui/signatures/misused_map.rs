redmon::reduction_signature! {
    pub signature keys {
        sort Term { table([Term => Term]) }
    }

    pub signature calculus {
        type Store = [{u32} => Term];
        sort Term { unit, num({usize}), heap(Store), new(Store, [Term]) }
        rule in_rust { heap(H) ~> num({H.len()}) }
        rule rest { heap([(L => T)..., ..H]) ~> heap(H) }
        rule picks { (L notin H)... --- new(H, [T...]) ~> heap([(L => T)..., ..H]) }
    }
}

fn main() {}
