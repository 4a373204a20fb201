//! Finds the whole numbers in a struct of Thrift's compact protocol, which Parquet's headers are in.

/// Parquet's own structs are nested less deeply.
const DEEPEST: usize = 10;

pub type Visit<'a> = &'a mut dyn FnMut(&[u8], i64);

/// Reads past the struct, and visits each number with the field numbers that lead to it. `None` if
/// it is damaged.
pub fn read_struct(bytes: &mut &[u8], visit: Visit) -> Option<()> {
    fields(bytes, &mut Vec::new(), visit)
}

fn fields(bytes: &mut &[u8], path: &mut Vec<u8>, visit: Visit) -> Option<()> {
    let mut field = 0_u8;
    loop {
        let tag = *bytes.split_off_first()?;
        field = match tag >> 4 {
            _ if tag == 0 => return Some(()),
            0 => signed(bytes)?.try_into().ok()?,
            step => field.checked_add(step)?,
        };
        path.push(field);
        match tag & 0x0F {
            // A field's true or false is in its tag.
            1 | 2 => {}
            9 => {
                let head = *bytes.split_off_first()?;
                let length = if head >> 4 == 15 { unsigned(bytes)? } else { u64::from(head >> 4) };
                (0..length).try_for_each(|_| value(head & 0x0F, bytes, path, visit))?;
            }
            kind => value(kind, bytes, path, visit)?,
        }
        path.pop();
    }
}

fn value(kind: u8, bytes: &mut &[u8], path: &mut Vec<u8>, visit: Visit) -> Option<()> {
    let skipped = match kind {
        1..=3 => 1,
        4..=6 => return signed(bytes).map(|number| visit(path, number)),
        7 => 8,
        8 => usize::try_from(unsigned(bytes)?).ok()?,
        12 if path.len() < DEEPEST => return fields(bytes, path, visit),
        _ => return None,
    };
    *bytes = bytes.get(skipped..)?;
    Some(())
}

fn unsigned(bytes: &mut &[u8]) -> Option<u64> {
    let mut number = 0;
    for shift in (0..64).step_by(7) {
        let byte = *bytes.split_off_first()?;
        number |= u64::from(byte & 0x7F) << shift;
        if byte < 0x80 {
            return Some(number);
        }
    }
    None
}

fn signed(bytes: &mut &[u8]) -> Option<i64> {
    unsigned(bytes).map(|number| (number >> 1) as i64 ^ -((number & 1) as i64))
}
