//! Reads texts sentence by sentence. Each sentence must fit a known claim, whose check must hold.

/// A sentence with `{}` for its figures, and whether it is true with them. `None` is false too.
pub type Claim<Facts> = (&'static str, fn(&Facts, &[&str]) -> Option<bool>);

pub struct Reader<Facts> {
    claims: Vec<Claim<Facts>>,
    /// By claim: how often it was made, and how often falsely.
    counts: Vec<(usize, usize)>,
    faults: Vec<String>,
}

impl<Facts: std::fmt::Display> Reader<Facts> {
    /// A sentence is read as the first claim that it fits.
    pub fn new(claims: Vec<Claim<Facts>>) -> Self {
        Self { counts: vec![(0, 0); claims.len()], claims, faults: Vec::new() }
    }

    pub fn read(&mut self, facts: &Facts, text: &str) {
        for sentence in text.split_inclusive(". ").map(str::trim_end) {
            let mut fitting =
                self.claims.iter().zip(&mut self.counts).filter_map(|(claim, count)| {
                    Some((claim.1(facts, &holes(claim.0, sentence)?), count))
                });
            let Some((verdict, (made, untrue))) = fitting.next() else {
                self.faults.push(format!("unknown: {sentence}"));
                continue;
            };
            *made += 1;
            *untrue += usize::from(verdict != Some(true));
            if verdict != Some(true) && *untrue <= 3 {
                self.faults.push(format!("untrue: {sentence}\n{facts}"));
            }
        }
    }

    /// A claim that was never made has not been tested, so that fails too.
    pub fn finish(mut self) {
        for ((template, _), (made, untrue)) in self.claims.iter().zip(self.counts) {
            if made == 0 || untrue > 0 {
                self.faults.push(format!("made {made} times, {untrue} falsely: {template}"));
            }
        }
        assert!(self.faults.is_empty(), "{}", self.faults.join("\n"));
    }
}

/// What stands for each `{}` of the template, each as short as can be.
pub fn holes<'a>(template: &str, text: &'a str) -> Option<Vec<&'a str>> {
    let Some((start, rest)) = template.split_once("{}") else {
        return (template == text).then(Vec::new);
    };
    let text = text.strip_prefix(start)?;
    (0..=text.len()).filter(|&end| text.is_char_boundary(end)).find_map(|end| {
        let mut later = holes(rest, &text[end..])?;
        later.insert(0, &text[..end]);
        Some(later)
    })
}

/// Whether `text` is `value` to three digits.
pub fn is_figure(text: &str, value: f64) -> bool {
    text.parse::<f64>().is_ok_and(|read| (read - value).abs() <= 0.00501 * value.abs() + 2e-6)
}

#[test]
#[should_panic(expected = "unknown: It is new.")]
fn a_sentence_that_no_claim_fits_fails() {
    let mut reader =
        Reader::<f64>::new(vec![("It is {} units.", |x, s| Some(is_figure(s[0], *x)))]);
    reader.read(&1.234, "It is 1.23 units. It is new.");
    reader.finish();
}
