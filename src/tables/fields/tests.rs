//! The compiler checks that a slot exists. These check that it takes what its column gives.

use super::{Field, FlagSet, Kind};
use crate::tables::{items, promotion, simulation, terms};

fn samples(kind: Kind) -> Vec<&'static str> {
    match kind {
        Kind::Choice(choices) => choices.to_vec(),
        Kind::Weekday => vec!["mon", "tue", "wed", "thu", "fri", "sat", "sun"],
        Kind::PriceBreak => vec!["100:9"],
        Kind::List(kind) => samples(*kind),
        Kind::Text | Kind::YesOrNo | Kind::Number | Kind::Whole | Kind::Share | Kind::Date => {
            vec!["1"]
        }
    }
}

fn check<T: Default>(fields: &[Field<T>]) {
    for field in fields {
        for text in samples(field.kind) {
            let value = field.kind.read(text, &|| None).unwrap();
            assert!((field.set)(&mut T::default(), &value).is_some(), "{}={text}", field.name());
        }
    }
}

#[test]
fn every_value_of_every_column_fits_its_slot() {
    check(items::OrderColumns::FIELDS);
    check(items::open_orders::FIELDS);
    check(items::customer_orders::FIELDS);
    check(items::lots::FIELDS);
    [items::plans::START, items::plans::EVENT, items::plans::PRICE].into_iter().for_each(check);
    check(terms::TERMS);
    check(terms::SIZES);
    check(terms::Budget::FIELDS);
    check(promotion::Settings::FIELDS);
    check(promotion::Targets::FIELDS);
    check(promotion::catalogue::CONTENT);
    check(promotion::catalogue::ITEM);
    check(promotion::stores::DEMAND);
    check(promotion::stores::PROPOSED);
    check(simulation::Settings::FIELDS);
    check(simulation::Accounting::FIELDS);
    check(simulation::policies::OPTIONS);
    check(simulation::policies::NUMBERS);
    check(&[simulation::policies::TYPE]);
    simulation::policies::LEVELS.iter().for_each(|(_, fields)| check(fields));
}
