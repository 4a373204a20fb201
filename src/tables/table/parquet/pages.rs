//! The sizes in a column's page headers, which are in Thrift's compact protocol.
//!
//! The `parquet` crate allocates whatever a header asks for, and has no way to see one first.

const UNPACKED_SIZE: u8 = 2;
const PACKED_SIZE: u8 = 3;
const DICTIONARY: u8 = 7;
const DICTIONARY_ENTRIES: u8 = 1;
/// Headers hold a page's details, which hold its statistics.
const DEEPEST: usize = 4;
/// The least that an entry of a dictionary takes in a page.
const ENTRY_BYTES: usize = 4;

/// `None` if the headers are damaged.
pub fn unpacked_size(mut pages: &[u8]) -> Option<usize> {
    let mut total = 0_usize;
    while !pages.is_empty() {
        let (mut unpacked, mut packed, mut entries) = (None, None, 0);
        read_struct(&mut pages, &mut Vec::new(), &mut |path, number| match path {
            [UNPACKED_SIZE] => unpacked = Some(number),
            [PACKED_SIZE] => packed = Some(number),
            [DICTIONARY, DICTIONARY_ENTRIES] => entries = number,
            _ => {}
        })?;
        let size = |number: i64| usize::try_from(number).ok();
        let unpacked = size(unpacked?)?;
        if size(entries)? > unpacked / ENTRY_BYTES + 1 {
            return None;
        }
        total = total.saturating_add(unpacked);
        pages = pages.get(size(packed?)?..)?;
    }
    Some(total)
}

/// Visits each whole number with the field numbers that lead to it.
fn read_struct(
    bytes: &mut &[u8],
    path: &mut Vec<u8>,
    visit: &mut dyn FnMut(&[u8], i64),
) -> Option<()> {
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
            1 | 2 => {}
            4..=6 => visit(path, signed(bytes)?),
            8 => {
                let length = usize::try_from(unsigned(bytes)?).ok()?;
                *bytes = bytes.get(length..)?;
            }
            12 if path.len() < DEEPEST => read_struct(bytes, path, visit)?,
            _ => return None,
        }
        path.pop();
    }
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
