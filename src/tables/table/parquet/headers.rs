//! Checks what a file's headers ask for. The `parquet` crate allocates and recurses as far as they
//! say, which ends the process, and it has no way to see them first.

use super::damaged;
use super::thrift::read_struct;

const SCHEMA_CHILDREN: &[u8] = &[2, 5];
const UNPACKED_SIZE: &[u8] = &[2];
const PACKED_SIZE: &[u8] = &[3];
const DICTIONARY_ENTRIES: &[u8] = &[7, 1];
/// In pages of versions 1 and 2.
const ENCODING: [&[u8]; 2] = [&[5, 2], &[8, 4]];
/// These two state their number of values inside the compressed page, out of sight.
const DELTA_ENCODED_TEXT: [i64; 2] = [6, 7];
/// The least that an entry of a dictionary takes in a page.
const ENTRY_BYTES: usize = 4;
/// Each may lie inside the one before.
const MOST_GROUPS: usize = 100;

pub fn check_schema(file: &[u8]) -> Result<(), String> {
    let footer = || {
        let (rest, length) = file.strip_suffix(b"PAR1")?.split_last_chunk()?;
        rest.get(rest.len().checked_sub(u32::from_le_bytes(*length) as usize)?..)
    };
    let mut groups = 0;
    let mut count =
        |path: &[u8], number: i64| groups += usize::from(path == SCHEMA_CHILDREN && number != 0);
    footer()
        .and_then(|mut footer| read_struct(&mut footer, &mut count))
        .ok_or_else(|| damaged("its end is damaged"))?;
    match groups <= MOST_GROUPS {
        true => Ok(()),
        false => {
            Err(format!("it has over {MOST_GROUPS} lists and structs; export only plain columns"))
        }
    }
}

/// Of one column in one group of rows.
pub fn unpacked_size(mut pages: &[u8]) -> Result<usize, String> {
    let mut total = 0_usize;
    while !pages.is_empty() {
        let (mut unpacked, mut packed, mut entries, mut is_delta) = (None, None, Some(0), false);
        let read = read_struct(&mut pages, &mut |path, number| match path {
            UNPACKED_SIZE => unpacked = usize::try_from(number).ok(),
            PACKED_SIZE => packed = usize::try_from(number).ok(),
            DICTIONARY_ENTRIES => entries = usize::try_from(number).ok(),
            _ => is_delta |= ENCODING.contains(&path) && DELTA_ENCODED_TEXT.contains(&number),
        });
        if is_delta {
            return Err("its text is delta-encoded; export it as Parquet version 1".into());
        }
        let is_sound = |size: &usize| {
            read.is_some() && entries.is_some_and(|entries| entries <= size / ENTRY_BYTES + 1)
        };
        let (Some(size), Some(rest)) =
            (unpacked.filter(is_sound), packed.and_then(|size| pages.get(size..)))
        else {
            return Err(damaged("a page is damaged"));
        };
        (total, pages) = (total.saturating_add(size), rest);
    }
    Ok(total)
}
