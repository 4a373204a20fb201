"""Calls every route at URL, with its example, through the client generated from the spec."""

import importlib
import json
import sys
from pathlib import Path

from replenish_client import AuthenticatedClient

url, key = sys.argv[1:]
client = AuthenticatedClient(
    url, token=key, raise_on_unexpected_status=True, httpx_args={"trust_env": False}
)
models = importlib.import_module("replenish_client.models")

for path, item in json.loads(Path("openapi/openapi.json").read_text())["paths"].items():
    for method, operation in item.items():
        name = f"replenish_client.api.{operation['tags'][0]}.{operation['operationId']}"
        call = importlib.import_module(name).sync_detailed
        if "requestBody" in operation:
            content = operation["requestBody"]["content"]["application/json"]
            model = getattr(models, content["schema"]["$ref"].rsplit("/", 1)[1])
            body = model.from_dict(content["example"])
            assert body.to_dict() == content["example"], f"{path}: the client lost request fields"
            reply = call(client=client, body=body)
            stranger = AuthenticatedClient(url, token="wrong", httpx_args={"trust_env": False})
            assert call(client=stranger, body=body).parsed.code == "unauthorized", path
        else:
            reply = call(client=client)
        assert reply.status_code == 200, (path, reply.content)
        if not isinstance(reply.parsed, str):
            assert reply.parsed.to_dict() == json.loads(reply.content), path
        print(f"{method.upper()} {path}: {type(reply.parsed).__name__}")
