//! A library whose signature uses a type, a constant and a function that only it can see.

use calculi::Data;

/// A number of coins.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Coins(u32);

impl Data for Coins {
    fn read(text: &str) -> Option<(Self, &str)> {
        u32::read(text.strip_prefix('$')?).map(|(count, rest)| (Coins(count), rest))
    }

    fn write(&self) -> String {
        format!("${}", self.0)
    }
}

const FEE: u32 = 1;

fn charge(coins: Coins) -> Option<Coins> {
    coins.0.checked_sub(FEE).map(Coins)
}

calculi::reduction_signature! {
    pub signature bank {
        sort Term { purse({Coins}), pay(Term) }
        rule pay { where Some(Left) = {charge(C)} --- pay(purse(C)) ~> purse(Left) }
        congruence pay;
    }
}
