//! What a reply that is not an answer asks for. It may come from a proxy before the service.

use std::time::Duration;

use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::tz::Offset;
use reqwest::header::{DATE, HeaderMap, HeaderName, LOCATION, RETRY_AFTER};
use reqwest::{StatusCode, Url};

use super::remote::KEY_VARIABLE;
use crate::api::faults::excerpt;

/// The three forms that a client must read (RFC 9110, section 5.6.7).
const DATE_FORMS: [&str; 3] =
    ["%a, %d %b %Y %H:%M:%S GMT", "%A, %d-%b-%y %H:%M:%S GMT", "%a %b %e %H:%M:%S %Y"];

fn text(headers: &HeaderMap, name: HeaderName) -> Option<&str> {
    headers.get(name)?.to_str().ok()
}

pub fn retry_after(headers: &HeaderMap) -> Option<Duration> {
    let moment = |text| {
        let time = DATE_FORMS.iter().find_map(|form| DateTime::strptime(form, text).ok())?;
        Offset::UTC.to_timestamp(time).ok()
    };
    let asked = text(headers, RETRY_AFTER)?;
    asked.parse().ok().map(Duration::from_secs).or_else(|| {
        // By the sender's own clock, which may differ from this one.
        let now = text(headers, DATE).and_then(moment).unwrap_or_else(Timestamp::now);
        moment(asked)?.duration_since(now).try_into().ok()
    })
}

/// What to do about a status that sending again would not change. `url` ends with the route `path`.
pub fn complaint(status: StatusCode, headers: &HeaderMap, url: &str, path: &str) -> String {
    match status.as_u16() {
        300..=399 => {
            let target = text(headers, LOCATION).and_then(|to| Url::parse(url).ok()?.join(to).ok());
            let Some(mut target) = target else { return "it redirects, but not to an address".into() };
            // A login page's query may hold a token.
            target.set_query(None);
            match target.as_str().strip_suffix(path) {
                Some(base) => format!("it has moved; if you trust the new address, pass --server {}", excerpt(base, 200)),
                None => format!("it redirects to {}; if that is a login, ask for a way in that needs only a key", excerpt(target.as_str(), 200)),
            }
        }
        401 => format!("the key is missing or wrong; set {KEY_VARIABLE}"),
        403 => format!(
            "a gateway or firewall before the service refused the request; check {KEY_VARIABLE}, or ask for access"
        ),
        404 | 405 | 501 => "give --server the address that comes before /v1".into(),
        407 => "your proxy wants a login; put it in HTTPS_PROXY or HTTP_PROXY, or name the host in NO_PROXY".into(),
        500.. => "the server or a gateway before it failed; try again, or see its logs".into(),
        _ => "that is not one of replenish's replies; see the logs of what answers there".into(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn retry_after_is_seconds_or_a_date_in_any_of_its_forms() {
        let seconds = |asked: &str| {
            let headers = [(DATE, "Sun, 06 Nov 1994 08:49:00 GMT"), (RETRY_AFTER, asked)];
            let headers = headers.map(|(name, value)| (name, value.parse().unwrap()));
            retry_after(&HeaderMap::from_iter(headers)).map(|wait| wait.as_secs())
        };
        for asked in [
            "37",
            "Sun, 06 Nov 1994 08:49:37 GMT",
            "Sunday, 06-Nov-94 08:49:37 GMT",
            "Sun Nov  6 08:49:37 1994",
        ] {
            assert_eq!(seconds(asked), Some(37), "{asked}");
        }
        for asked in ["Sun, 06 Nov 1994 08:48:00 GMT", "soon", "-1", ""] {
            assert_eq!(seconds(asked), None, "{asked}");
        }
    }
}
