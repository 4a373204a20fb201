//! A program that uses every released public item. Most of it passes by compiling.
//!
//! A struct may gain fields and an enum may gain variants.

/// Each struct still has these traits, and these public fields with these types.
macro_rules! structs {
    ($($name:ident [$($bound:ident),*] { $($field:ident: $type:ty),* $(,)? })*) => {$(
        const _: fn($name) = |_value| {
            fn has_traits<T: Send + Sync $(+ $bound)*>() {}
            has_traits::<$name>();
            $(let _: $type = _value.$field;)*
        };
    )*};
}

/// Each enum still has these traits and these variants.
macro_rules! enums {
    ($($name:ident [$($bound:ident),*] { $($variant:ident),* $(,)? })*) => {$(
        structs! { $name [$($bound),*] {} }
        const _: &[$name] = &[$($name::$variant),*];
    )*};
}

mod api_types;
mod engine_types;
mod functions;
mod limits;
