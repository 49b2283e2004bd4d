"""One file from the web, with a progress bar."""

from __future__ import annotations

import requests
from rich.console import Console
from rich.markup import escape
from rich.progress import BarColumn, DownloadColumn, Progress, TransferSpeedColumn

from crewlab.formats.files import MAX_BYTES, MEGABYTE

_SILENCE_SECONDS = 30


class DownloadError(Exception):
    """The server or the network failed. The message says how."""


def download(address: str, label: str) -> bytes:
    try:
        with requests.get(address, stream=True, timeout=_SILENCE_SECONDS) as response:
            if response.status_code != requests.codes.ok:
                raise DownloadError(f"the server answers {response.status_code} {response.reason}")
            return _body(response, label)
    except requests.Timeout:
        raise DownloadError(f"no answer within {_SILENCE_SECONDS} s") from None
    except requests.exceptions.ChunkedEncodingError:
        raise DownloadError("the download was cut short") from None
    except requests.RequestException as error:
        raise DownloadError(f"no connection ({_first_cause(error)})") from None


def _body(response: requests.Response, label: str) -> bytes:
    stated = response.headers.get("Content-Length", "")
    size = int(stated) if stated.isdecimal() else None
    _check_size(size or 0)
    content = bytearray()
    console = Console(stderr=True)
    columns = escape(label), BarColumn(), DownloadColumn(), TransferSpeedColumn()
    with Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as progress:
        task = progress.add_task(label, total=None if "Content-Encoding" in response.headers else size)
        for piece in response.iter_content(2**16):
            content += piece
            _check_size(len(content))
            progress.advance(task, len(piece))
    return bytes(content)


def _check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise DownloadError(f"larger than the limit of {MAX_BYTES / MEGABYTE:g} MB")


def _first_cause(error: BaseException) -> BaseException:
    """requests wraps "Connection refused" in three further errors."""
    while error.__context__:
        error = error.__context__
    return error
