//! A store's reply: the order engine's, with what the warehouse did to the order.

use super::Today;
use crate::network::{Network, Place};
use crate::order::quotes::Supplied;
use crate::order::words::Words;
use crate::order::{Reason, ReasonCode, Recommendation, Shipment};
use crate::stop::{Stop, Stopped};

/// They compare the order with others as if the store had chosen it.
const OWN_CHOICE: [ReasonCode; 5] = [
    ReasonCode::NotWorthOrdering,
    ReasonCode::CloseCall,
    ReasonCode::OtherQuantities,
    ReasonCode::PackSize,
    ReasonCode::SupplierChoice,
];

/// `wish` is what it would have ordered if the warehouse had enough.
pub(super) fn answer(
    network: &Network,
    place: &Place,
    [orders, wish]: [&[i64]; 2],
    today: Today,
    stop: &Stop,
) -> Result<Recommendation, Stopped> {
    // A copy, so that paths which it draws go when it does.
    let (copy, link) = (place.item.clone(), network.link(place));
    let item = &copy.by_day().unwrap_or(copy);
    let supplied = Supplied { item, options: place.options, warehouse: link };
    let (mut reply, alone) = supplied.answer(place.item, orders, wish, stop)?;
    let verdict = Words(place.item).verdict(&reply.orders);
    let (Some(explanation), Some(link), Some(alone)) = (&mut reply.explanation, link, alone) else {
        return Ok(reply);
    };
    let (terms, units) = (&item.suppliers[link], |steps: i64| item.step.quantity(steps));
    let (id, shipment, with_plenty) = (&terms.id, orders[link], wish[link]);
    explanation.shipment =
        Some(Shipment { quantity: units(shipment), with_plenty: units(with_plenty) });

    let Today { available, requested, shipped } = today;
    let (left, next) = (available - shipped, terms.round_up(shipment + 1) - shipment);
    let plenty = format!("With plenty at {id}, the store would get {}.", units(with_plenty));
    let stock = format!(
        "{id} has {} to ship, and its stores ask for {}.",
        units(available),
        units(requested)
    );
    let reason = if shipment < with_plenty && left >= next {
        let message = format!(
            "{plenty} {stock} It keeps {}, which is expected to do more good later than here today.",
            units(left)
        );
        Reason::new(ReasonCode::HeldBack, message)
    } else if shipment < with_plenty {
        let mut message = format!("{plenty} {stock}");
        if shipped > shipment {
            message += &format!(
                " Other stores get {}: stock goes to service targets and min_stock first, and then where it saves most.",
                units(shipped - shipment)
            );
        }
        if left > 0 {
            message +=
                &format!(" What is left, {}, is too little for a larger shipment.", units(left));
        }
        Reason::new(ReasonCode::WarehouseShort, message)
    } else if orders != alone {
        let message = format!(
            "By itself the store would order {}. Here it counts only what stock costs beyond what it would at {id}, which must hold whatever it does not ship.",
            units(alone.iter().sum())
        );
        Reason::new(ReasonCode::StockedInStore, message)
    } else if shipment > 0 {
        let message = format!("{id} ships all that the store asks for.");
        let place = explanation.reasons.len().min(1);
        explanation.reasons.insert(place, Reason::new(ReasonCode::ShippedInFull, message));
        return Ok(reply);
    } else {
        return Ok(reply);
    };
    explanation.summary = format!("{verdict} {}", reason.message);
    explanation.reasons.retain(|own| !OWN_CHOICE.contains(&own.code));
    explanation.reasons.insert(0, reason);
    Ok(reply)
}
