//! Problem classification requests.
