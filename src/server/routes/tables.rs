//! Planners' files, in and out.

use std::sync::Arc;

use axum::extract::{Request, State};
use axum::response::Response;
use utoipa_axum::routes;

use super::{Routes, Service, example};
use crate::api::problem::Problem;
use crate::server::appetite::room_for_tables;
use crate::tables::upload::{
    self, ReadTablesReply, ReadTablesRequest, WriteTablesReply, WriteTablesRequest,
};

pub fn routes() -> Routes {
    Routes::new().routes(routes!(read)).routes(routes!(write))
}

/// Reads CSV, xlsx and Parquet files into requests, and says how each column was understood.
#[utoipa::path(post, path = "/v1/tables/read", tag = "tables", operation_id = "read_tables",
    request_body(content = ReadTablesRequest, example = json!(example(include_str!("../../../examples/tables-read.json")))),
    responses((status = 200, description = "The requests, or why the files make none. Nothing is decided or stored.", body = ReadTablesReply))
)]
async fn read(State(service): State<Arc<Service>>, request: Request) -> Result<Response, Problem> {
    let room = room_for_tables(service.memory.ceiling);
    service.answer(request, move |body, stop| upload::read(body, room, stop)).await
}

/// Writes reviewed orders as CSV or xlsx.
#[utoipa::path(post, path = "/v1/tables/write", tag = "tables", operation_id = "write_tables",
    request_body(content = WriteTablesRequest, example = json!(example(include_str!("../../../examples/tables-write.json")))),
    responses((status = 200, description = "The file.", body = WriteTablesReply))
)]
async fn write(State(service): State<Arc<Service>>, request: Request) -> Result<Response, Problem> {
    service.answer(request, upload::write).await
}
