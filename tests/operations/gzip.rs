use std::io::{Read, Write};

use flate2::Compression;
use flate2::read::GzDecoder;
use flate2::write::GzEncoder;

use crate::common::Server;
use crate::wire::*;

pub const PACKED: &str = "content-encoding: gzip\r\n";

pub fn pack(text: &str) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn a_packed_request_gets_the_same_answer() {
    let server = Server::start();
    let mut wire = Wire::to(&server.url);
    let plain = wire.post(RECOMMEND, ORDER).reply();
    let in_two_members = [pack(&ORDER[..50]), pack(&ORDER[50..])].concat();
    for body in [pack(ORDER), in_two_members, pack(&(" ".repeat(1 << 20) + ORDER))] {
        let reply = wire.post_with(RECOMMEND, PACKED, body).reply();
        assert_eq!((reply.status, &reply.body), (200, &plain.body));
    }
}

#[test]
fn a_reply_is_packed_only_for_a_client_that_accepts_it() {
    let (server, batch) = (Server::start(), batch_of(ORDER, 5));
    let mut wire = Wire::to(&server.url);
    let plain = wire.post(BATCH, &batch).reply().body;
    for (accepted, is_packed) in
        [("gzip", true), ("br, GZIP;q=0.5", true), ("gzip; q=0", false), ("br", false)]
    {
        let reply =
            wire.post_with(BATCH, &format!("accept-encoding: {accepted}\r\n"), &batch).reply();
        assert_eq!(reply.header("content-encoding"), is_packed.then_some("gzip"), "{accepted}");
        let mut body = reply.body.clone();
        if is_packed {
            body.clear();
            GzDecoder::new(&reply.body[..]).read_to_end(&mut body).unwrap();
        }
        assert_eq!(body, plain);
    }
}

#[test]
fn the_size_limit_counts_unpacked_bytes() {
    for limit in [4096, 1 << 20] {
        let server = Server::with(|settings| settings.max_body_bytes = limit);
        let send = |length: usize| {
            let body = pack(&(" ".repeat(length - ORDER.len()) + ORDER));
            Wire::to(&server.url).post_with(RECOMMEND, PACKED, body).reply()
        };
        assert_eq!(send(limit).status, 200);
        send(limit + 1).assert_refusal(413, "body_too_large");
        send(limit * 20).assert_refusal(413, "body_too_large");
    }
}

#[test]
fn broken_gzip_and_other_encodings_are_refused() {
    let (server, packed) = (Server::start(), pack(ORDER));
    let mut wire = Wire::to(&server.url);
    for body in [ORDER.as_bytes(), &packed[..packed.len() - 3], b""] {
        wire.post_with(RECOMMEND, PACKED, body).reply().assert_refusal(400, "unreadable_body");
    }
    let reply = wire.post_with(RECOMMEND, "content-encoding: br\r\n", ORDER).reply();
    reply.assert_refusal(415, "unsupported_media_type");
}
