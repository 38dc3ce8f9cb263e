//! The functions and statistics that an expression may call, with how many arguments each takes.

use std::ops::RangeInclusive;

const MANY: usize = usize::MAX;

macro_rules! signatures {
    ($(#[$doc:meta])* $kind:ident { $($variant:ident = $name:literal, $arity:expr;)+ }) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub enum $kind {
            $($variant,)+
        }

        impl $kind {
            pub const ALL: &[(Self, &str, RangeInclusive<usize>)] = &[$((Self::$variant, $name, $arity),)+];
        }
    };
}

signatures! {
    /// An operator or a function of the cells of one row.
    Function {
        Add = "+", 2..=2;
        Subtract = "-", 2..=2;
        Multiply = "*", 2..=2;
        Divide = "/", 2..=2;
        Power = "^", 2..=2;
        Less = "<", 2..=2;
        AtMost = "<=", 2..=2;
        Greater = ">", 2..=2;
        AtLeast = ">=", 2..=2;
        Equal = "==", 2..=2;
        Unequal = "!=", 2..=2;
        In = "in", 1..=MANY;
        Not = "not", 1..=1;
        And = "and", 2..=2;
        Or = "or", 2..=2;
        Abs = "abs", 1..=1;
        Sqrt = "sqrt", 1..=1;
        Ln = "ln", 1..=1;
        Log10 = "log10", 1..=1;
        Exp = "exp", 1..=1;
        Floor = "floor", 1..=1;
        Ceil = "ceil", 1..=1;
        Round = "round", 1..=2;
        Least = "least", 2..=MANY;
        Greatest = "greatest", 2..=MANY;
        NormalCdf = "normal_cdf", 1..=1;
        NormalQuantile = "normal_quantile", 1..=1;
        BinomialPmf = "binomial_pmf", 3..=3;
        Value = "value", 1..=1;
        Low = "low", 1..=1;
        High = "high", 1..=1;
        Missing = "missing", 1..=1;
        Concat = "concat", 1..=MANY;
        Coalesce = "coalesce", 2..=MANY;
        If = "if", 3..=3;
    }
}

signatures! {
    /// A function of a whole group of rows.
    Statistic {
        Mean = "mean", 1..=1;
        Sum = "sum", 1..=1;
        Product = "product", 1..=1;
        Median = "median", 1..=1;
        Sd = "sd", 1..=1;
        Quantile = "quantile", 2..=2;
        Slope = "slope", 2..=2;
        Pearson = "pearson", 2..=2;
        Spearman = "spearman", 2..=2;
        Count = "count", 0..=1;
        Percent = "percent", 1..=1;
        All = "all", 1..=1;
        Any = "any", 1..=1;
        Min = "min", 1..=1;
        Max = "max", 1..=1;
        AtMin = "at_min", 2..=2;
        AtMax = "at_max", 2..=2;
        First = "first", 1..=1;
        Last = "last", 1..=1;
        Only = "only", 1..=1;
        List = "list", 1..=1;
    }
}
