//! Writes and reads the notation, and says it in words.

use std::fmt;

use super::ProblemClass;
use super::values::SubField;

const BLANK: &str = "φ";
/// What keyboards, and text copied from the thesis, have for it.
const BLANKS: [&str; 7] = [BLANK, "ϕ", "Φ", "∅", "phi", "\\phi", "-"];
const FIELDS: [&str; 6] = ["Network", "Time", "Customers", "Objective", "Control", "Parameters"];

/// A sub-field of any type.
trait Slot {
    fn name(&self) -> &'static str;
    /// Its symbol and words, unless it is blank.
    fn meaning(&self) -> Option<(&'static str, &'static str)>;
    /// Takes the value of a symbol, or lists the symbols there are.
    fn fill(&mut self, symbol: &str) -> Result<(), String>;
}

impl<T: SubField> Slot for Option<T> {
    fn name(&self) -> &'static str {
        T::NAME
    }

    fn meaning(&self) -> Option<(&'static str, &'static str)> {
        let entry = T::VALUES.iter().find(|(value, ..)| Some(*value) == *self);
        entry.map(|&(_, symbol, words)| (symbol, words))
    }

    fn fill(&mut self, symbol: &str) -> Result<(), String> {
        let entry = T::VALUES.iter().find(|(_, own, _)| own.eq_ignore_ascii_case(symbol));
        *self = entry.map(|&(value, ..)| value);
        if entry.is_some()
            || BLANKS.iter().any(|blank| blank.to_lowercase() == symbol.to_lowercase())
        {
            return Ok(());
        }
        let choices = T::VALUES.iter().map(|(_, symbol, words)| format!("{symbol} ({words})"));
        Err(format!("{} or {BLANK}", choices.collect::<Vec<_>>().join(", ")))
    }
}

/// A notation as it was read.
#[derive(Default)]
pub(crate) struct Reading {
    pub class: ProblemClass,
    /// The liberties of the thesis's own examples that it took.
    pub assumed: Vec<String>,
    /// If there are any, the class is incomplete.
    pub faults: Vec<String>,
}

impl ProblemClass {
    fn fields(&mut self) -> [Vec<&mut dyn Slot>; 6] {
        let Self { network, time, customers, objective, control, parameters } = self;
        [
            vec![&mut network.echelons, &mut network.structure, &mut network.special_measure],
            vec![&mut time.lead_time, &mut time.axis],
            vec![&mut customers.demand, &mut customers.shortage, &mut customers.service_level],
            vec![objective],
            vec![&mut control.policy, &mut control.lot_size],
            vec![&mut parameters.items, &mut parameters.suppliers, &mut parameters.horizon],
        ]
    }

    /// A sentence for each field.
    pub fn in_words(mut self) -> String {
        let sentence = |(slots, field): (Vec<&mut dyn Slot>, &str)| {
            let said: Vec<_> = slots.iter().filter_map(|slot| Some(slot.meaning()?.1)).collect();
            let said = if said.is_empty() { "not stated".into() } else { said.join(", ") };
            format!("{field}: {said}.")
        };
        self.fields().into_iter().zip(FIELDS).map(sentence).collect::<Vec<_>>().join(" ")
    }

    pub(crate) fn read(notation: &str) -> Reading {
        let mut reading = Reading::default();
        let Reading { class, assumed, faults } = &mut reading;
        let bare: String = notation.chars().filter(|&c| !c.is_whitespace() && c != '_').collect();
        let fields: Vec<_> = bare.split("||").collect();
        if fields.len() != FIELDS.len() {
            let example = "1;φ;φ||0;D||S;B;φ||C||D;U||S;S;M";
            faults.push(format!(
                "notation has {} fields; write 6, with || between them, as in {example}",
                fields.len()
            ));
            return reading;
        }
        for (number, (slots, field)) in (1..).zip(class.fields().into_iter().zip(fields)) {
            let names = slots.iter().map(|slot| slot.name()).collect::<Vec<_>>().join(";");
            if field.split(';').count() > slots.len() {
                faults
                    .push(format!("field {number} of notation has too many parts; write {names}"));
                continue;
            }
            let mut symbols = field.split(';');
            for slot in slots {
                let name = slot.name();
                let symbol = match symbols.next().unwrap_or_default() {
                    "" => {
                        assumed.push(format!("field {number} leaves out {name}; read as {BLANK}"));
                        BLANK
                    }
                    "U" | "u" if name == "items" => {
                        assumed
                            .push(format!("field {number} has U for items; read as S, one item"));
                        "S"
                    }
                    symbol => symbol,
                };
                if let Err(choices) = slot.fill(symbol) {
                    faults.push(format!(
                        "field {number} of notation has {symbol:?} for {name}; write {choices}"
                    ));
                }
            }
        }
        reading
    }
}

impl fmt::Display for ProblemClass {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut class = *self;
        for (slots, before) in class.fields().into_iter().zip(["", "||", "||", "||", "||", "||"]) {
            for (index, slot) in slots.iter().enumerate() {
                out.write_str(if index == 0 { before } else { ";" })?;
                out.write_str(slot.meaning().map_or(BLANK, |(symbol, _)| symbol))?;
            }
        }
        Ok(())
    }
}
