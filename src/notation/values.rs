//! Table 2.2: each sub-field's values, with their symbols and words.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

pub(super) trait SubField: Copy + PartialEq + 'static {
    const NAME: &str;
    /// Each value, its symbol, and what it says.
    const VALUES: &[(Self, &str, &str)];
}

macro_rules! sub_fields {
    ($($(#[$about:meta])* $type:ident $name:literal { $($value:ident $symbol:literal $words:literal,)* })*) => {$(
        $(#[$about])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
        #[serde(rename_all = "snake_case")]
        pub enum $type {
            $($value,)*
        }

        impl SubField for $type {
            const NAME: &str = $name;
            const VALUES: &[(Self, &str, &str)] = &[$((Self::$value, $symbol, $words),)*];
        }
    )*};
}

sub_fields! {
    /// Written 1, N and L.
    ClassEchelons "echelons" {
        Single "1" "one echelon",
        Multiple "N" "several echelons",
        Logistic "L" "a logistic network",
    }
    /// Written S, C, D, Ga and Gc.
    ClassStructure "structure" {
        Serial "S" "a serial structure",
        Convergent "C" "a convergent structure",
        Divergent "D" "a divergent structure",
        GeneralAcyclic "Ga" "a general structure without cycles",
        GeneralCyclic "Gc" "a general structure with cycles",
    }
    /// Written T and S.
    ClassSpecialMeasure "special measure" {
        Transshipment "T" "transshipment",
        Subcontracting "S" "subcontracting",
    }
    /// Written D, S and 0.
    ClassLeadTime "lead time" {
        Deterministic "D" "a fixed lead time",
        Stochastic "S" "a random lead time",
        Zero "0" "no lead time",
    }
    /// Written C and D.
    ClassTimeAxis "time axis" {
        Continuous "C" "continuous time",
        Discrete "D" "discrete time",
    }
    /// Written D, S and N.
    ClassDemand "demand" {
        Deterministic "D" "known demand",
        Stationary "S" "stationary random demand",
        NonStationary "N" "non-stationary random demand",
    }
    /// Written L, B, M and 0.
    ClassShortage "shortage" {
        Lost "L" "lost sales",
        Backordered "B" "backorders",
        Mixed "M" "both lost sales and backorders",
        Forbidden "0" "no shortage allowed",
    }
    /// Alpha, written X, and beta, written Y.
    ClassServiceLevel "service level" {
        CycleServiceLevel "X" "a cycle service level (alpha)",
        FillRate "Y" "a fill rate (beta)",
    }
    /// Written C, P and M.
    ClassObjective "objective" {
        Cost "C" "least cost",
        Profit "P" "most profit",
        Multiple "M" "several objectives",
    }
    /// Written P, C and D.
    ClassPolicy "inventory policy" {
        PeriodicReview "P" "periodic review",
        ContinuousReview "C" "continuous review",
        Dynamic "D" "dynamic ordering",
    }
    /// Written U, S and M.
    ClassLotSize "lot size" {
        Unit "U" "single units",
        Single "S" "one pack size",
        Multiple "M" "several pack sizes",
    }
    /// Written S and J.
    ClassItems "items" {
        Single "S" "one item",
        Joint "J" "items planned jointly",
    }
    /// Written S and M.
    ClassSuppliers "suppliers" {
        Single "S" "one supplier",
        Multiple "M" "several suppliers",
    }
    /// Written S and M.
    ClassHorizon "time horizon" {
        SinglePeriod "S" "one period",
        MultiPeriod "M" "several periods",
    }
}
