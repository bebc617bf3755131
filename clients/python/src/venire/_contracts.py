"""Resolves contracts given as dicts, names or files. The server parses the files, so every route reads them alike."""

import json
import logging
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from venire import _messages
from venire._connection import Connection
from venire.v1.contract_pb2 import Contract
from venire.v1.contract_service_pb2 import ImportContractsRequest, ImportContractsResponse, ImportedFile

ContractLike = str | os.PathLike[str] | Mapping[str, Any] | Contract

ANY_TASK = ""

_LOG = logging.getLogger("venire")
_SUFFIXES = (".json", ".jsonl", ".yaml", ".yml", ".csv", ".tsv")


def path_of(contract: ContractLike) -> Path | None:
    """Returns the contract's path, or None. A string is a path if it has a known suffix or is a bundle's folder."""
    if isinstance(contract, str) and not contract.lstrip().startswith("{"):
        return Path(contract) if contract.lower().endswith(_SUFFIXES) or Path(contract, "tasks.json").exists() else None
    return Path(contract) if isinstance(contract, os.PathLike) else None


class Contracts:
    """Resolves contracts, and caches those from files so that each file is read once."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._files: dict[Path, dict[str, Contract]] = {}

    def field_for(self, contract: ContractLike, task_id: object) -> dict[str, Any]:
        """Returns the request field for this contract: either `contract` or `contract_name`."""
        if path := path_of(contract):
            tasks = self.read(path)
            found = tasks.get(ANY_TASK, tasks.get(_messages.task_id_of(task_id)))
            if found is None:
                raise ValueError(
                    f"{path} has no task {task_id!r}; task_id must name one of its tasks, such as {next(iter(tasks))!r}"
                )
            return {"contract": found}
        if isinstance(contract, str):
            is_json = contract.lstrip().startswith("{")
            return self.field_for(json.loads(contract), task_id) if is_json else {"contract_name": contract}
        return {"contract": _messages.parse(contract, Contract()) if isinstance(contract, Mapping) else contract}

    def is_ready(self, contract: ContractLike) -> bool:
        path = path_of(contract)
        return path is None or path in self._files

    def read(self, path: Path) -> dict[str, Contract]:
        if path not in self._files:
            self._files[path] = self._import(path, _bundle(path) if path.is_dir() else {path.name: path.read_bytes()})
        return self._files[path]

    def _import(self, source: Path, files: Mapping[str, bytes]) -> dict[str, Contract]:
        request = ImportContractsRequest(files=[ImportedFile(name=name, data=data) for name, data in files.items()])
        found = self._connection.call("ContractService/ImportContracts", request, ImportContractsResponse, None)
        if not found.contracts:
            raise ValueError(f"{next(iter(files))} contains no contract; it was read as {found.format}")
        for warning in found.warnings:
            _LOG.warning("%s: %s", source, warning)
        return {named.name.partition("/")[2]: named.contract for named in found.contracts}


def _bundle(folder: Path) -> dict[str, bytes]:
    """Reads a bundle's files. The bundle may be untrusted, so a symbolic link may not point outside it."""
    files = [folder / "tasks.json", folder / "answers.json", *sorted(folder.glob("refs/**/[!.]*"))]
    for file in files:
        if not file.resolve().is_relative_to(folder.resolve()):
            raise ValueError(f"{file} points outside the bundle")
    return {file.relative_to(folder).as_posix(): file.read_bytes() for file in files if not file.is_dir()}
